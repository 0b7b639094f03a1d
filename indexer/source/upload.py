"""Writing to a triple store by the SPARQL Graph Store protocol."""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import requests
from pyoxigraph import DefaultGraph, Quad, RdfFormat, serialize

from indexer.errors import Outage, SetupError, Stopped
from indexer.job import Job, is_url
from indexer.net import Server, Unavailable
from indexer.rdf.labels import labels_in
from indexer.source.files.inputs import Batch

BYTES_A_REQUEST = 8_000_000
_TRIPLES, _QUADS = "application/n-triples", "application/n-quads"


def as_statements(batch: Batch, *, keep_graphs: bool = True) -> bytes:
    if keep_graphs or not batch.has_graphs:
        return serialize(batch.quads, format=RdfFormat.N_QUADS) or b""
    return serialize((quad.triple for quad in batch.quads), format=RdfFormat.N_TRIPLES) or b""


class GraphStore:
    def __init__(self, url: str, job: Job) -> None:
        if not is_url(url):
            raise SetupError("--into takes the address of a Graph Store, such as http://localhost:3030/catalogue/data.")
        self._server = Server(url, "the store", "SPARQL", timeout=job.timeout, patience=job.patience, rate=job.rate)
        self.url = self._server.url
        self._has_written = False

    def replace(self, graph: str, triples: bytes | None) -> None:
        """Put a graph in place of the old one, or with None remove it."""
        options = {"params": {"graph": graph}, "allow_redirects": False}
        if triples:
            self._check(
                self._server.request("PUT", self.url, data=triples, headers={"Content-Type": _TRIPLES}, **options)
            )
            return
        response = self._server.request("DELETE", self.url, **options)
        if response.status_code == 404:
            # Either the graph is gone already, or there is no store here. Adding nothing tells which.
            response = self._server.request(
                "POST",
                self.url,
                params="default",
                headers={"Content-Type": _TRIPLES},
                data=b"\n",
                allow_redirects=False,
            )
        self._check(response)

    def add(self, body: "Slice", graph: str | None, *, has_graphs: bool, has_blank_nodes: bool) -> None:
        # The protocol itself knows only single graphs. Fuseki, Oxigraph and others take quads at the bare address.
        target = None if has_graphs else {"graph": graph} if graph else "default"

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

        self._check(self._server.persist(attempt))

    def _check(self, response: requests.Response) -> None:
        is_page = "html" in response.headers.get("Content-Type", "") and "password" in response.text.lower()
        if response.status_code >= 300 or is_page:
            said = f"HTTP {response.status_code} {self._server.reason(response)}".strip()
            problem = f"{self._server.label} did not take the data ({said})."
            advice = " Give the Graph Store address, in Fuseki /DATASET/data."
            if response.is_redirect:
                problem, advice = f"{self._server.label} {self._server.redirection(response)}", ""
            if self._has_written:
                raise Stopped(f"Part of the data was written, but then {problem}")
            raise SetupError(f"Nothing was written: {problem}{advice}")
        self._has_written = True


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


class _Piece(NamedTuple):
    end: int  # its place in the file
    statements: int


class _Spool:
    """Statements on disk, with the places where they can be cut without parting a blank node's."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file
        self.has_graphs = False
        self.pieces: list[_Piece] = []

    def append(self, statements: bytes, has_graphs: bool) -> None:
        self.file.seek(0, os.SEEK_END)
        self.file.write(statements)
        self.has_graphs |= has_graphs
        self.pieces.append(_Piece(self.file.tell(), statements.count(b"\n")))

    def requests(self, reach: dict[int, int]) -> Iterator[tuple[Slice, int]]:
        """``reach`` maps a piece to the last one that it shares a blank node with."""
        start = count = needed = 0
        for number, (end, statements) in enumerate(self.pieces):
            count += statements
            needed = max(needed, reach.get(number, 0))
            if needed <= number and (end - start >= BYTES_A_REQUEST or number == len(self.pieces) - 1):
                yield Slice(self.file, start, end), count
                start, count = end, 0

    def clear(self) -> None:
        self.file.truncate(0)
        self.has_graphs, self.pieces = False, []


def upload(batches: Iterable[Batch], store: GraphStore, graph: str | None, progress: Callable[[int], None]) -> None:
    """A label holds for one request. So statements with blank nodes go last, when it is known where each recurs."""

    def send(spool: _Spool, reach: dict[int, int] | None) -> None:
        for body, count in spool.requests(reach or {}):
            store.add(body, graph, has_graphs=spool.has_graphs, has_blank_nodes=reach is not None)
            progress(count)
        spool.clear()

    with TemporaryFile() as first, TemporaryFile() as second, closing(sqlite3.connect("")) as spans:
        plain, blank = _Spool(first), _Spool(second)
        spans.execute("CREATE TABLE spans (label BLOB PRIMARY KEY, first INTEGER, last INTEGER) WITHOUT ROWID")
        for batch in batches:
            has_graphs = graph is None and batch.has_graphs and any(map(_is_in_named_graph, batch.quads))
            lines = as_statements(batch, keep_graphs=graph is None).splitlines(keepends=True)
            if linked := b"".join(line for line in lines if b"_:" in line):
                rows = [(label, len(blank.pieces)) for label in labels_in(linked)]
                spans.executemany("INSERT INTO spans VALUES (?1, ?2, ?2) ON CONFLICT DO UPDATE SET last = ?2", rows)
                blank.append(linked, has_graphs)
            if unlinked := b"".join(line for line in lines if b"_:" not in line):
                plain.append(unlinked, has_graphs)
                if plain.pieces[-1].end >= BYTES_A_REQUEST:
                    send(plain, None)
        send(plain, None)
        send(blank, dict(spans.execute("SELECT first, max(last) FROM spans WHERE last > first GROUP BY first")))


def _is_in_named_graph(quad: Quad) -> bool:
    return not isinstance(quad.graph_name, DefaultGraph)
