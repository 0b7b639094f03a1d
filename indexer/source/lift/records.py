"""A table of records, one named graph each: the copy that a harvest keeps, or scratch space for saved responses."""

import json
import sqlite3
import uuid
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from pyoxigraph import BlankNode, Quad, RdfFormat, Triple, serialize

from indexer.errors import SetupError
from indexer.source.files.inputs import TOO_LONG, Batch, Reading, Unreadable, has_too_long_a_line
from indexer.source.files.lines import parse_statements
from indexer.source.lift.naming import Namer, digest
from indexer.source.lift.unnamed import with_iris

# Part of what a harvest notes about its copy. Raise it when records are read differently, and all are fetched again.
READING_RULES = 3

_FORMAT = 1
_SCHEMA = f"""
    BEGIN;
    CREATE TABLE records (
        graph TEXT PRIMARY KEY, origin TEXT NOT NULL, version INTEGER NOT NULL, details TEXT NOT NULL,
        triples BLOB  -- N-Triples, or NULL once deleted, which a Graph Store may yet have to be told
    );
    CREATE INDEX by_version ON records (version);
    CREATE TABLE notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    INSERT INTO notes VALUES ('identity', '"{{identity}}"');
    PRAGMA user_version = {_FORMAT};
    COMMIT;
"""


def record_triples(graph: str, quads: Iterable[Quad]) -> bytes:
    """N-Triples with blank node labels that are this graph's own, and the same each time."""
    labels: dict[BlankNode, BlankNode] = {}
    scope = digest(graph)

    def stable(term: Any) -> Any:
        if isinstance(term, BlankNode):
            return labels.setdefault(term, BlankNode(f"g{scope}n{len(labels)}"))
        return term

    triples = dict.fromkeys(Triple(stable(quad.subject), quad.predicate, stable(quad.object)) for quad in quads)
    return as_ntriples(triples)


def as_ntriples(statements: Iterable[Triple] | Iterable[Quad]) -> bytes:
    lines = serialize(statements, format=RdfFormat.N_TRIPLES) or b""
    if has_too_long_a_line(lines):
        raise Unreadable(TOO_LONG)
    return lines


class Records:
    """Changes last once ``commit`` is called. With no file, the table is temporary."""

    def __init__(self, file: Path | None = None) -> None:
        self._file = file
        self._db = sqlite3.connect(file or "", timeout=600)
        try:
            (version,) = self._db.execute("PRAGMA user_version").fetchone()
        except sqlite3.DatabaseError as error:
            raise SetupError(f"is damaged ({error}). Remove it and harvest again.", str(file)) from error
        if version == 0:
            self._db.execute("PRAGMA journal_mode = WAL")  # a run can read while a harvest writes
            self._db.executescript(_SCHEMA.format(identity=uuid.uuid4().hex))
        elif version != _FORMAT:
            raise SetupError("was written by a later ldindex. Upgrade, or remove it and harvest again.", str(file))

    def commit(self) -> None:
        self._db.commit()

    def close(self) -> None:
        self._db.close()

    def note(self, name: str) -> Any:
        row = self._db.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
        return json.loads(row[0]) if row else None

    def set_note(self, name: str, value: Any) -> None:
        self._db.execute("REPLACE INTO notes VALUES (?, ?)", (name, json.dumps(value)))

    @property
    def version(self) -> int:
        """Rises with every change."""
        return int(self._db.execute("SELECT coalesce(max(version), 0) FROM records").fetchone()[0])

    def get(self, graph: str) -> tuple[bytes | None, dict[str, Any]]:
        row = self._db.execute("SELECT triples, details FROM records WHERE graph = ?", (graph,)).fetchone()
        return (row[0], json.loads(row[1])) if row else (None, {})

    def has(self, graph: str) -> bool:
        sql = "SELECT 1 FROM records WHERE graph = ? AND triples IS NOT NULL"
        return self._db.execute(sql, (graph,)).fetchone() is not None

    def put(self, graph: str, origin: str, triples: bytes | None, details: dict[str, Any] | None = None) -> str:
        """Store a record, or delete it with None. Returns "added", "changed", "deleted" or "unchanged"."""
        before, _ = self.get(graph)
        written = json.dumps(details or {})
        updated = before == triples and self._db.execute(
            "UPDATE records SET details = ?, origin = ? WHERE graph = ?", (written, origin, graph)
        )
        if not (updated and updated.rowcount):
            row = (graph, origin, self.version + 1, written, triples)
            self._db.execute("REPLACE INTO records VALUES (?, ?, ?, ?, ?)", row)
        if before == triples:
            return "unchanged"
        return "added" if before is None else "deleted" if triples is None else "changed"

    def graphs(self, origin: str) -> Iterator[str]:
        rows = self._db.execute("SELECT graph FROM records WHERE origin = ? AND triples IS NOT NULL", (origin,))
        return (graph for (graph,) in rows)

    def forget_listing(self) -> None:
        """The listing holds what a harvest has been told so far. Copies of earlier versions lack its tables."""
        self._db.execute("CREATE TABLE IF NOT EXISTS listing (graph TEXT PRIMARY KEY, is_deleted INTEGER NOT NULL)")
        self._db.execute("DELETE FROM listing")
        self._db.execute("DROP TABLE IF EXISTS stamps")

    def is_outdated(self, graph: str, datestamp: str) -> bool:
        """Whether this harvest has had a later state of the record."""
        self._db.execute("CREATE TABLE IF NOT EXISTS stamps (graph TEXT PRIMARY KEY, datestamp TEXT NOT NULL)")
        sql = "INSERT INTO stamps VALUES (?1, ?2) ON CONFLICT DO UPDATE SET datestamp = ?2 WHERE datestamp <= ?2"
        return bool(datestamp) and not self._db.execute(sql, (graph, datestamp)).rowcount

    def note_listed(self, graph: str, *, is_deleted: bool, overrules: bool = True) -> None:
        conflict = "REPLACE" if overrules else "IGNORE"
        self._db.execute(f"INSERT OR {conflict} INTO listing VALUES (?, ?)", (graph, is_deleted))

    def listed(self, *, is_deleted: bool) -> set[str]:
        return {graph for (graph,) in self._db.execute("SELECT graph FROM listing WHERE is_deleted = ?", (is_deleted,))}

    def changed_graphs(self, since: int) -> list[str]:
        return [graph for (graph,) in self._db.execute("SELECT graph FROM records WHERE version > ?", (since,))]

    def changes(self, since: int) -> Iterator[tuple[int, str, bytes | None]]:
        query = "SELECT version, graph, triples FROM records WHERE version > ? ORDER BY version LIMIT 500"
        while rows := self._db.execute(query, (since,)).fetchall():
            yield from rows
            since = rows[-1][0]

    def batches(
        self, reading: Reading, namer: Namer | None = None, *, in_graphs: bool = True, only: Iterable[str] | None = None
    ) -> Iterator[Batch]:
        """With a namer, the records that are blank nodes get IRIs."""
        # One statement, so that a harvest that is running cannot show a record twice or not at all.
        among = "" if only is None else "AND graph IN (SELECT value FROM json_each(:only))"
        query = f"SELECT graph, origin, triples FROM records WHERE length(triples) > 0 {among} ORDER BY rowid"
        for graph, origin, stored in self._db.execute(query, {"only": json.dumps(list(only or ()))}):
            # A scratch table's records count as a part of the file that they came from.
            reading.begin(graph if self._file else origin)
            if has_too_long_a_line(stored):  # an earlier version may have harvested it
                reading.fail(graph, Unreadable(TOO_LONG))
                continue
            triples = b"".join(with_iris(partial(list, [stored]), namer, graph)) if namer else stored
            yield parse_statements(triples.replace(b" .\n", f" <{graph}> .\n".encode()) if in_graphs else triples)
