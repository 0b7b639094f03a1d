"""Following a batch's links step by step, and adding to each dump what its links lead to."""

from collections.abc import Collection

from indexer.dump.describer import Describer, Incoming
from indexer.dump.linked import Linked, LinkedResources
from indexer.dump.model import Dump
from indexer.dump.paths import Paths, Stage
from indexer.rdf.terms import TYPE, Term, without_predicates
from indexer.tally import Warnings

_Place = tuple[Term, Stage]  # a node, and the paths that go on from it


class _Trail:
    """One record's way along the paths."""

    def __init__(self, dump: Dump, paths: Paths) -> None:
        self.dump = dump
        self.described = {dump.record, *dump.selected}
        self.waiting: list[_Place] = [(node, paths.start) for node in sorted(self.described)]
        self._seen = {(node, id(paths.start)) for node in self.described}
        for subject, arcs in dump.graph.items() if paths.parts_pointing_in else ():
            if subject[0] == "<" and any(p in paths.parts_pointing_in and value == dump.record for p, value in arcs):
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
    def __init__(self, paths: Paths, linked: LinkedResources, describer: Describer, incoming_cap: int) -> None:
        self._paths, self._linked, self._describer, self._cap = paths, linked, describer, incoming_cap
        self._of_other_records = {(TYPE, kind) for kind in paths.other_records}

    def tidy(self, dumps: Collection[Dump], warnings: Warnings) -> None:
        """Take out what the profile leaves out, and make one IRI of those that differ only in an ending."""
        for dump in dumps if self._paths.left_out else ():
            dump.graph = without_predicates(dump.graph, self._paths.left_out)
            dump.capped = tuple(predicate for predicate in dump.capped if predicate not in self._paths.left_out)
            dump.left_out = [arc for arc in dump.left_out if arc[0] not in self._paths.left_out]
        if self._paths.endings:
            self._unify_spellings(dumps, warnings)

    def follow(self, dumps: Collection[Dump], warnings: Warnings) -> None:
        trails = [_Trail(dump, self._paths) for dump in dumps]
        distance = 0
        while trails:
            for trail in trails:
                trail.advance()
            distance += 1
            wanted = [iri for trail in trails for iri, _ in trail.waiting]
            found = self._linked.look_up(wanted, distance, warnings)
            for trail in trails:
                for iri in sorted({iri for iri, _ in trail.waiting}):
                    trail.described.add(iri)
                    self._add(trail.dump, iri, found[iri])
            trails = [trail for trail in trails if trail.waiting and not trail.dump.refusal]

    def _add(self, dump: Dump, iri: Term, linked: Linked) -> None:
        dump.refusal = dump.refusal or linked.problem
        if self._of_other_records.isdisjoint(linked.graph.get(iri, ())):
            dump.add(linked.graph, linked.left_out)
            dump.followed.append(iri)
            if linked.is_dereferenced:
                dump.dereferenced.update(linked.graph)

    def _spellings(self, iri: Term) -> list[Term]:
        """Its plain spelling, and then that with each ending."""
        plain = iri[:-1]
        for ending in self._paths.endings:
            plain = plain.removesuffix(ending)
        return [f"{plain}{ending}>" for ending in ("", *self._paths.endings)]

    def _unify_spellings(self, dumps: Collection[Dump], warnings: Warnings) -> None:
        """A record's links get the spelling under which their targets are described, and links to it get its own."""
        links = {
            value for dump in dumps for p, value in dump.graph.get(dump.record, ()) if value[0] == "<" and p != TYPE
        }
        found = self._linked.look_up((each for link in links for each in self._spellings(link)), 1, warnings)
        aliases = {dump.record: sorted(set(self._spellings(dump.record)) - {dump.record}) for dump in dumps}
        incoming = self._describer.incoming([alias for names in aliases.values() for alias in names], self._cap)

        def respelt(link: Term) -> Term:
            spellings = self._spellings(link)
            return next((each for each in spellings if found[each].graph), spellings[0])

        for dump in dumps:
            own = dump.graph.get(dump.record, [])
            dump.also_used.update([each for _, value in own if value in links for each in self._spellings(value)])
            if own:
                dump.graph[dump.record] = sorted({(p, respelt(value) if value in links else value) for p, value in own})
            for alias in aliases[dump.record]:
                arriving = incoming.get(alias) or Incoming()
                dump.capped = tuple(sorted({*dump.capped, *arriving.capped} - self._paths.left_out))
                for predicate, subject in arriving.arcs:
                    if subject[0] == "<" and subject != dump.record and predicate not in self._paths.left_out:
                        dump.add({subject: [(predicate, dump.record)]}, [])


def add_dereferenced(dumps: Collection[Dump], linked: LinkedResources, warnings: Warnings) -> None:
    """Add, for any link under the job's ``follow`` prefixes that the store has nothing on, what its publisher says."""
    assert linked.follower is not None
    wanted = linked.follower.wanted
    open_links = {}
    for dump in dumps:
        # The links of what was dereferenced are left alone, or one record could bring in a whole vocabulary.
        own = [arcs for subject, arcs in dump.graph.items() if subject not in dump.dereferenced]
        values = {value for arcs in own for predicate, value in arcs if predicate != TYPE}
        open_links[dump.record] = sorted(v for v in values if v[0] == "<" and v not in dump.graph and wanted(v[1:-1]))
    found = linked.look_up((link for links in open_links.values() for link in links), 1, warnings)
    for dump in dumps:
        for link in open_links[dump.record]:
            if found[link].is_dereferenced:
                dump.add(found[link].graph, found[link].left_out)
                dump.followed.append(link)
