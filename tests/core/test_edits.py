"""After any edit, by whichever road it is learnt of, the feed is what a fresh index would hold.

``make soak`` is the long form.
"""

import json
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from indexer.builtin import ROOT
from indexer.dump.dumper import Dumper
from tests.support.feeds import counts, read_documents, write
from tests.support.library import PREFIXES, WITHHOLD, Library
from tests.support.proxy import Proxy, Reply, on_nth

ROUNDS = int(os.environ.get("LDINDEX_SOAK_EDITS", 120)) // 10
SEED = int(os.environ.get("LDINDEX_SOAK_SEED", 1))


class Feed:
    def __init__(self, cli, solr, source, **settings):
        self.cli, self.solr = cli, solr
        write("withhold.rq", WITHHOLD)
        own = {"profile": "bibframe", "withhold": "withhold.rq", "broader": 1, "workers": 1, "allow_deletes": True}
        self.settings = {"source": source, "solr": solr.url, "json": True, **own, **settings}
        write("ldindex.toml", "".join(f"{key} = {json.dumps(value)}\n" for key, value in self.settings.items()))

    def run(self, *arguments):
        result = self.cli(*arguments or ["index"])
        assert result.status == 0, result.err
        return result

    def digests(self):
        return {doc["iri_str"]: doc["ld_digest_str"] for doc in self.solr.docs()}

    def links(self):
        return {doc["iri_str"]: {doc["iri_str"], *doc.get("ld_links_str_mv", ())} for doc in self.solr.docs()}

    def assert_fresh(self, after):
        """A digest stands for a document's fields and for all that it depends on. The stock schemas agree."""
        assert self.cli("index", "--dry-run", "--state", "fresh").json["indexed"] == 0, after
        self.run("index", "--out", "out.jsonl", "--state", "fresh")
        assert self.digests().keys() == read_documents().keys(), after


@pytest.fixture
def dumped(monkeypatch):
    """The records that were dumped for their own sake."""
    records, fetch = set(), Dumper.add_lineages
    monkeypatch.setattr(
        Dumper,
        "add_lineages",
        lambda self, dumps, *rest: (records.update(d.iri for d in dumps), fetch(self, dumps, *rest)),
    )
    return records


@pytest.fixture(params=["files", "fuseki"])
def library(request):
    """The library, its source, and a function that saves the edits to some resources."""
    library = Library(random.Random(SEED))
    if request.param == "files":
        library.write()
        return library, "data", lambda _: library.write()
    fuseki = request.getfixturevalue("fuseki")
    fuseki.load(PREFIXES + library.turtle(library.names))
    return library, fuseki.url, lambda names: [fuseki.update(library.replacement(name)) for name in names]


def test_update_of_the_edited_iris_is_enough(library, cli, solr):
    library, source, save = library
    feed = Feed(cli, solr, source)
    feed.run()
    for _ in range(ROUNDS):
        names = {library.edit(), library.edit()}
        save(names)
        feed.run("update", *(f"http://e/{name}" for name in names))
        feed.assert_fresh(names)


def damage(pattern, chance):
    for file in Path(".ldindex").rglob(pattern):
        with file.open("r+b") as content:
            content.seek(chance.randrange(file.stat().st_size))
            content.write(chance.randbytes(3000))


def test_files_under_edits_and_faults(cli, solr, dumped):
    chance = random.Random(SEED)
    library = Library(chance)
    library.write()
    with Proxy(solr.url) as proxy:
        feed = Feed(cli, solr, "data")
        write("ldindex.toml", Path("ldindex.toml").read_text().replace(solr.url, proxy.url))
        feed.run()
        for number in range(ROUNDS):
            names, before = {library.edit() for _ in range(chance.randint(1, 3))}, feed.links()
            library.write()
            fault = ["", "kill", "", "files.sqlite", "", "*.ledger", "", "view-*.sqlite"][number % 8]
            die_at_some_request(proxy, chance) if fault == "kill" else damage(fault or "nothing", chance)
            dumped.clear()
            feed.run()
            assert_only_readers_were_dumped(set() if fault else dumped, names, library, before, feed.links())
            feed.assert_fresh((names, fault))


def test_the_change_log_under_edits_and_faults(cli, solr, fuseki, dumped):
    chance = random.Random(SEED)
    library = Library(chance)
    fuseki.load(PREFIXES + library.turtle(library.names))
    with Proxy(solr.url) as proxy:
        feed = Feed(cli, solr, fuseki.url, changes=str(fuseki.changes))
        write("ldindex.toml", Path("ldindex.toml").read_text().replace(solr.url, proxy.url))
        assert "complete one" in feed.run().err
        for number in range(ROUNDS):
            names, before = [library.edit(), chance.choice(library.names[:24])], feed.links()
            fuseki.update(library.replacement(names[0]))
            lost = max(fuseki.changes.iterdir())
            fuseki.update(library.retitling(names[1]))
            fault = ["", "kill", "", "lost patch", "", "*.ledger"][number % 6]
            if fault == "kill":
                die_at_some_request(proxy, chance)
            lost.unlink() if fault == "lost patch" else damage(fault or "nothing", chance)
            dumped.clear()
            said = feed.run().err
            assert ("has a gap" in said) == (fault == "lost patch") and (fault or "complete one" not in said)
            assert_only_readers_were_dumped(set() if fault else dumped, names, library, before, feed.links())
            feed.assert_fresh((names, fault))
        fuseki.update(library.retitling(library.names[0]))
        for patch in fuseki.changes.iterdir():
            patch.unlink()
        assert "the change log is empty" in feed.run().err and "holds no patch" in feed.run().err
        feed.assert_fresh("emptied")


def die_at_some_request(proxy, chance):
    proxy.fault = on_nth(lambda _: True, chance.randint(1, 9), lambda: process.kill())
    process = subprocess.Popen(
        [sys.executable, "-m", "indexer", "index"], stderr=subprocess.PIPE, stdout=subprocess.PIPE
    )
    assert b"Traceback" not in process.communicate(timeout=120)[1]
    proxy.fault = None


def assert_only_readers_were_dumped(dumped, names, library, before, after):
    """A record is dumped if it read an edited resource, or one whose arcs in or place in the listing that has changed."""
    edited = {f"http://e/{name}" for name in names}
    if library.embargoed or any(name[0] in "iw" for name in names):
        # The queries join instances by their works, so an edit to either can touch their neighbours.
        edited |= {link for links in (*before.values(), *after.values()) if links & edited for link in links}
        edited |= {f"http://e/{name}" for name in library.embargoed}
    edited |= {
        f"http://e/{other}"
        for name in names
        for other in library.names
        if f":{other} " in library.turtle([name]).replace(",", " ")
    }
    for record in dumped:
        assert record not in before or record not in after or (before[record] | after[record]) & edited, (record, names)


def books(fuseki, count=30):
    book = ':i{0} a bf:Instance ; bf:title [ bf:mainTitle "Title {0}" ] ; bf:instanceOf :w{0} .'
    fuseki.load(PREFIXES + "".join(map(book.format, range(count))))


def retitle(fuseki, number, title):
    where = f":i{number} bf:title ?node . ?node bf:mainTitle ?old"
    fuseki.update(
        f'{PREFIXES} DELETE {{ ?node bf:mainTitle ?old }} INSERT {{ ?node bf:mainTitle "{title}" }} WHERE {{ {where} }}'
    )


def test_an_edit_inside_a_blank_node_costs_one_record(cli, solr, fuseki):
    books(fuseki)
    feed = Feed(cli, solr, fuseki.url, changes=str(fuseki.changes), allow_deletes=False)
    assert counts(feed.run(), "listed") == (0, 30)
    assert counts(feed.run(), "listed") == (0, 0)
    retitle(fuseki, 3, "Mended")
    assert counts(feed.run(), "listed", "indexed") == (0, 1, 1) and len(solr.docs("title:Mended")) == 1
    assert "mapping" in feed.run("index", "--param", "building=Annex").err
    solr.clear()
    assert counts(feed.run("index", "--param", "building=Annex"), "indexed") == (0, 30)


def test_a_patch_that_was_aborted_or_is_half_written_is_not_applied_and_the_guard_holds(cli, solr, fuseki):
    books(fuseki)
    feed = Feed(cli, solr, fuseki.url, changes=str(fuseki.changes), allow_deletes=False)
    feed.run()
    with pytest.raises(Exception, match="500"):
        fuseki.update(f"{PREFIXES} DELETE DATA {{ :i1 a bf:Instance }} ; LOAD <file:///absent>")
    assert counts(feed.run(), "listed", "deleted") == (0, 0, 0)
    retitle(fuseki, 3, "Mended")
    patch = max(fuseki.changes.iterdir())
    patch.write_text((whole := patch.read_text()).removesuffix("TC .\n"))
    assert counts(feed.run(), "listed") == (0, 0)
    patch.write_text(whole)
    assert counts(feed.run(), "indexed") == (0, 1)
    fuseki.update("DROP ALL")
    assert cli("index").status == cli("index").status == 3 and len(solr.docs()) == 30
    books(fuseki, 29)
    assert counts(feed.run(), "indexed", "deleted") == (0, 1, 1)


def eventually(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_watching_outlives_restarts_and_stops_cleanly(cli, solr, fuseki):
    books(fuseki)
    with Proxy(solr.url) as proxy:
        Feed(cli, solr, fuseki.url, changes=str(fuseki.changes), metrics="feed.prom", patience=0)
        command = [sys.executable, "-m", "indexer", "index", "--watch", "--solr", proxy.url]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            try:
                eventually(lambda: len(solr.docs()) == 30)
                retitle(fuseki, 1, "Watched")
                eventually(lambda: solr.docs("title:Watched"))
                proxy.fault = lambda _, forward: Reply(503)
                retitle(fuseki, 2, "Delayed")
                eventually(lambda: 'ldindex_exit_status{feed="ld"} 3' in Path("feed.prom").read_text())
                proxy.fault = None
                eventually(lambda: solr.docs("title:Delayed"))
                fuseki.kill()
                books(fuseki.start(), 31)
                eventually(lambda: len(solr.docs()) == 31 and not solr.docs("title:Watched"))
                eventually(lambda: 'ldindex_exit_status{feed="ld"} 0' in Path("feed.prom").read_text())
            finally:
                process.send_signal(signal.SIGTERM)
            said = process.communicate(timeout=30)[1]
    assert process.returncode == 0 and "Traceback" not in said and "started again" in said


def test_a_corrected_rule_reaches_unchanged_records_under_the_same_version_number(cli, solr, tmp_path):
    clone = tmp_path / "clone"
    for folder in ("indexer", "queries", "xslt", "vocabulary", "frames"):
        shutil.copytree(ROOT / folder, clone / folder)
    write("book.ttl", '<http://e/b> <http://purl.org/dc/terms/title> "Tides" .')
    command = [sys.executable, "-m", "indexer", "index", "--source", "book.ttl", "--solr", solr.url, "--json"]

    def run():
        done = subprocess.run(command, env={**os.environ, "PYTHONPATH": str(clone)}, capture_output=True, check=True)
        return json.loads(done.stdout)["indexed"]

    assert run() == 1
    rule = clone / "indexer/output/biblio.py"
    rule.write_text(rule.read_text().replace('"title_sort"', '"filed_str"'))
    assert run() == 1 and solr.docs("filed_str:*")
