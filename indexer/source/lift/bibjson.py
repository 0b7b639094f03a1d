"""BibJSON: collections and single records, in its early and its later spelling."""

import json
from collections.abc import Iterator
from typing import Any

from indexer.source.lift.reference import ROLES, Reference, field_name, tidy

_IDENTIFIERS = ("doi", "isbn", "issn", "pmid", "url")
_ON_JOURNAL = ("volume", "issue", "number", "pages", "firstpage", "lastpage", "year", "month", "issn", "publisher")
_TEXT_KEYS = ("url", "name", "title", "label", "value", "@value", "text", "id", "type")


def is_collection(value: Any) -> bool:
    has_records = isinstance(value, dict) and isinstance(value.get("records"), list)
    return has_records and ("metadata" in value or "@context" not in value)


def is_bibjson(value: Any) -> bool:
    if is_collection(value):
        return True
    if not isinstance(value, dict):
        return False
    # Any other context says what the keys mean, so the record is JSON-LD.
    is_plain = "@context" not in value or "urn:ldindex:bibjson:" in str(value["@context"])
    return is_plain and bool({"title", "author"} & set(map(field_name, value)))


def bibjson_reference(record: dict[str, Any], line: int | None, number: int) -> Reference:
    whole = json.dumps(record, ensure_ascii=False, separators=(",", ":"))
    reference = Reference(line, number=number, bibjson=whole.encode(errors="replace").decode())
    # The record's own year and volume go before those of its journal.
    for key, value in sorted(record.items(), key=lambda item: isinstance(item[1], dict)):
        name = field_name(key) if not key.startswith(("_", "@")) else tidy(key).lower()
        if name in ROLES:
            _add_names(reference, name, value)
        elif name == "identifier":
            _add_identifiers(reference, value)
        elif name in ("journal", "booktitle", "series"):
            _add_container(reference, name, value)
        elif isinstance(value, str):
            reference.add_written(name, value)
        else:
            reference.add(name, *_texts(value))
    if not reference.first("id"):
        reference.add("id", reference.first("@id") or reference.first("_id"))
    return reference


def _items(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for item in value:
            yield from _items(item)
    elif value is not None:
        yield value


def _texts(value: Any) -> Iterator[str]:
    for item in _items(value):
        if not isinstance(item, dict):
            yield str(int(item) if isinstance(item, float) and item.is_integer() else item)
        elif "date-parts" in item:
            yield "-".join(list(_texts(item["date-parts"]))[:3])
        else:
            yield from _texts(next((item[key] for key in _TEXT_KEYS if item.get(key)), None))


def _text(item: dict[str, Any], *keys: str) -> str:
    return next((text for key in keys for text in _texts(item.get(key)) if text.strip()), "")


def _add_names(reference: Reference, role: str, value: Any) -> None:
    if isinstance(value, str):
        reference.add_written(role, value)
        return
    for item in _items(value):
        if not isinstance(item, dict):
            reference.add_name(role, str(item))
            continue
        name = _text(item, "name", "literal")
        last, first = _text(item, "lastname", "family"), _text(item, "firstname", "given")
        if last and first and "," not in name:
            name = f"{last}, {first}"
        corporate = "literal" in item or _text(item, "type").lower() in ("organization", "organisation", "corporate")
        reference.add_name(role, name or last or first, corporate)


def _add_identifiers(reference: Reference, value: Any, kinds: tuple[str, ...] = _IDENTIFIERS) -> None:
    for item in _items(value):
        text = _text(item, "id", "value", "url") if isinstance(item, dict) else str(item)
        kind = field_name(_text(item, "type")) if isinstance(item, dict) else "doi"
        if kind in kinds:
            reference.add(kind, text)  # what is no DOI becomes a plain identifier later
        elif kinds is _IDENTIFIERS:
            reference.add("identifier", text)


def _add_container(reference: Reference, name: str, value: Any) -> None:
    for item in _items(value):
        if not isinstance(item, dict):
            reference.add(name, str(item))
            continue
        reference.add(name, _text(item, "name", "title"))
        _add_identifiers(reference, item.get("identifier"), ("issn", "isbn"))
        for key, detail in item.items():
            if field_name(key) in _ON_JOURNAL:
                reference.add(field_name(key), *_texts(detail))
