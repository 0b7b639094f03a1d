"""Carrying the fields that a stylesheet wrote or removed back into the record, so that its MARC says the same."""

import copy
from collections.abc import Callable, Iterable
from typing import TypeVar

from msgspec.structs import replace

from indexer.dates import years
from indexer.output.biblio import FIELD_OF_SCHEME, Fields, known_rights_text, publisher_text
from indexer.output.headings import name_field, subject_field, subject_text
from indexer.record import model
from indexer.record.languages import language_code
from indexer.record.model import Record, Text
from indexer.record.titles import title_text, without_article
from indexer.vocabulary import Vocabulary

Item = TypeVar("Item")
_SUBJECT_KINDS: dict[str, model.SubjectKind] = {
    "topic": "topic",
    "geographic": "place",
    "era": "period",
    "genre": "genre",
}
_RELATION_KINDS: dict[str, model.RelationKind] = {"title_old": "earlier", "title_new": "later"}
_NOTE_KINDS = {"description": "summary", "contents": "contents", "dateSpan": "dates"}
_CONTAINER_PARTS = ("title", "volume", "issue", "start_page", "reference")


def with_overrides(record: Record, changed: Fields, vocabulary: Vocabulary) -> Record:
    """``changed`` has the final values of each field that is not as the record would give it. It may be empty."""
    record = copy.copy(record)
    _titles(record, changed, vocabulary)
    _imprint(record, changed)
    for field, values in changed.items():
        _headings(record, field, values, changed)
        _description(record, field, values)
        _numbers(record, field, values)
    return record


def _revised(
    items: list[Item], shown: Callable[[Item], str | None], values: Iterable[str], make: Callable[[str], Item]
) -> list[Item]:
    """The items of one field replaced by these values. An item whose value is still there keeps its details.

    ``shown`` gives an item's value in that field, or None if the item belongs to another field.
    """
    revised = [item for item in items if shown(item) is None]
    for value in dict.fromkeys(filter(None, values)):
        revised += [item for item in items if shown(item) == value] or [make(value)]
    return revised


def _first(changed: Fields, field: str) -> str:
    return next(iter(changed[field]), "")


def _titles(record: Record, changed: Fields, vocabulary: Vocabulary) -> None:
    if changed.keys().isdisjoint(("title", "title_short", "title_sub", "title_full")):
        return
    title = copy.copy(record.title) or model.Title("")
    before = title_text(title)
    if _first(changed, "title_short") if "title_short" in changed else "":
        title.main = _first(changed, "title_short").rstrip(" :/")
    elif "title" in changed:
        title.main, title.subtitle, title.part = _first(changed, "title"), "", ""
    if "title_sub" in changed:
        title.subtitle, title.part = _first(changed, "title_sub"), ""
        title.main = title.main.partition(" : ")[0]
    if "title_full" in changed:
        whole, _, title.responsibility = _first(changed, "title_full").partition(" / ")
        title.main = title.main or whole
    if title_text(title) != before:
        title.filed = without_article(title.main, record.languages or ["eng"], vocabulary)
        record.title_in_other_script = None
    record.title = title if title.main else None


def _imprint(record: Record, changed: Fields) -> None:
    if changed.keys().isdisjoint(("publisher", "publishDate")):
        return
    own = [each for each in record.imprints if each.kind == "publication"]
    others = [each for each in record.imprints if each.kind != "publication"]
    places, dates = (own[0].places, own[0].dates) if own else ([], [])
    if "publisher" in changed:
        own = _revised(own, publisher_text, changed["publisher"], lambda name: model.Imprint(names=[Text(name)]))
    if "publishDate" in changed:
        dates = [Text(date) for date in changed["publishDate"][:1] if date]
        span = years(dates[0].text) if dates else None
        record.years = model.Years(span.first, span.last) if span else None
        own, others = ([replace(each, dates=[]) for each in imprints] for imprints in (own, others))
    first, *rest = own or [model.Imprint()]
    record.imprints = [replace(first, places=first.places or places, dates=dates), *rest, *others]


def _headings(record: Record, field: str, values: list[str], changed: Fields) -> None:
    if field in ("author", "author2", "author_corporate"):
        roles = dict(zip(values, changed.get(f"{field}_role", ()), strict=False))
        kind: model.NameKind = "body" if field == "author_corporate" else "person"
        record.contributions = _revised(
            record.contributions,
            lambda each: each.name if name_field(each) == field else None,
            values,
            lambda name: model.Contribution(name, kind, roles.get(name, ""), is_main=field == "author"),
        )
    elif field in _SUBJECT_KINDS:
        record.subjects = _revised(
            record.subjects,
            lambda each: subject_text(each) if subject_field(each) == field else None,
            values,
            lambda text: model.Subject((model.SubjectPart(text, _SUBJECT_KINDS[field]),)),
        )
    elif field in ("series", "series2"):
        record.series = _revised(
            record.series,
            lambda each: each.title if each.is_authorized == (field == "series") else None,
            values,
            lambda title: model.Series(title, is_authorized=field == "series"),
        )
    elif field in _RELATION_KINDS:
        record.relations = _revised(
            record.relations,
            lambda each: each.title if each.kind == _RELATION_KINDS[field] else None,
            values,
            lambda title: model.Relation(_RELATION_KINDS[field], title),
        )
    elif field == "title_alt":
        titles = record.other_titles
        record.other_titles = _revised(titles, lambda each: each.text, values, lambda x: model.OtherTitle("variant", x))
        if (twin := record.title_in_other_script) and twin.main not in values:
            record.title_in_other_script = None
    elif field == "long_lat":
        record.places = []


def _description(record: Record, field: str, values: list[str]) -> None:
    first = next(iter(values), "")
    if field in _NOTE_KINDS:
        kind = _NOTE_KINDS[field]
        record.notes = _revised(
            record.notes, lambda each: each.text if each.kind == kind else None, values, lambda x: model.Note(kind, x)
        )
    elif field == "edition":
        record.edition = Text(first) if first else None
    elif field == "physical":
        record.extents = [Text(value) for value in values if value]
    elif field == "format":
        record.formats = values
    elif field == "language":
        record.languages = [code for code in map(language_code, values) if code]
    elif field == "rights_str_mv":
        record.rights = _revised(
            record.rights, lambda each: known_rights_text(each) or None, values, lambda name: model.Rights("use", name)
        )
    elif field.startswith("container_") and (part := field.removeprefix("container_")) in _CONTAINER_PARTS:
        record.container = replace(record.container or model.Container(), **{part: first})


def _numbers(record: Record, field: str, values: list[str]) -> None:
    if field in FIELD_OF_SCHEME.values():
        scheme = next(scheme for scheme, name in FIELD_OF_SCHEME.items() if name == field)
        record.identifiers = _revised(
            record.identifiers,
            lambda each: each.value if each.scheme == scheme else None,
            values,
            lambda value: model.Identifier(scheme, value),
        )
    elif field in ("callnumber-raw", "dewey-raw"):
        is_dewey = field == "dewey-raw"
        record.class_numbers = _revised(
            record.class_numbers,
            lambda each: each.number if (each.scheme == "dewey") == is_dewey else None,
            values,
            lambda number: model.ClassNumber("dewey" if is_dewey else "local", number),
        )
    elif field == "url":
        record.links = _revised(record.links, lambda each: each.url, values, model.Link)
