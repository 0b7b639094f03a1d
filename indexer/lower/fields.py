"""Reading a stylesheet's result as a document's fields."""

import re
import unicodedata

from lxml import etree

from indexer.errors import RecordError
from indexer.lower.rdfxml import CONTROL_CHARACTERS
from indexer.tally import Warnings

Fields = dict[str, list[str]]

NAMELESS = 'a field has no name. Write <field name="...">.'
_CONTROLS = re.compile("[\x7f-\x9f]")
_HEADINGS = re.compile(r"author(2|_corporate|_sort)?|topic_browse|(topic|geographic|genre|era)(_facet)?")
_PAIRED = re.compile(r"_role$|^hierarchy_|_iri_str_mv$|^title_in_hierarchy$|^long_lat_(display|label)$")


def written_fields(root: "etree._Element | None") -> Fields:
    """The fields of add/doc or a bare doc."""
    if root is None:
        return {}
    tops = [root, *root.itersiblings(etree.Element)]
    docs = [doc for top in tops for doc in (top.iterchildren(etree.Element) if top.tag == "add" else [top])]
    for doc in docs:
        if doc.tag != "doc":
            raise RecordError("lower", f"the stylesheet wrote <{doc.tag!s}>, where only add, doc and field can stand.")
    docs = [doc for doc in docs if len(doc)]
    if len(docs) > 1:
        raise RecordError(
            "lower", f"the stylesheet made {len(docs)} documents, not one. The record is the first child of rdf:RDF."
        )

    fields: Fields = {}
    for field in docs[0].iterchildren(etree.Element) if docs else ():
        name = field.get("name")
        if field.tag == "field" and not name:
            raise RecordError("lower", NAMELESS)
        if not name or field.tag != "field":
            raise RecordError("lower", f'the stylesheet wrote <{field.tag!s}> where <field name="..."> belongs.')
        value = "".join(field.itertext()) if len(field) else field.text or ""
        if name in fields:
            fields[name].append(value)
        else:
            fields[name] = [value]
    return fields


def tidied(fields: Fields, iri: str, warnings: Warnings) -> Fields:
    """Values trimmed and in NFC, without the empty ones."""
    tidy: Fields = {}
    for name, values in fields.items():
        if not (text := "".join(values)):
            continue
        if not text.isascii() or "\x7f" in text:
            values = [_normalized(value, name, iri, warnings) for value in values]
        values = [*map(str.strip, values)]
        if all(values) or (
            any(values) and _PAIRED.search(name)
        ):  # in a field paired by position, a blank holds a place
            tidy[name] = values
        elif any(values):
            tidy[name] = [*filter(None, values)]
    return tidy


def with_spellings(fields: Fields, built: Fields) -> Fields:
    """Tidied fields, with the record's own values as they were: the catalogue's heading need not be in NFC."""
    spelt = dict(fields)
    for name in filter(_HEADINGS.fullmatch, fields.keys() & built.keys()):
        exact = {unicodedata.normalize("NFC", value): value for value in built[name]}
        spelt[name] = [exact.get(value, value) for value in fields[name]]
    return spelt


def _normalized(value: str, name: str, iri: str, warnings: Warnings) -> str:
    if _CONTROLS.search(value):
        warnings.add(CONTROL_CHARACTERS, f"{name} of <{iri}>")
        value = _CONTROLS.sub(" ", re.sub("[\x88\x89\x98\x9c]", "", value))  # MARC's non-sort marks part no words
    return unicodedata.normalize("NFC", value)
