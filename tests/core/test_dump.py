"""Dumps as the command line shows them: limits, caps, withholding, SERVICE and the shapes."""

import pytest
from lxml import etree

from indexer.builtin import builtin
from indexer.rdf.prefixes import PREFIXES as NAMESPACES
from tests.support.feeds import PREFIXES, books, counts, read_documents, stylesheet, write, write_job
from tests.support.proxy import Proxy, Reply
from tests.support.servers import Fuseki


@pytest.fixture(params=["file", "fuseki"])
def given(request):
    """Writes a job for this data."""

    def job(data, **settings):
        write("data.ttl", data)
        if request.param == "fuseki":
            fuseki = request.getfixturevalue("fuseki")
            fuseki.load(data)
        write_job(source="data.ttl" if request.param == "file" else fuseki.url, out="out.jsonl", **settings)

    return job


def found(result, path):
    assert result.status == 0, result.err
    return etree.fromstring(result.out, etree.XMLParser(huge_tree=True)).xpath(path, namespaces=NAMESPACES)


def chain(start, length):
    links = "".join(f"_:{start}{n} :next _:{start}{n + 1} .\n" for n in range(length - 1))
    return f":{start} :next _:{start}0 .\n{links}_:{start}{length - 1} dct:title 'End' ."


def test_deep_chains_and_long_lists_come_whole(given, cli):
    members = " ".join(f":m{n}" for n in range(600))
    given(books(4) + chain("b0", 40) + chain("b1", 150) + f":b2 dct:hasPart ({members}) .")
    assert found(cli("dump", "http://e/b0"), "count(//*[dct:title = 'End']/ancestor::rdf:Description)") == 40
    assert found(cli("dump", "http://e/b2"), "//dct:hasPart/*/@rdf:about") == [f"http://e/m{n}" for n in range(600)]
    assert counts(cli("index"), "indexed", "failed") == (0, 4, 0)


def test_where_blank_nodes_are_reached_by_routes_too_deep_a_chain_fails_by_name(fuseki, cli):
    # A reification anywhere in the store rules out Fuseki's own DESCRIBE.
    fuseki.load(books(4) + chain("b0", 40) + chain("b1", 150) + ":said rdf:subject :b2 ; rdf:predicate :p .")
    write_job(source=fuseki.url, out="out.jsonl")
    assert found(cli("dump", "http://e/b0"), "count(//*[dct:title = 'End']/ancestor::rdf:Description)") == 40
    result = cli("index")
    assert counts(result, "indexed", "failed") == (1, 3, 1) and "<http://e/b1>: its blank nodes nest" in result.err


def test_a_record_with_too_many_triples_fails_by_name(given, cli, monkeypatch):
    monkeypatch.setattr("indexer.dump.model.MOST_TRIPLES", 50)
    given(books(8) + f":b3 :p {', '.join(map(str, range(60)))} .")
    result = cli("index")
    assert counts(result, "indexed", "failed") == (1, 7, 1) and "<http://e/b3>" in result.err


def test_too_many_incoming_arcs_of_one_predicate_are_all_left_out(given, cli):
    given(
        books(6) + "".join(f":b{n} dct:isPartOf :b0 ." for n in range(1, 6)) + ":b1 dct:references :b0 .",
        incoming_cap=4,
    )
    result = cli("dump", "http://e/b0")
    assert [link.tag.partition("}")[2] for link in found(result, "//*[@rdf:resource = 'http://e/b0']")] == [
        "references"
    ]
    assert "incoming_cap" in result.err


def test_a_journal_that_lists_its_parts_does_not_bring_them_into_each_dump(given, cli):
    parts = ", ".join(f":b{n}" for n in range(1001))
    given(books(1) + f":b0 dct:relation :journal . :journal dct:title 'Nature' ; dct:hasPart {parts} .")
    result = cli("dump", "http://e/b0")
    assert found(result, "//dct:relation/*/*/text()") == ["Nature"] and found(result, "//dct:hasPart") == []
    assert "hasPart> of <http://e/journal>" in result.err
    assert found(cli("dump", "http://e/journal"), "count(*[1]/dct:hasPart)") == 1001


def test_typed_literals_are_spelled_alike_whatever_the_store(given, cli):
    values = (
        '"007"^^xsd:int, 1.50, "1"^^xsd:boolean, "x"@en-GB, "2020-01-01T00:00:00+00:00"^^xsd:dateTime, "y"^^xsd:string'
    )
    given(books(1) + f":b0 dct:extent {values} .")
    assert found(cli("dump", "http://e/b0"), "//dct:extent/text()") == [
        "1.5",
        "2020-01-01T00:00:00Z",
        "7",
        "true",
        "x",
        "y",
    ]


@pytest.mark.parametrize(
    "dump",
    [
        "DESCRIBE ?node { ?subject dct:relation/dct:creator? ?node }",
        "CONSTRUCT { ?subject dct:title ?t ; :copied ?c } "
        "{ ?subject dct:title ?t OPTIONAL { ?subject dct:relation ?r . ?r dct:title ?c } }",
    ],
)
def test_nothing_about_a_withheld_resource_is_in_another_dump(given, cli, dump):
    write("dump.rq", dump)
    write("withhold.rq", "SELECT ?x { ?x :embargoed true }")
    given(
        books(2) + ":b0 dct:relation :hidden, :b1 . [] rdf:subject :hidden ; rdf:predicate :cites ; rdf:object :b0 ."
        ":hidden a :Book ; :embargoed true ; dct:title 'Secret' ; :cites :b0 ; :note [ :secretly :b0 ] ;"
        "dct:creator :secretAuthor, [ foaf:name 'Secret' ] . :secretAuthor foaf:name 'Secret' .",
        withhold="withhold.rq",
    )
    shown = cli("dump", "http://e/b0", "--format", "ntriples").out
    assert "Title 1" in shown and "hidden" not in shown and "secret" not in shown.lower() and "_:" not in shown
    assert cli("dump", "http://e/hidden").status == 1
    assert cli("enumerate").out.split() == ['"http://e/b0"', '"http://e/b1"']
    assert counts(cli("index"), "indexed", "skipped") == (0, 2, 1)


def test_a_dense_graph_does_not_explode(given, cli):
    write("dump.rq", "DESCRIBE ?node { ?subject :p+ ?node }")
    given(
        books(1)
        + ":b0 :p :n0 ."
        + "".join(f":n{a} :p :n{b} . _:n{a} :q _:n{b} ." for a in range(25) for b in range(25))
        + ":b0 :q _:n0 ."
    )
    assert 1250 < found(cli("dump", "http://e/b0"), "count(//*)") < 15_000


def test_the_three_shapes(given, cli):
    given(
        books(1) + ":a0 a foaf:Agent, foaf:Person . :b0 dct:contributor :a0 ;"
        "dct:subject [ a rdf:Seq ; rdf:_1 'x' ] ; :123 'lost' ."
    )
    nested, typed, flat = (cli("dump", "http://e/b0", "--shape", shape) for shape in ("nested", "typed", "flat"))
    assert (
        found(nested, "*[1]/*[self::dct:creator or self::dct:contributor]/rdf:Description/foaf:name/text()")
        == ["Author 0"] * 2
    )
    assert found(typed, "*[1]/dct:creator/foaf:Person/foaf:name/text() | //rdf:Seq/rdf:li/text()") == ["Author 0", "x"]
    assert found(flat, "count(*)") == 3 and found(flat, "*/*/*") == []
    assert "<http://e/123> of <http://e/b0>" in flat.err


def test_a_query_that_cannot_be_batched_says_so_once(given, cli):
    write("dump.rq", "CONSTRUCT { ?subject dct:title ?t } { ?subject dct:title ?t } LIMIT 1")
    given(books(7))
    result = cli("index")
    assert counts(result, "indexed", "warnings") == (0, 7, 1) and "cannot be batched" in result.err


def test_the_example_from_the_shanghai_article(cli):
    job = builtin("examples/shanghai/ldindex.toml")
    assert cli("index", job, "--out", "out.jsonl", "--state", "state").status == 0
    article = read_documents()["http://example.org/catalogue/article/idealtheorie"]
    assert (article["container_title"], article["record_format"]) == ("Mathematische Annalen", "opus")
    assert "Noether" in article["author"][0]


@pytest.mark.parametrize(
    "where",
    [
        "?subject dct:title ?t ; dct:creator ?a . SERVICE <URL> { ?a foaf:name ?n }",
        "?subject dct:title ?t FILTER(?t != '') "
        "OPTIONAL { ?subject dct:creator ?a OPTIONAL { SERVICE <URL> { ?a foaf:name ?n } } }",
        "{ ?subject dct:title ?t } UNION "
        "{ ?subject dct:creator ?a SERVICE SILENT <URL> { ?a foaf:name ?n ; :born ?b } }",
    ],
)
def test_service_is_called_once_a_batch(given, cli, authorities, where):
    write("map.xsl", stylesheet())
    write("data.ttl", books(150))
    write_job(source="data.ttl", out="out.jsonl")
    cli("index")
    together = {iri: doc["author"] for iri, doc in read_documents().items()}
    with Proxy(authorities.url) as remote:
        template = "?subject dct:title ?t ; dct:creator ?a . ?a foaf:name ?n ; :born ?b"
        write("dump.rq", f"CONSTRUCT {{ {template} }} {{ {where.replace('URL', remote.url)} }}")
        given(books(150).partition(":a0 foaf:name")[0])
        assert counts(cli("index"), "indexed") == (0, 150)
        assert len(remote.seen) == 1
        assert {iri: doc["author"] for iri, doc in read_documents().items()} == together
        if "SILENT" not in where:
            remote.fault = lambda *_: Reply(503)
            assert counts(cli("index", "--patience", 1), "failed") == (3, 0)


@pytest.fixture(scope="module")
def authorities(tmp_path_factory):
    with Fuseki(tmp_path_factory.mktemp("authorities"), quick=True) as server:
        server.load(PREFIXES + "".join(f':a{n} foaf:name "Author {n}" ; :born [] .' for n in range(5)))
        yield server


def test_a_collection_with_more_members_than_an_answer_may_hold_is_indexed(given, cli, monkeypatch):
    for module in ("model", "from_endpoint", "by_routes"):
        monkeypatch.setattr(f"indexer.dump.{module}.MOST_TRIPLES", 2000)
    for module in ("walk", "from_endpoint"):
        monkeypatch.setattr(f"indexer.dump.{module}.MOST_OWN_ARCS", 1500)
    members = "".join(f":b0 dct:hasPart :m{n} . :m{n} dct:isPartOf :b0 ." for n in range(3000))
    given(books(2) + members + ":b1 dct:relation :b0 .")

    result = cli("index", "--workers", 1)

    assert counts(result, "indexed", "failed") == (0, 2, 0)
    assert "very long list of links was left out" in result.err
