"""BibJSON's conventions, for records that a user's frame made or that came as BibJSON: one shape for each key."""

import json
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from indexer.lower.bibjson.keys import Record, set_aside
from indexer.lower.shown import shown_text
from indexer.record.identifiers import recognize

_STRINGS = frozenset(
    "type title subtitle year month day volume issue number pages edition booktitle abstract".split()  # noqa: SIM905
)
_READ_BY_PATRONS = (
    "title", "subtitle", "booktitle", "abstract", "author", "editor", "journal", "publisher", "keyword", "keywords",
    "subject",
)  # fmt: skip
_NUMBERS = ("doi", "isbn", "issn")
_ADDRESS = re.compile(r"(?:https?://|ftp://|urn:)\S+")


def identifier(scheme: str, value: str) -> Record:
    if scheme == "doi":
        return {"type": scheme, "id": value, "url": "https://doi.org/" + quote(value, safe="/():;")}
    return {"type": scheme, "id": value}


def items(value: Any) -> list[Any]:
    """The members of a value, however it is wrapped."""
    if isinstance(value, dict) and ("@list" in value or "@set" in value):
        value = value.get("@list", value.get("@set"))
    if isinstance(value, list):
        return [item for member in value for item in items(member)]
    return [] if value is None else [value]


def texts(value: Any) -> Iterator[str]:
    """Every string and number in a value, an object's name first."""
    for item in items(value):
        if isinstance(item, dict):
            yield from texts([item[key] for key in sorted(item, key=lambda key: key not in ("name", "@value"))])
        else:
            yield item if isinstance(item, str) else json.dumps(item)


def conform(record: Record) -> None:
    """A value that loses something on the way is also set aside as it was."""
    for key, value in list(record.items()):
        if key in _STRINGS or key in _OBJECTS:
            members = items(value)
            record[key] = _shaped(key, members)
            if _loses(key, members):
                set_aside(record, key, value)
    if isinstance(doi := record.get("doi"), list) and len(doi) == 1:
        record["doi"] = doi[0]
    _add_numbers(record)


def remove_markup(record: Record) -> None:
    for key in _READ_BY_PATRONS:
        if key in record and (plain := _without_markup(record[key])) != record[key]:
            set_aside(record, key, record[key])
            record[key] = plain


def _without_markup(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_markup(member) for member in value]
    if isinstance(value, dict):
        return {key: _without_markup(member) for key, member in value.items()}
    return shown_text(value) if isinstance(value, str) else value


def _shaped(key: str, members: list[Any]) -> Any:
    if key in _STRINGS:
        return next(texts(members), None)
    objects = [_OBJECTS[key](member) for member in members]
    return next(iter(objects), None) if key == "journal" else objects


def _loses(key: str, members: list[Any]) -> bool:
    if key in _STRINGS:
        return len(members) > 1 or any(isinstance(member, dict) for member in members)
    has_odd_name = any(isinstance(member, dict) and isinstance(member.get("name"), dict) for member in members)
    return has_odd_name or (key == "journal" and len(members) > 1)


def add_identifiers(holder: Record, more: list[Record]) -> None:
    def key(each: Record) -> str:
        return re.sub(r"[- ]", "", f"{each.get('type')}:{recognize(str(each.get('id')))[1]}").lower()

    if more:
        held = holder.get("identifier", [])
        known = set(map(key, held))
        holder["identifier"] = held + list({key(each): each for each in more if key(each) not in known}.values())


def _add_numbers(holder: Record) -> None:
    found = [recognize(text, scheme) for scheme in _NUMBERS for text in texts(holder.get(scheme))]
    add_identifiers(holder, [identifier(scheme, value) for scheme, value in found if scheme in _NUMBERS])


def _named(member: Any) -> Record:
    if not isinstance(member, dict):
        text = next(texts(member))
        return {"id": text} if _ADDRESS.fullmatch(text) else {"name": text}
    if isinstance(member.get("name", ""), str) and ("name" in member or "lastname" not in member):
        return dict(member)
    parts = (next(texts(member.get(key)), "") for key in ("lastname", "firstname"))
    name, *others = [*texts(member.get("name"))] or [", ".join(filter(None, parts))]
    return {**member, "name": name, **({"alternate": others + items(member.get("alternate"))} if others else {})}


def _journal(member: Any) -> Record:
    journal = _named(member)
    if "identifier" in journal:
        journal["identifier"] = [_identifier(each) for each in items(journal["identifier"])]
    _add_numbers(journal)
    if (own := recognize(str(journal.get("id"))))[0] == "issn":
        add_identifiers(journal, [identifier(*own)])
    return journal


def _identifier(member: Any) -> Record:
    if isinstance(member, dict) and ("type" in member or not isinstance(member.get("id"), str)):
        return member
    text = member["id"] if isinstance(member, dict) else next(texts(member))
    scheme, value = recognize(text)
    made = identifier(scheme or ("uri" if _ADDRESS.fullmatch(text) else "local"), value)
    return {"type": made["type"], **member} if isinstance(member, dict) else made


def _link(member: Any) -> Record:
    if not isinstance(member, dict):
        return {"url": next(texts(member))}
    return {"url": member["id"], **member} if _ADDRESS.fullmatch(str(member.get("id"))) else member


def _license(member: Any) -> Record:
    if isinstance(member, dict) or _ADDRESS.fullmatch(str(member)):
        return _link(member)
    return {"description": next(texts(member))}


_OBJECTS = {
    "author": _named,
    "editor": _named,
    "journal": _journal,
    "identifier": _identifier,
    "link": _link,
    "license": _license,
}
