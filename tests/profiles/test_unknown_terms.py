"""Terms that no profile knows: read by the source's own ontology, drafted by 'init', or named in a warning."""

from pathlib import Path

import pytest

from indexer.builtin import builtin
from indexer.rdf.query import Query
from indexer.rdf.widening import widened
from tests.profiles.conftest import PREFIXES
from tests.support.feeds import read_documents, write

OWN = """@prefix o: <https://example.org/terms#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix s: <https://schema.org/> .
@prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
"""
DATA = """:chart a o:SeaChart ; o:p1 "The sound" ; o:p2 :reed ; o:p3 "1878" ; o:p4 :atlas .
:atlas o:p1 "Atlas of the coast" . :reed o:p5 "Reed, Ann" .
"""
ONTOLOGY = """<https://example.org/terms> a owl:Ontology ; dct:title "Chart terms" .
o:SeaChart a owl:Class ; dct:title "Sea chart" ; rdfs:subClassOf o:Chart . o:Chart owl:equivalentClass bibo:Map .
o:p1 rdfs:subPropertyOf o:p0 . o:p0 rdfs:subPropertyOf dct:title, o:p1 . dct:creator owl:equivalentProperty o:p2 .
o:p3 rdfs:subPropertyOf dct:issued . o:p4 rdfs:subPropertyOf dct:isPartOf . o:p5 rdfs:subPropertyOf foaf:name .
"""


def assert_chart(documents):
    chart = documents["chart"]
    assert sorted(documents) == ["atlas", "chart"]
    assert (chart["title"], chart["author"], chart["format"]) == (["The sound"], ["Reed, Ann"], ["Map"])
    assert (chart["publishDate"], chart["hierarchy_parent_title"]) == (["1878"], ["Atlas of the coast"])


def test_an_ontology_among_the_sources_maps_its_vocabulary(index, cli):
    assert_chart(index(OWN + DATA + ONTOLOGY))
    assert "profile dcterms" in cli("init", "--source", "data.ttl").err
    assert "terms#p1" in cli("dump", "https://example.org/chart", "--format", "ntriples").out


def test_so_it_does_in_a_store_and_a_change_to_it_reaches_every_record(index, fuseki, cli, solr):
    fuseki.load(PREFIXES + OWN + DATA + ONTOLOGY)
    assert_chart(index(fuseki.url))
    run = ("index", "--source", fuseki.url, "--solr", solr.url, "--changes", fuseki.changes)
    cli(*run)
    fuseki.update("DELETE WHERE { <https://example.org/terms#p3> ?p ?o }")
    assert cli(*run).status == 0 and not solr.docs("publishDate:*")


def test_a_vocabulary_file_does_the_same(index):
    write("terms.toml", '[prefixes]\no = "https://example.org/terms#"\n[read-as]\n"dc:title" = ["o:p1"]')
    write("ldindex.toml", 'vocabulary = ["terms.toml"]')
    assert index(OWN + DATA)["chart"]["title"] == ["The sound"]


@pytest.mark.parametrize(
    ("profile", "data"),
    [
        ("schema", ':a a o:Tract ; o:p1 "Tides" . o:Tract rdfs:subClassOf s:Book . o:p1 rdfs:subPropertyOf s:name .'),
        (
            "bibframe",
            ':a a o:Print ; bf:title [ o:p1 "Tides" ] . o:Print rdfs:subClassOf bf:Instance . o:p1 owl:equivalentProperty bf:mainTitle .',
        ),
    ],
)
def test_a_narrower_class_is_listed(index, profile, data):
    assert index(OWN + data, "--profile", profile)["a"]["title"] == ["Tides"]


def test_the_narrowest_property_counts(index):
    data = """:a dct:title "Tides", "Ebb" ; o:spine "Ebb" ; dct:alternative "Ebb" ; dct:date "2024" ; dct:modified "2024" ;
        dct:contributor "Hall, Ida" ; bibo:translator "Hall, Ida" . o:spine rdfs:subPropertyOf dct:alternative ."""
    fields = index(OWN + data)["a"]
    assert (fields["title"], fields["title_alt"], fields["author2_role"]) == (["Tides"], ["Ebb"], ["trl"])
    assert "publishDate" not in fields


@pytest.mark.parametrize(
    ("written", "wider"),
    [
        ("?s :a ?o", "?s (:a|<x:b>) ?o"),
        ("?s !(:a|:c) ?o", "?s !(:a|<x:b>|:c) ?o"),
        ("?s a :c, :a ; :c ?o", "VALUES ?ldx_class0 { :a <x:b> } ?s a :c, ?ldx_class0 ; :c ?o"),
        (
            "?s ?p ?o FILTER (?p IN (:a, :c) && ?o != :a)",
            "?s ?p ?o FILTER (?p IN (:a, <x:b>, :c) && ?o NOT IN (:a, <x:b>))",
        ),
        ("?s ?p ?o VALUES ?p { :a }", "?s ?p ?o VALUES ?p { :a <x:b> }"),
        ("?s ?p :a", "?s ?p :a"),
    ],
)
def test_a_query_is_widened(written, wider):
    query = Query.parse(f"PREFIX : <x:> SELECT ?s {{ {written} }}", "query", ["SELECT"])
    found = widened(query, lambda iri: ["x:b"] * (iri == "x:a"))
    assert " ".join(str(found.where).split()) == f"{{ {wider} }}"


def test_init_drafts_the_tutorials_mapping(cli):
    said = cli("init", "--source", builtin("examples/tutorial/pamphlets.ttl")).err
    assert "6 records, of the class <https://example.org/pamphlet-terms#Pamphlet>" in said
    assert "a title 100%, a name 100%, a year 100%, a language 100%, a format 0%, a link 0%" in said and "#box" in said
    assert cli("check").status == cli("index", "--out", "out.jsonl").status == 0
    fields = read_documents()["https://example.org/pamphlets/common-sense"]
    found = [fields[name] for name in ("title", "author", "publishDate", "topic")]
    assert found == ["Common Sense", ["Paine, Thomas"], ["1776"], ["Political science"]]
    assert 'A guess, from values such as "Paine, Thomas"' in Path("stylesheet.xsl").read_text()


@pytest.mark.parametrize("kind", ["a o:K1 ;", ""])
def test_a_draft_goes_by_labels_and_values_and_keeps_odd_text_as_text(cli, kind):
    record = (
        ':r{0} {1} o:titel "Sea -- and --> {0}" ; o:p2 [ o:vollerName "Reed, Ann" ] ; o:p3 "190{0}" ; o:p4 "a--b <&" .'
    )
    write(
        "data.ttl",
        PREFIXES + OWN + "".join(record.format(n, kind) for n in range(3)) + 'o:p2 rdfs:label "Verfasser"@de .',
    )
    assert "draft" in cli("init", "--source", "data.ttl").err
    cli("index", "--out", "out.jsonl")
    fields = read_documents()["https://example.org/r1"]
    assert (fields["title"], fields["author"], fields["publishDate"]) == ("Sea -- and --> 1", ["Reed, Ann"], ["1901"])


def test_a_property_that_most_records_need_is_named(index):
    books = "".join(f':b{n} dct:title "T{n}" ; o:writtenBy :reed ; dct:issued "1901" .' for n in range(3))
    assert "Most records lack a name, although <https://example.org/terms#writtenBy> looks" in index(OWN + books).err
    others = "".join(f':c{n} dct:title "T{n}" .' for n in range(4))
    assert "Most records" not in index(OWN + books + others).err


def test_nobody_is_told_to_add_a_label_that_is_there(index):
    said = index(OWN + ':a dct:title "T" ; dct:creator :reed . :reed o:born "Leith" ; o:fullName "Ann Reed" .').err
    assert "If <https://example.org/terms#fullName> is its label" in said and "Add the data" not in said
