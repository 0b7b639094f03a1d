"""Telling a file's format from its content, since extensions lie."""

import re
from enum import Enum, auto

from pyoxigraph import RdfFormat, parse

from indexer.source.files.decoding import HEAD_BYTES, Text


class Format(Enum):
    EMPTY = auto()
    LINES = auto()  # N-Triples or N-Quads
    TURTLE = auto()  # or TriG, or N3
    XML = auto()
    HTML = auto()
    JSON = auto()
    BIBTEX = auto()
    RIS = auto()
    MARC = auto()
    TABLE = auto()  # the last resort: only a header row can confirm it
    BINARY = auto()


_STATEMENT = re.compile(r"""(<[^>]*>|<[^\s"]*>|_:\S+)\s*<[^>]*>\s*(<.*>|_:.+|".*"\S*(\s+\S+)?)\s*\.\s*(#.*)?""")
_DIRECTIVE = re.compile(r"(?im)^\s*(@?prefix\s+[^\s:]*:\s*<|@?base\s*<|@keywords\b|@?version\s+[\"'])")
_TURTLE_START = re.compile(r"(?i)<[^>\n]*>|_:|\[\s*(\]|a\s|<|[\w-]*:)|\{\s*<|graph\s+<|[\w-]*:[\w-]+\s+(a\s|<|[\w-]*:)")
_XML_START = re.compile(r"<(\?|!|[\w.-]+(:[\w.-]+)?(\s+[\w:.-]+\s*=|\s*/?>))")
_TWO_IRIS = re.compile(r"<[^>\s]*>\s*(a\s|[\w-]*:\w+\s|<[^>\s]*>\s*(\"|_:|\[|<[^>\s]*>\s*[.;,]))")
_HTML = re.compile(r"(?is)(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*+<(!doctype\s+html|html|head|body)\b")
# With a comment or a code fence above it, JSON is still told as JSON, and refused for that line.
_JSON_START = re.compile(r"""((//|/\*|```).*\n\s*)*(\{\s*["}]|\[\s*(\{|\[|"|\]\s*$))""")
_BIBTEX_ENTRY = re.compile(r"(?m)^\s*@[A-Za-z]+\s*[{(]")
_RIS_START = re.compile(r"(?im)^\s*TY[ \xa0\t]{1,2}[-–]")
_MARC_LEADER = re.compile(r"\s*[\d ]{5}.{7}\d{5}.{7}\d{12}")


def sniff(text: Text) -> Format:
    head = text.head.strip()
    if not head:
        return Format.EMPTY if len(text.head) < HEAD_BYTES // 4 else Format.TURTLE
    if _MARC_LEADER.match(head) and "\x1e" in head:
        return Format.MARC
    if head.count("\0", 0, 1024) > 16 or head.startswith("%PDF"):
        return Format.BINARY
    if _HTML.match(head):
        return Format.HTML
    if _XML_START.match(head) and not _TWO_IRIS.match(head):
        return Format.XML
    if _JSON_START.match(head):
        return Format.JSON
    if _DIRECTIVE.search(head):
        return Format.TURTLE
    return _without_landmark(text)


def _without_landmark(text: Text) -> Format:
    lines = [line for line in map(str.strip, text.head.split("\n")) if line and not line.startswith("#")]
    if len(text.head) >= HEAD_BYTES // 4 and len(lines) > 1:
        lines.pop()  # it may be cut
    statements = sum(bool(_STATEMENT.fullmatch(line)) for line in lines)
    if not lines:
        return Format.TURTLE
    if statements == len(lines) and _parses(lines[:20], RdfFormat.N_QUADS):
        return Format.LINES
    if statements:
        is_turtle = _parses(lines, RdfFormat.TRIG) or sum(line.endswith((";", "[")) for line in lines) > statements / 3
        return Format.TURTLE if is_turtle and not _parses(lines, RdfFormat.N_QUADS) else Format.LINES
    if sum(line.startswith('{"') for line in lines) > len(lines) / 2:
        return Format.JSON  # JSON Lines with a bad first line
    if _RIS_START.search(text.head):
        return Format.RIS
    if _BIBTEX_ENTRY.search(text.head):
        return Format.BIBTEX
    return Format.TURTLE if _TURTLE_START.match(lines[0]) else Format.TABLE


def _parses(lines: list[str], syntax: RdfFormat) -> bool:
    content = "\n".join(lines).encode(errors="replace")
    try:
        for _ in parse(content, syntax, lenient=True):
            pass
    except SyntaxError as error:
        # A long head may end in the middle of a statement.
        return len(content) >= HEAD_BYTES // 8 and (error.end_lineno or 0) >= len(lines)
    return True
