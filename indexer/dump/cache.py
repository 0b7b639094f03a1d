"""Keeping what many records share, within a bound on memory."""

from typing import Generic, TypeVar

from indexer.rdf.terms import Term

Value = TypeVar("Value")
_MOST_ARCS = 150_000  # in each of two generations


class Cache(Generic[Value]):
    """What was not used while a whole generation filled up is forgotten. Values have sizes, unlike in lru_cache."""

    def __init__(self) -> None:
        self._young: dict[Term, tuple[Value, int]] = {}
        self._old: dict[Term, tuple[Value, int]] = {}
        self._arcs = 0

    def get(self, iri: Term) -> Value | None:
        if iri in self._young:
            return self._young[iri][0]
        if iri not in self._old:
            return None
        value, arcs = self._old.pop(iri)
        self.keep(iri, value, arcs)
        return value

    def keep(self, iri: Term, value: Value, arcs: int) -> None:
        if self._arcs > _MOST_ARCS:
            self._old, self._young, self._arcs = self._young, {}, 0
        self._young[iri] = value, arcs
        self._arcs += arcs + 2
