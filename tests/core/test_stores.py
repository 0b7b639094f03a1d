"""The same data gives the same documents from files, Fuseki and Virtuoso."""

import pytest

from tests.support.feeds import PREFIXES, books, counts, read_documents, write, write_job

AWKWARD = """:b1 dct:relation :b2 ;
    dct:extent 7, 1.5, true, "x"@en-GB, "tab\\t\\"quote\\" é😀", "2020-01-02"^^xsd:date ;
    dct:creator [ foaf:name "Anonymous" ; :within [ :within [ :within [ :within [ :within [ :within [ :within [
        foaf:name "Deep" ] ] ] ] ] ] ] ] ;
    dct:hasPart ( :b3 :b4 [ dct:title "Part" ] :b5 ) . [ :annotates :b1 ; :hidden 1 ] .
"""


def documents(cli, *options):
    result = cli("index", "--out", "out.jsonl", "--json", *options)
    assert result.status == 0, result.err
    return read_documents()


def test_virtuoso_with_its_row_cap_gives_the_same_documents_as_fuseki(virtuoso, fuseki, cli):
    # One stretch of records has more triples a batch than Virtuoso sends.
    notes = "".join(f":b{n} :note {', '.join(map(str, range(70)))} .\n" for n in range(10_000, 10_400))
    write("data.ttl", books(12_000) + AWKWARD + notes)
    virtuoso.load("data.ttl", "http://e/many")
    fuseki.load(books(12_000) + AWKWARD + notes, graph="http://e/many")
    write("list.rq", "SELECT ?subject { ?subject a :Book }")
    write_job(graph="http://e/many")
    expected = documents(cli, "--source", fuseki.url)
    assert len(expected) == 12_000
    assert documents(cli, "--source", virtuoso.url) == expected
    dumps = [cli("dump", "http://e/b1", "--source", store.url).out for store in (virtuoso, fuseki)]
    assert dumps[0] == dumps[1] and "Deep" in dumps[0]


@pytest.mark.parametrize(
    ("folder", "count", "graph"),
    [
        ("dnb/lobid-nt", 196, None),
        ("dcterms/opencitations-dump", 995, "urn:x-arq:UnionGraph"),
        ("dcterms/bnb", 1, None),
    ],
)
def test_published_data_goes_from_fuseki_into_solr_and_is_found(shared, fuseki, solr, cli, folder, count, graph):
    source = shared / "corpus" / folder
    assert cli("load", source, "--into", f"{fuseki.url}/data").status in (0, 1)
    from_store = ("--source", fuseki.url, *(["--graph", graph] if graph else []))
    assert counts(cli("index", *from_store, "--solr", solr.url, "--json"), "indexed") == (0, count)
    cli("index", "--source", source, "--out", "out.jsonl")
    from_files = read_documents()
    assert documents(cli, *from_store) == from_files

    for doc in list(from_files.values())[:: count // 20 or 1]:
        searches = [doc["title"], *(doc["author2"] if count == 1 else [])]
        for words in searches:
            hits = cli("search", words, "--solr", solr.url, "--json", "--limit", 1000).json["hits"]
            assert doc["id"] in [hit["id"] for hit in hits], words
    assert count > 1 or len(searches) == 2


def test_search_takes_words_as_text_and_filters_by_facet(solr, cli):
    write("data.ttl", PREFIXES + ':a dct:title "C++: AND (more) ${x}" ; dct:language "en" . :b dct:title "More" .')
    cli("index", "--source", "data.ttl", "--solr", solr.url)
    assert cli("search", "C++: AND (more) ${x}", "--solr", solr.url, "--json").json["total"] == 1
    shown = cli("search", "more", "--solr", solr.url, "--filter", "language=English").out
    assert "1 found" in shown and "[language] English (1)" in shown
