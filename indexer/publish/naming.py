"""What a page calls a resource, and on whose pages a record is listed."""

from collections.abc import Callable, Sequence

from indexer.rdf.order import ORDER
from indexer.rdf.terms import TYPE, Arc, Graph, Term, split_literal
from indexer.record.nodes import language_rank, local_name
from indexer.vocabulary import LABELS, Vocabulary

_UP = ("isPartOf", "partOf", "memberOf")
_DOWN = ("hasPart", "hasMember")
_NAMES = ("heading", "preferred", "name")


def _job(predicate: Term) -> str | None:
    return Vocabulary.read().meaning_of_property.get(predicate)


def label(node: Term, arcs_of: Callable[[Term], list[Arc]], languages: Sequence[str]) -> str:
    """By the properties and languages that the stylesheets prefer. Empty if it has none."""

    def best(arcs: list[Arc], job: str) -> str:
        texts = [split_literal(value) for predicate, value in arcs if value[0] == '"' and _job(predicate) == job]
        tags = {text: tag or "" for text, tag, _ in texts if text.strip()}
        return min(tags, key=lambda text: language_rank(tags[text], tuple(languages)), default="")

    own = arcs_of(node)
    held = [arc for predicate, value in own if _job(predicate) == "labelled-by" for arc in arcs_of(value)]
    name = next((text for arcs in (own, held) for job in LABELS if (text := best(arcs, job))), "")
    return name or ", ".join(filter(None, (best(own, "family"), best(own, "given"))))


def listed_under(graph: Graph, record: Term) -> set[Term]:
    """What a record links to, also by way of its work or a contribution, and the wholes that it is part of."""
    holders = [s for s, arcs in graph.items() for p, o in arcs if o == record and local_name(p[1:-1]) in _DOWN]
    found = {record, *holders}
    queue = [(record, False), *((holder, True) for holder in holders)]
    for node, is_whole in queue:
        arcs = graph.get(node, ())
        if node != record and node[0] == "<" and not is_whole and any(_job(p) in _NAMES for p, _ in arcs):
            continue  # an author's own links are not the record's
        for predicate, value in arcs:
            name = local_name(predicate[1:-1])
            if value[0] == '"' or value in found or predicate in (TYPE, ORDER) or name in _DOWN:
                continue
            if name in _UP or not is_whole:
                found.add(value)
                queue.append((value, name in _UP))
    return {node for node in found if node[0] == "<"} - {record}
