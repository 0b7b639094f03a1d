"""The one command: runs the cases, and prints a Markdown table."""

import argparse
import os
import platform
import tempfile
from contextlib import ExitStack
from pathlib import Path

import psutil

from benchmarks.bibframe import Books
from benchmarks.cases import Bench
from benchmarks.fulltext import fulltext
from benchmarks.growth import growth
from benchmarks.marc import catalogue, enrich

CASES = (
    "startup",
    "simple",
    "profile",
    "bibjson",
    "scale_store",
    "scale_profile",
    "scale_file",
    "growth",
    "fulltext",
    "enrich",
    "catalogue",
    "books_files",
    "books_store",
    "books_scale",
)
_OWN_MODULES = {"growth": growth, "fulltext": fulltext, "enrich": enrich, "catalogue": catalogue}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description="Time ldindex beside its baselines.")
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"Of {', '.join(CASES)}. Default: all.")
    parser.add_argument(
        "--records", type=int, default=100_000, help="The catalogue's size; the 'scale' cases use ten times it."
    )
    parser.add_argument("--bibjson-records", type=int, default=30_000)
    parser.add_argument("--plain-records", type=int, default=1000, help="How many records the plain loops handle.")
    parser.add_argument("--runs", type=int, default=3, help="The median of this many is shown.")
    parser.add_argument("--bibframe", type=Path, metavar="FILE.nt.gz", help="Records for the 'books' cases.")
    parser.add_argument("--release", metavar="PROGRAM", help="An earlier release's ldindex, for the 'books' cases.")
    parser.add_argument("--folder", type=Path, help="Keep the generated data and stores here, and reuse them.")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"no such case: {', '.join(unknown)}")

    print(
        f"{os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, Python {platform.python_version()}\n"
    )
    print("| Case | ldindex | Baseline | Ratio | Processor time |\n|---|---|---|---|---|", flush=True)
    with ExitStack() as resources:
        folder = options.folder or Path(resources.enter_context(tempfile.TemporaryDirectory()))
        folder.mkdir(parents=True, exist_ok=True)
        bench = Bench(folder.resolve(), options.records, options.runs, options.plain_records, resources)
        for case in options.cases or CASES:
            if case in _OWN_MODULES:
                rows = _OWN_MODULES[case](bench)
            elif not case.startswith("books_"):
                rows = getattr(bench, case)(*[options.bibjson_records] if case == "bibjson" else [])
            elif options.bibframe and options.release:
                rows = getattr(Books(bench, options.bibframe, options.release), case.removeprefix("books_"))()
            else:
                rows = [(case, "not run: give --bibframe and --release", "", "", "")]
            for row in rows:
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
