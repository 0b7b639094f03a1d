"""Dumping and lowering records: the part of a run that workers do, and that one-record commands share."""

import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import msgspec

from indexer.dump.dumper import Dumper
from indexer.dump.model import Dump
from indexer.dump.withhold import shown_to_be_public
from indexer.enumerate.listing import Listing
from indexer.errors import LdindexError, RecordError
from indexer.lower.hierarchy import Hierarchy
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.proofs import Proofs
from indexer.post.document import Document
from indexer.post.target import Layout
from indexer.rdf.terms import Term
from indexer.record.model import Placement, Relative
from indexer.source.results import Spellings
from indexer.source.store import Store
from indexer.stages import Stages, finish, finish_all
from indexer.tally import Failure, Warnings

Fetched = tuple[Dump, Placement] | RecordError


class Indexed(NamedTuple):
    """What the index has for a record that may be unchanged."""

    id: str
    digest: str
    proof: bytes | None  # kept from making that document


@dataclass(slots=True)
class Batch:
    records: list[Term]
    spellings: Spellings = field(default_factory=dict)
    known: dict[Term, Indexed] = field(default_factory=dict)
    fetched: list[Fetched] | None = None  # set if the store is out of the worker's reach


class Outcome(msgspec.Struct, array_like=True, gc=False):
    """What became of one record. With no id and no failure, the stylesheet made no document."""

    iri: str
    id: str | None = None
    document: Document | None = None  # None if the index has it already
    proof: bytes | None = None
    failure: Failure | None = None


@dataclass(slots=True)
class Done:
    outcomes: list[Outcome]
    warnings: Warnings
    store_seconds: float
    own_seconds: float


class Steps:
    def __init__(self, job_files: JobFiles, store: Store | None, layout: Layout, withheld: frozenset[Term]) -> None:
        self.job_files, self.store, self.layout, self.withheld = job_files, store, layout, withheld
        self._proofs = Proofs(job_files, layout, store, withheld)
        self.hierarchy: Hierarchy | None = None
        if store is not None:
            for query in (job_files.enumeration, job_files.dump):
                store.expect(query)
            self.listing = Listing(job_files.enumeration, store)
            self.dumper = Dumper(job_files.dump, store, job_files.job, withheld, job_files.needs)
            if job_files.lowerer.uses_hierarchy:
                self.hierarchy = Hierarchy(self.listing, self.dumper, self._identify)

    def __reduce__(self) -> tuple[object, ...]:
        return Steps, (self.job_files, self.store, self.layout, self.withheld)

    def for_worker(self) -> "Steps":
        return Steps(self.job_files, self.store and self.store.for_worker(), self.layout, self.withheld)

    def fetch(self, records: list[Term], warnings: Warnings) -> list[Fetched]:
        dumps = [dump for _, dump in self.dumper.dumps(records, warnings)]
        if self.job_files.withhold and self.store and self.store.may_cut_silently:
            dumps = shown_to_be_public(dumps, Listing(self.job_files.withhold, self.store))
        good = [dump for dump in dumps if isinstance(dump, Dump)]
        places = self.hierarchy.place(good) if self.hierarchy else [Placement()] * len(good)
        placed = (at if isinstance(at, RecordError) else (dump, at) for dump, at in zip(good, places, strict=True))
        return [next(placed) if isinstance(dump, Dump) else dump for dump in dumps]

    def lower(self, dump: Dump, placement: Placement, warnings: Warnings) -> dict[str, Any] | None:
        return finish(self._lowering(dump, placement, warnings))

    def make(self, dump: Dump, placement: Placement, warnings: Warnings) -> Document | None:
        """The record's document, or None if the stylesheet makes none. Raises RecordError."""
        return finish(self._making(dump, placement, warnings))

    def process(self, batch: Batch) -> Done:
        started, waited = time.perf_counter(), self._waited()
        warnings = Warnings()
        if self.store is not None:
            self.store.spellings.update(batch.spellings)
        outcomes = {record: Outcome(record[1:-1], batch.known[record].id) for record in self._needing_no_dump(batch)}
        records = [record for record in batch.records if record not in outcomes]
        fetched = self.fetch(records, warnings) if batch.fetched is None else batch.fetched
        works = [
            self._outcome(each, batch.known.get(record), warnings)
            for record, each in zip(records, fetched, strict=True)
        ]
        for record, end in zip(records, finish_all(works), strict=True):
            if isinstance(end, RecordError):
                outcomes[record] = Outcome(record[1:-1], failure=Failure(record[1:-1], end.step, end.cause))
            else:
                outcomes[record] = end
        waited = self._waited() - waited
        return Done(
            [outcomes[record] for record in batch.records], warnings, waited, time.perf_counter() - started - waited
        )

    def _needing_no_dump(self, batch: Batch) -> list[Term]:
        proofs = self._proofs
        same = {
            record: known for record, known in batch.known.items() if proofs.has_same_source(known.proof, known.digest)
        }
        if not same or not proofs.needs_solutions:
            return list(same)
        solutions = self.dumper.solutions(list(same))
        return [
            record
            for record, known in same.items()
            if proofs.has_same_solutions(known.proof, solutions.get(record), known.digest)
        ]

    def _lowering(self, dump: Dump, placement: Placement, warnings: Warnings) -> Stages[dict[str, Any] | None]:
        try:
            return (yield from self.job_files.lowerer.lower(dump, placement, warnings))
        except LdindexError:
            raise
        except Exception as error:  # one odd record must not end a night's run
            raise RecordError("lower", f"ldindex could not handle it ({error!r}). Please report this.") from error

    def _making(self, dump: Dump, placement: Placement, warnings: Warnings) -> Stages[Document | None]:
        if (fields := (yield from self._lowering(dump, placement, warnings))) is None:
            return None
        id, fields = self.layout.conform(fields, dump.iri, self.job_files.job.name, warnings)
        return Document.of(id, dump.iri, fields, [link[1:-1] for link in dump.iris()])

    def _outcome(self, fetched: Fetched, known: Indexed | None, warnings: Warnings) -> Stages[Outcome]:
        if isinstance(fetched, RecordError):
            raise fetched
        dump, placement = fetched
        inputs = self._proofs.inputs(dump, placement)
        if known and self._proofs.has_same_inputs(known.proof, inputs, known.digest):
            renewed = self._proofs.proof(inputs, known.digest, dump)
            return Outcome(dump.iri, known.id, proof=None if renewed == known.proof else renewed)
        if (document := (yield from self._making(dump, placement, warnings))) is None:
            return Outcome(dump.iri)
        is_same = known is not None and (known.id, known.digest) == (document.id, document.digest)
        evidence = self._proofs.proof(inputs, document.digest, dump) if self.job_files.lowerer.is_repeatable else None
        return Outcome(dump.iri, document.id, None if is_same else document, evidence)

    def _identify(self, dump: Dump) -> Relative | None:
        try:
            document = self.make(dump, Placement(), Warnings())
        except RecordError:
            return None
        if document is None:
            return None
        title = document.fields.get("title") or document.fields.get("title_short") or ""
        return Relative(dump.iri, document.id, title[0] if isinstance(title, list) else title)

    def _waited(self) -> float:
        return self.store.seconds if self.store else 0.0
