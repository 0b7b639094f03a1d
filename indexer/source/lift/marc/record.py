"""A MARC record, whichever syntax it came in."""

import re
from dataclasses import dataclass
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

MARCXML = "http://www.loc.gov/MARC21/slim"

_LINK = re.compile(r"\s*(\d{3})-?(\d*)")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Subfield(NamedTuple):
    code: str
    value: str


class ControlField(NamedTuple):
    tag: str
    value: str


class DataField(NamedTuple):
    tag: str
    indicators: str
    subfields: list[Subfield]

    def values(self, codes: str) -> list[str]:
        return [value.strip() for code, value in self.subfields if code and code in codes and value.strip()]

    def text(self, codes: str) -> str:
        return " ".join(self.values(codes))

    @property
    def meant_tag(self) -> str:
        """An 880 holds another field in its original script."""
        link = _LINK.match(self.text("6")) if self.tag == "880" else None
        return link[1] if link else self.tag

    @property
    def pair(self) -> str | None:
        """What a field and its 880 have in common."""
        link = _LINK.match(self.text("6"))
        return f"{self.meant_tag}-{int(link[2])}" if link and link[2].strip("0") else None


@dataclass(frozen=True, slots=True)
class MarcRecord:
    leader: str
    control_fields: list[ControlField]
    fields: list[DataField]

    def control(self, tag: str) -> str:
        return next((field.value for field in self.control_fields if field.tag == tag), "")

    def tagged(self, *tags: str) -> list[DataField]:
        return [field for field in self.fields if field.tag in tags]

    def values(self, tag: str, codes: str) -> list[str]:
        return [value for field in self.fields if field.tag == tag for value in field.values(codes)]

    def in_other_script(self, field: DataField) -> list[DataField]:
        pair = field.pair
        return [other for other in self.tagged("880") if other.pair == pair] if pair else []

    def as_xml(self) -> str:
        leader = self.leader.ljust(24)
        pieces = [f'<record xmlns="{MARCXML}"><leader>{escape(leader[:9])}a{escape(leader[10:])}</leader>']  # Unicode
        for tag, value in self.control_fields:
            pieces.append(f"<controlfield tag={quoteattr(tag)}>{escape(value)}</controlfield>")
        for tag, indicators, subfields in self.fields:
            first, second = map(quoteattr, indicators.ljust(2)[:2])
            pieces.append(f"<datafield tag={quoteattr(tag)} ind1={first} ind2={second}>")
            pieces += [f"<subfield code={quoteattr(code)}>{escape(value)}</subfield>" for code, value in subfields]
            pieces.append("</datafield>")
        return _NOT_XML.sub(" ", "".join(pieces)) + "</record>"


def marcxml_field(element: etree._Element) -> DataField:
    subfields = [
        Subfield(part.get("code", "?"), "".join(map(str, part.itertext())) if len(part) else part.text or "")
        for part in element.iterfind("{*}subfield")
    ]
    return DataField(element.get("tag", ""), (element.get("ind1") or " ") + (element.get("ind2") or " "), subfields)


def marcxml_record(element: etree._Element) -> MarcRecord:
    return MarcRecord(
        element.findtext("{*}leader") or "",
        [ControlField(field.get("tag", ""), field.text or "") for field in element.iterfind("{*}controlfield")],
        [marcxml_field(field) for field in element.iterfind("{*}datafield")],
    )
