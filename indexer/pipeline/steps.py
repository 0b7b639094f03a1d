"""Dumping and lowering records: the part of a run that workers do, and that one-record commands share."""

import time
from collections import Counter
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, NamedTuple

import msgspec

from indexer.dump.dumper import Dumper
from indexer.dump.model import Dump
from indexer.dump.withheld import IsWithheld, Withheld
from indexer.enumerate.listing import Listing
from indexer.errors import LdindexError, RecordError
from indexer.lower.hierarchy import Hierarchy
from indexer.matches import Match
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.ledger import Made
from indexer.pipeline.outside import JobOutside
from indexer.post.document import Document
from indexer.post.target import Layout
from indexer.rdf.terms import Term
from indexer.record.context import Outside
from indexer.record.model import Authority, Placement, Record, Relative
from indexer.source.results import Spellings
from indexer.source.store import Store
from indexer.stages import Stages, finish, finish_all
from indexer.tally import Failure, Warnings


class Indexed(NamedTuple):
    """What the index has for a record that may be unchanged."""

    id: str
    digest: str
    made: Made | None  # what that very document was made from, if the ledger knows


@dataclass(slots=True)
class Batch:
    records: list[Term]
    spellings: Spellings = field(default_factory=dict)
    known: dict[Term, Indexed] = field(default_factory=dict)
    fetched: list[Dump] | None = None  # set if the store is out of the worker's reach


class Outcome(msgspec.Struct, array_like=True, gc=False):
    """What became of one record. With no id and no failure, it is skipped."""

    iri: str
    id: str | None = None
    document: Document | None = None  # None if the index has it already
    made: Made | None = None
    failure: Failure | None = None


@dataclass(slots=True)
class Done:
    outcomes: list[Outcome]
    warnings: Warnings
    store_seconds: float
    own_seconds: float
    matches: list[Match]
    downloads: Counter[str]  # files and bytes


class _Lowered(NamedTuple):
    document: Document | None
    inputs: bytes | None
    is_spared: bool = False  # it is made from the same as the document in the index


class Steps:
    def __init__(
        self,
        job_files: JobFiles,
        store: Store | None,
        layout: Layout,
        withheld: Withheld,
        outside: JobOutside | None = None,
    ) -> None:
        self.outside = JobOutside() if outside is None else outside
        self.job_files, self.store, self.layout, self.withheld = job_files, store, layout, withheld
        self._hierarchy = Hierarchy(self._identify)
        self._mapping = job_files.fingerprint + layout.fingerprint
        self._is_unsteady = bool(job_files.job.follow) or job_files.dump.is_unsteady
        if store is not None:
            for query in (job_files.enumeration, job_files.dump):
                store.expect(query)
            self.listing = Listing(job_files.enumeration, store)
            self._withhold = Listing(job_files.withhold, store) if job_files.withhold else None
            self.dumper = Dumper(job_files.dump, store, job_files.job, withheld, job_files.needs)

    def __reduce__(self) -> tuple[object, ...]:
        return Steps, (self.job_files, self.store, self.layout, self.withheld, self.outside)

    def for_worker(self) -> "Steps":
        return self.reading(self.store and self.store.for_worker())

    def reading(self, store: Store | None) -> "Steps":
        return Steps(self.job_files, store, self.layout, self.withheld, self.outside)

    def public(self, records: list[Term]) -> list[Term]:
        return [record for record in records if record not in self.withheld]

    def fetch(self, records: list[Term], warnings: Warnings) -> list[Dump]:
        """Each record's dump. One that could not be had has a refusal."""
        dumps = list(self.dumper.dumps(records, warnings))
        good = [dump for dump in dumps if not dump.refusal]
        self.dumper.add_lineages(good, self.listing)
        self.dumper.reader.confirm(good, self._withhold)
        return dumps

    def lower(self, dump: Dump, warnings: Warnings) -> dict[str, Any] | None:
        return finish(self._lowering(dump, self._placement(dump), self.outside, warnings))

    def record(self, dump: Dump, warnings: Warnings) -> Record | Authority | None:
        return self.job_files.lowerer.record(dump, self._placement(dump), self.outside, warnings)

    def make(self, dump: Dump, warnings: Warnings) -> Document | None:
        """The record's document, or None if the stylesheet makes none. Raises RecordError."""
        return finish(self._making(dump, self._placement(dump), self.outside, warnings))

    def process(self, batch: Batch) -> Done:
        started, waited = time.perf_counter(), self._waited()
        warnings = Warnings()
        if self.store is not None:
            self.store.spellings.update(batch.spellings)
        outcomes = {record: Outcome(record[1:-1], batch.known[record].id) for record in self._needing_no_dump(batch)}
        records = [record for record in batch.records if record not in outcomes]
        dumps = self.fetch(records, warnings) if batch.fetched is None else batch.fetched
        works = [self._lowered(dump, batch.known.get(dump.record), warnings) for dump in dumps]
        ends = list(zip(dumps, finish_all(works), strict=True))
        made = [(end.document, dump.log) for dump, end in ends if isinstance(end, _Lowered) and end.document]
        duplicates = self.outside.duplicates(made)
        for dump, end in ends:
            if isinstance(end, RecordError):
                outcomes[dump.record] = Outcome(dump.iri, failure=Failure(dump.iri, end.step, end.cause))
            else:
                end = end._replace(document=None) if dump.iri in duplicates else end
                outcomes[dump.record] = self._outcome(dump, end, batch.known.get(dump.record))
        waited = self._waited() - waited
        own_seconds = time.perf_counter() - started - waited
        in_order = [outcomes[record] for record in batch.records]
        return Done(in_order, warnings, waited, own_seconds, self.outside.take_matches(), self.outside.take_downloads())

    def _needing_no_dump(self, batch: Batch) -> list[Term]:
        """A snapshot's queries go to the store, which may have changed during the last run and changed back since."""
        if not (self.store and self.store.is_live and self.store.mirror):
            return []
        before = {
            record: known.made.solutions for record, known in batch.known.items() if known.made and known.made.solutions
        }
        now = self.dumper.digests_of_solutions(list(before)) if before else {}
        return [record for record in before if now.get(record) == before[record]]

    def _placement(self, dump: Dump) -> Placement:
        if dump.refusal:
            raise dump.refusal
        return self._hierarchy.place(dump)

    def _lowering(
        self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings
    ) -> Stages[dict[str, Any] | None]:
        try:
            return (yield from self.job_files.lowerer.lower(dump, placement, outside, warnings))
        except LdindexError:
            raise
        except Exception as error:  # one odd record must not end a night's run
            raise RecordError("lower", f"ldindex could not handle it ({error!r}). Please report this.") from error

    def _making(
        self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings
    ) -> Stages[Document | None]:
        if (fields := (yield from self._lowering(dump, placement, outside, warnings))) is None:
            return None
        id, fields = self.layout.conform(fields, dump.iri, self.job_files.job.name, warnings)
        return Document.of(id, dump.iri, fields, [link[1:-1] for link in dump.log.iris()], dump.deposited)

    def _lowered(self, dump: Dump, known: Indexed | None, warnings: Warnings) -> Stages[_Lowered]:
        if isinstance(dump.refusal, IsWithheld):
            return _Lowered(None, None)
        placement = self._placement(dump)
        surroundings = [(iri, around.digest) for iri, around in dump.surroundings.items()]
        content = (dump.graph, sorted(dump.log.iris()), surroundings, dump.authorities, placement)
        inputs = sha256(self._mapping + msgspec.msgpack.encode(content)).digest()[:16]
        if known and known.made and known.made.inputs == inputs and not known.made.expires and not self.outside:
            return _Lowered(None, inputs, is_spared=True)
        return _Lowered((yield from self._making(dump, placement, self.outside, warnings)), inputs)

    def _outcome(self, dump: Dump, lowered: _Lowered, known: Indexed | None) -> Outcome:
        document, inputs, is_spared = lowered
        if is_spared and known:
            return Outcome(dump.iri, known.id, made=self._made(dump, known.digest, inputs))
        if document is None:
            return Outcome(dump.iri, made=self._made(dump, "", inputs))
        is_same = known is not None and (known.id, known.digest) == (document.id, document.digest)
        return Outcome(dump.iri, document.id, None if is_same else document, self._made(dump, document.digest, inputs))

    def _made(self, dump: Dump, digest: str, inputs: bytes | None) -> Made:
        log, is_repeatable = dump.log, self.job_files.lowerer.is_repeatable
        reads = [*log.unposted, *(() if digest else map(self.withheld.key, log.iris()))]
        is_mirrored = self.store is not None and self.store.mirror is not None and not self._is_unsteady
        is_live = log.is_live or not is_mirrored or not is_repeatable
        return Made(digest, inputs if is_repeatable else None, dump.solutions, is_live, log.expires, reads)

    def _identify(self, dump: Dump) -> Relative | None:
        try:
            document = finish(self._making(dump, Placement(), Outside(), Warnings()))
        except RecordError:
            return None
        if document is None:
            return None
        title = document.fields.get("title") or document.fields.get("title_short") or ""
        return Relative(dump.iri, document.id, title[0] if isinstance(title, list) else title)

    def _waited(self) -> float:
        return self.store.seconds if self.store else 0.0
