"""The record model, and the MARC that is made from it."""

import io
import json
from pathlib import Path

import pymarc
import pytest

from indexer.output.marc.fixed import _CODES
from tests.support.feeds import write

BOOK = """
:book a bibo:Book ; dct:title "The tides"@en ; dct:language "en" ; dct:issued "1901" ; dct:publisher "Reed & Sons" ;
    dct:creator :marlow ; relators:ill "Quill, Ann" ; dct:subject "Whales--Fiction" ; dct:extent "90 pages" ;
    dct:abstract "A year at sea." ; dct:accessRights "Reading room only" ; bibo:uri :scan ;
    dct:license <https://creativecommons.org/licenses/by/4.0/> .
:marlow a foaf:Person ; foaf:name "Marlow, Tom" .
:scan <http://www.w3.org/2000/01/rdf-schema#label> "Scanned copy" .
"""


def marc(document):
    (record,) = pymarc.parse_xml_to_array(io.StringIO(document["fullrecord"][0]))
    return record


def with_fields(fields):
    write(
        "own.xsl",
        f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:import href="ldindex:dcterms.xsl"/><xsl:template name="fields">{fields}</xsl:template></xsl:stylesheet>""",
    )
    return "--xslt", "own.xsl"


def test_each_part_of_the_record_has_its_tag(index):
    book = index(BOOK, "--fullrecord")["book"]
    record = marc(book)

    assert book["record_format"] == ["ldindex"] and record["001"].data == book["id"][0]
    assert (record["008"].data[7:11], record["008"].data[35:38]) == ("1901", "eng")
    assert (record["100"]["a"], record["100"]["0"]) == ("Marlow, Tom", "https://example.org/marlow")
    assert (record["245"].indicator2, record["700"]["4"]) == ("4", "ill")
    assert record["264"]["b"].startswith("Reed & Sons")
    assert (record["520"]["a"], record["506"]["a"]) == ("A year at sea.", "Reading room only")
    assert "CC BY 4.0" in record["540"].value()
    assert (record["650"]["a"], record["650"]["v"]) == ("Whales", "Fiction")
    assert record["856"]["u"] == "https://example.org/scan" and "Scanned copy" in record["856"].value()


def test_a_subject_in_other_capitals_stands_once(index):
    book = index(':book dct:title "Tides" ; dct:subject "Whales", "whales" .', "--fullrecord")["book"]
    assert [field["a"] for field in marc(book).get_fields("650")] == ["Whales"]


def test_without_the_flag_there_is_none(index):
    assert index(BOOK)["book"].keys().isdisjoint(["fullrecord", "record_format"])


@pytest.mark.parametrize(
    ("field", "tag", "old"),
    [
        ("title", "245", "tides"),
        ("author", "100", "Marlow"),
        ("author2", "700", "Quill"),
        ("publisher", "264", "Reed"),
        ("physical", "300", "90 pages"),
        ("description", "520", "A year"),
        ("topic", "650", "Whales"),
        ("url", "856", "/scan"),
    ],
)
def test_a_field_that_the_stylesheet_replaces_or_removes_changes_in_marc(index, field, tag, old):
    replaced = index(BOOK, "--fullrecord", *with_fields(f'<field name="{field}">Other</field>'))["book"]
    removed = index(BOOK, "--fullrecord", *with_fields(f'<field name="{field}"/>'))["book"]
    assert "Other" in marc(replaced)[tag].value()
    assert old not in replaced["fullrecord"][0] and old not in removed["fullrecord"][0]


def test_nothing_withheld_gets_in(index):
    write("private.rq", "SELECT ?subject { ?subject a foaf:Person }")
    assert "arlow" not in index(BOOK, "--fullrecord", "--withhold", "private.rq")["book"]["fullrecord"][0]


def test_binary_marc_shortens_a_long_record_and_names_it(index, cli):
    documents = index(f'{BOOK} :long dct:title "Long" ; dct:abstract "{"Wörter " * 2000}" .', "--fullrecord")
    assert "too long for binary MARC" in documents.err and "https://example.org/long" in documents.err
    assert marc(documents["long"])["520"]["a"].count("Wörter") == 2000

    result = cli("index", "--source", "data.ttl", "--out", "union.mrc")

    assert result.status == 0 and "https://example.org/long" in result.err
    records = {record.title: record for record in pymarc.MARCReader(Path("union.mrc").read_bytes())}
    assert records.keys() == {"The tides.", "Long."} and records["Long."]["520"]["a"].endswith("...")


def test_lower_prints_the_record_with_languages_and_iris(index, cli):
    index(BOOK)
    record = cli("lower", "https://example.org/book", "--source", "data.ttl", "--record").json
    assert (record["title"]["main"], record["title"]["language"]) == ("The tides", "en")
    assert record["contributions"][0]["iri"] == "https://example.org/marlow"


@pytest.mark.parametrize("name", sorted(_CODES.keys() - {"Electronic"}))
def test_a_format_comes_back_from_the_leader_and_the_fixed_fields(index, name):
    assert index(BOOK, "--fullrecord", *with_fields(f'<field name="format">{name}</field>')).status == 0
    Path("book.xml").write_text(json.loads(Path("out.jsonl").read_text("utf-8"))["fullrecord"], "utf-8")
    (lifted,) = index(Path("book.xml")).values()
    assert name in lifted["format"]


def test_the_rules_of_marc_for_numbers_dates_and_codes(index):
    data = """
        :journal a bibo:Journal ; dct:title "Notes" ; dct:issued "1901" ; bibo:lccn "sn85-1234" ; dct:language "yue", "aaa" .
        :print a bibo:Book ; dct:title "Old" ; dct:issued "[between 1850 and 1859]" ; bibo:lccn "2001000002" ;
            dct:subject <http://id.loc.gov/authorities/demographicTerms/dg1> .
        <http://id.loc.gov/authorities/demographicTerms/dg1> skos:prefLabel "Sailors" .
        :set a bibo:Book ; dct:title "Works" ; dct:issued "1850-1859" .
        :album a <http://schema.org/MusicAlbum> ; dct:title "Songs" .
        :thesis a bibo:Thesis ; dct:title "On tides" ; dct:language "aaa" .
        :article a bibo:Article ; dct:title "Tides" ; bibo:pages "1,024-1,030" ;
            dct:isPartOf [ a bibo:Journal ; dct:title "Notes" ; bibo:issn "0028-0836", "1476-4687" ] ."""
    found = index(data, "--fullrecord")
    records = {name: marc(document) for name, document in found.items()}
    dates = {name: records[name]["008"].data[6:15] for name in ("journal", "print", "set")}
    assert dates == {"journal": "u1901uuuu", "print": "q18501859", "set": "m18501859"}
    assert (records["journal"]["010"]["a"], records["print"]["010"]["a"]) == ("sn 85001234 ", "  2001000002")
    assert [field.get_subfields("a", "2") for field in records["journal"].get_fields("041")] == [
        ["chi"],
        ["aaa", "iso639-3"],
    ]
    assert (records["thesis"]["008"].data[35:38], records["thesis"]["502"]["a"]) == ("mis", "Thesis")
    assert (records["print"]["650"]["2"], records["album"].leader[6]) == ("lcdgt", "j")
    assert len(records["article"]["773"].get_subfields("x")) == 1
    assert found["article"]["container_start_page"] == ["1024"]
