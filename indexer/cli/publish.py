"""The commands that write and serve the public copy."""

import os
import sys
import tempfile
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

import click
import msgspec

from indexer.cli.options import JOB, job_command, say
from indexer.cli.progress import failure_line, say_warnings
from indexer.errors import need_extra
from indexer.job import Job
from indexer.publish.addresses import Base
from indexer.publish.copy import Copy
from indexer.publish.engine import Engine, Limits, load
from indexer.publish.gather import gather
from indexer.publish.syntax import ntriples_lines, rdfxml_lines
from indexer.tally import Warnings

_POSITIVE = click.FloatRange(0, 86_400, min_open=True)
_USUAL = Limits()


@click.command("export")
@job_command(*JOB, "release-withheld")
@click.option("--format", "syntax", type=click.Choice(["ntriples", "rdfxml"]), default="ntriples", show_default=True)
def export(job: Job, syntax: str) -> int:
    """Print the dumps of the feed's records as one graph, without withheld data.

    It goes to standard output. The job's target (--solr, --elasticsearch or --out) is not touched.

    \b
    Example:
      ldindex export --source catalogue.ttl --withhold embargo.rq > public.nt
    """
    with (
        tempfile.TemporaryDirectory(prefix="ldindex-") as folder,
        closing(Copy(Path(folder, "copy"), create=True)) as copy,
    ):
        status = _fill(job, copy, Path(folder), with_links=False)
        warnings = Warnings()
        if syntax == "rdfxml":
            is_whole = _write(rdfxml_lines(copy.triples(), copy.predicates(), warnings))
        else:
            is_whole = _write(ntriples_lines(copy.triples()))
    say_warnings(warnings)
    return status if is_whole else 3


@click.command("publish")
@job_command(*JOB, "release-withheld")
@click.option("--base", metavar="IRI", help="IRIs that begin with this are answered. Also a job key.")
@click.option("--port", type=click.IntRange(0, 65535), metavar="N", default=8000, help="Default: 8000.")
@click.option("--host", metavar="ADDRESS", default="127.0.0.1", help="Default: 127.0.0.1, this machine only.")
@click.option("--query-seconds", type=_POSITIVE, metavar="N", default=_USUAL.seconds, help="Time limit. Default: 30.")
@click.option(
    "--query-megabytes", type=_POSITIVE, metavar="N", default=_USUAL.megabytes, help="An answer's limit. Default: 32."
)
def publish(job: Job, base: str | None, port: int, host: str, query_seconds: float, query_megabytes: float) -> int:
    """Serve the export, read-only: pages and RDF for each IRI, and /sparql.

    The copy is made at the start. Restart the command to publish changes.

    \b
    Example:
      ldindex publish --source catalogue.ttl --port 8000 --base http://example.org/catalogue/
    """
    for module in ("flask", "waitress"):
        need_extra(module, "web", "ldindex publish")
    from indexer.publish.server import reserved, serve
    from indexer.publish.site import Site

    job = msgspec.structs.replace(job, base=base or job.base)
    root, limits = Base(job.base), Limits(query_seconds, query_megabytes)
    with reserved(host, port) as listener, tempfile.TemporaryDirectory(prefix="ldindex-") as name:
        folder = Path(name)
        with closing(Copy(folder / "copy", create=True)) as copy:
            status = _fill(job, copy, folder, with_links=True)
            if not copy.index_for_pages(root.addresses(copy.iris())):
                say(f"Warning: no IRI begins with {root.iri}, so none can be dereferenced. Check --base.")
            load(copy.triples(), folder / "store")
        origin = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        announcement = f"Serving {root.iri} at {origin}{root.home} and SPARQL at {origin}/sparql (Ctrl-C stops)."
        with closing(Engine(folder / "store", limits)) as engine:
            serve(Site(job, root, folder / "copy", engine), listener, limits.admitted, announcement)
    return status


def _fill(job: Job, copy: Copy, folder: Path, with_links: bool) -> int:
    done = gather(job, copy, folder, lambda failure: say(failure_line(failure)), with_links=with_links)
    say_warnings(done.warnings)
    say(f"{copy.count():,} triples of {done.records:,} records; {done.skipped:,} skipped, {done.failed:,} failed.")
    return 1 if done.failed else 0


def _write(lines: Iterable[str]) -> bool:
    """Returns whether the reader took it all."""
    try:
        sys.stdout.buffer.writelines(map(str.encode, lines))
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush would fail too
        return False
    return True
