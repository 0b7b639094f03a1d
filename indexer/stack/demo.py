"""The demo's servers, and its job in a folder of the user's."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from indexer.builtin import builtin
from indexer.errors import LdindexError
from indexer.job import DEFAULT_JOB_FILE
from indexer.stack import background
from indexer.stack.fuseki import Fuseki
from indexer.stack.process import started
from indexer.stack.solr import Solr

GROUP = "demo"
CATALOGUE = builtin("examples/demo/catalogue.ttl")
JOB = CATALOGUE.with_name(DEFAULT_JOB_FILE)
_HEADER = "# 'ldindex demo' writes this folder anew each time. Copy it to keep your changes.\n"


def job_file() -> Path:
    return background.home() / GROUP / DEFAULT_JOB_FILE


def write_job() -> Path:
    """Write a job that reads the catalogue's file, and so needs no server. Its target is the demo's kept Solr."""
    folder = job_file().parent
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(CATALOGUE, folder / CATALOGUE.name)
    text = _HEADER + JOB.read_text(encoding="utf-8")
    for server in background.running(GROUP):
        if server.name == Solr.name:
            text += _target_line(server)
    job_file().write_text(text, encoding="utf-8")
    return job_file()


def forget(server: background.BackgroundServer) -> None:
    """Take a stopped server out of the job, which would otherwise wait for it."""
    if job_file().exists() and _target_line(server) in (text := job_file().read_text(encoding="utf-8")):
        job_file().write_text(text.replace(_target_line(server), ""), encoding="utf-8")


def _target_line(solr: background.BackgroundServer) -> str:
    return f'solr = "{solr.url}/biblio"\n'


@contextmanager
def servers(keep: bool) -> Iterator[tuple[Fuseki, Solr]]:
    """An empty Fuseki and Solr on free ports. Kept ones take the place of an earlier demo's."""
    if keep:
        for earlier in background.down(GROUP):
            forget(earlier)
        folder = background.home() / "demo-servers"
        shutil.rmtree(folder, ignore_errors=True)
    else:
        folder = Path(tempfile.mkdtemp(prefix="ldindex-demo-"))
    pair = (
        Fuseki(folder / "fuseki", logged=True, quick=True, detached=keep),
        Solr(folder / "solr", quick=True, detached=keep),
    )
    leave_folder = keep
    try:
        with background.keeping(GROUP, pair) if keep else started(pair):
            yield pair
    except LdindexError as error:
        leave_folder = str(folder) in str(error)  # the message names a log in it
        raise
    finally:
        if not leave_folder:
            shutil.rmtree(folder, ignore_errors=True)
