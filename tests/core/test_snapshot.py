"""Reading Fuseki's whole graph in one stream gives what reading it record by record gives."""

import json

import pytest

from indexer.builtin import builtin
from indexer.pipeline.steps import Steps
from tests.support.feeds import PREFIXES, books, counts, read_documents, stylesheet, write, write_job
from tests.support.proxy import Proxy, Reply, on_nth, timed_out

COUNT = 40
EVERYTHING = (
    '<xsl:for-each select="//text()|//@*"><field name="allfields"><xsl:value-of select="."/></field></xsl:for-each>'
)
ODDITIES = r"""
:b1 dct:creator [ foaf:name "Tab\tand\nline \"quoted\" \\ é 😀"@DE-at ; :knows [ :age 07 , 1.50 , 1e3 , true ] ] .
:b2 dct:relation ( :a1 [ foaf:name "Listed" ] ) ; :on "2020-01-01T00:00:00+00:00"^^xsd:dateTime .
:b3 dct:creator _:shared . :b4 dct:creator _:shared . _:shared foaf:name "Shared" ; :knows _:shared .
[] :reviews :b5 ; :says "Good" .
[] rdf:subject :b6 ; rdf:predicate dct:title ; rdf:object "Title 6" ; :by "A reifier" .
:b7 dct:creator <http://e/caf\u00E9> . <http://e/caf\u00E9> foaf:name "Café" .
:b8 dct:creator <http://e/50%> . <http://e/50%> foaf:name "A broken IRI" .
"""


def is_stream(seen):
    return "{ ?ldx_s ?ldx_p ?ldx_o }" in seen.query and not any(word in seen.query for word in ("COUNT", "<http://e/b"))


def as_fuseki(fault=lambda _, forward: forward()):
    def answer(seen, forward):
        reply = fault(seen, forward)
        reply.headers["Fuseki-Request-Id"] = "1"
        return reply

    return answer


@pytest.fixture
def store(fuseki, monkeypatch):
    monkeypatch.setattr("indexer.pipeline.snapshot.FEWEST_RECORDS", 10)
    write("map.xsl", stylesheet(EVERYTHING))
    with Proxy(fuseki.url, as_fuseki()) as proxy:
        yield proxy


def run(cli, store, **settings):
    """The documents, and whether the graph was asked for in one stream."""
    write_job(**{"source": store.url, "out": "out.jsonl", "batch_size": 10, "workers": 1, **settings})
    store.seen.clear()
    assert cli("index").status == 0
    return read_documents(), any(map(is_stream, store.seen))


@pytest.mark.parametrize("workers", ["none", "forked", "spawned"])
@pytest.mark.parametrize(
    "dump", ["DESCRIBE ?subject <urn:ldindex:links>", "DESCRIBE ?node { ?subject dct:creator ?node }"]
)
def test_the_documents_are_the_same(store, fuseki, cli, dump, workers):
    fuseki.load(books(COUNT) + ODDITIES)
    write("dump.rq", dump)
    if workers == "spawned":
        write("map.xsl", stylesheet(EVERYTHING, version="2.0"))
    expected, streamed = run(cli, store, snapshot=False)
    assert len(expected) == COUNT and "A reifier" in json.dumps(expected) and not streamed
    assert run(cli, store, workers=1 if workers == "none" else 2) == (expected, True)
    assert not any(seen.query.lstrip().startswith("DESCRIBE") for seen in after_the_stream(store))


def after_the_stream(store):
    return store.seen[[*map(is_stream, store.seen)].index(True) :]


@pytest.mark.parametrize("chosen_by", ["job", "query"])
def test_only_the_chosen_graph_is_read(store, fuseki, cli, chosen_by):
    fuseki.load(books(COUNT), graph="http://e/public")
    fuseki.load(PREFIXES + ':b1 :note "Secret" .', graph="http://e/private")
    fuseki.load(PREFIXES + ':b2 :note "Secret" .')
    if chosen_by == "query":
        write("list.rq", "SELECT ?subject FROM :public { ?subject a :Book }")
        write("dump.rq", "DESCRIBE ?node FROM :public { ?subject dct:creator ?node }")
    documents, streamed = run(cli, store, graph=["http://e/public"] if chosen_by == "job" else [])
    assert streamed and len(documents) == COUNT
    assert "Author 1" in json.dumps(documents) and "Secret" not in json.dumps(documents)


def test_what_is_withheld_stays_out(store, fuseki, cli):
    fuseki.load(books(COUNT) + ":b7 :embargoed true . :a0 :embargoed true .")
    write("withhold.rq", "SELECT ?subject { ?subject :embargoed true }")
    documents, streamed = run(cli, store, withhold="withhold.rq")
    assert streamed and len(documents) == COUNT - 1 and "Author 0" not in json.dumps(documents)


@pytest.mark.parametrize("fault", ["ends early", "is empty", "breaks", "is garbled"])
def test_after_a_stream_that_is_not_whole_each_record_is_asked_for(store, fuseki, cli, fault):
    fuseki.load(books(COUNT))
    expected, _ = run(cli, store, snapshot=False)

    def spoil(seen, forward):
        reply = forward()
        if is_stream(seen) and fault == "breaks":
            reply.cut_at = len(reply.body) // 2
        elif is_stream(seen) and fault == "is garbled":
            reply.body = reply.body.replace(b'"Title 3"', b"")
        elif is_stream(seen):
            timed_out(reply, 50 if fault == "ends early" else 0)
        return reply

    store.fault = as_fuseki(spoil)
    assert run(cli, store) == (expected, True)


@pytest.mark.parametrize("settings", [{"rate": 1000}, {"limit": 30}])
def test_a_run_that_is_to_spare_the_store_takes_none(store, fuseki, cli, settings):
    fuseki.load(books(COUNT))
    documents, streamed = run(cli, store, **settings)
    assert documents and not streamed


def test_a_graph_that_is_mostly_about_other_things_is_not_read(store, fuseki, cli):
    fuseki.load(books(COUNT) + "".join(f':other{n} foaf:name "Other" .' for n in range(20 * COUNT)))
    documents, streamed = run(cli, store)
    assert len(documents) == COUNT and not streamed


def test_a_record_that_is_back_before_its_deletion_is_read_from_the_store(store, fuseki, solr, cli):
    fuseki.load(books(COUNT))
    write("map.xsl", stylesheet())
    write_job(source=store.url, solr=solr.url, workers=1)
    cli("index")
    fuseki.update(PREFIXES + "DELETE DATA { :b3 a :Book }")
    back = PREFIXES + ':b3 a :Book ; dct:creator :new . :new foaf:name "New" .'
    store.seen.clear()
    store.fault = as_fuseki(on_nth(lambda seen: any(map(is_stream, store.seen[:-1])), 1, lambda: fuseki.load(back)))
    assert counts(cli("index"), "indexed", "deleted") == (0, 1, 0)
    assert "New" in solr.docs('title:"Title 3"')[0]["author"]


@pytest.fixture
def dumped(monkeypatch):
    """The records that runs have dumped from a snapshot."""
    records, fetch = [], Steps.fetch

    def noting(steps, wanted, warnings):
        records.extend(wanted if steps.store.mirror else ())
        return fetch(steps, wanted, warnings)

    monkeypatch.setattr(Steps, "fetch", noting)
    return records


def test_while_the_graph_stays_the_same_no_record_is_dumped(store, fuseki, solr, cli, dumped):
    fuseki.load(books(COUNT))
    write_job(source=store.url, solr=solr.url, workers=1)
    assert counts(cli("index"), "indexed") == (0, COUNT) and len(dumped) == COUNT
    assert counts(cli("index"), "unchanged") == (0, COUNT) and len(dumped) == COUNT
    fuseki.load(PREFIXES + ':a1 foaf:nick "One" .')
    assert counts(cli("index"), "indexed") == (0, COUNT // 5) and len(dumped) == COUNT + COUNT // 5


@pytest.mark.parametrize("lost", [":b3 dct:creator :a3", ":b1 a :Book"], ids=["a solution", "a parent"])
def test_what_the_store_lacked_for_a_moment_is_made_good(store, fuseki, solr, cli, lost):
    fuseki.load(books(COUNT) + ":b3 dct:isPartOf :b1 ." * (lost == ":b1 a :Book"))
    write_job(source=store.url, solr=solr.url, workers=1, xslt=str(builtin("xslt/dcterms.xsl")), links=False)

    streams = []

    def reloading(seen, forward):
        """The statement is away for each query that comes after the stream."""
        if not streams:
            reply = forward()
            streams.extend([reply] * is_stream(seen))
            return reply
        fuseki.update(f"{PREFIXES} DELETE DATA {{ {lost} }}")
        reply = forward()
        fuseki.update(f"{PREFIXES} INSERT DATA {{ {lost} }}")
        return reply

    store.fault = as_fuseki(reloading)
    assert counts(cli("index"), "indexed") == (0, COUNT)
    # A reload need not keep the order of the statements, but it may.
    store.fault = as_fuseki(lambda seen, forward: streams[0] if is_stream(seen) else forward())
    status, indexed = counts(cli("index"), "indexed")
    assert status == 0 and indexed
    (mended,) = solr.docs('title:"Title 3"')
    assert "Author 3" in mended["author"] and ("hierarchy_parent_id" in mended) == (lost == ":b1 a :Book")


@pytest.mark.parametrize("graphs", [["urn:x-arq:UnionGraph"], ["http://e/one", "http://e/two"]])
def test_several_graphs_are_read_one_by_one(store, fuseki, cli, graphs):
    fuseki.load(books(COUNT), graph="http://e/one")
    fuseki.load(books(5) + ':b1 :note "In the second" .', graph="http://e/two")
    expected, _ = run(cli, store, graph=graphs, snapshot=False)
    assert run(cli, store, graph=graphs) == (expected, True) and "In the second" in json.dumps(expected)
    whole = [
        seen for seen in store.seen if "{ ?ldx_s ?ldx_p ?ldx_o }" in seen.query and "<http://e/b" not in seen.query
    ]
    assert len(whole) == 2 and all("GRAPH" in seen.query and b"default-graph-uri" not in seen.body for seen in whole)


def test_a_query_that_ran_the_store_out_of_memory_is_never_sent_again(store, fuseki, cli):
    fuseki.load(books(COUNT))
    out_of_memory = Reply(500, b"java.lang.OutOfMemoryError: Java heap space")
    store.fault = as_fuseki(lambda seen, forward: out_of_memory if is_stream(seen) else forward())
    assert len(run(cli, store)[0]) == COUNT and sum(map(is_stream, store.seen)) == 1
    assert not run(cli, store)[1]

    store.seen.clear()
    store.fault = lambda seen, forward: out_of_memory if ":Book" in seen.query else forward()
    result = cli("index")
    assert result.status == 3 and "ran out of memory" in result.err
    assert sum(":Book" in seen.query for seen in store.seen) == 1
