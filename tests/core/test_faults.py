"""Outages, cut answers and kills: nothing is lost or doubled, and the exit status is right."""

import os
import random
import signal
import subprocess
import sys
import threading
from pathlib import Path

import psutil
import pytest

from indexer.stack.process import free_port
from tests.support.feeds import FIELDS, PREFIXES, books, counts, read_documents, stylesheet, write, write_job
from tests.support.proxy import Proxy, Reply, on_nth
from tests.support.servers import Fuseki, heed_ctrl_c

COUNT = 120
FUSEKI_TIMEOUT = (
    b"\n##  Query cancelled due to timeout during execution   ##\n##  ****  Incomplete results  ****   ##\n"
)
LOGIN = Reply(200, b"<html><body>Please sign in</body></html>", {"Content-Type": "text/html"})


def is_dump(seen):
    return "?ldx_s ?ldx_p ?ldx_o" in seen.query and "e/b" in seen.query


def is_add(seen):
    return "/update" in seen.path and seen.body.startswith(b"[")


@pytest.fixture
def store(fuseki, solr):
    """A proxy before a store of books, and a job that reads through it."""
    fuseki.load(books(COUNT))
    with Proxy(fuseki.url) as proxy:
        write_job(source=proxy.url, solr=solr.url, batch_size=20, workers=2, patience=1)
        yield proxy


def assert_whole(solr):
    found = sorted((doc["title"], *doc["author"]) for doc in solr.docs())
    assert found == sorted((f"Title {n}", f"Author {n % 5}") for n in range(COUNT))


def cut_after_rows(rows, ending=b"\n", **headers):
    def fault(_, forward):
        reply = forward()
        lines = reply.body.split(b"\n")
        if len(lines) > rows + 2:
            reply.body = b"\n".join(lines[: rows + 1]) + ending
            reply.headers.update(headers)
        return reply

    return fault


def drop_large_answers(_, forward):
    reply = forward()
    reply.cut_at = reply.body.index(b"\n", 1400) + 1 if len(reply.body) > 1500 else None
    return reply


def time_out_on_large_answers(status, text):
    def fault(_, forward):
        reply = forward()
        return Reply(status, text) if reply.body.count(b"\n") > 40 else reply

    return fault


@pytest.mark.parametrize(
    "fault",
    [
        pytest.param(cut_after_rows(40), id="silent cap"),
        pytest.param(cut_after_rows(40, **{"X-SPARQL-MaxRows": 40}), id="announced cap"),
        pytest.param(cut_after_rows(40, FUSEKI_TIMEOUT), id="timeout inside a 200"),
        pytest.param(cut_after_rows(40, **{"X-SQL-State": "S1TAT"}), id="anytime timeout"),
        pytest.param(time_out_on_large_answers(503, b"Query timed out"), id="timeout"),
        pytest.param(time_out_on_large_answers(429, b"Sort operation was canceled, because"), id="QLever's sort"),
        pytest.param(drop_large_answers, id="dropped connection"),
    ],
)
def test_a_cut_answer_is_paged_or_split_until_whole(store, solr, cli, fault):
    store.fault = fault
    assert counts(cli("index"), "indexed") == (0, COUNT)
    assert_whole(solr)


def test_a_store_whose_tsv_leaves_out_quotes_is_asked_for_json(store, solr, cli):
    def unquote(_, forward):
        reply = forward()
        reply.body = reply.body.replace(b'"', b"") if "tab-separated" in reply.headers["Content-Type"] else reply.body
        return reply

    store.fault = unquote
    assert counts(cli("index"), "indexed") == (0, COUNT)
    assert_whole(solr)


def refuse_plain_queries(seen, forward):
    return Reply(415, b"Unsupported") if seen.is_plain_query else forward()


def misread_plain_queries(seen, forward):
    seen.body = seen.body.decode("latin-1").encode()
    return forward()


@pytest.mark.parametrize("fault", [None, refuse_plain_queries, misread_plain_queries])
def test_a_long_query_is_sent_as_the_body_only_to_a_store_that_reads_it_rightly(store, solr, cli, fault):
    write("dump.rq", f'DESCRIBE ?node {{ ?subject dct:creator ?node FILTER(STR(?node) != "{"x" * 70_000}") }}')
    store.fault = fault
    assert counts(cli("index"), "indexed") == (0, COUNT)
    assert_whole(solr)
    assert {seen.is_plain_query for seen in store.seen if "xxxx" in seen.query} == {fault is None}


def test_a_listing_that_cannot_be_had_whole_deletes_nothing(store, solr, cli):
    cli("index")

    def hide_one(seen, forward):
        reply = forward()
        reply.body = reply.body.replace(b"<http://e/b7>\n", b"")
        return reply

    store.fault = hide_one
    result = cli("index")
    assert result.status == 3 and "counts 120 results but lists 119" in result.err
    assert_whole(solr)


def test_without_a_whole_withhold_answer_nothing_is_posted(store, solr, cli):
    write("withhold.rq", "SELECT ?subject { ?subject :embargoed true }")
    store.fault = lambda seen, forward: Reply(503, b"Query timed out") if "embargoed" in seen.query else forward()
    assert cli("index", "--withhold", "withhold.rq").status == 3
    assert solr.docs() == []


def test_a_login_page_is_a_wrong_setup_at_first_and_an_outage_later(store, solr, cli):
    store.fault = lambda *_: LOGIN
    result = cli("index")
    assert result.status == 2 and "login page" in result.err
    store.fault = lambda seen, forward: LOGIN if is_dump(seen) and "e/b99" in seen.query else forward()
    assert counts(cli("index"), "failed") == (3, 0)
    store.fault = None
    assert cli("index").status == 0
    assert_whole(solr)


def test_retry_after_is_honoured(store, solr, cli, monkeypatch):
    pauses = []
    monkeypatch.setattr("indexer.net.Server._sleep", lambda _, seconds: pauses.append(seconds))
    store.fault = lambda _, forward: (
        Reply(429, b"Slow down", {"Retry-After": 42}) if len(store.seen) == 3 else forward()
    )
    assert counts(cli("index", "--workers", 1), "indexed") == (0, COUNT)
    assert 42 in pauses


def test_a_rate_spaces_the_queries(store, cli, monkeypatch):
    pauses = []
    monkeypatch.setattr("indexer.net.Server._sleep", lambda _, seconds: pauses.append(seconds))
    assert cli("index", "--workers", 1, "--rate", 0.001).status == 0
    assert round(max(pauses) / 1000) == len(store.seen) - 1  # no pause was served, so they add up


def test_credentials_reach_the_store_and_no_message(store, cli, monkeypatch):
    monkeypatch.setenv("LDINDEX_SPARQL_TOKEN", "sesame")
    assert cli("index").status == 0
    assert {seen.headers["Authorization"] for seen in store.seen} == {"Bearer sesame"}
    store.fault = lambda *_: Reply(401)
    result = cli("index")
    assert result.status == 2 and "sesame" not in result.err


@pytest.mark.parametrize("option", ["--source", "--solr"])
def test_a_server_that_is_down_is_an_outage(store, cli, option):
    result = cli("index", option, f"http://127.0.0.1:{free_port()}/x", "--patience", 0)
    assert counts(result, "failed") == (3, 0) and "connection refused" in result.err


def test_answers_from_solr_that_are_lost_double_nothing(store, solr, cli):
    chance = random.Random(1)

    def lose_some(_, forward):
        reply = forward()
        reply.cut_at = 5 if chance.random() < 0.3 else None
        return reply

    with Proxy(solr.url, lose_some) as proxy:
        assert counts(cli("index", "--solr", proxy.url, "--patience", 60), "indexed") == (0, COUNT)
    assert_whole(solr)


def test_documents_that_solr_accepts_but_does_not_keep_are_noticed(store, solr, cli, monkeypatch):
    monkeypatch.setattr("indexer.pipeline.writer._LAG_SECONDS", (0,))
    swallowed = Reply(200, b'{"responseHeader": {"status": 0}}')
    with Proxy(
        solr.url, lambda seen, forward: swallowed if is_add(seen) and b"e/b99" in seen.body else forward()
    ) as proxy:
        result = cli("index", "--solr", proxy.url)
    assert result.status == 3 and "shows 100 where the feed should have 120" in result.err


def test_solr_killed_in_mid_run(store, solr, solr_server, cli):
    with Proxy(solr.url, on_nth(is_add, 3, solr_server.kill)) as proxy:
        assert counts(cli("index", "--solr", proxy.url), "failed") == (3, 0)
        solr_server.start()
        proxy.fault = on_nth(is_add, 2, lambda: (solr_server.kill(), solr_server.launch()))
        assert counts(cli("index", "--solr", proxy.url, "--patience", 180), "listed", "failed") == (0, COUNT, 0)
    assert_whole(solr)


def test_fuseki_killed_in_mid_run(solr, cli, tmp_path):
    with Fuseki(tmp_path / "fuseki", persistent=True, quick=True) as fuseki, Proxy(fuseki.url) as proxy:
        fuseki.load(books(COUNT))
        write_job(source=proxy.url, solr=solr.url, batch_size=20, workers=2, patience=1)
        proxy.fault = on_nth(is_dump, 5, fuseki.kill)
        assert counts(cli("index"), "failed") == (3, 0)
        fuseki.start()
        proxy.fault = on_nth(is_dump, 5, lambda: (fuseki.kill(), fuseki.launch()))
        assert counts(cli("index", "--patience", 180), "listed", "failed") == (0, COUNT, 0)
    assert_whole(solr)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_the_indexer_stopped_in_mid_run(store, solr, cli, how):
    reached, release = threading.Event(), threading.Event()
    with Proxy(solr.url, on_nth(is_add, 4, lambda: (reached.set(), release.wait()))) as proxy:
        arguments = ["index", "--solr", proxy.url]
        first = subprocess.Popen(
            [sys.executable, "-m", "indexer", *arguments],
            stderr=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            text=True,
            start_new_session=True,
            preexec_fn=heed_ctrl_c,
        )
        try:
            assert reached.wait(120)
            workers = psutil.Process(first.pid).children()
            overlapping = cli(*arguments)
            assert overlapping.status == 3 and "under way" in overlapping.err
            (os.killpg if how == signal.SIGINT else os.kill)(first.pid, how)
            said = first.communicate(timeout=60)[1]  # ends only when the workers have gone too
        finally:
            first.kill()
            release.set()
        assert len(workers) == 2 and "Traceback" not in said
        assert first.returncode == (-how if how == signal.SIGKILL else 3)
        status, unchanged = counts(cli(*arguments), "unchanged")
    assert status == 0 and unchanged >= 40
    assert_whole(solr)


def test_a_run_in_which_nearly_all_fail_stops_early_but_a_bad_stretch_does_not(cli):
    write("data.ttl", books(600))
    write_job(source="data.ttl", out="out.jsonl", batch_size=20)
    failing = FIELDS + '<xsl:if test="{}"><xsl:message terminate="yes">bad</xsl:message></xsl:if>'
    write("map.xsl", stylesheet(failing.format("true()")))
    status, failed = counts(cli("index"), "failed")
    assert status == 3 and failed < 200
    write("map.xsl", stylesheet(failing.format("starts-with(dct:title, 'Title 1')")))
    assert counts(cli("index"), "indexed", "failed") == (1, 489, 111)
    write_job(source="data.ttl", out="out.jsonl", limit=200)
    assert counts(cli("index"), "indexed", "failed") == (1, 89, 111)


def test_an_iri_with_illegal_characters_alters_no_query(fuseki, cli):
    odd = ["a\\u0020b", "a\\u0022b", "a\\u005Eb%zz", "a\\u003E\\u0020\\u007D\\u0020\\u0023"]
    fuseki.load(books(2) + "".join(f'<http://e/{iri}> a :Book ; dct:title "Odd" ; dct:creator :a1 .' for iri in odd))
    write_job(source=fuseki.url, out="out.jsonl")
    result = cli("index")
    assert counts(result, "indexed", "failed") == (1, 5, 1) and "cannot be written in a query" in result.err
    assert read_documents()["http://e/a%20b"]["author"] == ["Author 1"]


def test_unread_input_deletes_nothing(solr, cli):
    write("data/one.ttl", books(3))
    write("data/two.ttl", PREFIXES + ':extra a :Book ; dct:title "Extra" .')
    write_job(source="data", solr=solr.url)
    assert counts(cli("index"), "indexed") == (0, 4)
    write("data/two.ttl", PREFIXES + ':extra a :Book ; dct:title "Extra .')
    result = cli("index")
    assert counts(result, "listed", "deleted") == (1, 3, 0) and "two.ttl, line 3" in result.err
    assert len(solr.docs()) == 4


def test_a_damaged_cache_costs_nothing_and_a_later_format_is_refused(store, solr, cli):
    cli("index")
    next(Path(".ldindex").glob("*.ledger")).write_bytes(b"damaged" * 1000)
    assert counts(cli("index"), "unchanged") == (0, COUNT)
    with Path(".ldindex/runs.sqlite").open("r+b") as file:
        file.seek(63)
        file.write(b"\x63")
    assert "written by a later ldindex" in cli("index").err
