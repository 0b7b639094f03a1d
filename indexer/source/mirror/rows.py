"""A row: one subject's arcs as text, sorted, with its blank nodes inside and so without their labels.

Arcs are lines of N-Triples less the subject, with a line feed between them. A blank node stands between ``[`` and
``]``, its own arcs parted by carriage returns. One that has no parent or several, or lies too deep, cannot stand
inside another row. It keeps a label that starts with KEPT, and has a row of its own.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from hashlib import blake2b
from typing import NamedTuple

from indexer.rdf.authorities import HEADED, keys_in
from indexer.rdf.canonical import tree_content, tree_name
from indexer.rdf.terms import Arc, Graph, Term
from indexer.source.results import Arcs

KEPT = "_:k"
INSIDE = "_:i"  # then the row's number, "n", and the number of the line that opens the node

# It starts with the rarer characters, which makes the search several times quicker.
_BLANK_OBJECTS = re.compile(r'(_:(?<=> _:)[^\s"]+) \.\n')
_MOST_DEPTH = 50


class Folded(NamedTuple):
    rows: list[tuple[Term, str, int]]  # subject, arcs, and a hash of those
    # Object, predicate and subjects. A number among those is the place in ``rows`` of a row with the arc inside.
    # An authority counts as linking to the keys of its authorised labels.
    links: list[tuple[Term, Term, str]]
    leftover: str  # the statements that hang together with a blank node which other text has too


class _Crosses(Exception):
    pass


def _short_hash(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest(), signed=True)


def fold(text: str, kept: str, crossing: frozenset[Term], nests: bool) -> Folded:
    """Rows of N-Triples. ``kept`` starts the labels that remain, and ``crossing`` has those of other text too."""
    folded = _Folder(text, kept, crossing, nests).folded()
    folded.links.extend((key, HEADED, authority) for key, authority in keys_in(text))
    return folded


class _Folder:
    def __init__(self, text: str, kept: str, crossing: frozenset[Term], nests: bool) -> None:
        self._kept, self._crossing = kept, crossing
        self._arcs: defaultdict[Term, list[str]] = defaultdict(list)
        arcs = self._arcs
        for line in text.split(" .\n")[:-1]:
            subject, _, arc = line.partition(" ")
            arcs[subject].append(arc)
        parents = Counter(_BLANK_OBJECTS.findall(text) if nests else ())
        self._nestable = {node for node, count in parents.items() if count == 1 and not node.startswith(kept)}
        self._nestable -= crossing
        self._inside: list[Term] = []  # the nodes that have gone into some row, or into the leftover
        self._inner_links: list[str] = []
        self._leftover: list[str] = []

    def folded(self) -> Folded:
        rows: list[tuple[Term, str, int]] = []
        links: defaultdict[str, list[str]] = defaultdict(list)
        for subject in self._subjects():
            if subject in self._crossing:
                self._leave_over(subject, self._arcs[subject])
                continue
            self._inner_links = []
            if arcs := self._own_arcs(subject):
                name, text = self._name(subject), "\n".join(sorted(arcs))
                for arc in arcs:
                    if arc[-1] not in '"]':
                        links[arc].append(name)
                place = str(len(rows))
                for arc in set(self._inner_links):
                    links[arc].append(place)
                rows.append((name, text, _short_hash(text)))
        parted = ((arc.partition(" "), subjects) for arc, subjects in links.items())
        linking = [(o, p, " ".join(subjects)) for (p, _, o), subjects in parted if o[0] in "<_" and o[1] != "<"]
        return Folded(rows, linking, "".join(self._leftover))

    def _subjects(self) -> Iterator[Term]:
        """Those that get a row: the ones that cannot be inside another, and then what they have not reached."""
        yield from [subject for subject in self._arcs if subject not in self._nestable]
        unreached = self._nestable.difference(self._inside)
        self._nestable = set()
        yield from sorted(unreached.intersection(self._arcs))

    def _own_arcs(self, subject: Term) -> list[str]:
        arcs = []  # two blank nodes that say the same are still two
        for arc in set(self._arcs[subject]):
            if arc[-1] in '">':
                arcs.append(arc)
                continue
            links, inside = len(self._inner_links), len(self._inside)
            try:
                arcs.append(self._nested(arc, 0))
            except _Crosses:
                del self._inner_links[links:], self._inside[inside:]
                self._leave_over(subject, [arc])
        return arcs

    def _nested(self, arc: str, depth: int) -> str:
        predicate, _, node = arc.partition(" ")
        if node[0] != "_":
            return arc
        if node not in self._nestable or depth == _MOST_DEPTH:
            if node in self._crossing:
                raise _Crosses
            arc = f"{predicate} {self._name(node)}"
            if depth:
                self._inner_links.append(arc)
            return arc
        self._inside.append(node)
        lines = []
        for inner in self._arcs.get(node, ()):
            if inner[-1] == ">":
                self._inner_links.append(inner)
            elif inner[-1] != '"':
                inner = self._nested(inner, depth + 1)
            lines.append(inner)
        lines.sort()
        return "\r".join([f"{predicate} [", *lines, "]"])

    def _leave_over(self, subject: Term, arcs: list[str]) -> None:
        waiting = [(subject if subject in self._crossing else self._name(subject), arcs)]
        for holder, own in waiting:
            for arc in own:
                predicate, _, node = arc.partition(" ")
                if node in self._nestable:
                    self._inside.append(node)
                    waiting.append((node, self._arcs.get(node, [])))
                elif node not in self._crossing:
                    node = self._name(node)
                self._leftover.append(f"{holder} {predicate} {node} .\n")

    def _name(self, node: Term) -> Term:
        return self._kept + node[2:] if node[0] == "_" and not node.startswith(self._kept) else node


class _Tree(NamedTuple):
    content: str
    arcs: list[Arc]  # those that lead to no node inside
    branches: list[tuple[Term, "_Tree"]]


def add_described(graph: Graph, subject: Term, lines: list[str], read: Arcs) -> None:
    """Add a subject's arcs, and the nodes inside them under the labels that ``canonical`` would give those."""
    arcs = list({read[line] for line in lines if line[-1] != "]"})
    branches = [_branch(line, read) for line in lines if line[-1] == "]"]
    if not arcs and not branches:
        return
    waiting = [(subject, _Tree("", arcs, branches))]
    for node, (_, arcs, branches) in waiting:
        twins: dict[str, int] = {}
        for predicate, tree in branches:
            place = f"{node}{predicate}{tree.content}"
            twins[place] = number = twins.get(place, 0) + 1
            arcs.append((predicate, name := tree_name(place, number)))
            waiting.append((name, tree))
        if arcs:
            arcs.sort()
            graph[node] = arcs


def _branch(text: str, read: Arcs) -> tuple[Term, _Tree]:
    arcs: list[Arc] = []
    branches: list[tuple[Term, _Tree]] = []
    outer = []
    for line in text.split("\r"):
        if line[-1] == "[":
            outer.append((line[:-2], arcs, branches))
            arcs, branches = [], []
        elif line == "]":
            arcs = list(set(arcs)) if len(arcs) > 1 else arcs
            parts = [p + o for p, o in arcs] + [p + tree.content for p, tree in branches]
            tree = _Tree(tree_content(parts), arcs, branches)
            predicate, arcs, branches = outer.pop()
            branches.append((predicate, tree))
        else:
            arcs.append(read[line])
    return branches[0]


def statements(number: int, subject: Term, text: str) -> Iterator[tuple[Term, str]]:
    """Each subject with an arc, as written. A node inside gets a label that says where it is."""
    subjects = [subject]
    for at, line in enumerate(text.replace("\r", "\n").split("\n")):
        if line[-1] == "[":
            node = f"{INSIDE}{number}n{at}"
            yield subjects[-1], line[:-1] + node
            subjects.append(node)
        elif line == "]":
            subjects.pop()
        else:
            yield subjects[-1], line


def row_number(node: Term) -> int:
    return int(node[len(INSIDE) :].partition("n")[0])
