"""Descriptions from the mirror of files or of a store's graph, where a blank node can be looked up by its label."""

from collections.abc import Collection

from indexer.dump.backend import Backend, Described, Incoming
from indexer.dump.routes import Route, Side
from indexer.dump.walk import Request, Walk, described
from indexer.rdf.authorities import HEADED, Headed, headed_by
from indexer.rdf.terms import PREDICATE, TYPE, Arc, Term, Triple, triples
from indexer.source.mirror.rows import KEPT
from indexer.source.mirror.tables import Mirror


class MirrorBackend:
    def __init__(self, mirror: Mirror, cap: int, omitted: frozenset[Term], store: Backend | None) -> None:
        """Arcs by the ``omitted`` predicates need not be given. ``store`` is set where the queries go to a server."""
        self._mirror, self._cap, self._omitted, self._store = mirror, cap, omitted, store
        self._has_reifications = mirror.links_by([PREDICATE])

    def describe(self, requests: list[Request], distance: int) -> Described:
        plain = [] if self._has_reifications else [request for request in requests if request.starts_from_iris]
        graph, all_canonical = self._mirror.described({root for each in plain for root in each.roots}, self._omitted)
        done: Described = {}
        for request in plain:
            description = done[request] = described(request, graph, self._cap)
            values = (value for arcs in description.graph.values() for _, value in arcs)
            description.is_canonical = all_canonical or not any(value.startswith(KEPT) for value in values)
        # A server's label for a blank node that the dump query selects holds for that one answer only.
        if self._store and (selecting := [request for request in requests if request.blank_nodes]):
            done |= self._store.describe(selecting, distance)
        for request in requests:
            if request not in done:
                walk = Walk(request, _LookUp(self._mirror), self._cap, self._has_reifications)
                walk.through_iris()
                walk.through_blank_nodes(request.blank_nodes)
                done[request] = walk.result()
        return done

    def incoming(self, iris: list[Term], most: int, predicates: Collection[Term] = ()) -> dict[Term, Incoming]:
        found: dict[Term, Incoming] = {}
        for iri, predicate in sorted(self._mirror.incoming_predicates(iris)):
            if predicates and predicate not in predicates:
                continue
            incoming = found.setdefault(iri, Incoming())
            if (subjects := self._mirror.subjects(predicate, iri, most)) is None:
                incoming.capped.append(predicate)
            else:
                incoming.arcs += [(predicate, subject) for subject in subjects]
        return found

    def outgoing(self, iris: list[Term], predicates: Collection[Term]) -> list[Triple]:
        rows = self._mirror.rows_of(iris)
        arcs = ((subject, line.partition(" ")) for _, subject, text in rows for line in text.split("\n"))
        return [(subject, p, o) for subject, (p, _, o) in arcs if p in predicates and o[0] == "<" and o[1] != "<"]

    def holders(self, iris: list[Term], predicates: Collection[Term] | None) -> set[Term]:
        mirror = self._mirror
        pairs = [pair for pair in mirror.incoming_predicates(iris) if predicates is None or pair[1] in predicates]
        subjects = {subject for iri, predicate in pairs for _, subject in mirror.incoming(iri, predicate)}
        beside = {value for node in subjects if node[0] == "_" for p, value in mirror.outgoing(node) if p != TYPE}
        return {node for node in mirror.owners(subjects) | beside if node[0] == "<"}

    def links_by(self, predicates: frozenset[Term]) -> bool:
        return self._mirror.links_by(predicates)

    def has_authorities(self, lending: frozenset[Term]) -> bool:
        return self._store.has_authorities(lending) if self._store else self._mirror.links_by([HEADED])

    def headed(self, keys: Collection[str], labels: Collection[Term]) -> list[Headed]:
        found = self._mirror.headed(keys)
        if self._store is None:
            return [Headed(*each) for each in found]
        # A snapshot must give what its server would.
        graph, _ = self._mirror.described({authority for _, authority in found})
        return headed_by([(s, p, o) for s, p, o in triples(graph) if o in labels])


class _LookUp:
    def __init__(self, mirror: Mirror) -> None:
        self._mirror = mirror

    def outgoing(self, node: Term) -> list[Arc]:
        return self._mirror.outgoing(node)

    def incoming(self, node: Term, predicate: Term | None = None) -> list[Arc]:
        return self._mirror.incoming(node, predicate)

    def holds(self, route: Route, side: Side) -> bool:
        return True
