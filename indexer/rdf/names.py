"""The terms that a query names, each with its line."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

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
