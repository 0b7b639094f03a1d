"""What stands between ldindex and a library's servers: redirects, TLS, Digest, throttling, and their own reasons."""

import json
import re
import ssl
from datetime import UTC, datetime, timedelta

import pytest
import trustme
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from indexer.rdf.tokens import Group, nest, tokenize
from tests.support.feeds import books, counts, read_documents, write, write_job
from tests.support.proxy import Proxy, Reply

JSON = {"Content-Type": "application/json"}


@pytest.fixture
def job():
    write("data.ttl", books(5))
    write_job(source="data.ttl", patience=0)


@pytest.fixture
def store(fuseki):
    fuseki.load(books(5))
    with Proxy(fuseki.url) as proxy:
        write_job(source=proxy.url, out="out.jsonl", patience=1)
        yield proxy


def moved_to(url, status):
    origin = "/".join(url.split("/")[:3])
    return lambda seen, _: Reply(status, headers={"Location": origin + seen.path.removeprefix("/old")})


@pytest.mark.parametrize("status", [301, 302, 308])
def test_a_redirect_names_the_right_address_unless_it_keeps_the_body(job, index, cli, status):
    with Proxy(index.url, moved_to(index.url, status)) as proxy:
        old = re.sub(r"(:\d+)", r"\1/old", proxy.url)
        result = cli("index", f"--{index.key}", old)
    if status == 308:
        assert counts(result, "indexed") == (0, 5)
    else:
        assert result.status == 2 and result.err.rstrip().endswith(f"Give the address as {index.url}")
        assert len(proxy.seen) == 1 and index.everything() == []


def test_a_store_that_redirects_is_named_too(job, fuseki, cli):
    with Proxy(fuseki.url, moved_to(fuseki.url, 301)) as proxy:
        read = cli("index", "--source", proxy.url, "--out", "out.jsonl")
        written = cli("load", "data.ttl", "--into", f"{proxy.url}/data")
        proxy.fault = lambda *_: Reply(302, headers={"Location": "/login?next=ds"})
        login = cli("index", "--source", proxy.url, "--out", "out.jsonl")
    assert read.status == written.status == login.status == 2
    assert f"Give the address as {fuseki.url}\n" in read.err and f"as {fuseki.url}/data\n" in written.err
    assert "/login (HTTP 302)" in login.err and "Give the address" not in login.err


def test_virtuoso_takes_a_password_by_digest(job, virtuoso, cli, monkeypatch):
    virtuoso.sql("DB.DBA.USER_CREATE('feeder', 'sesame')")
    virtuoso.sql('GRANT SPARQL_UPDATE TO "feeder"')
    write("data.ttl", books(3000))
    reading = ("--source", f"{virtuoso.url}-auth", "--graph", "http://e/g", "--out", "out.jsonl", "--workers", 2)
    monkeypatch.setenv("LDINDEX_SPARQL_USER", "feeder")
    monkeypatch.setenv("LDINDEX_SPARQL_PASSWORD", "barley")
    wrong = cli("index", *reading)
    assert wrong.status == 2 and "LDINDEX_SPARQL_PASSWORD" in wrong.err
    monkeypatch.setenv("LDINDEX_SPARQL_PASSWORD", "sesame")
    assert cli("load", "data.ttl", "--into", f"{virtuoso.url}-graph-crud-auth", "--graph", "http://e/g").status == 0
    assert counts(cli("index", *reading), "indexed") == (0, 3000)


def test_a_wrong_password_never_becomes_a_stranger_s_view(store, cli, monkeypatch):
    monkeypatch.setenv("LDINDEX_SPARQL_USER", "feeder")
    store.fault = lambda seen, forward: Reply(401, b"Who?") if "Authorization" in seen.headers else forward()
    result = cli("index")
    assert result.status == 2 and "HTTP 401 Who?" in result.err


def test_a_cluster_that_blocks_new_indices_is_not_blamed_on_the_password(job, opensearch, cli):
    def block(value):  # what OpenSearch sets when every disk is past its high watermark
        settings = {"transient": {"cluster.blocks.create_index": value}}
        assert opensearch.ask("PUT", "/_cluster/settings", json=settings).ok

    block(True)
    try:
        result = cli("index", "--elasticsearch", f"{opensearch.url}/books")
    finally:
        block(None)
    assert result.status == 3 and "create-index blocked" in result.err and "disk is full" in result.err
    assert "PASSWORD" not in result.err


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ("Your address 10.1.2.3 is outside the campus.", "Mend that on the server"),
        ("Please set a user-agent and respect our robot policy.", "LDINDEX_CONTACT"),
        ("Access denied for the key sesame", "LDINDEX_SPARQL_TOKEN"),
    ],
)
def test_a_refusal_gives_the_reason_and_advice_that_fits_it(store, cli, monkeypatch, body, advice):
    monkeypatch.setenv("LDINDEX_SPARQL_TOKEN", "sesame")
    store.fault = lambda *_: Reply(403, f"<html><title>403</title><p>{body}</p></html>".encode())
    result = cli("index")
    assert result.status == 2 and body.replace("sesame", "...") in result.err and advice in result.err


def blazegraph_trace(query, exception):
    return (
        f"SPARQL-QUERY: queryStr={query}\njava.util.concurrent.ExecutionException: {exception}\n"
        + "\tat java.util.concurrent.FutureTask.report(FutureTask.java:122)\n" * 60
    ).encode()


@pytest.mark.parametrize(
    "answer",
    [
        lambda query: Reply(400, blazegraph_trace(query, "org.openrdf.query.MalformedQueryException: No such thing")),
        lambda query: Reply(400, f"Parse error:\n{query}\nNo such thing".encode()),
        lambda query: Reply(400, json.dumps({"query": query, "exception": "No such thing"}).encode(), JSON),
        lambda query: Reply(200, b'{"head": ' + blazegraph_trace(query, "java.io.IOException: No such thing"), JSON),
    ],
    ids=["Blazegraph", "echo", "QLever", "Blazegraph in mid-answer"],
)
def test_a_reason_behind_the_echo_of_a_query_is_shown(store, cli, answer):
    write("list.rq", f'SELECT ?subject {{ ?subject a :Book FILTER(STR(?subject) != "{"x" * 30_000}") }}')
    store.fault = lambda seen, forward: answer(seen.query) if "xxx" in seen.query else forward()
    result = cli("index")
    assert result.status in (2, 3) and "No such thing" in result.err.splitlines()[-1]


@pytest.mark.parametrize("busy", [Reply(429, b"Slow down", {"Retry-After": 0}), Reply(503, b"Restarting")])
def test_a_busy_store_is_asked_for_the_same_listing_again(store, cli, busy):
    def listings():
        return [seen.query for seen in store.seen if ":Book" in seen.query]

    store.fault = lambda seen, forward: busy if listings() == [seen.query] else forward()
    assert counts(cli("index"), "indexed") == (0, 5)
    assert listings()[0] == listings()[1] and not any("STR(" in query for query in listings())


def label_service(seen, forward):
    """Answers as Wikibase does: the service needs a language, takes only triples, and reads the SELECT around it."""

    def resolved(group):
        items = list(group.items)
        for place, item in enumerate(items):
            if isinstance(item, Group) and items[place - 1].text == "wikibase:label":
                if "wikibase:language" not in str(item) or re.search(r"VALUES|BIND|UNION|\{.*\{", str(item)):
                    raise ValueError("The label service takes a language and triple patterns")
                labelled = re.findall(r"(\?\w+) rdfs:label (\?\w+)", str(item))
                return str(Group(tuple(items[: place - 2]))), labelled
        return None

    def rewritten(items, around=()):
        texts = []
        for place, item in enumerate(items):
            select = items[:place] if any(token.keyword == "SELECT" for token in items) else around
            if isinstance(item, Group) and (found := resolved(item)):
                projected = [(token.text.removesuffix("Label"), token.text) for token in select]
                pairs = found[1] or [(node, label) for node, label in projected if node != label]
                labels = "".join(f" OPTIONAL {{ {node} foaf:name {label} }}" for node, label in pairs)
                texts.append(f" {{ {found[0]} {labels} }}")
            else:
                texts.append(f" {{ {rewritten(item.items, select)} }}" if isinstance(item, Group) else str(item))
        return "".join(texts)

    try:
        seen.ask_instead(rewritten(nest(list(tokenize(seen.query)), "the query")))
    except ValueError as error:
        return Reply(500, blazegraph_trace(seen.query, f"java.lang.IllegalArgumentException: {error}"))
    return forward()


@pytest.mark.parametrize("asked", ["", "?author rdfs:label ?authorLabel . ?subject rdfs:label ?own ."])
def test_the_label_service_of_wikibase_is_left_as_written(store, cli, asked):
    service = f'SERVICE wikibase:label {{ bd:serviceParam wikibase:language "en" . {asked} }}'
    template = "?subject dct:title ?title ; dct:creator ?author . ?author foaf:name ?authorLabel"
    write("list.rq", f"SELECT ?item ?itemLabel {{ ?item a :Book {service.replace(asked, '')} }}")
    write("dump.rq", f"CONSTRUCT {{ {template} }} {{ ?subject dct:title ?title ; dct:creator ?author {service} }}")
    store.fault = label_service
    assert counts(cli("index"), "indexed") == (0, 5)
    assert read_documents()["http://e/b3"]["author"] == ["Author 3"]


def test_the_user_agent_gives_a_contact(store, cli, monkeypatch):
    monkeypatch.setenv("LDINDEX_CONTACT", "systems@library.example")
    assert cli("index").status == 0
    assert all(
        re.fullmatch(r"ldindex/.*; systems@library.example\)", seen.headers["User-Agent"]) for seen in store.seen
    )
    monkeypatch.setenv("LDINDEX_CONTACT", "two\nlines")
    assert "LDINDEX_CONTACT takes" in cli("index").err


def served_by(authority, file):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(file)
    return context


def test_a_private_authority_counts_for_its_own_server_alone(fuseki, solr, cli, monkeypatch):
    fuseki.load(books(5))
    public, private = served_by(trustme.CA(), "public.pem"), served_by(trustme.CA(), "private.pem")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", "public.pem")
    with Proxy(fuseki.url, tls=public) as store, Proxy(solr.url, tls=private) as index:
        write_job(source=store.url, solr=index.url)
        untrusted = cli("index")
        assert untrusted.status == 2 and "LDINDEX_SOLR_CA_FILE" in untrusted.err
        for file, problem in (("none.pem", "cannot be read"), ("map.xsl", "no certificate"), ("public.pem", "signed")):
            monkeypatch.setenv("LDINDEX_SOLR_CA_FILE", file)
            assert problem in cli("index").err
        monkeypatch.setenv("LDINDEX_SOLR_CA_FILE", "private.pem")
        assert counts(cli("index"), "indexed") == (0, 5)


def authority_without_key_usage():
    """As Elasticsearch made them before April 2025."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Elasticsearch security auto-configuration HTTP CA")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    builder = builder.add_extension(x509.BasicConstraints(ca=True, path_length=None), critical=True)
    builder = builder.add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    pem = serialization.Encoding.PEM
    return trustme.CA.from_pem(
        builder.sign(key, hashes.SHA256()).public_bytes(pem),
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()),
    )


def test_an_older_elasticsearch_authority_works_or_is_explained(job, opensearch, cli, monkeypatch):
    monkeypatch.setenv("LDINDEX_ELASTICSEARCH_CA_FILE", "http_ca.crt")
    with Proxy(opensearch.url, tls=served_by(authority_without_key_usage(), "http_ca.crt")) as proxy:
        result = cli("index", "--elasticsearch", f"{proxy.url}/books")
    if ssl.create_default_context().verify_flags & ssl.VERIFY_X509_STRICT:
        assert result.status == 2 and "key usage" in result.err and "elasticsearch-certutil" in result.err
    else:
        assert counts(result, "indexed") == (0, 5)
