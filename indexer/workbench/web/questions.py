"""What the pages ask of a worker."""

from dataclasses import dataclass
from pathlib import Path

from indexer.errors import LdindexError, SetupError
from indexer.workbench.cases import Case, run_cases
from indexer.workbench.check import Checkup, check
from indexer.workbench.coverage import Coverage, coverage
from indexer.workbench.explain import Explanation, explain
from indexer.workbench.sampler import Sampler

STEPPED_THROUGH = 1000


@dataclass(frozen=True, slots=True)
class Preview:
    explanation: Explanation
    position: int | None  # among the records that can be stepped through, from 1
    total: int
    previous: str
    next: str
    lacks_index: bool


def list_records(sampler: Sampler) -> None:
    """A preview's groundwork, whose answers the sampler keeps."""
    _do_without_index_if_away(sampler)
    sampler.first_records(STEPPED_THROUGH)


def preview(iri: str, sampler: Sampler) -> Preview:
    lacks_index = _do_without_index_if_away(sampler)
    _ = sampler.steps
    try:
        iris = [record[1:-1] for record in sampler.first_records(STEPPED_THROUGH)]
    except SetupError:
        if not iri:
            raise
        iris = []  # the explanation says why this record is not listed
    if not (iri or iris):
        raise SetupError("Every record is withheld.")
    explanation = explain(sampler, iri or iris[0])
    if explanation.iri not in iris:
        return Preview(explanation, None, len(iris), *(iris[-1], iris[0]) if iris else ("", ""), lacks_index)
    at = iris.index(explanation.iri)
    return Preview(explanation, at + 1, len(iris), iris[at - 1], iris[(at + 1) % len(iris)], lacks_index)


def coverage_in_any_case(sampler: Sampler) -> Coverage:
    _do_without_index_if_away(sampler)
    return coverage(sampler)


def check_with_cases(folder: Path, sampler: Sampler) -> tuple[Checkup, list[Case]]:
    checkup = check(sampler)
    try:
        return checkup, run_cases(sampler, [str(folder)])
    except SetupError:
        return checkup, []  # there are none, or the check has named the fault


def _do_without_index_if_away(sampler: Sampler) -> bool:
    """A mapping can be edited while the index is down. VuFind's stock schema then stands in."""
    try:
        _ = sampler.index
    except LdindexError:
        sampler.index = None
    return sampler.index is None and bool(sampler.job.solr or sampler.job.elasticsearch)
