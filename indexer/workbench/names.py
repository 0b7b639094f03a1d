"""The classes and properties that a query, a stylesheet or a frame names."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from indexer.lower.lint import Expression
from indexer.lower.xpath import name_tests
from indexer.rdf.prefixes import split_iri
from indexer.rdf.query import Query
from indexer.rdf.tokens import flatten, tokenize


@dataclass(frozen=True, slots=True)
class Name:
    namespace: str
    local: str  # '*' stands for all of the namespace
    line: int | None

    @property
    def iri(self) -> str:
        return self.namespace + self.local


def query_names(query: Query) -> Iterator[Name]:
    """What its pattern looks for, which leaves out functions, datatypes, graphs and endpoints."""
    declared = list(tokenize(query.prologue))
    prefixes = {a.text: b.text[1:-1] for a, b in pairwise(declared) if a.kind == "name" and b.kind == "iri"}
    tokens = list(flatten(query.where.items))
    for index, token in enumerate(tokens):
        before = [near.keyword or near.text for near in tokens[max(index - 2, 0) : index]]
        is_call = index + 1 < len(tokens) and str(tokens[index + 1]) == "("
        if is_call or before == ["^", "^"] or before[-1:] in (["GRAPH"], ["SERVICE"], ["SILENT"]):
            continue
        prefix, _, local = token.text.partition(":")
        if token.kind == "iri":
            yield Name(*split_iri(token.text[1:-1]), token.line)
        elif token.kind == "name" and local and f"{prefix}:" in prefixes:
            yield Name(prefixes[f"{prefix}:"], local.replace("\\", ""), token.line)


def xpath_names(expression: Expression) -> Iterator[Name]:
    for name in name_tests(expression.tree):
        prefix, _, local = name.partition(":")
        if namespace := expression.element.nsmap.get(prefix):
            yield Name(namespace, local, expression.element.sourceline)


def frame_names(text: str) -> Iterator[Name]:
    """The IRIs that its contexts give to terms."""
    for context in _contexts(json.loads(text)):
        for term, meaning in context.items():
            iri = meaning.get("@id") or meaning.get("@reverse") if isinstance(meaning, dict) else meaning
            if isinstance(iri, str) and not iri.startswith("@") and (term == "@vocab" or term[:1] != "@"):
                prefix, _, local = iri.partition(":")
                if isinstance(namespace := context.get(prefix), str) and not local.startswith("//"):
                    yield Name(namespace, local, None)
                elif "://" in iri:
                    namespace, local = split_iri(iri)
                    yield Name(namespace, local or "*", None)


def _contexts(value: Any, is_context: bool = False) -> Iterator[dict[str, Any]]:
    if isinstance(value, list):
        for inner in value:
            yield from _contexts(inner, is_context)
    elif isinstance(value, dict):
        if is_context:
            yield value
        for key, inner in value.items():
            yield from _contexts(inner, key == "@context")
