"""Fetching one document from the web, within limits of size and time."""

import io
import re
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO
from urllib.parse import urldefrag, urljoin, urlsplit

import requests
import urllib3

from indexer.errors import Outage, SetupError
from indexer.job import Job, is_url
from indexer.net import BUSY, Server, Unavailable, retry_after
from indexer.source.files.inputs import Unreadable
from indexer.text import decode

ACCEPT_RDF = (
    "text/turtle, application/n-triples;q=0.9, application/ld+json;q=0.9, application/rdf+xml;q=0.8, "
    "text/html;q=0.3, */*;q=0.1"
)
CANNOT_FETCH = "cannot be fetched"
MOST_BYTES = 10_000_000
_MOST_REDIRECTS = 8


class TooLarge(Unreadable):
    pass


@dataclass(frozen=True, slots=True)
class Answer:
    address: str
    status: int
    headers: Mapping[str, str]
    content: bytes

    @property
    def charset(self) -> str | None:
        match = re.search(r'(?i)charset="?([\w-]+)', self.headers.get("Content-Type", ""))
        return match[1] if match else None


def origin_of(address: str) -> str:
    try:
        parts = urlsplit(address)
    except ValueError:
        return ""
    return f"{parts.scheme}://{parts.netloc}".lower()


class Fetcher:
    """Follows redirects itself, so that each step is checked, and credentials go to their own host alone."""

    def __init__(self, job: Job, seconds: float, *, home: str | None = None, rate: float | None = None) -> None:
        self._job, self._seconds, self._rate = job, seconds, rate
        self._servers: dict[str, Server] = {}
        if home is not None:
            server = self._new_server(home, "HARVEST")
            self._servers[origin_of(server.url)] = server

    def _new_server(self, address: str, role: str | None) -> Server:
        server = Server(address, "the site", role, timeout=self._seconds, patience=self._job.patience, rate=self._rate)
        # Even when told not to follow it, requests would read a redirect's body, however long.
        server.session.get_redirect_target = lambda resp: None  # type: ignore[method-assign]
        return server

    def server(self, address: str) -> Server:
        origin = origin_of(address)
        if origin not in self._servers:
            try:
                self._servers[origin] = self._new_server(origin, None)
            except SetupError as error:
                raise Unreadable("it is no valid web address.") from error
        return self._servers[origin]

    def get(self, address: str, headers: Mapping[str, str], most_bytes: int = MOST_BYTES) -> Answer:
        """Waits out a busy host for as long as the job waits, then raises Outage."""
        return self.server(address).persist(lambda: self.attempt(address, headers, most_bytes))

    def attempt(
        self,
        address: str,
        headers: Mapping[str, str],
        most_bytes: int = MOST_BYTES,
        before: Callable[[str], None] = lambda _: None,
        *,
        method: str = "GET",
        into: IO[bytes] | None = None,
    ) -> Answer:
        """Raises Unavailable where waiting may help. ``before`` sees every address first, and may refuse it.

        With ``into``, the body goes there, and the answer has no content.
        """
        for _ in range(_MOST_REDIRECTS + 1):
            if not is_url(address):
                raise Unreadable(f"{address} is no web address.")
            before(address)
            deadline = time.monotonic() + self._seconds
            options = {"headers": headers, "stream": True, "allow_redirects": False}
            with self.server(address).attempt(method, address, busy=(), **options) as response:
                if response.status_code in BUSY - {500}:  # a 500 is one page's fault, and lasts
                    raise Unavailable(f"HTTP {response.status_code}", retry_after(response))
                if not response.is_redirect:
                    content = io.BytesIO()
                    if method != "HEAD":
                        _copy_body(response, into or content, most_bytes, deadline)
                    return Answer(address, response.status_code, response.headers, content.getvalue())
                try:
                    address = urldefrag(urljoin(address, response.headers["Location"])).url
                except ValueError as error:
                    raise Unreadable("it redirects to no valid address.") from error
        raise Unreadable("it redirects in a circle.")


def _copy_body(response: requests.Response, into: IO[bytes], most_bytes: int, deadline: float) -> None:
    too_large = TooLarge(f"it is larger than {most_bytes // 1_000_000:,} MB.")
    if (announced := response.headers.get("Content-Length", "")).isdecimal() and int(announced) > most_bytes:
        raise too_large
    while True:
        try:
            piece = response.raw.read1(1 << 16, decode_content=True)
        except (urllib3.exceptions.HTTPError, OSError) as error:
            raise Unavailable("the connection broke") from error
        if not piece:
            return
        into.write(piece)
        if into.tell() > most_bytes:
            raise too_large
        if time.monotonic() > deadline:
            raise Unavailable("no whole answer in time")


def fetch_context(url: str, job: Job) -> str:
    fetcher = Fetcher(job, min(job.timeout, 30))
    headers = {"Accept": "application/ld+json, application/json;q=0.9"}
    try:
        answer = fetcher.get(url, headers)
        if "json" not in answer.headers.get("Content-Type", ""):
            for link in requests.utils.parse_header_links(answer.headers.get("Link", "")):
                if link.get("rel") == "alternate" and link.get("type") == "application/ld+json":
                    answer = fetcher.get(urljoin(answer.address, link["url"]), headers)
        if answer.status != 200:
            raise Unreadable(f"HTTP {answer.status}")
        return decode(answer.content, url)
    except (Outage, SetupError, Unreadable) as error:
        raise Unreadable(f"the JSON-LD context {url} {CANNOT_FETCH}: {error}") from error
