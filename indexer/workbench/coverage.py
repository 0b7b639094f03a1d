"""How full each field is over a sample, and which properties of the data reach no field."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import msgspec

from indexer.dump.dumper import Dumper
from indexer.dump.model import Dump
from indexer.rdf.names import query_names
from indexer.rdf.order import ORDER
from indexer.rdf.prefixes import shorten
from indexer.rdf.query import Query
from indexer.rdf.terms import FIRST, REST, Term, text_of, triples
from indexer.tally import Failure, Warnings
from indexer.workbench.field_tracing import CATCH_ALLS, is_plumbing, reached_fields
from indexer.workbench.sampler import Made, Sampler
from indexer.workbench.values import Note, Records, Values, flat, marc_lines, notes, title_of

SAMPLE_SIZE = 500
_COMMONEST = 5


@dataclass(frozen=True, slots=True)
class Value:
    value: str
    records: Records


@dataclass(slots=True)
class Field:
    field: str
    filled: Records = dataclasses.field(default_factory=Records)
    empty: Records = dataclasses.field(default_factory=Records)
    distinct: int = 0
    commonest: list[Value] = dataclasses.field(default_factory=list)


@dataclass(slots=True)
class Property:
    property: str
    name: str
    example: str = ""
    records: Records = dataclasses.field(default_factory=Records)
    linking: Records = dataclasses.field(default_factory=Records)  # those that only link to something that has it
    path: list[str] = dataclasses.field(default_factory=list)  # the properties from a record to it, itself the last
    fields: list[str] = dataclasses.field(default_factory=list)  # some of those that it reaches


@dataclass(slots=True)
class Coverage:
    sampled: int
    drawn_from: int
    documents: int
    fields: list[Field]
    failures: list[Failure]
    warnings: list[Note]
    is_sample: bool = False
    unmapped: list[Property] = dataclasses.field(default_factory=list)  # taking one out changes no sampled document
    only_allfields: list[Property] = dataclasses.field(default_factory=list)
    not_in_dump: list[Property] = dataclasses.field(default_factory=list)
    mapped: list[Property] = dataclasses.field(default_factory=list)


def coverage(sampler: Sampler) -> Coverage:
    sample = sampler.sample(SAMPLE_SIZE)
    documents = {document.iri: flat(document.fields) for document in sample.documents}
    titles = {iri: title_of(values) for iri, values in documents.items()}
    answer = Coverage(
        sample.size,
        sample.drawn_from,
        len(documents),
        _fields(documents, titles),
        [*sampler.store.unread, *sample.failures],
        notes(sampler.warnings, sample.warnings),
        sample.is_partial,
    )
    made = [each for each in sample.made if each.document]
    properties = traced_properties(sampler, made, titles)
    for each in properties:
        is_vague = CATCH_ALLS.issuperset(each.fields)
        (answer.unmapped if not each.fields else answer.only_allfields if is_vague else answer.mapped).append(each)
    used = {*_named_by_dump_query(sampler), *(f"<{each.property}>" for each in properties)}
    in_source = _properties(list(_own_statements(sampler, made)), titles)
    answer.not_in_dump = [each for predicate, each in in_source.items() if predicate not in used]
    return answer


def traced_properties(sampler: Sampler, made: list[Made], titles: dict[str, str]) -> list[Property]:
    reached, found = reached_fields(sampler.steps, made), _properties([each.dump for each in made], titles)
    for predicate, each in found.items():
        each.fields = sorted(reached[predicate] - CATCH_ALLS or reached[predicate])
    return list(found.values())


def _fields(documents: dict[str, Values], titles: dict[str, str]) -> list[Field]:
    fields = [Field(name) for name in sorted({name for values in documents.values() for name in values})]
    for each in fields:
        holders: defaultdict[str, Records] = defaultdict(Records)
        for iri, values in documents.items():
            (each.filled if each.field in values else each.empty).add(iri, titles[iri])
            for value in filter(None, marc_lines(each.field, values.get(each.field, []))):
                holders[value].add(iri, titles[iri])
        each.distinct = len(holders)
        commonest = sorted(holders, key=lambda value: (-len(holders[value]), value))[:_COMMONEST]
        each.commonest = [Value(value, holders[value]) for value in commonest]
    return sorted(fields, key=lambda each: -len(each.filled))


def _properties(dumps: list[Dump], titles: dict[str, str]) -> dict[Term, Property]:
    """The commonest first."""
    found: dict[Term, Property] = {}
    for dump in dumps:
        paths, own = _paths(dump), _own_nodes(dump)
        for subject, predicate, value in (triple for triple in triples(dump.graph) if not is_plumbing(triple[1])):
            if (each := found.get(predicate)) is None:
                each = found[predicate] = Property(predicate[1:-1], shorten(predicate[1:-1]))
            (each.records if subject in own else each.linking).add(dump.iri, titles.get(dump.iri, ""))
            is_nearer = subject in paths and not 0 < len(each.path) <= len(paths[subject]) + 1
            if is_nearer:
                each.path = [*paths[subject], each.property]
            if (is_nearer or not each.example) and value[0] != "_":
                each.example = text_of(value)[:200]
    for each in found.values():
        each.linking.titles = {
            iri: title for iri, title in each.linking.titles.items() if iri not in each.records.titles
        }
    return dict(sorted(found.items(), key=lambda pair: (-len(pair[1].records), -len(pair[1].linking), pair[0])))


def _paths(dump: Dump) -> dict[Term, list[str]]:
    """The shortest way from the record to each resource. The members of a list count as values of its property."""
    paths: dict[Term, list[str]] = {dump.record: []}
    queue = [dump.record]
    for node in queue:
        for predicate, value in dump.graph.get(node, ()):
            if value in dump.graph and value not in paths and predicate != ORDER:
                paths[value] = paths[node] if predicate in (FIRST, REST) else [*paths[node], predicate[1:-1]]
                queue.append(value)
    return paths


def _own_nodes(dump: Dump) -> set[Term]:
    """The record, and the blank nodes that hang from it."""
    found, queue = {dump.record}, [dump.record]
    for node in queue:
        fresh = {value for _, value in dump.graph.get(node, ()) if value[0] == "_"} - found
        found |= fresh
        queue += fresh
    return found


def _named_by_dump_query(sampler: Sampler) -> set[Term]:
    """A CONSTRUCT may pass a property on under another name."""
    return {f"<{name.iri}>" for name in query_names(sampler.job_files.dump)}


def _own_statements(sampler: Sampler, made: list[Made]) -> Iterator[Dump]:
    """What the source says of the records themselves. A DESCRIBE always fetches all of that."""
    query = sampler.job_files.dump
    if query.form == "CONSTRUCT":
        text = f"{query.prologue}CONSTRUCT {{ ?subject ?p ?o }} {query.dataset} WHERE {{ ?subject ?p ?o }}"
        job = msgspec.structs.replace(sampler.job, follow=())
        dumper = Dumper(Query.parse(text, query.file, ["CONSTRUCT"]), sampler.store, job, sampler.steps.withheld)
        dumps = dumper.dumps([each.dump.record for each in made], Warnings())
        yield from (dump for dump in dumps if not dump.refusal)
