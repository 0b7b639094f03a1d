"""A feed's mapping, and making records fit it before the cluster sees them."""

import json
import unicodedata
from hashlib import sha256
from pathlib import Path
from typing import Any

from indexer.errors import SetupError
from indexer.lower.bibjson.frame import line_of
from indexer.lower.bibjson.keys import CONTEXT, DUMP, ORIGINAL, WORDS, Record, set_aside
from indexer.post.bibjson import CID, STAMPED, Records
from indexer.post.document import DIGEST, FEED, FIRST_INDEXED, IRI, LAST_INDEXED, LINKS
from indexer.post.elastic.client import Json
from indexer.record.scripts import without_accents
from indexer.tally import Warnings
from indexer.text import read_text

_EXACT = {"type": "keyword", "ignore_above": 2000}  # characters, so that it fits one index term
_CODE = {**_EXACT, "copy_to": WORDS}
_TEXT = {"type": "text", "copy_to": WORDS}
_LABEL = {**_TEXT, "fields": {"keyword": _EXACT}}
_IDENTIFIER = {"properties": {"type": _EXACT, "id": _CODE, "url": _EXACT}}
_PERSON = {"properties": {"name": _LABEL, "id": _EXACT, "role": _EXACT, "alternate": _TEXT}}
_UNSEARCHED = {"type": "object", "enabled": False}
_PROPERTIES = {
    **dict.fromkeys(("id", "type", "collection", "format", "language", "volume", "issue", "pages"), _EXACT),
    **dict.fromkeys(("title", "booktitle", "series", "publisher", "keyword"), _LABEL),
    **dict.fromkeys(("author", "editor", "contributor"), _PERSON),
    "year": _CODE,
    "abstract": _TEXT,
    "journal": {"properties": {"name": _LABEL, "id": _EXACT, "identifier": _IDENTIFIER}},
    "identifier": _IDENTIFIER,
    "link": {"properties": {"url": _EXACT, "anchor": _TEXT}},
    "license": {"properties": {"type": _EXACT, "url": _EXACT, "description": _TEXT}},
    WORDS: {"type": "text"},
    **dict.fromkeys((DUMP, ORIGINAL), _UNSEARCHED),
    **{name: {"type": "keyword"} for name in (CID, IRI, FEED)},
    DIGEST: {"type": "keyword", "index": False},
    LINKS: {"type": "keyword", "doc_values": False},
    **{name: {"type": "date"} for name in (FIRST_INDEXED, LAST_INDEXED)},
}
_SETTINGS = {"index.auto_expand_replicas": "0-1", "index.mapping.ignore_malformed": True}

# The clusters keep these for themselves, and refuse a document that has one.
_METADATA = frozenset(
    """_id _index _source _type _routing _version _seq_no _primary_term _field_names _ignored _ignored_source _doc_count
    _tier _data_stream_timestamp _nested_path _feature _size _tsid _ts_routing_hash _inference_fields _index_mode
    _recovery_source""".split()  # noqa: SIM905
)
_TAKE_OBJECTS = ("flat", "geo_", "_range", "shape", "point", "completion", "join", "rank_features", "sparse_vector")
_MOST_DOTS = 12  # each counts towards the depth that a cluster allows


class Mapping(Records):
    """The layout of records in an index. The mapping never grows: text under unmapped keys is copied to one field."""

    def __init__(self, file: Path | None) -> None:
        mappings, settings = _additions(file) if file else ({}, {})
        if "index.number_of_replicas" in settings:
            settings = {"index.auto_expand_replicas": "false", **settings}
        self.mappings = _merged({"dynamic": False, "properties": _PROPERTIES}, mappings)
        self.settings = _SETTINGS | settings
        self.fingerprint = sha256(json.dumps([self.mappings, self.settings], sort_keys=True).encode()).digest()

    def conform(self, fields: Record, iri: str, feed: str, warnings: Warnings) -> tuple[str, Record]:
        words = fields.pop(WORDS, [])
        del fields[CONTEXT]
        id, record = super().conform(fields, iri, feed, warnings)
        return id, self.fitted({**record, WORDS: words})

    def fitted(self, record: Record) -> Record:
        """What the mapping cannot take is set aside. A record that fits already comes back the same."""
        found = _Texts(list(record.pop(WORDS, ())))
        properties = self.mappings["properties"]
        for key, value in list(record.items()):
            if key in (DUMP, ORIGINAL) or key in STAMPED:
                continue
            if key in _METADATA or not _is_safe(key, properties):
                set_aside(record, key, record.pop(key))
            elif (kept := _fit(value, properties.get(key), found)) is not value:
                record[key] = kept
                set_aside(record, key, value)
        _fit(record.get(ORIGINAL), None, found)
        record[WORDS] = found.words()
        return record


class _Texts:
    def __init__(self, unmapped: list[str]) -> None:
        self.unmapped = unmapped
        self.copied: list[str] = []  # the cluster copies these itself

    def words(self) -> list[str]:
        """Other spellings are added here, since a cluster need not have the analysis modules that would make them."""
        texts = [text for text in self.unmapped if " " in text or not text.startswith(("http", "urn:", "_:"))]
        accented = [text for text in self.copied + texts if not text.isascii() and len(text) < 500]
        texts += [spelt for text in accented for spelt in (unicodedata.normalize("NFC", text), without_accents(text))]
        copied = set(self.copied)
        return [text for text in dict.fromkeys(texts) if text not in copied]


def _fit(value: Any, field: Json | None, found: _Texts) -> Any:
    """The value itself if it fits the field, and else a copy with the parts that do."""
    if isinstance(value, list):
        kept = [_fit(member, field, found) for member in value]
        return value if field is None or all(a is b for a, b in zip(kept, value, strict=True)) else _present(kept)
    kind = field.get("type", "object") if field else ""
    if field is None or field.get("enabled") is False or any(name in kind for name in _TAKE_OBJECTS):
        if isinstance(value, dict):
            _fit([member for key, member in value.items() if key not in ("type", "@type")], None, found)
        elif value is not None and not isinstance(value, bool):
            found.unmapped.append(str(value))
        return value
    if kind not in ("object", "nested"):
        if isinstance(value, str) and field != _EXACT:
            (found.copied if field.get("copy_to") == WORDS else found.unmapped).append(value)
        return None if isinstance(value, dict) else value
    if not isinstance(value, dict):
        return None
    inner = field.get("properties", {})
    parts = {key: _fit(part, inner.get(key), found) for key, part in value.items() if _is_safe(key, inner)}
    return value if len(parts) == len(value) and all(parts[key] is value[key] for key in parts) else parts


def _present(values: list[Any]) -> list[Any]:
    return [value for value in values if value is not None]


def _is_safe(key: str, properties: Json) -> bool:
    """A cluster reads the dots in a key as a path, even where it maps nothing."""
    if "." not in key:
        return bool(key.strip())
    steps = key.split(".")
    return (
        len(steps) <= _MOST_DOTS
        and all(map(str.strip, steps))
        and steps[0] not in properties
        and steps[0] not in _METADATA
    )


def _merged(base: Json, more: Json) -> Json:
    """A field that is given again replaces the built-in one. Objects are merged field by field."""
    properties = dict(base.get("properties", {}))
    for name, field in more.get("properties", {}).items():
        is_object = "properties" in properties.get(name, {}) and field.get("type", "object") in ("object", "nested")
        properties[name] = _merged(properties[name], field) if is_object else field
    return {**base, **more, "properties": properties}


def _additions(file: Path) -> tuple[Json, Json]:
    text = read_text(file)
    try:
        given = json.loads(text)
    except json.JSONDecodeError as error:
        raise SetupError(f"not valid JSON: {error.msg.lower()}.", str(file), error.lineno) from error
    if not isinstance(given, dict):
        given = {"mappings": given}
    settings, mappings = given.pop("settings", {}), given.pop("mappings", given)
    if not (isinstance(settings, dict) and _is_field(mappings)):
        raise SetupError('a mapping looks like {"properties": {"school": {"type": "keyword"}}}.', str(file), 1)
    for name in (*STAMPED, WORDS, DUMP, ORIGINAL, "_source", "_routing", "enabled"):
        if name in mappings.get("properties", {}) or name in mappings:
            raise SetupError(f"ldindex relies on '{name}' as it is. Leave it out.", str(file), line_of(text, [name]))
    return mappings, _flat_settings(settings, "")


def _is_field(field: Any) -> bool:
    if not isinstance(field, dict) or not isinstance(field.get("type", ""), str):
        return False
    inner = field.get("properties", {})
    return isinstance(inner, dict) and all(map(_is_field, inner.values()))


def _flat_settings(settings: Json, above: str) -> Json:
    flat: Json = {}
    for key, value in settings.items():
        name = above + key
        flat |= (
            _flat_settings(value, f"{name}.")
            if isinstance(value, dict)
            else {"index." + name.removeprefix("index."): value}
        )
    return flat
