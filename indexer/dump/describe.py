"""A DESCRIBE dump: the record's symmetric description, and the plain one of each resource that the query selects."""

from indexer.dump.construct import parse_template
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import Token, variables

LINKS = "<urn:ldindex:links>"  # a query that describes this asks for the profile's links to be followed


def selected_variables(query: Query) -> list[str]:
    everything = any(item.text == "*" for item in query.head)
    named = variables(query.where.items if everything else query.head)
    return [name for name in named if name != SUBJECT_VARIABLE and not name.startswith("?ldx_")]


def named_resources(query: Query) -> set[Term]:
    """The IRIs that the query describes whatever its solutions."""
    filler = Token("iri", LINKS, 0, " ")
    named = [item for item in query.head if item.kind in ("iri", "name")] if query.form == "DESCRIBE" else []
    return {parse_template(query, (filler, filler, item))[0][2] for item in named}
