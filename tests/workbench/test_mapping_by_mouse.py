"""Mapping a vocabulary without typing XPath."""

import shutil
import tomllib
from pathlib import Path

from playwright.sync_api import expect

from indexer.builtin import builtin
from tests.workbench.jobs import BOOKS, write_job
from tests.workbench.pages import editor, field, go_to, press

TERMS = "https://example.org/pamphlet-terms#"


def map_as(page, place, name, target, named=False):
    page.locator(place).get_by_role("button", name=f"Map {name} as").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Target").select_option(label=target)
    if named:
        dialog.get_by_role("checkbox").check()
    press(page, "Write the template")
    expect(dialog).to_be_hidden()


def test_the_tutorials_mapping_is_made_with_the_mouse_alone(page, serve, cli, source, solr):
    shutil.copy(builtin("examples/tutorial/pamphlets.ttl"), ".")
    assert cli("init", "--source", source("pamphlets.ttl"), "--solr", solr.url).status == 0
    page.goto(serve())
    map_as(page, "#unmapped", f"<{TERMS}box>", "box_str (one value)", named=True)
    expect(field(page, "box_str")).to_have_text("Box 2")
    go_to(page, "Coverage")
    map_as(page, "main", "rdf:type", "format")
    expect(field(page, "format")).to_have_text("Pamphlet")
    assert "box_str" not in Path("stylesheet.xsl").read_text()
    press(page, "Save")
    expect(page.get_by_role("status")).to_have_text("Saved stylesheet.xsl.")
    assert "No guess" not in Path("stylesheet.xsl").read_text()
    assert cli("check").out.endswith("The job is in order.\n")
    assert cli("index").status == 0
    (tract,) = solr.docs("title:Areopagitica")
    assert (tract["format"], tract["box_str"], tract["author"]) == (["Pamphlet"], "Box 1", ["Milton, John"])


def test_facts_completions_and_a_vocabulary_in_a_job_that_has_only_a_profile(page, serve):
    data = BOOKS + ':emma :printer [ :called "Murray" ] ; :bound [ :colour "Green" ] .'
    write_job(data=data, xslt=None, dump=None, enumerate=None)
    page.goto(serve())
    map_as(page, "#unmapped", "<http://e/printer>", "publisher")
    map_as(page, "#unmapped", "<http://e/colour>", "subject")
    expect(field(page, "topic")).to_contain_text("Green")
    editor(page, "Vocabulary").fill('[properties]\nname = ["http://e/called"]\n')
    expect(field(page, "publisher")).to_have_text("Murray")

    area = editor(page)
    area.fill(area.input_value().replace("</xsl:stylesheet>", ""))
    for typed, offered in (
        ('<xsl:template match="pag', "own:pages"),
        ('"><xsl:value-of select="ld:fact(\'exte', "extent"),
    ):
        area.press_sequentially(typed)
        expect(page.get_by_role("option", name=offered)).to_be_visible()
        area.press("Enter")
    area.press_sequentially('\', .)"/><field name="editi')
    page.get_by_role("listbox").get_by_role("option", name="edition").click()
    area.press_sequentially('">First</field></xsl:template></xsl:stylesheet>')
    expect(field(page, "physical")).to_have_text("474")
    expect(field(page, "edition")).to_have_text("First")
    assert page.locator("#xslt").evaluate("panel => panel.scrollWidth <= panel.clientWidth")

    area = editor(page, "Enumeration")
    area.fill("")
    area.press_sequentially("SELECT ?subject { ?subject subj")
    page.get_by_role("listbox").get_by_role("option", name="dct:subject").click()
    area.press_sequentially(' "Navy" }')
    expect(field(page, "title")).to_have_text("Persuasion")
    press(page, "Save")
    expect(page.locator("#unsaved")).to_be_hidden()
    assert tomllib.loads(Path("ldindex.toml").read_text())["vocabulary"] == "vocabulary.toml"
