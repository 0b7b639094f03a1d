"""Blank node labels: they hold within one file, or within the parts of one split dump."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple

from indexer.source.files.decoding import open_text
from indexer.source.files.inputs import Input, Reading, Unreadable
from indexer.source.files.sniffing import Format, sniff
from indexer.tally import Warnings

_SUBJECT = re.compile(r"(?m)^_:([^\s<]+)")
_OBJECT = re.compile(r"(?m)^\S+[ \t]+<[^>\n]*>[ \t]*_:([^\s<]*[^\s<.])")
_PART_NUMBER = re.compile(r"\d+|(?:(?<=[._-])|(?<=^x))a[a-z](?![a-z])")
_SAMPLE_BLOCKS = 16


class Sample(NamedTuple):
    """The labels at the start of a file, with spaces between them."""

    subjects: str
    objects: str
    is_lines: bool = True


def split_dumps(
    files: Sequence[Input], reading: Reading, samples: dict[str, Sample | None] | None = None
) -> dict[str, str]:
    """For each N-Triples or N-Quads file that is a part of a split dump, the name of the first part.

    Parts lie in one folder, differ in name only by a number, and show no sign of using one label for two nodes.
    ``samples`` has those that were taken before, by the file's name, and gets the new ones.
    """
    series = defaultdict(list)
    for file in files:
        path = PurePath(file.name)
        series[path.parent, _PART_NUMBER.sub("#", path.name)].append(file)
    return {
        part.name: parts[0].name
        for parts in series.values()
        if len(parts) > 1 and _share_labels(parts, reading, {} if samples is None else samples)
        for part in parts
    }


def _sample(part: Input, reading: Reading, blocks: int) -> Sample | None:
    try:
        text = open_text(part, Reading(reading.job, Warnings()))
        if sniff(text) not in (Format.LINES, Format.EMPTY):
            return Sample("", "", is_lines=False)
        start = "".join(block for _, block in islice(text.raw_blocks(), blocks)).encode(errors="replace").decode()
    except Unreadable:
        return None  # noted when the file is read
    if "_:" not in start:
        return Sample("", "")
    return Sample(" ".join(set(_SUBJECT.findall(start))), " ".join(set(_OBJECT.findall(start))))


def _share_labels(parts: list[Input], reading: Reading, samples: dict[str, Sample | None]) -> bool:
    """Unrelated files count their labels from the same start, so a clash shows in their first megabytes."""
    described: Counter[int] = Counter()
    linked: Counter[int] = Counter()
    only_described, only_linked = set[int](), set[int]()
    for part in parts:
        if part.name not in samples:
            samples[part.name] = _sample(part, reading, _SAMPLE_BLOCKS if len(parts) < 50 else 1)
        if (sample := samples[part.name]) is None:
            continue
        if not sample.is_lines:
            return False
        subjects, objects = set(map(hash, sample.subjects.split())), set(map(hash, sample.objects.split()))
        described.update(subjects)
        linked.update(objects)
        only_described |= subjects - objects
        only_linked |= objects - subjects
    clash = any(count > 1 for count in linked.values()) or any(
        count > 1 and label not in linked for label, count in described.items()
    )
    if clash and only_described & only_linked:
        reading.warnings.add(
            "Numbered files use the same blank node labels, and were kept apart. "
            "If they are parts of one dump, join them into one file",
            parts[0].name,
        )
    return bool(described or linked) and not clash
