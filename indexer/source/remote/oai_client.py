"""Asking an OAI-PMH repository for its lists, page by page.

Sickle and oaipmh-scythe are not used: they parse in libxml2's recovery mode, which drops text in silence.
"""

import logging
import re
import time
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlencode, urlsplit

from lxml import etree

from indexer.errors import Outage, SetupError
from indexer.job import is_url
from indexer.net import Unavailable, excerpt, without_password
from indexer.source.files.inputs import Reading, Unreadable
from indexer.source.files.mending import BROKEN_RECORD, mended
from indexer.source.lift.repository import OAI
from indexer.source.remote.fetch import Answer, Fetcher
from indexer.tally import Warnings
from indexer.xml import as_utf8, parse_utf8, xml_text

log = logging.getLogger("ldindex")

_MOST_BYTES = 500_000_000
_MOST_WAITS_A_PAGE = 10
_LONGEST_WAIT = 3600
_PROTOCOL_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier")
# PHP prints its warnings around the answer.
_RESPONSE = re.compile(r"<(?:\w+:)?OAI-PMH\b.*</(?:\w+:)?OAI-PMH\s*>", re.DOTALL)


class TokenRefused(Outage):
    """The repository does not continue a list from this resumption token."""


class ErrorPage(Outage):
    """The answer to a resumption token was an error page, which may mean a passing fault or an expired token."""


class _NoResponse(Unavailable):
    """The server answered, but not in the protocol."""


@dataclass(frozen=True, slots=True)
class Page:
    items: list[etree._Element]  # records or headers
    token: str | None  # empty on the last page, and None if the repository sent no sign of the end
    announced: int | None  # the size of the whole list


class Repository:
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
        self._has_announced_waiting = False
        self.waits = 0  # how often it asked for a pause before its last answer

    def page(self, verb: str, arguments: dict[str, str]) -> Page | None:
        """None if no records match."""
        root = self.ask(verb, arguments)
        error = root.find(f"{OAI}error")
        if error is None and (listing := root.find(OAI + verb)) is not None:
            mark = listing.find(f"{OAI}resumptionToken")
            size = "" if mark is None else mark.get("completeListSize", "")
            return Page(
                items=[item for item in listing if item.tag in (f"{OAI}record", f"{OAI}header", BROKEN_RECORD)],
                token=None if mark is None else (mark.text or "").strip(),
                announced=int(size) if size.isdecimal() else None,
            )
        code, text = ("no list", "") if error is None else (error.get("code"), (error.text or "").strip())
        if code == "noRecordsMatch":
            return None
        broke_off = f"{self.url} broke off its list ({code}: {text}). Nothing was deleted. Run the harvest again."
        if "resumptionToken" in arguments:
            raise TokenRefused(broke_off)
        if error is None:
            raise Outage(broke_off)
        if code == "cannotDisseminateFormat":
            offered = self.ask("ListMetadataFormats", {}).iter(f"{OAI}metadataPrefix")
            text = f"Set metadata_prefix to one of: {', '.join(prefix.text or '' for prefix in offered)}."
        raise SetupError(f"{self.url} refused the request ({code}). {text}")

    def ask(self, verb: str, arguments: dict[str, str]) -> etree._Element:
        address = self._address(verb, arguments)
        self.waits = 0
        try:
            return self._fetcher.server(address).persist(lambda: self._parsed(self._when_it_is_ready(address)))
        except Unreadable as problem:
            raise Outage(f"The harvest stopped at {address}: {problem}") from problem
        except Outage as outage:
            if "resumptionToken" in arguments and isinstance(outage.__cause__, _NoResponse):
                raise ErrorPage(str(outage)) from outage
            raise

    def ask_once(self, verb: str, arguments: dict[str, str]) -> etree._Element:
        """For what a harvest can do without. Raises Outage, and waits for no fault to pass."""
        try:
            return self._parsed(self._when_it_is_ready(self._address(verb, arguments)))
        except (Unavailable, Unreadable) as problem:
            raise Outage(str(problem)) from problem

    def _address(self, verb: str, arguments: dict[str, str]) -> str:
        return f"{self.url}?{urlencode([*self._fixed, ('verb', verb), *arguments.items()])}"

    def _when_it_is_ready(self, address: str) -> Answer:
        """Retry-After is the protocol's flow control and no fault, so these waits use none of the job's patience."""
        while True:
            try:
                return self._fetcher.attempt(address, {}, _MOST_BYTES)
            except Unavailable as busy:
                if busy.retry_after is None:
                    raise
                if self.waits == _MOST_WAITS_A_PAGE or busy.retry_after > _LONGEST_WAIT:
                    raise Outage(
                        f"{self.url} {'still ' if self.waits else ''}asks to wait {busy.retry_after:,.0f} s ({busy}). "
                        "Nothing was deleted. Run the harvest again later, and it continues from this page."
                    ) from busy
                if not self._has_announced_waiting:
                    log.info("%s asks for pauses between requests, now of %.0f s", self.url, busy.retry_after)
                    self._has_announced_waiting = True
                self.waits += 1
                time.sleep(max(busy.retry_after, 0.1))

    def _parsed(self, answer: Answer) -> etree._Element:
        try:
            text = xml_text(answer.content, answer.address)
        except SetupError:
            text = answer.content.decode(errors="surrogateescape")
        repairs = Warnings()
        response = _RESPONSE.search(text)
        whole = "".join(mended([response[0] if response else text], answer.address, repairs, guess_bytes=True))
        try:
            root = parse_utf8(as_utf8(whole), "its answer").getroot()
            problem = "" if root.tag == f"{OAI}OAI-PMH" else excerpt(whole)[:200] or "other XML"
        except SetupError as error:
            problem = str(error) if "<OAI-PMH" in whole else excerpt(whole)[:200] or "an empty answer"
        if not problem:
            self._is_oai = True
            self._warnings.merge(repairs)
            return root
        if self._is_oai or answer.status >= 500:
            raise _NoResponse(f"HTTP {answer.status}, {problem}")
        raise SetupError(
            f"{self.url} does not answer as an OAI-PMH repository (HTTP {answer.status}, {problem}). "
            "Its address usually ends in /oai, /oai/request, /server/oai/request or /cgi/oai2."
        )
