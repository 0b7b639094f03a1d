"""The copy of its original that a lifted record holds, and lifting it again without the parts that name some IRIs."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import msgspec
from lxml import etree
from pyoxigraph import NamedNode

from indexer.job import Job
from indexer.rdf.authority_numbers import linked_iri
from indexer.rdf.terms import Arc, Graph, Term, graph_of, term_of, text_of, triples
from indexer.source.files.inputs import Reading
from indexer.source.lift.bibjson import bibjson_reference
from indexer.source.lift.describing import INHERITANCE, describe
from indexer.source.lift.graph import OWN
from indexer.source.lift.marc.record import DataField, MarcRecord, marcxml_record
from indexer.source.lift.reference import Inheritance, Reference
from indexer.tally import Warnings
from indexer.vocabulary import Vocabulary
from indexer.xml import xml_parser

MARC_RECORD, _BIBJSON, _INHERITANCE = f"<{OWN}marc:record>", f"<{OWN}bibjson>", f"<{INHERITANCE}>"
_NAMING_KEYS = ("id", "@id", "_id", "uri", "url", "identifier", "orcid", "sameAs")
_LINKING_SUBFIELDS = "01ou"  # of a heading, of a related record, and of a file
_IRI = re.compile(r"[A-Za-z][\w+.-]*:\S+|https?://.+")


def links_in_original(arc: Arc, vocabulary: Vocabulary) -> list[str]:
    """If the arc holds an original, the IRIs that it names."""
    predicate, value = arc
    try:
        if predicate == MARC_RECORD and re.search(rf'code=\\"[{_LINKING_SUBFIELDS}]', value):
            return [iri for field in _marc(value).fields for iri in _links_of(field, vocabulary)]
        if predicate == _BIBJSON:
            return [text for text in _strings(json.loads(text_of(value))) if _IRI.fullmatch(text)]
        if predicate == _INHERITANCE:
            return msgspec.json.decode(text_of(value), type=Inheritance).parent
    except (ValueError, etree.XMLSyntaxError):
        pass  # it is no original of ours, and is screened as any other text
    return []


def without_links(
    graph: Graph, subject: Term, arc: Arc, iris: Collection[str], vocabulary: Vocabulary, base: str | None
) -> Graph:
    """The graph as if the original had never had the parts that name these IRIs."""
    predicate, value = arc
    if predicate == MARC_RECORD:
        whole = _marc(value)
        private = [field for field in whole.fields if not set(_links_of(field, vocabulary)).isdisjoint(iris)]
        pairs = {field.pair for field in private} - {None}
        fields = [field for field in whole.fields if field not in private and field.pair not in pairs]
        before, after = Reference(None, marc=whole), Reference(None, marc=replace(whole, fields=fields))
    elif predicate == _BIBJSON:
        record = json.loads(text_of(value))
        before, after = bibjson_reference(record, None, 1), bibjson_reference(_pruned(record, iris), None, 1)
    else:
        inheritance = msgspec.json.decode(text_of(value), type=Inheritance)
        before, after = Reference.of(inheritance.whole), Reference.of(inheritance.own)
    old, new = (_lifted(subject, reference, base) for reference in (before, after))
    # Another file may say more about the record. Blank nodes have other labels now, and go by their predicate.
    lifted = {(p, o if o[0] != "_" else "_") for p, o in old.get(subject, ())} | {arc}
    gone = {(p, o) for p, o in graph[subject] if (p, o if o[0] != "_" else "_") in lifted}
    rest = {**graph, subject: [each for each in graph[subject] if each not in gone]}
    orphans = _blank_nodes_below(graph, [o for _, o in gone]) - _blank_nodes_below(rest, [o for _, o in rest[subject]])
    return graph_of([*(triple for triple in triples(rest) if triple[0] not in orphans), *triples(new)])


def _links_of(field: DataField, vocabulary: Vocabulary) -> list[str]:
    return [iri for value in field.values(_LINKING_SUBFIELDS) if (iri := linked_iri(value, vocabulary))]


def _lifted(subject: Term, reference: Reference, base: str | None) -> Graph:
    quads = describe(NamedNode(subject[1:-1]), reference, "", Reading(Job(base=base), Warnings()))
    return graph_of((term_of(quad.subject), term_of(quad.predicate), term_of(quad.object)) for quad in quads)


def _blank_nodes_below(graph: Graph, values: list[Term]) -> set[Term]:
    found = set()
    for value in values:
        if value[0] == "_" and value not in found:
            found.add(value)
            values += [inner for _, inner in graph.get(value, ())]
    return found


def _marc(value: Term) -> MarcRecord:
    return marcxml_record(etree.fromstring(text_of(value), xml_parser()))


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value.strip()
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _strings(inner)


def _pruned(value: Any, iris: Collection[str]) -> Any:
    """JSON without these IRIs, and without the objects that they name."""

    def stays(inner: Any) -> bool:
        names = [inner.get(key) for key in _NAMING_KEYS] if isinstance(inner, dict) else inner
        return isinstance(inner, list) or not any(text in iris for text in _strings(names))

    if isinstance(value, list):
        return [_pruned(inner, iris) for inner in value if stays(inner)]
    if isinstance(value, dict):
        return {key: _pruned(inner, iris) for key, inner in value.items() if stays(inner)}
    return value
