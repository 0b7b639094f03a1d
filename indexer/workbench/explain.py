"""One record followed through every step."""

import re
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import msgspec
from lxml import etree

from indexer.dump.model import Dump
from indexer.errors import RecordError
from indexer.lower.rdfxml import rdfxml
from indexer.pipeline.job_reader import fetch_one
from indexer.pipeline.state import History, now
from indexer.pipeline.writer import objection_to
from indexer.post.document import Document
from indexer.post.target import Target
from indexer.rdf.prefixes import shorten
from indexer.rdf.terms import TYPE, Term, Triple, triples
from indexer.record.model import Record
from indexer.source.store import Cut, Refused
from indexer.tally import Warnings
from indexer.workbench.link_values import LinkValue, link_values
from indexer.workbench.sampler import Sampler
from indexer.workbench.values import Change, Note, narrowed, notes


@dataclass(frozen=True, slots=True)
class Dropped:
    step: str
    reason: str
    is_failure: bool = False  # as opposed to being left out on purpose


@dataclass(frozen=True, slots=True)
class InIndex:
    state: str  # same, differs, missing or stale
    summary: str
    changes: list[Change] = field(default_factory=list)


@dataclass(slots=True)
class Explanation:
    iri: str
    listed: bool = False
    dropped: Dropped | None = None
    queries: list[str] = field(default_factory=list)
    triples: list[Triple] = field(default_factory=list)
    xml: str | None = None
    record: dict[str, Any] | None = None
    from_links: list[LinkValue] = field(default_factory=list)
    document: dict[str, Any] | None = None
    repairs: list[Note] = field(default_factory=list)
    index: InIndex | None = None


def explain(sampler: Sampler, iri: str) -> Explanation:
    steps, record = sampler.steps, sampler.term(iri)
    answer = Explanation(record[1:-1])
    document = None
    if record in steps.withheld:
        answer.dropped = Dropped(
            "withhold", f"The query {sampler.job.withhold} selects it or its owner, so it is kept private."
        )
    else:
        answer.listed = not sampler.store.can_name(record) or record in steps.listing.among([record])
        if not answer.listed:
            answer.dropped = Dropped("enumerate", _why_unlisted(sampler, record))
        document = _follow(sampler, record, answer)
    if sampler.index:
        answer.index = _in_index(sampler, sampler.index, None if answer.dropped else document, answer)
    return answer


def _follow(sampler: Sampler, record: Term, answer: Explanation) -> Document | None:
    """An unlisted record is followed too, since that shows what listing it would bring."""
    steps, job, warnings = sampler.steps, sampler.job, Warnings()
    document = None
    sampler.store.log = answer.queries
    try:
        dump = fetch_one(steps, record, warnings)
        answer.triples = _from_the_record_outwards(dump)
        xml = rdfxml(sampler.steps.job_files.stylesheet.understood(dump.graph), record, job.shape, Warnings())
        root = etree.fromstring(xml, etree.XMLParser(huge_tree=True))
        answer.xml = etree.tostring(root, encoding="unicode", pretty_print=True)
        if document := steps.make(dump, warnings):
            answer.document = steps.layout.body(document, document.entry(job.name, now(), None))
            built = steps.record(dump, Warnings())
            answer.record = msgspec.to_builtins(built)
            answer.from_links = list(link_values(built)) if isinstance(built, Record) else []
            if answer.listed and (twin := steps.outside.duplicates([(document, dump.log)]).get(dump.iri)):
                answer.dropped = Dropped(
                    "duplicates", f"The catalogue has the same edition, {twin}, so a run skips it."
                )
        elif answer.listed:
            answer.dropped = Dropped("lower", "The stylesheet makes no document of it, so a run skips it.")
    except RecordError as error:
        if answer.listed:
            answer.dropped = Dropped(error.step, error.cause, is_failure=True)
    finally:
        sampler.store.log = None
    answer.repairs = notes(warnings)
    return document


def _from_the_record_outwards(dump: Dump) -> list[Triple]:
    order, waiting = dict[Term, int](), [dump.record]
    while waiting:
        if (node := waiting.pop()) in dump.graph and node not in order:
            order[node] = len(order)
            waiting += [value for _, value in reversed(dump.graph[node])]
    return sorted(triples(dump.graph), key=lambda triple: order.get(triple[0], len(order)))


def _why_unlisted(sampler: Sampler, record: Term) -> str:
    file = sampler.job_files.enumeration.file
    if arcs := _arcs(sampler, record):
        classes = ", ".join(sorted({shorten(value[1:-1]) for p, value in arcs if p == TYPE and value[0] == "<"}))
        properties = ", ".join(sorted({shorten(predicate[1:-1]) for predicate, _ in arcs if predicate != TYPE})[:12])
        return (
            f"The source describes it, but the query {file} does not select it. "
            f"Its classes: {classes or 'none'}. Its properties: {properties or 'none'}."
        )
    iri = record[1:-1]
    schemes = {re.sub("^http:", "https:", iri), re.sub("^https:", "http:", iri)}
    spellings = sorted({f"<{each.rstrip('/#')}{end}>" for each in schemes for end in ("", "/", "#")})
    near = sampler.steps.public(sorted(sampler.steps.listing.among(spellings)))
    hint = f"Did you mean {near[0]}?" if near else "Check its spelling."
    if not near and sampler.store.unread:
        hint = f"It may be in input that was not read, such as {sampler.store.unread[0].iri}."
    return f"The source says nothing about this IRI, so the query {file} does not select it. {hint}"


def _arcs(sampler: Sampler, record: Term) -> list[tuple[Term, ...]]:
    pattern = f"VALUES ?s {{ {sampler.store.values([record])} }} ?s ?p ?o"
    try:
        rows = sampler.store.answer(sampler.job_files.enumeration.select("?p ?o", pattern, "LIMIT 1000"), ["?p", "?o"])
    except (Cut, Refused):
        return []
    return [tuple(row) for row in rows if not any(term in sampler.steps.withheld for term in row)]


def _in_index(sampler: Sampler, index: Target, document: Document | None, answer: Explanation) -> InIndex:
    entry = next(index.entries_of([answer.iri]), None)
    if document and not (entry and (entry.id, entry.digest) == (document.id, document.digest)):
        answer.dropped = _why_not_posted(sampler, index, document, is_held=entry is not None)
    if entry is None:
        return InIndex("missing", "It is not in the index.")
    if document is None:
        kept = answer.dropped and answer.dropped.is_failure
        fate = "which stays while the record fails" if kept else "which the next complete run deletes"
        return InIndex("stale", f"The index holds an earlier document, {entry.id}, {fate}.")
    answer.document = index.layout.body(document, document.entry(sampler.job.name, now(), entry))
    if found := sampler.comparison(index).of(document, entry, index.stored([entry.id]).get(entry.id, {})):
        return InIndex(
            "differs", f"The index holds a different document, from {entry.last_indexed}.", [*map(narrowed, found)]
        )
    return InIndex("same", "The index holds this very document.")


def _why_not_posted(sampler: Sampler, index: Target, document: Document, *, is_held: bool) -> Dropped | None:
    """``is_held``: the index has an earlier document of the record."""
    owner = index.owners([document.id]).get(document.id)
    if owner and (objection := objection_to(document, owner, sampler.job)):
        return Dropped("post", f"Its id, {document.id}, {objection}", is_failure=True)
    with closing(History(msgspec.structs.replace(sampler.job, dry_run=True))) as history:
        failure = next((failure for failure in history.failures() if failure.iri == document.iri), None)
    # A failure at an earlier step is mended, since the record has just come through.
    if failure and (failure.step == "post" or not is_held):
        reason = f"It failed in the last run, and 'ldindex retry' will try again: {failure.cause}"
        return Dropped(failure.step, reason, is_failure=failure.step == "post")
    if is_held:
        return None
    if owner and owner.iri == document.iri:
        return Dropped("post", "It was posted, but not committed. Run 'ldindex index' again.")
    return Dropped("post", "It makes a document, but no run has posted it yet. Run 'ldindex index'.")
