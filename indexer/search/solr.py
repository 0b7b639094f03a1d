"""VuFind's stock 'All Fields' search and facets."""

import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from indexer.errors import SetupError
from indexer.job import Job
from indexer.post.document import IRI
from indexer.post.schema import Schema
from indexer.post.solr import Core
from indexer.search.results import Hit, Results

_WEIGHTS = """title_short^750 title_full_unstemmed^600 topic_unstemmed^550 title^500 topic^500 title_full^400 author^300
    geographic^300 genre^300 title_alt^200 title_new^100 series^50 series2^30 contents^10 allfields_unstemmed^10
    fulltext_unstemmed^10 allfields fulltext description isbn issn long_lat_display
    heading_keywords^750 use_for_keywords^400 see_also_keywords^100"""
_FACETS = """institution building format callnumber-first author_facet language topic_facet genre_facet era_facet
    geographic_facet publishDate record_type occupation"""


def search_solr(
    job: Job, words: str, filters: Mapping[str, Sequence[str]], start: int, rows: int, facet_values: int
) -> Results:
    core = Core(job)
    with closing(core.server):
        schema = Schema(core.ask("schema")["schema"], core.server.label)
        for field in filters:
            if not schema.rule(field) or not re.fullmatch(r"[\w-]+", field):
                raise SetupError(f"The core has no field '{field}' to filter by.")
        facets = [field for field in _FACETS.split() if schema.rule(field)]
        answer = core.ask(
            "select",
            defType="edismax",
            q=_as_text(words) or "*:*",
            qf=" ".join(field for field in _WEIGHTS.split() if schema.rule(field.partition("^")[0])),
            mm="100%",
            fq=[f"{{!field f={field}}}{value}" for field, values in filters.items() for value in values],
            sort="score desc, id asc",
            start=start,
            rows=rows,
            facet="true",
            **{
                "facet.field": facets,
                "facet.mincount": 1,
                "facet.limit": facet_values,
                "json.nl": "arrarr",
                "mm.autoRelax": "true",
            },
        )
    counts = answer["facet_counts"]["facet_fields"]
    return Results(
        answer["response"]["numFound"],
        [_hit(doc) for doc in answer["response"]["docs"]],
        {field: [(value, count) for value, count in counts[field]] for field in facets if counts.get(field)},
        author_facet="author_facet",
        subject_facet="topic_facet",
    )


def _as_text(words: str) -> str:
    """Quotes make a phrase; all other query syntax is taken as text."""
    text = re.sub(r"[-+&|!(){}\[\]^~*?:\\/]", r"\\\g<0>", words.strip())
    text = re.sub(r"\b(AND|OR|NOT)\b", lambda operator: operator[0].lower(), text)
    return text.replace('"', " ") if text.count('"') % 2 else text


def _hit(doc: dict[str, Any]) -> Hit:
    def values(*fields: str) -> list[str]:
        found = (doc.get(field, []) for field in fields)
        return list(
            dict.fromkeys(str(value) for each in found for value in (each if isinstance(each, list) else [each]))
        )

    return Hit(
        id=doc["id"],
        iri=doc.get(IRI),
        title=next(iter(values("title", "heading")), ""),
        authors=values("author", "author_corporate", "author2"),
        year=next(iter(values("publishDate")), ""),
        formats=values("format", "record_type"),
        subjects=values("topic_facet"),
        links=values("url"),
    )
