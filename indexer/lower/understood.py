"""A dump as the stylesheet is to see it: in the stated order, and in the terms that the profiles know."""

from collections.abc import Collection

from indexer.rdf.order import in_stated_order
from indexer.rdf.terms import TYPE, Arc, Graph, Term
from indexer.synonyms import Synonyms


class Understanding:
    def __init__(self, synonyms: Synonyms, own_terms: Collection[Term], titles: Collection[Term]) -> None:
        """What a librarian's templates name is theirs to read, and stays as it is."""
        self._synonyms, self._own_terms, self._titles = synonyms, own_terms, titles
        self._plain: set[Term] = set()
        self._read_as: dict[Term, list[Term]] = {}
        self._broader: dict[Term, list[Term]] = {}

    def of(self, graph: Graph) -> Graph:
        graph = in_stated_order(graph)
        terms = {value if predicate == TYPE else predicate for arcs in graph.values() for predicate, value in arcs}
        for term in terms.difference(self._plain, self._read_as):
            self._learn(term)
        if terms <= self._plain:
            return graph
        if any(self._read_as.get(term) for term in terms):
            graph = {subject: self._renamed(arcs) for subject, arcs in graph.items()}
        return {subject: self._narrowest(arcs) for subject, arcs in graph.items()}

    def _learn(self, term: Term) -> None:
        known = [] if term in self._own_terms else self._synonyms.read_as(term[1:-1])
        self._read_as[term] = [f"<{iri}>" for iri in known]
        for each in (term, *self._read_as[term]):
            broader = [f"<{iri}>" for iri in self._synonyms.broader.get(each[1:-1], ())]
            if broader := [broad for broad in broader if broad not in self._own_terms]:
                self._broader[each] = broader
        if not known and term not in self._broader:
            self._plain.add(term)

    def _renamed(self, arcs: list[Arc]) -> list[Arc]:
        """A property gives way to the known one. A class stays beside it."""
        found: list[Arc] = []
        for predicate, value in arcs:
            if predicate == TYPE:
                found += [(TYPE, kind) for kind in (value, *self._read_as[value])]
            else:
                found += [(known, value) for known in self._read_as[predicate] or [predicate]]
        return sorted(dict.fromkeys(found), key=lambda arc: arc[0])

    def _narrowest(self, arcs: list[Arc]) -> list[Arc]:
        """A store that infers repeats each value under the broader properties."""
        broader = self._broader
        implied = {(broad, value) for predicate, value in arcs if predicate in broader for broad in broader[predicate]}
        if implied.isdisjoint(arcs):
            return arcs
        kept = [arc for arc in arcs if arc not in implied]
        if any(predicate in self._titles for predicate, _ in kept):
            return kept
        return [arc for arc in arcs if arc not in implied or arc[0] in self._titles]  # its short title is the same
