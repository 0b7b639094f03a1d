"""The workbench's server as its page uses it, and as others must not be able to."""

import json
import socket
import tomllib
from html import unescape
from pathlib import Path

import pytest
import requests

from indexer.builtin import builtin
from tests.workbench.jobs import BOOKS, each, stylesheet, withhold, write, write_job

ENDLESS = "SELECT (MAX(?s) AS ?subject) { " + " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(9)) + " ?s ?p ?o }"


class Client:
    def __init__(self, address):
        self.base, _, self.token = address.partition("/?token=")
        self.session = requests.Session()
        state = self.session.get(address).text.split("data-state='")[1].split("'")[0]
        self.parts = {part["key"]: part for part in json.loads(state)["parts"]}

    def get(self, path, **headers):
        return self.session.get(self.base + path, headers=headers)

    def post(self, path, iri="", **texts):
        drafts = {key: {"text": text, "version": self.parts[key]["version"]} for key, text in texts.items()}
        body = {"iri": iri, "drafts": drafts}
        return self.session.post(self.base + path, json=body, headers={"X-Token": self.token}).json()


def test_strangers_are_refused(serve):
    write_job()
    client = Client(serve())
    base, token = client.base, {"X-Token": client.token}
    for path in ("/", "/?token=wrong", "/coverage/answer", "/search", "/runs", "/absent"):
        refusal = requests.get(base + path)
        assert refusal.status_code == 403
        assert "dcterms" not in refusal.text
    assert client.get("/runs").status_code == 200
    assert "default-src 'none'" in client.get("/").headers["Content-Security-Policy"]
    assert client.get("/", Host="other.example", **token).status_code == 403
    assert client.get("/", Origin="http://other.example", **token).status_code == 403
    assert client.get("/", **{"Sec-Fetch-Site": "same-site"}).status_code == 403
    assert client.session.post(f"{base}/save", json={}).status_code == 403
    other_file = {"drafts": {"../other": {"text": "", "version": ""}}}
    assert requests.post(f"{base}/save", json=other_file, headers=token).status_code == 400
    assert requests.post(f"{base}/preview", data="{", headers=token).status_code == 400


def test_previews_keep_to_the_job(serve, nowhere):
    write("outside.xml", "<secret>Not the job's</secret>")
    Path("job").mkdir()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir("job")
        write_job(withhold=withhold("emma"), solr=nowhere)
        write("inside.xml", "<term>The job's</term>")
    client = Client(serve("job/ldindex.toml"))
    inside = client.post("/preview", xslt=stylesheet(each("document('inside.xml')", "topic")))
    assert "The job's" in unescape(inside["html"])
    assert inside["position"] == "1 of 2"
    assert "The index cannot be used just now" in inside["html"]
    outside = client.post("/preview", xslt=stylesheet(each("document('../outside.xml')", "topic")))
    assert "Not the job" not in str(outside)
    assert "reads only files under" in outside["error"]["message"]
    assert "Emma" not in client.post("/preview", "http://e/emma")["html"]
    broken = client.post("/preview", dump="DESCRIBE ?node {\n?subject nope:x ?node }")["error"]
    assert (broken["key"], broken["line"]) == ("dump", 2)


def test_runaways_are_stopped(serve):
    write_job(timeout=2)
    client = Client(serve())
    endless = '<xsl:for-each select="//node()">' * 12 + '<xsl:if test="0">x</xsl:if>' + "</xsl:for-each>" * 12
    for edit in ({"xslt": stylesheet(endless)}, {"enumerate": ENDLESS}):
        assert "was stopped" in client.post("/preview", **edit)["error"]["message"]
    assert "Emma" in client.post("/preview")["html"]


def test_saving_never_overwrites_a_change_on_disk(serve):
    write_job()
    Path("dump.rq").write_bytes(b"DESCRIBE\r\n?subject")
    client = Client(serve())
    write("map.xsl", "changed elsewhere")
    answer = client.post("/save", xslt=stylesheet("<!-- mine -->"), dump="# mine\nDESCRIBE ?subject")
    assert answer["failed"]
    assert "changed on disk" in answer["message"]
    assert Path("map.xsl").read_text() == "changed elsewhere"
    assert Path("dump.rq").read_bytes() == b"# mine\r\nDESCRIBE ?subject"


def test_a_built_in_file_is_saved_as_a_copy(serve, cli):
    write("job/books.ttl", BOOKS)
    write("job/ldindex.toml", '# Mine\nsource = "books.ttl"\nbibjson = true\n[parameters]\nshelf = "x"\n')
    write("job/stylesheet.xsl", "another file")
    shipped = builtin("xslt/dcterms.xsl").read_bytes()
    client = Client(serve("job/ldindex.toml"))
    broken = client.post("/preview", frame='{\n"@context": }')["error"]
    assert (broken["key"], broken["line"]) == ("frame", 2)
    edited = client.parts["xslt"]["text"].replace("'title', .)", "'title', concat(., '!'))")
    assert not client.post("/save", xslt=edited, frame=client.parts["frame"]["text"] + "\n")["failed"]
    text = Path("job/ldindex.toml").read_text()
    assert "# Mine" in text
    assert [tomllib.loads(text)[key] for key in ("xslt", "frame")] == ["stylesheet-2.xsl", "frame.jsonld"]
    assert Path("job/stylesheet.xsl").read_text() == "another file"
    assert builtin("xslt/dcterms.xsl").read_bytes() == shipped
    assert cli("lower", "job/ldindex.toml", "http://e/emma").json["title"] == "Emma!"
    assert "Emma!" in client.post("/preview")["html"]


def test_a_shipped_job_is_never_written_to(serve):
    before = sorted(builtin("examples/demo").iterdir())
    answer = Client(serve(builtin("examples/demo/ldindex.toml"))).post("/save", dump="DESCRIBE ?subject")
    assert "ldindex init" in answer["message"]
    assert sorted(builtin("examples/demo").iterdir()) == before


def test_it_does_not_start_without_a_source_or_a_port(cli):
    assert cli("serve").status == cli("serve", "--source", "absent.ttl").status == 2
    write_job()
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another with --port" in cli("serve", "--port", taken.getsockname()[1]).err
