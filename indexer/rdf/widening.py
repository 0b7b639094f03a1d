"""Rewriting a query so that it also finds the terms which are read as those that it names."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count, pairwise

from indexer.rdf.query import Query
from indexer.rdf.terms import TYPE
from indexer.rdf.tokens import Group, Item, Items, Token, nest, spell, tokenize


def widened(query: Query, others: Callable[[str], list[str]]) -> Query:
    """``others`` gives the IRIs for an IRI. A query that names a term in some unusual place stays as it is."""
    items = nest(list(tokenize(query.text)), query.file)
    rewriter = _Rewriter(query, others)
    changed = tuple(rewriter.group(item) if isinstance(item, Group) else item for item in items)
    if changed == items:
        return query
    wider = Query.parse(spell(changed), query.file, [query.form])
    return query if wider.syntax_error and not query.syntax_error else wider


class _Rewriter:
    def __init__(self, query: Query, others: Callable[[str], list[str]]) -> None:
        declared = pairwise(tokenize(query.prologue))
        self._prefixes = {a.text: b.text[1:-1] for a, b in declared if a.kind == "name" and b.kind == "iri"}
        self._others, self._numbers = others, count()

    def group(self, group: Group) -> Group:
        items: list[Item] = []
        values: list[Item] = []
        brackets: list[str] = []  # what stands before each that is open
        is_class = False
        for item in group.items:
            before = [near.keyword or near.text for near in items[-2:]]
            terms = self._terms(item)
            if isinstance(item, Group):
                item = self._data(item) if before[:1] == ["VALUES"] else self.group(item)
            elif item.text == "(":
                brackets.append(before[-1] if before else "")
            elif item.text == ")":
                del brackets[-1:]
            elif not terms:
                pass
            elif brackets[-1:] == ["IN"]:
                item = replace(item, text=", ".join(terms))
            elif before[-1:] == ["="]:
                del items[-1 - (before[0] == "!") :]
                item = replace(item, text=f" {'NOT ' * (before[0] == '!')}IN ({', '.join(terms)})")
            elif is_class:
                item = replace(item, text=f"?ldx_class{next(self._numbers)}")
                values.append(Token("word", f"VALUES {item.text} {{ {' '.join(terms)} }}", item.line, " "))
            elif not any(word.isalpha() and word != "A" for word in brackets):  # no function's argument
                item = replace(item, text="|".join(terms) if brackets[-1:] == ["!"] else f"({'|'.join(terms)})")
            if item.text in (";", ".") or isinstance(item, Group):
                is_class = False
            is_class |= item.text == "a" or f"<{self._iri(item)}>" == TYPE
            items.append(item)
        return replace(group, items=(*values, *items))

    def _data(self, group: Group) -> Group:
        items: Items = tuple(
            replace(item, text=" ".join(terms)) if isinstance(item, Token) and (terms := self._terms(item)) else item
            for item in group.items
        )
        return replace(group, items=items)

    def _terms(self, item: Item) -> list[str]:
        others = self._others(iri) if (iri := self._iri(item)) else []
        return [item.text, *(f"<{other}>" for other in others)] if others else []

    def _iri(self, item: Item) -> str:
        prefix, _, local = item.text.partition(":")
        if item.kind == "name" and f"{prefix}:" in self._prefixes:
            return self._prefixes[f"{prefix}:"] + local.replace("\\", "")
        return item.text[1:-1] if item.kind == "iri" else ""
