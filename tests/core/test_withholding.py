"""Nothing withheld reaches a document, an export or a page, by any road."""

import gzip
import json
import random
import re
from pathlib import Path

import pyoxigraph
import pytest

from indexer.builtin import AUTHORITY_PROFILES, PROFILES
from indexer.pipeline.steps import Steps
from tests.publish.sites import published
from tests.support.feeds import PREFIXES, counts, read_documents, write

CASES = Path(__file__).parents[1] / "profiles/cases"
MORE_PREFIXES = """PREFIX bf: <http://id.loc.gov/ontologies/bibframe/> PREFIX bibo: <http://purl.org/ontology/bibo/>
PREFIX owl: <http://www.w3.org/2002/07/owl#> PREFIX pcdm: <http://pcdm.org/models#> PREFIX schema: <http://schema.org/>
"""
THESES = PREFIXES + "".join(
    f':t{n} dct:title "Thesis {n}" ; dct:creator :p{n} . :p{n} foaf:name "Name {n}" .\n' for n in range(20)
)
FLAGS = "<http://e/t1> <http://e/embargoed> <http://e/yes> .\n<http://e/p2> <http://e/embargoed> <http://e/yes> .\n"


def withholding(*iris):
    write("withhold.rq", f"SELECT ?subject {{ VALUES ?subject {{ {' '.join(f'<{iri}>' for iri in iris)} }} }}")


def all_output(cli, *options, records=()):
    """The documents, and the text of everything that the commands write or say."""
    options = (*options, "--withhold", "withhold.rq", "--workers", 1)
    results = [cli("index", *options, "--fullrecord", "--out", "out.jsonl")]
    assert results[0].status == 0, results[0].err
    documents, files = read_documents(), [Path("out.jsonl")]
    for name, more in (("out.mrc", []), ("bibjson.jsonl", ["--bibjson"])):
        if name != "out.mrc" or not set(options) & set(AUTHORITY_PROFILES):
            results.append(cli("index", *options, *more, "--out", name))
            files.append(Path(name))
    results += [cli(command, *options) for command in ("export", "enumerate", "coverage", "check")]
    results += [cli("explain", record, *options, "--json") for record in list(documents)[:2]]
    return documents, "\n".join([*(each.out + each.err for each in results), *(f.read_text("utf-8") for f in files)])


@pytest.fixture
def flagged(solr):
    write("data/theses.ttl", THESES)
    write("withhold.rq", "SELECT ?subject { ?subject :embargoed ?flag }")
    write("ldindex.toml", f'source = "data"\nwithhold = "withhold.rq"\nsolr = "{solr.url}"\njson = true\nworkers = 1')


def is_private(solr):
    return not re.search('Thesis 1"|Name 2"', json.dumps(solr.docs()))


@pytest.mark.parametrize(
    ("name", "empty"), [("flags.nt", b""), ("flags.nt.gz", b""), ("flags.nt.gz", gzip.compress(b"", mtime=0))]
)
def test_an_emptied_file_of_flags_releases_nothing(flagged, cli, solr, name, empty):
    Path("data", name).write_bytes(gzip.compress(FLAGS.encode()) if name.endswith("gz") else FLAGS.encode())
    assert counts(cli("index"), "indexed", "skipped") == (0, 19, 1)
    Path("data", name).write_bytes(empty)
    for command in ("index", "index", "export"):
        result = cli(command)
        assert result.status == 2 and name in result.err and "Thesis" not in result.out
    assert is_private(solr)
    Path("data", name).unlink()
    assert counts(cli("index"), "indexed") == (0, 2)


def test_the_guards_know_an_index_under_another_address(flagged, cli, solr):
    write("data/flags.nt", FLAGS)
    assert cli("index").status == 0
    moved = solr.url.replace("127.0.0.1", "localhost")
    write("data/flags.nt", "")
    assert cli("index", "--solr", moved).status == 2
    Path("data/flags.nt").unlink()
    write("ldindex.toml", 'source = "data"')
    result = cli("index", "--solr", moved)
    assert result.status == 3 and "--release-withheld" in result.err and is_private(solr)
    result = cli("index", "--out", "all.jsonl")
    assert result.status == 0 and "has one for another target" in result.err
    assert cli("index", "--solr", moved, "--release-withheld").status == 0 and not is_private(solr)


def test_a_job_that_is_only_exported_knows_an_emptied_file(flagged, cli):
    write("data/flags.nt", FLAGS)
    assert cli("export").status == 0
    write("data/flags.nt", "")
    result = cli("export")
    assert result.status == 2 and "Thesis" not in result.out


def test_an_emptied_record_of_runs_is_no_new_one(flagged, cli):
    write("data/flags.nt", FLAGS)
    assert cli("index").status == 0
    next(Path().rglob("runs.sqlite")).write_bytes(b"")
    result = cli("index")
    assert result.status == 2 and "runs.sqlite" in result.err


MARC = b"00061nam a2200037 i 4500245002300000\x1e10\x1faA book of the sea.\x1e\x1d"


@pytest.mark.parametrize(("name", "content"), [("more.csv", b"title,year\nTides,1901\n"), ("more.mrc", MARC)])
def test_an_emptied_file_deletes_nothing(cli, solr, name, content):
    write("data/theses.ttl", THESES)
    Path("data", name).write_bytes(content)
    assert counts(cli("index", "--source", "data", "--solr", solr.url, "--json"), "indexed") == (0, 21)
    Path("data", name).write_bytes(b"")
    result = cli("index", "--source", "data", "--solr", solr.url, "--json")
    assert counts(result, "deleted") == (1, 0) and "had statements" in result.err and len(solr.docs()) == 21


@pytest.mark.parametrize("has_query", [True, False])
def test_a_dump_that_is_still_being_written_deletes_and_releases_nothing(flagged, cli, solr, monkeypatch, has_query):
    whole = THESES + FLAGS + ':new dct:title "Thesis 1" ; :embargoed true .'
    write("data/theses.ttl", THESES + FLAGS)
    if not has_query:
        write("ldindex.toml", Path("ldindex.toml").read_text().replace('withhold = "withhold.rq"', ""))
    assert cli("index").status == 0
    before = len(solr.docs())
    write("data/theses.ttl", THESES[: THESES.index(":t17 ")] + ':new dct:title "Thesis 1" .')
    process = Steps.process
    with monkeypatch.context() as patch:
        patch.setattr(Steps, "process", lambda *given: write("data/theses.ttl", whole) or process(*given))
        result = cli("index")
    assert (result.status, result.json["deleted"]) == (3 if has_query else 1, 0) and "it changed while" in result.err
    assert len(solr.docs()) == before + (not has_query) and (is_private(solr) or not has_query)
    assert cli("index").status == 0 and is_private(solr) == has_query


def marc(*fields):
    data = "".join(
        f'<datafield tag="{tag}" ind1="1" ind2=" ">'
        + "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in text.split("$")[1:])
        + "</datafield>"
        for tag, text in (("245", "$aA memoir"), *fields)
    )
    return f'<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 i 4500</leader>{data}</record>'


TITLED = PREFIXES + MORE_PREFIXES + ':book dct:title "A memoir" ; dct:creator "Oakes, Ann" . '
ITEM = TITLED + ":book a pcdm:Object . "
WORK = """:book a bf:Instance ; bf:title [ bf:mainTitle "A memoir" ] ; bf:instanceOf :work ; bf:partOf :hub .
:work bf:contribution [ bf:agent [ foaf:name "Oakes, Ann" ] ] ; bf:relation [ bf:associatedResource :its ] .
:secret a bf:Instance ; bf:instanceOf :its . :its bf:title [ bf:mainTitle "Marlowe" ] ; bf:expressionOf :hub .
:hub bf:title [ bf:mainTitle "Marlowe" ] ."""
SECRET = "http://e/secret"
ROADS = {
    "described with an ending": ("a.ttl", ITEM + f':book dct:subject :secret . <{SECRET}?_format=jsonld> schema:name "Marlowe" .', SECRET, "islandora"),
    "withheld with an ending": ("a.ttl", ITEM + ':book dct:subject :secret . :secret schema:name "Marlowe" .', f"{SECRET}?_format=jsonld", "islandora"),
    "https": ("a.ttl", TITLED + ':book dct:subject <https://e/secret> . <https://e/secret> foaf:name "Marlowe" .', SECRET, "dcterms"),
    "triple term": ("a.ttl", TITLED + '<< :secret foaf:name "Marlowe" ~ :book >> :by "x" . :book :says <<( :secret :is "Marlowe" )>> .', SECRET, "dcterms"),
    "in a text": ("a.ttl", TITLED + f':book dct:description "As told to {SECRET}, at length" ; bibo:uri "{SECRET}" .', SECRET, "dcterms"),
    "a blank equal": ("a.ttl", TITLED + ':book dct:contributor [ foaf:name "Marlowe" ; owl:sameAs :secret ] .', SECRET, "dcterms"),
    "a work": ("a.ttl", PREFIXES + MORE_PREFIXES + WORK, SECRET, "bibframe"),
    "MARC $0": ("a.xml", marc(("100", "$aOakes, Ann"), ("700", f"$6880-01$aMarlowe$0{SECRET}"), ("880", "$6700-01$aMarlowe")), SECRET, "dcterms"),
    "MARC $1": ("a.xml", marc(("100", "$aOakes, Ann"), ("600", f"$aMarlowe$1{SECRET}"), ("950", f"$aMarlowe$0(uri){SECRET}")), SECRET, "dcterms"),
    "MARC number": ("a.xml", marc(("100", "$aOakes, Ann"), ("700", "$aMarlowe$0(DE-588)secret")), "https://d-nb.info/gnd/secret", "dcterms"),
    "MARC number, as typed": ("a.xml", marc(("100", "$aOakes, Ann"), ("700", "$aMarlowe$0(DE-588)123x"), ("600", "$aMarlowe$0 &lt;http://d-nb.info/gnd/123X/&gt;")), "https://d-nb.info/gnd/123X", "dcterms"),
    "MARC links": ("a.xml", marc(("100", "$aOakes, Ann"), ("787", f"$tMarlowe$o{SECRET}"), ("856", f"$yMarlowe$u{SECRET}")), SECRET, "dcterms"),
    "BibJSON author": ("a.json", json.dumps({"title": "A memoir", "author": [{"name": "Marlowe", "id": SECRET}, {"name": "Oakes, Ann"}]}), SECRET, "dcterms"),
    "BibJSON record": ("a.json", json.dumps([{"title": "A memoir", "author": "Oakes, Ann"}, {"title": "Marlowe", "id": SECRET}]), SECRET, "dcterms"),
    "crossref": ("a.bib", "@incollection{a, title={A memoir}, author={Oakes, Ann}, crossref={secret}}\n@book{secret, title={Marlowe}, editor={Marlowe}}", "urn:ldindex:source/id/secret", "dcterms"),
    "RIS": ("a.ris", "TY  - BOOK\nTI  - A memoir\nAU  - Oakes, Ann\nER  - \nTY  - BOOK\nID  - secret\nTI  - Marlowe\nER  - \n", "urn:ldindex:source/id/secret", "dcterms"),
    "CSV": ("a.csv", 'id,title,author\na,A memoir,"Oakes, Ann"\nsecret,Marlowe,Marlowe\n', "urn:ldindex:source/id/secret", "dcterms"),
}  # fmt: skip


@pytest.mark.parametrize("road", ROADS)
def test_no_road_leads_out(cli, road):
    file, text, iri, profile = ROADS[road]
    write(file, text)
    withholding("urn:nothing")
    assert re.search("Marlowe|secret", all_output(cli, "--source", file, "--profile", profile)[1])
    withholding(iri)
    documents, said = all_output(cli, "--source", file, "--profile", profile)
    assert re.findall(".{0,40}(?:Marlowe|secret).{0,40}", said) == []
    (document,) = documents.values()
    assert (document["title"], document.get("author") or document["author2"]) == ("A memoir", ["Oakes, Ann"])


def test_a_work_that_a_public_record_has_too_stays(cli):
    write("a.ttl", PREFIXES + MORE_PREFIXES + WORK + ":print a bf:Instance ; bf:instanceOf :its ; bf:issuance :mono .")
    withholding(SECRET)
    documents, _ = all_output(cli, "--source", "a.ttl", "--profile", "bibframe")
    assert documents["http://e/print"]["title"] == "Marlowe"


@pytest.mark.parametrize("path", ["(dct:creator|owl:sameAs)+", "dct:creator/owl:sameAs*", "dct:creator|owl:sameAs+"])
def test_no_path_passes_through(cli, path):
    write(
        "a.ttl",
        TITLED
        + ':book dct:creator :secret, :open ; owl:sameAs :secret . :secret owl:sameAs :far . :far foaf:name "Marlowe" . :open foaf:name "Open" .',
    )
    where = f"{{ ?subject dct:title ?name }} UNION {{ ?subject {path} ?who . ?who foaf:name ?name }}"
    write("dump.rq", f"{MORE_PREFIXES} CONSTRUCT {{ ?subject dct:title ?name }} WHERE {{ {where} }}")
    withholding(SECRET)
    options = ("http://e/book", "--source", "a.ttl", "--dump", "dump.rq")
    assert "Marlowe" in cli("dump", *options).out
    dump = cli("dump", *options, "--withhold", "withhold.rq").out
    assert "Marlowe" not in dump and "Open" in dump


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("form", ["( {} {} {} )", "[ a rdf:Seq ; rdf:_1 {} ; rdf:_2 {} ; rdf:_3 {} ]"])
def test_a_list_closes_up(cli, form, place):
    members = [":z", ":a"]
    members.insert(place, ":secret")
    names = ':z foaf:name "Zeal, Al" . :a foaf:name "Ash, Bo" . :secret foaf:name "Marlowe" .'
    write("a.ttl", f'{PREFIXES}{MORE_PREFIXES} :book dct:title "A" ; bibo:authorList {form.format(*members)} . {names}')
    withholding(SECRET)
    documents, said = all_output(cli, "--source", "a.ttl")
    assert documents["http://e/book"]["author"] == ["Zeal, Al", "Ash, Bo"] and "Marlowe" not in said
    export = cli("export", "--source", "a.ttl", "--withhold", "withhold.rq").out
    assert export.count("#first>") == export.count("#rest>") and "#_3>" not in export


def planted(quads, private):
    """The statements, with a marker in the IRIs of these resources and in every text of their descriptions."""
    inside = set(private)
    for _ in range(20):
        inside |= {q.object for q in quads if q.subject in inside and isinstance(q.object, pyoxigraph.BlankNode)}
    for _ in range(20):  # a blank node that something public has too is public
        inside -= {q.object for q in quads if q.subject not in inside and isinstance(q.object, pyoxigraph.BlankNode)}

    def marked(term, is_private=False):
        if isinstance(term, pyoxigraph.Literal) and is_private and term.datatype.value.endswith(("string", "String")):
            return pyoxigraph.Literal(f"{term.value} MARKER", language=term.language)
        return (
            pyoxigraph.NamedNode(term.value.replace("//", "//MARKER.").replace("oai:", "oai:MARKER"))
            if term in private
            else term
        )

    triples = [f"{marked(q.subject)} {q.predicate} {marked(q.object, q.subject in inside)} .\n" for q in quads]
    return "".join(triples), [marked(iri).value for iri in private]


GOLDEN = [(file.parent.name, file) for file in sorted(CASES.glob("*/*")) if not file.name.endswith(".expected.json")]


@pytest.mark.parametrize(("folder", "file"), GOLDEN, ids=[f"{folder}/{file.name}" for folder, file in GOLDEN])
def test_no_marker_of_a_withheld_resource_is_in_any_output(cli, folder, file):
    options = ("--source", "data.nt", "--profile", folder if folder in PROFILES else "dcterms")
    quads = list(pyoxigraph.parse(cli("lift", file).out, pyoxigraph.RdfFormat.N_QUADS))
    write("data.nt", planted(quads, [])[0])
    assert cli("index", *options, "--fullrecord", "--out", "out.jsonl").status == 0
    whole = read_documents()
    described = {
        q.subject for q in quads if isinstance(q.subject, pyoxigraph.NamedNode) and q.subject.value != min(whole)
    }
    terms = {q.predicate for q in quads} | {q.object for q in quads if q.predicate.value.endswith("#type")}
    candidates = sorted(described - terms, key=str)
    private = random.Random(file.name).sample(candidates, (len(candidates) + 2) // 3)
    text, iris = planted(quads, private)
    write("data.nt", text)
    withholding(*iris)

    documents, said = all_output(cli, *options)
    assert re.findall(".{0,60}MARKER.{0,40}", said) == []
    names = {iri.value for iri in private}
    for iri, before in whole.items():
        if names.isdisjoint([iri, *before.get("ld_links_str_mv", ())]) and not any(
            name in str(before) for name in names
        ):
            assert documents[iri] == before


def test_no_published_page_has_it(tmp_path):
    write(
        "a.ttl",
        TITLED + ':book bibo:authorList (:secret :open) . :secret foaf:name "Marlowe" . :open foaf:name "Open" .',
    )
    withholding(SECRET)
    with published(tmp_path, "--source", "a.ttl", "--withhold", "withhold.rq", "--base", "http://e/") as site:
        pages = [site.get(path).text for path in ("/", "/book", "/open")]
        pages.append(site.query("SELECT * { ?s ?p ?o }").text)
        assert site.get("/secret").status_code == 404
    assert "Open" in pages[1] and not re.search("Marlowe|secret", "".join(pages))
