import socket
import subprocess
import sys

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

    yield start
    for process in started:
        process.terminate()
        process.communicate(timeout=30)
        assert process.returncode == 0
