"""Which properties reach a field. The mapping is not read but tried: with a property taken out, what changes?"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from indexer.dump.log import Log
from indexer.errors import RecordError
from indexer.pipeline.steps import Steps
from indexer.rdf.order import ORDER, PROPERTY
from indexer.rdf.terms import FIRST, RDF, REST, Graph, Term
from indexer.tally import Warnings
from indexer.workbench.sampler import Made
from indexer.workbench.values import Values, changes, flat

# Fields that take in anything, and so say nothing of whether a property was understood.
CATCH_ALLS = frozenset({"allfields", "allfields_unstemmed", "fullrecord"})
_TRIED_ALONE = 5  # records


def reached_fields(steps: Steps, records: list[Made]) -> dict[Term, set[str]]:
    """For each property, fields that it was seen to reach. It is tried until one of them is more than a catch-all."""
    reached: dict[Term, set[str]] = {}
    tried = Counter[Term]()
    for record in records:
        trial = _Trial(steps, record)
        present = sorted(predicates(record))
        for predicate in present:
            reached.setdefault(predicate, set())
        for ignored in (frozenset[str](), CATCH_ALLS):
            while found := trial.culprits([each for each in present if reached[each] <= ignored], ignored):
                for predicate, fields in found.items():
                    reached[predicate] |= fields
        for predicate in trial.own:
            if reached[predicate] <= CATCH_ALLS and tried[predicate] < _TRIED_ALONE and not is_plumbing(predicate):
                tried[predicate] += 1
                reached[predicate] |= trial.repeated_by_others(predicate)
    return reached


def is_plumbing(predicate: Term) -> bool:
    """Whether it only holds a list or an order together, or is ldindex's own."""
    return predicate in (FIRST, REST, ORDER, PROPERTY) or predicate.startswith((f"<{RDF}_", "<urn:ldindex:lift:fact:"))


def predicates(record: Made) -> set[Term]:
    return {predicate for arcs in record.dump.graph.values() for predicate, _ in arcs}


def _less(graph: Graph, removed: frozenset[Term]) -> Graph:
    kept = {subject: [arc for arc in arcs if arc[0] not in removed] for subject, arcs in graph.items()}
    return {subject: arcs for subject, arcs in kept.items() if arcs}


class _Trial:
    def __init__(self, steps: Steps, record: Made) -> None:
        self._steps, self._record = steps, record
        self._lowered: dict[frozenset[Term], Values] = {}
        self._unsteady: set[str] = set()
        self.own = {predicate for predicate, _ in record.dump.graph.get(record.dump.record, ())}

    def repeated_by_others(self, predicate: Term) -> set[str]:
        """The fields that it fills alone, with values that the whole record has too, as a list of authors does."""
        titles = self._steps.job_files.stylesheet.vocabulary.predicates("title")
        others = self.own - titles - {predicate}
        whole, alone, without = (
            self._without(()),
            self._lower(frozenset(), others),
            self._lower(frozenset(), {*others, predicate}),
        )
        gained = {name: set(values).difference(without.get(name, ())) for name, values in alone.items()}
        return {name for name, values in gained.items() if values and values.issubset(whole.get(name, ()))} - CATCH_ALLS

    def culprits(self, suspects: list[Term], ignored: frozenset[str]) -> dict[Term, set[str]]:
        """Suspects are taken out together and then by halves, so most records cost one lowering."""
        if not suspects or not self._changed((), suspects) - ignored:
            return {}
        if len(suspects) == 1:
            # A field that holds the time of day changes by itself.
            self._unsteady |= {each.field for each in changes(self._without(()), self._lower(frozenset()))}
            fields = self._changed((), suspects)
            return {suspects[0]: fields} if fields - ignored else {}
        half = len(suspects) // 2
        if found := self.culprits(suspects[:half], ignored) | self.culprits(suspects[half:], ignored):
            return found
        # Properties that say the same thing stand in for each other, so each is tried without the rest.
        alone = {each: self._changed(set(suspects) - {each}, suspects) for each in suspects}
        return {each: fields for each, fields in alone.items() if fields - ignored}

    def _changed(self, these: Collection[Term], those: Collection[Term]) -> set[str]:
        return {each.field for each in changes(self._without(these), self._without(those))} - self._unsteady

    def _without(self, removed: Collection[Term]) -> Values:
        if (key := frozenset(removed)) not in self._lowered:
            self._lowered[key] = self._lower(key)
        return self._lowered[key]

    def _lower(self, removed: frozenset[Term], removed_from_record: Collection[Term] = ()) -> Values:
        whole = self._record.dump
        surroundings = {
            iri: replace(around, graph=_less(around.graph, removed), linked_from=_less(around.linked_from, removed))
            for iri, around in whole.surroundings.items()
        }
        for around in surroundings.values():
            around.worked_out = None
        dump = replace(whole, graph=_less(whole.graph, removed), surroundings=surroundings, log=Log())
        if removed_from_record:
            dump.graph[dump.record] = [arc for arc in dump.graph[dump.record] if arc[0] not in removed_from_record]
        if dump.lineage:
            self._steps.dumper.add_lineages([dump], self._steps.listing)
        try:
            document = self._steps.make(dump, Warnings())
        except RecordError:
            return {}
        return {**flat(document.fields), "id": [document.id]} if document else {}
