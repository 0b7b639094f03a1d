"""A DESCRIBE dump: the record's symmetric CBD and the CBD of each selected resource, the same on every store."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from indexer.dump import routes
from indexer.dump.construct import parse_template
from indexer.dump.model import MOST_TRIPLES, Dump
from indexer.dump.routes import NODE, OUT, O, P, S
from indexer.dump.solutions import Solutions
from indexer.dump.walk import FEWEST_LINKS_CAPPED, Answer, Walk
from indexer.errors import RecordError
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import SUBJECT, Arc, Term, text_of
from indexer.rdf.tokens import Token, variables
from indexer.source.store import Store

_SELECTS = "<urn:ldindex:selects>"
_FIRST_ROUTE = routes.ROOTS + OUT
_MOST_CACHED_ARCS = 300_000


@dataclass(slots=True)
class _Wanted:
    """What one record's description starts from."""

    iris: set[Term] = field(default_factory=set)
    has_blank_nodes: bool = False
    incoming: set[Term] = field(default_factory=set)  # predicates


class Describe:
    def __init__(self, query: Query, store: Store, withheld: frozenset[Term], incoming_cap: int) -> None:
        self._query, self._store, self._withheld, self._cap = query, store, withheld, incoming_cap
        everything = any(item.text == "*" for item in query.head)
        named = variables(query.where.items if everything else query.head)
        self._selected = [name for name in named if name != SUBJECT_VARIABLE and not name.startswith("?ldx_")]
        self._constants = _constants(query)
        self.solutions = Solutions(query, store, self._selected, withheld)
        self._has_reifications: bool | None = None
        self._usual_routes = {_FIRST_ROUTE}
        # Descriptions without blank nodes mean the same in every answer, so they are fetched once.
        self._cache: dict[Term, list[Arc]] = {}
        self._cached_arcs = 0

    def fill(self, dumps: dict[Term, Dump]) -> None:
        if self._has_reifications is None:
            probe = self._query.select(S, f"{S} {SUBJECT} {O}", "LIMIT 1")
            self._has_reifications = bool(self._store.answer(probe, [S]))
        if self._cached_arcs > _MOST_CACHED_ARCS:
            self._cache, self._cached_arcs = {}, 0
        waiting = self._starting_points(dumps)
        asked = set(self._usual_routes)
        demand: Counter[str] = Counter()
        while waiting:
            answer = self._ask(waiting, asked)
            missing: set[str] = set()
            for record, wanted in list(waiting.items()):
                try:
                    walk = self._walk(record, wanted, answer)
                except RecordError as error:
                    dumps[record].refusal = error
                    del waiting[record]
                    continue
                missing |= walk.missing
                if not walk.missing:
                    dumps[record].graph, dumps[record].left_out = walk.result(), walk.left_out
                    demand.update(walk.needed)
                    self._remember(waiting.pop(record).iris, answer)
            asked = asked.union(*([missing] if self._store.is_virtuoso else map(routes.with_lookahead, missing)))
        # Asking again for a few records is cheaper than asking deeply for all.
        self._usual_routes = {_FIRST_ROUTE, *(route for route, count in demand.items() if count * 10 >= len(dumps))}

    def _starting_points(self, dumps: dict[Term, Dump]) -> dict[Term, _Wanted]:
        wanted = {record: _Wanted(set(self._constants)) for record in dumps}
        for row in self.solutions.fetch(dumps, distinct=True) if self._selected else ():
            for node in row[1 : 1 + len(self._selected)]:
                if node[:1] == "<":
                    wanted[row[0]].iris.add(node)
                elif node[:1] == "_":
                    wanted[row[0]].has_blank_nodes = True
        counts = (
            f"{{ SELECT {O} {P} (COUNT(DISTINCT {S}) AS ?ldx_arcs) "
            f"WHERE {{ VALUES {O} {{ {self._store.values(dumps)} }} {S} {P} {O} }} GROUP BY {O} {P} }}"
        )
        capped = defaultdict(list)
        rows = self._store.select(self._query, [O, P, "?ldx_arcs"], counts, divisible=len(dumps) > 1)
        for record, predicate, count in rows:
            if record in wanted and int(text_of(count)) > self._cap:
                capped[record].append(predicate)
            elif record in wanted:
                wanted[record].incoming.add(predicate)
        for record, predicates in capped.items():
            dumps[record].capped = tuple(sorted(predicates))
        return wanted

    def _ask(self, waiting: dict[Term, _Wanted], asked: set[str]) -> Answer:
        store = self._store
        linked = {iri for wanted in waiting.values() for iri in wanted.iris if iri not in self._cache}
        starts = {routes.ROOTS: f"VALUES {NODE} {{ {store.values(sorted(linked.union(waiting)))} }}"}
        arms = []
        pairs = " ".join(
            f"({store.values((record, predicate))})"
            for record, wanted in waiting.items()
            for predicate in sorted(wanted.incoming)
            if store.can_name(predicate)
        )
        if pairs:
            arms.append(f"{{ VALUES ({O} {P}) {{ {pairs} }} {S} {P} {O} }}")
            sources = f"VALUES (?ldx_to ?ldx_by) {{ {pairs} }} {NODE} ?ldx_by ?ldx_to FILTER(isBlank({NODE}))"
            starts[routes.SOURCES] = routes.distinct(NODE, sources)
        if with_blank_nodes := [record for record, wanted in waiting.items() if wanted.has_blank_nodes]:
            solutions = self.solutions.pattern(with_blank_nodes)
            arms += [
                f"{{ SELECT DISTINCT ({SUBJECT_VARIABLE} AS {S}) ({_SELECTS} AS {P}) ({name} AS {O}) "
                f"WHERE {{ {solutions} FILTER(isBlank({name})) }} }}"
                for name in self._selected
            ]
            each = " UNION ".join(
                f"{{ SELECT DISTINCT ({name} AS {NODE}) WHERE {{ {solutions} FILTER(isBlank({name})) }} }}"
                for name in self._selected
            )
            starts[routes.SELECTED] = routes.distinct(NODE, each)
        pattern = " UNION ".join([*routes.arms(asked, starts, merge_chains=not store.is_virtuoso), *arms])
        rows = store.select(self._query, [S, P, O], pattern, MOST_TRIPLES, divisible=len(waiting) > 1)

        self._selected_blank_nodes: defaultdict[Term, list[Term]] = defaultdict(list)
        if with_blank_nodes:
            for record, _, node in (row for row in rows if row[1] == _SELECTS):
                self._selected_blank_nodes[record].append(node)
            rows = [row for row in rows if row[1] != _SELECTS]
        answer = Answer(rows, asked, bool(self._has_reifications), max(self._cap, FEWEST_LINKS_CAPPED))
        for wanted in waiting.values():
            answer.outgoing.update([(iri, self._cache[iri]) for iri in wanted.iris - linked if iri not in waiting])
        return answer

    def _walk(self, record: Term, wanted: _Wanted, answer: Answer) -> Walk:
        walk = Walk(answer, routes.MOST_DEPTH_ON_VIRTUOSO if self._store.is_virtuoso else routes.MOST_DEPTH)
        walk.symmetric(record, wanted.incoming)
        walk.plain(wanted.iris, routes.ROOTS)
        # Selected blank nodes mostly hang from what is already described, so their own routes are a last resort.
        if not walk.missing:
            walk.plain(self._selected_blank_nodes.get(record, ()), routes.SELECTED)
        return walk

    def _remember(self, iris: set[Term], answer: Answer) -> None:
        for iri in () if self._has_reifications else iris:
            if iri not in self._cache:
                arcs = answer.outgoing.get(iri, [])
                if not any(value[0] == "_" for _, value in arcs):
                    self._cache[iri] = arcs
                    self._cached_arcs += len(arcs) + 2


def _constants(query: Query) -> set[Term]:
    """The IRIs that the query describes whatever its solutions."""
    filler = Token("iri", _SELECTS, 0, " ")
    named = [item for item in query.head if item.kind in ("iri", "name")]
    return {parse_template(query, (filler, filler, item))[0][2] for item in named}
