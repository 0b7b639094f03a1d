"""Every profile gives the same documents from a file and from each triple store.

'make test' compares one case of each profile on Fuseki and Virtuoso. 'make test-stores' compares all cases, the demo,
and the libraries' data in ../shared, on all five stores.
"""

import os
from itertools import pairwise
from pathlib import Path

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from indexer.builtin import PROFILES, builtin
from tests.conftest import SHARED
from tests.profiles.corpus import CONTEXT, SETS
from tests.support.feeds import timeless

CASES = Path(__file__).parent / "cases"


def sources():
    if not os.environ.get("LDINDEX_TEST_STORES"):
        return [(min(CASES.glob(f"{profile}/*.ttl")), profile) for profile in PROFILES]
    cases = [(file, file.parent.name) for file in sorted(CASES.glob("*/*.ttl"))]
    sets = [(name, profile) for name, profile, *_ in SETS] + [("twins/marc.xml.gz", "dcterms")]
    published = [(SHARED / "corpus" / name, profile) for name, profile in sets if SHARED.is_dir()]
    return [*cases, (builtin("examples/demo/catalogue.ttl"), "dcterms"), *published]


@pytest.fixture(scope="module")
def from_files():
    """The statements and documents of each source, which are the same for every store."""
    return {}


@pytest.mark.parametrize(("source", "profile"), sources(), ids=lambda value: Path(value).name)
def test_a_store_gives_the_documents_of_a_file(cli, index, from_files, any_store, source, profile):
    if (source, profile) not in from_files:
        context = SHARED / "corpus/dnb/lobid-context/context.jsonld"
        options = ["--context", f"{CONTEXT}={context}"] if source.is_relative_to(SHARED) else []
        assert cli("lift", source, "--out", "data.nt", *options).status in (0, 1)
        from_files[source, profile] = Path("data.nt").read_bytes(), index(Path("data.nt"), "--profile", profile)
    statements, expected = from_files[source, profile]

    any_store.hold(statements)
    found = index(any_store.url, "--profile", profile, *any_store.options)

    assert expected and found.status == expected.status, found.err
    assert sorted(found) == sorted(expected)
    for iri in expected:
        assert timeless(found[iri]) == timeless(expected[iri]), iri


def test_a_store_gives_a_deep_chain_of_blank_nodes_whole(cli, any_store):
    nodes = ["<http://e/book>", *(f"_:n{depth}" for depth in range(8)), '"Deep"']
    any_store.hold("".join(f"{a} <http://e/within> {b} .\n" for a, b in pairwise(nodes)).encode())
    assert "Deep" in cli("dump", "http://e/book", "--source", any_store.url, *any_store.options).out


def test_a_store_lists_the_records_and_nothing_else(cli, any_store):
    file = Path(__file__).parent / "not_records.ttl"
    statements = list(parse(path=file))
    any_store.hold(serialize(statements, format=RdfFormat.N_TRIPLES))
    iris = {statement.subject.value for statement in statements}
    for profile in ("bibframe", "schema", "skos", "gnd", "islandora", "dcterms"):
        prefixes = (profile, "islandora") if profile == "dcterms" else (profile,)
        expected = {iri for iri in iris if iri.rpartition("/")[2].startswith(prefixes)}
        if profile == "islandora":
            expected.remove("https://example.org/islandora-object?_format=jsonld")
        listed = cli("enumerate", "--source", any_store.url, "--profile", profile, *any_store.options)
        assert set(listed.out.split()) == expected, listed.err
    first = cli("enumerate", "--source", any_store.url, "--limit", 2, *any_store.options).out.split()
    assert len(first) == 2 and set(first) < expected
