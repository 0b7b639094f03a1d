"""Serving the MARC catalogue: 'enrich' with many authorities, and a feed beside many headings."""

import random
from collections.abc import Iterator
from pathlib import Path

import pymarc
import requests

from benchmarks.cases import Bench, Row, compared
from benchmarks.catalogue import made_up_name, write_catalogue
from benchmarks.measure import LDINDEX, Timing, middle, timed

_SKOS, _GND = "http://www.w3.org/2004/02/skos/core#", "https://d-nb.info/gnd/"
_HEADINGS_A_DOCUMENT = 20


def enrich(bench: Bench) -> Iterator[Row]:
    """There are a hundred authorities for each record. Of a record's four headings, two have a $0."""
    count = 100 * bench.records
    source, records = bench.folder / f"authorities-{count}.nt", bench.folder / "catalogue.mrc"
    if not source.exists():
        with source.open("w", encoding="utf-8") as file:
            file.writelines(map(_authority, range(count)))
    _write_marc(records, bench.records, count)
    where = ("--source", source, "--state", bench.new_state(), "--out", bench.folder / "enriched.mrc")
    first, *later = (timed([LDINDEX, "enrich", records, *where], {}) for _ in range(1 + bench.runs))
    for name, timing in ((f"`enrich`, loading {count:,} authorities first", first), ("The next time", middle(later))):
        pace = f"{bench.records / timing.seconds:,.0f}/s"
        yield name, f"{timing.seconds:.1f} s, {pace}, {timing.peak_megabytes:,.0f} MB", "", "", ""


def _heading(number: int) -> tuple[str, str]:
    return made_up_name(number), f"{1700 + number % 250}-{1760 + number % 250}"


def _authority(number: int) -> str:
    name, years = _heading(number)
    labels = (("prefLabel", f"{name}, {years}"), ("altLabel", " ".join(reversed(name.split(", ")))))
    return "".join(f'<{_GND}{number}> <{_SKOS}{kind}> "{label}" .\n' for kind, label in labels)


def _write_marc(path: Path, records: int, authorities: int) -> None:
    chance = random.Random(1)

    def field(tag: str, **subfields: str) -> pymarc.Field:
        return pymarc.Field(tag, pymarc.Indicators("1", " "), [pymarc.Subfield(*each) for each in subfields.items()])

    with path.open("wb") as file:
        for number in range(records):
            record = pymarc.Record(force_utf8=True)
            record.add_field(
                pymarc.Field("001", data=str(number)), field("245", a="A title"), field("520", a="x " * 300)
            )
            for tag, is_linked in (("100", True), ("600", False), ("700", True), ("700", False)):
                name, years = _heading(authority := chance.randrange(authorities))
                record.add_ordered_field(
                    field(tag, a=f"{name},", d=years, **{"0": f"(DE-588){authority}"} if is_linked else {})
                )
            file.write(record.as_marc())


def catalogue(bench: Bench) -> Iterator[Row]:
    """The catalogue has fifty headings for each of the feed's records."""
    count, core, feed = 50 * bench.records, bench.empty_core(), bench.folder / f"catalogue-{bench.records}.nt"
    if not feed.exists():
        write_catalogue(feed, bench.records)
    for start in range(0, count, 100_000):
        documents = list(map(_catalogued, range(start, min(start + 100_000, count), _HEADINGS_A_DOCUMENT)))
        requests.post(f"{core}/update", json=documents, timeout=600).raise_for_status()

    def first_run(*options: str) -> Timing:
        requests.post(f"{core}/update?commit=true", json={"delete": {"query": "feed_str:*"}}, timeout=600)
        bench.new_state()
        return bench.run(feed, "index", *options)

    bench.run(feed, "index", "--limit", 5000)  # warms Solr
    flags = ("--catalogue", "record_format:marc", "--duplicates", "skip")
    alone, beside = zip(*[(first_run(), first_run(*flags)) for _ in range(bench.runs)], strict=True)
    yield compared(f"{bench.records:,} records beside {count:,} headings", [*beside], "no `--catalogue`", [*alone])


def _catalogued(first: int) -> dict[str, object]:
    names = [", ".join(_heading(number)) for number in range(first, first + _HEADINGS_A_DOCUMENT)]
    half, title = len(names) // 2, made_up_name(first)
    numbers = {"id": f"m{first}", "oclc_num": str(first), "title": title, "title_sort": title.lower()}
    return {"record_format": "marc", "author_browse": names[:half], "topic_browse": names[half:], **numbers}
