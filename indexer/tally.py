"""What a run noticed along the way: warnings, and the things that failed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Failure:
    """A record, or a piece of input, that could not be used."""

    iri: str  # for unread input, its file or address and line
    step: str
    cause: str


class Warnings:
    """Warnings grouped by kind, each with a count and its first example.

    A kind is a sentence that holds no value from the data, so that there are only ever a few.
    """

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[int, str]] = {}
        self._single: set[str] = set()
        self._suspected: dict[str, tuple[int, str]] = {}
        self.censor: Callable[[str], str] = str  # takes what is private out of an example

    def add(self, kind: str, example: str, count: int = 1) -> None:
        kind = kind.removesuffix(".")
        seen, first_example = self._kinds.get(kind) or (0, example[:300])
        self._kinds[kind] = (seen + count, first_example)

    def once(self, kind: str, example: str) -> None:
        """A warning about the setup, which counts as one however many records meet it."""
        self._kinds.setdefault(kind, (1, example[:300]))
        self._single.add(kind)

    def suspect(self, kind: str, example: str, count: int = 1) -> None:
        """Something that is worth a warning only if it holds for most records."""
        seen, first_example = self._suspected.get(kind) or (0, example)
        self._suspected[kind] = (seen + count, first_example)

    def confirm_suspicions(self, records: int) -> None:
        suspected, self._suspected = self._suspected, {}
        for kind, (count, example) in suspected.items():
            if 2 * count > records:
                self.add(kind, example, count)

    def merge(self, other: "Warnings") -> None:
        for kind, (count, example) in other._suspected.items():
            self.suspect(kind, example, count)
        for kind, count, example in other:
            if kind in other._single:
                self.once(kind, example)
            else:
                self.add(kind, example, count)

    def take(self) -> list[tuple[str, int, str]]:
        """Remove all the warnings so far, and return them."""
        taken, self._kinds = list(self), {}
        return taken

    @property
    def total(self) -> int:
        return sum(count for count, _ in self._kinds.values())

    def __iter__(self) -> Iterator[tuple[str, int, str]]:
        """Yield kind, count and example."""
        return ((kind, count, self.censor(example)) for kind, (count, example) in self._kinds.items())
