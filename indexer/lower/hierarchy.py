"""Collections and parts: each record's parents and tops, as the index will really have them."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from indexer.dump.model import Ancestor, Dump
from indexer.errors import CutDump
from indexer.rdf.terms import Term
from indexer.record.model import Placement, Relative

# Gives the id and title of a dump's document, or None if it yields none.
Identify = Callable[[Dump], Relative | None]

_NOWHERE = Placement()


class Hierarchy:
    def __init__(self, identify: Identify) -> None:
        self._identify = identify
        self._forest = _Forest({}, identify)

    def place(self, dump: Dump) -> Placement:
        if (lineage := dump.lineage) is None:
            return _NOWHERE
        if self._forest.ancestors is not lineage.ancestors:
            self._forest = _Forest(lineage.ancestors, self._identify)
        forest = self._forest
        if unknown := min((forest.cut[parent] for parent in lineage.parents if parent in forest.cut), default=None):
            raise CutDump("dump", f"it is part of {unknown}, of which {lineage.ancestors[unknown].cut}")
        parents = forest.uncut(dump.record, lineage.parents)
        # A member that is also an ancestor may have lost its arc to this record when the cycle was cut.
        has_members = lineage.has_countless_members or any(
            member not in forest.parents
            or dump.record not in forest.stated[member]
            or dump.record in forest.parents[member]
            for member in lineage.members
        )
        itself = self._identify(dump) if has_members else None
        if not parents and not itself:
            return _NOWHERE
        tops = forest.relatives(sorted({top for parent in parents for top in forest.tops[parent]}))
        return Placement(itself, forest.relatives(parents), tops or ((itself,) if itself else ()), has_members)


class _Forest:
    """The ancestors of one batch that have documents, without cycles."""

    def __init__(self, ancestors: dict[Term, Ancestor], identify: Identify) -> None:
        self.ancestors = ancestors
        for ancestor in ancestors.values():
            if not ancestor.is_identified and not ancestor.cut:
                ancestor.relative, ancestor.is_identified = identify(ancestor.dump), True
        self.stated = {node: each.parents for node, each in ancestors.items() if each.relative}
        below_cycles = set(self.stated).difference(_from_the_top(self.stated))
        self._in_cycles = below_cycles.difference(_from_the_top(_children(self.stated, below_cycles)))
        self.parents = {node: self.uncut(node, parents) for node, parents in self.stated.items()}
        self.tops: dict[Term, frozenset[Term]] = {}
        for node in _from_the_top(self.parents):
            self.tops[node] = frozenset().union(*[self.tops[parent] for parent in self.parents[node]]) or frozenset(
                [node]
            )
        # For each that is, or lies below, an ancestor whose dump could not be had: that ancestor.
        self.cut = {node: node for node, each in ancestors.items() if each.cut}
        children, line = _children(self.stated, ancestors) if self.cut else {}, sorted(self.cut)
        for node in line:
            fresh = [child for child in children[node] if child not in self.cut]
            self.cut |= dict.fromkeys(fresh, self.cut[node])
            line += fresh

    def relatives(self, nodes: Iterable[Term]) -> tuple[Relative, ...]:
        return tuple(self.ancestors[node].relative for node in nodes)

    def uncut(self, node: Term, stated: list[Term]) -> list[Term]:
        """The indexed parents. Each cycle loses the arc from its first IRI, so all its records agree on one root."""
        indexed = [parent for parent in stated if parent in self.stated]
        return [parent for parent in indexed if node not in self._in_cycles or not self._returns(parent, node)]

    def _returns(self, start: Term, node: Term) -> bool:
        line = [start] if start > node else []
        seen = set(line)
        for step in line:
            above = self.stated.get(step, [])
            if node in above:
                return True
            line += [parent for parent in above if parent > node and parent not in seen]
            seen.update(above)
        return False


def _children(parents: dict[Term, list[Term]], among: Iterable[Term]) -> dict[Term, list[Term]]:
    found: dict[Term, list[Term]] = {node: [] for node in among}
    for node in found:
        for parent in parents.get(node, ()):
            if parent in found:
                found[parent].append(node)
    return found


def _from_the_top(parents: dict[Term, list[Term]]) -> list[Term]:
    """Each node after its parents. Those in a cycle, or below one, are left out."""
    children = _children(parents, parents)
    waiting = defaultdict(int, {node: sum(parent in parents for parent in own) for node, own in parents.items()})
    order = [node for node in parents if not waiting[node]]
    for node in order:
        for child in children[node]:
            waiting[child] -= 1
            if not waiting[child]:
                order.append(child)
    return order
