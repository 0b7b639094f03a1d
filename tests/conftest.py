import os
from dataclasses import dataclass
from json import loads
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from indexer.cli import execute
from indexer.stack import jvm

pytest_plugins = ["tests.support.servers", "tests.support.browser"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Also for the servers that 'stack up' starts: no test runs long enough to gain by the JIT.
os.environ.setdefault("JAVA_TOOL_OPTIONS", " ".join(jvm.QUICK))

SHARED = Path(__file__).resolve().parents[2] / "shared"
SLOW_FIXTURES = {
    *("fuseki", "fuseki_server", "virtuoso", "any_store", "solr", "solr_server", "authority", "solr_cloud"),
    *("solr_cloud_server", "opensearch", "opensearch_server", "elasticsearch", "elasticsearch_server"),
    *("user_data", "shared", "browser", "authorities", "rdf4j_server"),
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, without the user's credentials, and sees tracebacks."""
    monkeypatch.chdir(tmp_path)
    for name in [
        name for name in os.environ if name.endswith(("_USER", "_PASSWORD", "_TOKEN", "_API_KEY", "_CA_FILE"))
    ]:
        if name.startswith("LDINDEX_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("LDINDEX_DEBUG", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("needs the outside data in ../shared")
    return SHARED


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return loads(self.out)


@pytest.fixture
def cli(capfd):
    """Run ldindex in this process: ``cli("index", "--source", path)``."""

    def run(*arguments):
        capfd.readouterr()
        status = execute([str(argument) for argument in arguments])
        return Result(status, *capfd.readouterr())

    return run


def pytest_collection_modifyitems(items):
    """A test is slow if it needs one of these: as a fixture, or as a parameter that names the fixture."""
    for item in items:
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
        if SLOW_FIXTURES.intersection([*item.fixturenames, *(each for each in parameters if isinstance(each, str))]):
            item.add_marker(pytest.mark.slow)
