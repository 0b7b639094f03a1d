"""Inputs of which one part grows tenfold. The time should grow no more than that."""

import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.cases import Bench, Row
from benchmarks.measure import LDINDEX, processor_seconds

_PREFIXES = """@prefix : <http://example.org/> . @prefix dct: <http://purl.org/dc/terms/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""


def _each(size: int, template: str) -> str:
    return "".join(template.format(n=number, next=number + 1) for number in range(size))


def listed_parts(size: int) -> str:
    whole = f':whole dct:title "Whole" ; dct:hasPart ( {_each(size, ":p{n} ")}) .\n'
    return _PREFIXES + whole + _each(size, ':p{n} dct:title "Part {n}" .\n')


def linked_parts(size: int) -> str:
    return (
        _PREFIXES
        + ':whole dct:title "Whole" .\n'
        + _each(size, ':whole dct:hasPart :p{n} . :p{n} dct:title "Part {n}" .\n')
    )


def _headings(size: int, link: str) -> str:
    heading = ':h{n} skos:prefLabel "Heading {n}" ; skos:altLabel "Variant {n}" .\n'
    return _PREFIXES + ':book dct:title "Book" .\n' + _each(size, f":book {link} :h{{n}} . {heading}")


def deep_hierarchy(size: int) -> str:
    return _PREFIXES + _each(size, ':p{n} dct:title "Level {n}" ; dct:isPartOf :p{next} .\n')


def wrapped_abstract(size: int) -> str:
    return (
        "TY  - JOUR\nTI  - Title\nAB  - "
        + _each(size // 50, "Line {n:8} of an abstract that goes on and on\n")
        + "ER  - \n"
    )


def _values(size: int, link: str) -> str:
    return _PREFIXES + ':book dct:title "Book" .\n' + _each(size, f':book {link} "Value {{n}}" .\n')


CASES: dict[str, tuple[Callable[[int], str], str, int]] = {
    "Records in one `dct:hasPart` list": (listed_parts, "ttl", 500),
    "Records that one whole links to": (linked_parts, "ttl", 1500),
    "Authors of one record, each with a variant": (lambda size: _headings(size, "dct:creator"), "ttl", 1500),
    "Subjects of one record, each with a variant": (lambda size: _headings(size, "dct:subject"), "ttl", 1500),
    "Levels of a hierarchy": (deep_hierarchy, "ttl", 200),
    "Bytes of a RIS abstract, wrapped over lines": (wrapped_abstract, "ris", 1_000_000),
    **{
        f"Values of `{link}` in one record": (lambda size, link=link: _values(size, link), "ttl", 1500)
        for link in ("dct:alternative", "dct:description", "dct:identifier", "dct:publisher", "dct:isPartOf")
    },
}


def growth(bench: Bench) -> Iterator[Row]:
    for name, (write, ending, size) in CASES.items():
        small, large = (_seconds(bench.folder / f"growth.{ending}", write(each)) for each in (size, 10 * size))
        yield (
            f"{name}: {10 * size:,}",
            f"{large:.1f} s",
            f"{size:,}: {small:.1f} s",
            f"{large / small:.1f} times the time",
            "",
        )


def _seconds(file: Path, content: str) -> float:
    file.write_text(content, encoding="utf-8")
    where = ["--source", file, "--out", file.with_suffix(".jsonl"), "--state", file.with_suffix(".state")]
    before = processor_seconds({})["indexer"]
    subprocess.run([LDINDEX, "index", *where, "--workers", "1", "--fullrecord"], check=True, capture_output=True)
    return processor_seconds({})["indexer"] - before
