import io

import pytest
import rdflib
import requests
from lxml import html
from pyRdfa import pyRdfa
from pyRdfa.options import Options

from tests.publish.sites import BASE, published
from tests.support.graphs import assert_same_graph, parsed


def rdfa_of(response):
    parser = pyRdfa(Options(embedded_rdf=False), base=response.url, media_type="text/html")
    parser.charset = "utf-8"
    return parser.graph_from_source(io.BytesIO(response.content), rdflib.Graph())


def links(response, where="//main"):
    return {a.text: a.get("href") for a in html.fromstring(response.text).xpath(f"{where}//a")}


def listed(response):
    return list(links(response, "//ol"))


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        (None, "text/html"),
        ("*/*", "text/html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("text/html;q=0.2, text/turtle;q=0.7, application/rdf+xml;q=0.5", "text/turtle"),
        ("text/html;q=0, */*", "text/turtle"),
        ("text/*;q=0.1, application/rdf+xml", "application/rdf+xml"),
        ("*/*, application/n-triples", "application/n-triples"),
        ('application/ld+json;profile="http://www.w3.org/ns/json-ld#expanded"', "application/ld+json"),
        ("Text/Turtle; charset=utf-8", "text/turtle"),
    ],
)
def test_an_iri_redirects_by_accept(site, accept, expected):
    response = site.get("/id/emma", accept)
    (redirect,) = response.history
    assert (redirect.status_code, redirect.headers["Vary"]) == (303, "Accept")
    assert response.headers["Content-Type"].partition(";")[0] == expected


def test_every_format_holds_the_same_triples(site):
    expected = parsed(site.get("/id/emma?_format=turtle").text, "turtle")
    assert (rdflib.URIRef(BASE + "emma"), rdflib.DCTERMS.title, rdflib.Literal("Emma", "en")) in expected
    for name, syntax in (("rdfxml", "xml"), ("nt", "nt"), ("jsonld", "json-ld")):
        assert_same_graph(parsed(site.get(f"/id/emma?_format={name}").text, syntax), expected)
    assert_same_graph(rdflib.Graph().parse(f"{site.url}/id/emma"), expected)


def test_errors_and_head(site):
    assert site.get("/id/nothing").status_code == site.get("/id/prolific?_format=html&_page=3").status_code == 404
    assert site.get("/id/emma", "image/png").status_code == site.get("/id/emma?_format=pdf").status_code == 406
    assert requests.put(f"{site.url}/id/emma", "x", timeout=60).status_code == 405
    head = requests.head(f"{site.url}/id/emma?_format=turtle", timeout=60)
    assert int(head.headers["Content-Length"]) == len(site.get("/id/emma?_format=turtle").content)


@pytest.mark.parametrize(
    ("path", "heading"),
    [
        ("/id/Bront%C3%AB", "Unencoded"),
        ("/id/café", "Encoded"),
        ("/id/a%2Fb", "Escaped slash"),
        ("/id/a/b", "Plain slash"),
        ("/id/item?n=1", "With a query"),
        ("/id/node/1?_format=jsonld", "From Drupal"),
        ("/id/", "The repository"),
        ("/id/topics", "OrphansSisters"),
        ("/emma", "Emma"),
        ("/id/?_iri=urn:example:elsewhere", "Outside the base"),
        ("/?_page=1", "Catalogue"),
    ],
)
def test_awkward_iris_are_answered(site, path, heading):
    assert "".join(html.fromstring(site.get(path).text).xpath("//h1/text()")) == heading


def test_links_lead_to_lists_of_records(site):
    emma = links(site.get("/id/emma"))
    assert listed(site.get(emma["Jane Austen"])) == listed(site.get(emma["Novels"])) == ["Emma", "Persuasion"]
    assert listed(site.get(emma["Sisters"])) == listed(site.get(emma["records"])) == ["Emma"]
    assert "authorities.example.net" in emma["records"]


def test_long_lists_are_paged(site):
    first = site.get("/id/prolific")
    second = site.get(links(first)["Next →"])
    assert listed(first) + listed(second) == [f"Volume {n:02}" for n in range(60)]
    assert "Next →" not in links(second)
    turtle = site.get("/id/prolific", "text/turtle")
    assert len(parsed(turtle.text + site.get(turtle.links["next"]["url"]).text, "turtle")) == 60


def test_text_stays_text(site):
    response = site.get("/id/markup")
    page = html.fromstring(response.text)
    assert page.xpath("//h1/text()") == ['<script>alert(1) & "quotes"']
    assert not page.xpath("//script")
    assert all(address.startswith(("/id/", "http://")) for address in page.xpath("//@href"))
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]


def test_on_every_page_rdfa_equals_turtle_and_nothing_is_withheld(site):
    queue = ["/id/?_page=1", "/id/topics", "/id/prolific"]
    for path in queue:
        response = site.get(path)
        assert response.status_code == 200, path
        assert "sealed" not in response.text.lower()
        found = links(response)
        if "Turtle" in found:
            assert_same_graph(rdfa_of(response), parsed(site.get(found["Turtle"]).text, "turtle"))
        onward = {href for text, href in found.items() if href[0] == "/" and not text.startswith("Volume")}
        queue += sorted(href for href in onward - set(queue) if "_format=" not in href or "html" in href)
    assert {"/id/markup", "/id/austen", "/id/prolific?_format=html&_page=2"} <= set(queue)


def test_a_withheld_iri_looks_like_an_unknown_one(site):
    for start in ("/id/", f"/id/?_iri={BASE}"):
        withheld, unknown = site.get(start + "sealed-thesis"), site.get(start + "unknown")
        assert (withheld.status_code, withheld.text) == (404, unknown.text)


def test_a_page_follows_a_stated_order_and_does_not_show_it(tmp_path):
    (tmp_path / "a.ris").write_text("TY  - BOOK\nID  - a\nTI  - <i>Emma</i>\nKW  - Zest\nKW  - Ants\nER  - \n")
    with published(tmp_path, "--source", "a.ris", "--base", BASE) as site:
        (address,) = links(site.get("/?_page=1"), "//ol").values()
        words = html.fromstring(site.get(address).text).xpath("string(//main)").split()
    assert words.index("Zest") < words.index("Ants")
    assert not {"Order", "Property", "<i>Emma</i>"} & set(words) and "order" not in " ".join(words)


@pytest.mark.parametrize(
    ("path", "heading"),
    [
        ("/id/emma?utm_source=mail", "Emma"),
        ("/id/emma?_format=html&fbclid=x", "Emma"),
        ("/id/item?utm_medium=a&n=1", "With a query"),
        ("/id/?_iri=urn:example:elsewhere&gclid=1", "Outside the base"),
        ("/id", "The repository"),
    ],
)
def test_an_address_may_have_a_strangers_parameters_or_lack_its_slash(site, path, heading):
    assert html.fromstring(site.get(path).text).xpath("string(//h1)") == heading
    assert site.get("/id/item?n=2&utm_source=mail").status_code == 404


def test_only_direct_links_are_listed_under_how_they_relate_and_by_filing_title(tmp_path):
    (tmp_path / "a.ttl").write_text(
        f"""@prefix : <{BASE}> . @prefix dct: <http://purl.org/dc/terms/> .
        :emma dct:title "Emma" ; dct:creator :austen ; dct:isPartOf :novels ; dct:relation [ dct:title "X" ; dct:type <{BASE}t#x> ] .
        :watsons dct:title "The Abbey" ; dct:creator :austen .
        :eloge dct:title "Éloge" ; dct:creator :austen .
        :study dct:title "On Emma" ; dct:subject :emma . :emma dct:hasFormat <{BASE}emma#scan> .
        :life dct:title "A Life" ; dct:subject :austen .
        :austen <http://xmlns.com/foaf/0.1/name> "Austen" .""",
        encoding="utf-8",
    )
    with published(tmp_path, "--source", "a.ttl", "--base", BASE) as site:
        page = site.get("/id/austen")
        assert [text.strip() for text in html.fromstring(page.text).xpath("//h2/text()")] == [
            "As creator",
            "As subject",
        ]
        assert listed(page) == ["The Abbey", "Éloge", "Emma", "A Life"]
        assert listed(site.get("/id/novels")) == ["Emma"]
        page = site.get("/id/emma")
        assert (html.fromstring(page.text).xpath("//h1/text()"), listed(page)) == (["Emma"], ["On Emma"])
        assert {site.get(address).status_code for address in links(site.get("/id/emma")).values()} == {200}
