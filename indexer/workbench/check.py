"""Whether a job is in order, or what to fix."""

import difflib
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from lxml import etree

from indexer.builtin import builtin, is_builtin
from indexer.errors import LdindexError, SetupError
from indexer.lower.bibjson.lowerer import BibJson
from indexer.lower.sheets import Sheets, on_disk, shown
from indexer.lower.slips import slips
from indexer.lower.stylesheet import Stylesheet
from indexer.pipeline.selection import parse_since
from indexer.post.connect import open_target
from indexer.post.schema import Schema
from indexer.post.solr import SolrTarget
from indexer.post.target import Target
from indexer.record.overlooked import MOST_LACK
from indexer.workbench.sampler import Sample, Sampler
from indexer.workbench.silent_mistakes import SilentMistakes
from indexer.workbench.values import flat, notes, title_of

SAMPLE_SIZE = 300
_FAILURES_SHOWN = 5
# By exit status, gravest first: a wrong setup stays wrong when the outage is over.
_LEVELS = {2: "error", 3: "outage", 1: "failure", 0: "warning"}


@dataclass(frozen=True, slots=True)
class Finding:
    level: str
    part: str
    problem: str
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return str(SetupError(self.problem, self.file, self.line))


@dataclass(slots=True)
class Checkup:
    status: int = 0
    in_order: dict[str, str] = field(default_factory=dict)  # each part that could be used, with what it is
    findings: list[Finding] = field(default_factory=list)
    sampled: int | None = None  # how many records were tried, if not all

    def add(self, status: int, part: str, error: LdindexError | str) -> None:
        place = (error.problem, error.file, error.line) if isinstance(error, SetupError) else (str(error),)
        if (finding := Finding(_LEVELS[status], part, *place)) not in self.findings:
            self.findings.append(finding)
        self.status = min(self.status, status, key=list(_LEVELS).index)

    def warn(self, part: str, findings: Iterable[SetupError | str]) -> None:
        for finding in findings:
            self.add(0, part, finding)

    @contextmanager
    def trying(self, part: str) -> Iterator[None]:
        """One part's fault does not keep the others from being checked."""
        try:
            yield
        except LdindexError as error:
            self.add(error.exit_status, part, error)


def check(sampler: Sampler) -> Checkup:
    checkup, job = Checkup(), sampler.job
    with checkup.trying("mapping"):
        job_files = sampler.job_files
        if reason := job_files.dump.needs_whole_answer:
            problem = f"it has {reason}, so it cannot be batched. One query a record is sent, which is much slower."
            checkup.add(0, "mapping", SetupError(problem, job_files.dump.file))
        if job.since and parse_since(job.since) and not job_files.enumeration.uses_date:
            raise SetupError("--since fills <date>, and this enumeration query has none.", job_files.enumeration.file)
        files = [job.enumerate, job.dump, job.xslt, job.makes_bibjson and job.frame, job.withhold]
        checkup.in_order["mapping"] = ", ".join([f"the profile {job.profile}"] * (None in files[:3]) + _named(files))
    with checkup.trying("source"):
        store = sampler.store
        checkup.in_order["source"] = store.label if job.endpoint else ", ".join(job.source) or "the harvest"
        for failure in store.unread[:_FAILURES_SHOWN]:
            checkup.add(1, "source", f"Not read: {failure.iri}: {failure.cause}")
        if (more := len(store.unread) - _FAILURES_SHOWN) > 0:
            checkup.add(1, "source", f"{more:,} more pieces of input were not read.")
    index = None
    with checkup.trying("target"):
        index = sampler.index
        target = index or (job.out and open_target(job))
        checkup.in_order["target"] = target.label if target else "none is set, so 'ldindex index' will need one"
    if "mapping" in checkup.in_order and "source" in checkup.in_order:
        with checkup.trying("records"):
            _check_records(sampler, index, checkup)
    if any(finding.part == "mapping" for finding in checkup.findings):
        checkup.in_order.pop("mapping", None)
    return checkup


def _named(files: Iterable[object]) -> list[str]:
    return [str(file) for file in files if file]


def _check_records(sampler: Sampler, index: Target | None, checkup: Checkup) -> None:
    job_files, sample = sampler.job_files, Sample(0)
    sampler.steps = sampler.steps_for(job_files, index)
    with checkup.trying("records"):
        sample = sampler.sample(SAMPLE_SIZE)
        checkup.sampled = sample.size if sample.is_partial else None
        _judge(sample, checkup)
    mistakes = SilentMistakes(sampler, sample.made)
    checkup.warn("mapping", slips(job_files.stylesheet.sheets))
    placed = {(finding.file, finding.line) for finding in checkup.findings}
    in_listing = mistakes.in_query(job_files.enumeration, "enumerate")
    checkup.warn("mapping", [fault for fault in in_listing if (fault.file, fault.line) not in placed])
    if job_files.withhold:
        checkup.in_order["withhold"] = f"IRIs kept private: {len(sampler.steps.withheld.iris):,}"
        checkup.warn("mapping", mistakes.in_query(job_files.withhold, "withhold"))
    if sample.size:
        checkup.warn("mapping", mistakes.in_query(job_files.dump, "dump"))
    lowerer, lacking = job_files.lowerer, {}
    if isinstance(lowerer, Stylesheet):
        lacking = _lacking_fields(lowerer.sheets, sample, index)
        checkup.warn("mapping", lacking.values())
    elif isinstance(lowerer, BibJson):
        checkup.warn("mapping", mistakes.in_frame(lowerer.frame.text, lowerer.frame.file))
        lowerer = lowerer.stylesheet
    if isinstance(lowerer, Stylesheet) and sample.made:
        checkup.warn("mapping", mistakes.in_stylesheet(lowerer.sheets))
    explained = [f"no field '{name}'" for name in lacking]
    if any(mistakes.namespaces()):
        explained.append(MOST_LACK)  # its advice would send her to templates that are right
    for note in notes(sampler.warnings, sample.warnings):
        if not any(words in note.kind for words in explained):
            checkup.add(0, "records", f"{note.kind.rstrip('.')} ({note.count:,}). Example: {note.example}")


def _judge(sample: Sample, checkup: Checkup) -> None:
    documents, failures = sample.documents, sample.failures
    for failure in failures[: _FAILURES_SHOWN if documents else 1]:
        problem = f"<{failure.iri}> fails at {failure.step}: {failure.cause}"
        checkup.add(1 if documents else 2, "records", problem)
    if not documents:
        raise SetupError(f"None of {sample.size:,} sampled records gets a document; {len(failures):,} of them fail.")
    failing = f", and {len(failures):,} fail" if failures else ""
    checkup.in_order["records"] = f"{len(documents):,} of {sample.size:,} sampled records get a document{failing}"
    ((id, count),) = Counter(document.id for document in documents).most_common(1)
    if count > 1:
        checkup.add(1, "records", f"{count:,} records share the id {id}, and only one of them can be indexed.")
    untitled = [document.iri for document in documents if not title_of(flat(document.fields))]
    if len(untitled) * 2 > len(documents):
        checkup.add(0, "records", f"{len(untitled):,} documents have no title. Example: <{untitled[0]}>")


def _lacking_fields(sheets: Sheets, sample: Sample, index: Target | None) -> dict[str, SetupError]:
    """Without a core at hand, fields are held against VuFind's stock ones."""
    cores = ("biblio", "authority")
    schemas = [index.schema] if isinstance(index, SolrTarget) else [Schema.stock(core) for core in cores]
    places: dict[str, tuple[str, int | None]] = {
        name: (shown(sheets.main), None) for document in sample.documents for name in document.fields
    }
    for file, root in sheets.trees():
        if file == sheets.main or not is_builtin(on_disk(file)):
            named = ((element.get("name", "{"), element.sourceline) for element in root.iter("field"))
            places |= {name: (shown(file), line) for name, line in named if "{" not in name}
    stock = (etree.parse(builtin(f"solr-conf/{core}/conf/schema.xml")).iter("field") for core in cores)
    usual = [element.get("name", "") for elements in stock for element in elements]
    owner = "the core" if index else "VuFind's stock schema"
    lacking = {}
    for name, place in places.items():
        if name not in ("recordtype", "record_format") and not any(schema.rule(name) for schema in schemas):
            near = difflib.get_close_matches(name, [each for each in usual if each != name], 1, 0.75)
            own = name.removesuffix("_facet")
            hint = f"Did you mean {near[0]}? If it is a field of your own, call it" if near else "Call it"
            hint += f" {own}_str_mv, or {own}_txt_mv for words."
            lacking[name] = SetupError(f"{owner} has no field '{name}', so it cannot be indexed. {hint}", *place)
    return lacking
