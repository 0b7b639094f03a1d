"""An endpoint's whole graph, read in one stream and indexed on disk for the length of a run.

Fuseki streams a graph in a fifth of the time that it takes to describe the same statements record by record.
"""

from collections.abc import Iterable, Iterator
from hashlib import sha256
from pathlib import Path

from indexer.rdf.query import Query
from indexer.source.endpoint import Endpoint, Snapshot
from indexer.source.marks import MARKS, between_marks
from indexer.source.results import Malformed, Terms, is_plain_iri, tsv_rows
from indexer.source.store import Cut
from indexer.source.triple_index import Rows, TripleIndex, rows_of

_VARIABLES = ["?ldx_s", "?ldx_p", "?ldx_o"]
_ANY = " ".join(_VARIABLES)
_HEADER = "\t".join(_VARIABLES)
_START, _END = (f"{mark}\t\t" for mark in MARKS)


def count_statements(store: Endpoint, query: Query, most: int) -> int:
    """The number of statements in the query's graphs, counted no further than ``most``."""
    return store.count(query, "*", f"{{ SELECT * WHERE {{ {_ANY} }} LIMIT {most} }}", divisible=True)


def write_snapshot(store: Endpoint, query: Query, file: Path) -> Snapshot:
    """Index all the statements in the query's graphs. Raises Cut unless they came whole."""
    index, digest = TripleIndex(), sha256()
    try:
        file.touch(0o600)  # it holds what the job withholds, too
        index.move_to(file)
        text = query.select(_ANY, between_marks(_VARIABLES[0], f"{{ {_ANY} }}"))
        for block in _between_marks(store.stream_lines(text)):
            digest.update(block.encode())
            index.add(_rows(block, store))
        index.finish()
    except Malformed as error:
        raise Cut(str(error)) from error
    finally:
        index.close()
    return Snapshot(file, digest.hexdigest())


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


def _rows(block: str, store: Endpoint) -> Rows:
    """The index finds an IRI by its spelling, so that has to be ours. Literals can wait until they are looked up."""
    lines = block.replace("\t", " ").split("\n")[:-1]
    if block.count("\t") != 2 * len(lines) or "\t\n" in block:
        raise Malformed(block)
    rows, terms = rows_of(lines), Terms(store.spellings)
    iris = {subject for subject in rows.outgoing if subject[0] != "_"}.union(*[row[:2] for row in rows.incoming])
    if "<<" in iris:
        raise Cut("it has statements about quoted triples")
    if all(is_plain_iri(iri) or terms[iri] == iri for iri in iris):
        return rows
    statements = tsv_rows([f"{_HEADER}\n{block}".encode()], _VARIABLES, store.spellings)
    return rows_of([" ".join(statement) for statement in statements])
