"""Mending the XML of repositories and catalogues, so that one pasted character costs at worst its own record.

libxml2's own recovery is not used, since it drops text without saying where.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html.entities import html5
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from indexer.source.files.decoding import UNDECODED, not_in_encoding
from indexer.tally import Warnings

# This element stands in for a record that cannot be mended. Its text is the cause.
BROKEN_RECORD = "{urn:ldindex:lift}broken"

FORBIDDEN = "A character that XML forbids was replaced by a space"
UNESCAPED = "An HTML entity, or a bare '&' or '<', made a record ill-formed XML and was read as text"
NOT_UTF8 = "Bytes that are not UTF-8 in an OAI-PMH answer were read as Windows-1252"

_NAME = r"[^\W\d][\w.-]*(?::[^\W\d][\w.-]*)?"
_TAG = rf"""<(?P<closes>/?)(?P<name>{_NAME})(?:\s+{_NAME}\s*=\s*(?:"[^"<]*"|'[^'<]*'))*\s*(?P<empty>/?)>"""
_VERBATIM = r"<!\[CDATA\[.*?\]\]>|<!--.*?-->|<\?[^<>]*\?>|<!DOCTYPE[^<>]*>"
_MARKUP = re.compile(rf"{_VERBATIM}|{_TAG}|(?P<stray><|\]\]>)", re.DOTALL)
_REFERENCE = re.compile(
    rf"(?P<verbatim>{_VERBATIM})|(?P<numbers>(?:&#(?:\d{{1,9}}|[xX][\dA-Fa-f]{{1,8}});)+)|&(?P<entity>\w+;)?", re.DOTALL
)
_BOUNDARY = re.compile(
    rf"{_VERBATIM}|(?P<unfinished><!\[CDATA\[|<!--)|<(?P<closes>/?)(?P<record>(?:\w+:)?record)(?:\s[^<>]*)?(?<!/)>",
    re.DOTALL,
)
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_IDENTIFIER = re.compile(r"<(?:\w+:)?header\b.*?<(?:\w+:)?identifier>([^<]*)<", re.DOTALL)
_XML_ENTITIES = ("amp;", "lt;", "gt;", "quot;", "apos;")
_HTML_TAGS = ("p", "br", "i", "b", "em", "strong", "sub", "sup", "li", "span", "div", "font", "a")


@dataclass(frozen=True, slots=True)
class _Piece:
    text: str
    is_record: bool


def mended(blocks: Iterable[str], name: str, warnings: Warnings, *, guess_bytes: bool = False) -> Iterator[str]:
    """The same XML on the same lines, with each ``record`` element well-formed or replaced by BROKEN_RECORD.

    A file can be saved again in a known encoding. A server's answer cannot, so it is read with ``guess_bytes``.
    """
    line, prefixes = 1, set[str]()
    for piece in _pieces(blocks):
        repairs: Counter[str] = Counter()
        text = _with_guessed_bytes(piece.text, repairs) if guess_bytes else piece.text
        undecoded = UNDECODED.search(text)
        text = _with_legal_references(_with_legal_characters(text, repairs), repairs)
        identifier = _identifier(text)
        if not piece.is_record:
            prefixes.update(re.findall(r"xmlns:([\w.-]+)\s*=", text))
        elif undecoded:
            text = _broken(text, identifier, not_in_encoding(undecoded[0], "utf-8"))
            repairs.clear()
        elif _fault(text, prefixes):
            text = _with_stray_tags_as_text(text, repairs)
            if fault := _fault(text, prefixes):
                cause = f"this record is not well-formed XML: {fault}. Correct it where it comes from."
                text = _broken(text, identifier, cause)
                repairs.clear()
        for kind, count in repairs.items():
            warnings.add(kind, identifier or f"{name}, line {line}", count)
        line += piece.text.count("\n")
        yield text


def _pieces(blocks: Iterable[str]) -> Iterator[_Piece]:
    """The outermost records, and what stands between them."""
    waiting, position, depth = "", 0, 0
    for block, is_last in _with_end(blocks):
        waiting += block
        start = 0
        for mark in _BOUNDARY.finditer(waiting, position):
            if mark["unfinished"] and not is_last:
                break
            position = mark.end()
            if mark["record"] and not mark["closes"]:
                depth += 1
                if depth == 1:
                    yield _Piece(waiting[start : mark.start()], is_record=False)
                    start = mark.start()
            elif mark["record"] and depth:
                depth -= 1
                if depth == 0:
                    yield _Piece(waiting[start:position], is_record=True)
                    start = position
        else:
            position = max(position, waiting.rfind("<"))  # the next block may complete that tag
        if depth == 0:
            yield _Piece(waiting[start:position], is_record=False)
            start = position
        waiting, position = waiting[start:], position - start
    yield _Piece(waiting, is_record=False)


def _with_end(blocks: Iterable[str]) -> Iterator[tuple[str, bool]]:
    for block in blocks:
        yield block, False
    yield "", True


def _identifier(record: str) -> str:
    found = _IDENTIFIER.search(record)
    return etree.fromstring(f"<a>{found[1].replace(']]>', '')}</a>").findtext(".", "").strip() if found else ""


def _with_guessed_bytes(text: str, repairs: Counter[str]) -> str:
    def guessed(run: re.Match[str]) -> str:
        repairs[NOT_UTF8] += 1
        content = bytes(ord(character) - 0xDC00 for character in run[0])
        try:  # Java writes an emoji as two halves
            return _joined_halves(content.decode(errors="surrogatepass"))
        except UnicodeDecodeError:
            return content.decode("cp1252", "replace")

    return re.sub(f"{UNDECODED.pattern}+", guessed, text)


def _joined_halves(text: str) -> str:
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def _with_legal_characters(text: str, repairs: Counter[str]) -> str:
    text, count = _ILLEGAL.subn(" ", text)
    if count:
        repairs[FORBIDDEN] += count
    return text


def _with_legal_references(text: str, repairs: Counter[str]) -> str:
    def legal(found: re.Match[str]) -> str:
        if found["verbatim"] or found["entity"] in _XML_ENTITIES:
            return found[0]
        if found["numbers"]:
            numbers = re.findall(r"#(x?)(\w+)", found[0].lower())
            codes = [int(digits, 16 if is_hexadecimal else 10) for is_hexadecimal, digits in numbers]
            meant = _joined_halves("".join(chr(code) if code <= 0x10FFFF else "\0" for code in codes))
            meant = _with_legal_characters(meant, repairs)
        else:
            repairs[UNESCAPED] += 1
            meant = html5.get(found["entity"] or "", found[0])
        return "".join(f"&#{ord(character)};" for character in meant)

    return _REFERENCE.sub(legal, text) if "&" in text else text


def _with_stray_tags_as_text(record: str, repairs: Counter[str]) -> str:
    """Only tags that may be HTML become text. An unclosed field must not spill into its neighbour."""
    marks = list(_MARKUP.finditer(record))
    closed = {mark["name"] for mark in marks if mark["closes"]}
    strays = [mark for mark in marks if mark["stray"]]
    unclosed: list[re.Match[str]] = []
    for mark in marks:
        name = mark["name"]
        if not name or mark["empty"] or ":" in name or (name.lower() not in _HTML_TAGS and name in closed):
            if mark["closes"]:
                strays += unclosed
                unclosed = []
        elif not mark["closes"]:
            unclosed.append(mark)
        elif unclosed and unclosed[-1]["name"] == name:
            unclosed.pop()
        else:
            strays.append(mark)
    for mark in sorted(strays, key=lambda mark: -mark.start()):
        repairs[UNESCAPED] += 1
        record = record[: mark.start()] + escape(mark[0]) + record[mark.end() :]
    return record


def _fault(record: str, prefixes: set[str]) -> str:
    declarations = "".join(f' xmlns:{prefix}="urn:{number}"' for number, prefix in enumerate(prefixes - {"xml"}))
    try:
        etree.fromstring(f"<a{declarations}>{record}</a>", etree.XMLParser(resolve_entities=False, huge_tree=True))
    except etree.XMLSyntaxError as error:
        return re.sub(r",? line \d+(, column \d+)?", "", error.msg)
    return ""


def _broken(record: str, identifier: str, cause: str) -> str:
    element = f'<broken xmlns="urn:ldindex:lift" identifier={quoteattr(identifier)}>{escape(cause)}</broken>'
    return element + "\n" * record.count("\n")
