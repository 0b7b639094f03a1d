"""The command that adds variants to MARC records."""

import gzip
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BufferedReader
from pathlib import Path
from typing import IO, cast

import click

from indexer.cli.options import SOURCE, job_command, one, say
from indexer.cli.progress import failure_line, say_warnings
from indexer.enrich import headings
from indexer.enrich.copying import Tally, enrich
from indexer.errors import SetupError
from indexer.job import Job
from indexer.pipeline.job_reader import JobReader
from indexer.source.files.finding import DAMAGE, damaged, file_input

_STANDARD = "-"


@click.command("enrich")
@job_command(*SOURCE, "withhold", "broader", "workers", rest="IN")
@click.option("--out", default=_STANDARD, metavar="OUT", help="The enriched copy. Default: standard output.")
@click.option("--tag", type=click.IntRange(900, 999), default=976, show_default=True, help="Of the added fields.")
def enrich_marc(job: Job, arguments: tuple[str, ...], out: str, tag: int) -> int:
    """Copy binary MARC or MARCXML, and add the variants, translations and broader terms of its headings.

    The source holds the authorities. IN may be - for standard input. Nothing else in a record changes, and a second
    pass replaces what the first added.

    \b
    Example:
      ldindex enrich catalogue.mrc --source gnd.nt.gz --out enriched.mrc
    """
    name, started = (
        one(arguments or (_STANDARD,) * (not sys.stdin.isatty()), "file of MARC records"),
        time.perf_counter(),
    )
    reader = JobReader(job, publishes=True)
    if name != _STANDARD and not Path(name).exists():
        raise SetupError("there is no such file. Check the path.", name)
    with _written(out) as output:
        shown = "standard input" if name == _STANDARD else name
        tally = enrich(reader, _blocks(name), shown, output, str(tag))
        if not tally.records:
            raise SetupError("it holds no MARC record.", shown)
    say_warnings(tally.warnings)
    for failure in reader.store.unread:
        say(failure_line(failure))
    say(_summary(tally, time.perf_counter() - started))
    return 1 if reader.store.unread else 0


def _blocks(name: str) -> Iterator[bytes]:
    try:
        with ExitStack() as stack:
            stream: IO[bytes]
            if name != _STANDARD and Path(name).is_file():
                stream = stack.enter_context(file_input(Path(name), True).open())
            else:  # a pipe cannot be wound back
                stream = sys.stdin.buffer if name == _STANDARD else stack.enter_context(Path(name).open("rb"))
                if isinstance(stream, BufferedReader) and stream.peek(2)[:2] == b"\x1f\x8b":
                    stream = cast(IO[bytes], gzip.GzipFile(fileobj=stream))
            yield from iter(lambda: stream.read(1 << 20), b"")
    except DAMAGE as error:
        raise SetupError(damaged(error).cause, name) from error


@contextmanager
def _written(name: str) -> Iterator[IO[bytes]]:
    """A file gets its name only when it is whole, so an import never meets half of it, and OUT may be IN."""
    if name == _STANDARD:
        yield sys.stdout.buffer
        return
    file = Path(name)
    is_pipe = file.exists() and not file.is_file()
    unfinished = file if is_pipe else file.with_name(f".{file.name}.unfinished")
    try:
        stream = gzip.GzipFile(unfinished, "wb", 6, mtime=0) if file.suffix == ".gz" else unfinished.open("wb")
    except OSError as error:
        raise SetupError(f"cannot be written ({error.strerror}).", name) from error
    try:
        with stream:
            yield cast(IO[bytes], stream)
        unfinished.replace(file)
    finally:
        if not is_pipe:
            unfinished.unlink(missing_ok=True)


def _summary(tally: Tally, seconds: float) -> str:
    counts = tally.headings
    return (
        f"{tally.records:,} record{'s' * (tally.records != 1)} in {seconds:.1f} s, {tally.enriched:,} enriched. "
        f"Of {counts.total():,} heading{'s' * (counts.total() != 1)}, {counts[headings.BY_LINK]:,} linked by $0 or $1, "
        f"{counts[headings.BY_TEXT]:,} by their text, {counts[headings.LINK_UNKNOWN]:,} with a link that the source "
        f"does not describe, {counts[headings.UNLINKED]:,} with no authority."
    )
