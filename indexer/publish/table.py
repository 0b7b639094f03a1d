"""A query's answer as a table for people."""

from dataclasses import dataclass
from itertools import islice

from indexer.publish.page import Page, Value
from indexer.publish.syntax import NTRIPLES
from indexer.rdf.terms import Term, split_literal, triples
from indexer.source.results import ntriples_graph, tsv_rows

MOST_ROWS = 1000


@dataclass(frozen=True, slots=True)
class Table:
    columns: list[str]
    rows: list[list[Value]]
    total: int


def table_of(media_type: str, answer: bytes, page: Page) -> Table:
    """From N-Triples or TSV."""
    if answer.strip() in (b"true", b"false"):
        return Table(["Answer"], [[Value("Yes" if answer.strip() == b"true" else "No")]], 1)
    if media_type == NTRIPLES:
        columns, total = ["subject", "predicate", "object"], answer.count(b"\n")
        rows = list(triples(ntriples_graph(b"".join(answer.splitlines(keepends=True)[:MOST_ROWS]), {})))
        return Table(columns, [[_cell(term, page) for term in row] for row in rows], total)
    variables = answer.partition(b"\n")[0].decode().split()
    solutions = islice(tsv_rows([answer], variables, {}), MOST_ROWS) if variables else ()
    cells = [[_cell(term, page) for term in row] for row in solutions]
    return Table([variable[1:] for variable in variables], cells, answer.count(b"\n") - 1)


def _cell(term: Term, page: Page) -> Value:
    if term.startswith('"'):
        text, language, _ = split_literal(term)
        return Value(text, language)
    if not term.startswith("<"):
        return Value(term)
    link = page.link(term)
    return Value(term[1:-1], page=link.page, web=link.web)
