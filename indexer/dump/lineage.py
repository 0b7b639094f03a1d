"""The records above and below a record, as far as the data and the listing tell."""

from collections.abc import Callable, Collection, Iterable

from indexer.dump.log import EVERYTHING, Log
from indexer.dump.model import Ancestor, Dump, Lineage
from indexer.dump.reader import Reader
from indexer.enumerate.listing import Listing
from indexer.errors import CutDump
from indexer.rdf.terms import Term
from indexer.vocabulary import Vocabulary

# A record with more ancestors than this notes only the nearest, and is done again after any change.
MOST_ANCESTORS_LOGGED = 50
_KIND = "ancestor"

Fetch = Callable[[list[Term]], Iterable[Dump]]


class Genealogist:
    def __init__(self, reader: Reader, listing: Listing, vocabulary: Vocabulary, fetch: Fetch) -> None:
        self._reader, self._listing, self._fetch = reader, listing, fetch
        self._up, self._down = vocabulary.terms("hierarchy", "up"), vocabulary.terms("hierarchy", "down")

    def trace(self, dumps: Collection[Dump]) -> None:
        """Give a lineage to each dump that has relatives."""
        relatives = [(dump, *self._stated_relatives(dump)) for dump in dumps]
        above = self._climb({parent for _, parents, _ in relatives for parent in parents})
        ancestors = {node: ancestor for node, (ancestor, _) in above.items() if ancestor}
        listed = self._reader.listed(self._listing, [(dump.log, members) for dump, _, members in relatives if members])
        for dump, parents, members in relatives:
            is_countless = self._has_countless_members(dump)
            has_relatives = parents or members or is_countless
            dump.lineage = Lineage(parents, members & listed, is_countless, ancestors) if has_relatives else None
            line = list(parents)
            for node in line:
                ancestor, log = above[node]
                dump.log.replay(log)
                line += [parent for parent in (ancestor.parents if ancestor else ()) if parent not in line]
                if len(line) > MOST_ANCESTORS_LOGGED + len(parents):
                    dump.log.unposted.add(EVERYTHING)
                    break

    def _climb(self, nodes: set[Term]) -> dict[Term, tuple[Ancestor | None, Log]]:
        """These and all above them, each with what was read to know it. None: it is no record, or has no dump."""
        reader, found = self._reader, dict[Term, tuple[Ancestor | None, Log]]()
        while nodes := {node for node in nodes if node not in found}:
            found |= {node: known for node in nodes if (known := reader.remembered(_KIND, node))}
            unknown = {node: Log() for node in nodes if node not in found}
            listed = reader.listed(self._listing, [(log, [node]) for node, log in unknown.items()])
            dumps = {dump.record: dump for dump in self._fetch(sorted(listed))}
            for node, log in unknown.items():
                found[node] = (ancestor := self._ancestor(dumps.get(node), log)), log
                if not (ancestor and ancestor.cut):
                    reader.remember(
                        _KIND, node, ancestor, log, sum(map(len, ancestor.dump.graph.values())) if ancestor else 0
                    )
            nodes = {parent for node in nodes if (each := found[node][0]) for parent in each.parents}
        return found

    def _ancestor(self, dump: Dump | None, log: Log) -> Ancestor | None:
        if dump is None:
            return None
        if dump.refusal:
            log.replay(dump.log)
            return Ancestor(dump, [], cut=dump.refusal) if isinstance(dump.refusal, CutDump) else None
        parents, members = self._stated_relatives(dump)
        # Its members make no difference to what it is called, and there may be thousands.
        log.replay(dump.log, names=False, but=members)
        return Ancestor(dump, parents)

    def _has_countless_members(self, dump: Dump) -> bool:
        """They were too many for the dump to name."""
        lists_them = any(predicate in self._down and holder == dump.record for predicate, holder in dump.long_lists)
        return lists_them or not self._up.isdisjoint(dump.capped)

    def _stated_relatives(self, dump: Dump) -> tuple[list[Term], set[Term]]:
        """The parents and the members that a dump names, whichever way its arcs point."""
        record, up, down = dump.record, self._up, self._down
        parents, members = set(), set()
        for subject, arcs in dump.graph.items():
            if subject == record:
                for predicate, value in arcs:
                    if predicate in up and value[0] == "<":
                        parents.add(value)
                    elif predicate in down and value[0] == "<":
                        members.add(value)
            elif subject[0] == "<":
                for predicate, value in arcs:
                    if value == record and predicate in up:
                        members.add(subject)
                    elif value == record and predicate in down:
                        parents.add(subject)
        return sorted(parents - {record}), members - {record}
