"""A query over files gets the answer that it would get if Oxigraph held every statement."""

from pathlib import Path

import pyoxigraph
import pytest
from hypothesis import given, settings

from indexer.builtin import builtin
from indexer.job import Job
from indexer.rdf.reads import reads_of
from indexer.source.connect import open_store
from indexer.tally import Warnings
from tests.support.graphs import as_ntriples, graphs

PATTERNS = [
    "?s a :Book",
    "?s a ?class ; :p ?o",
    "?s :p [ :q ?o ]",
    "?s :p|^:q ?o",
    "?s :link/:p? ?o",
    "?s :p* ?o",
    "?s !:p ?o",
    "?s :p (?o)",
    "?s :p ?o , ?other ; ?any ?more",
    "?s ?p ?o FILTER (?p IN (:p, :link))",
    "?s ?p ?o FILTER (?p IN (:p, :link) || isLiteral(?o))",
    "?s ?p ?o OPTIONAL { ?s :q ?z FILTER (?p IN (:p)) }",
    "?s :p ?o FILTER NOT EXISTS { ?s :q|a ?z }",
    "?s :p ?o FILTER IF(isIRI(?s), true, EXISTS { ?holder ?holds ?s })",
    "{ SELECT ?s { ?s :q ?o } } MINUS { ?s a :Book }",
    "VALUES ?p { :p :q } ?s ?p ?o",
]


@settings(max_examples=25)
@given(statements=graphs())
def test_the_answer_is_that_of_the_whole_data(statements):
    Path("data.nt").write_text(as_ntriples(statements), encoding="utf-8")
    whole = pyoxigraph.Store()
    whole.load(as_ntriples(statements), pyoxigraph.RdfFormat.N_TRIPLES)
    for pattern in PATTERNS:
        query = f"PREFIX : <http://e/> SELECT ?s {{ {pattern} }}"
        expected = sorted(
            str(row["s"]) if isinstance(row["s"], pyoxigraph.NamedNode) else "" for row in whole.query(query)
        )
        rows = open_store(Job(source="data.nt"), Warnings()).stream(query, ["?s"])
        assert sorted(term if term[0] == "<" else "" for (term,) in rows) == expected, pattern


@pytest.mark.parametrize("profile", ["bibframe", "dcterms", "dnb", "dspace", "edm", "islandora", "rda"])
def test_a_built_in_query_reads_only_some_properties(profile):
    """One that may read any makes Oxigraph load every statement, which takes longer than the rest of a run."""
    for file in builtin(f"queries/{profile}").glob("*.rq"):
        assert not reads_of(file.read_text(encoding="utf-8")).everything, file
