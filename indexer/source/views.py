"""SPARQL over the mirror. Oxigraph is given only the statements that the queries can read."""

import json
import logging
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from itertools import chain, islice
from pathlib import Path

from filelock import FileLock
from pyoxigraph import Quad, RdfFormat, Store, parse

from indexer import caches
from indexer.rdf.reads import Reads
from indexer.rdf.terms import TYPE, Term
from indexer.source.mirror.parallel import in_parallel
from indexer.source.mirror.rows import statements
from indexer.source.mirror.segments import FEWEST_BYTES
from indexer.source.mirror.tables import GIVEN, Mirror

log = logging.getLogger("ldindex")

MOST_QUADS_IN_MEMORY = 750_000
# The bulk loader holds all that it is given at once, at about a kilobyte a quad.
_QUADS_A_LOAD = 500_000
_MOST_SEGMENTS_PATCHED = 0.2  # of all. Beyond that, loading afresh is quicker.
_FEWEST_SEGMENTS_SHARED = 16
_TABLES = "CREATE TABLE lines (segment INTEGER PRIMARY KEY, count INTEGER, text TEXT);"


@dataclass(slots=True)
class View:
    reads: Reads
    store: Store
    folder: Path | None = None  # of a store on disk


def open_view(mirror: Mirror, reads: Reads) -> View:
    """Beside a mirror on disk the view is kept too, and only the segments that have changed are gone through."""
    segments = {number for (number,) in mirror.db.execute("SELECT segment FROM segments")}
    if mirror.file is None:
        return View(reads, _in_memory(_lines(mirror, segment, reads) for segment in sorted(segments)))
    name = repr((sorted(reads.predicates), sorted(reads.classes), reads.everything, reads.named_graphs))
    file = mirror.file.with_name(f"view-{sha256(name.encode()).hexdigest()[:16]}.sqlite")
    series = mirror.edition.partition(" ")[0]
    with FileLock(file.with_suffix(".lock")), closing(caches.open_cache(file, _TABLES, series)) as db:
        held = {number for (number,) in db.execute("SELECT segment FROM lines")}
        folder = file.with_suffix(f".{mirror.edition.replace(' ', '-')}")
        if held != segments:
            _bring_up_to_date(db, file, mirror, reads, held, segments, folder)
        mirror.check_unchanged()
        texts = (text for (text,) in db.execute("SELECT text FROM lines"))
        if db.execute("SELECT total(count) FROM lines").fetchone()[0] <= MOST_QUADS_IN_MEMORY:
            return View(reads, _in_memory(texts))
        try:
            return View(reads, Store.read_only(str(folder)), folder)
        except (OSError, RuntimeError):
            _load(folder, texts)
        return View(reads, Store.read_only(str(folder)), folder)


def _bring_up_to_date(
    db: sqlite3.Connection, file: Path, mirror: Mirror, reads: Reads, held: set[int], segments: set[int], folder: Path
) -> None:
    gone, new = json.dumps(list(held - segments)), segments - held
    note = db.execute("SELECT value FROM notes WHERE name = 'store'").fetchone()
    earlier = file.with_name(note[0]) if note else None
    is_patched = earlier and earlier.is_dir() and len(held ^ segments) <= _MOST_SEGMENTS_PATCHED * len(held) + 2
    caches.unseal(file)
    with db:
        removed = (
            [text for (text,) in db.execute(f"SELECT text FROM lines WHERE segment IN {GIVEN}", (gone,))]
            if is_patched
            else []
        )
        db.execute(f"DELETE FROM lines WHERE segment IN {GIVEN}", (gone,))
        texts = zip(sorted(new), _lines_of_each(mirror, sorted(new), reads), strict=True)
        db.executemany("INSERT INTO lines VALUES (?, ?, ?)", ((at, text.count("\n"), text) for at, text in texts))
        db.execute("REPLACE INTO notes VALUES ('store', ?)", (folder.name,))
        mirror.check_unchanged()
    caches.seal(file)
    if earlier and is_patched:
        # Another segment may hold a statement too.
        subjects = {line.partition(" ")[0] for text in removed for line in text.split("\n") if line}
        added = [_wanted(mirror.rows_of(subjects), reads), *(_lines(mirror, segment, reads) for segment in new)]
        if not reads.named_graphs:
            _patch(earlier, folder, removed, added)
    for other in file.parent.glob(f"{file.stem}.*-*"):
        if other.is_dir() and other != folder:
            shutil.rmtree(other, ignore_errors=True)


def _lines_of_each(mirror: Mirror, segments: list[int], reads: Reads) -> Iterator[str]:
    work, size = partial(_lines, mirror, reads=reads), mirror.file.stat().st_size if mirror.file else 0
    # A harvest has a segment for each record, which takes longer to hand over than to go through.
    is_worth_it = _FEWEST_SEGMENTS_SHARED <= len(segments) <= 4 * size // FEWEST_BYTES
    return in_parallel(work, segments) if is_worth_it else map(work, segments)


def _lines(mirror: Mirror, segment: int, reads: Reads) -> str:
    sql = "SELECT quads FROM segments WHERE segment = ?"
    quads = mirror.db.execute(sql, (segment,)).fetchone()[0] if reads.named_graphs else ""
    return _wanted(mirror.rows_in(segment), reads) + str(quads)


def _wanted(rows: Iterable[tuple[int, Term, str]], reads: Reads) -> str:
    predicates, typed = reads.predicates, {f"{TYPE} {kind}" for kind in reads.classes}
    return "".join(
        [
            f"{subject} {arc} .\n"
            for row in rows
            for subject, arc in statements(*row)
            if arc.partition(" ")[0] in predicates or arc in typed or reads.everything
        ]
    )


def _quads(blocks: Iterable[str]) -> Iterator[Quad]:
    """Unlike Store.load, this keeps the blank nodes' labels, by which the mirror knows them."""
    return chain.from_iterable(parse(block, RdfFormat.N_QUADS, lenient=True) for block in blocks)


def _in_memory(blocks: Iterable[str]) -> Store:
    store = Store()
    store.extend(_quads(blocks))
    return store


def _load(folder: Path, blocks: Iterable[str]) -> None:
    log.info("Loading what the queries read into a store in %s.", folder.parent)
    unfinished = _unfinished(folder)
    store, quads = Store(str(unfinished)), _quads(blocks)
    for first in quads:
        store.bulk_extend(chain([first], islice(quads, _QUADS_A_LOAD - 1)))
    store.optimize()
    store.flush()
    del store
    unfinished.rename(folder)


def _patch(earlier: Path, folder: Path, removed: list[str], added: list[str]) -> None:
    """The earlier store may be in use, so its files are linked into another folder. If this fails, all is loaded."""
    unfinished = _unfinished(folder)
    try:
        Store.read_only(str(earlier)).backup(str(unfinished))
        store = Store(str(unfinished))
        before, after = set(_quads(removed)), set(_quads(added))
        for quad in before - after:
            store.remove(quad)
        store.extend(after - before)
        store.flush()
        del store
        unfinished.rename(folder)
    except (OSError, RuntimeError):
        shutil.rmtree(unfinished, ignore_errors=True)


def _unfinished(folder: Path) -> Path:
    unfinished = folder.with_suffix(".un-finished")
    for each in (folder, unfinished):
        shutil.rmtree(each, ignore_errors=True)
    return unfinished
