"""The statements of files or of a snapshot in SQLite, arranged for looking up one resource at a time.

A SPARQL store sorts every statement several ways as it loads, which takes several times as long and serves nothing
that a dump needs. Here a row holds a subject's arcs from one block of input, as lines of N-Triples without the subject.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from indexer.rdf.reads import Reads
from indexer.rdf.terms import TYPE, Arc, Graph, Term
from indexer.source.results import Arcs

_TABLES = """
CREATE TABLE outgoing (subject TEXT, arcs TEXT);
CREATE TABLE incoming (object TEXT, predicate TEXT, subjects TEXT);
CREATE TABLE linking_predicates (predicate TEXT PRIMARY KEY);
CREATE TABLE named_graphs (quads TEXT);
"""
_INDEXES = """
CREATE INDEX by_subject ON outgoing (subject);
CREATE INDEX by_object ON incoming (object, predicate);
"""
_FOR_LOADING = "PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA threads = 2;"
_GIVEN = "(SELECT value FROM json_each(?))"
_MOST_ARCS_KEPT = 100_000
_ROWS_AT_ONCE = 20_000


class Rows(NamedTuple):
    """A block of statements, as the index keeps them."""

    outgoing: dict[Term, str]
    incoming: list[tuple[Term, Term, str]]  # an IRI, a predicate, and the subjects that link to the one by the other
    statements: int


def rows_of(lines: list[str]) -> Rows:
    """Each line is a subject, a predicate and an object, with one space between them."""
    outgoing: defaultdict[str, list[str]] = defaultdict(list)
    incoming: defaultdict[str, list[str]] = defaultdict(list)
    for line in lines:
        subject, _, arc = line.partition(" ")
        outgoing[subject].append(arc)
        if arc[-1] == ">":
            incoming[arc].append(subject)
    links = []
    for arc, subjects in incoming.items():
        predicate, _, value = arc.partition(" ")
        if value[0] == "<" and value[1] != "<":
            links.append((value, predicate, " ".join(subjects)))
    return Rows(dict(zip(outgoing, map("\n".join, outgoing.values()), strict=True)), links, len(lines))


class TripleIndex:
    def __init__(self, file: Path | None = None) -> None:
        """An empty index in memory, or the finished one in a file."""
        self.file, self.size = file, 0
        self._arcs = Arcs({})
        self._has_blank_objects = False
        if file:
            self._db = sqlite3.connect(f"{file.as_uri()}?immutable=1", uri=True, check_same_thread=False)
        else:
            self._db = sqlite3.connect(":memory:", check_same_thread=False)
            self._db.executescript(_FOR_LOADING + _TABLES)

    def add(self, rows: Rows, quads: str = "") -> None:
        """``quads`` are lines of N-Quads: those of the statements that are in named graphs."""
        self._db.executemany("INSERT INTO outgoing VALUES (?, ?)", rows.outgoing.items())
        self._db.executemany("INSERT INTO incoming VALUES (?, ?, ?)", rows.incoming)
        predicates = {row[1:2] for row in rows.incoming}
        self._db.executemany("INSERT OR IGNORE INTO linking_predicates VALUES (?)", predicates)
        if quads:
            self._db.execute("INSERT INTO named_graphs VALUES (?)", (quads,))
        self.size += rows.statements

    def move_to(self, file: Path) -> None:
        """Go on loading in a file."""
        self._db.commit()
        on_disk = sqlite3.connect(file, check_same_thread=False)
        on_disk.executescript(_FOR_LOADING)
        self._db.backup(on_disk)
        self._db.close()
        self._db, self.file = on_disk, file

    def finish(self) -> None:
        self._db.executescript(_INDEXES)
        self._db.commit()

    def close(self) -> None:
        self._db.close()

    def for_worker(self) -> "TripleIndex":
        """A connection to a file does not survive a fork."""
        return TripleIndex(self.file) if self.file else self

    def outgoing(self, subjects: Collection[Term]) -> Graph:
        """The sorted arcs of those subjects that have any."""
        if len(self._arcs) > _MOST_ARCS_KEPT:
            self._arcs = Arcs({})
        lines: defaultdict[Term, list[str]] = defaultdict(list)
        sql = f"SELECT subject, arcs FROM outgoing WHERE subject IN {_GIVEN}"
        for subject, text in self._db.execute(sql, (json.dumps(list(subjects)),)):
            lines[subject] += text.split("\n")
        arc = self._arcs.__getitem__
        return {subject: sorted(set(map(arc, found))) for subject, found in lines.items()}

    def incoming(self, value: Term, predicate: Term | None = None) -> list[Arc]:
        """The predicates and subjects of the arcs that end at a resource."""
        table = "incoming" if value[0] == "<" else self._incoming_of_blank_nodes()
        sql = f"SELECT predicate, subjects FROM {table} WHERE object = ?1 AND (?2 IS NULL OR predicate = ?2)"
        rows = self._db.execute(sql, (value, predicate))
        return sorted({(found, subject) for found, subjects in rows for subject in subjects.split(" ")})

    def incoming_predicates(self, iris: Collection[Term]) -> list[tuple[Term, Term]]:
        """Each of these IRIs with each predicate that leads to it."""
        sql = f"SELECT DISTINCT object, predicate FROM incoming WHERE object IN {_GIVEN}"
        return self._db.execute(sql, (json.dumps(list(iris)),)).fetchall()

    def subjects(self, predicate: Term, iri: Term, most: int) -> list[Term] | None:
        """Those that link to an IRI by a predicate, or None if there are more than ``most``."""
        found: set[Term] = set()
        sql = "SELECT subjects FROM incoming WHERE object = ? AND predicate = ?"
        for (subjects,) in self._db.execute(sql, (iri, predicate)):
            found.update(subjects.split(" "))
            if len(found) > most:
                return None
        return sorted(found)

    def links_by(self, predicates: Collection[Term]) -> bool:
        """Whether any statement with one of these predicates has an IRI as its object."""
        sql = f"SELECT 1 FROM linking_predicates WHERE predicate IN {_GIVEN}"
        return self._db.execute(sql, (json.dumps(list(predicates)),)).fetchone() is not None

    def nquads(self, reads: Reads) -> Iterator[str]:
        """The statements that a query can read, in blocks of lines."""
        wanted = reads.predicates
        for rows in self._blocks("SELECT subject, arcs FROM outgoing") if reads.everything or wanted else ():
            lines = [
                f"{subject} {arc} .\n"
                for subject, arcs in rows
                for arc in arcs.split("\n")
                if arc.partition(" ")[0] in wanted or reads.everything
            ]
            yield "".join(lines)
        typed = f"SELECT object, subjects FROM incoming WHERE predicate = '{TYPE}' AND object IN {_GIVEN}"
        for rows in self._blocks(typed, json.dumps(list(reads.classes)), size=100):
            yield "".join([f"{s} {TYPE} {kind} .\n" for kind, subjects in rows for s in subjects.split(" ")])
        for rows in self._blocks("SELECT quads FROM named_graphs", size=1) if reads.named_graphs else ():
            yield rows[0][0]

    def _blocks(self, sql: str, *values: str, size: int = _ROWS_AT_ONCE) -> Iterable[list[tuple[str, ...]]]:
        cursor = self._db.execute(sql, values)
        return iter(lambda: cursor.fetchmany(size), [])

    def _incoming_of_blank_nodes(self) -> str:
        """Few dumps ever walk backwards from a blank node, so this table is made when one first does."""
        if not self._has_blank_objects:
            self._db.execute("CREATE TEMP TABLE of_blank_nodes (object TEXT, predicate TEXT, subjects TEXT)")
            for rows in self._blocks("SELECT subject, arcs FROM outgoing WHERE instr(arcs, '> _:')"):
                arcs = ((subject, arc.partition(" ")) for subject, text in rows for arc in text.split("\n"))
                links = [(value, predicate, subject) for subject, (predicate, _, value) in arcs if value[0] == "_"]
                self._db.executemany("INSERT INTO of_blank_nodes VALUES (?, ?, ?)", links)
            self._db.execute("CREATE INDEX temp.by_blank_node ON of_blank_nodes (object)")
            self._has_blank_objects = True
        return "of_blank_nodes"
