"""A run's outcome as a file in Prometheus's text format, for node_exporter's textfile collector."""

import logging
import re
import time
import tomllib
from pathlib import Path

from prometheus_client import CollectorRegistry, Gauge, write_to_textfile
from prometheus_client.parser import text_string_to_metric_families
from prometheus_client.samples import Sample

from indexer.pipeline.report import Report

log = logging.getLogger("ldindex")

_LAST_SUCCESS = "ldindex_last_success_timestamp_seconds"
_OUTCOMES = ("listed", "indexed", "unchanged", "skipped", "failed", "deleted")


def write_metrics(file: Path, feed: str | None, report: Report, status: int, *, is_trial: bool = False) -> None:
    """Replace the file in one step. Without ``feed``, as for a job file that cannot be read, it keeps its feed."""
    earlier = _last_success(file)
    feed = feed or (earlier.labels.get("feed") if earlier else None) or "ld"
    ended = int(time.time())
    last_success = ended if status in (0, 1) and not is_trial else earlier.value if earlier else 0

    registry = CollectorRegistry()
    records = Gauge("ldindex_records", "Records in the last run, by outcome.", ["feed", "outcome"], registry=registry)
    for outcome in _OUTCOMES:
        records.labels(feed, outcome).set(getattr(report, outcome))
    for name, meaning, value in (
        ("ldindex_warnings", "Warnings in the last run.", report.warnings),
        ("ldindex_duration_seconds", "How long the last run took.", round(report.seconds, 3)),
        ("ldindex_exit_status", "0: done. 1: done, with failures. 2: wrong setup. 3: stopped.", status),
        ("ldindex_last_run_timestamp_seconds", "When the last run ended.", ended),
        (_LAST_SUCCESS, "When a run last ended with status 0 or 1; 0 if none has.", last_success),
    ):
        Gauge(name, meaning, ["feed"], registry=registry).labels(feed).set(value)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_to_textfile(str(file), registry)
    except OSError as error:
        # The run itself is not the worse for it, and an alert on the last success will fire.
        log.warning("Warning: the metrics were not written to %s (%s). Check that place.", file, error.strerror)


def metrics_file_in(job_file: Path) -> Path | None:
    """The value of the key ``metrics`` in a job file that may be wrong on any other line."""
    try:
        lines = job_file.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        key = tomllib.loads(next((line for line in lines if re.match(r"\s*metrics\s*=", line)), ""))
        return job_file.parent / Path(key["metrics"]).expanduser()
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _last_success(file: Path) -> Sample | None:
    """Read from the file itself, which is at hand even when the state folder is not."""
    try:
        families = text_string_to_metric_families(file.read_text(encoding="utf-8"))
        return next((sample for family in families for sample in family.samples if sample.name == _LAST_SUCCESS), None)
    except (OSError, ValueError):
        return None
