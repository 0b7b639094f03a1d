"""The resources that a MARC field names in its subfields 0 and 1."""

import re
from functools import lru_cache

from indexer.rdf.iris import is_iri
from indexer.vocabulary import Vocabulary

_ADDRESS = re.compile(r"(?:\(uri\)\s*)?<?((?:https?://|urn:|oai:|info:)\S+?)>?\.?", re.IGNORECASE)
_NUMBERED = re.compile(r"(?P<scheme>https?)(?P<start>://.+/)(?P<number>[^/]*\d[^/]*)/?")


@lru_cache(maxsize=65_536)
def linked_iri(value: str, vocabulary: Vocabulary) -> str:
    """The IRI for an address or an authority number, or nothing if it is neither."""
    if address := _ADDRESS.fullmatch(value.strip()) or _ADDRESS.fullmatch(value.partition(")")[2].strip()):
        return _as_its_authority_writes(address[1].removesuffix(".html"), vocabulary) if is_iri(address[1]) else ""
    written = "".join(value.split()).removesuffix(".")
    for code, start in _codes(vocabulary):
        if written.lower().startswith(code.removesuffix("+")):
            number = written[code.index(")") + 1 if code.endswith("+") else len(code) :]
            if "worldcat.org/fast" in start:  # MARC pads these numbers, and their IRIs do not
                number = number.removeprefix("fst").lstrip("0")
            iri = start.replace("{}", number) if "{}" in start else start + number
            return _as_its_authority_writes(iri, vocabulary) if number and is_iri(iri) else ""
    return ""


def _as_its_authority_writes(iri: str, vocabulary: Vocabulary) -> str:
    """People add a slash to a number, and type its check digit X small."""
    parts = _NUMBERED.fullmatch(iri)
    if not parts or not any(start.endswith(parts["start"]) for start in vocabulary.tables["authority-numbers"]):
        return iri
    return parts["scheme"] + parts["start"] + re.sub(r"^([\d-]+)x$", r"\1X", parts["number"])


@lru_cache(maxsize=8)
def _codes(vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """The longest first."""
    table = vocabulary.tables["authority-numbers"]
    codes = [(code.lower(), start) for start in table for code in table[start] if ")" in code]
    return sorted(codes, key=lambda pair: -len(pair[0]))
