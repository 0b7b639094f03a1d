"""Fetching descriptions by routes: ask, walk the answer, and ask again for the routes that the walk missed."""

from collections import Counter, defaultdict
from functools import cached_property

from indexer.dump import routes
from indexer.dump.backend import Described
from indexer.dump.model import MOST_TRIPLES
from indexer.dump.routes import NODE, Arm, O, P, Route, S, Side, Start
from indexer.dump.solutions import Solutions
from indexer.dump.walk import Request, Walk
from indexer.errors import RecordError
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Arc, Graph, Term, graph_of
from indexer.source.store import Store

_SELECTS = "<urn:ldindex:selects>"  # in an answer, this links a record to each blank node that its query selects
# Without this, Blazegraph reads every statement that it holds for each step of a route.
_IN_WRITTEN_ORDER = '<http://www.bigdata.com/queryHints#Query> <http://www.bigdata.com/queryHints#optimizer> "None" . '
_ROOTS_OWN = Arm(Route(Start.ROOT), Side.OUT)


class _Answer:
    """The triples of one answer. It notes which arms a walk needs."""

    def __init__(self, graph: Graph, selected: dict[Term, list[Term]], asked: set[Arm], most_depth: int) -> None:
        self._graph, self.selected, self._asked, self._most_depth = graph, selected, asked, most_depth
        self._incoming: dict[Term, list[Arc]] | None = None
        self.needed: set[Arm] = set()

    def outgoing(self, node: Term) -> list[Arc]:
        return self._graph.get(node, [])

    def incoming(self, node: Term, predicate: Term | None = None) -> list[Arc]:
        if self._incoming is None:
            self._incoming = defaultdict(list)
            for subject, arcs in self._graph.items():
                for link, value in arcs:
                    self._incoming[value].append((link, subject))
        return [arc for arc in self._incoming.get(node, ()) if predicate in (None, arc[0])]

    def holds(self, route: Route, side: Side) -> bool:
        if len(route.steps) > self._most_depth:
            raise RecordError("dump", f"its blank nodes nest more than {self._most_depth} deep, which is the limit.")
        self.needed.add(arm := Arm(route, side))
        return arm in self._asked


class ByRoutes:
    def __init__(self, query: Query, store: Store, solutions: Solutions, cap: int) -> None:
        self._query, self._store, self._solutions, self._cap = query, store, solutions, cap
        self._usual_arms: dict[int, set[Arm]] = {}  # by distance from the records
        # Virtuoso refuses merged chains, RDF4J never finishes them, and Blazegraph loses nodes on a path of no length.
        self._merges_chains = store.is_fuseki or not store.is_live

    def describe(
        self, requests: list[Request], distance: int, long_lists: dict[Term, list[Term]], has_reifications: bool
    ) -> Described:
        """``long_lists`` has, for some resources, the predicates whose links are too many to fetch."""
        done: Described = {}
        asked = {_ROOTS_OWN, *self._usual_arms.get(distance, ())}
        demand: Counter[Arm] = Counter()
        while waiting := [request for request in requests if request not in done]:
            answer = self._ask(waiting, asked, long_lists)
            missing: set[Arm] = set()
            for request in waiting:
                answer.needed = set()
                walk = Walk(request, answer, self._cap, has_reifications)
                try:
                    walk.through_iris()
                    # Selected blank nodes mostly hang from what is described already, so they are a last resort.
                    if answer.needed <= asked:
                        walk.through_blank_nodes(answer.selected.get(request.record, ()))
                except RecordError as error:
                    done[request] = error
                    continue
                missing |= answer.needed - asked
                if answer.needed <= asked:
                    description = done[request] = walk.result()
                    description.long_lists += [
                        (link, root) for root in request.roots for link in long_lists.get(root, ())
                    ]
                    demand.update(answer.needed)
            sequels = [arm.with_likely_sequels() if self._merges_chains else [arm] for arm in missing]
            asked = asked.union(*sequels)
        # Asking again for a few records is cheaper than asking deeply for all.
        self._usual_arms[distance] = {arm for arm, count in demand.items() if count * 10 >= len(requests)}
        return done

    @cached_property
    def _join_hint(self) -> str:
        """Blazegraph takes the hint out of a query. To any other store it is a pattern that matches nothing."""
        store = self._store
        if not store.may_cut_silently or store.is_fuseki or store.is_virtuoso:
            return ""
        is_blazegraph = store.select(self._query, [S], f"{_IN_WRITTEN_ORDER} BIND({_SELECTS} AS {S})")
        return _IN_WRITTEN_ORDER if is_blazegraph else ""

    def _ask(self, requests: list[Request], asked: set[Arm], long_lists: dict[Term, list[Term]]) -> _Answer:
        store = self._store
        roots = sorted({root for request in requests for root in request.roots})
        starts = {Start.ROOT: f"VALUES {NODE} {{ {store.values(roots)} }}"}
        patterns = self._arcs_into_records(requests, starts) + self._selected_blank_nodes(requests, starts)
        whole = [root for root in roots if not long_lists.get(root)]
        if whole:
            patterns.append(f"{{ VALUES {S} {{ {store.values(whole)} }} {S} {P} {O} }}")
        for root in sorted(set(roots).difference(whole)):
            wanted = f"{P} NOT IN ({', '.join(store.values([link]) for link in long_lists[root])}) || !isIRI({O})"
            patterns.append(f"{{ VALUES {S} {{ {store.values([root])} }} {S} {P} {O} FILTER({wanted}) }}")
        patterns += routes.patterns(asked - {_ROOTS_OWN}, starts, self._merges_chains)
        union = self._join_hint + " UNION ".join(patterns)
        rows = store.select(self._query, [S, P, O], union, MOST_TRIPLES, len(requests) > 1)

        selected = defaultdict(list)
        for record, _, node in (row for row in rows if row[1] == _SELECTS):
            selected[record].append(node)
        graph = graph_of((subject, predicate, value) for subject, predicate, value in rows if predicate != _SELECTS)
        most_depth = routes.MOST_DEPTH_ON_VIRTUOSO if store.is_virtuoso else routes.MOST_DEPTH
        return _Answer(graph, selected, asked, most_depth)

    def _arcs_into_records(self, requests: list[Request], starts: dict[Start, str]) -> list[str]:
        store = self._store
        records: dict[Term, set[Term]] = defaultdict(set)  # by the predicate that points at them
        for request in requests:
            for predicate, _ in request.incoming:
                if store.can_name(predicate):
                    records[predicate].add(request.record)
        if not records:
            return []
        # One arm for each predicate, since Virtuoso takes half a minute over a VALUES of 200 pairs.
        arms = [(store.values([predicate]), store.values(sorted(iris))) for predicate, iris in sorted(records.items())]
        sources = " UNION ".join(
            f"{{ VALUES ?ldx_to {{ {iris} }} {NODE} {predicate} ?ldx_to FILTER(isBlank({NODE})) }}"
            for predicate, iris in arms
        )
        starts[Start.SOURCE] = routes.distinct(NODE, sources)
        return [
            f"{{ VALUES {O} {{ {iris} }} {S} {predicate} {O} BIND({predicate} AS {P}) }}" for predicate, iris in arms
        ]

    def _selected_blank_nodes(self, requests: list[Request], starts: dict[Start, str]) -> list[str]:
        """The dump query is solved again within this answer, so that their labels are this answer's."""
        if not (records := [request.record for request in requests if request.blank_nodes]):
            return []
        solutions = self._solutions.pattern(records)
        wheres = {name: f"WHERE {{ {solutions} FILTER(isBlank({name})) }}" for name in self._solutions.wanted}
        each = " UNION ".join(f"{{ SELECT DISTINCT ({name} AS {NODE}) {where} }}" for name, where in wheres.items())
        starts[Start.SELECTED] = routes.distinct(NODE, each)
        return [
            f"{{ SELECT DISTINCT ({SUBJECT_VARIABLE} AS {S}) ({_SELECTS} AS {P}) ({name} AS {O}) {where} }}"
            for name, where in wheres.items()
        ]
