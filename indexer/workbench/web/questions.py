"""What the pages ask of a worker."""

from dataclasses import dataclass
from pathlib import Path

from indexer.builtin import AUTHORITY_PROFILES
from indexer.errors import LdindexError, SetupError
from indexer.lower.slips import slips
from indexer.post.document import BOOKKEEPING
from indexer.post.schema import Schema
from indexer.post.solr import SolrTarget
from indexer.rdf.prefixes import PREFIX_OF
from indexer.record import authority, build
from indexer.workbench.cases import Case, run_cases
from indexer.workbench.check import Checkup, check
from indexer.workbench.coverage import Coverage, Property, coverage, traced_properties
from indexer.workbench.explain import Explanation, explain
from indexer.workbench.field_tracing import CATCH_ALLS, is_plumbing
from indexer.workbench.sampler import Made, Sampler, lowered
from indexer.workbench.silent_mistakes import SilentMistakes

STEPPED_THROUGH = 1000


@dataclass(frozen=True, slots=True)
class Preview:
    explanation: Explanation
    position: int | None  # among the records that can be stepped through, from 1
    total: int
    previous: str
    next: str
    lacks_index: bool
    hints: list[SetupError]  # mistakes that raise no error for this record


def list_records(sampler: Sampler) -> None:
    """A preview's groundwork, whose answers the sampler keeps."""
    _do_without_index_if_away(sampler)
    _ = sampler.store.terms
    sampler.first_records(STEPPED_THROUGH)


def preview(iri: str, must_be_listed: bool, sampler: Sampler) -> Preview:
    lacks_index = _do_without_index_if_away(sampler)
    _ = sampler.steps
    try:
        iris = [record[1:-1] for record in sampler.first_records(STEPPED_THROUGH)]
    except SetupError:
        if not iri or must_be_listed:
            raise
        iris = []  # the explanation says why this record is not listed
    if must_be_listed and iri not in iris and not sampler.steps.listing.among([sampler.term(iri)]):
        iri = ""
    if not (iri or iris):
        raise SetupError("Every record is withheld.")
    explanation = explain(sampler, iri or iris[0])
    mistakes = SilentMistakes(sampler, _made(sampler, explanation.iri))
    hints = [*mistakes.namespaces(), *slips(sampler.job_files.stylesheet.sheets)]
    if explanation.iri not in iris:
        return Preview(explanation, None, len(iris), *(iris[-1], iris[0]) if iris else ("", ""), lacks_index, hints)
    at = iris.index(explanation.iri)
    return Preview(explanation, at + 1, len(iris), iris[at - 1], iris[(at + 1) % len(iris)], lacks_index, hints)


def advice(iri: str, sampler: Sampler) -> tuple[list[Property], list[SetupError]]:
    """What takes many trials to know: a record's properties that reach no field, and the templates that never run."""
    _do_without_index_if_away(sampler)
    made = [each for each in _made(sampler, iri) if each.document]
    unmapped = [
        each for each in traced_properties(sampler, made, {}) if each.path and CATCH_ALLS.issuperset(each.fields)
    ]
    return unmapped, list(SilentMistakes(sampler, made).idle_templates(sampler.job_files.stylesheet.sheets))


def words(sampler: Sampler) -> dict[str, object]:
    """What the editor completes, and what "Map as" offers."""
    _do_without_index_if_away(sampler)
    properties, classes = sampler.store.terms
    core = "authority" if sampler.job.profile in AUTHORITY_PROFILES else "biblio"
    schema = sampler.index.schema if isinstance(sampler.index, SolrTarget) else Schema.stock(core)
    return {
        "properties": sorted(iri for iri in properties if not is_plumbing(f"<{iri}>")),
        "classes": sorted(classes),
        "kinds": sorted(authority.KINDS if core == "authority" else build.KINDS),
        "fields": [name for name in schema.names if name not in (*BOOKKEEPING, "_version_")],
        "prefixes": PREFIX_OF,
    }


def _made(sampler: Sampler, iri: str) -> list[Made]:
    return lowered(sampler.steps, sampler.steps.public([sampler.term(iri)])).made


def coverage_in_any_case(sampler: Sampler) -> Coverage:
    _do_without_index_if_away(sampler)
    return coverage(sampler)


def check_with_cases(folder: Path, unusable: list[SetupError], sampler: Sampler) -> tuple[Checkup, list[Case]]:
    """``unusable`` are the files for which only the editor has a text."""
    checkup = check(sampler)
    for error in unusable:
        checkup.add(error.exit_status, "mapping", error)
        checkup.in_order.pop("mapping", None)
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
