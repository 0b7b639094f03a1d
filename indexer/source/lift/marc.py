"""MARC 21 bibliographic records, binary and XML."""

import logging
import re
import warnings
from collections.abc import Iterator
from typing import Any

from lxml import etree

from indexer.errors import need_extra
from indexer.source.files.finding import DAMAGE, damaged
from indexer.source.files.inputs import Input, Reading, Unreadable
from indexer.source.lift.private import DataField, Subfield, is_deleted_marc, marcxml_field, public_marc_fields
from indexer.source.lift.reference import Reference

MARCXML = "http://www.loc.gov/MARC21/slim"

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


def read_marc(source: Input, reading: Reading) -> Iterator[Reference]:
    pymarc = need_extra("pymarc", "references", "Reading MARC")
    logging.getLogger("pymarc").setLevel(logging.CRITICAL)
    for number, content in enumerate(_binary_records(source), 1):
        try:
            with warnings.catch_warnings(action="ignore"):
                record = _decoded(pymarc, content, reading)
            control = {field.tag: field.data for field in record.fields if field.is_control_field()}
            fields = [
                DataField(field.tag, "".join(field.indicators), [Subfield(*subfield) for subfield in field.subfields])
                for field in record.fields
                if not field.is_control_field()
            ]
            reference = _reference(None, str(record.leader), control, fields)
            reference.number = number
            yield reference
        except UnicodeDecodeError:
            cause = "is not in the encoding that its leader states. Name the real one, such as --encoding cp1252"
            reading.fail(source.name, Unreadable(f"MARC record {number} {cause}."))
        except (pymarc.exceptions.PymarcException, ValueError, IndexError) as error:
            reading.fail(source.name, Unreadable(f"MARC record {number} is damaged or cut off: {error}."))
        except Unreadable as problem:
            reading.fail(source.name, Unreadable(f"MARC record {number}: {problem.cause}"))


def _binary_records(source: Input) -> Iterator[bytes]:
    """Cut at the end mark, not by the stated length, so that a damaged record does not take the rest with it."""
    rest = b""
    try:
        with source.open() as stream:
            while block := stream.read(1 << 18):
                *records, rest = (rest + block).split(b"\x1d")
                yield from (record.lstrip(b"\r\n\0\xef\xbb\xbf") + b"\x1d" for record in records if record.strip())
    except DAMAGE as error:
        raise damaged(error) from error
    if rest.strip(b"\r\n\0\x1a "):
        yield rest


def _decoded(pymarc: Any, content: bytes, reading: Reading) -> Any:
    if not content.endswith(b"\x1e\x1d") or (content[:5].isdigit() and int(content[:5]) != len(content)):
        raise ValueError("its length is not the one that its leader states")
    try:
        is_utf8 = not content.decode().isascii()
    except UnicodeDecodeError:
        is_utf8 = False
        if reading.job.encoding:
            # pymarc takes its own spelling of Latin-1 to mean MARC-8.
            encoding = reading.job.encoding.replace("iso8859-1", "latin-1")
            return pymarc.Record(content[:9] + b" " + content[10:], file_encoding=encoding)
    return pymarc.Record(content, force_utf8=is_utf8, hide_utf8_warnings=True)


def marcxml_reference(record: etree._Element) -> Reference:
    control = {field.get("tag", ""): field.text or "" for field in record.iterfind("{*}controlfield")}
    fields = [marcxml_field(field) for field in record.iterfind("{*}datafield")]
    return _reference(record.sourceline, record.findtext("{*}leader") or "", control, fields)


def _reference(line: int | None, leader: str, control: dict[str, str], fields: list[DataField]) -> Reference:
    if leader[6:7] in tuple("uvwxyzq"):
        raise Unreadable("this is an authority or holdings record, and only bibliographic ones are lifted.", line)
    reference = Reference(line, is_deleted=is_deleted_marc(leader))
    if number := control.get("001", "").strip():
        reference.add("control_number", "-".join(filter(None, (control.get("003", "").strip(), number))))
    is_thesis = any(tag == "502" for tag, _, _ in fields)
    by_level = _LEVELS.get(leader[7:8], "") if leader[6:7] == "a" else ""
    reference.add("type", "thesis" if is_thesis else _KINDS.get(leader[6:7], by_level))
    fixed = control.get("008", "")
    reference.add("language", *re.findall("[a-z]{3}", fixed[35:38]))
    for tag, indicators, subfields in public_marc_fields(fields):
        if not _add_standard(
            reference, "260" if tag == "264" and indicators[1:] != "4" else tag, indicators, subfields
        ):
            reference.add(f"marc_{tag}", " ".join(f"${code} {value}" for code, value in subfields))
    years = re.findall(r"(?<!\d)(?!9999|0000)\d{4}", f"{fixed[7:11]} {reference.first('imprint_date')}")
    reference.add("year", *years[:1])
    for tag, value in control.items():
        reference.add(f"marc_{tag}", value)
    return reference


def _add_standard(reference: Reference, tag: str, indicators: str, subfields: list[Subfield]) -> bool:
    """Whether the field has a standard term."""

    def values(codes: str) -> list[str]:
        return [value.strip() for code, value in subfields if code in codes]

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
