"""Terms that are read as other terms, and properties that say more than others."""

from collections import defaultdict
from collections.abc import Iterable

Pairs = Iterable[tuple[str, str]]


class Synonyms:
    """All terms are IRIs. One that ends in a star stands for a whole namespace."""

    def __init__(self, read_as: Pairs, narrower: Pairs = ()) -> None:
        """Each pair has the known or broader term first."""
        self._known: defaultdict[str, list[str]] = defaultdict(list)
        self._others: defaultdict[str, list[str]] = defaultdict(list)
        for known, other in dict.fromkeys(read_as):
            self._known[other].append(known)
            self._others[known].append(other)
        self._namespaces = [(other[:-1], known[0][:-1]) for other, known in self._known.items() if other[-1] == "*"]
        self.broader: defaultdict[str, set[str]] = defaultdict(set)
        for broad, narrow in narrower:
            self.broader[narrow].add(broad)

    def read_as(self, iri: str) -> list[str]:
        """Nothing for a term that is read as itself."""
        if iri in self._known:
            return self._known[iri]
        moved = [known + iri.removeprefix(other) for other, known in self._namespaces if iri.startswith(other)]
        return self._known.get(moved[0], moved[:1]) if moved else []

    def others(self, iri: str) -> list[str]:
        """The terms that are read as this one."""
        found = self._others.get(iri, [])
        moved = (
            other + term.removeprefix(known)
            for term in (iri, *found)
            for other, known in self._namespaces
            if term.startswith(known)
        )
        return found + [term for term in moved if term not in self._known]
