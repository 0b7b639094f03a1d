"""Records that came as BibJSON. Lifting keeps each whole in one literal, and here it is given back."""

import json
import math
from typing import Any

from indexer.dump.model import Dump
from indexer.lower.bibjson.keys import DUMP, ORIGINAL, PLAIN, Record, set_aside
from indexer.rdf.terms import text_of, whole_characters

LIFTED = "<urn:ldindex:lift:bibjson>"


def lifted_record(dump: Dump) -> Record | None:
    literal = next((o for p, o in dump.graph.get(dump.record, ()) if p == LIFTED and o[0] == '"'), None)
    try:
        given = literal and json.loads(text_of(literal), parse_int=_number, parse_float=_number, parse_constant=str)
    except ValueError:
        return None
    if not isinstance(given, dict):
        return None
    record: Record = {}
    for key, value in _storable(given, keywords=True).items():
        if key.startswith("@") or key in (DUMP, ORIGINAL, PLAIN):
            set_aside(record, key, value)
            continue
        record[key] = _storable(value, keywords=False)
        if record[key] != value:
            set_aside(record, key, value)
    return record


def _number(text: str) -> int | float | str:
    """A number too large for an index stays as it was written."""
    if text.lstrip("-").isdecimal():
        return int(text) if len(text) < 19 else text
    return float(text) if math.isfinite(float(text)) else text


def _storable(value: Any, keywords: bool) -> Any:
    """Without ``keywords``, the keys that JSON-LD reserves lose their '@', since they might break its rules."""
    if isinstance(value, dict):
        return {
            whole_characters(key if keywords else key.lstrip("@")): _storable(member, keywords)
            for key, member in value.items()
        }
    if isinstance(value, list):
        return [_storable(member, keywords) for member in value]
    return whole_characters(value) if isinstance(value, str) else value
