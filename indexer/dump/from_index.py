"""Descriptions from our own index of files or of a snapshot, where a blank node can be looked up by its label."""

from collections.abc import Collection

from indexer.dump.describer import Described, Describer, Incoming
from indexer.dump.routes import Route, Side
from indexer.dump.walk import Request, Walk, described
from indexer.rdf.terms import PREDICATE, Arc, Graph, Term
from indexer.source.results import Malformed
from indexer.source.store import Cut
from indexer.source.triple_index import TripleIndex


class IndexDescriber:
    def __init__(self, index: TripleIndex, cap: int, left_out: frozenset[Term]) -> None:
        """What a resource says by the ``left_out`` predicates would be taken out later, so it is not looked up."""
        self._index, self._cap, self._left_out = index, cap, left_out
        self._has_reifications = index.links_by([PREDICATE])

    def describe(self, requests: list[Request], distance: int) -> Described:
        graph: Graph = {}
        level = {root for request in requests for root in request.roots}
        while level:
            found = self._index.outgoing(level)
            if self._left_out and not graph:
                found = {iri: [arc for arc in arcs if arc[0] not in self._left_out] for iri, arcs in found.items()}
            graph |= found
            level = {value for arcs in found.values() for _, value in arcs if value[0] == "_"}.difference(graph)
        descriptions: Described = {}
        for request in requests:
            if request.starts_from_iris and not self._has_reifications:
                descriptions[request] = described(request, graph, self._cap)
                continue
            walk = Walk(request, _LookUp(self._index, graph), self._cap, self._has_reifications)
            walk.through_iris()
            walk.through_blank_nodes(request.blank_nodes)
            descriptions[request] = walk.result()
        return descriptions

    def incoming(self, iris: list[Term], most: int, predicates: Collection[Term] = ()) -> dict[Term, Incoming]:
        found: dict[Term, Incoming] = {}
        for iri, predicate in sorted(self._index.incoming_predicates(iris)):
            if predicates and predicate not in predicates:
                continue
            incoming = found.setdefault(iri, Incoming())
            if (subjects := self._index.subjects(predicate, iri, most)) is None:
                incoming.capped.append(predicate)
            else:
                incoming.arcs += [(predicate, subject) for subject in subjects]
        return found

    def links_by(self, predicates: frozenset[Term]) -> bool:
        return self._index.links_by(predicates)


class SnapshotDescriber(IndexDescriber):
    def __init__(self, index: TripleIndex, cap: int, left_out: frozenset[Term], store: Describer) -> None:
        super().__init__(index, cap, left_out)
        self._store = store

    def describe(self, requests: list[Request], distance: int) -> Described:
        """The store's label for a blank node that the dump query selects holds for that one answer only."""
        selecting = [request for request in requests if request.blank_nodes]
        try:
            done = super().describe([request for request in requests if not request.blank_nodes], distance)
        except Malformed as error:  # literals are read only now
            raise Cut(str(error)) from error
        return done | self._store.describe(selecting, distance) if selecting else done


class _LookUp:
    def __init__(self, index: TripleIndex, known: Graph) -> None:
        self._index, self._known = index, known

    def outgoing(self, node: Term) -> list[Arc]:
        return self._known.get(node) or self._index.outgoing([node]).get(node, [])

    def incoming(self, node: Term, predicate: Term | None = None) -> list[Arc]:
        return self._index.incoming(node, predicate)

    def holds(self, route: Route, side: Side) -> bool:
        return True
