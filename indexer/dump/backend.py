"""What the reader needs to know of a store, apart from the answers to the user's own queries. Nothing is withheld."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Protocol

from indexer.dump.walk import Description, Request
from indexer.errors import RecordError
from indexer.rdf.authorities import Headed
from indexer.rdf.terms import Arc, Term, Triple

Described = dict[Request, Description | RecordError]


@dataclass(slots=True)
class Incoming:
    arcs: list[Arc] = field(default_factory=list)  # predicates and subjects
    capped: list[Term] = field(default_factory=list)  # the predicates that bring too many arcs to list


class Backend(Protocol):
    def describe(self, requests: list[Request], distance: int) -> Described:
        """``distance`` counts the links from the records. Resources at one distance tend to have one shape."""

    def incoming(self, iris: list[Term], most: int, predicates: Collection[Term] = ()) -> dict[Term, Incoming]:
        """The arcs that end at those of these IRIs that have any: by the given predicates, or else by all."""

    def outgoing(self, iris: list[Term], predicates: Collection[Term]) -> list[Triple]:
        """The arcs by these predicates from these IRIs to others."""

    def holders(self, iris: list[Term], predicates: Collection[Term] | None) -> set[Term]:
        """The IRIs whose descriptions link to one of these, and those that a blank node which does so links to."""

    def links_by(self, predicates: frozenset[Term]) -> bool:
        """Whether the store uses any of these predicates."""

    def has_authorities(self, lending: frozenset[Term]) -> bool:
        """``lending`` are the predicates by which an authority has something to give to a heading."""

    def headed(self, keys: Collection[str], labels: Collection[Term]) -> list[Headed]:
        """These keys, each with each authority that has it. A server is asked for these exact labels instead."""
