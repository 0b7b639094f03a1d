"""What a dump needs to know of a store, apart from the solutions of the dump query."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Protocol

from indexer.dump.walk import Description, Request
from indexer.errors import RecordError
from indexer.rdf.terms import Arc, Term

Described = dict[Request, Description | RecordError]


@dataclass(slots=True)
class Incoming:
    arcs: list[Arc] = field(default_factory=list)  # predicates and subjects
    capped: list[Term] = field(default_factory=list)  # the predicates that bring too many arcs to list


class Describer(Protocol):
    def describe(self, requests: list[Request], distance: int) -> Described:
        """``distance`` counts the links from the records. Resources at one distance tend to have one shape."""

    def incoming(self, iris: list[Term], most: int, predicates: Collection[Term] = ()) -> dict[Term, Incoming]:
        """The arcs that end at those of these IRIs that have any: by the given predicates, or else by all."""

    def links_by(self, predicates: frozenset[Term]) -> bool:
        """Whether the store uses any of these predicates."""
