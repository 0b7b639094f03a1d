"""Nothing is green that should not be, and each error is where its mistake is."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.workbench.jobs import BOOKS, each, stylesheet, write, write_job
from tests.workbench.pages import editor, field, go_to, marked, press

FACTS = """<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:ld="urn:ldindex:xslt"
    xmlns:dct="http://purl.org/dc/terms/"
    xmlns:foaf="http://xmlns.com/foaf/0.1/" xmlns:e="http://e/">
  <xsl:import href="ldindex:vufind/library.xsl"/>
  <xsl:template match="dct:title"><xsl:value-of select="ld:fact('title', .)"/></xsl:template>
  <xsl:template match="dct:creator"><xsl:value-of select="ld:fact('creator', .)"/></xsl:template>
  MORE
</xsl:stylesheet>
"""
# What she types, and what the message says.
MISTAKES = {
    '<xsl:template match="e:rare"><xsl:value-of select="ld:fact(\'autor\', .)"/></xsl:template>': "no kind of fact called 'autor'",
    '<xsl:template match="e:note"><xsl:value-of select="ld:fact(\'autor\', .)"/></xsl:template>': "no kind of fact called 'autor'",
    '<xsl:template match="e:rare"><field>x</field></xsl:template>': "a field has no name",
    '<xsl:template match="foaf:name"><xsl:value-of select="ld:fact(\'note\', .)"/></xsl:template>': "never runs",
    '<xsl:template name="fields"><field name="a_str">R & D</field></xsl:template>': "a bare & must be written &amp;",
    "<xsl:template match=“e:note”/>": "curly quotation mark",
    '<xsl:template match="e:note”/>\n<xsl:template match="e:pages"/>': "curly quotation mark",
    '<xsl:template match="e:note"><xsl:value-of select="ld:fact(‘note’, .)"/></xsl:template>': "curly quotation mark",
    '<xsl:template name="fields"><xsl:call-template name="fields"/></xsl:template>': "calls itself without end",
    '<xsl:template match="e:note">\n\n<xsl:template match="e:pages"/>': "this <xsl:template> is never closed",
    '<xsl:template match="e:note"></xsl:templte>': "</xsl:templte> does not close <xsl:template>",
}
FOUND_BY_THE_DATA = 4  # the first ones. The others are found before any source is asked.


def test_each_mistake_is_marked_on_its_line_and_told_in_her_terms(page, serve, source, solr):
    write_job(solr=solr.url)
    write("map.xsl", FACTS.replace("MORE", ""))
    page.goto(serve("--source", where := source("books.ttl")))
    messages = page.locator("#mapping")
    for typed, said in list(MISTAKES.items())[: None if where == "books.ttl" else FOUND_BY_THE_DATA]:
        editor(page).fill(FACTS.replace("MORE", typed))
        expect(messages).to_contain_text(re.compile(f"Stylesheet, line 7: [^\n]*{re.escape(said)}"))
        expect(marked(page)).to_have_text(typed.split("\n")[0])
        editor(page).fill(FACTS.replace("MORE", ""))
        expect(marked(page)).to_have_count(0)

    editor(page).fill(
        FACTS.replace(
            "MORE",
            '<xsl:template match="e:note|e:pages"><field name="a_str"><xsl:value-of select="."/></field></xsl:template>',
        )
    )
    expect(page.locator("#fields .notice")).to_contain_text("call it a_str_mv")

    editor(page).fill(FACTS.replace("MORE", "").replace("Transform", "Transfrom"))
    expect(messages).to_contain_text(re.compile("Stylesheet, line 1: [^\n]*XSL/Transform"))

    editor(page).fill(FACTS.replace("MORE", "").replace("dc/terms/", "dc/temrs/"))
    expect(marked(page)).to_have_text('xmlns:dct="http://purl.org/dc/temrs/"')
    expect(messages).to_contain_text("which is <http://purl.org/dc/terms/>")
    go_to(page, "Check")
    expect(page.get_by_role("link", name="Stylesheet, line")).to_have_text(["Stylesheet, line 2"])
    expect(page.locator("main")).not_to_contain_text("Give the stylesheet a template")
    go_to(page, "Editor")
    press(page, "Discard")

    listing = (
        "PREFIX e: <http://e/>\nPREFIX dct: <http://purl.org/dc/terms/>\nSELECT ?subject { ?subject dct:title ?t }"
    )
    editor(page, "Enumeration").fill(listing.replace("terms/>", "terms/"))
    expect(page.get_by_role("alert")).to_contain_text("line 2: the address of PREFIX dct: lacks its closing >")
    editor(page, "Enumeration").fill(listing.replace("?t }", '"Walden" }'))
    expect(field(page, "title")).to_have_text("Walden")
    editor(page, "Enumeration").fill(listing.replace("terms/", "term/"))
    expect(page.get_by_role("alert")).to_contain_text("line 2: the namespace <http://purl.org/dc/term/> is not")
    go_to(page, "Check")
    expect(page.get_by_role("link", name="Enumeration, line")).to_have_text(["Enumeration, line 2"])
    expect(page.locator("main")).not_to_contain_text("--profile")


def test_a_reload_leaves_a_record_that_is_no_longer_listed(page, serve):
    write_job()
    listing = 'SELECT ?subject { ?subject <http://purl.org/dc/terms/title> "TITLE" }'
    write("one.rq", listing.replace("TITLE", "Emma"))
    page.goto(serve("--enumerate", "one.rq"))
    expect(field(page, "title")).to_have_text("Emma")
    write("one.rq", listing.replace("TITLE", "Walden"))
    page.reload()
    expect(field(page, "title")).to_have_text("Walden")


def test_diff_promises_only_what_a_run_would_do(page, serve, cli, source, solr):
    more = "".join(f':x{n} a :Book ; dct:title "X" .' for n in range(12))
    write_job(data=BOOKS + more, solr=solr.url)
    where = ("--source", source("books.ttl"))
    cli("index", *where)
    page.goto(serve(*where))

    def diff_after(name, text):
        go_to(page, "Editor")
        editor(page, name).fill(text)
        go_to(page, "Diff")
        expect(page.locator(".figures")).to_be_visible()
        return page.locator("main")

    expect(diff_after("Stylesheet", stylesheet(each("e:pages", "leaves")))).to_contain_text("no field 'leaves'")
    expect(page.locator("main")).not_to_contain_text("already has")
    clashing = stylesheet('<xsl:if test="dct:subject"><field name="id">same</field></xsl:if>')
    expect(diff_after("Stylesheet", clashing)).to_contain_text("its id, same, is also that of <http://e/emma>")
    expect(page.locator(".figures li").first).to_have_text("1 changed")
    only_one = 'SELECT ?subject { ?subject <http://purl.org/dc/terms/title> "Emma" }'
    expect(diff_after("Enumeration", only_one)).to_contain_text("So a run would stop")

    write("map.xsl", clashing)
    assert cli("index", *where).status == 1
    go_to(page, "Editor")
    for name in ("Enumeration", "Stylesheet"):
        editor(page, name)
        if page.get_by_role("button", name="Discard").is_enabled():
            press(page, "Discard")
    go_to(page, "Runs")
    page.locator(".places a").click()
    expect(page.locator("#card .notice.error")).to_contain_text("drops out at the step “post”")

    go_to(page, "Coverage")
    names = page.locator('[data-property="foaf:name"]')
    expect(names.locator('[data-label="Records"]')).to_have_text("0")
    expect(names.locator('[data-label="By a link"]')).to_have_text("3")


def test_a_kept_case_fails_the_check_and_marc_is_shown_by_line(page, serve, cli, source, solr):
    write_job(solr=solr.url, fullrecord=True)
    write("map.xsl", FACTS.replace("MORE", ""))
    where = ("--source", source("books.ttl"))
    cli("index", *where)
    page.goto(serve(*where))
    expect(field(page, "fullrecord").locator("li", has_text="245")).to_have_text("245 10 $a Emma.")
    press(page, "Keep as a case")
    expect(page.get_by_role("status")).to_contain_text("Kept as cases/emma.ttl")
    assert cli("test").status == 0 and "Austen, Jane" in Path("cases/emma.expected.json").read_text()

    editor(page).fill(FACTS.replace("MORE", "").replace("'title', .", "'title', concat(., ' again')"))
    go_to(page, "Check")
    expect(page.locator("main .notice.error").first).to_have_text("The job can run, but 1 case failed.")
    go_to(page, "Diff")
    change = page.locator("section", has=page.locator("h3", has_text="fullrecord")).locator(".after").first
    expect(change.locator("li")).to_have_text(["245 10 $a Emma again."])
    expect(change.locator("mark")).to_have_text("again")
