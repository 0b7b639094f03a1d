"""No tab, restart or change on disk loses an edit."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from indexer.workbench.web.merging import merged
from tests.workbench.jobs import each, stylesheet, write, write_job
from tests.workbench.pages import editor, field, go_to, press

MINE = stylesheet(each("dct:subject", "topic"))
THEIRS = stylesheet(top="<!-- theirs -->")
BOTH = stylesheet(each("dct:subject", "topic"), top="<!-- theirs -->")


def test_two_tabs_and_a_restart(page, serve):
    write_job()
    page.goto(address := serve())
    other = page.context.new_page()
    other.goto(address)
    expect(field(other, "title")).to_have_text("Emma")
    editor(page).fill(MINE)
    expect(field(page, "topic")).to_have_text("Courtship")
    other.evaluate(  # typed into a tab that has not heard of the first one's edit
        "text => { const area = document.querySelector('#xslt textarea'); area.value = text; area.dispatchEvent(new Event('input')) }",
        THEIRS,
    )
    expect(other.get_by_role("textbox", name="Stylesheet")).to_have_value(BOTH)
    press(other, "Next record")
    expect(field(other, "topic")).to_have_text("Navy")
    page.reload()
    expect(editor(page)).to_have_value(BOTH)

    serve.stop()
    page.goto(serve())
    expect(editor(page)).to_have_value(BOTH)
    press(page, "Discard")
    expect(editor(page)).to_have_value(stylesheet())
    press(page, "Undo")
    expect(editor(page)).to_have_value(BOTH)
    for number in range(5):
        editor(page).fill(f"{BOTH}<!-- {number} -->")
        page.keyboard.press("Control+s")
        page.keyboard.press("Control+s")
    expect(page.locator("#unsaved")).to_be_hidden()
    expect(page.locator("#conflict")).to_be_hidden()
    assert Path("map.xsl").read_text() == f"{BOTH}<!-- 4 -->"


def test_each_way_out_of_a_change_on_disk(page, serve):
    write_job()
    page.goto(serve())
    for choice, kept in (
        ("Merge", BOTH),
        ("Keep mine", MINE),
        ("Keep the file's", THEIRS),
        ("Save mine as a copy", THEIRS),
    ):
        write("map.xsl", stylesheet())
        page.reload()
        editor(page).fill(MINE + "x")
        expect(page.get_by_role("alert")).to_be_visible()
        write("map.xsl", THEIRS)
        page.keyboard.press("Control+End")
        page.keyboard.press("Backspace")
        versions = page.get_by_role("region", name="Two versions")
        expect(versions.locator("figure", has_text="The file's").locator(".differs").first).to_contain_text("theirs")
        press(page, "Save")
        expect(page.get_by_role("status")).to_contain_text("was not saved")
        press(page, choice)
        expect(versions).to_be_hidden()
        expect(editor(page)).to_have_value(kept)
        page.keyboard.press("Control+s")
        expect(page.locator("#unsaved")).to_be_hidden()
        assert Path("map.xsl").read_text() == kept
    assert Path("map-2.xsl").read_text() == MINE


def test_a_file_that_is_renamed_or_not_utf8_keeps_the_editor_open_and_the_check_red(page, serve):
    write_job()
    page.goto(serve())
    editor(page).fill(MINE)
    expect(field(page, "topic")).to_have_text("Courtship")
    Path("map.xsl").rename("other.xsl")
    Path("dump.rq").write_bytes("# Café\nDESCRIBE ?subject".encode("latin-1"))
    go_to(page, "Check")
    expect(page.locator("main .notice").first).to_contain_text("cannot run")
    go_to(page, "Editor")
    expect(editor(page)).to_have_value(MINE)
    expect(page.locator("#trouble")).to_contain_text("map.xsl cannot be read")
    expect(editor(page, "Dump")).to_have_value("# Café\nDESCRIBE ?subject")
    press(page, "Save")
    expect(page.locator("#trouble")).to_be_hidden()
    assert Path("map.xsl").read_text() == MINE and "Café" in Path("dump.rq").read_text("utf-8")

    Path("books.ttl").rename("gone.ttl")
    go_to(page, "Check")
    expect(page.locator("main .notice").first).to_contain_text("cannot run")


@pytest.mark.parametrize(
    ("mine", "theirs", "expected"),
    [
        ("A b c", "a b C", "A b C"),
        ("a c", "a b c d", "a c d"),
        ("a B c", "a B c", "a B c"),
        ("a X c", "a Y c", "a <<<<<<<_yours X ======= Y >>>>>>>_theirs c"),
        ("a b X c", "a b Y c", "a b <<<<<<<_yours X ======= Y >>>>>>>_theirs c"),
    ],
)
def test_merging(mine, theirs, expected):
    text, has_clash = merged(*(each.replace(" ", "\n") for each in ("a b c", mine, theirs)), "theirs")
    assert (text.replace(" ", "_").replace("\n", " "), has_clash) == (expected, "<" in expected)


def test_an_unsettled_merge_is_not_saved(page, serve):
    write_job()
    before = Path("map.xsl").read_text()
    page.goto(serve())
    editor(page).fill(f"{before}<<<<<<< yours\na\n=======\nb\n>>>>>>> the file's\n")
    press(page, "Save")
    expect(page.locator("#status")).to_contain_text("was not saved")
    assert Path("map.xsl").read_text() == before
