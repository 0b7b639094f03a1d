"""What the mapping, as it is now, would change in the live index."""

import dataclasses
import re
from contextlib import closing
from dataclasses import dataclass

import msgspec

from indexer.errors import GuardStop, SetupError
from indexer.job import Job
from indexer.pipeline.guards import Guard
from indexer.pipeline.state import History
from indexer.pipeline.writer import objection_to, shared_id
from indexer.post.document import Entry
from indexer.post.target import Target
from indexer.rdf.terms import Term
from indexer.tally import Failure
from indexer.workbench.sampler import Sample, Sampler, lowered, spread
from indexer.workbench.stored import Comparison
from indexer.workbench.values import Change, Note, Records, flat, narrowed, notes, title_of

SAMPLE_SIZE = 2000
_EXAMPLES = 3
_NOT_KEPT = re.compile("has no field|only the first|cannot hold|Solr fills|cannot set")


@dataclass(frozen=True, slots=True)
class Example:
    iri: str
    before: list[str]
    after: list[str]


@dataclass(slots=True)
class FieldDiff:
    field: str
    count: int = 0
    gained: Records = dataclasses.field(default_factory=Records)
    lost: Records = dataclasses.field(default_factory=Records)
    altered: Records = dataclasses.field(default_factory=Records)
    examples: list[Example] = dataclasses.field(default_factory=list)


@dataclass(slots=True)
class Diff:
    """Records that are no longer listed are all counted. The other counts are of the records compared."""

    index: str
    listed: int
    compared: int = 0
    unchanged: int = 0
    changed: Records = dataclasses.field(default_factory=Records)
    added: Records = dataclasses.field(default_factory=Records)
    deleted: Records = dataclasses.field(default_factory=Records)
    withheld: int = 0  # further documents to delete, which are not named
    fields: list[FieldDiff] = dataclasses.field(default_factory=list)
    failures: list[Failure] = dataclasses.field(default_factory=list)
    remarks: list[str] = dataclasses.field(default_factory=list)
    warnings: list[Note] = dataclasses.field(default_factory=list)  # of values that the index has no place for
    stop: str | None = None  # why a run would do none of this


def diff(sampler: Sampler) -> Diff:
    if (index := sampler.index) is None:
        raise SetupError("There is no index to compare with. Give --solr CORE_URL or --elasticsearch INDEX_URL.")
    steps, size = sampler.steps, sampler.job.limit or SAMPLE_SIZE
    waiting = set(steps.public(steps.listing.everything()))
    answer = Diff(index.label, len(waiting), failures=list(sampler.store.unread))
    held: list[Term] = []
    for entry in index.entries():
        if (record := f"<{entry.iri}>") in steps.withheld:
            answer.withheld += 1
        elif record in waiting:
            waiting.remove(record)
            held.append(record)
        else:
            answer.deleted.add(str(entry.iri))
    # New records get their share of the sample, and at least half of it if there are that many.
    new = spread(sorted(waiting), max(size - len(held), size // 2))
    sample = lowered(steps, new + spread(sorted(held), size - len(new)))
    _refuse_taken_ids(sampler.job, sample, index, answer)
    _compare(sample, index, answer)
    answer.warnings = [note for note in notes(sample.warnings) if _NOT_KEPT.search(note.kind)]
    _remark(sampler, answer, len(waiting) - len(new))
    return answer


def _refuse_taken_ids(job: Job, sample: Sample, index: Target, answer: Diff) -> None:
    """As a complete run does. An id is free once its record has gone, or has another."""
    documents = {document.iri: document for document in sample.documents}
    owners, claimed = index.owners([document.id for document in documents.values()]), dict[str, str]()
    for document in documents.values():
        owner, objection = owners.get(document.id), None
        if owner and owner.feed == job.name:
            has_moved = owner.iri in documents and documents[owner.iri].id != owner.id
            owner = None if has_moved or owner.iri in answer.deleted.titles else owner
        if owner:
            objection = objection_to(document, owner, job)
        if not objection and claimed.setdefault(document.id, document.iri) != document.iri:
            objection = shared_id(claimed[document.id])
        if objection:
            sample.failures.append(Failure(document.iri, "post", f"its id, {document.id}, {objection}"))


def _compare(sample: Sample, index: Target, answer: Diff) -> None:
    answer.compared = sample.size
    answer.failures += sample.failures
    failed = {failure.iri for failure in sample.failures}
    entries: dict[str | None, Entry] = {
        entry.iri: entry for entry in index.entries_of([each.dump.iri for each in sample.made])
    }
    stored = index.stored([entry.id for entry in entries.values()])
    comparison = Comparison(index)
    fields: dict[str, FieldDiff] = {}
    for each in sample.made:
        iri, entry = each.dump.iri, entries.get(each.dump.iri)
        if iri in failed:  # it keeps its document
            continue
        if each.document is None:
            if entry:
                answer.deleted.add(iri, title_of(flat(stored.get(entry.id, {}))))
            continue
        title = title_of(flat(each.document.fields))
        if entry is None:
            answer.added.add(iri, title)
        elif found := comparison.of(each.document, entry, stored.get(entry.id, {})):
            answer.changed.add(iri, title)
            for change in found:
                _count(fields.setdefault(change.field, FieldDiff(change.field)), change, iri, title)
        else:
            answer.unchanged += 1
    answer.fields = sorted(fields.values(), key=lambda each: (-each.count, each.field))


def _count(total: FieldDiff, change: Change, iri: str, title: str) -> None:
    total.count += 1
    kind = total.altered if bool(change.before) == bool(change.after) else total.gained if change.after else total.lost
    kind.add(iri, title)
    if len(total.examples) < _EXAMPLES or len(kind) == 1:
        shown = narrowed(change)
        total.examples.append(Example(iri, shown.before, shown.after))


def _remark(sampler: Sampler, answer: Diff, new_but_untried: int) -> None:
    if answer.compared < answer.listed:
        answer.remarks.append(f"This is a sample of the {answer.listed:,} records. --limit sets its size.")
    if new_but_untried:
        answer.remarks.append(f"Outside the sample, {new_but_untried:,} more records are not in the index yet.")
    with closing(History(msgspec.structs.replace(sampler.job, dry_run=True))) as history:
        refused = [failure for failure in history.failures() if failure.step == "post"]
    if again := [each for each in refused if each.iri in answer.changed.titles or each.iri in answer.added.titles]:
        answer.remarks.append(
            f"The index refused {len(again):,} of these in the last run, and will again unless that is mended. "
            f"Example: <{again[0].iri}>: {again[0].cause}"
        )
    if answer.deleted and sampler.store.unread:
        answer.remarks.append("A run deletes nothing while some input cannot be read.")
    elif answer.deleted and sampler.job_files.enumeration.uses_date:
        answer.remarks.append("A run that lists by <date> deletes nothing. Use 'ldindex update IRI' for these.")
    elif sampler.index:
        try:
            guard = Guard(sampler.job, sampler.index.count() - answer.withheld, is_new_here=False)
            guard.check(len(answer.deleted), "would be deleted", "So a run would stop.")
        except GuardStop as stop:
            answer.stop = str(stop)
