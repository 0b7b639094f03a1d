"""Virtuoso misreads ``EXISTS { ?s a|b ?o }``, and QLever scans the whole store for the form that Virtuoso takes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from indexer.rdf.tokens import Group, Item, Items, nest, spell, tokenize

_LETTERS = {"variable": "v", "iri": "n", "name": "n"}
_ONE_CHOICE = re.compile(r"vn(\|n)+v\.?")


def without_choices_in_exists(query: str) -> str:
    if "|" not in query or "EXISTS" not in query.upper():
        return query
    return spell(_rewritten(nest(list(tokenize(query)), "a query"), count()))


def _rewritten(items: Items, numbers: Iterator[int]) -> Items:
    result: list[Item] = []
    for item in items:
        if isinstance(item, Group):
            shape = "".join(_LETTERS.get(each.kind) or each.text or "g" for each in item.items)
            if result and result[-1].keyword == "EXISTS" and _ONE_CHOICE.fullmatch(shape):
                subject, *choices, value = (each.text for each in item.items if each.kind != "mark")
                link = f"?ldx_link{next(numbers)}"
                inner = tuple(tokenize(f" {subject} {link} {value} FILTER ({link} IN ({', '.join(choices)}))"))
                item = replace(item, items=inner)
            else:
                item = replace(item, items=_rewritten(item.items, numbers))
        result.append(item)
    return tuple(result)
