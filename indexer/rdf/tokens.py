"""SPARQL text as tokens and nested groups: enough structure to rewrite a query without changing its meaning.

Written here because no library keeps a query's text: rdflib's parser refuses the stores' own dialects and loses line
numbers, and Oxigraph's gives no tree.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from indexer.errors import SetupError

_TOKEN = re.compile(
    r"""(?P<comment>\#[^\n]*)
      | (?P<space>\s+)
      | (?P<string>"{3}(?:[^\\]|\\.)*?"{3}|'{3}(?:[^\\]|\\.)*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')
      | (?P<iri><(?:[^<>"{}|^`\\\x00-\x20]|\\[uU])*>)
      | (?P<variable>[?$][\w\u00b7\u0300-\u036f]+)
      | (?P<name>(?:[^\W\d][\w.-]*)?:(?:(?:[\w:%.\u00b7-]|\\.)*(?:[\w:\u00b7-]|\\.))?)
      | (?P<word>\w+)
      | (?P<mark>.)""",
    re.VERBOSE | re.DOTALL,
)


@dataclass(frozen=True, slots=True)
class Token:
    kind: str
    text: str
    line: int
    gap: str = ""  # the white space before it, with comments taken out and line breaks kept

    @property
    def keyword(self) -> str:
        return self.text.upper() if self.kind == "word" else ""

    def __str__(self) -> str:
        return self.gap + self.text


@dataclass(frozen=True, slots=True)
class Group:
    """What stands between a pair of braces."""

    items: tuple["Token | Group", ...]
    gap: str = ""
    end_gap: str = ""
    kind = "group"
    keyword = ""
    text = ""

    def __str__(self) -> str:
        return f"{self.gap}{{{spell(self.items)}{self.end_gap}}}"


Item = Token | Group
Items = tuple[Item, ...]

DOT = Token("mark", ".", 0, " ")
_CLAUSES = ("OPTIONAL", "UNION", "MINUS", "FILTER", "BIND", "VALUES", "GRAPH", "SERVICE", "LATERAL")


def tokenize(text: str) -> Iterator[Token]:
    line, gap = 1, ""
    for match in _TOKEN.finditer(text):
        kind, token = match.lastgroup or "", match[0]
        if kind == "space":
            gap += token
        elif kind != "comment":
            yield Token(kind, "?" + token[1:] if kind == "variable" else token, line, gap)
            gap = ""
        line += token.count("\n")


def nest(tokens: list[Token], file: str) -> Items:
    levels: list[list[Item]] = [[]]
    openings: list[Token] = []
    for token in tokens:
        if token.text == "{":
            levels.append([])
            openings.append(token)
        elif token.text != "}":
            levels[-1].append(token)
        elif openings:
            group = Group(tuple(levels.pop()), openings.pop().gap, token.gap)
            levels[-1].append(group)
        else:
            raise SetupError("this '}' closes nothing.", file, token.line)
    if openings:
        raise SetupError("this '{' is never closed.", file, openings[-1].line)
    return tuple(levels[0])


def spell(items: Items) -> str:
    return "".join(map(str, items))


def flatten(items: Items) -> Iterator[Token]:
    for item in items:
        if isinstance(item, Group):
            yield from flatten(item.items)
        else:
            yield item


def variables(items: Items) -> list[str]:
    return list(dict.fromkeys(token.text for token in flatten(items) if token.kind == "variable"))


def parts(items: Items) -> Iterator[list[Item]]:
    """A group's statements, clauses and the dots between them."""
    part: list[Item] = []
    depth = 0
    for index, item in enumerate(items):
        following = items[index + 1] if index + 1 < len(items) else DOT
        is_dot = item.text == "." and not (following.text[:1].isdecimal() and not following.gap)
        in_clause = bool(part) and part[0].keyword in _CLAUSES
        if part and depth == 0 and not in_clause and (is_dot or item.keyword in _CLAUSES or isinstance(item, Group)):
            yield part
            part = []
        part.append(item)
        depth += (item.text == "(") - (item.text == ")")
        ends_call = item.text == ")" and part[0].keyword in ("FILTER", "BIND")
        if depth == 0 and (is_dot or ends_call or isinstance(item, Group)):
            yield part
            part = []
    if part:
        yield part
