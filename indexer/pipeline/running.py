"""What every run that writes has around it: the lock, the target, its record in the history, and its metrics."""

import logging
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass

from indexer import caches
from indexer.errors import Interrupted, LdindexError, SetupError, Stopped
from indexer.job import Job
from indexer.pipeline.report import Observer, Report
from indexer.pipeline.state import History, feed_key, ledger_file, locked, now
from indexer.pipeline.worklist import Worklist
from indexer.pipeline.writer import Writer
from indexer.post.connect import open_target
from indexer.post.target import Target

log = logging.getLogger("ldindex")


class DamagedCache(Stopped):
    pass


@dataclass(slots=True)
class Run:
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
def measured(job: Job) -> Iterator[Report]:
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
def running(job: Job, command: str, report: Report, observer: Observer) -> Iterator[Run]:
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
                caches.discard(job.state / f"{feed_key(job)}.proofs")  # what the ledger has replaced
                ledger = ledger_file(job) if target.keeps_documents and not job.dry_run else None
                worklist = resources.enter_context(closing(Worklist(job.state / f"{feed_key(job)}.spool", ledger)))
                writer = resources.enter_context(closing(Writer(job, target, history, report, observer)))
                yield Run(job, started, report, history, target, worklist, writer, observer, resources)
        except SetupError as wrong:
            # Exit status 2 promises that nothing was written.
            error = Stopped(str(wrong)) if writer and writer.has_written else wrong
        except (sqlite3.Error, OSError) as trouble:
            stopped = DamagedCache if caches.is_damage(trouble) else Stopped
            error = stopped(f"A file could not be written or read: {trouble}. Check the disk and {job.state}.")
        except KeyboardInterrupt:
            error = Interrupted("Interrupted. Run again to continue.")
        except LdindexError as stop:
            error = stop
        report.seconds = time.perf_counter() - clock
        # A watching process looks every minute. Runs that find nothing to do would bury the others.
        is_idle = job.watch and not (error or report.listed or report.deleted)
        try:
            history.drop() if is_idle else history.end(report, (error or report).exit_status, str(error or ""))
        except Stopped as stop:
            error = error or stop
    if isinstance(error, SetupError):  # they may say why there was nothing to list
        for kind, _, example in report.notes if not report.unread else ():
            log.warning("Warning: %s. Example: %s", kind, example)
    elif not isinstance(error, DamagedCache) and not is_idle:
        observer.ended(report)
    if error:
        raise error
