"""XML files that are not RDF: saved OAI-PMH responses, MARCXML, and the formats that xslt/lift knows."""

from collections.abc import Callable, Generator, Iterator
from functools import cached_property

from lxml import etree
from pyoxigraph import NamedNode

from indexer.source.files.decoding import Text
from indexer.source.files.inputs import Batch, Reading, Unreadable, Unrecognised
from indexer.source.files.markup import outermost_elements
from indexer.source.files.mending import BROKEN_RECORD
from indexer.source.lift.entries import Entries
from indexer.source.lift.graph import DCTERMS, RDF
from indexer.source.lift.marc.record import MARCXML, marcxml_record
from indexer.source.lift.marc.summary import marc_reference
from indexer.source.lift.naming import Namer, digest
from indexer.source.lift.private import is_marked_private
from indexer.source.lift.records import Records, record_triples
from indexer.source.lift.repository import INTERNAL, OAI, RecordLifter
from indexer.source.lift.xml_parts import Parts, drop_parts, is_listed, local_name, outline
from indexer.xml import xml_parser

DC = "http://purl.org/dc/elements/1.1/"
_BARE = (
    "{http://www.dspace.org/xmlns/dspace/dim}dim",
    "{http://www.openarchives.org/OAI/2.0/oai_dc/}dc",
    "dublin_core",
)
_HEADER_FIELDS = ("identifier", "datestamp", "setSpec")
_RDF = f"{{{RDF}}}RDF"
_DC_WRAPPERS = ("dc", "qualifieddc", "simpledc", "qdc")
_MARC = (f"{{{MARCXML}}}record", "{info:lc/xmlns/marcxchange-v1}record")
_CONTAINERS = ("{}", OAI, f"{{{MARCXML}}}", "{http://www.loc.gov/METS/}", "{http://www.loc.gov/zing/srw/}")


def is_record_container(root: str) -> bool:
    """Whether a root element of this name rules out RDF/XML, which may start with any class."""
    is_structured = is_listed(root, "records") or is_listed(root, "wrappers")
    return is_structured or root.startswith(_CONTAINERS) or root in _BARE or root.partition("}")[2] in _DC_WRAPPERS


def _is_record(element: etree._Element) -> bool:
    tag = str(element.tag)
    return (
        tag in (f"{OAI}record", f"{OAI}error", "record", BROKEN_RECORD, *_MARC, *_BARE)
        or tag.rpartition("}")[2] in _DC_WRAPPERS
    )


def _is_structured(element: etree._Element) -> bool:
    return is_listed(str(element.tag), "records")


def _is_envelope(element: etree._Element) -> bool:
    return element.tag == _RDF or is_listed(str(element.tag), "envelopes")


def _outermost(element: etree._Element, is_wanted: Callable[[etree._Element], bool]) -> Iterator[etree._Element]:
    for child in element.iterchildren(etree.Element):
        yield from [child] if is_wanted(child) else _outermost(child, is_wanted)


def _holds_dublin_core(element: etree._Element) -> bool:
    has_lost_namespace = element.tag in _DC_WRAPPERS and element.find("title") is not None
    return has_lost_namespace or next(element.iter(f"{{{DC}}}*", f"{{{DCTERMS}}}*"), None) is not None


class XmlRecords:
    """Saved responses overlap, so OAI records wait here until the newest state of each is known."""

    def __init__(self, namer: Namer, entries: Entries, reading: Reading) -> None:
        self._namer, self._entries, self._reading = namer, entries, reading
        self._lifter = RecordLifter(reading)
        self._file, self._names = "", dict[etree._Element, str]()

    @cached_property
    def _records(self) -> Records:
        return Records()

    def read(self, text: Text, root: str) -> Iterator[Batch]:
        self._file, knows_formats = text.name, self._lifter.knows_formats

        def is_wanted(element: etree._Element) -> bool:
            return _is_record(element) or (knows_formats and _is_structured(element))

        found = yield from self._read_each(text, is_wanted, self._read_record)
        if found or root == f"{OAI}OAI-PMH" or root.startswith(f"{{{MARCXML}}}"):
            return
        if knows_formats and (yield from self._read_each(text, _is_envelope, self._read_envelope)):
            return
        if self._reading.job.lift_xslt is None:
            raise Unrecognised(
                f"this XML, with the root element '{root.partition('}')[2]}', is in no format that ldindex knows. "
                "Name a stylesheet that turns it into RDF/XML in the job key lift_xslt."
            )
        for element in outermost_elements(text, lambda _: True):
            self._keep_bare(element, text.name)

    def _read_each(
        self,
        text: Text,
        is_wanted: Callable[[etree._Element], bool],
        read: Callable[[etree._Element, str], Iterator[Batch]],
    ) -> Generator[Batch, None, bool]:
        """Returns whether there was any record."""
        found = False
        for element in outermost_elements(text, is_wanted, self._reading.warnings, self._watch):
            try:
                yield from read(element, text.name)
                found = True
            except Unrecognised:
                continue
            except Unreadable as problem:
                found = True
                self._reading.fail(text.name, Unreadable(problem.cause, element.sourceline))
        return found

    def _read_envelope(self, element: etree._Element, file: str) -> Iterator[Batch]:
        if not len(element) and (packed := (element.text or "").strip()).startswith("<"):
            try:
                element = etree.fromstring(packed.encode(), xml_parser())
            except etree.XMLSyntaxError as error:
                raise Unreadable(f"the record in this element is not well-formed XML: {error.msg}") from error
        if (rdf := next(element.iter(_RDF), None)) is None:
            yield from self._read_record(element, file)
        else:
            self._put(rdf, NamedNode(f"urn:ldindex:graph:{digest(etree.tostring(rdf, encoding=str))}"))

    def _read_record(self, element: etree._Element, file: str) -> Iterator[Batch]:
        if element.tag == BROKEN_RECORD:
            raise Unreadable(": ".join(filter(None, (element.get("identifier"), element.text))))
        if element.tag == f"{OAI}error":
            if element.get("code") != "noRecordsMatch":
                raise Unreadable(f"this saved response is the OAI-PMH error {element.get('code')}: {element.text}")
        elif _is_structured(element):
            yield from self._read_structured(element, file)
        elif element.find("{*}header") is not None:
            self._keep(element)
        elif element.tag in _MARC or element.find("datafield") is not None or element.find("leader") is not None:
            yield from self._entries.read([marc_reference(marcxml_record(element), element.sourceline)], file)
        elif element.tag in _BARE or _holds_dublin_core(element):
            self._keep_bare(element, file)
        elif self._lifter.knows_formats and (inner := list(_outermost(element, _is_structured))):
            for each in inner:
                if watch := self._watch(each):
                    for event, within in list(etree.iterwalk(each, ("start", "end"))):
                        watch(event, within)
                yield from self._read_structured(each, file)
        else:
            raise Unrecognised("no record")

    def _watch(self, whole: etree._Element) -> Callable[[str, etree._Element], None] | None:
        """Who is to see the elements of a record while it is being read."""
        self._names.clear()
        if not is_listed(str(whole.tag), "with-parts"):
            return None
        return Parts(whole, lambda: self._name(whole), self._keep_part).see

    def _keep_part(self, part: etree._Element, iri: str) -> None:
        try:
            self._put(part, NamedNode(iri))
        except Unreadable as problem:
            self._reading.fail(self._file, problem)

    def _read_structured(self, element: etree._Element, file: str) -> Iterator[Batch]:
        """A wrapper may hold Dublin Core or MARC as well. Their records have always been named after those."""
        plain = [
            each for each in _outermost(element, _is_record) if each.tag in (*_MARC, *_BARE) or _holds_dublin_core(each)
        ]
        if len(plain) == 1 and plain[0].tag not in _MARC:
            if subject := self._lifter.name_bare(plain[0], self._namer, f"{file}, line {plain[0].sourceline}"):
                self._put(element, subject)
        elif plain:
            for each in plain:
                yield from self._read_record(each, file)
        elif iri := self._name(element):
            if is_listed(str(element.tag), "with-parts"):
                drop_parts(element)
            self._put(element, NamedNode(iri))

    def _name(self, record: etree._Element) -> str:
        """Nothing for a record that is a repeat, or internal."""
        if record not in self._names:
            place = f"{self._file}, line {record.sourceline}"
            identity = self._lifter.identity(outline(record) if is_listed(str(record.tag), "with-parts") else record)
            subject = self._namer.name(identity, place) if identity else None
            self._names[record] = subject.value if subject else ""
            if identity is None and any(map(is_marked_private, record.iter(etree.Element))):
                self._reading.warnings.add(INTERNAL, place)
            elif identity is None:
                cause = f"this '{local_name(record)}' holds no description in a format that ldindex knows."
                self._reading.fail(self._file, Unreadable(cause, record.sourceline))
        return self._names[record]

    def _put(self, record: etree._Element, subject: NamedNode) -> None:
        triples = record_triples(subject.value, self._lifter.lift(record, subject))
        self._records.put(subject.value, self._reading.unit, triples)

    def _keep(self, record: etree._Element) -> None:
        header_fields = [each for name in _HEADER_FIELDS for each in record.findall(f"{{*}}header/{{*}}{name}")]
        for part in (record, *record.findall("{*}header"), *header_fields, *record.findall("{*}metadata")):
            part.tag = OAI + etree.QName(part).localname  # out of its response, a record may have lost that namespace
        header = self._lifter.record_header(record)
        graph = header.iri.value
        self._reading.claim(f"saved {graph}")
        before, details = self._records.get(graph)
        first = details.get("first") or header.datestamp
        triples = (
            None if header.deleted else record_triples(graph, self._lifter.lift_with_header(record, header.iri, first))
        )
        if before and triples and before != triples:
            self._reading.warnings.add("An OAI record was saved in two versions, and the later one was used", graph)
        if header.datestamp >= details.get("datestamp", ""):
            self._records.put(graph, self._reading.unit, triples, {"datestamp": header.datestamp, "first": first})

    def _keep_bare(self, metadata: etree._Element, file: str) -> None:
        subject = self._lifter.name_bare(metadata, self._namer, f"{file}, line {metadata.sourceline}")
        if subject is not None:
            self._put(metadata, subject)

    def finish(self) -> Iterator[Batch]:
        if "_records" in vars(self):
            try:
                yield from self._records.batches(self._reading, self._namer)
            finally:
                self._records.close()
