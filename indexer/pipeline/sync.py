"""One run, from reading the source to the last commit."""

import logging
import shutil
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from indexer import caches
from indexer.errors import GuardStop, Stopped
from indexer.job import Job
from indexer.pipeline.dispatcher import Dispatcher
from indexer.pipeline.executors import Executor
from indexer.pipeline.guards import Guard, check_empty_listing
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.outside import JobOutside, open_texts
from indexer.pipeline.privacy import Embargoes, check_withhold_is_kept, check_withhold_of_other_targets, open_source
from indexer.pipeline.report import Observer, Report
from indexer.pipeline.running import DamagedCache, Run, measured, running
from indexer.pipeline.selection import FEED_SIZE, LAST_GOOD_RUN, Selection, Selector
from indexer.pipeline.snapshot import with_snapshot
from indexer.pipeline.state import ledger_file
from indexer.pipeline.steps import Steps
from indexer.pipeline.workers import start_executor
from indexer.rdf.iris import repair_iri
from indexer.tally import Failure

log = logging.getLogger("ldindex")

_AT_ONCE = 1000
_FIRST_LOAD = "first load"

# Takes the feed's size, and the records that must be refreshed whatever their date.
_Choice = Callable[[Selector, int, set[str]], Selection]


def index(job: Job, observer: Observer) -> Report:
    def once() -> Report:
        return _sync(job, "index", observer, lambda selector, size, also: selector.everything(size, also))

    if not (job.watch and job.changes) or job.dry_run or job.limit:
        return once()
    from indexer.pipeline.watch import watch

    return watch(job.changes, once)


def update(job: Job, iris: list[str], observer: Observer) -> Report:
    return _sync(job, "update", observer, lambda selector, _, also: selector.update(iris, also))


def retry(job: Job, observer: Observer) -> Report:
    return _sync(job, "retry", observer, lambda selector, _, also: selector.retry(also))


def purge(job: Job, observer: Observer) -> Report:
    with measured(job) as report, running(job, "purge", report, observer) as run:
        run.writer.settle()
        run.worklist.add_entries(run.target.entries())
        for entries in run.worklist.stale(_AT_ONCE):
            run.writer.delete(entries)
        if not run.report.deleted:
            run.report.notes.add("The index has no document of this feed. Check --name", job.name)
        run.writer.finish(expected=0)
        run.history.forget_earlier_failures()
        run.worklist.ledger.mark_all()
        run.worklist.save()
    return run.report


def _sync(job: Job, command: str, observer: Observer, choose: _Choice) -> Report:
    def attempt() -> Report:
        with measured(job) as report:
            job_files = replace(JobFiles.read(job), is_for_run=True)
            with running(job, command, report, observer) as run:
                _bring_in_step(job_files, run, choose, is_index=command == "index")
        return report

    try:
        return attempt()
    except DamagedCache:
        from indexer.source.dataset import mirror_folder

        log.warning("A cache in %s is damaged, so the caches are made anew.", job.state)
        caches.discard(ledger_file(job))
        shutil.rmtree(mirror_folder(job), ignore_errors=True)
        return attempt()


def _bring_in_step(job_files: JobFiles, run: Run, choose: _Choice, is_index: bool) -> None:
    job, report, worklist, writer, ledger = run.job, run.report, run.worklist, run.writer, run.worklist.ledger
    check_withhold_is_kept(job, run.history)
    steps = _open_steps(job_files, run)
    writer.settle()
    feed_size = run.target.count()
    check_withhold_of_other_targets(run, feed_size)
    writer.backdates = job.first_indexed == "deposit" and _is_first_load(run, feed_size)
    selector = Selector(steps, run.target, worklist, run.history, report.notes)
    embargoes = Embargoes(steps, run)
    selection = choose(selector, feed_size, embargoes.exposed | embargoes.released)
    embargoes.forget_deleted()
    report.total = worklist.total
    # What tells of a withheld resource must not wait for a whole graph to be read.
    for_workers = with_snapshot(steps, worklist) if selection.is_complete and not embargoes.exposed else steps
    steps.outside.mark_due(ledger, report.notes, selection.is_complete or not ledger.is_kept)
    if selection.covers_due and ledger.is_kept:
        selector.mark_due(for_workers)
    report.busy_seconds["store"] += steps.store.seconds if steps.store else 0
    exposed, released = worklist.take(embargoes.exposed), worklist.take(embargoes.waiting)
    ledger.set_note(FEED_SIZE, "")
    unchanged, skipped = ledger.take_unchanged() if _mirror_tells_all(for_workers, selection) else (0, 0)
    run.observer.progress(report)
    executor = run.resources.enter_context(closing(start_executor(for_workers, worklist.total - unchanged - skipped)))
    dispatcher = Dispatcher(steps, executor, worklist, writer, run.history, report, run.observer, selection)
    dispatcher.run_these(exposed)
    embargoes.remove_telling()

    guard = Guard(job, feed_size - report.deleted, is_new_here=not run.history.fact(LAST_GOOD_RUN))
    if not worklist.total:
        check_empty_listing(steps, selection, guard)
    if selection.may_delete and not job.dry_run:
        guard.check(worklist.count_unlisted(), "are no longer listed", "Nothing was posted or deleted.")
    report.unchanged, report.skipped = report.unchanged + unchanged, report.skipped + skipped
    try:
        dispatcher.run_all(judge=is_index)
        if not _stayed_the_same(steps, run):
            selection = replace(selection, may_delete=False, checkpoint=None)
        dispatcher.run_these(released)
        if selection.may_delete:
            _ask_again(steps, dispatcher, run)
            _delete_stale(run, guard)
    except GuardStop:
        writer.commit()
        raise
    report.notes.confirm_suspicions(max(report.listed, feed_size))
    writer.finish(expected=feed_size + report.added - report.deleted)
    ledger.set_note(FEED_SIZE, str(run.target.count() if writer.has_written else feed_size))
    ledger.strike_off(unlisted_too=selection.covers_due and selection.may_delete)
    if selection.covers_failures:
        run.history.forget_earlier_failures()
        embargoes.end()
    if selection.checkpoint:
        run.history.set_fact(LAST_GOOD_RUN, f"{selection.checkpoint} {run.started}")
        if writer.backdates:
            run.history.set_fact(_FIRST_LOAD, "")


def _is_first_load(run: Run, feed_size: int) -> bool:
    """It may take a trial and several runs. Whatever comes after it is a new item, however old its own date."""
    if not feed_size:
        run.history.set_fact(_FIRST_LOAD, "under way")
    return not feed_size or bool(run.history.fact(_FIRST_LOAD))


def _open_steps(job_files: JobFiles, run: Run) -> Steps:
    store = open_source(run.job, run.history, run.report.notes, keep=run.worklist.ledger.is_kept)
    _note_unread(store.unread, run)
    job_files = job_files.for_source(store)
    withheld = job_files.withheld(store)
    texts = open_texts(run.job, withheld, fetches=not run.job.dry_run)
    steps = Steps(job_files, store, run.target.layout, withheld, JobOutside(run.job, job_files.needs.decisions, texts))
    if store.is_live or run.worklist.ledger.note(FEED_SIZE) == "":
        steps.dumper.check()
    run.report.notes.censor = steps.withheld.out_of_text
    if reason := job_files.dump.needs_whole_answer:
        run.report.notes.once(
            f"The dump query has {reason}, so it cannot be batched: one query a record", job_files.dump.file
        )
    return steps


def _note_unread(failures: list[Failure], run: Run) -> None:
    run.history.note(failures)
    for failure in failures:
        run.report.unread += 1
        run.report.keep(failure)
        run.report.notes.add("Some input could not be read, so nothing is deleted", failure.iri)


def _mirror_tells_all(steps: Steps, selection: Selection) -> bool:
    """Whether a record that is not due needs no look at all. A server may have other solutions than its snapshot."""
    store = steps.store
    has_mirror = store is not None and store.mirror is not None and not (store.is_live and steps.dumper.has_solutions)
    return has_mirror and selection.is_complete and not steps.job_files.job.full


def _stayed_the_same(steps: Steps, run: Run) -> bool:
    """A file that was still being written may lack records, and the statements that keep others private."""
    assert steps.store is not None
    if not (changed := [failure for failure in steps.store.changed_files() if failure not in steps.store.unread]):
        return True
    _note_unread(changed, run)
    if steps.job_files.withhold:
        if not run.job.dry_run:
            run.writer.take_back(run.worklist.newly_claimed())
        raise Stopped(
            f"{changed[0].iri}: {changed[0].cause} What is private may be missing from it, so nothing new stays."
        )
    return False


def _ask_again(steps: Steps, dispatcher: Dispatcher, run: Run) -> None:
    """Before a record's document is deleted, the store is asked about it by name. One that it lists now is indexed."""
    if not (steps.store and steps.store.is_live):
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


def _delete_stale(run: Run, guard: Guard) -> None:
    count, why = run.worklist.count_stale(), "would be deleted"
    if not run.job.dry_run:
        guard.check(count, why, "None was.")
    for entries in run.worklist.stale(_AT_ONCE):
        run.writer.delete(entries)
    guard.check(count, why, "A real run would stop here.")
