"""Which records a run is about, and whether the index's other documents may be deleted."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import sha256

from indexer.dump.impact import Touched
from indexer.enumerate.listing import Listing
from indexer.errors import SetupError
from indexer.net import without_password
from indexer.pipeline.state import History, now
from indexer.pipeline.steps import Steps
from indexer.pipeline.tracing import MOST_TRACED, Tracer
from indexer.pipeline.worklist import Worklist
from indexer.post.target import Target
from indexer.rdf.changes import ANY
from indexer.rdf.terms import Term
from indexer.source.patches import Position, read_news
from indexer.tally import Warnings

log = logging.getLogger("ldindex")

LAST_GOOD_RUN = "last good run"  # a digest of its setup, a space, and when it started
_AT_ONCE = 1000

# The ledger's notes. Its records that are not due are right as of these.
_SETUP, _LISTING, _EDITION, _POSITION = "setup", "listing", "edition", "position"
FEED_SIZE = "feed size"  # at the end of the last run


@dataclass(frozen=True, slots=True)
class Selection:
    is_complete: bool  # the listing has every record
    may_delete: bool  # entries in the worklist that no record claims are to go
    covers_failures: bool  # every record that failed before is tried again
    checkpoint: str | None = None  # set if this run, ending well, becomes the last good one
    covers_due: bool = False  # every record that the ledger has as due is in the worklist


class Selector:
    """Fills the worklist with a run's records, and with the index's entries for them."""

    def __init__(self, steps: Steps, target: Target, worklist: Worklist, history: History, warnings: Warnings) -> None:
        assert steps.store is not None
        self._steps, self._store, self._job = steps, steps.store, steps.job_files.job
        self._target, self._worklist, self._history, self._warnings = target, worklist, history, warnings
        self._ledger = worklist.ledger
        self._is_caught_up = False
        self._position: Position | None = None
        self._had_ledger = bool(self._ledger.note(_SETUP))
        # Where there are no authorities, no record notes the headings that it would look up.
        source = f"{without_password(self._job.endpoint or '')} {steps.dumper.links_headings}"
        setup = sha256(steps.job_files.fingerprint + steps.layout.fingerprint + source.encode()).hexdigest()
        self._has_new_setup = self._had_ledger and self._ledger.note(_SETUP) != setup
        if self._ledger.note(_SETUP) != setup:
            self._ledger.mark_all()
            for name, value in ((_SETUP, setup), (_LISTING, ""), (_EDITION, ""), (_POSITION, "")):
                self._ledger.set_note(name, value)
        self._ledger.mark_expired(now()[:10])

    def everything(self, feed_size: int, also: set[str]) -> Selection:
        """``also`` are records that must be refreshed, whatever their date."""
        job, query = self._job, self._steps.job_files.enumeration
        if job.since and not query.uses_date:
            raise SetupError("--since fills <date>, and this enumeration query has none.", query.file)
        if query.uses_date or job.limit:
            return self._some(feed_size, also)
        if job.changes and self._ledger.is_kept and self._by_change_log(feed_size):
            return Selection(False, True, covers_failures=True, checkpoint=self._checkpoint(""), covers_due=True)
        mirror = None if self._store.is_live else self._store.mirror
        if mirror and self._ledger.note(_LISTING) == query.text:
            tracer = Tracer(self._steps, self._target, self._ledger)
            if not self._catch_up(tracer, tracer.touched(mirror.changes_since(self._ledger.note(_EDITION)))):
                for records in self._ledger.listing():
                    self._worklist.add_records(records)
            self._ledger.set_note(_EDITION, mirror.edition)
        else:
            self._spool(self._steps.listing)
        self._worklist.add_entries(self._target.entries())
        is_whole = not self._store.unread
        return Selection(True, is_whole, True, self._checkpoint("") if is_whole else None, covers_due=True)

    def mark_due(self, steps: Steps) -> None:
        """For a complete listing, once it is known whether the dumps will come from a mirror."""
        ledger, mirror = self._ledger, steps.store.mirror if steps.store else None
        if not self._is_caught_up:
            flipped = ledger.take_listing(MOST_TRACED)
            tracer = Tracer(steps, self._target, ledger)
            changes = mirror.changes_since(ledger.note(_EDITION)) if mirror and flipped is not None else None
            self._mark(tracer.records(tracer.touched(changes), flipped))
            ledger.set_note(_LISTING, self._steps.job_files.enumeration.text)
            ledger.set_note(_EDITION, mirror.edition if mirror else "")
        if self._position is not None:
            ledger.set_note(_POSITION, f"{self._position.name}/{self._position.id}")
        self._worklist.save()

    def retry(self, also: set[str]) -> Selection:
        self._only(set(_terms(self._history.failed_iris() | also)))
        return Selection(False, may_delete=not self._store.unread, covers_failures=True)

    def update(self, iris: list[str], also: set[str]) -> Selection:
        """The named resources are taken to have changed in any way."""
        named, tracer, listing = set(_terms(iris)), Tracer(self._steps, self._target, self._ledger), self._steps.listing
        changes = tracer.changes_in([iri for iri in named if self._store.can_name(iri)])
        mirror = self._store.mirror
        if changes is not None and mirror and (known := mirror.changes_since(self._ledger.note(_EDITION))) is not None:
            # The mirror knows what they said before.
            changes = {each for each in changes if each.predicate != ANY or each.value == ANY}
            changes.update(each for each in known if each.owner in named or each.value in named)
        touched, records = tracer.touched(changes), None
        # Only the ledger knows which records have had something withheld from them.
        if touched is not None and (self._had_ledger or not self._job.withhold):
            if self._store.is_live and touched.to_list is not None:  # a link that has gone is in its readers' logs
                links = self._target.links_of(sorted(record[1:-1] for record in tracer.readers(named)))
                touched.to_list.update(f"<{link}>" for own in links.values() for link in own)
            asked = touched.to_list if touched.to_list is not None else self._all_there_are()
            indexed = {f"<{entry.iri}>" for entry in self._target.entries_of(sorted(iri[1:-1] for iri in asked))}
            listed = listing.among(sorted(asked))
            # One that is listed and has no document is no news if the ledger knows that it makes none.
            records = tracer.records(
                touched, (indexed - listed) | (listed - indexed - self._ledger.listed_among(listed))
            )
        if records is None:
            log.info("What these IRIs touch cannot be told, so every record is looked at.")
            records = self._all_there_are()
        self._only(records | named | set(_terms(also)))
        if not self._worklist.total and not self._worklist.count_unlisted():
            self._warnings.add("Nothing in the listing or the index has to do with the IRIs given", iris[0])
        return Selection(False, may_delete=not self._store.unread, covers_failures=False)

    def _by_change_log(self, feed_size: int) -> bool:
        """Returns whether the patches tell what there is to do."""
        job, ledger, files = self._job, self._ledger, self._steps.job_files
        assert job.changes is not None
        name, has_position, id = ledger.note(_POSITION).partition("/")
        why = ""
        if not has_position or ledger.note(_LISTING) != files.enumeration.text:
            why = (
                "the mapping, the schema or ldindex has changed"
                if self._has_new_setup or has_position
                else "none before it followed the log"
            )
        elif job.full:
            why = "--full is given"
        elif feed_size < (expected := int(ledger.note(FEED_SIZE) or ledger.count_documents())):
            why = f"the index has {feed_size:,} of the feed's documents, and should have {expected:,}"
        news = read_news(job.changes, None if why else Position(name, id), self._store, files.dump)
        self._position = news.position
        if why := why or news.why_unknown:
            log.info("This run is a complete one, as %s.", why)
            return False
        if not news.position.name and not job.watch:
            log.warning("%s holds no patch. If the store has been edited, it logs to another folder.", job.changes)
        tracer = Tracer(self._steps, self._target, ledger)
        touched = tracer.touched(news.changes)
        if touched is not None and files.dump.is_unsteady:
            touched.to_solve = None
        if self._catch_up(tracer, touched):
            self._worklist.forget_records()
        ledger.mark(_terms(self._history.failed_iris()))
        due = ledger.due()
        self._worklist.add_records(f"<{iri}>" for iri, is_listed in due if is_listed)
        self._worklist.add_entries(self._target.entries_of([iri for iri, _ in due]))
        return True

    def _catch_up(self, tracer: Tracer, touched: Touched | None) -> bool:
        """Bring the ledger's listing up to date, and mark what is due. Returns whether all had to be listed."""
        ledger, listing, asked = self._ledger, self._steps.listing, touched.to_list if touched else None
        flipped: set[Term] | None
        if is_whole := asked is None or (bool(asked) and not listing.can_ask_by_name):
            self._spool(listing)
            flipped = ledger.take_listing(MOST_TRACED)
        else:
            asked = {iri for iri in asked or () if self._store.can_name(iri)}
            flipped = ledger.set_listed(asked, listing.among(sorted(asked)))
        self._mark(tracer.records(touched, flipped))
        self._is_caught_up = True
        return is_whole

    def _mark(self, records: set[Term] | None) -> None:
        self._ledger.mark_all() if records is None else self._ledger.mark(records)

    def _spool(self, listing: Listing) -> None:
        listing.spool(self._worklist.add_records)
        if listing.not_iris:
            kind = "The enumeration query selected blank nodes or literals. A record needs an IRI (JSON-LD: @id)"
            self._warnings.add(kind, listing.example_without_iri(), listing.not_iris)

    def _some(self, feed_size: int, also: set[str]) -> Selection:
        """The first few records, or those that have changed since a date."""
        job, query = self._job, self._steps.job_files.enumeration
        # A complete run vouches for any later listing by date; a run by date, only for the same query.
        complete, by_date = self._checkpoint(""), self._checkpoint(query.text)
        since = None
        if query.uses_date and job.since:
            since = parse_since(job.since)
        elif query.uses_date and feed_size and not job.full:
            setup, _, started = (self._history.fact(LAST_GOOD_RUN) or "").partition(" ")
            since = started if setup in (complete, by_date) else None
            if since and since > now():
                self._warnings.add(
                    "The last good run is dated in the future, so everything is listed. Check the clock", since
                )
                since = None
        listing = Listing(query.at(since), self._store) if since else self._steps.listing
        if job.limit:
            self._worklist.add_records(listing.first(job.limit))
        else:
            self._spool(listing)
            log.info("Listing what changed since %s. A listing by <date> deletes nothing.", since or "the beginning")
            again = also | self._history.failed_iris() | {iri for iri, _ in self._ledger.due() if since}
            self._worklist.add_records(sorted(self._steps.listing.among(_terms(again))))
        for iris in self._worklist.all_listed(_AT_ONCE):
            self._worklist.add_entries(self._target.entries_of(iris))
        counts = not (job.limit or job.since or self._store.unread)
        return Selection(False, False, covers_failures=not job.limit, checkpoint=by_date if counts else None)

    def _all_there_are(self) -> set[Term]:
        return {*self._steps.listing.everything(), *(f"<{entry.iri}>" for entry in self._target.entries() if entry.iri)}

    def _only(self, records: set[Term]) -> None:
        listed = self._steps.listing.among(sorted(records))
        self._worklist.add_records(sorted(listed))
        # The store was not asked about an IRI that no query can hold, so its absence proves nothing.
        iris = sorted(record[1:-1] for record in records if self._store.can_name(record))
        self._worklist.add_entries(self._target.entries_of(iris))
        self._history.forget(record[1:-1] for record in records - listed)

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


def _terms(iris: Iterable[str]) -> list[Term]:
    return sorted(f"<{iri}>" for iri in iris)
