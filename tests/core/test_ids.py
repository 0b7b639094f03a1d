"""Ids are stable, and never overwrite someone else's document."""

import pytest

from indexer.ids import make_id
from tests.support.feeds import FIELDS, PREFIXES, counts, stylesheet, write, write_job

OWN_ID = stylesheet(FIELDS + '<field name="id"><xsl:value-of select="e:id"/></field>')


@pytest.fixture
def indexing(solr, cli):
    write("map.xsl", OWN_ID)
    write_job(source="data.ttl", solr=solr.url)

    def run(*flags, **ids):
        records = (f':{name} a :Book ; dct:title "{name}" ; :id "{id}" .' for name, id in ids.items())
        write("data.ttl", PREFIXES + "\n".join(records))
        return cli("index", *flags)

    return run


def titles(solr):
    return {doc["id"]: doc["title"] for doc in solr.docs()}


def test_the_released_id_rule():
    assert make_id("ld", "http://example.org/catalogue/article/idealtheorie") == "ld-cf3e896221ae78c978fdbe93160f0d79"


def test_another_importers_id_is_a_failure_until_adopted(solr, indexing):
    solr.add([{"id": "taken", "title": "Theirs", "feed_str": "other"}])
    solr.add([{"id": "old,1", "title": "Old", "first_indexed": "2001-01-01T00:00:00Z"}], commit=False)
    result = indexing(a="taken", b="old,1", c="free")
    assert counts(result, "indexed", "failed") == (1, 1, 2)
    assert "'other'" in result.err and "--adopt" in result.err
    assert counts(indexing("--adopt", a="taken", b="old,1", c="free"), "indexed", "failed") == (1, 1, 1)
    assert titles(solr) == {"taken": "Theirs", "old,1": "b", "free": "c"}
    assert solr.docs('id:"old,1"')[0]["first_indexed"] == "2001-01-01T00:00:00Z"


def test_of_two_records_with_one_id_the_one_that_has_it_keeps_it(solr, indexing):
    assert counts(indexing(b="x", c="x"), "indexed", "failed") == (1, 1, 1)
    result = indexing(a="x", b="x")
    assert counts(result, "unchanged", "failed") == (1, 1, 1) and "http://e/b" in result.err
    assert titles(solr) == {"x": "b"}


@pytest.mark.usefixtures("ticking")
def test_ids_can_move_between_records_and_change(solr, indexing):
    indexing(a="1", b="2", c="3", d="4")
    first = {doc["first_indexed"] for doc in solr.docs()}
    assert counts(indexing(a="2", b="1", renamed="3", d="5"), "indexed", "deleted") == (0, 4, 1)
    assert titles(solr) == {"1": "b", "2": "a", "3": "renamed", "5": "d"}
    assert {doc["first_indexed"] for doc in solr.docs()} == first


def test_a_record_that_fails_for_its_new_id_keeps_its_old_one(solr, indexing):
    indexing(b="x", c="y")
    assert counts(indexing(a="x", b="y", c="y"), "unchanged", "failed") == (1, 1, 2)
    assert titles(solr) == {"x": "b", "y": "c"}
