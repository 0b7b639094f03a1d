"""Fetching dumps in batches that the store can answer whole."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from indexer.dump.construct import Construct
from indexer.dump.describe import LINKS, Describe, named_resources, selected_variables
from indexer.dump.describer import Describer
from indexer.dump.from_endpoint import EndpointDescriber
from indexer.dump.from_index import IndexDescriber, SnapshotDescriber
from indexer.dump.linked import LinkedResources
from indexer.dump.links import Links, add_dereferenced
from indexer.dump.model import MOST_TRIPLES, Dump
from indexer.dump.paths import Paths, StylesheetLinks
from indexer.dump.solutions import Solutions
from indexer.dump.surroundings import Surveyor
from indexer.dump.walk import FEWEST_LINKS_CAPPED
from indexer.dump.withhold import without_withheld
from indexer.errors import CutDump, Outage, RecordError, SetupError
from indexer.job import Job
from indexer.rdf.canonical import canonical
from indexer.rdf.iris import REPAIRED
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import variables
from indexer.source.results import Row
from indexer.source.store import Cut, Refused, Store
from indexer.tally import Warnings
from indexer.vocabulary import Vocabulary

FORMS = ("CONSTRUCT", "DESCRIBE")
_MOST_CUTS_IN_A_ROW = 8


@dataclass(frozen=True)
class Needs:
    """What a job's mapping needs of its dumps, beyond what the dump query says."""

    vocabulary: Vocabulary = field(default_factory=Vocabulary.read)
    stylesheet_links: StylesheetLinks = field(default_factory=StylesheetLinks)
    surroundings: bool = False  # its records are built by the rules, which read what lies around each link
    skips_unread: bool = False  # what no template of the stylesheet can read may be left out


class Dumper:
    def __init__(
        self, query: Query, store: Store, job: Job, withheld: frozenset[Term] = frozenset(), needs: Needs | None = None
    ) -> None:
        is_describe, needs = query.form == "DESCRIBE", needs or Needs()
        if SUBJECT_VARIABLE not in variables((*(query.head if is_describe else ()), query.where)):
            problem = "the dump query's WHERE never mentions the record. Write ?subject where it belongs."
            raise query.syntax_error or SetupError(problem, query.file, 1)
        self._query, self._store, self._withheld, self._cap = query, store, withheld, job.incoming_cap
        wanted = selected_variables(query) if is_describe else variables(query.head)
        self._solutions = Solutions(query, store, wanted, withheld)
        paths = Paths(needs.vocabulary, job.profile, needs.stylesheet_links, needs.skips_unread)
        follows_links = is_describe and LINKS in named_resources(query)
        cap = max(job.incoming_cap, FEWEST_LINKS_CAPPED)
        left_out = paths.left_out if follows_links else frozenset()
        describer: Describer
        # The index of files has one graph, so a query that chooses its own needs SPARQL.
        if store.index is not None and not query.dataset.strip():
            describer = IndexDescriber(store.index, cap, left_out)
        else:
            describer = EndpointDescriber(query, store, self._solutions, cap)
        if store.snapshot is not None:
            describer = SnapshotDescriber(store.snapshot, cap, left_out, describer)
        self._form: Construct | Describe
        if is_describe:
            self._form = Describe(query, self._solutions, describer, job.incoming_cap)
        else:
            self._form = Construct(query, self._solutions)

        unwanted = paths.members | paths.left_out if follows_links else frozenset()
        self._linked = LinkedResources(describer, store, job, withheld, unwanted)
        self._links = Links(paths, self._linked, describer, job.incoming_cap) if follows_links else None
        # Without paths, nothing says which links are the headings, so every link is looked at.
        self._named = paths.named if follows_links or not job.links else None
        self._surveyor = (
            Surveyor(job, needs.vocabulary, self._linked, describer, withheld) if needs.surroundings else None
        )
        self._size = self._largest = 1 if query.needs_whole_answer else job.batch_size
        self._cuts_in_a_row = 0

    def check(self) -> None:
        """Have the store judge the query before any record depends on it."""
        probe = "<urn:ldindex:probe>"
        try:
            self._solutions.fetch({probe: Dump(probe)})
        except Refused as refusal:
            problem = f"the store refuses this query: {refusal}"
            raise self._query.syntax_error or SetupError(problem, self._query.file) from refusal
        except Cut as cut:
            raise Outage(f"No whole answer to {self._query.file} came from {self._store.label}: {cut}.") from cut

    def dumps(self, records: list[Term], warnings: Warnings) -> Iterator[tuple[Term, Dump | RecordError]]:
        """Each record's dump, or why it has none, in order."""
        start = 0
        while start < len(records):
            batch = records[start : start + self._size]
            start += len(batch)
            size_before = self._size
            yield from self._fetch(batch, warnings)
            if self._size == size_before:
                self._size = min(self._size + self._size // 8 + 1, self._largest)

    def solutions(self, records: list[Term]) -> dict[Term, list[Row]]:
        """The solutions that these records' dumps would now have, if one query can give them. Else nothing."""
        if isinstance(self._form, Describe) and len(records) <= self._size:
            with suppress(Cut, Refused):
                return self._form.solutions({record: Dump(record) for record in records})
        return {}

    def _fetch(self, records: list[Term], warnings: Warnings) -> Iterator[tuple[Term, Dump | RecordError]]:
        dumps = {record: Dump(record) for record in records if self._store.can_name(record)}
        try:
            if dumps:
                self._fill(dumps, warnings)
        except (Cut, Refused) as error:
            if len(records) == 1:
                yield records[0], self._failure(error)
                return
            half = len(records) // 2
            if isinstance(error, Cut):
                self._size = max(min(self._size, half), self._size // 4, 1)
            yield from self._fetch(records[:half], warnings)
            yield from self._fetch(records[half:], warnings)
            return
        self._cuts_in_a_row = 0
        for record in records:
            try:
                if record not in dumps:
                    raise RecordError("dump", f"its IRI, {self._store.spellings[record]!r}, {_UNNAMEABLE}")
                yield record, self._finished(dumps[record], warnings)
            except RecordError as error:
                yield record, error

    def _failure(self, error: Cut | Refused) -> RecordError:
        if isinstance(error, Refused):
            return RecordError("dump", f"the store refused the query for it: {error}")
        if "which is the limit" not in str(error):
            self._cuts_in_a_row += 1
            if self._cuts_in_a_row >= _MOST_CUTS_IN_A_ROW:
                raise Outage(f"Even for single records, {self._store.label} gives no whole answers: {error}.")
        return CutDump("dump", f"no whole dump could be had: {error}. Narrow the dump query.")

    def _fill(self, dumps: dict[Term, Dump], warnings: Warnings) -> None:
        def good() -> list[Dump]:
            return [dump for dump in dumps.values() if not dump.refusal]

        self._form.fill(dumps)
        if self._links:
            self._links.tidy(good(), warnings)
        for dump in good():
            try:
                self._screen(dump)
            except RecordError as error:
                dump.refusal = error
        if self._links:
            self._links.follow(good(), warnings)
        if self._linked.follower:
            add_dereferenced(good(), self._linked, warnings)
        if self._surveyor:
            self._surveyor.survey(good(), self._named, warnings)

    def _screen(self, dump: Dump) -> None:
        """This comes before any link is followed, so that none leads through a withheld resource."""
        if not dump.graph and dump.lost_solutions:
            raise RecordError(
                "dump", "each of its solutions holds a withheld resource. Use UNION in place of OPTIONAL."
            )
        if not dump.graph and not dump.capped:
            raise RecordError("dump", f"the dump query, {self._query.file}, finds nothing about it.")
        if self._withheld:
            dump.graph = without_withheld(dump, self._withheld)
            dump.selected = [iri for iri in dump.selected if iri in dump.graph]
        _check_size(dump)
        dump.graph = canonical(dump.graph)

    def _finished(self, dump: Dump, warnings: Warnings) -> Dump:
        if dump.refusal:
            raise dump.refusal
        if dump.followed:
            _check_size(dump)
            dump.graph = dict(sorted(dump.graph.items()))
        for predicate in dump.capped:
            kind = f"Incoming arcs were left out, as one predicate had more than {self._cap} (incoming_cap)"
            warnings.add(kind, f"{predicate} to {dump.record}")
        for predicate, resource in sorted(set(dump.left_out)):
            whose = "A record's" if resource == dump.record else "A linked resource's"
            warnings.add(f"{whose} very long list of links was left out", f"{predicate} of {resource}")
        if self._store.spellings:
            for iri in sorted(dump.iris().intersection(self._store.spellings)):
                warnings.add(REPAIRED, f"{self._store.spellings[iri]} in {dump.record}")
        return dump


def _check_size(dump: Dump) -> None:
    if sum(map(len, dump.graph.values())) > MOST_TRIPLES:
        raise RecordError("dump", f"it has more than {MOST_TRIPLES:,} triples, which is the limit.")


_UNNAMEABLE = "cannot be written in a query. Mend it in the store, or load the data with 'ldindex load', which does."
