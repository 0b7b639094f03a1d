"""Apache Jena Fuseki, with one dataset."""

import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from indexer.builtin import builtin
from indexer.stack.process import JavaServer

CHANGES = "changes"
_ON_DISK = 'a tdb2:DatasetTDB2 ; tdb2:location "tdb2"'


class Fuseki(JavaServer):
    """``url`` takes queries, ``url/update`` updates, and ``url/data`` whole graphs.

    The data is in memory, or in TDB2 if ``persistent``. If ``logged``, each transaction is also written to the folder
    ``changes``. ``arguments`` go to Fuseki: ``["--timeout=1000"]``.
    """

    name = "Fuseki"
    program = "fuseki"
    path = "/ds"

    def __init__(
        self,
        folder: Path | str,
        persistent: bool = False,
        arguments: Sequence[str] = (),
        logged: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(folder, **options)
        self._persistent, self._logged = persistent, logged
        self._arguments = arguments
        self._database = self.folder / "tdb2"
        self.changes = self.folder / CHANGES

    def prepare(self) -> list[str]:
        if self._persistent:
            self._database.mkdir(exist_ok=True)
        storage = ["--tdb2", "--loc", self._database] if self._persistent else ["--mem"]
        dataset = ["--config", self._configuration()] if self._logged else ["--update", *storage, self.path]
        arguments = ["--localhost", "-q", "--port", self.port, *self._arguments, *dataset]
        return self.java("org.apache.jena.fuseki.main.cmds.FusekiMainCmd", arguments)

    def _configuration(self) -> Path:
        self.changes.mkdir(exist_ok=True)
        text, file = builtin("examples/fuseki.ttl").read_text(encoding="utf-8"), self.folder / "dataset.ttl"
        file.write_text(text if self._persistent else text.replace(_ON_DISK, "a ja:MemoryDataset"), encoding="utf-8")
        return file

    def is_ready(self) -> bool:
        return self.ask("GET", "", params={"query": "ASK {}"}).ok

    def load(self, data: str | bytes, content_type: str = "text/turtle", graph: str | None = None) -> None:
        """Add RDF to a named graph, or else to the dataset: triples then go to the default graph."""
        self._post("/data", data, content_type, {"graph": graph})

    def update(self, sparql: str) -> None:
        self._post("/update", sparql, "application/sparql-update", {})

    def tdbloader(self, *files: Path | str) -> None:
        """Bulk-load files, far faster than ``load``. The server must be persistent, and stopped."""
        if not self._persistent or self.process is not None:
            raise ValueError("tdbloader needs a persistent Fuseki that is not running")
        self._database.mkdir(parents=True, exist_ok=True)
        command = self.java("tdb2.tdbloader", ["--loc", self._database, *(Path(file).resolve() for file in files)])
        with self.log.open("ab") as log:
            if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log).returncode:
                raise self.failure("could not load the files")

    def _post(self, path: str, data: str | bytes, content_type: str, params: dict[str, str | None]) -> None:
        body = data.encode() if isinstance(data, str) else data
        answer = self.ask("POST", path, busy=(), data=body, params=params, headers={"Content-Type": content_type})
        if not answer.ok:
            raise self.failure(f"answered HTTP {answer.status_code}: {answer.text.strip()[:400]}")
