"""The benchmark's cases. Each yields rows: what was run, its figures, its baseline's, and how they compare."""

import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from statistics import median_low

import requests

from benchmarks import baselines
from benchmarks.baselines import SIMPLE
from benchmarks.catalogue import record_iri, write_catalogue
from benchmarks.measure import LDINDEX, Timing, middle, run_ldindex, start_up_seconds
from indexer.builtin import builtin
from indexer.stack import Fuseki, OpenSearch, Solr

Row = tuple[str, str, str, str, str]

_QUERIES = ("--enumerate", SIMPLE / "enumerate.rq", "--dump", SIMPLE / "dump.rq")
_SIMPLE = (*_QUERIES, "--xslt", SIMPLE / "stylesheet.xsl", "--shape", "flat")
_WARM_UP = 10_000


class Bench:
    def __init__(self, folder: Path, records: int, runs: int, plain_records: int, servers: ExitStack) -> None:
        self.folder, self.records, self.runs, self._plain_records = folder, records, runs, plain_records
        self._servers = servers
        self._simple_run: Timing | None = None

    def simple(self) -> Iterator[Row]:
        store = self._catalogue_store
        some = [record_iri(number * self.records // 100) for number in range(100)]
        self.first_run(store, *_SIMPLE, "--limit", _WARM_UP)
        plain, first, again, updates = [], [], [], []
        for _ in range(self.runs):
            plain.append(baselines.plain_solr_loop(store.url, self.empty_core(), self._plain_records))
            first.append(self.first_run(store, *_SIMPLE))
            again.append(self.run(store, "index", *_SIMPLE))
            store.update(_retitle(some))
            updates.append(self.run(store, "update", *some, *_SIMPLE))
        loop, whole, unchanged, update = median_low(plain), middle(first), middle(again), middle(updates)
        self._simple_run = whole
        yield row(
            f"{self.records:,} records, simple stylesheet", whole, f"plain loop, {loop:,.0f}/s", whole.rate / loop
        )
        posted = f"Nothing changed ({unchanged.report['indexed']} posted)"
        yield row(posted, unchanged, f"first run, {whole.seconds:.1f} s", whole.seconds / unchanged.seconds)
        share = f"{update.seconds / whole.seconds:.1%} of it"
        yield (
            f"`update` of 100 ({update.report['indexed']} posted)",
            f"{update.seconds:.1f} s",
            "first run",
            share,
            update.shares,
        )

    def profile(self) -> Iterator[Row]:
        store, documents = self._catalogue_store, self.folder / "documents.jsonl"
        self.to_file(store.url, "--profile", "dcterms")  # this also warms the store
        self.first_run(store, "--profile", "dcterms")
        (self.folder / "no-links.toml").write_text("links = false\n")
        alone, usual, unlinked, full = [], [], [], []
        for _ in range(self.runs):
            alone.append(baselines.solr_alone(self.empty_core(), documents))
            usual.append(self.first_run(store, "--profile", "dcterms"))
            unlinked.append(self.first_run(store, "--profile", "dcterms", self.folder / "no-links.toml"))
            full.append(self.first_run(store, "--profile", "dcterms", "--fullrecord"))
        solr, timing = median_low(alone), middle(usual)
        yield row(f"{self.records:,} records, `dcterms`", timing, f"Solr alone, {solr:,.0f}/s", timing.rate / solr)
        yield compared("The same", usual, "with `links = false`", unlinked)
        yield compared("The same with `--fullrecord`", full, "without", usual)

    def bibjson(self, records: int) -> Iterator[Row]:
        with (
            self.store(f"catalogue-{records}-bibjson", lambda path: write_catalogue(path, records)) as store,
            OpenSearch(self.folder / "opensearch") as search,
        ):

            def ours(*options: object) -> Timing:
                requests.delete(f"{search.url}/_all", timeout=60).raise_for_status()
                where = ("--source", store.url, "--elasticsearch", f"{search.url}/bench", "--state", self.new_state())
                return run_ldindex(["index", *where, *_QUERIES, *options], {"store": store, "OpenSearch": search})

            ours("--limit", _WARM_UP)
            pairs = [
                (baselines.plain_bibjson_loop(store.url, f"{search.url}/plain", self._plain_records), ours())
                for _ in range(self.runs)
            ]
        loop, timing = median_low(rate for rate, _ in pairs), middle([timing for _, timing in pairs])
        yield row(
            f"{records:,} records, BibJSON to OpenSearch", timing, f"plain loop, {loop:,.0f}/s", timing.rate / loop
        )

    def scale_store(self) -> Iterator[Row]:
        yield self._scaled("from Fuseki to Solr", _SIMPLE, self._simple_run)

    def scale_profile(self) -> Iterator[Row]:
        """A profile's DESCRIBE is answered from a snapshot, which the simple CONSTRUCT never is."""
        yield self._scaled("from Fuseki to Solr, `dcterms`", ("--profile", "dcterms"))

    def scale_file(self) -> Iterator[Row]:
        timings = []
        for records in (self.records, 10 * self.records):
            if not (file := self.folder / f"catalogue-{records}.nt").exists():
                write_catalogue(file, records)
            timings.append(self.to_file(file, *_SIMPLE))
        yield _scale_row("from a dump to a file", *timings)

    def startup(self) -> Iterator[Row]:
        bare = start_up_seconds([sys.executable, "-c", "pass"])
        record = (
            "http://example.org/catalogue/article/idealtheorie",
            "--source",
            builtin("examples/demo/catalogue.ttl"),
        )
        for name, arguments in (("`ldindex --help`", ["--help"]), ("`ldindex lower`", ["lower", *record])):
            seconds = start_up_seconds([LDINDEX, *arguments])
            yield name, f"{seconds:.2f} s", f"bare Python, {bare:.2f} s", f"{seconds - bare:.2f} s more", ""

    @cached_property
    def solr(self) -> Solr:
        return self._servers.enter_context(Solr(self.folder / "solr", heap="2g"))

    @cached_property
    def _catalogue_store(self) -> Fuseki:
        store = self.store(f"catalogue-{self.records}", lambda path: write_catalogue(path, self.records))
        return self._servers.enter_context(store)

    def store(self, name: str, write: Callable[[Path], None], logged: bool = False) -> Fuseki:
        store, file, loaded = (
            Fuseki(self.folder / name, persistent=True, logged=logged, heap="3g"),
            self.folder / f"{name}.nt",
            "loaded",
        )
        if not (store.folder / loaded).exists():
            print(f"Generating and loading {name}", file=sys.stderr)
            shutil.rmtree(store.folder, ignore_errors=True)
            write(file)
            store.tdbloader(file)
            (store.folder / loaded).touch()
        return store

    def _scaled(self, name: str, options: Sequence[object], small: Timing | None = None) -> Row:
        """The large runs take so long that they are made once."""
        large = 10 * self.records
        if small is None:
            self.first_run(self._catalogue_store, *options, "--limit", _WARM_UP)
            small = self.first_run(self._catalogue_store, *options)
        with self.store(f"catalogue-{large}", lambda path: write_catalogue(path, large)) as store:
            return _scale_row(name, small, self.first_run(store, *options))

    def to_file(self, source: str | Path, *options: object) -> Timing:
        where = ("--source", source, "--out", self.folder / "documents.jsonl", "--state", self.new_state())
        return run_ldindex(["index", *where, *options], {})

    def first_run(self, source: Fuseki | Path, *options: object, program: str = LDINDEX) -> Timing:
        self.empty_core()
        self.new_state()
        return self.run(source, "index", *options, program=program)

    def run(self, source: Fuseki | Path, *arguments: object, program: str = LDINDEX) -> Timing:
        servers = {"store": source, "Solr": self.solr} if isinstance(source, Fuseki) else {"Solr": self.solr}
        where = ("--source", source.url if isinstance(source, Fuseki) else source, "--solr", self.solr.core("biblio"))
        return run_ldindex([*arguments, *where, "--state", self.folder / "state"], servers, program)

    def new_state(self) -> Path:
        shutil.rmtree(self.folder / "state", ignore_errors=True)
        return self.folder / "state"

    def empty_core(self) -> str:
        core = self.solr.core("biblio")
        requests.post(f"{core}/update?commit=true", json={"delete": {"query": "*:*"}}, timeout=600).raise_for_status()
        return core


def _retitle(iris: list[str]) -> str:
    title, values = "<http://purl.org/dc/terms/title>", " ".join(f"<{iri}>" for iri in iris)
    where = f"VALUES ?s {{ {values} }} ?s {title} ?old BIND(CONCAT(?old, '.') AS ?new)"
    return f"DELETE {{ ?s {title} ?old }} INSERT {{ ?s {title} ?new }} WHERE {{ {where} }}"


def row(name: str, timing: Timing, baseline: str, ratio: float) -> Row:
    return name, f"{timing.seconds:.1f} s, {timing.rate:,.0f}/s", baseline, f"{ratio:.2f} times", timing.shares


def compared(name: str, timings: list[Timing], other_name: str, others: list[Timing]) -> Row:
    timing, other = middle(timings), middle(others)
    return row(name, timing, f"{other_name}, {other.seconds:.1f} s", other.seconds / timing.seconds)


def _scale_row(source: str, small: Timing, large: Timing) -> Row:
    return (
        f"{large.report['listed']:,} records {source}",
        f"{large.seconds:.0f} s, {large.rate:,.0f}/s, {large.peak_megabytes:,.0f} MB",
        f"{small.report['listed']:,}, {small.rate:,.0f}/s, {small.peak_megabytes:,.0f} MB",
        f"{small.rate / large.rate:.2f} times the time a record",
        large.shares,
    )
