"""What the answers are made of: documents of either route as fields of text, their changes, and counted records."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import msgspec

from indexer.lower.bibjson.keys import CONTEXT, DUMP, PLAIN
from indexer.post.bibjson import STAMPED
from indexer.post.document import BOOKKEEPING
from indexer.tally import Warnings

Values = dict[str, list[str]]

_NOT_FIELDS = frozenset({*BOOKKEEPING, *STAMPED, CONTEXT, DUMP, PLAIN, "_version_"})
_EXAMPLES = 5
_TITLES = ("title", "title_short", "title_full", "heading")


class Records:
    """The records behind a number, each with its title. JSON gets their count and the first few."""

    def __init__(self) -> None:
        self.titles: dict[str, str] = {}

    def add(self, iri: str, title: str = "") -> None:
        self.titles[iri] = title

    def __len__(self) -> int:
        return len(self.titles)

    @property
    def examples(self) -> list[str]:
        return list(islice(self.titles, _EXAMPLES))


@dataclass(frozen=True, slots=True)
class Note:
    """One kind of warning."""

    kind: str
    count: int
    example: str


@dataclass(frozen=True, slots=True)
class Change:
    field: str
    before: list[str]
    after: list[str]


def flat(document: Mapping[str, Any]) -> Values:
    """A document's own fields. Nested JSON gets dotted names, such as ``author.name``."""
    values: Values = {}
    for name, value in document.items():
        if name not in _NOT_FIELDS:
            for path, text in _leaves(name, value):
                values.setdefault(path, []).append(text)
    return values


def changes(before: Values, after: Values, fields: Iterable[str] | None = None) -> list[Change]:
    names = sorted({*before, *after}) if fields is None else fields
    pairs = (Change(name, before.get(name, []), after.get(name, [])) for name in names)
    return [change for change in pairs if change.before != change.after]


def marc_lines(field: str, values: list[str]) -> list[str]:
    """A full record as cataloguers read it. Other values stay as they are."""
    if field != "fullrecord" or len(values) != 1:
        return values
    from indexer.output.marc.writing import parsed

    try:
        record = parsed(values[0])
    except ValueError:
        return values
    lines = [f"LDR {record.leader}"]
    for each in record.fields:
        subfields = " ".join(f"${code} {value}" for code, value in each.subfields)
        indicators = "".join(each.indicators or "").replace(" ", "#")
        lines.append(f"{each.tag} {each.data}" if each.control_field else f"{each.tag} {indicators} {subfields}")
    return lines


def narrowed(change: Change) -> Change:
    """Of a full record, only the lines that differ."""
    if change.field != "fullrecord":
        return change
    before, after = (marc_lines(change.field, values) for values in (change.before, change.after))
    same = set(before).intersection(after) if sorted(before) != sorted(after) else set()
    return Change(change.field, *([line for line in lines if line not in same] for lines in (before, after)))


def title_of(values: Values) -> str:
    return next((values[name][0] for name in _TITLES if values.get(name)), "")


def notes(*warnings: Warnings) -> list[Note]:
    return [Note(*warning) for each in warnings for warning in each]


def as_json(answer: object) -> Any:
    return msgspec.to_builtins(answer, enc_hook=lambda records: {"count": len(records), "examples": records.examples})


def _leaves(path: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Mapping):
        for name, inner in value.items():
            yield from _leaves(f"{path}.{name}", inner)
    elif isinstance(value, list | tuple):
        for inner in value:
            yield from _leaves(path, inner)
    elif value is not None:
        yield path, value if isinstance(value, str) else json.dumps(value)
