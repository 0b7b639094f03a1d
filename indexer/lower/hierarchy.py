"""Collections and parts: each record's parents and tops, as the index will really have them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from indexer.dump.dumper import Dumper
from indexer.dump.model import Dump
from indexer.enumerate.listing import Listing
from indexer.errors import CutDump, RecordError
from indexer.rdf.prefixes import expand
from indexer.rdf.terms import Term
from indexer.record.model import Placement, Relative
from indexer.tally import Warnings

_UP_NAMES = "pcdm:memberOf dct:isPartOf dc:isPartOf schema:isPartOf sdo:isPartOf frbr:partOf bf:partOf"
_UP = frozenset(map(expand, _UP_NAMES.split()))
_DOWN = frozenset(map(expand, ("dct:hasPart", "pcdm:hasMember", "schema:hasPart", "sdo:hasPart", "bf:hasPart")))
_MOST_CACHED = 100_000
_NOWHERE = Placement()


@dataclass(slots=True)
class _Ancestor:
    relative: Relative
    stated_parents: list[Term]


class Hierarchy:
    """``identify`` gives the id and title of a dump's document, or None if it yields none."""

    def __init__(self, listing: Listing, dumper: Dumper, identify: Callable[[Dump], Relative | None]) -> None:
        self._listing, self._dumper, self._identify = listing, dumper, identify
        self._known: dict[Term, _Ancestor | None] = {}  # None: not in the index
        self._cut: dict[Term, CutDump] = {}  # ancestors that the store gave no whole dump of

    def place(self, dumps: list[Dump]) -> list[Placement | RecordError]:
        if len(self._known) > _MOST_CACHED:
            self._known.clear()
        relatives = [_stated_relatives(dump) for dump in dumps]
        for dump, (parents, members) in zip(dumps, relatives, strict=True):
            dump.rests_on_queries |= bool(parents or members or _has_countless_members(dump))
        self._climb({parent for parents, _ in relatives for parent in parents})
        indexed_members = self._listing.among({member for _, members in relatives for member in members})
        return [
            self._placement(dump, parents, members & indexed_members)
            if parents or members or _has_countless_members(dump)
            else _NOWHERE
            for dump, (parents, members) in zip(dumps, relatives, strict=True)
        ]

    def _climb(self, nodes: set[Term]) -> None:
        while nodes := nodes.difference(self._known):
            found: dict[Term, _Ancestor | None] = dict.fromkeys(nodes)
            for node, dump in self._dumper.dumps(sorted(self._listing.among(nodes)), Warnings()):
                if isinstance(dump, CutDump):
                    self._cut[node] = dump
                elif not isinstance(dump, RecordError) and (relative := self._identify(dump)):
                    found[node] = _Ancestor(relative, _stated_relatives(dump)[0])
            self._known |= found
            nodes = {parent for each in found.values() if each for parent in each.stated_parents}

    def _placement(self, dump: Dump, stated_parents: list[Term], members: set[Term]) -> Placement | RecordError:
        if self._cut:
            containers = set(stated_parents).union(*self._ancestors(stated_parents).values())
            if unknown := min(containers.intersection(self._cut), default=None):
                return CutDump("dump", f"it is part of {unknown}, of which {self._cut[unknown]}")
        parents = self._uncut(dump.record, stated_parents)
        # A member that is also an ancestor may have lost its arc to this record when the cycle was cut.
        ancestors = self._ancestors(stated_parents) if members else {}
        has_members = _has_countless_members(dump) or any(
            member not in ancestors or dump.record in self._uncut(member, ancestors[member]) for member in members
        )
        itself = self._identify(dump) if has_members else None
        if not parents and not itself:
            return _NOWHERE
        tops, line = [], list(parents)
        for node in line:
            ancestor = self._known[node]
            assert ancestor is not None
            dump.also_used.update(ancestor.stated_parents)
            above = self._uncut(node, ancestor.stated_parents)
            line += [parent for parent in above if parent not in line]
            tops += [] if above else [node]
        return Placement(itself, self._relatives(parents), self._relatives(sorted(tops)) or (itself,), has_members)  # type: ignore[arg-type]

    def _ancestors(self, parents: list[Term]) -> dict[Term, list[Term]]:
        """Each indexed record above, with the parents that it states."""
        found: dict[Term, list[Term]] = {}
        line = list(parents)
        for node in line:
            if node not in found and (each := self._known.get(node)):
                found[node] = each.stated_parents
                line += each.stated_parents
        return found

    def _relatives(self, nodes: Iterable[Term]) -> tuple[Relative, ...]:
        return tuple(each.relative for node in nodes if (each := self._known[node]))

    def _uncut(self, node: Term, stated_parents: list[Term]) -> list[Term]:
        """The indexed parents. Each cycle loses the arc from its first IRI, so all its records agree on one root."""
        return [parent for parent in stated_parents if self._known.get(parent) and not self._returns(parent, node)]

    def _returns(self, start: Term, node: Term) -> bool:
        line = [start] if start > node else []
        seen = set(line)
        for step in line:
            above = each.stated_parents if (each := self._known.get(step)) else []
            if node in above:
                return True
            line += [parent for parent in above if parent > node and parent not in seen]
            seen.update(above)
        return False


def _has_countless_members(dump: Dump) -> bool:
    """They were too many for the dump to name."""
    lists_them = any(predicate in _DOWN and resource == dump.record for predicate, resource in dump.left_out)
    return lists_them or not _UP.isdisjoint(dump.capped)


def _stated_relatives(dump: Dump) -> tuple[list[Term], set[Term]]:
    """The parents and the members that a dump names, whichever way its arcs point."""
    record = dump.record
    parents, members = set(), set()
    for subject, arcs in dump.graph.items():
        if subject == record:
            for predicate, value in arcs:
                if predicate in _UP and value[0] == "<":
                    parents.add(value)
                elif predicate in _DOWN and value[0] == "<":
                    members.add(value)
        elif subject[0] == "<":
            for predicate, value in arcs:
                if value == record and predicate in _UP:
                    members.add(subject)
                elif value == record and predicate in _DOWN:
                    parents.add(subject)
    return sorted(parents - {record}), members - {record}
