"""What stops a run that looks more like an accident than like a change in the catalogue."""

from dataclasses import dataclass

from indexer.enumerate.survey import explain_no_records
from indexer.errors import GuardStop
from indexer.job import Job
from indexer.pipeline.selection import Selection
from indexer.pipeline.steps import Steps


@dataclass(frozen=True, slots=True)
class Guard:
    job: Job
    feed_size: int
    is_new_here: bool  # this state folder knows of no earlier run that ended well

    def check(self, deletions: int, why: str, outcome: str) -> None:
        too_many = deletions >= self.feed_size or (deletions > 10 and deletions > 0.2 * self.feed_size)
        if deletions and too_many and not self.job.allow_deletes:
            raise GuardStop(
                f"{deletions:,} of the {self.feed_size:,} documents in the feed '{self.job.name}' {why}. {outcome} "
                f"{self.advice}"
            )

    @property
    def advice(self) -> str:
        advice = "If they should go, run again with --allow-deletes."
        if self.is_new_here:
            return f"They may be another job's. If so, give this job a 'name' of its own. {advice}"
        return advice


def check_empty_listing(steps: Steps, selection: Selection, guard: Guard) -> None:
    job, query = guard.job, steps.job_files.enumeration
    if not (selection.is_complete or (job.limit and not query.uses_date)) or (guard.feed_size and job.allow_deletes):
        return
    assert steps.store is not None
    explanation = explain_no_records(steps.store, query, None if job.enumerate else job.profile)
    if not guard.feed_size:
        raise explanation
    raise GuardStop(f"{explanation}\nThe feed's {guard.feed_size:,} documents were kept. {guard.advice}")
