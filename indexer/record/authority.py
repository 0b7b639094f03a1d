"""From a stylesheet's facts to an authority record."""

from indexer.record.build import add_languages
from indexer.record.facts import Facts, unique
from indexer.record.identifiers import recognize
from indexer.record.identity import is_deprecated, with_class_of_focus
from indexer.record.model import Authority, Identifier, SubjectKind
from indexer.record.nodes import Node, local_name
from indexer.record.subjects import parts_of

_KINDS = """
    heading use-for see-also scope-note source gender birth-date death-date birth-place death-place
    country related-place activity occupation
"""
KINDS = frozenset(_KINDS.split())
# Of a heading's several classes, the first of these counts.
_HEADING_KINDS: tuple[SubjectKind, ...] = ("person", "family", "place", "meeting", "body", "work", "genre", "period")
_ATTRIBUTE = "a place, occupation or field of activity"


def _spelt(facts: Facts, node: Node) -> str:
    """A heading as biblio documents spell it, since only their text ties the two cores."""
    return " ".join(part.text for part in parts_of(facts, node, facts.get(node, "components")))


def _headings(facts: Facts, kind: str, what: str = "") -> list[str]:
    headings = []
    for node in facts.nodes(kind):
        if kind == "see-also" and is_deprecated(facts, node):
            continue
        if text := _spelt(facts, node):
            headings.append(text)
        elif what:
            facts.miss(node, what)
    facts.words += headings
    return unique(headings)


def build_authority(facts: Facts) -> Authority:
    nodes = facts.nodes("heading")
    variants = _headings(facts, "use-for")
    heading = (_spelt(facts, nodes[0]) if nodes else "") or next(iter(variants), "")
    if not heading:
        facts.warn("An authority record has no heading")
    facts.words.append(heading)
    kinds = {kind for node in nodes for kind in facts.kinds(with_class_of_focus(facts, node, []))}

    record = Authority(facts.context.subject, heading)
    record.kind = next((kind for kind in _HEADING_KINDS if kind in kinds), "topic")
    record.use_for = [text for text in variants if text != heading]
    record.see_also = [text for text in _headings(facts, "see-also", "a related heading") if text != heading]
    record.scope_notes = unique(node.text for node in facts.preferred(facts.literals("scope-note")))
    record.sources = unique(map(facts.label, facts.nodes("source")))
    record.institutions = unique(map(facts.label, facts.nodes("institution")))
    record.birth_place = next(iter(_headings(facts, "birth-place", _ATTRIBUTE)), "")
    record.death_place = next(iter(_headings(facts, "death-place", _ATTRIBUTE)), "")
    record.countries = _headings(facts, "country", _ATTRIBUTE)
    record.related_places = _headings(facts, "related-place", _ATTRIBUTE)
    record.activities = _headings(facts, "activity", _ATTRIBUTE)
    record.occupations = _headings(facts, "occupation", _ATTRIBUTE)
    record.birth_date, record.death_date = facts.first("birth-date"), facts.first("death-date")
    genders = (facts.label(node) or local_name(node.iri) for node in facts.nodes("gender"))
    record.genders = unique(gender for gender in genders if gender != "notKnown" and not gender[-1:].isdecimal())
    add_languages(facts, record)
    for node, scheme in facts.detailed("identifier"):
        record.identifiers.append(Identifier(*recognize(facts.label(node), scheme)))
    facts.words += [identifier.value for identifier in record.identifiers]
    facts.texts("text")
    record.searchable, record.unlabelled = facts.searchable(), facts.unlabelled
    return record
