"""Further triple stores. Each one's ``hold`` replaces its data with the given N-Triples."""

import sys
from pathlib import Path

from indexer.stack import Fuseki
from indexer.stack.process import HOST, JavaServer, LocalServer

NTRIPLES = {"Content-Type": "application/n-triples"}


def _checked(answer):
    assert answer.ok, f"HTTP {answer.status_code} from {answer.url}: {answer.text[:1000]}"


def _answers(server):
    return server.ask("POST", "", data={"query": "SELECT ?one { BIND (1 AS ?one) }"}).ok


class HoldingFuseki(Fuseki):
    options = ()

    def hold(self, ntriples):
        _checked(self.ask("PUT", "/data?default", busy=(), data=ntriples, headers=NTRIPLES))


class Blazegraph(JavaServer):
    """Triples only, without inference. Its default collator would merge texts that differ in their Unicode form."""

    name = "Blazegraph"
    program = "blazegraph"
    path = "/sparql"
    options = ()
    is_ready = _answers

    def prepare(self):
        settings = {
            "journal.AbstractJournal.file": "data.jnl",
            "journal.AbstractJournal.bufferMode": "DiskRW",
            "btree.keys.KeyBuilder.collator": "JDK",
            "btree.keys.KeyBuilder.collator.strength": "Identical",
            "btree.keys.KeyBuilder.collator.decomposition": "None",
            "rdf.sail.truthMaintenance": "false",
            "rdf.store.AbstractTripleStore.axiomsClass": "com.bigdata.rdf.axioms.NoAxioms",
        }
        file = self.folder / "store.properties"
        file.write_text("".join(f"com.bigdata.{name}={value}\n" for name, value in settings.items()))
        return self.java("BlazegraphMain", [HOST, self.port, file])

    def hold(self, ntriples):
        _checked(self.ask("DELETE", "", busy=()))
        # It takes N-Triples to be ASCII, and Turtle to be UTF-8.
        _checked(self.ask("POST", "", busy=(), data=ntriples, headers={"Content-Type": "text/turtle;charset=utf-8"}))


class Rdf4j(JavaServer):
    name = "RDF4J"
    program = "rdf4j"
    path = "/sparql"
    options = ()
    is_ready = _answers

    def prepare(self):
        return self.java("Rdf4jMain", [HOST, self.port])

    def hold(self, ntriples):
        _checked(self.ask("PUT", "", busy=(), data=ntriples, headers=NTRIPLES))


class Rdf4jServer(JavaServer):
    name = "RDF4J's server"
    program = "rdf4j-server"
    path = "/repositories/test"
    options = ()

    def is_ready(self):
        return self.ask("GET", "/statements").ok

    def prepare(self):
        return self.java("Rdf4jServerMain", [HOST, self.port, self.folder])

    def hold(self, ntriples):
        _checked(self.ask("PUT", "/statements", busy=(), data=ntriples, headers=NTRIPLES))

    def quads(self):
        return sorted(self.ask("GET", "/statements", headers={"Accept": "application/n-quads"}).text.splitlines())


class Oxigraph(LocalServer):
    name = "Oxigraph"
    path = "/query"
    options = ()
    is_ready = _answers

    def prepare(self):
        return [str(Path(sys.executable).with_name("oxigraph")), "serve", "--bind", f"{HOST}:{self.port}"]

    def hold(self, ntriples):
        _checked(self.ask("PUT", "/../store?default", busy=(), data=ntriples, headers=NTRIPLES))
