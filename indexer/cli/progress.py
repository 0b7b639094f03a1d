"""Showing a run: a bar on a terminal, plain lines in a log, and a closing summary."""

import sys
import time
from collections.abc import Callable
from datetime import timedelta

import click

from indexer.cli.options import print_json, say
from indexer.job import Job
from indexer.pipeline import sync
from indexer.pipeline.report import Observer, Report
from indexer.tally import Failure, Warnings

_LOG_SECONDS = 30
_FAILURES_SHOWN = 50
_WORTH_TUNING_SECONDS = 5
_ADVICE = {
    "store": "The store set the pace: give it more memory or cores, or narrow the dump query.",
    "indexer": "The indexer set the pace: give it more cores and --workers.",
    "target": "{target} set the pace: give it more memory or cores.",
}


def run_and_show(job: Job, start: Callable[[Job, Observer], Report] = sync.index) -> int:
    display = _Display(job)
    try:
        return start(job, display).exit_status
    finally:
        display.stop_bar()


def say_warnings(warnings: Warnings) -> None:
    for kind, count, example in warnings:
        say(f"Warning ({count:,}): {kind}. Example: {example}")


def failure_line(failure: Failure) -> str:
    return (
        f"Not read: {failure.iri}: {failure.cause}"
        if failure.step == "source"
        else (f"Failed at {failure.step}: <{failure.iri}>: {failure.cause}")
    )


def _downloads(report: Report) -> str:
    files = report.downloads["files"]
    return f"{files:,} file{'s' * (files != 1)} downloaded, {report.downloads['bytes'] / 1e6:,.1f} MB"


class _Display(Observer):
    def __init__(self, job: Job) -> None:
        self._job = job
        self._started = self._logged = 0.0
        self._update_bar: Callable[[int, str], None] | None = None
        self.stop_bar: Callable[[], None] = lambda: None

    def progress(self, report: Report) -> None:
        moment = time.monotonic()
        if not self._started and (report.total or not self._job.watch):
            self._started = self._logged = moment
            say(f"Records listed: {report.total:,}")
            if sys.stderr.isatty() and not self._job.dry_run:
                self._start_bar(report.total)
        if not report.listed:
            return
        rate = report.listed / max(moment - self._started, 0.001)
        pace = f"{rate:,.0f} a second, {timedelta(seconds=round((report.total - report.listed) / rate))} left"
        pace += f", {_downloads(report)}" if self._job.fulltext else ""
        if self._update_bar:
            self._update_bar(report.listed, pace)
        elif moment - self._logged >= _LOG_SECONDS:
            self._logged = moment
            say(f"{report.listed:,} of {report.total:,} records, {report.failed:,} failed, {pace}")

    def planned(self, action: str, id: str, iri: str) -> None:
        click.echo(f"{action}\t{id}\t{iri}", err=self._job.json)

    def ended(self, report: Report) -> None:
        self.stop_bar()
        self._started, self._update_bar = 0.0, None
        say_warnings(report.notes)
        for failure in report.failures[:_FAILURES_SHOWN]:
            say(failure_line(failure))
        if (more := report.failed + report.unread - _FAILURES_SHOWN) > 0:
            say(f"... and {more:,} more. 'ldindex status --all' lists them.")
        if self._job.fulltext and not self._job.dry_run:
            say(f"Full text: {_downloads(report)}.")
        say(self._summary(report))
        if report.seconds > _WORTH_TUNING_SECONDS and report.listed:
            say(self._timing(report))
        if self._job.json:
            print_json(report.counts())

    def _summary(self, report: Report) -> str:
        rest = f"{report.unchanged:,} unchanged, {report.skipped:,} skipped, {report.failed:,} failed"
        if self._job.dry_run:
            return (
                f"Dry run: would add {report.added:,}, change {report.indexed - report.added:,} "
                f"and delete {report.deleted:,}; {rest}."
            )
        return (
            f"{report.listed:,} record{'s' * (report.listed != 1)} in {report.seconds:.1f} s: "
            f"{report.indexed:,} indexed, {rest}; "
            f"{report.deleted:,} deleted."
        )

    def _timing(self, report: Report) -> str:
        busy = report.busy_seconds
        target = "Solr" if self._job.solr else "Elasticsearch" if self._job.elasticsearch else "The disk"
        return (
            f"Time, summed over parallel work: store {busy['store']:.1f} s, indexer {busy['indexer']:.1f} s, "
            f"{target.removeprefix('The ')} {busy['target']:.1f} s. {_ADVICE[report.bottleneck].format(target=target)}"
        )

    def _start_bar(self, total: int) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

        columns = (BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}"))
        # No refresh thread, since worker processes are forked after this.
        bar = Progress(
            *columns, console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
        )
        task = bar.add_task("", total=total)
        bar.start()
        self._update_bar = lambda done, pace: bar.update(task, completed=done, description=pace, refresh=True)
        self.stop_bar = bar.stop
