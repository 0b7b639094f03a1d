"""The built-in frame, plain BibJSON and the two kinds of file."""

import json
import pickle
from pathlib import Path

import pytest
from hypothesis import given, settings
from pyld import jsonld

from indexer.builtin import builtin
from indexer.dump.model import Dump
from indexer.job import Job
from indexer.pipeline.job_files import JobFiles
from indexer.rdf.canonical import canonical
from indexer.rdf.terms import graph_of
from indexer.record.context import Outside
from indexer.record.model import Placement
from indexer.stages import finish
from indexer.tally import Warnings
from tests.bibjson.support import DEMO, assert_conventional, content, graph_in, records, turtle, write
from tests.support.graphs import RECORDS, graphs

ARTICLE = """
e:a a bibo:AcademicArticle ; dct:title "On Tides"@en, "Über Gezeiten"@de ; dct:issued "1879-05-01"^^xsd:date ;
    bibo:authorList ( e:z [ a foaf:Organization ; foaf:name "Tide Committee" ] [ foaf:name "Author A" ; e:desk "7" ] ) ;
    bibo:editor e:z ; dct:contributor [ a foaf:Organization ; foaf:name "Harbour Board" ] ;
    dct:isPartOf [ a bibo:Journal ; dct:title "Sea Notes" ; bibo:issn "0025-5831" ; e:shelf "top" ] ;
    bibo:doi "10.1000/182" ; bibo:volume 3 ; bibo:pages "4-9" ;
    dct:license <https://creativecommons.org/licenses/by/4.0/> ;
    e:spine "On Tides" ; e:copy [ e:note "water-stained"@en ; e:copyOf e:a ] .
e:z a foaf:Person ; rdfs:label "Author Z" .
e:b a bibo:AcademicArticle ; dct:title "A Reply" ; dct:references e:a ; bibo:isbn "0-306-40615-2" .
"""


def test_a_record_follows_the_conventions(cli):
    found = records(cli, turtle(ARTICLE), "--name", "tides")
    record = found["http://e/a"]
    assert_conventional(record)
    assert (record["id"], record["type"], record["collection"]) == ("http://e/a", "article", "tides")
    assert [record[key] for key in ("title", "year", "volume", "pages")] == ["On Tides", "1879", "3", "4--9"]
    assert [each["name"] for each in record["author"]] == ["Author Z", "Tide Committee", "Author A"]
    assert [each["name"] for each in record["editor"] + record["contributor"]] == ["Author Z", "Harbour Board"]
    assert record["journal"]["name"] == "Sea Notes"
    assert record["journal"]["identifier"] == [{"type": "issn", "id": "0025-5831"}]
    assert record["identifier"] == [{"type": "doi", "id": "10.1000/182", "url": "https://doi.org/10.1000/182"}]
    assert record["license"] == [{"type": "cc-by", "url": "https://creativecommons.org/licenses/by/4.0/"}]
    assert found["http://e/b"]["identifier"] == [{"type": "isbn", "id": "0306406152"}]


def test_unexpected_statements_stay_where_they_were(cli):
    record = records(cli, turtle(ARTICLE))["http://e/a"]
    assert record["http://e/spine"] == "On Tides"
    assert record["http://e/copy"] == {"http://e/note": "water-stained", "http://e/copyOf": {"id": "http://e/a"}}
    assert record["author"][2]["http://e/desk"] == "7"
    assert record["journal"]["http://e/shelf"] == "top"
    assert record["alternate"] == ["Über Gezeiten"]
    assert not {"bibo:authorList", "bibo:doi", "dct:isPartOf"} & record.keys()


def test_a_record_is_json_ld_and_its_dump_is_a_graph_within_it(cli):
    record = records(cli, turtle(ARTICLE))["http://e/a"]
    quads = jsonld.to_rdf(record, {"format": "application/n-quads"})
    assert '<http://e/a> <urn:ldindex:bibjson:title> "On Tides" .' in quads
    assert '<urn:ldindex:bibjson:value> "10.1000/182" .' in quads
    assert '<http://e/a> <http://purl.org/dc/terms/title> "Über Gezeiten"@de _:' in quads


@pytest.mark.parametrize("source", [lambda: DEMO, lambda: turtle(ARTICLE)], ids=["demo", "article"])
def test_the_direct_path_gives_what_pyld_makes_of_the_built_in_frame(cli, source, monkeypatch):
    direct = records(cli, source())
    calls = []
    monkeypatch.setattr(jsonld, "frame", lambda *given, frame=jsonld.frame: calls.append(1) or frame(*given))
    framed = records(cli, source(), "--frame", write("copy.jsonld", builtin("frames/bibjson.jsonld").read_text()))
    assert len(calls) > len(direct)
    assert {iri: content(each) for iri, each in framed.items()} == {iri: content(each) for iri, each in direct.items()}


def test_a_stylesheet_of_the_job_shapes_the_record(cli):
    sheet = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:template match="/">
      <xsl:if test="contains(*/*[1]/@*, '/a')"><doc><field name="title">Mine</field><field name="author">Me</field>
      <field name="shelf_str">S1</field></doc></xsl:if></xsl:template></xsl:stylesheet>"""
    (record,) = records(cli, turtle(ARTICLE), "--xslt", write("own.xsl", sheet)).values()
    assert (record["title"], record["author"], record["shelf_str"]) == ("Mine", [{"name": "Me"}], "S1")


def test_a_collection_has_metadata_and_then_records(cli):
    assert cli("index", "--source", DEMO, "--bibjson", "--out", "all.json", "--name", "demo").status == 0
    collection = json.loads(Path("all.json").read_bytes())
    assert list(collection) == ["metadata", "records"]
    assert collection["metadata"]["namespace"]["dct"] == "http://purl.org/dc/terms/"
    assert {each["collection"] for each in [collection["metadata"], *collection["records"]]} == {"demo"}
    assert len({record["cid"] for record in collection["records"]}) == len(records(cli, DEMO))


def test_bibjson_does_not_go_into_xml(cli):
    result = cli("index", "--source", DEMO, "--bibjson", "--out", "all.xml")
    assert result.status == 2 and "FILE.json for a collection" in result.err


def test_plain_bibjson_keeps_its_keys(cli):
    given = {
        "id": "p1", "_id": "x", "title": "Plain", "year": 1900, "author": ["One, A", {"name": "Two, B", "orcid": "0"}],
        "journal": "Notes", "doi": "10.1000/1", "collection": "theirs", "cid": "c1", "odd": {"n": [1, None, True]},
    }  # fmt: skip
    (record,) = records(cli, write("plain.json", [given])).values()
    assert_conventional(record)
    assert all(record[key] == given[key] for key in ("id", "_id", "title", "doi", "collection", "odd"))
    assert record["author"] == [{"name": "One, A"}, {"name": "Two, B", "orcid": "0"}]
    assert (record["year"], record["journal"], record["type"]) == ("1900", {"name": "Notes"}, "article")
    assert record["identifier"][0]["id"] == "10.1000/1" and record["_original"] == {"cid": "c1"}
    assert jsonld.expand(record)[0]["@id"] == record["iri_str"]

    assert cli("index", "--source", "plain.json", "--bibjson", "--out", "all.json").status == 0
    (record,) = json.loads(Path("all.json").read_bytes())["records"]
    assert (record["collection"], record["_original"]["collection"]) == ("ld", "theirs")


@pytest.mark.parametrize("frame", [None, '{"@context": {"author": "http://e/p", "journal": "http://e/q"}}'])
def test_any_graph_comes_back_from_its_record(frame):
    job_files = JobFiles.read(Job(bibjson=True), {"frame": frame} if frame else None)
    lowerer = pickle.loads(pickle.dumps(job_files.lowerer))

    @settings(max_examples=40)
    @given(graphs())
    def check(statements):
        graph = canonical(graph_of(statements))
        record = json.loads(
            json.dumps(finish(lowerer.lower(Dump(RECORDS[0], graph), Placement(), Outside(), Warnings())))
        )
        assert graph_in(record["_dump"]) == graph
        assert jsonld.expand(record)[0]["@id"] == RECORDS[0][1:-1]

    check()


def test_someone_with_two_roles_is_under_both(cli):
    chapter = 'e:a dct:title "T" ; dct:creator e:p, e:o ; bibo:editor e:p, e:o, e:q . e:o a foaf:Organization .'
    record = records(cli, turtle(chapter + 'e:p foaf:name "P" . e:o foaf:name "O" . e:q foaf:name "Q" .'))["http://e/a"]
    assert {each["name"] for each in record["author"]} == {"P", "O"}
    assert {each["name"] for each in record["editor"]} == {"P", "O", "Q"}


def test_markup_is_removed_wherever_a_patron_reads(cli):
    marked = 'e:a dct:title "CO<sub>2</sub> &amp; a < b" ; e:remark "<p>Caf&eacute;</p>" .'
    record = records(cli, turtle(marked))["http://e/a"]
    assert (record["title"], record["http://e/remark"]) == ("CO2 & a < b", "Café") and "dct:title" not in record
    given = {"title": "<i>Emma</i>", "author": [{"name": "Bront&euml;"}], "link": [{"url": "http://e/?a&copy;"}]}
    (plain,) = records(cli, write("a.json", [given])).values()
    assert (plain["title"], plain["author"], plain["link"]) == ("Emma", [{"name": "Brontë"}], given["link"])
    assert plain["_original"] == {"title": given["title"], "author": given["author"]}


def test_a_stated_order_is_followed_and_not_shown(cli):
    given = {"@context": "https://schema.org", "@id": "http://e/a", "@type": "Book", "name": "T", "author": list("ZAM")}
    record = records(cli, write("a.jsonld", given), "--profile", "schema")["http://e/a"]
    assert [each["name"] for each in record["author"]] == list("ZAM")
    assert "urn:ldindex:order" not in json.dumps(content(record))
