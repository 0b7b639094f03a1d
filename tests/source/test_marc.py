import io
import json
from pathlib import Path

import pymarc
import pytest

from tests.support.marc import binary, marc

NOVEL = (
    "020   $a9780140444308 (pbk.)",
    "050  4$aPQ2286$b.A1 1862",
    "082 04$a843.7$223",
    "100 1 $aHugo, Victor,$d1802-1885,$eauthor.",
    "245 14$aLes misérables :$broman.$nTome 1,$pFantine /$cVictor Hugo.",
    "264  1$aBruxelles :$bLacroix,$c1862.",
    "264  3$aParis :$bClaye",
    "490 1 $aOeuvres ;$v3",
    "505 00$tUn juste --$tLa chute /$rnarrated",
    "600 00$aNapoleon$bI,$d1769-1821$vFiction.",
    "650  0$aOrphans$zFrance$y19th century.",
    "651  0$aParis (France)$xHistory.",
    "655  7$aNovels.$2lcgft",
    "700 1 $aWilbour, Charles E.,$4trl",
    "700 1 $aBrion, Gustave,$eillustrator.",
    "700 1 $aAbel, Anne,$eeditor.",
    "710 2 $aCercle du livre.",
    "830  0$aCollected works ;$v3.",
    "999   $aLocal",
)


@pytest.mark.parametrize("form", ["binary", "marc-8", "xml"])
def test_every_syntax_gives_dublin_core(lift, write, form):
    record = marc(*NOVEL)
    content = {
        "binary": binary(record),
        "marc-8": (binary(record)[:9] + b" " + binary(record)[10:]).replace("é".encode(), b"\xe2e"),
        "xml": pymarc.record_to_xml(record, namespace=True),
    }
    result = lift(write("records", content[form]))
    expected = {
        "terms/title": ["Collected works", "Les misérables : roman. Tome 1. Fantine", "Oeuvres"],
        "issued": ["1862"],
        "publisher": ["Lacroix"],
        "isbn": ["9780140444308"],
        "subject": ["843.7", "Napoleon I, 1769-1821 -- Fiction", "Orphans -- France -- 19th century"],
        "spatial": ["Paris (France) -- History"],
        "language": ["fre"],
        "marc_999": ["$a Local"],
    }
    assert {name: result.values(name) for name in expected} == expected
    assert result.quads[0].subject.value == "urn:ldindex:source/id/42"


def test_the_document_is_that_of_vufinds_import(documents, write):
    (doc,) = documents("--source", write("a.mrc", binary(marc(*NOVEL))))
    expected = {
        "title_full": "Les misérables : roman. Tome 1. Fantine / Victor Hugo",
        "title_short": "Les misérables :",
        "title_sort": "miserables roman tome 1 fantine",
        "author": ["Hugo, Victor, 1802-1885"],
        "author2": ["Wilbour, Charles E.", "Brion, Gustave", "Abel, Anne"],
        "author2_role": ["trl", "ill", "edt"],
        "author_corporate": ["Cercle du livre"],
        "publisher": ["Lacroix"],
        "contents": ["Un juste", "La chute"],
        "series": ["Collected works"],
        "series2": ["Oeuvres"],
        "callnumber-raw": ["PQ2286 .A1 1862"],
        "dewey-raw": ["843.7"],
        "topic_facet": ["History", "Orphans"],
        "geographic_facet": ["Paris (France)", "France"],
        "era_facet": ["1769-1821", "19th century"],
        "genre_facet": ["Fiction", "Novels"],
        "format": ["Book"],
    }
    assert {name: doc[name] for name in expected} == expected
    assert all(word in " ".join(doc["allfields"]) for word in ("Claye", "narrated", "Bruxelles"))


@pytest.mark.parametrize(
    ("leader", "more", "expected"),
    [
        ("ncm", [], ["Musical Score"]),
        ("njm", ["007 sd fsngnnmmned"], ["Audio", "CD"]),
        ("ngm", ["007 vd cvaizq"], ["Video", "DVD"]),
        ("nas", [], ["Serial"]),
        ("naa", ["773 0 $tMind$x0026-4423"], ["Article"]),
        ("naa", ["773 0 $tEssays"], ["Book Chapter"]),
        ("nam", ["502   $aThesis (Ph. D.)"], ["Thesis", "Book"]),
        ("npc", [], ["Archival Material"]),
    ],
)
def test_formats(documents, write, leader, more, expected):
    (doc,) = documents("--source", write("a.mrc", binary(marc(*more, "245 00$aA", leader=leader))))
    assert doc["format"] == expected


@pytest.mark.parametrize(
    ("coded", "imprint", "year"),
    [("s1996", "1417", "1996"), ("s1990", "5750", "1990"), ("nuuuu", "Shōwa 17", "1942"), ("b    ", "1850 B.C.", None)],
)
def test_years_of_other_calendars(documents, write, coded, imprint, year):
    record = marc("245 00$aA", f"260   $c{imprint}", fixed=f"900101{coded}")
    (doc,) = documents("--source", write("a.mrc", binary(record)))
    assert doc.get("publishDateSort") == year


def test_an_original_script_is_searchable(documents, write):
    fields = ("100 1 $6880-01$aTolstoi, Lev", "245 10$6880-02$aVoina i mir", "260   $6880-03$bNauka")
    twins = ("880 1 $6100-01/(N$aТолстой, Лев", "880 10$6245-02/(N$aВойна и мир", "880   $6260-03/(N$bНаука")
    (doc,) = documents("--source", write("a.mrc", binary(marc(*fields, *twins))))
    assert (doc["title"], doc["author"]) == ("Voina i mir", ["Tolstoi, Lev"])
    assert {"Война и мир", "Наука"} <= set(doc["allfields"]) and "Толстой, Лев" in doc["author_additional"]


PRIVATE = ("541 0 $6880-01$aSecret donor", "880   $6541-01$aSecret", "583 0 $kSecret", "852   $aStacks$xSecret")


def test_fullrecord_is_the_records_own_public_fields(documents, write):
    record = marc(*NOVEL, "541 1 $aOpen donor", *PRIVATE)
    (doc,) = documents("--source", write("a.mrc", binary(record)), "--fullrecord")
    (kept,) = pymarc.parse_xml_to_array(io.StringIO(doc["fullrecord"]))
    public = marc(*NOVEL, "541 1 $aOpen donor", "852   $aStacks")
    assert list(map(str, kept.fields)) == list(map(str, public.fields))


def test_what_is_private_or_deleted_reaches_no_output(cli, write):
    write("in/1.mrc", binary(marc("245 00$aKept", *PRIVATE), marc("245 00$aSecret at first", number="7")))
    write("in/2.mrc", binary(marc("245 00$aSecret", leader="dam", number="7")))
    outputs = [cli("lift", "in").out, cli("export", "--source", "in").out]
    for option in ("--bibjson", "--fullrecord"):
        assert "marked as deleted" in cli("index", "--source", "in", option, "--out", "out.jsonl").err
        outputs.append(Path("out.jsonl").read_text())
    assert all("Kept" in output and "Secret" not in output for output in outputs)


def test_bibjson_shows_no_helping_terms(cli, write):
    cli("index", "--source", write("a.mrc", binary(marc(*NOVEL))), "--bibjson", "--out", "out.jsonl")
    record = json.loads(Path("out.jsonl").read_text())
    assert [person["name"] for person in record["editor"]] == ["Abel, Anne"]
    shown = json.dumps({key: value for key, value in record.items() if key not in ("_dump", "@context")})
    assert not any(
        term in shown for term in ("marc:record", "marc:heading", "marc:format", "urn:ldindex:order", "marcKey")
    )


def test_a_damaged_record_costs_only_itself(lift, write):
    whole = binary(marc("245 00$aA"))
    result = lift(write("a.mrc", whole + whole[:-9] + b"\x1d" + whole.replace(b"42\x1e", b"43\x1e")))
    assert (result.status, result.out.count("terms/title")) == (1, 2)
    assert "MARC record 2 is damaged" in result.err
