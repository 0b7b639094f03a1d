"""Reading a reference as a cataloguer would, once it has its IRI. Nothing here can change an id."""

import re
from dataclasses import replace

from indexer.source.lift.dates import spreadsheet_date
from indexer.source.lift.lists import filing_form, keywords, listed_values, people
from indexer.source.lift.private import is_private_name, is_provenance_note
from indexer.source.lift.reference import ROLES, Name, Origin, Reference
from indexer.tally import Warnings

# DSpace appends an authority key and a confidence to a value.
_AUTHORITY = re.compile(r"(?P<value>.+?)::(?P<key>.*?)(?:::(?P<confidence>-?\d+))?")
_WITH_CONFIDENCE = re.compile(r".+::.*::-?\d+")
_DSPACE_HEADING = re.compile(r"(?:dc|dcterms)\.(?P<name>[\w.]+)(?:\[[\w*-]*\])?")
# By element and qualifier, or else by element.
_DSPACE_FIELDS = {
    "title": "alternative",
    "contributor": "contributor",
    "contributor.translator": "translator",
    "creator": "author",
    "subject": "keyword",
    "coverage": "spatial",
    "coverage.temporal": "temporal",
    "description.tableofcontents": "contents",
    "format.extent": "extent",
    "identifier": "identifier",
    "identifier.citation": "citation",
    "publisher.place": "address",
    "relation.journal": "journal",
    "rights.uri": "license",
    "date.created": "created",
}
# Headings that only some databases use, in the form that `field_name` leaves them in.
_FURTHER_FIELDS = {
    "index_keywords": "keyword",
    "keywords_plus": "keyword",
    "mesh_terms": "keyword",
    "journal/book": "journal",
    "language_of_original_document": "language",
    "book_editors": "editor",
    "group_authors": "author",
    "book_series_title": "series",
    "item_doi": "doi",
    "journal_volume": "volume",
    "journal_issue": "issue",
    "num_pages": "numpages",
    "call_number": "callnumber",
}
_SERIAL_DATE = "A number in a date column was read as a spreadsheet's count of days"


def corrected(given: Reference, place: str, warnings: Warnings) -> Reference:
    is_dspace = given.origin is Origin.DSPACE_TABLE
    renamed = _with_common_names(given)
    reference = renamed.split(listed_values, listed_values) if is_dspace else renamed.split(people, keywords)
    for role, names in reference.names.items():
        reference.names[role] = [_name(name, is_dspace) for name in names]
    if is_dspace:
        for name, values in reference.fields.items():
            reference.fields[name] = [_without_authority(value) for value in values]
    if given.origin is not Origin.OTHER:
        _read_serial_dates(reference, place, warnings)
    return reference


def _with_common_names(given: Reference) -> Reference:
    """The public values, each under the name that says what it is."""
    lists = {name: list(cells) for name, cells in given.lists.items()}
    reference = replace(given, fields={}, lists=lists)
    for written, cells in given.fields.items():
        if is_private_name(written):
            continue
        name = _common_name(written)
        values = [part for cell in cells for part in cell.split("||")] if given.origin is Origin.DSPACE_TABLE else cells
        for value in values:
            if is_provenance_note(value):
                continue
            if name != written and (name in ROLES or name == "keyword"):
                reference.add_written(name, value)
            else:
                reference.add(name, value)
    return reference


def _common_name(written: str) -> str:
    if heading := _DSPACE_HEADING.fullmatch(written):
        if heading["name"] == "subject.ddc":
            return "dewey"
        return _DSPACE_FIELDS.get(heading["name"]) or _DSPACE_FIELDS.get(heading["name"].partition(".")[0], written)
    return _FURTHER_FIELDS.get(written, written)


def _name(name: Name, is_dspace: bool) -> Name:
    match = _AUTHORITY.fullmatch(name.text) if is_dspace or _WITH_CONFIDENCE.fullmatch(name.text) else None
    if match is None:
        return name if name.corporate else Name(filing_form(name.text))
    # DSpace rates a key that is known to be wrong from 0 to 200.
    is_wrong = 0 <= int(match["confidence"] or 600) <= 200 or match["key"].startswith(("will be ", "virtual::"))
    return Name(filing_form(match["value"].strip()), authority="" if is_wrong else match["key"])


def _without_authority(value: str) -> str:
    return value.partition("::")[0].strip() if _WITH_CONFIDENCE.fullmatch(value) else value


def _read_serial_dates(reference: Reference, place: str, warnings: Warnings) -> None:
    for name in ("date", "year"):
        written = reference.first(name)
        day = spreadsheet_date(written)
        # In a column of years, 19999 and 20015 are slips of the finger.
        if day is not None and (name == "date" or not written.startswith(("1", "20"))):
            reference.fields[name][0] = day.isoformat()
            warnings.add(_SERIAL_DATE, f"{place}: {written} as {day}")
