"""Librarians' own stylesheets, and every example of docs/profiles.md."""

import re
from pathlib import Path
from xml.sax.saxutils import quoteattr

from indexer.lower.functions import KINDS, functions
from indexer.lower.php import php_functions
from indexer.lower.scope import Scope

MANUAL = (Path(__file__).parents[2] / "docs/profiles.md").read_text("utf-8")
RECORD = re.search(r"```turtle\n(.*?)```", MANUAL, re.DOTALL)[1]
OWN_FIELDS, OWN_FACTS = re.findall(r"```xml\n(.*?)```", MANUAL, re.DOTALL)
EXAMPLES = dict(re.findall(r"^\| `([^`]*\(.*)` \| `([^`]*)` \|$", MANUAL, re.MULTILINE))


def stylesheet(body):
    return f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
        xmlns:ld="urn:ldindex:xslt"
        xmlns:php="http://php.net/xsl" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:dct="http://purl.org/dc/terms/"
        xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:foaf="http://xmlns.com/foaf/0.1/"
        xmlns:bibo="http://purl.org/ontology/bibo/">{body}</xsl:stylesheet>"""


def lowered(index, text, data=RECORD, *options):
    Path("own.xsl").write_text(text, "utf-8")
    return index(data, "--xslt", "own.xsl", *options)


def changes(index, text):
    before, after = index(RECORD)["moby-dick"], lowered(index, text)["moby-dick"]
    names = {name for name in before | after if not name.startswith("ld_") and not name.endswith("_indexed")}
    return {name: after.get(name) for name in names if before.get(name) != after.get(name)}


def test_one_template_replaces_removes_and_adds_fields_and_touches_no_other(index):
    assert changes(index, OWN_FIELDS) == {"format": ["Rare Book"], "physical": None, "audience_str_mv": ["Sailors"]}


def test_one_template_maps_or_hides_a_property(index):
    changed = changes(index, OWN_FACTS)
    assert "3 v." not in changed.pop("allfields")
    assert changed == {"physical": None, "topic": ["Sailors"], "topic_facet": ["Sailors"], "topic_browse": ["Sailors"]}


def test_replacing_the_authors_leaves_no_role_paired_with_the_wrong_name(index):
    body = """<xsl:import href="ldindex:dcterms.xsl"/>
        <xsl:template name="fields"><field name="author">Anonymous</field></xsl:template>"""
    book = lowered(index, stylesheet(body), ':book dct:title "T" ; relators:aut "A", "B" .')["book"]
    assert (book["author"], book.get("author_role")) == (["Anonymous"], None)


def test_the_manuals_examples(index):
    Path("places.properties").write_text("NY = New York\n")
    fields = "".join(
        f'<field name="example{n}_str"><xsl:value-of select={quoteattr(expression)}/></field>'
        for n, expression in enumerate(EXAMPLES)
    )
    body = f'<xsl:template match="/"><doc><xsl:for-each select="*/*[1]">{fields}</xsl:for-each></doc></xsl:template>'
    documents = lowered(index, stylesheet(body))
    assert documents.status == 0, documents.err
    found = {expression: documents["moby-dick"][f"example{n}_str"][0] for n, expression in enumerate(EXAMPLES)}
    assert found == EXAMPLES


def test_the_manual_has_every_function_and_every_kind_of_fact():
    scope = Scope(lambda _: None, False, facts=None)
    examples = " ".join(EXAMPLES)
    assert [name for name in functions(scope) if f"ld:{name}(" not in examples] == []
    assert [name for name in php_functions(scope) if f"'{name}'" not in examples] == []
    assert [kind for kind in KINDS if f"`{kind}`" not in MANUAL] == []


def test_a_misspelt_kind_and_a_missing_map_are_named(index):
    for call, message in (
        ("ld:fact('subjet', .)", "no kind of fact called 'subjet'. Did you mean 'subject'?"),
        ("ld:map(., 'absent.properties')", "absent.properties was not found"),
    ):
        body = f"""<xsl:import href="ldindex:dcterms.xsl"/>
            <xsl:template match="dct:audience"><xsl:value-of select="{call}"/></xsl:template>"""
        documents = lowered(index, stylesheet(body))
        assert documents.status != 0
        assert message in " ".join(documents.err.split())


def test_a_failed_record_leaves_no_fact_to_the_next(index):
    body = """<xsl:import href="ldindex:dcterms.xsl"/>
        <xsl:template match="dct:valid"><xsl:message terminate="yes">no</xsl:message></xsl:template>"""
    data = ':a dct:title "A" ; dct:creator "First" ; dct:valid "x" . :b dct:title "B" . :c dct:title "C" .'
    documents = lowered(index, stylesheet(body), data)
    assert {iri: fields["allfields"] for iri, fields in documents.items()} == {"b": ["B"], "c": ["C"]}


def test_a_stylesheet_written_for_shanghai_runs_unchanged(index):
    body = """<xsl:template match="rdf:RDF"><add><xsl:apply-templates select="bibo:Book"/></add></xsl:template>
        <xsl:template match="bibo:Book"><doc>
          <field name="recordtype">opus</field>
          <field name="title"><xsl:value-of select="dct:title"/></field>
          <field name="author"><xsl:value-of select="dct:creator/foaf:Person/foaf:name"/></field>
        </doc></xsl:template>"""
    data = ':book a bibo:Book ; dct:title "Emma" ; dct:creator :p . :p a foaf:Person ; foaf:name "Austen, Jane" .'
    book = lowered(index, stylesheet(body), data, "--shape", "typed")["book"]
    assert (book["title"], book["author"]) == (["Emma"], ["Austen, Jane"])
    assert book.get("record_format", book.get("recordtype")) == ["opus"]
