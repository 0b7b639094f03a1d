"""The solutions of a dump query's WHERE, for a batch of records."""

from operator import itemgetter

from indexer.dump.describe import selected_variables
from indexer.dump.model import MOST_TRIPLES
from indexer.dump.service import Federation
from indexer.rdf.binding import Bound
from indexer.rdf.naming import PASSED
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term
from indexer.rdf.tokens import spell, variables
from indexer.source.results import Row
from indexer.source.store import Store


class Solutions:
    """A row has ?subject, then the wanted variables, then the rest."""

    def __init__(self, query: Query, store: Store) -> None:
        self._query, self._store = query, store
        self._bound = Bound(query.where, SUBJECT_VARIABLE)
        self._is_grouped = any(item.keyword in ("GROUP", "HAVING") for item in query.tail)
        self._has_service = "SERVICE" in query.keywords
        others = [] if self._is_grouped else variables(query.where.items)
        self.wanted = selected_variables(query) if query.form == "DESCRIBE" else variables(query.head)
        self.variables = list(dict.fromkeys([SUBJECT_VARIABLE, *self.wanted, *others]))
        self.first_hidden = len({SUBJECT_VARIABLE, *self.wanted})
        # A row less the columns that only say which way a path went
        self.without_passed = itemgetter(*[at for at, name in enumerate(self.variables) if not name.startswith(PASSED)])

    def pattern(self, records: list[Term], distinct: bool = False, bound: Bound | None = None) -> str:
        values = self._store.values(records)
        where, tail = (bound or self._bound).to(values), spell(self._query.tail)
        if self._is_grouped:  # the record is alone in its batch, and may be no key of the groups
            inner = " ".join(self.variables[1:]) or "(1 AS ?ldx_one)"
            return f"VALUES {SUBJECT_VARIABLE} {{ {values} }} {{ SELECT {inner} WHERE {where} {tail} }}"
        if not tail and not distinct:
            return where
        return f"{{ SELECT {'DISTINCT ' * (distinct and not tail)}{' '.join(self.variables)} WHERE {where} {tail} }}"

    def fetch(self, records: list[Term], distinct: bool = False) -> list[Row]:
        query, store, divisible = self._query, self._store, len(records) > 1
        federation = Federation(query, store, store.values(records), divisible) if self._has_service else None
        bound = Bound(federation.answered(query.where), SUBJECT_VARIABLE) if federation else None
        rows = store.select(query, self.variables, self.pattern(records, distinct, bound), MOST_TRIPLES, divisible)
        return federation.with_blank_nodes(rows) if federation else rows
