"""Giving a variable to each resource that a pattern passes through, so that a withheld one shows in the solutions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from indexer.errors import SetupError
from indexer.rdf.query import Query
from indexer.rdf.tokens import DOT, Group, Item, Token, parts, variables

# Starts a variable for the resources that a path with + or * passes through. It has one solution for each of them,
# and those that differ in nothing else stand or fall together.
PASSED = "?ldx_passed"


def with_every_step_named(query: Query) -> Query:
    """The same query without ``a/b`` and ``[ ]``, and with PASSED. Raises where a resource would stay out of sight."""
    if query.syntax_error is not None:
        return query
    if query.keywords & {"GROUP"}:
        raise _hidden(query.file, "GROUP BY", None)
    return replace(query, where=_Namer(query.file).group(query.where))


def _hidden(file: str, what: str, line: int | None) -> SetupError:
    return SetupError(
        f"{what} could copy a withheld resource's data unseen. Give each step a variable of its own, and keep it in "
        "the solutions; or use DESCRIBE.",
        file,
        line,
    )


class _Namer:
    def __init__(self, file: str) -> None:
        self._file, self._numbers = file, count()

    def group(self, group: Group) -> Group:
        items = group.items
        if items and isinstance(items[0], Token) and items[0].keyword == "SELECT":
            return self._subquery(group, items[0].line)
        done: list[Item] = []
        for part in parts(items):
            first, last = part[0], part[-1]
            if first.keyword in ("FILTER", "BIND", "VALUES", "MINUS") or first.text == ".":
                done += part  # these bring no other resource's data in
            elif isinstance(last, Group):
                done += [*part[:-1], self.group(last)]
            else:
                statements = self._statement([item for item in part if isinstance(item, Token)])
                done += [*statements, *self._passed(statements)]
        return replace(group, items=tuple(done))

    def _subquery(self, group: Group, line: int) -> Group:
        at = next(index for index, item in enumerate(group.items) if isinstance(item, Group))
        head, where = group.items[:at], group.items[at]
        assert isinstance(where, Group)
        named = self.group(where)
        shows_all = any(item.text == "*" for item in head) or set(variables((named,))) <= {"?subject", *variables(head)}
        if not shows_all or any(item.text == "(" for item in head):
            raise _hidden(self._file, "a subquery that does not select all its variables as they are", line)
        return replace(group, items=(*head, named, *group.items[at + 1 :]))

    def _statement(self, tokens: list[Token]) -> list[Token]:
        further: list[Token] = []
        while "]" in (texts := [token.text for token in tokens]):
            end = texts.index("]")
            start = max(index for index in range(end) if texts[index] == "[")
            node = self._variable()
            further += [DOT, *self._statement([node, *tokens[start + 1 : end]])] if end > start + 1 else []
            tokens = [*tokens[:start], node, *_spaced(tokens[end + 1 :])]
        while "/" in (texts := [token.text for token in tokens]):
            slash = texts.index("/")
            start = max((index for index in range(slash) if texts[index] == ";"), default=0)
            end = next((index for index in range(slash, len(texts)) if texts[index] == ";"), len(texts))
            outermost = [text for text, depth in _with_depths(texts[start:end]) if depth == 0]
            if texts[:slash].count("(") > texts[:slash].count(")") or "|" in outermost or "," in outermost:
                raise _hidden(self._file, "this property path", tokens[slash].line)
            node = self._variable()
            further += [DOT, *self._statement([node, *_spaced(tokens[slash + 1 : end])])]
            tokens = [*tokens[:slash], node, *tokens[end:]]
        return further[1:] if len(tokens) == 1 else tokens + further

    def _passed(self, statements: list[Token]) -> Iterator[Item]:
        for subject, *rest in (part for part in parts(tuple(statements)) if len(part) > 2):
            for arc in _split(rest, ";"):
                ends = [at + 1 for at, item in enumerate(arc) if item.text in ("+", "*") and not item.gap and at]
                end = max(ends, default=0)
                while (
                    end
                    and end < len(arc)
                    and (arc[end].text in (")", "|", "?") or arc[end - 1].text in ("|", "(", "^"))
                ):
                    end += 1
                for value in _split(arc[end:], ",") if end else ():
                    path, passed = _spaced(arc[:end]), self._variable(PASSED)
                    yield Token("word", "OPTIONAL", 0, " ")
                    yield Group((subject, *path, passed, DOT, passed, *path, *_spaced(value)), " ")

    def _variable(self, start: str = "?ldx_step") -> Token:
        return Token("variable", f"{start}{next(self._numbers)}", 0, " ")


def _split(items: Sequence[Item], mark: str) -> list[list[Token]]:
    tokens = (item for item in items if isinstance(item, Token))
    return [list(run) for is_mark, run in groupby(tokens, lambda token: token.text == mark) if not is_mark]


def _spaced(tokens: list[Token]) -> list[Token]:
    return [replace(token, gap=token.gap or " ") for token in tokens[:1]] + tokens[1:]


def _with_depths(texts: list[str]) -> Iterator[tuple[str, int]]:
    depth = 0
    for text in texts:
        depth += (text == "(") - (text == ")")
        yield text, depth
