"""A MARC record as MARCXML, and as ISO 2709 within that format's limits."""

import io

import pymarc

TOO_LONG = (
    "A record is too long for binary MARC, which holds 99,999 bytes and 9,999 in a field. "
    "Its MARCXML is whole, but a .mrc file gets a shortened record, and VuFind cannot export it as MARC"
)
_MOST_IN_RECORD, _MOST_IN_FIELD = 99_999, 9_999
_LEADER_AND_ENDS, _DIRECTORY_ENTRY = 26, 12


def marcxml(record: pymarc.Record) -> str:
    """pymarc's own writer builds a tree first, which takes longer than making the record.

    Control characters stand in for the markup until the text is escaped: a record's texts hold none.
    """
    pieces = [f'\1record xmlns="http://www.loc.gov/MARC21/slim"\2\1leader\2{record.leader}\1/leader\2']
    for field in record.fields:
        if field.control_field:
            pieces.append(f'\1controlfield tag="{field.tag}"\2{field.data}\1/controlfield\2')
            continue
        first, second = field.indicators or "  "
        pieces.append(f'\1datafield tag="{field.tag}" ind1="{first}" ind2="{second}"\2')
        pieces += [f'\1subfield code="{code}"\2{value}\1/subfield\2' for code, value in field.subfields]
        pieces.append("\1/datafield\2")
    text = "".join(pieces).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace("\1", "<").replace("\2", ">") + "</record>"


def fits_binary(record: pymarc.Record) -> bool:
    sizes = [_size(field) for field in record.fields]
    return max(sizes) <= _MOST_IN_FIELD and _total(sizes) <= _MOST_IN_RECORD


def parsed(xml: str) -> pymarc.Record:
    """The first record of some MARCXML. Raises ValueError if it holds none."""
    try:
        record: pymarc.Record = pymarc.parse_xml_to_array(io.StringIO(xml))[0]  # type: ignore[no-untyped-call]
    except Exception as error:  # SAX, pymarc and the empty list each raise their own
        raise ValueError("it is not MARCXML") from error
    record.force_utf8 = True
    return record


def binary(xml: str) -> bytes:
    record = parsed(xml)
    if not fits_binary(record):
        _shorten(record)
    return bytes(record.as_marc())


def _size(field: pymarc.Field) -> int:
    return len(field.as_marc("utf-8"))


def _total(sizes: list[int]) -> int:
    return _LEADER_AND_ENDS + sum(sizes) + _DIRECTORY_ENTRY * len(sizes)


def _shorten(record: pymarc.Record) -> None:
    """Cut each long field, then drop the last fields of whichever tag takes the most room."""
    by_tag: dict[str, list[pymarc.Field]] = {}
    for field in record.fields:
        while (excess := _size(field) - _MOST_IN_FIELD) > 0 and field.subfields:
            longest = max(field.subfields, key=lambda subfield: len(subfield.value))
            kept = longest.value.encode()[: -excess - 4].decode(errors="ignore")
            place = field.subfields.index(longest)
            field.subfields[place : place + 1] = [pymarc.Subfield(longest.code, f"{kept} ...")] if kept else []
        by_tag.setdefault(field.tag, []).append(field)
    room = {tag: _total([_size(field) for field in fields]) - _LEADER_AND_ENDS for tag, fields in by_tag.items()}
    dropped = set()
    while _LEADER_AND_ENDS + sum(room.values()) > _MOST_IN_RECORD:
        tag = max(room.keys() - {"245"}, key=lambda tag: (room[tag], tag))
        field = by_tag[tag].pop()
        room[tag] -= _size(field) + _DIRECTORY_ENTRY
        dropped.add(id(field))
    record.fields = [field for field in record.fields if id(field) not in dropped]
