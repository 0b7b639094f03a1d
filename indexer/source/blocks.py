"""A job's files and harvests as blocks of N-Triples. For large input, a second process does the reading."""

import gc
import multiprocessing
import signal
import sys
from collections.abc import Iterator
from itertools import chain
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

from pyoxigraph import DefaultGraph, NamedNode, RdfFormat, serialize

from indexer.errors import LdindexError, SetupError, Stopped
from indexer.rdf.iris import repair_iri
from indexer.source.files.inputs import Batch, Reading
from indexer.source.reading import Reader
from indexer.source.remote.copy import copy_file, read_copy


class Block(NamedTuple):
    triples: bytes  # the union of all graphs, or of those that the job names
    quads: bytes  # the statements that are in named graphs


def read_source(files: dict[Path, bool], reading: Reading, *, with_harvest: bool = True) -> Iterator[Batch]:
    """Every statement once. Raises SetupError at the end if nothing at all could be read."""
    job, reader = reading.job, Reader(reading)
    has_data = False
    for batch in chain(reader.files(files), read_copy(reading) if with_harvest else ()):
        has_data |= bool(batch.quads)
        yield batch
    if has_data:
        return
    if reading.unread:
        causes = "".join(f"\n  {failure.iri}: {failure.cause}" for failure in reading.unread[:10])
        raise SetupError(f"Nothing in the source could be read.{causes}")
    if not reader.files_read and not (with_harvest and copy_file(job).exists()):
        if not job.source:
            raise SetupError("The job has no source. Give --source, or run 'ldindex harvest' or 'ldindex init'.")
        raise SetupError(f"There is no file of RDF, repository records or references in {', '.join(job.source)}.")


def read_blocks(files: dict[Path, bool], reading: Reading) -> Iterator[Block]:
    graphs = {NamedNode(repair_iri(iri)) for iri in reading.job.graph}
    default = DefaultGraph()
    for batch in read_source(files, reading):
        if not batch.has_graphs:
            yield Block(b"" if graphs else serialize(batch.quads, format=RdfFormat.N_TRIPLES) or b"", b"")
            continue
        named = [quad for quad in batch.quads if quad.graph_name != default]
        shown = [quad.triple for quad in batch.quads if not graphs or quad.graph_name in graphs]
        triples, quads = serialize(shown, format=RdfFormat.N_TRIPLES), serialize(named, format=RdfFormat.N_QUADS)
        yield Block(triples or b"", quads or b"")


def read_blocks_ahead(files: dict[Path, bool], reading: Reading) -> Iterator[Block]:
    """The same blocks, each read while the one before is being indexed."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        yield from read_blocks(files, reading)
        return
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_send_blocks, args=(files, reading, theirs, ours), daemon=True)
    process.start()
    theirs.close()
    try:
        while isinstance(message := ours.recv(), Block):
            yield message
    except EOFError as error:
        raise Stopped("The process that read the files died, perhaps for lack of memory. Run again.") from error
    finally:
        process.kill()
        process.join()
        ours.close()
    if isinstance(message, Exception):
        raise message
    warnings, unread = message
    reading.warnings.merge(warnings)
    reading.unread += unread


def _send_blocks(files: dict[Path, bool], reading: Reading, pipe: Connection, other_end: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops this process
    other_end.close()  # so that sending fails once the parent is gone
    gc.set_threshold(100_000)
    last: object
    try:
        for block in read_blocks(files, reading):
            pipe.send(block)
        last = reading.warnings, reading.unread
    except BrokenPipeError:
        return
    except (LdindexError, OSError) as error:
        last = error
    except Exception as error:
        last = RuntimeError(f"while reading the files: {error!r}")
    pipe.send(last)
