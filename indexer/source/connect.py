"""Opening a job's source."""

from indexer.job import Job
from indexer.source.store import Store
from indexer.tally import Warnings


def open_store(job: Job, warnings: Warnings, keep: bool = False) -> Store:
    """With ``keep``, files are mirrored in the state folder however small they are."""
    # Each kind is imported when used: a command that shows one record should start at once.
    if job.endpoint:
        from indexer.source.endpoint import Endpoint

        endpoint = Endpoint(job)
        endpoint.greet()
        return endpoint
    from indexer.source.dataset import open_dataset
    from indexer.source.embedded import Embedded

    return Embedded(job, open_dataset(job, warnings, keep))
