"""A job's files and harvests in the mirror. Only what has changed since it was last brought up to date is read."""

import json
import logging
import shutil
from collections.abc import Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout

from indexer import caches
from indexer.job import Job
from indexer.source.files.finding import file_input, find_files
from indexer.source.files.inputs import Reading
from indexer.source.files.labels import Sample, split_dumps
from indexer.source.mirror.refresh import AlsoRead, replace_units, writing
from indexer.source.mirror.segments import Spool
from indexer.source.mirror.tables import GIVEN, Mirror
from indexer.source.remote.copy import copy_file, harvested_since, note_state_of_copy
from indexer.source.remote.fetch import CANNOT_FETCH
from indexer.source.statements import check_is_empty
from indexer.source.units import Stamp, Unit, UnitReading, digest_of, stamp_of
from indexer.tally import Failure, Warnings

log = logging.getLogger("ldindex")

MOST_BYTES_IN_MEMORY = 30_000_000
_MAY_PASS = (CANNOT_FETCH, "cannot be read (")  # faults that need no change to the file to go away
_RIVALS = "SELECT unit FROM claims WHERE name IN (SELECT name FROM claims GROUP BY name HAVING count(*) > 1)"
_CHANGED = "it changed while it was being used, and may not be whole. Run again when it has been written."


@dataclass(frozen=True)
class Dataset:
    mirror: Mirror
    unread: list[Failure]
    stamps: dict[Path, Stamp]  # of the files, from before they were read
    has_statements: dict[str, bool]  # for each file, and each member of an archive

    def changed_files(self) -> list[Failure]:
        return [Failure(str(file), "source", _CHANGED) for file, was in self.stamps.items() if stamp_of(file) != was]


def mirror_folder(job: Job) -> Path:
    return job.state.resolve() / "stores" / job.name


def open_mirror(job: Job, name: str, settings: object, held: ExitStack) -> Mirror:
    """The mirror on disk. No other process changes it while ``held`` is open."""
    folder = mirror_folder(job)
    folder.mkdir(parents=True, exist_ok=True)
    folder.chmod(0o700)
    lock = FileLock(folder / "lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        log.info("Waiting for another process to finish reading the source into %s", folder)
        lock.acquire()
    held.callback(lock.release)
    mirror = Mirror.open(folder / name, sha256(repr((caches.program_digest(), settings)).encode()).hexdigest())
    for superseded in () if mirror.edition else folder.iterdir():
        if superseded.is_dir():
            shutil.rmtree(superseded, ignore_errors=True)
        elif superseded.name.startswith("view-"):
            superseded.unlink()
    return mirror


def open_dataset(job: Job, warnings: Warnings, keep: bool = False) -> Dataset:
    """Unless it is to be kept, small input is read into memory and never touches the state folder."""
    files = find_files(job.source, job)
    stamps = {file: stamp_of(file) for file in files}
    with ExitStack() as held:
        if keep or sum(map(_likely_size, [*files, copy_file(job)])) > MOST_BYTES_IN_MEMORY:
            mirror = open_mirror(job, "files.sqlite", _settings(job), held)
        else:
            mirror = Mirror.open(None, "")
        units = _Refresh(job, mirror, files, stamps).units()
    reading = Reading(job, warnings)
    for unit in units.values():
        reading.unread += unit.unread
        for kind, count, example in unit.warnings:
            warnings.add(kind, example, count)
    note_state_of_copy(reading)
    members = {name + member: has for name, unit in units.items() for member, has in unit.members.items()}
    if not mirror.db.execute("SELECT 1 FROM segments LIMIT 1").fetchone() and not any(members.values()):
        check_is_empty(job, reading.unread, any(unit.was_read for unit in units.values()) or copy_file(job).exists())
    dataset = Dataset(mirror, reading.unread, stamps, members)
    dataset.unread.extend(dataset.changed_files())
    return dataset


def _likely_size(file: Path) -> int:
    return stamp_of(file)[0] * (15 if file.suffix in (".gz", ".bz2", ".xz", ".zip") else 1)


def _settings(job: Job) -> object:
    """All but the files themselves that decides which statements they give."""
    used = [*job.contexts.values(), *([job.lift_xslt] if job.lift_xslt else [])]
    return job.graph, job.encoding, list(job.contexts), job.fetch_contexts, job.base, [*map(digest_of, used)]


class _Refresh:
    def __init__(self, job: Job, mirror: Mirror, files: dict[Path, bool], stamps: dict[Path, Stamp]) -> None:
        self._job, self._mirror, self._chosen, self._stamps = job, mirror, files, stamps
        self._files = {str(file.resolve()): file for file in files}
        rows = mirror.db.execute("SELECT unit, details FROM units")
        self._units = {name: msgspec.msgpack.decode(details, type=Unit) for name, details in rows}
        self._digests: dict[str, bytes] = {}
        self._samples: dict[str, Sample | None] = {}

    def units(self) -> dict[str, Unit]:
        """Bring the mirror up to date, and return what is known of each unit."""
        mirror, units = self._mirror, self._units
        gone = {name for name, unit in units.items() if unit.stamp and name not in self._files}
        touched = {name for name, file in self._files.items() if not self._is_untouched(name, file)}
        state, harvested = harvested_since(self._job, mirror.note("harvest"))
        places = [units[name].place for name in self._files if name in units]
        if gone or touched or state != mirror.note("harvest") or places != sorted(places):
            self._digests = {name: digest_of(self._files[name]) if mirror.file else b"" for name in touched}
            changed = gone | {name for name in touched if not self._is_same(name)}
            if places != sorted(places):  # where files compete for a name, their order decides
                changed |= self._files.keys() & self._column(_RIVALS)
            if harvested is None:
                changed |= self._column("SELECT unit FROM segments WHERE unit != ''") - self._files.keys()
            with writing(mirror):
                self._read(changed | set(harvested or ()), all_harvested=harvested is None)
                self._save()
                mirror.set_note("harvest", state)
        return {name: units[name] for name in sorted(units, key=lambda name: units[name].place)}

    def _is_untouched(self, name: str, file: Path) -> bool:
        unit = self._units.get(name)
        return unit is not None and unit.stamp == self._stamps[file] and self._may_stay(unit, file)

    def _is_same(self, name: str) -> bool:
        unit = self._units.get(name)
        return unit is not None and unit.digest == self._digests[name] and self._may_stay(unit, self._files[name])

    def _may_stay(self, unit: Unit, file: Path) -> bool:
        may_pass = any(words in failure.cause for failure in unit.unread for words in _MAY_PASS)
        return unit.is_chosen == self._chosen[file] and not may_pass

    def _read(self, names: set[str], all_harvested: bool) -> None:
        mirror = self._mirror
        first_parts = self._split_dumps(names)
        while True:
            names |= self._sharing_names_with(names)
            reading = UnitReading(self._job, Warnings())
            files = {file: self._chosen[file] for name, file in self._files.items() if name in names}
            if mirror.file and sum(map(_likely_size, files)) > MOST_BYTES_IN_MEMORY:
                log.info("Reading %s into the mirror in %s.", _counted(len(files), "file"), mirror.file.parent)
            with closing(Spool(mirror.file.parent if mirror.file else None)) as spool:
                reading.read_into(spool, files, first_parts, None if all_harvested else names - self._files.keys())
                try:
                    sql = f"SELECT unit FROM claims WHERE name IN {GIVEN}"
                    if mirror.edition and (rivals := self._column(sql, [name for name, _ in reading.claims]) - names):
                        raise AlsoRead(rivals)
                    replace_units(mirror, names, spool)
                    break
                except AlsoRead as others:
                    names.update(others.units)
        for remember in reading.afterwards:
            remember()
        for name in names:
            earlier = self._units.pop(name, Unit())
            self._digests.setdefault(name, earlier.digest)
        self._units |= {name: unit for name, unit in reading.units.items() if name}
        for name, file in self._files.items():
            unit = self._units.setdefault(name, Unit())
            unit.first_part, unit.sample = first_parts.get(str(file), ""), self._samples.get(str(file))
        mirror.db.execute(f"DELETE FROM claims WHERE unit IN {GIVEN}", (json.dumps(list(names)),))
        mirror.db.executemany("INSERT OR IGNORE INTO claims VALUES (?, ?)", sorted(reading.claims))

    def _split_dumps(self, names: set[str]) -> dict[str, str]:
        """The first part for each file that is a part of a split dump. Adds the files for which that has changed."""
        staying = {name: self._units[name] for name in self._files if name in self._units and name not in names}
        self._samples = {str(self._files[name]): unit.sample for name, unit in staying.items() if unit.sample}
        reading, inputs = Reading(self._job, Warnings()), [file_input(*each) for each in self._chosen.items()]
        first_parts = {
            part: str(Path(first).resolve()) for part, first in split_dumps(inputs, reading, self._samples).items()
        }
        self._units[""] = Unit(warnings=list(reading.warnings))
        for name, unit in staying.items():
            if unit.first_part != first_parts.get(str(self._files[name]), ""):
                names.add(name)
        return first_parts

    def _sharing_names_with(self, names: set[str]) -> set[str]:
        sql = f"SELECT unit FROM claims WHERE name IN (SELECT name FROM claims WHERE unit IN {GIVEN})"
        found, new = set(names), names
        while new := self._column(sql, new) - found:
            found |= new
        return found

    def _save(self) -> None:
        for place, (name, file) in enumerate(self._files.items()):
            unit = self._units[name]
            unit.stamp, unit.is_chosen, unit.place = self._stamps[file], self._chosen[file], place
            unit.digest = self._digests.get(name, unit.digest)
            if stamp_of(file) != unit.stamp:
                unit.digest = b"torn"  # what was read may be neither the old content nor the new
        self._mirror.db.execute("DELETE FROM units")
        rows = ((name, msgspec.msgpack.encode(unit)) for name, unit in self._units.items())
        self._mirror.db.executemany("INSERT INTO units VALUES (?, ?)", rows)

    def _column(self, sql: str, values: Iterable[str] | None = None) -> set[str]:
        return {row[0] for row in self._mirror.db.execute(sql, () if values is None else (json.dumps(list(values)),))}


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
