"""What databases, repositories and people put into their exports, read as a cataloguer would."""

import json

import pytest

DC = '<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>T</dc:title>{}</dc>'
RIS = "TY  - JOUR\nTI  - T\n{}\nER  - \n"
TURTLE = """
@prefix : <http://e/> . @prefix bf: <http://id.loc.gov/ontologies/bibframe/> .
@prefix dct: <http://purl.org/dc/terms/> .
@prefix edm: <http://www.europeana.eu/schemas/edm/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
"""


def subjects(*values):
    return DC.format("".join(f"<dc:subject>{value}</dc:subject>" for value in values))


def book(**fields):
    return json.dumps({"@context": "https://schema.org", "@type": "Book", "name": "T", **fields})


HABITS = {
    "tags as headings": ("AU\tTI\tSO\tPY\nHall, I; Abel, B\tT\tTides\t1999\n", {"author": ["Hall, I", "Abel, B"]}),
    "a byline from PubMed": ('Title,Authors\nT,"Hall IJ, Abel BC."', {"author": ["Hall IJ", "Abel BC"]}),
    "a mark for no value": ("Title,Publisher,Abstract\nT,NA,[No abstract available]", {"publisher": None}),
    "a person as keyword": ('Title,Keywords\nT,"Hall, Ida, 1900-1980"', {"topic_facet": ["Hall, Ida, 1900-1980"]}),
    "titles by language": (
        "dc.title[en_US],dc.title[cs],dc.language.iso\nPonds,Rybníky,cs",
        {"title": "Rybníky", "title_alt": ["Ponds"]},
    ),
    "a suffix in BibTeX": ("@book{k, title={T}, author={John Hall Jr.}}", {"author": ["Hall, John, Jr."]}),
    "lists in RIS": (
        RIS.format("AU  - Hall, I.; Abel, B.\nKW  - *Tides/*history; Salt"),
        {"author": ["Hall, I.", "Abel, B."], "topic_facet": ["Tides/history", "Salt"]},
    ),
    "a DOI in a field for notes": (
        RIS.format("JO  - J\nVL  - v. 33\nM3  - 10.1000/x") + "NL  - Link to the text\n",
        {"doi_str_mv": ["10.1000/x"], "container_volume": "33"},
    ),
    "a lost namespace": ("<dc><title>T</title><creator>Hall, I.</creator></dc>", {"author": ["Hall, I."]}),
    "an authority key in simple Dublin Core": (
        DC.format("<dc:creator>Hall, I.::3f2a::600</dc:creator><dc:subject>Science::Physics</dc:subject>"),
        {
            "author": ["Hall, I."],
            "author_iri_str_mv": ["urn:ldindex:source/authority/3f2a"],
            "topic_facet": ["Science::Physics"],
        },
    ),
    "class numbers among subjects": (
        subjects("QA76.9 .D3", "821.914", "DDC 330", "UDC 621.3", "802.11", "B12", "IL-10"),
        {
            "callnumber-raw": ["QA76.9 .D3"],
            "dewey-raw": ["821.914", "330"],
            "topic_facet": ["802.11", "B12", "IL-10"],
        },
    ),
    "a range of classes": (subjects("H1-99"), {"callnumber-raw": ["H1-99"], "topic": None}),
    "pages without an issue": (
        DC.format("<dc:source>Tides; 10-20</dc:source>"),
        {"container_title": "Tides", "container_start_page": "10"},
    ),
}
LINKED_HABITS = {
    "keywords with years": ("schema", book(keywords="Salt, War, 1939-1945"), {"topic": ["Salt", "War, 1939-1945"]}),
    "a list of plain names": (
        "schema",
        book(author={"@type": "ItemList", "itemListElement": ["Zed", "Abel"]}),
        {"author": ["Zed", "Abel"]},
    ),
    "a period with only its ends": (
        "edm",
        f'{TURTLE} :a a edm:ProvidedCHO ; dct:title "T" ; dct:subject "Salt; Tides" ;'
        'dct:temporal [ edm:begin "1914-07-28" ; edm:end "1918" ] .',
        {"era": ["1914-1918"], "topic": ["Salt", "Tides"]},
    ),
    "deprecated concepts": (
        "skos",
        f"""{TURTLE} :a a skos:Concept ; skos:prefLabel "Radio" ; skos:related :b .
        :b a skos:Concept ; skos:prefLabel "Wireless" ; owl:deprecated true .
        :c a skos:Concept ; skos:prefLabel "Ether" ; <http://www.w3.org/ns/adms#status> <http://e/DEPRECATED> .""",
        {"heading": "Radio", "see_also": None},
    ),
    "a record converted from deleted MARC": (
        "bibframe",
        f"""{TURTLE} :a a bf:Instance ; bf:title [ bf:mainTitle "Live" ] .
        :b a bf:Instance ; bf:title [ bf:mainTitle "Gone" ] ; bf:instanceOf :work .
        :work bf:adminMetadata [ bf:status <http://id.loc.gov/vocabulary/mstatus/d> ] .""",
        {"title": "Live"},
    ),
}
ALL = {name: ("dcterms", *habit) for name, habit in HABITS.items()} | LINKED_HABITS


@pytest.mark.parametrize(("profile", "content", "expected"), ALL.values(), ids=ALL)
def test_a_habit_is_understood(documents, write, profile, content, expected):
    (document,) = documents("--source", write("export", content), "--profile", profile)
    assert {name: document.get(name) for name in expected} == expected


@pytest.mark.parametrize(
    "content",
    [
        "Title,Staff note,Shelf\nT,Quenby,Attic",
        "@book{k, title={T}, private-note={Quenby}, shelf={Attic}}",
        '<dublin_core><dcvalue element="title">T</dcvalue><dcvalue element="shelf">Attic</dcvalue>'
        '<dcvalue element="description" qualifier="internal">Quenby</dcvalue></dublin_core>',
    ],
    ids=["csv", "bibtex", "dspace"],
)
def test_a_field_for_staff_stays_out_and_any_other_can_be_searched(documents, lift, write, content):
    file = write("export", content)
    assert "Quenby" not in lift(file).out
    assert "Attic" in str(documents("--source", file)[0]["allfields"])
