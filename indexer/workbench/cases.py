"""The librarian's own cases: a small file of RDF, and the fields that its records must get."""

import json
import re
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import msgspec
from pyoxigraph import RdfFormat, parse, serialize

from indexer.builtin import is_builtin
from indexer.dump.dumper import Dumper
from indexer.errors import SetupError
from indexer.job import Job
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.job_reader import JobReader, fetch_one
from indexer.post.document import Document
from indexer.rdf.prefixes import PREFIXES
from indexer.rdf.query import Query
from indexer.rdf.terms import ntriples
from indexer.source.files.finding import find_files
from indexer.tally import Warnings
from indexer.text import read_text
from indexer.workbench.sampler import Sampler, lowered
from indexer.workbench.values import Values, changes, flat, narrowed

FOLDER = "cases"  # beside the job file
_EXPECTED = ".expected.json"


@dataclass(frozen=True, slots=True)
class Mismatch:
    iri: str
    field: str
    expected: list[str]
    found: list[str]


@dataclass(slots=True)
class Case:
    file: str
    expected_file: str
    passed: bool = False
    recorded: bool = False
    records: int = 0
    problems: list[str] = field(default_factory=list)
    mismatches: list[Mismatch] = field(default_factory=list)


def run_cases(sampler: Sampler, paths: Sequence[str], record: bool = False) -> list[Case]:
    """With ``record``, what each case gives now becomes what it expects."""
    if not (files := _case_files(sampler.job, paths)) and not any(_orphans(paths, [])):
        raise SetupError(f"There is no case in {', '.join(paths)}. Put a small RDF file there, and add --record.")
    with tempfile.TemporaryDirectory() as state:
        offline = _offline(sampler.job, Path(state))
        job_files = JobFiles.read(offline, sampler.edits, sampler.confined_to)
        cases = [_run(msgspec.structs.replace(offline, source=(str(file),)), job_files, record) for file in files]
    return cases + list(_orphans(paths, cases))


def keep_as_case(iri: str, folder: Path, sampler: Sampler) -> Case:
    """Write all that the source says of a record and of what its document draws on, and record what that gives."""
    if is_builtin(folder):
        raise SetupError("This job is part of ldindex, which is never written to. Make your own: ldindex init")
    steps, record = sampler.steps, sampler.term(iri)
    read, query = sorted(fetch_one(steps, record, Warnings()).log.iris()), sampler.job_files.dump
    text = f"{query.prologue}DESCRIBE ?subject {sampler.store.values(read)} {query.dataset}"
    (dump,) = Dumper(Query.parse(text, query.file, ["DESCRIBE"]), sampler.store, sampler.job, steps.withheld).dumps(
        [record], Warnings()
    )
    if dump.refusal:
        raise dump.refusal
    stem = re.sub(r"[^A-Za-z0-9]+", "-", iri.rstrip("/#").rpartition("/")[2]).strip("-")[-60:] or "record"
    names = (folder / f"{stem}{f'-{number}' * (number > 1)}.ttl" for number in count(1))
    file = next(name for name in names if not name.exists() and not _expected_file(name).exists())
    used = {prefix: namespace for prefix, namespace in PREFIXES.items() if f"<{namespace}" in ntriples(dump.graph)}
    try:
        folder.mkdir(exist_ok=True)
        serialize(parse(ntriples(dump.graph), RdfFormat.N_TRIPLES, lenient=True), file, RdfFormat.TURTLE, prefixes=used)
    except OSError as error:
        raise SetupError(f"cannot be written ({error.strerror}).", str(file)) from error
    (case,) = run_cases(sampler, [str(file)], record=True)
    if not case.recorded or record[1:-1] not in _read(_expected_file(file)):
        file.unlink()
        _expected_file(file).unlink(missing_ok=True)
        raise SetupError(" ".join(["No case was kept: taken by itself, this record gets no document.", *case.problems]))
    return case


def _case_files(job: Job, paths: Sequence[str]) -> list[Path]:
    for path in paths:
        if not Path(path).exists():
            raise SetupError("does not exist. A case is a small RDF file; --record writes what it expects.", path)
    return [file for file in find_files(paths, job) if not file.name.endswith(_EXPECTED)]


def _offline(job: Job, state: Path) -> Job:
    """The job's mapping, with no part that would reach a server."""
    sources = {"source": (), "graph": (), "harvest": None, "web": None, "follow": (), "fetch_contexts": False}
    others = {"fulltext": (), "catalogue": None, "duplicates": "keep", "changes": None, "watch": False}
    targets = {"solr": None, "elasticsearch": None, "out": None, "bibjson": job.makes_bibjson}
    frame = job.frame if job.makes_bibjson else None
    return msgspec.structs.replace(job, **sources, **others, **targets, frame=frame, state=state)


def _expected_file(file: Path) -> Path:
    return file.with_name(Path(re.sub(r"\.(gz|bz2|xz)$", "", file.name)).stem + _EXPECTED)


def _orphans(paths: Sequence[str], cases: list[Case]) -> Iterator[Case]:
    used = {Path(case.expected_file).resolve() for case in cases}
    for file in sorted({file for path in paths for file in Path(path).rglob(f"*{_EXPECTED}")}):
        if file.resolve() not in used:
            yield Case(str(file), str(file), problems=["No file of data has this name. Restore it, or delete this."])


def _run(job: Job, job_files: JobFiles, record: bool) -> Case:
    path = _expected_file(Path(job.source[0]))
    case = Case(job.source[0], str(path))
    try:
        documents, failed = _documents(job, job_files, case)
        case.records = len(documents)
        if record and not case.problems:
            _record(path, documents)
            case.recorded = True
        elif not record:
            _compare(case, {iri: fields for iri, fields in _read(path).items() if iri not in failed}, documents)
    except SetupError as error:
        case.problems.append(str(error))
    case.passed = not (case.problems or case.mismatches)
    return case


def _documents(job: Job, job_files: JobFiles, case: Case) -> tuple[dict[str, Document], set[str]]:
    reader = JobReader(job)
    steps = reader.steps_for(job_files, None)
    sample = lowered(steps, sorted(steps.public(steps.listing.everything())))
    case.problems += [f"Not read: {failure.iri}: {failure.cause}" for failure in reader.store.unread]
    case.problems += [f"<{failure.iri}> failed at {failure.step}: {failure.cause}" for failure in sample.failures]
    return {document.iri: document for document in sample.documents}, {failure.iri for failure in sample.failures}


def _compare(case: Case, expected: dict[str, Values], documents: dict[str, Document]) -> None:
    case.problems += [f"<{iri}> is expected, but gets no document." for iri in expected if iri not in documents]
    for iri, document in documents.items():
        if iri not in expected:
            case.problems.append(f"<{iri}> gets a document, but is not expected.")
            continue
        found = changes(
            expected[iri], {**flat(document.fields), "id": [document.fields.get("id", document.id)]}, expected[iri]
        )
        case.mismatches += [Mismatch(iri, change.field, change.before, change.after) for change in map(narrowed, found)]


def _read(path: Path) -> dict[str, Values]:
    if not path.exists():
        raise SetupError("does not exist. Write it, or let 'ldindex test --record' do so.", str(path))
    try:
        written = msgspec.convert(json.loads(read_text(path)), dict[str, dict[str, list[str] | str]])
    except json.JSONDecodeError as error:
        raise SetupError(f"not valid JSON: {error.msg}.", str(path), error.lineno) from error
    except msgspec.ValidationError as error:
        raise SetupError(f'must have the form {{"IRI": {{"field": ["value"]}}}}: {error}.', str(path)) from error
    return {
        iri: {name: [value] if isinstance(value, str) else value for name, value in fields.items()}
        for iri, fields in written.items()
    }


def _record(path: Path, documents: dict[str, Document]) -> None:
    """One field a line, so that a change reads well as a diff. Fields that were said to be absent stay so."""
    try:
        earlier = _read(path)
    except SetupError:
        earlier = {}
    records = []
    for iri, document in documents.items():
        absent = {name: values for name, values in earlier.get(iri, {}).items() if not values}
        fields = sorted((absent | flat(document.fields)).items())
        lines = ",\n".join(f"    {_json(name)}: {_json(values)}" for name, values in fields)
        records.append(f"  {_json(iri)}: {{\n{lines}\n  }}")
    try:
        path.write_text("{\n" + ",\n".join(records) + "\n}\n", encoding="utf-8", newline="\n")
    except OSError as error:
        raise SetupError(f"cannot be written ({error.strerror}).", str(path)) from error


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
