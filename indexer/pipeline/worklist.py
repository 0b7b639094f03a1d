"""A run's bookkeeping, on disk because it has a row for each of millions of records."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import msgspec

from indexer.pipeline.ledger import Ledger
from indexer.post.document import Entry
from indexer.rdf.terms import Term

_TABLES = """
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -48000;
CREATE TABLE listed (iri TEXT UNIQUE, taken INTEGER DEFAULT 0);
CREATE TABLE entries (id TEXT PRIMARY KEY, iri TEXT, feed TEXT, digest TEXT, first TEXT, last TEXT) WITHOUT ROWID;
CREATE INDEX entries_by_iri ON entries (iri);
CREATE TABLE claims (id TEXT PRIMARY KEY, iri TEXT) WITHOUT ROWID;
CREATE TABLE failed (iri TEXT PRIMARY KEY) WITHOUT ROWID;
"""
_GIVEN = "(SELECT value FROM json_each(?))"


class Worklist:
    """``listed``: the records to handle. ``entries``: what the index held. ``claims``: the ids that are to stay."""

    def __init__(self, path: Path, ledger: Path | None) -> None:
        self._path = path
        path.unlink(missing_ok=True)
        path.touch(0o600)  # the listing has what the job withholds, too
        self._db = sqlite3.connect(path)
        self._db.executescript(_TABLES)
        self.total = 0
        self._position = 0
        self.ledger = Ledger(self._db, ledger)

    def close(self) -> None:
        self._db.close()
        self._path.unlink(missing_ok=True)
        self.ledger.close()

    def forget_records(self) -> None:
        self._db.execute("DELETE FROM listed")
        self.total = 0

    def add_records(self, records: Iterable[Term]) -> int:
        """List records, each once, and return how many there are now."""
        rows = [(record[1:-1],) for record in records]
        self.total += self._db.executemany("INSERT OR IGNORE INTO listed (iri) VALUES (?)", rows).rowcount
        return self.total

    def add_entries(self, entries: Iterable[Entry]) -> None:
        self._db.executemany("REPLACE INTO entries VALUES (?, ?, ?, ?, ?, ?)", map(msgspec.structs.astuple, entries))

    def drop_entries(self, ids: Iterable[str]) -> None:
        self._db.executemany("DELETE FROM entries WHERE id = ?", ((id,) for id in ids))

    def all_listed(self, size: int) -> Iterator[list[str]]:
        cursor = self._db.execute("SELECT iri FROM listed ORDER BY rowid")
        while rows := cursor.fetchmany(size):
            yield [iri for (iri,) in rows]

    def batches(self, size: int) -> Iterator[list[str]]:
        """The records not yet taken, in the listing's order."""
        sql = "SELECT rowid, iri FROM listed WHERE rowid > ? AND NOT taken ORDER BY rowid LIMIT ?"
        while rows := self._db.execute(sql, (self._position, size)).fetchall():
            self._position = rows[-1][0]
            yield [iri for _, iri in rows]

    def take(self, iris: Iterable[str]) -> list[str]:
        """Take those of these records that are listed, ahead of their turn."""
        given = (json.dumps(list(iris)),)
        taken = self._column(f"SELECT iri FROM listed WHERE NOT taken AND iri IN {_GIVEN} ORDER BY rowid", *given)
        self._db.execute(f"UPDATE listed SET taken = 1 WHERE iri IN {_GIVEN}", given)
        return taken

    def sample(self, size: int) -> list[str]:
        """Records spread evenly over those still waiting."""
        step = max((self.total - self._position) // size, 1)
        sql = "SELECT iri FROM listed WHERE rowid > ? AND rowid % ? = 0 LIMIT ?"
        return self._column(sql, self._position, step, size)

    def entries_of(self, iris: list[str]) -> dict[str, list[Entry]]:
        found = defaultdict(list)
        for row in self._db.execute(f"SELECT * FROM entries WHERE iri IN {_GIVEN}", (json.dumps(iris),)):
            found[row[1]].append(Entry(*row))
        return found

    def entries_with(self, ids: list[str]) -> dict[str, Entry]:
        rows = self._db.execute(f"SELECT * FROM entries WHERE id IN {_GIVEN}", (json.dumps(ids),))
        return {row[0]: Entry(*row) for row in rows}

    def claimants(self, ids: list[str]) -> dict[str, str]:
        return dict(self._db.execute(f"SELECT id, iri FROM claims WHERE id IN {_GIVEN}", (json.dumps(ids),)))

    def claim(self, claims: Iterable[tuple[str, str]]) -> None:
        self._db.executemany("INSERT OR IGNORE INTO claims VALUES (?, ?)", claims)

    def fail(self, iris: Iterable[str]) -> None:
        self._db.executemany("INSERT OR IGNORE INTO failed VALUES (?)", ((iri,) for iri in iris))

    def has_failed(self, iri: str | None) -> bool:
        return bool(self._column("SELECT 1 FROM failed WHERE iri = ?", iri))

    def is_listed(self, iri: str | None) -> bool:
        return bool(self._column("SELECT 1 FROM listed WHERE iri = ?", iri))

    def count_unlisted(self) -> int:
        return int(self._column(f"SELECT count(*) {_UNLISTED}")[0])

    def unlisted(self, size: int) -> Iterator[list[str]]:
        """The records that have a document in the index, and are not in the listing."""
        cursor = self._db.execute(f"SELECT iri {_UNLISTED} AND iri IS NOT NULL")
        while rows := cursor.fetchmany(size):
            yield [iri for (iri,) in rows]

    def count_stale(self) -> int:
        return int(self._column(f"SELECT count(*) {_STALE}")[0])

    def stale(self, size: int) -> Iterator[list[Entry]]:
        """The entries that no record claims, apart from those of records that failed."""
        cursor = self._db.execute(f"SELECT * {_STALE}")
        while rows := cursor.fetchmany(size):
            yield [Entry(*row) for row in rows]

    def newly_claimed(self) -> list[str]:
        """The ids that the index did not have before."""
        return self._column("SELECT id FROM claims WHERE id NOT IN (SELECT id FROM entries)")

    def save(self) -> None:
        self._db.commit()

    def _column(self, sql: str, *values: object) -> list[str]:
        return [row[0] for row in self._db.execute(sql, values)]


_UNLISTED = "FROM entries WHERE NOT EXISTS (SELECT 1 FROM listed WHERE iri = entries.iri)"
_STALE = """FROM entries WHERE NOT EXISTS (SELECT 1 FROM claims WHERE id = entries.id)
    AND NOT EXISTS (SELECT 1 FROM failed WHERE iri = entries.iri)"""
