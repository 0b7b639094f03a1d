"""A MARC record as Dublin Core and BIBO, with the subfields that VuFind's own import takes.

What those two cannot say, such as the parts of a title or the kind of a subdivision, is said beside them in terms of
the namespace MARC. The stylesheet dcterms.xsl reads both.
"""

import re

from pyoxigraph import Literal, NamedNode

from indexer.rdf.authority_numbers import linked_iri
from indexer.source.lift.graph import BIBO, DCTERMS, FOAF, RDF, Node, Statements, own_term
from indexer.source.lift.marc.access import MARC, write_access
from indexer.source.lift.marc.formats import formats
from indexer.source.lift.marc.record import DataField, MarcRecord
from indexer.source.lift.reference import plain_doi, tidy
from indexer.vocabulary import Vocabulary

_BF = "http://id.loc.gov/ontologies/bibframe/"
_BFLC = "http://id.loc.gov/ontologies/bflc/"
_MADS = "http://www.loc.gov/mads/rdf/v1#"
_LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
_ALTERNATIVE_LABEL = "http://www.w3.org/2004/02/skos/core#altLabel"
_LETTERS = "abcdefghijklmnopqrstuvwxyz"

# For each property, the tags and subfield codes that give one value a field.
_HEADINGS = {
    DCTERMS + "alternative": "130adfgklnpst 240a 246abnp",
    MARC + "variant-title": "246abnp 247abnp",
    MARC + "other-title": "100t 700t 710t 711t 730adfgklnpst 740a",
    MARC + "earlier-title": "780ast",
    MARC + "later-title": "785ast",
    MARC + "lcc": "090ab 050ab",
    MARC + "call-number": "099ab",
    own_term("responsibility"): "245c",
}
_TEXTS = {
    BIBO + "edition": "250a",
    BIBO + "lccn": "010a",
    DCTERMS + "extent": "300abcefg 530abcd",
    DCTERMS + "abstract": "520ab",
    DCTERMS + "rights": "540a",
    DCTERMS + "accessRights": "506a",
    MARC + "date-span": "362a",
    own_term("note"): "500a",
}
# The same, where each subfield is a value of its own.
_LISTS = {
    BIBO + "issn": "022a 730x 776x 780x 785x",
    BIBO + "uri": "856u 555u",
    DCTERMS + "identifier": "035a",
    DCTERMS + "tableOfContents": "505at",
    MARC + "other-title": "505t",
}
_NOTES = "501 502 504 508 510 511 515 518 521 525 533 534 536 538 545 546 550 555 580 586"
_NUMBERS = ("015", "024", "027", "028", "030", "060", "080", "084", "086", "088")

# By the last two digits of the tag.
_NAME_CODES = {"00": "abcqd", "10": "ab", "11": "acdn"}
_NAME_CLASSES = {"00": FOAF + "Person", "10": FOAF + "Organization", "11": _BF + "Meeting"}
_SUBJECT_CLASSES = {
    "600": "PersonalName", "610": "CorporateName", "611": "ConferenceName", "630": "Title", "647": "Topic",
    "648": "Temporal", "650": "Topic", "651": "Geographic", "653": "Topic", "655": "GenreForm", "656": "Topic",
}  # fmt: skip
_SUBJECT_PROPERTIES = {"648": DCTERMS + "temporal", "651": DCTERMS + "spatial", "655": MARC + "genre"}
_SERIES_CODES = {"440": "ap", "490": "a", "800": "abcdfpqt", "810": "abt", "811": "acdt", "830": "ap"}
_AUTHOR, _EDITOR, _TRANSLATOR = DCTERMS + "creator", BIBO + "editor", BIBO + "translator"
_PROPERTY_OF_ROLE = {
    "aut": _AUTHOR, "author": _AUTHOR, "edt": _EDITOR, "editor": _EDITOR, "ed": _EDITOR, "trl": _TRANSLATOR,
    "translator": _TRANSLATOR, "tr": _TRANSLATOR,
}  # fmt: skip
_ABBREVIATION = re.compile(r"(?:(?<![^\s.(-])[^\W\d]|\.|\b(?:etc|[JS]r|Inc|Ltd|Co|Bros|Dept|St|al|eds?|Pub|Univ))\.$")


def unpunctuated(text: str) -> str:
    """Without the punctuation that ends a subfield. An initial or abbreviation keeps its full stop."""
    text = tidy(text).rstrip(" /:;,=")
    return text if _ABBREVIATION.search(text) else text.removesuffix(".").rstrip()


class MarcDescription:
    def __init__(self, record: MarcRecord, statements: Statements) -> None:
        self._record, self._statements, self._subject = record, statements, statements.subject
        self._said: set[str] = set()  # the words that the index will have

    def write(self) -> None:
        self._title()
        self._names()
        self._imprint()
        self._by_table()
        self._uniform_titles()
        self._subjects()
        self._series()
        self._host()
        self._numbers()
        write_access(self._record, self._statements)
        self._languages()
        self._other_words()
        for name in formats(self._record):
            self._say(MARC + "format", name)
        if self._is_illustrated():
            self._say(MARC + "illustration", "illustrated")
        self._statements.add(self._subject, MARC + "record", self._record.as_xml())

    def _say(self, predicate: str, text: str, subject: Node | None = None) -> None:
        if text := tidy(text):
            self._statements.add(subject or self._subject, predicate, text)
            self._said.update(_words(text))

    def _keyed(self, field: DataField, kind: str) -> Node:
        """A heading, with its field in the form that BIBFRAME keeps it in."""
        node = self._statements.blank(kind)
        subfields = [(code, tidy(value)) for code, value in field.subfields if code.isalpha() and value.strip()]
        if not any("$" in value for _, value in subfields):
            key = field.tag + field.indicators + "".join(f"${code}{value}" for code, value in subfields)
            self._statements.add(node, _BFLC + "marcKey", key)
        return node

    def _link(self, heading: Node, fields: list[DataField]) -> None:
        """By its subfields 0 and 1. The job's own numbers are not known here, so those are kept as they are written."""
        for value in dict.fromkeys(value for field in fields for value in field.values("01")):
            iri = linked_iri(value, Vocabulary.read())
            self._statements.add(heading, MARC + "authority", NamedNode(iri) if iri else value)

    def _selected(self, selection: str) -> list[tuple[DataField, str]]:
        codes = {part[:3]: part[3:] for part in selection.split()}
        return [(field, codes[field.tag]) for field in self._record.fields if field.tag in codes]

    def _by_table(self) -> None:
        for predicate, selection in _HEADINGS.items():
            for field, codes in self._selected(selection):
                self._say(predicate, unpunctuated(field.text(codes)))
        for predicate, selection in _TEXTS.items():
            for field, codes in self._selected(selection):
                self._say(predicate, field.text(codes).rstrip(" /="))
        for predicate, selection in _LISTS.items():
            for field, codes in self._selected(selection):
                for value in field.values(codes):
                    self._say(predicate, value if predicate == BIBO + "uri" else value.rstrip(" -/;"))
        for field in self._record.tagged(*_NOTES.split()):
            self._say(MARC + "note", field.text(_LETTERS.replace("u", "")))

    def _title(self) -> None:
        for field in self._record.tagged("245")[:1]:
            for each in (field, *self._record.in_other_script(field)):
                # An archive's papers have a form and dates in place of a title.
                main = unpunctuated(each.text("afgks"))
                subtitle = unpunctuated(each.text("b"))
                parts = [unpunctuated(part) for part in each.values("np")]
                if each is field:
                    whole = ". ".join(filter(None, [" : ".join(filter(None, (main, subtitle))), *parts]))
                    self._say(DCTERMS + "title", whole)
                self._say(MARC + "title", main)
                self._say(MARC + "subtitle", subtitle)
                for part in parts:
                    self._say(MARC + "title-part", part)
            if field.values("h") and field.text("a")[-1:].isalnum():
                self._say(MARC + "subtitle-form", "bare")  # the colon ends the medium, which is no part of the title
            if field.indicators[1:].isdecimal():
                self._say(MARC + "non-filing", field.indicators[1:])

    def _uniform_titles(self) -> None:
        for field in self._record.tagged("130", "240", "730"):
            if field.tag != "730" and field.values("01"):
                own_work = self._statements.blank()
                self._statements.add(self._subject, MARC + "work", own_work)
                self._link(own_work, [field])
            if field.tag == "240":
                self._say(MARC + "work-title", unpunctuated(field.text("anpmr")))
            else:
                work = self._keyed(field, _BF + "Hub")
                self._statements.add(self._subject, MARC + "uniform-title", work)
                self._say(_LABEL, unpunctuated(field.text("adfgklnpst")), work)

    def _names(self) -> None:
        """One contribution for each name, however many fields repeat it."""
        by_name: dict[str, list[DataField]] = {}
        for field in self._record.tagged("100", "110", "111", "700", "710", "711", "720"):
            before_title = field._replace(subfields=field.subfields[: _place_of(field, "t")])
            if name := unpunctuated(before_title.text(_NAME_CODES.get(field.tag[1:], "a"))):
                by_name.setdefault(name, []).append(field)
        if not by_name:
            return
        add, in_order = self._statements.add, self._statements.blank(RDF + "Seq")
        add(self._subject, MARC + "contributions", in_order)
        agents: dict[str, list[Node]] = {}
        for number, (name, fields) in enumerate(by_name.items(), 1):
            is_main_entry = fields[0].tag.startswith("1")
            roles = list(dict.fromkeys(role for field in fields for role in _roles(field)))
            agent = self._agent(name, fields[0])
            self._link(agent, [field for field in fields if not field.values("t")])  # else the link is the work's
            contribution = self._statements.blank(_BFLC + "PrimaryContribution" if is_main_entry else None)
            add(in_order, f"{RDF}_{number}", contribution)
            add(contribution, _BF + "agent", agent)
            for role in roles:
                add(contribution, _BF + "role", role)
            known = [_PROPERTY_OF_ROLE[role.lower()] for role in roles if role.lower() in _PROPERTY_OF_ROLE]
            for predicate in dict.fromkeys(known) or [_AUTHOR if is_main_entry else DCTERMS + "contributor"]:
                add(self._subject, predicate, agent)
                agents.setdefault(predicate, []).append(agent)
        self._statements.add_list(BIBO + "authorList", agents.get(_AUTHOR, []))
        self._statements.add_list(BIBO + "editorList", agents.get(_EDITOR, []))

    def _agent(self, name: str, field: DataField) -> Node:
        agent = self._keyed(field, _NAME_CLASSES.get(field.tag[1:], FOAF + "Agent"))
        self._say(FOAF + "name", name, agent)
        for other in self._record.in_other_script(field):
            self._say(_ALTERNATIVE_LABEL, unpunctuated(other.text(_NAME_CODES.get(field.tag[1:], "a"))), agent)
        return agent

    def _imprint(self) -> None:
        """The second indicator of 264 tells a publisher (1) from a producer (0), distributor, printer or copyright."""
        by_function: dict[str, list[DataField]] = {}
        for field in self._record.tagged("260", "264"):
            function = field.indicators[1:].strip() if field.tag == "264" else ""
            by_function.setdefault(function or "1", []).append(field)
        for field in by_function.get("1", []):
            for name in field.values("b"):
                self._say(DCTERMS + "publisher", unpunctuated(name))
        stated = by_function.get("1") or by_function.get("0", [])
        for field in stated:
            for place in field.values("a"):
                self._say(own_term("address"), unpunctuated(place))
        dates = [date for field in (*stated, *by_function.get("4", [])) for date in field.values("c")]
        for date in dates[:1]:
            self._say(MARC + "date", unpunctuated(date))

    def _subjects(self) -> None:
        for field in self._record.tagged(*_SUBJECT_CLASSES):
            predicate = _SUBJECT_PROPERTIES.get(field.tag, DCTERMS + "subject")
            if field.tag == "653":
                for term in field.values("a"):
                    self._say(predicate, unpunctuated(term))
                continue
            # Subfields e and j hold a role, and w a control code.
            main = field.text(re.sub("[ejvwxyz]", "", _LETTERS))
            label = " -- ".join(filter(None, map(unpunctuated, [main, *field.values("vxyz")])))
            if label:
                self._say(predicate, label)
                heading = self._keyed(field, _MADS + _SUBJECT_CLASSES[field.tag])
                self._statements.add(self._subject, MARC + "heading", heading)
                self._say(_LABEL, label, heading)
                self._link(heading, [field])

    def _series(self) -> None:
        for field in self._record.tagged(*_SERIES_CODES):
            # A statement repeats subfield a for a parallel title or a subseries.
            titles = field.values("a") if field.tag == "490" else [field.text(_SERIES_CODES[field.tag])]
            for title in filter(None, map(unpunctuated, titles)):
                series = self._statements.blank(BIBO + "Series")
                self._statements.add(self._subject, DCTERMS + "isPartOf", series)
                self._say(DCTERMS + "title", title, series)
                self._say(MARC + "tag", field.tag, series)
                self._say(MARC + "series-number", unpunctuated(field.text("v")), series)
                self._say(BIBO + "issn", unpunctuated(field.text("x")), series)

    def _host(self) -> None:
        for field in self._record.tagged("773"):
            if title := unpunctuated(field.text("t") or field.text("as")):
                host = self._statements.blank(BIBO + ("Book" if field.values("z") else "Journal"))
                self._statements.add(self._subject, DCTERMS + "isPartOf", host)
                self._say(DCTERMS + "title", title, host)
                self._say(BIBO + "issn", field.text("x"), host)
                self._say(BIBO + "isbn", field.text("z"), host)
            self._say(DCTERMS + "bibliographicCitation", unpunctuated(field.text("g")))

    def _numbers(self) -> None:
        record = self._record
        for isbn in record.values("020", "a"):
            self._say(BIBO + "isbn", re.split(r"[\s(:]", isbn)[0])
        for number in record.values("035", "a"):
            if oclc := re.search(r"(?i)(?:\(OCoLC\)\D*|^oc[mn]|^on)(\d+)", number):
                self._say(BIBO + "oclcnum", oclc[1])
        for number in record.values("082", "a") + record.values("083", "a"):
            dewey = Literal(tidy(number), datatype=NamedNode(DCTERMS + "DDC"))
            self._statements.add(self._subject, DCTERMS + "subject", dewey)
        for field in record.tagged(*_NUMBERS):
            for number in field.values("a"):
                doi = plain_doi(number)
                self._say(BIBO + "doi" if doi else MARC + "text", doi or number)

    def _languages(self) -> None:
        codes = re.findall("[a-z]{3}", self._record.control("008")[35:38])
        for value in self._record.values("041", "adhj"):
            codes += re.findall("[a-z]{2,3}", value.lower())  # old records run their codes together
        for code in codes:
            self._say(DCTERMS + "language", code)

    def _is_illustrated(self) -> bool:
        is_book = self._record.leader[6:8] in ("aa", "ac", "ad", "am")
        return is_book and bool(re.search("[a-mop]", self._record.control("008")[18:22]))

    def _other_words(self) -> None:
        """As in VuFind's import, every field from 100 to 899 can be searched."""
        for field in self._record.fields:
            text = field.text(_LETTERS.replace("w", "") + "3")
            if "100" <= field.tag < "900" and not self._said.issuperset(_words(tidy(text))):
                self._say(MARC + "text", text)


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text)


def _place_of(field: DataField, code: str) -> int:
    codes = [subfield.code for subfield in field.subfields]
    return codes.index(code) if code in codes else len(codes)


def _roles(field: DataField) -> list[str]:
    """Its relator codes, or else its words for them."""
    words = field.values("j" if field.tag.endswith("11") else "e")
    return [role for value in field.values("4") or words if (role := tidy(value).strip(" .,"))]
