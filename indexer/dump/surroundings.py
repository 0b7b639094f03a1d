"""Looking beyond a record's links: for equals, replacements, variants, coordinates and broader terms."""

from collections.abc import Collection
from hashlib import blake2b
from typing import NamedTuple

import msgspec

from indexer.dump.authorities import linked_authority
from indexer.dump.backend import Incoming
from indexer.dump.log import Log
from indexer.dump.model import MOST_EQUALS, Dump, Surroundings
from indexer.dump.reader import Linked, Reader
from indexer.job import Job
from indexer.rdf.terms import NIL, TYPE, Arc, Graph, Term
from indexer.tally import Warnings
from indexer.vocabulary import Vocabulary

_DISTANCE = 100  # any number that no path reaches, so that the back end learns the shape of these apart
_KIND = "surroundings"


class _Role(NamedTuple):
    """Why a resource is looked at, which decides where to go from it."""

    is_equal: bool = False  # it is the linked resource under another name, or takes its place
    levels_up: int = 0  # how many levels of broader terms are still wanted above it
    has_details: bool = True  # its variants' and coordinates' own resources are wanted


class _Search:
    """The surroundings of one resource, as they are gathered."""

    def __init__(self, iri: Term, levels_up: int) -> None:
        self.graph: Graph = {}
        self.log = Log()
        self.linked_from: dict[Term, list[Arc]] = {}
        self.waiting = {(iri, _Role(True, levels_up))}
        self.seen = set(self.waiting)
        self.equals, self.is_too_large = {iri}, False

    def add(self, iri: Term, role: _Role) -> None:
        if iri[0] == "<" and iri != NIL and (iri, role) not in self.seen:
            self.seen.add((iri, role))
            self.waiting.add((iri, role))
            if role.is_equal:
                self.equals.add(iri)

    def result(self) -> Surroundings:
        content = msgspec.msgpack.encode((sorted(self.graph.items()), sorted(self.linked_from.items())))
        digest = blake2b(content + bytes(self.is_too_large), digest_size=16).digest()
        return Surroundings(self.graph, self.linked_from, digest, self.is_too_large)


class Surveyor:
    def __init__(self, job: Job, vocabulary: Vocabulary, reader: Reader) -> None:
        self._job, self._reader, self._vocabulary = job, reader, vocabulary
        meaning = vocabulary.predicates
        self._to_equals = meaning("same-as", "replaced-by")
        self._to_details = meaning("labelled-by", "variant", "geometry", "first")
        self._to_things, self._to_broader = meaning("focus"), meaning("broader")
        self._naming = meaning("heading", "preferred", "name", "family")
        # A resource with none of these has nothing around it. Labels that are resources, as BIBFRAME's titles are, are
        # in the dump already if they are blank nodes.
        self._leading = meaning("same-as", "replaced-by", "variant", "focus", "geometry")
        self._leading |= self._to_broader if job.broader else frozenset()
        self._leading_if_iri = meaning("labelled-by")
        self._to_authorities = meaning("authority")
        self._any_leading = self._leading | self._leading_if_iri

    def survey(self, dumps: Collection[Dump], named: frozenset[Term] | None, warnings: Warnings) -> None:
        """``named`` has the predicates whose values matter beside those that were followed. None stands for any."""
        links = {dump.record: self._links_of(dump, named) for dump in dumps}
        leading, at_rest = set[Term](), []
        for dump in dumps:
            whole = set(dump.described)
            resting = {iri for iri in links[dump.record] & whole if not self._leads_further(dump.graph.get(iri, ()))}
            at_rest.append((dump.log, resting))
            leading |= links[dump.record] - resting
        called_equal = self._reader.linking_to(at_rest) if self._job.links else {}
        found = self._searched(leading.union(called_equal), warnings)
        for dump, (_, resting) in zip(dumps, at_rest, strict=True):
            for iri in sorted(links[dump.record].intersection(found)):
                # What other records have asked for must make no difference to a dump.
                if iri not in resting or iri in called_equal:
                    around, log = found[iri]
                    dump.log.replay(log)
                    if around.linked_from or around.is_too_large or (around.graph and iri not in resting):
                        dump.surroundings[iri] = around

    def _leads_further(self, arcs: Collection[Arc]) -> bool:
        for predicate, value in arcs if self._job.links else ():
            if predicate in self._any_leading and (value[0] == "<" or predicate in self._leading):
                return True
        return False

    def _links_of(self, dump: Dump, named: frozenset[Term] | None) -> set[Term]:
        links = set(dump.described) if self._job.links else set()
        graph = dump.graph
        if named is None:
            for subject, arcs in graph.items():
                # The links of an author or a subject are not the record's.
                if subject == dump.record or subject[0] == "_" or self._naming.isdisjoint([p for p, _ in arcs]):
                    links.update([value for p, value in arcs if value[0] == "<" and p != TYPE])
        elif named:
            links.update([value for arcs in graph.values() for p, value in arcs if p in named and value[0] == "<"])
        if self._job.links:
            leading = self._any_leading
            own = [arcs for subject, arcs in graph.items() if subject[0] == "_" or dump.is_constructed]
            links.update([value for arcs in own for p, value in arcs if p in leading and value[0] == "<"])
            for value in [value for arcs in own for p, value in arcs if p in self._to_authorities]:
                links.update(linked_authority(value, self._vocabulary))
            links.update([iri for iris in dump.authorities.values() for iri in iris])
        return links - {dump.record, NIL}

    def _searched(self, iris: set[Term], warnings: Warnings) -> dict[Term, tuple[Surroundings, Log]]:
        reader = self._reader
        found = {iri: known for iri in iris if (known := reader.remembered(_KIND, iri))}
        searches = {iri: _Search(iri, self._job.broader) for iri in iris.difference(found)}
        while going_on := [search for search in searches.values() if search.waiting]:
            wanted = [(search.log, [iri for iri, _ in search.waiting]) for search in going_on]
            described = reader.describe(wanted, _DISTANCE, warnings, names=False)
            equals = [(search.log, [iri for iri, role in search.waiting if role.is_equal]) for search in going_on]
            linking = reader.linking_to(equals) if self._job.links else {}
            for search in going_on:
                places, search.waiting = search.waiting, set()
                for iri, role in sorted(places):
                    self._take(search, iri, role, described[iri], linking.get(iri))
                if search.is_too_large or len(search.equals) > MOST_EQUALS:
                    search.is_too_large = True
                    search.waiting = {(iri, role) for iri, role in search.waiting if not role.is_equal}
        for iri, search in searches.items():
            found[iri] = search.result(), search.log
            reader.remember(_KIND, iri, *found[iri], sum(map(len, search.graph.values())))
        return found

    def _take(self, search: _Search, iri: Term, role: _Role, linked: Linked, incoming: Incoming | None) -> None:
        search.graph |= linked.graph
        if not self._job.links:
            return
        if incoming and role.is_equal:
            search.is_too_large |= not self._to_things.issuperset(incoming.capped)
            if incoming.arcs:
                search.linked_from[iri] = incoming.arcs
            for predicate, subject in incoming.arcs:
                search.add(subject, _Role() if predicate in self._to_things else role)
        for subject, arcs in linked.graph.items() if role.has_details else ():
            for predicate, value in arcs:
                if predicate in self._to_details:
                    search.add(value, _Role(has_details=False))
                elif predicate in self._to_things and role.is_equal:
                    search.add(value, _Role())
                elif subject == iri and predicate in self._to_equals and role.is_equal:
                    search.add(value, role)
                elif subject == iri and predicate in self._to_broader and role.levels_up:
                    search.add(value, _Role(levels_up=role.levels_up - 1))
