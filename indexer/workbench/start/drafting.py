"""A first mapping for a vocabulary that no profile knows: what the records are, and what their properties mean."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from math import log
from typing import NamedTuple

from indexer.builtin import builtin
from indexer.dump.log import Log
from indexer.enumerate.survey import classes, tally
from indexer.errors import SetupError
from indexer.job import Job
from indexer.rdf.order import member_number
from indexer.rdf.prefixes import split_iri
from indexer.rdf.terms import FIRST, REST, TYPE, Graph, Term, text_of
from indexer.record.guessing import guess, kind_of_name
from indexer.tally import Warnings
from indexer.vocabulary import LABELS, Vocabulary
from indexer.workbench.field_tracing import is_plumbing
from indexer.workbench.sampler import Remembering, Sampler, spread
from indexer.workbench.start.draft_files import Guess, enumeration, stylesheet
from indexer.workbench.start.trial import SAMPLE_SIZE, Trial

_MOST_CANDIDATES = 25
_NO_RECORDS = frozenset({"person", "family", "meeting", "body", "place", "period", "genre", "term"})
_KIND_OF_CLASS = {"person": "contributor", "body": "contributor", "place": "place", "term": "subject"}
_WEIGHTS = {"creator": 3, "date": 2, "contributor": 1, "subject": 1, "publisher": 1, "language": 1, "description": 1}


class Draft(NamedTuple):
    texts: dict[str, str]  # by the job keys enumerate, dump and xslt
    guesses: list[Guess]


@dataclass(slots=True)
class _Property:
    records: set[Term] = field(default_factory=set)
    texts: list[str] = field(default_factory=list)
    kinds: Counter[str] = field(default_factory=Counter)  # of the resources that it links to
    label_properties: Counter[Term] = field(default_factory=Counter)  # theirs, where ldindex does not know them


class _Candidate(NamedTuple):
    score: float
    pattern: tuple[Term, str]
    guesses: list[Guess]
    records: list[Term]


def draft(job: Job, store: Remembering, rival: Trial | None) -> Draft | None:
    """None if nothing looks like records, or if the profile that has been tried has the better ones."""
    vocabulary = Vocabulary.read()
    patterns = {
        (TYPE, f"<{iri}>"): count
        for iri, count in classes(store).most_common(_MOST_CANDIDATES)
        if _NO_RECORDS.isdisjoint(vocabulary.kinds_of(vocabulary.class_names(f"<{iri}>")))
    }
    if rival is None:  # records need have no class
        untyped = tally(store, "?s ?kind ?o FILTER NOT EXISTS { ?s a ?class }").items()
        patterns |= {
            (f"<{iri}>", "?title"): n for iri, n in untyped if kind_of_name(split_iri(iri)[1], vocabulary)[0] == "title"
        }
    else:
        known = tuple(iri for iris in vocabulary.tables["prefixes"].values() for iri in iris)
        fewest = 2 * rival.sample.drawn_from if rival.quality else 0
        patterns = {each: n for each, n in patterns.items() if n > fewest and not each[1][1:].startswith(known)}
    candidates = [found for each, count in patterns.items() if (found := _examined(job, store, each, count))]
    if rival is not None:
        used = (
            {term for made in rival.sample.made for term in (made.dump.record, *made.dump.log.iris())}
            if rival.quality
            else set()
        )
        candidates = [each for each in candidates if _is_telling(each.guesses) and used.isdisjoint(each.records)]
    if not candidates:
        return None
    best = max(candidates, key=lambda each: (each.score, each.pattern))
    dump = builtin("queries/dcterms/dump.rq").read_text(encoding="utf-8")
    return Draft(
        {"enumerate": enumeration(*best.pattern), "dump": dump, "xslt": stylesheet(best.guesses)}, best.guesses
    )


def _is_telling(guesses: list[Guess]) -> bool:
    return not {each.kind for each in guesses}.isdisjoint(("creator", "contributor", "date"))


def _examined(job: Job, store: Remembering, pattern: tuple[Term, str], count: int) -> _Candidate | None:
    sampler = Sampler(job)
    sampler.store = store
    sampler.edit({"enumerate": enumeration(*pattern), "dump": "DESCRIBE ?subject"})
    try:
        records = spread(sampler.first_records(1000), SAMPLE_SIZE)
    except SetupError:  # they are all blank nodes
        return None
    graph: Graph = {}
    properties: defaultdict[Term, _Property] = defaultdict(_Property)
    arcs = {dump.record: dump.graph for dump in sampler.steps.fetch(records, Warnings()) if not dump.refusal}
    linked = {term for each in arcs.values() for own in each.values() for arc in own for term in arc if term[0] == "<"}
    for found in sampler.steps.dumper.reader.describe([(Log(), linked)], 1, Warnings()).values():
        graph |= found.graph
    for record, own in arcs.items():
        for predicate, value in own.get(record, ()):
            if predicate != TYPE and not is_plumbing(predicate):
                properties[predicate].records.add(record)
                _note_value(properties[predicate], value, graph | own if value[0] == "_" else graph)
    guesses = _guesses(properties, graph, len(arcs))
    if not any(each.kind == "title" for each in guesses):
        return None
    fullness = sum(
        weight * max((each.share for each in guesses if each.kind == kind), default=0)
        for kind, weight in _WEIGHTS.items()
    )
    return _Candidate((1 + fullness) * log(count + 2), pattern, guesses, records)


def _note_value(found: _Property, value: Term, graph: Graph) -> None:
    vocabulary = Vocabulary.read()
    arcs = graph.get(value, [])
    if member := next((member for link, member in arcs if link == FIRST or member_number(link) == 1), None):
        value, arcs = member, graph.get(member, [])
    texts = [arc for arc in arcs if arc[1][0] == '"' and re.search(r"[^\W\d]", text_of(arc[1])) and arc[0] != REST]
    known = [arc for arc in texts if vocabulary.meaning_of_property.get(arc[0]) in (*LABELS, "family")]
    named = [
        arc
        for arc in texts
        if re.search("(?i)name|label|title|term|heading|text|value|nom", split_iri(arc[0][1:-1])[1])
    ]
    if label := next(iter(known or named or texts), None):
        found.label_properties.update([] if known else [label[0]])
    if label or value[0] != "_":
        found.texts.append(text_of(label[1] if label else value))
    for kind in (kind for link, kind in arcs if link == TYPE):
        found.kinds.update(vocabulary.kinds_of(vocabulary.class_names(kind)))


def _guesses(properties: dict[Term, _Property], graph: Graph, records: int) -> list[Guess]:
    vocabulary, guesses = Vocabulary.read(), []
    for predicate, found in sorted(properties.items(), key=lambda pair: (-len(pair[1].records), pair[0])):
        arcs = graph.get(predicate, ())
        labels = [text_of(value) for link, value in arcs if vocabulary.meaning_of_property.get(link) in LABELS]
        kind, detail = guess([split_iri(predicate[1:-1])[1], *labels], found.texts, vocabulary)
        kind = kind or next(
            (_KIND_OF_CLASS[each] for each, _ in found.kinds.most_common() if each in _KIND_OF_CLASS), ""
        )
        through = next((term for term, _ in found.label_properties.most_common(1)), "")
        sample = found.texts[0] if found.texts else ""
        guesses.append(
            Guess(predicate, "" if kind == "text" else kind, detail, through, sample, len(found.records) / records)
        )
    _choose_one(
        guesses,
        "title",
        "other-title",
        [each for each in guesses if not each.kind and _may_be_title(properties[each.predicate])],
    )
    if not any(each.kind == "creator" for each in guesses):
        for first in [each for each in guesses if each.kind == "contributor" and not each.detail][:1]:
            first.kind = "creator"
    for rank, each in enumerate([each for each in guesses if each.kind == "date"][1:], 2):
        each.detail = str(min(rank, 9))
    return guesses


def _choose_one(guesses: list[Guess], kind: str, rest: str, others: list[Guess]) -> None:
    """Those that say so outright come before a mere name or label."""
    rivals = sorted(
        (each for each in guesses if each.kind == kind),
        key=lambda each: (each.share < 0.5, kind not in each.predicate.lower()),
    )
    for place, each in enumerate(rivals or others[:1]):
        each.kind = rest if place else kind


def _may_be_title(found: _Property) -> bool:
    phrases = {text for text in found.texts if " " in text and "://" not in text and re.search(r"[^\W\d]{3}", text)}
    return not found.kinds and not found.label_properties and 2 * len(phrases) > len(found.texts)
