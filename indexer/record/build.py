"""From a stylesheet's facts to the record. Each rule may add facts for the rules that come after it."""

import re

from indexer.record.access import add_rights
from indexer.record.containers import add_containers
from indexer.record.facts import Facts, unique
from indexer.record.formats import add_formats
from indexer.record.identifiers import add_identifiers
from indexer.record.imprints import add_imprint_statements, add_publishers, add_years
from indexer.record.languages import language_code
from indexer.record.model import Authority, Note, Record, Relation, Text
from indexer.record.names import add_contributions
from indexer.record.notes import add_notes
from indexer.record.subjects import add_class_numbers, add_subjects
from indexer.record.titles import add_titles, add_work
from indexer.stages import Stages

_KINDS = """
    title subtitle title-part non-filing responsibility variant-title other-title uniform-title work-title work
    earlier-title later-title related-title creator contributor
    publisher date edition date-span imprint-place imprint-name imprint-date imprint-statement
    language type extent illustration abstract description contents note rights
    subject place period genre lcc dewey call-number identifier url link-label media-type thumbnail
    container series series-statement series-number volume issue start-page end-page pages citation sequence
    institution building collection set text embargo deposited
"""
KINDS = frozenset(_KINDS.split())

_ILLUSTRATED = re.compile(r"\b(?:ill\.|illus|Ill\.|Illustr|Abb\.)")
_WITHOUT_PAGES = frozenset({"Image", "Photo", "Physical Object", "Unknown"})


def build_record(facts: Facts) -> Stages[Record]:
    record = Record(facts.context.subject)
    for rule in _RULES:
        rule(facts, record)
        yield
    facts.texts("text")
    record.searchable, record.unlabelled = facts.searchable(), facts.unlabelled
    return record


def add_languages(facts: Facts, record: Record | Authority) -> None:
    codes = []
    for node in facts.nodes("language"):
        text = (
            node.iri
            if language_code(node.iri)
            else facts.text(node, "language-code") or facts.label(node) or facts.text(node, "notation")
        )
        if code := language_code(text):
            codes.append(code)
        elif (several := [language_code(part) for part in re.split(r"\s*[;,|/]\s*", text)]) and all(several):
            codes += several
        elif re.fullmatch("(?:[a-z]{3}){2,}", text) and all(
            several := list(map(language_code, re.findall("...", text)))
        ):
            codes += several  # as older MARC writes them
        elif not text:
            facts.miss(node, "a language")
        elif text.lower() not in ("other", "n/a", "unknown", "none"):
            record.uncoded_languages.append(text)
    record.languages = unique(codes)
    if len(record.uncoded_languages) == len(record.languages):  # the same again, by their names in those languages
        facts.words += record.uncoded_languages
        record.uncoded_languages = []


def _add_edition(facts: Facts, record: Record) -> None:
    for node in facts.preferred(facts.literals("edition"))[:1]:
        record.edition = Text(node.text, node.language)


def _add_years_and_imprints(facts: Facts, record: Record) -> None:
    add_imprint_statements(facts, record, add_years(facts, record))


def _add_relations(facts: Facts, record: Record) -> None:
    record.relations += [Relation("earlier", each.text, each.iri) for each in facts.values("earlier-title")]
    record.relations += [Relation("later", each.text, each.iri) for each in facts.values("later-title")]
    related = facts.labelled(facts.nodes("related-title"))
    record.relations += [Relation("related", each.text, each.iri) for each in related]


def _add_description(facts: Facts, record: Record) -> None:
    record.notes += [Note("dates", each.text, each.language) for each in facts.values("date-span")]
    record.notes += [Note("contents", each.text, each.language) for each in facts.values("contents")]
    record.extents = facts.values("extent")
    if "illustration" in facts.found or any(_ILLUSTRATED.search(extent.text) for extent in record.extents):
        record.is_illustrated = True
    elif record.extents and _WITHOUT_PAGES.isdisjoint(record.formats):
        record.is_illustrated = False


def _add_whereabouts(facts: Facts, record: Record) -> None:
    """Who holds it, and where it stands among collections."""
    record.institution, record.building, record.collection = (
        next(filter(None, map(facts.label, facts.nodes(kind))), "") if kind in facts.found else ""
        for kind in ("institution", "building", "collection")
    )
    record.sets = unique(node.text for node in facts.nodes("set"))
    if facts.placed and facts.context.placement.tops:
        record.placement = facts.context.placement
        numbers = [*(node.text for node in facts.nodes("sequence")), *(series.number for series in record.series)]
        if container := record.container:
            numbers.append(" ".join(filter(None, (container.volume, container.issue, container.start_page))))
        record.sequence = next(filter(None, numbers), "")


_RULES = (
    add_languages,
    add_titles,
    add_contributions,
    add_work,
    add_containers,
    add_identifiers,
    add_formats,
    add_subjects,
    add_publishers,
    _add_edition,
    _add_years_and_imprints,
    add_class_numbers,
    _add_relations,
    _add_description,
    add_notes,
    add_rights,
    _add_whereabouts,
)
