"""Harvesting an OAI-PMH repository, so that a harvest that is cut short continues where it stopped."""

import logging
import re
from datetime import date, timedelta

import msgspec
from lxml import etree

from indexer.builtin import VERSION
from indexer.errors import Outage
from indexer.job import Harvest
from indexer.source.files.inputs import Unreadable
from indexer.source.files.mending import BROKEN_RECORD
from indexer.source.lift.naming import digest
from indexer.source.lift.records import READING_RULES, record_triples
from indexer.source.lift.repository import OAI, RecordLifter
from indexer.source.remote.copy import Harvesting
from indexer.source.remote.oai_client import ErrorPage, Page, Repository, TokenRefused
from indexer.source.remote.oai_sets import SetNames
from indexer.text import read_bytes

log = logging.getLogger("ldindex")

_OVERLAP = timedelta(days=2)
_MOST_LATECOMERS = 1000  # each is a request of its own
_LATECOMERS = "A repository lists records with an old date that have not been fetched. Harvest with --full"
_EMPTY_SET = "it has no records. Give its setSpec, not its name, as ?verb=ListSets gives it, or take it out of 'sets'."
_SHORT_LIST = (
    "A repository sent fewer records than it announced, so unlisted ones were not deleted. "
    "If they are really gone, harvest with --allow-deletes"
)


class _List(msgspec.Struct):
    """One list request, and how far its answer has been read."""

    verb: str
    arguments: dict[str, str]
    token: str = ""
    received: int = 0
    announced: int = 0

    def start_again(self) -> None:
        self.token, self.received, self.announced = "", 0, 0


class _Progress(msgspec.Struct):
    """A harvest under way. It is saved with each page, in the same transaction as the page's records."""

    since: str | None
    checkpoint: str | None  # where the harvest after this one starts
    lists: list[_List]  # still to be read
    must_compare: bool  # whether records can vanish without being reported as deleted
    listed_all: bool = True  # so that what is not listed may be deleted
    may_move_on: bool = True  # false after a failure or a list without its end
    is_checked: bool = False  # whether a list that was read in parts has been asked for again
    missing: dict[str, str] = {}  # the records that have never been read, with the cause
    latecomers: list[str] = []  # the identifiers of records that are new here, though their datestamps are old


class OaiHarvest:
    def __init__(self, settings: Harvest, run: Harvesting) -> None:
        self._run, self._settings = run, settings
        self._job, self._records = run.reading.job, run.records
        self._repository = Repository(settings.url, run.reading)
        self._lifter = RecordLifter(run.reading)
        self._prefix = settings.metadata_prefix or "oai_dc"

    def run(self) -> None:
        _ = self._lifter.stylesheet  # a broken one stops the run before anything is asked
        settings = digest(
            self._repository.identity,
            sorted(self._settings.sets),
            self._prefix,
            self._job.base,
            VERSION,
            READING_RULES,
            read_bytes(self._lifter.file),
        )
        identify = self._repository.ask("Identify", {})
        state = self._records.note("oai") or {}
        if state.get("recipe") != settings:
            state |= {"recipe": settings, "from": None, "progress": None}
        self._sets = SetNames(self._repository, self._run.reading, self._records.note("sets") or {})
        if self._sets.take_renamed():
            log.info("A set has another name now, so every record is harvested again.")
            state |= {"from": None, "progress": None}
        if self._job.full:
            state["from"] = None
        self._state = state
        earlier = msgspec.convert(state.get("progress"), _Progress | None)
        is_resumed = earlier is not None and earlier.since == state["from"]
        self._progress = earlier if earlier and is_resumed else self._begin(identify, state["from"])
        self._read_lists(is_resumed)
        if is_resumed and self._progress.must_compare and not self._progress.is_checked and self._unlisted():
            # The repository has changed since the list began, and a record may have slipped between two pages.
            self._progress.lists, self._progress.is_checked = self._lists("ListIdentifiers", {}), True
            self._read_lists(is_resumed=False)
        self._fetch_latecomers()
        self._finish()

    def _begin(self, identify: etree._Element, since: str | None) -> _Progress:
        self._records.forget_listing()
        reports_deletions = identify.findtext(f".//{OAI}deletedRecord", "").strip() == "persistent"
        # A record that leaves a set is not reported as deleted, either.
        must_compare = not since or not reports_deletions or bool(self._settings.sets)
        lists = self._lists("ListRecords", {"from": since} if since else {})
        if since and must_compare:
            lists += self._lists("ListIdentifiers", {})
        return _Progress(since, _checkpoint(identify), lists, must_compare)

    def _lists(self, verb: str, arguments: dict[str, str]) -> list[_List]:
        selections = [{"set": name} for name in self._settings.sets] or [{}]
        return [_List(verb, {"metadataPrefix": self._prefix, **selection, **arguments}) for selection in selections]

    def _save(self) -> None:
        self._records.set_note("sets", self._sets.used)
        self._records.set_note("oai", {**self._state, "progress": msgspec.to_builtins(self._progress)})
        self._run.save()

    def _read_lists(self, is_resumed: bool) -> None:
        while self._progress.lists:
            self._read_list(self._progress.lists[0], is_resumed)
            del self._progress.lists[0]
            self._save()

    def _read_list(self, current: _List, is_resumed: bool) -> None:
        token_is_old = is_resumed and bool(current.token)
        if token_is_old:
            log.info("Continuing the last harvest after its first %s records", f"{current.received:,}")
        may_start_again = True
        earlier_pages: set[str] = set()
        while True:
            try:
                page = self._next_page(current, token_is_old)
            except TokenRefused:
                current.start_again()
                self._save()
                if not (token_is_old or (may_start_again and self._repository.waits)):
                    raise
                log.info("The resumption token has expired, so the list is read from its start")
                may_start_again, token_is_old, earlier_pages = token_is_old, False, set()
                continue
            token_is_old = False
            if page is not None:
                self._take_page(page, current)
            elif "set" in current.arguments and "from" not in current.arguments and not current.received:
                self._run.reading.fail(f"the set {current.arguments['set']}", Unreadable(_EMPTY_SET))
            if page is None or not page.token:
                self._check_length(current, page)
                return
            current.token = page.token
            self._check_for_loop(page, current, earlier_pages)
            self._save()

    def _next_page(self, current: _List, token_is_old: bool) -> Page | None:
        """Not every server says badResumptionToken of a token that it has forgotten."""
        arguments = {"resumptionToken": current.token} if current.token else current.arguments
        try:
            page = self._repository.page(current.verb, arguments)
        except ErrorPage as error:
            if token_is_old:
                raise TokenRefused(str(error)) from error
            raise
        if page is None and token_is_old:
            raise TokenRefused("no records match")
        return page

    def _check_for_loop(self, page: Page, current: _List, earlier_pages: set[str]) -> None:
        """Some servers keep one token and move on behind it, and some send new tokens for the same page."""
        seen = digest(*map(_identifier, page.items)) if page.items else current.token
        if seen in earlier_pages:
            current.start_again()
            self._save()
            url = self._repository.url
            raise Outage(f"{url} sends the same page again and again. Nothing was deleted. Tell its operator.")
        earlier_pages.add(seen)

    def _check_length(self, current: _List, last: Page | None) -> None:
        if current.received >= current.announced and (last is not None or not current.token):
            return
        # The announced size may be an estimate, and an empty token is the protocol's sign of the end.
        if last is None or last.token is None:
            self._progress.may_move_on = False
        if not self._job.allow_deletes:
            self._progress.listed_all = False
            example = f"{self._repository.url}: {current.received} of {current.announced or 'more'}"
            self._run.reading.warnings.add(_SHORT_LIST, example)

    def _take_page(self, page: Page, current: _List) -> None:
        for item in page.items:
            if item.tag == f"{OAI}header":
                self._take_header(item)
            else:
                self._take_record(item)
        current.received += len(page.items)
        current.announced = page.announced or current.announced

    def _take_header(self, element: etree._Element) -> None:
        try:
            header = self._lifter.header(element)
        except Unreadable:
            self._progress.listed_all = False
            return
        # Some servers list a record both as live and as deleted. It then counts as live.
        self._records.note_listed(header.iri.value, is_deleted=header.deleted, overrules=not header.deleted)
        graph = header.iri.value
        if not header.deleted and graph not in self._progress.missing and not self._records.has(graph):
            if len(self._progress.latecomers) < _MOST_LATECOMERS:
                self._progress.latecomers.append(_identifier(element).strip())
            else:
                self._run.reading.warnings.add(_LATECOMERS, graph)

    def _fetch_latecomers(self) -> None:
        """A record that joins a set, or is made public, may keep its datestamp."""
        while self._progress.latecomers:
            identifier = self._progress.latecomers.pop()
            try:
                answer = self._repository.ask_once(
                    "GetRecord", {"metadataPrefix": self._prefix, "identifier": identifier}
                )
            except Outage:
                self._run.reading.warnings.add(_LATECOMERS, identifier, 1 + len(self._progress.latecomers))
                return
            if (record := answer.find(f"{OAI}GetRecord/{OAI}record")) is None:
                self._run.reading.warnings.add(_LATECOMERS, identifier)
            else:
                self._take_record(record)

    def _take_record(self, record: etree._Element) -> None:
        graph = self._repository.url
        try:
            header = self._lifter.record_header(record)
            graph = header.iri.value
            if self._records.is_outdated(graph, header.datestamp):
                return
            self._records.note_listed(graph, is_deleted=header.deleted)
            self._progress.missing.pop(graph, None)
            if header.deleted and self._lifter.is_deleted_by_leader(record):
                self._run.delete("oai", [graph])  # its header will go on being listed as live
            if record.tag == BROKEN_RECORD:
                raise Unreadable(record.text or "")
            if not header.deleted:
                # A datestamp that has only moved is no change of the record.
                first = self._records.get(graph)[1].get("first") or header.datestamp
                quads = self._lifter.lift_with_header(record, header.iri, first, self._sets.names_of(record))
                self._run.counts[self._records.put(graph, "oai", record_triples(graph, quads), {"first": first})] += 1
        except Unreadable as problem:
            self._progress.may_move_on = False
            self._progress.listed_all &= graph != self._repository.url  # it may be any record
            self._run.reading.fail(graph, problem)
            if self._records.get(graph)[0] is None:
                self._progress.missing[graph] = problem.cause

    def _unlisted(self) -> set[str]:
        reported = self._records.listed(is_deleted=False) | self._records.listed(is_deleted=True)
        return set(self._records.graphs("oai")) - reported

    def _finish(self) -> None:
        progress = self._progress
        listed, deleted = self._records.listed(is_deleted=False), self._records.listed(is_deleted=True)
        # If the guard against mass deletes stops the harvest, the next one must list afresh.
        self._records.forget_listing()
        self._records.set_note("oai", {**self._state, "progress": None})
        self._run.save()
        self._run.delete("oai", deleted)
        if progress.must_compare and progress.listed_all:
            self._run.delete_unlisted("oai", listed)
        state = {
            "recipe": self._state["recipe"],
            "rules": READING_RULES,
            "from": progress.checkpoint if progress.may_move_on else progress.since,
            "complete": True,
            "missing": progress.missing,
        }
        self._records.set_note("oai", state)
        self._run.save()


def _identifier(item: etree._Element) -> str:
    return item.get("identifier") or item.findtext(f".//{OAI}identifier", "")


def _checkpoint(identify: etree._Element) -> str | None:
    """Some time before the harvest began, by the server's clock.

    DSpace dates a change when it is made, but shows it only after its nightly import.
    """
    stamp = re.match(
        r"\s*(\d{4}-\d\d-\d\d)(T\d\d:\d\d:\d\d(?=(\.\d+)?(Z|\+00:00)))?", identify.findtext(f"{OAI}responseDate", "")
    )
    if stamp is None:
        return None
    try:
        day = (date.fromisoformat(stamp[1]) - _OVERLAP).isoformat()
    except (ValueError, OverflowError):
        return None
    return f"{day}{stamp[2]}Z" if stamp[2] and "hh" in identify.findtext(f".//{OAI}granularity", "") else day
