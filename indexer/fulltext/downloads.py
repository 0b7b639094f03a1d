"""Getting one file's content, without downloading what has not changed."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from urllib.parse import urldefrag, urljoin, urlsplit

from protego import Protego

from indexer.fulltext.kept import Content, Kept
from indexer.fulltext.reader import FileReader
from indexer.job import Job
from indexer.source.files.inputs import Unreadable
from indexer.source.remote.fetch import TooLarge, origin_of
from indexer.source.remote.visitor import REQUESTS_A_SECOND, Manners, Visitor

MOST_BYTES = 1_000_000_000
_AGENT = "ldindex"
_TOO_LARGE = "too large"  # in place of a length
_LONGEST_CRAWL_DELAY = 60
_FAULTS_OF_A_HOST = 3  # one slow or torn download says nothing of the others


class Downloads:
    def __init__(self, job: Job, is_withheld: Callable[[str], bool]) -> None:
        self._job, self._is_withheld = job, is_withheld
        manners = Manners(job.timeout, job.rate or REQUESTS_A_SECOND, job.patience, _FAULTS_OF_A_HOST)
        self.visitor = Visitor(job, "fulltext", job.fulltext, manners)
        self._reader = FileReader(job.timeout)
        self._robots: dict[str, Protego] = {}
        self.counts: Counter[str] = Counter()

    def latest(self, address: str, kept: Kept | None) -> Kept:
        """``kept`` itself if it still holds. Raises HostDown, or Unreadable if the file is not to be had."""
        self._check(address)
        if kept and not (kept.etag or kept.modified) and self._seems_unchanged(address, kept):
            return kept
        conditions = {"If-None-Match": kept.etag, "If-Modified-Since": kept.modified} if kept else {}
        headers = {"Accept": "*/*"} | {name: value for name, value in conditions.items() if value}
        with NamedTemporaryFile(prefix="ldindex-") as file:
            try:
                answer = self.visitor.fetch(address, headers, MOST_BYTES, self._check, into=file)
            except TooLarge as problem:
                return Kept(Content(fault=problem.cause), time.time(), length=_TOO_LARGE)
            if kept and answer.status == 304:
                return kept
            if answer.status != 200:
                raise Unreadable(f"HTTP {answer.status}")
            self.counts.update(files=1, bytes=file.tell())
            file.flush()
            content = self._reader.read(Path(file.name), answer.charset)
        content.leads = _absolute(content.leads, answer.address)
        said = (answer.headers.get(name, "") for name in ("ETag", "Last-Modified", "Content-Length"))
        return Kept(content, time.time(), *said)

    def _seems_unchanged(self, address: str, kept: Kept) -> bool:
        """For a server that dates no file, such as OJS. An edit may keep the length, so this holds only for a time."""
        if not kept.length or not 0 <= time.time() - kept.fetched < self._job.follow_days * 86400:
            return False
        answer = self.visitor.fetch(address, {"Accept": "*/*"}, check=self._check, method="HEAD")
        length = answer.headers.get("Content-Length", "") if answer.status == 200 else ""
        if kept.length == _TOO_LARGE:
            return not length.isdecimal() or int(length) > MOST_BYTES
        return length == kept.length

    def _check(self, step: str) -> None:
        self.visitor.check_redirect(step)
        if self._is_withheld(step):
            raise Unreadable("it leads to something that is withheld.")
        if not self._rules(origin_of(step)).can_fetch(step, _AGENT):
            raise Unreadable(f"the site's robots.txt forbids it. Allow the user agent {_AGENT} there.")

    def _rules(self, origin: str) -> Protego:
        """As RFC 9309 has it: with no such file all is allowed, and with a server's error nothing is."""

        def stay_on_site(step: str) -> None:
            if urlsplit(step).hostname != urlsplit(origin).hostname or urlsplit(step).path != "/robots.txt":
                self.visitor.check_redirect(step)

        if origin not in self._robots:
            try:
                answer = self.visitor.fetch(f"{origin}/robots.txt", {}, check=stay_on_site)
                text = answer.content.decode("utf-8-sig", errors="replace") if answer.status == 200 else ""
            except Unreadable:
                text = ""
            rules = self._robots[origin] = Protego.parse(text)
            self.visitor.intervals[origin] = min(rules.crawl_delay(_AGENT) or 0, _LONGEST_CRAWL_DELAY)
        return self._robots[origin]


def _absolute(leads: list[str], page: str) -> list[str]:
    addresses = []
    for lead in leads:
        with suppress(ValueError):
            addresses.append(urldefrag(urljoin(page, lead)).url)
    return addresses
