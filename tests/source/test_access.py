"""Links, access, rights, sets and the date of a first load."""

import pymarc
import pytest

from tests.source.test_oai import record, response

PREFIXES = "@prefix d: <http://purl.org/dc/terms/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
EMBARGOED = 'd:accessRights "info:eu-repo/semantics/embargoedAccess"'
OJS = """<dc:identifier>https://j.example/a/article/view/1</dc:identifier><dc:format>application/pdf</dc:format>
<dc:relation>https://j.example/a/article/view/1/2</dc:relation><dc:source>Cetology; Vol. 3 No. 2 (1901); 10-20</dc:source>
<dc:rights>Copyright (c) 1901 Ishmael</dc:rights><dc:rights>https://creativecommons.org/licenses/by/4.0</dc:rights>"""


@pytest.mark.parametrize(
    ("statements", "access", "rights"),
    [
        ("foaf:page <http://e/page>", ["Online"], None),
        ("d:tableOfContents <http://e/contents>", None, None),
        ("foaf:page <http://e/a>", None, None),
        ('d:rights "Copyright (c) 1851"', None, None),
        ('d:rights "Use it as https://creativecommons.org/licenses/by-sa/4.0/ allows."', ["Open access"], ["CC BY-SA 4.0"]),
        ("d:license <http://publications.europa.eu/resource/authority/licence/CC_BYNC_4_0>", ["Open access"], ["CC BY-NC 4.0"]),
        ("d:license <https://spdx.org/licenses/CC0-1.0>; d:accessRights <http://purl.org/coar/access_right/c_16ec>", ["Restricted"], ["Restricted access", "CC0 1.0"]),
        ("d:accessRights <http://publications.europa.eu/resource/authority/access-right/PUBLIC>", ["Open access"], ["Open access"]),
        ("foaf:page <http://e/page>; d:accessRights <http://purl.org/coar/access_right/c_14cb>", ["Restricted"], ["Metadata only access"]),
        (EMBARGOED, ["Embargoed"], ["Embargoed access"]),
        (f'{EMBARGOED}; d:available "2020-01-01T10:00:00Z"', ["Embargoed"], ["Embargoed access"]),
        (f'{EMBARGOED}; d:available "2020-01-01"', ["Open access"], ["Embargoed access"]),
        ('d:available "2020-01-01"', None, None),
        ('d:date "info:eu-repo/date/embargoEnd/2999-01-01"', ["Embargoed"], None),
        ("d:available <info:eu-repo/date/embargoEnd/2999-01-01>", ["Embargoed"], None),
        ('d:accessRights "Embargoed until 2999-01-01"', ["Embargoed"], None),
        ('d:accessRights "Under embargo until: 2020-01-01"', ["Open access"], None),
        ('d:hasFormat <http://e/a.pdf> . <http://e/a.pdf> d:accessRights "Closed access"', ["Online", "Restricted"], ["Closed access"]),
    ],
)  # fmt: skip
def test_access_and_rights(statements, access, rights, documents, write):
    (doc,) = documents("--source", write("a.ttl", f'{PREFIXES}<http://e/a> d:title "A"; {statements} .'))
    assert (doc.get("access_str_mv"), doc.get("rights_str_mv")) == (access, rights)
    assert doc.get("publishDate") != ["2999"]


@pytest.mark.parametrize(
    ("fields", "access"),
    [
        ([("856", "40", "uhttp://e/x")], ["Online"]),
        ([("856", "42", "uhttp://e/x")], None),
        ([("856", "41", "3Table of contents only$uhttp://e/x")], None),
        ([("856", "40", "uhttp://e/x$70")], ["Online", "Open access"]),
        ([("856", "40", "uhttp://e/x"), ("506", "1 ", "aFor members.")], ["Online", "Restricted"]),
        ([("856", "40", "uhttp://e/x"), ("506", "0 ", "fUnrestricted online access$2star")], ["Online", "Open access"]),
        ([("506", "1 ", "aClosed.$g29990101")], ["Embargoed"]),
        ([("506", "0 ", "aOpen for research.")], None),
    ],
)
def test_access_in_marc(fields, access, documents, write):
    marc = pymarc.Record(leader="00000nam a2200000 a 4500", force_utf8=True)
    for tag, indicators, text in [("245", "00", "aA"), *fields]:
        marc.add_field(pymarc.Field(tag, tuple(indicators), [pymarc.Subfield(x[0], x[1:]) for x in text.split("$")]))
    assert documents("--source", write("a.mrc", marc.as_marc()))[0].get("access_str_mv") == access


def test_an_article_has_labelled_links_and_its_journal(documents, write):
    (doc,) = documents("--source", write("a.xml", record(1, "A", more=OJS)), "--fullrecord")
    assert doc["url"] == ["https://j.example/a/article/view/1", "https://j.example/a/article/view/1/2"]
    assert (doc["access_str_mv"], doc["rights_str_mv"]) == (["Online", "Open access"], ["CC BY 4.0"])
    assert doc["container_title_str_mv"] == ["Cetology"]
    assert all(text in doc["fullrecord"] for text in ("Page at j.example", "Full text (PDF)", "Copyright (c) 1901"))


def test_an_embargo_ends_without_an_edit(cli, write, solr, monkeypatch):
    data = write("a.xml", record(1, "A", more="<dc:date>info:eu-repo/date/embargoEnd/2999-01-01</dc:date>"))
    cli("index", "--source", data, "--solr", solr.url)
    assert solr.docs()[0]["access_str_mv"] == ["Embargoed"]
    monkeypatch.setattr("indexer.dates.today", lambda: "2999-01-01")
    monkeypatch.setattr("indexer.pipeline.selection.now", lambda: "2999-01-01T02:00:00Z")
    cli("index", "--source", data, "--solr", solr.url)
    assert solr.docs()[0]["access_str_mv"] == ["Open access"]


def test_only_a_first_load_takes_the_date_of_deposit(cli, write, solr):
    write("data/1.xml", record(1, "A", "2020-05-05"))
    write("data/2.xml", record(2, "B", "2020-05-05", "<dc:date>1851</dc:date><dc:date>2012-03-04T05:06:07Z</dc:date>"))
    assert cli("init", "--source", "data", "--solr", solr.url).status == 0
    cli("index", "--limit", 1)
    cli("index")
    write("data/3.xml", record(3, "C", "2020-05-05"))
    cli("index")
    first = {doc["title"]: doc["first_indexed"] for doc in solr.docs()}
    assert (first["A"], first["B"], first["C"] > "2025") == ("2020-05-05T00:00:00Z", "2012-03-04T05:06:07Z", True)


def test_the_names_of_sets_are_collections(site, cli, documents, write):
    names = {"j": "Cetology", "j:art": "Articles", "driver": "Open Access DRIVERset"}
    listed = record(1, "A").replace("</header>", "<setSpec>j:art</setSpec><setSpec>driver</setSpec></header>")

    def answer(request):
        if "ListSets" in request.path:
            sets = "".join(
                f"<set><setSpec>{spec}</setSpec><setName>{name}</setName></set>" for spec, name in names.items()
            )
            return response(f"<ListSets>{sets}</ListSets>") if names else (500, {}, "")
        if "Identify" in request.path:
            return response("<Identify><deletedRecord>persistent</deletedRecord></Identify>")
        return response(f"<ListRecords>{'' if 'from=' in request.path else listed}</ListRecords>")

    site.pages["/oai"] = answer
    write("ldindex.toml", f'[harvest]\nurl = "{site.url}/oai"')
    for name in ("Cetology", "Whale studies"):
        names["j"] = name
        assert cli("harvest").status == 0
        assert documents()[0]["collection"] == ["Articles", name]
    names.clear()
    assert "did not list its sets" in cli("harvest").err
    assert documents()[0]["collection"] == ["Articles", "Whale studies"]
    assert documents("--param", "collection=Own")[0]["collection"] == ["Own"]
