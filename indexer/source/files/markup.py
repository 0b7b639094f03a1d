"""XML of any kind as a stream: checked, with its internal entities expanded, and nothing fetched."""

import re
from collections.abc import Callable, Iterable, Iterator
from html.entities import html5
from urllib.parse import quote
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from lxml import etree

from indexer.rdf.prefixes import PREFIXES
from indexer.source.files.decoding import UNDECODED, Text
from indexer.source.files.inputs import Unreadable
from indexer.source.files.mending import mended
from indexer.tally import Warnings

_LONGEST_ENTITY = 1 << 16
_DEEPEST_ELEMENT = 2000
_REFERENCE = re.compile(r"&([^#;\s]+);")
_RECORD = re.compile(r"<(\w+:)?record[\s>]")
_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")
_USUAL_PREFIXES = PREFIXES | {
    "dcterms": PREFIXES["dct"],
    "oai_dc": "http://www.openarchives.org/OAI/2.0/oai_dc/",
    "xlink": "http://www.w3.org/1999/xlink",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}


def _guarded_parser() -> expat.XMLParserType:
    parser = expat.ParserCreate("utf-8")
    sizes = dict.fromkeys(_PREDEFINED, 1)
    values: dict[str, str] = {}

    def refuse(cause: str) -> None:
        raise Unreadable(cause, parser.CurrentLineNumber)

    def declare(name: str, _is_parameter: bool, value: str | None, *rest: str | None) -> None:
        if value is None and not rest[-1]:  # with a notation, it only names an image
            refuse(f"the external entity '{name}' is refused. Put its text into the file.")
        values.setdefault(name, value or "")

    def size(name: str, depth: int = 0) -> int:
        if name not in sizes:
            value = values.get(name, "")
            inner = sum(size(other, depth + 1) for other in _REFERENCE.findall(value)) if depth < 20 else 1 << 30
            sizes[name] = len(value) + inner
            if sizes[name] > _LONGEST_ENTITY:
                refuse(f"the entity '{name}' expands to too much text, and is refused.")
        return sizes[name]

    def skipped(name: str, _is_parameter: bool) -> None:
        """The DTDs of JATS and EAD, which are never fetched, declare the characters that HTML has."""
        if f"{name};" not in html5:
            refuse(f"the entity '{name}' is not declared in the file.")
        if parser.CharacterDataHandler:
            parser.CharacterDataHandler(html5[f"{name};"])

    def measure() -> None:
        for name in values:
            size(name)

    parser.EntityDeclHandler = declare
    parser.EndDoctypeDeclHandler = measure
    parser.SkippedEntityHandler = skipped
    return parser


def _push(parser: expat.XMLParserType, block: str, *, last: bool = False) -> None:
    try:
        parser.Parse(block.encode(), last)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code).replace("not well-formed (invalid token)", "an illegal character")
        hint = "The file seems to be cut off." if last else "Look for a bare '&' or '<', or an unclosed element."
        raise Unreadable(f"not well-formed XML: {cause} at column {error.offset + 1}. {hint}", error.lineno) from error


def checked(blocks: Iterable[str]) -> Iterator[str]:
    """The text unchanged, as far as it is well-formed. pyoxigraph alone takes a cut-off file for a whole one."""
    parser = _guarded_parser()
    for block in blocks:
        _push(parser, block)
        yield block
    _push(parser, "", last=True)


class _Prefixes:
    """A record that was cut out of a larger file has lost the prefixes that were declared around it."""

    def __init__(self, file: str, warnings: Warnings) -> None:
        self._file, self._warnings = file, warnings
        self._declared = [frozenset({"xml", "xmlns"})]

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        declared = self._declared[-1]
        if own := [key[6:] for key in attributes if key.startswith("xmlns:")]:
            declared = declared.union(own)
        for prefix in [each.partition(":")[0] for each in (name, *attributes) if ":" in each]:
            if prefix not in declared:
                attributes[f"xmlns:{prefix}"] = _USUAL_PREFIXES.get(prefix, f"urn:ldindex:prefix:{quote(prefix)}")
                declared |= {prefix}
                kind = "An XML prefix is not declared, and was taken in its usual sense"
                self._warnings.add(kind, f"{self._file}, line {line}: {prefix}")
        self._declared.append(declared)

    def end(self) -> None:
        self._declared.pop()


def rewritten(blocks: Iterable[str], prefixes: _Prefixes | None = None) -> Iterator[str]:
    """Plain XML without a DTD, each element on the line it had."""
    parser = _guarded_parser()
    parser.buffer_text = True
    pieces: list[str] = []
    line, depth = 1, 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal line, depth
        if (depth := depth + 1) > _DEEPEST_ELEMENT:
            raise Unreadable("its elements are nested too deeply.", parser.CurrentLineNumber)
        if label := attributes.get("rdf:nodeID"):
            attributes["rdf:nodeID"] = "n" + label.encode().hex()  # publishers' labels often start with a digit
        if prefixes:
            prefixes.start(name, attributes, parser.CurrentLineNumber)
        written = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items())
        breaks = max(0, parser.CurrentLineNumber - line)
        pieces.append(f"<{name}{written}" + "\n" * breaks + ">")
        line += breaks

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        if prefixes:
            prefixes.end()
        pieces.append(f"</{name}>")

    def characters(content: str) -> None:
        nonlocal line
        pieces.append(escape(content, {"\r": "&#13;"}))
        line += content.count("\n")

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, characters
    for block in blocks:
        _push(parser, block)
        yield "".join(pieces)
        pieces.clear()
    _push(parser, "", last=True)
    yield "".join(pieces)


def root_element(text: Text) -> tuple[str, set[str]]:
    """The root's name as ``{namespace}local``, and the namespaces that it declares."""
    parser = _guarded_parser()
    found: list[tuple[str, dict[str, str]]] = []
    parser.StartElementHandler = lambda name, attributes: found.append((name, attributes))
    for _, block in text.raw_blocks():
        for start in range(0, len(block), 2048):
            try:
                _push(parser, UNDECODED.sub("?", block[start : start + 2048]))
            except Unreadable:
                if not found:  # a fault further on is the reader's to mend or report
                    raise
            if found:
                name, attributes = found[0]
                prefix, _, local = name.rpartition(":")
                namespace = attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
                return f"{{{namespace}}}{local}", {iri for key, iri in attributes.items() if key.startswith("xmlns")}
    raise Unreadable("not well-formed XML: it has no element. The file seems to be cut off.", 1)


def _read_through(blocks: Iterable[str]) -> None:
    for _ in checked(blocks):
        pass


def outermost_elements(
    text: Text,
    is_wanted: Callable[[etree._Element], bool],
    repairs: Warnings | None = None,
    watcher_of: Callable[[etree._Element], Callable[[str, etree._Element], None] | None] = lambda _: None,
) -> Iterator[etree._Element]:
    """The wanted elements of a well-formed file, one at a time, so that its size does not matter.

    With ``repairs``, faults within ``record`` elements are mended, and counted there. A wanted element may have a
    watcher, which sees the start and the end of each element inside it.
    """

    def mended_blocks(warnings: Warnings) -> Iterator[str]:
        return mended((block for _, block in text.raw_blocks()), text.name, warnings)

    try:
        _read_through(text.blocks())
        blocks = text.blocks()
    except Unreadable:
        if repairs is None or "<!ENTITY" in text.head or not _RECORD.search(text.head):
            raise
        _read_through(mended_blocks(Warnings()))
        blocks = mended_blocks(repairs)
    parser = etree.XMLPullParser(("start", "end"), resolve_entities=False, huge_tree=True)
    current = watcher = None
    try:
        for block in rewritten(blocks, _Prefixes(text.name, Warnings() if repairs is None else repairs)):
            parser.feed(block.encode())
            for event, element in parser.read_events():
                if event == "start" and current is None and is_wanted(element):
                    current, watcher = element, watcher_of(element)
                elif event == "end" and current is not None and element is current:
                    yield current
                    current.clear(keep_tail=True)
                    while current.getprevious() is not None and (parent := current.getparent()) is not None:
                        del parent[0]
                    current = watcher = None
                elif watcher:
                    watcher(event, element)
        parser.close()
    except etree.XMLSyntaxError as error:
        raise Unreadable(f"not well-formed XML: {error.msg}", error.lineno) from error
