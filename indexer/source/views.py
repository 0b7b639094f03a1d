"""SPARQL over a job's files. Oxigraph is given only the statements that the queries can read."""

import logging
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from itertools import chain, islice
from pathlib import Path

from filelock import FileLock
from pyoxigraph import Quad, RdfFormat, Store, parse

from indexer.rdf.reads import Reads
from indexer.source.triple_index import TripleIndex

log = logging.getLogger("ldindex")

MOST_QUADS_IN_MEMORY = 750_000
# The bulk loader holds all that it is given at once, at about a kilobyte a quad.
_QUADS_A_LOAD = 500_000


@dataclass(slots=True)
class View:
    reads: Reads
    store: Store
    folder: Path | None = None  # of a store on disk


def open_view(index: TripleIndex, reads: Reads) -> View:
    """Beside an index on disk the view is kept too: as a store if it is large, else as the lines to load."""
    if index.file is None:
        return View(reads, _in_memory(index.nquads(reads)))
    name = repr((sorted(reads.predicates), sorted(reads.classes), reads.everything, reads.named_graphs))
    folder = index.file.with_name(f"view-{sha256(name.encode()).hexdigest()[:16]}")
    lines = folder.with_suffix(".nq")
    with FileLock(folder.with_suffix(".lock")):
        if not folder.is_dir() and not lines.exists():
            _keep(index.nquads(reads), lines, folder)
    if folder.is_dir():
        return View(reads, Store.read_only(str(folder)), folder)
    return View(reads, _in_memory([lines.read_bytes()]))


def _quads(blocks: Iterable[str | bytes]) -> Iterator[Quad]:
    """Unlike Store.load, this keeps the blank nodes' labels, by which the index knows them."""
    return chain.from_iterable(parse(block, RdfFormat.N_QUADS, lenient=True) for block in blocks)


def _in_memory(blocks: Iterable[str | bytes]) -> Store:
    store = Store()
    store.extend(_quads(blocks))
    return store


def _keep(blocks: Iterator[str], lines: Path, folder: Path) -> None:
    unfinished = folder.with_suffix(".unfinished")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir()
    try:
        first, count = [], 0
        for block in blocks:
            first.append(block)
            if (count := count + block.count("\n")) > MOST_QUADS_IN_MEMORY:
                log.info("Loading what the queries read into a store in %s.", folder.parent)
                _fill(unfinished, _quads(chain(first, blocks)))
                unfinished.rename(folder)
                return
        (unfinished / lines.name).write_bytes("".join(first).encode())
        (unfinished / lines.name).rename(lines)
    finally:
        shutil.rmtree(unfinished, ignore_errors=True)


def _fill(folder: Path, quads: Iterator[Quad]) -> None:
    store = Store(str(folder))
    for first in quads:
        store.bulk_extend(chain([first], islice(quads, _QUADS_A_LOAD - 1)))
    store.optimize()
    store.flush()
