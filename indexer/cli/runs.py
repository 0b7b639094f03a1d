"""The commands that write to the index."""

import click

from indexer.cli.options import JOB, TARGET, job_command
from indexer.cli.progress import run_and_show
from indexer.job import Job
from indexer.pipeline import sync
from indexer.post.document import IRI
from indexer.rdf.iris import repair_iri

_WRITING = ("full", "dry-run", "allow-deletes", "release-withheld", "adopt", "scheduler", "metrics")
_WHOLE = tuple(name for name in JOB if name not in ("limit", "since"))


@click.command("index")
@job_command(*JOB, *_WRITING, "changes", "watch")
def index(job: Job) -> int:
    """Bring the index in step with the source: post what changed, and delete what has gone.

    Exit status: 0 done; 1 done, but some records or input failed; 2 the setup is wrong and nothing was written;
    3 stopped by an outage or a guard, and running again continues.

    \b
    Example:
      ldindex index --source http://localhost:3030/ds --solr http://localhost:8983/solr/biblio
    """
    return run_and_show(job)


@click.command("update")
@job_command(*_WHOLE, *_WRITING, rest="IRI...")
def update(job: Job, iris: tuple[str, ...]) -> int:
    """Refresh or delete these records, and refresh those that a change in one of the IRIs can touch.

    \b
    Example:
      ldindex update http://example.org/catalogue/person/austen
    """
    if not iris:
        raise click.UsageError("Give at least one IRI.")
    if wrong := [text for text in iris if ":" not in text]:
        raise click.UsageError(f"'{wrong[0]}' is not an IRI. A document has its record's IRI in the field {IRI}.")
    named = [repair_iri(iri.strip().removeprefix("<").removesuffix(">")) for iri in iris]
    return run_and_show(job, lambda job, observer: sync.update(job, named, observer))


@click.command("retry")
@job_command(*_WHOLE, *_WRITING)
def retry(job: Job) -> int:
    """Run only the records that failed, as 'ldindex status' lists them.

    \b
    Example:
      ldindex retry catalogue.toml
    """
    return run_and_show(job, sync.retry)


@click.command("purge")
@job_command(*_WHOLE, *TARGET, "dry-run", "allow-deletes", "metrics")
def purge(job: Job) -> int:
    """Remove all of one feed's documents from the index, and no others.

    \b
    Example:
      ldindex purge --solr http://localhost:8983/solr/biblio --name theses --dry-run
    """
    return run_and_show(job, sync.purge)
