"""Indexing PDF files from a local web server, beside reading them with pypdfium2 alone."""

import random
import subprocess
import sys
import time
from collections.abc import Iterator
from multiprocessing import Pool
from pathlib import Path
from statistics import median_low

from benchmarks.cases import Bench, Row
from benchmarks.catalogue import made_up_name
from benchmarks.measure import middle
from benchmarks.pdfs import pdf
from indexer.stack.process import HOST, free_port

_FILES, _PAGES, _LINES, _WORDS = 500, 20, 50, 12


def fulltext(bench: Bench) -> Iterator[Row]:
    folder, source, site = bench.folder / "pdfs", bench.folder / "pdfs.ttl", f"http://{HOST}:{(port := free_port())}/"
    files = _write_files(folder)
    record = '<urn:thesis:{0}> dct:title "Thesis {0}" ; dct:hasFormat <{1}{0}.pdf> .\n'
    source.write_text(
        "@prefix dct: <http://purl.org/dc/terms/> .\n" + "".join(record.format(n, site) for n in range(_FILES))
    )
    command = [sys.executable, "-m", "http.server", str(port), "--bind", HOST, "--protocol", "HTTP/1.1"]
    server = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    options = ("--fulltext", site, "--rate", 10_000)  # the usual ten requests a second would set the pace
    try:
        bench.first_run(source, *options)  # warms Solr
        rounds = [
            (_seconds_alone(files), bench.to_file(source, *options), bench.first_run(source, *options))
            for _ in range(bench.runs)
        ]
    finally:
        server.terminate()
        server.wait()
    alone, to_file, to_solr = zip(*rounds, strict=True)
    baseline = median_low(alone)
    for name, timing in (
        (f"{_FILES} PDFs of {_PAGES} pages, to a file", middle(to_file)),
        ("To Solr", middle(to_solr)),
    ):
        figures, ratio = f"{timing.seconds:.1f} s, {timing.peak_megabytes:,.0f} MB", timing.seconds / baseline
        yield name, figures, f"pypdfium2 alone, {baseline:.1f} s", f"{ratio:.2f} times the time", timing.shares


def _write_files(folder: Path) -> list[Path]:
    folder.mkdir(exist_ok=True)
    chance, words = random.Random(1), [made_up_name(number).partition(",")[0].lower() for number in range(20_000)]
    files = [folder / f"{number}.pdf" for number in range(_FILES)]
    for file in files:
        pages = [[" ".join(chance.choices(words, k=_WORDS)) for _ in range(_LINES)] for _ in range(_PAGES)]
        file.write_bytes(pdf(pages))
    return files


def _seconds_alone(files: list[Path]) -> float:
    started = time.perf_counter()
    with Pool() as pool:
        assert all(pool.map(_length_of_text, files))
    return time.perf_counter() - started


def _length_of_text(file: Path) -> int:
    import pypdfium2

    return sum(len(page.get_textpage().get_text_bounded()) for page in pypdfium2.PdfDocument(file))
