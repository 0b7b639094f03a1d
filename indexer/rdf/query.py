"""A user's SPARQL query, checked and taken apart."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pyoxigraph

from indexer.errors import SetupError
from indexer.rdf.terms import XSD
from indexer.rdf.tokens import Group, Item, Items, Token, flatten, nest, spell, tokenize
from indexer.text import CURLY_QUOTES, STRAIGHT_QUOTES, read_text

SUBJECT_VARIABLE = "?subject"
BEGINNING_OF_TIME = "0001-01-01T00:00:00Z"
_FORMS = ("SELECT", "CONSTRUCT", "DESCRIBE", "ASK")
_MODIFIERS = ("GROUP", "HAVING", "ORDER", "LIMIT", "OFFSET", "VALUES")
_DATE_TYPE = rf"([\w-]*:date|<{re.escape(XSD)}date>)"


@dataclass(frozen=True, slots=True)
class Query:
    file: str
    text: str
    prologue: str
    form: str
    head: Items  # the projection, the template, or what is described
    dataset: str
    where: Group
    tail: Items
    uses_date: bool
    # Set when the query is not standard SPARQL. A store with a dialect of its own may still accept it.
    syntax_error: SetupError | None

    @classmethod
    def read(cls, path: Path, forms: Sequence[str], date: str = BEGINNING_OF_TIME) -> "Query":
        return cls.parse(read_text(path), str(path), forms, date)

    @classmethod
    def parse(cls, text: str, file: str, forms: Sequence[str], date: str = BEGINNING_OF_TIME) -> "Query":
        written = list(tokenize(text))
        tokens = [_filled(written, index, date) for index in range(len(written))]
        _check_prefixes(tokens, file)
        items = nest(tokens, file)
        syntax_error = _syntax_error(tokens, file)
        start = next((index for index, item in enumerate(items) if item.keyword in _FORMS), None)
        if start is None or items[start].keyword not in forms:
            if syntax_error and start is None and tokens:
                raise syntax_error
            line = next((token.line for token in tokens if token.keyword in _FORMS), 1)
            raise SetupError(f"a {' or '.join(forms)} query is needed here.", file, line)
        head, dataset, where, tail = _parts(items[start].keyword, items[start + 1 :])
        if items[start].keyword != "SELECT":
            where = _with_variables_for_labels(where)
        uses_date = any("<date>" in token.text for token in written)
        prologue = spell(items[:start]) + "\n"
        return cls(file, text, prologue, items[start].keyword, head, dataset, where, tail, uses_date, syntax_error)

    def at(self, date: str) -> "Query":
        """The query with another value for ``<date>``."""
        return self.parse(self.text, self.file, [self.form], date)

    @property
    def keywords(self) -> set[str]:
        return {token.keyword for token in flatten((self.where, *self.tail))}

    @property
    def is_unsteady(self) -> bool:
        """Whether it can give another answer for the same statements."""
        return not self.keywords.isdisjoint(("NOW", "RAND", "UUID", "STRUUID", "SERVICE"))

    @property
    def needs_whole_answer(self) -> str | None:
        """What, if anything, makes this query's solutions for one record depend on those for others."""
        found = [word for word in ("SELECT", "LIMIT", "OFFSET", "GROUP", "HAVING") if word in self.keywords]
        return {"SELECT": "a subquery", "GROUP": "GROUP BY"}.get(found[0], found[0]) if found else None

    def select(self, projection: str, pattern: str, modifiers: str = "") -> str:
        """Another SELECT, with this query's prefixes and graphs."""
        return f"{self.prologue}SELECT {projection} {self.dataset} WHERE {{ {pattern} }} {modifiers}"


def _parts(form: str, items: Items) -> tuple[Items, str, Group, Items]:
    """Split what follows the form's keyword into head, FROM clauses, WHERE and modifiers."""
    has_template = form == "CONSTRUCT" and bool(items) and isinstance(items[0], Group)
    depth, end = 0, len(items)
    for index, item in enumerate(items):
        depth += (item.text == "(") - (item.text == ")")
        ends_head = isinstance(item, Group) or item.keyword in ("FROM", "WHERE", *_MODIFIERS)
        if depth == 0 and ends_head and not (has_template and index == 0):
            end = index
            break
    head, rest = items[:end], items[end:]
    starts = (index for index, item in enumerate(rest) if isinstance(item, Group) or item.keyword in _MODIFIERS)
    start = next(starts, len(rest))
    dataset = spell(tuple(item for item in rest[:start] if item.keyword != "WHERE"))
    where = rest[start] if start < len(rest) else None
    if not isinstance(where, Group):
        return head, dataset, Group(()), rest[start:]
    return (where,) if form == "CONSTRUCT" and not has_template else head, dataset, where, rest[start + 1 :]


def _with_variables_for_labels(group: Group) -> Group:
    """A blank node label may stand in only one pattern, and a dump's WHERE is sent in several."""

    def named(item: Item) -> Item:
        if isinstance(item, Group):
            return _with_variables_for_labels(item)
        is_label = item.kind == "name" and item.text.startswith("_:")
        return replace(item, kind="variable", text=f"?ldx_{item.text.encode().hex()}") if is_label else item

    return replace(group, items=tuple(map(named, group.items)))


def _filled(tokens: list[Token], index: int, date: str) -> Token:
    token = tokens[index]
    if token.text == "<subject>":
        return replace(token, kind="variable", text=SUBJECT_VARIABLE, gap=token.gap or " ")
    if token.text == "<date>":
        return replace(token, kind="string", text=f'"{date}"^^<{XSD}dateTime>')
    if token.kind == "string" and "<date>" in token.text:
        before = [near.text for near in tokens[max(index - 2, 0) : index]]
        after = "".join(f"{near.text} " for near in tokens[index + 1 : index + 4])
        # Typed by ^^, by STRDT or by a cast.
        day_only = re.match(rf"(\^ \^|,) {_DATE_TYPE} ", after) or re.fullmatch(rf"{_DATE_TYPE} \(", " ".join(before))
        return replace(token, text=token.text.replace("<date>", date[:10] if day_only else date))
    if index and tokens[index - 1].text == "<subject>":
        return replace(token, gap=token.gap or " ")  # or it would run into the variable's name
    return token


def _check_prefixes(tokens: list[Token], file: str) -> None:
    """A broken declaration makes the parser blame some later line."""
    for word, prefix, address in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if word.keyword == "PREFIX" and not (prefix.kind == "name" and prefix.text.endswith(":")):
            raise SetupError(
                "a prefix ends in a colon, as in PREFIX dct: <http://purl.org/dc/terms/>.", file, word.line
            )
        if word.keyword == "PREFIX" and address.kind != "iri":
            lacking = "its closing >, or holds a space" if address.text == "<" else "the < and > around it"
            raise SetupError(f"the address of PREFIX {prefix.text} lacks {lacking}.", file, word.line)


def _syntax_error(tokens: list[Token], file: str) -> SetupError | None:
    declared = {tokens[index + 1].text for index, token in enumerate(tokens[:-1]) if token.keyword == "PREFIX"}
    for token in tokens:
        prefix = token.text.partition(":")[0] + ":"
        if token.kind == "name" and prefix != "_:" and prefix not in declared:
            return SetupError(
                f"the prefix {prefix} is not declared. Add a line PREFIX {prefix} <...>.", file, token.line
            )
    # Checking a query runs it, on an empty store, and that must call no other endpoint.
    harmless = [replace(token, text="GRAPH") if token.keyword == "SERVICE" else token for token in tokens]
    text = "".join(token.gap if token.keyword == "SILENT" else str(token) for token in harmless)
    try:
        pyoxigraph.Store().query(text)
    except SyntaxError as error:
        place = re.search(r"at (?:line )?(\d+)", str(error))
        line = int(place[1]) if place else 1
        line = max((token.line for token in tokens if token.line <= line), default=line)
        near = "".join(str(token) for token in tokens if token.line == line).strip()
        if curly := next((token for token in tokens if token.text in tuple(CURLY_QUOTES)), None):
            return SetupError(STRAIGHT_QUOTES.format(curly.text), file, curly.line)
        return SetupError(
            f"not valid SPARQL at or just before: {near[:120]}\nLook for a missing dot, bracket or quote.", file, line
        )
    except (OSError, RuntimeError):
        pass  # a function that only the user's store knows
    return None
