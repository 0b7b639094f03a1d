"""RDF terms as plain strings in N-Triples spelling, since an object for each would cost more than the stylesheet.

Every store's spelling is brought to one: only five escapes, lower-case language tags, no ``xsd:string``, and numbers,
booleans and times as Oxigraph writes them (stores keep those as values, so their first spelling is gone anyway).
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

import pyoxigraph

Term = str
Arc = tuple[Term, Term]  # predicate and object
Triple = tuple[Term, Term, Term]
Graph = dict[Term, list[Arc]]  # by subject

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE, FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("type", "first", "rest", "nil"))
SUBJECT, PREDICATE, OBJECT = (f"<{RDF}{name}>" for name in ("subject", "predicate", "object"))

_ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", '"': '"', "'": "'", "\\": "\\"}
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U(00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})|(.))", re.DOTALL)
_SURROGATE = re.compile("[\ud800-\udfff]")
# Spellings that no store changes, which spares most literals the trip through Oxigraph.
_SETTLED = {
    f"{XSD}integer": re.compile(r"0|-?[1-9][0-9]*"),
    f"{XSD}gYear": re.compile(r"[0-9]{4}"),
    f"{XSD}date": re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}"),
    f"{XSD}dateTime": re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T(?!24)[0-9]{2}:[0-9]{2}:[0-9]{2}Z?"),
    f"{XSD}anyURI": re.compile(".*"),
}


def escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t")


def unescape(text: str) -> str:
    if "\\" in text:
        text = _ESCAPE.sub(lambda m: _ESCAPES.get(m[3], m[0]) if m[3] else chr(int(m[1] or m[2], 16)), text)
    return whole_characters(text)


def whole_characters(text: str) -> str:
    """Join the surrogate pairs that Java's escapes leave; a lone half becomes U+FFFD."""
    if text.isascii() or not _SURROGATE.search(text):
        return text
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def literal(text: str, language: str | None = None, datatype: str | None = None) -> Term:
    if language:
        return f'"{escape(text)}"@{language.lower()}'
    if datatype and datatype.startswith(XSD):
        settled = _SETTLED.get(datatype)
        if datatype != f"{XSD}string" and not (settled and settled.fullmatch(text)):
            text, datatype = _by_value(text, datatype)
    return f'"{escape(text)}"' if not datatype or datatype == f"{XSD}string" else f'"{escape(text)}"^^<{datatype}>'


@lru_cache(maxsize=4096)
def _by_value(text: str, datatype: str) -> tuple[str, str]:
    node = pyoxigraph.NamedNode("urn:x")
    store = pyoxigraph.Store()
    store.add(pyoxigraph.Quad(node, node, pyoxigraph.Literal(text, datatype=pyoxigraph.NamedNode(datatype))))
    stored = next(iter(store)).object
    assert isinstance(stored, pyoxigraph.Literal)
    return stored.value, stored.datatype.value


def split_literal(term: Term) -> tuple[str, str | None, str | None]:
    """A literal's text, language and datatype."""
    end = term.rindex('"')
    suffix = term[end + 1 :]
    text = unescape(term[1:end])
    return (text, suffix[1:], None) if suffix[:1] == "@" else (text, None, suffix[3:-1] or None)


def text_of(term: Term) -> str:
    """A literal's text, an IRI without its brackets, or a blank node's label."""
    return split_literal(term)[0] if term[0] == '"' else term[1:-1] if term[0] == "<" else term


def term_of(node: object) -> Term:
    """The term for one of pyoxigraph's."""
    if isinstance(node, pyoxigraph.Literal):
        return literal(node.value, node.language, node.datatype.value)
    return literal(str(node)) if isinstance(node, pyoxigraph.Triple) else str(node)


def graph_of(statements: Iterable[Triple]) -> Graph:
    arcs: dict[Term, set[Arc]] = {}
    for subject, predicate, value in statements:
        arcs.setdefault(subject, set()).add((predicate, value))
    return {subject: sorted(found) for subject, found in arcs.items()}


def without_predicates(graph: Graph, predicates: frozenset[Term]) -> Graph:
    """A description without the arcs by some predicates, and without the blank nodes that only those led to."""
    if predicates.isdisjoint([predicate for subject in graph if subject[0] == "<" for predicate, _ in graph[subject]]):
        return graph
    linked = {value for arcs in graph.values() for _, value in arcs}
    kept: Graph = {}
    waiting = [subject for subject in graph if subject[0] == "<" or subject not in linked]
    for subject in waiting:
        if subject not in kept and (arcs := [arc for arc in graph.get(subject, ()) if arc[0] not in predicates]):
            kept[subject] = arcs
            waiting += [value for _, value in arcs if value[0] == "_"]
    return kept


def triples(graph: Graph) -> Iterator[Triple]:
    return ((subject, predicate, value) for subject, arcs in graph.items() for predicate, value in arcs)


def ntriples(graph: Graph) -> str:
    return "".join(f"{subject} {predicate} {value} .\n" for subject, predicate, value in triples(graph))
