"""The file of matches: what was joined or is doubtful, one pair a row, with the librarian's decisions."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from indexer.errors import SetupError
from indexer.job import Job
from indexer.text import evident_encoding, read_bytes

DUPLICATE, HEADING, AUTHORITY = KINDS = ("duplicate", "heading", "authority")
_DECISIONS = dict.fromkeys(("yes", "y", "x", "true", "1"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_PLAINLY_TEXT = re.compile(r"""(?i)[\s=+\-@'#(.$€£\d]|(?:true|false)$|[a-z]{3,9}\W*\d[\d\W]*$""")
_KEY = re.compile(r"k[0-9a-f]{12}-[0-9a-f]{12}")


class Match(NamedTuple):
    decision: str  # the librarian's
    state: str  # what ldindex does if she makes none: joined, or doubtful
    kind: str
    feed: str  # a record's IRI, or a name
    catalogue: str  # a document's id, a heading, or an authority's IRI
    evidence: str
    records: int
    # Stands for the kind and the two sides. It is ASCII, so it survives a spreadsheet that loses other letters.
    key: str


def key_of(kind: str, ours: str, theirs: str) -> str:
    return f"{_own_key(kind, ours)}-{_digest(theirs)}"


def _own_key(kind: str, ours: str) -> str:
    return "k" + _digest(f"{kind} {ours}")


def _digest(text: str) -> str:
    return blake2b(text.strip().encode(errors="replace"), digest_size=6).hexdigest()


def kept_copy(job: Job) -> Path:
    """The decisions as they were last read, in case the output of 'match' overwrites them."""
    return job.state / f"{job.name}-decisions.csv"


class Decisions:
    def __init__(self, rows: Iterable[Match] = ()) -> None:
        self.rows = {row.key: row for row in rows if row.decision}
        self._chosen = {key.partition("-")[0]: row for key, row in self.rows.items() if row.decision == "yes"}

    @classmethod
    def read(cls, job: Job) -> "Decisions":
        if job.matches is None:
            return cls()
        decisions = cls(_rows(job.matches))
        if not job.dry_run:
            with suppress(OSError):
                job.state.mkdir(parents=True, exist_ok=True)
                kept_copy(job).write_text(as_csv(decisions.rows.values()), encoding="utf-8", newline="")
        return decisions

    @property
    def fingerprint(self) -> list[tuple[str, str]]:
        return sorted((key, row.decision) for key, row in self.rows.items())

    def on(self, kind: str, ours: str, theirs: str) -> bool | None:
        row = self.rows.get(key_of(kind, ours, theirs)) if self.rows else None
        return row.decision == "yes" if row else None

    def chosen(self, kind: str, ours: str) -> str:
        """The id or IRI that she has said yes to, if any."""
        row = self._chosen.get(_own_key(kind, ours)) if self._chosen else None
        return row.catalogue if row else ""


def as_csv(rows: Iterable[Match]) -> str:
    """With the mark by which Excel knows UTF-8, and an apostrophe before each cell that it would not leave as text."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(Match._fields)
    for row in rows:
        writer.writerow(f"'{cell}" if isinstance(cell, str) and _NOT_PLAINLY_TEXT.match(cell) else cell for cell in row)
    return "\ufeff" + text.getvalue()


def _rows(file: Path) -> list[Match]:
    lines = io.StringIO(_text(file), newline=None).readlines()
    start, delimiter, columns = _header(lines, file)
    reader = csv.reader(lines[start:], delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: dict[str, Match] = {}
    chosen: dict[str, str] = {}
    try:
        for cells in reader:
            if not (row := _row(dict(zip(columns, map(_plain, cells), strict=False)))):
                continue
            if rows.setdefault(row.key, row).decision != row.decision:
                raise ValueError("an earlier row decides the opposite for the same pair. Keep one")
            is_second = row.decision == "yes" and chosen.setdefault(row.key.partition("-")[0], row.key) != row.key
            if is_second and row.kind != DUPLICATE:
                raise ValueError(f"an earlier row gives '{row.feed}' another {row.kind}. Say yes to one")
    except (ValueError, csv.Error) as error:
        raise SetupError(f"{error}.", str(file), start + reader.line_num) from error
    return list(rows.values())


def _text(file: Path) -> str:
    content = read_bytes(file)
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise SetupError("this is a workbook. Save it as CSV.", str(file))
    try:
        return content.decode(evident_encoding(content) or "utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")  # any code page will do, since the keys are ASCII


def _header(lines: list[str], file: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:30], 1):
        for delimiter in ",;\t|":
            columns = [cell.strip(' "\n\ufeff\xa0').lower() for cell in line.split(delimiter)]
            if {"decision", "kind", "feed", "catalogue"}.issubset(columns):
                return number, delimiter, columns
    problem = "it has no row of headings with decision, kind, feed and catalogue. 'ldindex match' writes such a file."
    raise SetupError(problem, str(file))


def _plain(cell: str) -> str:
    return re.sub(r"""^="(.*)"$|^'(.*)""", r"\1\2", cell.strip(), flags=re.DOTALL).strip()


def _row(cells: dict[str, str]) -> Match | None:
    word, kind, ours, theirs, key = (cells.get(name, "") for name in ("decision", "kind", "feed", "catalogue", "key"))
    if word.lower() in ("", "decision"):
        return None
    if word.lower() not in _DECISIONS:
        raise ValueError(f"the decision '{word}' is not understood. Write yes or no, or leave the cell empty")
    if kind.lower() not in KINDS or not ours or not theirs:
        raise ValueError(f"a decision needs a kind ({', '.join(KINDS)}), and a value under both feed and catalogue")
    if key and not _KEY.fullmatch(key.lower()):
        raise ValueError(f"the key '{key}' is not one that 'ldindex match' wrote. Empty that cell")
    decision = "yes" if _DECISIONS[word.lower()] else "no"
    key = key.lower() or key_of(kind.lower(), ours, theirs)
    return Match(decision, "no longer found", kind.lower(), ours, theirs, cells.get("evidence", ""), 0, key)
