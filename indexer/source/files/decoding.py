"""Decoding an input to text with plain line ends."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from urllib.parse import quote

from indexer.errors import SetupError
from indexer.rdf.iris import is_iri, repair_iri
from indexer.source.files.finding import DAMAGE, damaged
from indexer.source.files.inputs import Input, Reading, Unreadable
from indexer.text import evident_encoding

DEFAULT_BASE = "urn:ldindex:source/"
HEAD_BYTES = 1 << 16

_BLOCK = 1 << 18
_XML_DECLARATION = re.compile(r"\A(\s*)<\?xml\s[^>]*\?>")
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([^"']+)|%\s*Encoding: *([\w-]+)""")
_META_CHARSET = re.compile(rb"""(?is)\s*<(?:!doctype html|html).{0,2000}?<meta[^>]*charset=["']?([\w-]+)""")
UNDECODED = re.compile("[\udc00-\udcff]")


def _keep_bytes(error: UnicodeError) -> tuple[str, int]:
    """As "surrogateescape", which gives up on the ASCII bytes in damaged UTF-16."""
    assert isinstance(error, UnicodeDecodeError)
    return "".join(chr(0xDC00 + byte) for byte in error.object[error.start : error.end]), error.end


codecs.register_error("ldindex-keep", _keep_bytes)


@dataclass(frozen=True, slots=True)
class Text:
    """An input whose encoding is settled."""

    source: Input
    encoding: str
    head: str
    base: str

    @property
    def name(self) -> str:
        return self.source.name

    def raw_blocks(self) -> Iterator[tuple[int, str]]:
        """Runs of whole lines, each with the number of its first. See ``check`` for bytes that did not decode."""
        line = 1
        try:
            with self.source.open() as stream:
                text = io.TextIOWrapper(stream, self.encoding, "ldindex-keep")
                while block := text.read(_BLOCK):
                    block += text.readline()
                    yield line, _without_encoding(block) if line == 1 else block
                    line += block.count("\n")
        except DAMAGE as error:
            raise damaged(error, line) from error

    def blocks(self) -> Iterator[str]:
        for line, block in self.raw_blocks():
            self.check(block, line)
            yield block

    def lines(self) -> Iterator[str]:
        """Lines with their ends, not yet checked, so that a bad byte can cost just its own record."""
        for _, block in self.raw_blocks():
            yield from io.StringIO(block)

    def check(self, text: str, line: int) -> None:
        if not text.isascii() and (bad := UNDECODED.search(text)):
            raise Unreadable(not_in_encoding(bad[0], self.encoding), line + text.count("\n", 0, bad.start()))


def not_in_encoding(undecoded: str, encoding: str) -> str:
    return (
        f"the byte 0x{ord(undecoded) - 0xDC00:02X} is not {encoding.upper().removesuffix('-SIG')}. "
        "Save the file as UTF-8, or name its encoding, such as --encoding cp1252."
    )


def _without_encoding(text: str) -> str:
    """XML parsers would trust the declared encoding, which no longer holds."""
    return _XML_DECLARATION.sub(
        lambda match: '<?xml version="1.0"?>' + "\n" * match[0].count("\n"), text.lstrip("\ufeff")
    )


def open_text(source: Input, reading: Reading, declared: str | None = None) -> Text:
    try:
        with source.open() as stream:
            start = stream.read(HEAD_BYTES)
        encoding = evident_encoding(start) or _declared(start, declared, source, reading) or _unmarked(source, reading)
    except DAMAGE as error:
        raise damaged(error, 1) from error
    head = io.TextIOWrapper(io.BytesIO(start), encoding, "ldindex-keep").read()
    return Text(source, encoding, _without_encoding(head), _base(source, reading))


def _declared(start: bytes, name: str | None, source: Input, reading: Reading) -> str | None:
    if match := _DECLARED.match(start) or _META_CHARSET.match(start):
        name = name or (match[1] or match[2]).decode("ascii", "replace")
    if name is None:
        return None
    try:
        "".encode(name)
        encoding = codecs.lookup(name).name
    except LookupError:
        if reading.job.encoding:
            return None
        raise Unreadable(f"it declares the unknown encoding '{name}'. Name the real one with --encoding.", 1) from None
    if encoding.startswith("utf") or encoding == "ascii":
        return None  # real UTF-16 is evident, so an editor has saved this file again
    if not start.isascii() and is_utf8(source):
        reading.warnings.add(
            "A file declares a legacy encoding but is valid UTF-8, and was read as UTF-8", f"{source.name}, line 1"
        )
        return "utf-8"
    return encoding


def _unmarked(source: Input, reading: Reading) -> str:
    encoding = reading.job.encoding
    return encoding if encoding and not is_utf8(source) else "utf-8"


def is_utf8(source: Input) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with source.open() as stream:
        try:
            while block := stream.read(_BLOCK):
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return False
    return True


def checked_base(base: str | None) -> str:
    if base and not is_iri(base):
        raise SetupError(f"The base '{base}' is no IRI. Give one such as https://library.example.org/id/.")
    return base or DEFAULT_BASE


def _base(source: Input, reading: Reading) -> str:
    """The file's name, but not its folder, is part of the base: two files that each say <#it> mean two things."""
    if source.address:
        return repair_iri(source.address)
    base = checked_base(reading.job.base)
    name = re.sub(r"\.(gz|bz2|xz)$", "", PurePath(source.name).name)
    return base + quote(name, errors="surrogateescape") if base.endswith("/") else base


class Feed(io.RawIOBase):
    """Pieces of text as a UTF-8 stream, for a parser to pull from."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces = pieces
        self._piece = io.BytesIO()
        self.pieces_taken = 0

    def read(self, size: int = -1, /) -> bytes:
        while not (content := self._piece.read(size)):
            piece = next(self._pieces, None)
            if piece is None:
                break
            self._piece = io.BytesIO(piece.encode())
            self.pieces_taken += 1
        return content
