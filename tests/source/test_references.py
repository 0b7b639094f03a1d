import json
import unicodedata

import pytest

TITLE = "Sur l'électrodynamique, & la lumière"
BIBTEX = r"""@string{comptes = "Comptes"}
@Article{curie1898,
  Title = {Sur l'{\'e}lectrodynamique, \& la {lumi\`ere}},
  author = {Marie Sk{\l}odowska-Curie and B\'emont, Gustave and others},
  journal = comptes # " rendus", volume = 127, number = {3}, pages = {175--178},
  year = 1898, doi = {10.1000/a\_1}, issn = {0001-4036}, shelf = {50% of B}
}
"""
RIS = """TY  - JOUR
TI  - Sur l'électrodynamique,
  & la lumière
AU  - Skłodowska-Curie, Marie
AU  - Bémont, Gustave
JO  - Comptes rendus
VL  - 127
IS  - 3
SP  - 175
EP  - 178
PY  - 1898///
DO  - https://doi.org/10.1000/a_1
SN  - 0001-4036
ER  -
"""
CSV = f"""Title,Authors,Journal,Volume,Issue,Pages,Year,DOI,ISSN
"{TITLE}","Skłodowska-Curie, Marie; Bémont, Gustave",Comptes rendus,127,3,175-178,1898,10.1000/a_1,0001-4036
"""
RECORD = {
    "type": "article",
    "title": TITLE,
    "author": [{"firstname": "Marie", "lastname": "Skłodowska-Curie"}, "Bémont, Gustave"],
    "journal": {"name": "Comptes rendus", "volume": "127", "number": 3, "pages": "175--178", "issn": "0001-4036"},
    "year": 1898,
    "identifier": [{"type": "DOI", "id": "10.1000/a_1"}],
}
FORMATS = {
    "bib": BIBTEX,
    "ris": RIS,
    "csv": CSV,
    "json": json.dumps({"records": [RECORD]}, ensure_ascii=False, indent=1),
}


@pytest.mark.parametrize("extension", FORMATS)
def test_the_same_work_gives_the_same_document_in_every_format(documents, write, extension):
    (doc,) = documents("--source", write(f"work.{extension}", FORMATS[extension]))
    assert doc["iri_str"] == "urn:ldindex:source/doi/10.1000/a_1"
    assert doc["title"] == TITLE
    assert doc["author"] == ["Skłodowska-Curie, Marie", "Bémont, Gustave"]
    assert (doc["publishDate"], doc["doi_str_mv"], doc["issn"]) == (["1898"], ["10.1000/a_1"], ["0001-4036"])
    assert [doc[f"container_{part}"] for part in ("title", "volume", "issue", "start_page")] == [
        "Comptes rendus",
        "127",
        "3",
        "175",
    ]


@pytest.mark.parametrize("extension", FORMATS)
def test_encodings_give_the_clean_result_or_name_the_cause(lift, write, extension):
    text = FORMATS[extension].replace("ł", "l") + ("@misc{b, title={É}}" if extension == "bib" else "")
    clean = lift(write("work", text)).out
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le"):
        assert lift(write("work", text.replace("\n", "\r\n").encode(encoding))).out == clean
    legacy = lift(write("work", text.encode("cp1252")))
    assert "work, line " in legacy.err and "--encoding" in legacy.err
    assert (legacy.out == clean) == (legacy.status == 0) == (extension == "csv")
    assert lift("work", "--encoding", "cp1252").out == clean


TABLE = [["Title", "Author", "Year"], ["Emma", "Austen, Jane", "1815"], ['The "Raven"', "Poe, Edgar Allan", "1845"]]


def table(rows=TABLE, delimiter=",", pad=""):
    return "".join(
        delimiter.join(pad + '"' + cell.replace('"', '""') + '"' + pad for cell in row) + "\n" for row in rows
    )


@pytest.mark.parametrize(
    "saved",
    [
        table(delimiter=";"),
        table(delimiter="\t"),
        table(pad=" "),
        "sep=;\n" + table(delimiter=";"),
        "Title list, spring\n,,\n" + table(),
        table([TABLE[0], [], TABLE[1], ["", "", ""], TABLE[0], TABLE[2]]),
        table([[" TITLE", "authors ", "Publication Year"], *TABLE[1:]]),
        table([["", *row, ""] for row in TABLE]),
        table([*TABLE, ["Total", "", "3660"]]).replace("1815", "1,815"),
        table().replace("1815", "1815.0").replace("\n", "\r"),
        'Title;Author;Year\nEmma;Austen, Jane;1815\nThe "Raven";Poe, Edgar Allan;1845',
    ],
    ids=range(11),
)
def test_tables_as_people_save_them(lift, write, saved):
    result = lift(write("saved.csv", saved))
    assert (result.status, result.out) == (0, lift(write("clean.csv", table())).out)
    assert result.values("title") == ["Emma", 'The "Raven"']


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("title,author\nEmma,Austen\nRaven,Poe, Edgar\n", "line 3: this row has 3 cells"),
        ('title,author\nEmma,Austen\n"Raven,Poe\nMore,Poe\n', "line 3: a quotation mark is out of place"),
        ("@book{a, title={Raven\n\n@book{b, title={Emma}}", "line 1: not a whole BibTeX entry"),
        ("@book{b, title={Emma}}\n@book{a, title={Raven} year={1845}}", "line 2: not a whole BibTeX entry"),
        ("TY  - BOOK\nTI  - Emma\nER  - \nTY  - BOOK\nTI  - Rav", "line 4: this RIS entry has no closing line"),
        ('{"title": "Emma"}\n{"title": "Rav\n', "line 2: not valid JSON"),
        ('{cut\n{"title": "Emma"}\n{"title": "Emma"}\n', "line 1: not valid JSON"),
        ('[{"title": "Emma"},\n7]', "line 2: this record is not a JSON object"),
    ],
    ids=range(8),
)
def test_a_bad_entry_costs_only_itself(lift, write, content, expected):
    result = lift(write("references", content))
    assert (result.status, result.values("title")) == (1, ["Emma"])
    assert expected in result.err


@pytest.mark.parametrize(
    ("written", "expected", "warned"),
    [
        *((date, ["1815-12-23"], False) for date in ("1815/12/23", "23.12.1815", "12/23/1815", "Dec. 23, 1815")),
        ("01/02/1815", ["1815"], True),
        ("43831", ["2020-01-01"], False),
        ("943831", [], True),
    ],
)
def test_a_date_is_read_only_as_far_as_it_is_certain(lift, write, written, expected, warned):
    result = lift(write("a.csv", f'title,date\nEmma,"{written}"'))
    assert (result.values("issued"), "two ways" in result.err) == (expected, warned)


def test_a_table_without_a_title_column_is_refused(lift, write):
    result = lift(write("a.csv", "Emma,Austen\n"))
    assert result.status == 2 and "header row" in result.err


def test_different_entries_never_merge(lift, write):
    result = lift(write("a.bib", "@book{k, title={Emma}}\n@book{k, title={Persuasion}}\n@book{k, title={Emma}}"))
    assert len({quad.subject for quad in result.quads}) == 2
    assert "Both were kept" in result.err and "read once" in result.err


def test_an_iri_without_a_key_outlasts_edits_and_moves(lift, write):
    before = lift(write("a.csv", "title,author,year\nEmma,Austen,1815\n"))
    after = lift(write("b/c.csv", "year,title,author,note\n1815,EMMA.,Austen,Signed\n"))
    assert before.quads[0].subject == after.quads[0].subject


def test_a_reference_pasted_from_a_web_page(lift, write):
    pasted = unicodedata.normalize("NFD", RIS).replace("  - ", "\xa0\xa0– ").replace("rendus", "rendus\0")
    assert lift(write("pasted.ris", pasted)).out == lift(write("clean.ris", RIS)).out


def test_fields_without_a_term_are_kept(lift, write):
    assert lift(write("a.bib", BIBTEX)).values("shelf") == ["50% of B"]
    (whole,) = lift(write("a.json", json.dumps([RECORD]))).values("bibjson")
    assert json.loads(whole) == RECORD


def test_a_collection_with_a_record_a_line_is_not_json_lines(lift, write):
    result = lift(write("a.json", '{"metadata": {}, "records": [{"title": "A"},\n{"title": "B"},\n{"title": "C"}]}'))
    assert (result.status, result.values("title")) == (0, list("ABC"))


def test_bibjson_that_ldindex_wrote_is_a_source_again(cli, lift, write):
    assert cli("index", "--source", write("a.bib", BIBTEX), "--bibjson", "--out", "a.jsonl").status == 0
    result = lift("a.jsonl")
    assert TITLE in result.values("title") and result.values("doi") == ["10.1000/a_1"]


def test_bibtex_corporate_names_and_cross_references(lift, write):
    entries = (
        "@incollection{a, title={Part}, author={{Barnes and Noble}}, crossref={b}}@book{b, title={All}, year=1900}"
    )
    result = lift(write("a.bib", entries))
    assert result.values("name") == ["Barnes and Noble"] and "foaf/0.1/Organization" in result.out
    assert result.out.count('"1900"') == result.out.count('"All"') == 2


def test_latex_symbols_are_kept(lift, write):
    entry = r"@misc{a, title={p{\textless}0.05 {\textbar} {\textgreater}5{\textperthousand} \textcopyright}}"
    assert lift(write("a.bib", entry)).values("title") == ["p<0.05 | >5‰ ©"]


def test_a_shelf_list_from_a_spreadsheet(documents, write):
    rows = "Title;Author;ISBN;Shelfmark\nA;Department of Health and Social Care;306406152;B 1\nB;;9,78316E+12;\n"
    first, second = sorted(documents("--source", write("a.csv", rows)), key=lambda doc: doc["title"])
    assert first["author_corporate"] == ["Department of Health and Social Care"]
    assert (first["isbn"], first["callnumber-raw"]) == (["0306406152"], ["B 1"])
    assert not second.keys() & {"isbn", "ctrlnum"}
