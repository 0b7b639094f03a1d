"""A reference as Dublin Core and BIBO."""

import re

import msgspec
from pyoxigraph import Literal, NamedNode, Quad

from indexer.dates import years
from indexer.rdf.iris import REPAIRED, is_iri, repair_iri
from indexer.source.files.inputs import Reading
from indexer.source.files.order import with_order
from indexer.source.lift.corrections import corrected
from indexer.source.lift.dates import is_ambiguous, issued
from indexer.source.lift.graph import BIBO, DCTERMS, FOAF, OWN, RDF, Node, Statements, own_term
from indexer.source.lift.kinds import bibo_class, type_word
from indexer.source.lift.marc.description import MarcDescription
from indexer.source.lift.marc.record import MarcRecord
from indexer.source.lift.marc.summary import marc_reference
from indexer.source.lift.naming import authority_iri, lifted_base
from indexer.source.lift.private import public_marc
from indexer.source.lift.reference import ROUNDED_ISBN, Name, Origin, Reference, plain_doi

INHERITANCE = OWN + "inheritance"
UNTITLED = "An entry has no title, so the default profile will not list it"

_TERMS = {
    **{name: DCTERMS + name for name in ("abstract", "alternative", "description", "extent", "identifier")},
    **{name: DCTERMS + name for name in ("language", "publisher", "rights", "spatial", "temporal")},
    **{name: BIBO + name for name in ("edition", "isbn", "issn", "issue", "lccn", "oclcnum", "pmid", "volume")},
    "keyword": DCTERMS + "subject",
    "citation": DCTERMS + "bibliographicCitation",
    "created": DCTERMS + "created",
    "contents": DCTERMS + "tableOfContents",
    "firstpage": BIBO + "pageStart",
    "lastpage": BIBO + "pageEnd",
    "pages": BIBO + "pages",
    "numpages": BIBO + "numPages",
    "url": BIBO + "uri",
}
_ROLES = {
    "author": (DCTERMS + "creator", BIBO + "authorList"),
    "editor": (BIBO + "editor", BIBO + "editorList"),
    "translator": (BIBO + "translator", None),
    "contributor": (DCTERMS + "contributor", None),
}

# The fields of a MARC record's summary that keep their terms. Stylesheets may rely on them.
_FROM_MARC_SUMMARY = ("marc_", "control_number", "host_part", "imprint_date", "series_number", "type")


def describe(subject: NamedNode, given: Reference, place: str, reading: Reading) -> list[Quad]:
    statements = Statements(subject)
    if given.marc is not None:
        _describe_marc(public_marc(given.marc), statements)
    else:
        _Description(statements, corrected(given, place, reading.warnings), place, reading)
    if given.inheritance:
        copy = Literal(msgspec.json.encode(given.inheritance).decode(), datatype=NamedNode(RDF + "JSON"))
        statements.add(subject, INHERITANCE, copy)
    if not any(quad.subject == subject and quad.predicate.value == DCTERMS + "title" for quad in statements.quads):
        reading.warnings.add(UNTITLED, place)
    return list(with_order(dict.fromkeys(statements.quads)))


def _describe_marc(record: MarcRecord, statements: Statements) -> None:
    subject, summary = statements.subject, marc_reference(record, None)
    statements.add(subject, RDF + "type", NamedNode(BIBO + _class(summary)))
    MarcDescription(record, statements).write()
    if date := _marc_date(record, summary):
        statements.add(subject, DCTERMS + "issued", date)
    for name, values in summary.fields.items():
        for value in values if name.startswith(_FROM_MARC_SUMMARY) else ():
            statements.add(subject, own_term(name), value)


def _marc_date(record: MarcRecord, summary: Reference) -> str:
    """The coded year. Without one, the imprint's first number may be of another era or calendar."""
    fixed = record.control("008")
    if fixed[6:7] == "b":  # before the common era
        return ""
    if re.fullmatch(r"(?!9999|0000)\d{4}", fixed[7:11]):
        return fixed[7:11]
    imprint = summary.first("imprint_date")
    return issued(Reference(None, {"year": [imprint]})) if years(imprint) else ""


class _Description:
    """Each step takes the fields that it has a term for. What is left goes under ldindex's own namespace."""

    def __init__(self, statements: Statements, reference: Reference, place: str, reading: Reading) -> None:
        subject = self._subject = statements.subject
        self._statements, self._place, self._reading = statements, place, reading
        self._add, self._blank = statements.add, statements.blank
        self._left = dict(reference.fields)
        kind = _class(reference)
        self._add(subject, RDF + "type", NamedNode(BIBO + kind))
        self._titles(reference)
        self._dates(reference)
        for role, names in reference.names.items():
            self._names(role, names)
        self._containers(kind)
        self._pages()
        self._identifiers()
        for number in self._left.pop("dewey", []):
            self._add(subject, DCTERMS + "subject", Literal(number, datatype=NamedNode(DCTERMS + "DDC")))
        for number in self._left.pop("lcc", []):
            self._add(subject, DCTERMS + "subject", Literal(number, datatype=NamedNode(DCTERMS + "LCC")))
        self._say("type", *_type_words(reference))
        for name, values in self._left.items():
            for value in values:
                self._add(subject, _TERMS.get(name) or own_term(name), value)
        if reference.bibjson is not None:
            self._add(subject, OWN + "bibjson", Literal(reference.bibjson, datatype=NamedNode(RDF + "JSON")))

    def _warn(self, kind: str, value: str) -> None:
        self._reading.warnings.add(kind, f"{self._place}: {value}")

    def _say(self, term: str, *values: str) -> None:
        for value in filter(None, values):
            self._add(self._subject, DCTERMS + term, value)

    def _titles(self, reference: Reference) -> None:
        """The first is the title, unless they are in several languages. The profile then chooses among them."""
        titles, languages = self._left.pop("title", []), reference.title_languages
        if len(set(languages.values())) > 1 and all(title in languages for title in titles):
            for title in titles:
                self._add(self._subject, DCTERMS + "title", Literal(title, language=languages[title]))
        else:
            self._say("title", reference.full_title)
            self._say("alternative", *titles[1:])

    def _dates(self, reference: Reference) -> None:
        self._say("issued", date := issued(reference))
        if is_ambiguous(reference):
            self._warn(
                "A date can be read in two ways, so at most its year was used. Write it as YYYY-MM-DD",
                reference.first("date") or reference.first("year"),
            )
        for name in ("year", "date"):
            self._left[name] = [value for value in self._left.get(name, []) if not date.startswith(value)]

    def _names(self, role: str, names: list[Name]) -> None:
        link, list_link = _ROLES[role]
        agents = [self._agent(name) for name in names]
        for agent, name in zip(agents, names, strict=True):
            self._add(agent, FOAF + "name", name.text)
            self._add(self._subject, link, agent)
        if list_link:
            self._statements.add_list(list_link, agents)

    def _agent(self, name: Name) -> Node:
        kind = FOAF + ("Organization" if name.corporate else "Agent")
        if not name.authority:
            return self._blank(kind)
        agent = NamedNode(repair_iri(authority_iri(name.authority, lifted_base(self._reading.job.base))))
        self._add(agent, RDF + "type", NamedNode(kind))
        return agent

    def _containers(self, kind: str) -> None:
        book = "Proceedings" if kind == "AcademicArticle" else "Book"
        classes = {"journal": "Book" if kind == "Chapter" else "Journal", "booktitle": book, "series": "Series"}
        if "journal" in self._left and "issue" not in self._left and "number" in self._left:
            self._left["issue"] = self._left.pop("number")
        for name, container_class in classes.items():
            for title in self._left.pop(name, []):
                container = self._blank(BIBO + container_class)
                self._add(self._subject, DCTERMS + "isPartOf", container)
                self._add(container, DCTERMS + "title", title)
                for issn in self._left.pop("issn", []) if container_class == "Journal" else []:
                    self._add(container, BIBO + "issn", issn)

    def _pages(self) -> None:
        name = "pages" if "pages" in self._left else "firstpage"
        span = re.fullmatch(r"(?:pp?\. ?)?(\w+)(?: ?[-‐–—]+ ?(\w+))?", " ".join(self._left.get(name, [])))
        if span:
            del self._left[name]
            self._left["firstpage"] = [span[1]]
            if span[2]:
                self._left["lastpage"] = [span[2]]

    def _identifiers(self) -> None:
        for written in self._left.pop("doi", []):
            doi = plain_doi(written)
            self._add(self._subject, BIBO + "doi" if doi else DCTERMS + "identifier", doi or written)
        for isbn in self._left.get(ROUNDED_ISBN, []):
            self._warn("A spreadsheet has rounded an ISBN. Format its column as text and enter it again", isbn)
        for terms in self._left.pop("license", []):
            is_link = terms.startswith(("http://", "https://"))
            if is_link and not is_iri(terms):
                self._warn(REPAIRED, terms)
            self._add(self._subject, DCTERMS + "license", NamedNode(repair_iri(terms)) if is_link else terms)


def _type_words(reference: Reference) -> list[str]:
    """The kinds that BIBO has no class for. A table has them in words, where other formats have codes."""
    unknown = [kind for kind in reference.fields.get("type", []) if not bibo_class(kind)]
    return [type_word(kind) or ("" if reference.origin is Origin.OTHER else kind) for kind in unknown]


def _class(reference: Reference) -> str:
    if stated := bibo_class(reference.first("type")):
        return stated
    evidence = {"journal": "AcademicArticle", "booktitle": "Chapter", "isbn": "Book"}
    return next((kind for name, kind in evidence.items() if reference.first(name)), "Document")
