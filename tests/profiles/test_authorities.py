"""Headings are linked to authorities by MARC's numbers and by their text, and keep their own spelling."""

from pathlib import Path

import pytest

from indexer.headings import Life, life_in, naco
from tests.profiles.conftest import PREFIXES
from tests.support.marc import binary, marc

AUTHORITIES = """
@prefix gndo: <https://d-nb.info/standards/elementset/gnd#> . @prefix mads: <http://www.loc.gov/mads/rdf/v1#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix wgs: <http://www.w3.org/2003/01/geo/wgs84_pos#> .
<https://d-nb.info/gnd/11> a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Quarren, Ilse" ;
    gndo:variantNameForThePerson "Kverin, Ilze" ; gndo:dateOfBirth "1871-03-02" ; gndo:dateOfDeath "1940" .
<https://d-nb.info/gnd/12> a gndo:DifferentiatedPerson ; gndo:preferredNameForThePerson "Quarren, Ilse" ;
    gndo:variantNameForThePerson "The younger" ; gndo:dateOfBirth "1960" .
<http://id.loc.gov/authorities/names/n790001> a mads:PersonalName ; mads:authoritativeLabel "Brontë, Ann, 1820-1849"@en ;
    mads:hasVariant [ mads:variantLabel "Bell, Acton" ] .
:sole a foaf:Person ; skos:prefLabel "Sole, Ada" ; skos:altLabel "Only, Ada" .
<http://id.loc.gov/authorities/subjects/sh850001> skos:prefLabel "Cats"@en, "Katzen"@de ; skos:altLabel "Felines"@en ;
    skos:broader :pets ; skos:exactMatch <http://id.worldcat.org/fast/7> .
<http://id.worldcat.org/fast/7> skos:prefLabel "Cats" . :pets skos:prefLabel "Pets"@en .
:planet skos:prefLabel "Mercury"@en ; skos:altLabel "Hermes" . :metal skos:prefLabel "Mercury"@en .
:poison skos:prefLabel "Gift"@de ; skos:altLabel "Toxin"@de .
:apple a mads:Topic ; mads:authoritativeLabel "Apple Company" ; skos:altLabel "Fruit" .
:town a mads:Geographic ; mads:authoritativeLabel "Ely (England)" ; wgs:lat "52.4" ; wgs:long "0.26" .
:work mads:authoritativeLabel "Salt roads" ; skos:altLabel "Salzwege" .
"""


@pytest.mark.parametrize(
    ("line", "field", "found"),
    [
        ("100 1 $aQuarren, I.$0(DE-588)11", "author_additional", "Kverin, Ilze"),
        ("700 1 $aQuarren, I.$0http://d-nb.info/gnd/11", "author_additional", "Kverin, Ilze"),
        ("100 1 $aBronte, A.$0(DLC)n  790001", "author_additional", "Bell, Acton"),
        (
            "100 1 $aBronte, A.$0(Local)5$1https://id.loc.gov/authorities/names/n790001.",
            "author_additional",
            "Bell, Acton",
        ),
        ("650  7$aKittens.$0(OCoLC)fst00000007", "topic_unstemmed", "Felines"),
        ("650  0$aKittens.$0(DLC)sh 850001", "topic_unstemmed", "Katzen"),
        ("651  0$aEly.$0https://example.org/town", "long_lat_label", "Ely"),
        ("240 10$aRoads$0https://example.org/work", "allfields", "Salzwege"),
        ("240 10$aRoads$0https://example.org/work", "work_keys_str_mv", "IRI https://example.org/work"),
        ("650  0$aCats$xBehavior.$0(Local)5", "topic_unstemmed", "Katzen"),
    ],
)
def test_a_marc_link_lends_variants_and_leaves_the_heading(index, line, field, found):
    Path("a.mrc").write_bytes(binary(marc("245 10$aA title", line)))
    (alone,) = index(Path("a.mrc")).values()
    (linked,) = index(AUTHORITIES, "--source", "a.mrc").values()
    assert found in linked[field]
    assert all(linked.get(name) == alone.get(name) for name in ("author", "author2", "topic", "geographic"))


def test_the_link_of_a_name_with_a_title_is_not_the_persons(index):
    Path("a.mrc").write_bytes(binary(marc("245 10$aT", "700 1 $aSole, Ada.$tSalt roads$0https://example.org/work")))
    (document,) = index(AUTHORITIES, "--source", "a.mrc").values()
    assert "author_additional" not in document


HEADINGS = [
    ('dct:creator "BRONTE, Ann (1820-1849)"', "Bell, Acton"),
    ('dct:creator "Brontë, Ann, 1820-1849."', "Bell, Acton"),
    ('dct:creator [ foaf:name "Quarren, Ilse, 1871-1940" ]', "Kverin, Ilze"),
    ('dct:subject "Cats"', "Felines"),  # two authorities that are equals
    ('dct:subject "Dogs; Cats"', "Felines"),
    ('dct:subject "Cats -- Behavior"', "Felines"),
    ('dct:creator "Quarren, Ilse, 1700-1760"', None),
    ('dct:creator "Brontë, Ann"', None),
    ('dct:creator "Sole, Ada"', None),
    ('dct:subject "Sole, Ada"', None),
    ('dct:subject "Mercury"', None),
    ('dct:subject "Gift"@en', None),
    ('dct:creator "Apple Company"', None),
]
RECORDS = "".join(f':r{n} a bibo:Book ; dct:title "T" ; {heading} .\n' for n, (heading, _) in enumerate(HEADINGS))


def variants(documents, number):
    document = documents[f"r{number}"]
    return document.get("author_additional", []) + document.get("topic_unstemmed", [])


def test_a_heading_is_linked_by_its_text_only_where_that_is_safe(index):
    documents = index(AUTHORITIES + RECORDS, "--broader", 1)
    for number, (heading, variant) in enumerate(HEADINGS):
        assert variant in variants(documents, number) if variant else not variants(documents, number), heading
    assert documents["r1"]["author_iri_str_mv"] == ["http://id.loc.gov/authorities/names/n790001"]
    assert "Pets" in documents["r3"]["allfields"] and "The younger" not in variants(documents, 2)


def test_an_endpoint_is_asked_for_the_exact_spellings(index, fuseki):
    Path("all.ttl").write_text(PREFIXES + AUTHORITIES + RECORDS)
    from_file = index(Path("all.ttl"))
    fuseki.load(Path("all.ttl").read_bytes())
    from_store = index(fuseki.url)
    assert not variants(from_store, 0)
    assert all(variants(from_store, number) == variants(from_file, number) for number in range(1, len(HEADINGS)))


def test_a_withheld_authority_lends_nothing(index):
    Path("w.rq").write_text("SELECT ?subject { VALUES ?subject { <http://id.loc.gov/authorities/names/n790001> } }")
    documents = index(AUTHORITIES + RECORDS, "--withhold", "w.rq")
    assert "n790001" not in str(documents) and "Acton" not in str(documents) and variants(documents, 2)


def test_records_follow_authorities_that_come_and_go(cli, solr):
    def found_by(variant, authorities):
        Path("authorities.ttl").write_text(PREFIXES + ":x foaf:age 1 ." + authorities)
        report = cli(
            "index", "--source", "records.ttl", "--source", "authorities.ttl", "--solr", solr.url, "--json"
        ).json
        return report["indexed"], len(solr.docs(f"topic_unstemmed:{variant}"))

    Path("records.ttl").write_text(PREFIXES + RECORDS)
    planet, metal = ':planet skos:prefLabel "Mercury" ; skos:altLabel "Hermes" .', ':metal skos:prefLabel "mercury" .'
    assert found_by("Hermes", "") == (len(HEADINGS), 0)
    assert [found_by("Hermes", each) for each in (planet, planet + metal, planet, "")] == [
        (1, 1),
        (1, 0),
        (1, 1),
        (1, 0),
    ]


def test_headings_are_compared_as_naco_says():
    assert naco("Ærø, Łukasz [Jr.], O'Brien") == "aero, lukasz jr obrien"
    assert naco("C++ (Language) -- History.") == "c++ language--history" != naco("C (Language)--History")
    assert naco("Henry, James") != naco("Henry James")


@pytest.mark.parametrize(
    ("dates", "life"),
    [
        *[(", 1835-1910.", (1835, 1910)), (" (1835–1910)", (1835, 1910)), (", 1835-", (1835, None))],
        *[(", -1910", (None, 1910)), (", d. 1910", (None, 1910)), (", b. ca. 1835", (1835, None))],
        *[(", active 1835-1910", (None, None)), (", fl. 1835", (None, None)), (", 1835", (None, None))],
    ],
)
def test_life_years(dates, life):
    assert life_in(f"Twain, Mark{dates}") == Life(*life)
