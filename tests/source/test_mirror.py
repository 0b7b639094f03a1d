"""The mirror holds what the files say, reads only what has changed, and knows what that was."""

import os
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.job import Job
from indexer.rdf.canonical import canonical
from indexer.rdf.terms import graph_of, text_of
from indexer.source import reading, views
from indexer.source.connect import open_store
from indexer.source.mirror import refresh, segments
from indexer.tally import Warnings
from tests.support.graphs import OTHERS, RECORDS, as_ntriples, assert_same_graph, graphs, parsed

TITLE = "<http://purl.org/dc/terms/title>"


def mirrored(source="data"):
    return open_store(Job(source=source), Warnings(), keep=True)


def everything(store):
    return parsed(as_ntriples(store.answer("SELECT ?s ?p ?o { ?s ?p ?o }", ["?s", "?p", "?o"])))


def description(statements, iri):
    whole, waiting = graph_of(statements), [iri]
    for node in waiting:
        waiting += [value for _, value in whole.get(node, ()) if value[0] == "_" and value not in waiting]
    return canonical({node: whole[node] for node in waiting if node in whole})


@pytest.fixture
def small_segments(monkeypatch):
    monkeypatch.setattr(segments, "FEWEST_BYTES", 150)
    monkeypatch.setattr(segments, "_LAST_LINES", 2)


@pytest.mark.parametrize("most_crossing", [0, 1000])
@settings(max_examples=25)
@given(first=graphs(), second=graphs(), chance=st.randoms(use_true_random=False))
def test_any_graph_in_any_segments(small_segments, monkeypatch, most_crossing, first, second, chance):
    monkeypatch.setattr(refresh, "MOST_CROSSING", most_crossing)
    Path("data.nt").write_text(as_ntriples(first))
    edition = mirrored("data.nt").mirror.edition
    relabelled = [tuple(term.replace("_:", "_:again") for term in statement) for statement in first]
    Path("data.nt").write_text(as_ntriples(random.Random(chance.random()).sample(relabelled, len(first))))
    assert mirrored("data.nt").mirror.changes_since(edition) == []

    Path("data.nt").write_text(as_ntriples(second))
    store = mirrored("data.nt")
    assert_same_graph(everything(store), parsed(as_ntriples(second)))
    changed = {each.owner for each in store.mirror.changes_since(edition)}
    for iri in RECORDS + OTHERS:
        graph, is_canonical = store.mirror.described([iri])
        assert (graph if is_canonical else canonical(graph)) == description(second, iri)
        assert (iri in changed) == (description(first, iri) != description(second, iri))


@pytest.fixture
def opened(monkeypatch):
    """The names of the files that have been read."""
    names, read = [], reading.Reader._file
    monkeypatch.setattr(
        reading.Reader,
        "_file",
        lambda self, source, scope: names.append(Path(source.name).name) or read(self, source, scope),
    )
    return names


def titles(store):
    return sorted(text_of(title) for (title,) in store.answer(f"SELECT ?o {{ ?s {TITLE} ?o }}", ["?o"]))


@pytest.mark.parametrize("quads_in_memory", [0, 1000])
def test_only_files_whose_content_has_changed_are_read(write, opened, monkeypatch, quads_in_memory):
    monkeypatch.setattr(views, "MOST_QUADS_IN_MEMORY", quads_in_memory)
    for name in "abc":
        write(f"data/{name}.nt", f'<e:{name}> {TITLE} "{name}" .\n<e:all> {TITLE} "shared" .\n')
    assert titles(mirrored()) == ["a", "b", "c", "shared"]
    opened.clear()
    os.utime("data/a.nt")
    write("data/b.nt", f'<e:b> {TITLE} "B" .\n')
    Path("data/c.nt").unlink()
    assert (titles(mirrored()), opened) == (["B", "a", "shared"], ["b.nt"])
    assert {file.stat().st_mode & 0o077 for file in Path(".ldindex/stores").rglob("*.sqlite")} == {0}


def test_files_that_share_a_name_or_a_blank_node_are_read_together(write, opened):
    entry = "TY  - BOOK\nID  - {}\nTI  - {}\nER  - \n".format
    write("data/a.ris", entry("one", "First"))
    write("data/b.ris", entry("two", "Second"))
    write("data/c.ris", entry("three", "Third"))
    write("data/part1.nt", f'<e:x> <e:p> _:far .\n<e:y> {TITLE} "Y" .\n')
    write("data/part2.nt", f'_:near {TITLE} "Near" .\n<e:z> <e:p> _:near .\n')
    mirrored()
    write("data/b.ris", entry("one", "Rival"))
    write("data/part2.nt", f'_:far {TITLE} "Far" .\n')
    opened.clear()
    store = mirrored()
    assert "c.ris" not in opened
    assert_same_graph(everything(store), everything(open_store(Job(source="data"), Warnings())))
    assert ['"Far"'] in ([value for _, value in arcs] for arcs in store.mirror.described(["<e:x>"])[0].values())


def test_a_harvest_costs_the_records_that_it_brings(monkeypatch):
    from indexer.source.lift.records import Records
    from indexer.source.remote.copy import copy_file

    def harvest(**titles):
        Path(".ldindex").mkdir(exist_ok=True)
        records = Records(copy_file(Job()))
        for name, title in titles.items():
            records.put(f"oai:{name}", "oai", title and f'<oai:{name}> {TITLE} "{title}" .\n'.encode())
        records.commit()
        records.close()
        return open_store(Job(), Warnings(), keep=True)

    edition = harvest(a="A", b="B", c="C").mirror.edition
    folded, fold = [], refresh.fold
    monkeypatch.setattr(refresh, "fold", lambda text, *rest, **more: folded.append(text) or fold(text, *rest, **more))
    store = harvest(b="Better", c=None, d="D")
    assert titles(store) == ["A", "Better", "D"] and len(folded) == 2
    assert {each.owner for each in store.mirror.changes_since(edition)} == {"<oai:b>", "<oai:c>", "<oai:d>"}
