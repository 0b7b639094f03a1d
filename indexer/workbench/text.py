"""The answers as lines for a terminal."""

import json
import re
from collections.abc import Iterable, Iterator

from indexer.tally import Failure
from indexer.workbench.cases import Case
from indexer.workbench.check import Checkup
from indexer.workbench.coverage import Coverage, Property
from indexer.workbench.diff import Diff
from indexer.workbench.explain import Explanation
from indexer.workbench.link_values import LinkValue
from indexer.workbench.values import Note

_BAR = 10
_FAILURES_SHOWN = 10
_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(lines: Iterable[str]) -> str:
    """Record text must not steer the terminal."""
    return _CONTROLS.sub(lambda found: f"\\u{ord(found[0]):04X}", "\n".join(lines))


def some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def verdict(checkup: Checkup, cases: Iterable[Case] = ()) -> str:
    warnings = sum(finding.level == "warning" for finding in checkup.findings)
    if checkup.status == 0:
        where = f" in the sample of {some(checkup.sampled, 'record')}" if checkup.sampled else ""
        if failed := sum(not case.passed for case in cases):
            return f"The job can run, but {some(failed, 'case')} failed."
        return (
            f"The job can run, with {some(warnings, 'warning')}{where}." if warnings else f"The job is in order{where}."
        )
    return {
        1: "The job can run, but some records or input will fail.",
        2: "The job cannot run until the errors are mended.",
        3: "The job could not be checked in full, as a server is away.",
    }[checkup.status]


def check_lines(checkup: Checkup) -> Iterator[str]:
    for part in ("source", "mapping", "records", "target"):
        if part in checkup.in_order:
            yield f"{'ok':8} {part}: {checkup.in_order[part]}"
    for finding in checkup.findings:
        yield f"{finding.level:8} " + str(finding).replace("\n", "\n" + " " * 9)
    yield verdict(checkup)


def explanation_lines(answer: Explanation) -> Iterator[str]:
    yield f"<{answer.iri}>"
    if answer.queries:
        yield from _section("Queries sent", "\n\n".join(query.strip() for query in answer.queries).split("\n"))
    yield from _section("Triples", [f"{' '.join(triple)} ." for triple in answer.triples])
    yield from _section("XML", answer.xml.rstrip().split("\n") if answer.xml else [])
    yield from _section("Values that links brought", list(map(_link_value, answer.from_links)))
    if answer.document is not None:
        fields = ",\n".join(f"  {_json(name)}: {_json(value)}" for name, value in answer.document.items())
        yield from _section("Document" if answer.listed else "Document, if it were listed", ["{", fields, "}"])
        yield from _section("Repairs", list(_notes(answer.repairs)) or ["None."])
    if answer.index:
        yield from _section("In the index", [answer.index.summary])
        for change in answer.index.changes:
            yield f"  {change.field}"
            yield from _before_and_after(change.before, change.after)
    if answer.dropped:
        yield from _section("Result", [f"It drops out at the step '{answer.dropped.step}': {answer.dropped.reason}"])
    else:
        yield from _section("Result", ["It is listed, and gets a document."])


def _link_value(each: LinkValue) -> str:
    whose = f" of {_json(each.heading)}" if each.heading else ""
    source = f"<{each.source}>" if each.source else "a blank node"
    return f"{each.kind}{whose}: {_json(each.value)}, from {source}"


def coverage_lines(answer: Coverage) -> Iterator[str]:
    yield f"{some(answer.documents, 'document')} from {answer.sampled:,} of {some(answer.drawn_from, 'record')}."
    width = max((len(each.field) for each in answer.fields), default=0)
    rows = []
    for each in answer.fields:
        share = len(each.filled) / answer.documents
        values = "; ".join(f"{_cut(value.value, 28)} ({len(value.records):,})" for value in each.commonest[:3])
        rows.append(f"{each.field:{width}} {'#' * round(share * _BAR):.<{_BAR}} {percent(share):>4}  {values}")
    yield from _section("Fields, with their commonest values", rows)
    where = " in the sample" * answer.is_sample
    yield from _section(f"Properties that reach no field{where}", _properties(answer.unmapped) or ["None."])
    yield from _section(f"Properties that reach only allfields{where}", _properties(answer.only_allfields))
    yield from _section("Properties that the dump query leaves behind", _properties(answer.not_in_dump))
    yield from _section("Warnings", list(_notes(answer.warnings)))
    yield from _failures(answer.failures)


def diff_lines(answer: Diff) -> Iterator[str]:
    deleted = len(answer.deleted) + answer.withheld
    yield (
        f"Compared {some(answer.compared, 'record')} with {answer.index}: {len(answer.changed):,} changed, "
        f"{len(answer.added):,} added, {deleted:,} deleted, {answer.unchanged:,} unchanged"
        f"{' in the sample' * (answer.compared < answer.listed)}."
    )
    yield from filter(None, [answer.stop, *answer.remarks])
    yield from _notes(answer.warnings)
    for each in answer.fields:
        counts = {"gained": each.gained, "lost": each.lost, "altered": each.altered}
        kinds = ", ".join(f"{len(records):,} {kind}" for kind, records in counts.items() if records)
        yield f"\n{each.field}: {some(each.count, 'record')} ({kinds})"
        for example in each.examples:
            yield f"  <{example.iri}>"
            yield from _before_and_after(example.before, example.after)
    for title, records in (("Added", answer.added), ("Deleted", answer.deleted)):
        more = len(records) - len(records.examples)
        yield from _section(title, [f"<{iri}>" for iri in records.examples] + [f"and {more:,} more"] * (more > 0))
    if answer.withheld:
        yield f"\nDeleted as withheld: {answer.withheld:,}"
    yield from _failures(answer.failures)


def case_lines(cases: list[Case]) -> Iterator[str]:
    for case in cases:
        if case.recorded:
            yield f"recorded  {case.expected_file} ({some(case.records, 'record')})"
        else:
            yield f"{'ok' if case.passed else 'FAILED':9} {case.file} ({some(case.records, 'record')})"
        yield from (f"  {problem}" for problem in case.problems)
        for mismatch in case.mismatches:
            yield f"  <{mismatch.iri}> {mismatch.field}"
            yield f"    expected  {_values(mismatch.expected)}"
            yield f"    found     {_values(mismatch.found)}"
    failed = sum(not case.passed for case in cases)
    yield f"{some(len(cases), 'case')}, {failed or 'none'} failed."


def percent(share: float) -> str:
    """Only all is 100%, and only none is 0%."""
    return f"{share:.0%}" if share in (0, 1) else f"{min(max(share, 0.01), 0.99):.0%}"


def _section(title: str, lines: list[str]) -> Iterator[str]:
    if lines:
        yield f"\n== {title} =="
        yield from lines


def _properties(properties: list[Property]) -> list[str]:
    return [
        f"{each.name} in {'' if each.records else 'the links of '}{some(len(each.records or each.linking), 'record')}"
        + (f", such as {_json(_cut(each.example, 60))}" if each.example else "")
        for each in properties
    ]


def _notes(notes: list[Note]) -> Iterator[str]:
    return (f"{note.kind.rstrip('.')} ({note.count:,}). Example: {note.example}" for note in notes)


def _failures(failures: list[Failure]) -> Iterator[str]:
    lines = [f"{each.iri} at {each.step}: {each.cause}" for each in failures[:_FAILURES_SHOWN]]
    return _section(f"Failed ({len(failures):,})", lines)


def _before_and_after(before: list[str], after: list[str]) -> Iterator[str]:
    if before or after:
        yield f"    - {_values(before)}"
        yield f"    + {_values(after)}"


def _cut(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _values(values: list[str]) -> str:
    return ", ".join(map(_json, values)) or "(no value)"


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
