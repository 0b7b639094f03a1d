"""A record's dump, and the descriptions of what it links to."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from indexer.dump.log import Log
from indexer.errors import RecordError
from indexer.rdf.terms import Arc, Graph, Term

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
    digest: bytes
    is_too_large: bool = False  # more resources are called its equals than can be one thing
    worked_out: Any = None  # the record's rules keep here what they have made of it


@dataclass(slots=True)
class Ancestor:
    """A record that others are part of. A worker keeps it for all of them."""

    dump: "Dump"
    parents: list[Term]
    cut: RecordError | None = None  # the store gave no whole dump of it
    is_identified: bool = False
    relative: Any = None  # its id and title, once it has been lowered and if it has a document


@dataclass(slots=True)
class Lineage:
    parents: list[Term]  # as the data states them
    members: set[Term]  # those that are records
    has_countless_members: bool
    ancestors: dict[Term, Ancestor]  # of the whole batch


@dataclass(slots=True)
class Dump:
    record: Term
    graph: Graph = field(default_factory=dict)  # what the stylesheet sees
    # The record's rules read these too. They are no part of the RDF/XML, or of an export.
    surroundings: dict[Term, Surroundings] = field(default_factory=dict)
    authorities: dict[str, list[Term]] = field(default_factory=dict)  # that its unlinked headings may be, by their keys
    is_constructed: bool = False  # a CONSTRUCT may say other things of a resource than the store does
    described: list[Term] = field(default_factory=list)  # beside the record: what was selected, or a link led to
    capped: tuple[Term, ...] = ()  # predicates whose incoming arcs were too many to fetch
    long_lists: Sequence[Arc] = ()  # predicates, each with a resource whose links by it were too many
    lacks_list: bool = False
    solutions: bytes = b""  # a digest of those of a DESCRIBE's WHERE
    lineage: Lineage | None = None  # set if it has parents or members, and the stylesheet asks for them
    log: Log = field(default_factory=Log)
    deposited: str = ""  # when the repository got the record. Lowering finds that out.
    refusal: RecordError | None = None

    @property
    def iri(self) -> str:
        return self.record[1:-1]

    def of_linked(self) -> Graph:
        """The descriptions of the linked resources that only the record's rules get to see."""
        around = ((iri, each.graph) for iri, each in self.surroundings.items() if iri not in self.graph)
        return {iri: graph[iri] for iri, graph in around if iri in graph}

    def add(self, graph: Graph, long_lists: Sequence[Arc]) -> None:
        """Take in a resource's description. The dump may have some of its arcs already: those to the record."""
        own = self.graph
        for subject, arcs in graph.items():
            own[subject] = sorted({*own[subject], *arcs}) if subject in own else arcs
        if long_lists:
            self.long_lists = [*self.long_lists, *long_lists]


def check_size(dump: Dump) -> None:
    if sum(map(len, dump.graph.values())) > MOST_TRIPLES:
        raise RecordError("dump", f"it has more than {MOST_TRIPLES:,} triples, which is the limit.")
