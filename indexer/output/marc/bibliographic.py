"""From a record to a MARC 21 bibliographic record."""

import re
import unicodedata

import pymarc

from indexer.output.headings import degrees
from indexer.output.marc import headings
from indexer.output.marc.fields import FieldList, Subfields, punctuated
from indexer.record.model import NOTE_KINDS, Imprint, Record, Title, Years
from indexer.record.scripts import key_part
from indexer.vocabulary import Vocabulary

# The leader's type of record, by format. Any other is language material.
_TYPES = {
    "Map": "e", "Globe": "e", "Musical Score": "c", "Audio": "i", "CD": "i", "Cassette": "i", "Video": "g", "DVD": "g",
    "VHS": "g", "Blu-ray Disc": "g", "Slide": "g", "Photo": "k", "Image": "k", "Postcard": "k", "Poster": "k",
    "Physical Object": "r", "Kit": "o", "Archival Material": "p", "Manuscript": "t", "Data Set": "m", "Database": "m",
    "Software": "m", "Video Game": "m",
}  # fmt: skip
# Its bibliographic level. Any other is a monograph.
_LEVELS = {
    "Article": "b", "Book Chapter": "a", "Journal": "s", "Newspaper": "s", "Serial": "s", "Website": "i",
    "Collection": "c",
}  # fmt: skip
_IMPRINT_INDICATORS = {
    "production": " 0",
    "publication": " 1",
    "distribution": " 2",
    "manufacture": " 3",
    "copyright": " 4",
}
_NOTE_INDICATORS = {"dates": "1 ", "contents": "0 ", "citation": "0 ", "performers": "0 "}
_RELATIONS = {"earlier": ("780", "00"), "later": ("785", "00"), "related": ("787", "0 ")}
_EXTENT = re.compile(r"(?P<a>.*?)(?: : (?P<b>.*?))?(?: ; (?P<c>.*?))?(?: \+ (?P<e>.*))?")
# A real date of entry would change the record in every run, and so post it again.
_ENTERED = "000101"


def marc_record(record: Record, id: str, vocabulary: Vocabulary) -> pymarc.Record:
    fields = FieldList()
    issn_of_series = _issn_of_series(record)
    _add_numbers(fields, record, issn_of_series)
    headings.add_names(fields, record, vocabulary)
    _add_titles(fields, record)
    _add_description(fields, record)
    headings.add_series(fields, record.series, issn_of_series)
    headings.add_subjects(fields, record)
    _add_links(fields, record)

    kind = next((_TYPES[name] for name in record.formats if name in _TYPES), "a")
    level = next((_LEVELS[name] for name in record.formats if name in _LEVELS), "m")
    marc = pymarc.Record(leader=f"00000n{kind}{level} a2200000ui 4500", force_utf8=True)
    control = [pymarc.Field("001", data=id), pymarc.Field("008", data=_fixed_data(record, kind, level))]
    marc.fields = control + fields.in_order()
    return marc


def _fixed_data(record: Record, kind: str, level: str) -> str:
    material = ["|"] * 17  # positions 18 to 34, where a bar means "not coded"
    if "eBook" in record.formats or "Electronic" in record.formats:
        material[(29 if kind in "egkor" else 23) - 18] = "o"
    language = next((code for code in record.languages if len(code) == 3), "und")
    return f"{_ENTERED}{_coded_years(record.years, level)}xx {''.join(material)}{language} d"


def _coded_years(years: Years | None, level: str) -> str:
    if years is None:
        return "nuuuuuuuu"
    if years.first < 1:
        return "b" + " " * 8
    if years.last is None:
        return f"{'c' if level in 'si' else 'm'}{years.first:04}9999"
    if years.last == years.first:
        return f"s{years.first:04}    "
    return f"{'d' if level in 'si' else 'm'}{years.first:04}{years.last:04}"


def _issn_of_series(record: Record) -> str:
    """If it is plain whose it is. In 022 it would pass for the book's own, and union catalogues would match on it."""
    issns = [each.value for each in record.identifiers if each.is_of_container and each.scheme == "issn"]
    kinds = [each.is_authorized for each in record.series]
    has_one_series = bool(kinds) and len(kinds) == len(set(kinds))
    return issns[0] if len(issns) == 1 and has_one_series and not (record.container and record.container.title) else ""


def _add_numbers(fields: FieldList, record: Record, of_series: str) -> None:
    has_lccn = False
    for identifier in record.identifiers:
        scheme, value = identifier.scheme, identifier.value
        if identifier.is_of_container and ((record.container and record.container.title) or value == of_series):
            continue
        if scheme == "lccn" and not has_lccn:
            fields.add("010", "  ", [("a", value + identifier.suffix)])
            has_lccn = True
        elif scheme in ("isbn", "issn"):
            fields.add("020" if scheme == "isbn" else "022", "  ", [("a", value)])
        elif scheme == "oclc":
            fields.add("035", "  ", [("a", f"(OCoLC){value}")])
        elif scheme == "doi":
            fields.add("024", "7 ", [("a", value), ("2", "doi")])
        else:
            fields.add("024", "8 ", [("a", value)])
    fields.add("024", "7 ", [("a", record.iri), ("2", "uri")])
    for place in record.places:
        sides = (place.box.west, place.box.east, place.box.north, place.box.south)
        fields.add("034", "0 ", [("a", "a"), *zip("defg", map(degrees, sides), strict=True), ("0", place.iri)])
    if len(record.languages) > 1:
        fields.add("041", "  ", [("a", code) for code in record.languages])
    for each in record.class_numbers:
        if each.scheme == "lcc":
            fields.add("050", " 4", zip("ab", each.number.split(" ", 1), strict=False))
        elif each.scheme == "dewey":
            fields.add("082", "04", [("a", each.number)])
        else:
            fields.add("099", "  ", [("a", each.number)])


def _add_titles(fields: FieldList, record: Record) -> None:
    has_main_name = headings.main_entry(record) is not None
    works = [each for each in record.other_titles if each.kind in ("uniform", "related")]
    has_main_entry = headings.add_titles_of_works(fields, works, has_main_name) or has_main_name
    # MARC requires a title, and a cataloguer puts a made-up one between brackets.
    title = record.title or Title("[Untitled]")
    added = "1" if has_main_entry else "0"
    regular = fields.add("245", added + _non_filing(title), _title_subfields(title))
    twin = record.title_in_other_script
    if twin:
        fields.add_other_script(regular, added + "0", _title_subfields(twin))
    seen = {key_part(twin.main)} if twin else set()
    for other in record.other_titles:
        if other.kind not in ("uniform", "related") and key_part(other.text) not in seen:
            seen.add(key_part(other.text))
            fields.add("246", "31" if other.kind == "parallel" else "3 ", [("a", other.text)])


def _non_filing(title: Title) -> str:
    """MARC counts an accent as a character, and has one digit for the count."""
    if not title.filed or title.filed == title.main:
        return "0"
    start = title.main.find(title.filed.rstrip(" :."))
    count = len(unicodedata.normalize("NFD", title.main[: max(start, 0)]))
    return str(count) if count < 10 else "0"


def _title_subfields(title: Title) -> Subfields:
    main, subtitle = title.main, title.subtitle
    if not subtitle and not title.part:
        main, _, subtitle = main.partition(" : ")
    subfields = [("a", main), ("b", subtitle), ("p", title.part), ("c", title.responsibility)]
    return punctuated(subfields, {"b": " =" if title.is_parallel else " :", "p": ".", "c": " /"})


def _imprint_subfields(imprint: Imprint) -> Subfields:
    parts = {"a": imprint.places, "b": imprint.names, "c": imprint.dates}
    subfields = [(code, value.text) for code, values in parts.items() for value in values]
    return punctuated(subfields, {"a": " ;", "b": " :", "c": ","})


def _in_both_scripts(imprints: list[Imprint]) -> list[Imprint]:
    """The romanized ones first. A place and a publisher that merely differ in script are one imprint, not twins."""
    ordered = sorted(imprints, key=lambda imprint: imprint.is_other_script)
    if [imprint.is_other_script for imprint in ordered] == [False, True]:
        roman, other = ordered
        if roman.kind == other.kind and not (roman.places and other.places) and not (roman.names and other.names):
            return [Imprint(roman.kind, roman.places + other.places, roman.names + other.names, roman.dates)]
    return ordered


def _add_description(fields: FieldList, record: Record) -> None:
    if record.edition:
        statement, _, responsibility = record.edition.text.partition(" / ")
        fields.add("250", "  ", punctuated([("a", statement), ("b", responsibility)], {"b": " /"}))
    first = None
    for imprint in _in_both_scripts(record.imprints):
        indicators, subfields = _IMPRINT_INDICATORS[imprint.kind], _imprint_subfields(imprint)
        if imprint.is_other_script and first:
            fields.add_other_script(first, indicators, subfields)
            first = None  # a field has one twin at most
        else:
            field = fields.add("264", indicators, subfields)
            first = first or (None if imprint.is_other_script else field)
    for extent in record.extents:
        parts = _EXTENT.fullmatch(extent.text)
        subfields = [(code, parts[code] or "") for code in "abce"] if parts else [("a", extent.text)]
        fields.add("300", "  ", punctuated(subfields, {"b": " :", "c": " ;", "e": " +"}))
    for note in record.notes:
        fields.add(NOTE_KINDS[note.kind], _NOTE_INDICATORS.get(note.kind, "  "), [("a", note.text)])
    for rights in record.rights:
        fields.add(
            "506" if rights.kind == "access" else "540", "  ", [("a", rights.name or rights.iri), ("u", rights.iri)]
        )


def _add_links(fields: FieldList, record: Record) -> None:
    if (container := record.container) and container.title:
        numbers = [each for each in record.identifiers if each.is_of_container]
        parents = record.placement.parents if record.placement else ()
        subfields = [("t", container.title), ("g", container.reference)]
        subfields += [("x" if each.scheme == "issn" else "z", each.value) for each in numbers]
        subfields += [("w", parent.id) for parent in parents if parent.iri == container.iri]
        fields.add("773", "0 ", subfields)
    for relation in record.relations:
        fields.add(*_RELATIONS[relation.kind], [("t", relation.title)])
    for link in record.links:
        method = "1" if link.url.startswith("ftp:") else "4"
        fields.add(
            "856",
            method + ("2" if link.is_related else "0"),
            [("u", link.url), ("q", link.media_type), ("y", link.label)],
        )
