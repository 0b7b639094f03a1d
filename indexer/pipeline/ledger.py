"""What each document was made from, and which records are due to be done again. It is a cache: lost, all are due."""

import json
import sqlite3
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from indexer import caches
from indexer.dump.log import ANSWERED
from indexer.rdf.terms import Term

_VERSION = "1"
# ``due`` is 1 for a record that is to be done, and 2 from when it was until the index has committed it.
_TABLES = """
CREATE TABLE records (
    iri TEXT PRIMARY KEY, listed INTEGER DEFAULT 0, due INTEGER DEFAULT 1, digest TEXT, inputs BLOB, solutions BLOB,
    is_live INTEGER, expires TEXT) WITHOUT ROWID;
CREATE INDEX due_records ON records (iri) WHERE due;
CREATE INDEX expiring_records ON records (expires) WHERE expires IS NOT NULL;
CREATE TABLE reads (key TEXT, iri TEXT, PRIMARY KEY (key, iri)) WITHOUT ROWID;
CREATE INDEX reads_by_record ON reads (iri);
CREATE TABLE withheld (key TEXT PRIMARY KEY) WITHOUT ROWID;
"""
_GIVEN = "(SELECT value FROM json_each(?))"
_AT_ONCE = 20_000
_QUESTIONS_AT_ONCE = 500


class Made(NamedTuple):
    """What a record's document was made from."""

    digest: str  # the document's. Empty if the record has none.
    inputs: bytes | None  # a digest of the mapping and the dump. None if the stylesheet read something else too.
    solutions: bytes
    is_live: bool  # the mirror's changes do not tell whether it is still right
    expires: str | None  # the day on which it has to be made again
    reads: list[str]  # the part of its log that is not posted with the document


class Ledger:
    def __init__(self, db: sqlite3.Connection, file: Path | None) -> None:
        """``db`` is the worklist's. Without a file, the ledger lasts for one run."""
        self._db, self._file = db, file
        if file:
            caches.open_cache(file, _TABLES, _VERSION).close()
            caches.unseal(file)
        db.execute("ATTACH ? AS ledger", (str(file or ""),))
        if not file:
            tables = f"CREATE TABLE notes (name TEXT PRIMARY KEY, value); {_TABLES}"
            db.executescript(tables.replace("TABLE ", "TABLE ledger.").replace("INDEX ", "INDEX ledger."))
        db.executescript("PRAGMA ledger.journal_mode = WAL; PRAGMA ledger.synchronous = NORMAL;")
        db.executescript("PRAGMA ledger.cache_size = -32000; UPDATE records SET due = 1 WHERE due AND due = 2;")

    @property
    def is_kept(self) -> bool:
        return self._file is not None

    def close(self) -> None:
        """Call this once the connection is closed."""
        if self._file:
            caches.seal(self._file)

    def note(self, name: str) -> str:
        row = self._db.execute("SELECT value FROM ledger.notes WHERE name = ?", (name,)).fetchone()
        return str(row[0]) if row else ""

    def set_note(self, name: str, value: str) -> None:
        self._db.execute("REPLACE INTO ledger.notes VALUES (?, ?)", (name, value))

    def mark(self, records: Iterable[Term]) -> None:
        self._db.execute(f"UPDATE records SET due = 1 WHERE iri IN {_GIVEN}", (_iris(records),))

    def mark_all(self) -> None:
        self._db.execute("UPDATE records SET due = 1 WHERE NOT due")

    def mark_expired(self, today: str) -> None:
        self._db.execute("UPDATE records SET due = 1 WHERE expires <= ?", (today,))

    def readers(self, keys: Collection[str]) -> set[Term]:
        sql = f"SELECT iri FROM reads WHERE key IN {_GIVEN}"
        return {f"<{iri}>" for (iri,) in self._db.execute(sql, (json.dumps(list(keys)),))}

    def mark_answered_otherwise(self, kind: str, ask: Callable[[list[str]], list[str]]) -> None:
        """Put the records' questions of one kind again, and mark those records that would now get another answer."""
        start = last = f"{ANSWERED}{kind}\t"
        sql = "SELECT DISTINCT key FROM reads WHERE key > ? AND key < ? ORDER BY key LIMIT ?"
        while keys := [key for (key,) in self._db.execute(sql, (last, f"{ANSWERED}{kind}\n", _QUESTIONS_AT_ONCE))]:
            noted = [key.removeprefix(start).rpartition("\t") for key in keys]
            answers = ask([question for question, _, _ in noted])
            changed = [key for key, (_, _, was), now in zip(keys, noted, answers, strict=True) if now != was]
            self.mark(self.readers(changed))
            last = keys[-1]

    def swap_withheld(self, keys: Collection[str]) -> tuple[set[str], set[str]]:
        """Note what is withheld now. Returns what was not before, and what no longer is."""
        before = {key for (key,) in self._db.execute("SELECT key FROM withheld")}
        new, released = set(keys) - before, before.difference(keys)
        self._db.executemany("INSERT INTO withheld VALUES (?)", [(key,) for key in new])
        self._db.executemany("DELETE FROM withheld WHERE key = ?", [(key,) for key in released])
        return new, released

    def listed_among(self, records: Iterable[Term]) -> set[Term]:
        sql = f"SELECT iri FROM records WHERE listed AND iri IN {_GIVEN}"
        return {f"<{iri}>" for (iri,) in self._db.execute(sql, (_iris(records),))}

    def set_listed(self, asked: set[Term], listed: set[Term]) -> set[Term]:
        """Of the records ``asked`` about, the listing has these. Returns those for which that is news."""
        flipped = self.listed_among(asked) ^ listed
        sql = "INSERT INTO records (iri, listed) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET listed = ?2, due = 1"
        self._db.executemany(sql, [(record[1:-1], record in listed) for record in flipped])
        return flipped

    def take_listing(self, most: int) -> set[Term] | None:
        """Note the worklist's records as the whole listing. Returns those for which that is news, unless too many."""
        new = "FROM listed WHERE iri NOT IN (SELECT iri FROM records WHERE listed)"
        gone = "FROM records WHERE listed AND iri NOT IN (SELECT iri FROM listed)"
        flipped = self._db.execute(f"SELECT iri {new} UNION ALL SELECT iri {gone} LIMIT {most + 1}").fetchall()
        if flipped:
            self._db.execute(f"UPDATE records SET listed = 0, due = 1 WHERE iri IN (SELECT iri {gone})")
            self._db.execute(
                f"INSERT INTO records (iri, listed) SELECT iri, 1 {new} ORDER BY iri "
                "ON CONFLICT DO UPDATE SET listed = 1, due = 1"
            )
        return {f"<{iri}>" for (iri,) in flipped} if len(flipped) <= most else None

    def listing(self) -> Iterator[list[Term]]:
        cursor = self._db.execute("SELECT iri FROM records WHERE listed")
        while rows := cursor.fetchmany(_AT_ONCE):
            yield [f"<{iri}>" for (iri,) in rows]

    def due(self) -> list[tuple[str, bool]]:
        """Each record that is due, and whether the listing has it."""
        return self._db.execute("SELECT iri, listed FROM records WHERE due").fetchall()

    def count_documents(self) -> int:
        """Of the records that are not due."""
        return int(self._db.execute("SELECT count(*) FROM records WHERE NOT due AND digest != ''").fetchone()[0])

    def made(self, iris: list[str]) -> dict[str, Made]:
        """For those that have been made. ``solutions`` is empty unless nothing else can have changed."""
        columns = "iri, digest, inputs, IIF(due OR is_live, x'', solutions), is_live, expires"
        rows = self._db.execute(
            f"SELECT {columns} FROM records WHERE inputs NOTNULL AND iri IN {_GIVEN}", (json.dumps(iris),)
        )
        return {row[0]: Made._make((*row[1:], [])) for row in rows}

    def take_unchanged(self) -> tuple[int, int]:
        """Take the worklist's records that are not due and are in the index as they were made.

        Returns how many of them have a document, and how many have none.
        """
        steady = "FROM listed JOIN records USING (iri) WHERE NOT taken AND NOT due AND NOT is_live"
        entries = "FROM entries WHERE entries.iri = records.iri"
        with_document = self._db.execute(
            f"""INSERT OR IGNORE INTO claims SELECT (SELECT id {entries}), iri {steady}
                AND (SELECT group_concat(entries.digest) {entries}) = records.digest"""
        ).rowcount
        without = self._db.execute(
            f"""UPDATE listed SET taken = 1
                WHERE iri IN (SELECT iri {steady} AND digest = '' AND NOT EXISTS (SELECT 1 {entries}))"""
        ).rowcount
        self._db.execute("UPDATE listed SET taken = 1 WHERE iri IN (SELECT iri FROM claims)")
        return with_document, without

    def keep(self, made: dict[str, Made]) -> None:
        if not self._file or not made:
            return
        self._db.executemany(
            """INSERT INTO records (iri, digest, inputs, solutions, is_live, expires) VALUES (?1, ?2, ?3, ?4, ?5, ?6)
            ON CONFLICT DO UPDATE SET due = 1, digest = ?2, inputs = ?3, solutions = ?4, is_live = ?5, expires = ?6""",
            [(iri, *each[:-1]) for iri, each in made.items()],
        )
        self._db.execute(f"DELETE FROM reads WHERE iri IN {_GIVEN}", (json.dumps(list(made)),))
        reads = [(key, iri) for iri, each in made.items() for key in each.reads]
        self._db.executemany("INSERT OR IGNORE INTO reads VALUES (?, ?)", reads)

    def done(self, iris: list[str]) -> None:
        if self._file and iris:
            self._db.execute(f"UPDATE records SET due = 2 WHERE due AND iri IN {_GIVEN}", (json.dumps(iris),))

    def strike_off(self, *, unlisted_too: bool) -> None:
        """The index has committed all that was done, and perhaps the deletion of what is no longer listed."""
        self._db.execute("UPDATE records SET due = 0 WHERE due AND due = 2")
        if unlisted_too:
            gone = "FROM records WHERE due AND NOT listed"
            self._db.execute(f"DELETE FROM reads WHERE iri IN (SELECT iri {gone})")
            self._db.execute(f"DELETE {gone}")
        self._db.commit()


def _iris(records: Iterable[Term]) -> str:
    return json.dumps([record[1:-1] for record in records])
