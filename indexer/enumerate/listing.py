"""Getting the whole of a SELECT's answer, from stores that cut answers short."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice, pairwise

from indexer.errors import Outage, SetupError
from indexer.rdf.binding import Bound, always_binds
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import Term, literal
from indexer.rdf.tokens import flatten, spell, variables
from indexer.source.store import Cut, Exhausted, Refused, Store

log = logging.getLogger("ldindex")

_FIRST_PAGE = 50_000
_AT_ONCE = 500
_CHUNK = 20_000

# Takes IRIs, keeps those that are new to it, and says how many it then has.
Spool = Callable[[list[Term]], int]


class Listing:
    def __init__(self, query: Query, store: Store) -> None:
        self.query, self._store = query, store
        selected = _projected(query) or variables(query.where.items)
        if not selected:
            raise query.syntax_error or SetupError("the query selects no variable. Select ?subject.", query.file, 1)
        self.variable = SUBJECT_VARIABLE if SUBJECT_VARIABLE in selected else selected[0]
        if (named := variables((query.where, *query.tail))) and self.variable not in named and not self._is_assigned():
            problem = f"it selects {self.variable}, but its WHERE has only {', '.join(named)}. Use one name in both."
            raise query.syntax_error or SetupError(problem, query.file)
        self._pattern = f"{{ SELECT {spell(query.head)} WHERE {query.where} {spell(query.tail)} }}"
        self._bound = Bound(query.where, self.variable) if self._can_bind() else None
        self.not_iris = 0  # blank nodes and literals that the query selected

    def _is_assigned(self) -> bool:
        tokens = flatten((*self.query.head, self.query.where))
        return any(a.keyword == "AS" and b.text == self.variable for a, b in pairwise(tokens))

    def _can_bind(self) -> bool:
        if self._is_assigned() or self.query.needs_whole_answer or "SERVICE" in self.query.keywords:
            return False
        return always_binds(self.query.where, self.variable)  # or VALUES would list whatever it is given

    @property
    def can_ask_by_name(self) -> bool:
        """Whether ``among`` costs less than the whole listing, as each record's answer stands by itself."""
        return self._bound is not None

    def spool(self, keep: Spool) -> int:
        """Hand every IRI to ``keep``, and return their number. Raises unless the listing is known to be whole."""
        try:
            try:
                kept = self._keep_all(self._iris_among(self._whole()), keep)
                if not self._store.may_cut_silently or kept >= self._count():
                    return kept
                reason = "it lacked some"
            except Exhausted:
                raise  # paging and counting ask more of its memory
            except Cut as cut:
                reason = str(cut)
            log.info("The listing did not come whole (%s), so it is read page by page.", reason)
            before = self._count_if_possible()
            kept = self._keep_all(self._paged(), keep)
            # Records may come and go meanwhile.
            if kept < before and kept < (after := self._count_if_possible()):
                raise Cut(f"it counts {after:,} results but lists {kept:,}")
            return kept
        except Cut as cut:
            raise self._no_answer(cut) from cut
        except Refused as refusal:
            raise self._refused(refusal) from refusal

    def everything(self) -> list[Term]:
        found: dict[Term, None] = {}

        def keep(iris: list[Term]) -> int:
            found.update(dict.fromkeys(iris))
            return len(found)

        self.spool(keep)
        return list(found)

    def first(self, limit: int) -> list[Term]:
        """The first few, without waiting for the store to find the rest."""
        iris = f"{self._pattern} FILTER(isIRI({self.variable}))"
        some = f"{{ SELECT DISTINCT {self.variable} WHERE {{ {iris} }} LIMIT {limit} }}"
        try:
            # A subquery's order need not survive, so an ordered query is sent as it is.
            if "ORDER" in self.query.keywords:
                return list(islice(_distinct(self._iris_among(self._as_written())), limit))
            return [iri for (iri,) in self._store.select(self.query, [self.variable], some, divisible=True)]
        except Exhausted as cut:
            raise self._no_answer(cut) from cut
        except Cut:
            return self.everything()[:limit]
        except Refused as refusal:
            raise self._refused(refusal) from refusal

    def among(self, iris: Iterable[Term]) -> set[Term]:
        """Those of these IRIs that the query lists."""
        waiting = list(iris)
        listed: set[Term] = set()
        size = _AT_ONCE
        while waiting:
            values = self._store.values(waiting[:size])
            if self._bound:
                pattern = (
                    f"{{ SELECT DISTINCT {self.variable} WHERE {self._bound.to(values)} {spell(self.query.tail)} }}"
                )
            else:
                pattern = f"{{ {self._iris()} }} VALUES {self.variable} {{ {values} }}"
            try:
                rows = self._store.select(self.query, [self.variable], pattern, divisible=size > 1) if values else []
            except Cut as cut:
                if size == 1:
                    raise self._no_answer(cut) from cut
                size = max(min(size, len(waiting)) // 2, 1)
                continue
            except Refused as refusal:
                raise self._refused(refusal) from refusal
            listed.update(row[0] for row in rows)
            del waiting[:size]
        return listed

    def example_without_iri(self) -> str:
        """What tells a person which record is meant, as a blank node's label does not."""
        subject = self.variable
        of_blank = f"FILTER(isBlank({subject})) {subject} ?ldx_p ?ldx_text FILTER(!isBlank(?ldx_text))"
        for condition in (
            f'{of_blank} FILTER(REGEX(STR(?ldx_p), "(title|name|label)$", "i"))',
            of_blank,
            f"FILTER(isLiteral({subject})) BIND({subject} AS ?ldx_text)",
        ):
            text = self.query.select("?ldx_text", f"{self._pattern} {condition}", "LIMIT 1")
            with suppress(Cut, Refused):
                for (value,) in self._store.answer(text, ["?ldx_text"]):
                    return f"the one with {value}"
        return "one that has no statements"

    def _no_answer(self, cut: Cut) -> Outage:
        return Outage(f"No whole answer to {self.query.file} came from {self._store.label}: {cut}.")

    def _refused(self, refusal: Refused) -> SetupError:
        return self.query.syntax_error or SetupError(f"the store refuses this query: {refusal}", self.query.file)

    def _iris(self, condition: str = "") -> str:
        # Without a DISTINCT in between, Virtuoso drops some of the query's own filters when it counts or sorts.
        distinct = f"{{ SELECT DISTINCT {self.variable} WHERE {{ {self._pattern} }} }}"
        return f"{distinct} FILTER(isIRI({self.variable}){condition})"

    def _whole(self) -> Iterator[Term]:
        if self._store.may_cut_silently:
            return self._store.select_many(self.query, self.variable, self._pattern)
        return self._as_written()

    def _as_written(self) -> Iterator[Term]:
        query = self.query
        text = f"{query.prologue}SELECT {spell(query.head)} {query.dataset} WHERE {query.where} {spell(query.tail)}"
        return (term for (term,) in self._store.stream(text, [self.variable]))

    def _iris_among(self, terms: Iterable[Term]) -> Iterator[Term]:
        self.not_iris = 0
        for term in terms:
            if term[:1] == "<":
                yield term
            elif term:
                self.not_iris += 1

    def _paged(self) -> Iterator[Term]:
        """Page by key, since stores refuse or repeat work for a large OFFSET. Only an empty page is the last."""
        size, condition = _FIRST_PAGE, ""
        while True:
            try:
                page = self._store.select_page(self.query, self.variable, self._iris(condition), size)
            except Cut as cut:
                if size == 1 or isinstance(cut, Exhausted):
                    raise
                size = max(size // 3, 1)
                continue
            if not page:
                return
            yield from page
            last = literal(self._store.spellings.get(page[-1], page[-1][1:-1]))
            if condition == (condition := f" && STR({self.variable}) > {last}"):
                raise Cut("it sends the same page again and again")

    def _count(self) -> int:
        return self._store.count(self.query, f"DISTINCT {self.variable}", self._iris())

    def _count_if_possible(self) -> int:
        try:
            return self._count()
        except Cut:
            return 0  # each page has its own proof

    @staticmethod
    def _keep_all(iris: Iterator[Term], keep: Spool) -> int:
        kept = keep([])
        while chunk := list(islice(iris, _CHUNK)):
            kept = keep(chunk)
        return kept


def _projected(query: Query) -> list[str]:
    names, depth, previous = [], 0, ""
    for item in query.head:
        depth += (item.text == "(") - (item.text == ")")
        if item.kind == "variable" and (depth == 0 or previous == "AS"):
            names.append(item.text)
        previous = item.keyword
    return names


def _distinct(terms: Iterable[Term]) -> Iterator[Term]:
    seen: set[Term] = set()
    for term in terms:
        if term not in seen:
            seen.add(term)
            yield term
