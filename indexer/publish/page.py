"""What a resource's page shows, ready for its template."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from operator import itemgetter

from indexer.job import is_url
from indexer.lower.shown import as_shown
from indexer.publish.addresses import Base
from indexer.publish.copy import Copy
from indexer.publish.naming import label, words
from indexer.rdf.order import ORDER, in_stated_order
from indexer.rdf.terms import FIRST, NIL, REST, TYPE, Arc, Graph, Term, split_literal, triples

_MOST_NESTING = 8


@dataclass(slots=True)
class Value:
    text: str = ""
    language: str | None = None
    page: str | None = None  # on this server
    web: str | None = None  # elsewhere
    rows: list["Row"] = field(default_factory=list)  # of a blank node


@dataclass(slots=True)
class Row:
    name: str
    iri: str
    values: list[Value]


class Page:
    def __init__(self, copy: Copy, base: Base, languages: Sequence[str]) -> None:
        self._copy, self._base, self._languages = copy, base, languages
        self._arcs = cache(copy.arcs)
        self._shown: set[Term] = set()

    def name(self, iri: Term) -> str:
        return self._copy.title(iri) or label(iri, self._arcs, self._languages)

    def link(self, iri: Term) -> Value:
        address = iri[1:-1]
        is_ours = self._base.address(iri) is not None
        page = self._base.page(iri) if is_ours or self._copy.has(iri) else None
        is_elsewhere = not is_ours and is_url(address) and not self._copy.describes(iri)
        return Value(self.name(iri) or address, page=page, web=address if is_elsewhere else None)

    def kinds(self, node: Term) -> list[str]:
        return sorted({words(value) for predicate, value in self._arcs(node) if predicate == TYPE and value[0] == "<"})

    def rows(self, node: Term, depth: int = 0) -> list[Row]:
        self._shown.add(node)
        arcs = [arc for arc in self._shown_arcs(node) if depth or arc[0] != TYPE]
        rows = [
            Row(words(predicate), predicate[1:-1], [v for _, o in found for v in self._values(predicate, o, depth)])
            for predicate, found in groupby(arcs, itemgetter(0))
        ]
        return sorted(rows, key=lambda row: (row.name not in ("Title", "Type"), row.name.zfill(8 * row.name.isdigit())))

    def _shown_arcs(self, node: Term) -> list[Arc]:
        arcs = self._arcs(node)
        orders = {value: self._arcs(value) for predicate, value in arcs if predicate == ORDER}
        return as_shown(in_stated_order({node: arcs, **orders}))[node]

    def further_links(self, record: Term) -> list[Value]:
        """Named resources that the record reaches only by way of others, as a BIBFRAME instance does its authors."""
        found = (self.link(iri) for iri in self._copy.targets(record) if iri not in self._shown and self.name(iri))
        return sorted(found, key=lambda value: value.text.casefold())

    def _values(self, predicate: Term, value: Term, depth: int) -> Iterator[Value]:
        if predicate == TYPE and value[0] == "<":
            yield Value(words(value))
            return
        while value[0] == "_" and value not in self._shown and [p for p, _ in self._arcs(value)] == [FIRST, REST]:
            self._shown.add(value)
            (_, member), (_, value) = self._arcs(value)
            yield self._value(member, depth)
        if value != NIL:
            yield self._value(value, depth)

    def _value(self, term: Term, depth: int) -> Value:
        if term[0] == '"':
            text, language, _ = split_literal(term)
            return Value(text, language, web=text if is_url(text) and not re.search(r"\s", text) else None)
        if term[0] == "<":
            self._shown.add(term)
            return self.link(term)
        if term in self._shown or depth >= _MOST_NESTING:
            return Value(self.name(term) or "…")
        return Value(rows=self.rows(term, depth + 1))


def rdfa(graph: Graph) -> Iterator[dict[str, str]]:
    """The attributes of one element for each triple. Each stands alone, so the page's layout cannot alter it."""
    for subject, predicate, value in triples(graph):
        terms = {"about": subject, "property": predicate}
        attributes = {}
        if value[0] == '"':
            text, language, datatype = split_literal(value)
            attributes = {"content": text, "lang": language or ""}
            terms |= {"datatype": f"<{datatype}>"} if datatype else {}
        else:
            terms["resource"] = value
        prefixes = []
        for name, term in terms.items():
            attributes[name] = term if term[0] == "_" else term[1:-1]
            if opaque := re.fullmatch(r"<([^:]*:)(?!//)(.*)>", term):  # its scheme might be taken for a known prefix
                prefixes.append(f"x{name}: {opaque[1]}")
                attributes[name] = f"x{name}:{opaque[2]}"
        yield attributes | ({"prefix": " ".join(prefixes)} if prefixes else {})
