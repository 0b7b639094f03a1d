"""Parsing XML that people wrote, and the limits that every stylesheet runs under."""

import re

from lxml import etree

from indexer.errors import SetupError
from indexer.text import CURLY_QUOTES, STRAIGHT_QUOTES, decode, evident_encoding

SANDBOX = etree.XSLTAccessControl(
    read_file=True, write_file=False, create_dir=False, read_network=False, write_network=False
)

_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_CURLY_IN_TAG = re.compile(rf"""\s[\w:-]+\s*=\s*(?:([{CURLY_QUOTES}])|"[^"<]*?([“”])(?:\s*/?>|\s+[\w:-]+=))""")
_OPEN_VALUE = re.compile(r"""=\s*"[^"<]*<""")
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.:-]+)""")


def xml_parser() -> etree.XMLParser:
    """A parser that expands internal entities, within libxml2's bounds, and loads no external ones."""
    return etree.XMLParser(resolve_entities="internal", no_network=True, load_dtd=False)


def xml_text(content: bytes, name: str) -> str:
    """An XML file's text. A byte-order mark outranks the declaration, which editors leave stale."""
    declared = _DECLARED_ENCODING.match(content)
    encoding = declared[1].decode() if declared and not evident_encoding(content) else "utf-8"
    if not encoding.lower().startswith("utf"):
        try:
            content = content.decode(encoding).encode()
        except (LookupError, UnicodeDecodeError) as error:
            raise SetupError(f"is not in its declared encoding, {encoding}. Save it as UTF-8.", name, 1) from error
    return decode(content, name)


def as_utf8(text: str) -> bytes:
    """The text for a parser: without its declaration, and with every line where it was."""
    declaration = _DECLARATION.match(text)
    return ("\n" * declaration[0].count("\n") + text[declaration.end() :] if declaration else text).encode()


def parse_xml(content: bytes, name: str) -> "etree._ElementTree":
    return parse_utf8(as_utf8(xml_text(content, name)), name)


def parse_utf8(content: bytes, name: str, parser: etree.XMLParser | None = None) -> "etree._ElementTree":
    try:
        return etree.fromstring(content, parser or xml_parser(), base_url=name).getroottree()
    except etree.XMLSyntaxError as error:
        said = re.sub(r", line \d+, column \d+$", "", error.msg)
        problem, line = _in_plain_words(said, content.decode(errors="replace"), error.lineno or 1)
        raise SetupError(f"not well-formed XML: {problem}", name, line) from error


def _in_plain_words(said: str, text: str, line: int) -> tuple[str, int]:
    """What libxml2 means, and the line where the mistake is. It names the one where it noticed."""
    read = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), "\n".join(text.split("\n")[:line]))
    if "EntityRef" in said:
        return "a bare & must be written &amp;, also in an address.", line
    if entity := re.match(r"Entity '(\w+)' not defined", said):
        return f"XML does not know &{entity[1]};. Type the character itself, or write &amp; for a bare &.", line
    if "Att" in said.title() and (curly := _CURLY_IN_TAG.search(read)):
        return STRAIGHT_QUOTES.format(curly[1] or curly[2]), read.count("\n", 0, curly.start()) + 1
    if "Unescaped '<'" in said:
        starts = [value.start() for value in _OPEN_VALUE.finditer(read)]
        line = read.count("\n", 0, starts[-1]) + 1 if starts else line
        return "an attribute lacks its closing quotation mark, or holds a <, which must be written &lt;.", line
    if prefix := re.match(r"Namespace prefix (\S+)", said):
        return f'the prefix {prefix[1]} is not declared. Add xmlns:{prefix[1]}="..." to the first element.', line
    if tags := re.match(
        r"(?:Opening and ending tag mismatch:|Premature end of data in tag) (\S+) line (\d+)(?: and (\S+))?", said
    ):
        unclosed, start, closed = tags.groups()
        if closed is None or _is_open(closed, read):
            return f"this <{_written(unclosed, text)}> is never closed.", int(start)
        return f"</{_written(closed, text)}> does not close <{_written(unclosed, text)}> of line {start}.", line
    return f"{said}.", line


def _is_open(name: str, read: str) -> bool:
    """Whether an element is open where the text's last end tag of that name stands."""
    name = rf"(?:[\w.-]+:)?{re.escape(name)}"
    return len(re.findall(rf"<{name}(?:\s[^<]*?)?(?<!/)>", read)) >= len(re.findall(rf"</{name}\s*>", read))


def _written(name: str, text: str) -> str:
    """libxml2 leaves out the prefix."""
    found = re.search(rf"</?((?:[\w.-]+:)?{re.escape(name)})[\s>]", text)
    return found[1] if found else name
