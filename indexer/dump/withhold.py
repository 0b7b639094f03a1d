"""Taking every trace of withheld resources out of a dump."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from indexer.dump.model import Dump
from indexer.enumerate.listing import Listing
from indexer.errors import RecordError
from indexer.rdf.terms import OBJECT, SUBJECT, Graph, Term, Triple, graph_of, triples


def without_withheld(dump: Dump, withheld: frozenset[Term]) -> Graph:
    before = list(triples(dump.graph))
    if not dump.lost_solutions and all(withheld.isdisjoint(triple) for triple in before):
        return dump.graph
    reifiers = {s for s, p, o in before if p in (SUBJECT, OBJECT) and o in withheld and s != dump.record}
    kept = [triple for triple in before if withheld.isdisjoint(triple) and triple[0] not in reifiers]

    # A blank node stays only while something that stays still leads to it.
    had_parent = {value for _, _, value in before if value[0] == "_"}
    held = _reachable({s for s, _, _ in kept if s not in had_parent}, _links(kept, both_ways=False))
    kept = [triple for triple in kept if triple[0] in held]
    # What is left unconnected was reached only through something withheld.
    connected = _reachable([dump.record], _links(kept, both_ways=True))
    return graph_of(triple for triple in kept if triple[0] in connected)


def shown_to_be_public(dumps: list[Dump | RecordError], withhold: Listing) -> list[Dump | RecordError]:
    """The dumps, with a failure for each that holds a resource which the withhold query selects now.

    A run lists what is withheld at its start, and a store goes on changing. So it is asked about each batch by name.
    """
    held = {dump.record: dump.iris() | {dump.record} for dump in dumps if isinstance(dump, Dump)}
    private = withhold.among(sorted(set().union(*held.values())))

    def screened(dump: Dump | RecordError) -> Dump | RecordError:
        if isinstance(dump, Dump) and (found := held[dump.record] & private):
            cause = f"{min(found)} is withheld, and was not when the run began. The next run leaves it out."
            return RecordError("withhold", cause)
        return dump

    return list(map(screened, dumps))


def _links(statements: list[Triple], both_ways: bool) -> Mapping[Term, list[Term]]:
    described = {subject for subject, _, _ in statements}
    links = defaultdict(list)
    for subject, _, value in statements:
        if value in described:  # a shared class or literal connects nothing
            links[subject].append(value)
            if both_ways:
                links[value].append(subject)
    return links


def _reachable(starts: Iterable[Term], links: Mapping[Term, list[Term]]) -> set[Term]:
    queue = list(starts)
    seen = set(queue)
    for node in queue:
        fresh = set(links.get(node, ())) - seen
        seen |= fresh
        queue += fresh
    return seen
