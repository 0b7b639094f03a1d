import io
import time
import zipfile
import zlib
from pathlib import Path

import pytest

from benchmarks.pdfs import pdf
from indexer.fulltext.formats import read_file, searchable
from tests.support.feeds import stylesheet

PREFIXES = "@prefix d: <http://purl.org/dc/terms/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
ALTO = """<?xml version="1.0"?><alto xmlns="http://www.loc.gov/standards/alto/ns-v4#"><Layout><TextLine>
<String CONTENT="grey"/><String CONTENT="whale" SUBS_TYPE="HypPart1"/><HYP CONTENT="-"/></TextLine>
<TextLine><String CONTENT="bone"/></TextLine></Layout></alto>"""
HOCR = """<?xml version="1.0"?><html><head><title/></head><body><span class="ocr_line"><span class="ocrx_word">grey</span><span
class="ocrx_word">whale-</span></span><span class="ocr_line"><span class="ocrx_word">bone</span></span></body></html>"""
HTML = "<!DOCTYPE html><title>Menu</title><nav>Menu</nav><script>Menu</script><p>grey</p><p><b>w</b>hale&shy;bone"


def epub():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as book:
        book.writestr("META-INF/container.xml", '<container><rootfile full-path="o/p.opf"/></container>')
        book.writestr("o/p.opf", '<package><item id="a" href="a%20b.xhtml"/><itemref idref="a"/></package>')
        book.writestr("o/a b.xhtml", HTML)
    return content.getvalue()


def tagged(body):
    """A file on a server that gives it an ETag."""
    tag = {"ETag": f'"{zlib.crc32(body)}"'}
    return lambda request: (304, {}, "") if request.headers["If-None-Match"] == tag["ETag"] else (200, tag, body)


@pytest.fixture
def feed(site, write):
    """``feed(a='d:relation <{}/a.pdf>')`` writes records, and returns the arguments that index them."""

    def make(**records):
        lines = [
            f'<http://e/{name}> d:title "{name}"; {more.replace("{}", site.url)} .' for name, more in records.items()
        ]
        return "--source", write("data.ttl", PREFIXES + "\n".join(lines)), "--fulltext", f"{site.url}/f/", "--rate", 500

    return make


def texts(docs):
    return {doc["title"]: doc.get("fulltext") for doc in docs}


@pytest.mark.parametrize(
    "content",
    [
        pdf([["grey whale-", "bone"]]),
        b"grey whale-\r\nbone",
        "grey whale¬\nbone é".encode("cp1252"),
        "grey whalebone".encode("utf-16"),
        ALTO.encode(),
        HOCR.encode(),
        HTML.encode(),
        epub(),
    ],
    ids=["pdf", "text", "cp1252", "utf-16", "alto", "hocr", "html", "epub"],
)
def test_each_format_gives_its_words(content, write):
    text = read_file(write("file", content), None).text
    assert text.split()[:2] == ["grey", "whalebone"]
    assert "Menu" not in text


def test_line_ends_and_ligatures_hide_no_word(write):
    assert searchable("a well-\nknown oﬃce, 1914-\n1918").split() == [
        "a",
        "wellknown",
        "office,",
        "1914-",
        "1918",
        "well-known",
    ]
    assert read_file(write("file", pdf([["\1sh and \2oe"]])), None).text == "fish and floe"


def test_a_word_in_a_pdf_finds_its_record_and_an_unchanged_file_is_not_downloaded(site, feed, cli, solr):
    site.pages["/f/a.pdf"], site.pages["/f/b.pdf"] = tagged(pdf([["narwhal"]])), tagged(pdf([["beluga"]]))
    job = ("index", *feed(a="d:relation <{}/f/a.pdf>", b="d:relation <{}/f/b.pdf>"), "--solr", solr.url, "--json")
    assert "Full text: 2 files downloaded" in cli(*job).err
    assert [doc["title"] for doc in solr.docs("fulltext:narwhal")] == ["a"]
    again = cli(*job)
    assert (again.json["indexed"], "0 files downloaded" in again.err) == (0, True)

    site.pages["/f/a.pdf"] = tagged(pdf([["orca"]]))
    assert cli(*job).json["indexed"] == 1
    assert (len(solr.docs("fulltext:orca")), solr.docs("fulltext:narwhal")) == (1, [])

    site.stop()
    down = cli(*job, "--full")
    assert (down.status, "old text was kept" in down.err, len(solr.docs("fulltext:orca"))) == (0, True, 1)

    feed(a="d:relation <{}/f/a.pdf>")
    assert cli(*job).json["deleted"] == 1
    assert not kept(b"beluga")


def kept(word):
    return [file for file in Path(".ldindex").rglob("*") if file.is_file() and word in file.read_bytes()]


def test_a_file_without_dates_is_known_by_its_length(site, feed, documents):
    job = feed(a="d:relation <{}/f/a.txt>")
    for text in ("orca", "orca", "narwhal"):
        site.pages["/f/a.txt"] = (200, {"Content-Length": str(len(text))}, text)
        assert texts(documents(*job)) == {"a": text}
    assert [request.command for request in site.requests if "a.txt" in request.path] == ["GET", "HEAD", "HEAD", "GET"]


def test_landing_pages_and_viewers_lead_to_the_file(site, feed, documents):
    site.pages["/f/a"] = '<html><meta name="citation_pdf_url" content="a.pdf">Menu'
    site.pages["/f/article/view/3/4"] = '<html><a class="download" href="/f/article/download/3/4/5">Menu</a>'
    site.pages["/f/d"] = "<html>Menu"
    for path in ("a.pdf", "article/download/1/2", "article/download/3/4/5"):
        site.pages[f"/f/{path}"] = pdf([[path]])
    job = feed(
        a="foaf:page <{}/f/a>",
        b='d:relation "{}/f/article/view/1/2"',
        c='d:relation "{}/f/article/view/3/4"',
        d="foaf:page <{}/f/d>",
    )
    assert texts(documents(*job)) == {
        "a": "a.pdf",
        "b": "article/download/1/2",
        "c": "article/download/3/4/5",
        "d": None,
    }


def slowly(_):
    def pieces():
        for _ in range(50):
            time.sleep(0.1)
            yield b"x"

    return 200, {}, pieces()


@pytest.mark.parametrize(
    ("page", "said"),
    [
        (pdf([["orca"]])[:200], "torn or damaged PDF"),
        (epub()[:200], "torn or damaged EPUB"),
        ((200, {"Content-Length": "5000"}, b"%PDF-"), "the connection broke"),
        (pdf([["orca"]], locked=True), "locked with a password"),
        (pdf([[]]), "holds no text"),
        ((200, {"Content-Length": "2000000000"}, ""), "larger than 1,000 MB"),
        (slowly, "no whole answer in time"),
        (b"\x89PNG\0\0", "it is no PDF"),
        ("<html>Log in", "sent a web page in its place"),
        ((302, {"Location": "/private/a.pdf"}, ""), "not in the job's fulltext list"),
        ((403, {}, ""), "HTTP 403"),
        ((500, {}, ""), "HTTP 500"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_costs_only_its_own_text(page, said, site, feed, cli, write):
    site.pages["/f/a.pdf"], site.pages["/f/b.pdf"] = page, pdf([["beluga"]])
    job = feed(a="d:relation <{}/f/a.pdf>", b="d:relation <{}/f/b.pdf>")
    result = cli("index", write("job.toml", f"timeout = {2 if page is slowly else 60}"), *job, "--out", "out.jsonl")
    assert (result.status, said in result.err, f"{site.url}/f/a.pdf" in result.err) == (0, True, True), result.err
    assert [line.count('"fulltext"') for line in Path("out.jsonl").read_text().splitlines()].count(1) == 1
    assert "/private/a.pdf" not in site.paths


def test_a_reader_that_takes_too_long_is_replaced(write):
    from indexer.fulltext.reader import FileReader

    reader = FileReader(0.01)
    assert "takes over 0.01 s" in reader.read(write("a", pdf([["orca"]])), None).fault
    reader._seconds = 60
    assert reader.read(Path("a").resolve(), None).text == "orca"


def test_robots_and_pauses_are_obeyed(site, feed, documents):
    site.pages["/robots.txt"] = "User-agent: *\nDisallow: /f/*b.pdf$"
    answers = [(429, {"Retry-After": "1"}, ""), pdf([["orca"]])]
    site.pages["/f/a.pdf"], site.pages["/f/b.pdf"] = lambda _: answers.pop(0), pdf([["beluga"]])
    job = feed(a="d:relation <{}/f/a.pdf>", b="d:relation <{}/f/b.pdf>", c="d:relation <{}/other/c.pdf>")
    assert texts(documents(*job)) == {"a": "orca", "b": None, "c": None}
    assert site.paths == ["/robots.txt", "/f/a.pdf", "/f/a.pdf"]


@pytest.mark.parametrize(
    "closing",
    ['d:accessRights "info:eu-repo/semantics/restrictedAccess"', 'd:available "2999-01-01"', "a <http://e/Private>"],
)
def test_nothing_is_fetched_or_kept_for_a_closed_record(closing, site, feed, documents, write):
    site.pages["/f/a.pdf"] = pdf([["narwhal"]])
    withhold = ("--withhold", write("withhold.rq", "SELECT ?subject { ?subject a <http://e/Private> }"))
    documents(*feed(a="d:relation <{}/f/a.pdf>", b='d:issued "1851"'), *withhold)
    assert kept(b"narwhal")
    site.requests.clear()
    closed = documents(*feed(a=f"d:relation <{{}}/f/a.pdf>; {closing}", b='d:issued "1851"'), *withhold)
    assert (set(texts(closed).values()), site.requests, kept(b"narwhal")) == ({None}, [], [])


def test_a_page_does_not_lead_to_a_withheld_file(site, feed, documents, write):
    site.pages["/f/a"], site.pages["/f/a.pdf"] = '<meta name="citation_pdf_url" content="a.pdf">', pdf([["narwhal"]])
    query = write("withhold.rq", f"SELECT ?subject {{ VALUES ?subject {{ <{site.url}/f/a.pdf> }} }}")
    assert texts(documents(*feed(a="foaf:page <{}/f/a>"), "--withhold", query)) == {"a": None}
    assert "/f/a.pdf" not in site.paths


def test_vufinds_own_functions_fetch_under_the_same_rules(site, feed, documents, write):
    site.pages["/f/a.pdf"] = site.pages["/other/a.pdf"] = pdf([["narwhal"]])
    fields = """<field name="title"><xsl:value-of select="dct:title"/></field><field name="fulltext" xmlns:php="http://php.net/xsl">
        <xsl:value-of select="php:function('VuFind::harvestWithParser', string(dct:source))"/></field>"""
    job = feed(
        a='d:source "{}/f/a.pdf"',
        b='d:source "{}/other/a.pdf"',
        c='d:source "{}/f/a.pdf"; d:rights "info:eu-repo/semantics/embargoedAccess"',
    )
    assert texts(documents(*job, "--xslt", write("map.xsl", stylesheet(fields)))) == {
        "a": "narwhal",
        "b": None,
        "c": None,
    }
    assert site.paths == ["/robots.txt", "/f/a.pdf"]
