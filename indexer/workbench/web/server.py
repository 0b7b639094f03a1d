"""Serving the workbench on this machine only."""

import logging
import secrets
import socket
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from waitress.server import create_server

from indexer.errors import SetupError
from indexer.job import Job
from indexer.source.files.finding import find_files
from indexer.workbench.web.app import Pages
from indexer.workbench.web.guard import guard
from indexer.workbench.web.workspace import Workspace

_HOST = "127.0.0.1"


@contextmanager
def serving(job: Job, job_file: Path | None, port: int) -> Iterator[tuple[str, Callable[[], None]]]:
    """Gives the address to open, and a function that serves until it is interrupted."""
    if not (job.source or job.harvest or job.web):
        raise SetupError("There is no source to work on. Give a job file or --source, or run 'ldindex init'.")
    # A path that is wrong cannot be mended on the page.
    find_files(() if job.endpoint else job.source, job)
    workspace = Workspace(job, job_file)
    for part in workspace.parts():
        if not part.version and part.draft is None:
            raise SetupError("cannot be read. Check the path.", part.name)
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        raise SetupError(
            f"Port {port} cannot be used: it is taken, or reserved. Choose another with --port."
        ) from error
    with listener, closing(Pages(workspace)) as pages:
        app, port, token = pages.app(), listener.getsockname()[1], secrets.token_urlsafe(24)
        guard(app, port, token)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = create_server(app, sockets=[listener], threads=8, ident="ldindex")
        yield f"http://{_HOST}:{port}/?token={token}", server.run
