"""The command that lists what a librarian may want to decide."""

from collections import Counter
from pathlib import Path

import click
import msgspec

from indexer.cli.options import JOB, job_command, say
from indexer.cli.progress import failure_line, say_warnings
from indexer.job import Job
from indexer.matches import as_csv, kept_copy
from indexer.pipeline.job_reader import JobReader
from indexer.workbench.matching import find_matches


@click.command("match")
@job_command(*(name for name in JOB if name != "json"))
def match(job: Job) -> int:
    """Write, as CSV, what is joined and what is doubtful: duplicates, and names with what they might be.

    Write yes or no in the first column, and name the file in the job key 'matches'. Its decisions then win, and a
    later 'match' keeps them.

    \b
    Example:
      ldindex match catalogue.toml > new-matches.csv
    """
    reader = JobReader(msgspec.structs.replace(job, matches=_earlier_decisions(job)))
    rows, failures = find_matches(reader)
    click.echo(as_csv(rows), nl=False)
    say_warnings(reader.warnings)
    for failure in (failures := [*reader.store.unread, *failures]):
        say(failure_line(failure))
    counts = Counter("decided" if row.decision else row.state for row in rows)
    say(f"{counts['joined']:,} joined, {counts['doubtful']:,} doubtful, {counts['decided']:,} decided.")
    if not job.catalogue:
        say("The job has no --catalogue, so only the source's authorities were looked at.")
    elif job.duplicates == "keep":
        say("Duplicates are indexed all the same, until the job has --duplicates skip.")
    return 1 if failures else 0


def _earlier_decisions(job: Job) -> Path | None:
    """The shell has emptied the file already if this command's output goes into it."""
    if job.matches is None or (job.matches.exists() and job.matches.stat().st_size):
        return job.matches
    if not kept_copy(job).exists():
        return None
    say(
        f"Warning: {job.matches} is empty or missing, so its decisions are taken as they were when it was last read. "
        "Next time, write to another file."
    )
    return kept_copy(job)
