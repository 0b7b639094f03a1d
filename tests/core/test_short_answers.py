"""A store that ends a query at its time limit and still says 200, as GraphDB can. A proxy before Fuseki does that."""

import json
import re

import pytest

from tests.support.feeds import PREFIXES, books, counts, write, write_job
from tests.support.proxy import Proxy, on_nth, timed_out

COUNT, PRIVATE = 60, range(20, 31)
EMBARGOES = "".join(f":b{n} :embargoed true ." for n in PRIVATE)


@pytest.fixture
def store(fuseki, solr):
    fuseki.load(books(COUNT))
    with Proxy(fuseki.url) as proxy:
        write_job(source=proxy.url, solr=solr.url, batch_size=20, workers=1, patience=1)
        write("withhold.rq", "SELECT ?subject { ?subject :embargoed true }")
        yield proxy


def slow_for(word, rows):
    return lambda seen, forward: timed_out(forward(), rows) if word in seen.query else forward()


def titles(solr):
    return {doc["title"] for doc in solr.docs()}


@pytest.mark.parametrize(("rows", "status"), [(0, 3), (1, 3), (4, 0)])
def test_no_withheld_record_is_posted_or_exported(store, fuseki, solr, cli, rows, status):
    fuseki.load(PREFIXES + EMBARGOES)
    store.fault = slow_for("embargoed", rows)
    indexed, exported = cli("index", "--withhold", "withhold.rq"), cli("export", "--withhold", "withhold.rq")
    assert (indexed.status, exported.status) == (status, status)
    public = set() if status else {f"Title {n}" for n in range(COUNT) if n not in PRIVATE}
    assert titles(solr) == set(re.findall(r"Title \d+", exported.out)) == public


def test_a_record_that_is_withheld_during_the_run_is_not_posted(store, fuseki, solr, cli):
    embargo = PREFIXES + ":b7 :embargoed true . :a0 :embargoed true ."
    store.fault = on_nth(lambda seen: ":Book" in seen.query, 1, lambda: fuseki.load(embargo))
    assert counts(cli("index", "--withhold", "withhold.rq"), "indexed", "failed") == (1, 47, 13)
    assert not re.search(r'Title 7"|Author 0', json.dumps(solr.docs()))
    assert counts(cli("index", "--withhold", "withhold.rq"), "indexed", "skipped") == (0, 12, 1)


@pytest.mark.parametrize(("rows", "status"), [(1, 3), (53, 0)])
def test_no_live_record_is_deleted(store, solr, cli, rows, status):
    cli("index")
    store.fault = slow_for(":Book", rows)
    assert counts(cli("index"), "deleted") == (status, 0)
    assert len(titles(solr)) == COUNT


def test_a_record_that_is_back_before_its_deletion_is_kept(store, fuseki, solr, cli):
    cli("index")
    fuseki.update(PREFIXES + "DELETE DATA { :b3 a :Book . :b4 a :Book }")
    back = PREFIXES + ':b3 a :Book ; dct:creator [ foaf:name "New" ] .'
    store.fault = on_nth(lambda seen: "<http://e/b59>" in seen.query, 1, lambda: fuseki.load(back))
    assert counts(cli("index"), "indexed", "deleted") == (0, 1, 1)
    assert "New" in solr.docs('title:"Title 3"')[0]["author"] and "Title 4" not in titles(solr)


@pytest.mark.parametrize(("rows", "status"), [(3, 3), (25, 0)])
def test_a_cut_dump_replaces_no_document(store, solr, cli, rows, status):
    write(
        "dump.rq",
        "CONSTRUCT { ?s ?p ?o } { { ?subject ?p ?o BIND(?subject AS ?s) } UNION { ?subject ?q ?s . ?s ?p ?o } }",
    )
    cli("index")
    before = solr.docs()
    assert all(doc["author"] for doc in before)
    store.fault = slow_for("<http://e/b", rows)
    assert counts(cli("index"), "indexed") == (status, 0)
    assert solr.docs() == before


def test_a_part_keeps_its_collection_when_that_has_no_whole_dump(fuseki, solr, cli):
    subjects = ", ".join(f'"Topic {n}"' for n in range(40))
    fuseki.load(f'{PREFIXES} :all dct:title "All" ; dct:subject {subjects} . :top dct:title "Top" .')
    fuseki.load(f'{PREFIXES} :mid dct:title "Mid" ; dct:isPartOf :all . :part dct:title "Part" ; dct:isPartOf :mid .')
    write("own.rq", "CONSTRUCT { ?subject ?p ?o } { ?subject ?p ?o }")
    with Proxy(fuseki.url) as proxy:
        job = ("index", "--source", proxy.url, "--solr", solr.url, "--dump", "own.rq", "--json")
        assert cli(*job).status == 0
        before = solr.docs()
        assert solr.docs("title:Part")[0]["hierarchy_top_title"] == ["All"]
        proxy.fault = slow_for("<http://e/all>", 30)
        assert counts(cli(*job), "indexed", "failed") == (1, 0, 3)
    assert solr.docs() == before


def test_marks_that_come_first_do_not_vouch_for_the_rows_after_them(store, solr, cli):
    def side_by_side(seen, forward):
        reply = forward()
        header, *rows = reply.body.splitlines(keepends=True)
        reply.body = b"".join([header, *sorted(rows, key=lambda row: b"urn:ldindex" not in row)[:40]])
        return reply

    store.fault = side_by_side
    assert counts(cli("index"), "indexed") == (0, COUNT)
    assert all(doc["author"] for doc in solr.docs())


def test_a_cut_answer_of_another_endpoint_is_noticed(store, fuseki, solr, cli):
    with Proxy(fuseki.url, lambda _, forward: timed_out(forward(), 4)) as other:
        names = f"?subject dct:title ?t ; dct:creator ?a SERVICE <{other.url}> {{ ?a foaf:name ?n }}"
        write("dump.rq", f"CONSTRUCT {{ ?subject dct:title ?t ; dct:creator ?a . ?a foaf:name ?n }} {{ {names} }}")
        assert counts(cli("index", "--limit", 10), "indexed") == (0, 10)
    assert all(doc["author"] for doc in solr.docs())
