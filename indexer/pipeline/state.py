"""The state folder: a feed's lock, and the record of its runs and failures. The index itself holds the truth."""

import json
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from hashlib import sha256
from pathlib import Path
from typing import Any

import filelock

from indexer.errors import SetupError, Stopped
from indexer.job import Job
from indexer.net import without_password
from indexer.pipeline.report import Report
from indexer.tally import Failure

FORMAT = 1
_MOST_RUNS = 200
_KEY_DIGITS = 12
_LONGEST_ID = 2**15  # bytes; Solr's limit
_TABLES = """
CREATE TABLE IF NOT EXISTS runs (
    run INTEGER PRIMARY KEY AUTOINCREMENT, feed TEXT, name TEXT, target TEXT, command TEXT, started TEXT,
    status INTEGER, counts TEXT, warnings TEXT, message TEXT);
CREATE TABLE IF NOT EXISTS failures (
    feed TEXT, iri TEXT, step TEXT, cause TEXT, run INTEGER, PRIMARY KEY (feed, iri));
CREATE TABLE IF NOT EXISTS facts (feed TEXT, fact TEXT, value TEXT, PRIMARY KEY (feed, fact));
"""


def now(seconds_ahead: float = 0) -> str:
    return (datetime.now(UTC) + timedelta(seconds=seconds_ahead)).strftime("%Y-%m-%dT%H:%M:%SZ")


def target_name(job: Job) -> str:
    return without_password(job.solr or job.elasticsearch or "").rstrip("/") or (
        str(job.out.resolve()) if job.out else ""
    )


def feed_key(job: Job) -> str:
    """Tells apart the jobs that share a state folder."""
    return f"{job.name}-{sha256(target_name(job).encode()).hexdigest()[:_KEY_DIGITS]}"


def ledger_file(job: Job) -> Path:
    return job.state / f"{feed_key(job)}.ledger"


@contextmanager
def locked(job: Job) -> Iterator[None]:
    """The system drops this lock when its process dies, so it is never stale."""
    try:
        job.state.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(job.state / f"{feed_key(job)}.lock")
        lock.acquire(timeout=1)  # a killed run's workers take a moment to notice
    except filelock.Timeout as error:
        raise Stopped(f"Another run of the feed '{job.name}' is under way. Run again when it has ended.") from error
    except OSError as error:
        raise SetupError(
            f"the state folder cannot be written ({error.strerror}). Choose one with --state.", str(job.state)
        ) from error
    try:
        yield
    finally:
        lock.release()


class History:
    def __init__(self, job: Job) -> None:
        self._job, self._feed = job, feed_key(job)
        self._run = 0
        path = job.state / "runs.sqlite"
        # To SQLite an empty file is a new database, and the guards would forget all that they know.
        if path.exists() and not path.stat().st_size and any(job.state.glob("*.ledger")):
            raise _damaged(path, "it is empty")
        # Looking, or a dry run, leaves no file behind.
        self._db = sqlite3.connect(
            path if path.exists() or (job.state.is_dir() and not job.dry_run) else ":memory:", timeout=60
        )
        try:
            (found,) = self._db.execute("PRAGMA user_version").fetchone()
            if found > FORMAT:
                raise SetupError("was written by a later ldindex. Upgrade, or use another --state.", str(path))
            if found < FORMAT:
                self._db.executescript(f"{_TABLES} PRAGMA user_version = {FORMAT};")
        except sqlite3.OperationalError as error:  # the file is sound, and must not be thrown away
            raise _not_written(job, error) from error
        except sqlite3.DatabaseError as error:
            raise _damaged(path, str(error)) from error

    def close(self) -> None:
        self._db.close()

    def start(self, command: str, started: str) -> None:
        row = (self._feed, self._job.name, target_name(self._job), command, started)
        self._run = self._write("INSERT INTO runs (feed, name, target, command, started) VALUES (?, ?, ?, ?, ?)", [row])
        oldest = "SELECT run FROM runs WHERE feed = ?1 ORDER BY run DESC LIMIT 1 OFFSET ?2"
        self._write(f"DELETE FROM runs WHERE feed = ?1 AND run <= ({oldest})", [(self._feed, _MOST_RUNS)])

    def end(self, report: Report, status: int, message: str = "") -> None:
        row = (
            status,
            json.dumps(report.counts()),
            json.dumps(list(report.notes)),
            without_password(message),
            self._run,
        )
        self._write("UPDATE runs SET status = ?, counts = ?, warnings = ?, message = ? WHERE run = ?", [row])

    def drop(self) -> None:
        """Leave no record of this run."""
        self._write("DELETE FROM runs WHERE run = ?", [(self._run,)])

    def fact(self, fact: str) -> str | None:
        """A job that names no target, such as an export, sees the facts of any feed with its name."""
        values = self._facts(self._feed, fact) if target_name(self._job) else self.facts_of_any_target(fact)
        return values[0] if values else None

    def facts_of_any_target(self, fact: str) -> list[str]:
        return self._facts(f"{self._job.name}-{'?' * _KEY_DIGITS}", fact)

    def _facts(self, feeds: str, fact: str) -> list[str]:
        sql = "SELECT value FROM facts WHERE feed GLOB ? AND fact = ? ORDER BY value DESC"
        return [value for (value,) in self._db.execute(sql, (feeds, fact))]

    def set_fact(self, fact: str, value: str) -> None:
        self._write("REPLACE INTO facts VALUES (?, ?, ?)", [(self._feed, fact, value)])

    def note(self, failures: Iterable[Failure]) -> None:
        rows = [(self._feed, failure.iri, failure.step, failure.cause, self._run) for failure in failures]
        self._write("REPLACE INTO failures VALUES (?, ?, ?, ?, ?)", rows)

    def forget(self, iris: Iterable[str]) -> None:
        self._write("DELETE FROM failures WHERE feed = ? AND iri = ?", [(self._feed, iri) for iri in iris])

    def forget_earlier_failures(self) -> None:
        self._write("DELETE FROM failures WHERE feed = ? AND run != ?", [(self._feed, self._run)])

    def failed_iris(self) -> set[str]:
        rows = self._db.execute("SELECT iri FROM failures WHERE feed = ? AND step != 'source'", (self._feed,))
        return {iri for (iri,) in rows}

    def runs(self, most: int) -> list[dict[str, Any]]:
        """The latest runs first. A run with no status is under way, or was killed."""
        names = ("run", "name", "target", "command", "started", "status", "counts", "warnings", "message")
        rows = self._read(f"SELECT {', '.join(names)} FROM runs WHERE {{mine}} ORDER BY run DESC", most)
        runs = [dict(zip(names, row, strict=True)) for row in rows]
        for run in runs:
            run["counts"] = json.loads(run["counts"] or "{}")
            run["warnings"] = [
                {"kind": kind, "count": count, "example": example}
                for kind, count, example in json.loads(run["warnings"] or "[]")
            ]
        return runs

    def failures(self, most: int = -1) -> list[Failure]:
        return [
            Failure(*row) for row in self._read("SELECT iri, step, cause FROM failures WHERE {mine} ORDER BY iri", most)
        ]

    def _read(self, sql: str, most: int) -> list[Any]:
        """Rows of this feed; or of all feeds, for a job that names no target."""
        mine = "feed = :feed" if target_name(self._job) else "1"
        return self._db.execute(sql.format(mine=mine) + " LIMIT :most", {"feed": self._feed, "most": most}).fetchall()

    def _write(self, sql: str, rows: list[Any]) -> int:
        if self._job.dry_run or not rows:
            return 0
        try:
            with self._db:
                self._db.executemany(sql, rows)
                return int(self._db.execute("SELECT last_insert_rowid()").fetchone()[0])
        except sqlite3.Error as error:
            raise _not_written(self._job, error) from error


def _damaged(path: Path, cause: str) -> SetupError:
    cure = "Delete it, and check that the job has its withhold query, if it needs one."
    return SetupError(f"cannot be used ({cause}). {cure}", str(path))


def _not_written(job: Job, error: sqlite3.Error) -> Stopped:
    return Stopped(f"The record of runs could not be written: {error}. Check the disk and {job.state}.")


class DeletedIds:
    """The ids deleted so far, one a line, for VuFind's util/deletes.php. Whoever uses the file removes it."""

    def __init__(self, job: Job) -> None:
        self.path: Path = job.state / f"deleted-{feed_key(job)}.txt"
        try:
            self._ids = dict.fromkeys(self.path.read_text(encoding="utf-8").split("\n") if self.path.exists() else ())
        except UnicodeDecodeError as error:
            cure = "Restore it. Or remove it, and VuFind's OAI-PMH server will not learn of these deletions."
            raise SetupError(f"is damaged. {cure}", str(self.path)) from error

    def add(self, ids: list[str]) -> None:
        self._ids |= dict.fromkeys(ids)
        with self.path.open("ab+") as file:
            # A full disk may have left half a line. Its document was not deleted then, so it comes again.
            file.seek(max(file.tell() - _LONGEST_ID, 0))
            if half_line := file.read().rpartition(b"\n")[2]:
                file.truncate(file.tell() - len(half_line))
            file.write("".join(f"{id}\n" for id in ids).encode())
            file.flush()
            os.fsync(file.fileno())

    def discard(self, ids: Iterable[str]) -> None:
        """An id that has come back must leave the file, or VuFind would delete it again."""
        returned = self._ids.keys() & ids if self._ids else None
        if returned and self.path.exists():
            lines = self.path.read_text(encoding="utf-8").split("\n")
            partial = self.path.with_suffix(".partial")
            partial.write_text("".join(f"{id}\n" for id in lines if id and id not in returned), encoding="utf-8")
            partial.replace(self.path)
