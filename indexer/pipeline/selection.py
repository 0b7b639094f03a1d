"""Which records a run is about, and whether the index's other documents may be deleted."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256

from indexer.dump.dumper import Dumper
from indexer.dump.model import Dump
from indexer.enumerate.listing import Listing
from indexer.errors import SetupError
from indexer.net import without_password
from indexer.pipeline.state import History
from indexer.pipeline.steps import Steps
from indexer.pipeline.worklist import Worklist
from indexer.post.target import Target
from indexer.rdf.query import Query
from indexer.rdf.terms import Term
from indexer.tally import Warnings
from indexer.vocabulary import TWO_WAY

log = logging.getLogger("ldindex")

LAST_GOOD_RUN = "last good run"  # a digest of its setup, a space, and when it started
_AT_ONCE = 1000


@dataclass(frozen=True, slots=True)
class Selection:
    is_complete: bool  # the listing has every record
    may_delete: bool  # entries in the worklist that no record claims are to go
    covers_failures: bool  # every record that failed before is tried again
    checkpoint: str | None = None  # set if this run, ending well, becomes the last good one


class Selector:
    """Fills the worklist with a run's records, and with the index's entries for them."""

    def __init__(self, steps: Steps, target: Target, worklist: Worklist, history: History, warnings: Warnings) -> None:
        assert steps.store is not None
        self._steps, self._store, self._job = steps, steps.store, steps.job_files.job
        self._target, self._worklist, self._history, self._warnings = target, worklist, history, warnings

    def everything(self, feed_size: int, also: set[str]) -> Selection:
        """``also`` are records that must be refreshed, whatever their date."""
        job, query = self._job, self._steps.job_files.enumeration
        if job.since and not query.uses_date:
            raise SetupError("--since fills <date>, and this enumeration query has none.", query.file)
        # A complete run vouches for any later listing by date; a run by date, only for the same query.
        complete, by_date = self._checkpoint(""), self._checkpoint(query.text)
        since = None
        if query.uses_date and job.since:
            since = parse_since(job.since)
        elif query.uses_date and feed_size and not job.full:
            setup, _, started = (self._history.fact(LAST_GOOD_RUN) or "").partition(" ")
            since = started if setup in (complete, by_date) else None
        listing = Listing(query.at(since), self._store) if since else self._steps.listing
        if job.limit:
            self._worklist.add_records(listing.first(job.limit))
        else:
            listing.spool(self._worklist.add_records)
        if listing.not_iris:
            kind = "The enumeration query selected blank nodes or literals. A record needs an IRI (JSON-LD: @id)"
            self._warnings.add(kind, listing.example_without_iri(), listing.not_iris)

        if not query.uses_date and not job.limit:
            self._worklist.add_entries(self._target.entries())
            is_whole = not self._store.unread
            return Selection(True, may_delete=is_whole, covers_failures=True, checkpoint=complete if is_whole else None)
        if not job.limit:
            log.info("Listing what changed since %s. A listing by <date> deletes nothing.", since or "the beginning")
            self._worklist.add_records(sorted(self._steps.listing.among(_terms(also | self._history.failed_iris()))))
        for iris in self._worklist.all_listed(_AT_ONCE):
            self._worklist.add_entries(self._target.entries_of(iris))
        counts = not (job.limit or job.since or self._store.unread)
        return Selection(False, False, covers_failures=not job.limit, checkpoint=by_date if counts else None)

    def retry(self, also: set[str]) -> Selection:
        self._only(self._history.failed_iris() | also)
        return Selection(False, may_delete=not self._store.unread, covers_failures=True)

    def update(self, iris: list[str], also: set[str]) -> Selection:
        """The named resources, the records whose dumps held them, and those that they are now linked with."""
        named = _terms(iris)
        plain = Query.parse(f"DESCRIBE ?subject {self._steps.job_files.dump.dataset}", "the description", ["DESCRIBE"])
        records = sorted(self._steps.listing.among(named) - self._steps.withheld)
        descriptions = _good(Dumper(plain, self._store, self._job), named)
        linked = {iri for dump in (*descriptions, *_good(self._steps.dumper, records)) for iri in dump.iris()}
        # A resource that now names another as its equal or focus is news to the records that use the other.
        backwards = self._steps.job_files.needs.vocabulary.predicates(*TWO_WAY)
        arcs = [arc for dump in descriptions for arc in dump.graph.get(dump.record, ())]
        others = [value[1:-1] for predicate, value in arcs if predicate in backwards and value[0] == "<"]
        affected = {entry.iri for entry in self._target.entries_linking_to(sorted({*iris, *others})) if entry.iri}
        now_linked = {record[1:-1] for record in self._steps.listing.among(linked)}
        self._only({*iris, *affected, *now_linked, *also})
        if not self._worklist.total and not self._worklist.count_unlisted():
            self._warnings.add("Nothing in the listing or the index has to do with the IRIs given", iris[0])
        return Selection(False, may_delete=not self._store.unread, covers_failures=False)

    def _only(self, iris: set[str]) -> None:
        listed = self._steps.listing.among(_terms(iris))
        self._worklist.add_records(sorted(listed))
        # The store was not asked about an IRI that no query can hold, so its absence proves nothing.
        self._worklist.add_entries(
            self._target.entries_of(sorted(iri for iri in iris if self._store.can_name(f"<{iri}>")))
        )
        self._history.forget(iris - {record[1:-1] for record in listed})

    def _checkpoint(self, listing: str) -> str:
        """A run counts as the last good one only for runs with the same source and mapping."""
        source = [without_password(source) for source in self._job.source]
        setup = repr((source, listing, self._steps.job_files.fingerprint, self._steps.layout.fingerprint))
        return sha256(setup.encode()).hexdigest()[:16]


def parse_since(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise SetupError(
            f"--since takes a date or a time, such as 2024-05-01 or 2024-05-01T12:00:00Z; not '{text}'."
        ) from error
    moment = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
    return moment.isoformat(timespec="seconds") + "Z"


def _good(dumper: Dumper, subjects: list[Term]) -> list[Dump]:
    return [dump for _, dump in dumper.dumps(subjects, Warnings()) if isinstance(dump, Dump)]


def _terms(iris: Iterable[str]) -> list[Term]:
    return sorted(f"<{iri}>" for iri in iris)
