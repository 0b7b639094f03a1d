"""Repository records in XML, lifted by a stylesheet that a librarian can replace."""

import copy
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from urllib.parse import quote

from lxml import etree
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, parse

from indexer.builtin import builtin
from indexer.errors import SetupError
from indexer.rdf.iris import repair_iri
from indexer.source.files.inputs import Reading, Unreadable
from indexer.source.files.mending import BROKEN_RECORD
from indexer.source.files.order import with_order
from indexer.source.files.terms import is_absolute, repaired, syntax_cause
from indexer.source.lift.describing import UNTITLED, describe
from indexer.source.lift.graph import BIBO, DCTERMS, FOAF, RDF
from indexer.source.lift.kinds import bibo_class
from indexer.source.lift.marc.record import MARCXML, marcxml_record
from indexer.source.lift.marc.summary import marc_reference
from indexer.source.lift.naming import Identity, Namer, digest, lifted_base, work_digest
from indexer.source.lift.private import is_deleted_marc, is_marked_private, remove_private
from indexer.source.lift.reference import plain_doi
from indexer.source.lift.xml_functions import FUNCTIONS
from indexer.source.lift.xml_parts import Parts, drop_parts, is_listed
from indexer.text import read_bytes
from indexer.xml import SANDBOX, as_utf8, parse_utf8, xml_parser, xml_text

OAI = "{http://www.openarchives.org/OAI/2.0/}"
INTERNAL = "A record is marked as internal, and was left out"
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_FACT = "urn:ldindex:lift:fact:"
_KEY = _FACT + "key"  # what a record calls itself. It only serves to name it.
_TYPE = NamedNode(RDF + "type")


@dataclass(frozen=True, slots=True)
class Header:
    iri: NamedNode
    datestamp: str
    deleted: bool


class _Shipped(etree.Resolver):
    def resolve(self, url: str | None, _public_id: str | None, context: Any) -> Any:
        if url and url.startswith("ldindex:"):
            return self.resolve_filename(str(builtin("xslt") / url.removeprefix("ldindex:")), context)
        return None


class RecordLifter:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._base = lifted_base(reading.job.base)
        self.file = reading.job.lift_xslt or builtin("xslt/lift/oai.xsl")

    @cached_property
    def stylesheet(self) -> etree.XSLT:
        name = str(self.file)
        parser = xml_parser()
        parser.resolvers.add(_Shipped())
        tree = parse_utf8(as_utf8(xml_text(read_bytes(self.file), name)), name, parser)
        if not tree.getroot().get("version", "1").startswith("1"):
            raise SetupError("a lifting stylesheet must be XSLT 1.0.", name, tree.getroot().sourceline)
        try:
            return etree.XSLT(tree, access_control=SANDBOX, extensions=FUNCTIONS)  # type: ignore[arg-type]
        except (etree.XSLTParseError, etree.XMLSyntaxError) as error:
            line = next((entry.line for entry in error.error_log if entry.line > 0), None)
            raise SetupError(f"not a working stylesheet: {error}", name, line) from error

    def header(self, header: etree._Element | None) -> Header:
        if header is None:
            raise Unreadable("an OAI record has no header.")
        iri = self._iri(header.findtext(f"{OAI}identifier", "").strip())
        return Header(iri, header.findtext(f"{OAI}datestamp", "").strip(), header.get("status") == "deleted")

    def record_header(self, record: etree._Element) -> Header:
        if record.tag == BROKEN_RECORD:
            return Header(self._iri(record.get("identifier", "")), "", deleted=False)
        header = self.header(record.find(f"{OAI}header"))
        return replace(header, deleted=True) if self.is_deleted_by_leader(record) else header

    @staticmethod
    def is_deleted_by_leader(record: etree._Element) -> bool:
        """A MARC record may say that it is deleted although its header does not."""
        return is_deleted_marc(record.findtext(f"{OAI}metadata//{{*}}leader", ""))

    def _iri(self, identifier: str) -> NamedNode:
        if not identifier:
            raise Unreadable("an OAI record has no identifier in its header.")
        iri = identifier if is_absolute(identifier) else f"{self._base}oai/{quote(identifier, safe='')}"
        return NamedNode(repair_iri(iri))

    def name_bare(self, metadata: etree._Element, namer: Namer, place: str) -> NamedNode | None:
        """The IRI of metadata that was saved without its OAI header."""
        values: dict[str, list[str]] = {}
        for field in metadata.iter("{*}*"):
            if text := (field.text or "").strip():
                values.setdefault(field.get("element") or etree.QName(field).localname, []).append(text)
        identifiers = values.get("identifier", [])
        names = values.get("creator") or values.get("contributor", [])
        identity = Identity(
            doi=next(filter(None, map(plain_doi, identifiers)), None),
            key=next((text for text in identifiers if re.match("https?://|hdl:|urn:", text)), ""),
            work=work_digest(values.get("title", [""])[0], names, min(values.get("date", [""]))[:4]),
            content=digest(values),
        )
        return namer.name(identity, place)

    @cached_property
    def knows_formats(self) -> bool:
        """Whether the stylesheet is the built-in one, or only overrides some of its fields."""
        if self._reading.job.lift_xslt is None:
            return True
        root = parse_utf8(as_utf8(xml_text(read_bytes(self.file), str(self.file))), str(self.file)).getroot()
        imports = [each.get("href") for each in root.iter(f"{_XSL}import")]
        patterns = [each.get("match", "") for each in root.iter(f"{_XSL}template")]
        return "ldindex:lift/oai.xsl" in imports and all(pattern.startswith("field") for pattern in patterns)

    def identity(self, metadata: etree._Element) -> Identity | None:
        """What names a record in one of the structured formats. None if there is no public record in it."""
        quads = self._transformed(metadata, subject := NamedNode("urn:ldindex:unnamed"))
        texts = [
            (quad.subject, quad.predicate.value, quad.object.value)
            for quad in quads
            if isinstance(quad.object, Literal)
        ]

        def own(*properties: str) -> list[str]:
            return [text for holder, name, text in texts if holder == subject and name in properties]

        identifiers = own(BIBO + "doi", DCTERMS + "identifier", BIBO + "uri", FOAF + "page")
        names = [text for _, name, text in texts if name == FOAF + "name"]
        date = min(own(DCTERMS + "issued", DCTERMS + "created"), default="")
        identity = Identity(
            doi=next(filter(None, map(plain_doi, identifiers)), None),
            key=next(iter(own(_KEY) + [text for text in identifiers if re.match("https?://", text)]), ""),
            work=work_digest("".join(own(DCTERMS + "title")[:1]), names, date[:4]),
            content=digest([text[1:] for text in texts]),
        )
        return identity if quads else None

    def lift_with_header(
        self, record: etree._Element, subject: NamedNode, datestamp: str, set_names: Iterable[str] = ()
    ) -> list[Quad]:
        quads = self.lift(record, subject)
        if not any(quad.subject == subject for quad in quads):
            return quads
        facts = [("datestamp", datestamp), *(("set-name", name) for name in set_names)]
        return quads + [Quad(subject, NamedNode(_FACT + kind), Literal(text)) for kind, text in facts if text]

    def lift(self, record: etree._Element, subject: NamedNode) -> list[Quad]:
        """The record, and the records that are its parts."""
        whole = record.find(f"{OAI}metadata/*")
        if whole is None or not is_listed(str(whole.tag), "with-parts") or not self.knows_formats:
            return self.lift_alone(record, subject)
        quads: list[Quad] = []
        Parts(
            whole, lambda: subject.value, lambda part, iri: quads.extend(self.lift_alone(part, NamedNode(iri)))
        ).see_all()
        drop_parts(whole)
        return self.lift_alone(record, subject) + quads

    def lift_alone(self, record: etree._Element, subject: NamedNode) -> list[Quad]:
        marc = record.find(f"{OAI}metadata//{{{MARCXML}}}record")
        if marc is not None and self._reading.job.lift_xslt is None:
            return describe(
                subject, marc_reference(marcxml_record(marc), marc.sourceline), subject.value, self._reading
            )
        quads = self._transformed(record, subject)
        if not quads and any(map(is_marked_private, record.iter(etree.Element))):
            self._reading.warnings.add(INTERNAL, subject.value)
            return []
        if not quads and self._reading.job.lift_xslt is None:
            raise Unreadable(
                f"{subject.value} is in no format that ldindex knows. Name a stylesheet for it in lift_xslt."
            )
        if not quads:
            self._reading.warnings.add("The lifting stylesheet made nothing of a record", subject.value)
        own = [quad for quad in quads if quad.subject == subject]
        if own and not any(quad.predicate.value.endswith("title") for quad in own):
            self._reading.warnings.add(UNTITLED, subject.value)
        quads = [quad for quad in quads if quad.predicate.value != _KEY]
        if own and not any(quad.predicate == _TYPE for quad in own):
            quads.append(Quad(subject, _TYPE, NamedNode(BIBO + _class(own))))
        return list(with_order(quads))

    def _transformed(self, record: etree._Element, subject: NamedNode) -> list[Quad]:
        alone = copy.deepcopy(record)
        alone.tail = None
        remove_private(alone)
        try:
            quoted = etree.XSLT.strparam
            root = self.stylesheet(alone, subject=quoted(subject.value), base=quoted(self._base)).getroot()
            if root is None:
                return []
            quads = parse(etree.tostring(root), RdfFormat.RDF_XML, base_iri=self._base, lenient=True)
            return list(_with_own_labels(repaired(quads, self._base, self._reading.warnings), subject))
        except etree.XSLTApplyError as error:
            raise Unreadable(f"{self.file} failed on {subject.value}: {error}") from error
        except SyntaxError as error:
            raise Unreadable(
                f"{self.file} wrote no valid RDF/XML for {subject.value}: {syntax_cause(error)}"
            ) from error


def _with_own_labels(quads: Iterable[Quad], subject: NamedNode) -> Iterator[Quad]:
    """The parts of a record share its graph, and the stylesheet gives each the same blank node labels."""
    start = digest(subject.value)

    def own(term: Any) -> Any:
        return BlankNode(start + term.value.encode().hex()) if isinstance(term, BlankNode) else term

    return (Quad(own(quad.subject), quad.predicate, own(quad.object)) for quad in quads)


def _class(quads: list[Quad]) -> str:
    kinds = (
        quad.object.value
        for quad in quads
        if quad.predicate.value == DCTERMS + "type" and isinstance(quad.object, Literal)
    )
    return next(filter(None, map(bibo_class, kinds)), "Document")
