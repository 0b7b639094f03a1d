"""A record's dump, and the descriptions of what it links to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from indexer.errors import RecordError
from indexer.rdf.order import PROPERTY
from indexer.rdf.terms import NIL, TYPE, Arc, Graph, Term

MOST_TRIPLES = 200_000  # in one record's dump, and rows in one answer
MOST_EQUALS = 100  # resources that are said to be one thing


@dataclass(slots=True)
class Surroundings:
    """What lies beyond one linked resource: its equals, its replacement, its variants, its broader terms.

    A worker keeps it for all the records that link to the resource.
    """

    graph: Graph  # the descriptions of the resource and of those
    # The subjects of links that only make sense backwards too, such as owl:sameAs, by their objects.
    linked_from: dict[Term, list[Arc]]
    iris: frozenset[Term]  # every resource that was asked about, described or not
    digest: bytes
    is_too_large: bool = False  # more resources are called its equals than can be one thing
    worked_out: Any = None  # the record's rules keep here what they have made of it


@dataclass(slots=True)
class Dump:
    record: Term
    graph: Graph = field(default_factory=dict)  # what the stylesheet sees
    # The record's rules read these too. They are no part of the RDF/XML, or of an export.
    surroundings: dict[Term, Surroundings] = field(default_factory=dict)
    is_constructed: bool = False  # a CONSTRUCT may say other things of a resource than the store does
    # IRIs that shaped the dump without standing in it, such as an author whose name a CONSTRUCT copies.
    also_used: set[Term] = field(default_factory=set)
    selected: Sequence[Term] = ()  # the resources that a DESCRIBE selected beside the record
    solutions: Sequence[tuple[Term, ...]] = ()  # of a DESCRIBE's WHERE
    followed: list[Term] = field(default_factory=list)  # those that the record's links led to
    dereferenced: set[Term] = field(default_factory=set)  # the subjects that came from their publishers
    capped: tuple[Term, ...] = ()  # predicates whose incoming arcs were left out
    left_out: Sequence[Arc] = ()  # predicates, each with a resource whose links by it were left out
    lost_solutions: bool = False  # some held a withheld resource
    rests_on_queries: bool = False  # the store was asked for more than its solutions and descriptions of IRIs
    refusal: RecordError | None = None

    @property
    def iri(self) -> str:
        return self.record[1:-1]

    def add(self, graph: Graph, left_out: Sequence[Arc]) -> None:
        """Take in a resource's description. The dump may have some of its arcs already: those to the record."""
        own = self.graph
        for subject, arcs in graph.items():
            own[subject] = sorted({*own[subject], *arcs}) if subject in own else arcs
        if left_out:
            self.left_out = [*self.left_out, *left_out]

    def iris(self) -> set[Term]:
        """The resources whose change could change the document. Classes and predicates are not among them."""
        graph = self.graph
        found = {o for arcs in graph.values() for p, o in arcs if o[0] == "<" and p != TYPE and p != PROPERTY}
        found.update([subject for subject in graph if subject[0] == "<"])
        for surroundings in self.surroundings.values():
            found |= surroundings.iris
        if others := self.also_used - found:
            found |= others.difference([predicate for arcs in graph.values() for predicate, _ in arcs])
        found.discard(NIL)
        return found
