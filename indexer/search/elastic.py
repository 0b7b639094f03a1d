"""Searching BibJSON records in Elasticsearch or OpenSearch: one feed's index, or the alias that spans them."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any

from indexer.errors import SetupError
from indexer.job import Job
from indexer.lower.bibjson.conventions import items, texts
from indexer.lower.bibjson.keys import DUMP, WORDS
from indexer.post.bibjson import CID
from indexer.post.document import FEED, IRI
from indexer.post.elastic.client import Cluster, Json
from indexer.search.results import Hit, Results

_WEIGHTS = ["title^10", "keyword^6", "author.name^5", "editor.name^3", "journal.name^2", WORDS]
_MOST_HITS = 10_000
_FACETS = {
    "feed": FEED,
    "type": "type",
    "year": "year",
    "author": "author.name.keyword",
    "keyword": "keyword.keyword",
    "journal": "journal.name.keyword",
    "language": "language",
}


def search_elastic(
    job: Job, words: str, filters: Mapping[str, Sequence[str]], start: int, rows: int, facet_values: int
) -> Results:
    cluster = Cluster(job)
    with closing(cluster.server):
        if not cluster.indices(cluster.name):
            raise SetupError(f"{cluster.label} has no index '{cluster.name}'. Fill it with 'ldindex index'.")
        if start + rows > _MOST_HITS:
            raise SetupError(f"{cluster.label} shows only the first {_MOST_HITS:,} hits. Narrow the search.")
        fields = {facet: _FACETS.get(facet) or _own_field(cluster, facet) for facet in filters}
        conditions = [{"term": {fields[facet]: value}} for facet, values in filters.items() for value in values]
        asked = {
            "query": {"bool": {"must": _as_text(words), "filter": conditions}},
            "sort": ["_score", {CID: {"unmapped_type": "keyword"}}],
            "from": start,
            "size": rows,
            "track_total_hits": True,
            "_source": {"excludes": [DUMP, WORDS]},
            "aggs": {facet: {"terms": {"field": field, "size": facet_values}} for facet, field in _FACETS.items()},
        }
        answer = cluster.search(f"{cluster.name}/_search", asked)
    buckets = {facet: answer["aggregations"][facet]["buckets"] for facet in _FACETS}
    return Results(
        answer["hits"]["total"]["value"],
        [_hit(hit["_id"], hit["_source"]) for hit in answer["hits"]["hits"]],
        {facet: [(str(each["key"]), each["doc_count"]) for each in found] for facet, found in buckets.items() if found},
        author_facet="author",
        subject_facet="keyword",
    )


def _own_field(cluster: Cluster, name: str) -> str:
    """Any mapped field can filter, such as one that the job's mapping adds."""
    mapped = cluster.ask("GET", f"{cluster.name}/_field_caps", fields="*")["fields"]
    if name not in mapped:
        raise SetupError(f"The index has no field '{name}' to filter by. Its facets are {', '.join(_FACETS)}.")
    return f"{name}.keyword" if f"{name}.keyword" in mapped else name


def _as_text(words: str) -> list[Json]:
    """Quotes make a phrase; all other query syntax is taken as text."""
    parts = (words.replace('"', " ") if words.count('"') % 2 else words).split('"')
    asked = [("phrase", text) for text in parts[1::2]] + [("most_fields", " ".join(parts[::2]))]
    return [
        {"multi_match": {"query": text, "type": kind, "fields": _WEIGHTS, "operator": "and", "lenient": True}}
        for kind, text in asked
        if text.strip()
    ]


def _hit(id: str, record: dict[str, Any]) -> Hit:
    def of_each(key: str, part: str) -> list[str]:
        return [text for each in items(record.get(key)) if isinstance(each, dict) for text in texts(each.get(part))]

    return Hit(
        id=id,
        iri=record.get(IRI),
        title=next(texts(record.get("title")), ""),
        authors=of_each("author", "name") + of_each("editor", "name") + of_each("contributor", "name"),
        year=next(texts(record.get("year")), ""),
        formats=list(texts(record.get("type"))),
        subjects=list(texts(record.get("keyword"))),
        links=of_each("link", "url"),
    )
