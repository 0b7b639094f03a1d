"""A job opened for the workbench: with unsaved edits, a store that is asked nothing twice, and samples."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from heapq import nsmallest
from pathlib import Path

from indexer.dump.model import Dump
from indexer.enumerate.survey import explain_no_records, used_terms
from indexer.errors import RecordError
from indexer.job import Job
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.job_reader import JobReader
from indexer.pipeline.steps import Steps
from indexer.post.document import Document
from indexer.post.target import Target
from indexer.rdf.query import Query
from indexer.rdf.terms import Term
from indexer.source.results import Row
from indexer.source.store import Store
from indexer.tally import Failure, Warnings
from indexer.workbench.stored import Comparison

_MOST_ROWS_KEPT = 300_000
# A sample is spread over this many of the listing's first records: more would keep the librarian waiting.
_POOL_OF_FILES, _POOL_OF_ENDPOINT = 100_000, 20_000


class Remembering(Store):
    """Keeps answers, so that an edit to the stylesheet costs no query, and an edit to one query repeats no other."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store, self.label, self.may_cut_silently = store, store.label, store.may_cut_silently
        self.spellings, self.unread = store.spellings, store.unread
        self.mirror, self.is_virtuoso, self.is_live = store.mirror, store.is_virtuoso, store.is_live
        self._answers: dict[str, list[Row]] = {}
        self._rows = 0
        self.listings: dict[tuple[str, int], list[Term]] = {}  # an ordered query's stream is not read to its end

    @cached_property
    def terms(self) -> tuple[set[str], set[str]]:
        """The source's properties and classes."""
        return used_terms(self)

    def expect(self, query: Query) -> None:
        self._store.expect(query)

    def forget(self) -> None:
        self._answers, self._rows, self.listings = {}, 0, {}

    def for_worker(self) -> Store:
        return self._store.for_worker()

    def stream(self, text: str, variables: list[str]) -> Iterator[Row]:
        if text in self._answers:
            yield from self._answers[text]
            return
        rows: list[Row] = []
        for row in self._store.stream(text, variables):
            if len(rows) <= _MOST_ROWS_KEPT:
                rows.append(row)
            yield row
        self._keep(text, rows)

    def _answer(self, text: str, variables: list[str], divisible: bool) -> list[Row]:
        if (rows := self._answers.get(text)) is None:
            self._keep(text, rows := self._store.answer(text, variables, divisible))
        return list(rows)

    def _keep(self, text: str, rows: list[Row]) -> None:
        if self._rows + len(rows) > _MOST_ROWS_KEPT:
            self.forget()
        if len(rows) <= _MOST_ROWS_KEPT:
            self._answers[text] = rows
            self._rows += len(rows) + len(text) // 100


@dataclass(frozen=True, slots=True)
class Made:
    """A record after the last step before posting."""

    dump: Dump
    document: Document | None


@dataclass(slots=True)
class Sample:
    size: int
    drawn_from: int = 0
    is_from_the_start: bool = False  # of a listing that goes on
    made: list[Made] = field(default_factory=list)  # a record that fails at lowering is here too, with no document
    failures: list[Failure] = field(default_factory=list)
    warnings: Warnings = field(default_factory=Warnings)

    @property
    def is_partial(self) -> bool:
        return self.size < self.drawn_from or self.is_from_the_start

    @property
    def documents(self) -> list[Document]:
        return [each.document for each in self.made if each.document]


class Sampler(JobReader):
    """With ``confined_to``, a stylesheet reads no file outside that folder."""

    def __init__(self, job: Job, confined_to: Path | None = None) -> None:
        super().__init__(job)
        self.confined_to = confined_to
        self.edits: Mapping[str, str] = {}
        self._comparison: Comparison | None = None

    def edit(self, edits: Mapping[str, str]) -> None:
        """From now on, use these texts in place of the job's files, and read the other files afresh."""
        self.edits = edits
        self.close("job_files", "steps")

    def close(self, *parts: str) -> None:
        """These parts are opened again when next used."""
        for part in parts:
            vars(self).pop(part, None)

    @cached_property
    def job_files(self) -> JobFiles:
        return JobFiles.read(self.job, self.edits, self.confined_to)

    @cached_property
    def store(self) -> Remembering:
        return Remembering(super().store)

    def comparison(self, index: Target) -> Comparison:
        if self._comparison is None or self._comparison.index is not index:
            self._comparison = Comparison(index)
        return self._comparison

    def first_records(self, most: int) -> list[Term]:
        """The start of the listing, without what is withheld."""
        steps = self.steps
        asked = (steps.job_files.enumeration.text, most + len(steps.withheld.iris))
        listed = self.store.listings.get(asked) or steps.listing.first(asked[1])
        self.store.listings = {asked: listed}
        if not listed:
            profile = None if self.job.enumerate or "enumerate" in self.edits else self.job.profile
            raise explain_no_records(self.store, self.job_files.enumeration, profile)
        return sorted(steps.public(listed)[:most])

    def sample(self, default_size: int) -> Sample:
        size = self.job.limit or default_size
        pool = self.first_records(most := max(size, _POOL_OF_ENDPOINT if self.job.endpoint else _POOL_OF_FILES))
        sample = lowered(self.steps, spread(pool, size))
        sample.drawn_from, sample.is_from_the_start = len(pool), len(pool) == most
        return sample


def spread(records: Sequence[Term], size: int) -> list[Term]:
    """By a hash of the IRI, since records that differ often alternate in a listing."""
    if len(records) <= size:
        return list(records)
    return sorted(nsmallest(size, records, key=lambda record: sha256(record.encode()).digest()))


def lowered(steps: Steps, records: list[Term]) -> Sample:
    sample = Sample(len(records))
    for dump in steps.fetch(records, sample.warnings):
        document = None
        try:
            document = steps.make(dump, sample.warnings)
        except RecordError as error:
            sample.failures.append(Failure(dump.iri, error.step, error.cause))
        if not dump.refusal:
            sample.made.append(Made(dump, document))
    skipped = steps.outside.duplicates([(each.document, each.dump.log) for each in sample.made if each.document])
    sample.made = [Made(each.dump, None) if each.dump.iri in skipped else each for each in sample.made]
    sample.warnings.confirm_suspicions(len(records))
    return sample
