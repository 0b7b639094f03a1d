"""A feed beside a MARC catalogue in one core: its spelling, its duplicates, and the librarian's decisions."""

import csv
import gzip
import io
import json
import unicodedata
from pathlib import Path

import pytest

from indexer.catalogue.editions import Edition, compare
from tests.profiles.conftest import PREFIXES
from tests.support.feeds import counts

SCHEMA = "@prefix schema: <http://schema.org/> ."
DECOMPOSED = unicodedata.normalize("NFD", "Dvořák, Antonín, 1841-1904")
NAMES = [
    "Twain, Mark, 1835-1910",
    "Smith, John, 1900-1950",
    "Smith, John, 1900-1980",
    "Tolkien, J. R. R.",
    "Henry, James",
]


def catalogue(solr, *documents):
    solr.add({"id": f"m{number}", "record_format": "marc", **each} for number, each in enumerate(documents))


def job(solr, turtle, **settings):
    Path("feed.ttl").write_text(PREFIXES + SCHEMA + turtle, "utf-8")
    settings = {"source": "feed.ttl", "solr": solr.url, "catalogue": "record_format:marc", "json": True, **settings}
    Path("ldindex.toml").write_text("".join(f"{key} = {json.dumps(value)}\n" for key, value in settings.items()))


def feed(solr):
    return {each["iri_str"].rpartition("/")[2]: each for each in solr.docs("feed_str:ld")}


def books(statements):
    return "".join(f':b{n} a bibo:Book ; dct:title "Book {n}" ; {each} .\n' for n, each in enumerate(statements))


def test_a_name_takes_the_catalogues_heading_only_where_that_is_safe(cli, solr):
    catalogue(solr, {"author": [*NAMES, DECOMPOSED]})
    people = {
        '"TOLKIEN, J.R.R."': "Tolkien, J. R. R.",
        '"Dvořák, Antonín (1841-1904)"': DECOMPOSED,
        '[ foaf:name "Twain, Mark" ; schema:birthDate "1835-11-30" ; schema:deathDate "1910" ]': NAMES[0],
        '[ foaf:name "Mark Twain" ; schema:birthDate "1835" ]': NAMES[0],
        '[ foaf:name "Smith, John" ; schema:deathDate "1980" ]': NAMES[2],
        '[ foaf:name "Smith, John" ; schema:birthDate "1900" ]': "Smith, John",
        '[ foaf:name "Twain, Mark" ; schema:birthDate "1835" ; schema:deathDate "1890" ]': "Twain, Mark",
        '"Twain, Mark"': "Twain, Mark",
        '"Henry James"': "Henry James",
        '"Dvorak, Antonin, 1841-1904"': "Dvorak, Antonin, 1841-1904",
    }
    job(solr, books(f"dct:creator {each}" for each in people), fullrecord=True)
    before = solr.docs("record_format:marc")
    assert cli("index").status == 0
    documents = feed(solr)
    assert [documents[f"b{n}"]["author"] for n in range(len(people))] == [[name] for name in people.values()]
    assert ">1835-1910<" in documents["b2"]["fullrecord"] and solr.docs("record_format:marc") == before


def test_a_subject_takes_the_catalogues_row_and_follows_it(cli, solr):
    rows = ["African Americans\u2002Biography.", "Cats\u2002Peru\u2002History.", "C++ (Language)"]
    catalogue(solr, {"topic_browse": rows, "topic_facet": ["Climate change"], "geographic_facet": ["Peru"]})
    subjects = [
        "african americans -- biography",
        "Cats, Peru, History",
        "C (Language)",
        "Climate Change -- Maps",
        "Dogs",
    ]
    job(solr, books(f'dct:subject "{each}"' for each in subjects))
    cli("index")
    documents = feed(solr)
    expected = [rows[0], rows[1], "C (Language)", "Climate change\u2002Maps", "Dogs"]
    assert [documents[f"b{n}"]["topic_browse"] for n in range(5)] == [[row] for row in expected]
    assert documents["b1"]["geographic_facet"] == ["Peru"]
    assert counts(cli("index"), "indexed") == (0, 0)
    catalogue(
        solr, {"topic_browse": [*rows[1:], "Dogs."], "topic_facet": ["Climate change"], "geographic_facet": ["Peru"]}
    )
    assert counts(cli("index"), "indexed") == (0, 2)
    assert feed(solr)["b4"]["topic_browse"] == ["Dogs."]


BOOK = {"title": "Salt roads /", "title_sort": "salt roads", "author": ["Quarren, Ilse"], "publishDate": ["1930"]}
BOOK |= {"physical": ["xi, 212 p. ; 21 cm"], "format": ["Book"], "edition": "2nd ed."}
ISBN = {"isbn": ["0140444300 (pbk.)"]}
OURS = BOOK | {"title": "Salt roads", "edition": "Second edition", "physical": ["212 pages"], "isbn": ["9780140444308"]}


@pytest.mark.parametrize(
    ("theirs", "is_duplicate"),
    [
        ({}, True),
        (ISBN | {"title": "Salt roads : a history", "title_sort": "", "author": ["Q., I."]}, True),
        (ISBN | {"title": "Gardening", "title_sort": "gardening"}, False),
        (ISBN | {"title": "Salt roads. Volume 2", "title_sort": "salt roads volume 2"}, False),
        (ISBN | {"format": ["eBook"]}, False),
        (ISBN | {"physical": ["1 online resource (212 p.)"]}, False),
        (ISBN | {"edition": "3. Aufl."}, False),
        (ISBN | {"publishDate": ["1950"]}, False),
        ({"isbn": ["9780306406157"]}, False),
        ({"edition": ""}, False),
        ({"physical": ["300 p."]}, False),
        ({"physical": []}, False),
        ({"author": ["Quarren, Otto"]}, False),
    ],
)
def test_what_counts_as_the_same_edition(theirs, is_duplicate):
    verdict = compare(Edition.of(OURS), Edition.of(BOOK | theirs))
    assert bool(verdict and verdict.is_sure) == is_duplicate


TWO_BOOKS = """:salt a bibo:Book ; dct:title "Salt roads" ; dct:creator "Quarren, Ilse" ; dct:issued "1930" ; bibo:isbn "9780140444308" .
:other a bibo:Book ; dct:title "=Tides" ; dct:creator "Řezáč, Václav", "Twain, Mark" ; dct:issued "1940" ; bibo:oclcnum "77" .
"""


def test_a_duplicate_is_skipped_until_the_catalogue_drops_it(cli, solr):
    catalogue(solr, BOOK | ISBN)
    job(solr, TWO_BOOKS)
    assert counts(cli("index"), "indexed", "skipped") == (0, 2, 0)
    assert counts(cli("index", "--duplicates", "skip"), "skipped", "deleted") == (0, 1, 1)
    assert counts(cli("index", "--duplicates", "skip"), "skipped", "unchanged") == (0, 1, 1)
    catalogue(solr, {"title": "Something else"})
    assert counts(cli("index", "--duplicates", "skip"), "indexed", "skipped") == (0, 1, 0)


def test_a_feed_is_not_its_own_catalogue_and_a_wrong_query_is_named(cli, solr):
    job(solr, TWO_BOOKS, record_format="marc", duplicates="skip")
    cli("index")
    again = cli("index", "--full")
    assert counts(again, "indexed") == (0, 2) and "finds no document" in again.err
    wrong = cli("index", "--catalogue", "no_such_field:marc")
    assert wrong.status == 2 and "The catalogue's query" in wrong.err


def test_init_notices_the_catalogue(cli, solr):
    cli("init", "alone", "--solr", solr.url)
    catalogue(solr, BOOK)
    cli("init", "beside", "--solr", solr.url)
    assert ["\ncatalogue =" in Path(each, "ldindex.toml").read_text() for each in ("alone", "beside")] == [False, True]


@pytest.mark.parametrize(("encoding", "delimiter"), [("utf-8-sig", ","), ("cp1252", ";"), ("utf-16", "\t")])
def test_the_librarians_decisions_win_however_they_are_saved(cli, solr, encoding, delimiter):
    doubtful = {"id": "0012", "title": "Ebb", "oclc_num": ["77"], "author": ["Řezáč, Václav, 1901-1956"]}
    catalogue(solr, BOOK | ISBN, doubtful | {"oclc_num": []}, doubtful | {"id": "0013"})
    authority = ':twain skos:prefLabel "Twain, Mark, 1835-1910" ; skos:altLabel "Clemens, Samuel" .'
    job(solr, TWO_BOOKS + authority, duplicates="skip", json=False)
    rows = list(csv.DictReader(io.StringIO(cli("match").out.removeprefix("\ufeff"))))
    assert [(row["state"], row["kind"], row["catalogue"]) for row in rows] == [
        ("doubtful", "duplicate", "'0013"),
        ("doubtful", "heading", "Řezáč, Václav, 1901-1956"),
        ("doubtful", "authority", "https://example.org/twain"),
        ("joined", "duplicate", "m0"),
    ]
    assert "another title" in rows[0]["evidence"]
    with Path("matches.csv").open("w", encoding=encoding, errors="replace", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(row | {"decision": word} for row, word in zip(rows, ["", "Yes", "x", "no"], strict=True))
    job(solr, TWO_BOOKS + authority, duplicates="skip", matches="matches.csv")
    assert counts(cli("index"), "indexed", "skipped") == (0, 2, 0)
    other = feed(solr)["other"]
    assert "Řezáč, Václav, 1901-1956" in other["author"] and "Clemens, Samuel" in other["author_additional"]
    Path("matches.csv").write_text("")  # as the shell does for 'ldindex match > matches.csv'
    again = cli("match")
    assert sorted(row[0] for row in csv.reader(again.out.splitlines()[1:])) == ["", "no", "yes", "yes"]
    Path("matches.csv").write_text(again.out.replace("\n,doubtful,duplicate", "\nyes,doubtful,duplicate"), "utf-8")
    assert counts(cli("index"), "skipped") == (0, 1)
    Path("matches.csv").write_text(again.out.replace("\nno,", "\nperhaps,"), "utf-8")
    assert "matches.csv, line 3: the decision 'perhaps' is not understood" in cli("index").err


def test_the_twins(cli, solr, shared):
    twins = shared / "corpus/twins"
    marc = [json.loads(line) for line in gzip.decompress((twins / "expected.jsonl.gz").read_bytes()).splitlines()]
    iris = [each.pop("iri_str") for each in marc]
    job(solr, "", source=str(twins / "bibframe.nt.gz"), profile="bibframe", allow_deletes=True)

    def skipped(documents):
        catalogue(solr.clear(), *documents)
        assert cli("index", "--duplicates", "skip").status == 0
        gone = set(iris) - {each["iri_str"] for each in solr.docs("feed_str:ld")}
        return len(gone & set(iris[::2])), len(gone & set(iris[1::2]))

    without_numbers = [each | {"oclc_num": [], "lccn": []} for each in marc[::2]]
    right, wrong = skipped(marc[::2])
    assert right >= 490 and wrong <= 1
    right, wrong = skipped(without_numbers)
    assert right >= 425 and wrong <= 1
    changed = {"isbn": [], "doi_str_mv": [], "edition": "17th ed.", "publishDate": ["2019"]}
    assert skipped([each | changed for each in without_numbers]) == (0, 0)
    catalogue(solr.clear(), *marc)
    cli("index")
    rows = {row for each in marc for row in each.get("topic_browse", ())}
    ours = [row for each in solr.docs("feed_str:ld") for row in each.get("topic_browse", ())]
    assert sum(row in rows for row in ours) >= 0.95 * len(ours)
