"""Moving records from the worklist, through the workers, to the writer."""

import time
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from indexer.errors import GuardStop
from indexer.pipeline.executors import Executor, Pending
from indexer.pipeline.report import Observer, Report
from indexer.pipeline.selection import Selection
from indexer.pipeline.state import History
from indexer.pipeline.steps import Batch, Done, Indexed, Outcome, Steps
from indexer.pipeline.worklist import Worklist
from indexer.pipeline.writer import Parcel, Receipt, Writer, shared_id
from indexer.post.document import Entry
from indexer.tally import Failure

_FEWEST_TO_JUDGE = 20
_SAMPLE = 50
_SAVE_SECONDS = 10
_CHECK_SECONDS = 2


class _UnderWay(NamedTuple):
    result: Pending
    entries: dict[str, list[Entry]]  # what the index has for each of the batch's records


class Dispatcher:
    def __init__(
        self,
        steps: Steps,
        executor: Executor,
        worklist: Worklist,
        writer: Writer,
        history: History,
        report: Report,
        observer: Observer,
        selection: Selection,
    ) -> None:
        self._steps, self._executor, self._worklist, self._writer = steps, executor, worklist, writer
        self._history, self._report, self._observer = history, report, observer
        self._job, self._selection, self._ledger = steps.job_files.job, selection, worklist.ledger
        self._failed_before = history.failed_iris()
        self._saved = self._checked = time.monotonic()
        # Records that want an id which another record's document has. They wait until that one's fate is known.
        self._waiting: dict[str, Entry] = {}  # the entry whose id each wants
        self._excused: set[str] = set()
        self._failed_again = 0
        self._may_take_over: bool | None = None

    def run_all(self, judge: bool) -> None:
        """Handle every record not yet taken. With ``judge``, stop if nearly all fail."""
        # A partial listing may consist of nothing but earlier failures.
        self._excused = set() if self._selection.is_complete else self._failed_before
        batches = self._worklist.batches(self._job.records_a_batch)
        if self.run(batches, stop_if_failing=judge):
            # Bad records often sit together in a listing, so look further before giving up.
            failed, sample = self._report.failed, self._worklist.take(self._worklist.sample(_SAMPLE))
            self.run([sample])
            if self._nearly_all_fail() and self._report.failed - failed >= 0.9 * len(sample):
                raise self._giving_up()
            self.run(batches)
        self._may_take_over = self._selection.may_delete
        self._refuse_waiting()
        self.run_these(list(self._waiting))
        if judge and self._nearly_all_fail():
            raise self._giving_up()

    def hand_over_to(self, executor: Executor) -> None:
        self._executor = executor

    def run_these(self, iris: list[str]) -> None:
        size = self._job.records_a_batch
        self.run(iris[start : start + size] for start in range(0, len(iris), size))

    def run(self, batches: Iterable[list[str]], stop_if_failing: bool = False) -> bool:
        """Handle batches, in order. Returns whether it stopped because nearly all failed."""
        under_way: deque[_UnderWay] = deque()
        is_failing = False
        for iris in batches:
            if self._may_lack_what_is_private():
                break
            under_way.append(self._submit(iris))
            if len(under_way) >= self._executor.window:
                self._collect(under_way.popleft())
                if is_failing := stop_if_failing and self._nearly_all_fail():
                    break
        while under_way:
            self._collect(under_way.popleft())
        self._settle(self._writer.receipts())
        self._worklist.save()
        return is_failing

    def _may_lack_what_is_private(self) -> bool:
        """Posts show before the run ends, so none is made from a file that turns out to be half written."""
        store = self._steps.store
        if store and self._steps.job_files.withhold and time.monotonic() - self._checked > _CHECK_SECONDS:
            if store.changed_files():
                return True
            self._checked = time.monotonic()
        return False

    def _submit(self, iris: list[str]) -> _UnderWay:
        store, batch = self._steps.store, Batch([f"<{iri}>" for iri in iris])
        if store and store.spellings:
            batch.spellings = {record: store.spellings[record] for record in batch.records if record in store.spellings}
        entries = self._worklist.entries_of(iris)
        if entries and not self._job.full:
            made = self._ledger.made(iris)
            for iri, (entry, *others) in entries.items():
                if entry.digest and not others:
                    is_that_one = iri in made and made[iri].digest == entry.digest
                    batch.known[f"<{iri}>"] = Indexed(entry.id, entry.digest, made[iri] if is_that_one else None)
        return _UnderWay(self._executor.submit(batch), entries)

    def _collect(self, batch: _UnderWay) -> None:
        report, started = self._report, time.perf_counter()
        done: Done = batch.result()
        report.waited_seconds["workers"] += time.perf_counter() - started
        report.busy_seconds["store"] += done.store_seconds
        report.busy_seconds["indexer"] += done.own_seconds
        report.notes.merge(done.warnings)
        report.downloads.update(done.downloads)
        made = {outcome.iri: outcome.made for outcome in done.outcomes if outcome.made}
        if not self._selection.covers_due:  # such a run has not looked at all that these records depend on
            made = {iri: each._replace(is_live=True) for iri, each in made.items()}
        self._ledger.keep(made)
        self._fail([outcome.failure for outcome in done.outcomes if outcome.failure])
        skipped = [outcome.iri for outcome in done.outcomes if not outcome.id and not outcome.failure]
        report.skipped += len(skipped)
        self._succeed(skipped)
        parcels = self._claim([outcome for outcome in done.outcomes if outcome.id], batch.entries)
        self._settle(self._writer.send(parcels))
        if time.monotonic() - self._saved > _SAVE_SECONDS:
            self._worklist.save()
            self._saved = time.monotonic()
        self._observer.progress(report)

    def _claim(self, outcomes: list[Outcome], entries: dict[str, list[Entry]]) -> list[Parcel]:
        """Give each record its id unless another has it, and return the documents to post."""
        new_ids = [outcome.document.id for outcome in outcomes if outcome.document]
        held, claimants = self._worklist.entries_with(new_ids), self._worklist.claimants(new_ids)
        parcels, unchanged, failures = [], [], []
        claims: dict[str, str] = {}
        for outcome in outcomes:
            iri, id, document = outcome.iri, str(outcome.id), outcome.document
            holder = held.get(id)
            rival = claims.get(id) or claimants.get(id)
            if not rival and holder and holder.iri != iri:
                if self._may_take_over is None:
                    self._waiting[iri] = holder
                    continue
                rival = None if self._has_let_go(holder) else holder.iri
            if rival and document:
                failures.append(Failure(iri, "post", f"its id, {id}, {shared_id(rival)}"))
                continue
            claims[id] = iri
            if document is None or (holder and holder.digest == document.digest and not self._job.full):
                unchanged.append(iri)
            else:
                parcels.append(Parcel(document, holder, entries[iri][0] if iri in entries else None))
        self._worklist.claim(claims.items())
        self._report.unchanged += len(unchanged)
        self._succeed(unchanged)
        self._fail(failures)
        return parcels

    def _refuse_waiting(self) -> None:
        """A record that is refused keeps its old id, which may in turn be one that another waits for."""
        while self._waiting:
            claimants = self._worklist.claimants([holder.id for holder in self._waiting.values()])
            refused = []
            for iri, holder in self._waiting.items():
                rival = claimants.setdefault(holder.id, iri) if self._has_let_go(holder) else holder.iri
                if rival != iri:
                    refused.append(Failure(iri, "post", f"its id, {holder.id}, {shared_id(rival)}"))
            if not refused:
                return
            self._fail(refused)
            for failure in refused:
                del self._waiting[failure.iri]

    def _has_let_go(self, holder: Entry) -> bool:
        return bool(self._may_take_over) and not self._worklist.has_failed(holder.iri)

    def _settle(self, receipts: Iterable[Receipt]) -> None:
        for receipt in receipts:
            self._report.indexed += len(receipt.posted)
            self._report.added += receipt.added
            self._succeed(receipt.posted)
            self._fail(receipt.failures)

    def _succeed(self, iris: list[str]) -> None:
        self._ledger.done(iris)
        if self._failed_before:
            self._history.forget(self._failed_before.intersection(iris))

    def _fail(self, failures: list[Failure]) -> None:
        self._report.failed += len(failures)
        self._failed_again += sum(failure.iri in self._excused for failure in failures)
        self._worklist.fail(failure.iri for failure in failures)
        self._ledger.mark(f"<{failure.iri}>" for failure in failures)
        self._history.note(failures)
        for failure in failures:
            self._report.keep(failure)

    def _nearly_all_fail(self) -> bool:
        failed, handled = self._report.failed - self._failed_again, self._report.listed - self._failed_again
        return failed >= max(_FEWEST_TO_JUDGE, 0.9 * handled)

    def _giving_up(self) -> GuardStop:
        example = self._report.failures[-1]
        return GuardStop(
            f"Stopped, as {self._report.failed:,} of {self._report.listed:,} records failed. One is <{example.iri}>: "
            f"{example.cause}\nMend the cause and run again; 'ldindex status' lists the failures."
        )
