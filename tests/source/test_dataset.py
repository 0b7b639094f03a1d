from pathlib import Path

import pytest

from indexer.dump.dumper import Dumper
from indexer.job import Job
from indexer.rdf.terms import text_of
from indexer.source import dataset, views
from indexer.source.connect import open_store
from indexer.source.dataset import open_dataset
from indexer.tally import Warnings

T = "<http://purl.org/dc/terms/title>"
QUADS = f'<e:0> {T} "Default" .\n<e:1> {T} "One" <e:g1> .\n<e:2> {T} "Two" <e:g2> .\n'


def titles(store, pattern="?s ?p ?o"):
    return sorted(text_of(title) for (title,) in store.answer(f"SELECT ?o {{ {pattern} }}", ["?o"]))


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(dataset, "MOST_BYTES_IN_MEMORY", 2)
    monkeypatch.setattr(views, "MOST_QUADS_IN_MEMORY", 3)


def test_the_default_graph_is_the_union_or_the_chosen_graphs(write):
    whole = open_store(Job(source=write("a.nq", QUADS)), Warnings())
    assert titles(whole) == ["Default", "One", "Two"]
    assert titles(whole, "GRAPH <e:g1> { ?s ?p ?o }") == ["One"]
    assert titles(open_store(Job(source="a.nq", graph="e:g2"), Warnings())) == ["Two"]
    assert whole.mirror.file is None and not Path(".ldindex").exists()


def test_big_input_is_kept_on_disk_until_it_changes(write, little_memory):
    job = Job(source=write("a.nq", QUADS + f'rubbish\n<e:a b> {T} "Mended" .\n'))
    first = open_store(job, Warnings())
    again = open_store(job, warnings := Warnings())
    assert again.mirror.edition == first.mirror.edition and first.mirror.file.exists()
    assert ([failure.iri for failure in again.unread], warnings.total) == (["a.nq, line 4"], 1)
    assert titles(first) == titles(again) == ["Default", "Mended", "One", "Two"]

    write("a.nq", QUADS)
    changed = open_store(job, Warnings())
    assert (titles(changed), changed.unread) == (["Default", "One", "Two"], [])
    assert changed.mirror.edition != first.mirror.edition


def test_unchanged_files_are_not_dumped_again(cli, write, solr, little_memory, monkeypatch):
    def indexed(*options):
        result = cli("index", "--source", "a.nq", "--solr", solr.url, "--json", "--workers", 1, *options)
        assert result.status == 0, result.err
        return result.json["indexed"], result.json["unchanged"]

    write("a.nq", QUADS)
    assert indexed() == (3, 0)
    with monkeypatch.context() as patch:
        patch.setattr(Dumper, "_fill", lambda *_: pytest.fail("a dump was fetched"))
        assert indexed() == (0, 3)
    assert indexed("--param", "building=Annex") == (3, 0)
    write("a.nq", QUADS.replace("One", "Uno"))
    assert indexed("--param", "building=Annex") == (1, 2)


def test_documents_are_the_same_from_memory_and_from_disk(documents, write, monkeypatch):
    in_memory = documents("--source", write("a.nq", QUADS))
    monkeypatch.setattr(dataset, "MOST_BYTES_IN_MEMORY", 2)
    assert documents("--source", "a.nq", "--full") == in_memory
    assert len(in_memory) == 3 and Path(".ldindex/stores").is_dir()


def test_a_run_with_unread_input_deletes_nothing(cli, write, solr):
    lines = [f'<e:{number}> {T} "Title {number}" .\n' for number in range(30)]
    assert cli("index", "--source", write("a.nt", "".join(lines)), "--solr", solr.url).status == 0
    result = cli("index", "--source", write("a.nt", "".join(lines)[:-9]), "--solr", solr.url, "--json")
    assert (result.status, result.json["deleted"], len(solr.docs())) == (1, 0, 30)
    assert "a.nt, line 30" in result.err


def test_every_corpus_file_is_read_or_refused_with_its_line(shared):
    corpus = shared / "corpus"
    context = {"http://lobid.org/resources/context.jsonld": corpus / "dnb/lobid-context/context.jsonld"}
    folders = [folder for folder in corpus.glob("*/*") if folder.is_dir() and folder.name != "lobid-context"]
    unread = []
    for source in [*folders, corpus / "twins/bibframe.nt.gz"]:
        found = open_dataset(Job(source=source, contexts=context), warnings := Warnings())
        assert any(found.has_statements.values()), source
        assert not any("passed over" in kind for kind, _, _ in warnings), source
        unread += [Path(failure.iri).name for failure in found.unread]
    assert sorted(unread) == [
        "609569619.rdf, line 49",
        "TolkienJRR(JohnRonaldReuel)1892-1973_agent.ttl, line 6",
        "bib_search.rdf, line 52",
        "bib_search_page_two.rdf, line 360",
    ]


@pytest.mark.parametrize(("folder", "count"), [("oai-dspace", 95), ("bibjson-malaria", 100), ("bibjson-pitman", 10)])
def test_the_lifted_corpus_is_indexed(documents, shared, folder, count):
    found = documents("--source", shared / "corpus/oai-bibjson" / folder)
    assert len(found) == count
    assert all(doc["title"] and (doc.get("author") or doc.get("author2")) for doc in found)
