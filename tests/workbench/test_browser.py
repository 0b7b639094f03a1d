"""The workbench in a real Chromium."""

from pathlib import Path

from playwright.sync_api import expect

from tests.workbench.jobs import BOOKS, FIELDS_LINE, each, stylesheet, write_job
from tests.workbench.pages import field, go_to

SCRIPT = "<script>document.title='run'</script><img src=x onerror=alert(1)>"
FIELDS = each("dct:subject", "topic_facet") + each("e:link", "url")
DATA = BOOKS + f':x a :Book ; dct:title "{SCRIPT}" ; :link "javascript:alert(1)", "https://example.org/text" .'


def test_edit_break_save_and_step(page, serve):
    write_job()
    page.goto(serve())
    editor = page.get_by_role("textbox", name="Stylesheet")
    expect(field(page, "title")).to_have_text("Emma")
    expect(page.locator("#xslt .keyword").first).to_have_text("<xsl:stylesheet")
    assert "token" not in page.url

    edited = stylesheet(each("dct:subject", "topic"))
    editor.fill(edited)
    expect(field(page, "topic")).to_have_text("Courtship")

    editor.fill(stylesheet(each("dct:subject[", "topic")))
    expect(page.get_by_role("alert")).to_contain_text(f"Stylesheet, line {FIELDS_LINE}")
    expect(page.locator(f"#xslt pre > :nth-child({FIELDS_LINE})")).to_have_class("faulty")
    expect(field(page, "topic")).to_have_text("Courtship")
    editor.fill(stylesheet('<xsl:message terminate="yes">Not now</xsl:message>'))
    expect(page.get_by_role("alert")).to_contain_text("Not now")
    expect(field(page, "topic")).to_have_text("Courtship")

    editor.fill(edited)
    expect(page.get_by_role("alert")).to_be_hidden()
    assert Path("map.xsl").read_text() == stylesheet()
    editor.press("Control+s")
    expect(page.get_by_role("status")).to_have_text("Saved map.xsl.")
    assert Path("map.xsl").read_text() == edited

    for _ in range(2):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(field(page, "title")).to_have_text("Persuasion")
    page.get_by_label("Record IRI").fill("http://e/walden")
    page.keyboard.press("Enter")
    expect(page.locator(".card h2")).to_have_text("Walden")
    page.get_by_role("tab", name="Fields").press("ArrowRight")
    expect(page.get_by_role("tabpanel", name="Record")).to_contain_text("the stylesheet reports no facts")
    page.get_by_role("tab", name="Record").press("ArrowRight")
    expect(page.get_by_role("tabpanel", name="XML")).to_contain_text("<dct:title>Walden</dct:title>")


def test_search_and_facets_keep_record_text_as_text(page, serve, cli, solr):
    write_job(FIELDS, DATA, solr=solr.url)
    cli("index")
    page.goto(serve() + "&iri=http://e/x")
    expect(page.locator(".card h2")).to_have_text(SCRIPT)
    expect(page.locator(".card a")).to_have_text(["https://example.org/text"])
    expect(page.locator("main script, main img, a[href^=javascript]")).to_have_count(0)

    go_to(page, "Search")
    expect(page.locator(".hit h2", has_text="script")).to_have_text(SCRIPT)
    expect(page.locator("main script, main img, a[href^=javascript]")).to_have_count(0)
    page.get_by_label("Search words").fill("austen")
    page.keyboard.press("Enter")
    expect(page.locator("#total")).to_have_text("2 found")
    page.locator(".facet").get_by_role("link", name="Navy").click()
    expect(page.locator(".hit h2")).to_have_text(["Persuasion"])
    page.locator(".hit").get_by_role("link", name="Austen, Jane").click()
    expect(page.locator(".hit")).to_have_count(2)


def test_reports_use_unsaved_edits_in_a_narrow_window(page, serve, cli, solr):
    stop = '<xsl:if test="e:link"><xsl:message terminate="yes">Bad link</xsl:message></xsl:if>'
    write_job(stop, DATA, solr=solr.url)
    cli("index")
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(serve())

    def fits():
        return page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")

    edited = stylesheet(stop + each("e:pages", "physical") + each("e:paegs", "edition"))
    page.get_by_role("textbox", name="Stylesheet").fill(edited)
    go_to(page, "Diff")
    page.get_by_title("Records that gain physical").click()
    expect(page.locator("main a")).to_have_text(["Emma", "Walden"])

    go_to(page, "Coverage")
    expect(page.locator('[data-field="physical"]')).to_contain_text("67%")
    assert fits()
    page.get_by_title("Records without physical").click()
    expect(page.locator("main a")).to_have_text(["Persuasion"])

    go_to(page, "Check")
    page.get_by_role("link", name=f"Stylesheet, line {FIELDS_LINE}").click()
    expect(page.get_by_role("textbox", name="Stylesheet")).to_have_value(edited)
    expect(field(page, "physical")).to_have_text("474")
    assert fits()

    go_to(page, "Runs")
    assert fits()
    page.get_by_role("link", name="http://e/x").click()
    expect(page.get_by_role("alert")).to_contain_text("Bad link")


def test_search_shows_all_of_a_facet_and_no_page_past_the_last(page, serve, cli, solr):
    books = "".join(f':b{n} a :Book ; dct:title "T" ; dct:subject "Topic {n}" .' for n in range(25))
    write_job(FIELDS, books, solr=solr.url)
    cli("index")
    page.goto(serve().replace("/?", "/search?page=9&"))
    expect(page.locator(".pager")).to_contain_text("Page 2 of 2")
    expect(page.locator(".facet a")).to_have_count(10 + 1)
    page.get_by_role("link", name="More…").click()
    expect(page.locator(".facet a")).to_have_count(25)
