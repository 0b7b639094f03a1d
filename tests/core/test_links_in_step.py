"""A change to an authority record reaches every document that draws on it."""

import pytest

from tests.support.feeds import PREFIXES, write

SAME, ALT = "<http://www.w3.org/2002/07/owl#sameAs>", "<http://www.w3.org/2004/02/skos/core#altLabel>"
BOOKS = f"""{PREFIXES} :a dct:title "A" ; dct:creator :local . :b dct:title "B" ; dct:creator :other .
:local foaf:name "Marlow, Tom" ; {SAME} :national . :other foaf:name "Reed, Ann" .
"""
NATIONAL = f':national {ALT} "Quillon" .\n'


def found(solr, word):
    return sorted(doc["iri_str"] for doc in solr.docs(f"author_additional:{word}"))


@pytest.fixture(params=["index", "update"])
def refresh(request, cli, solr):
    """Index the first state of the data. Then: refresh(the new data, the IRI that changed)."""
    write("data.ttl", BOOKS + NATIONAL)
    write("private.rq", "SELECT ?subject { ?subject a :Private }")
    write("ldindex.toml", f'source = "data.ttl"\nwithhold = "private.rq"\nsolr = "{solr.url}"')
    assert cli("index").status == 0
    assert found(solr, "Quillon") == ["http://e/a"]

    def run(data, iri):
        write("data.ttl", data)
        result = cli(request.param, *([iri] if request.param == "update" else []))
        assert result.status == 0, result.err

    return run


def test_a_changed_equal(refresh, solr):
    refresh(BOOKS + NATIONAL.replace("Quillon", "Inkhorn"), "http://e/national")
    assert (found(solr, "Quillon"), found(solr, "Inkhorn")) == ([], ["http://e/a"])


def test_a_new_resource_that_calls_itself_an_equal(refresh, solr):
    refresh(f'{BOOKS}{NATIONAL} :new {SAME} :national ; {ALT} "Inkhorn" .', "http://e/new")
    assert found(solr, "Inkhorn") == ["http://e/a"]


def test_a_withheld_equal(refresh, solr):
    refresh(f"{BOOKS}{NATIONAL} :national a :Private .", "http://e/national")
    assert found(solr, "Quillon") == [] and len(solr.docs()) == 2


@pytest.mark.parametrize("few", [5000, 1])
def test_equals_are_found_backwards_in_an_endpoint(cli, fuseki, monkeypatch, few):
    monkeypatch.setattr("indexer.dump.from_endpoint._FEW_INCOMING", few)
    fuseki.load(f'{BOOKS}{NATIONAL} :new {SAME} :national ; {ALT} "Inkhorn" .')
    record = cli("lower", "http://e/a", "--source", fuseki.url, "--record").json
    assert {variant["text"] for variant in record["contributions"][0]["variants"]} == {"Quillon", "Inkhorn"}


def test_variants_come_through_service(cli, fuseki):
    fuseki.load((PREFIXES + f':far foaf:name "Marlow, Tom" ; {ALT} "Quillon" .').encode())
    write("data.ttl", f'{PREFIXES} :a dct:title "A" ; dct:creator :far .')
    where = f"{{ ?subject ?p ?o }} UNION {{ ?subject dct:creator ?who SERVICE <{fuseki.url}> {{ ?who ?q ?v }} }}"
    write("dump.rq", f"CONSTRUCT {{ ?subject ?p ?o . ?who ?q ?v }} WHERE {{ {where} }}")
    result = cli("lower", "http://e/a", "--source", "data.ttl", "--dump", "dump.rq", "--record")
    assert "Quillon" in result.out, result.err
