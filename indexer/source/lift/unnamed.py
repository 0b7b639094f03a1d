"""Giving an IRI to each record that is a blank node, by the rule for references.

Such a record has a title, and nothing links to it but a list or a page. The work is done on N-Quads as pyoxigraph
writes them, by regular expression, since nearly every source has no such record and must not be slowed.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from pyoxigraph import Literal, NamedNode, RdfFormat, parse

from indexer.builtin import builtin
from indexer.source.files.documents import Blocks
from indexer.source.lift.naming import Identity, Namer, digest, work_digest
from indexer.source.lift.reference import plain_doi

_TYPE = rb"http://www\.w3\.org/1999/02/22-rdf-syntax-ns#type"
_MARK_OF_RECORD = re.compile(
    rb"\n(_:\S+) <(?:http://purl\.org/dc/(?:terms|elements/1\.1)/title>|" + _TYPE + rb"> <(?:"
    rb"https?://schema\.org/(\w+)|http://id\.loc\.gov/ontologies/bibframe/Instance"
    rb"|http://www\.europeana\.eu/schemas/edm/ProvidedCHO|http://rdaregistry\.info/Elements/c/C10007"
    rb"|http://www\.w3\.org/2004/02/skos/core#Concept)>)"
)
_LINK_TO_BLANK = re.compile(rb"\n\S+ <([^>]*)> (_:\S+)")
_ABOUT_BLANK = re.compile(rb"\n(_:\S+) <([^>]*)> ([^\n]*)")
_LISTS_RECORDS = re.compile(
    rb"[/#](?:item|itemListElement|mainEntity|dataFeedElement|dataset|itemOffered|primaryTopic|aggregatedCHO|itemOf"
    rb"|hasTopConcept|broader|narrower|related)$"
)

# Properties by their local names, the preferred one first. IRIs hang on these, so they never change.
_TITLES = ("title", "name", "headline", "P30156", "prefLabel")
_AUTHORS = ("author", "creator")
_DATES = ("issued", "datePublished", "date", "created", "dateCreated")
_IDENTIFIERS = ("doi", "identifier", "sameAs", "url")
_LABELS = ("name", "mainTitle", "prefLabel", "label", "familyName", "value")
_USED = frozenset({*_TITLES, *_AUTHORS, *_DATES, *_IDENTIFIERS, *_LABELS})


class _Descriptions:
    """What names a record: a few values of each blank node, and a digest of all its plain values."""

    def __init__(self, blocks: Iterable[bytes], records: Iterable[bytes]) -> None:
        self._values: dict[bytes, dict[str, list[bytes]]] = {}
        self._sums = dict.fromkeys(records, 0)
        for block in blocks:
            for node, predicate, rest in _ABOUT_BLANK.findall(b"\n" + block):
                name = re.split("[/#]", predicate.decode())[-1]
                if name in _USED:
                    self._values.setdefault(node, {}).setdefault(name, []).append(rest)
                if node in self._sums and not rest.startswith(b"_:"):
                    # A sum does not depend on the order of the statements.
                    self._sums[node] += int(digest(predicate, self._text(rest)), 16)

    def has_title(self, record: bytes) -> bool:
        return bool(self._first_found(record, _TITLES))

    def identity(self, record: bytes) -> Identity:
        title, date = (min(self._first_found(record, names), default="") for names in (_TITLES, _DATES))
        year = re.search(r"\d{4}", date)
        work = work_digest(title, self._first_found(record, _AUTHORS), year[0] if year else "")
        identifiers = [text for name in _IDENTIFIERS for text in self._first_found(record, (name,))]
        doi = next(filter(None, map(plain_doi, identifiers)), None)
        return Identity(doi, "", work, content=digest(work, identifiers, self._sums[record]))

    def _first_found(self, node: bytes, names: tuple[str, ...], *, follows: bool = True) -> list[str]:
        """The values of the first of these properties that the node has. RDF has no order, so they are sorted."""
        own = self._values.get(node, {})
        texts = []
        for rest in next((own[name] for name in names if name in own), []):
            if not rest.startswith(b"_:"):
                texts.append(self._text(rest))
            elif follows:
                texts += self._first_found(rest.partition(b" ")[0], _LABELS, follows=False)[:1]
        return sorted(texts)

    @staticmethod
    def _text(rest: bytes) -> str:
        value = next(parse(b"<a:> <a:> " + rest, RdfFormat.N_QUADS, lenient=True)).object
        return value.value if isinstance(value, Literal | NamedNode) else ""


@cache
def _creative_works() -> frozenset[bytes]:
    """The classes of schema.org that its profile lists."""
    return frozenset(re.findall(rb"schema:([A-Z]\w+)", builtin("queries/schema/enumerate.rq").read_bytes()))


def unnamed_records(blocks: Blocks) -> list[bytes]:
    """Their blank node labels."""
    found: dict[bytes, None] = {}
    for block in blocks():
        for node, schema_class in _MARK_OF_RECORD.findall(b"\n" + block) if b"_:" in block else ():
            if not schema_class or schema_class in _creative_works():
                found[node] = None
    for block in blocks() if found else ():
        for predicate, node in _LINK_TO_BLANK.findall(b"\n" + block):
            if node in found and not _LISTS_RECORDS.search(predicate):
                del found[node]
    return list(found)


def with_iris(blocks: Blocks, namer: Namer, place: str) -> Iterator[bytes]:
    """The statements, with an IRI in place of each unnamed record."""
    records = unnamed_records(blocks)
    if not records:
        yield from blocks()
        return
    descriptions = _Descriptions(blocks(), records)
    iris: dict[bytes, bytes] = {}
    repeats: set[bytes] = set()
    for number, record in enumerate(filter(descriptions.has_title, records), 1):
        claim = namer.claim(descriptions.identity(record), f"{place}, record {number}")
        iris[record] = str(claim.iri).encode()
        if claim.is_repeat:
            repeats.add(record)

    def named(line: bytes) -> bytes:
        subject, predicate, rest = line.split(b" ", 2)
        value, _, end = rest.partition(b" ")
        return b" ".join((iris.get(subject, subject), predicate, iris.get(value, value), end))

    for block in blocks():
        yield b"".join(named(line) + b"\n" for line in block.splitlines() if line.partition(b" ")[0] not in repeats)
