"""The wheel holds everything that ldindex needs outside the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from indexer.builtin import ROOT


@pytest.mark.slow
def test_a_built_wheel_indexes_its_own_sample():
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd()], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
    data = Path("site/indexer/data").resolve()
    assert (data / "vufind-driver/Ldindex/SolrLdindex.php").is_file()

    def ldindex(*arguments):
        command = [sys.executable, "-m", "indexer", *arguments, "--source", data / "examples/demo/catalogue.ttl"]
        return subprocess.run(command, env={**os.environ, "PYTHONPATH": "site"}, capture_output=True, text=True)

    for flags in ([], ["--bibjson"]):
        assert "63 indexed" in ldindex("index", "--out", "out.jsonl", *flags).stderr
    assert str(data / "queries") in ldindex("enumerate", "--profile", "rda").stderr
