"""Repairing the terms that only a lenient parser accepts."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, Triple, parse

from indexer.rdf.iris import REPAIRED, is_iri, repair_iri
from indexer.tally import Warnings

_SCHEME = re.compile(r"\s*[A-Za-z][A-Za-z0-9+.-]*:")
_LABEL = re.compile(r"[A-Za-z0-9]+")


class WarningsAt(Warnings):
    """Passes warnings on, with the place before each example."""

    def __init__(self, warnings: Warnings, place: str) -> None:
        super().__init__()
        self._warnings, self.place = warnings, place

    def add(self, kind: str, example: str, count: int = 1) -> None:
        self._warnings.add(kind, example if example == self.place else f"{self.place}: {example}", count)


def record_or(quad: Quad, otherwise: str) -> str:
    return quad.subject.value if isinstance(quad.subject, NamedNode) else otherwise


def is_absolute(iri: str) -> bool:
    return bool(_SCHEME.match(iri))


def legal_iri(iri: str, base: str, warnings: Warnings) -> str:
    if is_iri(iri):
        return iri
    if not is_absolute(iri):
        escaped = "".join(f"\\U{ord(character):08X}" for character in iri)
        quad = next(parse(f"<{escaped}> <a:> <a:> .", RdfFormat.TURTLE, base_iri=base, lenient=True))
        return legal_iri(quad.subject.value, base, warnings) if is_absolute(quad.subject.value) else repair_iri(iri)
    warnings.add(REPAIRED, iri)
    return repair_iri(iri)


def legal_language(tag: str, warnings: Warnings) -> str | None:
    """The tag, ``en_US`` as ``en-US``, or None for what is no tag at all."""
    if _is_language(tag):
        return tag
    mended = tag.strip().replace("_", "-")
    if _is_language(mended):
        warnings.add("A malformed language tag was repaired", tag)
        return mended
    if mended:
        warnings.add("A malformed language tag was left out, and its text kept", tag)
    return None


@lru_cache(maxsize=1024)
def _is_language(tag: str) -> bool:
    try:
        Literal("", language=tag)
    except ValueError:
        return False
    return True


def repaired(quads: Iterable[Quad], base: str, all_warnings: Warnings) -> Iterator[Quad]:
    warnings = WarningsAt(all_warnings, base)

    def legal(term: Any) -> Any:
        kind = type(term)
        if kind is NamedNode:
            return term if is_iri(term.value) else NamedNode(legal_iri(term.value, base, warnings))
        if kind is Literal:
            if term.language is None:
                return term if is_iri(term.datatype.value) else Literal(term.value, datatype=legal(term.datatype))
            if _is_language(term.language):
                return term
            return Literal(term.value, language=legal_language(term.language, warnings))
        if kind is BlankNode:
            return term if _LABEL.fullmatch(term.value) else BlankNode("x-" + term.value.encode().hex())
        return Triple(*map(legal, term)) if kind is Triple else term

    for quad in quads:
        warnings.place = record_or(quad, warnings.place)  # a blank node belongs to the record before it
        yield Quad(legal(quad.subject), legal(quad.predicate), legal(quad.object), legal(quad.graph_name))


def syntax_cause(error: SyntaxError) -> str:
    """The parser's message, less the position, which is reported apart."""
    return re.sub(r"^Parser error [^:]*: ", "", error.msg)[:300]
