"""From a record to a MARC 21 bibliographic record."""

import re
import unicodedata

import pymarc

from indexer.output.headings import degrees
from indexer.output.marc import headings
from indexer.output.marc.fields import FieldList, Subfields, punctuated
from indexer.output.marc.fixed import leader_and_fields
from indexer.record.languages import is_marc_code
from indexer.record.model import NOTE_KINDS, Imprint, Record, Title
from indexer.record.scripts import letters_of
from indexer.vocabulary import Vocabulary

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
_LCCN = re.compile(r"([a-z]{0,3})(\d{8}|\d{10})")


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

    leader, fixed = leader_and_fields(record)
    marc = pymarc.Record(leader=leader, force_utf8=True)
    marc.fields = [pymarc.Field("001", data=id), *fixed, *fields.in_order()]
    return marc


def _padded(lccn: str) -> str:
    """Twelve characters, of which the prefix has three before the year 2001 and two since."""
    parts = _LCCN.fullmatch(lccn)
    if not parts:
        return lccn
    return f"{parts[1]:3}{parts[2]} " if len(parts[2]) == 8 else f"{parts[1]:2}{parts[2]}"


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
            fields.add("010", "  ", [("a", _padded(value) + identifier.suffix)])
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
        fields.add("041", "  ", [("a", code) for code in record.languages if is_marc_code(code)])
    if others := [("a", code) for code in record.languages if not is_marc_code(code)]:
        fields.add("041", " 7", [*others, ("2", "iso639-3")])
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
    seen = {letters_of(twin.main)} if twin else set()
    for other in record.other_titles:
        if other.kind not in ("uniform", "related") and letters_of(other.text) not in seen:
            seen.add(letters_of(other.text))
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
    subfields = [("a", main or "[Untitled]"), ("b", subtitle), ("p", title.part), ("c", title.responsibility)]
    *before, (code, last) = punctuated(subfields, {"b": " =" if title.is_parallel else " :", "p": ".", "c": " /"})
    return [*before, (code, last if last.endswith((".", "?", "!")) else f"{last}.")]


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
    if "Thesis" in record.formats and not any(note.kind == "thesis" for note in record.notes):
        fields.add("502", "  ", [("a", "Thesis")])  # VuFind's importer knows one by this field alone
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
        # With a $g, VuFind's importer would take a chapter for an article.
        pages_code = "h" if "Book Chapter" in record.formats else "g"
        subfields = [("t", container.title), (pages_code, container.reference)]
        subfields += [("x", each.value) for each in numbers if each.scheme == "issn"][:1]  # it does not repeat
        subfields += [("z", each.value) for each in numbers if each.scheme != "issn"]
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
