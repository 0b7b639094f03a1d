"""Binary MARC (ISO 2709), in UTF-8 or MARC-8."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr

import pymarc

from indexer.source.files.finding import DAMAGE, damaged
from indexer.source.files.inputs import Input, Reading, Unreadable
from indexer.source.lift.marc.record import ControlField, DataField, MarcRecord, Subfield
from indexer.source.lift.marc.summary import marc_reference
from indexer.source.lift.reference import Reference

_WRONG_LENGTH = "A MARC record is longer than its leader states, and was read by the marks between its fields"
_NOT_MARC8 = (
    "A MARC record says that it is in MARC-8, but has other bytes, which became spaces. "
    "Name its real encoding, such as --encoding cp1252"
)


def read_marc(source: Input, reading: Reading) -> Iterator[Reference]:
    logging.getLogger("pymarc").setLevel(logging.CRITICAL)
    for number, content in enumerate(_binary_records(source), 1):
        try:
            # pymarc tells of a byte that MARC-8 lacks only by printing it.
            with warnings.catch_warnings(action="ignore"), redirect_stderr(io.StringIO()) as complaints:
                record = _read(content, f"{source.name}, record {number}", reading)
            if complaints.getvalue():
                reading.warnings.add(_NOT_MARC8, f"{source.name}, record {number}")
            reference = marc_reference(record, None)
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


def _read(content: bytes, place: str, reading: Reading) -> MarcRecord:
    if content.endswith(b"\x1e\x1d") and not (content[:5].isdigit() and int(content[:5]) != len(content)):
        return _plain(_decoded(content, reading.job.encoding))
    record = _by_its_marks(content)
    reading.warnings.add(_WRONG_LENGTH, place)
    return record


def _by_its_marks(content: bytes) -> MarcRecord:
    """Lengths are wrong in a record of over 99,999 bytes, and in a file that was converted to UTF-8 as plain text."""
    directory, *fields = content[24:].removesuffix(b"\x1e\x1d").split(b"\x1e")
    tags = [directory[start : start + 3].decode("ascii", "replace") for start in range(0, len(directory), 12)]
    is_too_short = content[:5].isdigit() and len(content) < int(content[:5])
    if is_too_short or not content.endswith(b"\x1e\x1d") or len(tags) != len(fields):
        raise ValueError("its length is not the one that its leader states")
    record = MarcRecord(content[:24].decode("ascii", "replace"), [], [])
    for tag, field in zip(tags, fields, strict=True):
        first, *subfields = field.decode().split("\x1f")
        if tag < "010":
            record.control_fields.append(ControlField(tag, first))
        else:
            record.fields.append(DataField(tag, first, [Subfield(part[:1], part[1:]) for part in subfields]))
    return record


def _decoded(content: bytes, named_encoding: str | None) -> pymarc.Record:
    try:
        is_utf8 = not content.decode().isascii()
    except UnicodeDecodeError:
        is_utf8 = False
        if named_encoding:
            # pymarc takes its own spelling of Latin-1 to mean MARC-8.
            encoding = named_encoding.replace("iso8859-1", "latin-1")
            return pymarc.Record(content[:9] + b" " + content[10:], file_encoding=encoding)
    return pymarc.Record(content, force_utf8=is_utf8)


def _plain(record: pymarc.Record) -> MarcRecord:
    plain = MarcRecord(str(record.leader), [], [])
    for field in record.fields:
        if field.is_control_field():
            plain.control_fields.append(ControlField(field.tag, field.data or ""))
        else:
            subfields = [Subfield(*subfield) for subfield in field.subfields]
            plain.fields.append(DataField(field.tag, "".join(field.indicators or "  "), subfields))
    return plain
