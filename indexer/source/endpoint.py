"""A SPARQL endpoint as a store."""

import math
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import msgspec
import requests
from SPARQLWrapper import POST, POSTDIRECTLY, SELECT, URLENCODED, SPARQLWrapper

from indexer.errors import SetupError
from indexer.job import Job
from indexer.net import BUSY, Server, Unavailable, broken_connection, retry_after
from indexer.rdf.choices import without_choices_in_exists
from indexer.rdf.query import Query
from indexer.rdf.terms import XSD, Graph, Term
from indexer.source.results import Malformed, Row, Spellings, json_rows, ntriples_graph, tsv_rows, whole_lines, xml_rows
from indexer.source.store import MOST_BYTES, Cut, Exhausted, Refused, Store

if TYPE_CHECKING:
    from indexer.source.mirror.tables import Mirror

_TSV = "text/tab-separated-values"
_NTRIPLES = "application/n-triples"
_CLOSED_FORMATS = "application/sparql-results+json;q=0.9, application/sparql-results+xml;q=0.5"
_PROBE = "SELECT ?ldx_probe WHERE { VALUES ?ldx_probe { <urn:ldindex:probe> } }"
# Stores' TSV writers have left out quotes, datatypes or escapes.
_TSV_TERMS = ("<urn:x>", '"word"', f'"1851-10-18"^^<{XSD}date>', r'"a\\b\"c\td"@en')
_TSV_PROBE = f"SELECT ?a ?b ?c ?d WHERE {{ VALUES (?a ?b ?c ?d) {{ ({' '.join(_TSV_TERMS)}) }} }}"
_LONG_QUERY = 2**13  # characters; from here on, encoding and decoding a form is much of a query's cost
_PLAIN_PROBE = 'SELECT ?a WHERE { VALUES ?a { "é+%20" } }'.ljust(_LONG_QUERY)
_VIRTUOSO_REFUSAL = re.compile("37000 Error|SQ200|estimated execution time")  # these come with status 500
_TIMED_OUT = re.compile(
    r"(?i)query.{0,40}(timed? ?out|cancell?ed|too long|interrupted)|(transaction|operation) timed out"
    r"|TimeoutException|SR353|SR171|sort operation was cancell?ed"
)
_OUT_OF_MEMORY = re.compile("OutOfMemoryError|Java heap space|GC overhead limit|Tried to allocate")

_Answer = TypeVar("_Answer")


class _Client(SPARQLWrapper):
    """SPARQLWrapper makes the requests; a pooled session sends them."""

    def __init__(self, server: Server, graphs: tuple[str, ...]) -> None:
        super().__init__(server.url)
        self._server = server
        self.setMethod(POST)
        self.setOnlyConneg(True)
        for graph in graphs:
            self.addParameter("default-graph-uri", graph)

    def _parseQueryType(self, query: str) -> str:
        return SELECT  # its own guess can take a query for an update

    def _query(self) -> Any:
        request = self._createRequest()
        headers = {name: request.get_header(name) for name in ("Accept", "Content-type")}
        response = self._server.attempt(
            "POST", self._server.url, busy=(), data=request.data, headers=headers, stream=True, allow_redirects=False
        )
        return response, self.returnFormat


class Endpoint(Store):
    may_cut_silently = is_live = True

    def __init__(self, job: Job, sharers: int = 1) -> None:
        super().__init__()
        assert job.endpoint is not None
        self._job, self.sharers = job, sharers
        rate = job.rate and job.rate / sharers
        self._server = Server(
            job.endpoint, "the store", "SPARQL", timeout=job.timeout, patience=job.patience, rate=rate
        )
        self._client = _Client(self._server, job.graph)
        self.label = self._server.label
        self.speaks_tsv = True
        self._greeted = False
        self._takes_plain_queries: bool | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _greeted_endpoint, self._knowledge(self.mirror)

    def for_worker(self) -> Store:
        return _greeted_endpoint(*self._knowledge(self.mirror and self.mirror.for_worker()))

    def reading_from(self, mirror: "Mirror") -> Store:
        """The same store, with its statements at hand."""
        return _greeted_endpoint(*self._knowledge(mirror))

    def with_all_graphs(self) -> "Endpoint":
        """The same store, for queries that name their graphs themselves."""
        _, *knowledge = self._knowledge(None)
        other = _greeted_endpoint(msgspec.structs.replace(self._job, graph=()), *knowledge)
        other.spellings = self.spellings
        return other

    def _knowledge(self, mirror: "Mirror | None") -> tuple[Any, ...]:
        dialect = (self.speaks_tsv, self.is_virtuoso, self.is_fuseki)
        return self._job, self.sharers, dialect, mirror, self.spellings if mirror else {}

    def greet(self) -> None:
        """Make sure that this is a SPARQL endpoint, and learn whether its TSV can be trusted."""

        def attempt() -> None:
            with self._send(_TSV_PROBE) as response:
                body = b"".join(self._chunks(response, MOST_BYTES))
            # Virtuoso's TSV quotes IRIs, and it may be behind a proxy that hides its name.
            self.is_virtuoso = "virtuoso" in response.headers.get("Server", "").lower() or body.startswith(b'"')
            # Without a length, a lost connection looks like the end of a TSV answer.
            framed = "Content-Length" in response.headers or "Transfer-Encoding" in response.headers
            self.speaks_tsv = framed and _media_type(response) == _TSV and _is_standard_tsv(body)
            self.is_fuseki = self.speaks_tsv and "Fuseki-Request-Id" in response.headers

        try:
            try:
                self._server.persist(attempt)
            except (Refused, Cut):
                self.speaks_tsv = False
            self.answer(_PROBE, ["?ldx_probe"])
        except (Refused, Cut) as error:
            raise SetupError(f"There is no SPARQL 1.1 endpoint at {self._server.url}: {error}") from error
        self._greeted = True

    def _answer(self, text: str, variables: list[str], divisible: bool) -> list[Row]:
        return self._persist(lambda: list(self._rows(text, variables, MOST_BYTES)), divisible)

    def describe(self, query: Query, iris: list[Term], divisible: bool) -> Graph:
        def ask() -> Graph:
            with self._send(f"{query.prologue}DESCRIBE {self.values(iris)} {query.dataset}", _NTRIPLES) as response:
                return ntriples_graph(b"".join(self._chunks(response, MOST_BYTES)), self.spellings)

        try:
            return self._persist(ask, divisible)
        except Malformed as error:
            raise Cut(str(error)) from error

    def _persist(self, ask: Callable[[], _Answer], divisible: bool) -> _Answer:
        strikes = 0

        def attempt() -> _Answer:
            nonlocal strikes
            try:
                return ask()
            except Unavailable as trouble:
                # A query can be at fault only if the store answers a trivial one meanwhile.
                if (_may_be_the_query(trouble) or (divisible and "broke" in str(trouble))) and self._is_up():
                    strikes += 1
                    if strikes > 1:
                        raise Cut(str(trouble)) from trouble
                raise

        return self._server.persist(attempt)

    def stream(self, text: str, variables: list[str]) -> Iterator[Row]:
        with self._streaming(text) as response:
            yield from self._read(response, variables, math.inf if self.speaks_tsv else MOST_BYTES)

    def stream_lines(self, text: str) -> Iterator[str]:
        """An answer of any size as the store wrote it, in blocks of whole lines."""
        with self._streaming(text) as response:
            yield from whole_lines(self._chunks(response, math.inf))

    @contextmanager
    def _streaming(self, text: str) -> Iterator[requests.Response]:
        def begin() -> requests.Response:
            try:
                return self._send(text)
            except Unavailable as trouble:
                if _may_be_the_query(trouble) and self._is_up():
                    raise Cut(str(trouble)) from trouble
                raise

        # A busy store is waited for: paging would only give it more work.
        with self._server.persist(begin) as response:
            try:
                yield response
            except (Unavailable, Malformed) as error:
                raise Cut(str(error)) from error

    def _is_up(self) -> bool:
        try:
            return bool(list(self._rows(_PROBE, ["?ldx_probe"], MOST_BYTES)))
        except (Unavailable, Malformed, Cut, Refused):
            return False

    def _rows(self, text: str, variables: list[str], most_bytes: float) -> Iterator[Row]:
        return self._read(self._send(text), variables, most_bytes)

    def _read(self, response: requests.Response, variables: list[str], most_bytes: float) -> Iterator[Row]:
        with response:
            media_type, chunks = _media_type(response), self._chunks(response, most_bytes)
            if media_type == _TSV:
                # In one piece where it is bounded, so that each distinct term is read only once.
                yield from tsv_rows(chunks if most_bytes == math.inf else [b"".join(chunks)], variables, self.spellings)
            elif media_type.endswith("json"):
                yield from json_rows(b"".join(chunks), variables, self.spellings)
            else:
                yield from xml_rows(b"".join(chunks), variables, self.spellings)
            if "X-SPARQL-MaxRows" in response.headers:
                raise Cut(f"the store sends at most {response.headers['X-SPARQL-MaxRows']} rows")

    def _chunks(self, response: requests.Response, most_bytes: float) -> Iterator[bytes]:
        try:
            yield from self._timed(response.iter_content(2**20), most_bytes)
        except requests.RequestException as error:
            raise broken_connection(error) from error

    def _may_send_plain(self) -> bool:
        """Whether a query can be the request's body. Not every store or proxy takes that, so it is tried first."""
        if self._takes_plain_queries is None:
            # Graphs would move into the URL, where a store could overlook them unnoticed.
            self._takes_plain_queries = self.speaks_tsv and not self._job.graph
            if self._takes_plain_queries:
                try:
                    self._takes_plain_queries = list(self._rows(_PLAIN_PROBE, ["?a"], MOST_BYTES)) == [('"é+%20"',)]
                except (Unavailable, Malformed, Cut, Refused, SetupError):
                    self._takes_plain_queries = False
        return self._takes_plain_queries

    def _send(self, text: str, graph_syntax: str = "") -> requests.Response:
        is_plain = len(text) >= _LONG_QUERY and self._may_send_plain()
        self._client.setRequestMethod(POSTDIRECTLY if is_plain else URLENCODED)
        self._client.setQuery(without_choices_in_exists(text) if self.is_virtuoso else text)
        results = f"{_TSV}, {_CLOSED_FORMATS}" if self.speaks_tsv else _CLOSED_FORMATS
        self._client.addCustomHttpHeader("Accept", graph_syntax or results)
        started = time.perf_counter()
        response: Any = self._client.query().response
        self.seconds += time.perf_counter() - started
        assert isinstance(response, requests.Response)
        media_type = _media_type(response)
        is_results = media_type == _TSV or (media_type.endswith(("json", "xml")) and "html" not in media_type)
        if graph_syntax and response.status_code == 200 and not (is_results := media_type == graph_syntax):
            response.close()
            raise Refused(f"it answered with {media_type}")
        if response.status_code == 200 and is_results and "X-SQL-State" not in response.headers:
            return response
        with response:
            raise self._trouble(response, text)

    def _trouble(self, response: requests.Response, query: str) -> Exception:
        status = response.status_code
        said = self._server.reason(response, echo=query)
        reason = f"HTTP {status} {said}".strip()
        if status >= 400 and _OUT_OF_MEMORY.search(said):
            return Exhausted(f"the store ran out of memory ({reason})")
        if status == 206 or "X-SQL-State" in response.headers or (status >= 429 and _TIMED_OUT.search(said)):
            return Cut(f"the store broke the query off ({reason})")
        if status in (413, 414, 422):
            return Cut(reason)
        if status in (400, 406) or _VIRTUOSO_REFUSAL.search(said):
            return Refused(reason.partition(" SPARQL query:")[0])
        if status in BUSY:
            return Unavailable(reason, retry_after(response))
        if response.is_redirect:
            reason = f"it {self._server.redirection(response)}"
            if not self._greeted:
                return SetupError(f"There is no SPARQL endpoint at {self._server.url}: {reason}")
        elif status == 200:
            reason = f"it answered with {_media_type(response) or 'text'}, perhaps a login page ({said[:100]})"
        if self._greeted:
            return Unavailable(reason)
        return SetupError(
            f"There is no SPARQL endpoint at {self._server.url}: {reason}. Check the address and the credentials; "
            "for a file on the web, download it first."
        )


def _may_be_the_query(trouble: Unavailable) -> bool:
    return str(trouble).startswith(("HTTP 500", "HTTP 504", "no answer in time"))


def _is_standard_tsv(body: bytes) -> bool:
    try:
        return list(tsv_rows([body], ["?a", "?b", "?c", "?d"], {})) == [_TSV_TERMS]
    except Malformed:
        return False


def _media_type(response: requests.Response) -> str:
    return response.headers.get("Content-Type", "").partition(";")[0].strip().lower()


def _greeted_endpoint(
    job: Job, sharers: int, dialect: tuple[bool, bool, bool], mirror: "Mirror | None", spellings: Spellings
) -> Endpoint:
    endpoint = Endpoint(job, sharers)
    endpoint.speaks_tsv, endpoint.is_virtuoso, endpoint.is_fuseki = dialect
    if mirror:
        endpoint.mirror, endpoint.spellings = mirror, spellings
    endpoint._greeted = endpoint._server.has_answered = True
    return endpoint
