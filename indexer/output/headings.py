"""A record's names, subjects and places as VuFind's fields."""

import re
from functools import lru_cache

from indexer.record.facts import unique
from indexer.record.model import Contribution, Record, Subject, SubjectPart
from indexer.record.subjects import NAME_KINDS

_FIELD_OF_SUBJECT = {"place": "geographic", "period": "era", "genre": "genre"}
BETWEEN_PARTS = "\u2002"  # VuFind's browse list shows it as >


def facet_field(part: SubjectPart) -> str:
    return f"{_FIELD_OF_SUBJECT.get(part.kind, 'topic')}_facet"


def name_field(contribution: Contribution) -> str:
    """Which of VuFind's three lists a name belongs in."""
    if contribution.kind in ("body", "meeting"):
        return "author_corporate"
    return "author" if contribution.is_main else "author2"


def name_fields(record: Record) -> dict[str, list[str]]:
    lists: dict[str, list[Contribution]] = {}
    for contribution in record.contributions:
        if not contribution.is_unshown:
            lists.setdefault(name_field(contribution), []).append(contribution)
    fields = {}
    for field, members in lists.items():
        fields[field] = [each.name for each in members]
        fields[f"{field}_role"] = [each.role for each in members]
        fields[f"{field}_iri_str_mv"] = [each.iri for each in members]
        if field != "author_corporate":
            fields[f"{field}_variant"] = unique([_initials(each.name_without_dates) for each in members])
    sorting = [each for each in record.contributions if each.is_main or each.is_main_entry] or lists.get("author2", [])
    fields["author_sort"] = [each.sort_name for each in sorting[:1]]
    return fields


@lru_cache(maxsize=8192)
def _initials(name: str) -> str:
    """What a patron may type for a name: ``h m hm`` for Melville, Herman."""
    family, _, given = name.lower().partition(",")
    letters = [word[0] for word in re.findall(r"[^\W\d_]+", f"{given.partition(',')[0]} {family}")]
    if len(letters) < 2:
        return ""
    of_forenames = "".join(letters[:-1]) if len(letters) > 2 else ""
    return " ".join([*letters, *unique([of_forenames, "".join(letters)])])


def subject_field(subject: Subject) -> str:
    return _FIELD_OF_SUBJECT.get(subject.parts[0].kind, "topic")


def subject_text(subject: Subject) -> str:
    return " ".join([part.text for part in subject.parts])


def browse_text(subject: Subject) -> str:
    return subject.browsed_as or BETWEEN_PARTS.join([part.text for part in subject.parts])


def subject_fields(record: Record) -> dict[str, list[str]]:
    topics: dict[str, Subject] = {}
    found: dict[str, list[str]] = {}
    for subject in record.subjects:
        field, text = subject_field(subject), subject_text(subject)
        if field != "topic":
            found.setdefault(field, []).append(text)
        elif text not in topics or not topics[text].iri:
            topics[text] = subject
        # VuFind's MARC import counts the dates of a person who is a subject as an era.
        if subject.lifetimes:
            found.setdefault("era_facet", []).extend(subject.lifetimes)
        for part in subject.parts:
            if part.kind not in NAME_KINDS:
                found.setdefault(facet_field(part), []).append(part.text)
    fields = {field: unique(values) for field, values in found.items()}
    if topics:
        fields["topic"] = list(topics)
        fields["topic_browse"] = [browse_text(each) for each in topics.values()]
        fields["topic_iri_str_mv"] = [subject.iri for subject in topics.values()]
    for place in record.places:
        sides = [degrees(side) for side in (place.box.west, place.box.east, place.box.north, place.box.south)]
        fields.setdefault("long_lat", []).append(f"ENVELOPE({','.join(sides)})")
        fields.setdefault("long_lat_display", []).append(" ".join(sides))
        fields.setdefault("long_lat_label", []).append(place.name)
    return fields


def degrees(number: float) -> str:
    """VuFind's map reads no exponents."""
    return f"{number:.8f}".rstrip("0").rstrip(".")
