"""Collecting the statements of one lifted record."""

import re
from urllib.parse import quote

from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from indexer.source.lift.naming import digest

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
DCTERMS = "http://purl.org/dc/terms/"
BIBO = "http://purl.org/ontology/bibo/"
FOAF = "http://xmlns.com/foaf/0.1/"
OWN = "urn:ldindex:lift:"

Node = NamedNode | BlankNode


def own_term(name: str) -> str:
    """The property for a field without a standard term. It ends in an XML name, so that a stylesheet can match it."""
    plain = re.sub("[%~]", "_", quote(name, safe=""))
    return f"{OWN}field:{plain if plain[:1].isalpha() or plain[:1] == '_' else '_' + plain}"


class Statements:
    def __init__(self, subject: NamedNode) -> None:
        self.subject = subject
        self.quads: list[Quad] = []
        self._label = digest(subject.value)
        self._blank_nodes = 0

    def add(self, subject: Node, predicate: str, value: Node | Literal | str) -> None:
        self.quads.append(Quad(subject, NamedNode(predicate), Literal(value) if isinstance(value, str) else value))

    def blank(self, kind: str | None = None) -> BlankNode:
        self._blank_nodes += 1
        node = BlankNode(f"r{self._label}n{self._blank_nodes}")
        if kind:
            self.add(node, RDF + "type", NamedNode(kind))
        return node

    def add_list(self, predicate: str, members: list[Node]) -> None:
        holder: Node = self.subject
        for member in members:
            cell = self.blank()
            self.add(holder, predicate, cell)
            self.add(cell, RDF + "first", member)
            holder, predicate = cell, RDF + "rest"
        if members:
            self.add(holder, predicate, NamedNode(RDF + "nil"))
