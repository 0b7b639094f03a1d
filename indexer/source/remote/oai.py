"""Harvesting an OAI-PMH repository."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from urllib.parse import parse_qsl, urlencode, urlsplit

from lxml import etree

from indexer.builtin import VERSION
from indexer.errors import Outage, SetupError
from indexer.job import Harvest, is_url
from indexer.net import Unavailable, excerpt, without_password
from indexer.source.files.inputs import Reading, Unreadable
from indexer.source.lift.naming import digest
from indexer.source.lift.records import READING_RULES, record_triples
from indexer.source.lift.repository import OAI, RecordLifter
from indexer.source.remote.copy import Harvesting
from indexer.source.remote.fetch import Answer, Fetcher
from indexer.text import read_bytes
from indexer.xml import as_utf8, parse_utf8, xml_text

_MOST_BYTES = 500_000_000
_PROTOCOL_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
_ILLEGAL = re.compile(
    "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#0*(?:[0-8]|1[124-9]|2[0-9]|3[01]);|&#x0*(?i:[0-8bcef]|1[0-9a-f]);"
)
_OVERLAP = timedelta(days=2)
_SHORT_LIST = (
    "A repository sent fewer records than it announced, so unlisted ones were not deleted. "
    "If they are really gone, harvest with --allow-deletes"
)


class _Repository:
    def __init__(self, url: str, reading: Reading) -> None:
        if not is_url(url):
            raise SetupError("An OAI-PMH repository's address starts with http:// or https://.")
        self._fetcher = Fetcher(reading.job, reading.job.timeout, home=url, rate=reading.job.rate)
        self._warnings = reading.warnings
        parts = urlsplit(without_password(url))
        self.url = parts._replace(query="", fragment="").geturl()
        # People paste a whole request. Other arguments, as in OJS's ?page=oai, are part of the address.
        self._fixed = [pair for pair in parse_qsl(parts.query) if pair[0] not in _PROTOCOL_ARGUMENTS]
        self.identity = [self.url, self._fixed]
        self._is_oai = False
        self._trusts_short_lists = reading.job.allow_deletes
        self.listed_all = True  # so that what is not listed may be deleted
        self.reached_end = True  # so that the next harvest may start later

    def ask(self, verb: str, arguments: dict[str, str]) -> etree._Element:
        address = f"{self.url}?{urlencode([*self._fixed, ('verb', verb), *arguments.items()])}"
        try:
            return self._fetcher.server(address).persist(
                lambda: self._parsed(self._fetcher.attempt(address, {}, _MOST_BYTES))
            )
        except Unreadable as problem:
            raise Outage(f"The harvest stopped at {address}: {problem}") from problem

    def _parsed(self, answer: Answer) -> etree._Element:
        text = self._text(answer)
        try:
            root = parse_utf8(as_utf8(text), "its answer").getroot()
            problem = "" if root.tag == f"{OAI}OAI-PMH" else excerpt(text)[:200] or "other XML"
        except SetupError as error:
            problem = str(error) if "<OAI-PMH" in text else excerpt(text)[:200] or "an empty answer"
        if not problem:
            self._is_oai = True
            return root
        if self._is_oai or answer.status >= 500:
            raise Unavailable(f"HTTP {answer.status}, {problem}")
        raise SetupError(
            f"{self.url} does not answer as an OAI-PMH repository (HTTP {answer.status}, {problem}). "
            "Its address usually ends in /oai, /oai/request or /cgi/oai2."
        )

    def _text(self, answer: Answer) -> str:
        """One pasted control character would otherwise block its page, and all after it, for good."""
        try:
            text = xml_text(answer.content, answer.address)
        except SetupError:
            self._warnings.add("Bytes that are not UTF-8 in an OAI-PMH answer were replaced", answer.address)
            text = answer.content.decode(errors="replace")
        text, removed = _ILLEGAL.subn(" ", text)
        if removed:
            self._warnings.add("Control characters were removed from an OAI-PMH answer", answer.address, removed)
        return text

    def pages(self, verb: str, arguments: dict[str, str]) -> Iterator[list[etree._Element]]:
        earlier: set[str] = set()
        received = promised = 0
        mark = None
        while (listing := self._listing(verb, arguments)) is not None:
            items = listing.findall(f"{OAI}record" if verb == "ListRecords" else f"{OAI}header")
            yield items
            received += len(items)
            mark = listing.find(f"{OAI}resumptionToken")
            size = "" if mark is None else mark.get("completeListSize", "")
            promised = int(size) if size.isdecimal() else promised
            token = "" if mark is None else (mark.text or "").strip()
            if not token:
                break
            # Some servers keep one token and move on behind it, and some send new tokens for the same page.
            seen = digest(*(item.findtext(f".//{OAI}identifier") for item in items)) if items else token
            if seen in earlier:
                raise Outage(f"{self.url} sends the same page again and again. Nothing was deleted. Tell its operator.")
            earlier.add(seen)
            arguments = {"resumptionToken": token}
        if received < promised or (listing is None and earlier):
            # The announced size may be an estimate, and an empty token is the protocol's sign of the end.
            self.reached_end &= listing is not None and mark is not None
            if not self._trusts_short_lists:
                self.listed_all = False
                self._warnings.add(_SHORT_LIST, f"{received} of {promised or 'more'}")

    def _listing(self, verb: str, arguments: dict[str, str]) -> etree._Element | None:
        root = self.ask(verb, arguments)
        error = root.find(f"{OAI}error")
        if error is None and (listing := root.find(OAI + verb)) is not None:
            return listing
        code, text = ("no list", "") if error is None else (error.get("code"), (error.text or "").strip())
        resumed = "resumptionToken" in arguments
        if code == "noRecordsMatch":
            return None
        if resumed or error is None:
            raise Outage(f"{self.url} broke off its list ({code}: {text}). Nothing was deleted. Run the harvest again.")
        if code == "cannotDisseminateFormat":
            offered = self.ask("ListMetadataFormats", {}).iter(f"{OAI}metadataPrefix")
            text = f"Set metadata_prefix to one of: {', '.join(prefix.text or '' for prefix in offered)}."
        raise SetupError(f"{self.url} refused the request ({code}). {text}")


class OaiHarvest:
    def __init__(self, settings: Harvest, run: Harvesting) -> None:
        self._run, self._settings = run, settings
        self._repository = _Repository(settings.url, run.reading)
        self._lifter = RecordLifter(run.reading)
        self._prefix = settings.metadata_prefix or "oai_dc"
        self._listed: set[str] = set()
        self._deleted: set[str] = set()
        self._missing: dict[str, str] = {}
        self._failed = False

    def run(self) -> None:
        job, records = self._run.reading.job, self._run.records
        _ = self._lifter.stylesheet  # a broken one stops the run before anything is asked
        identify = self._repository.ask("Identify", {})
        recipe = digest(
            self._repository.identity,
            sorted(self._settings.sets),
            self._prefix,
            job.base,
            VERSION,
            READING_RULES,
            read_bytes(self._lifter.file),
        )
        state = records.note("oai") or {}
        since = state.get("from") if state.get("recipe") == recipe and not job.full else None
        records.set_note("oai", {**state, "recipe": recipe, "from": since})
        for page in self._pages("ListRecords", {"from": since} if since else {}):
            for record in page:
                self._take(record)
            self._run.save()
        reports_all = identify.findtext(f".//{OAI}deletedRecord", "").strip() == "persistent"
        # A record that leaves a set is not reported as deleted, either.
        must_compare = not since or not reports_all or bool(self._settings.sets)
        if since and must_compare:
            self._list_identifiers()
        self._run.delete("oai", self._deleted - self._listed)  # some servers list a record as both
        if must_compare and self._repository.listed_all:
            self._run.delete_unlisted("oai", self._listed)
        # After a failure or a list without its end, the next harvest starts from the same point.
        checkpoint = since if self._failed or not self._repository.reached_end else _checkpoint(identify)
        records.set_note("oai", {"recipe": recipe, "from": checkpoint, "complete": True, "missing": self._missing})
        self._run.save()

    def _pages(self, verb: str, arguments: dict[str, str]) -> Iterator[list[etree._Element]]:
        for selection in [{"set": name} for name in self._settings.sets] or [{}]:
            yield from self._repository.pages(verb, {"metadataPrefix": self._prefix, **selection, **arguments})

    def _take(self, record: etree._Element) -> None:
        graph = self._repository.url
        try:
            header = self._lifter.record_header(record)
            graph = header.iri.value
            if header.deleted:
                self._deleted.add(graph)
                self._listed.discard(graph)
                return
            self._listed.add(graph)
            self._deleted.discard(graph)
            triples = record_triples(graph, self._lifter.lift(record, header.iri))
            self._run.counts[self._run.records.put(graph, "oai", triples)] += 1
        except Unreadable as problem:
            self._failed = True
            self._run.reading.fail(graph, problem)
            if self._run.records.get(graph)[0] is None:
                self._missing[graph] = problem.cause

    def _list_identifiers(self) -> None:
        for page in self._pages("ListIdentifiers", {}):
            for element in page:
                try:
                    header = self._lifter.header(element)
                except Unreadable:
                    self._repository.listed_all = False
                else:
                    (self._deleted if header.deleted else self._listed).add(header.iri.value)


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
