import pytest
import requests

from indexer.source import upload
from indexer.source.files import decoding
from tests.source.test_oai import Repository
from tests.support.proxy import Proxy


def count(fuseki, pattern):
    answer = requests.get(fuseki.url, params={"query": f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}"}, timeout=30)
    return int(answer.json()["results"]["bindings"][0]["n"]["value"])


@pytest.mark.parametrize("order", [list, sorted])
def test_blank_nodes_are_never_split_across_requests(cli, write, fuseki, monkeypatch, order):
    monkeypatch.setattr(upload, "BYTES_A_REQUEST", 1000)
    monkeypatch.setattr(decoding, "_BLOCK", 330)
    lines = []
    for n in range(100):
        lines += [f'<e:{n}> <e:title> "_:{n}" .\n', f"<e:{n}> <e:by> _:b{n} .\n", f'_:b{n} <e:name> "{n}" .\n']
        lines += [f'<e:{n}> <e:year> "{n}" .\n']
    assert cli("load", write("a.nt", "".join(order(lines))), "--into", f"{fuseki.url}/data").status == 0
    assert (count(fuseki, "?s <e:by>/<e:name> ?name"), count(fuseki, "?s ?p ?o")) == (100, 400)


def test_dirty_input_is_cleaned_and_graphs_are_kept_or_chosen(cli, write, fuseki):
    write("a.nq", '<e:a b> <e:p> "1" <e:g> .\nrubbish\n<e:c> <e:p> "2" .\n')
    result = cli("load", "a.nq", "--into", f"{fuseki.url}/data")
    assert result.status == 1 and "a.nq, line 2" in result.err
    assert count(fuseki, "GRAPH <e:g> { <e:a%20b> ?p ?o }") == count(fuseki, "?s ?p ?o") == 1
    cli("load", "a.nq", write("b.bib", "@book{k, title={Emma}}"), "--into", f"{fuseki.url}/data", "--graph", "e:all")
    assert count(fuseki, "GRAPH <e:all> { ?s <e:p>|<http://purl.org/dc/terms/title> ?o }") == 3


def test_an_address_that_takes_no_data_is_a_wrong_setup(cli, write, fuseki):
    result = cli("load", write("a.nt", "<e:a> <e:b> <e:c> ."), "--into", f"{fuseki.url}/update")
    assert result.status == 2 and "Graph Store address" in result.err


HELD = b'<e:kept> <e:p> "kept" .\n'


@pytest.mark.parametrize("held", [HELD, b""], ids=["with data", "empty"])
def test_an_address_that_overlooks_graphs_gets_no_put_and_no_delete(cli, site, rdf4j_server, held):
    rdf4j_server.hold(held)
    result = cli("harvest", Repository(site).url, "--into", f"{rdf4j_server.url}/statements")
    assert result.status == 2 and f"{rdf4j_server.url}/rdf-graphs/service" in result.err

    def under_another_name(seen, forward):
        seen.path = seen.path.replace("/data", "/statements")
        return forward()

    with Proxy(rdf4j_server.url, under_another_name) as proxy:
        result = cli("harvest", Repository(site).url, "--into", f"{proxy.url}/data")
    assert result.status == 2 and "does not keep named graphs apart" in result.err
    assert [line for line in rdf4j_server.quads() if "urn:ldindex:probe" not in line] == held.decode().splitlines()


@pytest.mark.parametrize("held", [HELD, b""], ids=["with data", "empty"])
def test_a_harvest_is_kept_up_to_date_in_rdf4j(cli, site, rdf4j_server, held):
    rdf4j_server.hold(held)
    repository, into = Repository(site), f"{rdf4j_server.url}/rdf-graphs/service"
    assert cli("harvest", repository.url, "--into", into).status == 0
    repository.edit(1, "Edited")
    repository.edit(2, None)
    assert cli("harvest", repository.url, "--into", into).status == 0
    quads = rdf4j_server.quads()
    assert sorted(line.split('"')[1] for line in quads if "/title>" in line) == [
        "Edited",
        "Title 3",
        "Title 4",
        "Title 5",
    ]
    assert [line for line in quads if "oai:e.org" not in line] == held.decode().splitlines()


def test_a_store_that_refuses_quads_is_sent_graph_by_graph(cli, write, rdf4j_server):
    rdf4j_server.hold(HELD)
    lines = ['<e:a> <e:p> "1" <e:g> .', '<e:b> <e:p> "2" <e:h> .', '<e:c> <e:p> "3" .']
    write("a.nq", "\n".join([*lines, "<e:a> <e:by> _:x <e:g> .", '_:x <e:name> "X" <e:h> .']))
    result = cli("load", "a.nq", "--into", f"{rdf4j_server.url}/rdf-graphs/service")
    assert result.status == 0 and "Loaded 5 statements" in result.err and "becomes two nodes" in result.err
    assert len(quads := rdf4j_server.quads()) == 6 and set(lines) < set(quads)
