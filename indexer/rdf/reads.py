"""Which statements a query can possibly read. Whenever that is in doubt, the answer is all of them."""

from dataclasses import dataclass

from indexer.rdf.patterns import patterns_of
from indexer.rdf.terms import TYPE, Term
from indexer.rdf.tokens import tokenize


@dataclass(frozen=True, slots=True)
class Reads:
    predicates: frozenset[Term] = frozenset()
    classes: frozenset[Term] = frozenset()  # where rdf:type is read with these objects only
    everything: bool = False
    named_graphs: bool = False

    def __or__(self, other: "Reads") -> "Reads":
        named_graphs = self.named_graphs or other.named_graphs
        if self.everything or other.everything:
            return Reads(everything=True, named_graphs=named_graphs)
        predicates = self.predicates | other.predicates
        classes = frozenset[Term]() if TYPE in predicates else self.classes | other.classes
        return Reads(predicates, classes, False, named_graphs)

    def covers(self, other: "Reads") -> bool:
        return self | other == self


def reads_of(text: str) -> Reads:
    named_graphs = any(token.keyword in ("GRAPH", "FROM") for token in tokenize(text))
    predicates, classes = set[Term](), set[Term]()
    for pattern in patterns_of(text):
        if pattern.predicates is None or pattern.may_be_empty:
            return Reads(everything=True, named_graphs=named_graphs)
        is_one_step = pattern.steps == 1 and not pattern.runs_backwards
        if pattern.predicates == {TYPE} and is_one_step and pattern.object.startswith("<"):
            classes.add(pattern.object)
        else:
            predicates |= pattern.predicates
    return Reads() | Reads(frozenset(predicates), frozenset(classes), named_graphs=named_graphs)
