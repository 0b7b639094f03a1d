"""A CONSTRUCT dump: the store solves the WHERE, and the template is filled here."""

from collections import defaultdict
from operator import itemgetter

import pyoxigraph

from indexer.errors import SetupError
from indexer.rdf.query import Query
from indexer.rdf.terms import Arc, Graph, Term, Triple, term_of
from indexer.rdf.tokens import Items, flatten
from indexer.source.results import Row

_VARIABLE = "urn:ldindex:variable:"


def parse_template(query: Query, items: Items) -> list[Triple]:
    """A template's triples, with its variables left as ``?name``. Oxigraph expands all the abbreviations."""
    body = "".join(
        f" <{_VARIABLE}{token.text[1:]}> " if token.kind == "variable" else str(token) for token in flatten(items)
    )
    try:
        found = pyoxigraph.Store().query(f"{query.prologue} CONSTRUCT {{ {body} }} WHERE {{}}")
    except SyntaxError as error:
        raise query.syntax_error or SetupError("the template is not valid SPARQL.", query.file) from error
    assert isinstance(found, pyoxigraph.QueryTriples)

    def slot(node: object) -> Term:
        term = term_of(node)
        return "?" + term[len(_VARIABLE) + 1 : -1] if term.startswith(f"<{_VARIABLE}") else term

    return [(slot(triple.subject), slot(triple.predicate), slot(triple.object)) for triple in found]


class Template:
    def __init__(self, query: Query, variables: list[str]) -> None:
        """``variables`` are the columns of the solutions."""
        template = parse_template(query, query.head)
        fixed = {term for triple in template for term in triple if term[0] != "?"}
        self._constants = tuple(term for term in fixed if term[0] != "_")
        self._fresh = [term for term in fixed if term[0] == "_"]
        columns = [*variables, *self._constants, *self._fresh]
        self._picks = [itemgetter(*map(columns.index, triple)) for triple in template]

    def filled(self, rows: list[Row]) -> Graph:
        if self._fresh:
            rows = [
                (*row, *self._constants, *(f"_:t{n} {i}" for i in range(len(self._fresh))))
                for n, row in enumerate(rows)
            ]
        elif self._constants:
            rows = [row + self._constants for row in rows]
        found: set[Triple] = set()
        for pick in self._picks:
            found.update(map(pick, rows))
        graph: defaultdict[Term, list[Arc]] = defaultdict(list)
        for subject, predicate, value in sorted(found):
            if value and predicate[:1] == "<" and subject and subject[0] != '"':
                graph[subject].append((predicate, value))
        return dict(graph)
