"""Follow your nose: adding the linked resources that only their own publisher describes."""

from collections.abc import Iterable
from functools import lru_cache

from indexer.dump.model import Dump
from indexer.dump.walk import FEWEST_LINKS_CAPPED, plain_description
from indexer.dump.withhold import without_withheld
from indexer.job import Job
from indexer.rdf.query import Query
from indexer.rdf.terms import TYPE, Graph, Term, term_of
from indexer.source.store import Store
from indexer.tally import Warnings

_AT_ONCE = 500


class Linked:
    def __init__(self, query: Query, store: Store, job: Job, withheld: frozenset[Term]) -> None:
        from indexer.source.remote.follow import Follower

        self._query, self._store, self._withheld = query, store, withheld
        self._follower, self._cap = Follower(job), max(job.incoming_cap, FEWEST_LINKS_CAPPED)
        self._undescribed: set[Term] = set()
        self._warnings = Warnings()
        self._description = lru_cache(maxsize=10_000)(self._dereference)

    def look_up(self, dumps: Iterable[Dump]) -> None:
        """Find out which of a batch's links the store has nothing on."""
        links = sorted({link for dump in dumps for link in self._open_links(dump)})
        self._undescribed = set(links)
        for start in range(0, len(links), _AT_ONCE):
            values = self._store.values(links[start : start + _AT_ONCE])
            pattern = f"{{ SELECT DISTINCT ?ldx_s WHERE {{ VALUES ?ldx_s {{ {values} }} ?ldx_s ?ldx_p ?ldx_o }} }}"
            self._undescribed -= {row[0] for row in self._store.select(self._query, ["?ldx_s"], pattern)}

    def add_to(self, dump: Dump, warnings: Warnings) -> None:
        self._warnings = warnings
        for link in sorted(self._open_links(dump) & self._undescribed):
            dump.graph = dump.graph | self._description(link)
        if self._withheld:
            dump.graph = without_withheld(dump, self._withheld)

    def _open_links(self, dump: Dump) -> set[Term]:
        links = {value for arcs in dump.graph.values() for predicate, value in arcs if predicate != TYPE}
        return {
            link for link in links if link[0] == "<" and link not in dump.graph and self._follower.wanted(link[1:-1])
        }

    def _dereference(self, link: Term) -> Graph:
        def term(node: object) -> Term:
            text = term_of(node)
            return text + link if text[0] == "_" else text  # labels hold for one document only

        found = self._follower.describe(link[1:-1], self._warnings)
        return plain_description(link, ((term(t.subject), term(t.predicate), term(t.object)) for t in found), self._cap)
