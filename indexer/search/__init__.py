"""Searching a job's index as a patron would."""

from collections.abc import Mapping, Sequence

from indexer.errors import SetupError
from indexer.job import Job
from indexer.search.results import Results


def search(
    job: Job,
    words: str,
    filters: Mapping[str, Sequence[str]] | None = None,
    start: int = 0,
    rows: int = 10,
    facet_values: int = 10,
) -> Results:
    """``filters`` maps a facet to the values that hits must all have. The words are text, never query syntax."""
    if job.solr:
        from indexer.search.solr import search_solr

        return search_solr(job, words, filters or {}, start, rows, facet_values)
    if job.elasticsearch:
        from indexer.search.elastic import search_elastic

        return search_elastic(job, words, filters or {}, start, rows, facet_values)
    raise SetupError("There is no index to search. Give --solr CORE_URL or --elasticsearch INDEX_URL.")
