import socket
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def nowhere():
    """The address of a core on a port that is ours, and where nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}/solr/biblio"


@pytest.fixture
def serve():
    """Start 'ldindex serve', and give the address that it prints."""
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "indexer", "serve", *map(str, arguments)]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        return started[-1].stdout.readline().strip()

    def stop():
        while started:
            process = started.pop()
            process.terminate()
            process.communicate(timeout=30)
            assert process.returncode == 0

    start.stop = stop
    yield start
    stop()


@pytest.fixture(params=["file", "fuseki"])
def source(request):
    """Gives the job's source for a file of Turtle: the file itself, or a Fuseki that holds it."""

    def holding(file):
        if request.param == "file":
            return str(file)
        fuseki = request.getfixturevalue("fuseki")
        fuseki.load(Path(file).read_text("utf-8"))
        return fuseki.url

    return holding
