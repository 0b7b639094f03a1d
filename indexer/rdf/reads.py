"""Which statements a query can possibly read. Whenever that is in doubt, the answer is all of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from indexer.rdf.terms import FIRST, REST, TYPE, Term
from indexer.rdf.tokens import Group, Item, Items, Token, nest, parts, tokenize

_LETTERS = {"variable": "v", "iri": "n", "name": "n", "group": "g"}
_PLAIN_ABSOLUTE = re.compile(r"<[A-Za-z][\w+.-]*:[^\\]*>")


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


class _InDoubt(Exception):
    pass


def reads_of(text: str) -> Reads:
    tokens = list(tokenize(text))
    named_graphs = any(token.keyword in ("GRAPH", "FROM") for token in tokens)
    starts = [index for index, token in enumerate(tokens[:-2]) if token.keyword == "PREFIX"]
    prefixes = {tokens[index + 1].text: tokens[index + 2].text for index in starts}
    reads = Reads(named_graphs=named_graphs)
    try:
        for group in (item for item in nest(tokens, "a query") if isinstance(item, Group)):
            for statement in _statements(group.items):
                reads |= _reads(statement, prefixes)
    except _InDoubt:
        return Reads(everything=True, named_graphs=named_graphs)
    return reads


def _statements(items: Items) -> Iterator[list[Item]]:
    """The triple patterns of a group and of all groups in it."""
    pieces: list[list[Item]]
    if items and items[0].keyword == "SELECT":
        pieces = [[item] for item in items if isinstance(item, Group)]
    else:
        pieces = [part for part in parts(items) if part[0].keyword != "VALUES"]
    choices = {part[2].text: part[5:-2:2] for part in pieces if _is_list_of_choices(part)}
    for part in pieces:
        groups = [item for item in part if isinstance(item, Group)]
        if len(part) == 3 and not groups and part[1].text in choices:
            yield from ([part[0], choice, part[2]] for choice in choices[part[1].text])
        elif not groups and part[0].keyword not in ("FILTER", "BIND", "UNION") and part[0].text != ".":
            yield part
        for group in groups:
            yield from _statements(group.items)


def _is_list_of_choices(part: list[Item]) -> bool:
    """Whether it is FILTER (?variable IN (a, b, c)), which leaves a variable predicate only those values."""
    shape = "".join(_LETTERS.get(item.kind) or item.keyword or item.text for item in part)
    return re.fullmatch(r"FILTER\(vIN\(n(,n)*\)\)", shape) is not None


def _reads(statement: list[Item], prefixes: dict[str, str]) -> Reads:
    if statement[0].kind not in ("variable", "iri", "name") and statement[0].text != "[":
        raise _InDoubt
    texts = [item.text for item in statement] + [".", "."]
    predicates, classes = set(), set()
    for index, item in enumerate(statement):
        # A path of no length matches whatever the data mentions, and a negated one any other predicate.
        if item.text in ("*", "?", "!", "<", "~"):
            raise _InDoubt
        if item.kind == "variable" and (index == 1 or texts[index - 1] in (";", "[", "]")):
            raise _InDoubt
        if item.text == "(":
            predicates |= {FIRST, REST}
        elif item.text == "a":
            has_one_class = index + 1 < len(statement) and statement[index + 1].kind in ("iri", "name")
            is_alone = texts[index - 1] not in ("/", "|", "^", "(") and texts[index + 2] in (".", ";", "]")
            if has_one_class and is_alone and not texts[index + 1].startswith("_:"):
                classes.add(_term(statement[index + 1], prefixes))
            else:
                predicates.add(TYPE)
        elif item.kind in ("iri", "name") and index and texts[index - 1] != "a" and not item.text.startswith("_:"):
            predicates.add(_term(item, prefixes))
    return Reads() | Reads(frozenset(predicates), frozenset(classes))


def _term(item: Item, prefixes: dict[str, str]) -> Term:
    assert isinstance(item, Token)
    prefix, _, local_name = item.text.partition(":")
    term = item.text if item.kind == "iri" else prefixes.get(f"{prefix}:", ">")[:-1] + local_name + ">"
    if not _PLAIN_ABSOLUTE.fullmatch(term):
        raise _InDoubt
    return term
