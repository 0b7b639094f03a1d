"""What the later steps ask of a store, remote or embedded."""

import re
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from indexer.rdf.query import Query
from indexer.rdf.terms import Graph, Term, text_of
from indexer.source.marks import MARKS, between_marks, ends_with_mark, without_marks
from indexer.source.results import Malformed, Row, Spellings
from indexer.tally import Failure

if TYPE_CHECKING:
    from indexer.source.mirror.tables import Mirror

MOST_BYTES = 64 * 2**20  # in one answer that is held in memory
_ENDED_EARLY = "the store ended its answer early without saying so, as at a time limit or a row cap"

_ILLEGAL = re.compile(r'[\x00-\x20<"{}|^`]')


class Cut(Exception):
    """The store is up, but gave no whole answer to this query. A smaller one may do."""


class Exhausted(Cut):
    """The query ran the store out of memory. Other users suffer from that, so it is never sent again."""


class Refused(Exception):
    """The store rejects this query."""


class Store(ABC):
    label: str
    # Whether an answer that ended normally may still lack rows, as under a row cap or a time limit.
    may_cut_silently = False
    # Its compiler can run for hours, and block the server, on nested UNIONs that other stores take easily.
    is_virtuoso = False
    # Its own DESCRIBE gives a resource's arcs with their blank nodes, and nothing more.
    is_fuseki = False
    # Set for files, and for an endpoint whose statements in the dump query's graphs were all read as the run began.
    mirror: "Mirror | None" = None
    # Whether queries go to a server, which may have changed since any earlier answer.
    is_live = False

    def __init__(self) -> None:
        self.spellings: Spellings = {}
        self.unread: list[Failure] = []
        self.has_statements: dict[str, bool] = {}  # for each file
        self.seconds = 0.0  # spent waiting for answers
        self.log: list[str] | None = None  # when set, collects the queries sent

    @abstractmethod
    def _answer(self, text: str, variables: list[str], divisible: bool) -> list[Row]: ...

    @abstractmethod
    def stream(self, text: str, variables: list[str]) -> Iterator[Row]:
        """The rows of an answer of any size. Raises Cut, perhaps after some rows, if it is not whole."""

    @abstractmethod
    def for_worker(self) -> "Store":
        """The same store, for use in a forked process."""

    def expect(self, query: Query) -> None:  # noqa: B027
        """Say that a query will be asked, so that the store can get ready for several at once."""

    def changed_files(self) -> list[Failure]:
        """The files that have been written to since they were read."""
        return []

    def describe(self, query: Query, iris: list[Term], divisible: bool) -> Graph:
        """The store's own DESCRIBE, under the query's graphs. Only Fuseki is asked for it."""
        raise Refused("it has no DESCRIBE that can be used")

    def answer(self, text: str, variables: list[str], divisible: bool = False) -> list[Row]:
        """One answer as the store gave it, which may lack rows. ``divisible``: the caller can ask for less."""
        if self.log is not None:
            self.log.append(text)
        try:
            return self._answer(text, variables, divisible)
        except Malformed as error:
            raise Cut(str(error)) from error

    def select(
        self, query: Query, variables: list[str], pattern: str, limit: int | None = None, divisible: bool = False
    ) -> list[Row]:
        """Every solution of a pattern, under the query's prefixes and graphs, or else Cut.

        Whatever shapes a document, or decides whether one is posted or deleted, is asked for in this way.
        """
        if not self.may_cut_silently:
            text = query.select(" ".join(variables), pattern, f"LIMIT {limit + 1}" if limit else "")
            return _within(limit, self.answer(text, variables, divisible))
        marked = _marked(query, variables, pattern, f"LIMIT {limit + len(MARKS) + 1}" if limit else "")
        answer = self.answer(marked, variables, divisible)
        if not divisible and without_marks(answer) is None and len(answer) <= (limit or len(answer)):
            answer = self.answer(marked, variables)  # the store may have been slow for a moment only
        if (rows := without_marks(answer)) is None:
            _within(limit, answer)
            raise Cut(_ENDED_EARLY)
        _within(limit, rows)
        if not ends_with_mark(answer) and (count := self.count(query, "*", pattern, divisible)) > len(rows):
            raise Cut(f"the store sent only {len(rows):,} of {count:,} rows")
        return rows

    def select_many(self, query: Query, variable: str, pattern: str) -> Iterator[Term]:
        """A variable's values, however many. Raises Cut, perhaps after some, if the answer is seen to be cut."""
        marks = 0
        for (term,) in self.stream(_marked(query, [variable], pattern), [variable]):
            if term in MARKS:
                marks += 1
            else:
                yield term
        if marks < len(MARKS):
            raise Cut(_ENDED_EARLY)

    def select_page(self, query: Query, variable: str, pattern: str, size: int) -> list[Term]:
        """The first of a variable's distinct values, in the order of their text, or else Cut."""
        order = f"STR({variable})"
        page = f"{{ SELECT DISTINCT {variable} WHERE {{ {pattern} }} ORDER BY {order} LIMIT {size} }}"
        # A subquery's order need not survive. Sorting again also puts the marks last.
        marks_last = f"ORDER BY ({variable} IN ({', '.join(MARKS)})) {order}"
        answer = self.answer(query.select(variable, between_marks(variable, page), marks_last), [variable], True)
        if (rows := without_marks(answer)) is None:
            raise Cut(_ENDED_EARLY)
        return [term for (term,) in rows]

    def count(self, query: Query, what: str, pattern: str, divisible: bool = False) -> int:
        counting = f"{{ SELECT (COUNT({what}) AS ?ldx_count) WHERE {{ {pattern} }} }}"
        text = query.select("?ldx_count", between_marks("?ldx_count", counting))
        rows = without_marks(self.answer(text, ["?ldx_count"], divisible))
        if not rows or not rows[0][0] or not text_of(rows[0][0]).isdecimal():
            raise Cut("the store gave no whole count")
        return int(text_of(rows[0][0]))

    def can_name(self, iri: Term) -> bool:
        """Whether a query can hold this IRI. Escaping '>' is not safe: a store may undo escapes before it parses."""
        spelling = self.spellings.get(iri, "")
        return ">" not in spelling and "\\" not in spelling

    def values(self, iris: Iterable[Term]) -> str:
        """IRIs as the store spells them, for a VALUES block."""
        if not self.spellings:
            return " ".join(iris)
        return " ".join(self._spelled(iri) for iri in iris if self.can_name(iri))

    def _spelled(self, iri: Term) -> str:
        spelling = self.spellings.get(iri)
        return iri if spelling is None else "<" + _ILLEGAL.sub(lambda m: f"\\u{ord(m[0]):04X}", spelling) + ">"

    def _timed(self, chunks: Iterable[bytes], most_bytes: float) -> Iterator[bytes]:
        size, started = 0, time.perf_counter()
        for chunk in chunks:
            self.seconds += time.perf_counter() - started
            if (size := size + len(chunk)) > most_bytes:
                raise Cut(f"the answer is larger than {MOST_BYTES >> 20} MB, which is the limit")
            yield chunk
            started = time.perf_counter()


def _marked(query: Query, variables: list[str], pattern: str, modifiers: str = "") -> str:
    # The pattern has a SELECT of its own, since Wikibase's label service reads the one that it stands in.
    projection = " ".join(variables)
    own = f"{{ SELECT {projection} WHERE {{ {pattern} }} }}"
    return query.select(projection, between_marks(variables[0], own), modifiers)


def _within(limit: int | None, rows: list[Row]) -> list[Row]:
    if limit and len(rows) > limit:
        raise Cut(f"the answer has more than {limit:,} rows, which is the limit")
    return rows
