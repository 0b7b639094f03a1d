"""What was doubled or odd on VuFind's pages, checked in the documents, so that it needs no VuFind."""

import json
from pathlib import Path

from indexer.output.marc.writing import parsed

PARTS = Path(__file__).with_name("vufind_parts.ttl")


def document(cli, source, profile, *options):
    result = cli("index", "--source", source, "--profile", profile, "--fullrecord", "--out", "out.jsonl", *options)
    assert result.status == 0, result.err
    return json.loads(Path("out.jsonl").read_text(encoding="utf-8"))


def test_a_part_is_left_to_the_marc_page_only_where_that_adds_it(cli):
    own, as_marc = document(cli, PARTS, "bibframe"), document(cli, PARTS, "bibframe", "--record-format", "marc")
    assert (own["title_sub"], as_marc["title_sub"]) == ("a survey. The inner banks", "a survey.")
    assert parsed(as_marc["fullrecord"])["245"]["p"] == "The inner banks."


def test_a_series_has_its_issn_and_a_summary_is_no_note_as_well(cli):
    marc = parsed(document(cli, PARTS, "bibframe")["fullrecord"])
    assert marc["830"].value() == "Skerrymoor charts, 0317-8471 ; 42"
    assert [field.tag for field in marc.get_fields("022", "500", "520")] == ["520"]


def test_a_place_and_a_publisher_in_two_scripts_are_one_imprint(cli):
    Path("book.ttl").write_text(
        """PREFIX dct: <http://purl.org/dc/terms/>
        <http://e/book> dct:title "Игрушки" ; dct:publisher "Детиздат" ; dct:issued "1939" ;
            <http://id.loc.gov/vocabulary/relators/pup> "Leningrad" .""",
        encoding="utf-8",
    )
    marc = parsed(document(cli, "book.ttl", "dcterms")["fullrecord"])
    assert [field.value() for field in marc.get_fields("264", "880")] == ["Leningrad : Детиздат, 1939"]


def test_lobids_placeholder_is_no_journal(cli):
    Path("article.ttl").write_text("""
        PREFIX dct: <http://purl.org/dc/terms/> PREFIX lv: <http://purl.org/lobid/lv#>
        <http://e/article> a dct:BibliographicResource, <http://purl.org/ontology/bibo/Article> ;
            dct:title "Gute Chancen" ; lv:containedIn <http://e/journal> ;
            dct:bibliographicCitation "Wirtschaftsspiegel. - 38 (1983) H. 7" .
        <http://e/journal> <http://www.w3.org/2000/01/rdf-schema#label> "lobid Ressource" .""")
    found = document(cli, "article.ttl", "dnb")
    assert (found["container_title"], found["container_reference"]) == ("Wirtschaftsspiegel", "38 (1983) H. 7")


def test_the_licence_of_an_authority_file_is_no_title_in_the_catalogue(cli):
    Path("data.ttl").write_text("""
        PREFIX dct: <http://purl.org/dc/terms/>
        <http://e/book> dct:title "Emma" .
        <http://e/fast> dct:license <http://e/odc> . <http://e/odc> dct:title "Open Data Commons" .""")
    assert document(cli, "data.ttl", "dcterms")["title"] == "Emma"
