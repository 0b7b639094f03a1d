"""The solutions of a dump query's WHERE, record by record."""

from indexer.dump.model import MOST_TRIPLES, Dump
from indexer.dump.service import Federation
from indexer.rdf.binding import Bound
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import spell, variables
from indexer.source.results import Row
from indexer.source.store import Store


class Solutions:
    """Runs the WHERE for a batch. A row has ?subject, then the wanted variables, then the rest."""

    def __init__(self, query: Query, store: Store, wanted: list[str], withheld: frozenset[Term]) -> None:
        self._query, self._store, self._withheld = query, store, withheld
        self._bound = Bound(query.where, SUBJECT_VARIABLE)
        self._is_grouped = any(item.keyword in ("GROUP", "HAVING") for item in query.tail)
        self._has_service = "SERVICE" in query.keywords
        others = [] if self._is_grouped else variables(query.where.items)
        self.wanted = wanted
        self.variables = list(dict.fromkeys([SUBJECT_VARIABLE, *wanted, *others]))
        self._first_hidden = len({SUBJECT_VARIABLE, *wanted})

    def pattern(self, records: list[Term], distinct: bool = False, bound: Bound | None = None) -> str:
        values = self._store.values(records)
        where, tail = (bound or self._bound).to(values), spell(self._query.tail)
        if self._is_grouped:  # the record is alone in its batch, and may be no key of the groups
            inner = " ".join(self.variables[1:]) or "(1 AS ?ldx_one)"
            return f"VALUES {SUBJECT_VARIABLE} {{ {values} }} {{ SELECT {inner} WHERE {where} {tail} }}"
        if not tail and not distinct:
            return where
        return f"{{ SELECT {'DISTINCT ' * (distinct and not tail)}{' '.join(self.variables)} WHERE {where} {tail} }}"

    def fetch(self, dumps: dict[Term, Dump], distinct: bool = False) -> list[Row]:
        """The batch's solutions, less those that hold a withheld resource."""
        query, store, divisible = self._query, self._store, len(dumps) > 1
        federation = Federation(query, store, store.values(dumps), divisible) if self._has_service else None
        bound = Bound(federation.answered(query.where), SUBJECT_VARIABLE) if federation else None
        rows = store.select(query, self.variables, self.pattern(list(dumps), distinct, bound), MOST_TRIPLES, divisible)
        return self._screened(federation.with_blank_nodes(rows) if federation else rows, dumps)

    def _screened(self, rows: list[Row], dumps: dict[Term, Dump]) -> list[Row]:
        if not self._withheld and len(self.variables) == self._first_hidden:
            return [row for row in rows if row[0] in dumps]
        kept = []
        for row in rows:
            if (dump := dumps.get(row[0])) is None:
                continue
            if self._withheld and not self._withheld.isdisjoint(row):
                dump.lost_solutions = True
                continue
            kept.append(row)
            if len(row) > self._first_hidden:
                dump.also_used.update([term for term in row[self._first_hidden :] if term[:1] == "<"])
        return kept
