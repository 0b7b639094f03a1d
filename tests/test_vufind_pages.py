"""A small catalogue as a patron sees it, in a real VuFind and a real Chromium.

    LDINDEX_VUFIND_URL      VuFind's address
    LDINDEX_VUFIND_SOLR     the address of its biblio core, where a feed is added and then removed
    LDINDEX_VUFIND_DRIVER   1 if vufind-driver is installed there

Written for VuFind 11.1 and its stock theme. docs/vufind.md lists the settings that it needs.
"""

import os
import re
import secrets
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import pytest
import requests
from lxml import etree
from playwright.sync_api import expect, sync_playwright

from indexer.cli import execute

VUFIND = os.environ.get("LDINDEX_VUFIND_URL", "").rstrip("/")
SOLR = os.environ.get("LDINDEX_VUFIND_SOLR", "").rstrip("/")
DRIVER = os.environ.get("LDINDEX_VUFIND_DRIVER") == "1"

pytestmark = pytest.mark.skipif(not (VUFIND and SOLR), reason="needs LDINDEX_VUFIND_URL and LDINDEX_VUFIND_SOLR")
with_driver = pytest.mark.skipif(not DRIVER, reason="needs the record driver, and LDINDEX_VUFIND_DRIVER=1")

CATALOGUE = Path(__file__).with_name("vufind_pages.ttl")
FIRST = "The lighthouses of Quillmarsh : a keeper's account"
REPRINT = "Lighthouses of Quillmarsh : a keeper's account"
ALMANAC = "An almanac of Quillmarsh tides"
EBBE = "Ebbe und Flut vor Quillmarsh"
PAPERS = "Quillmarsh harbour papers"
LETTERS = "Pilots' letters from Quillmarsh"
STORM = "Storm warning for Quillmarsh"
BUOYS = "Buoys lost off Quillmarsh"
BY_DATE = [PAPERS, LETTERS, BUOYS, STORM, FIRST, ALMANAC, EBBE, REPRINT]
SCANS = "https://example.org/scans/lighthouses"
XML = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "marc": "http://www.loc.gov/MARC21/slim",
    "oai": "http://www.openarchives.org/OAI/2.0/",
}


@contextmanager
def indexed(folder, source, profile, *options):
    """Add a feed, and give each title's id. The name is new each time, since VuFind caches trees by id."""
    name = f"pages{secrets.token_hex(4)}"
    feed = ["--name", name, "--solr", SOLR, "--state", str(folder)]
    try:
        assert execute(["index", "--source", str(source), "--profile", profile, "--fullrecord", *options, *feed]) == 0
        query = {"q": f"feed_str:{name}", "fl": "id,title", "rows": 100, "wt": "json"}
        documents = requests.get(f"{SOLR}/select", query, timeout=60).json()["response"]["docs"]
        yield {document["title"]: document["id"] for document in documents}
    finally:
        assert execute(["purge", *feed]) == 0


@pytest.fixture(scope="module")
def ids(tmp_path_factory):
    with indexed(tmp_path_factory.mktemp("state"), CATALOGUE, "dcterms") as found:
        yield found


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.fail("needs Chromium: apt-get install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def page(browser, ids):
    """A page that reaches VuFind alone, and on which no script or request may fail."""
    expect.set_options(timeout=30_000)
    page, faults = browser.new_page(locale="en-US"), []
    page.route(lambda url: urlsplit(url).netloc != urlsplit(VUFIND).netloc, lambda route: route.abort())
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("response", lambda response: response.status >= 500 and faults.append(response.url))
    yield page
    page.context.close()
    assert not faults


def search(page, words="quillmarsh", field="All Fields"):
    page.goto(f"{VUFIND}/")
    page.locator("#searchForm_lookfor").fill(words)
    page.locator("#searchForm_type").select_option(label=field)
    page.get_by_role("button", name="Find", exact=True).click()
    page.wait_for_url("**/Search/Results?*")


def hits(page):
    return page.locator(".result a.title")


def expect_hits(page, *titles):
    """These results, in any order."""
    expect(hits(page)).to_have_count(len(titles))
    assert sorted(title.strip() for title in hits(page).all_inner_texts()) == sorted(titles)


def open_record(page, record_id):
    page.goto(f"{VUFIND}/Record/{record_id}")


def row(page, label):
    return page.locator(f".record tr:has(> th:text-is('{label}:')) > td:visible")


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()
    expect(page.get_by_role("tab", name=name)).to_have_attribute("aria-selected", "true")
    return page.locator(".record-tabs .tab-pane.active")


def cite(page):
    page.get_by_role("link", name="Cite this").click()
    return page.locator("#modal")


def export(page, style):
    page.locator(".export-toggle").click()
    link = page.locator(f".record-nav a[href$='style={style}']").evaluate("link => link.href")
    page.keyboard.press("Escape")
    answer = page.request.get(link)
    assert answer.ok
    return answer.body()


def harvest(page, record_id, prefix):
    def ask(**query):
        return etree.fromstring(page.request.get(f"{VUFIND}/OAI/Server?{urlencode(query)}").body())

    repository = ask(verb="Identify").findtext(".//{*}repositoryIdentifier")
    return ask(verb="GetRecord", metadataPrefix=prefix, identifier=f"oai:{repository}:{record_id}")


def subfields(xml, tag, code):
    return xml.xpath(f"//marc:datafield[@tag='{tag}']/marc:subfield[@code='{code}']/text()", namespaces=XML)


# With the driver and without it


@pytest.mark.parametrize(
    ("words", "field", "titles"),
    [
        ("quillmarsh", "All Fields", BY_DATE),
        ("harrowgill", "All Fields", [FIRST]),
        ("quillmarsh almanac", "Title", [ALMANAC]),
        ("kathe abernoth", "Author", [FIRST, EBBE]),
        ("quillmarsh shipwrecks", "Subject", [FIRST]),
        ("wickwarden", "Author", [FIRST, REPRINT, ALMANAC]),
        ("gezeitenströme", "Subject", [ALMANAC, EBBE]),
    ],
)
def test_search(page, words, field, titles):
    search(page, words, field)
    expect_hits(page, *titles)


def test_a_result_says_who_when_and_what(page):
    search(page, "quillmarsh almanac")
    expect(page.locator(".result")).to_contain_text(re.compile(r"by\s+Thornquist, Isolde\s+Published 1880"))
    expect(page.locator(".result .format")).to_have_text(["Book"])
    hits(page).click()
    expect(page.locator("h1")).to_have_text(ALMANAC)


@pytest.mark.parametrize(
    ("field", "value", "titles"),
    [
        ("format", "Book", [FIRST, REPRINT, ALMANAC]),
        ("language", "German", [EBBE]),
        ("author_facet", "Abernoth, Käthe", [FIRST, EBBE]),
        ("topic_facet", "Tides", [ALMANAC, EBBE]),
    ],
)
def test_facets(page, field, value, titles):
    search(page)
    page.locator(f"a[href*='{field}']", has_text=value).first.click()
    page.wait_for_url(f"**{field}*")
    expect_hits(page, *titles)


def test_year_slider(page):
    search(page)
    form = page.locator("#publishDateRangeFilter")
    form.get_by_label("From:").first.fill("1870")
    form.get_by_label("To:").first.fill("1925")
    form.get_by_role("button", name="Set").click()
    expect_hits(page, FIRST, ALMANAC, EBBE)


def test_sorts(page):
    search(page)
    sort = page.locator("select[name=sort]")
    sort.select_option(label="Date Ascending")
    expect(hits(page)).to_have_text(BY_DATE)
    sort.select_option(label="Date Descending")
    expect(hits(page)).to_have_text(BY_DATE[::-1])
    sort.select_option(label="Title")  # "An" and "The" do not count
    lighthouses = re.compile("ighthouses of Quillmarsh")
    expect(hits(page)).to_have_text([ALMANAC, BUOYS, EBBE, lighthouses, lighthouses, LETTERS, PAPERS, STORM])
    sort.select_option(label="Author")
    expect(hits(page).first).to_have_text(EBBE)


def test_record_page(page, ids):
    open_record(page, ids[FIRST])
    expect(page.locator("h1")).to_have_text(FIRST)
    expect(page.locator(".record .media-body").first).to_contain_text("Thirty winters on the outer skerries.")
    expect(row(page, "Main Author")).to_contain_text("Thornquist, Isolde")
    expect(row(page, "Other Authors")).to_have_text("Abernoth, Käthe (Illustrator)")
    expect(row(page, "Format")).to_have_text("Book")
    expect(row(page, "Language")).to_have_text("English")
    expect(row(page, "Published")).to_contain_text(re.compile(r"Harrowgill Press\W+1871"))
    expect(row(page, "Online Access").get_by_role("link")).to_have_attribute("href", SCANS)
    expect(row(page, "Subjects").locator(".subject-line")).to_have_count(2)
    row(page, "Subjects").get_by_role("link", name="Lighthouses").click()
    expect(hits(page).filter(has_text="Quillmarsh")).to_have_count(2)


@pytest.mark.parametrize("record_format", ["ldindex", "marc"])
def test_a_part_stands_once_in_the_heading(page, tmp_path, record_format):
    with indexed(
        tmp_path, CATALOGUE.with_name("vufind_parts.ttl"), "bibframe", "--record-format", record_format
    ) as ids:
        open_record(page, *ids.values())
        stop = "." if record_format == "marc" else ""  # VuFind shows that of the MARC, as for any MARC record
        expect(page.locator("h1")).to_have_text(f"Skerrymoor soundings : a survey. The inner banks{stop}")
        if DRIVER or record_format == "marc":
            expect(row(page, "Series")).to_have_text(re.compile(r"Skerrymoor charts\W+42"))


def test_tabs(page, ids):
    open_record(page, ids[FIRST])
    expect(open_tab(page, "Table of Contents")).to_contain_text(re.compile("The tower.*The lamp.*The wreck", re.S))
    expect(open_tab(page, "Description")).to_contain_text("312 pages")
    expect(open_tab(page, "Staff View")).to_contain_text(ids[FIRST])
    open_record(page, ids[REPRINT])
    expect(row(page, "Edition")).to_contain_text("Second edition")
    expect(open_tab(page, "Description")).to_contain_text("9780306406157")


def test_cite(page, ids):
    open_record(page, ids[ALMANAC])
    expect(cite(page)).to_contain_text("Thornquist, I. (1880). An almanac of Quillmarsh tides.")


def test_export(page, ids):
    open_record(page, ids[FIRST])
    lines = export(page, "RIS").decode().splitlines()
    assert {"TY  - BOOK", f"TI  - {FIRST}", "AU  - Thornquist, Isolde", "PY  - 1871", f"UR  - {SCANS}"} <= set(lines)


def test_versions(page):
    search(page, "harrowgill")
    page.get_by_role("link", name="Show other versions (1)").click()
    expect(hits(page).filter(has_text=re.compile(f"^\\s*{REPRINT}"))).to_have_count(1)
    expect(hits(page).filter(has_text=ALMANAC)).to_have_count(0)


def test_versions_tab(page, ids):
    open_record(page, ids[REPRINT])
    expect(open_tab(page, "Other Versions (1)").locator("a.title")).to_have_text([FIRST])


def test_a_translation_is_a_version(page, ids):
    open_record(page, ids[EBBE])
    expect(open_tab(page, "Other Versions (1)").locator("a.title")).to_have_text([ALMANAC])


def test_map(page, ids):
    open_record(page, ids[EBBE])
    expect(open_tab(page, "Map View").locator(".leaflet-marker-icon")).to_have_count(1)


def test_the_journal_is_named_once(page, ids):
    open_record(page, ids[EBBE])
    expect(page.locator(".record tr:visible", has_text="Seekartenblätter")).to_have_count(1)


def test_collection_and_its_tree(page, ids):
    search(page, "quillmarsh storm")
    page.locator(".result").get_by_role("link", name=PAPERS).click()
    expect(page.locator("h1")).to_have_text(PAPERS)
    expect_hits(page, LETTERS, STORM, BUOYS)

    open_record(page, ids[STORM])
    expect(row(page, "Published in")).to_contain_text(LETTERS)
    tree = open_tab(page, "Context").locator("a.js-record-link")
    expect(tree).to_have_text([PAPERS, LETTERS, STORM, BUOYS])
    tree.last.click()
    expect(page.locator("h1")).to_have_text(BUOYS)


def test_author_page(page, ids):
    open_record(page, ids[ALMANAC])
    row(page, "Main Author").get_by_role("link").click()
    page.wait_for_url("**/Author/Home?*")
    expect_hits(page, FIRST, REPRINT, ALMANAC)
    expect(page.locator(".sidebar")).to_contain_text("Lighthouses")


def test_oai_dublin_core(page, ids):
    assert harvest(page, ids[FIRST], "oai_dc").xpath("//dc:title/text()", namespaces=XML) == [FIRST]


# What the driver adds


@with_driver
def test_place_of_publication(page, ids):
    open_record(page, ids[FIRST])
    expect(row(page, "Published")).to_contain_text(re.compile(r"Edinburgh\W+Harrowgill Press\W+1871"))
    assert "CY  - Edinburgh" in export(page, "RIS").decode().splitlines()


@with_driver
def test_a_citation_has_the_last_page(page, ids):
    open_record(page, ids[EBBE])
    expect(cite(page)).to_contain_text("Seekartenblätter, 7, 45-62")


@with_driver
def test_notes(page, ids):
    open_record(page, ids[FIRST])
    expect(open_tab(page, "Description")).to_contain_text("Printed on sailcloth.")
    expect(row(page, "Access")).to_contain_text("Reading room only")


@with_driver
def test_link_labels(page, ids):
    open_record(page, ids[FIRST])
    expect(row(page, "Online Access").get_by_role("link")).to_have_text(["Scanned pages"])


@with_driver
def test_each_part_of_a_subject_is_a_link(page, ids):
    open_record(page, ids[FIRST])
    links = row(page, "Subjects").locator(".subject-line", has_text="Shipwrecks").get_by_role("link")
    expect(links).to_have_text(["Shipwrecks", "Quillmarsh", "History"])
    links.last.click()
    expect_hits(page, FIRST)


@with_driver
def test_marc_export(page, ids):
    open_record(page, ids[FIRST])
    xml = etree.fromstring(export(page, "MARCXML"))
    assert xml.xpath("//marc:controlfield[@tag='001']/text()", namespaces=XML) == [ids[FIRST]]
    assert subfields(xml, "856", "u") == [SCANS]
    binary = export(page, "MARC")
    assert int(binary[:5]) == len(binary)
    assert "Abernoth, Käthe".encode() in binary


@with_driver
def test_oai_marc(page, ids):
    assert subfields(harvest(page, ids[ALMANAC], "marc21"), "245", "a")[0].rstrip(" ./") == ALMANAC


@with_driver
def test_the_library_system_is_not_asked(page, ids):
    asked = []
    page.on("request", lambda request: "getItemStatuses" in request.url and asked.append(request.url))
    search(page)
    expect_hits(page, *BY_DATE)
    expect(page.locator(".ajaxItem")).to_have_count(0)
    open_record(page, ids[FIRST])
    expect(page.get_by_role("tab", name="Description")).to_have_attribute("aria-selected", "true")
    expect(page.get_by_role("tab", name="Holdings")).to_have_count(0)
    page.wait_for_load_state("networkidle")
    assert not asked


@with_driver
def test_other_records_keep_their_holdings_tab(page):
    other = f"pages{secrets.token_hex(4)}-other"

    def update(body):
        requests.post(f"{SOLR}/update?commit=true", json=body, timeout=60).raise_for_status()

    update([{"id": other, "title_short": "Not from ldindex"}])
    try:
        open_record(page, other)
        expect(page.get_by_role("tab", name="Holdings")).to_have_attribute("aria-selected", "true")
    finally:
        update({"delete": {"id": other}})
