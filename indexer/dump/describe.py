"""A DESCRIBE dump: the record's symmetric description, and the plain one of each resource that the query selects."""

from indexer.dump.cache import Cache
from indexer.dump.construct import parse_template
from indexer.dump.describer import Describer, Incoming
from indexer.dump.model import Dump
from indexer.dump.solutions import Solutions
from indexer.dump.walk import Description, Request
from indexer.errors import RecordError
from indexer.rdf.query import SUBJECT_VARIABLE, Query
from indexer.rdf.terms import SUBJECT, Arc, Term
from indexer.rdf.tokens import Token, variables
from indexer.source.results import Row

LINKS = "<urn:ldindex:links>"  # a query that describes this asks for the profile's links to be followed


def selected_variables(query: Query) -> list[str]:
    everything = any(item.text == "*" for item in query.head)
    named = variables(query.where.items if everything else query.head)
    return [name for name in named if name != SUBJECT_VARIABLE and not name.startswith("?ldx_")]


def named_resources(query: Query) -> set[Term]:
    """The IRIs that the query describes whatever its solutions."""
    filler = Token("iri", LINKS, 0, " ")
    named = [item for item in query.head if item.kind in ("iri", "name")]
    return {parse_template(query, (filler, filler, item))[0][2] for item in named}


class Describe:
    def __init__(self, query: Query, solutions: Solutions, describer: Describer, incoming_cap: int) -> None:
        self._solutions, self._describer, self._cap = solutions, describer, incoming_cap
        self._named = named_resources(query) - {LINKS}
        # A description without blank nodes means the same in every answer, so it is fetched once.
        self._known: Cache[Description] = Cache()

    def fill(self, dumps: dict[Term, Dump]) -> None:
        requests = self._requests(dumps)
        known: dict[Term, Description] = {}
        for request in requests:
            known |= {iri: found for iri in request.iris if (found := self._known.get(iri))}
            request.iris = [iri for iri in request.iris if iri not in known]
        for request, description in self._describer.describe(requests, 0).items():
            dump = dumps[request.record]
            if isinstance(description, RecordError):
                dump.refusal = description
                continue
            self._remember(request.iris, description)
            dump.graph, dump.left_out = description.graph, description.left_out
            for earlier in (known[iri] for iri in dump.selected if iri in known):
                dump.add(earlier.graph, earlier.left_out)

    def solutions(self, dumps: dict[Term, Dump]) -> dict[Term, list[Row]]:
        found: dict[Term, list[Row]] = {record: [] for record in dumps}
        for row in sorted(self._solutions.fetch(dumps, distinct=True)) if self._solutions.wanted else ():
            found[row[0]].append(row)
        return found

    def _requests(self, dumps: dict[Term, Dump]) -> list[Request]:
        solutions, wanted = self.solutions(dumps), len(self._solutions.wanted)
        incoming = self._describer.incoming(list(dumps), self._cap)
        requests = []
        for record, dump in dumps.items():
            dump.solutions = solutions[record]
            selected = self._named.union(*[row[1 : 1 + wanted] for row in dump.solutions])
            nodes = sorted(selected - {record, ""})
            arriving = incoming.get(record) or Incoming()
            dump.selected, dump.capped = [node for node in nodes if node[0] == "<"], tuple(arriving.capped)
            blank_nodes = [node for node in nodes if node[0] == "_"]
            dump.rests_on_queries = bool(blank_nodes)
            requests.append(Request(list(dump.selected), record, arriving.arcs, blank_nodes))
        return requests

    def _remember(self, iris: list[Term], description: Description) -> None:
        for iri in iris if iris and not self._describer.links_by(frozenset([SUBJECT])) else ():
            arcs: list[Arc] = description.graph.get(iri, [])
            if all(value[0] != "_" for _, value in arcs):
                left_out = [arc for arc in description.left_out if arc[1] == iri]
                self._known.keep(iri, Description({iri: arcs} if arcs else {}, left_out), len(arcs))
