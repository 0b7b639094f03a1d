import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
import requests

OAI = 'xmlns="http://www.openarchives.org/OAI/2.0/"'
DC = 'xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"'
DIM = """<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">
  <field mdschema="dc" element="title" lang="en_US">On Liberty</field>
  <field mdschema="dc" element="contributor" qualifier="author" authority="k 1" confidence="600">Mill, John</field>
  <field mdschema="dc" element="contributor" qualifier="author">Mill, Harriet</field>
  <field mdschema="dc" element="subject" qualifier="lcsh" authority="http://e.org/liberty">Liberty</field>
  <field mdschema="dc" element="date" qualifier="accessioned">2020-01-01T00:00:00Z</field>
  <field mdschema="dc" element="date" qualifier="issued">1859</field>
  <field mdschema="dc" element="description" qualifier="abstract">An essay.</field>
  <field mdschema="dc" element="description" qualifier="provenance">From depositor@example.org</field>
  <field mdschema="dc" element="identifier" qualifier="uri">http://hdl.handle.net/1/2</field>
  <field mdschema="dc" element="type">Book</field>
  <field mdschema="dc" element="relation" qualifier="isversionof">A draft</field>
  <field mdschema="local" element="shelf">B 12</field>
</dim>"""


def header(number, day="2020-01-01", deleted=False):
    status = ' status="deleted"' if deleted else ""
    return f"<header{status}><identifier>oai:e.org:{number}</identifier><datestamp>{day}</datestamp></header>"


def record(number, title, day="2020-01-01", more=""):
    metadata = f"<metadata><o:dc {DC}><dc:title>{title}</dc:title>{more}</o:dc></metadata>" if title else ""
    return f"<record {OAI}>{header(number, day, not title)}{metadata}</record>"


def response(inside, day="2020-01-01"):
    return f"<OAI-PMH {OAI}><responseDate>{day}T12:00:00Z</responseDate>{inside}</OAI-PMH>"


class Repository:
    """Serves two records a page. ``trouble`` maps a page's offset to the answers that it gives first."""

    def __init__(self, site):
        self.url, self.asked, self.trouble = f"{site.url}/oai", [], {}
        self.deletions, self.day = "persistent", 2
        self.records = {number: (f"Title {number}", "2020-01-01") for number in range(1, 6)}
        site.pages["/oai"] = self.answer

    def edit(self, number, title):
        self.records[number] = (title, f"2020-01-{self.day + 1:02}")
        self.day += 2

    def answer(self, request):
        query = dict(parse_qsl(urlsplit(request.path).query))
        self.asked.append(query)
        verb, today = query["verb"], f"2020-01-{self.day:02}"
        if verb == "Identify":
            facts = f"<deletedRecord>{self.deletions}</deletedRecord><granularity>YYYY-MM-DD</granularity>"
            return response(f"<Identify>{facts}</Identify>", today)
        if verb == "GetRecord":
            number = int(query["identifier"].rpartition(":")[2])
            return response(f"<GetRecord>{record(number, *self.records[number])}</GetRecord>", today)
        token = query.get("resumptionToken")
        assert token is None or len(query) == 2
        offset, since, chosen = token.split("+/") if token else (0, query.get("from", ""), query.get("set", ""))
        start = int(offset)
        if self.trouble.get(start):
            return self.trouble[start].pop(0)
        items = [
            record(number, title, day) if verb == "ListRecords" else header(number, day, not title)
            for number, (title, day) in self.records.items()
            if day >= since and (title or self.deletions != "no") and (chosen != "odd" or number % 2)
        ]
        if not items:
            return response('<error code="noRecordsMatch"/>', today)
        following = f" {start + 2}+/{since}+/{chosen}\n" if start + 2 < len(items) else ""
        page = "".join(items[start : start + 2])
        return response(f"<{verb}>{page}<resumptionToken>{following}</resumptionToken></{verb}>", today)


@pytest.fixture
def repository(site, write):
    served = Repository(site)
    write("ldindex.toml", f'patience = 0\nworkers = 1\n[harvest]\nurl = "{served.url}"')
    return served


def titles(solr):
    return sorted(doc["title"] for doc in solr.docs())


@pytest.mark.parametrize("deletions", ["persistent", "no"])
def test_an_edit_and_a_deletion_reach_solr(cli, repository, solr, deletions):
    repository.deletions = deletions
    assert cli("harvest").status == cli("index", "--solr", solr.url).status == 0
    assert len(titles(solr)) == 5
    repository.edit(1, "Edited")
    repository.edit(2, None)
    assert cli("harvest", "--json").json == {"added": 0, "changed": 1, "unchanged": 3, "deleted": 1, "failed": 0}
    # Two days before the first harvest.
    assert {"verb": "ListRecords", "metadataPrefix": "oai_dc", "from": "2019-12-31"} in repository.asked
    assert cli("index", "--solr", solr.url).status == 0
    assert titles(solr) == ["Edited", "Title 3", "Title 4", "Title 5"]


def test_a_record_that_appears_with_an_old_datestamp_is_fetched(cli, repository):
    repository.deletions, repository.day = "no", 20
    assert cli("harvest").status == 0
    repository.records[6] = ("Made public", "2020-01-01")
    assert [cli("harvest", "--json").json["added"] for _ in range(2)] == [1, 0]
    assert [query["identifier"] for query in repository.asked if query["verb"] == "GetRecord"] == ["oai:e.org:6"]


BREAKS = {
    "error": (500, {}, "Out of order"),
    "expired token": response('<error code="badResumptionToken"/>'),
    "cut off": response("<ListRecords><record>")[:-10],
}


@pytest.mark.parametrize("answer", BREAKS.values(), ids=BREAKS)
def test_a_harvest_that_breaks_halfway_deletes_nothing_and_the_next_catches_up(cli, repository, solr, answer):
    assert cli("harvest").status == cli("index", "--solr", solr.url).status == 0
    for number, title in ((1, None), (2, "New 2"), (5, "New 5")):
        repository.edit(number, title)
    repository.trouble[2] = [answer]
    assert (cli("harvest").status, cli("index", "--solr", solr.url).status) == (3, 0)
    assert titles(solr) == ["New 2", "Title 1", "Title 3", "Title 4", "Title 5"]
    assert cli("harvest").status == cli("index", "--solr", solr.url).status == 0
    assert titles(solr) == ["New 2", "New 5", "Title 3", "Title 4"]


def test_a_copy_that_was_never_complete_is_unread_input(cli, lift, repository):
    repository.trouble[2] = [BREAKS["error"]]
    assert cli("harvest").status == 3
    result = lift()
    assert (result.status, len(result.values("title"))) == (1, 2)
    assert "no harvest has run to its end" in result.err


def test_sets_and_a_busy_server(cli, lift, repository):
    repository.trouble[2] = [(503, {"Retry-After": "0"}, "")]
    assert cli("harvest", f"{repository.url}?verb=Identify", "--set", "odd", "--patience", 5).status == 0
    result = lift()
    assert result.values("title") == ["Title 1", "Title 3", "Title 5"]
    assert all(quad.graph_name == quad.subject for quad in result.quads)


def test_a_set_without_records_is_named(cli, repository):
    repository.records = {2: ("Even", "2020-01-01")}
    result = cli("harvest", "--set", "odd")
    assert result.status == 1 and re.search("the set odd.*has no records.*setSpec", result.err)


def test_a_job_key_below_the_harvest_table_is_sent_above_it(cli, write):
    write("ldindex.toml", '[harvest]\nurl = "http://127.0.0.1/oai"\ninstitution = "EUR"')
    assert "line 3: 'institution' stands below [harvest]" in cli("status").err


def test_a_page_that_comes_for_ever_stops_the_harvest(cli, repository):
    page = response(f"<ListRecords>{record(1, 'A')}<resumptionToken>2+/+/</resumptionToken></ListRecords>")
    repository.trouble[2] = [page] * 9
    result = cli("harvest")
    assert result.status == 3 and "same page" in result.err


def test_an_empty_listing_deletes_only_when_allowed(cli, lift, repository):
    cli("harvest")
    repository.records.clear()
    assert (cli("harvest", "--full").status, len(lift().values("title"))) == (3, 5)
    assert cli("harvest", "--full", "--allow-deletes", "--json").json["deleted"] == 5


@pytest.mark.parametrize(("last_mark", "moves_on"), [("<resumptionToken/>", True), ("", False)])
def test_a_list_shorter_than_announced_deletes_only_when_allowed(cli, repository, last_mark, moves_on):
    def harvest(*options):
        first = f'{record(1, "Title 1")}<resumptionToken completeListSize="9">2+/+/</resumptionToken>'
        for offset, page in ((0, first), (2, record(2, "Title 2") + last_mark)):
            repository.trouble[offset] = [response(f"<ListRecords>{page}</ListRecords>")]
        return cli("harvest", "--json", *options)

    cli("harvest")
    short = harvest("--full")
    assert short.json["deleted"] == 0 and "2 of 9" in short.err and "--allow-deletes" in short.err
    assert harvest("--full", "--allow-deletes").json["deleted"] == 3
    cli("harvest")
    assert ("from" in [query for query in repository.asked if "metadataPrefix" in query][-1]) == moves_on


MENDED = {
    "Pasted\x0bfrom&#x1A;PDF": "Pasted from PDF",
    "No&#xFFFE;character&#0;at\uffffall&#99999999;": "No character at all",
    "Half&#xD83D;and whole &#55357;&#56832;": "Half and whole 😀",
    "R&D &eacute;t&eacute; &nosuch; &amp; &#;": "R&D été &nosuch; & &#;",
    "p <0.05 and a < b ]]> c <ann@example.org>": "p <0.05 and a < b ]]> c <ann@example.org>",
    "Frankfurt <Main> <i>and</i> one<br>more</p>": "Frankfurt <Main> and one<br>more</p>",
    "<![CDATA[Nets & <record>\x01floats]]>": "Nets & <record> floats",
    "An arrow <!-- and no comment &": "An arrow <!-- and no comment &",
}


@pytest.mark.parametrize("written", MENDED, ids=range(len(MENDED)))
def test_a_bad_character_is_mended_and_counted(cli, lift, repository, write, written):
    repository.edit(3, written)
    harvested = cli("harvest")
    assert harvested.status == 0 and "Example: oai:e.org:3" in harvested.err
    assert set(lift().values("title")) == {"Title 1", "Title 2", MENDED[written], "Title 4", "Title 5"}
    saved = lift(write("a.xml", response("<!-- " + record(4, "No") + " -->" + record(3, written))))
    assert (saved.status, saved.values("title")) == (0, [MENDED[written]])


def test_a_stray_byte_is_guessed_in_an_answer_and_costs_its_record_in_a_file(cli, lift, repository, write):
    page = response(f"<ListRecords>{record(1, 'Café')}\n{record(2, 'Caf?')}</ListRecords>").encode()
    page = page.replace(b"Caf?", b"Th\xe9")
    saved = lift(write("a.xml", page))
    assert (saved.status, saved.values("title")) == (1, ["Café"])
    assert "a.xml, line 2: oai:e.org:2: the byte 0xE9" in saved.err
    repository.trouble[0] = [b"<b>Warning</b>: deprecated\n" + page]
    assert "Windows-1252. Example: oai:e.org:2" in cli("harvest").err
    assert lift().values("title") == ["Café", "Thé"]


def test_a_record_that_cannot_be_mended_costs_only_itself_and_keeps_its_copy(cli, lift, repository):
    cli("harvest")
    repository.edit(3, "<dc:subject>Unclosed")
    repository.edit(4, "Edited")
    result = cli("harvest", "--full")
    assert result.status == 1 and "oai:e.org:3: this record is not well-formed" in result.err
    assert lift().values("title") == ["Edited", "Title 1", "Title 2", "Title 3", "Title 5"]


WAIT = (503, {"Retry-After": "0"}, "")
DOWN = (502, {}, "")


def offsets(repository):
    """The pages of records that were asked for since the last call."""
    tokens = [query.get("resumptionToken", "0") for query in repository.asked if query["verb"] == "ListRecords"]
    repository.asked.clear()
    return [int(token[0]) for token in tokens]


def test_flow_control_uses_no_patience_but_has_an_end(cli, repository):
    repository.trouble = {0: [WAIT] * 2, 2: [WAIT] * 2, 4: [(503, {"Retry-After": "86400"}, "")]}
    result = cli("harvest")
    assert result.status == 3 and "asks to wait 86,400 s" in result.err
    assert offsets(repository) == [0, 0, 0, 2, 2, 2, 4]
    repository.trouble[4] = [WAIT] * 11
    assert cli("harvest").status == 3
    assert cli("harvest", "--json").json["added"] == 1


def test_a_harvest_continues_from_its_token_and_keeps_its_first_checkpoint(cli, lift, repository):
    repository.trouble = {2: [DOWN], 4: [DOWN]}
    assert cli("harvest").status == 3
    repository.edit(1, "Edited meanwhile")
    repository.day = 20
    assert [cli("harvest").status for _ in range(2)] == [3, 0]
    assert offsets(repository) == [0, 2, 2, 4, 4]
    assert len(lift().values("title")) == 5
    cli("harvest")
    assert "Edited meanwhile" in lift().values("title")


@pytest.mark.parametrize("refusal", [BREAKS["expired token"], BREAKS["error"]], ids=["said", "unsaid"])
def test_an_expired_token_starts_the_list_again(cli, repository, refusal):
    repository.trouble[2] = [DOWN, refusal]
    assert [cli("harvest").status for _ in range(2)] == [3, 0]
    assert offsets(repository) == [0, 2, 2, 0, 2, 4]


def test_a_token_that_expires_during_a_pause_starts_the_list_again_once(cli, repository):
    repository.trouble[2] = [WAIT, BREAKS["expired token"]] * 3
    assert [cli("harvest").status for _ in range(2)] == [3, 0]


def test_a_record_that_slips_between_the_pages_of_two_nights_is_not_deleted(cli, lift, repository):
    cli("harvest")
    repository.trouble[2] = [DOWN]
    assert cli("harvest", "--full").status == 3
    del repository.records[1], repository.records[5]
    assert cli("harvest", "--json").json["deleted"] == 1
    assert lift().values("title") == ["Title 1", "Title 2", "Title 3", "Title 4"]


def test_records_that_an_earlier_version_stored_are_fetched_again(cli, lift, repository):
    repository.day = 20
    cli("harvest")
    with closing(sqlite3.connect(".ldindex/harvest-ld.sqlite")) as copy, copy:
        state = {"recipe": "of the first release", "from": "2020-01-18", "complete": True, "missing": {}}
        copy.execute("REPLACE INTO notes VALUES ('oai', ?)", [json.dumps(state)])
        copy.execute("UPDATE records SET triples = CAST(replace(triples, 'Title', 'Misread') AS BLOB)")
        copy.execute("DROP TABLE listing")
    before = lift()
    assert (before.status, len(before.values("title"))) == (0, 5) and "An earlier version" in before.err
    assert cli("harvest", "--json").json["changed"] == 5
    assert "An earlier version" not in lift().err


def test_an_address_that_is_no_repository_is_a_wrong_setup(cli, site):
    site.pages["/"] = "<html><body>Welcome</body></html>"
    result = cli("harvest", site.url)
    assert result.status == 2 and "does not answer as an OAI-PMH repository" in result.err


def test_a_graph_store_is_kept_up_to_date(cli, repository, fuseki):
    assert cli("harvest", "--into", f"{fuseki.url}/data").status == 0
    repository.edit(1, "Edited")
    repository.edit(2, None)
    assert cli("harvest").status == cli("harvest", "--into", f"{fuseki.url}/data").status == 0
    query = "SELECT ?t { GRAPH ?s { ?s <http://purl.org/dc/terms/title> ?t } } ORDER BY ?t"
    rows = requests.get(fuseki.url, params={"query": query}, timeout=30).json()["results"]["bindings"]
    assert [row["t"]["value"] for row in rows] == ["Edited", "Title 3", "Title 4", "Title 5"]


def test_a_deletion_waits_for_a_graph_store_that_is_not_there(cli, repository, site):
    cli("harvest")
    repository.records = {1: (None, "2020-01-03")}
    cli("harvest", "--full", "--allow-deletes")
    assert cli("harvest", "--into", f"{site.url}/data").status == 2


def test_the_newest_state_in_saved_responses_counts(lift, write):
    write(
        "in/a.xml",
        response(f"<ListRecords>{record(1, 'New', '2021-01-01')}{record(2, None, '2021-01-01')}</ListRecords>"),
    )
    write("in/b.xml", response(f"<ListRecords>{record(1, 'Old')}{record(2, 'Deleted')}</ListRecords>"))
    write("in/c.xml", record(3, "Single").replace(OAI, ""))
    write("in/d.xml", f"<o:dc {DC}><dc:title>Bare</dc:title></o:dc>")
    result = lift("in")
    assert (result.status, result.values("title")) == (0, ["Bare", "New", "Single"])


def test_dim_becomes_dcterms_with_linked_authorities_and_no_provenance(lift, documents, write):
    result = lift(write("item.xml", DIM))
    assert "urn:ldindex:source/authority/k%201" in result.values("creator")
    assert result.values("subject") == ["http://e.org/liberty"]
    assert (result.values("issued"), result.values("local.shelf")) == (["1859"], ["B 12"])
    assert result.values("isVersionOf") == ["A draft"] and "example.org" not in result.out
    (doc,) = documents("--source", "item.xml")
    assert (doc["author"], doc["topic"]) == (["Mill, John", "Mill, Harriet"], ["Liberty"])
    assert (doc["format"], doc["description"]) == (["Book"], "An essay.")


def test_simple_and_qualified_dublin_core(lift, write):
    more = """<dc:date>2020-05-05T10:00:00Z</dc:date><dc:date>1901-02</dc:date>
      <dc:description>Submitted by Depositor (depositor@example.org) on 2020-05-05</dc:description>
      <dc:identifier>10.1000/x</dc:identifier><dc:source>Mind; Vol. 10 No. 2 (1901); 30-51</dc:source>
      <t:tableOfContents xmlns:t="http://purl.org/dc/terms/">One</t:tableOfContents>"""
    result = lift(write("a.xml", record(1, "On Order", more=more)))
    found = [result.values(name) for name in ("issued", "doi", "volume", "issue", "pageEnd", "tableOfContents")]
    assert found == [["1901-02"], ["10.1000/x"], ["10"], ["2"], ["51"], ["One"]]
    assert result.values("title") == ["Mind", "On Order"] and "example.org" not in result.out


def stylesheet(inside):
    return f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
      xmlns:d="http://purl.org/dc/terms/" xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">
      <xsl:import href="ldindex:lift/oai.xsl"/>
      <xsl:template match="field[@name = 'local.shelf']">{inside}</xsl:template></xsl:stylesheet>"""


def test_a_librarian_can_replace_the_stylesheet_but_not_leave_the_sandbox(lift, write, site):
    write("item.xml", DIM)
    write("ldindex.toml", 'lift_xslt = "own.xsl"')
    write("own.xsl", stylesheet('<d:identifier><xsl:value-of select="."/></d:identifier>'))
    assert lift("item.xml").values("identifier") == ["B 12"]
    for own in (
        stylesheet('<exsl:document href="written.xml"><a/></exsl:document>'),
        stylesheet(f"""<xsl:copy-of select="document('{site.url}/a.xml')"/>"""),
        stylesheet("").replace("ldindex:lift", site.url),
        stylesheet("").replace("1.0", "2.0"),
        stylesheet('<xsl:value-of select="(("/>'),
    ):
        write("own.xsl", own)
        result = lift("item.xml")
        assert result.status == 2 and "own.xsl" in result.err
    assert not site.requests and not Path("written.xml").exists()


def test_a_later_record_outlives_an_older_tombstone(cli, lift, repository):
    items = record(1, "Restored", "2020-05-01") + record(1, "", "2020-01-08")
    repository.trouble[0] = [response(f"<ListRecords>{items}</ListRecords>")]
    assert cli("harvest").status == 0 and "Restored" in cli("dump", cli("enumerate").out.strip()).out


def test_init_picks_the_richest_format_that_a_repository_can_give(cli, site):
    namespaces = {
        "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
        "xoai": "http://www.lyncode.com/xoai",
        "m": "http://www.loc.gov/mods/v3",
    }
    formats = "".join(
        f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
        for prefix, namespace in namespaces.items()
    )
    mods = f'<mods xmlns="{namespaces["m"]}"><titleInfo><title>Tides</title></titleInfo><name><namePart>Reed, Ann</namePart></name><genre>book</genre><language>en</language></mods>'
    records = {"oai_dc": record(1, "Tides"), "m": f"<record>{header(1)}<metadata>{mods}</metadata></record>"}

    def answer(request):
        query = dict(parse_qsl(urlsplit(request.path).query))
        if query["verb"] != "ListRecords":
            return response(f"<{query['verb']}>{formats}</{query['verb']}>")
        given = records.get(query["metadataPrefix"])
        return response(f"<ListRecords>{given}</ListRecords>" if given else '<error code="cannotDisseminateFormat"/>')

    site.pages["/oai"] = answer
    said = cli("init", "--source", f"{site.url}/oai").err
    assert "to harvest the format m." in said and "Tides / Reed, Ann, English, Book" in said
    assert cli("harvest").status == cli("index").status == 0
