"""The leader and the fields 007 and 008, from which VuFind's importer takes a record's formats."""

import re
from typing import NamedTuple

import pymarc

from indexer.record.languages import is_marc_code
from indexer.record.model import Record


class _Codes(NamedTuple):
    kind: str = ""  # the leader's type of record
    level: str = ""  # its bibliographic level
    material: tuple[tuple[int, str], ...] = ()  # positions in 008, which mean this only for that type
    carrier: str = ""  # 007, in which a bar means "not coded"


_VIDEO = ((33, "v"),)
_CODES = {
    "Article": _Codes(level="b"),
    "Book Chapter": _Codes(level="a"),
    "Journal": _Codes("a", "s", ((21, "p"),)),
    "Newspaper": _Codes("a", "s", ((21, "n"),)),
    "Serial": _Codes(level="s"),
    "Website": _Codes("a", "i", ((21, "w"), (23, "o"))),
    "Database": _Codes("a", "i", ((21, "d"), (22, "o"), (23, "o"))),
    "Collection": _Codes(level="c"),
    "Manuscript": _Codes("t"),
    "Archival Material": _Codes("p", "c"),
    "Map": _Codes("e", carrier="aj |||||"),
    "Globe": _Codes("e", material=((25, "d"),), carrier="d| |||"),
    "Musical Score": _Codes("c", carrier="qu"),
    "Audio": _Codes("i"),
    "CD": _Codes("i", carrier="sd f||||||||||"),
    "Cassette": _Codes("i", carrier="ss |||||||||||"),
    "Video": _Codes("g", material=_VIDEO),
    "DVD": _Codes("g", material=_VIDEO, carrier="vd |v||||"),
    "Blu-ray Disc": _Codes("g", material=_VIDEO, carrier="vd |s||||"),
    "VHS": _Codes("g", material=_VIDEO, carrier="vf |b||||"),
    "Slide": _Codes("g", material=((33, "s"),), carrier="gs ||||||"),
    "Photo": _Codes("k", carrier="kv |||"),
    "Postcard": _Codes("k", carrier="kp |||"),
    "Poster": _Codes("k", carrier="kk |||"),
    "Image": _Codes("k"),
    "Physical Object": _Codes("r"),
    "Kit": _Codes("o", carrier="ou"),
    "Data Set": _Codes("m", material=((26, "a"),)),
    "Software": _Codes("m", material=((26, "b"),), carrier="cu |||"),
    "Video Game": _Codes("m", material=((26, "g"),)),
    "Electronic": _Codes("m"),
    "Braille": _Codes(carrier="fb |||||||"),
    "Microfilm": _Codes(carrier="h| ||||||||||"),
}
# A real date of entry would change the record in every run, and so post it again.
_ENTERED = "000101"
_CERTAIN_SPAN = re.compile(r"\d{4}(?:-\d\d){0,2}\s*[-–/]\s*\d{2,4}\b")
_DOUBT = re.compile(r"[?~]|\b(?:ca|circa|approx\w*|between|zwischen|um)\b", re.IGNORECASE)


def leader_and_fields(record: Record) -> tuple[str, list[pymarc.Field]]:
    codes = [_CODES[name] for name in record.formats if name in _CODES]
    kind = next((each.kind for each in codes if each.kind), "a")
    level = next((each.level for each in codes if each.level), "m")
    material = {place: code for each in reversed(codes) if each.kind == kind for place, code in each.material}
    if kind == "i" and record.is_music:
        kind = "j"
    if "eBook" in record.formats or "Electronic" in record.formats:
        material[29 if kind in "egkor" else 23] = "o"
    language = next(filter(is_marc_code, record.languages), "mis" if record.languages else "und")
    middle = "".join(material.get(place, "|") for place in range(18, 35))
    fields = [pymarc.Field("007", data=each.carrier) for each in codes if each.carrier]
    fields.append(pymarc.Field("008", data=f"{_ENTERED}{_coded_years(record, level)}xx {middle}{language} d"))
    return f"00000n{kind}{level} a2200000ui 4500", fields


def _coded_years(record: Record, level: str) -> str:
    years, is_continuing = record.years, level in "si"
    if years is None:
        return "uuuuuuuuu" if is_continuing else "nuuuuuuuu"
    if years.first < 1:
        return "b" + " " * 8
    if years.last is None:
        return f"{'c' if is_continuing else 'm'}{years.first:04}9999"
    if years.last == years.first:
        return f"u{years.first:04}uuuu" if is_continuing else f"s{years.first:04}    "
    dates = [date.text for imprint in record.imprints for date in imprint.dates]
    is_certain = not dates or any(_CERTAIN_SPAN.search(date) and not _DOUBT.search(date) for date in dates)
    kind = "d" if is_continuing else "i" if level == "c" else "m" if is_certain else "q"
    return f"{kind}{years.first:04}{years.last:04}"
