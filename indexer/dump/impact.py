"""From changed statements to the look-ups and queries whose answers they may have changed.

This is the reader's work seen from the other side, and errs towards too much.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from indexer.dump.backend import Backend
from indexer.dump.walk import Description, Request
from indexer.rdf.authorities import HEADED
from indexer.rdf.changes import ANY, BLANK, LITERAL, Change, with_headings
from indexer.rdf.patterns import Pattern, patterns_of
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import OBJECT, PREDICATE, SUBJECT, TYPE, Term, triples
from indexer.rdf.tokens import spell
from indexer.source.store import Cut
from indexer.vocabulary import TWO_WAY, Vocabulary

_MOST_CHAINS = 200
_MOST_CANDIDATES = 100_000
_AT_ONCE = 500


@dataclass(slots=True)
class Touched:
    resources: set[Term] = field(default_factory=set)  # whatever has read one of these is to be done again
    linked_to: set[Term] = field(default_factory=set)  # their arcs in have changed, which only a record is asked for
    joined: set[Term] = field(default_factory=set)  # the same, by an arc that says no more than "is a member of"
    headings: set[str] = field(default_factory=set)  # the keys that an authority has gained or lost
    # The records for which each query may give another answer. None stands for any.
    to_list: set[Term] | None = field(default_factory=set)
    to_solve: set[Term] | None = field(default_factory=set)


class _Step(NamedTuple):
    pattern: Pattern
    is_forward: bool


class _Untraceable(Exception):
    pass


class Impact:
    def __init__(self, backend: Backend, vocabulary: Vocabulary, unread_links: frozenset[Term]) -> None:
        """No record reads the ``unread_links`` of a resource that it links to."""
        self._backend, self._unread_links = backend, unread_links
        self._two_way, self._up = vocabulary.predicates(*TWO_WAY) | {SUBJECT}, vocabulary.terms("hierarchy", "up")

    def of(self, changes: Collection[Change], listing: Query, variable: str, dump: Query) -> Touched:
        touched = Touched(headings={each.value for each in changes if each.predicate == HEADED})
        changes = [each for each in changes if each.predicate != HEADED]
        for owner, predicate, value in changes:
            is_link = value[:1] == "<"
            (touched.joined if is_link and predicate in self._unread_links else touched.resources).add(owner)
            if is_link and predicate in self._two_way:
                touched.resources.add(value)
            elif is_link:
                (touched.joined if predicate in self._up else touched.linked_to).add(value)
        reifiers = {owner for owner, predicate, _ in changes if predicate in (PREDICATE, OBJECT)} - {BLANK}
        touched.resources |= self._values(reifiers, frozenset([SUBJECT])) - {LITERAL}
        touched.resources.discard(BLANK)
        touched.joined.discard(BLANK)
        touched.to_list = self._candidates(changes, listing, variable)
        touched.to_solve = self._candidates(changes, dump, SUBJECT_VARIABLE)
        return touched

    def as_they_are(self, iris: Collection[Term]) -> set[Change]:
        """For resources that have changed in some way that is not known: all that they say now."""
        found = {Change(iri, ANY, ANY) for iri in iris}
        for iri, description in self._descriptions(iris):
            found |= with_headings((iri, predicate, value) for _, predicate, value in triples(description.graph))
        return found

    def _candidates(self, changes: Collection[Change], query: Query, variable: str) -> set[Term] | None:
        """A changed statement matters to a record only if some chain of the query's patterns joins the two."""
        patterns = patterns_of(query.select("*", str(query.where), spell(query.tail)))
        by_predicate = defaultdict(list)
        for each in changes:
            by_predicate[each.predicate].append(each)
        found: set[Term] = set()
        try:
            for pattern in patterns:
                predicates = by_predicate.keys() if pattern.predicates is None else [ANY, *pattern.predicates]
                if matching := [each for p in predicates for each in by_predicate.get(p, ()) if _fits(each, pattern)]:
                    found |= self._reached(matching, pattern, patterns, variable)
        except (_Untraceable, Cut):
            return None
        return found

    def _reached(self, changes: list[Change], pattern: Pattern, patterns: list[Pattern], variable: str) -> set[Term]:
        visible = [other for other in patterns if other is not pattern and pattern.sees(other)]
        ends = [(pattern.subject, False), (pattern.object, True)]
        if variable in (pattern.subject, pattern.object):
            ends = [end for end in ends if end[0] == variable]
        chains = [(is_forward, chain) for end, is_forward in ends for chain in _chains(end, variable, visible)]
        if not chains or len(chains) > _MOST_CHAINS:
            raise _Untraceable
        found: set[Term] = set()
        for is_forward, chain in chains:
            # What is inside a blank node is sought from the IRI that it belongs to.
            nodes = {each.value if is_forward and each.value != BLANK else each.owner for each in changes}
            if pattern.runs_backwards or pattern.steps > 1:
                nodes.update(node for each in changes for node in (each.owner, each.value) if node[:1] == "<")
            nodes.update(each.value for each in changes if each.owner == BLANK and each.predicate != TYPE)
            nodes = self._along(nodes - {ANY, BLANK}, _Step(pattern, is_forward), pattern.steps - 1)
            for step in chain:
                nodes = self._along(nodes, step, step.pattern.steps)
            found |= nodes - {LITERAL}
        return found

    def _along(self, nodes: set[Term], step: _Step, times: int) -> set[Term]:
        """The nodes, and those that so many steps lead to. A step inside a description leaves its IRI where it is."""
        pattern = step.pattern
        if times and LITERAL in nodes and not step.is_forward and pattern.predicates is not None and pattern.steps == 1:
            raise _Untraceable  # two patterns that are joined by a literal
        found = fresh = nodes - {LITERAL} if times else nodes
        for _ in range(times):
            reached: set[Term] = set()
            if step.is_forward or pattern.runs_backwards:
                reached |= self._values(fresh, pattern.predicates)
            if not step.is_forward or pattern.runs_backwards:
                reached |= self._holders(fresh, pattern.predicates)
            fresh, found = reached - found - {LITERAL}, found | reached
            if len(found) > _MOST_CANDIDATES:
                raise _Untraceable
            if not fresh:
                break
        return found

    def _values(self, iris: Collection[Term], predicates: frozenset[Term] | None) -> set[Term]:
        arcs = (triple for _, description in self._descriptions(iris) for triple in triples(description.graph))
        values = {value for _, predicate, value in arcs if predicates is None or predicate in predicates}
        return {LITERAL if value[0] == '"' else value for value in values if value[0] != "_"}

    def _holders(self, iris: Collection[Term], predicates: frozenset[Term] | None) -> set[Term]:
        return {holder for some in _portions(iris) for holder in self._backend.holders(some, predicates)}

    def _descriptions(self, iris: Collection[Term]) -> Iterator[tuple[Term, Description]]:
        for some in _portions(iris):
            for request, description in self._backend.describe([Request([iri]) for iri in some], 0).items():
                if isinstance(description, Description):
                    yield request.iris[0], description
                    if description.long_lists:
                        arcs = self._backend.outgoing(request.iris, [p for p, _ in description.long_lists])
                        yield request.iris[0], Description({request.iris[0]: [arc[1:] for arc in arcs]})


def _fits(each: Change, pattern: Pattern) -> bool:
    is_one_step = pattern.steps == 1 and not pattern.runs_backwards
    return not (is_one_step and pattern.object.startswith("<")) or each.value in (ANY, pattern.object)


def _chains(start: str, goal: str, patterns: list[Pattern]) -> list[tuple[_Step, ...]]:
    """The ways from one variable to another that pass no variable twice."""
    found: list[tuple[_Step, ...]] = []
    ways: list[tuple[tuple[str, ...], tuple[_Step, ...]]] = [((start,), ())] if start.startswith("?") else []
    for passed, steps in ways:
        if passed[-1] == goal:
            found.append(steps)
        elif len(ways) > 20 * _MOST_CHAINS:
            raise _Untraceable
        for pattern in patterns if passed[-1] != goal else ():
            for here, there, is_forward in (
                (pattern.subject, pattern.object, True),
                (pattern.object, pattern.subject, False),
            ):
                if here == passed[-1] and there.startswith("?") and there not in passed:
                    ways.append(((*passed, there), (*steps, _Step(pattern, is_forward))))
    return found


def _portions(iris: Collection[Term]) -> Iterator[list[Term]]:
    ordered = sorted(iris)
    return (ordered[start : start + _AT_ONCE] for start in range(0, len(ordered), _AT_ONCE))
