import itertools
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.feeds import ElasticIndex, SolrIndex


@pytest.fixture(params=["solr", "opensearch"])
def index(request):
    server = request.getfixturevalue(request.param)
    return SolrIndex(server) if request.param == "solr" else ElasticIndex(server)


@pytest.fixture
def ticking(monkeypatch):
    """Each look at the clock is a minute later, so that a timestamp that moves is seen to."""
    minutes = itertools.count()
    start = datetime(2030, 1, 1, tzinfo=UTC)

    def now(seconds_ahead=0):
        return (start + timedelta(minutes=next(minutes))).strftime("%Y-%m-%dT%H:%M:%SZ")

    monkeypatch.setattr("indexer.pipeline.writer.now", now)
    monkeypatch.setattr("indexer.pipeline.running.now", now)
    monkeypatch.setattr("indexer.pipeline.selection.now", now)
