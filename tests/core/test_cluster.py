"""The same batches on a Dask cluster, into SolrCloud."""

import subprocess
import sys

import pytest

from indexer.stack.process import free_port
from tests.support.feeds import PREFIXES, books, counts, read_documents, timeless, write, write_job
from tests.support.proxy import Proxy, on_nth
from tests.support.servers import Core


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler's address and two workers, in a folder that holds none of the job's files."""
    folder, port = tmp_path_factory.mktemp("dask"), free_port()
    address, common = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )

    def start(*arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, *common], cwd=folder, stderr=subprocess.DEVNULL
        )

    processes = [start("scheduler", "--port", str(port))]
    try:
        processes += [start("worker", address, "--no-nanny", "--nthreads", "1") for _ in range(2)]
        from distributed import Client

        with Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_into_solrcloud_equals_a_local_run_also_when_a_worker_dies(cluster, fuseki, solr_cloud_server, cli):
    address, (scheduler, *workers) = cluster
    fuseki.load(books(300))
    Core(solr_cloud_server.core("biblio")).clear()
    alias = {"action": "CREATEALIAS", "name": "live", "collections": "biblio"}
    assert solr_cloud_server.ask("GET", "/admin/collections", params=alias).ok
    live = Core(solr_cloud_server.core("live"))
    write_job(source=fuseki.url, solr=live.url, batch_size=20)
    assert counts(cli("index"), "indexed") == (0, 300)
    local = [timeless(doc) for doc in live.docs()]
    assert counts(cli("purge"), "deleted") == (0, 300)

    with Proxy(fuseki.url, on_nth(lambda seen: "e/b" in seen.query, 12, workers[0].kill)) as proxy:
        assert counts(cli("index", "--source", proxy.url, "--scheduler", address), "indexed") == (0, 300)
    assert workers[0].poll() is not None
    assert [timeless(doc) for doc in live.docs()] == local

    fuseki.update(PREFIXES + "DELETE WHERE { :b1 ?p ?o } ; INSERT DATA { :b2 dct:creator :a0 }")
    assert counts(cli("index", "--scheduler", address), "indexed", "unchanged", "deleted") == (0, 1, 298, 1)
    assert len(live.docs()) == 299

    write("data.ttl", books(50))
    assert cli("index", "--source", "data.ttl", "--out", "out.jsonl", "--scheduler", address).status == 0
    assert read_documents()["http://e/b7"]["author"] == ["Author 2"]

    with Proxy(fuseki.url, on_nth(lambda seen: "e/b" in seen.query, 6, scheduler.kill)) as proxy:
        command = [sys.executable, "-m", "indexer", "index", "--source", proxy.url, "--scheduler", address, "--full"]
        run = subprocess.run([*command, "--patience", "1"], capture_output=True, text=True, env={}, timeout=120)
    assert run.returncode == 3 and "Gave up on the Dask cluster" in run.stderr and "Traceback" not in run.stderr
