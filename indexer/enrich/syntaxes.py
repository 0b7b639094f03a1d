"""Cutting MARC into records and adding fields to them, byte by byte, so that nothing else changes."""

import codecs
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr
from itertools import pairwise
from typing import NamedTuple
from xml.sax.saxutils import escape

import pymarc
from lxml import etree

from indexer.enrich.headings import TAGS
from indexer.errors import SetupError
from indexer.source.lift.marc.record import DataField, Subfield, marcxml_field
from indexer.text import evident_encoding
from indexer.xml import xml_parser

MARK = "ldindex"  # in subfield 2 of each field that is added
MOST_BYTES = 99_999
_MOST_IN_FIELD = 9_999
_LONGEST_PIECE = 64 * 2**20
_BETWEEN_RECORDS = b"\r\n\0\x1a \xef\xbb\xbf"

Subfields = list[tuple[str, str]]


class Damaged(Exception):
    pass


class TooLong(Exception):
    pass


class Parsed(NamedTuple):
    id: str
    headings: list[DataField]


class Syntax(ABC):
    """A piece is one record, with whatever stands between it and the one before."""

    _END: re.Pattern[bytes]

    def pieces(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        rest = b""
        for block in blocks:
            rest, start = rest + block, 0
            for end in self._END.finditer(rest, max(len(rest) - len(block) - 100, 0)):
                yield rest[start : end.end()]
                start = end.end()
            rest = rest[start:]
            if len(rest) > _LONGEST_PIECE:
                yield rest
                rest = b""
        yield rest

    @abstractmethod
    def parse(self, piece: bytes) -> Parsed | None:
        """None if the piece holds no record. Raises Damaged."""

    @abstractmethod
    def with_fields(self, piece: bytes, tag: str, fields: list[Subfields]) -> bytes:
        """The piece with these fields in place of any that were added before. Raises TooLong."""


def syntax_of(head: bytes, name: str) -> Syntax:
    start = head.lstrip(_BETWEEN_RECORDS + b"\t")
    if (encoding := evident_encoding(head)) and encoding != "utf-8-sig":
        raise SetupError(f"it is in {encoding.upper()}. Save it as UTF-8.", name)
    if start.startswith(b"<"):
        declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""", start)
        try:
            return Xml(codecs.lookup(declared[1].decode()).name if declared else "utf-8")
        except LookupError as error:
            raise SetupError(f"it declares an {error}. Save it as UTF-8.", name) from error
    if b"\x1e" in head:
        return Binary()
    raise SetupError("it is empty." if not start else "it is neither binary MARC nor MARCXML.", name)


class Binary(Syntax):
    _END = re.compile(b"\x1d")

    def parse(self, piece: bytes) -> Parsed | None:
        if not (record := piece.lstrip(_BETWEEN_RECORDS)):
            return None
        is_unicode, id, headings = _is_unicode(record), "", []
        for tag, data in _fields(record):
            if tag == "001":
                id = data[:-1].decode(errors="replace")
            elif TAGS.fullmatch(tag):
                parts = _decoded(data[:-1], is_unicode)
                headings.append(DataField(tag, parts[0], [Subfield(part[:1], part[1:]) for part in parts[1:]]))
        return Parsed(id, headings)

    def with_fields(self, piece: bytes, tag: str, fields: list[Subfields]) -> bytes:
        record = piece.lstrip(_BETWEEN_RECORDS)
        mark = f"\x1f2{MARK}\x1e".encode()
        if not fields and mark not in record:
            return piece
        kept = [field for field in _fields(record) if not (field[0] >= "900" and field[1].endswith(mark))]
        encode = str.encode if _is_unicode(record) else _for_marc8
        added = [
            (tag, b"  " + data + mark)
            for field in fields
            for data in _portions([b"\x1f" + encode(code + text) for code, text in field])
        ]
        place = len(kept)
        while place and kept[place - 1][0] > tag:
            place -= 1
        kept[place:place] = added
        entries, start = [], 0
        for each, data in kept:
            entries.append(f"{each}{len(data):04}{start:05}")
            start += len(data)
        base = 24 + 12 * len(kept) + 1
        if base + start + 1 > MOST_BYTES:
            raise TooLong
        leader = b"%05d%b%05d%b" % (base + start + 1, record[5:12], base, record[17:24])
        body = b"".join([leader, "".join(entries).encode("latin-1"), b"\x1e", *(data for _, data in kept), b"\x1d"])
        return piece[: len(piece) - len(record)] + body


def _fields(record: bytes) -> list[tuple[str, bytes]]:
    try:
        length, base = int(record[:5]), int(record[12:17])
        directory = record[24 : base - 1].decode("latin-1")
        places = [
            (directory[at : at + 3], base + int(directory[at + 7 : at + 12]), int(directory[at + 3 : at + 7]))
            for at in range(0, len(directory), 12)
        ]
    except ValueError as error:
        raise Damaged("its leader or its directory cannot be read") from error
    fields = [(tag, record[start : start + size]) for tag, start, size in places]
    is_whole = length == len(record) == base + sum(size for _, _, size in places) + 1 and record.endswith(b"\x1d")
    if not is_whole or not all(data.endswith(b"\x1e") for _, data in fields):
        raise Damaged("its length is not the one that its leader and its directory state")
    return fields


def _is_unicode(record: bytes) -> bool:
    """Many exports are in UTF-8 and do not say so."""
    if record[9:10] == b"a" or record.isascii():
        return record[9:10] == b"a"
    try:
        record.decode()
    except UnicodeDecodeError:
        return False
    return True


def _decoded(data: bytes, is_unicode: bool) -> list[str]:
    try:
        if is_unicode or (data.isascii() and b"\x1b" not in data):
            return data.decode().split("\x1f")
        with redirect_stderr(io.StringIO()):  # pymarc prints each byte that MARC-8 lacks
            return [
                part[:1].decode("latin-1") + pymarc.marc8_to_unicode(part[1:], True) for part in data.split(b"\x1f")
            ]
    except UnicodeDecodeError as error:
        raise Damaged("it is not in the encoding that its leader states") from error


def _for_marc8(text: str) -> bytes:
    """MARC 21's lossless way of writing any character in a MARC-8 record."""
    return re.sub(r"[^ -~]", lambda letter: f"&#x{ord(letter[0]):04X};", text).encode()


def _portions(subfields: list[bytes]) -> Iterator[bytes]:
    room = _MOST_IN_FIELD - len(MARK) - 5
    portion = b""
    for subfield in subfields:
        if len(subfield) > room:
            raise TooLong
        if len(portion) + len(subfield) > room:
            yield portion
            portion = b""
        portion += subfield
    yield portion


class Xml(Syntax):
    _END = re.compile(rb"</(?:[\w.-]+:)?record\s*>")
    _START = re.compile(rb"<((?:[\w.-]+:)?)record[\s>]")
    _ADDED = re.compile(
        rb"<([\w.-]+:|)datafield(?=[^>]*\stag=.9)[^>]*>(?:(?!</\1datafield).)*?"
        rb"<\1subfield code=.2.>%b</\1subfield>\s*</\1datafield>" % MARK.encode(),
        re.DOTALL,
    )

    def __init__(self, encoding: str) -> None:
        self._encoding = encoding

    def parse(self, piece: bytes) -> Parsed | None:
        if not (starts := list(self._START.finditer(piece))) or b"field" not in piece:
            return None  # the end of the file, or of an envelope
        if sum(b"leader" in piece[one.end() : other.start()] for one, other in pairwise(starts)):
            raise Damaged("the one before it is not closed")
        try:
            record = piece[starts[-1].start() :].decode(self._encoding)
            # Their namespaces are declared further up in the file.
            prefixes = set(
                re.findall(r"[<\s]([A-Za-z_][\w.-]*):[\w.-]+", record if starts[-1][1] else record.partition(">")[0])
            ) - {"xml", "xmlns"}
            declared = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in prefixes)
            (element,) = etree.fromstring(f"<all{declared}>{record}</all>", xml_parser())
        except (UnicodeDecodeError, etree.XMLSyntaxError, ValueError) as error:
            raise Damaged("it is not well-formed XML") from error
        fields = (field for field in element.iterchildren("{*}datafield") if TAGS.fullmatch(field.get("tag", "")))
        return Parsed(element.findtext("{*}controlfield[@tag='001']") or "", [marcxml_field(field) for field in fields])

    def with_fields(self, piece: bytes, tag: str, fields: list[Subfields]) -> bytes:
        if MARK.encode() in piece:
            piece = self._ADDED.sub(b"", piece)
        end = piece.rindex(b"</")
        prefix = piece[end + 2 : piece.index(b"record", end)].decode()
        written = []
        for field in fields:
            written.append(f'<{prefix}datafield tag="{tag}" ind1=" " ind2=" ">')
            written += [
                f'<{prefix}subfield code="{code}">{escape(text)}</{prefix}subfield>'
                for code, text in (*field, ("2", MARK))
            ]
            written.append(f"</{prefix}datafield>")
        return piece[:end] + "".join(written).encode(self._encoding, "xmlcharrefreplace") + piece[end:]
