"""Files as a store: our own index of their statements, and Oxigraph for the queries."""

import io
import tempfile
import time
from collections.abc import Iterator
from typing import IO, Any

import pyoxigraph

from indexer.errors import Outage
from indexer.job import Job
from indexer.rdf.query import Query
from indexer.rdf.reads import Reads, reads_of
from indexer.rdf.tokens import spell
from indexer.source.dataset import open_dataset
from indexer.source.results import Row, tsv_rows
from indexer.source.store import MOST_BYTES, Cut, Refused, Store
from indexer.source.triple_index import TripleIndex
from indexer.source.views import View, open_view
from indexer.tally import Warnings


class Embedded(Store):
    label = "the source files"
    index: TripleIndex

    def __init__(self, job: Job, warnings: Warnings) -> None:
        super().__init__()
        self._job = job
        dataset = open_dataset(job, warnings)
        self.index, self.unread, self.stamp = dataset.index, dataset.unread, dataset.stamp
        self._expected = Reads()
        self._views: list[View] = []
        self._inherited: list[object] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Embedded, (self._job, Warnings())

    def for_worker(self) -> Store:
        # RocksDB's and SQLite's handles do not survive a fork, and must not be closed after one.
        self._inherited += [self.index, *(view.store for view in self._views)]
        self.index = self.index.for_worker()
        for view in self._views:
            if view.folder:
                view.store = pyoxigraph.Store.read_only(str(view.folder))
        return self

    def expect(self, query: Query) -> None:
        self._expected |= reads_of(query.select("*", str(query.where), spell(query.tail)))

    def _view_for(self, text: str) -> pyoxigraph.Store:
        reads = reads_of(text)
        view = next((view for view in self._views if view.reads.covers(reads)), None)
        if view is None:
            view = open_view(self.index, self._expected | reads)
            self._views = [view, *(other for other in self._views if not view.reads.covers(other.reads))]
        return view.store

    def _answer(self, text: str, variables: list[str], divisible: bool) -> list[Row]:
        answer = _Bounded()
        self._write(text, answer)
        return list(tsv_rows([answer.getvalue()], variables, self.spellings))

    def stream(self, text: str, variables: list[str]) -> Iterator[Row]:
        with tempfile.TemporaryFile() as spool:
            self._write(text, spool)
            spool.seek(0)
            yield from tsv_rows(iter(lambda: spool.read(2**20), b""), variables, self.spellings)

    def _write(self, text: str, output: IO[bytes]) -> None:
        started, store = time.perf_counter(), self._view_for(text)
        try:
            solutions = store.query(text)
            assert isinstance(solutions, pyoxigraph.QuerySolutions)
            solutions.serialize(output, pyoxigraph.QueryResultsFormat.TSV)
        except (SyntaxError, RuntimeError) as error:
            raise Refused(str(error)[:300]) from error
        except OSError as error:
            raise Outage(f"A query on {self.label} failed: {error}. Check any SERVICE, and the disk.") from error
        finally:
            self.seconds += time.perf_counter() - started


class _Bounded(io.BytesIO):
    def write(self, data: Any, /) -> int:
        if self.tell() > MOST_BYTES:
            raise Cut(f"the answer is larger than {MOST_BYTES >> 20} MB, which is the limit")
        return super().write(data)
