"""What a description holds: a resource's arcs, and those of the blank nodes that they lead to."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from indexer.dump.routes import Route, Side, Start, Step
from indexer.rdf.terms import FIRST, OBJECT, PREDICATE, REST, SUBJECT, Arc, Graph, Term, Triple

# However low incoming_cap is, a linked resource keeps its own classes, subjects and the like.
FEWEST_LINKS_CAPPED = 1000
# A record keeps its own lists of links, such as a collection's members, until it has this many arcs.
MOST_OWN_ARCS = 100_000
# A member's dump holds its list up to that member. Without a limit, that would be half of a long list.
MOST_CELLS_BACK = 50


@dataclass(slots=True, eq=False)
class Request:
    """The resources of one description. A blank node that two of them share is one node in it."""

    iris: list[Term]
    record: Term = ""  # described symmetrically, with these arcs that end at it
    incoming: Sequence[Arc] = ()  # predicates and subjects
    blank_nodes: Sequence[Term] = ()  # those that the dump query selects

    @property
    def roots(self) -> list[Term]:
        return [self.record, *self.iris] if self.record else self.iris

    @property
    def starts_from_iris(self) -> bool:
        return not self.blank_nodes and all(subject[0] == "<" for _, subject in self.incoming)


@dataclass(slots=True)
class Description:
    graph: Graph = field(default_factory=dict)
    long_lists: list[Arc] = field(default_factory=list)  # a predicate, and the resource that has too many links by it
    lacks_list: bool = False  # the record stands too far down some list
    is_canonical: bool = False  # its blank nodes have the labels that ``canonical`` would give them


def described(request: Request, outgoing: Graph, cap: int) -> Description:
    """The description for a request that starts from IRIs, in data without reifications. That is nearly every one."""
    description = Description()
    graph, blank_nodes = description.graph, []
    for root in request.roots:
        if root not in graph and (arcs := _kept_arcs(root, outgoing.get(root, []), request, cap, description)):
            graph[root] = arcs
            blank_nodes += [value for _, value in arcs if value[0] == "_"]
    for node in blank_nodes:
        if node not in graph and node in outgoing:
            arcs = graph[node] = outgoing[node]
            for _, value in arcs:
                if value[0] == "_":
                    blank_nodes.append(value)
    if request.incoming:
        _add_partial(graph, [(subject, predicate, request.record) for predicate, subject in request.incoming])
    return description


def _kept_arcs(root: Term, arcs: list[Arc], request: Request, cap: int, description: Description) -> list[Arc]:
    """A resource's arcs without its very long lists of links, such as a journal's parts."""
    if len(arcs) <= (max(cap, MOST_OWN_ARCS) if root == request.record else cap):
        return arcs
    links = Counter([predicate for predicate, value in arcs if value[0] == "<"])
    long = [predicate for predicate, count in links.items() if count > cap]
    description.long_lists += [(predicate, root) for predicate in long]
    return [(predicate, value) for predicate, value in arcs if predicate not in long or value[0] != "<"]


def _add_partial(graph: Graph, triples: Iterable[Triple]) -> None:
    """Add arcs whose subjects are not described themselves."""
    partial: defaultdict[Term, list[Arc]] = defaultdict(list)
    for subject, predicate, value in sorted(set(triples)):
        if subject not in graph:
            partial[subject].append((predicate, value))
    graph.update(partial)


class Triples(Protocol):
    """What a walk reads."""

    def outgoing(self, node: Term) -> list[Arc]: ...

    def incoming(self, node: Term, predicate: Term | None = None) -> list[Arc]:
        """The predicates and subjects of the arcs that end at a node."""

    def holds(self, route: Route, side: Side) -> bool:
        """Whether it has the arcs on one side of the nodes at the end of a route."""


class _Visit(NamedTuple):
    node: Term
    route: Route
    side: Side
    is_symmetric: bool


class Walk:
    """The description for any request: also backwards through blank nodes, and with reifications."""

    def __init__(self, request: Request, triples: Triples, cap: int, has_reifications: bool) -> None:
        self._request, self._triples, self._cap, self._has_reifications = request, triples, cap, has_reifications
        self._description = Description()
        self._inward: set[Triple] = set()
        self._seen: set[tuple[Term, Side, bool]] = set()
        self._queue: deque[_Visit] = deque()

    def through_iris(self) -> None:
        request, root = self._request, Route(Start.ROOT)
        if request.record:
            self._visit(request.record, root, Side.OUT, True)
            self._seen.add((request.record, Side.IN, True))
            predicates = {predicate for predicate, _ in request.incoming}
            for wanted in sorted(predicates):
                for predicate, subject in self._triples.incoming(request.record, wanted):
                    if predicate == FIRST and self._is_far_down(subject):
                        self._description.lacks_list = True
                    else:
                        self._add_incoming((subject, predicate, request.record), root, Route(Start.SOURCE))
            self._finish()
        for iri in request.iris:
            self._visit(iri, root, Side.OUT, False)
        self._finish()

    def through_blank_nodes(self, nodes: Iterable[Term]) -> None:
        for node in nodes:
            self._visit(node, Route(Start.SELECTED), Side.OUT, False)
        self._finish()

    def result(self) -> Description:
        _add_partial(self._description.graph, self._inward)
        return self._description

    def _is_far_down(self, cell: Term) -> bool:
        for _ in range(MOST_CELLS_BACK):
            if cell[0] != "_" or not (before := self._triples.incoming(cell, REST)):
                return False
            cell = before[0][1]
        return True

    def _visit(self, node: Term, route: Route, side: Side, is_symmetric: bool) -> None:
        # The symmetric part is walked first, and includes all that a plain visit would add.
        if (node, side, is_symmetric) not in self._seen and (node, side, True) not in self._seen:
            self._seen.add((node, side, is_symmetric))
            self._queue.append(_Visit(node, route, side, is_symmetric))

    def _finish(self) -> None:
        while self._queue:
            node, route, side, is_symmetric = self._queue.popleft()
            if not self._triples.holds(route, side):
                continue
            if side is Side.OUT:
                self._add_outgoing(node, route, is_symmetric)
                continue
            for predicate, subject in self._triples.incoming(node):
                step = Step.BACK_ALONG_LIST if predicate == REST else Step.BACK
                self._add_incoming((subject, predicate, node), route, route.then(step))

    def _add_outgoing(self, node: Term, route: Route, is_symmetric: bool) -> None:
        arcs = self._triples.outgoing(node)
        if route == Route(Start.ROOT):
            arcs = _kept_arcs(node, arcs, self._request, self._cap, self._description)
        if arcs:
            self._description.graph[node] = arcs
        for predicate, value in arcs:
            if value[0] == "_":
                step = Step.ALONG_LIST if predicate == REST else Step.FORWARD
                self._visit(value, route.then(step), Side.OUT, is_symmetric)
        if self._has_reifications and arcs:
            self._add_reifiers(node, set(arcs), route.then(Step.REIFIER_OF_SUBJECT), is_symmetric)

    def _add_incoming(self, triple: Triple, route: Route, onward: Route) -> None:
        subject, predicate, value = triple
        self._inward.add(triple)
        if subject[0] == "_":
            self._visit(subject, onward, Side.IN, True)
        if self._has_reifications:
            self._add_reifiers(subject, {(predicate, value)}, route.then(Step.REIFIER_OF_OBJECT), True)

    def _add_reifiers(self, subject: Term, arcs: set[Arc], route: Route, is_symmetric: bool) -> None:
        if not self._triples.holds(route, Side.OUT):
            return
        for _, reifier in self._triples.incoming(subject, SUBJECT):
            stated = self._triples.outgoing(reifier)
            predicates = [value for part, value in stated if part == PREDICATE]
            values = [value for part, value in stated if part == OBJECT]
            if any((predicate, value) in arcs for predicate in predicates for value in values):
                self._visit(reifier, route, Side.OUT, is_symmetric)
                if is_symmetric:
                    self._visit(reifier, route, Side.IN, True)
