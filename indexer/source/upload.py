"""Sending a source to a triple store, in requests that never part a blank node's statements."""

import logging
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from pyoxigraph import BlankNode, DefaultGraph, NamedNode, Quad, RdfFormat, parse, serialize

from indexer.rdf.labels import labels_in
from indexer.source.files.inputs import Batch
from indexer.source.graph_store import BYTES_A_REQUEST, GraphStore, QuadsRefused, Slice

log = logging.getLogger("ldindex")


def as_statements(batch: Batch, *, keep_graphs: bool = True) -> bytes:
    if keep_graphs or not batch.has_graphs:
        return serialize(batch.quads, format=RdfFormat.N_QUADS) or b""
    return serialize((quad.triple for quad in batch.quads), format=RdfFormat.N_TRIPLES) or b""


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
            try:
                store.add(body, graph, has_graphs=spool.has_graphs, has_blank_nodes=reach is not None)
            except QuadsRefused:
                _send_graph_by_graph(body, store, has_blank_nodes=reach is not None)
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


def _send_graph_by_graph(quads: Slice, store: GraphStore, *, has_blank_nodes: bool) -> None:
    with TemporaryFile() as file, closing(sqlite3.connect("")) as sorter:
        file.writelines(quads)
        file.seek(0)
        sorter.execute("CREATE TABLE triples (graph TEXT, line BLOB)")
        sorter.execute("CREATE TABLE blanks (label TEXT, graph TEXT, PRIMARY KEY (label, graph)) WITHOUT ROWID")
        for quad in parse(file, RdfFormat.N_QUADS, lenient=True):
            graph = _address_of(quad.graph_name)
            sorter.execute("INSERT INTO triples VALUES (?, ?)", (graph, f"{quad.triple} .\n".encode()))
            labels = [(term.value, graph) for term in (quad.subject, quad.object) if isinstance(term, BlankNode)]
            sorter.executemany("INSERT OR IGNORE INTO blanks VALUES (?, ?)", labels)
        shared = "SELECT min(graph), max(graph) FROM blanks GROUP BY label HAVING count(*) > 1 LIMIT 1"
        for one, other in sorter.execute(shared):
            log.warning(
                "The store takes one graph a request, so a blank node that stands in two graphs becomes two nodes, as "
                "in %s and %s. --graph keeps them one.",
                *(one or "the default graph", other),
            )
        for graph, rows in groupby(sorter.execute("SELECT * FROM triples ORDER BY graph"), itemgetter(0)):
            file.seek(0)
            file.writelines(line for _, line in rows)
            store.add(Slice(file, 0, file.tell()), graph or None, has_graphs=False, has_blank_nodes=has_blank_nodes)


def _address_of(graph: NamedNode | BlankNode | DefaultGraph) -> str:
    """The protocol can name a graph only by an IRI."""
    if isinstance(graph, DefaultGraph):
        return ""
    return f"urn:ldindex:graph:{graph.value}" if isinstance(graph, BlankNode) else graph.value


def _is_in_named_graph(quad: Quad) -> bool:
    return not isinstance(quad.graph_name, DefaultGraph)
