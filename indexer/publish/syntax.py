"""The syntaxes in which the copy is written, and choosing among them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter

import pyoxigraph

from indexer.lower.rdfxml import CONTROL_CHARACTERS, element_name, rdfxml
from indexer.rdf.prefixes import PREFIXES
from indexer.rdf.terms import RDF, Graph, Term, Triple, ntriples, triples
from indexer.tally import Warnings

HTML, TURTLE, RDFXML = "text/html", "text/turtle", "application/rdf+xml"
NTRIPLES, JSONLD = "application/n-triples", "application/ld+json"

# Each media type with the names that ask for it. The first is the usual one; those with a slash also count in Accept.
Offers = Mapping[str, tuple[str, ...]]
GRAPHS: Offers = {
    TURTLE: ("turtle", "ttl", "n3", "application/x-turtle", "application/turtle", "text/n3", "text/rdf+n3"),
    RDFXML: ("rdfxml", "rdf", "xml", "rdf+xml", "application/xml", "text/xml"),
    NTRIPLES: ("ntriples", "nt", "n-triples", "text/plain"),
    JSONLD: ("jsonld", "json-ld", "json", "application/json"),
}
_ENDINGS = {TURTLE: "ttl", RDFXML: "rdf", NTRIPLES: "nt", JSONLD: "jsonld", "text/tab-separated-values": "tsv"}


class Refusal(Exception):
    """A request that gets an error status, with the reason in the user's terms."""

    def __init__(self, status: int, reason: str) -> None:
        super().__init__(status, reason)
        self.status, self.reason = status, reason


def named(name: str, offers: Offers) -> str | None:
    name = name.partition(";")[0].strip().lower().replace(" ", "+")  # a plus in a URL is read as a space
    return next((media_type for media_type, names in offers.items() if name == media_type or name in names), None)


def disposition(kind: str, name: str, media_type: str) -> str:
    """The header that gives a saved file its ending."""
    ending = _ENDINGS.get(media_type) or re.split("[/+]", media_type)[-1]
    return f'{kind}; filename="{name}.{ending}"'


def negotiate(accepted: Iterable[tuple[str, float]], offers: Offers) -> str | None:
    """The offer with the highest q-value, which the most specific range sets. Parameters are ignored."""
    ranges: dict[str, tuple[float, int]] = {}
    for place, (written, quality) in enumerate(accepted):
        ranges.setdefault(written.partition(";")[0].strip().lower(), (quality, -place))

    def rank(media_type: str) -> tuple[float, int, int]:
        levels = ([media_type], offers[media_type], [media_type.partition("/")[0] + "/*"], ["*/*"])
        for vagueness, names in enumerate(levels):
            if found := [ranges[name] for name in names if name in ranges]:
                quality, place = max(found)
                return quality, -vagueness, place
        return (0 if ranges else 1), 0, 0

    best = max(offers, key=rank)
    return best if rank(best)[0] > 0 else None


def ntriples_lines(statements: Iterable[Triple]) -> Iterator[str]:
    return (f"{subject} {predicate} {value} .\n" for subject, predicate, value in statements)


def rdfxml_lines(statements: Iterable[Triple], predicates: Iterable[Term], warnings: Warnings) -> Iterator[str]:
    """Flat RDF/XML, a description at a time, of triples that are grouped by subject."""
    namespaces = {f' xmlns:rdf="{RDF}"', *(name[1] for name in map(element_name, predicates) if name)}
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{"".join(sorted(namespaces))}>\n'
    for subject, found in groupby(statements, itemgetter(0)):
        alone = rdfxml({subject: [triple[1:] for triple in found]}, subject, "flat", warnings)
        yield alone.partition(">")[2].removesuffix("</rdf:RDF>") + "\n"
    yield "</rdf:RDF>\n"


def serialized(graph: Graph, media_type: str) -> bytes:
    if media_type == RDFXML:
        warnings = Warnings()
        text = "".join(rdfxml_lines(triples(graph), {predicate for _, predicate, _ in triples(graph)}, warnings))
        for kind, _, example in warnings:
            if kind != CONTROL_CHARACTERS:
                raise Refusal(406, f"RDF/XML cannot spell the predicate {example}. Ask for Turtle.")
        return text.encode()
    text = ntriples(graph)
    if media_type == NTRIPLES:
        return text.encode()
    statements = pyoxigraph.parse(text, pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
    if media_type == JSONLD:
        return pyoxigraph.serialize(statements, format=pyoxigraph.RdfFormat.JSON_LD) or b""
    used = {prefix: namespace for prefix, namespace in PREFIXES.items() if f"<{namespace}" in text}
    return pyoxigraph.serialize(statements, format=pyoxigraph.RdfFormat.TURTLE, prefixes=used) or b""
