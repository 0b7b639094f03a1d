"""All writes to the target: posting in the background, deleting, committing."""

import time
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from multiprocessing.pool import AsyncResult, ThreadPool
from typing import NamedTuple

from indexer.errors import Stopped
from indexer.fulltext.kept import KeptTexts
from indexer.job import Job
from indexer.pipeline.report import Observer, Report
from indexer.pipeline.state import DeletedIds, History, now
from indexer.post.document import Document, Entry
from indexer.post.target import Posting, Target
from indexer.tally import Failure

_MOST_POST_BYTES = 8 * 2**20
_COMMITTED = "committed"
_LAG_SECONDS = (0, 1, 2, 4)  # a replica, or a server that replays its log, may show documents late


@dataclass(slots=True)
class Parcel:
    """A document to post. ``held`` is the feed's entry with its id; ``former`` its record's entry under another id."""

    document: Document
    held: Entry | None
    former: Entry | None


class Plan(NamedTuple):
    """What a dry run would do to one document."""

    action: str
    id: str
    iri: str


@dataclass(slots=True)
class Receipt:
    posted: list[str] = field(default_factory=list)  # IRIs
    failures: list[Failure] = field(default_factory=list)
    planned: list[Plan] = field(default_factory=list)
    added: int = 0
    seconds: float = 0.0


class Writer:
    def __init__(self, job: Job, target: Target, history: History, report: Report, observer: Observer) -> None:
        self._job, self._target, self._history, self._report, self._observer = job, target, history, report, observer
        self._deleted_ids = DeletedIds(job)
        self._threads: ThreadPool | None = None
        self._under_way: deque[AsyncResult[Receipt]] = deque()
        self._began = 0.0
        self._is_dirty = False
        self.has_written = False
        self.backdates = False  # new documents count as first indexed when their records were deposited

    def settle(self) -> None:
        """Commit what an earlier run may have left: documents cannot be listed until then."""
        if not self._job.dry_run:
            self._target.begin()
            if self._target.keeps_documents and self._history.fact(_COMMITTED) != "yes":
                self._is_dirty = True
                self.commit()

    def send(self, parcels: list[Parcel]) -> Iterator[Receipt]:
        """Start posting, and yield the receipts of earlier parcels, waiting while too many are under way."""
        if parcels:
            self._before_write()
            if not self._job.dry_run and self._target.keeps_documents:
                self._deleted_ids.discard(parcel.document.id for parcel in parcels)
            # Threads start late, since worker processes must be forked first.
            self._threads = self._threads or ThreadPool(self._target.posts_at_once)
            self._under_way.append(self._threads.apply_async(self._deliver, (parcels,)))
        yield from self.receipts(leaving=2 * self._target.posts_at_once)

    def receipts(self, leaving: int = 0) -> Iterator[Receipt]:
        while self._under_way and (len(self._under_way) > leaving or self._under_way[0].ready()):
            started = time.perf_counter()
            receipt = self._under_way.popleft().get()
            self._report.waited_seconds["target"] += time.perf_counter() - started
            self._report.busy_seconds["target"] += receipt.seconds
            for plan in receipt.planned:
                self._observer.planned(*plan)
            yield receipt

    def delete(self, entries: list[Entry], are_private: bool = False) -> None:
        if self._job.dry_run:
            for entry in entries:
                self._observer.planned("delete", entry.id, "" if are_private else entry.iri or "")
        elif ids := [entry.id for entry in entries]:
            self._before_write()
            self._deleted_ids.add(ids)  # first, so that no crash loses an id
            self._target.delete(ids)
            KeptTexts(self._job).forget(entry.iri for entry in entries if entry.iri)
        self._report.deleted += len(entries)

    def take_back(self, ids: list[str]) -> None:
        """Remove documents that this very run has added."""
        if ids and self._target.keeps_documents:
            self._before_write()
            self._target.delete(ids)
            self.commit()

    def commit(self) -> None:
        if self._is_dirty:
            started = time.perf_counter()
            self._target.commit()
            self._report.busy_seconds["target"] += time.perf_counter() - started
            self._history.set_fact(_COMMITTED, "yes")
            self._is_dirty = False

    def finish(self, expected: int) -> None:
        """Commit, and make sure that the feed has the documents that it should."""
        if self._job.dry_run:
            return
        self.commit()
        self._target.finish()
        if self._target.keeps_documents and self.has_written:
            for pause in _LAG_SECONDS:
                time.sleep(pause)
                if (found := self._target.count()) >= expected:
                    return
                self._target.commit()
            raise Stopped(
                f"{self._target.label} accepted the documents, but shows {found:,} where the feed should have "
                f"{expected:,}. Check its log, then run again to continue."
            )

    def close(self) -> None:
        if self._threads:
            self._threads.terminate()

    def _before_write(self) -> None:
        if not self._is_dirty and not self._job.dry_run and self._target.keeps_documents:
            self._history.set_fact(_COMMITTED, "no")
            self._is_dirty = self.has_written = True

    def _stamp(self) -> str:
        """VuFind's OAI-PMH server and alerts ask for what was stamped since they last looked.

        So a stamp must not lie before the moment when its document shows. A short run's own commit sees to that.
        """
        self._began = self._began or time.monotonic()
        delay = self._target.shows_within
        return now(2 * delay if time.monotonic() - self._began >= delay else 0)

    def _deliver(self, parcels: list[Parcel]) -> Receipt:
        receipt, started, moment = Receipt(), time.perf_counter(), self._stamp()
        owners = self._target.owners([parcel.document.id for parcel in parcels if parcel.held is None])
        postings: list[Posting] = []
        new_ids = set()
        for parcel in parcels:
            document = parcel.document
            owner = owners.get(document.id)
            if owner and (objection := objection_to(document, owner, self._job)):
                receipt.failures.append(Failure(document.iri, "post", f"its id, {document.id}, {objection}"))
                continue
            if parcel.held is None:
                new_ids.add(document.id)
            entry = document.entry(
                self._job.name, moment, parcel.held or owner or parcel.former, backdated=self.backdates
            )
            postings.append(Posting(document, entry))
        refused: dict[str, str] = {}
        for portion in () if self._job.dry_run else _portions(postings):
            refused |= self._target.post(portion)
        for document, _ in postings:
            if document.id in refused:
                receipt.failures.append(Failure(document.iri, "post", refused[document.id]))
                continue
            receipt.posted.append(document.iri)
            receipt.added += document.id in new_ids
            if self._job.dry_run:
                receipt.planned.append(Plan("add" if document.id in new_ids else "change", document.id, document.iri))
        receipt.seconds = time.perf_counter() - started
        return receipt


def objection_to(document: Document, owner: Entry, job: Job) -> str | None:
    """Why a document cannot have the id that this entry has."""
    if owner.feed is None:
        return None if job.adopt else "belongs to a document from another importer. Take it over with --adopt."
    if owner.feed != job.name:
        return f"belongs to the feed '{owner.feed}'. Have the stylesheet make ids that differ."
    return None if owner.iri == document.iri else shared_id(owner.iri)


def shared_id(other: str | None) -> str:
    return f"is also that of <{other}>. Have the stylesheet make ids that differ, or make none."


def _portions(postings: list[Posting]) -> Iterator[list[Posting]]:
    portion: list[Posting] = []
    size = 0
    for posting in postings:
        if portion and size + posting.document.size > _MOST_POST_BYTES:
            yield portion
            portion, size = [], 0
        portion.append(posting)
        size += posting.document.size
    if portion:
        yield portion
