"""'enrich' adds variants to MARC records, and changes nothing else."""

import gzip
import io
import subprocess
import sys
from pathlib import Path

import pymarc
import pytest

from tests.profiles.conftest import PREFIXES
from tests.profiles.test_authorities import AUTHORITIES
from tests.support.marc import binary, marc

LINKED = marc(
    "100 1 $aQuarren, I.$0(DE-588)11", "245 10$aÄ & <b>", "650  0$aCats$xBehavior.", "976   $aOurs", "999   $ai"
)
PLAIN = marc("100 1 $aSole, Ada.", "245 10$aT", "650  0$aDogs.$0(DE-588)99", number="43")


@pytest.fixture
def enrich(cli):
    Path("authorities.ttl").write_text(PREFIXES + AUTHORITIES + ':pets skos:prefLabel "Кошки"@ru .', "utf-8")

    def run(content, *options):
        Path("in").write_bytes(content)
        result = cli("enrich", "in", "--source", "authorities.ttl", "--out", "out", *options)
        return result, Path("out").read_bytes() if Path("out").exists() else None

    return run


def as_xml(*records):
    return b"<collection>\n" + b"\n".join(pymarc.record_to_xml(each) for each in records) + b"\n</collection>"


def with_prefix(*records):
    text = as_xml(*records).replace(b"<", b"<m:").replace(b"<m:/", b"</m:")
    return text.replace(b"collection>", b'collection xmlns:m="http://www.loc.gov/MARC21/slim">', 1)


def read(content):
    return pymarc.parse_xml_to_array(io.BytesIO(content)) if content[:1] == b"<" else list(pymarc.MARCReader(content))


@pytest.mark.parametrize("written", [binary, as_xml, with_prefix])
def test_variants_are_added_and_a_second_pass_replaces_them(enrich, written):
    original = written(LINKED, PLAIN)
    result, once = enrich(original, "--broader", 1)
    added = [each for each in read(once)[0].get_fields("976") if each.get("2") == "ldindex"]
    assert "Kverin, Ilze" in added[0].get_subfields("a") and {"Felines", "Katzen"} <= set(added[1].get_subfields("b"))
    assert added[1].get_subfields("c") == ["Pets", "Кошки"]
    assert "2 records" in result.err and "1 linked by $0 or $1, 1 by their text, 1 with a link" in result.err
    assert enrich(once, "--broader", 1)[1] == once
    assert len(read(enrich(once, "--tag", 955)[1])[0].get_fields("976")) == 1
    Path("authorities.ttl").write_text(PREFIXES + ':x skos:prefLabel "X" .')
    assert enrich(once)[1] == original


def test_a_marc8_record_stays_one(enrich):
    record = binary(marc("100 1 $aBront_e, Ann,$d1820-1849.", "650  0$aCats.")).replace(b"_", b"\xe8")
    _, content = enrich(record[:9] + b" " + record[10:], "--broader", 1)
    assert content[9:10] == b" " and b"Bront\xe8e" in content and b"Bell, Acton" in content and b"&#x041A;" in content


def test_a_damaged_or_full_record_goes_through_as_it_was(enrich):
    torn = binary(LINKED)[:-30] + b"\x1d\n"
    full = marc("650  0$aCats.", *["500   $a" + "x" * 9000] * 11, "500   $a" + "x" * 650)
    result, content = enrich(torn + binary(full, LINKED))
    assert content.startswith(torn + binary(full)) and b"Kverin" in content and result.status == 0
    assert "damaged" in result.err and "record 1:" in result.err and "99,999 bytes" in result.err
    broken = as_xml(LINKED).replace(b"&amp;", b"&").replace(b"</collection>", b"")
    result, content = enrich(broken + pymarc.record_to_xml(LINKED) + b"</collection>")
    assert content.startswith(broken) and b"Kverin" in content and "not well-formed" in result.err


def test_withholding_applies(enrich):
    Path("w.rq").write_text("SELECT ?subject { VALUES ?subject { <https://d-nb.info/gnd/11> } }")
    _, content = enrich(binary(LINKED), "--withhold", "w.rq")
    assert b"Kverin" not in content and b"Felines" in content


@pytest.mark.parametrize("content", [b"", b"title,year", b"<html></html>", "<collection/>".encode("utf-16")])
def test_what_is_no_marc_is_refused_and_nothing_is_written(enrich, content):
    result, written = enrich(content)
    assert (result.status, written) == (2, None) and "in: " in result.err


def test_a_pipe_with_workers_gives_the_same_as_a_file(enrich):
    many = binary(LINKED, PLAIN) * 600
    command = [sys.executable, "-m", "indexer", "enrich", "-", "--source", "authorities.ttl", "--workers", "2"]
    piped = subprocess.run(command, input=gzip.compress(many), capture_output=True, check=True, timeout=120)
    assert piped.stdout == enrich(binary(LINKED, PLAIN))[1] * 600


def test_authorities_from_an_endpoint(cli, enrich, fuseki):
    _, from_file = enrich(binary(LINKED, PLAIN))
    fuseki.load(Path("authorities.ttl").read_bytes())
    assert cli("enrich", "in", "--source", fuseki.url, "--out", "in").status == 0
    assert Path("in").read_bytes() == from_file
