"""Staying in step, on Solr and on OpenSearch alike."""

import json
import random
import shutil
from pathlib import Path

import pytest

from indexer.ids import make_id
from tests.support.feeds import FIELDS, PREFIXES, book, books, counts, stylesheet, timeless, write, write_job

FOREIGN = [
    {"id": "marc-1", "title": "Walden", "first_indexed": "2001-01-01T00:00:00Z"},
    {"id": "other-1", "title": "Emma", "feed_str": "other", "iri_str": "http://e/b1"},
]
FAILING = FIELDS + '<xsl:if test="e:bad"><xsl:message terminate="yes">it is bad</xsl:message></xsl:if>'
BY_DATE = 'SELECT ?subject { ?subject a :Book ; dct:modified ?date FILTER(?date >= "<date>"^^xsd:dateTime) }'

pytestmark = pytest.mark.usefixtures("ticking")


@pytest.fixture
def store(fuseki, index, cli):
    """A store of 30 books, and a job that has indexed them beside other people's documents."""
    fuseki.load(books(30))
    index.add_foreign(FOREIGN)
    foreign = index.foreign()
    write("map.xsl", stylesheet(FAILING, when="not(e:skip)"))
    write_job(source=fuseki.url, **index.setting())
    assert counts(cli("index"), "indexed") == (0, 30)
    yield lambda update: fuseki.update(PREFIXES + update)
    assert index.foreign() == foreign


def remove(numbers):
    return ";".join(f"DELETE WHERE {{ :b{number} ?p ?o }}" for number in numbers)


def put(subject, predicate, value):
    return f"DELETE WHERE {{ {subject} {predicate} ?old }} ; INSERT DATA {{ {subject} {predicate} {value} }}"


def moved(before, after):
    assert all(after[iri]["first_indexed"] == doc["first_indexed"] for iri, doc in before.items() if iri in after)
    return {iri for iri, doc in before.items() if iri in after and after[iri]["last_indexed"] != doc["last_indexed"]}


@pytest.mark.parametrize("seed", [1, 2])
def test_after_any_changes_the_feed_equals_a_fresh_index(store, index, cli, seed):
    chance = random.Random(seed)
    changes = [
        lambda n: store(put(f":b{n}", "dct:title", f'"Edited {chance.random()}"')),
        lambda n: store(put(f":a{n % 5}", "foaf:name", f'"Renamed {chance.random()}"')),
        lambda n: store(remove([n])),
        lambda n: store(f"INSERT DATA {{ {book(n + 20)} }}"),
        lambda n: store(f"DELETE {{ :b{n} ?p ?o }} INSERT {{ :c{n} ?p ?o }} WHERE {{ :b{n} ?p ?o }}"),
        lambda n: store(f"INSERT DATA {{ :b{n} :skip true }}"),
        lambda n: store(f"INSERT DATA {{ :b{n} dct:relation :b{n + 1} }}"),
        lambda n: write("map.xsl", stylesheet(FIELDS + f'<field name="edition">{n % 2}</field>', when="not(e:skip)")),
        lambda n: write("dump.rq", ["DESCRIBE ?subject", "DESCRIBE ?a { ?subject dct:creator ?a }"][n % 2]),
        lambda n: shutil.rmtree(".ldindex", ignore_errors=True),
    ]
    for _ in range(6):
        before = index.feed()
        for change in chance.sample(changes, 3):
            change(chance.randrange(30))
        full = ["--full"] * (chance.random() < 0.2)
        result, after = cli("index", *full), index.feed()
        differing = {iri for iri in after if timeless(after[iri]) != timeless(before.get(iri, {}))}
        assert counts(result, "indexed", "deleted") == (
            0,
            len(after if full else differing),
            len(before.keys() - after),
        )
        assert moved(before, after) <= differing

        ((key, url),) = index.setting("fresh").items()
        fresh_job = ("--name", "fresh", f"--{key}", url, "--state", "fresh")
        assert cli("index", *fresh_job).status == 0
        assert without_name(index.feed("fresh")) == without_name(after)
        assert cli("purge", *fresh_job).status == 0


def without_name(feed):
    named = ("id", "cid", "collection", "feed_str", "ld_digest_str")
    return {iri: {k: v for k, v in timeless(doc).items() if k not in named} for iri, doc in feed.items()}


def test_only_what_changed_is_posted_and_only_its_last_indexed_moves(store, index, cli):
    before = index.feed()
    assert counts(cli("index"), "indexed", "unchanged") == (0, 0, 30)
    write("map.xsl", stylesheet(FAILING + "<!-- a remark -->"))
    assert counts(cli("index"), "indexed") == (0, 0)
    shutil.rmtree(".ldindex")
    assert counts(cli("index", "--full"), "indexed") == (0, 30)
    assert index.feed() == before

    store(put(":a1", "foaf:name", '"Renamed"'))
    assert counts(cli("index"), "indexed") == (0, 6)
    assert moved(before, index.feed()) == {f"http://e/b{n}" for n in range(1, 30, 5)}


@pytest.mark.parametrize("name", ["'edition.xml'", "concat('edition', '.x', 'ml')"])
def test_a_change_to_a_map_changes_the_records_that_it_alters(store, cli, name):
    lookup = f"document({name})/*/*[@title = current()/dct:title]"
    write("map.xsl", stylesheet(FIELDS + f'<field name="edition"><xsl:value-of select="{lookup}"/></field>'))
    for edition, posted in (("First", 1), ("First", 0), ("Second", 1)):
        write("edition.xml", f'<map><entry title="Title 3">{edition}</entry></map>')
        assert counts(cli("index"), "indexed") == (0, posted)


def test_records_that_went_or_yield_nothing_are_deleted_and_failed_ones_stay(store, index, cli):
    before = index.feed()
    store(remove([0]) + "; INSERT DATA { :b1 :skip true . :b2 :bad true } ;" + put(":b2", "dct:title", '"New"'))
    result = cli("index")
    assert counts(result, "skipped", "failed", "deleted") == (1, 1, 1, 2)
    assert "http://e/b2" in result.err and "it is bad" in result.err
    assert index.feed()["http://e/b2"] == before["http://e/b2"]
    gone = {make_id("ld", f"http://e/b{n}") for n in (0, 1)}
    assert set(next(Path(".ldindex").glob("deleted-ld-*.txt")).read_text().split()) == gone

    status = cli("status").json
    assert [(failure["iri"], failure["step"]) for failure in status["failures"]] == [("http://e/b2", "lower")]
    assert [run["status"] for run in status["runs"]] == [1, 0]
    store("DELETE DATA { :b1 :skip true . :b2 :bad true }")
    assert counts(cli("retry"), "listed", "indexed") == (0, 1, 1)
    assert cli("status").json["failures"] == []
    assert counts(cli("index"), "indexed") == (0, 1)
    assert next(Path(".ldindex").glob("deleted-ld-*.txt")).read_text().split() == [make_id("ld", "http://e/b0")]


@pytest.mark.parametrize("gone", [11, 30])
def test_the_guard_stops_before_anything_is_posted(store, index, cli, gone):
    before = index.feed()
    store(remove(range(gone)) + ";" + put(":a4", "foaf:name", '"Renamed"'))
    result = cli("index")
    assert result.status == 3 and "--allow-deletes" in result.err
    assert index.feed() == before
    assert counts(cli("index", "--allow-deletes"), "deleted") == (0, gone)
    assert len(index.feed()) == 30 - gone


def test_the_guard_counts_again_before_deleting(store, index, cli):
    store(remove(range(6)) + "; INSERT DATA { " + " ".join(f":b{n} :skip true ." for n in range(6, 12)) + "}")
    result = cli("index")
    assert counts(result, "deleted") == (3, 0) and "--allow-deletes" in result.err
    assert len(index.feed()) == 30


def test_a_dry_run_and_a_trial_delete_nothing(store, index, cli):
    before = index.feed()
    store(remove([0]) + f"; INSERT DATA {{ {book(99)} }} ;" + put(":b1", "dct:title", '"New"'))
    result = cli("index", "--dry-run")
    assert counts(result, "indexed", "deleted") == (0, 2, 1)
    plans = {tuple(line.split("\t")[::2]) for line in result.err.splitlines() if "\t" in line}
    assert plans == {("add", "http://e/b99"), ("change", "http://e/b1"), ("delete", "http://e/b0")}
    assert counts(cli("purge", "--dry-run"), "deleted") == (0, 30)
    assert index.feed() == before
    assert counts(cli("index", "--limit", 3), "listed", "indexed", "deleted") == (0, 3, 1, 0)
    assert counts(cli("purge"), "deleted") == (0, 30)
    assert index.feed() == {}


def test_update_reaches_the_records_that_hold_or_are_linked_with_an_iri(store, index, cli):
    store(put(":a1", "foaf:name", '"Renamed"') + ";" + put(":b0", "dct:title", '"Not asked for"'))
    assert counts(cli("update", "http://e/a1"), "listed", "indexed") == (0, 6, 6)
    store(remove([2]) + f"; INSERT DATA {{ {book(99)} :b99 dct:relation :b3 }}")
    assert counts(cli("update", "http://e/b2", "http://e/b99"), "listed", "indexed", "deleted") == (0, 2, 2, 1)
    assert counts(cli("index"), "indexed", "deleted") == (0, 1, 0)


def test_a_listing_by_date_starts_at_the_last_good_run_and_deletes_nothing(store, index, cli):
    write("list.rq", BY_DATE)
    store('INSERT { ?s dct:modified "2020-01-01T00:00:00Z"^^xsd:dateTime } WHERE { ?s a :Book }')
    assert counts(cli("index"), "listed") == (0, 0)
    shutil.rmtree(".ldindex")
    assert counts(cli("index"), "listed") == (0, 30)
    assert counts(cli("index"), "listed") == (0, 0)
    store(
        remove([0])
        + "; INSERT DATA { :b1 :bad true } ;"
        + put(":b1", "dct:modified", '"2031-01-01T00:00:00Z"^^xsd:dateTime')
    )
    assert counts(cli("index"), "listed", "failed", "deleted") == (1, 1, 1, 0)
    store("DELETE DATA { :b1 :bad true } ;" + put(":b1", "dct:modified", '"2020-01-01T00:00:00Z"^^xsd:dateTime'))
    assert counts(cli("index"), "listed", "failed") == (0, 1, 0)
    assert counts(cli("index", "--since", "2019-06-01"), "listed", "deleted") == (0, 29, 0)
    write("map.xsl", stylesheet(FIELDS + '<field name="edition">2</field>'))
    assert counts(cli("index"), "indexed", "deleted") == (0, 29, 0)
    assert cli("index", "--since", "yesterday").status == 2


@pytest.mark.parametrize("obstacle", ["none", "guard", "date", "failure"])
def test_withheld_resources_leave_the_index_whatever_else_happens(store, index, cli, obstacle):
    write("map.xsl", stylesheet(FAILING + '<field name="description"><xsl:value-of select="dct:relation"/></field>'))
    store("INSERT DATA { :b1 dct:relation :b0 . :b0 :note [ :text 'Secret' ; :about :b2 ] }")
    assert cli("index").status == 0 and "Secret" in json.dumps(index.feed()["http://e/b1"])
    write("withhold.rq", "SELECT ?subject { ?subject :embargoed true }")
    store("INSERT DATA { :b0 :embargoed true }")
    if obstacle == "guard":
        store(remove(range(10, 30)))
    elif obstacle == "date":
        write("list.rq", BY_DATE)
    elif obstacle == "failure":
        store("INSERT DATA { :b1 :bad true }")

    assert cli("index", "--withhold", "withhold.rq").status == {"guard": 3, "failure": 1}.get(obstacle, 0)
    everything = json.dumps(index.feed())
    assert not any(trace in everything for trace in ("Secret", "Title 0", 'http://e/b0"'))
    assert len(index.feed()) == {"failure": 28, "date": 27}.get(obstacle, 29)


def test_a_listing_by_date_brings_back_what_was_released_and_bears_old_failures(store, index, cli):
    write("withhold.rq", "SELECT ?subject { ?subject :embargoed true }")
    store('INSERT { ?s dct:modified "2020-01-01T00:00:00Z"^^xsd:dateTime } WHERE { ?s a :Book }')
    store("INSERT DATA { :b0 :embargoed true . " + " ".join(f":b{n} :bad true ." for n in range(1, 22)) + "}")
    assert counts(cli("index", "--withhold", "withhold.rq"), "failed", "deleted") == (1, 21, 1)
    write("list.rq", BY_DATE)
    store("DELETE DATA { :b0 :embargoed true }")
    assert counts(cli("index", "--withhold", "withhold.rq"), "indexed", "failed") == (1, 1, 21)


def test_update_adds_only_what_the_enumeration_lists(store, cli):
    write("list.rq", "SELECT ?subject { ?book a :Book OPTIONAL { ?book :same ?subject } }")
    store("INSERT DATA { :b0 :same :b0 ; dct:relation :draft . :draft dct:title 'Draft' }")
    assert counts(cli("update", "http://e/b0"), "listed") == (0, 1)


def test_a_new_job_with_another_jobs_name_is_told_to_take_its_own(cli, solr):
    write("first.ttl", books(3))
    write("second.ttl", books(0) + book(7))
    assert cli("index", "--source", "first.ttl", "--solr", solr.url).status == 0

    result = cli("index", "--source", "second.ttl", "--solr", solr.url, "--state", "elsewhere")

    assert result.status == 3 and "give this job a 'name' of its own" in result.err
    assert len(solr.docs()) == 3
