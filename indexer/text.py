"""Reading the text files that people write by hand, however their editor saved them."""

import codecs
import re
from pathlib import Path

from indexer.errors import SetupError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CURLY_QUOTES = "“”„‘’‚«»"
STRAIGHT_QUOTES = "{} is a curly quotation mark, as word processors make them. Type a straight one: \" or '."
_THOUSANDS_MARK = re.compile(r"(?<![\d,.])(\d{1,2})[,.'\s](?=\d{3}(?!\d))")


def evident_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes prove: by a byte-order mark, or by UTF-16's zero bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and head[0] and head[2] and not head[1] and not head[3]:
        return "utf-16-le"
    if len(head) >= 4 and head[1] and head[3] and not head[0] and not head[2]:
        return "utf-16-be"
    return None


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise SetupError(f"cannot be read ({error.strerror}). Check the path.", str(path)) from error


def read_text(path: Path) -> str:
    """A job file, query or map as text with plain line ends. A legacy code page is never guessed."""
    return decode(read_bytes(path), str(path))


def decode(content: bytes, name: str) -> str:
    try:
        text = content.decode(evident_encoding(content) or "utf-8")
    except UnicodeDecodeError as error:
        raise SetupError(
            f"the byte 0x{error.object[error.start]:02X} is not UTF-8, and the file does not say which encoding "
            "it is in. Save it as UTF-8.",
            name,
            content.count(b"\n", 0, error.start) + 1,
        ) from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def without_thousands_marks(numbers: str) -> str:
    """Page 1,024 is one number."""
    return _THOUSANDS_MARK.sub(r"\1", numbers)
