"""Requests to a triple store by the SPARQL Graph Store protocol."""

import re
import uuid
from collections.abc import Iterator
from typing import IO
from urllib.parse import urlsplit

import requests

from indexer.errors import Outage, SetupError, Stopped
from indexer.job import Job, is_url
from indexer.net import Server, Unavailable, broken_connection

BYTES_A_REQUEST = 8_000_000
_TRIPLES, _QUADS = "application/n-triples", "application/n-quads"
_STATEMENT = re.compile(rb"(?im)^[ \t]*+(?!#|@?prefix\b|@?base\b)\S")
_PROBE = "urn:ldindex:probe"
_ADDRESSES = "in Fuseki /DATASET/data, in RDF4J and GraphDB /repositories/NAME/rdf-graphs/service"


class QuadsRefused(Exception):
    """The store takes one graph a request."""


class Slice:
    """A stretch of a file as a request's body. It can be sent again, and is never in memory whole."""

    def __init__(self, file: IO[bytes], start: int, end: int) -> None:
        self._file, self._start, self._end = file, start, end

    def __len__(self) -> int:
        return self._end - self._start

    def __iter__(self) -> Iterator[bytes]:
        for start in range(self._start, self._end, 1 << 20):
            self._file.seek(start)
            yield self._file.read(min(1 << 20, self._end - start))


class GraphStore:
    def __init__(self, url: str, job: Job) -> None:
        if not is_url(url):
            raise SetupError("--into takes the address of a Graph Store, such as http://localhost:3030/catalogue/data.")
        self._server = Server(url, "the store", "SPARQL", timeout=job.timeout, patience=job.patience, rate=job.rate)
        self.url = self._server.url
        self._has_written = self._keeps_graphs_apart = self._refuses_quads = False

    def replace(self, graph: str, triples: bytes | None) -> None:
        """Put a graph in place of the old one, or with None remove it."""
        self.prove_graphs()
        response = self._send("PUT" if triples else "DELETE", graph, triples)
        if triples or response.status_code != 404:
            self._check(response)
            self._has_written = True

    def add(self, body: Slice, graph: str | None, *, has_graphs: bool, has_blank_nodes: bool) -> None:
        # The protocol itself knows only single graphs. Fuseki, Oxigraph and others take quads at the bare address.
        target = None if has_graphs else {"graph": graph} if graph else "default"
        if has_graphs and self._refuses_quads:
            raise QuadsRefused
        if graph:
            self.prove_graphs()

        def attempt() -> requests.Response:
            headers = {"Content-Type": _QUADS if has_graphs else _TRIPLES}
            # A store answers once it has committed, which takes the longer the more it was sent.
            timeout = (10, self._server.timeout * max(1, len(body) / BYTES_A_REQUEST))
            try:
                return self._server.attempt(
                    "POST", self.url, params=target, data=body, headers=headers, timeout=timeout, allow_redirects=False
                )
            except Unavailable as error:
                if has_blank_nodes and not str(error).startswith(("HTTP 503", "HTTP 429", "connection refused")):
                    raise Outage(
                        f"It is not known whether {self._server.label} took the last request ({error}). Sending it "
                        "again could double its blank nodes. Empty the graph, then load again."
                    ) from error
                raise

        response = self._server.persist(attempt)
        if has_graphs and response.status_code in (400, 415):
            self._refuses_quads = True
            raise QuadsRefused
        self._check(response)
        self._has_written = True

    def prove_graphs(self) -> None:
        """Refuse an address that overlooks ``?graph=``: a PUT or DELETE there would empty the whole store."""
        if self._keeps_graphs_apart:
            return
        unknown, probe = (f"{_PROBE}:{uuid.uuid4()}" for _ in range(2))
        if urlsplit(self.url).path.rstrip("/").endswith("/statements") or self._holds_statements(unknown):
            raise self._mixes_graphs()
        if not self._default_graph_holds_statements():
            # An empty store answers the same to every question, so it is given one statement to tell by.
            self._check(self._send("POST", probe, f"<{_PROBE}> <{_PROBE}> <{probe}> .\n".encode()))
            if not self._holds_statements(probe) or self._holds_statements(unknown):
                raise self._mixes_graphs(f" One statement about <{_PROBE}> was sent to find that out.")
            self._check(self._send("DELETE", probe, None))
        self._keeps_graphs_apart = True

    def _holds_statements(self, graph: str) -> bool:
        return self._server.persist(lambda: self._has_any({"graph": graph}))

    def _default_graph_holds_statements(self) -> bool:
        try:
            return self._has_any("default")
        except Unavailable:  # Virtuoso has no default graph, and says so with status 500
            return False

    def _has_any(self, graph: dict[str, str] | str) -> bool:
        """Only the beginning of the answer is read, since it may be the whole store."""
        with self._server.attempt(
            "GET", self.url, params=graph, headers={"Accept": _TRIPLES}, stream=True, allow_redirects=False
        ) as response:
            if response.is_redirect:
                self._check(response)
            try:
                return response.ok and bool(_STATEMENT.search(next(response.iter_content(2**16), b"")))
            except requests.RequestException as error:
                raise broken_connection(error) from error

    def _mixes_graphs(self, aside: str = "") -> SetupError:
        repository = re.fullmatch(r"(.*/repositories/[^/?]+)(/statements)?/?(\?.*)?", self.url)
        address = f"{repository[1]}/rdf-graphs/service" if repository else _ADDRESSES
        return SetupError(
            f"Nothing was written or deleted: {self._server.label} does not keep named graphs apart, and writing one "
            f"there could empty the whole store.{aside} Give the Graph Store address: {address}"
        )

    def _send(self, method: str, graph: str, triples: bytes | None) -> requests.Response:
        headers = {"Content-Type": _TRIPLES} if triples else {}
        return self._server.request(
            method, self.url, params={"graph": graph}, data=triples, headers=headers, allow_redirects=False
        )

    def _check(self, response: requests.Response) -> None:
        is_page = "html" in response.headers.get("Content-Type", "") and "password" in response.text.lower()
        if response.status_code >= 300 or is_page:
            said = f"HTTP {response.status_code} {self._server.reason(response)}".strip()
            problem = f"{self._server.label} did not take the data ({said})."
            advice = f" Give the Graph Store address: {_ADDRESSES}"
            if response.is_redirect:
                problem, advice = f"{self._server.label} {self._server.redirection(response)}", ""
            if self._has_written:
                raise Stopped(f"Part of the data was written, but then {problem}")
            raise SetupError(f"Nothing was written: {problem}{advice}")
