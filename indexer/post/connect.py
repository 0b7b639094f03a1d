"""Opening a job's target."""

from pathlib import Path

from indexer.builtin import AUTHORITY_PROFILES
from indexer.errors import SetupError
from indexer.job import Job
from indexer.post.file import BinaryMarc, FileTarget, JsonLines, SolrXml
from indexer.post.schema import Schema
from indexer.post.target import Layout, Target


def open_target(job: Job) -> Target:
    if job.solr:
        from indexer.post.solr import SolrTarget

        return SolrTarget(job)
    if job.elasticsearch:
        from indexer.post.elastic.target import ElasticTarget

        return ElasticTarget(job)
    if job.out is None:
        raise SetupError("There is no target. Give --solr CORE_URL, --elasticsearch INDEX_URL or --out FILE.jsonl.")
    return FileTarget(job.out, default_layout(job), _spelling(job, job.out))


def default_layout(job: Job) -> Layout:
    """The layout of documents that go to no server."""
    if job.makes_bibjson:
        from indexer.post.bibjson import Records

        return Records()
    return Schema.stock("authority" if job.profile in AUTHORITY_PROFILES else "biblio")


def _spelling(job: Job, file: Path) -> JsonLines:
    suffix = file.suffix.lower()
    if suffix in (".jsonl", ".ndjson"):
        return JsonLines()
    if not job.makes_bibjson:
        if suffix == ".xml":
            return SolrXml()
        if suffix == ".mrc" and job.profile in AUTHORITY_PROFILES:
            raise SetupError(f"The profile {job.profile} makes authority records, which have no MARC. Use FILE.jsonl.")
        if suffix == ".mrc":
            return BinaryMarc()
        raise SetupError(f"--out takes FILE.jsonl, FILE.xml or FILE.mrc, or FILE.json with --bibjson; not {file.name}.")
    if suffix != ".json":
        raise SetupError(f"BibJSON goes to FILE.jsonl, or to FILE.json for a collection; not {file.name}.")
    from indexer.post.bibjson import Collection

    return Collection(job)
