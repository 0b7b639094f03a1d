"""What every reader works with: an input, a batch of its quads, and the notes on what could not be read."""

from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import IO

from pyoxigraph import Quad, RdfFormat, parse, serialize

from indexer.job import Job
from indexer.rdf.labels import scoped
from indexer.tally import Failure, Warnings

_MOST_FAILURES_A_FILE = 1000
LONGEST_STATEMENT = 2**24 - 2**14  # bytes; Oxigraph's parsers hold no more
TOO_LONG = "it has a value of 16 MiB or more, which is the limit. Shorten the value, or link to it as a file."

Opener = Callable[[], AbstractContextManager[IO[bytes]]]


class Unreadable(Exception):
    """A file, or a part of one, cannot be used."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line

    def __str__(self) -> str:
        return self.cause if self.line is None else f"line {self.line}: {self.cause}"


class Unrecognised(Unreadable):
    """A file is in no format that can be read, and may be no data at all."""


def has_too_long_a_line(statements: bytes) -> bool:
    return len(statements) > LONGEST_STATEMENT and max(map(len, statements.split(b"\n"))) > LONGEST_STATEMENT


@dataclass(frozen=True, slots=True)
class Input:
    """A file, a member of a zip file, or a fetched page. It can be opened any number of times, unpacked."""

    name: str
    open: Opener
    chosen: bool = True  # named by the user, not merely found in a folder
    address: str | None = None  # where it was fetched from


@dataclass(frozen=True, slots=True)
class Batch:
    """Statements, as quads or as lines of N-Triples that are known to be right."""

    content: list[Quad] | bytes
    has_graphs: bool = False
    scope: str = ""  # what has yet to be put before its blank node labels, where they meet those of other files

    @property
    def is_empty(self) -> bool:
        return not self.content

    @property
    def quads(self) -> list[Quad]:
        if not self.scope:
            return self.unscoped_quads()
        lines = self.content if isinstance(self.content, bytes) else serialize(self.content, format=RdfFormat.N_QUADS)
        return list(parse(scoped(lines or b"", self.scope), RdfFormat.N_QUADS))

    def unscoped_quads(self) -> list[Quad]:
        return list(parse(self.content, RdfFormat.N_TRIPLES)) if isinstance(self.content, bytes) else self.content

    def triples(self) -> bytes:
        if isinstance(self.content, bytes):
            return self.content
        return serialize(self.content, format=RdfFormat.N_TRIPLES) or b""


@dataclass
class Reading:
    """One pass over a source."""

    job: Job
    warnings: Warnings
    unread: list[Failure] = field(default_factory=list)
    unit: str = ""  # the file or harvested record that is being read
    afterwards: list[Callable[[], None]] = field(default_factory=list)  # to be called once the pass is known to stand
    _failures: Counter[str] = field(default_factory=Counter)

    def begin(self, unit: str, member: str | None = None, scope: str = "") -> None:
        """What follows comes from this unit, or from a member of it. ``scope`` is shared by a split dump's parts."""
        self.unit = unit

    def claim(self, name: str) -> None:
        """The unit wants a name that another one may want too. Such units can only be read together."""

    def end_file(self) -> None:
        """The file was read to its end."""

    def fail(self, name: str, problem: Unreadable) -> None:
        self._failures[name] += 1
        place = name if problem.line is None else f"{name}, line {problem.line}"
        if self._failures[name] <= _MOST_FAILURES_A_FILE:
            self.unread.append(Failure(place, "source", problem.cause))
        else:
            self.warnings.add("A file has more unreadable parts than are listed", place)
