"""N-Triples and N-Quads. Clean blocks are parsed natively, and a bad line costs only itself."""

import re
from collections.abc import Iterator

from pyoxigraph import RdfFormat, parse, serialize

from indexer.source.files.decoding import Text
from indexer.source.files.inputs import TOO_LONG, Batch, Reading, Unreadable, has_too_long_a_line
from indexer.source.files.terms import WarningsAt, legal_iri, legal_language, syntax_cause

# An IRI ends at the ">" that another term follows: SICI-style DOIs hold "<" and ">" themselves.
_TERM = re.compile(
    r"""(?P<text>"(?:[^"\\]|\\.)*+")(?:@(?P<language>[\w-]*))?"""
    r"""|<(?!<\()(?P<iri>(?:(?!\s<).)*?)>(?=[\s<"]|_:|\)>>|\.\s*(?:\#|$)|$)|\#.*"""
)
_ESCAPE = re.compile(r"\\u(?![dD][89a-fA-F])([0-9A-Fa-f]{4})|\\U(00(?:0[0-9A-Fa-f]|10)[0-9A-Fa-f]{4})")
_SURROGATE_PAIR = re.compile(r"\\\\|\\u([dD][89abAB]\w\w)\\u([dD][c-fC-F]\w\w)")
_PARTS = 16

# Lines that are right, and spelt as pyoxigraph would write them. Telling so takes a quarter of the time of parsing.
_IRI = rb"<https?://[A-Za-z0-9.-]++/[\w./~:=&?,()-]*+(?:#[\w./-]*+)?+>"
_PLAIN_LINES = re.compile(
    rb"(?:(?:_:\w[\w-]*+|%b) %b " % (_IRI, _IRI)
    + rb'(?:_:\w[\w-]*+|%b|"(?:[^"\\\n\r]++|\\["\\nrt])*+"(?:@[a-z]{2,3}+|\^\^(?!<[^>]*angString)%b)?+) \.\n)*+'
    % (_IRI, _IRI)
)
_MOST_OTHER_LINES = 0.05


def parse_statements(statements: bytes, scope: str = "") -> Batch:
    """Raises SyntaxError unless every line is strictly right, and Unreadable if one is too long."""
    if has_too_long_a_line(statements):
        raise Unreadable(TOO_LONG)
    try:
        return Batch(_checked_triples(statements), scope=scope)
    except SyntaxError:
        return Batch(list(parse(statements, RdfFormat.N_QUADS)), has_graphs=True, scope=scope)


def _checked_triples(statements: bytes) -> bytes:
    pieces, start, others = [], 0, 0
    while start < len(statements):
        plain = _PLAIN_LINES.match(statements, start)
        assert plain is not None
        pieces.append(plain[0])
        others += 1
        is_hopeless = others > 10 + _MOST_OTHER_LINES * start / 100
        start = len(statements) if is_hopeless else statements.find(b"\n", plain.end()) + 1 or len(statements)
        if other := statements[plain.end() : start]:
            pieces.append(serialize(parse(other, RdfFormat.N_TRIPLES), format=RdfFormat.N_TRIPLES) or b"")
    return b"".join(pieces)


def read_lines(text: Text, scope: str, reading: Reading) -> Iterator[Batch]:
    for first, block in text.raw_blocks():
        yield from _read_block(block, first, text, scope, reading)


def _read_block(block: str, first: int, text: Text, scope: str, reading: Reading) -> Iterator[Batch]:
    try:
        batch = parse_statements(block.encode(), scope)
    except (SyntaxError, UnicodeEncodeError, Unreadable):
        pass
    else:
        yield batch
        return
    lines = block.removesuffix("\n").split("\n")
    if len(lines) == 1:
        try:
            yield _mend(lines[0], first, text, scope, reading)
        except Unreadable as problem:
            reading.fail(text.name, problem)
        return
    step = -(-len(lines) // _PARTS)
    for start in range(0, len(lines), step):
        yield from _read_block("\n".join(lines[start : start + step]), first + start, text, scope, reading)


def _mend(line: str, number: int, text: Text, scope: str, reading: Reading) -> Batch:
    warnings = WarningsAt(reading.warnings, f"{text.name}, line {number}")

    def legal(term: re.Match[str]) -> str:
        if term["iri"] is not None:
            iri = _ESCAPE.sub(lambda escape: chr(int(escape[1] or escape[2], 16)), term["iri"])
            return f"<{legal_iri(iri, text.base, warnings)}>"
        if term["language"] is not None:
            language = legal_language(term["language"], warnings)
            return f"{term['text']}@{language}" if language else term["text"]
        return term[0]

    text.check(line, number)
    if has_too_long_a_line(line.encode(errors="replace")):
        raise Unreadable(TOO_LONG, number)
    try:
        # Joined files leave byte-order marks at the start of lines, and DOS an end mark.
        mended = _TERM.sub(legal, _SURROGATE_PAIR.sub(_joined, line.strip("\ufeff\x1a")))
        return parse_statements(mended.encode(), scope)
    except (SyntaxError, ValueError) as error:
        cause = syntax_cause(error) if isinstance(error, SyntaxError) else "it holds a malformed escape"
        raise Unreadable(f"not an N-Triples or N-Quads statement: {cause}. Mend or remove it.", number) from error


def _joined(pair: re.Match[str]) -> str:
    """Java programs write a character beyond U+FFFF as two escapes."""
    return bytes.fromhex(pair[1] + pair[2]).decode("utf-16-be") if pair[1] else pair[0]
