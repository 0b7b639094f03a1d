"""Records as publishers really hand them over: in envelopes, cut out of responses, or leaning on what is around them."""

import json
from xml.sax.saxutils import escape

import pytest

from tests.support.feeds import read_documents, write

DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
OAI = 'xmlns="http://www.openarchives.org/OAI/2.0/"'
FIELDS = "<dc:title>Tides</dc:title><dc:creator>Hall, Ida</dc:creator>"
AS_RDF = f'<rdf:RDF {RDF} {DC}><rdf:Description rdf:about="http://e/tides">{FIELDS}</rdf:Description></rdf:RDF>'
AS_JSONLD = {"@context": {"@vocab": "http://purl.org/dc/terms/"}, "@id": "http://e/1", "title": "Tides", "creator": "Hall, Ida"}  # fmt: skip
HEADER = "<header><identifier>oai:e:1</identifier></header>"


def sru(data):
    record = f"<record><recordData>{data}</recordData></record>"
    return f'<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/">{record}</searchRetrieveResponse>'


def only(cli, content, *options):
    write("data", content)
    result = cli("index", "--source", "data", "--out", "out.jsonl", *options)
    assert result.status == 0, result.err
    (fields,) = read_documents().values()
    return fields, result.err


WRAPPED = {
    "RDF in SRU": sru(AS_RDF),
    "RDF as text in SRU": sru(escape(AS_RDF)),
    "Dublin Core as text in SRU": sru(escape(f"<dc {DC}>{FIELDS}</dc>")),
    "RDF in CSW": f'<GetRecordsResponse xmlns="http://www.opengis.net/cat/csw/2.0.2" {RDF}>{AS_RDF}</GetRecordsResponse>',
    "a record of CSW": f'<Record xmlns="http://www.opengis.net/cat/csw/2.0.2" {DC}>{FIELDS}</Record>',
    "fields without their wrapper": f"<record {OAI} {DC}>{HEADER}<metadata>{FIELDS}</metadata></record>",
    "a record without a header": f"<record {OAI} {DC}>{FIELDS}</record>",
    "a header in an aggregator's namespace": f'<record {DC}><header xmlns="urn:hub"><identifier>oai:e:1</identifier></header><metadata><dc>{FIELDS}</dc></metadata></record>',
    "JSON-LD in an API's answer": json.dumps({"count": 1, "hits": [{"score": 1, "source": AS_JSONLD}]}),
}  # fmt: skip


@pytest.mark.parametrize("kind", WRAPPED)
def test_a_record_is_found_in_its_wrapping(cli, kind):
    fields, _ = only(cli, WRAPPED[kind])
    assert (fields["title"], fields["author"]) == ("Tides", ["Hall, Ida"])


def test_a_broken_record_in_an_envelope_is_named(cli):
    write(
        "data.xml",
        sru(escape(AS_RDF)).replace("</record>", "</record>\n<record><recordData>&lt;a></recordData></record>"),
    )
    result = cli("index", "--source", "data.xml", "--out", "out.jsonl")
    assert result.status == 1 and "data.xml, line 2: the record in this element is not well-formed" in result.err


def test_prefixes_that_were_declared_around_a_record(cli):
    fields, said = only(cli, f'<record xsi:type="x">{FIELDS}<dcterms:issued>1901</dcterms:issued><a:b>c</a:b></record>')
    assert fields["publishDate"] == ["1901"] and "An XML prefix is not declared" in said


def test_the_contexts_of_iiif_services_are_not_needed(cli):
    manifest = {
        "@context": ["http://iiif.io/api/presentation/2/context.json", "http://e/extension.json"],
        "@id": "http://e/manifest",
        "@type": "sc:Manifest",
        "label": "Tides",
        "service": {"@context": "http://e/viewer.json", "@id": "http://e/hints"},
    }
    assert only(cli, json.dumps(manifest), "--profile", "iiif")[0]["title"] == "Tides"


def test_an_item_has_its_journal_from_the_channel(cli):
    feed = f"""<rdf:RDF {RDF} {DC} xmlns="http://purl.org/rss/1.0/" xmlns:prism="http://prismstandard.org/namespaces/1.2/basic/">
      <channel rdf:about="http://e/feed"><title>Latest</title><prism:publicationName>Coast</prism:publicationName>
        <dc:publisher>Reed</dc:publisher><dc:language>en</dc:language><prism:issn>0317-8471</prism:issn>
        <items><rdf:Seq><rdf:li rdf:resource="http://e/1"/></rdf:Seq></items></channel>
      <item rdf:about="http://e/1"><title>Tides</title><dc:language>de</dc:language></item></rdf:RDF>"""
    fields, _ = only(cli, feed)
    shown = [fields[name] for name in ("container_title", "publisher", "language", "issn", "format")]
    assert shown == ["Coast", ["Reed"], ["German"], ["0317-8471"], ["Article"]]


def test_those_who_look_after_a_data_set_are_no_authors(cli):
    data = """PREFIX dcat: <http://www.w3.org/ns/dcat#> PREFIX prov: <http://www.w3.org/ns/prov#>
      PREFIX dct: <http://purl.org/dc/terms/> PREFIX foaf: <http://xmlns.com/foaf/0.1/> PREFIX role: <http://e/role/>
      <http://e/1> a dcat:Dataset ; dct:title "Tides" ; prov:qualifiedAttribution
        [ prov:agent [ foaf:name "Help Desk" ] ; dcat:hadRole role:pointOfContact ],
        [ prov:agent [ foaf:name "Hall, Ida" ] ; dcat:hadRole role:author ] ."""
    fields, _ = only(cli, data, "--profile", "dcat")
    assert fields["author"] == ["Hall, Ida"] and "author2" not in fields and "Help Desk" in str(fields["allfields"])


def test_an_imprint_that_has_lost_its_name(cli):
    data = '<http://e/1> <http://purl.org/dc/terms/title> "Tides" ; <http://purl.org/dc/terms/publisher> ", 2020", "Reed," .'
    fields, _ = only(cli, data)
    assert (fields["publisher"], fields["publishDate"]) == (["Reed"], ["2020"])


def test_a_component_without_a_title_still_holds_its_parts(cli):
    parts = "<dsc><c><did/><c><did><unittitle>Letters</unittitle></did></c></c></dsc>"
    write("ead.xml", f"<ead><archdesc><did><unittitle>Papers</unittitle></did>{parts}</archdesc></ead>")
    result = cli("init", "--source", "ead.xml")
    assert "3 records" in result.err and cli("index", "--out", "out.jsonl").status == 0
    tops = {each["title"]: each["hierarchy_top_title"][0] for each in read_documents().values()}
    assert tops == dict.fromkeys(("Papers", "[Untitled]", "Letters"), "Papers")
