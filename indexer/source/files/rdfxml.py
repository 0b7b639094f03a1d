"""RDF/XML."""

import io
from collections.abc import Iterator

from pyoxigraph import Quad, RdfFormat, parse

from indexer.source.files.decoding import Feed, Text
from indexer.source.files.documents import Attempt
from indexer.source.files.inputs import Unreadable
from indexer.source.files.markup import checked, rewritten
from indexer.source.files.terms import repaired, syntax_cause
from indexer.tally import Warnings


def rdfxml_attempts(text: Text) -> list[Attempt]:
    def without_doctype() -> Iterator[str]:
        for block in checked(text.blocks()):
            if "<!DOCTYPE" in block:
                raise SyntaxError("entities are expanded in the next attempt")
            yield block

    def strict(_: Warnings) -> Iterator[Quad]:
        return parse(Feed(without_doctype()), RdfFormat.RDF_XML, base_iri=text.base)  # type: ignore[arg-type]

    def lenient(warnings: Warnings) -> Iterator[Quad]:
        # The parser's errors carry no position, but when it is fed by the line, the feed knows.
        feed = Feed(_whole_lines(rewritten(text.blocks())))
        try:
            quads = parse(feed, RdfFormat.RDF_XML, base_iri=text.base, lenient=True)  # type: ignore[arg-type]
            yield from repaired(quads, text.base, warnings)
        except SyntaxError as error:
            raise Unreadable(f"not valid RDF/XML: {syntax_cause(error)}", feed.pieces_taken) from error

    return [strict, lenient]


def _whole_lines(blocks: Iterator[str]) -> Iterator[str]:
    rest = ""
    for block in blocks:
        whole, end, rest = (rest + block).rpartition("\n")
        yield from io.StringIO(whole + end)
    yield rest
