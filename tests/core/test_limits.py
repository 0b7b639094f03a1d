"""Inputs at the limits, damaged state, and a wrong clock."""

import json
import shutil
import time
from pathlib import Path

import pytest

from benchmarks import growth
from indexer.post.solr import SolrTarget
from indexer.source.files import inputs
from tests.support.feeds import PREFIXES, books, counts, read_documents, write, write_job
from tests.support.proxy import Proxy, Reply

TITLE = "http://purl.org/dc/terms/title"
DC = 'xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"'
WITH_A_HUGE_VALUE = {
    "a.nt, line 2": f'<e:1> <{TITLE}> "One" .\n<e:x> <e:p> "HUGE" .\n',
    "a.csv, line 2": 'title,author,abstract\nX,A,"HUGE"\nOne,B,Short\n',
    "a.ris, line 1": "TY  - JOUR\nTI  - X\nAB  - HUGE\nER  - \nTY  - JOUR\nTI  - One\nER  - \n",
    "a.ttl": '@prefix e: <e:> . e:x e:p "HUGE" .',
    "a.jsonld": json.dumps({"@id": "e:x", TITLE: "HUGE"}),
    "a.xml, line 1": f"<o:dc {DC}><dc:title>X</dc:title><dc:description>HUGE</dc:description></o:dc>",
}


@pytest.mark.parametrize("place", WITH_A_HUGE_VALUE)
def test_a_huge_value_costs_its_line_or_its_file(cli, place):
    name = place.partition(",")[0]
    write(name, WITH_A_HUGE_VALUE[place].replace("HUGE", "x" * (2**24 + 1)))
    write("b.nt", f'<e:2> <{TITLE}> "Two" .\n')
    result = cli("index", "--source", name, "--source", "b.nt", "--out", "out.jsonl", "--workers", 1)
    assert result.status == 1 and f"{place}: {inputs.TOO_LONG}" in result.err
    assert len(read_documents()) == 1 + ("One" in WITH_A_HUGE_VALUE[place])


@pytest.mark.parametrize(
    ("write_data", "warning"),
    [(growth.listed_parts, "places down a list"), (growth.deep_hierarchy, "followed for only 30 steps")],
)
def test_a_dump_does_not_grow_with_its_records_place(cli, write_data, warning):
    sizes = []
    for size in (70, 140):
        write("data.ttl", write_data(size))
        far = f"http://example.org/p{size - 2 if 'list' in warning else 0}"
        result = cli("dump", far, "--source", "data.ttl")
        assert warning in result.err
        sizes.append(result.out.count("\n"))
    assert sizes[0] == sizes[1]


def test_a_store_gives_the_same_dumps_for_a_long_list(cli, fuseki):
    write("data.ttl", growth.listed_parts(60))
    fuseki.load(growth.listed_parts(60))
    for number, has_list in ((49, True), (50, False)):
        from_file, from_store = (
            cli("dump", f"http://example.org/p{number}", "--source", source).out for source in ("data.ttl", fuseki.url)
        )
        assert from_file == from_store and ("hasPart" in from_file) == has_list


def test_the_top_of_a_deep_hierarchy_is_found_all_the_same(cli):
    write("data.ttl", growth.deep_hierarchy(70))
    cli("index", "--source", "data.ttl", "--out", "out.jsonl", "--workers", 1)
    assert read_documents()["http://example.org/p0"]["hierarchy_top_title"] == ["Level 69"]


@pytest.mark.parametrize("damage", [b"", b"\xff\xfe rubbish" * 400], ids=["emptied", "overwritten"])
def test_each_damaged_file_of_the_state_is_rebuilt_or_named_with_its_cure(solr, cli, damage):
    write("data.ttl", books(6))
    write("more.bib", "@book{k, title={Emma}}")
    write_job(source=["data.ttl", "more.bib"], solr=solr.url, workers=1)
    cli("index")
    write("data.ttl", books(5))
    assert counts(cli("index"), "deleted") == (0, 1)
    state = Path(".ldindex")
    shutil.copytree(state, "sound")
    files = [file for file in state.rglob("*") if file.is_file() and "lock" not in file.name]
    assert len(files) >= 5
    for file in files:
        shutil.rmtree(state)
        shutil.copytree("sound", state)
        file.write_bytes(damage)
        result = cli("index")
        if result.status:
            assert result.status == 2 and file.name in result.err, result.err
            assert "delete it" in result.err.lower() or "remove it" in result.err.lower(), result.err
            file.unlink()
            result = cli("index")
        assert counts(result, "listed", "deleted") == (0, 5, 0), file


def test_a_run_with_the_clock_a_year_ahead_makes_no_later_one_miss_an_edit(solr, cli, monkeypatch):
    def catalogue(title):
        return f'{PREFIXES} :b1 a :Book ; dct:title "{title}" ; dct:modified "2020-01-01T00:00:00Z"^^xsd:dateTime .'

    write("data.ttl", catalogue("Old"))
    write("list.rq", "SELECT ?subject { ?subject dct:modified ?when FILTER (?when > <date>) }")
    write_job(source="data.ttl", solr=solr.url)
    with monkeypatch.context() as wrong:
        wrong.setattr("indexer.pipeline.running.now", lambda: "2999-01-01T00:00:00Z")
        cli("index")
    write("data.ttl", catalogue("New"))
    result = cli("index")
    assert counts(result, "indexed") == (0, 1) and "dated in the future" in result.err


def test_a_document_shows_before_its_stamp_even_if_the_run_never_commits(solr, cli, monkeypatch):
    monkeypatch.setattr(SolrTarget, "shows_within", 1)
    monkeypatch.setattr("indexer.pipeline.writer.now", lambda ahead: f"2030-01-01T00:00:{ahead:02}Z")
    write("data.ttl", books(30))
    shown = []

    def slow_and_without_commits(seen, forward):
        if b"<commit" in seen.body and any(b"Title" in each.body for each in proxy.seen):
            shown.append(len(solr.docs()))
            return Reply(503)
        if b"Title" in seen.body:
            time.sleep(0.6)
        return forward()

    with Proxy(solr.url, slow_and_without_commits) as proxy:
        write_job(source="data.ttl", solr=proxy.url, batch_size=5, workers=1, patience=2)
        assert cli("index").status == 3
    assert shown[-1] == 30
    stamps = {doc["title"]: doc["last_indexed"][-3:] for doc in solr.docs()}
    assert (stamps["Title 0"], stamps["Title 9"]) == ("00Z", "02Z")


def test_an_authority_feed_can_be_run_in_the_folder_of_a_catalogues_job(cli, authority):
    write("books.ttl", books(2))
    write("terms.ttl", '@prefix s: <http://www.w3.org/2004/02/skos/core#> . <e:t> a s:Concept ; s:prefLabel "Tides" .')
    assert cli("init", "--source", "books.ttl").status == 0
    result = cli("index", "--source", "terms.ttl", "--profile", "skos", "--name", "terms", "--solr", authority.url)
    assert result.status == 0 and [doc["heading"] for doc in authority.docs()] == ["Tides"]
