"""The classes and properties that a query, a stylesheet or a frame names."""

import json
from collections.abc import Iterator
from typing import Any

from indexer.lower.lint import Expression
from indexer.lower.xpath import name_tests
from indexer.rdf.names import Name
from indexer.rdf.prefixes import split_iri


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
