"""What a page calls a resource, and on whose pages a record is listed."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from indexer.rdf.order import ORDER
from indexer.rdf.terms import NIL, TYPE, Arc, Graph, Term, split_literal
from indexer.record.nodes import language_rank, local_name
from indexer.vocabulary import LABELS, Vocabulary

_UP = ("isPartOf", "partOf", "memberOf")
_DOWN = ("hasPart", "hasMember")
_NAMES = ("heading", "preferred", "name", "title")
_THROUGH = ("contribution", "provisionActivity", "isDocumentContextFor", "qualifiedAttribution", "publication")
_ROLES = {
    "authorList": "creator",
    "editorList": "editor",
    "contributorList": "contributor",
    "contribution": "contributor",
}
_PARTS = "Parts"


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


def words(iri: Term) -> str:
    """``isPartOf`` as "Is part of"."""
    text = re.sub(r"(?<=[a-z])([A-Z])(?=[a-z])", lambda match: " " + match[1].lower(), local_name(iri[1:-1]))
    text = text.replace("_", " ").strip()
    return text[:1].upper() + text[1:]


@cache
def _own_parts() -> tuple[frozenset[Term], frozenset[Term]]:
    """The links to what belongs to a record, such as its work, and those that lead back from there."""
    vocabulary = Vocabulary.read()
    return vocabulary.terms("belongings", "has"), vocabulary.terms("belongings", "of")


def listed_under(graph: Graph, record: Term) -> set[tuple[Term, str]]:
    """What a record itself links to, also through its work, a list or a contribution. Each with how it relates."""
    onward, back = _own_parts()
    holders = [s for s, arcs in graph.items() for p, o in arcs if o == record and local_name(p[1:-1]) in _DOWN]
    found = {(holder, _PARTS) for holder in holders}
    queue = [(record, "")]
    seen = set(queue)
    for node, relation in queue:
        for predicate, value in graph.get(node, ()):
            name = local_name(predicate[1:-1])
            if value[0] == '"' or predicate in (TYPE, ORDER) or name in _DOWN or (node != record and predicate in back):
                continue
            role = _ROLES.get(name) or words(predicate).lower().removeprefix("has ")
            own = relation or (_PARTS if name in _UP else f"As {role}")
            found.add((value, own))
            # What has a name or a title is something else, whose links are not the record's.
            is_other = any(_job(each) in _NAMES for each, _ in graph.get(value, ()))
            if predicate in onward and not relation:
                step = (value, "")
            elif (value[0] == "_" or name in _THROUGH) and not is_other:
                step = (value, own)
            else:
                continue
            if step not in seen:
                seen.add(step)
                queue.append(step)
    return {(node, relation) for node, relation in found if node[0] == "<" and node not in (record, NIL)}
