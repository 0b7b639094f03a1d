"""Descriptions from a SPARQL endpoint, each by the cheapest question that can give it whole.

1. A plain SELECT of the resources' arcs is enough where they have no blank nodes.
2. Fuseki's own DESCRIBE adds the blank nodes in one pass. Other stores mean something else by DESCRIBE.
3. A SELECT by routes works on any store, and for any request.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from functools import cache

from indexer.dump.backend import Described, Incoming
from indexer.dump.by_routes import ByRoutes
from indexer.dump.model import MOST_TRIPLES
from indexer.dump.routes import O, P, S, distinct
from indexer.dump.solutions import Solutions
from indexer.dump.walk import MOST_OWN_ARCS, Description, Request, described
from indexer.rdf.authorities import AUTHORISED, MADS_LABEL, Headed, headed_by
from indexer.rdf.query import Query
from indexer.rdf.terms import SUBJECT, TYPE, Graph, Term, Triple, graph_of, text_of
from indexer.source.store import Cut, Refused, Store

_COUNT = "?ldx_arcs"
# Up to this many incoming arcs are simply fetched. With more, they are counted first.
_FEW_INCOMING = 5000
_MOST_STEPS_UP = 10
_LABELS_AT_ONCE = 1000


class EndpointBackend:
    def __init__(self, query: Query, store: Store, solutions: Solutions, cap: int) -> None:
        self._query, self._store, self._cap = query, store, cap
        self._by_routes = ByRoutes(query, store, solutions, cap)
        self._trusts_describe = store.is_fuseki
        self._blank_nodes_at: set[int] = set()  # the distances at which the latest resources had any
        self._sizes: dict[Term, int] = {}  # the number of arcs, of the resources that have very many
        self._long_lists: dict[Term, list[Term]] = {}  # their predicates with too many links
        self._used = cache(self._those_in_use)
        self._if_few = cache(self._all_arcs_if_few)

    def describe(self, requests: list[Request], distance: int) -> Described:
        try:
            return self._describe(requests, distance)
        except Cut:
            # One collection with a million members would spoil every answer that it is part of.
            known = len(self._long_lists)
            self._count_arcs(_roots(requests))
            if len(self._long_lists) == known:
                raise
            return self._describe(requests, distance)

    def incoming(self, iris: list[Term], most: int, predicates: Collection[Term] = ()) -> dict[Term, Incoming]:
        # With the predicates first, the store need not go through every record that links to a common subject.
        used = self._used(frozenset(predicates))
        by = f"VALUES {P} {{ {' '.join(used)} }}" if predicates else ""
        arcs = f"VALUES {O} {{ {self._store.values(iris)} }} {by} {S} {P} {O}"
        try:
            if predicates and (everywhere := self._if_few(used)) is not None:
                wanted = set(iris)
                rows = [row for row in everywhere if row[0] in wanted]
            else:
                rows = self._store.select(self._query, [O, P, S], arcs, _FEW_INCOMING, divisible=True)
            counts = Counter((iri, predicate) for iri, predicate, _ in set(rows))
        except Cut:
            counting = f"{{ SELECT {O} {P} (COUNT(DISTINCT {S}) AS {_COUNT}) WHERE {{ {arcs} }} GROUP BY {O} {P} }}"
            counted = self._select([O, P, _COUNT], counting, len(iris))
            counts = Counter({(iri, predicate): int(text_of(count)) for iri, predicate, count in counted if iri})
            few = [pair for pair, count in counts.items() if count <= most and self._store.can_name(pair[1])]
            pairs = " ".join(f"({self._store.values(pair)})" for pair in few)
            rows = self._select([O, P, S], f"VALUES ({O} {P}) {{ {pairs} }} {S} {P} {O}", len(iris)) if few else []
        found = {iri: Incoming() for iri, _ in counts}
        for iri, predicate in sorted(pair for pair, count in counts.items() if count > most):
            found[iri].capped.append(predicate)
        for iri, predicate, subject in sorted(set(rows)):
            if counts[iri, predicate] <= most:
                found[iri].arcs.append((predicate, subject))
        return found

    def outgoing(self, iris: list[Term], predicates: Collection[Term]) -> list[Triple]:
        values = self._store.values(iris)
        arms = [
            f"{{ VALUES {S} {{ {values} }} {S} {predicate} {O} BIND({predicate} AS {P}) }}"
            for predicate in self._used(frozenset(predicates))
        ]
        rows = self._store.select(self._query, [S, P, O], " UNION ".join(arms)) if arms else []
        return [(subject, predicate, value) for subject, predicate, value in rows if value[0] == "<"]

    def holders(self, iris: list[Term], predicates: Collection[Term] | None) -> set[Term]:
        """A blank node cannot be named, so the question is asked again with one more step up from it."""
        by = "" if predicates is None else f"VALUES {P} {{ {' '.join(sorted(predicates))} }}"
        nodes = f"VALUES {O} {{ {self._store.values(iris)} }} {by} ?ldx_n0 {P} {O}"
        found: set[Term] = set()
        for depth in range(_MOST_STEPS_UP):
            here, above = f"?ldx_n{depth}", f"?ldx_n{depth + 1}"
            reached = [node for (node,) in self._store.select(self._query, [here], distinct(here, nodes))]
            found.update(node for node in reached if node[0] == "<")
            if all(node[0] == "<" for node in reached):
                return found
            blank_nodes = distinct(here, f"{nodes} FILTER(isBlank({here}))")
            if not depth:
                beside = f"{blank_nodes} {here} ?ldx_q {S} FILTER(isIRI({S}) && ?ldx_q != {TYPE})"
                found.update(node for (node,) in self._store.select(self._query, [S], distinct(S, beside)))
            nodes = f"{blank_nodes} {above} ?ldx_q{depth} {here}"
        raise Cut(f"blank nodes nest more than {_MOST_STEPS_UP} deep")

    def links_by(self, predicates: frozenset[Term]) -> bool:
        return bool(self._used(predicates))

    def has_authorities(self, lending: frozenset[Term]) -> bool:
        """Every converted MARC record has labels in MADS, so those alone are no sign."""
        used = self._used(AUTHORISED)
        return bool(used) and (used != (MADS_LABEL,) or self.links_by(lending))

    def headed(self, keys: Collection[str], labels: Collection[Term]) -> list[Headed]:
        found: list[Triple] = []
        waiting = sorted(labels)
        for start in range(0, len(waiting), _LABELS_AT_ONCE):
            values = " ".join(waiting[start : start + _LABELS_AT_ONCE])
            arms = [
                f"{{ VALUES {O} {{ {values} }} {S} {predicate} {O} BIND({predicate} AS {P}) }}"
                for predicate in self._used(AUTHORISED)
            ]
            found += [(s, p, o) for s, p, o in self._select([S, P, O], " UNION ".join(arms), len(keys))]
        return headed_by(found)

    def _all_arcs_if_few(self, predicates: tuple[Term, ...]) -> list[tuple[Term, ...]] | None:
        """The store's arcs by these predicates, if they are few enough to be kept."""
        arms = [f"{{ {S} {predicate} {O} BIND({predicate} AS {P}) }}" for predicate in predicates]
        try:
            return self._store.select(self._query, [O, P, S], " UNION ".join(arms), _FEW_INCOMING, True) if arms else []
        except Cut:
            return None

    def _those_in_use(self, predicates: frozenset[Term]) -> tuple[Term, ...]:
        arms = [
            f"{{ {{ SELECT {S} WHERE {{ {S} {predicate} {O} }} LIMIT 1 }} BIND({predicate} AS {P}) }}"
            for predicate in sorted(predicates)
        ]
        rows = self._store.select(self._query, [P], " UNION ".join(arms)) if arms else []
        return tuple(sorted({predicate for (predicate,) in rows}))

    def _describe(self, requests: list[Request], distance: int) -> Described:
        has_reifications = self.links_by(frozenset([SUBJECT]))
        simple = [] if has_reifications else [each for each in requests if each.starts_from_iris]
        done: Described = {}
        if (waiting := self._without_long_lists(simple)) and distance not in self._blank_nodes_at:
            done |= self._by_select(waiting)
        if (waiting := [each for each in waiting if each not in done]) and self._trusts_describe:
            done |= self._by_describe(waiting)
        if waiting := [each for each in requests if each not in done]:
            long_lists = {root: self._unfetched(root, waiting) for root in _roots(waiting) if root in self._long_lists}
            done |= self._by_routes.describe(waiting, distance, long_lists, has_reifications)
        # Asking again about a few resources is cheaper than asking deeply about all.
        deep = sum(isinstance(each, Description) and _has_blank_nodes(each.graph) for each in done.values())
        (self._blank_nodes_at.add if deep * 4 > len(requests) else self._blank_nodes_at.discard)(distance)
        return done

    def _by_select(self, requests: list[Request]) -> Described:
        arcs = f"VALUES {S} {{ {self._store.values(_roots(requests))} }} {S} {P} {O}"
        graph = graph_of(self._select([S, P, O], arcs, len(requests)))  # type: ignore[arg-type]
        deep = {subject for subject, found in graph.items() for _, value in found if value[0] == "_"}
        return {each: described(each, graph, self._cap) for each in requests if deep.isdisjoint(each.roots)}

    def _by_describe(self, requests: list[Request]) -> Described:
        """An answer counts only if it has as many arcs for each resource as a SELECT counts.

        That is the proof that it is whole, and that Fuseki has added none from graphs which the job does not read.
        """
        counts = self._count_arcs(_roots(requests))
        requests = self._without_long_lists(requests)
        roots = [root for root in _roots(requests) if root in counts]
        try:
            graph = self._store.describe(self._query, roots, len(requests) > 1) if roots else {}
        except Refused:
            self._trusts_describe = False
            return {}
        # A blank node without arcs is rare, and could be the sign of a cut.
        empty = {value for arcs in graph.values() for _, value in arcs if value[0] == "_"}.difference(graph)
        done: Described = {}
        for request in requests:
            if all(len(graph.get(root, ())) == counts.get(root, 0) for root in request.roots):
                description = described(request, graph, self._cap)
                if not empty or all(value not in empty for arcs in description.graph.values() for _, value in arcs):
                    done[request] = description
        return done

    def _count_arcs(self, iris: list[Term]) -> dict[Term, int]:
        """How many arcs each has. On the way, this learns which have lists that are too long to fetch."""
        arcs = f"VALUES {S} {{ {self._store.values(iris)} }} {S} {P} {O}"
        counting = f"{{ SELECT {S} (COUNT(*) AS {_COUNT}) WHERE {{ {arcs} }} GROUP BY {S} }}"
        counts = {iri: int(text_of(count)) for iri, count in self._select([S, _COUNT], counting, len(iris)) if iri}
        for iri in [iri for iri, count in counts.items() if count > self._cap and iri not in self._sizes]:
            links = f"{self._store.values([iri])} {P} {O} FILTER(isIRI({O}))"
            counting = f"{{ SELECT {P} (COUNT(DISTINCT {O}) AS {_COUNT}) WHERE {{ {links} }} GROUP BY {P} }}"
            rows = self._select([P, _COUNT], counting, 1)
            self._sizes[iri] = counts[iri]
            if long := sorted(predicate for predicate, count in rows if int(text_of(count)) > self._cap):
                self._long_lists[iri] = long
        return counts

    def _without_long_lists(self, requests: list[Request]) -> list[Request]:
        return [each for each in requests if not self._long_lists or self._long_lists.keys().isdisjoint(each.roots)]

    def _unfetched(self, iri: Term, requests: list[Request]) -> list[Term]:
        keeps_them = self._sizes[iri] <= MOST_OWN_ARCS and any(request.record == iri for request in requests)
        return [] if keeps_them else self._long_lists[iri]

    def _select(self, variables: list[str], pattern: str, about: int) -> list[tuple[Term, ...]]:
        return self._store.select(self._query, variables, pattern, MOST_TRIPLES, divisible=about > 1)


def _roots(requests: Iterable[Request]) -> list[Term]:
    return sorted({root for request in requests for root in request.roots})


def _has_blank_nodes(graph: Graph) -> bool:
    return any(subject[0] == "_" for subject in graph)
