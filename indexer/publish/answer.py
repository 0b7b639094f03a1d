"""Answering one stranger's query on the read-only store. This runs in a child process."""

import io
import re
import secrets
from dataclasses import dataclass
from typing import Any

import pyoxigraph

from indexer.errors import SetupError
from indexer.publish.syntax import GRAPHS, Offers, Refusal, serialized
from indexer.rdf.query import Query
from indexer.rdf.terms import Term, graph_of, term_of
from indexer.rdf.tokens import tokenize

_XML = "application/sparql-results+xml"
SOLUTIONS: Offers = {
    "application/sparql-results+json": ("json", "application/json"),
    _XML: ("xml", "application/xml", "text/xml"),
    "text/tab-separated-values": ("tsv",),
    "text/csv": ("csv",),
}
READ_ONLY = "Updates are refused: this endpoint is read-only."

# SPARQL lets any character be written as an escape.
_SERVICE = re.compile(
    "".join(rf"({c}|\\u0*(?:{ord(c):x}|{ord(c.upper()):x}))" for c in "service"),
    re.IGNORECASE,
)
_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"}
_NOT_XML = re.compile(b"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


@dataclass(frozen=True, slots=True)
class Question:
    text: str
    base: str
    # The request's own dataset, if it gives one. Among the default graphs, None stands for the copy.
    default_graphs: list[str | None]
    named_graphs: list[str]
    # The media type for each kind of answer, or None if the client accepts none.
    solutions_type: str | None
    graph_type: str | None
    is_for_table: bool = False


def too_much(what: str) -> Refusal:
    # ldindex's own client knows this status and wording, and then pages its listing or splits its batch.
    return Refusal(503, f"The query was cancelled: {what}, which is the limit. Ask for less, as with LIMIT.")


def answer(store: pyoxigraph.Store, question: Question, megabytes: float) -> tuple[str, bytes]:
    """The media type and the whole answer."""
    output = _Bounded(megabytes)
    try:
        _refuse_service(question)
        found = store.query(question.text, base_iri=question.base, **_dataset(question))
        if isinstance(found, pyoxigraph.QueryTriples):
            media_type = _chosen(question.graph_type, GRAPHS)
            found.serialize(output, pyoxigraph.RdfFormat.N_TRIPLES)
            statements = pyoxigraph.parse(output.getvalue(), pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
            graph = graph_of((_term(t.subject), _term(t.predicate), _term(t.object)) for t in statements)
            output = _Bounded(megabytes)
            output.write(serialized(graph, media_type))
            return media_type, output.getvalue()
        media_type = _chosen(question.solutions_type, SOLUTIONS)
        found.serialize(output, pyoxigraph.QueryResultsFormat.from_media_type(media_type))
    except SyntaxError as error:
        raise Refusal(400, _syntax_problem(question.text)) from error
    except (RuntimeError, ValueError) as error:
        raise Refusal(400, f"The query cannot be run: {error}") from error
    body = output.getvalue()
    return media_type, _NOT_XML.sub(b" ", body).replace(b"\r", b"&#13;") if media_type == _XML else body


def _term(node: object) -> Term:
    """BNODE("1") has a label that RDF/XML does not allow."""
    return f"_:b{node.value}" if isinstance(node, pyoxigraph.BlankNode) else term_of(node)


def _refuse_service(question: Question) -> None:
    """Raises SyntaxError if SERVICE is used as a keyword.

    Only Oxigraph's own parser knows where it would see one, and it cannot parse without running. So it first gets the
    query with the word misspelt: harmless in a string, IRI, name or comment, but no longer a keyword.
    """
    filler = "".join(secrets.choice("ghjkmnpqwxyz") for _ in range(16))
    misspelt, count = _SERVICE.subn(lambda word: word[1] + filler + word[0][len(word[1]) :], question.text)
    if count:
        try:
            pyoxigraph.Store().query(misspelt, base_iri=question.base)
        except (SyntaxError, RuntimeError) as error:
            raise type(error)(str(error).replace(filler, "")) from error


def _syntax_problem(text: str) -> str:
    words = {token.keyword for token in tokenize(text)}
    if any("SERVICE" in word for word in words):
        return "SERVICE is refused: this endpoint answers from its own data alone."
    if words & _UPDATES:
        return READ_ONLY
    if _SERVICE.search(text):
        return "The query is not valid SPARQL 1.1, or uses SERVICE."
    try:
        problem = Query.parse(text, "The query", ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")).syntax_error
    except SetupError as fault:
        problem = fault
    return str(problem or "The query is not valid SPARQL 1.1. Look for a missing dot, bracket or quote.")


def _dataset(question: Question) -> dict[str, Any]:
    if not question.default_graphs and not question.named_graphs:
        return {}
    default = dict.fromkeys(question.default_graphs)
    return {
        "default_graph": [pyoxigraph.DefaultGraph() if iri is None else pyoxigraph.NamedNode(iri) for iri in default],
        "named_graphs": [pyoxigraph.NamedNode(iri) for iri in question.named_graphs],
    }


def _chosen(media_type: str | None, offers: Offers) -> str:
    if media_type is None:
        choices = ", ".join(f"{names[0]} ({each})" for each, names in offers.items())
        raise Refusal(406, f"This kind of query is answered in {choices}. Ask for one of them.")
    return media_type


class _Bounded(io.BytesIO):
    def __init__(self, megabytes: float) -> None:
        super().__init__()
        self._megabytes = megabytes

    def write(self, data: Any, /) -> int:
        if self.tell() + len(data) > self._megabytes * 2**20:
            raise too_much(f"its answer is larger than {self._megabytes:g} MB")
        return super().write(data)
