"""Deciding whether a run reads an endpoint's whole graph at once, and not record by record."""

import logging
import shutil
import sqlite3
from statistics import median_low
from typing import TYPE_CHECKING

from indexer.pipeline.steps import Steps
from indexer.pipeline.workers import count_workers
from indexer.pipeline.worklist import Worklist
from indexer.source.endpoint import Endpoint
from indexer.source.store import Cut, Exhausted, Refused
from indexer.tally import Warnings

if TYPE_CHECKING:
    from indexer.source.mirror.tables import Mirror

log = logging.getLogger("ldindex")

FEWEST_RECORDS = 2000
# Nothing is posted while the stream is read. With many workers, that wait costs more than it saves.
_MOST_WORKERS = 4
# The graph may be this many times as large as the records' dumps together.
_MOST_EXCESS = 2
_SAMPLE = 50
_BYTES_A_STATEMENT = 400  # about twice what one takes, so that the disk is never filled


def with_snapshot(steps: Steps, worklist: Worklist) -> Steps:
    """Steps that read their dumps from a snapshot if one pays and can be had, or else the same steps."""
    store = steps.store
    if isinstance(store, Endpoint) and _may_pay(steps, store, worklist) and (mirror := _take(steps, store, worklist)):
        return steps.reading(store.reading_from(mirror))
    return steps


def _may_pay(steps: Steps, store: Endpoint, worklist: Worklist) -> bool:
    job = steps.job_files.job
    if not job.snapshot or job.rate or job.scheduler or job.dry_run:
        return False
    is_many = worklist.total >= FEWEST_RECORDS and count_workers(job, worklist.total) <= _MOST_WORKERS
    # A CONSTRUCT is answered by the store whatever we hold.
    return is_many and store.is_fuseki and steps.job_files.dump.form == "DESCRIBE"


def _take(steps: Steps, store: Endpoint, worklist: Worklist) -> "Mirror | None":
    from indexer.source.snapshot import count_statements, has_snapshot, take_snapshot

    job, query = steps.job_files.job, steps.job_files.dump
    ban = job.state / f"{job.name}.no-snapshot"
    if ban.exists():
        return None
    try:
        if not has_snapshot(job):
            sample = steps.dumper.dumps([f"<{iri}>" for iri in worklist.sample(_SAMPLE)], Warnings())
            sizes = [sum(map(len, dump.graph.values())) for dump in sample if not dump.refusal]
            worthwhile = _MOST_EXCESS * median_low(sizes or [0]) * worklist.total
            most = min(worthwhile, shutil.disk_usage(job.state).free // _BYTES_A_STATEMENT)
            if not most or (count := count_statements(job, store, query, most)) >= most:
                return None
            log.info("Reading the store's %s statements in one stream.", f"{count:,}")
        return take_snapshot(job, store, query)
    except Exhausted as trouble:
        ban.write_text(f"{trouble}\n", encoding="utf-8")
        log.warning("The store is read record by record from now on, since %s. Delete %s to try again.", trouble, ban)
        return None
    except (Cut, Refused, sqlite3.OperationalError, OSError) as trouble:
        log.info("The store is read record by record, since one stream failed: %s.", trouble)
        return None
