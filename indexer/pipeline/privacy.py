"""What earlier runs withheld, so that no later one publishes it by accident, or fails to when it is released."""

from indexer.errors import GuardStop
from indexer.job import Job
from indexer.pipeline.state import History

_IRIS = "withheld"  # separated by spaces
_QUERY = "withhold query"  # its file; empty once the operator has confirmed that there is none any more


def check_withhold_is_kept(job: Job, history: History) -> None:
    """Stop a job that has lost its withhold query, since what has been published cannot be called back."""
    if job.withhold:
        history.set_fact(_QUERY, str(job.withhold))
        return
    query, iris = history.fact(_QUERY), withheld_before(history)
    if query == "" or (query is None and not iris):
        return
    if job.release_withheld:
        history.set_fact(_QUERY, "")
        return
    kept = f", which kept {len(iris):,} resources private, such as <{min(iris)}>" if iris else ""
    raise GuardStop(
        f"This run has no withhold query, but an earlier one of the feed '{job.name}' had {query or 'one'}{kept}. "
        "Nothing was written. Give --withhold again, or, if everything may be public now, "
        "run once with --release-withheld."
    )


def withheld_before(history: History) -> set[str]:
    return set((history.fact(_IRIS) or "").split())


def remember_withheld(history: History, iris: set[str]) -> None:
    history.set_fact(_IRIS, " ".join(iris))
