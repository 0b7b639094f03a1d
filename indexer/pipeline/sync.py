"""One run, from the lock to the last commit."""

import logging
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace

from indexer.enumerate.survey import explain_no_records
from indexer.errors import GuardStop, LdindexError, SetupError, Stopped
from indexer.job import Job
from indexer.pipeline.dispatcher import Dispatcher
from indexer.pipeline.executors import Executor
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.privacy import check_withhold_is_kept, remember_withheld, withheld_before
from indexer.pipeline.report import Observer, Report
from indexer.pipeline.selection import LAST_GOOD_RUN, Selection, Selector
from indexer.pipeline.snapshot import with_snapshot
from indexer.pipeline.state import History, feed_key, locked, now
from indexer.pipeline.steps import Steps
from indexer.pipeline.workers import start_executor
from indexer.pipeline.worklist import Worklist
from indexer.pipeline.writer import Writer
from indexer.post.connect import open_target
from indexer.post.target import Target
from indexer.rdf.iris import repair_iri
from indexer.source.connect import open_store

log = logging.getLogger("ldindex")

_AT_ONCE = 1000
# Takes the feed's size, and the records that must be refreshed whatever their date.
_Choice = Callable[[Selector, int, set[str]], Selection]


def index(job: Job, observer: Observer) -> Report:
    return _sync(job, "index", observer, lambda selector, size, also: selector.everything(size, also))


def update(job: Job, iris: list[str], observer: Observer) -> Report:
    return _sync(job, "update", observer, lambda selector, _, also: selector.update(iris, also))


def retry(job: Job, observer: Observer) -> Report:
    return _sync(job, "retry", observer, lambda selector, _, also: selector.retry(also))


def purge(job: Job, observer: Observer) -> Report:
    with _measured(job) as report, _running(job, "purge", report, observer) as run:
        run.writer.settle()
        run.worklist.add_entries(run.target.entries())
        for entries in run.worklist.stale(_AT_ONCE):
            run.writer.delete(entries)
        if not run.report.deleted:
            run.report.notes.add("The index has no document of this feed. Check --name", job.name)
        run.writer.finish(expected=0)
        run.history.forget_earlier_failures()
    return run.report


@dataclass(slots=True)
class _Run:
    job: Job
    started: str
    report: Report
    history: History
    target: Target
    worklist: Worklist
    writer: Writer
    observer: Observer
    resources: ExitStack


@contextmanager
def _measured(job: Job) -> Iterator[Report]:
    """A new report, which goes into the job's metrics file however the run ends."""
    report, clock = Report(), time.perf_counter()
    status = Stopped.exit_status
    try:
        yield report
        status = report.exit_status
    except LdindexError as error:
        status = error.exit_status
        raise
    finally:
        if job.metrics and not job.dry_run:
            from indexer.pipeline.metrics import write_metrics

            report.seconds = report.seconds or time.perf_counter() - clock
            write_metrics(job.metrics, job.name, report, status, is_trial=job.limit is not None)


@contextmanager
def _running(job: Job, command: str, report: Report, observer: Observer) -> Iterator[_Run]:
    """Hold the lock and the target, and record how the run ends."""
    if command != "index" and job.out:
        raise SetupError(f"'{command}' works on an index. A file is written whole, by 'index'.")
    started, clock = now(), time.perf_counter()
    with locked(job), closing(History(job)) as history:
        history.start(command, started)
        writer: Writer | None = None
        error: LdindexError | None = None
        try:
            with ExitStack() as resources:
                target = resources.enter_context(closing(open_target(job)))
                proofs = job.state / f"{feed_key(job)}.proofs" if target.keeps_documents and not job.dry_run else None
                worklist = resources.enter_context(closing(Worklist(job.state / f"{feed_key(job)}.spool", proofs)))
                writer = resources.enter_context(closing(Writer(job, target, history, report, observer)))
                yield _Run(job, started, report, history, target, worklist, writer, observer, resources)
        except SetupError as wrong:
            # Exit status 2 promises that nothing was written.
            error = Stopped(str(wrong)) if writer and writer.has_written else wrong
        except (sqlite3.Error, OSError) as trouble:
            error = Stopped(f"A file could not be written or read: {trouble}. Check the disk and {job.state}.")
        except KeyboardInterrupt:
            error = Stopped("Interrupted. Run again to continue.")
        except LdindexError as stop:
            error = stop
        report.seconds = time.perf_counter() - clock
        try:
            history.end(report, error.exit_status if error else report.exit_status, str(error or ""))
        except Stopped as stop:
            error = error or stop
    if not isinstance(error, SetupError):
        observer.ended(report)
    if error:
        raise error


def _sync(job: Job, command: str, observer: Observer, choose: _Choice) -> Report:
    with _measured(job) as report:
        job_files = replace(JobFiles.read(job), is_for_run=True)
        with _running(job, command, report, observer) as run:
            _bring_in_step(job_files, run, choose, is_index=command == "index")
    return report


def _bring_in_step(job_files: JobFiles, run: _Run, choose: _Choice, is_index: bool) -> None:
    job, report, worklist, writer = run.job, run.report, run.worklist, run.writer
    check_withhold_is_kept(job, run.history)
    steps = _open_steps(job_files, run)
    writer.settle()
    feed_size = run.target.count()
    withheld = {term[1:-1] for term in steps.withheld}
    released = withheld_before(run.history) - withheld  # their dates need not have moved
    remember_withheld(run.history, withheld | released)
    exposed = _remove_withheld(steps, run)
    selection = choose(Selector(steps, run.target, worklist, run.history, report.notes), feed_size, exposed | released)
    if job.dry_run and steps.withheld:
        worklist.drop_entries(entry.id for entry in run.target.entries_of(sorted(withheld)))
    report.total = worklist.total
    # What tells of a withheld resource must not wait for a whole graph to be read.
    for_workers = steps if exposed else run.resources.enter_context(with_snapshot(steps, worklist))
    report.busy_seconds["store"] += steps.store.seconds if steps.store else 0
    run.observer.progress(report)

    executor = run.resources.enter_context(closing(start_executor(for_workers, worklist.total)))
    dispatcher = Dispatcher(steps, executor, worklist, writer, run.history, report, run.observer)
    _refresh_exposed(exposed, dispatcher, run)
    guard = _Guard(job, feed_size - report.deleted, is_new_here=not run.history.fact(LAST_GOOD_RUN))
    if not worklist.total:
        _no_records(steps, selection, guard)
    if selection.may_delete and not job.dry_run:
        guard.check(worklist.count_unlisted(), "are no longer listed", "Nothing was posted or deleted.")
    try:
        dispatcher.run_all(selection, judge=is_index)
        if selection.may_delete:
            _ask_again(steps, dispatcher, run)
            _delete_stale(run, guard)
    except GuardStop:
        writer.commit()
        raise
    writer.finish(expected=feed_size + report.added - report.deleted)
    if selection.covers_failures:
        run.history.forget_earlier_failures()
        remember_withheld(run.history, withheld)
    if selection.checkpoint:
        run.history.set_fact(LAST_GOOD_RUN, f"{selection.checkpoint} {run.started}")


def _open_steps(job_files: JobFiles, run: _Run) -> Steps:
    store = open_store(run.job, run.report.notes)
    run.history.note(store.unread)
    for failure in store.unread:
        run.report.unread += 1
        run.report.keep(failure)
        run.report.notes.add("Some input could not be read, so nothing is deleted", failure.iri)
    steps = Steps(job_files, store, run.target.layout, job_files.withheld(store))
    steps.dumper.check()
    if reason := job_files.dump.needs_whole_answer:
        run.report.notes.once(
            f"The dump query has {reason}, so it cannot be batched: one query a record", job_files.dump.file
        )
    return steps


def _remove_withheld(steps: Steps, run: _Run) -> set[str]:
    """Delete the documents of withheld resources, and return the records whose documents still draw on one."""
    withheld = sorted(term[1:-1] for term in steps.withheld)
    entries = list(run.target.entries_of(withheld))
    if run.job.limit:
        if entries:
            run.report.notes.add("A trial deletes nothing, so withheld records stay", str(entries[0].iri), len(entries))
        return set()
    run.writer.delete(entries)
    run.writer.commit()
    return {entry.iri for entry in run.target.entries_linking_to(withheld) if entry.iri}.difference(withheld)


def _refresh_exposed(exposed: set[str], dispatcher: Dispatcher, run: _Run) -> None:
    """These go first and past every guard. One that cannot be refreshed is better missing than telling."""
    if not exposed:
        return
    listed = run.worklist.take(exposed)
    dispatcher.run_these(listed)
    entries = list(run.target.entries_of(sorted(exposed)))
    claimants = run.worklist.claimants([entry.id for entry in entries])
    telling = [entry for entry in entries if entry.id not in claimants or run.worklist.has_failed(entry.iri)]
    run.writer.delete(telling)
    run.worklist.drop_entries(entry.id for entry in telling)
    run.writer.commit()


@dataclass(frozen=True, slots=True)
class _Guard:
    job: Job
    feed_size: int
    is_new_here: bool  # this state folder knows of no earlier run that ended well

    def check(self, deletions: int, why: str, outcome: str) -> None:
        too_many = deletions >= self.feed_size or (deletions > 10 and deletions > 0.2 * self.feed_size)
        if deletions and too_many and not self.job.allow_deletes:
            raise GuardStop(
                f"{deletions:,} of the {self.feed_size:,} documents in the feed '{self.job.name}' {why}. {outcome} "
                f"{self.advice}"
            )

    @property
    def advice(self) -> str:
        advice = "If they should go, run again with --allow-deletes."
        if self.is_new_here:
            return f"They may be another job's. If so, give this job a 'name' of its own. {advice}"
        return advice


def _no_records(steps: Steps, selection: Selection, guard: _Guard) -> None:
    job, query = guard.job, steps.job_files.enumeration
    if not (selection.is_complete or (job.limit and not query.uses_date)) or (guard.feed_size and job.allow_deletes):
        return
    assert steps.store is not None
    explanation = explain_no_records(steps.store, query, None if job.enumerate else job.profile)
    if not guard.feed_size:
        raise SetupError(explanation)
    raise GuardStop(f"{explanation}\nThe feed's {guard.feed_size:,} documents were kept. {guard.advice}")


def _ask_again(steps: Steps, dispatcher: Dispatcher, run: _Run) -> None:
    """Before a record's document is deleted, the store is asked about it by name. One that it lists now is indexed."""
    if not (steps.store and steps.store.may_cut_silently):
        return
    back: set[str] = set()
    for iris in run.worklist.unlisted(_AT_ONCE):
        back |= steps.listing.among(f"<{iri}>" for iri in iris if repair_iri(iri) == iri)
    if back:
        kind = "Records that the listing lacked were there when asked for again, so they were kept"
        run.report.notes.add(kind, min(back), len(back))
        run.report.total = run.worklist.add_records(sorted(back))
        dispatcher.hand_over_to(Executor(steps))  # a snapshot is as old as the listing
        dispatcher.run_these(run.worklist.take(record[1:-1] for record in back))


def _delete_stale(run: _Run, guard: _Guard) -> None:
    count, why = run.worklist.count_stale(), "would be deleted"
    if not run.job.dry_run:
        guard.check(count, why, "None was.")
    for entries in run.worklist.stale(_AT_ONCE):
        run.writer.delete(entries)
    guard.check(count, why, "A real run would stop here.")
