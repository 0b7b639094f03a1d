"""Blank node labels that depend on the graph alone, so that one graph always has one spelling.

Most blank nodes hang in a tree from one parent, and are named in two linear passes. Only shared or cyclic ones need
colour refinement. RDFC-1.0 would do the same job at many times the cost, and without a bound on its time.
"""

from collections import defaultdict
from collections.abc import Iterable
from hashlib import blake2b

from indexer.errors import RecordError
from indexer.rdf.terms import Graph, Term

_MOST_STEPS = 5_000_000
_MOST_TRIALS = 32

Colours = dict[Term, str]


def canonical(graph: Graph, owner: Term = "") -> Graph:
    """The same graph, sorted, with each blank node named after its content and surroundings.

    Graphs with different owners get different labels, so that they can be joined.
    """
    parents: dict[Term, list[tuple[Term, Term]]] = {subject: [] for subject in graph if subject[0] == "_"}
    for subject, arcs in graph.items():
        for predicate, value in arcs:
            if value[0] == "_":
                parents.setdefault(value, []).append((subject, predicate))
    if not parents:
        return {subject: graph[subject] for subject in sorted(graph)}

    contents = _tree_contents(graph, parents)
    tangled = [node for node in parents if node not in contents]
    colours = _Refiner(graph, parents, contents, tangled).colours() if tangled else {}
    names = {node: f"_:b{_hash(owner + colour) if owner else colour}" for node, colour in colours.items()}
    twins: dict[str, int] = {}
    for node in reversed(contents):  # parents before their children
        parent, predicate = parents[node][0]
        place = f"{names.get(parent, parent)}{predicate}{contents[node]}"
        twins[place] = number = twins.get(place, 0) + 1
        names[node] = f"_:b{_hash(f'{place}{number}')}"
    name = names.get
    above_blank_nodes = {parent for links in parents.values() for parent, _ in links}
    renamed = {
        name(subject, subject): sorted([(p, name(o, o)) for p, o in arcs] if subject in above_blank_nodes else arcs)
        for subject, arcs in graph.items()
    }
    return {subject: renamed[subject] for subject in sorted(renamed)}


def _hash(text: str) -> str:
    return blake2b(text.encode(), digest_size=10).hexdigest()


def _hash_all(parts: Iterable[str]) -> str:
    return _hash("\n".join(sorted(parts)))


def _tree_contents(graph: Graph, parents: dict[Term, list[tuple[Term, Term]]]) -> Colours:
    """A digest of each blank node that has one parent and only such nodes below it, children first."""
    waiting = dict.fromkeys(parents, 0)
    for links in parents.values():
        for parent, _ in links:
            if parent in waiting:
                waiting[parent] += 1
    contents: Colours = {}
    content = contents.get
    ready = [node for node, children in waiting.items() if not children]
    for node in ready:
        if len(parents[node]) == 1:
            contents[node] = _hash_all([p + content(o, o) for p, o in graph.get(node, ())])
            if (parent := parents[node][0][0]) in waiting:
                waiting[parent] -= 1
                if not waiting[parent]:
                    ready.append(parent)
    return contents


class _Refiner:
    """Gives each shared, cyclic or parentless blank node a colour of its own."""

    def __init__(
        self, graph: Graph, parents: dict[Term, list[tuple[Term, Term]]], contents: Colours, nodes: list[Term]
    ) -> None:
        self._start: Colours = {}
        self._neighbours: dict[Term, list[tuple[str, Term]]] = {}
        self._steps = 0
        for node in nodes:
            links = [(p, contents.get(o, o)) for p, o in graph.get(node, ())] + [(f"^{p}", s) for s, p in parents[node]]
            self._start[node] = _hash_all(label + other for label, other in links if other[0] != "_")
            self._neighbours[node] = sorted(link for link in links if link[1][0] == "_")

    def colours(self) -> Colours:
        colours = self._refined(self._start)
        while ties := self._ties(colours):
            # Nodes with the very same neighbours can be swapped freely, so any numbering of them will do.
            twins = [tied for tied in ties if all(self._neighbours[n] == self._neighbours[tied[0]] for n in tied)]
            if twins:
                numbered = {node: _hash(f"{colours[node]}{n}") for tied in twins for n, node in enumerate(tied)}
                colours = self._refined(colours | numbered)
            else:
                marked = _hash(f"{colours[ties[0][0]]}{len(set(colours.values()))}")
                candidates = ties[0] if len(ties[0]) <= _MOST_TRIALS else ties[0][:1]
                trials = [self._refined(colours | {node: marked}) for node in candidates]
                colours = min(trials, key=lambda trial: sorted(trial.values()))
        return colours

    @staticmethod
    def _ties(colours: Colours) -> list[list[Term]]:
        classes = defaultdict(list)
        for node, colour in colours.items():
            classes[colour].append(node)
        return [classes[colour] for colour in sorted(classes) if len(classes[colour]) > 1]

    def _refined(self, colours: Colours) -> Colours:
        distinct = len(set(colours.values()))
        while colours:
            self._steps += sum(len(links) + 5 for links in self._neighbours.values())
            if self._steps > _MOST_STEPS:
                raise RecordError(
                    "dump", "it has too many blank nodes that look alike and link to each other. Give them IRIs."
                )
            colours = {
                node: _hash_all([colours[node], *(label + colours[other] for label, other in links)])
                for node, links in self._neighbours.items()
            }
            before, distinct = distinct, len(set(colours.values()))
            if distinct in (before, len(colours)):
                break
        return colours
