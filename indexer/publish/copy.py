"""The public copy, on disk: each triple once, with the records' titles and links for the pages."""

import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import msgspec

from indexer.publish.blanks import LOOSE, merged, views_of
from indexer.publish.naming import listed_under
from indexer.rdf.terms import Arc, Graph, Term, Triple, triples

_TABLES = """
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -64000;
CREATE TABLE triples (s TEXT, p TEXT, o TEXT, PRIMARY KEY (s, p, o)) WITHOUT ROWID;
CREATE TABLE views (owner TEXT, digest TEXT, size INTEGER, reach INTEGER, graph BLOB, is_own INTEGER,
    UNIQUE (owner, is_own, digest));
CREATE TABLE skipped (iri TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE records (iri TEXT PRIMARY KEY, title TEXT, sort TEXT) WITHOUT ROWID;
CREATE TABLE links (target TEXT, relation TEXT, sort TEXT, record TEXT, PRIMARY KEY (target, relation, sort, record))
    WITHOUT ROWID;
CREATE TABLE addresses (address TEXT, iri TEXT, PRIMARY KEY (address, iri)) WITHOUT ROWID;
"""
# The last term makes the choice independent of the order in which records come.
_ADD_VIEW = """INSERT INTO views VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (owner, is_own, digest) DO UPDATE
    SET reach = excluded.reach, graph = excluded.graph WHERE (excluded.reach, excluded.graph) > (reach, graph)"""
_VIEWS = f"""SELECT owner, graph, is_own FROM views WHERE owner NOT IN skipped
    AND (owner NOT LIKE '{LOOSE}%' OR substr(owner, 2) IN (SELECT iri FROM records))
    ORDER BY owner, is_own, size DESC, digest"""
_IRIS = "SELECT s FROM triples WHERE s LIKE '<%' UNION SELECT o FROM triples WHERE o LIKE '<%'"


@dataclass(slots=True)
class Rows:
    """What some records add to the copy. Workers make these."""

    triples: set[Triple] = field(default_factory=set)
    views: list[tuple[object, ...]] = field(default_factory=list)
    skipped: list[tuple[Term]] = field(default_factory=list)
    records: list[tuple[Term, str, str]] = field(default_factory=list)
    links: list[tuple[Term, str, str, Term]] = field(default_factory=list)

    def add(self, record: Term, graph: Graph, title: str, sort: str, with_links: bool) -> None:
        encode = msgspec.msgpack.encode
        self.views += [(v.owner, v.digest, v.size, v.reach, encode(v.graph), v.is_own) for v in views_of(graph, record)]
        self.triples.update(triple for triple in triples(graph) if triple[0][0] != "_" and triple[2][0] != "_")
        self.records.append((record, title, sort))
        if with_links:
            self.links += [(target, relation, sort, record) for target, relation in listed_under(graph, record)]


class Copy:
    def __init__(self, path: Path, *, create: bool = False) -> None:
        self._db = sqlite3.connect(f"{path.resolve().as_uri()}?{'mode=rwc' if create else 'immutable=1'}", uri=True)
        if create:
            self._db.executescript(_TABLES)

    def close(self) -> None:
        self._db.close()

    def add(self, rows: Rows) -> None:
        self._add_triples(sorted(rows.triples))
        self._db.executemany(_ADD_VIEW, rows.views)
        self._db.executemany("INSERT INTO skipped VALUES (?)", rows.skipped)
        self._db.executemany("INSERT INTO records VALUES (?, ?, ?)", rows.records)
        self._db.executemany("INSERT INTO links VALUES (?, ?, ?, ?)", rows.links)

    def finish(self) -> list[Term]:
        """Settle the blank nodes. Returns the skipped records that had to be taken out of other records' dumps."""
        for owner, rows in groupby(self._db.execute(_VIEWS), itemgetter(0)):
            views = ((msgspec.msgpack.decode(graph, type=Graph), is_own) for _, graph, is_own in rows)
            self._add_triples(triples(merged(owner, views)))
        taken_out = self._column("SELECT DISTINCT s FROM triples WHERE s IN skipped")
        self._db.executescript("DELETE FROM triples WHERE s IN skipped; DELETE FROM views")
        return taken_out

    def index_for_pages(self, addresses: Iterable[tuple[str, Term]]) -> int:
        """Returns the number of addresses."""
        count = self._db.executemany("INSERT INTO addresses VALUES (?, ?)", addresses).rowcount
        self._db.executescript(
            f"""DELETE FROM links WHERE target NOT IN ({_IRIS});
            CREATE INDEX records_in_order ON records (sort); CREATE INDEX links_of ON links (record)"""
        )
        return count

    def triples(self) -> Iterator[Triple]:
        """Grouped by subject."""
        return self._db.execute("SELECT s, p, o FROM triples ORDER BY s, p, o")

    def count(self) -> int:
        return int(self._column("SELECT count(*) FROM triples")[0])

    def predicates(self) -> list[Term]:
        return self._column("SELECT DISTINCT p FROM triples")

    def iris(self) -> Iterator[Term]:
        return (iri for (iri,) in self._db.execute(_IRIS))

    def arcs(self, node: Term) -> list[Arc]:
        return self._db.execute("SELECT p, o FROM triples WHERE s = ?", (node,)).fetchall()

    def at(self, address: str) -> list[Term]:
        """The resources that one web address stands for: several, if they differ in fragment or encoding."""
        return sorted(self._column("SELECT iri FROM addresses WHERE address = ?", address), key=lambda iri: iri[:-1])

    def has(self, iri: Term) -> bool:
        return bool(self._column("SELECT 1 FROM links WHERE target = ? LIMIT 1", iri)) or self.describes(iri)

    def describes(self, iri: Term) -> bool:
        return bool(self._column("SELECT 1 FROM triples WHERE s = ? LIMIT 1", iri))

    def title(self, record: Term) -> str:
        return "".join(self._column("SELECT title FROM records WHERE iri = ?", record))

    def targets(self, record: Term) -> list[Term]:
        return self._column("SELECT DISTINCT target FROM links WHERE record = ?", record)

    def records(
        self, targets: list[Term] | None, start: int, size: int
    ) -> tuple[dict[str, int], list[tuple[str, Term]]]:
        """How many records are listed under these resources (None: in all) by each relation, and some, by title."""
        rows, given = "SELECT '' AS relation, sort, iri AS record FROM records", []
        order = "sort, record"
        if targets is not None:
            these = "(SELECT value FROM json_each(?1))"
            rows = (
                f"SELECT DISTINCT relation, sort, record FROM links WHERE target IN {these} AND record NOT IN {these}"
            )
            given, order = [msgspec.json.encode(targets).decode()], f"relation, {order}"
        counts = self._db.execute(f"SELECT relation, count(*) FROM ({rows}) GROUP BY relation", given)
        page = f"SELECT relation, record FROM ({rows}) ORDER BY {order} LIMIT ? OFFSET ?"
        return dict(counts), self._db.execute(page, (*given, size, start)).fetchall()

    def parameters_at(self, path: str) -> set[str]:
        """The names in the queries of the addresses that have this path."""
        sql = "SELECT address FROM addresses WHERE address > ?1 || '?' AND address < ?1 || '@' LIMIT 1000"
        queries = (address.partition("?")[2] for address in self._column(sql, path))
        return {pair.partition("=")[0] for query in queries for pair in query.split("&")}

    def _add_triples(self, statements: Iterable[Triple]) -> None:
        self._db.executemany("INSERT OR IGNORE INTO triples VALUES (?, ?, ?)", statements)

    def _column(self, sql: str, *values: object) -> list[str]:
        return [row[0] for row in self._db.execute(sql, values)]
