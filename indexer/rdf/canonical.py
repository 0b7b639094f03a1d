"""Blank node labels that depend on the graph alone, so that one graph always has one spelling.

Most blank nodes hang in a tree from one parent, and are named in two linear passes. Only shared or cyclic ones need
colour refinement. RDFC-1.0 would do the same job at many times the cost, and without a bound on its time.
"""

from collections import defaultdict
from collections.abc import Iterable
from hashlib import blake2b
from operator import itemgetter

from indexer.errors import RecordError
from indexer.rdf.terms import Graph, Term, Triple

_MOST_STEPS = 5_000_000
_MOST_TRIALS = 32
_HASHER = blake2b(digest_size=10)

Colours = dict[Term, str]


def canonical(graph: Graph, owner: Term = "") -> Graph:
    """The same graph, sorted, with each blank node named after its content and surroundings.

    Graphs with different owners get different labels, so that they can be joined.
    """
    links = [(subject, p, o) for subject, arcs in graph.items() for p, o in arcs if o[0] == "_"]
    unlinked = [subject for subject in graph if subject[0] == "_"]
    if not links and not unlinked:
        return {subject: graph[subject] for subject in sorted(graph)}

    link_to = {link[2]: link for link in links}
    children: dict[Term, int] = {}
    for parent, _, _ in links:
        children[parent] = children.get(parent, 0) + 1
    contents = _tree_contents(graph, links, link_to, children)
    names: dict[Term, Term] = {}
    if len(contents) < len(link_to) or not all(map(link_to.__contains__, unlinked)):
        tangled = [node for node in dict.fromkeys([*unlinked, *link_to]) if node not in contents]
        colours = _Refiner(graph, links, contents, tangled).colours()
        names = {node: f"_:b{_hash(owner + colour) if owner else colour}" for node, colour in colours.items()}
    name = names.get
    twins: dict[str, int] = {}
    for node in reversed(contents):  # parents before their children
        parent, predicate, _ = link_to[node]
        place = f"{name(parent, parent)}{predicate}{contents[node]}"
        twins[place] = number = twins.get(place, 0) + 1
        names[node] = tree_name(place, number)
    renamed = [
        (name(subject, subject), sorted([(p, name(o, o)) for p, o in arcs] if subject in children else arcs))
        for subject, arcs in graph.items()
    ]
    return dict(sorted(renamed, key=itemgetter(0)))


def tree_content(arcs: list[str]) -> str:
    """The digest of a blank node in a tree. Each arc is a predicate followed by a term, or by such a digest."""
    arcs.sort()
    return _hash("\n".join(arcs))


def tree_name(place: str, number: int) -> Term:
    """``place`` is the parent's name, the predicate and the node's digest. ``number`` tells twins apart."""
    return "_:b" + _hash(f"{place}{number}")


def _hash(text: str) -> str:
    hasher = _HASHER.copy()  # quicker than setting one up
    hasher.update(text.encode())
    return hasher.hexdigest()


def _hash_all(parts: Iterable[str]) -> str:
    return _hash("\n".join(sorted(parts)))


def _tree_contents(
    graph: Graph, links: list[Triple], link_to: dict[Term, Triple], children: dict[Term, int]
) -> Colours:
    """A digest of each blank node that has one parent and only such nodes below it, children first."""
    shared = {link[2] for link in links if link_to[link[2]] is not link}
    waiting = dict(children)
    contents: Colours = {}
    content = contents.get
    ready = [node for node in link_to if node not in children]
    for node in ready:
        if node not in shared:
            contents[node] = tree_content([p + content(o, o) for p, o in graph.get(node, ())])
            parent = link_to[node][0]
            waiting[parent] -= 1
            if not waiting[parent] and parent in link_to:
                ready.append(parent)
    return contents


class _Refiner:
    """Gives each shared, cyclic or parentless blank node a colour of its own."""

    def __init__(self, graph: Graph, links: list[Triple], contents: Colours, nodes: list[Term]) -> None:
        parents = defaultdict(list)
        for subject, predicate, value in links:
            parents[value].append((f"^{predicate}", subject))
        self._start: Colours = {}
        self._neighbours: dict[Term, list[tuple[str, Term]]] = {}
        self._steps = 0
        for node in nodes:
            around = [(p, contents.get(o, o)) for p, o in graph.get(node, ())] + parents[node]
            self._start[node] = _hash_all(label + other for label, other in around if other[0] != "_")
            self._neighbours[node] = sorted(link for link in around if link[1][0] == "_")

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
