"""Running ``ldindex publish`` as a user would."""

import json
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import requests

HERE = Path(__file__).parent
BASE = "http://example.org/id/"
AWKWARD = ("--source", HERE / "awkward.ttl", "--withhold", HERE / "withhold.rq")
LDINDEX = (sys.executable, "-m", "indexer")


class Running:
    def __init__(self, url, process):
        self.url, self.sparql, self.process = url, f"{url}/sparql", process

    def get(self, path, accept="text/html", **options):
        return requests.get(self.url + path, headers={"Accept": accept}, timeout=60, **options)

    def query(self, text, accept=None, **fields):
        return requests.post(self.sparql, {"query": text, **fields}, headers={"Accept": accept}, timeout=60)


@contextmanager
def published(folder, *arguments):
    command = [*LDINDEX, "publish", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        try:
            said = ""
            while not (found := re.search(r"SPARQL at (\S+)/sparql", said)):
                line = process.stderr.readline()
                assert line, said
                said += line
            yield Running(found[1], process)
        finally:
            process.terminate()
        assert "Traceback" not in process.stderr.read()


def documents(cli, *arguments):
    """A fresh run's documents by IRI, less their timestamps."""
    Path("documents.jsonl").unlink(missing_ok=True)
    shutil.rmtree("fresh", ignore_errors=True)
    result = cli("index", *arguments, "--out", "documents.jsonl", "--state", "fresh")
    assert result.status == 0, result.err
    found = map(json.loads, Path("documents.jsonl").read_bytes().splitlines())
    return {doc["iri_str"]: {**doc, "first_indexed": None, "last_indexed": None} for doc in found}
