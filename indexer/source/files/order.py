"""Keeping the order in which a source gives its values, which plain triples lose.

Beside the plain triples goes one node for each property with several values:

    <subject> <urn:ldindex:order> [ <urn:ldindex:property> <property> ; rdf:_1 first ; rdf:_2 second ] .
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pyoxigraph import BlankNode, NamedNode, Quad

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_ORDER = NamedNode("urn:ldindex:order")
_PROPERTY = NamedNode("urn:ldindex:property")


def _is_any_property(iri: str) -> bool:
    return not iri.startswith(_RDF) and iri != _ORDER.value


def with_order(quads: Iterable[Quad], is_ordered: Callable[[str], bool] = _is_any_property) -> Iterator[Quad]:
    """The quads, and after them the order in which they came."""
    values: dict[tuple[Any, NamedNode, Any], dict[Any, None]] = {}
    for quad in quads:
        yield quad
        predicate = quad.predicate
        if is_ordered(predicate.value):
            values.setdefault((quad.subject, predicate, quad.graph_name), {})[quad.object] = None
    for (subject, predicate, graph), members in values.items():
        if len(members) < 2:
            continue
        statement = " ".join(map(str, (subject, predicate, *members)))
        node = BlankNode("o" + hashlib.sha256(statement.encode()).hexdigest()[:20])
        yield Quad(subject, _ORDER, node, graph)
        yield Quad(node, _PROPERTY, predicate, graph)
        for place, member in enumerate(members, 1):
            yield Quad(node, NamedNode(f"{_RDF}_{place}"), member, graph)
