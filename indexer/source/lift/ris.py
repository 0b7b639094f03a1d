"""RIS.

rispy is not used: it drops a cut-off entry, a second SN and a file with single spaces, all without a word.
"""

import re
from collections.abc import Iterator

from indexer.source.files.decoding import Text
from indexer.source.files.inputs import Reading, Unreadable
from indexer.source.lift.kinds import bibo_class
from indexer.source.lift.reference import ROLES, Reference, is_issn

_TAGGED = re.compile(r"(?:\s*([A-Z][A-Z0-9])[ \xa0\t]{1,2}[-–]|([a-z][a-z0-9])  -)(?:\s(.*)|(?<=  -)(.*)|$)")
_NAMES = {
    "type": "TY",
    "id": "ID",
    "title": "TI T1 CT",
    "author": "AU A1",
    "editor": "ED A2",
    "contributor": "A3 A4",
    "year": "PY Y1",
    "date": "DA",
    "series": "T3",
    "volume": "VL",
    "issue": "IS",
    "firstpage": "SP",
    "lastpage": "EP",
    "doi": "DO",
    "url": "UR",
    "keyword": "KW",
    "abstract": "AB N2",
    "publisher": "PB",
    "address": "CY",
    "language": "LA",
    "edition": "ET",
    "note": "N1",
}
_FIELDS = {tag: name for name, tags in _NAMES.items() for tag in tags.split()}
_CONTAINER_TAGS = ("JF", "T2", "BT", "JO", "JA", "J2")  # full titles before abbreviations


def read_ris(text: Text, reading: Reading) -> Iterator[Reference]:
    for line, lines, closed in _entries(text):
        try:
            text.check("".join(lines), line)
            tags = _tags(lines)
            if not any(tag in _FIELDS for tag, _ in tags):  # Ovid adds a line after the end of an entry
                reading.warnings.add("Text between RIS entries was passed over", f"{text.name}, line {line}")
                continue
            if tags[0][0] != "TY":
                raise Unreadable("this RIS entry does not begin with a line 'TY  - '.", line)
            if not closed:
                raise Unreadable("this RIS entry has no closing line 'ER  - '. The file may be cut off.", line)
            yield _reference(line, tags)
        except Unreadable as problem:
            reading.fail(text.name, problem)


def _tagged(line: str) -> tuple[str, str]:
    match = _TAGGED.match(line.lstrip("\ufeff").rstrip())
    return ((match[1] or match[2]).upper(), match[3] or match[4] or "") if match else ("", line.strip())


def _entries(text: Text) -> Iterator[tuple[int, list[str], bool]]:
    start, lines = 0, list[str]()
    for number, line in enumerate(text.lines(), 1):
        tag, _ = _tagged(line)
        if lines and tag in ("TY", "ER"):
            yield start, lines, True
            lines = []
        if lines or tag not in ("", "ER"):
            start = start if lines else number
            lines.append(line)
    if lines:
        yield start, lines, False


def _tags(lines: list[str]) -> list[tuple[str, str]]:
    tags: list[tuple[str, list[str]]] = []
    for tag, value in map(_tagged, lines):
        if tag:
            tags.append((tag, [value]))
        elif tags[-1][0] in ("KW", "AU", "A1", "UR"):  # EndNote puts further values on bare lines
            tags.append((tags[-1][0], [value]))
        else:
            tags[-1][1].append(value)
    return [(tag, " ".join(pieces)) for tag, pieces in tags]


def _reference(line: int, tags: list[tuple[str, str]]) -> Reference:
    reference = Reference(line)
    kind = tags[0][1].strip().upper()
    given = {tag for tag, value in tags if value.strip()}
    names = dict(_FIELDS)
    if not given & {"TI", "T1", "CT"}:
        names["BT"] = "title"
    if container := next((tag for tag in _CONTAINER_TAGS if tag in given and tag not in names), None):
        in_book = kind in ("CHAP", "ECHAP", "CONF", "CPAPER")
        is_whole = bibo_class(kind) in ("Book", "EditedBook", "Report", "Thesis")
        names[container] = "booktitle" if in_book else "series" if is_whole else "journal"
    for tag, value in tags:
        name = names.get(tag, f"ris_{tag.lower()}")
        if name in ROLES:  # a closing comma marks a corporate name
            reference.add_name(name, value.strip().removesuffix(","), corporate=value.strip().endswith(","))
        elif tag == "SN":
            numbers = Reference(line)
            numbers.add_written("isbn", value)
            for number in numbers.fields.get("isbn", []):
                reference.add("issn" if is_issn(number) else "isbn", number)
        elif name == "url":
            reference.add_written(name, value)
        else:
            reference.add(name, value.strip().rstrip("/") if name in ("year", "date") else value)
    return reference
