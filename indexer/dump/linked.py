"""The descriptions of linked resources: fetched once a worker, from the store or else from their own publishers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from indexer.dump.cache import Cache
from indexer.dump.describer import Described, Describer
from indexer.dump.model import Dump
from indexer.dump.walk import FEWEST_LINKS_CAPPED, Description, Request, described
from indexer.dump.withhold import without_withheld
from indexer.errors import RecordError
from indexer.job import Job
from indexer.rdf.canonical import canonical
from indexer.rdf.terms import Arc, Graph, Term, graph_of, term_of, without_predicates
from indexer.source.store import Cut, Store
from indexer.tally import Warnings

if TYPE_CHECKING:
    from indexer.source.remote.follow import Follower

_MOST_AT_ONCE = 2000


@dataclass(slots=True)
class Linked:
    """One resource's description, without anything withheld. Its blank nodes are its own."""

    graph: Graph
    left_out: list[Arc]
    is_dereferenced: bool = False
    problem: RecordError | None = None


class LinkedResources:
    def __init__(
        self, describer: Describer, store: Store, job: Job, withheld: frozenset[Term], unwanted: frozenset[Term]
    ) -> None:
        """Arcs by the ``unwanted`` predicates are taken out of every description."""
        self._describer, self._store, self._withheld, self._unwanted = describer, store, withheld, unwanted
        self._cap = max(job.incoming_cap, FEWEST_LINKS_CAPPED)
        self._cache: Cache[Linked] = Cache()
        self._at_once = _MOST_AT_ONCE
        self.follower: Follower | None = None
        if job.follow:
            from indexer.source.remote import follow

            self.follower = follow.Follower(job)

    def look_up(self, iris: Iterable[Term], distance: int, warnings: Warnings) -> dict[Term, Linked]:
        found, unknown = {}, []
        for iri in set(iris):
            if linked := self._cache.get(iri):
                found[iri] = linked
            elif iri in self._withheld or not self._store.can_name(iri):
                found[iri] = Linked({}, [])
            else:
                unknown.append(iri)
        for request, description in self._described([Request([iri]) for iri in sorted(unknown)], distance).items():
            (iri,) = request.iris
            linked = found[iri] = self._finished(iri, description, warnings)
            self._cache.keep(iri, linked, sum(map(len, linked.graph.values())))
        return found

    def _described(self, requests: list[Request], distance: int) -> Described:
        """In portions that the store can answer whole."""
        done: Described = {}
        while portion := requests[len(done) : len(done) + self._at_once]:
            try:
                done |= self._describer.describe(portion, distance)
                self._at_once = min(self._at_once + self._at_once // 16 + 1, _MOST_AT_ONCE)
            except Cut:
                if len(portion) == 1:
                    raise
                self._at_once = len(portion) // 2
        return done

    def _finished(self, iri: Term, description: Description | RecordError, warnings: Warnings) -> Linked:
        if isinstance(description, RecordError):
            return Linked({}, [], problem=RecordError("dump", f"it links to {iri}, and {description.cause}"))
        is_dereferenced = not description.graph and self.follower is not None and self.follower.wanted(iri[1:-1])
        if is_dereferenced:
            description = self._dereference(iri, warnings)
        graph = without_predicates(description.graph, self._unwanted)
        if self._withheld:
            graph = without_withheld(Dump(iri, graph), self._withheld)
        left_out = [arc for arc in description.left_out if arc[0] not in self._unwanted]
        try:
            return Linked(canonical(graph, iri), left_out, is_dereferenced)
        except RecordError as error:
            return Linked({}, [], problem=RecordError("dump", f"it links to {iri}, and {error.cause}"))

    def _dereference(self, iri: Term, warnings: Warnings) -> Description:
        assert self.follower is not None
        found = self.follower.describe(iri[1:-1], warnings)
        graph = graph_of((term_of(each.subject), term_of(each.predicate), term_of(each.object)) for each in found)
        return described(Request([iri]), graph, self._cap)
