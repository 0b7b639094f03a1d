"""Bringing the job's copy up to date, and then a Graph Store."""

from collections import Counter
from contextlib import closing

from filelock import FileLock, Timeout

from indexer.errors import SetupError, Stopped
from indexer.source.files.inputs import Reading
from indexer.source.graph_store import GraphStore
from indexer.source.lift.records import Records
from indexer.source.remote.copy import Harvesting, copy_file
from indexer.source.remote.oai import OaiHarvest
from indexer.source.remote.web import WebHarvest


def harvest(reading: Reading, into: str | None = None) -> Counter[str]:
    """Returns how many records were added, changed, unchanged and deleted."""
    job = reading.job
    if job.harvest is None and job.web is None:
        raise SetupError("Nothing to harvest. Give an OAI-PMH address, or put [harvest] or [web] into the job file.")
    store = GraphStore(into, job) if into else None
    job.state.mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(copy_file(job).with_suffix(".lock"), timeout=0), closing(Records(copy_file(job))) as records:
            run = Harvesting(reading, records)
            if job.harvest:
                OaiHarvest(job.harvest, run).run()
            if job.web:
                WebHarvest(job.web, run).run()
            if store:
                _send_changes(records, store, everything=job.full)
            return run.counts
    except Timeout as error:
        raise Stopped(f"Another harvest of '{job.name}' is running. Try again when it has ended.") from error


def _send_changes(records: Records, store: GraphStore, *, everything: bool) -> None:
    note = f"sent to {store.url}"
    try:
        for version, graph, triples in records.changes(0 if everything else records.note(note) or 0):
            store.replace(graph, triples)
            records.set_note(note, version)
    finally:
        records.commit()
