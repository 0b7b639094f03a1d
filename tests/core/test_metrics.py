"""The metrics file tells of every run, however it ended."""

from pathlib import Path

import pytest
from prometheus_client.parser import text_string_to_metric_families

from indexer.stack.process import free_port
from tests.support.feeds import books, write, write_job


def metrics():
    families = text_string_to_metric_families(Path("watch/feed.prom").read_text())
    samples = [sample for family in families for sample in family.samples]
    assert {sample.labels["feed"] for sample in samples} == {"theses"}
    assert [file.name for file in Path("watch").iterdir()] == ["feed.prom"]
    return {sample.labels.get("outcome") or sample.name.removeprefix("ldindex_"): sample.value for sample in samples}


@pytest.fixture(autouse=True)
def job():
    write("data.ttl", books(7))
    write_job(source="data.ttl", out="out.jsonl", name="theses", metrics="watch/feed.prom", patience=0)


def test_a_good_run_gives_its_counts(cli):
    report = cli("index").json
    found = metrics()
    assert all(found[name] == report[name] for name in report.keys() - {"seconds"}) and found["indexed"] == 7
    assert found["duration_seconds"] == report["seconds"] and found["exit_status"] == 0
    assert found["last_success_timestamp_seconds"] == found["last_run_timestamp_seconds"] > 0


@pytest.mark.parametrize(
    ("file", "text", "options", "status"),
    [
        ("list.rq", "SELECT {", [], 2),
        ("ldindex.toml", 'metrics = "watch/feed.prom"\nsource = "data', [], 2),
        ("ldindex.toml", "no_such_key = 1", ["--metrics", "watch/feed.prom"], 2),
        ("other.txt", "", ["--solr", f"http://127.0.0.1:{free_port()}/solr/biblio"], 3),
        ("other.txt", "", ["--limit", 1], 0),
    ],
    ids=["query", "job file", "job file and flag", "outage", "trial"],
)
def test_any_other_run_keeps_the_time_of_the_last_success(cli, monkeypatch, file, text, options, status):
    with monkeypatch.context() as patch:
        patch.setattr("indexer.pipeline.metrics.time.time", lambda: 1_700_000_000)
        cli("index")
    write(file, text)
    assert cli("index", *options).status == status
    found = metrics()
    assert found["exit_status"] == status
    assert found["last_run_timestamp_seconds"] > found["last_success_timestamp_seconds"] == 1_700_000_000


def test_a_dry_run_writes_none_and_a_wrong_place_is_only_a_warning(cli):
    assert cli("index", "--dry-run").status == 0 and not Path("watch").exists()
    result = cli("index", "--metrics", "data.ttl/feed.prom")
    assert result.status == 0 and "metrics were not written to data.ttl/feed.prom" in result.err
