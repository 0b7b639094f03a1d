"""Fetching dumps in batches that the store can answer whole."""

from collections.abc import Iterator

from indexer.dump.construct import Construct
from indexer.dump.describe import Describe
from indexer.dump.linked import Linked
from indexer.dump.model import MOST_TRIPLES, Dump
from indexer.dump.withhold import without_withheld
from indexer.errors import CutDump, Outage, RecordError, SetupError
from indexer.job import Job
from indexer.rdf.canonical import canonical
from indexer.rdf.iris import REPAIRED
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import variables
from indexer.source.store import Cut, Refused, Store
from indexer.tally import Warnings

FORMS = ("CONSTRUCT", "DESCRIBE")
_MOST_CUTS_IN_A_ROW = 8


class Dumper:
    def __init__(self, query: Query, store: Store, job: Job, withheld: frozenset[Term] = frozenset()) -> None:
        described = query.head if query.form == "DESCRIBE" else ()
        if SUBJECT_VARIABLE not in variables((*described, query.where)):
            problem = "the dump query's WHERE never mentions the record. Write ?subject where it belongs."
            raise query.syntax_error or SetupError(problem, query.file, 1)
        self._query, self._store, self._withheld, self._cap = query, store, withheld, job.incoming_cap
        self._form: Construct | Describe = (
            Construct(query, store, withheld)
            if query.form == "CONSTRUCT"
            else Describe(query, store, withheld, job.incoming_cap)
        )
        self._linked = Linked(query, store, job, withheld) if job.follow else None
        self._size = self._largest = 1 if query.needs_whole_answer else job.batch_size
        self._cuts_in_a_row = 0

    def check(self) -> None:
        """Have the store judge the query before any record depends on it."""
        probe = "<urn:ldindex:probe>"
        try:
            self._form.solutions.fetch({probe: Dump(probe)})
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

    def _fetch(self, records: list[Term], warnings: Warnings) -> Iterator[tuple[Term, Dump | RecordError]]:
        dumps = {record: Dump(record) for record in records if self._store.can_name(record)}
        try:
            if dumps:
                self._form.fill(dumps)
            if self._linked:
                self._linked.look_up(dumps.values())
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

    def _finished(self, dump: Dump, warnings: Warnings) -> Dump:
        if dump.refusal:
            raise dump.refusal
        if not dump.graph and dump.lost_solutions:
            raise RecordError(
                "dump", "each of its solutions holds a withheld resource. Use UNION in place of OPTIONAL."
            )
        if not dump.graph and not dump.capped:
            raise RecordError("dump", f"the dump query, {self._query.file}, finds nothing about it.")
        if self._withheld:
            dump.graph = without_withheld(dump, self._withheld)
        if self._linked:
            self._linked.add_to(dump, warnings)
        if sum(map(len, dump.graph.values())) > MOST_TRIPLES:
            raise RecordError("dump", f"it has more than {MOST_TRIPLES:,} triples, which is the limit.")
        dump.graph = canonical(dump.graph)
        for predicate in dump.capped:
            kind = f"Incoming arcs were left out, as one predicate had more than {self._cap} (incoming_cap)"
            warnings.add(kind, f"{predicate} to {dump.record}")
        for predicate, resource in sorted(dump.left_out):
            warnings.add("A linked resource's very long list of links was left out", f"{predicate} of {resource}")
        if self._store.spellings:
            for iri in sorted(dump.iris().intersection(self._store.spellings)):
                warnings.add(REPAIRED, self._store.spellings[iri])
        return dump


_UNNAMEABLE = "cannot be written in a query. Mend it in the store, or load the data with 'ldindex load', which does."
