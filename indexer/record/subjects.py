"""Subject headings and their parts, the places on a map, and class numbers."""

import re
from collections.abc import Iterator
from functools import lru_cache

from indexer.record import marc_keys
from indexer.record.facts import Facts
from indexer.record.identity import Identity
from indexer.record.linking import linked
from indexer.record.model import ClassNumber, Place, Record, Subject, SubjectKind, SubjectPart, Variant
from indexer.record.names import heading
from indexer.record.nodes import Node, Reader, literal_node

NAME_KINDS = frozenset({"person", "family", "body", "meeting", "work"})
_KIND_OF_FACT: dict[str, SubjectKind] = {"subject": "topic", "place": "place", "period": "period", "genre": "genre"}
# Of a resource's several classes, the first of these counts.
_KINDS: tuple[SubjectKind, ...] = ("period", "genre", "place", "family", "person", "meeting", "body", "work")
_KIND_OF_SUBFIELD: dict[str, SubjectKind] = {"v": "genre", "x": "topic", "y": "period", "z": "place"}
_PERIOD = re.compile(r"(?:To |ca\. |Geschichte )?\d{3,4}(?:-\d{0,4})?|\d\d?(?:st|nd|rd|th) century|.*, \d{3,4}-\d{3,4}")
_ONLY_YEARS = re.compile(
    r"(?:ca?\. ?)?[12]\d{3}(?:s|(?:-\d\d){1,2}| ?[-–/] ?(?:[12]\d{3})?)?"
    r"|\d\d?(?:st|nd|rd|th|\.) (?:century|Jahrhundert)",
    re.IGNORECASE,
)
_SUBDIVISION = re.compile(r"\s*--\s*")
_DEWEY_IRI = re.compile(r"(?:dewey\.info/class|/ddc(?:/e\d+)?)/(\d{3}(?:\.\d+)?)(?:/|$)")
_DEWEY_TEXT = re.compile(
    r"(?:(?:ddc|dewey)[ :]+|info:eu-repo/classification/ddc/ ?|(?!802\.)(?=\d{3}\.))(\d{3}(?:\.\d+)?)", re.IGNORECASE
)
# A call number such as "QA76.9 .D3", or a range of classes such as "QA1-939", which journal directories give.
_LC_TEXT = re.compile(r"(?:LCC: ?)?([A-HJ-NP-VZ][A-Z]{0,2}\d{1,4}(?:(?:\.\d+)? ?\.[A-Z]\d+.*|-\d{2,4}(?:\.\d+)?))")
_UDC_TEXT = re.compile(r"(?:(?:ud[ck]|удк)[ :]*|info:eu-repo/classification/udc/)\d[\d\W]*", re.IGNORECASE)
_DEWEY_SCHEME = re.compile(r"dewey\.info|d-nb\.info/gnd/4149423-4|classSchemes/ddc|purl\.org/dc/terms/DDC")
_LC_SCHEME = re.compile(r"purl\.org/dc/terms/LCC|classSchemes/lcc")
# A number that is no year, or a notation with the name of its scheme.
_OTHER_CLASS = re.compile(
    r"(?i)\d{3}|\d\d(?:\.\d+)+|(?:info:eu-repo/classification/\w+/|(?:msc|jel|pacs|rvk|bk|ndc\d*):\s?)\S*\d\S*"
)
_LC_CLASS = "http://id.loc.gov/authorities/classification/"
_LABEL_DATES = re.compile(r", (\d{3,4}\??-(?:\d{3,4}\??)?)\.?$")
_RETIRED = "A subject is deprecated and has no single replacement, so it can be searched but is not shown"


def stated_kind(reader: Reader, node: Node) -> SubjectKind | None:
    kinds = reader.kinds(node)
    return next((kind for kind in _KINDS if kind in kinds), None) if kinds else None


@lru_cache(maxsize=8192)
def _split(label: str, kind: SubjectKind, forms: frozenset[str]) -> tuple[SubjectPart, ...]:
    """The parts of a heading that comes as one string. A place among its subdivisions cannot be told from a topic."""
    if "--" not in label:
        return (SubjectPart(label, kind),)
    first, *rest = [text for text in _SUBDIVISION.split(marc_keys.cleaned(label)) if text] or [label]
    return SubjectPart(first, kind), *(subdivision(text, forms) for text in rest)


def subdivision(text: str, forms: frozenset[str]) -> SubjectPart:
    return SubjectPart(text, "genre" if text.lower() in forms else _topic_or_period(text))


def _topic_or_period(text: str) -> SubjectKind:
    return "period" if _PERIOD.fullmatch(text) else "topic"


def _component(reader: Reader, member: Node) -> SubjectPart:
    text = heading(reader, member)
    kind = stated_kind(reader, member) or ("topic" if "Topic" in member.classes else _topic_or_period(text))
    return SubjectPart(text, kind)


def parts_of(reader: Reader, node: Node, members: list[Node], kind: SubjectKind = "topic") -> tuple[SubjectPart, ...]:
    """A heading's parts: its components if they all have labels, else its own label divided at '--'."""
    if members:
        found = tuple([_component(reader, member) for member in members])
        if all(part.text for part in found):
            return found
    if not (label := heading(reader, node)):
        return _time_span(reader, node)
    kind = stated_kind(reader, node) or kind
    if not node.term and kind in ("topic", "place") and _ONLY_YEARS.fullmatch(label):
        kind = "period"
    parts = _split(label, kind, reader.vocabulary.form_subdivisions)
    return _with_kinds_of_key(parts, reader.text(node, "marc")) if parts[1:] and "marc" in node.properties else parts


def _time_span(reader: Reader, node: Node) -> tuple[SubjectPart, ...]:
    """The period of a time span that has only its ends."""
    first, last = (reader.text(node, end).partition("-")[0] for end in ("begin", "end"))
    text = first if first == last else f"{first}-{last}"
    return (SubjectPart(text, "period"),) if text else ()


def _with_kinds_of_key(parts: tuple[SubjectPart, ...], key: str) -> tuple[SubjectPart, ...]:
    """A MARC key says of each subdivision whether it is a form, a topic, a period or a place."""
    kinds = [_KIND_OF_SUBFIELD[code] for code, _ in marc_keys.subfields(key) if code in _KIND_OF_SUBFIELD]
    if len(kinds) != len(parts) - 1:
        return parts
    return parts[0], *(SubjectPart(part.text, kind) for part, kind in zip(parts[1:], kinds, strict=True))


def _is_class_number(facts: Facts, node: Node) -> bool:
    """Report a Dewey or LC class that stands among the subjects as what it is."""
    if found := (node.iri and _DEWEY_IRI.search(node.iri)) or (node.text and _DEWEY_TEXT.fullmatch(node.text)):
        facts.add_text("dewey", found[1])
    elif node.iri.startswith(_LC_CLASS):
        facts.add_text("lcc", node.iri.removeprefix(_LC_CLASS))
    elif node.text and (found := _LC_TEXT.fullmatch(node.text)):
        facts.add_text("lcc", found[1])
    elif node.text and (_UDC_TEXT.fullmatch(node.text) or _OTHER_CLASS.fullmatch(node.text)):
        facts.words.append(node.text)
    elif "scheme" not in node.properties or not (number := facts.text(node, "notation") or facts.text(node, "value")):
        return False
    elif any(map(_DEWEY_SCHEME.search, node.properties["scheme"])):
        facts.add_text("dewey", number)
    elif any(map(_LC_SCHEME.search, node.properties["scheme"])):
        facts.add_text("lcc", number)
    else:
        return False
    return True


def _lifetimes(facts: Facts, name: Node, key: str) -> tuple[str, ...]:
    if key[1:3] == "00":
        return tuple([marc_keys.cleaned(value) for code, value in marc_keys.subfields(key) if code == "d"])
    dates = facts.kinds(name) & {"person", "family"} and _LABEL_DATES.search(facts.label(name))
    return (dates[1],) if dates else ()


def _reported(facts: Facts) -> Iterator[tuple[Node, SubjectKind]]:
    """Each heading, with the kind that it was reported as. A fact's detail separates several in one literal."""
    for fact, kind in _KIND_OF_FACT.items():
        for node, separator in facts.detailed(fact):
            if node.text and not node.iri and (";" in node.text or (separator and separator in node.text)):
                yield from (
                    (literal_node(text, node.language), kind) for text in _listed(node.text, separator) if text.strip()
                )
            else:
                yield node, kind


def _listed(text: str, separator: str) -> list[str]:
    """Semicolons go before commas, and a comma never parts a heading from its years."""
    if not separator and "--" in text:  # a cataloguer's heading
        return [text]
    if separator == "," and ";" not in text:
        return re.split(r",(?! ?\d{3,4}-)", text)
    marks = ";" if separator in ("", ",") else f";|{re.escape(separator)}"
    return re.split(rf"(?:{marks})(?![^()]*\))", text)


def _subject(facts: Facts, identity: Identity, components: list[Identity], kind: SubjectKind) -> Subject | None:
    node = identity.node
    members = [component.node for component in components]
    if not (parts := parts_of(facts, node, members, kind)):
        return None
    label = facts.label_node(node)
    subject = Subject(parts, node.iri or identity.authority, label.language if label else "")
    if "scheme" in node.properties:
        scheme = facts.node(node.properties["scheme"][0])
        subject.scheme = scheme.iri or facts.text(scheme, "notation")
    if parts[0].kind in NAME_KINDS:
        name = members[0] if members else node
        subject.marc_key = facts.text(name, "marc")
        subject.life = (components[0] if components else identity).life
        subject.lifetimes = _lifetimes(facts, name, subject.marc_key)
    variants, broader = [*identity.variants], [*identity.broader]
    for component in components:
        variants += component.variants
        broader += component.broader
    if variants:
        own = {text.rstrip(".") for text in (facts.label(node), *(part.text for part in parts))}
        subject.variants = tuple([variant for variant in variants if variant.text.rstrip(".") not in own])
    subject.broader = tuple(broader)
    return subject


def add_subjects(facts: Facts, record: Record) -> None:
    places: dict[str, Place] = {}
    for stated, kind in _reported(facts):
        if _is_class_number(facts, stated):
            continue
        identity = linked(facts, stated)
        node = identity.node
        components = [linked(facts, member) for member in facts.get(node, "components")]
        subject = _subject(facts, identity, components, kind)
        if subject is None:
            if notation := facts.text(node, "notation"):
                facts.words.append(notation)
            elif not identity.box:
                facts.miss(stated, "a subject")
        else:
            facts.words.append(" ".join([part.text for part in subject.parts]))
            if len(node.properties.get("preferred", ())) > 1:
                facts.words += [label.text for label in facts.all_labels(node)]
            if identity.is_retired:
                facts.warn(_RETIRED, node.iri)
                record.retired_subjects += [Variant(facts.label(node), node.iri), *subject.variants]
                continue
            record.subjects.append(subject)
        for each in (identity, *components):
            if each.box:
                name = heading(facts, each.node)
                places.setdefault(f"{name}{each.box}", Place(name, each.box, each.node.iri or each.authority))
    record.places = [*places.values()]


def add_class_numbers(facts: Facts, record: Record) -> None:
    # Whole call numbers come before mere classes.
    lc_numbers = sorted(facts.texts("lcc"), key=lambda number: " " not in number)
    record.class_numbers = [ClassNumber("lcc", number) for number in lc_numbers]
    record.class_numbers += [ClassNumber("local", number) for number in facts.texts("call-number")]
    record.class_numbers += [ClassNumber("dewey", number) for number in facts.texts("dewey")]
