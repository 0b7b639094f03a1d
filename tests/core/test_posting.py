"""Documents are made to fit the core, and one that Solr still refuses costs only itself."""

import json
from pathlib import Path

import pytest
from lxml import etree

from indexer.builtin import builtin
from indexer.post.schema import Schema
from indexer.tally import Warnings
from tests.support.feeds import FIELDS, PREFIXES, books, counts, read_documents, stylesheet, write, write_job
from tests.support.proxy import Proxy
from tests.support.servers import Core, Solr


def field(name, *values):
    return "".join(f'<field name="{name}">{value}</field>' for value in values)


def test_what_solr_would_refuse_is_repaired_and_counted(solr, cli):
    write("data.ttl", PREFIXES + ':b a :Book ; dct:title "Bell\\u0007 and tab\\u000B" .')
    fields = [
        field("edition", "First", "Second"),
        field("issued_date", "1851-10-18"),
        field("seen_date_mv", "2020-01-01T01:00:00+01:00", "soon"),
        field("publishDateRange", "[1999 TO 1990]", "1850-1851", "c1999"),
        field("long_lat", "ENVELOPE(1,2,3,4)"),
        field("title_full", "é" * 20_000),
        field("description", "word " * 10_000 + "end") + field("thumbnail", "x" * 40_000),
        field("title_fullStr", "Solr copies this"),
        field("shelf", "a"),
        field("feed_str", "mine"),
        field("recordtype", "opus"),
        field("author_role", "", "trl") + field("topic", "", "Whales"),
    ]
    write("map.xsl", stylesheet(FIELDS + "".join(fields)))
    write_job(source="data.ttl", solr=solr.url)
    assert counts(cli("index"), "indexed", "warnings") == (0, 1, 14)
    (doc,) = solr.docs()
    expected = {
        "title": "Bell  and tab",
        "edition": "First",
        "issued_date": "1851-10-18T00:00:00Z",
        "seen_date_mv": ["2020-01-01T00:00:00Z"],
        "publishDateRange": ["[1990 TO 1999]", "[1850 TO 1851]"],
        "long_lat": ["ENVELOPE(1,2,4,3)"],
        "title_full": "é" * 16_383,
        "description": "word " * 10_000 + "end",
        "feed_str": "ld",
        "record_format": "opus",
        "author_role": ["", "trl"],
        "topic": ["Whales"],
    }
    assert {name: doc[name] for name in expected} == expected


def test_only_a_field_that_is_one_term_is_cut_to_a_terms_length():
    types = [
        {
            "name": "text",
            "class": "solr.TextField",
            "analyzer": {"tokenizer": {"name": "icu"}, "filters": [{"name": "keywordMarker"}]},
        },
        {"name": "whole", "class": "solr.TextField", "analyzer": {"tokenizer": {"name": "keyword"}}},
    ]
    schema = Schema(
        {"fieldTypes": types, "fields": [{"name": kind["name"], "type": kind["name"]} for kind in types]}, ""
    )
    _, fields = schema.conform({"text": ["x " * 20_000], "whole": ["x" * 40_000]}, "http://e/b", "ld", Warnings())
    assert (len(fields["text"]), len(fields["whole"])) == (40_000, 32_766)


def test_a_refused_document_is_named_and_the_rest_go_in_with_one_commit(solr, cli):
    write("data.ttl", books(450) + ':b7 :shape "no shape" . :b301 :shape "POINT(1)" .')
    write("map.xsl", stylesheet(FIELDS + field("long_lat", '<xsl:value-of select="e:shape"/>') + field("shelf", "a")))
    with Proxy(solr.url) as proxy:
        write_job(source="data.ttl", solr=proxy.url)
        result = cli("index")
    assert counts(result, "indexed", "failed", "warnings") == (1, 448, 2, 1)
    assert "<http://e/b7>: Solr refused" in result.err and "no shape" in result.err
    assert len(solr.docs()) == 448
    updates = ["commit" if b"<commit" in seen.body else "add" for seen in proxy.seen if "/update" in seen.path]
    assert updates[updates.index("add") :].count("commit") == 1 and updates[-1] == "commit"


@pytest.mark.parametrize("own_stylesheet", [True, False])
def test_a_core_of_the_wrong_kind_is_a_wrong_setup(authority, cli, own_stylesheet):
    write("data.ttl", books(3))
    write("map.xsl", stylesheet())
    result = cli("index", "--source", "data.ttl", "--solr", authority.url, *["--xslt", "map.xsl"] * own_stylesheet)
    assert result.status == 2 and "authority core" in result.err
    assert authority.docs() == []


def test_an_address_with_no_core_is_a_wrong_setup(solr, cli):
    write("data.ttl", books(1))
    for url in (solr.url + "x", solr.url.removesuffix("/biblio")):
        result = cli("index", "--source", "data.ttl", "--solr", url)
        assert result.status == 2 and "no Solr core" in result.err


@pytest.mark.slow
def test_basic_authentication(cli, monkeypatch, tmp_path):
    write("data.ttl", books(3))
    with Solr(tmp_path / "solr", password="right horse", quick=True) as server:
        write_job(source="data.ttl", solr=server.core("biblio"))
        in_address = cli("index", "--solr", server.core("biblio").replace("//", f"//{server.user}:wrong-battery@"))
        monkeypatch.setenv("LDINDEX_SOLR_USER", server.user)
        monkeypatch.setenv("LDINDEX_SOLR_PASSWORD", "wrong-battery")
        for result in (in_address, cli("index")):
            assert result.status == 2 and "LDINDEX_SOLR_PASSWORD" in result.err
            assert "wrong-battery" not in result.out + result.err
        assert not any(b"wrong-battery" in path.read_bytes() for path in Path(".ldindex").iterdir())
        monkeypatch.setenv("LDINDEX_SOLR_PASSWORD", "right horse")
        assert counts(cli("index"), "indexed") == (0, 3)
        assert len(Core(server.core("biblio"), (server.user, "right horse")).docs()) == 3


def test_files_hold_the_documents_as_they_would_be_posted(solr, cli):
    write("data.ttl", books(450))
    write_job(source="data.ttl", out="out.jsonl")
    assert [cli("index", *flags).status for flags in ([], ["--out", "out.xml"], ["--solr", solr.url])] == [0, 0, 0]
    documents = read_documents()
    assert list(documents) == sorted(documents)
    for stored in solr.docs():
        assert documents[stored["iri_str"]].items() <= stored.items()
    as_xml = etree.parse("out.xml").xpath("/add/doc/field[@name='title']/text()")
    assert as_xml == [doc["title"] for doc in documents.values()]
    lowered = json.loads(cli("lower", "<http://e/b7>").out)
    assert documents["http://e/b7"].items() <= lowered.items()


def test_a_file_is_replaced_only_by_a_complete_one(cli):
    write("data.ttl", books(60))
    write("out.jsonl", "earlier")
    write("map.xsl", stylesheet('<xsl:message terminate="yes">no</xsl:message>'))
    write_job(source="data.ttl", out="out.jsonl")
    assert cli("index").status == 3
    assert Path("out.jsonl").read_text() == "earlier" and not list(Path().glob("*.partial"))


def test_a_stylesheet_that_copies_a_profiles_result_gets_the_same_documents(cli):
    wrapper = """<xsl:import href="ldindex:dcterms.xsl"/><xsl:template match="/" priority="9">
        <xsl:variable name="made"><xsl:apply-imports/></xsl:variable>
        <doc><xsl:copy-of select="exsl:node-set($made)//field"/></doc></xsl:template>"""
    write("map.xsl", stylesheet(top=wrapper))
    source = ("--source", builtin("examples/demo/catalogue.ttl"))
    assert cli("index", *source, "--out", "direct.jsonl").status == 0
    assert counts(cli("index", *source, "--out", "out.jsonl", "--xslt", "map.xsl", "--json"), "indexed") == (0, 63)
    assert read_documents() == read_documents("direct.jsonl")
