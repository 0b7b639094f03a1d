"""Formats that are sound only as a whole: nothing of a file is used until all of it has parsed."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO

from pyoxigraph import DefaultGraph, Quad, RdfFormat, parse, serialize

from indexer.rdf.labels import scoped
from indexer.source.files.decoding import Feed, Text
from indexer.source.files.inputs import TOO_LONG, Batch, Reading, Unreadable, has_too_long_a_line
from indexer.source.files.lines import parse_statements
from indexer.source.files.terms import WarningsAt, legal_language, repaired, syntax_cause
from indexer.tally import Warnings

Attempt = Callable[[Warnings], Iterable[Quad]]
# Gives the same N-Quads, in runs of whole lines, each time that it is called.
Blocks = Callable[[], Iterable[bytes]]
Rewrite = Callable[[Blocks], Iterable[bytes]]

_SPOOL_IN_MEMORY = 1 << 24
_BLOCK = 1 << 18
_LOCALE = re.compile(r'(?<!\\)"@([a-z]{2,3}_[A-Z]{2})(?=\s*(?:[.;,\])]|$))')


def read_whole(attempts: Sequence[Attempt], scope: str, reading: Reading, rewrite: Rewrite) -> Iterator[Batch]:
    """The quads of the first attempt that reaches its end. If none does, raises the error furthest in."""
    errors: list[Unreadable] = []
    for attempt in attempts:
        warnings = Warnings()
        with SpooledTemporaryFile(_SPOOL_IN_MEMORY) as spool:
            try:
                serialize(attempt(warnings), spool, RdfFormat.N_QUADS)
            except SyntaxError as error:
                errors.append(Unreadable(f"not valid RDF: {syntax_cause(error)}", error.lineno))
                continue
            except MemoryError as error:  # the parser's word for a term that outgrows its buffer
                raise Unreadable(TOO_LONG) from error
            if any(map(has_too_long_a_line, _blocks(spool))):
                raise Unreadable(TOO_LONG)
            reading.warnings.merge(warnings)
            for block in rewrite(partial(_blocks, spool)):
                yield parse_statements(scoped(block, scope))
            return
    # The first attempt is the strict one, whose complaint may be about something that can be repaired.
    raise max(errors[1:] or errors, key=lambda error: error.line or 0)


def _blocks(spool: IO[bytes]) -> Iterator[bytes]:
    spool.seek(0)
    while block := spool.read(_BLOCK):
        yield block + spool.readline()


def _with_legal_locales(text: Text, warnings: Warnings) -> Iterator[str]:
    for first_line, block in text.raw_blocks():
        text.check(block, first_line)
        lines = block.split("\n")
        for offset, line in enumerate(lines):
            for locale in _LOCALE.finditer(line):
                place = f"{text.name}, line {first_line + offset}"
                tag = legal_language(locale[1], WarningsAt(warnings, place))
                lines[offset] = lines[offset].replace(locale[0], f'"@{tag}', 1)
        yield "\n".join(lines)


def turtle_attempts(text: Text) -> list[Attempt]:
    """Turtle, TriG or N3. The strict parser goes first, since its terms need no look from Python."""

    def strict(_: Warnings) -> Iterator[Quad]:
        return parse(Feed(text.blocks()), RdfFormat.TRIG, base_iri=text.base)  # type: ignore[arg-type]

    def lenient(warnings: Warnings, syntax: RdfFormat = RdfFormat.TRIG) -> Iterator[Quad]:
        feed = Feed(_with_legal_locales(text, warnings))
        quads = parse(feed, syntax, base_iri=text.base, lenient=True)  # type: ignore[arg-type]
        return repaired(quads, text.base, warnings)

    def n3(warnings: Warnings) -> Iterator[Quad]:
        for quad in lenient(warnings, RdfFormat.N3):
            if isinstance(quad.graph_name, DefaultGraph):
                yield quad
            else:
                warnings.add(
                    "A statement inside an N3 formula was left out, since it is not asserted",
                    f"{text.name}: {quad.subject}",
                )

    return [strict, lenient, n3]
