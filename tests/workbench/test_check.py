from pathlib import Path

import pytest

from indexer.builtin import PROFILES, builtin
from tests.workbench.jobs import BOOKS, FIELDS_LINE, each, stylesheet, write, write_job

CASES = Path(__file__).parents[1] / "profiles" / "cases"


def findings(cli, *arguments, status=0):
    result = cli("check", "--json", *arguments)
    assert result.status == status, result
    return [(found["file"], found["line"], found["problem"]) for found in result.json["findings"]]


def test_a_sound_job_with_no_target_is_in_order(cli):
    write_job()
    result = cli("check")
    assert (result.status, result.out.splitlines()[-1]) == (0, "The job is in order.")


@pytest.mark.parametrize("profile", PROFILES)
def test_a_copy_of_a_profile_raises_no_alarm(cli, profile):
    sources = [part for file in (CASES / profile).glob("*.ttl") for part in ("--source", file)]
    cli("init", "--profile", profile, *sources)
    assert [found for found in findings(cli) if found[0]] == []


def test_what_is_added_to_a_copy_is_judged(cli):
    cli("init", "--source", builtin("examples/demo/catalogue.ttl"))
    sheet = Path("stylesheet.xsl")
    sheet.write_text(sheet.read_text().replace("dcterms:title |", "dcterms:title | bibo:numVolume |"))
    ((file, _, problem),) = findings(cli)
    assert file == "stylesheet.xsl"
    assert "bibo:numVolume matches in none of" in problem
    assert "The data has bibo:numVolumes" in problem


def test_a_wrong_namespace_in_a_copy_is_one_finding(cli):
    cli("init", "--profile", "bibframe", "--source", CASES / "bibframe" / "converted.ttl")
    sheet = Path("stylesheet.xsl")
    sheet.write_text(sheet.read_text().replace('xmlns:bf="http:', 'xmlns:bf="https:'))
    (problem,) = [problem for file, _, problem in findings(cli) if file]
    assert "which is <http://id.loc.gov/ontologies/bibframe/>" in problem


def test_a_template_that_nothing_calls(cli):
    write_job()
    write("map.xsl", stylesheet().replace("</xsl:stylesheet>", '<xsl:template name="field"/></xsl:stylesheet>'))
    assert [problem for *_, problem in findings(cli)] == ["nothing calls the template 'field'."]


def test_later_xslt_raises_no_alarm(cli):
    grouped = f"""<xsl:for-each-group select="dct:creator/*" group-by="foaf:name">{each("foaf:name", "author2")}
        </xsl:for-each-group><xsl:if test="dct:title eq dct:subject">
        {each("for $t in dct:title return $t", "topic")}</xsl:if>"""
    write_job()
    write("map.xsl", stylesheet(grouped).replace('version="1.0"', 'version="2.0"'))
    assert findings(cli) == []


@pytest.mark.parametrize(
    "near", ["https://purl.org/dc/terms/", "http://purl.org/dc/terms", "http://purl.org/dc/terms#"]
)
def test_a_near_miss_namespace_in_a_stylesheet(cli, near):
    write_job()
    write("map.xsl", stylesheet('<field name="format">Book</field>', dct=near))
    file, line, problem = next(found for found in findings(cli) if found[0])
    assert (file, line) == ("map.xsl", 2)
    assert f"<{near}> is not the data's, which is <http://purl.org/dc/terms/>" in problem


@pytest.mark.parametrize(
    ("file", "query", "status"),
    [
        ("list.rq", "SELECT ?subject { ?subject f:name ?name }", 2),
        ("dump.rq", "DESCRIBE ?node { ?subject dct:creator ?node . ?node f:name ?name }", 0),
        ("private.rq", "SELECT ?subject { ?subject a f:Person }", 0),
    ],
)
def test_a_near_miss_namespace_in_a_query(cli, file, query, status):
    write_job(withhold="private.rq")
    write("private.rq", "SELECT ?subject { ?subject :embargoed true }")
    write(file, f"PREFIX f: <https://xmlns.com/foaf/0.1/>\n{query}")
    found = findings(cli, status=status)
    assert any(each[:2] == (file, 2) and "which is <http://xmlns.com/foaf/0.1/>" in each[2] for each in found)


def test_a_near_miss_namespace_in_a_frame(cli):
    write_job(frame="frame.jsonld", xslt=None)
    write("frame.jsonld", '{"@context": {\n"d": "https://purl.org/dc/terms/",\n"title": "d:title"}}')
    assert ("frame.jsonld", 2) in [found[:2] for found in findings(cli)]


@pytest.mark.parametrize(
    ("path", "hint"),
    [
        ("dct:subjet", "The data has dct:subject"),
        ("dct:creator/foaf:name", "dct:creator/*/foaf:name"),
        ("foaf:name", "from another place"),
        ("dct:title[@xml:lang = 'de']", ""),
        ("dct:title[. != $subject]/e:pages", ""),
        ("title", ""),
        ("dct:creator/*/e:born", "the dump query does not fetch it"),
    ],
)
def test_a_path_that_matches_nothing(cli, path, hint):
    write_job(each(path, "topic"), data=BOOKS + ":other :born 1800 .")
    ((file, line, problem),) = findings(cli)
    assert (file, line) == ("map.xsl", FIELDS_LINE)
    assert "matches in none of 3 sampled records" in problem
    assert hint in problem


@pytest.mark.parametrize(
    "path",
    [
        "e:pages[. * 2 > 900 and . div 1 > 0]",
        "/rdf:RDF/*[@rdf:about = $subject]/dct:subject",
        "(dct:subject | e:note)[1]/text()",
        "dct:creator/*/parent::dct:creator/../child::dct:title",
        "current()/dct:creator//foaf:*",
        "document('terms.xml')/terms/term[@code = 'a']",
        "*[local-name() = 'note']",
    ],
)
def test_a_path_that_matches_raises_no_alarm(cli, path):
    write_job(each(path, "topic"))
    write("terms.xml", '<terms><term code="a">A</term></terms>')
    assert findings(cli) == []


def test_a_query_name_that_the_data_lacks(cli):
    write_job()
    write("dump.rq", "DESCRIBE ?node { ?subject dct:creator|dct:craetor ?node }")
    assert findings(cli) == [("dump.rq", 2, "dct:craetor occurs nowhere in the data. The data has dct:creator.")]


def test_in_the_template_fields_a_path_starts_at_the_record(cli):
    own = '<xsl:template name="fields"><field name="x_str"><xsl:value-of select="foaf:name"/></field></xsl:template>'
    start = 'version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:foaf="http://xmlns.com/foaf/0.1/"'
    write("own.xsl", f'<xsl:stylesheet {start}><xsl:import href="ldindex:dcterms.xsl"/>{own}</xsl:stylesheet>')
    found = findings(cli, "--source", builtin("examples/demo/catalogue.ttl"), "--xslt", "own.xsl")
    assert ["from another place" in problem for _, _, problem in found] == [True]


def test_a_field_that_the_core_lacks(cli, solr):
    write_job(each("dct:subject", "topics"), solr=solr.url)
    said = "the core has no field 'topics', so it cannot be indexed. Did you mean topic?"
    said += " If it is a field of your own, call it topics_str_mv, or topics_txt_mv for words."
    assert findings(cli) == [("map.xsl", FIELDS_LINE, said)]


def test_a_dump_query_that_cannot_be_batched(cli):
    write_job()
    write("dump.rq", "DESCRIBE ?node { ?subject dct:creator ?node } LIMIT 5")
    ((file, _, problem),) = findings(cli)
    assert file == "dump.rq"
    assert "cannot be batched" in problem


def test_every_part_is_reported_and_a_wrong_setup_outranks_an_outage(cli, nowhere):
    write_job(solr=nowhere, patience=0)
    assert len(findings(cli, status=3)) == 1
    write("map.xsl", stylesheet("<field>"))
    assert len(findings(cli, "--source", "absent.ttl", status=2)) == 3


def test_failing_records_and_shared_ids(cli):
    write_job('<xsl:if test="e:note"><xsl:message terminate="yes">No</xsl:message></xsl:if><field name="id">a</field>')
    problems = " ".join(found[2] for found in findings(cli, status=1))
    assert "<http://e/emma> fails at lower" in problems
    assert "2 records share the id a" in problems
    write_job('<xsl:message terminate="yes">No</xsl:message>')
    assert "None of 3 sampled records" in findings(cli, status=2)[-1][2]


def test_an_endpoint_is_checked_like_files(cli, fuseki):
    write_job(each("dct:subjet", "topic"), source=fuseki.url)
    fuseki.update(Path("list.rq").read_text().splitlines()[0] + f" INSERT DATA {{ {BOOKS} }}")
    ((_, _, problem),) = findings(cli)
    assert "The data has dct:subject" in problem
