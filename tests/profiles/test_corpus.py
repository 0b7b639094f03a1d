"""Libraries' real data: counts, names and titles, acceptance by Solr, and agreement with VuFind's MARC import."""

import csv
import gzip
import io
import json
import re
import runpy
import unicodedata
from fnmatch import fnmatch

import pymarc
import pytest

from indexer.builtin import AUTHORITY_PROFILES
from indexer.job import Job
from indexer.markup import without_markup
from indexer.rdf.terms import text_of
from indexer.source.connect import open_store
from indexer.tally import Warnings
from tests.profiles.corpus import CONTEXT, SETS

PREFIXES = """
PREFIX bf: <http://id.loc.gov/ontologies/bibframe/> PREFIX bflc: <http://id.loc.gov/ontologies/bflc/>
PREFIX dc: <http://purl.org/dc/elements/1.1/> PREFIX dct: <http://purl.org/dc/terms/>
PREFIX foaf: <http://xmlns.com/foaf/0.1/> PREFIX pro: <http://purl.org/spar/pro/>
PREFIX gndo: <https://d-nb.info/standards/elementset/gnd#> PREFIX gndo1: <http://d-nb.info/standards/elementset/gnd#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX s: <http://schema.org/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX m: <http://rdaregistry.info/Elements/m/> PREFIX e: <http://rdaregistry.info/Elements/e/>
PREFIX w: <http://rdaregistry.info/Elements/w/> PREFIX relators: <http://id.loc.gov/vocabulary/relators/>
"""


def words(text):
    return set(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).lower()))


def assert_reached(documents, job, path):
    wanted = {f"<{fields['iri_str'][0]}>": fields for fields in documents.values()}
    query = f"""{PREFIXES} SELECT ?record ?text {{
        VALUES ?record {{ {" ".join(wanted)} }} ?record {path} ?text FILTER isLiteral(?text) }}"""
    held = {iri: words(" ".join(str(v) for values in doc.values() for v in values)) for iri, doc in wanted.items()}
    rows = list(open_store(job, Warnings()).stream(query, ["?record", "?text"]))
    assert rows
    assert [(iri, text) for iri, text in rows if not words(without_markup(text_of(text))) <= held[iri]] == []


def assert_fit_every_version(documents, table):
    with table.open(encoding="utf-8") as lines:
        rows = list(csv.DictReader(lines, delimiter="\t"))
    most = {}
    for fields in documents.values():
        most |= {name: max(len(values), most.get(name, 0)) for name, values in fields.items()}
    for version in {version for row in rows for version in row["versions"].split(",")}:
        schema = sorted((row for row in rows if version in row["versions"].split(",")), key=lambda r: "*" in r["name"])
        for name, count in most.items():
            if name != "publishDateRange" or version.startswith("11"):
                row = next((row for row in schema if fnmatch(name, row["name"])), None)
                assert row and (count == 1 or row["multiValued"] == "true"), (name, version)


def assert_marc_is_read_back(documents):
    for fields in documents.values():
        (record,) = pymarc.parse_xml_to_array(io.StringIO(fields["fullrecord"][0]))
        assert record.title and len(record["008"].data) == 40 and len(str(record.leader)) == 24, fields["iri_str"]
        assert record["001"].data == fields["id"][0]


def assert_agreement(documents, shared):
    scorer = runpy.run_path(str(shared / "agreement.py"))
    with gzip.open(scorer["EXPECTED"], "rt", encoding="utf-8") as lines:
        wanted = set(scorer["facts"](map(json.loads, lines)))
    found = set(scorer["facts"](documents.posted))
    assert scorer["f1"](found, wanted) >= 0.993
    for field in scorer["FACETS"] + scorer["OTHERS"]:
        score = scorer["f1"](*({fact for fact in side if fact[1] == field} for side in (found, wanted)))
        assert score >= 0.8, field


@pytest.mark.parametrize(("name", "profile", "count", "path"), SETS, ids=[f"{s[0]}-{s[1]}" for s in SETS])
def test_set(index, shared, request, name, profile, count, path):
    source, context = shared / "corpus" / name, shared / "corpus/dnb/lobid-context/context.jsonld"
    core = "authority" if profile in AUTHORITY_PROFILES else "biblio"

    documents = index(source, "--profile", profile, "--context", f"{CONTEXT}={context}", "--fullrecord")

    assert len(documents) == count
    if core == "biblio":
        assert_marc_is_read_back(documents)
    assert "single" not in documents.err
    assert_reached(documents, Job.load(source=[str(source)], contexts={CONTEXT: str(context)}), path)
    assert_fit_every_version(documents, shared / f"vufind/{core}-fields.tsv")
    assert not [text for fields in documents.values() for text in fields["allfields"] if re.search("https?://", text)]
    solr = request.getfixturevalue("solr" if core == "biblio" else core)
    solr.add(documents.posted)
    assert solr.select(rows=0)["response"]["numFound"] == count
    if name.startswith("twins"):
        assert_agreement(documents, shared)


@pytest.mark.parametrize("name", sorted({name for name, *_ in SETS}))
def test_init_picks_the_profile(cli, shared, name):
    wanted = "dnb" if name.endswith("lobid-nt") else next(profile for other, profile, *_ in SETS if other == name)
    context = f"{CONTEXT}={shared / 'corpus/dnb/lobid-context/context.jsonld'}"
    assert f"the profile {wanted}." in cli("init", "--source", shared / "corpus" / name, "--context", context).err


def test_merged_blank_nodes_give_no_record_another_ones_names_or_series(index, shared):
    documents = index(shared / "corpus/dnb/lobid-nt", "--profile", "dnb", "--limit", 10)
    assert len(documents) == 10
    assert not [fields for fields in documents.values() if fields.keys() & {"author", "author2", "series", "publisher"}]
    assert "one blank node label" in documents.err
