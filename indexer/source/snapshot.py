"""An endpoint's whole graph, read in one stream into the mirror.

Fuseki streams a graph in a fifth of the time that it takes to describe the same statements record by record.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import pairwise

from indexer.job import Job
from indexer.net import without_password
from indexer.rdf.query import Query
from indexer.rdf.tokens import tokenize
from indexer.source.dataset import mirror_folder, open_mirror
from indexer.source.endpoint import Endpoint
from indexer.source.marks import MARKS, between_marks
from indexer.source.mirror.refresh import replace_units, writing
from indexer.source.mirror.segments import Spool
from indexer.source.mirror.tables import Mirror
from indexer.source.results import Malformed, tsv_rows
from indexer.source.store import Cut

_FILE = "store.sqlite"

_VARIABLES = ["?ldx_s", "?ldx_p", "?ldx_o"]
_ANY = " ".join(_VARIABLES)
_HEADER = "\t".join(_VARIABLES)
_START, _END = (f"{mark}\t\t" for mark in MARKS)
_UNIT = "the store"
_UNION = "<urn:x-arq:UnionGraph>"

# The mirror finds an IRI by its spelling, so that has to be ours. Literals can wait until they are looked up.
_IRI = r"<https?://[A-Za-z0-9.-]++/[\w./~:=&?,()-]*+(?:#[\w./-]*+)?+>"
_PLAIN_ROWS = re.compile(
    rf"(?:(?:_:\w++|{_IRI})\t{_IRI}\t"
    rf'(?:_:\w++|{_IRI}|"(?:[^"\\\t\n]++|\\.)*+"(?:@[A-Za-z0-9-]++|\^\^{_IRI})?+|-?\d++)\n)*+',
    re.ASCII,
)


def count_statements(job: Job, store: Endpoint, query: Query, most: int) -> int:
    """The number of statements in the query's graphs, counted no further than ``most``."""
    store, query, pattern = _graph_by_graph(job, store, query)
    return store.count(query, "*", f"{{ SELECT * WHERE {pattern} LIMIT {most} }}", divisible=True)


def _graph_by_graph(job: Job, store: Endpoint, query: Query) -> tuple[Endpoint, Query, str]:
    """Fuseki would keep every statement of a union of graphs in memory, to give none twice."""
    named = [after for word, after in pairwise(tokenize(query.dataset)) if word.keyword == "FROM"]
    graphs = [f"<{iri}>" for iri in job.graph] or [each.text for each in named if each.keyword != "NAMED"]
    if not graphs:
        return store, query, f"{{ {_ANY} }}"
    arms = (f"{{ GRAPH {'?ldx_g' if graph == _UNION else graph} {{ {_ANY} }} }}" for graph in graphs)
    return store.with_all_graphs(), replace(query, dataset=""), f"{{ {' UNION '.join(arms)} }}"


def has_snapshot(job: Job) -> bool:
    return (mirror_folder(job) / _FILE).exists()


def take_snapshot(job: Job, store: Endpoint, query: Query) -> Mirror:
    """Bring the mirror up to date with all the statements in the query's graphs. Raises Cut unless they came whole."""
    with ExitStack() as held:
        mirror = open_mirror(job, _FILE, (without_password(job.source[0]), job.graph, query.dataset.split()), held)
        spool = held.enter_context(closing(Spool(mirror_folder(job))))
        store, query, pattern = _graph_by_graph(job, store, query)
        text = query.select(_ANY, between_marks(_VARIABLES[0], pattern))
        try:
            for block in _between_marks(store.stream_lines(text)):
                spool.add(_UNIT, _UNIT, _as_ntriples(block, store).encode())
        except Malformed as error:
            raise Cut(str(error)) from error
        with writing(mirror):
            replace_units(mirror, [_UNIT], spool)
    return mirror


def _between_marks(blocks: Iterable[str]) -> Iterator[str]:
    """The rows of the pattern itself. Each block is held back until the next one shows that it is not the last."""
    held, opening = "", f"{_HEADER}\n{_START}\n"
    for block in blocks:
        if not opening:
            yield held
            held = block
        elif len(held := held + block) >= len(opening):
            if not held.startswith(opening):
                raise Malformed(held[:200])
            held, opening = held.removeprefix(opening), ""
    if opening or not held.endswith(f"{_END}\n"):
        raise Cut("the store ended its answer early")
    yield held.removesuffix(f"{_END}\n")


def _as_ntriples(block: str, store: Endpoint) -> str:
    pieces, start = [], 0
    while start < len(block):
        plain = _PLAIN_ROWS.match(block, start)
        assert plain is not None
        pieces.append(plain[0].replace("\t", " ").replace("\n", " .\n"))
        start = block.find("\n", plain.end()) + 1 or len(block)
        if other := block[plain.end() : start]:
            if other.startswith("<<"):
                raise Cut("it has statements about quoted triples")
            (statement,) = tsv_rows([f"{_HEADER}\n{other}".encode()], _VARIABLES, store.spellings)
            if not all(statement):
                raise Malformed(other)
            pieces.append(" ".join(statement) + " .\n")
    return "".join(pieces)
