"""SERVICE in batches. Left to itself, a store calls the other endpoint once for each row.

So the values that a SERVICE joins on are found first, the store makes one call with all of them, and the answer takes
the SERVICE's place in the query.
"""

from collections.abc import Iterator
from dataclasses import replace

from indexer.errors import Outage
from indexer.rdf.binding import Bound, is_built_in_service
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import DOT, Group, Items, Token, parts, spell, variables
from indexer.source.marks import MARKS, between_marks
from indexer.source.results import Row
from indexer.source.store import Cut, Refused, Store

_BLANK = "<urn:ldindex:blank:"  # VALUES cannot hold blank nodes, so they travel as IRIs


class Federation:
    def __init__(self, query: Query, store: Store, records: str, divisible: bool) -> None:
        self._query, self._store, self._records, self._divisible = query, store, records, divisible
        self._blanks: dict[Term, Term] = {}
        self._calls = 0

    def answered(self, group: Group, before: Items = ()) -> Group:
        """The group with each SERVICE replaced by its answer. ``before`` is what the enclosing groups have so far."""
        done: Items = ()
        for item in group.items:
            call = next((n for n in (2, 3) if len(done) >= n and done[-n].keyword == "SERVICE"), None)
            if isinstance(item, Group) and is_built_in_service(done, item):
                done = (*done, item)
            elif isinstance(item, Group) and call:
                answer = self._call(done[-call:], item, (*before, *_required(done[:-call])))
                done = (*done[:-call], answer) if answer else (*done, item)
            elif isinstance(item, Group) and _is_joined(done):
                done = (*done, self.answered(item, (*before, *_required(_before_element(done)), DOT)))
            else:
                done = (*done, item)
        return replace(group, items=done)

    def with_blank_nodes(self, rows: list[Row]) -> list[Row]:
        return [tuple(self._blanks.get(term, term) for term in row) for row in rows] if self._blanks else rows

    def _call(self, opening: Items, pattern: Group, before: Items) -> Group | None:
        wanted = variables(pattern.items)
        known = [name for name in wanted if name == SUBJECT_VARIABLE or name in variables(before)]
        if not known or opening[-1].kind == "variable":
            return None
        local = Bound(Group(_without_empty_statements(before)), SUBJECT_VARIABLE).to(self._records)
        keys = self._select(known[:1], f"{{ SELECT DISTINCT {known[0]} WHERE {local} }}")
        if not all(key for (key,) in keys):
            return None  # an unbound key would join with everything
        values = self._store.values(key for (key,) in keys if key[0] != "_" and not key.startswith(_BLANK))
        try:
            rows = self._remote(opening, wanted, Bound(pattern, known[0]).to(values)) if values else []
        except (Cut, Refused):
            self._check_is_up(opening)
            raise
        self._calls += 1
        table = " ".join(f"({' '.join(map(self._spelled, row))})" for row in rows).replace("\0", "\\u0000")
        # The variables stay tokens, so that a later SERVICE can join on them.
        names = (Token("variable", name, 0, " ") for name in wanted)
        return Group((Token("word", "VALUES (", 0, " "), *names, Token("word", f") {{ {table} }}", 0)), " ")

    def _select(self, names: list[str], pattern: str) -> list[Row]:
        return self._store.select(self._query, names, pattern, divisible=self._divisible)

    def _remote(self, opening: Items, names: list[str], group: str) -> list[Row]:
        """The other endpoint can cut its answer too, so it gets marks of its own."""
        marked = f"{spell(opening)} {{ {between_marks('?ldx_mark', group)} }}"
        answer = self._select([*names, "?ldx_mark"], marked)
        if opening[1].keyword == "SILENT" and answer == [("",) * (len(names) + 1)]:
            return [answer[0][:-1]]  # it failed, and the query says to go on without it
        rows = [row[:-1] for row in answer if not row[-1]]
        if len(answer) - len(rows) < len(MARKS):
            raise Cut(f"the answer of{spell(opening)} ended early")
        return rows

    def _check_is_up(self, opening: Items) -> None:
        try:
            self._select(["?ldx_one"], f"{spell(opening)} {{ VALUES ?ldx_one {{ 1 }} }}")
        except (Cut, Refused) as error:
            raise Outage(f"The store cannot reach{spell(opening)} ({error}). Check it, then run again.") from error

    def _spelled(self, term: Term) -> str:
        if term[:1] == "_":
            stand_in = f"{_BLANK}{self._calls}-{term.encode().hex()}>"
            self._blanks[stand_in] = f"{term} {self._calls}"
            return stand_in
        return self._store.values([term]) or "UNDEF"


def _is_joined(before: Items) -> bool:
    """Whether a group that follows these items is a plain one, an OPTIONAL, or an arm of a UNION."""
    keywords = [item.keyword for item in before[-2:]]
    is_subquery = bool(before) and before[0].keyword == "SELECT"
    return not is_subquery and "GRAPH" not in keywords and keywords[-1:] not in (["EXISTS"], ["MINUS"])


def _before_element(items: Items) -> Items:
    """The items without the start of the OPTIONAL or UNION that the next group belongs to."""
    while items and items[-1].keyword == "UNION":
        items = items[:-2]
    return items[:-1] if items and items[-1].keyword == "OPTIONAL" else items


def _required(items: Items) -> Iterator[Token | Group]:
    """The items without their FILTERs, which may need variables that are bound later."""
    for part in parts(items):
        yield from [DOT] if part[0].keyword == "FILTER" else part


def _without_empty_statements(items: Items) -> Items:
    return tuple(item for n, item in enumerate(items) if item.text != "." or (n and items[n - 1].text != "."))
