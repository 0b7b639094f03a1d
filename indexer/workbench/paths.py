"""The location paths in a stylesheet, each as an XPath that finds whether it can match in a record's XML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lxml import etree

from indexer.lower.lint import Expression
from indexer.lower.sheets import XSL

_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|\d[\d.]*|\.\d+|\$?[^\W\d][\w.-]*(?::(?:[^\W\d][\w.-]*|\*))?|::|//|\.\.|\S""")
_NAME = re.compile(r"[^\W\d]")
_SIGNS = frozenset("|,+-=!<>")
_WORDS = frozenset({"and", "or", "div", "mod", "*"})
_JOINTS = ("@", "::", "/", "//")
_NODE_TESTS = ("text", "node", "comment", "processing-instruction")
_ONLY_IN_XSLT = ("current", "key", "document", "generate-id", "format-number")
_LATER_LOOPS = tuple(XSL + name for name in ("for-each-group", "iterate", "merge", "source-document"))
_RECORD = "/*/*[1]"
_ANYWHERE = "/descendant-or-self::node()"


@dataclass(frozen=True, slots=True)
class _Brackets:
    opening: str
    items: "list[str | _Brackets]"


_Items = list[str | _Brackets]


@dataclass(frozen=True, slots=True)
class Location:
    text: str  # as written, less the predicates that only a running stylesheet can judge
    names: tuple[str, ...]  # of the elements and attributes on its way
    is_rooted_elsewhere: bool  # it starts from a variable or a function, and so perhaps in another document
    contexts: tuple[str, ...]

    @property
    def xpath(self) -> str:
        return _joined(self.contexts, self.text)


def locations(expression: Expression) -> Iterator[Location]:
    element = expression.element
    if element.xpath("ancestor-or-self::*/@xpath-default-namespace"):
        return iter(())
    is_pattern = expression.text in (element.get("match"), element.get("count"), element.get("from"))
    return _scan(_nested(expression.text), (_ANYWHERE,) if is_pattern else _contexts(element))


def qualified_names(expression: Expression) -> Iterator[str]:
    """The prefixed names of elements and attributes, predicates included."""
    tokens = _TOKEN.findall(expression.text)
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        if _NAME.match(token) and ":" in token and following != "(":
            yield token


def _nested(text: str) -> _Items:
    levels: list[_Items] = [[]]
    for token in _TOKEN.findall(text):
        if token in ("(", "["):
            levels[-1].append(inner := _Brackets(token, []))
            levels.append(inner.items)
        elif token in (")", "]") and len(levels) > 1:
            levels.pop()
        else:
            levels[-1].append(token)
    return levels[0]


def _operands(items: _Items) -> Iterator[_Items]:
    run: _Items = []
    for item in items:
        if isinstance(item, str) and (item in _SIGNS or (item in _WORDS and run and run[-1] not in _JOINTS)):
            yield run
            run = []
        else:
            run.append(item)
    yield run


def _scan(items: _Items, contexts: tuple[str, ...]) -> Iterator[Location]:
    for run in filter(None, _operands(items)):
        is_path = _is_path(run)
        start = 0 if is_path else next((n + 1 for n, item in enumerate(run) if item in ("/", "//")), len(run))
        steps: _Items = []
        for index, item in enumerate(run):
            if isinstance(item, _Brackets) and item.opening == "(" and index < start:
                yield from _scan(item.items, contexts)
            elif isinstance(item, _Brackets) and item.opening == "[" and (index < start or not _stands_alone(item)):
                yield from _scan(item.items, (_ANYWHERE,))
            elif index >= start:
                steps.append(item)
        if steps:
            yield Location(_spelled(steps), tuple(_names(steps)), not is_path, contexts if is_path else (_ANYWHERE,))


def _is_path(run: _Items) -> bool:
    first = run[0]
    if isinstance(first, _Brackets) or re.match(r"""["'$\d]|\.\d""", first):
        return False
    is_call = len(run) > 1 and isinstance(run[1], _Brackets) and run[1].opening == "("
    return not is_call or first in _NODE_TESTS


def _stands_alone(brackets: _Brackets) -> bool:
    """Whether plain XPath can judge it: so if it has no variable and no function of XSLT or of an extension."""
    for previous, item in zip(["", *brackets.items], brackets.items, strict=False):
        if isinstance(item, str):
            if item[0] == "$":
                return False
        elif not _stands_alone(item) or (
            item.opening == "(" and isinstance(previous, str) and (":" in previous or previous in _ONLY_IN_XSLT)
        ):
            return False
    return True


def _names(steps: _Items) -> Iterator[str]:
    for item, following in zip(steps, [*steps[1:], ""], strict=True):
        if isinstance(item, _Brackets):
            yield from (name for run in _operands(item.items) if run for name in _names(run))
        elif _NAME.match(item) and following != "::" and getattr(following, "opening", "") != "(":
            yield item


def _spelled(items: _Items) -> str:
    def one(item: str | _Brackets) -> str:
        if isinstance(item, _Brackets):
            return item.opening + _spelled(item.items) + {"(": ")", "[": "]"}[item.opening]
        return f" {item} " if item in ("and", "or", "div", "mod", "-") else item

    # Two words in a row are later XPath, such as 'a eq b', and must not run together into one name.
    return re.sub(r"(?<=\w)\0(?=\w)", " ", "\0".join(map(one, items))).replace("\0", "").strip()


def _joined(contexts: tuple[str, ...], path: str) -> str:
    if path.startswith("/"):
        return path
    return " | ".join(f"{context.removesuffix('/')}/{path}" for context in contexts)


def _is_called_by_library(template: "etree._Element") -> bool:
    name, calls = template.get("name"), template.getroottree().iter(f"{XSL}call-template")
    return name in ("fields", "facts") and all(call.get("name") != name for call in calls)


def _contexts(element: "etree._Element") -> tuple[str, ...]:
    """Where the current node can be. In most named templates and in a function, that is anywhere."""
    for outer in element.iterancestors():
        if outer.tag == f"{XSL}for-each":
            text, starts = outer.get("select", ""), _contexts(outer)
        elif outer.tag == f"{XSL}template" and outer.get("name") is None:
            text, starts = outer.get("match", ""), (_ANYWHERE,)
        elif outer.tag == f"{XSL}template" and _is_called_by_library(outer):
            return (_RECORD,)
        elif outer.tag in _LATER_LOOPS:
            break
        else:
            continue
        runs = list(_operands(_nested(text)))
        is_sorting = element.tag == f"{XSL}sort" and element.getparent() is not outer
        if is_sorting or not all(run and _is_path(run) and _stands_alone(_Brackets("[", run)) for run in runs):
            break
        return tuple(_joined((start,), _spelled(run)) for start in starts for run in runs)
    return (_ANYWHERE,)
