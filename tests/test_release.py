"""What was written for, or by, a release goes on working: job files, stylesheets, state folders and indexes.

Each release is taken from the repository's history and run as it was.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from indexer.builtin import ROOT
from tests.support.manual import blocks_of, edit

BIBLIO_PROFILES = ("bibframe", "dcterms", "dnb", "dspace", "edm", "islandora", "rda", "schema")
BOOKKEEPING = {"_version_", "last_indexed", "ld_digest_str", "ld_links_str_mv"}
# Licences have their short names in place of their addresses, and a German article no longer sorts.
# Work keys are romanized as VuFind's importer does it, and MARC follows more of its rules.
CORRECTED = {
    "df812ba": {("dcterms", "rights_str_mv"), ("edm", "rights_str_mv"), ("dspace", "title_sort")},
    "a9b2adf": set(),
}
CORRECTED_EVERYWHERE = {"work_keys_str_mv", "fullrecord"}
# Start-up is most of a small run, so one process carries out all the commands.
RUN_EACH = """
import json, sys
from indexer.cli import execute
sys.exit(max([execute(arguments) for arguments in json.load(sys.stdin)]))
"""


@pytest.fixture(params=CORRECTED)
def release(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param, numbered=False)
    archive = subprocess.run(["git", "-C", ROOT, "archive", request.param], capture_output=True)
    if archive.returncode:
        pytest.skip(f"needs the commit {request.param} in the repository's history")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def run_release(release, commands):
    done = subprocess.run(
        [sys.executable, "-c", RUN_EACH],
        input=json.dumps([[*map(str, command)] for command in commands]),
        env={**os.environ, "PYTHONPATH": str(release)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def jobs_of(release):
    """Each job's arguments by its name: the examples, the manual's stylesheets, and what 'init' wrote."""
    shutil.copytree(release / "examples", "examples")
    catalogue, cases = Path("examples/demo/catalogue.ttl").resolve(), release / "tests/profiles/cases"
    inits = [["init", name, "--source", cases / name, "--profile", name] for name in BIBLIO_PROFILES]
    run_release(release, [*inits, ["init", "tutorial", "--source", Path("examples/tutorial").resolve()]])
    jobs = {name: [f"{name}/ldindex.toml"] for name in (*BIBLIO_PROFILES, "tutorial")}
    jobs |= {name: [f"examples/{name}/ldindex.toml"] for name in ("demo", "shanghai")}
    for language, file, text in blocks_of(release / "docs/librarian.md"):
        if file:
            edit(Path("tutorial", file), language, text)
    for number, text in enumerate(re.findall(r"(?ms)^```xml\n(.*?)^```", (release / "docs/profiles.md").read_text())):
        Path(f"manual{number}.xsl").write_text(text, "utf-8")
        jobs[f"manual{number}"] = ["--source", catalogue, "--xslt", f"manual{number}.xsl"]
    Path("books.bib").write_text(
        '@book{k, title={{\\"U}ber <i>Wale</i>}, author={Reed, Ann and Tom Marlow}, year=1901}'
    )
    Path("books.csv").write_text('title,author,year\nTides &amp; sands,"Reed, Ann; Marlow, Tom",ca. 1901\n')
    return jobs | {"references": ["--source", "books.bib", "--source", "books.csv"]}


def losses(before, after):
    """The fields that lack a value which they had. New fields and further values are no break."""

    def values(document, name):
        found = document.get(name, [])
        return set(found if isinstance(found, list) else [found])

    return {name for name in before.keys() - BOOKKEEPING if values(before, name) - values(after, name)}


def documents(solr):
    return {doc["id"]: doc for doc in solr.select(q="*:*", rows=10_000)["response"]["docs"]}


def without_bookkeeping(document):
    return {name: value for name, value in document.items() if name not in BOOKKEEPING}


def test_jobs_state_and_index_of_the_release_are_continued(release, cli, solr):
    commands = [
        ["index", *arguments, "--name", name, "--solr", solr.url, "--workers", 1]
        for name, arguments in jobs_of(release).items()
    ]
    run_release(release, commands)
    before = documents(solr)
    assert len({doc["feed_str"] for doc in before.values()}) == len(commands) >= 12

    reports = [cli(*command, "--json") for command in commands]

    assert [(each.status, each.json["failed"], each.json["deleted"]) for each in reports] == [(0, 0, 0)] * len(commands)
    after = documents(solr)
    assert {id: (doc["iri_str"], doc["first_indexed"]) for id, doc in after.items()} == {
        id: (doc["iri_str"], doc["first_indexed"]) for id, doc in before.items()
    }
    changed = {(doc["feed_str"], name) for id, doc in before.items() for name in losses(doc, after[id])}
    # The references have markup in their titles, so that their ids are put to the test.
    changed = {(feed, name) for feed, name in changed if feed != "references" and name not in CORRECTED_EVERYWHERE}
    assert changed == CORRECTED[release.name]
    posted = [id for id in before if before[id]["_version_"] != after[id]["_version_"]]
    needless = [id for id in posted if without_bookkeeping(before[id]) == without_bookkeeping(after[id])]
    assert not needless or release.name == "df812ba"  # which noted other dependencies
    runs = cli("status", "examples/demo/ldindex.toml", "--json").json["runs"]
    assert [run["counts"]["listed"] for run in runs] == [63, 63]
