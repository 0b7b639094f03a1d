"""Files as a store: the mirror for their statements, and Oxigraph for the queries."""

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
from indexer.source.dataset import Dataset, open_dataset
from indexer.source.mirror.tables import Mirror
from indexer.source.results import Row, tsv_rows
from indexer.source.store import MOST_BYTES, Cut, Refused, Store
from indexer.source.views import View, open_view
from indexer.tally import Failure, Warnings


class Embedded(Store):
    label = "the source files"
    mirror: Mirror

    def __init__(self, job: Job, dataset: Dataset) -> None:
        super().__init__()
        self._job, self._dataset = job, dataset
        self.mirror, self.unread, self.has_statements = dataset.mirror, dataset.unread, dataset.has_statements
        self._expected = Reads()
        self._views: list[View] = []
        self._inherited: list[object] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return _in_another_process, (self._job, self._dataset if self.mirror.file else None)

    def changed_files(self) -> list[Failure]:
        return self._dataset.changed_files()

    def for_worker(self) -> Store:
        # RocksDB's and SQLite's handles do not survive a fork, and must not be closed after one.
        self._inherited += [self.mirror, *(view.store for view in self._views)]
        self.mirror = self.mirror.for_worker()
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
            view = open_view(self.mirror, self._expected | reads)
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


def _in_another_process(job: Job, dataset: Dataset | None) -> Embedded:
    return Embedded(job, dataset or open_dataset(job, Warnings()))


class _Bounded(io.BytesIO):
    def write(self, data: Any, /) -> int:
        if self.tell() > MOST_BYTES:
            raise Cut(f"the answer is larger than {MOST_BYTES >> 20} MB, which is the limit")
        return super().write(data)
