"""Deciding whether a run reads an endpoint's whole graph at once, and not record by record."""

import logging
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median_low

from indexer.dump.model import Dump
from indexer.pipeline.state import feed_key
from indexer.pipeline.steps import Steps
from indexer.pipeline.workers import count_workers
from indexer.pipeline.worklist import Worklist
from indexer.source.endpoint import Endpoint, Snapshot
from indexer.source.snapshot import count_statements, write_snapshot
from indexer.source.store import Cut, Refused
from indexer.tally import Warnings

log = logging.getLogger("ldindex")

FEWEST_RECORDS = 2000
# Nothing is posted while the stream is read. With many workers, that wait costs more than it saves.
_MOST_WORKERS = 4
# The graph may be this many times as large as the records' dumps together.
_MOST_EXCESS = 2
_SAMPLE = 50
_BYTES_A_STATEMENT = 400  # about twice what one takes, so that the disk is never filled


@contextmanager
def with_snapshot(steps: Steps, worklist: Worklist) -> Iterator[Steps]:
    """Steps that read their dumps from a snapshot if one pays and can be had, or else the same steps."""
    job = steps.job_files.job
    file = job.state.resolve() / f"{feed_key(job)}.snapshot"
    file.unlink(missing_ok=True)  # a killed run leaves one behind
    try:
        store = steps.store
        if isinstance(store, Endpoint) and (snapshot := _take(steps, store, worklist, file)):
            yield Steps(steps.job_files, store.reading_from(snapshot), steps.layout, steps.withheld)
        else:
            file.unlink(missing_ok=True)
            yield steps
    finally:
        file.unlink(missing_ok=True)


def _may_pay(steps: Steps, store: Endpoint, worklist: Worklist) -> bool:
    job = steps.job_files.job
    if not job.snapshot or job.rate or job.scheduler or job.limit:
        return False
    is_many = worklist.total >= FEWEST_RECORDS and count_workers(job, worklist.total) <= _MOST_WORKERS
    # A CONSTRUCT is answered by the store whatever we hold.
    return is_many and store.is_fuseki and steps.job_files.dump.form == "DESCRIBE"


def _take(steps: Steps, store: Endpoint, worklist: Worklist, file: Path) -> Snapshot | None:
    if not _may_pay(steps, store, worklist):
        return None
    query = steps.job_files.dump
    sample = steps.dumper.dumps([f"<{iri}>" for iri in worklist.sample(_SAMPLE)], Warnings())
    sizes = [sum(map(len, dump.graph.values())) for _, dump in sample if isinstance(dump, Dump)]
    worthwhile = _MOST_EXCESS * median_low(sizes or [0]) * worklist.total
    most = min(worthwhile, shutil.disk_usage(file.parent).free // _BYTES_A_STATEMENT)
    try:
        if not most or (count := count_statements(store, query, most)) >= most:
            return None
        log.info("Reading the store's %s statements in one stream.", f"{count:,}")
        return write_snapshot(store, query, file)
    except (Cut, Refused, sqlite3.Error, OSError) as trouble:
        log.info("The store is read record by record, since one stream failed: %s.", trouble)
        return None
