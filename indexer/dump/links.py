"""Following a batch's links step by step, and adding to each dump what its links lead to."""

from collections.abc import Collection

from indexer.dump.model import Dump
from indexer.dump.paths import Paths, Stage
from indexer.dump.reader import Linked, Reader
from indexer.rdf.terms import TYPE, Term
from indexer.tally import Warnings

_Place = tuple[Term, Stage]  # a node, and the paths that go on from it

# Or each record of a very deep hierarchy would hold all those above it. Parents and tops are found without a limit.
MOST_STEPS = 30


class _Trail:
    """One record's way along the paths."""

    def __init__(self, dump: Dump, paths: Paths) -> None:
        self.dump = dump
        self.described = {dump.record, *dump.described}
        self.waiting: list[_Place] = [(node, paths.start) for node in sorted(self.described)]
        self._seen = {(node, id(paths.start)) for node in self.described}
        for subject, arcs in dump.graph.items() if paths.parts_pointing_in else ():
            values = [value for predicate, value in arcs if predicate in paths.parts_pointing_in]
            if subject[0] == "<" and any(value == dump.record or value[0] == "_" for value in values):
                self.waiting.append((subject, paths.start))

    def advance(self) -> None:
        """Go as far as the dump allows. What then waits are IRIs whose descriptions it lacks."""
        graph, seen, described = self.dump.graph, self._seen, self.described
        places, self.waiting = self.waiting, []
        for place in places:
            node, stage = place
            if node[0] == "<" and node not in described:
                self.waiting.append(place)
                continue
            for predicate, value in graph.get(node, ()):
                after = stage[predicate]
                if after is not None and value[0] != '"' and (value, id(after)) not in seen:
                    seen.add((value, id(after)))
                    places.append((value, after))


class Links:
    def __init__(self, paths: Paths | None, reader: Reader) -> None:
        """Without paths, only the links that the job's ``follow`` names are followed."""
        self._paths, self._reader = paths, reader
        self._of_other_records = {(TYPE, kind) for kind in paths.other_records} if paths else set()

    def follow(self, dumps: Collection[Dump], warnings: Warnings) -> None:
        dereferenced: dict[Term, set[Term]] = {dump.record: set() for dump in dumps}
        trails = [_Trail(dump, self._paths) for dump in dumps] if self._paths else []
        distance = 0
        while trails:
            for trail in trails:
                trail.advance()
            distance += 1
            if distance > MOST_STEPS:
                for trail in (trail for trail in trails if trail.waiting):
                    warnings.add(f"A chain of links was followed for only {MOST_STEPS} steps", trail.dump.record)
                break
            wanted = [sorted({iri for iri, _ in trail.waiting}) for trail in trails]
            found = self._reader.describe(zip([t.dump.log for t in trails], wanted, strict=True), distance, warnings)
            for trail, iris in zip(trails, wanted, strict=True):
                trail.described.update(iris)
                for iri in iris:
                    if self._add(trail.dump, iri, found[iri]) and found[iri].is_dereferenced:
                        dereferenced[trail.dump.record].update(found[iri].graph)
            trails = [trail for trail in trails if trail.waiting and not trail.dump.refusal]
        if self._reader.follower:
            self._dereference([dump for dump in dumps if not dump.refusal], dereferenced, warnings)

    def _add(self, dump: Dump, iri: Term, linked: Linked) -> bool:
        dump.refusal = dump.refusal or linked.problem
        if self._of_other_records and not self._of_other_records.isdisjoint(linked.graph.get(iri, ())):
            return False
        dump.add(linked.graph, linked.long_lists)
        dump.described.append(iri)
        return True

    def _dereference(self, dumps: list[Dump], dereferenced: dict[Term, set[Term]], warnings: Warnings) -> None:
        """Add, for any link under the job's prefixes that the store has nothing on, what its publisher says."""
        assert self._reader.follower is not None
        wanted = self._reader.follower.wanted
        open_links = []
        for dump in dumps:
            # The links of what was dereferenced are left alone, or one record could bring in a whole vocabulary.
            own = [arcs for subject, arcs in dump.graph.items() if subject not in dereferenced[dump.record]]
            values = {value for arcs in own for predicate, value in arcs if predicate != TYPE}
            open_links.append(sorted(v for v in values if v[0] == "<" and v not in dump.graph and wanted(v[1:-1])))
        found = self._reader.describe(zip([dump.log for dump in dumps], open_links, strict=True), 1, warnings)
        for dump, links in zip(dumps, open_links, strict=True):
            for link in links:
                if found[link].is_dereferenced:
                    self._add(dump, link, found[link])
