"""Making one IRI of those that differ only in an ending, as Islandora's do in ?_format=jsonld."""

from collections.abc import Callable, Collection, Iterable, Sequence

from indexer.dump.backend import Incoming
from indexer.dump.log import Log
from indexer.dump.model import Dump
from indexer.rdf.terms import TYPE, Term


def spellings(iri: Term, endings: Sequence[str]) -> list[Term]:
    """Its plain spelling, and then that with each ending."""
    plain = iri[:-1]
    for ending in endings:
        plain = plain.removesuffix(ending)
    return [f"{plain}{ending}>" for ending in ("", *endings)]


def unify(
    dumps: Collection[Dump],
    endings: Sequence[str],
    described: Callable[[list[tuple[Log, Iterable[Term]]]], set[Term]],
    incoming: Callable[[list[Term]], dict[Term, Incoming]],
) -> None:
    """A record's links get the spelling under which their targets are described, and links to it get its own."""
    links = {
        dump.record: {value for p, value in dump.graph.get(dump.record, ()) if value[0] == "<" and p != TYPE}
        for dump in dumps
    }
    found = described([(d.log, [each for link in links[d.record] for each in spellings(link, endings)]) for d in dumps])
    aliases = {dump.record: sorted(set(spellings(dump.record, endings)) - {dump.record}) for dump in dumps}
    arriving = incoming([alias for names in aliases.values() for alias in names])

    def respelt(link: Term) -> Term:
        candidates = spellings(link, endings)
        return next((each for each in candidates if each in found), candidates[0])

    for dump in dumps:
        if own := dump.graph.get(dump.record):
            dump.graph[dump.record] = sorted({(p, respelt(o) if o in links[dump.record] else o) for p, o in own})
        for arcs in (arriving[alias] for alias in aliases[dump.record] if alias in arriving):
            dump.capped = tuple(sorted({*dump.capped, *arcs.capped}))
            for predicate, subject in arcs.arcs:
                if subject[0] == "<" and subject != dump.record:
                    dump.add({subject: [(predicate, dump.record)]}, [])
