"""Batching never changes a dump, and DESCRIBE means the same on every store."""

from pathlib import Path

import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer.dump.dumper import FORMS, Dumper
from indexer.job import Job
from indexer.lower.rdfxml import rdfxml
from indexer.rdf.canonical import canonical
from indexer.rdf.query import Query
from indexer.rdf.terms import OBJECT, PREDICATE, SUBJECT, graph_of, ntriples
from indexer.source.connect import open_store
from indexer.tally import Warnings
from tests.support.graphs import RECORDS, as_ntriples, assert_same_graph, graphs, parsed

CONSTRUCTS = [
    "CONSTRUCT WHERE { ?subject ?p ?o }",
    "CONSTRUCT { <subject> ?p ?o . ?o ?x ?y } { $subject ?p ?o OPTIONAL { ?o ?x ?y FILTER(isBlank(?o)) } }",
    "CONSTRUCT { ?subject ?p ?o . ?s ?q ?subject } { { ?subject ?p ?o } UNION { ?s ?q ?subject } }",
    "CONSTRUCT { ?subject :has [ :value ?o ; :by ?p ] } { ?subject ?p ?o }",
    "CONSTRUCT { ?subject :other ?s } { ?subject a ?t { ?s :p ?o FILTER(?s != ?subject) } }",
    "CONSTRUCT { ?subject :far ?z } { ?subject a ?t OPTIONAL { ?a :p ?z OPTIONAL { ?a :q ?w . ?subject :p ?w } "
    "FILTER(BOUND(?w)) } }",
    "CONSTRUCT { ?subject :only ?o } { ?subject ?p ?o FILTER NOT EXISTS { ?o ?q ?subject } MINUS { ?subject :p ?o } }",
    "CONSTRUCT { ?me :to ?o . ?o :from ?me } { { BIND(?subject AS ?me) } ?me (:p|:link)+ ?o }",
    "CONSTRUCT { ?subject :count ?n } { { SELECT (COUNT(*) AS ?n) { ?subject ?p ?o } } }",
    "CONSTRUCT { ?subject :first ?p } { ?subject ?p ?o } ORDER BY ?p LIMIT 1",
]
DESCRIBES = {
    "DESCRIBE ?subject": None,
    "DESCRIBE ?node { ?subject :link/:p? ?node }": "?subject :link/:p? ?node",
    "DESCRIBE ?node { { ?node :q ?subject } UNION { ?subject ^:p/:q ?node } }": "?subject ^:q|^:p/:q ?node",
}


@pytest.fixture(params=["oxigraph", "fuseki"])
def load(request):
    """Puts a graph in a store, and returns the job that reads it."""

    def loaded(statements):
        if request.param == "oxigraph":
            Path("data.nt").write_text(as_ntriples(statements), encoding="utf-8")
            return Job(source="data.nt")
        fuseki = request.getfixturevalue("fuseki")
        fuseki.update("DROP ALL")
        fuseki.load(as_ntriples(statements))
        return Job(source=fuseki.url)

    return loaded


def dumps(job, text):
    """Each record's dump from one batch, checked against its dump when it is fetched alone."""
    query, store = Query.parse(f"PREFIX : <http://e/> {text}", "dump.rq", FORMS), open_store(job, Warnings())

    def graph(dump):
        assert not dump.refusal or "finds nothing" in str(dump.refusal)
        return dump.graph

    dumper = Dumper(query, store, job)
    together = {dump.record: graph(dump) for dump in dumper.dumps(RECORDS, Warnings())}
    for record in RECORDS:  # these also meet what the dumper has cached and learnt
        assert graph(next(dumper.dumps([record], Warnings()))) == together[record]
    return together


def oracle(statements, text, record):
    store = pyoxigraph.Store()
    store.extend(pyoxigraph.parse(as_ntriples(statements), pyoxigraph.RdfFormat.N_TRIPLES))
    for name in ("<subject>", "$subject", "?subject"):
        text = text.replace(name, record)
    return store.query(f"PREFIX : <http://e/> {text}")


def bounded_description(statements, start, symmetric):
    """The W3C submission's definition, as plainly as it can be written."""
    found, started, starts = set(), set(), [start]
    for node in starts:
        started.add(node)
        for near, far in [(0, 2), (2, 0)] if symmetric else [(0, 2)]:
            line = [node]
            for current in line:
                arcs = [triple for triple in statements if triple[near] == current]
                found.update(arcs)
                line += {triple[far] for triple in arcs if triple[far].startswith("_:")}.difference(line)
        for reifier in {s for s, p, _ in statements if p == SUBJECT} - started:
            parts = (
                [o for s, p, o in statements if (s, p) == (reifier, part)] for part in (SUBJECT, PREDICATE, OBJECT)
            )
            if tuple(part[0] for part in parts) in found and reifier not in starts:
                starts.append(reifier)
    return found


@settings(max_examples=40)
@given(statements=graphs(), text=st.sampled_from(list(DESCRIBES)))
def test_describe_is_the_symmetric_bounded_description(load, statements, text):
    for record, graph in dumps(load(statements), text).items():
        expected = bounded_description(statements, record, symmetric=True)
        for row in oracle(statements, f"SELECT ?node {{ {DESCRIBES[text]} }}", record) if DESCRIBES[text] else ():
            expected |= bounded_description(statements, str(row["node"]), symmetric=False)
        assert_same_graph(parsed(ntriples(graph)), parsed(as_ntriples(expected)))


@pytest.mark.parametrize("text", CONSTRUCTS)
@settings(max_examples=6)
@given(statements=graphs())
def test_a_batched_construct_is_the_construct_for_each_record(load, statements, text):
    for record, graph in dumps(load(statements), text).items():
        expected = "".join(f"{triple} .\n" for triple in oracle(statements, text, record))
        assert_same_graph(parsed(ntriples(graph)), parsed(expected))


@pytest.mark.parametrize("shape", ["nested", "typed", "flat"])
@settings(max_examples=60)
@given(statements=graphs())
def test_the_xml_parses_back_to_the_same_graph(statements, shape):
    xml = rdfxml(canonical(graph_of(statements)), RECORDS[0], shape, Warnings())
    back = "".join(f"{quad.triple} .\n" for quad in pyoxigraph.parse(xml, pyoxigraph.RdfFormat.RDF_XML))
    assert_same_graph(parsed(xml, "xml"), parsed(as_ntriples(statements)))
    assert len(parsed(back)) == len(statements)


@settings(max_examples=100)
@given(statements=graphs(), random=st.randoms(use_true_random=False))
def test_blank_node_labels_do_not_matter(statements, random):
    blanks = sorted({term for triple in statements for term in triple if term.startswith("_:")})
    labels = dict(zip(blanks, random.sample(blanks, len(blanks)), strict=True))
    relabelled = [tuple(labels.get(term, term) for term in triple) for triple in statements]
    random.shuffle(relabelled)
    assert list(canonical(graph_of(relabelled)).items()) == list(canonical(graph_of(statements)).items())


def test_rings_that_look_alike_from_every_node_get_the_same_labels():
    def rings(sizes):
        arcs = [
            (f"_:r{r}x{n}", "<http://e/p>", f"_:r{r}x{(n + 1) % size}")
            for r, size in enumerate(sizes)
            for n in range(size)
        ]
        return canonical(graph_of(arcs + [(RECORDS[0], "<http://e/q>", node) for node, _, _ in arcs]))

    assert rings([6, 3, 3]) == rings([3, 6, 3]) == rings([3, 3, 6])
    assert len(rings([6, 3, 3])) == 13
