"""Reading a reference as a cataloguer would, once it has its IRI. Nothing here can change an id."""

import re
from dataclasses import replace

from indexer.source.lift.authority_keys import split_key
from indexer.source.lift.dates import spreadsheet_date
from indexer.source.lift.lists import filing_form, keywords, listed_values, people
from indexer.source.lift.private import is_for_staff, is_private_name, is_provenance_note
from indexer.source.lift.reference import ROLES, Name, Origin, Reference, is_issn, plain_doi
from indexer.tally import Warnings

_DSPACE_HEADING = re.compile(r"(?:dc|dcterms)\.(?P<name>[\w.]+)(?:\[[\w*-]*\])?")
# By element and qualifier, or else by element.
_DSPACE_FIELDS = {
    "title": "alternative",
    "contributor": "contributor",
    "contributor.translator": "translator",
    "creator": "author",
    "subject": "keyword",
    "subject.ddc": "dewey",
    "subject.lcc": "lcc",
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
    "original_title": "alternative",
    "short_title": "alternative",
    "shorttitle": "alternative",
    "ris_st": "alternative",
    "ris_tt": "alternative",
    "notes": "note",
    "annote": "note",
    "ddc": "dewey",
    "dewey_number": "dewey",
}
# Fields in which some databases put the DOI, or a link to the text.
_MAY_HOLD_DOI = ("ris_l3", "ris_m3", "ris_l2", "identifier")
_MAY_HOLD_LINK = ("ris_l1", "ris_l2")
# What programs write into a field that they have no value for.
_NO_VALUE = re.compile(r"NA|N/A|n/a|NULL|N\.PAG|No Pagination Specified|\[No abstract available\]")
_NUMBERING_WORD = re.compile(r"(?i)^(?:v|vol|volume|no|nr|issue)\.? ?(?=\d)")
_FOR_STAFF = "A field whose name says that it is for staff was left out"
_SERIAL_DATE = "A number in a date column was read as a spreadsheet's count of days"


def corrected(given: Reference, place: str, warnings: Warnings) -> Reference:
    is_dspace = given.origin is Origin.DSPACE_TABLE
    renamed = _with_common_names(given, place, warnings)
    reference = renamed.split(listed_values, listed_values) if is_dspace else renamed.split(people, keywords)
    for role, names in reference.names.items():
        reference.names[role] = [_name(each, is_dspace) for name in names for each in _each_of(name)]
    if is_dspace:
        for name, values in reference.fields.items():
            reference.fields[name] = [split_key(value).value for value in values]
    _remove_marks(reference)
    if given.origin is not Origin.OTHER:
        _read_serial_dates(reference, place, warnings)
    return reference


def _with_common_names(given: Reference, place: str, warnings: Warnings) -> Reference:
    """The public values, each under the name that says what it is."""
    lists = {name: [given.reworded.get(cell, cell) for cell in cells] for name, cells in given.lists.items()}
    reference = replace(given, fields={}, lists=lists)
    for written, cells in given.fields.items():
        if is_private_name(written):
            continue
        if is_for_staff(written):
            warnings.add(_FOR_STAFF, f"{place}: {written}")
            continue
        name = _common_name(written)
        values = [part for cell in cells for part in cell.split("||")] if given.origin is Origin.DSPACE_TABLE else cells
        for value in values:
            if is_provenance_note(value) or (_NO_VALUE.fullmatch(value) and name not in ("title", "keyword")):
                continue
            if name != written and (name in ROLES or name == "keyword"):
                reference.add_written(name, value)
            elif name == "keyword":  # one to a field by the format's rules, but people type lists all the same
                reference.add(name, *listed_values(value))
            else:
                reference.add(_name_by_form(name, value), value)
    return reference


def _name_by_form(name: str, value: str) -> str:
    if name in _MAY_HOLD_DOI and plain_doi(value):
        return "doi"
    if name in _MAY_HOLD_LINK and value.startswith(("http://", "https://")):
        return "url"
    return "issn" if name == "isbn" and is_issn(value) else name


def _remove_marks(reference: Reference) -> None:
    """MEDLINE stars its main headings, and some databases write "v. 33" for the volume."""
    fields = reference.fields
    if "keyword" in fields:
        fields["keyword"] = [re.sub(r"(?:^|(?<=/))\*(?=\w)", "", keyword) for keyword in fields["keyword"]]
    for name in fields.keys() & {"volume", "issue"}:
        fields[name] = [_NUMBERING_WORD.sub("", number) for number in fields[name]]


def _common_name(written: str) -> str:
    if heading := _DSPACE_HEADING.fullmatch(written):
        return _DSPACE_FIELDS.get(heading["name"]) or _DSPACE_FIELDS.get(heading["name"].partition(".")[0], written)
    return _FURTHER_FIELDS.get(written, written)


def _each_of(name: Name) -> list[Name]:
    """A field for one name may hold a list all the same."""
    return [name] if name.corporate or ";" not in name.text else [Name(text) for text in listed_values(name.text)]


def _name(name: Name, is_dspace: bool) -> Name:
    if name.corporate:
        return name
    text, key = split_key(name.text, needs_confidence=not is_dspace)
    return Name(filing_form(text), authority=key)


def _read_serial_dates(reference: Reference, place: str, warnings: Warnings) -> None:
    for name in ("date", "year"):
        written = reference.first(name)
        day = spreadsheet_date(written)
        # In a column of years, 19999 and 20015 are slips of the finger.
        if day is not None and (name == "date" or not written.startswith(("1", "20"))):
            reference.fields[name][0] = day.isoformat()
            warnings.add(_SERIAL_DATE, f"{place}: {written} as {day}")
