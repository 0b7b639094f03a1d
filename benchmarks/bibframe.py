"""BIBFRAME books into Solr, beside an earlier release: the first run, and the run after one edit."""

import re
import shutil
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from statistics import median_low

import requests

from benchmarks.cases import Bench, Row, compared
from benchmarks.catalogue import copies
from benchmarks.measure import LDINDEX, Timing, middle
from indexer.stack import Fuseki

_OPTIONS = ("--profile", "bibframe", "--fullrecord")
_COPIES = 20
_WATCHED_EDITS = 11
_BF = "PREFIX bf: <http://id.loc.gov/ontologies/bibframe/>"
_edits = count()


class Books:
    def __init__(self, bench: Bench, source: Path, release: str) -> None:
        self._bench, self._source, self._release = bench, source, release

    def files(self) -> Iterator[Row]:
        folder, large = self._bench.folder / "books", self._bench.folder / "books.nt"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for number, text in enumerate(copies(self._source, _COPIES)):
            (folder / f"{chr(ord('a') + number)}.nt").write_text(text, encoding="utf-8")
        self._write(large, _COPIES)
        self._bench.first_run(large, *_OPTIONS)  # warms Solr
        yield from self._beside_release("one file", large, lambda: _retitle_in(large))
        yield from self._beside_release(f"{_COPIES} files", folder, lambda: _retitle_in(folder / "k.nt"))

    def store(self) -> Iterator[Row]:
        with self._store(_COPIES) as store:
            self._bench.first_run(store, *_OPTIONS)  # warms both servers
            edit = _retitling(store)
            released = yield from self._beside_release("Fuseki", store, edit)
            yield compared("The same with `--changes`", self._followed(store, edit), "the release", released)
            yield "With `--watch`, from the update to a hit", f"{self._watched(store, edit):.2f} s", "", "", ""

    def scale(self) -> Iterator[Row]:
        timings = []
        for size in (_COPIES, 10 * _COPIES):
            with self._store(size) as store:
                self._bench.first_run(store, *_OPTIONS, "--changes", store.changes)
                timings.append(self._followed(store, _retitling(store)))
        small, large = map(middle, timings)
        ratio = f"{large.seconds / small.seconds:.2f} times the time"
        yield (
            "One edit with `--changes`, ten times the books",
            f"{large.seconds:.2f} s",
            f"{small.seconds:.2f} s",
            ratio,
            "",
        )

    def _beside_release(self, name: str, source: Fuseki | Path, edit: Callable[[], object]):
        bench, timings = self._bench, defaultdict[tuple[str, str], list[Timing]](list)
        for _ in range(bench.runs):
            for program in (self._release, LDINDEX):
                timings["first run", program].append(bench.first_run(source, *_OPTIONS, program=program))
                timings["nothing changed", program].append(bench.run(source, "index", *_OPTIONS, program=program))
                edit()
                timings["one edit", program].append(_of_one(bench.run(source, "index", *_OPTIONS, program=program)))
        for case in ("first run", "nothing changed", "one edit"):
            yield compared(f"From {name}, {case}", timings[case, LDINDEX], "the release", timings[case, self._release])
        return timings["one edit", self._release]

    def _followed(self, store: Fuseki, edit: Callable[[], object]) -> list[Timing]:
        arguments, timings = ("index", *_OPTIONS, "--changes", store.changes), []
        for _ in range(2):  # the first patch since the store's start begins a new chain
            edit()
            self._bench.run(store, *arguments)
        for _ in range(self._bench.runs):
            edit()
            timings.append(_of_one(self._bench.run(store, *arguments)))
        return timings

    def _watched(self, store: Fuseki, edit: Callable[[], str]) -> float:
        core, delays = self._bench.solr.core("biblio"), []
        where = ("--source", store.url, "--solr", core, "--state", self._bench.folder / "state")
        command = [LDINDEX, "index", *_OPTIONS, *where, "--changes", store.changes, "--watch"]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as watcher:
            try:
                for _ in range(_WATCHED_EDITS):
                    time.sleep(3)
                    query, started = {"q": f"title:{edit()}", "rows": "0"}, time.perf_counter()
                    while not requests.get(f"{core}/select", query, timeout=60).json()["response"]["numFound"]:
                        if watcher.poll() is not None:
                            raise SystemExit(f"ldindex ended with status {watcher.returncode}")
                        time.sleep(0.05)
                    delays.append(time.perf_counter() - started)
            finally:
                watcher.terminate()
        return median_low(delays)

    def _store(self, size: int) -> Fuseki:
        return self._bench.store(f"books-{size}", lambda path: self._write(path, size), logged=True)

    def _write(self, path: Path, size: int) -> None:
        with path.open("w", encoding="utf-8") as file:
            file.writelines(copies(self._source, size))


def _new_word() -> str:
    return "Mended" + "".join(chr(ord("a") + int(digit)) for digit in f"{int(time.time())}{next(_edits)}")


def _retitle_in(file: Path) -> None:
    """The first book after the middle of the file."""
    text = file.read_text(encoding="utf-8")
    title = re.compile(r"(?m)^<\S+#Instance> <\S+/title> (\S+)").search(text, len(text) // 2)[1]
    start = f'\n{title} <http://id.loc.gov/ontologies/bibframe/mainTitle> "'
    file.write_text(text.replace(start, f"{start}{_new_word()} ", 1), encoding="utf-8")


def _retitling(store: Fuseki) -> Callable[[], str]:
    query = f"{_BF} SELECT ?book {{ ?book bf:instanceOf ?work FILTER(STRENDS(STR(?book), '#Instance')) }} LIMIT 1"
    book = store.ask("GET", "", params={"query": query}).json()["results"]["bindings"][0]["book"]["value"]

    def edit() -> str:
        word, where = _new_word(), f"<{book}> bf:title ?title . ?title a bf:Title ; bf:mainTitle ?old"
        change = f"DELETE {{ ?title bf:mainTitle ?old }} INSERT {{ ?title bf:mainTitle '{word}' }}"
        store.update(f"{_BF} {change} WHERE {{ {where} }}")
        return word

    return edit


def _of_one(timing: Timing) -> Timing:
    if timing.report["indexed"] != 1:
        raise SystemExit(f"One title was edited, but the run says {timing.report}")
    return timing
