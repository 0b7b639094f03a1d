"""The commands that pass a source on as clean RDF: load and lift."""

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import click
import msgspec

from indexer.cli.options import job_command, say
from indexer.cli.progress import failure_line, say_warnings
from indexer.errors import SetupError
from indexer.job import Job
from indexer.rdf.iris import is_iri
from indexer.source.files.finding import find_files
from indexer.source.files.inputs import Batch, Reading
from indexer.source.graph_store import GraphStore
from indexer.source.statements import read_source
from indexer.source.upload import as_statements, upload
from indexer.tally import Warnings

_READING = ("source", "encoding", "context", "name", "state")
_SECONDS_BETWEEN_REPORTS = 5


class _Progress:
    def __init__(self) -> None:
        self.read = self.sent = 0
        self._reported = time.monotonic()

    def counted(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        for batch in batches:
            self.read += batch.content.count(b"\n") if isinstance(batch.content, bytes) else len(batch.content)
            self.add_sent(0)
            yield batch

    def add_sent(self, count: int) -> None:
        self.sent += count
        if time.monotonic() - self._reported >= _SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            say(f"Read {self.read:,} statements" + (f", sent {self.sent:,}." if self.sent else "."))


def _open(job: Job, files: tuple[str, ...], out: Path | None = None) -> tuple[Reading, Iterator[Batch]]:
    """Files that are named take the place of the job's source and of its harvest."""
    job = msgspec.structs.replace(job, source=files or job.source, out=out or job.out)
    reading = Reading(job, Warnings())
    found = find_files(job.source, job)
    if out and out.resolve() in map(Path.resolve, found):
        raise SetupError("is both read and written. Give --out another name.", str(out))
    return reading, read_source(found, reading, with_harvest=not files)


def report_reading(reading: Reading) -> int:
    """Print the warnings and what could not be read, and return the exit status."""
    say_warnings(reading.warnings)
    for failure in reading.unread:
        say(failure_line(failure))
    return 1 if reading.unread else 0


@click.command("load")
@job_command(*_READING, "rate", "patience", rest="FILE...")
@click.option("--into", required=True, metavar="URL", help="The store's Graph Store address.")
@click.option("--graph", metavar="IRI", help="Put everything into this named graph, not where the files put it.")
def load(job: Job, files: tuple[str, ...], into: str, graph: str | None) -> int:
    """Stream files and folders of any source format, cleaned, into a triple store.

    The data is added to what the store holds. Credentials come from LDINDEX_SPARQL_USER and
    LDINDEX_SPARQL_PASSWORD, or LDINDEX_SPARQL_TOKEN.

    \b
    Example:
      ldindex load dump.nt.gz references.bib --into http://localhost:3030/catalogue/data
    """
    if graph is not None and not is_iri(graph):
        raise SetupError(f"--graph takes an IRI, such as urn:graph:{graph.strip().partition(' ')[0]}.")
    store, progress = GraphStore(into, job), _Progress()
    reading, batches = _open(job, files)
    upload(progress.counted(batches), store, graph, progress.add_sent)
    status = report_reading(reading)
    say(f"Loaded {progress.sent:,} statements into {store.url}.")
    return status


@click.command("lift")
@job_command(*_READING, rest="FILE...")
@click.option(
    "--out", type=click.Path(dir_okay=False, path_type=Path), metavar="FILE", help="Default: standard output."
)
def lift(job: Job, files: tuple[str, ...], out: Path | None) -> int:
    """Write files and folders of any source format as clean RDF.

    The result is N-Quads, which is N-Triples unless the source has named graphs. A file named .nt or .ttl gets the
    triples without their graphs. With no FILE, the job's source and its harvest are written.

    \b
    Example:
      ldindex lift references.bib --out references.nt
    """
    progress = _Progress()
    if out is not None and out.suffix.lower() in (".rdf", ".xml", ".json", ".jsonld", ".gz", ".bz2", ".xz", ".zip"):
        raise SetupError("lift writes plain N-Triples or N-Quads. Name the file .nt, .ttl or .nq.", str(out))
    reading, batches = _open(job, files, out)
    if out is None:
        _write(progress.counted(batches), sys.stdout.buffer, keep_graphs=True)
    else:
        _replace(out, progress.counted(batches))
    status = report_reading(reading)
    say(f"Wrote {progress.read:,} statements.")
    return status


def _write(batches: Iterator[Batch], output: IO[bytes], *, keep_graphs: bool) -> None:
    for batch in batches:
        output.write(as_statements(batch, keep_graphs=keep_graphs))


def _replace(out: Path, batches: Iterator[Batch]) -> None:
    in_place = out.exists() and not out.is_file()  # such as /dev/null
    unfinished = out if in_place else out.with_name(f".{out.name}.unfinished")
    try:
        output = unfinished.open("wb")
    except OSError as error:
        raise SetupError(f"cannot be written ({error.strerror}). Check the path.", str(out)) from error
    try:
        with output:
            _write(batches, output, keep_graphs=out.suffix.lower() not in (".nt", ".ttl", ".n3"))
        if not in_place:
            unfinished.replace(out)
    finally:
        if not in_place:
            unfinished.unlink(missing_ok=True)
