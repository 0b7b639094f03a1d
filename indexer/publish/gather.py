"""Filling the public copy with the dump of each record that yields a document."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from indexer.dump.model import Dump
from indexer.dump.withheld import IsWithheld
from indexer.errors import RecordError, Stopped
from indexer.job import Job
from indexer.pipeline.job_reader import JobReader
from indexer.pipeline.privacy import check_withhold_is_kept
from indexer.pipeline.state import History
from indexer.pipeline.steps import Batch, Done, Outcome, Steps
from indexer.pipeline.workers import start_executor
from indexer.pipeline.worklist import Worklist
from indexer.publish.copy import Copy, Rows
from indexer.record.scripts import sort_key
from indexer.record.titles import without_article
from indexer.tally import Failure, Warnings
from indexer.vocabulary import LABELS

_SORTED_LETTERS = 60
_TAKEN_OUT = "Records that yield no document were also left out of other records' dumps"


@dataclass(slots=True)
class Gathered:
    records: int = 0
    skipped: int = 0
    failed: int = 0  # with input that was not read
    warnings: Warnings = field(default_factory=Warnings)


@dataclass(slots=True)
class _Share(Done):
    """A batch's rows. Its outcomes are the failures alone."""

    rows: Rows


class _Gathering(Steps):
    """Steps that give rows of the copy in place of documents, so that a run's workers can do them."""

    with_links = False

    def __reduce__(self) -> tuple[object, ...]:
        return _gathering, (Steps(self.job_files, self.store, self.layout, self.withheld), self.with_links)

    def for_worker(self) -> Steps:
        return _gathering(super().for_worker(), self.with_links)

    def process(self, batch: Batch) -> Done:
        share = _Share([], Warnings(), 0, 0, [], Counter(), Rows())
        if self.store is not None:
            self.store.spellings.update(batch.spellings)
        for dump in self.fetch(batch.records, share.warnings):
            try:
                self._add(dump, share.rows)
            except IsWithheld:
                continue
            except RecordError as error:
                share.outcomes.append(Outcome(dump.iri, failure=Failure(dump.iri, error.step, error.cause)))
        return share

    def _add(self, dump: Dump, rows: Rows) -> None:
        # Whether the fields fit a schema is the target's business, and so are the stylesheet's warnings.
        fields = self.lower(dump, Warnings())
        if fields is None:
            rows.skipped.append((dump.record,))
            return
        title = _first(fields.get("title") or fields.get("heading"))
        filed = _first(fields.get("title_sort")) or without_article(
            title, ["eng"], self.job_files.stylesheet.vocabulary
        )
        # The names that the document shows are public too.
        labels = self.job_files.stylesheet.vocabulary.predicates(*LABELS, "family", "given")
        named = {
            iri: [arc for arc in arcs if arc[0] in labels and arc[1][0] == '"']
            for iri, arcs in dump.of_linked().items()
        }
        rows.add(
            dump.record,
            {iri: arcs for iri, arcs in named.items() if arcs} | dump.graph,
            title,
            sort_key(filed)[:_SORTED_LETTERS],
            self.with_links,
        )


def _first(values: object) -> str:
    return str((values[0] if isinstance(values, list) and values else values) or "")


def _gathering(steps: Steps, with_links: bool) -> _Gathering:
    found = _Gathering(steps.job_files, steps.store, steps.layout, steps.withheld)
    found.with_links = with_links
    return found


def gather(job: Job, copy: Copy, folder: Path, on_failure: Callable[[Failure], None], *, with_links: bool) -> Gathered:
    """Raises unless the listing and the withhold query were answered in whole."""
    with closing(History(msgspec.structs.replace(job, dry_run=True))) as history:  # an export only looks
        check_withhold_is_kept(job, history)
    reader = JobReader(msgspec.structs.replace(job, scheduler=None), publishes=True)
    steps = _gathering(reader.steps_for(reader.job_files, None), with_links)
    result = Gathered(failed=len(reader.store.unread), warnings=reader.warnings)
    for failure in reader.store.unread:
        on_failure(failure)
    with closing(Worklist(folder / "listing", None)) as worklist:
        total = reader.list_into(worklist)
        for share in _shares(steps, worklist):
            copy.add(share.rows)
            result.warnings.merge(share.warnings)
            result.records += len(share.rows.records)
            result.failed += len(share.outcomes)
            for failure in filter(None, (outcome.failure for outcome in share.outcomes)):
                on_failure(failure)
    result.skipped = total - result.records - result.failed + len(reader.store.unread)
    for failure in reader.store.changed_files():
        if failure not in reader.store.unread:
            raise Stopped(f"{failure.iri}: {failure.cause}")
    if taken_out := copy.finish():
        result.warnings.add(_TAKEN_OUT, taken_out[0], len(taken_out))
    return result


def _shares(steps: Steps, worklist: Worklist) -> Iterator[_Share]:
    spellings = steps.store.spellings if steps.store else {}
    listed = ([f"<{iri}>" for iri in iris] for iris in worklist.batches(steps.job_files.job.batch_size))
    batches = (Batch(records, {r: spellings[r] for r in records if r in spellings}) for records in listed)
    with closing(start_executor(steps, worklist.total)) as executor:
        yield from executor.results(batches)
