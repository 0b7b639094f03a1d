"""The main fields of a MARC record as a reference. IRIs hang on this summary, so its rules never change.

The full reading is in `description`, which takes from the summary only the class, the year and the fields that are
kept whole.
"""

import re

from indexer.source.files.inputs import Unreadable
from indexer.source.lift.marc.record import DataField, MarcRecord
from indexer.source.lift.private import is_deleted_marc
from indexer.source.lift.reference import Reference

# Tag, subfield codes, and the field that they fill.
_SIMPLE = {
    "010": [("a", "lccn")],
    "022": [("a", "issn")],
    "245": [("abnp", "title"), ("c", "responsibility")],
    "246": [("abnp", "alternative")],
    "240": [("anp", "alternative")],
    "130": [("anp", "alternative")],
    "250": [("a", "edition")],
    "260": [("a", "address"), ("b", "publisher"), ("c", "imprint_date")],
    "300": [("abc", "extent")],
    "440": [("a", "series"), ("v", "series_number")],
    "490": [("a", "series"), ("v", "series_number")],
    "500": [("a", "note")],
    "505": [("agrt", "contents")],
    "520": [("ab", "abstract")],
    "540": [("a", "rights")],
    "773": [("t", "journal"), ("x", "issn"), ("g", "host_part")],
    "856": [("u", "url")],
}
_REPEATED = ("address", "publisher", "url")
_VERBATIM = ("url", "note", "abstract", "contents", "rights")
_NAMES = {"00": "abcqd", "10": "ab", "11": "acdn"}
_SUBJECTS = ("600", "610", "611", "630", "648", "650", "651", "653")
_RELATORS = {"aut": "author", "author": "author", "edt": "editor", "editor": "editor", "ed": "editor"}
_RELATORS |= {"trl": "translator", "translator": "translator", "tr": "translator", "joint author": "author"}
_KINDS = {"e": "map", "f": "map", "g": "video", "i": "sound", "j": "sound", "k": "image", "t": "manuscript"}
_LEVELS = {"m": "book", "s": "journal", "a": "article", "b": "article"}


def marc_reference(record: MarcRecord, line: int | None) -> Reference:
    leader, control = record.leader, dict(record.control_fields)
    if leader[6:7] in tuple("uvwxyzq"):
        raise Unreadable("this is an authority or holdings record, and only bibliographic ones are lifted.", line)
    reference = Reference(line, marc=record, is_deleted=is_deleted_marc(leader))
    if number := control.get("001", "").strip():
        reference.add("control_number", "-".join(filter(None, (control.get("003", "").strip(), number))))
    is_thesis = bool(record.tagged("502"))
    by_level = _LEVELS.get(leader[7:8], "") if leader[6:7] == "a" else ""
    reference.add("type", "thesis" if is_thesis else _KINDS.get(leader[6:7], by_level))
    fixed = control.get("008", "")
    reference.add("language", *re.findall("[a-z]{3}", fixed[35:38]))
    for field in record.fields:
        if not _add_standard(reference, field):
            reference.add(f"marc_{field.tag}", " ".join(f"${code} {value}" for code, value in field.subfields))
    years = re.findall(r"(?<!\d)(?!9999|0000)\d{4}", f"{fixed[7:11]} {reference.first('imprint_date')}")
    reference.add("year", *years[:1])
    for tag, value in control.items():
        reference.add(f"marc_{tag}", value)
    return reference


def _add_standard(reference: Reference, field: DataField) -> bool:
    """Whether the field has a standard term."""
    indicators = field.indicators
    tag = "260" if field.tag == "264" and indicators[1:] != "4" else field.tag

    def values(codes: str) -> list[str]:
        return [value.strip() for code, value in field.subfields if code in codes]

    if tag in _SIMPLE:
        for codes, name in _SIMPLE[tag]:
            texts = values(codes) if name in _REPEATED else [" ".join(values(codes))]
            reference.add(name, *(texts if name in _VERBATIM else map(_unpunctuated, texts)))
    elif tag[:1] in ("1", "7") and tag[1:] in _NAMES and not values("t"):
        roles = [_RELATORS.get(value.strip(" .,").lower()) for value in values("e4")]
        role = next(filter(None, roles), "author" if tag[0] == "1" else "contributor")
        reference.add_name(role, _unpunctuated(" ".join(values(_NAMES[tag[1:]]))), corporate=tag[1:] != "00")
    elif tag in _SUBJECTS:
        parts = [" ".join(values("abcdqt")), *values("vxyz")]
        reference.add("keyword", " -- ".join(filter(None, map(_unpunctuated, parts))))
    elif tag == "020" and values("a"):
        reference.add("isbn", *(re.split(r"[\s(:]", value)[0] for value in values("a")))
    elif tag == "024" and indicators.startswith("7") and "doi" in map(str.lower, values("2")):
        reference.add("doi", *values("a"))
    elif tag == "035" and (numbers := re.findall(r"\(OCoLC\)\D*(\d+)", " ".join(values("a")))):
        reference.add("oclcnum", *numbers)
    elif tag == "041" and values("a"):
        reference.add("language", *re.findall("[a-z]{3}", " ".join(values("a"))))
    else:
        return False
    return True


def _unpunctuated(text: str) -> str:
    """Without the punctuation that leads to the next subfield. An initial keeps its full stop."""
    return re.sub(r"(?<=[^\s.]{2}[^\s.A-Z])(?<!\betc)\.$", "", text.rstrip(" /:;,="))
