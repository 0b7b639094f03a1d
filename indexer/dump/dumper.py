"""Fetching dumps in batches that the store can answer whole."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from indexer.dump.authorities import AuthorityFinder
from indexer.dump.describe import LINKS, named_resources, selected_variables
from indexer.dump.lineage import Genealogist
from indexer.dump.links import Links
from indexer.dump.model import Dump, check_size
from indexer.dump.paths import Paths, StylesheetLinks
from indexer.dump.reader import Omitted, Reader
from indexer.dump.surroundings import Surveyor
from indexer.dump.walk import MOST_CELLS_BACK
from indexer.dump.withheld import Withheld
from indexer.enumerate.listing import Listing
from indexer.errors import CutDump, Outage, RecordError, SetupError
from indexer.job import Job
from indexer.matches import Decisions
from indexer.rdf.iris import REPAIRED
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import variables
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
    skips_unread: bool = False  # what no template of the stylesheet can read may be omitted
    lineage: bool = False  # it places records in a hierarchy
    decisions: Decisions = field(default_factory=Decisions)


class Dumper:
    def __init__(
        self, query: Query, store: Store, job: Job, withheld: Withheld | None = None, needs: Needs | None = None
    ) -> None:
        is_describe, needs = query.form == "DESCRIBE", needs or Needs()
        if SUBJECT_VARIABLE not in variables((*(query.head if is_describe else ()), query.where)):
            problem = "the dump query's WHERE never mentions the record. Write ?subject where it belongs."
            raise query.syntax_error or SetupError(problem, query.file, 1)
        self._query, self._store, self._needs, self._cap = query, store, needs, job.incoming_cap
        paths = Paths(needs.vocabulary, job.profile, needs.stylesheet_links, needs.skips_unread)
        follows_links = LINKS in named_resources(query)
        self.omitted = Omitted.by(paths) if follows_links else Omitted()
        self.reader = Reader(store, job, query, needs.vocabulary, withheld or Withheld(), self.omitted)
        self.has_solutions = not is_describe or bool(selected_variables(query))
        self._links = Links(paths if follows_links else None, self.reader)
        # Without paths, nothing says which links are the headings, so every link is looked at.
        self._named = paths.named if follows_links or not job.links else None
        self._surveyor = Surveyor(job, needs.vocabulary, self.reader) if needs.surroundings else None
        finder = AuthorityFinder(job, needs.vocabulary, paths.named, needs.decisions, self.reader)
        self.authorities = finder if needs.surroundings and job.links else None
        self._size = self._largest = 1 if query.needs_whole_answer else job.batch_size
        self._cuts_in_a_row = 0

    @property
    def links_headings(self) -> bool:
        """Whether headings are looked up among the source's authorities."""
        try:
            return self.authorities is not None and self.reader.has_authorities
        except (Cut, Refused) as error:
            raise Outage(f"{self._store.label} does not say whether it holds authorities: {error}.") from error

    def check(self) -> None:
        """Have the store judge the query before any record depends on it."""
        try:
            self.reader.check()
        except Refused as refusal:
            problem = f"the store refuses this query: {refusal}"
            raise self._query.syntax_error or SetupError(problem, self._query.file) from refusal
        except Cut as cut:
            raise Outage(f"No whole answer to {self._query.file} came from {self._store.label}: {cut}.") from cut

    def dumps(self, records: list[Term], warnings: Warnings) -> Iterator[Dump]:
        """Each record's dump, in order. One that could not be had has a refusal."""
        start = 0
        while start < len(records):
            batch = records[start : start + self._size]
            start += len(batch)
            size_before = self._size
            yield from self._fetch(batch, warnings)
            if self._size == size_before:
                self._size = min(self._size + self._size // 8 + 1, self._largest)

    def add_lineages(self, dumps: Collection[Dump], listing: Listing) -> None:
        if self._needs.lineage:
            Genealogist(self.reader, listing, self._needs.vocabulary, lambda some: self.dumps(some, Warnings())).trace(
                dumps
            )

    def digests_of_solutions(self, records: list[Term]) -> dict[Term, bytes]:
        """What these records' dumps would now have as ``solutions``, if one query can tell. Else nothing."""
        if len(records) <= self._size:
            with suppress(Cut, Refused):
                return self.reader.digests_of_solutions(records)
        return {}

    def _fetch(self, records: list[Term], warnings: Warnings) -> Iterator[Dump]:
        dumps = {record: Dump(record) for record in records if self._store.can_name(record)}
        try:
            if dumps:
                self._fill(dumps, warnings)
        except (Cut, Refused) as error:
            if len(records) == 1:
                yield Dump(records[0], refusal=self._failure(error))
                return
            half = len(records) // 2
            if isinstance(error, Cut):
                self._size = max(min(self._size, half), self._size // 4, 1)
            yield from self._fetch(records[:half], warnings)
            yield from self._fetch(records[half:], warnings)
            return
        self._cuts_in_a_row = 0
        for record in records:
            dump = dumps.get(record) or Dump(
                record, refusal=RecordError("dump", f"its IRI, {self._store.spellings[record]!r}, {_UNNAMEABLE}")
            )
            try:
                if not dump.refusal:
                    self._finish(dump, warnings)
            except RecordError as error:
                dump.refusal = error
            if dump.refusal:
                dump.graph, dump.surroundings = {}, {}  # it may not have been through the screen
            yield dump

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

        self.reader.read_records(dumps, warnings)
        self._links.follow(good(), warnings)
        self.look_around(good(), warnings)

    def look_around(self, dumps: list[Dump], warnings: Warnings) -> None:
        """Add what the record's rules read beside a dump's graph."""
        if self.authorities:
            self.authorities.find(dumps)
        if self._surveyor:
            self._surveyor.survey(dumps, self._named, warnings)

    def _finish(self, dump: Dump, warnings: Warnings) -> None:
        check_size(dump)
        dump.graph = dict(sorted(dump.graph.items()))
        for predicate in dump.capped:
            kind = f"Incoming arcs were left out, as one predicate had more than {self._cap} (incoming_cap)"
            warnings.add(kind, f"{predicate} to {dump.record}")
        for predicate, resource in sorted(set(dump.long_lists)):
            whose = "A record's" if resource == dump.record else "A linked resource's"
            warnings.add(f"{whose} very long list of links was left out", f"{predicate} of {resource}")
        if dump.lacks_list:
            kind = f"A record stands more than {MOST_CELLS_BACK} places down a list, so its own dump lacks that list"
            warnings.add(kind, dump.record)
        if self._store.spellings:
            for iri in sorted((dump.log.iris() | {dump.record}).intersection(self._store.spellings)):
                warnings.add(REPAIRED, f"{self._store.spellings[iri]} in {dump.record}")


_UNNAMEABLE = "cannot be written in a query. Mend it in the store, or load the data with 'ldindex load', which does."
