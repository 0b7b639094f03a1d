"""An authority record as the fields of VuFind's authority core."""

from indexer.output.biblio import Fields, Translations, language_names
from indexer.record.model import Authority

_RECORD_TYPES = {
    "person": "Personal Name",
    "family": "Personal Name",
    "place": "Geographic Name",
    "meeting": "Meeting Name",
    "body": "Corporate Name",
    "work": "Uniform Title",
    "genre": "Genre/Form Term",
    "period": "Chronological Term",
    "topic": "Topical Term",
}


def authority_fields(record: Authority, translations: Translations) -> Fields:
    return {
        "heading": [record.heading],
        "record_type": [_RECORD_TYPES[record.kind]],
        "use_for": record.use_for,
        "see_also": record.see_also,
        "scope_note": record.scope_notes,
        "source": record.sources,
        "institution": record.institutions,
        "birth_place": [record.birth_place],
        "death_place": [record.death_place],
        "country": record.countries,
        "related_place": record.related_places,
        "field_of_activity": record.activities,
        "occupation": record.occupations,
        "birth_date": [record.birth_date],
        "death_date": [record.death_date],
        "gender": record.genders,
        "language": language_names(record.languages, record.uncoded_languages, translations),
        "lccn": [each.value for each in record.identifiers if each.scheme == "lccn"][:1],
        "allfields": record.searchable,
        "unlabelled_iri_str_mv": record.unlabelled,
    }
