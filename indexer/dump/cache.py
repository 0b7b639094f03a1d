"""Keeping what many records share, within a bound on memory."""

from collections.abc import Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")
_MOST_ARCS = 300_000  # in each of two generations


class Cache(Generic[Value]):
    """What was not used while a whole generation filled up is forgotten. Values have sizes, unlike in lru_cache."""

    def __init__(self) -> None:
        self._young: dict[Hashable, tuple[Value, int]] = {}
        self._old: dict[Hashable, tuple[Value, int]] = {}
        self._arcs = 0

    def get(self, key: Hashable) -> Value | None:
        if key in self._young:
            return self._young[key][0]
        if key not in self._old:
            return None
        value, arcs = self._old.pop(key)
        self.keep(key, value, arcs)
        return value

    def keep(self, key: Hashable, value: Value, arcs: int) -> None:
        if self._arcs > _MOST_ARCS:
            self._old, self._young, self._arcs = self._young, {}, 0
        self._young[key] = value, arcs
        self._arcs += arcs + 2
