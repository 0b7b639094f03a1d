"""XPath 1.0 as a tree, for whatever has to know what an expression reads.

Written here because libxml2 gives no tree, and elementpath refuses ordinary XSLT such as ``key('k', .)/name``.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

_NAME = r"[^\W\d][\w.-]*"
_TOKEN = re.compile(rf"""'[^']*'|"[^"]*"|\d[\d.]*|\.\d+|\$?{_NAME}(?::(?:{_NAME}|\*))?|::|//|\.\.|[!<>]=|\S""")
_IS_NAME = re.compile(_NAME)
_NODE_TESTS = ("text", "node", "comment", "processing-instruction")
# From the loosest to the tightest
_OPERATORS = (("or",), ("and",), ("=", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "div", "mod"))


@dataclass(frozen=True, slots=True)
class Step:
    axis: str
    test: str  # a name, * or a node test such as text()
    predicates: "tuple[Node, ...]" = ()
    written: str = ""  # without its predicates. Empty for the step that // stands for.


@dataclass(frozen=True, slots=True)
class Path:
    start: "Node | None"  # what the steps go on from, if not from the current node or the root
    is_absolute: bool
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Filtered:
    """An expression in brackets or with predicates."""

    primary: "Node"
    predicates: "tuple[Node, ...]"
    has_brackets: bool


@dataclass(frozen=True, slots=True)
class Call:
    name: str
    arguments: "tuple[Node, ...]"


@dataclass(frozen=True, slots=True)
class Operation:
    operator: str
    operands: "tuple[Node, ...]"


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


@dataclass(frozen=True, slots=True)
class Constant:
    written: str


@dataclass(frozen=True, slots=True)
class Unparsed:
    """What is not XPath 1.0, with the names, calls and variables that stand in it."""

    parts: "tuple[Node, ...]"


Node = Path | Filtered | Call | Operation | Variable | Constant | Unparsed


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    tokens = _TOKEN.findall(text)
    try:
        return _Parser(tokens).whole()
    except (ValueError, RecursionError):
        parts: list[Node] = []
        for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
            if token.startswith("$"):
                parts.append(Variable(token[1:]))
            elif _IS_NAME.match(token) and following == "(":
                parts.append(Call(token, ()))
            elif _IS_NAME.match(token) and ":" in token:
                parts.append(Path(None, False, (Step("child", token, (), token),)))
        return Unparsed(tuple(parts))


def walk(node: Node) -> Iterator[Node]:
    """The node and all inside it."""
    yield node
    inner: list[Node | None] = []
    match node:
        case Path():
            inner = [node.start, *(predicate for step in node.steps for predicate in step.predicates)]
        case Filtered():
            inner = [node.primary, *node.predicates]
        case Call(arguments=parts) | Operation(operands=parts) | Unparsed(parts=parts):
            inner = [*parts]
    for each in inner:
        yield from walk(each) if each else ()


def name_tests(node: Node) -> Iterator[str]:
    """The names of the elements and attributes on its paths."""
    steps = (step for each in walk(node) if isinstance(each, Path) for step in each.steps)
    return (step.test for step in steps if step.test != "*" and not step.test.endswith(")"))


def spell(node: Node) -> str:
    match node:
        case Path():
            steps = "/".join(step.written + _spell_predicates(step.predicates) for step in node.steps)
            return (spell(node.start) + "/" if node.start else "/" * node.is_absolute) + steps
        case Filtered():
            primary = f"({spell(node.primary)})" if node.has_brackets else spell(node.primary)
            return primary + _spell_predicates(node.predicates)
        case Call():
            return f"{node.name}({','.join(map(spell, node.arguments))})"
        case Operation(operands=[only]):
            return f"-{spell(only)}"
        case Operation():
            is_word = node.operator.isalpha() or node.operator in "-*"
            return (f" {node.operator} " if is_word else node.operator).join(map(spell, node.operands))
        case Variable():
            return f"${node.name}"
        case Constant():
            return node.written
    return ""


def _spell_predicates(predicates: tuple[Node, ...]) -> str:
    return "".join(f"[{spell(predicate)}]" for predicate in predicates)


class _Parser:
    def __init__(self, tokens: list[str]) -> None:
        self._waiting = ["", "", *reversed(tokens)]

    def whole(self) -> Node:
        node = self._operation()
        self._expect("")
        return node

    def _take(self, *tokens: str) -> str:
        return self._waiting.pop() if self._waiting[-1] in tokens else ""

    def _expect(self, token: str) -> None:
        if self._waiting[-1] != token:
            raise ValueError(token)
        self._waiting.pop()

    def _operation(self, level: int = 0) -> Node:
        if level == len(_OPERATORS):
            return Operation("-", (self._operation(level),)) if self._take("-") else self._union()
        node = self._operation(level + 1)
        while operator := self._take(*_OPERATORS[level]):
            node = Operation(operator, (node, self._operation(level + 1)))
        return node

    def _union(self) -> Node:
        paths = [self._path()]
        while self._take("|"):
            paths.append(self._path())
        return Operation("|", tuple(paths)) if paths[1:] else paths[0]

    def _path(self) -> Node:
        start = self._filtered()
        joint = self._take("/", "//")
        if start and not joint:
            return start
        is_absolute = bool(joint) and not start
        if is_absolute and joint == "/" and not re.match(rf"{_NAME}|[*@.]", self._waiting[-1]):
            return Path(None, True, ())
        steps: list[Step] = []
        while joint or not steps:
            steps += [Step("descendant-or-self", "node()")] * (joint == "//") + [self._step()]
            joint = self._take("/", "//")
        return Path(start, is_absolute, tuple(steps))

    def _filtered(self) -> Node | None:
        token = self._waiting[-1]
        primary: Node
        if has_brackets := bool(self._take("(")):
            primary = self._operation()
            self._expect(")")
        elif token[1:] and token[0] == "$":
            primary = Variable(self._waiting.pop()[1:])
        elif re.match(r"""["'].|\.?\d""", token, re.DOTALL):
            primary = Constant(self._waiting.pop())
        elif _IS_NAME.match(token) and self._waiting[-2] == "(" and token not in _NODE_TESTS:
            primary = Call(self._waiting.pop(), self._arguments())
        else:
            return None
        predicates = self._predicates()
        return Filtered(primary, predicates, has_brackets) if predicates or has_brackets else primary

    def _arguments(self) -> tuple[Node, ...]:
        self._expect("(")
        arguments = [] if self._waiting[-1] == ")" else [self._operation()]
        while self._take(","):
            arguments.append(self._operation())
        self._expect(")")
        return tuple(arguments)

    def _step(self) -> Step:
        if dots := self._take(".", ".."):
            return Step("self" if dots == "." else "parent", "node()", (), dots)
        axis, written = ("attribute", "@") if self._take("@") else ("child", "")
        if self._waiting[-2] == "::":
            axis = self._waiting.pop()
            written = axis + self._waiting.pop()
        test = self._waiting[-1]
        if test != "*" and not _IS_NAME.match(test):
            raise ValueError(test)
        self._waiting.pop()
        if test in _NODE_TESTS and self._waiting[-1] == "(":
            test = spell(Call(test, self._arguments()))
        return Step(axis, test, self._predicates(), written + test)

    def _predicates(self) -> tuple[Node, ...]:
        predicates = []
        while self._take("["):
            predicates.append(self._operation())
            self._expect("]")
        return tuple(predicates)
