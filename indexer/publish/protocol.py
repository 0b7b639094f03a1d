"""Reading a request of the SPARQL 1.1 protocol."""

from collections.abc import Collection
from urllib.parse import parse_qs

from flask import Request

from indexer.publish.answer import READ_ONLY, SOLUTIONS, Question
from indexer.publish.syntax import GRAPHS, Offers, Refusal, named, negotiate

_FORM, _DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"


def read_question(request: Request, base: str, own_graphs: Collection[str]) -> Question:
    """``own_graphs`` are names for the copy as a default graph, so that a job can keep its ``graph`` key."""
    fields = _fields(request)
    if "update" in fields:
        raise Refusal(403, READ_ONLY)
    if len(fields.get("query", ())) != 1:
        raise Refusal(400, "Give one query, in the parameter 'query'.")
    names = [name for key in ("format", "output", "results") for name in fields.get(key, ())]
    is_for_table = names == ["html"]
    if is_for_table:
        names = ["tsv", "ntriples"]
    if names and not any(named(name, offers) for name in names for offers in (SOLUTIONS, GRAPHS)):
        known = ", ".join(usual for offers in (SOLUTIONS, GRAPHS) for usual, *_ in offers.values())
        raise Refusal(406, f"There is no such format. Choose one of: {known}.")
    # SPARQLWrapper sends a format of the wrong kind beside an Accept header that fits.
    is_binding = bool(names) and "results" not in fields

    def media_type(offers: Offers) -> str | None:
        asked = (found for name in names if (found := named(name, offers)))
        return next(asked, None) or (None if is_binding else negotiate(request.accept_mimetypes, offers))

    default = [None if iri in own_graphs else iri for iri in fields.get("default-graph-uri", ())]
    named_graphs = fields.get("named-graph-uri", [])
    solutions_type = media_type(SOLUTIONS)
    # rdflib names one results format whatever the query, and reads a graph by its Content-Type.
    graph_type = media_type(GRAPHS) or (solutions_type and named(SOLUTIONS[solutions_type][0], GRAPHS))
    return Question(fields["query"][0], base, default, named_graphs, solutions_type, graph_type, is_for_table)


def _fields(request: Request) -> dict[str, list[str]]:
    kind = request.mimetype if request.method == "POST" else None
    if kind == "application/sparql-update":
        raise Refusal(403, READ_ONLY)
    if kind not in (None, _FORM, _DIRECT):
        raise Refusal(415, f"Post a query as {_FORM} or {_DIRECT}.")
    try:
        body = request.get_data().decode() if kind else ""
        fields = parse_qs(f"{request.query_string.decode()}&{body if kind == _FORM else ''}", errors="strict")
    except UnicodeDecodeError as error:
        raise Refusal(400, "The request is not in UTF-8.") from error
    if kind == _DIRECT:
        fields.setdefault("query", []).append(body)
    return fields
