"""A job's files and harvests, indexed: in memory if they are small, else on disk and kept for the next run."""

import hashlib
import json
import logging
import shutil
import time
from contextlib import ExitStack
from dataclasses import astuple, dataclass
from pathlib import Path

from filelock import FileLock, Timeout
from pyoxigraph import __version__ as oxigraph_version

from indexer.builtin import VERSION
from indexer.errors import SetupError
from indexer.job import Job
from indexer.source.blocks import read_blocks, read_blocks_ahead
from indexer.source.files.finding import find_files
from indexer.source.files.inputs import Reading
from indexer.source.remote.copy import copy_stamp
from indexer.source.remote.fetch import CANNOT_FETCH
from indexer.source.triple_index import TripleIndex, rows_of
from indexer.tally import Failure, Warnings

log = logging.getLogger("ldindex")

MOST_TRIPLES_IN_MEMORY = 300_000
_WORTH_A_PROCESS = 10_000_000  # bytes
_TRIPLES_A_MESSAGE = 2_000_000
_FORMAT = 2
_NOTES, _INDEX = "ldindex.json", "statements.sqlite"


@dataclass(frozen=True)
class Dataset:
    index: TripleIndex
    unread: list[Failure]
    stamp: str | None = None  # set if it is kept on disk. The same stamp means the same statements.


def open_dataset(job: Job, warnings: Warnings) -> Dataset:
    files = find_files(job.source, job)
    folder = job.state.resolve() / "stores" / job.name / _fingerprint(job, files)
    with ExitStack() as held:
        if folder.parent.is_dir():
            _lock(folder.parent, held)
        dataset = _reopen(folder, noted := Warnings())
        if dataset is None or any(CANNOT_FETCH in failure.cause for failure in dataset.unread):
            dataset = _build(job, files, folder, noted := Warnings(), None if folder.parent.is_dir() else held)
    warnings.merge(noted)
    return dataset


def _stamp(file: Path) -> tuple[int, ...]:
    """The change time is part of it, since copying tools keep the modification time."""
    try:
        status = file.stat()
    except OSError:
        return (0,)
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _likely_size(file: Path) -> int:
    """A low estimate. It only decides whether a second process is worth starting."""
    return _stamp(file)[0] * (8 if file.suffix in (".gz", ".bz2", ".xz", ".zip") else 1)


def _fingerprint(job: Job, files: dict[Path, bool]) -> str:
    used = [*files, *job.contexts.values(), *([job.lift_xslt] if job.lift_xslt else [])]
    settings = (job.graph, job.encoding, list(job.contexts), job.fetch_contexts, job.base, list(files.values()))
    stamps = [(str(file.resolve()), _stamp(file)) for file in used]
    return hashlib.sha256(
        json.dumps([_FORMAT, VERSION, oxigraph_version, settings, stamps, copy_stamp(job)]).encode()
    ).hexdigest()[:24]


def _lock(folder: Path, held: ExitStack) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / "lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        log.info("Waiting for another process to finish loading the store in %s", folder)
        lock.acquire()
    held.callback(lock.release)


def _reopen(folder: Path, warnings: Warnings) -> Dataset | None:
    try:
        notes = json.loads((folder / _NOTES).read_bytes())
        if (folder / _INDEX).stat().st_size != notes["bytes"]:
            return None
    except (OSError, ValueError, KeyError):
        return None
    for kind, count, example in notes["warnings"]:
        warnings.add(kind, example, count)
    unread = [Failure(*failure) for failure in notes["unread"]]
    return Dataset(TripleIndex(folder / _INDEX), unread, f"{folder.name} {notes['built']}")


def _build(job: Job, files: dict[Path, bool], folder: Path, warnings: Warnings, unlocked: ExitStack | None) -> Dataset:
    """``unlocked`` is given if the state folder's lock is not held yet: small input never touches that folder."""
    index, reading, started = TripleIndex(), Reading(job, Warnings()), time.monotonic()
    unfinished = folder.with_name("unfinished")
    read = read_blocks_ahead if sum(map(_likely_size, files)) > _WORTH_A_PROCESS else read_blocks
    try:
        for block in read(files, reading):
            messages = index.size // _TRIPLES_A_MESSAGE
            index.add(rows_of(block.triples.decode().split(" .\n")[:-1]), block.quads.decode())
            if index.file is None and index.size > MOST_TRIPLES_IN_MEMORY:
                if unlocked:
                    _lock(folder.parent, unlocked)
                    if loaded_meanwhile := _reopen(folder, warnings):
                        return loaded_meanwhile
                _make_room(unfinished)
                index.move_to(unfinished / _INDEX)
            if index.size // _TRIPLES_A_MESSAGE > messages:
                log.info("Loaded %s statements in %.0f s", f"{index.size:,}", time.monotonic() - started)
        index.finish()
        if index.file is None:
            warnings.merge(reading.warnings)
            return Dataset(index, reading.unread)
        index.close()
        notes = {"bytes": index.file.stat().st_size, "built": time.time(), "warnings": list(reading.warnings)}
        (unfinished / _NOTES).write_text(json.dumps(notes | {"unread": list(map(astuple, reading.unread))}))
        unfinished.rename(folder)
    finally:
        if index.file:
            shutil.rmtree(unfinished, ignore_errors=True)
    if (dataset := _reopen(folder, warnings)) is None:
        raise SetupError("the store that was just loaded cannot be opened. Check the disk.", str(folder))
    return dataset


def _make_room(unfinished: Path) -> None:
    for superseded in unfinished.parent.iterdir():
        if superseded.is_dir():
            (superseded / _NOTES).unlink(missing_ok=True)
            shutil.rmtree(superseded)
    unfinished.mkdir()
    log.info("Loading the source into a store in %s. It is kept while the files stay the same.", unfinished.parent)
