"""A record as the fields of VuFind's biblio core."""

import re
from collections.abc import Callable, Mapping

from indexer import dates
from indexer.output.call_numbers import call_number_fields, dewey_fields
from indexer.output.headings import name_fields, subject_fields
from indexer.output.variants import variant_fields
from indexer.record.facts import unique
from indexer.record.languages import language_name
from indexer.record.model import Imprint, Record, Rights, Title
from indexer.record.scripts import key_part, sort_key
from indexer.record.titles import filed_text, title_text

Fields = dict[str, list[str]]
# A .properties map of the VuFind install, by its file's name. It is empty if there is none.
Translations = Callable[[str], Mapping[str, str]]

FIELD_OF_SCHEME = {
    "isbn": "isbn",
    "issn": "issn",
    "lccn": "lccn",
    "doi": "doi_str_mv",
    "oclc": "oclc_num",
    "": "ctrlnum",
}
# A work key for each of a paper's thousands of authors would find nothing that the first ones do not.
_MOST_KEY_NAMES = 50
# The keys of an install's format_map.properties that are not the label less its spaces.
_MAP_KEYS = {
    "Article": "SerialComponentPart", "Book Chapter": "BookComponentPart", "Audio": "SoundRecording", "CD": "SoundDisc",
    "Cassette": "SoundCassette", "DVD": "VideoDisc", "VHS": "VideoCassette", "Blu-ray Disc": "BRDisc",
}  # fmt: skip
_FIELD_OF_NOTE = {"dates": "dateSpan", "contents": "contents"}
_FIELD_OF_RELATION = {"earlier": "title_old", "later": "title_new"}


def biblio_fields(record: Record, translations: Translations) -> Fields:
    fields = {"language": language_names(record.languages, record.uncoded_languages, translations)}
    if record.title:
        fields |= _title_fields(record, record.title)
    fields |= name_fields(record)
    fields["work_keys_str_mv"] = _work_keys(record)
    fields |= _container_fields(record)
    fields |= _identifier_fields(record)
    fields["format"] = unique([format_label(name, translations) for name in record.formats])
    fields |= subject_fields(record)
    fields |= _imprint_fields(record)
    if record.class_numbers:
        fields |= call_number_fields(record.class_numbers, translations)
        fields |= dewey_fields(record.class_numbers, translations)
    fields |= _description_fields(record)
    fields |= _whereabouts_fields(record)
    fields["allfields"] = record.searchable
    fields |= variant_fields(record)
    fields["unlabelled_iri_str_mv"] = record.unlabelled
    return fields


def language_names(codes: list[str], uncoded: list[str], translations: Translations) -> list[str]:
    own = translations("language_map.properties") if codes else {}
    return unique([own.get(code) or language_name(code) for code in codes] + uncoded)


def format_label(name: str, translations: Translations) -> str:
    return translations("format_map.properties").get(_MAP_KEYS.get(name) or name.replace(" ", ""), name)


def _title_fields(record: Record, title: Title) -> Fields:
    whole = title_text(title)
    if rest := whole[len(title.main) :]:
        short, colon, sub = title.main, rest[:2], rest[2:]
    else:
        short, colon, sub = whole.partition(" : ")
    return {
        "title": [whole],
        "title_auth": [whole],
        # VuFind's heading is title_short, a space and title_sub, so the colon has to be in the data, as it is in MARC.
        "title_short": [short if title.is_bare else short + colon.rstrip()],
        "title_sub": [sub.strip()],
        "title_full": [f"{whole} / {title.responsibility}" if title.responsibility else whole],
        "title_sort": [sort_key(filed_text(title)) or whole],
        "title_alt": unique([other.text for other in record.other_titles]),
    }


def _work_keys(record: Record) -> list[str]:
    if not (work := record.work):
        return []
    names = unique([key_part(each.name_without_dates) for each in record.contributions[:_MOST_KEY_NAMES]])
    keys = [f"UT {title}" for title in unique(map(key_part, work.uniform_titles))]
    keys += [f"AT {name} {title}" for title in unique(map(key_part, work.titles)) for name in names]
    return keys + [f"IRI {iri}" for iri in work.iris]


def _container_fields(record: Record) -> Fields:
    fields = {}
    if record.series:
        fields["series"] = unique([series.title for series in record.series if series.is_authorized])
        fields["series2"] = unique([series.title for series in record.series if not series.is_authorized])
    if container := record.container:
        fields["container_title"] = [container.title]
        fields["container_volume"] = [container.volume]
        fields["container_issue"] = [container.issue]
        fields["container_start_page"] = [container.start_page]
        fields["container_reference"] = [container.reference]
    if record.series or container:
        wholes = [series.title for series in record.series if series.is_authorized] or fields.get("series2", [])
        fields["container_title_str_mv"] = unique([container.title if container else "", *wholes])
    for relation in record.relations:
        if field := _FIELD_OF_RELATION.get(relation.kind):
            fields.setdefault(field, []).append(relation.title)
    return fields


def _identifier_fields(record: Record) -> Fields:
    fields: Fields = {}
    for identifier in record.identifiers:
        fields.setdefault(FIELD_OF_SCHEME[identifier.scheme], []).append(identifier.value + identifier.suffix)
    if "lccn" in fields:
        del fields["lccn"][1:]
    if record.links:
        fields["url"] = [link.url for link in record.links]
    if record.thumbnail:
        fields["thumbnail"] = [record.thumbnail]
    return fields


def publisher_text(imprint: Imprint) -> str:
    """VuFind shows a date beside the first publisher only, so those that share the date share a value."""
    return " ; ".join([name.text for name in imprint.names])


def _imprint_fields(record: Record) -> Fields:
    fields = {"publisher": unique([publisher_text(each) for each in record.imprints if each.kind == "publication"])}
    if record.edition:
        fields["edition"] = [record.edition.text.partition(" / ")[0]]
    if record.years:
        first, last = record.years.first, record.years.last
        # A book whose volumes were still appearing when it was catalogued has not gone on until today.
        years = dates.Years(first, first if last is None and "Book" in record.formats else last)
        fields["publishDate"], fields["publishDateSort"] = [years.year], [years.year]
        fields["publishDateRange"] = [years.solr_range]
    return fields


def rights_text(rights: Rights) -> str:
    return rights.name if rights.has_usual_name else rights.iri or rights.name


def known_rights_text(rights: Rights) -> str:
    """Free text would give the facet a value for every copyright holder."""
    return rights_text(rights) if rights.is_known else ""


def _description_fields(record: Record) -> Fields:
    fields = {"physical": [extent.text for extent in record.extents]}
    summaries = []
    for note in record.notes:
        if note.kind in _FIELD_OF_NOTE:
            fields.setdefault(_FIELD_OF_NOTE[note.kind], []).append(note.text)
        elif note.kind == "summary" and not note.is_translation:
            summaries.append(note.text)
    if summaries:
        fields["description"] = [" ".join(summaries)]
    if record.rights:
        fields["rights_str_mv"] = unique(map(known_rights_text, record.rights))
    if record.is_online or record.access:
        fields["access_str_mv"] = unique(["Online" if record.is_online else "", record.access])
    if record.is_illustrated is not None:
        fields["illustrated"] = ["Illustrated" if record.is_illustrated else "Not Illustrated"]
    return fields


def _whereabouts_fields(record: Record) -> Fields:
    holders = {"institution": record.institution, "building": record.building, "collection": record.collection}
    fields = {field: [name] for field, name in holders.items() if name}
    if record.sets:
        fields.setdefault("collection", record.sets)
    if not (place := record.placement):
        return fields
    fields["hierarchy_top_id"] = [top.id for top in place.tops]
    fields["hierarchy_top_title"] = [top.title for top in place.tops]
    if place.itself and place.has_members:
        fields["is_hierarchy_id"], fields["is_hierarchy_title"] = [place.itself.id], [place.itself.title]
    if place.parents:
        fields["hierarchy_parent_id"] = [parent.id for parent in place.parents]
        fields["hierarchy_parent_title"] = [parent.title for parent in place.parents]
        fields["hierarchy_browse"] = [top.title + "{{{_ID_}}}" + top.id for top in place.tops]
        # VuFind compares sequences as strings, and wants one for each parent.
        if sequence := re.sub(r"\d+", lambda number: number[0].zfill(10), record.sequence):
            fields["hierarchy_sequence"] = [sequence] * len(place.parents)
    return fields
