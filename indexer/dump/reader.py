"""The one way from the source to a record.

Every look-up goes through here. It unifies spellings, withholds, omits what the profile never reads, keeps what many
records share, and notes in the log of each record that asks what it asked for, even where nothing was found.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from typing import TYPE_CHECKING, Any

from indexer.dump.backend import Backend, Described, Incoming
from indexer.dump.cache import Cache
from indexer.dump.construct import Template
from indexer.dump.describe import LINKS, named_resources
from indexer.dump.from_endpoint import EndpointBackend
from indexer.dump.from_mirror import MirrorBackend
from indexer.dump.log import Log
from indexer.dump.model import MOST_EQUALS, Dump, check_size
from indexer.dump.paths import Paths
from indexer.dump.solutions import Solutions
from indexer.dump.spellings import spellings, unify
from indexer.dump.walk import FEWEST_LINKS_CAPPED, Description, Request, described
from indexer.dump.withheld import IsWithheld, Screen, Withheld
from indexer.enumerate.listing import Listing
from indexer.errors import RecordError
from indexer.job import Job
from indexer.rdf.authorities import Headed
from indexer.rdf.canonical import canonical
from indexer.rdf.order import PROPERTY
from indexer.rdf.query import Query
from indexer.rdf.terms import SUBJECT, TYPE, Arc, Graph, Term, graph_of, term_of, without_predicates
from indexer.source.results import Row
from indexer.source.store import Cut, Store
from indexer.tally import Warnings
from indexer.vocabulary import TWO_WAY, Vocabulary

if TYPE_CHECKING:
    from indexer.source.remote.follow import Follower

_MOST_AT_ONCE = 2000
_INCOMING_AT_ONCE = 1000

Asking = Iterable[tuple[Log, Iterable[Term]]]  # each log with the IRIs that its record asks about


@dataclass(slots=True)
class Linked:
    """One resource's description. Its blank nodes are its own."""

    graph: Graph = field(default_factory=dict)
    long_lists: Sequence[Arc] = ()
    is_dereferenced: bool = False
    problem: RecordError | None = None


@dataclass(frozen=True, slots=True)
class Omitted:
    """The predicates whose arcs no record gets to see, and the endings that make no difference to an IRI."""

    everywhere: frozenset[Term] = frozenset()
    from_linked: frozenset[Term] = frozenset()
    endings: tuple[str, ...] = ()

    @classmethod
    def by(cls, paths: Paths) -> "Omitted":
        return cls(paths.omitted, paths.omitted | paths.members, paths.endings)


def open_backend(store: Store, query: Query, job: Job, omitted: frozenset[Term] = frozenset()) -> Backend:
    cap = max(job.incoming_cap, FEWEST_LINKS_CAPPED)
    # The mirror of files has one graph, so a query that chooses its own needs SPARQL.
    if store.mirror is not None and not store.is_live and not query.dataset.strip():
        return MirrorBackend(store.mirror, cap, omitted, None)
    endpoint = EndpointBackend(query, store, Solutions(query, store), cap)
    return MirrorBackend(store.mirror, cap, omitted, endpoint) if store.mirror and store.is_live else endpoint


class Reader:
    def __init__(
        self, store: Store, job: Job, query: Query, vocabulary: Vocabulary, withheld: Withheld, omitted: Omitted
    ) -> None:
        self._store, self._job, self._withheld, self._omitted = store, job, withheld, omitted
        self._backend = open_backend(store, query, job, omitted.everywhere)
        self._solutions, self._file = Solutions(query, store), query.file
        self._template = Template(query, self._solutions.variables) if query.form == "CONSTRUCT" else None
        self._named = named_resources(query) - {LINKS}
        self._screen = Screen(withheld, vocabulary, job.base)
        self._two_way = vocabulary.predicates(*TWO_WAY)
        self._lending = vocabulary.predicates("variant", "broader", "focus")
        self._cache: Cache[tuple[Any, Log]] = Cache()
        self._at_once = _MOST_AT_ONCE
        self.follower: Follower | None = None
        if job.follow:
            from indexer.source.remote import follow

            self.follower = follow.Follower(job)

    def check(self) -> None:
        """Have the store judge the dump query. Raises Refused or Cut."""
        self._solutions.fetch(["<urn:ldindex:probe>"])

    def read_records(self, dumps: dict[Term, Dump], warnings: Warnings) -> None:
        """Give each dump what the dump query says of its record, or else a refusal."""
        for record, dump in dumps.items():
            if record in self._withheld:
                self._ask(dump.log, [record])
                dump.refusal = IsWithheld()
        if not (dumps := {record: dump for record, dump in dumps.items() if not dump.refusal}):
            return
        solutions, with_gaps = self._solve(dumps)
        labelled: set[Term] = set()
        if self._template:
            for record, dump in dumps.items():
                dump.graph, dump.is_constructed = self._template.filled(solutions[record]), True
        else:
            labelled = self._describe_records(dumps, solutions)
        good = [dump for dump in dumps.values() if not dump.refusal]
        if self._omitted.endings:
            self._unify(good, warnings)
        for dump in good:
            try:
                self._pass_on(dump, dump.record in labelled, dump.record in with_gaps)
            except RecordError as error:
                dump.refusal = error

    def digests_of_solutions(self, records: list[Term]) -> dict[Term, bytes]:
        """What ``Dump.solutions`` would be now."""
        dumps = {record: Dump(record) for record in records}
        self._solve(dumps)
        return {record: dump.solutions for record, dump in dumps.items()}

    def describe(self, asking: Asking, distance: int, warnings: Warnings, *, names: bool = True) -> dict[Term, Linked]:
        """The descriptions of linked resources: from the store, or else from their own publishers."""
        asked = [(log, list(iris)) for log, iris in asking]
        found: dict[Term, tuple[Linked, Log]] = {}
        unknown = []
        for iri in {iri for _, iris in asked for iri in iris}:
            if hit := self._cache.get(("linked", iri)):
                found[iri] = hit
            else:
                found[iri] = Linked(), Log()
                if self._ask(found[iri][1], [iri]) and self._store.can_name(iri):
                    unknown.append(iri)
        for request, description in self._described([Request([iri]) for iri in sorted(unknown)], distance).items():
            (iri,) = request.iris
            linked = self._linked(iri, description, log := found[iri][1], warnings)
            found[iri] = linked, log
            self.remember("linked", iri, linked, log, sum(map(len, linked.graph.values())))
        for log, iris in asked:
            for iri in iris:
                log.replay(found[iri][1], names=names)
        return {iri: linked for iri, (linked, _) in found.items()}

    def linking_to(self, asking: Asking) -> dict[Term, Incoming]:
        """The arcs from IRIs that also say something of their object, as owl:sameAs does, for those that have any."""
        asked = [(log, self._ask(log, iris)) for log, iris in asking]
        if not self._backend.links_by(self._two_way):
            return {}
        wanted = {iri for _, iris in asked for iri in iris}
        found = {iri: hit for iri in wanted if (hit := self._cache.get(("in", iri)))}
        unknown = sorted(wanted.difference(found))
        for start in range(0, len(unknown), _INCOMING_AT_ONCE):
            some = unknown[start : start + _INCOMING_AT_ONCE]
            answer = self._backend.incoming(some, MOST_EQUALS, self._two_way)
            for iri in some:
                incoming, log = answer.get(iri), Log()
                if incoming:
                    public = set(self._ask(log, [subject for _, subject in incoming.arcs if subject[0] == "<"]))
                    incoming.arcs = [arc for arc in incoming.arcs if arc[1] in public]
                found[iri] = incoming, log
                self.remember("in", iri, incoming, log, len(log.asked))
        for log, iris in asked:
            for iri in iris:
                if found[iri][0]:
                    log.replay(found[iri][1])
        return {iri: incoming for iri, (incoming, _) in found.items() if incoming}

    @cached_property
    def has_authorities(self) -> bool:
        return self._backend.has_authorities(self._lending)

    def headed(
        self, asking: Iterable[tuple[Log, Collection[str]]], labels: Collection[Term]
    ) -> dict[str, list[Headed]]:
        """The authorities under those of these keys that have any. On a server, only those with one of the labels."""
        wanted: set[str] = set()
        asked = list(asking)
        for log, keys in asked:
            log.unposted.update(keys)
            wanted.update(keys)
        found: dict[str, list[Headed]] = {}
        hidden: dict[str, list[str]] = {}
        for each in self._backend.headed(wanted, labels) if wanted else ():
            if each.authority in self._withheld:
                hidden.setdefault(each.key, []).append(self._withheld.key(each.authority))
            else:
                found.setdefault(each.key, []).append(each)
        for log, keys in asked if hidden else ():
            log.unposted.update(private for key in keys for private in hidden.get(key, ()))
        return found

    def listed(self, listing: Listing, asking: Asking) -> set[Term]:
        """Those of the IRIs that are records."""
        wanted = set()
        for log, iris in asking:
            if public := self._ask(log, iris):
                wanted.update(public)
                log.is_live |= self._store.is_live
        return listing.among(sorted(wanted))

    def remember(self, kind: str, iri: Term, value: object, log: Log, size: int) -> None:
        """Keep something that was worked out from the look-ups in ``log``."""
        self._cache.keep((kind, iri), (value, log), size + len(log.asked))

    def remembered(self, kind: str, iri: Term) -> tuple[Any, Log] | None:
        """What was kept, with the log that whoever uses it has to replay."""
        return self._cache.get((kind, iri))

    def confirm(self, dumps: Collection[Dump], withhold: Listing | None) -> None:
        """Refuse each dump that read something which the withhold query selects now.

        A run lists what is withheld at its start, and a store goes on changing. So each batch is asked about by name.
        """
        if self._store.mirror:
            self._store.mirror.check_unchanged()
        if withhold is None or not self._store.is_live:
            return
        endings = self._omitted.endings
        read = {
            dump.record: {each for iri in (dump.record, *dump.log.iris()) for each in spellings(iri, endings)}
            for dump in dumps
        }
        private = withhold.among(sorted(set().union(*read.values())))
        for dump in dumps:
            if not private.isdisjoint(read[dump.record]):
                cause = (
                    "it, or something in it, is withheld and was not when the run began. The next run leaves that out."
                )
                dump.refusal = RecordError("withhold", cause)

    def _solve(self, dumps: dict[Term, Dump]) -> tuple[dict[Term, list[Row]], set[Term]]:
        """Each record's solutions, and the records that have lost some because they held a withheld resource."""
        found: dict[Term, list[Row]] = {record: [] for record in dumps}
        with_gaps: set[Term] = set()
        if not (self._template or self._solutions.wanted):
            return found, with_gaps
        withheld, hidden = self._withheld, self._solutions.first_hidden
        rows = self._solutions.fetch(list(dumps), distinct=not self._template)
        route = self._solutions.without_passed
        barred = {route(row) for row in rows if any(term in withheld for term in row)} if withheld else set()
        for row in rows:
            if (dump := dumps.get(row[0])) is None:
                continue
            if barred and route(row) in barred:
                self._ask(dump.log, [term for term in row if term in withheld])
                with_gaps.add(row[0])
                continue
            found[row[0]].append(row)
            if len(row) > hidden:
                dump.log.asked.update([term for term in row[hidden:] if term[:1] == "<"])
        for record, dump in dumps.items() if not self._template else ():
            dump.solutions = blake2b(repr(sorted(found[record])).encode(), digest_size=12).digest()
        return found, with_gaps

    def _describe_records(self, dumps: dict[Term, Dump], solutions: dict[Term, list[Row]]) -> set[Term]:
        """Returns the records whose blank nodes have their canonical labels already."""
        incoming = self._backend.incoming(list(dumps), self._job.incoming_cap)
        requests, known = [], dict[Term, tuple[Description, Log]]()
        for record, dump in dumps.items():
            selected = self._named.union(*[row[1 : self._solutions.first_hidden] for row in solutions[record]])
            nodes = sorted(selected - {record, ""})
            arriving, blank_nodes = incoming.get(record) or Incoming(), [node for node in nodes if node[0] == "_"]
            dump.described = self._ask(dump.log, [node for node in nodes if node[0] == "<"])
            dump.capped, dump.log.is_live = tuple(arriving.capped), bool(blank_nodes) and self._store.is_live
            known |= {iri: hit for iri in dump.described if (hit := self.remembered("selected", iri))}
            requests.append(
                Request([iri for iri in dump.described if iri not in known], record, arriving.arcs, blank_nodes)
            )
        described = self._backend.describe(requests, 0)
        for request, description in described.items():
            dump = dumps[request.record]
            if isinstance(description, RecordError):
                dump.refusal = description
                continue
            self._keep_selected(request.iris, description)
            dump.graph, dump.long_lists = description.graph, description.long_lists
            dump.lacks_list = description.lacks_list
            for earlier, _ in (known[iri] for iri in dump.described if iri in known):
                dump.add(earlier.graph, earlier.long_lists)
        return {
            request.record for request, each in described.items() if isinstance(each, Description) and each.is_canonical
        }

    def _unify(self, dumps: list[Dump], warnings: Warnings) -> None:
        def described(asking: Asking) -> set[Term]:
            return {iri for iri, linked in self.describe(asking, 1, warnings, names=False).items() if linked.graph}

        for dump in dumps:
            dump.graph = without_predicates(dump.graph, self._omitted.everywhere)
        unify(
            dumps, self._omitted.endings, described, lambda iris: self._backend.incoming(iris, self._job.incoming_cap)
        )

    def _pass_on(self, dump: Dump, is_canonical: bool, has_gaps: bool) -> None:
        if omitted := self._omitted.everywhere:
            dump.graph = without_predicates(dump.graph, omitted)
            dump.capped = tuple(predicate for predicate in dump.capped if predicate not in omitted)
            dump.long_lists = [arc for arc in dump.long_lists if arc[0] not in omitted]
        if not dump.graph and has_gaps:
            raise RecordError(
                "dump", "each of its solutions holds a withheld resource. Use UNION in place of OPTIONAL."
            )
        if not dump.graph and not dump.capped:
            raise RecordError("dump", f"the dump query, {self._file}, finds nothing about it.")
        check_size(dump)
        dump.graph = self._passed(dump.graph, dump.record, "", dump.log, is_canonical, has_gaps)
        if self._withheld:
            dump.described = [iri for iri in dump.described if iri in dump.graph]
            dump.long_lists = [arc for arc in dump.long_lists if arc[1] in dump.graph]
        if self._solutions.first_hidden < len(self._solutions.variables):  # some may have stood for a predicate
            dump.log.asked -= {predicate for arcs in dump.graph.values() for predicate, _ in arcs}

    def _ask(self, log: Log, iris: Iterable[Term]) -> list[Term]:
        """Note that these are asked about, and return those that may be looked up."""
        public = list(iris)
        if self._withheld:
            log.unposted.update([self._withheld.key(iri) for iri in public if iri in self._withheld])
            public = [iri for iri in public if iri not in self._withheld]
        log.asked.update(public)
        return public

    def _passed(self, graph: Graph, root: Term, owner: Term, log: Log, is_canonical: bool, has_gaps: bool) -> Graph:
        public = self._screen.screened(graph, root, log, has_gaps=has_gaps)
        public = public if is_canonical and public is graph else canonical(public, owner)
        log.named.update(
            [o for arcs in public.values() for p, o in arcs if o[0] == "<" and p != TYPE and p != PROPERTY]
        )
        log.named.update([subject for subject in public if subject[0] == "<"])
        return public

    def _keep_selected(self, iris: list[Term], description: Description) -> None:
        """A description without blank nodes means the same in every answer, so an endpoint is asked for it once."""
        for iri in (
            iris if iris and self._store.mirror is None and not self._backend.links_by(frozenset([SUBJECT])) else ()
        ):
            arcs = description.graph.get(iri, [])
            if all(value[0] != "_" for _, value in arcs):
                long_lists = [arc for arc in description.long_lists if arc[1] == iri]
                self.remember("selected", iri, Description({iri: arcs} if arcs else {}, long_lists), Log(), len(arcs))

    def _described(self, requests: list[Request], distance: int) -> Described:
        """In portions that the store can answer whole."""
        done: Described = {}
        while portion := requests[len(done) : len(done) + self._at_once]:
            try:
                done |= self._backend.describe(portion, distance)
                self._at_once = min(self._at_once + self._at_once // 16 + 1, _MOST_AT_ONCE)
            except Cut:
                if len(portion) == 1:
                    raise
                self._at_once = len(portion) // 2
        return done

    def _linked(self, iri: Term, description: Description | RecordError, log: Log, warnings: Warnings) -> Linked:
        omitted = self._omitted.from_linked
        try:
            if isinstance(description, RecordError):
                raise description
            is_dereferenced = not description.graph and self.follower is not None and self.follower.wanted(iri[1:-1])
            if not is_dereferenced:
                graph = without_predicates(description.graph, omitted)
                graph = self._passed(graph, iri, iri, log, description.is_canonical, False)
                return Linked(graph, [arc for arc in description.long_lists if arc[0] not in omitted])
        except RecordError as error:
            return Linked(problem=RecordError("dump", f"it links to {iri}, and {error.cause}"))
        assert self.follower is not None
        found = self.follower.describe(iri[1:-1], warnings)
        fetched = graph_of((term_of(each.subject), term_of(each.predicate), term_of(each.object)) for each in found)
        if not (description := described(Request([iri]), fetched, FEWEST_LINKS_CAPPED)).graph:
            return Linked(is_dereferenced=True)
        linked = self._linked(iri, description, log, warnings)
        linked.is_dereferenced = True
        return linked
