"""Trying a mapping on a few records, and saying how good they are."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import msgspec

from indexer.dump.model import Dump
from indexer.errors import RecordError
from indexer.job import Job
from indexer.output.biblio import language_names
from indexer.rdf.prefixes import shorten
from indexer.rdf.terms import RDF, TYPE, Term
from indexer.record.model import Authority, Record
from indexer.record.titles import title_text
from indexer.tally import Warnings
from indexer.workbench.field_tracing import CATCH_ALLS, reached_fields
from indexer.workbench.sampler import Remembering, Sample, Sampler

SAMPLE_SIZE = 40
_TRACED, _SHOWN = 10, 5
_SHOWN_ASPECTS: dict[str, Callable[[Record], object]] = {
    "a title": lambda record: record.title,
    "a name": lambda record: record.contributions,
    "a year": lambda record: record.years,
    "a language": lambda record: record.languages or record.uncoded_languages,
    "a format": lambda record: record.formats != ["Unknown"],
    "a link": lambda record: record.links,
}
_ASPECTS = _SHOWN_ASPECTS | {
    "a subject": lambda record: record.subjects,
    "a summary": lambda record: any(note.kind == "summary" for note in record.notes),
    "a publisher": lambda record: any(imprint.names for imprint in record.imprints),
    "a number": lambda record: any(identifier.scheme for identifier in record.identifiers),
    "a whole": lambda record: record.container or record.series,
    "a file": lambda record: record.files,
    "a linked name": lambda record: any(each.iri for each in record.contributions),
}


@dataclass(frozen=True)
class Trial:
    sampler: Sampler
    sample: Sample
    records: list[Record | Authority]

    @classmethod
    def of(cls, job: Job, store: Remembering | None = None, texts: Mapping[str, str] | None = None) -> "Trial":
        """``texts`` stand in for the profile's files."""
        sampler = Sampler(msgspec.structs.replace(job, solr=None, elasticsearch=None))
        sampler.edit(texts or {})
        if store:
            sampler.store = store
        sample, records = sampler.sample(SAMPLE_SIZE), list[Record | Authority]()
        for made in (each for each in sample.made if each.document):
            try:
                records += filter(None, [sampler.steps.record(made.dump, Warnings())])
            except RecordError:
                continue
        return cls(sampler, sample, records)

    def share(self, aspect: str) -> float:
        having = [record for record in self.records if isinstance(record, Record) and _ASPECTS[aspect](record)]
        return len(having) / self.sample.size if having else 0

    @property
    def quality(self) -> float:
        """From 0 to 1. A record without a title is of no use, whatever else it has."""
        return self.share("a title") * sum(map(self.share, _ASPECTS)) / len(_ASPECTS)

    def summary(self, count: str) -> Iterator[str]:
        classes = Counter(
            value
            for made in self.sample.made
            for link, value in made.dump.graph.get(made.dump.record, ())
            if link == TYPE
        )
        kinds = ", ".join(shorten(term[1:-1]) for term, _ in classes.most_common(3))
        yield f"{count}{f', of the class {kinds}' if kinds else ', without a class'}."
        if self.records:
            yield f"One of them: {_as_shown(self.records[0])}"
        if self.records and isinstance(self.records[0], Record):
            shares = ", ".join(f"{aspect} {self.share(aspect):.0%}" for aspect in _SHOWN_ASPECTS)
            yield f"Of {self.sample.size} tried, these have {shares}."
        if unread := self._unread():
            yield f"The commonest properties that reach no field of their own: {', '.join(unread)}."
        for failure in self.sample.failures[:1]:
            yield f"{len(self.sample.failures)} failed, such as {failure.iri}: {failure.cause}"
        yield from (f"{kind}." for kind, _, _ in self.sample.warnings if kind.startswith("Most records lack"))

    def _unread(self) -> list[str]:
        made = [each for each in self.sample.made if each.document][:_TRACED]
        reached = reached_fields(self.sampler.steps, made)
        own = Counter(link for each in made for link in {arc[0] for arc in each.dump.graph.get(each.dump.record, ())})
        upwards = self.sampler.job_files.needs.vocabulary.terms("hierarchy", "up")
        anywhere = Counter(predicate for each in made for predicate in _predicates_below(each.dump, upwards))
        unread = [
            each for each in anywhere if reached[each] <= CATCH_ALLS and not each.startswith((f"<{RDF}", "<urn:ld"))
        ]
        unread.sort(key=lambda each: (-own[each], -anywhere[each], each))
        return [shorten(predicate[1:-1]) for predicate in unread[:_SHOWN]]


def _predicates_below(dump: Dump, upwards: frozenset[Term]) -> set[Term]:
    """Those of the dump, less what only the record's wholes say: nobody expects that in its fields."""
    values = {value for arcs in dump.graph.values() for _, value in arcs}
    nodes = [dump.record, *(subject for subject in dump.graph if subject not in values)]
    seen, found = set(nodes), set()
    for node in nodes:
        for predicate, value in dump.graph.get(node, ()):
            found.add(predicate)
            if predicate not in upwards and value not in seen:
                seen.add(value)
                nodes.append(value)
    return found


def _as_shown(record: Record | Authority) -> str:
    if isinstance(record, Authority):
        return record.heading
    names = list(dict.fromkeys(each.name for each in record.contributions if not each.is_unshown))
    details = [
        "; ".join(names[:3]) + " and others" * (len(names) > 3),
        str(record.years.first) if record.years else "",
        *language_names(record.languages, record.uncoded_languages, lambda _: {})[:2],
        *(name for name in record.formats if name != "Unknown"),
        *(link.url for link in record.links[:1]),
    ]
    return " / ".join(
        filter(None, [title_text(record.title) if record.title else "(no title)", ", ".join(filter(None, details))])
    )
