"""All the statements of a job's files and harvests, in one pass."""

from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from indexer.errors import SetupError
from indexer.job import Job
from indexer.source.files.inputs import Batch, Reading
from indexer.source.reading import Reader
from indexer.source.remote.copy import copy_file, read_copy
from indexer.tally import Failure


def read_source(files: dict[Path, bool], reading: Reading, *, with_harvest: bool = True) -> Iterator[Batch]:
    """Every statement once. Raises SetupError at the end if nothing at all could be read."""
    job, reader = reading.job, Reader(reading)
    has_data = False
    for batch in chain(reader.files(files), read_copy(reading) if with_harvest else ()):
        has_data = has_data or not batch.is_empty
        yield batch
    for remember in reading.afterwards:
        remember()
    if not has_data:
        check_is_empty(job, reading.unread, bool(reader.files_read) or (with_harvest and copy_file(job).exists()))


def check_is_empty(job: Job, unread: list[Failure], was_read: bool) -> None:
    """For a source that gave no statement: raises unless that is because it holds none."""
    if unread:
        causes = "".join(f"\n  {failure.iri}: {failure.cause}" for failure in unread[:10])
        raise SetupError(f"Nothing in the source could be read.{causes}")
    if not was_read:
        if not job.source:
            raise SetupError("The job has no source. Give --source, or run 'ldindex harvest' or 'ldindex init'.")
        raise SetupError(f"There is no file of RDF, repository records or references in {', '.join(job.source)}.")
