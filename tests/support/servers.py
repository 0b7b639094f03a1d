"""Fixtures that start real servers: each once a session, when a test first asks for it."""

import os
import shutil
import signal
import subprocess

import pytest
import requests

from indexer.stack import Elasticsearch, Fuseki, OpenSearch, Solr, SolrCloud, background
from indexer.stack.process import HOST, LocalServer, free_port
from tests.support import newest, stores

__all__ = ["Core", "Elasticsearch", "Fuseki", "OpenSearch", "Solr", "SolrCloud", "Virtuoso", "running"]

if os.environ.get("LDINDEX_TEST_SERVERS") == "newest":
    OpenSearch, Elasticsearch = newest.OpenSearch3, newest.Elasticsearch8
if os.environ.get("LDINDEX_TEST_SOLR"):
    Solr = newest.UnpackedSolr

STORES = ["fuseki", "virtuoso", *(("blazegraph", "rdf4j", "oxigraph") if os.environ.get("LDINDEX_TEST_STORES") else ())]
VIRTUOSO_PACKAGE = "virtuoso-opensource-7-bin"


def heed_ctrl_c():
    """For a child process: one started from a background job would inherit 'ignore'."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def _json(response):
    assert response.ok, f"HTTP {response.status_code} from {response.url}: {response.text[:1000]}"
    return response.json()


class Core:
    """A Solr core or collection, seen from outside ldindex."""

    def __init__(self, url, auth=None):
        self.url, self.auth = url, auth

    def select(self, **params):
        """Solr's whole answer."""
        return _json(requests.post(f"{self.url}/select", data={"q": "*:*", **params}, auth=self.auth, timeout=120))

    def docs(self, q="*:*"):
        """The stored documents, by id."""
        found = self.select(q=q, rows=1_000_000, sort="id asc")["response"]["docs"]
        return [{name: value for name, value in doc.items() if name != "_version_"} for doc in found]

    def add(self, docs, commit=True):
        self._update(list(docs), commit)

    def commit(self):
        self._update([], True)

    def clear(self):
        self._update({"delete": {"query": "*:*"}}, True)
        return self

    def _update(self, body, commit):
        params = {"commit": str(commit).lower()}
        _json(requests.post(f"{self.url}/update", params=params, json=body, auth=self.auth, timeout=120))


class Virtuoso(LocalServer):
    """Virtuoso with the limits that Debian ships. ``url`` is its SPARQL endpoint."""

    name = "Virtuoso"
    path = "/sparql"
    options = ("--graph", "http://e/held")

    def __init__(self, folder, **options):
        super().__init__(folder, **options)
        self._sql_address = f"{HOST}:{free_port()}"

    def prepare(self):
        (self.folder / "virtuoso.ini").write_text(
            "[Database]\nDatabaseFile = data.db\nErrorLogFile = errors.log\nTransactionFile = data.trx\n"
            f"[Parameters]\nServerPort = {self._sql_address}\nDisableUnixSocket = 1\nDirsAllowed = .\n"
            "CaseMode = 2\nNumberOfBuffers = 10000\nMaxDirtyBuffers = 6000\n"
            f"[HTTPServer]\nServerPort = {HOST}:{self.port}\nServerThreads = 10\nMaxClientConnections = 10\n"
            "MaxKeepAlives = 10\nKeepAliveTimeout = 10\n"
            "[SPARQL]\nResultSetMaxRows = 10000\nMaxQueryCostEstimationTime = 400\nMaxQueryExecutionTime = 60\n"
        )
        return ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]

    def is_ready(self):
        return self.ask("GET", "", params={"query": "ASK {}"}).ok

    def load(self, path, graph):
        """Add a file of N-Triples or Turtle to a named graph."""
        shutil.copyfile(path, self.folder / "load.ttl")
        quoted = graph.replace("'", "''")
        self.sql(f"DB.DBA.TTLP_MT(file_to_string_output('load.ttl'), '', '{quoted}', 0)")

    def hold(self, ntriples):
        (self.folder / "held.nt").write_bytes(ntriples)
        self.sql("SPARQL CLEAR GRAPH <http://e/held>")
        self.load(self.folder / "held.nt", "http://e/held")

    def sql(self, statement):
        command = ["isql-vt", self._sql_address, "dba", "dba", f"exec={statement};"]
        result = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=300)
        assert result.returncode == 0 and "*** Error" not in result.stdout + result.stderr, result


def running(server):
    """For a fixture to ``yield from``. The data is thrown away, so no time is spent on a clean stop."""
    try:
        yield server.start()
    finally:
        server.kill()


@pytest.fixture(scope="session")
def fuseki_server(tmp_path_factory):
    yield from running(Fuseki(tmp_path_factory.mktemp("fuseki"), logged=True, quick=True))


@pytest.fixture(scope="session")
def solr_server(tmp_path_factory):
    yield from running(Solr(tmp_path_factory.mktemp("solr"), quick=True))


@pytest.fixture(scope="session")
def solr_cloud_server(tmp_path_factory):
    yield from running(SolrCloud(tmp_path_factory.mktemp("solr-cloud"), quick=True))


@pytest.fixture(scope="session")
def opensearch_server(tmp_path_factory):
    yield from running(OpenSearch(tmp_path_factory.mktemp("opensearch"), quick=True))


@pytest.fixture(scope="session")
def elasticsearch_server(tmp_path_factory):
    yield from running(Elasticsearch(tmp_path_factory.mktemp("elasticsearch"), quick=True))


@pytest.fixture(scope="module")
def rdf4j_server(tmp_path_factory):
    yield from running(stores.Rdf4jServer(tmp_path_factory.mktemp("rdf4j-server"), quick=True))


@pytest.fixture
def virtuoso(tmp_path_factory):
    """A new one for each test, since its cost estimates go wild for a small graph loaded beside a large one."""
    yield from _running_virtuoso(tmp_path_factory.mktemp("virtuoso"))


def _running_virtuoso(folder):
    if not (shutil.which("virtuoso-t") and shutil.which("isql-vt")):
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"needs Virtuoso: apt-get install --no-install-recommends {VIRTUOSO_PACKAGE}")
    yield from running(Virtuoso(folder))


@pytest.fixture(scope="module", params=STORES)
def any_store(request, tmp_path_factory):
    """Each triple store in turn. ``hold`` replaces its data, and ``options`` are what ldindex needs to read that."""
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "virtuoso":
        yield from _running_virtuoso(folder)
    elif request.param == "oxigraph":
        yield from running(stores.Oxigraph(folder))
    else:
        kinds = {"fuseki": stores.HoldingFuseki, "blazegraph": stores.Blazegraph, "rdf4j": stores.Rdf4j}
        yield from running(kinds[request.param](folder, quick=True))


# Each of these starts its server again if an earlier test left it stopped.
@pytest.fixture
def fuseki(fuseki_server):
    fuseki_server.start().update("DROP ALL")
    return fuseki_server


@pytest.fixture
def solr(solr_server):
    return Core(solr_server.start().core("biblio")).clear()


@pytest.fixture
def authority(solr_server):
    return Core(solr_server.start().core("authority")).clear()


@pytest.fixture
def solr_cloud(solr_cloud_server):
    return Core(solr_cloud_server.start().core("biblio")).clear()


@pytest.fixture
def opensearch(opensearch_server):
    return _without_indices(opensearch_server)


@pytest.fixture
def elasticsearch(elasticsearch_server):
    return _without_indices(elasticsearch_server)


def _without_indices(server):
    # By name, since Elasticsearch 8 refuses a wildcard here.
    for name in _json(server.start().ask("GET", "/_alias")):
        _json(server.ask("DELETE", f"/{name}"))
    return server


@pytest.fixture
def user_data(tmp_path_factory, monkeypatch):
    """An empty folder in place of the user's, for 'stack' and 'demo'. Servers that they keep are ended afterwards."""
    folder = tmp_path_factory.mktemp("user-data")
    monkeypatch.setenv("XDG_DATA_HOME", str(folder))
    assert background.home().is_relative_to(folder), "these tests would stop the user's own servers"
    yield background.home()
    background.down()
