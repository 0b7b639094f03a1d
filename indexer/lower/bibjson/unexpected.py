"""The statements that the stylesheet did not carry into a record, as plain JSON under prefixed names."""

from collections.abc import Iterable, Mapping
from typing import Any

from indexer.lower import lint
from indexer.lower.bibjson.graph import JOB_OF_PREDICATE, LABEL_RANK, Description, bare
from indexer.lower.bibjson.keys import Record
from indexer.lower.sheets import Sheets
from indexer.lower.xpath import name_tests
from indexer.rdf.prefixes import split_iri
from indexer.rdf.terms import TYPE, Term, text_of

# Beyond this depth a resource is only named. The dump describes it.
_DEEPEST = 8


class Names:
    """Which properties a stylesheet reads, and how a context shortens IRIs."""

    def __init__(self, sheets: Sheets, prefixes: Mapping[str, str], wanted: Iterable[Term]) -> None:
        read = {
            f"<{namespace}{name}>"
            for expression in lint.expressions(sheets)
            for prefix, _, name in (test.partition(":") for test in name_tests(expression.tree))
            if (namespace := expression.element.nsmap.get(prefix))
        }
        self._read, self._wanted = read | JOB_OF_PREDICATE.keys(), frozenset(wanted)
        self._prefix_of = {namespace: prefix for prefix, namespace in prefixes.items()}
        self._namespaces = tuple(self._prefix_of)
        self._properties: dict[Term, tuple[str, bool]] = {}

    def property(self, predicate: Term) -> tuple[str, bool]:
        """Its key, and whether the stylesheet reads it."""
        if (found := self._properties.get(predicate)) is None:
            is_read = predicate in self._read or f"<{split_iri(predicate[1:-1])[0]}*>" in self._read
            found = self._properties[predicate] = self.short(predicate), is_read and predicate not in self._wanted
        return found

    def short(self, term: Term) -> str:
        iri = text_of(term)
        if iri.startswith(self._namespaces):
            namespace = next(namespace for namespace in self._namespaces if iri.startswith(namespace))
            if (local := iri[len(namespace) :]) and not local.startswith("//"):
                return f"{self._prefix_of[namespace]}:{local}"
        return iri


class Unexpected:
    """A statement is left out only if the stylesheet reads its property and the record shows its value."""

    def __init__(self, description: Description, names: Names, shown: set[str], placed: Iterable[Term]) -> None:
        self._description, self._graph, self._names, self._shown = description, description.graph, names, shown
        self._placed = set(placed)  # resources that have an object of their own in the record
        self._seen = {description.record, *self._placed}  # each is described once, so that dense graphs stay small

    def about(self, node: Term, depth: int = 0, is_reached: bool = True) -> Record:
        """``is_reached`` is false below a property that the stylesheet does not read."""
        found: dict[str, list[Any]] = {}
        arcs = self._graph.get(node, ())
        # One label stands for a linked resource's others. They are searchable, and in the dump.
        is_labelled = depth and any(p in LABEL_RANK and self._is_shown(o) for p, o in arcs)
        for predicate, value in arcs:
            if predicate == TYPE and value[0] == "<":
                continue
            key, is_read = self._names.property(predicate)
            is_read = is_read and is_reached
            if is_read and is_labelled and predicate in LABEL_RANK and value[0] == '"':
                continue
            if kept := self._values(value, is_read, depth):
                found.setdefault(key, []).extend(kept)
        return {key: values[0] if len(values) == 1 else _distinct(values) for key, values in found.items()}

    def classes(self, node: Term) -> list[str]:
        return [self._names.short(o) for p, o in self._graph.get(node, ()) if p == TYPE and o[0] == "<"]

    def typed(self, node: Term) -> Record:
        return {"type": one_or_more(classes)} if (classes := self.classes(node)) else {}

    def _is_shown(self, term: Term) -> bool:
        return bare(text_of(term)) in self._shown

    def _values(self, term: Term, is_read: bool, depth: int) -> list[Any]:
        if term not in self._graph:
            if is_read and (term in self._placed or self._is_shown(term)):
                return []
            return [text_of(term) if term[0] == '"' else {"id": self._names.short(term)}]
        if term in self._seen or depth >= _DEEPEST:
            return [] if is_read and term in self._seen else [{"id": self._names.short(term)}]
        self._seen.add(term)
        if members := self._description.members(term):
            return [kept for member in members for kept in self._values(member, is_read, depth + 1)]
        rest = self.about(term, depth + 1, is_reached=is_read)
        if is_read and not rest and any(predicate != TYPE for predicate, _ in self._graph[term]):
            return []
        return [{**({"id": self._names.short(term)} if term[0] == "<" else {}), **self.typed(term), **rest}]


def one_or_more(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else values


def _distinct(values: list[Any]) -> Any:
    """Literals that differed only in language or datatype are now the same."""
    return one_or_more(list({value if isinstance(value, str) else id(value): value for value in values}.values()))
