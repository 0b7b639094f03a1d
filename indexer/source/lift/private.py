"""What a source marks as not for the public. It is taken out before lifting, so that no output can show it."""

import re
from dataclasses import replace

from lxml import etree

from indexer.source.lift.marc.record import DataField, MarcRecord, marcxml_field

_PRIVATE_BY_FIRST_INDICATOR = frozenset({"361", "541", "542", "561", "583", "590"})
# The fields whose subfield x is a nonpublic note. 952 is Koha's field for a copy.
_WITH_NONPUBLIC_NOTE = re.compile("361|526|583|85[2-7]|86[3-8]|87[6-8]|952")

_PRIVATE_NAME = re.compile(r"(?i)^(dc|dcterms|description|local)[._].*provenance|^\w+\..*e-?mail|^eperson\.")
_PRIVATE_NOTE = re.compile(r"(?i)provenance|(?:admin|internal|private|staff|non-?public)\w*(?:[ _-]?note)?")
_FOR_STAFF = re.compile(
    r"(?i)(?<![a-z])(?:(?:private|internal|staff|admin|non-?public)[ _.-]?(?:notes?|comments?)"
    r"|(?:notes?|comments?|description)[ _.(-]+(?:private|internal|staff|admin|non-?public))(?![a-z])"
)
# In simple Dublin Core only their wording tells DSpace's provenance notes from other descriptions.
_PROVENANCE_WORDING = re.compile(
    r"\s*(?:Approved for entry into archive by |Made available in DSpace on |Restored into DSpace on "
    r"|(?:Submitted by |Rejected by |Item |Step: |Bitstream |Edited by |Withdrawn by ).*\S@\S"
    r"|.*No\. of bitstreams:)",
    re.DOTALL,
)


def is_deleted_marc(leader: str) -> bool:
    return leader[5:6] in ("d", "D")


def public_marc(record: MarcRecord) -> MarcRecord:
    return replace(record, fields=[field for field in _public_parts(record.fields) if field is not None])


def _public_parts(fields: list[DataField]) -> list[DataField | None]:
    """For each field its public part, or None. A field and its 880 are private if either says so."""
    private_pairs = {field.pair for field in fields if _is_marked_private(field)} - {None}
    parts: list[DataField | None] = []
    for field in fields:
        if _is_marked_private(field) or (private_pairs and field.pair in private_pairs):
            parts.append(None)
        elif _WITH_NONPUBLIC_NOTE.fullmatch(field.meant_tag):
            subfields = [subfield for subfield in field.subfields if subfield.code != "x"]
            parts.append(field._replace(subfields=subfields) if subfields else None)
        else:
            parts.append(field)
    return parts


def _is_marked_private(field: DataField) -> bool:
    return field.indicators.startswith("0") and field.meant_tag in _PRIVATE_BY_FIRST_INDICATOR


def is_private_name(name: str) -> bool:
    """Whether a column of this name is for administrators. A plain "Provenance" is a copy's history, and public."""
    return bool(_PRIVATE_NAME.search(name))


def is_for_staff(name: str) -> bool:
    return bool(_FOR_STAFF.search(name))


def is_provenance_note(text: str) -> bool:
    return bool(_PROVENANCE_WORDING.match(" ".join(text.split())))


def is_marked_private(element: etree._Element) -> bool:
    """EAD's and MODS's own marks."""
    return element.get("audience", "").strip().lower() == "internal" or element.get("shareable") == "no"


def remove_private(record: etree._Element) -> None:
    """Empty the private elements of a record in any XML format, before any stylesheet sees it."""
    for marc in {field.getparent() for field in record.iter("{*}datafield")}:
        if marc is not None:
            _remove_private_marc(marc.findall("{*}datafield"))
    for element in list(record.iter("{*}*")):
        if is_marked_private(element) or _is_labelled_private(element) or is_provenance_note(element.text or ""):
            _remove(element)


def _remove_private_marc(elements: list[etree._Element]) -> None:
    fields = [marcxml_field(element) for element in elements]
    for element, field, public in zip(elements, fields, _public_parts(fields), strict=True):
        if public is None:
            _remove(element)
        elif public != field:
            for subfield in element.findall("{*}subfield[@code='x']"):
                _remove(subfield)


def _is_labelled_private(element: etree._Element) -> bool:
    name = str(element.tag).rpartition("}")[2]
    labels = [name]
    if name in ("field", "dcvalue", "element"):  # DIM, dublin_core.xml and xoai
        labels = [element.get(attribute, "") for attribute in ("mdschema", "element", "qualifier", "name")]
    elif name == "note" and _PRIVATE_NOTE.fullmatch(element.get("type", "")):  # MODS
        return True
    return is_for_staff(".".join(labels)) or any(
        "provenance" in label or "email" in label or label == "eperson" for label in labels
    )


def _remove(element: etree._Element) -> None:
    parent = element.getparent()
    if parent is None:
        element.clear()
        return
    if (before := element.getprevious()) is not None:  # the text after it is not its own
        before.tail = (before.tail or "") + (element.tail or "")
    else:
        parent.text = (parent.text or "") + (element.tail or "")
    parent.remove(element)
