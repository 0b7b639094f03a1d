"""The structured XML formats beyond their golden cases, and JSON-LD contexts that need no download."""

import json
from pathlib import Path

import pytest

from tests.profiles.test_cases import CASES
from tests.support.feeds import read_documents, write

LIFTS = CASES / "lifts"
DC = """<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
<dc:title>Tides</dc:title><dc:identifier>https://example.org/dc</dc:identifier></oai_dc:dc>"""


def indexed(cli, *sources):
    result = cli("index", *(f"--source={source}" for source in sources), "--out", "out.jsonl")
    assert result.status == 0, result.err
    return read_documents()


def in_response(metadata):
    header = "<header><identifier>oai:e:1</identifier><datestamp>2024-01-01</datestamp></header>"
    record = f"<record>{header}<metadata>{metadata}</metadata></record>"
    return f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>{record}</ListRecords></OAI-PMH>'


@pytest.mark.parametrize("name", ["mets", "didl", "xoai", "ead", "ead3", "lido", "jats", "jpcoar", "mods"])
def test_a_format_gives_the_same_from_oai_pmh(cli, name):
    text = (LIFTS / f"{name}.xml").read_text(encoding="utf-8").replace('<!DOCTYPE ead SYSTEM "ead.dtd">', "")
    write("saved.xml", in_response(text.replace("&ndash;", "-")))
    bare, saved = indexed(cli, LIFTS / f"{name}.xml"), indexed(cli, "saved.xml")
    for field in ("title", "author", "url", "hierarchy_parent_title"):
        assert sorted(str(each.get(field)) for each in saved.values()) == sorted(
            str(each.get(field)) for each in bare.values()
        )
    assert all(iri.startswith("oai:e:1") for iri in saved)


def test_a_wrapper_that_holds_dublin_core_keeps_the_name_that_this_gave_it(cli):
    write("dc.xml", DC)
    write(
        "both.xml",
        (LIFTS / "mets.xml").read_text(encoding="utf-8").replace("<fileSec>", f"<dmdSec>{DC}</dmdSec><fileSec>"),
    )
    ((iri, fields),) = indexed(cli, "both.xml").items()
    assert [iri] == list(indexed(cli, "dc.xml")) and fields["publishDate"] == ["1788"]


def test_a_finding_aid_that_is_internal_as_a_whole_is_left_out_and_says_so(cli):
    write(
        "ead.xml", (LIFTS / "ead.xml").read_text(encoding="utf-8").replace("<archdesc", '<archdesc audience="internal"')
    )
    result = cli("index", "--source", "ead.xml", "--out", "out.jsonl")
    assert result.status == 2 and "marked as internal" in result.err


def test_a_stylesheet_of_ones_own_still_gets_the_whole_file(cli):
    write(
        "lift.xsl",
        """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:dct="http://purl.org/dc/terms/"
        xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><xsl:param name="subject"/><xsl:template match="/"><rdf:RDF>
        <rdf:Description rdf:about="{$subject}"><dct:title><xsl:value-of select="name(*)"/></dct:title></rdf:Description>
        </rdf:RDF></xsl:template></xsl:stylesheet>""",
    )
    write("ldindex.toml", 'lift_xslt = "lift.xsl"')
    assert [fields["title"] for fields in indexed(cli, LIFTS / "mods.xml").values()] == ["modsCollection"]


def test_one_authority_key_on_all_authors_hides_none(cli):
    field = '<field mdschema="dc" element="contributor" qualifier="author" authority="k1" confidence="600">{}</field>'
    fields = '<field mdschema="dc" element="title">T</field>' + field.format("Reed, Ann") + field.format("Hall, Ida")
    write("dim.xml", f'<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">{fields}</dim>')
    assert [each["author"] for each in indexed(cli, "dim.xml").values()] == [["Reed, Ann", "Hall, Ida"]]


@pytest.mark.parametrize(
    ("name", "text", "field", "values"),
    [
        ("a.bib", "@book{a, title = {100% eel}, % see {May\n author = {Wray, Asher}}", "author", [["Wray, Asher"]]),
        (
            "a.bib",
            "@book{a, title = {T}, keywords = {{Medicine, Naval}, Scurvy}}",
            "topic",
            [["Medicine, Naval", "Scurvy"]],
        ),
        (
            "a.tsv",
            'Title\tNote\tYear\nA\t"\t2001\nB\tx\t2002\nC\t"\t2003\n',
            "publishDateSort",
            ["2001", "2002", "2003"],
        ),
        (
            "a.csv",
            'Key,Title,Year\na,"Sea,2001\nb,B,2002\nc,12" disc,2003\n',
            "publishDateSort",
            ["2001", "2002", "2003"],
        ),
        ("a.csv", 'Key,Title,Abstract\na,A,"One\nand two"\n', "description", ["One and two"]),
        ("a.csv", 'Key,Title,Year\na,"Sea, salt\nand sand",2001\n', "title", ["Sea, salt and sand"]),
    ],
)
def test_comments_and_stray_marks_swallow_nothing(cli, name, text, field, values):
    write(name, text)
    assert sorted(each[field] for each in indexed(cli, name).values()) == values


def test_a_scoped_context_may_name_the_one_around_it(cli):
    outer = {
        "@version": 1.1,
        "title": "http://purl.org/dc/terms/title",
        "Service": {"@id": "x:S", "@context": "http://e/inner"},
    }
    write("outer.json", json.dumps({"@context": outer}))
    write("inner.json", json.dumps({"@context": {"part": {"@id": "x:p", "@context": "http://e/outer"}}}))
    write("data.json", json.dumps({"@context": "http://e/outer", "@id": "http://e/a", "title": "Tides"}))
    write("ldindex.toml", '[contexts]\n"http://e/outer" = "outer.json"\n"http://e/inner" = "inner.json"')
    assert indexed(cli, "data.json")["http://e/a"]["title"] == "Tides"


@pytest.mark.parametrize(
    "manifest",
    [
        {
            "@context": "http://iiif.io/api/presentation/2/context.json",
            "@id": "http://e/m",
            "@type": "sc:Manifest",
            "label": "Tides",
            "metadata": [{"label": "Creator", "value": "Reed, Ann"}],
        },
        {
            "@context": "http://iiif.io/api/presentation/3/context.json",
            "id": "http://e/m",
            "type": "Manifest",
            "label": {"none": ["Tides"]},
            "metadata": [{"label": {"en": ["Creator"]}, "value": {"none": ["Reed, Ann"]}}],
        },
    ],
)
def test_a_manifest_needs_no_context_of_the_users(cli, manifest):
    Path("manifest.json").write_text(json.dumps(manifest))
    assert "Tides / Reed, Ann" in cli("init", "--source", "manifest.json").err
