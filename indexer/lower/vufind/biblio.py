"""The fields of a document for VuFind's biblio core."""

import re

from indexer.dates import years
from indexer.lower.vufind.call_numbers import add_call_numbers, add_dewey
from indexer.lower.vufind.containers import add_containers, add_hierarchy
from indexer.lower.vufind.facts import Facts, Fields, unique, without_markup
from indexer.lower.vufind.formats import add_formats
from indexer.lower.vufind.identifiers import add_identifiers
from indexer.lower.vufind.languages import language_code, language_name
from indexer.lower.vufind.names import add_names
from indexer.lower.vufind.nodes import local_name
from indexer.lower.vufind.subjects import add_subjects
from indexer.lower.vufind.titles import add_titles, add_work_keys
from indexer.lower.vufind.vocabulary import words

# Facts whose labels are a field as they stand.
_PLAIN = {
    "earlier-title": "title_old",
    "later-title": "title_new",
    "date-span": "dateSpan",
    "contents": "contents",
    "extent": "physical",
}
_OF_THE_JOB = ("institution", "building", "collection")
KINDS = words(
    """title subtitle title-part non-filing responsibility variant-title other-title uniform-title creator contributor
    publisher date edition language type subject place period genre identifier url thumbnail lcc dewey call-number
    container series series-statement volume issue start-page end-page pages citation sequence abstract description
    illustration rights text"""
) | {*_PLAIN, *_OF_THE_JOB}

_ILLUSTRATED = re.compile(r"\b(?:ill\.|illus|Ill\.|Illustr|Abb\.)")
_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT")


def biblio_fields(facts: Facts) -> Fields:
    fields: Fields = {}
    found = facts.found
    titles = add_titles(facts, fields, add_languages(facts, fields))
    add_work_keys(facts, fields, titles, add_names(facts, fields))
    add_containers(facts, fields)
    add_identifiers(facts, fields)
    add_formats(facts, fields)
    add_subjects(facts, fields)
    _add_imprint(facts, fields)
    _add_dates(facts, fields)
    if "lcc" in found or "call-number" in found:
        add_call_numbers(facts, fields)
    if "dewey" in found:
        add_dewey(facts, fields)
    for kind, field in _PLAIN.items():
        if kind in found:
            fields[field] = facts.texts(kind)
    _add_description(facts, fields)
    for kind in _OF_THE_JOB:
        if kind in found:
            fields[kind] = unique(map(facts.label, facts.nodes(kind)))[:1]
    if facts.placed:
        add_hierarchy(facts, fields)
    facts.texts("text")
    fields["allfields"] = facts.searchable()
    fields["unlabelled_iri_str_mv"] = facts.unlabelled
    return fields


def add_languages(facts: Facts, fields: Fields) -> list[str]:
    """Fill the language field. Return the languages' codes."""
    codes, unknown = [], []
    for node in facts.nodes("language"):
        text = node.iri if language_code(node.iri) else facts.label(node) or facts.text(node, "notation")
        if code := language_code(text):
            codes.append(code)
        elif (several := [language_code(part) for part in re.split(r"\s*[;,|/]\s*", text)]) and all(several):
            codes += several
        elif not text:
            facts.miss(node, "a language")
        elif text.lower() not in ("other", "n/a", "unknown", "none"):
            unknown.append(text)
    own = facts.translations("language_map.properties") if codes else {}
    fields["language"] = unique([own.get(code) or language_name(code) for code in codes] + unknown)
    return codes


def _add_imprint(facts: Facts, fields: Fields) -> None:
    publishers: list[str] = []
    joint: list[str] = []
    for node, detail in facts.detailed("publisher"):
        if name := facts.label(node):
            (joint if detail == "joint" else publishers).append(name)
        else:
            facts.miss(node, "a person or body")
    facts.words += joint + publishers
    # VuFind shows a date beside the first publisher only, so those that share the date share a value.
    fields["publisher"] = unique([" ; ".join(unique(joint + publishers[:1])), *publishers[1:]] if joint else publishers)
    if "edition" in facts.found:
        fields["edition"] = [node.text.partition(" / ")[0] for node in facts.preferred(facts.literals("edition"))[:1]]


def _add_dates(facts: Facts, fields: Fields) -> None:
    dates, unread = [], ""
    for node, rank in facts.detailed("date"):
        text = facts.label(node) or (local_name(node.iri) if "/year/" in node.iri else "")
        if span := years(text):
            # Among dates of one rank, a timestamp is more likely a repository's than the publisher's.
            dates.append((rank or "1", bool(_TIMESTAMP.match(text)), span.first, -(span.last or 9999), span))
        elif re.search(r"\d", text):
            unread = text
    if dates:
        span = min(dates)[-1]
        fields["publishDate"], fields["publishDateSort"] = [span.year], [span.year]
        fields["publishDateRange"] = [span.solr_range]
        facts.words.append(span.year)
    elif unread:
        facts.words.append(unread)
        facts.context.warnings.add(
            "No year could be read from a record's date, so it is missing from date sorts and filters",
            f'"{unread}" in {facts.context.subject}',
        )


def _add_description(facts: Facts, fields: Fields) -> None:
    abstracts, descriptions = facts.literals("abstract"), facts.literals("description")
    summaries = [node for node in abstracts if not node.iri] or [node for node in descriptions if not node.iri]
    if summaries:
        fields["description"] = [" ".join(unique([without_markup(node.text) for node in facts.preferred(summaries)]))]
    if "rights" in facts.found:
        fields["rights_str_mv"] = unique([node.iri or facts.label(node) for node in facts.nodes("rights")])
    physical = " ".join(fields.get("physical", ()))
    if "illustration" in facts.found or _ILLUSTRATED.search(physical):
        fields["illustrated"] = ["Illustrated"]
    elif physical and not {"Image", "Photo", "Physical Object", "Unknown"}.intersection(fields["format"]):
        fields["illustrated"] = ["Not Illustrated"]
