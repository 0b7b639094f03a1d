"""The manual's worked examples run as they are written, and print what they show."""

import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pymarc
import pytest
import requests

from benchmarks.pdfs import pdf
from indexer.builtin import builtin
from tests.support.manual import SOLR, follow

SAVED_ANSWER = Path(__file__).with_name("recipe_repository.xml")


class Repository(BaseHTTPRequestHandler):
    def do_GET(self):
        answer = SAVED_ANSWER.read_bytes()
        if "verb=Identify" in self.path:
            identity = b"<Identify><deletedRecord>persistent</deletedRecord></Identify></OAI-PMH>"
            answer = answer.partition(b"<ListRecords>")[0] + identity
        if self.path.endswith(("marshes.pdf", "robots.txt")):
            answer = pdf([["samphire"]]) if self.path.endswith(".pdf") else b""
        self.send_response(200)
        self.end_headers()
        self.wfile.write(answer)

    def log_message(self, *_):
        pass


@pytest.fixture
def repository():
    with HTTPServer(("127.0.0.1", 0), Repository) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/architecture.md",
        "docs/bibjson.md",
        "docs/links.md",
        "docs/sources.md",
        "docs/troubleshooting.md",
        "docs/publishing.md",
        "docs/recipes/variants.md",
        "docs/recipes/facet.md",
        "docs/recipes/vocabulary.md",
    ],
)
def test_a_page_that_brings_its_own_data(cli, solr, page):
    assert follow(page, cli, {SOLR: solr.url})


def test_the_tutorial(cli, solr):
    shutil.copy(builtin("examples/tutorial/pamphlets.ttl"), ".")
    ran = follow("docs/librarian.md", cli, {SOLR: solr.url})
    assert set(ran) >= {"init", "check", "coverage", "explain", "test", "index", "diff"}


def test_the_first_feed(cli, solr):
    shutil.copy(builtin("examples/demo/catalogue.ttl"), ".")
    follow("docs/vufind.md", cli, {SOLR: solr.url})
    assert len(solr.docs("feed_str:classics AND record_format:ldindex")) == 63
    assert len(list(pymarc.MARCReader(Path("classics.mrc").read_bytes()))) == 63


def test_a_repository(cli, solr, repository):
    follow("docs/recipes/repository.md", cli, {SOLR: solr.url, "https://repository.example.org": repository})
    assert len(solr.docs("feed_str:repository")) == 2


def test_a_pilot_leaves_the_catalogue_alone(cli, solr):
    catalogued = {"id": "u1", "title": "Middlemarch", "author": "Eliot, George, 1819-1880", "record_format": "marc"}
    requests.post(f"{solr.url}/update?commit=true", json=[catalogued], timeout=60).raise_for_status()
    before = solr.docs()
    assert "purge" in follow("docs/recipes/bibframe.md", cli, {SOLR: solr.url})
    assert solr.docs() == before


def test_files_and_their_text(cli, solr, repository):
    follow("docs/files.md", cli, {SOLR: solr.url, "https://repository.example.org": repository})
    (marshes,) = solr.docs("access_str_mv:Online AND -access_str_mv:Restricted")
    assert marshes["rights_str_mv"] == ["CC BY 4.0"]


def test_one_catalogue(cli, solr):
    fields = {"title": "Roughing it", "author": "Twain, Mark, 1835-1910", "isbn": "9780306406157"}
    solr.add([{"id": "u1", "record_format": "marc", **fields}])
    follow("docs/catalogue.md", cli, {SOLR: solr.url})
    (record,) = pymarc.parse_xml_to_array("enriched.xml")
    assert record["976"].get_subfields("a", "2")[-2:] == ["Clemens, Samuel Langhorne", "ldindex"]
