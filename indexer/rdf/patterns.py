"""A query's triple patterns, wherever they stand: in an OPTIONAL, a MINUS, an EXISTS or a subquery."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from indexer.rdf.terms import FIRST, REST, TYPE, Term
from indexer.rdf.tokens import Group, Item, Items, nest, parts, tokenize

ENDLESS = 1_000_000  # the steps of a path with + or *

_LETTERS = {"variable": "v", "iri": "n", "name": "n", "group": "g"}
_PLAIN_ABSOLUTE = re.compile(r"<[A-Za-z][\w+.-]*:[^\\]*>")


@dataclass(frozen=True, slots=True)
class Place:
    """A group that a pattern stands in. The arms of one UNION have the same ``union``."""

    group: int
    union: int
    binds: bool  # its variables can be seen from outside, unlike those of a MINUS or an EXISTS


@dataclass(frozen=True, slots=True)
class Pattern:
    subject: str  # a variable, an IRI, or nothing for any other term
    predicates: frozenset[Term] | None  # those of its path. None if it may be any.
    object: str
    places: tuple[Place, ...] = ()
    steps: int = 1
    runs_backwards: bool = False  # some step of its path does
    may_be_empty: bool = False  # it has a path of no length, which matches whatever the data mentions

    def sees(self, other: "Pattern") -> bool:
        """Whether the other one can bind a variable of this one's."""
        for depth, place in enumerate(other.places):
            own = self.places[depth] if depth < len(self.places) else None
            if own != place:
                is_other_arm = own is not None and own.union == place.union
                return not is_other_arm and all(each.binds for each in other.places[depth:])
        return True


class _InDoubt(Exception):
    pass


def patterns_of(text: str) -> list[Pattern]:
    """What cannot be understood is given as a pattern that may read anything. Other endpoints' are left out."""
    tokens = list(tokenize(text))
    starts = [index for index, token in enumerate(tokens[:-2]) if token.keyword == "PREFIX"]
    parser = _Parser({tokens[index + 1].text: tokens[index + 2].text for index in starts})
    for item in nest(tokens, "a query"):
        if isinstance(item, Group):
            parser.group(item.items, ())
    return parser.found


class _Parser:
    def __init__(self, prefixes: dict[str, str]) -> None:
        self.found: list[Pattern] = []
        self._prefixes, self._numbers = prefixes, count()
        self._waiting: list[Item] = []  # the rest of a statement, last first
        self._places: tuple[Place, ...] = ()
        self._choices: dict[str, list[Item]] = {}

    def group(self, items: Items, places: tuple[Place, ...]) -> None:
        pieces: list[list[Item]]
        if items and items[0].keyword == "SELECT":
            pieces = [[item] for item in items if isinstance(item, Group)]
        else:
            pieces = [part for part in parts(items) if part[0].keyword not in ("VALUES", "SERVICE")]
        choices = {part[2].text: part[5:-2:2] for part in pieces if _is_list_of_choices(part)}
        union = 0
        for part in pieces:
            groups = [item for item in part if isinstance(item, Group)]
            if not groups and part[0].keyword not in ("FILTER", "BIND", "UNION") and part[0].text != ".":
                self._waiting, self._places, self._choices = part[::-1], places, choices
                self._statement()
            for group in groups:
                number = next(self._numbers)
                union = union if part[0].keyword == "UNION" else number
                self.group(
                    group.items, (*places, Place(number, union, part[0].keyword not in ("FILTER", "BIND", "MINUS")))
                )

    def _statement(self) -> None:
        try:
            self._properties(self._node())
            if self._next() not in ("", "."):
                raise _InDoubt
        except (_InDoubt, IndexError):
            self.found.append(Pattern("", None, "", self._places))

    def _next(self) -> str:
        return self._waiting[-1].text if self._waiting else ""

    def _take(self, *texts: str) -> str:
        return self._waiting.pop().text if self._next() in texts else ""

    def _properties(self, subject: str) -> None:
        while self._next() not in ("", ".", "]"):
            predicates, marks = self._path()
            steps = ENDLESS if "*" in marks or "+" in marks else marks.count("/") + 1
            while True:
                shape = (steps, "^" in marks, "*" in marks or "?" in marks)
                self.found.append(Pattern(subject, predicates, self._node(), self._places, *shape))
                if not self._take(","):
                    break
            while self._take(";"):
                pass

    def _path(self) -> tuple[frozenset[Term] | None, list[str]]:
        if self._waiting[-1].kind == "variable":
            choices = self._choices.get(self._waiting.pop().text)
            return None if choices is None else frozenset(map(self._term, choices)), []
        names, marks = [], list[str]()
        while True:
            marks.extend(self._run_of("^", "!", "("))
            names.append(self._waiting.pop())
            marks.extend(self._run_of(")", "*", "+", "?"))
            if not (joint := self._take("/", "|")):
                break
            marks.append(joint)
        return None if "!" in marks else frozenset(map(self._term, names)), marks

    def _run_of(self, *texts: str) -> Iterator[str]:
        return iter(lambda: self._take(*texts), "")

    def _node(self) -> str:
        item = self._waiting.pop()
        if item.kind == "variable" or item.text.startswith("_:"):
            return f"?{item.text.removeprefix('?')}"
        if item.kind in ("iri", "name"):
            return self._term(item)
        if item.text in ("[", "("):
            node = f"? {next(self._numbers)}"
            if item.text == "[":
                self._properties(node)
            while item.text == "(" and self._next() != ")":
                self.found.append(Pattern(node, frozenset([FIRST, REST]), self._node(), self._places, ENDLESS))
            self._waiting.pop()
            return node
        if item.kind not in ("string", "word") and item.text not in ("-", "+"):
            raise _InDoubt
        while self._waiting and not self._waiting[-1].gap and self._next() not in (";", ",", "]", ")"):
            self._waiting.pop()  # the rest of a number, or a literal's language or datatype
        return ""

    def _term(self, item: Item) -> Term:
        if item.text == "a":
            return TYPE
        prefix, _, local_name = item.text.partition(":")
        term = item.text if item.kind == "iri" else self._prefixes.get(f"{prefix}:", ">")[:-1] + local_name + ">"
        if not _PLAIN_ABSOLUTE.fullmatch(term):
            raise _InDoubt
        return term


def _is_list_of_choices(part: list[Item]) -> bool:
    """Whether it is FILTER (?variable IN (a, b, c)), which leaves a variable predicate only those values."""
    shape = "".join(_LETTERS.get(item.kind) or item.keyword or item.text for item in part)
    return re.fullmatch(r"FILTER\(vIN\(n(,n)*\)\)", shape) is not None
