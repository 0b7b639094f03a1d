"""The IRIs of entries and of records that come without one."""

import json

import pytest
import requests

BOOK = {
    "@type": "Book",
    "name": "Knots",
    "datePublished": "1990-05",
    "author": {"@type": "Person", "name": "Pryce, O."},
}
SCHEMA = {"@context": "https://schema.org"}


def iris(documents, *arguments):
    return {doc["title"]: doc["iri_str"].removeprefix("urn:ldindex:source/") for doc in documents(*arguments)}


# The first release gave these IRIs, though it read the names and dates of these entries wrongly.
@pytest.mark.parametrize(
    ("content", "path"),
    [
        ('Authors,Title,Year\n"Tamblyn, R.J., Achebe, N.",<i>Salt</i>,2019', "c50251f5cd2e1e5abbe4"),
        (
            'dc.title,dc.contributor.author,dc.date.issued\nSand,"Hall, I.::3f2a::600||Pryce, O.",43831',
            "f9494e73922713b045e5",
        ),
        ("@book{, author={Wex, Jr., Harold}, title={Bar &amp; sea}, year={1409 H. = 1989}}", "52932403799c5503823e"),
        ("TY  - BOOK\nTI  - Clay\nAU  - Abel, A.\nPY  - 1850 B.C.\nER  - \n", "9493743a24982e713bf8"),
        (
            '<record><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Birds</subfield>'
            '<subfield code="h">[map] :</subfield><subfield code="b">the USA.</subfield></datafield></record>',
            "08f66918fe3937b4d0df",
        ),
    ],
    ids=["scopus", "dspace", "bibtex", "ris", "marc"],
)
def test_reading_better_changes_no_iri(lift, write, content, path):
    assert lift(write("entries", content)).quads[0].subject.value == f"urn:ldindex:source/work/{path}"


def test_an_iri_does_not_pass_to_an_entry_with_the_same_doi(documents, write):
    first, second = "Emma,10.1000/1\n", "Persuasion,10.1000/1\n"
    both = iris(documents, "--source", write("a.csv", f"title,doi\n{first}{second}"))
    assert both["Emma"] == "doi/10.1000/1" != both["Persuasion"]
    assert iris(documents, "--source", write("a.csv", f"title,doi\n{second}{first}")) == both
    for _ in range(2):
        assert iris(documents, "--source", write("a.csv", f"title,doi\n{second}")) == {"Persuasion": both["Persuasion"]}


TURTLE = (
    '@prefix s: <http://schema.org/> . [] a s:Book ; s:name "Knots" ; s:datePublished "1990" ; s:author "Pryce, O." .'
)
LINES = """_:a <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <https://schema.org/Book> .
_:a <https://schema.org/name> "Knots" .
_:a <https://schema.org/datePublished> "1990" .
_:a <https://schema.org/author> "Pryce, O." .
"""
LISTED = {**SCHEMA, "@type": "ItemList", "itemListElement": [{"@type": "ListItem", "item": BOOK}]}
PAGE = f"""<html><script type="application/ld+json">{json.dumps({**SCHEMA, "@graph": [BOOK]})}</script></html>"""


@pytest.mark.parametrize(
    "content",
    [json.dumps({**SCHEMA, **BOOK}), json.dumps([{**SCHEMA, **BOOK}] * 2), json.dumps(LISTED), PAGE, TURTLE, LINES],
    ids=["json-ld", "twice", "in a list", "page", "turtle", "n-triples"],
)
def test_a_blank_record_is_named_as_a_reference_is(documents, write, content):
    expected = iris(documents, "--source", write("a.csv", 'title,author,year\nKnots,"Pryce, O.",1990'))
    assert iris(documents, "--source", write("data", content), "--profile", "schema") == expected


def test_blank_records_that_look_alike_stay_apart_and_a_doi_counts_first(documents, write):
    photos = [{"@type": "Photograph", "name": "Untitled", "description": text} for text in "ABC"]
    article = {"@type": "Article", "name": "Tides", "sameAs": "https://doi.org/10.1000/T"}

    def named(*things):
        found = documents("--source", write("a.json", json.dumps({**SCHEMA, "@graph": things})), "--profile", "schema")
        return {doc.get("description"): doc["iri_str"] for doc in found}

    before = named(*photos, article)
    assert len(set(before.values())) == 4 and before[None].endswith("/doi/10.1000/t")
    assert named(photos[2], photos[1]) == {text: before[text] for text in "BC"}


def test_a_blank_record_on_a_harvested_page_is_named(cli, documents, site, write):
    site.pages["/knots"] = (200, {"Content-Type": "text/html"}, PAGE)
    write("pages.txt", f"{site.url}/knots")
    write("ldindex.toml", 'profile = "schema"\n[web]\niris = "pages.txt"')
    assert cli("harvest").status == 0
    assert iris(documents)["Knots"].startswith("work/")


@pytest.mark.parametrize(
    ("profile", "says"),
    [
        ("dcterms", "<http://purl.org/dc/terms/title>"),
        ("edm", "a <http://www.europeana.eu/schemas/edm/ProvidedCHO> ; <http://purl.org/dc/terms/title>"),
    ],
)
def test_an_endpoints_blank_records_are_counted(cli, fuseki, profile, says):
    turtle = f'<http://e/1> {says} "Named" . [] {says} "Nameless" .'
    requests.post(f"{fuseki.url}/data", turtle, headers={"Content-Type": "text/turtle"}, timeout=30).raise_for_status()
    result = cli("index", "--source", fuseki.url, "--profile", profile, "--out", "out.jsonl")
    assert "Warning (1): The enumeration query selected blank" in result.err and '"Nameless"' in result.err
