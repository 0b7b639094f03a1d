import socket
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import rdflib
import requests
import SPARQLWrapper
from playwright.sync_api import expect
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from indexer.publish.answer import Question
from indexer.publish.engine import Busy, Engine, Limits, load
from indexer.publish.syntax import Refusal
from tests.publish.sites import AWKWARD, BASE, published

TITLE = f"SELECT ?title {{ <{BASE}emma> <http://purl.org/dc/terms/title> ?title }}"
EMMA = (rdflib.URIRef(BASE + "emma"), rdflib.DCTERMS.title, rdflib.Literal("Emma", "en"))
JOIN = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(8))
ENDLESS = f"SELECT (COUNT(*) AS ?n) {{ {JOIN} }}"


@pytest.mark.parametrize(
    ("method", "encoding"), [("GET", "urlencoded"), ("POST", "urlencoded"), ("POST", "postdirectly")]
)
def test_sparqlwrapper_is_a_client(site, method, encoding):
    def ask(text, syntax):
        client = SPARQLWrapper.SPARQLWrapper(site.sparql, returnFormat=syntax)
        client.setMethod(method)
        client.setRequestMethod(encoding)
        client.setQuery(text)
        return client.queryAndConvert()

    assert ask(TITLE, "json")["results"]["bindings"][0]["title"]["value"] == "Emma"
    assert ask(TITLE, "xml").getElementsByTagName("literal")[0].firstChild.data == "Emma"
    assert ask(TITLE, "csv") == b"title\r\nEmma\r\n"
    assert ask(TITLE, "tsv") == b'?title\n"Emma"@en\n'
    assert ask('ASK { ?s ?p "Ünï😀"@de-at }', "json")["boolean"] is True
    for syntax in ("xml", "rdf+xml", "json-ld"):
        assert EMMA in ask(f"DESCRIBE <{BASE}emma>", syntax)
    assert EMMA in rdflib.Graph().parse(data=ask("CONSTRUCT WHERE { ?s ?p ?o }", "turtle"))


@pytest.mark.parametrize("syntax", ["xml", "json"])
def test_rdflib_is_a_client(site, syntax):
    graph = rdflib.Graph(SPARQLStore(site.sparql, returnFormat=syntax))
    assert EMMA in graph
    assert graph.query("ASK { ?s ?p ?o }").askAnswer
    descriptions = set(graph.objects(rdflib.URIRef(BASE + "markup"), rdflib.DCTERMS.description))
    assert rdflib.Literal("  two\r\nlines\tand  spaces ") in descriptions
    assert EMMA in graph.query(f"DESCRIBE <{BASE}emma>").graph


def test_the_protocol(site):
    assert site.query(TITLE, "text/csv;q=0.4, text/tab-separated-values;q=0.5").text.startswith("?title")
    assert site.query(TITLE, "text/csv", format="json").headers["Content-Type"] == "application/sparql-results+json"
    assert site.query(TITLE, output="csv", **{"default-graph-uri": "http://e/none"}).text == "title\r\n"
    assert site.query("ASK { ?s ?p ?o }", **{"named-graph-uri": "http://e/none"}).json()["boolean"] is False
    assert site.query(TITLE, "image/png").status_code == site.query(TITLE, format="pdf").status_code == 406
    assert site.query([TITLE, TITLE]).status_code == site.query(b"\xff").status_code == 400
    assert site.query(TITLE, **{"default-graph-uri": "no IRI"}).status_code == 400
    assert "line 1: this '{' is never closed" in site.query("SELECT {").text
    assert requests.post(site.sparql, json={}, timeout=60).status_code == 415
    assert requests.options(site.sparql, timeout=60).headers["Access-Control-Allow-Origin"] == "*"
    assert "<textarea" in site.get("/id/sparql").text


def test_no_query_finds_withheld_data(site):
    everything = site.query("SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }").text
    assert "Steventon" in everything
    assert "sealed" not in everything.lower()
    for pattern in (
        f"<{BASE}sealed-thesis> ?p ?o",
        f"?s ?p <{BASE}sealed-thesis>",
        '?s ?p "Sealed title"',
        "?s ?p true",
    ):
        assert site.query(f"ASK {{ {pattern} }}").json()["boolean"] is False


def test_updates_are_refused(site):
    update = "DELETE WHERE { ?s ?p ?o }"
    for response in (
        site.query(update),
        site.query(TITLE, update=update),
        requests.post(site.sparql, update, headers={"Content-Type": "application/sparql-update"}, timeout=60),
    ):
        assert response.status_code in (400, 403)
        assert "read-only" in response.text
    assert "Emma" in site.query(TITLE).text


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <URL> { ?s ?p ?o }",
        "service silent <URL> { ?s ?p ?o }",
        "SERVICESILENT<URL>{?s ?p ?o}",
        "SERVICE:sparql{?s ?p ?o}",
        "?a ?b 7SERVICE:sparql{?s ?p ?o}",
        "OPTIONAL{?a ?b trueSERVICE:sparql{?s ?p ?o}}",
        "BIND(<URL> AS ?u) SERVICE?u{?s ?p ?o}",
        "FILTER(1<2)SERVICE:sparql#>\n{?s ?p ?o}",
        "# a comment\rSERVICE <URL> { ?s ?p ?o }",
        "FILTER EXISTS { { SELECT * { SERVICE <URL> { ?s ?p ?o } } } }",
        "\\u0053ERVI\\U00000043E <URL> { ?s ?p ?o }",
    ],
)
def test_service_is_refused_however_spelled(site, pattern):
    with socket.create_server(("127.0.0.1", 0)) as other:
        url = f"http://127.0.0.1:{other.getsockname()[1]}/"
        response = site.query(f"PREFIX : <{url}> SELECT * {{ {pattern.replace('URL', url)} }}")
        assert response.status_code == 400
        assert "SERVICE" in response.text
        other.setblocking(False)
        with pytest.raises(BlockingIOError):
            other.accept()


def test_the_word_service_is_allowed_elsewhere(site):
    text = """PREFIX service: <http://e/service#> # SERVICE <x> {}
        SELECT ?service { BIND("SERVICE <x> { }" AS ?service) FILTER(service:Service != <http://e/SERVICE>) }"""
    assert site.query(text, "text/csv").text == "service\r\nSERVICE <x> { }\r\n"


def test_a_limit_gives_an_error_and_the_endpoint_lives_on(tmp_path):
    with published(tmp_path, *AWKWARD, "--base", BASE, "--query-seconds", 1, "--query-megabytes", 0.1) as site:
        for text, reason in (
            (ENDLESS, "query timed out after 1 s"),
            (f"SELECT * {{ {JOIN} }}", "larger than 0.1 MB"),
            (f"CONSTRUCT {{ [] ?p0 ?o1 }} {{ {JOIN} }}", "larger than 0.1 MB"),
        ):
            response = site.query(text)
            assert response.status_code == 503
            assert reason in response.text
        assert "Emma" in site.query(TITLE).text
        children = psutil.Process(site.process.pid).children()
    assert site.process.returncode == 0
    assert not [child for child in psutil.wait_procs(children, 10)[1] if child.status() != psutil.STATUS_ZOMBIE]


def test_memory_and_concurrency_are_bounded(tmp_path):
    load([(f"<http://e/{n}>", "<http://e/p>", f'"{n}"') for n in range(100)], tmp_path / "store")
    engine = Engine(tmp_path / "store", Limits(memory_megabytes=100, running=1, admitted=1))
    question = Question(f"SELECT * {{ {JOIN} }} ORDER BY ?o1", BASE, [], [], "text/csv", None)
    with ThreadPoolExecutor(2) as threads:
        errors = {type(e := each.exception()): e for each in [threads.submit(engine.ask, question) for _ in range(2)]}
    engine.close()
    assert set(errors) == {Busy, Refusal}
    assert "100 MB of memory" in errors[Refusal].reason


def test_the_form_shows_a_table_or_a_plain_message_and_saves_files(site, page):
    def run(query, format="Table"):
        page.get_by_label("Query").fill(query)
        page.get_by_label("Format").select_option(label=format)
        page.get_by_role("button").click()

    page.goto(site.sparql)
    run(f"SELECT ?book ?title {{ VALUES ?book {{ <{BASE}markup> }} ?book <http://purl.org/dc/terms/title> ?title }}")
    expect(page.locator("td")).to_have_text([f"{BASE}markup", '<script>alert(1) & "quotes"'])
    run("ASK {}")
    expect(page.locator("td")).to_have_text("Yes")
    run(f"DESCRIBE <{BASE}persuasion>")
    expect(page.locator("td", has_text="Persuasion").last).to_be_visible()
    run("SELECT * {\n?s dct:title ?o }")
    expect(page.get_by_role("alert")).to_contain_text("line 2: the prefix dct: is not declared")
    expect(page.get_by_label("Query")).to_have_value("SELECT * {\n?s dct:title ?o }")
    run("SELECT * {}", "Turtle")
    expect(page.get_by_role("alert")).to_contain_text("This kind of query is answered in json")
    for query, format, name in ((TITLE, "CSV", "answer.csv"), (f"DESCRIBE <{BASE}emma>", "Turtle", "answer.ttl")):
        with page.expect_download() as download:
            run(query, format)
        assert download.value.suggested_filename == name
    assert 'filename="emma.jsonld"' in site.get("/id/emma?_format=jsonld").headers["Content-Disposition"]
