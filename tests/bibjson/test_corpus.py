"""Real catalogues, in real OpenSearch and Elasticsearch."""

import json

import pytest

from indexer.job import Job
from indexer.pipeline.job_reader import JobReader
from indexer.rdf.canonical import canonical
from tests.bibjson.support import LOBID_CONTEXT, ask, assert_conventional, graph_in, stored

MALARIA = "oai-bibjson/bibjson-malaria"
FEEDS = {
    "lobid": ("dnb/lobid-jsonld", "dnb"),
    "twins": ("twins/bibframe.nt.gz", "bibframe"),
    "malaria": (MALARIA, "dcterms"),
}
OTHER_SETS = {
    "dnb": ["dnb/dnb-tolkien", "dnb/lobid-nt"],
    "gnd": ["dnb/gnd"],
    "bibframe": ["bibframe/lc-bluecore", "bibframe/uw-sinopia"],
    "dcterms": ["dcterms/bnb", "dcterms/opencitations-dump", "dcterms/opencitations-linked"],
    "dspace": ["dcterms/dspace-shape"],
    "islandora": ["islandora/fedora4-shape", "islandora/islandora-shape"],
    "schema": ["schemaorg-edm-skos/worldcat"],
    "edm": ["schemaorg-edm-skos/edm-kulturpool"],
    "rda": ["schemaorg-edm-skos/rda-uw"],
    "skos": ["schemaorg-edm-skos/lcsh-fast", "schemaorg-edm-skos/skos-nwbib"],
}


# Every record of this set holds the blank nodes of all the others, so a few show as much as all, in far less time.
LIMITS = {"dnb/lobid-nt": 5}


def index(cli, shared, url, name, source, profile, limit=None):
    """Index a set, and return the job."""
    context = shared / "corpus/dnb/lobid-context/context.jsonld"
    settings = {"source": shared / "corpus" / source, "profile": profile, "name": name, "elasticsearch": url}
    options = [part for key, value in settings.items() for part in (f"--{key}", value)]
    options += ["--limit", limit] if limit else []
    result = cli("index", *options, "--context", f"{LOBID_CONTEXT}={context}", "--json")
    assert result.status in (0, 1) and result.json["indexed"] == result.json["listed"] > 0, result.err
    return Job(**settings, contexts={LOBID_CONTEXT: context})


def assert_dumps_come_back(job, records):
    reader = JobReader(job)
    dumps = {
        dump.record: dump
        for dump in reader.steps.dumper.dumps([f"<{each['iri_str']}>" for each in records], reader.warnings)
    }
    for record in records:
        assert_conventional(record)
        assert graph_in(record["_dump"]) == canonical(dumps[f"<{record['iri_str']}>"].graph), record["iri_str"]


@pytest.mark.parametrize("kind", ["opensearch", "elasticsearch"])
def test_one_query_and_one_facet_span_three_feeds(cli, shared, request, kind):
    server = request.getfixturevalue(kind)
    limit = 250 if kind == "elasticsearch" else None  # only the twins have more
    jobs = {name: index(cli, shared, f"{server.url}/{name}", name, *feed, limit) for name, feed in FEEDS.items()}

    by_feed = {"feeds": {"terms": {"field": "feed_str"}}}
    asked = {"size": 0, "query": {"match": {"author.name": "Michael"}}, "aggs": by_feed}
    feeds = ask(server, "POST", "ldindex/_search", asked)["aggregations"]["feeds"]["buckets"]
    assert {bucket["key"] for bucket in feeds} == set(FEEDS)
    asked = {"size": 0, "aggs": {"years": {"terms": {"field": "year", "size": 500}, "aggs": by_feed}}}
    years = ask(server, "POST", "ldindex/_search", asked)["aggregations"]["years"]["buckets"]
    assert {bucket["key"] for year in years for bucket in year["feeds"]["buckets"]} == set(FEEDS)
    found = cli("search", "Michael", "--elasticsearch", f"{server.url}/ldindex", "--json").json
    assert set(dict(found["facets"]["feed"])) == set(FEEDS) and found["facets"]["year"]

    kept = {each["_original"]["_id"]: each for each in stored(server, "malaria").values()}
    for given in json.loads((shared / "corpus" / MALARIA / "test_upload.json").read_bytes()):
        assert given.items() <= (kept[given["_id"]] | kept[given["_id"]]["_original"]).items()
    for name in ("lobid", "twins") if kind == "opensearch" else ():
        assert_dumps_come_back(jobs[name], list(stored(server, name).values()))


@pytest.mark.parametrize(("profile", "source"), [(name, each) for name, sets in OTHER_SETS.items() for each in sets])
def test_a_stored_record_gives_back_its_dump(cli, shared, opensearch, profile, source):
    job = index(cli, shared, f"{opensearch.url}/set", "set", source, profile, LIMITS.get(source))
    records = list(stored(opensearch, "set").values())
    assert_dumps_come_back(job, records)
    assert sum("title" in record for record in records) > len(records) / 2
