"""The mirror's tables, and looking up one resource at a time in them.

A SPARQL store sorts every statement several ways as it loads, which takes several times as long and serves nothing
that a dump needs.
"""

import json
import secrets
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

from indexer import caches
from indexer.errors import Stopped
from indexer.rdf.changes import Change
from indexer.rdf.terms import Arc, Graph, Term
from indexer.source.mirror.rows import INSIDE, KEPT, add_described, row_number, statements
from indexer.source.results import Arcs

# A row's or a link's number starts with that of its segment, so a segment's rows lie together.
SEGMENT_BITS = 24
GIVEN = "(SELECT value FROM json_each(?))"

_TABLES = """
CREATE TABLE units (unit TEXT PRIMARY KEY, details BLOB) WITHOUT ROWID;
CREATE TABLE claims (name TEXT, unit TEXT, PRIMARY KEY (name, unit)) WITHOUT ROWID;
CREATE INDEX claims_by_unit ON claims (unit);
CREATE TABLE segments (
    segment INTEGER PRIMARY KEY AUTOINCREMENT, unit TEXT, scope TEXT, digest BLOB, folding BLOB, labels BLOB,
    leftover TEXT, quads TEXT);
CREATE INDEX segments_by_unit ON segments (unit);
CREATE INDEX segments_by_scope ON segments (scope);
CREATE TABLE rows (row INTEGER PRIMARY KEY, subject TEXT, hash INTEGER, arcs TEXT);
CREATE TABLE links (link INTEGER PRIMARY KEY, object TEXT, predicate TEXT, subjects TEXT);
CREATE TABLE linking_predicates (predicate TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE changes (generation INTEGER, owner TEXT, predicate TEXT, value TEXT);
"""
# Made after the first load, which is quicker without them.
INDEXES = (
    "CREATE INDEX IF NOT EXISTS rows_by_subject ON rows (subject)",
    "CREATE INDEX IF NOT EXISTS links_by_object ON links (object, predicate)",
)
_MOST_ARCS_KEPT = 100_000
_MOST_ROWS_KEPT = 2000


class Mirror:
    """``edition`` names its present content. The part before the space stays while its changes can be told."""

    def __init__(self, db: sqlite3.Connection, file: Path | None) -> None:
        self.db, self.file = db, file
        self.edition: str = self.note("edition") or ""
        self.hidden: Collection[int] = ()  # the segments that look-ups pass over
        self._arcs = Arcs({})
        self._unfolded: dict[int, Graph] = {}

    @classmethod
    def open(cls, file: Path | None, version: str) -> "Mirror":
        """The one in the file if it is sound and has this version, or else an empty one."""
        if file:
            return cls(caches.open_cache(file, _TABLES, version), file)
        db = sqlite3.connect(":memory:", check_same_thread=False)
        caches.create(db, _TABLES, version)
        return cls(db, None)

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self.file, self.edition)

    def for_worker(self) -> "Mirror":
        """A connection to a file does not survive a fork."""
        return _reopened(self.file, self.edition) if self.file else self

    def close(self) -> None:
        self.db.close()

    def note(self, name: str) -> Any:
        row = self.db.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
        return row[0] if row else None

    def set_note(self, name: str, value: object) -> None:
        self.db.execute("REPLACE INTO notes VALUES (?, ?)", (name, value))

    def check_unchanged(self) -> None:
        if self.file and self.note("edition") != self.edition:
            raise Stopped("The source changed, and another command has read it again meanwhile. Run again.")

    def begin_edition(self, changes: list[Change] | None) -> None:
        """``changes`` lead from the present edition to the new one. None: they are not known, or too many."""
        series, _, generation = self.edition.partition(" ")
        (kept,) = self.db.execute("SELECT count(*) FROM changes").fetchone()
        if changes is None or not series:
            series, generation = secrets.token_hex(8), "0"
            self.db.execute("DELETE FROM changes")
            self.set_note("forgotten", 0)
        elif kept > _MOST_ARCS_KEPT:
            self.db.execute("DELETE FROM changes")
            self.set_note("forgotten", int(generation))
        rows = ((int(generation) + 1, *change) for change in changes or ())
        self.db.executemany("INSERT INTO changes VALUES (?, ?, ?, ?)", rows)
        self.edition = f"{series} {int(generation) + 1}"
        self.set_note("edition", self.edition)

    def changes_since(self, edition: str) -> list[Change] | None:
        """None if that cannot be told."""
        series, _, generation = edition.partition(" ")
        own_series, _, own_generation = self.edition.partition(" ")
        if series != own_series or not self.note("forgotten") <= int(generation) <= int(own_generation):
            return None
        sql = "SELECT DISTINCT owner, predicate, value FROM changes WHERE generation > ?"
        return [Change(*row) for row in self.db.execute(sql, (int(generation),))]

    def described(self, subjects: Collection[Term], omitted: frozenset[Term] = frozenset()) -> tuple[Graph, bool]:
        """Their arcs, less those by the ``omitted`` predicates, with all the blank nodes that they lead to.

        The flag says whether the labels are canonical. They cannot be looked up again.
        """
        if len(self._arcs) > _MOST_ARCS_KEPT:
            self._arcs = Arcs({})
        graph: Graph = {}
        seen, level, starts = set(subjects), set(subjects), tuple(omitted)
        while level:
            lines: defaultdict[Term, list[str]] = defaultdict(list)
            has_kept = False
            for _, subject, text in self.rows_of(level):
                lines[subject] += text.split("\n")
                has_kept = has_kept or f"> {KEPT}" in text
            for subject, own in lines.items():
                wanted = [line for line in own if not line.startswith(starts)] if starts else own
                add_described(graph, subject, wanted, self._arcs)
            level = {o for arcs in graph.values() for _, o in arcs if o.startswith(KEPT)} - seen if has_kept else set()
            seen |= level
            starts = ()
        return graph, len(seen) == len(set(subjects))

    def outgoing(self, node: Term) -> list[Arc]:
        """One node's sorted arcs, with labels that can be looked up in turn."""
        if node.startswith(INSIDE):
            return self._row(row_number(node)).get(node, [])
        return sorted({arc for number, _, _ in self.rows_of([node]) for arc in self._row(number)[node]})

    def incoming(self, value: Term, predicate: Term | None = None) -> list[Arc]:
        """The predicates and subjects of the arcs that end at a node."""
        if value.startswith(INSIDE):
            return [arc for arc in self._arcs_in_row(row_number(value), value) if predicate in (None, arc[0])]
        found = set()
        for number, link, subjects in self._links_to(value, predicate):
            for subject in subjects.split(" "):
                if subject.isdecimal():
                    row = (number >> SEGMENT_BITS << SEGMENT_BITS) + int(subject)
                    found.update([arc for arc in self._arcs_in_row(row, value) if arc[0] == link])
                else:
                    found.add((link, subject))
        return sorted(found)

    def incoming_predicates(self, iris: Collection[Term]) -> list[tuple[Term, Term]]:
        """Each of these IRIs with each predicate that leads to it."""
        sql = f"SELECT DISTINCT object, predicate FROM links WHERE object IN {GIVEN}"
        return self.db.execute(sql, (json.dumps(list(iris)),)).fetchall()

    def subjects(self, predicate: Term, iri: Term, most: int) -> list[Term] | None:
        """Those that link to an IRI by a predicate, or None if there are more than ``most``."""
        named: set[Term] = set()
        inside = 0
        for _, _, text in self._links_to(iri, predicate):
            subjects = text.split(" ")
            named.update([subject for subject in subjects if not subject.isdecimal()])
            inside += sum(map(str.isdecimal, subjects))
            if len(named) + inside > most:
                return None
        found = [subject for _, subject in self.incoming(iri, predicate)] if inside else sorted(named)
        return found if len(found) <= most else None

    def headed(self, keys: Collection[str]) -> list[tuple[str, Term]]:
        """Each of these keys with each authority that has it."""
        sql = f"SELECT DISTINCT object, subjects FROM links WHERE object IN {GIVEN}"
        return self.db.execute(sql, (json.dumps(list(keys)),)).fetchall()

    def owners(self, nodes: Iterable[Term]) -> set[Term]:
        """The IRIs whose descriptions hold these nodes, and the blank nodes above them that nothing links to."""
        found, seen = set(), set(waiting := list(nodes))
        for node in waiting:
            if node.startswith(INSIDE):
                above = self.db.execute("SELECT subject FROM rows WHERE row = ?", (row_number(node),)).fetchone()
            else:
                above = [subject for _, subject in self.incoming(node)] if node[0] == "_" else []
            if not above:
                found.add(node)
            waiting += set(above) - seen
            seen.update(above)
        return found

    def links_by(self, predicates: Collection[Term]) -> bool:
        """False if no statement with one of these predicates has a resource as its object."""
        sql = f"SELECT 1 FROM linking_predicates WHERE predicate IN {GIVEN}"
        return self.db.execute(sql, (json.dumps(list(predicates)),)).fetchone() is not None

    def rows_of(self, subjects: Collection[Term]) -> Iterable[tuple[int, Term, str]]:
        sql = f"SELECT row, subject, arcs FROM rows WHERE subject IN {GIVEN}"
        return self._shown(self.db.execute(sql, (json.dumps(list(subjects)),)))

    def rows_in(self, segment: int) -> Iterator[tuple[int, Term, str]]:
        return self.db.execute("SELECT row, subject, arcs FROM rows WHERE row BETWEEN ? AND ?", span(segment))

    def _links_to(self, value: Term, predicate: Term | None) -> Iterable[tuple[int, Term, str]]:
        sql = f"SELECT link, predicate, subjects FROM links WHERE object = ?{' AND predicate = ?' * bool(predicate)}"
        return self._shown(self.db.execute(sql, (value, predicate) if predicate else (value,)))

    def _shown(self, rows: Iterable[tuple[int, Term, str]]) -> Iterable[tuple[int, Term, str]]:
        return (row for row in rows if row[0] >> SEGMENT_BITS not in self.hidden) if self.hidden else rows

    def _arcs_in_row(self, number: int, value: Term) -> list[Arc]:
        return [(p, subject) for subject, arcs in self._row(number).items() for p, o in arcs if o == value]

    def _row(self, number: int) -> Graph:
        if number not in self._unfolded:
            if len(self._unfolded) > _MOST_ROWS_KEPT:
                self._unfolded.clear()
            arcs: defaultdict[Term, set[Arc]] = defaultdict(set)
            for row in self.db.execute("SELECT row, subject, arcs FROM rows WHERE row = ?", (number,)):
                for subject, line in statements(*row):
                    arcs[subject].add(self._arcs[line])
            self._unfolded[number] = {subject: sorted(own) for subject, own in arcs.items()}
        return self._unfolded[number]


def span(segment: int) -> tuple[int, int]:
    """The lowest and the highest number of its rows and links."""
    return segment << SEGMENT_BITS, ((segment + 1) << SEGMENT_BITS) - 1


def _reopened(file: Path, edition: str) -> Mirror:
    db = sqlite3.connect(f"{file.as_uri()}?mode=ro", uri=True, timeout=600, check_same_thread=False)
    mirror = Mirror(db, file)
    mirror.edition = edition
    return mirror
