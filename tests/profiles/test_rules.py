"""The library's rules, seen through the dcterms profile."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.dates import years
from indexer.record.identifiers import recognize
from indexer.record.languages import language_code, language_name


@pytest.fixture
def check(index):
    """Index one record for each key of a table, and compare one field with the table's values."""

    def run(statement, field, table):
        title = "" if "dct:title" in statement else 'dct:title "T" ; '
        documents = index("".join(f":{n} {title}{statement.format(value)} .\n" for n, value in enumerate(table)))
        found = {value: documents[str(n)].get(field, []) for n, value in enumerate(table)}
        assert found == {value: [want] if isinstance(want, str) else want for value, want in table.items()}

    return run


def test_dates(check):
    table = {
        "1999": "1999", "1999-05": "1999", "19990503": "1999", "2018-04-24T13:29:59Z": "2018",
        "c1999": "1999", "©2011": "2011", "July, 1974.": "1974", "1/5/2018": "2018", "1986-XX-XX": "1986",
        "1984?": "1984", "2004-06~": "2004", "1984, c1980": "1984", "1984 [c1983]": "1984", "19[84]": "1984",
        "[1917?]-": "[1917 TO *]", "1992/..": "[1992 TO *]", "1975/9999": "[1975 TO *]", "../1985": "1985",
        "1990-1999": "[1990 TO 1999]", "1884-85": "[1884 TO 1885]", "1990-05-01/1992-03": "[1990 TO 1992]",
        "1990-05/1992-03": "[1990 TO 1992]", "[1635/36]": "[1635 TO 1636]", "1999-1990": "1999",
        "[between 1906 and 1912]": "[1906 TO 1912]", "[1667..1672]": "[1667 TO 1672]",
        "20uu": "[2000 TO 2099]", "198X": "[1980 TO 1989]", "[197-?]": "[1970 TO 1979]", "[18--]": "[1800 TO 1899]",
        "1920s": "[1920 TO 1929]", "17th century": "[1600 TO 1699]", "MDCCLXXVI": "1776", "868": "0868",
        "Meiji 11 [1878]": "1878", "1400 [2021 or 2022]": "2021", "1983 [i.e. 1984]": "1984", "5744 [1984]": "1984",
        "n.d.": [], "06-Feb-91": [], "0000": [], "9999": [], "1500 B.C.": [], "-0450": [],
    }  # fmt: skip
    check('dct:issued "{}"', "publishDateRange", table)


def test_title_sort(check):
    table = {
        '"The whale"': "whale",
        '"A"': "a",
        '"Die hard"@en': "die hard",
        '"Die Räuber"@de': "rauber",
        '"L\'Étranger"@fr-ca': "etranger",
        '"A vol d\'oiseau" ; dct:language "fre"': "a vol d oiseau",
        '"Der @Herr der Ringe"': "herr der ringe",
        '"<<Das>> Kapital"': "kapital",
        '"\\u0098Il \\u009Cprincipe"': "principe",
        '"Meet me @home"': "meet me home",
        '"[The] <i>E. coli</i> story"': "e coli story",
        '"Łódź, 1905!"': "lodz 1905",
        '"Война и мир"': "война и мир",
        '"???"': "???",
    }
    check("dct:title {}", "title_sort", table)


def test_languages(check):
    table = {
        '"en"': "English", '"en_US"': "English", '"GER"': "German", '"deu"': "German", '"Deutsch"': "German",
        '"spanish"': "Spanish", '"eng; fre"': ["English", "French"], '"gre"': "Greek, Modern (1453-)",
        '"ang"': "English, Old (ca. 450-1100)", '"cmn"': "Chinese", '"sw"': "Swahili", '"scc"': "Serbian",
        '"sla"': "Slavic (Other)", '"en", "eng"': "English", '"other"': [], '"Sindarin"': "Sindarin",
        "<http://publications.europa.eu/resource/authority/language/NLD>": "Dutch",
        "<http://id.loc.gov/vocabulary/iso639-1/pl>": "Polish", '[ skos:prefLabel "Welsh" ]': "Welsh", ":q1860": [],
    }  # fmt: skip
    check("dct:language {}", "language", table)


def test_formats(check):
    table = {
        "a bibo:Book": "Book",
        "a bibo:Document, bibo:Thesis": "Thesis",
        "a bibo:Chapter": "Book Chapter",
        'dc:type "Book chapter"': "Book Chapter",
        'dc:type "Text", "Journal Article"': "Article",
        "dct:type <http://purl.org/coar/resource_type/c_6501>": "Article",
        "dct:type <http://purl.org/dc/dcmitype/MovingImage>": "Video",
        'dc:format "image/jpeg"': "Image",
        'bibo:isbn "9780142437247"': "Book",
        'dc:type "Recipe"': "Unknown",
    }
    check("{}", "format", table)


@pytest.mark.parametrize(
    ("field", "table"),
    [
        ("isbn", {"ISBN 0-89815-855-9 (pbk.)": "0898158559", "978 0 14 243724 7": "9780142437247", "1234567890": []}),
        ("issn", {"urn:issn:0002-9599": "0002-9599", "ISSN 1234567x": "1234-567X", "1990-1999": []}),
        ("doi_str_mv", {"https://doi.org/10.1000/a%3Cb": "10.1000/a<b", "DOI: 10.1000/1": "10.1000/1", "10.5": []}),
        ("lccn", {"LCCN 84-7160": "84007160", "https://lccn.loc.gov/2001012345": "2001012345"}),
        ("oclc_num", {"(OColc)000123": "123", "http://www.worldcat.org/oclc/77": "77"}),
        ("url", {"https://example.org/a": "https://example.org/a", "javascript:alert(1)": []}),
    ],
)
def test_identifiers(check, field, table):
    check('dc:identifier "{}"', field, table)


def test_names_keep_their_stated_order_and_their_roles(index):
    members = "; ".join(f'rdf:_{n} [ foaf:name "Writer {13 - n}" ]' for n in range(1, 13))
    documents = index(f"""
        :sequence dct:title "T" ; bibo:authorList [ a rdf:Seq ; {members} ] .
        :literals dct:title "T" ; dct:creator ( "Zola, Émile" "Austen, Jane" ) .
        :twice dct:title "T" ; dct:creator :a, :z ; bibo:authorList ( :z :a ) ; relators:ill :a ; relators:trl "Tr" .
        :namesakes dct:title "T" ;
            bibo:authorList ( [ foaf:name "Li, Y." ] [ foaf:name "Wu" ] [ foaf:name "Li, Y." ] ) .
        :a foaf:name "A" . :z foaf:name "Z" .""")
    assert documents["sequence"]["author"] == [f"Writer {n}" for n in range(12, 0, -1)]
    assert documents["literals"]["author"] == ["Zola, Émile", "Austen, Jane"]
    assert documents["namesakes"]["author"] == ["Li, Y.", "Wu", "Li, Y."]
    twice = documents["twice"]
    assert list(zip(twice["author"], twice["author_role"], twice["author_iri_str_mv"], strict=True)) == [
        ("Z", "aut", "https://example.org/z"),
        ("A", "aut", "https://example.org/a"),
        ("A", "ill", "https://example.org/a"),
    ]
    assert (twice["author2"], twice["author2_role"]) == (["Tr"], ["trl"])


def test_a_long_chain_of_roles_keeps_its_order(index):
    roles = "".join(
        f":paper pro:isDocumentContextFor :r{n} . :r{n} pro:withRole pro:author ; pro:isHeldBy :p{n} ."
        f':p{n} foaf:name "Writer {n}" . :r{n + 1} <https://w3id.org/oc/ontology/hasNext> :r{n} .\n'
        for n in range(300)
    )
    paper = index(f':paper dct:title "T" . {roles}')["paper"]
    assert paper["author"] == [f"Writer {n}" for n in reversed(range(300))]


def test_a_link_without_a_label_is_counted_and_never_shown(index):
    documents = index(':book dct:title "T" ; dct:creator :who, "https://example.org/whom" ; dct:subject :what .')
    book = documents["book"]
    assert not book.keys() & {"author", "author_sort", "topic"}
    assert book["allfields"] == ["T"]
    assert len(book["unlabelled_iri_str_mv"]) == 3
    assert "A link to a person or body has no label" in documents.err


def test_labels_follow_the_preferred_languages_and_fall_back_to_any(index):
    Path("ldindex.toml").write_text('languages = ["fr", "de"]\ninstitution = "Library"\nbuilding = "Annex"\n')
    book = index("""
        :book dct:title "The whale"@en, "Der Wal"@de-AT ; dct:subject :one, :two .
        :one skos:prefLabel "Whales"@en, "Baleines"@fre, "Wale"@de . :two skos:prefLabel "Mare"@it .""")["book"]
    assert (book["title"], book["title_alt"], book["topic"]) == (["Der Wal"], ["The whale"], ["Baleines", "Mare"])
    assert (book["institution"], book["building"]) == (["Library"], ["Annex"])


def test_markup_in_a_value_makes_no_field(index):
    title = 'a & b </field><field name="id">x ]]>'
    assert index(f":book dct:title '{title}' .")["book"]["title"] == ["a & b x ]]>"]


def test_an_installs_maps_name_the_facets(index):
    maps = Path("vufind/import/translation_maps")
    maps.mkdir(parents=True)
    for name, text in {
        "language_map": "eng = Englisch",
        "format_map": "SerialComponentPart = Aufsatz",
        "callnumber_map": "Q = Q - Natur",
        "callnumber_subject_map": "QH = QH - Biologie",
        "ddc23_map": "hundreds.500 = 500 - Natur\nones.575 = 575 - Evolution",
    }.items():
        (maps / f"{name}.properties").write_text(text)
    data = ':a a bibo:Article ; dct:title "T" ; dct:language "en" ; dct:subject "QH365"^^dct:LCC, "575"^^dct:DDC .'
    article = index(data, "--vufind-home", "vufind")["a"]
    fields = ("language", "format", "callnumber-first", "callnumber-subject", "dewey-hundreds", "dewey-ones")
    assert [article[field][0] for field in fields] == [
        "Englisch", "Aufsatz", "Q - Natur", "QH - Biologie", "500 - Natur", "575 - Evolution",
    ]  # fmt: skip


PIECES = ["19", "2", "0", "99", "u", "X", "-", "/", "..", "[", "]", "?", " ", "s", "M", "C", "th cent", "²", "٣", "en"]
PIECES += ["isbn", "(oclc)", "lccn", "issn", "10.1000/", "ı", "ſ", "://", "i.e."]


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(PIECES), max_size=7).map("".join))
def test_any_string_gives_values_that_solr_takes(text):
    if span := years(text):
        assert 0 < span.first <= (span.last or 9999) <= 9999
    if code := language_code(text):
        assert language_name(code)
    assert recognize(text)[0] in ("", "isbn", "issn", "doi", "lccn", "oclc", "url")


def test_eprints_pages_and_conferences_are_no_records(index):
    documents = index(
        """PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
        :1 a bibo:Thesis, bibo:Article, <http://eprints.org/ontology/EPrint> ; dct:title "Moss" ; rdfs:seeAlso :page ;
            dct:issuer :university ; bibo:presentedAt :meeting .
        :page dc:title "HTML Summary of #1" ; foaf:primaryTopic :1 . :meeting dct:title "Bryology Days" .
        :university foaf:name "Open University" . :study dct:title "On 'Moss'" ; foaf:primaryTopic :1 ."""
    )
    assert sorted(documents) == ["1", "study"]
    found = [documents["1"][name] for name in ("format", "url", "publisher")]
    assert found == [["Thesis"], ["https://example.org/page"], ["Open University"]]


def test_the_dnbs_subject_categories_are_no_topics(index):
    category = "<https://d-nb.info/standards/elementset/dnb#ddc-subject-category>"
    turtle = f':1 a bibo:Document ; dc:title "T" ; dc:subject "830"^^{category}, "B"^^{category} .'
    document = index(turtle, "--profile", "dnb")["1"]
    assert document["dewey-raw"] == ["830"] and "topic_facet" not in document


@pytest.mark.parametrize(
    ("profile", "title"),
    [("dcterms", "dct:title"), ("schema", "a <http://schema.org/Book> ; <http://schema.org/name>")],
)
def test_a_work_without_an_iri_is_a_record_unless_it_belongs_to_one(index, profile, title):
    documents = index(f':1 {title} "A" ; dct:isPartOf [ {title} "B" ] . [] {title} "C" .', "--profile", profile)
    assert len(documents) == 2 and "blank nodes" not in documents.err
