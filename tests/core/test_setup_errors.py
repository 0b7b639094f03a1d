"""A wrong setup is reported in the librarian's terms, with file and line, before anything is written."""

import subprocess
import sys
from pathlib import Path

import pytest

import indexer
from tests.support.feeds import FIELDS, PREFIXES, books, counts, read_documents, stylesheet, write, write_job
from tests.support.proxy import Proxy


@pytest.fixture(autouse=True)
def job():
    write("data.ttl", books(3))
    write_job(source="data.ttl", out="out.jsonl")


def value_of(expression):
    return stylesheet(f'\n<field name="title"><xsl:value-of select="{expression}"/></field>')


@pytest.mark.parametrize(
    ("file", "text", "said"),
    [
        ("list.rq", "SELECT ?subject {\n ?subject a bibo:Book }", "list.rq, line 4: the prefix bibo: is not declared"),
        ("list.rq", "SELECT ?subject {\n ?subject a :Book\n ?a ?b ?c }", "list.rq, line 5: not valid SPARQL"),
        ("list.rq", "SELECT ?subject {\n { ?subject a :Book }", "list.rq, line 3: this '{' is never closed"),
        ("list.rq", "DELETE WHERE { ?s ?p ?o }", "list.rq, line 3"),
        ("list.rq", "SELECT ?subject { ?subject a :Film }", "Its classes: <http://e/Book> (3)"),
        ("dump.rq", "\nSELECT * { ?subject ?p ?o }", "dump.rq, line 4: a CONSTRUCT or DESCRIBE query is needed"),
        ("dump.rq", "CONSTRUCT WHERE { ?s ?p ?o }", "never mentions the record"),
        ("dump.rq", "CONSTRUCT { ?subject ?p ?o } { ?Subject ?p ?o }", "never mentions the record"),
        ("list.rq", "SELECT ?subject { ?s a :Book }", "it selects ?subject, but its WHERE has only ?s"),
        ("map.xsl", stylesheet("\n<field>"), "map.xsl, line 7: not well-formed XML: this <field> is never closed"),
        ("map.xsl", value_of("dct:title["), "map.xsl, line 7: this is not valid XPath"),
        ("map.xsl", value_of("dc:title"), "map.xsl, line 7: the prefix dc is not declared"),
        ("map.xsl", value_of("$subjekt"), "line 7: $subjekt is not declared"),
        ("map.xsl", value_of("upper-case(.)"), "line 7: XSLT 1.0 has no function upper-case()"),
        ("map.xsl", stylesheet('<xsl:call-template name="none"/>'), "line 6: no template is named 'none'"),
        ("map.xsl", stylesheet('<xsl:for-each-group select="*" group-by="."/>'), "line 6: xsl:for-each-group is not"),
        ("map.xsl", stylesheet("<xsl:value-of/>"), "map.xsl, line 6"),
        ("map.xsl", stylesheet('<xsl:valueof select="."/>'), "map.xsl, line 6"),
        ("map.xsl", stylesheet(top='<xsl:import href="lost.xsl"/>'), "line 4: lost.xsl cannot be read"),
        ("map.xsl", stylesheet(top='<xsl:import href="http://127.0.0.1:9/a.xsl"/>'), "cannot reach the network"),
        ("map.xsl", stylesheet('<xsl:value-of select="nope()"/>', version="2.0"), "map.xsl, line 6"),
        ("map.xsl", stylesheet('<xsl:result-document href="x"/>', version="3.0"), "may write no file"),
        ("map.xsl", "<html/>", "not a stylesheet"),
        (
            "ldindex.toml",
            '\nsourse = "data.ttl"',
            "ldindex.toml, line 2: 'sourse' is not a job key. Did you mean 'source'?",
        ),
        ("ldindex.toml", '\nlimit = "ten"', "ldindex.toml, line 2: 'limit' has a wrong value"),
        ("ldindex.toml", "\nsource = data.ttl", "ldindex.toml, line 2: not valid TOML"),
        ("ldindex.toml", 'name = "a"\nname = "b"', "is set above as well"),
        ("ldindex.toml", '[parameters]\nwithhold = "w.rq"', "line 2: 'withhold' is a job key, but stands in"),
        ("ldindex.toml", 'name = "my feed"', "cannot start record ids"),
        ("ldindex.toml", 'source = "data.ttl"', "There is no target"),
    ],
)
def test_a_mistake_is_named(cli, file, text, said):
    write(file, text)
    result = cli("index")
    assert (result.status, result.out) == (2, "") and said in result.err
    assert not Path("out.jsonl").exists()


def test_a_withhold_query_that_is_mistyped_or_forgotten_does_not_pass_in_silence(cli):
    write("private.rq", "SELECT ?subject { ?s dct:title 'Title 1' }")
    assert cli("index", "--withhold", "private.rq").status == 2
    write("private.rq", "SELECT ?s { ?s dct:title 'Title 1' }")
    assert cli("check", "--withhold", "private.rq").json["in_order"]["withhold"] == "IRIs kept private: 1"
    assert counts(cli("index", "--withhold", "private.rq"), "skipped") == (0, 1)
    written = Path("out.jsonl").read_bytes()
    for command in (["index"], ["index", "--allow-deletes"], ["index", "--limit", 5], ["export"]):
        result = cli(*command)
        assert result.status == 3 and "private.rq" in result.err and "--release-withheld" in result.err
        assert "Title 1" not in result.out and Path("out.jsonl").read_bytes() == written
    assert counts(cli("index", "--release-withheld"), "skipped") == (0, 0)
    assert cli("index").status == 0 and "Title 1" in cli("export").out


def test_a_broken_query_is_named_when_the_source_is_an_endpoint(cli, fuseki):
    write("dump.rq", "CONSTRUCT { ?subject ?p ?o } {\n ?subject ?p ?o ?x }")
    result = cli("index", "--source", fuseki.url)
    assert result.status == 2 and "dump.rq, line 4" in result.err


def test_no_records_names_the_graphs_and_the_profile_that_has_some(cli, fuseki):
    fuseki.load(books(2), graph="http://e/graph")
    result = cli("index", "--source", fuseki.url)
    assert result.status == 2 and "<http://e/graph>" in result.err and "--graph" in result.err
    assert counts(cli("index", "--source", fuseki.url, "--graph", "http://e/graph"), "indexed") == (0, 2)
    write("list.rq", "SELECT ?subject { ?subject a :Film }")
    assert "--profile dcterms finds records" in cli("enumerate").err


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_a_stylesheet_reaches_no_network(cli, fuseki, version):
    with Proxy(fuseki.url) as proxy:
        write("map.xsl", stylesheet(FIELDS + f"<xsl:copy-of select=\"document('{proxy.url}')\"/>", version=version))
        assert cli("index").status in (1, 2)
    assert proxy.seen == []


def test_a_stylesheet_writes_no_file(cli):
    write("map.xsl", stylesheet(FIELDS + '<exsl:document href="written.txt">text</exsl:document>'))
    result = cli("index")
    assert result.status == 1 and "may write no file" in result.err
    assert not Path("written.txt").exists()


def test_xslt_2_runs_in_saxon_also_in_workers(cli):
    write("data.ttl", books(5) + ':b1 dct:subject "é", "b", "b"@en .')
    write("part.xsl", stylesheet('<field name="title">imported</field>', version="2.0"))
    groups = """<xsl:for-each-group select="dct:subject" group-by=".">
        <field name="topic"><xsl:value-of select="upper-case(.), $subject" separator="+"/></field>
        </xsl:for-each-group>"""
    write("map.xsl", stylesheet(FIELDS + groups, top='<xsl:import href="part.xsl"/>', version="2.0"))
    write_job(source="data.ttl", out="out.jsonl", batch_size=2, workers=2)
    assert counts(cli("index"), "indexed") == (0, 5)
    assert read_documents()["http://e/b1"]["topic"] == ["B+http://e/b1", "É+http://e/b1"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_files_saved_on_windows_give_the_same_result(cli, encoding):
    write("map.xsl", '<?xml version="1.0" encoding="UTF-8"?>\n' + stylesheet('<field name="title">Brontë</field>'))
    cli("index")
    expected = read_documents()
    for path in map(Path, ("ldindex.toml", "list.rq", "dump.rq", "map.xsl")):
        path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert cli("index").status == 0 and read_documents() == expected


def test_a_code_page_is_taken_where_declared_and_never_guessed(cli):
    text = stylesheet('<field name="title">Brontë</field>')
    Path("map.xsl").write_bytes(f'<?xml version="1.0" encoding="windows-1252"?>{text}'.encode("cp1252"))
    assert cli("index").status == 0 and read_documents()["http://e/b0"]["title"] == "Brontë"
    Path("list.rq").write_bytes(f"{PREFIXES}SELECT ?subject {{ ?subject a :Book }} # Brontë".encode("cp1252"))
    assert "list.rq, line 3: the byte 0xEB is not UTF-8" in cli("index").err


def test_paths_count_from_the_job_file_and_a_flag_wins(cli, monkeypatch, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    assert counts(cli("index", "../ldindex.toml", "--name", "x", "--limit", 2), "indexed") == (0, 2)
    assert {doc["feed_str"] for doc in read_documents("../out.jsonl").values()} == {"x"}
    assert list(Path().iterdir()) == []


def test_init_writes_a_job_that_runs_and_overwrites_nothing(cli):
    assert "for the profile dcterms" in cli("init", "new", "--source", "data.ttl").err
    assert counts(cli("index", "new/ldindex.toml", "--json"), "indexed") == (0, 3)
    assert cli("init", "new").status == 2


def test_the_python_api():
    report = indexer.run(indexer.Job(source="data.ttl", out="api.jsonl"))
    assert isinstance(report, indexer.Report) and (report.listed, report.indexed, report.failures) == (3, 3, [])
    assert indexer.run(indexer.Job.load("ldindex.toml", limit=1)).indexed == 1
    with pytest.raises(indexer.SetupError, match=r"lost\.rq"):
        indexer.run(indexer.Job(source="data.ttl", out="api.jsonl", dump="lost.rq"))


def test_a_profile_that_the_jobs_own_files_override_is_pointed_out(cli):
    assert "--profile replaces none" in cli("index", "--profile", "schema").err
    assert "--profile" not in cli("index").err


def test_update_refuses_a_documents_id(cli):
    result = cli("update", "http://e/b1", "ld.b2")
    assert result.status == 2 and "'ld.b2' is not an IRI" in result.err


def test_a_program_outlives_collecting_a_finished_xslt_2_job_on_another_thread():
    write("data.ttl", books(2))
    write("map.xsl", stylesheet(version="2.0"))
    write_job(source="data.ttl", out="out.jsonl")
    program = """
import gc, threading, indexer
gc.disable()
for _ in range(2):
    print(indexer.run(indexer.Job.load("ldindex.toml")).listed)
    collector = threading.Thread(target=gc.collect)
    collector.start()
    collector.join()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.split()) == (0, ["2", "2"])
