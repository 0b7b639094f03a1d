"""Each profile's golden documents. To rewrite them: ldindex test --profile P tests/profiles/cases/P --record"""

import json
from pathlib import Path

import pytest

from indexer.builtin import PROFILES

CASES = Path(__file__).parent / "cases"
BOOKKEEPING = ("id", "iri_str", "feed_str", "first_indexed", "last_indexed")


def mapped(documents):
    return {
        fields["iri_str"][0]: {k: v for k, v in fields.items() if k not in BOOKKEEPING and not k.startswith("ld_")}
        for fields in documents.values()
    }


def cases(profile):
    files = sorted((CASES / profile).glob("*.xml" if profile == "lifts" else "*.ttl"))
    assert files
    return [(file, json.loads(file.with_suffix(".expected.json").read_text("utf-8"))) for file in files]


@pytest.mark.parametrize("profile", PROFILES)
def test_a_file_gives_the_golden_documents_and_no_others(index, profile):
    for file, expected in cases(profile):
        assert mapped(index(file, "--profile", profile)) == expected


def test_each_xml_format_gives_the_golden_documents_and_nothing_internal(index, cli):
    for file, expected in cases("lifts"):
        assert mapped(index(file)) == expected
        assert "INTERNAL" not in cli("lift", file).out


def test_authority_headings_are_spelt_as_biblio_documents_spell_them(index):
    data = """
        :book dct:title "Typee" ; dct:creator :melville ; dct:subject :heading .
        :melville a skos:Concept ; skos:prefLabel "Melville, Herman, 1819-1891." .
        :heading a skos:Concept ; skos:prefLabel "Sailors--Fiction"@en, "Seeleute--Belletristik"@de ."""
    book, authorities = index(data)["book"], index(data, "--profile", "skos")
    assert book["author"] == authorities["melville"]["heading"] == ["Melville, Herman, 1819-1891"]
    assert book["topic"] == authorities["heading"]["heading"] == ["Sailors Fiction"]
