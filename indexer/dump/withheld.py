"""What must stay private, and taking every trace of it out of a description. Only the reader applies this."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from indexer.dump.backend import Backend
from indexer.dump.log import Log
from indexer.enumerate.listing import Listing
from indexer.errors import RecordError, SetupError
from indexer.rdf.order import member_number
from indexer.rdf.terms import (
    FIRST,
    NIL,
    OBJECT,
    RDF,
    REST,
    SUBJECT,
    Graph,
    Term,
    Triple,
    graph_of,
    literal,
    split_literal,
    triples,
)
from indexer.source.lift.originals import links_in_original, without_links
from indexer.vocabulary import Vocabulary

_AT_ONCE = 500
_MOST_OWNERS = 1000  # what has more is taken to have a public one
_IRI_IN_TEXT = re.compile(r"""(?:https?://|urn:|oai:|info:)[^\s<>"\\]*[^\s<>"\\.,;:)\]'’]""")
_QUOTED_TRIPLE = re.compile(r'"(?:<<\(?\s*)?(?:<[^<>\s]+>|_:\S+) <[^<>\s]+> ')
_REIFIES = f"<{RDF}reifies>"
_STAND_IN = "(withheld)"


class IsWithheld(RecordError):
    def __init__(self, step: str = "withhold", cause: str = "it is withheld.") -> None:
        super().__init__(step, cause)


@dataclass(frozen=True)
class Withheld:
    """The resources that the withhold query selects, with what belongs to them alone, under every spelling."""

    iris: frozenset[Term] = frozenset()  # as the query and the data spell them
    selected: int = 0  # how many the query itself gave
    is_asked: bool = False  # the job has a withhold query, even if it selects nothing today
    endings: tuple[str, ...] = ()
    _keys: frozenset[str] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_keys", frozenset(map(self.key, self.iris)))

    def __contains__(self, term: object) -> bool:
        return bool(self._keys) and isinstance(term, str) and term[:1] == "<" and self.key(term) in self._keys

    def __bool__(self) -> bool:
        return bool(self._keys)

    def key(self, iri: Term) -> str:
        """What all spellings of an IRI have in common."""
        text = iri[1:-1]
        for ending in self.endings:
            text = text.removesuffix(ending)
        if "/id/http" in text and "%3A" in text:  # a lifted entry whose own key is an IRI
            text = unquote(text.partition("/id/")[2])
        text = "http:" + text[6:] if text.startswith("https:") else text
        return unquote(text) if "%" in text else text

    def spellings(self, iris: Iterable[Term]) -> set[Term]:
        """These IRIs, and the other spellings that data is likely to have for them."""
        found = set(iris)
        for key in [*map(self.key, found)]:
            schemes = [key, "https:" + key[5:]] if key.startswith("http:") else [key]
            found.update(f"<{each}{end}>" for each in schemes for end in ("", *self.endings) if not _ODD.search(each))
        return found

    def out_of_text(self, text: str, stand_in: str = _STAND_IN) -> str:
        if not self._keys:
            return text
        return _IRI_IN_TEXT.sub(lambda iri: stand_in if f"<{iri[0]}>" in self else iri[0], text)


_ODD = re.compile(r"""[\x00-\x20<>"{}|^`\\%]""")


def find_withheld(withhold: Listing, listing: Listing, backend: Backend, vocabulary: Vocabulary) -> Withheld:
    """Raises unless the answer is whole."""
    selected = frozenset(withhold.everything())
    if withhold.not_iris:
        problem = f"it selects {withhold.not_iris} blank nodes or literals, and only IRIs can be withheld."
        raise SetupError(problem, withhold.query.file)
    endings = tuple(dict.fromkeys(end for ends in vocabulary.tables["endings"].values() for end in ends))
    named = Withheld(selected, len(selected), True, endings)
    return Withheld(selected | _Belongings(named, listing, backend, vocabulary).theirs(), len(selected), True, endings)


class _Belongings:
    """Works, expressions, proxies, aggregations and files, which have no business apart from their records."""

    def __init__(self, withheld: Withheld, listing: Listing, backend: Backend, vocabulary: Vocabulary) -> None:
        self._withheld, self._listing, self._backend = withheld, listing, backend
        self._has, self._of = (vocabulary.terms("belongings", key) for key in ("has", "of"))

    def theirs(self) -> set[Term]:
        """Those that no public record has too."""
        withheld = self._withheld
        if not withheld or not self._backend.links_by(self._has | self._of):
            return set()
        owned, _ = self._reached(withheld.spellings(withheld.iris), self._has, self._of)
        candidates = {iri for iris in owned.values() for iri in iris if iri not in withheld}
        owners, crowded = self._reached(candidates, self._of, self._has)
        others = {iri for iri in candidates.union(*owners.values()) if iri not in withheld}
        belongings = defaultdict(list)
        for iri, above in owners.items():
            for owner in above if iri not in withheld else ():
                belongings[owner].append(iri)
        return candidates - _reachable(self._listing.among(sorted(others)) | crowded, belongings)

    def _reached(
        self, starts: set[Term], forwards: frozenset[Term], backwards: frozenset[Term]
    ) -> tuple[dict[Term, set[Term]], set[Term]]:
        """The next resources from each that can be reached, and those that have too many to list."""
        found: dict[Term, set[Term]] = {}
        crowded = set()
        waiting = sorted(starts)
        while waiting:
            found |= {iri: set() for iri in waiting}
            for some in (waiting[start : start + _AT_ONCE] for start in range(0, len(waiting), _AT_ONCE)):
                for iri, _, value in self._backend.outgoing(some, forwards):
                    found[iri].add(value)
                for iri, incoming in self._backend.incoming(some, _MOST_OWNERS, backwards).items():
                    found[iri].update(subject for _, subject in incoming.arcs if subject[0] == "<")
                    crowded.update([iri] if incoming.capped else [])
            waiting = sorted({value for iri in waiting for value in found[iri]}.difference(found))
        return found, crowded


class Screen:
    """Takes what is withheld out of descriptions."""

    def __init__(self, withheld: Withheld, vocabulary: Vocabulary, base: str | None) -> None:
        self._withheld, self._vocabulary, self._base = withheld, vocabulary, base
        meaning = vocabulary.predicates
        # A blank node with such a link only stands for its value: as its name, its role or its place in a list.
        self._stands_for = meaning("same-as", "focus", "item", "value") | {SUBJECT, OBJECT}
        self._wraps, self._titles = meaning("agent"), meaning("title", "name", "labelled-by")
        self._components = meaning("components")

    def screened(self, graph: Graph, root: Term, log: Log, *, has_gaps: bool = False) -> Graph:
        """The same graph if nothing is withheld in it. ``has_gaps``: parts of it may have lost their link already."""
        withheld = self._withheld
        if not withheld.is_asked:
            return graph
        graph = self._with_public_originals(graph, log)
        before = list(triples(graph))
        private = {term for term in {term for triple in before for term in triple} if self._is_private(term, log)}
        if not private and not has_gaps:
            return graph
        log.unposted.update(withheld.key(term) for term in private if term[0] == "<")
        gone = private | self._stand_ins(graph, root, private)
        kept = [triple for triple in _with_lists_closed(before, graph, gone) if triple[0] not in gone]
        kept = [(s, p, public) for s, p, o in kept if p not in gone and (public := self._public_part(o, gone))]
        # A blank node stays only while something that stays still leads to it.
        had_parent = {value for _, _, value in before if value[0] == "_"}
        held = _reachable({s for s, _, _ in kept if s not in had_parent}, _links(kept, both_ways=False))
        kept = [triple for triple in kept if triple[0] in held]
        # What is left unconnected was reached only through something withheld.
        connected = _reachable([root], _links(kept, both_ways=True))
        return graph_of(_renumbered([triple for triple in kept if triple[0] in connected], graph))

    def _with_public_originals(self, graph: Graph, log: Log) -> Graph:
        """A lifted record holds a copy of its original, and is lifted again if that names something withheld."""
        for subject, arcs in list(graph.items()):
            for arc in arcs:
                if links := [f"<{iri}>" for iri in links_in_original(arc, self._vocabulary)]:
                    log.unposted.update(map(self._withheld.key, links))
                    if private := {link[1:-1] for link in links if link in self._withheld}:
                        graph = without_links(graph, subject, arc, private, self._vocabulary, self._base)
        return graph

    def _is_private(self, term: Term, log: Log) -> bool:
        if term[0] != '"':
            return term in self._withheld
        iris = [f"<{iri}>" for iri in _IRI_IN_TEXT.findall(term)] if ":" in term else []
        log.unposted.update(map(self._withheld.key, iris))
        return any(iri in self._withheld for iri in iris)

    def _public_part(self, value: Term, gone: set[Term]) -> Term:
        """A text that mentions something withheld loses only that. Any other value goes whole."""
        if value not in gone:
            return value
        if value[0] != '"' or _QUOTED_TRIPLE.match(value):
            return ""
        text, language, datatype = split_literal(value)
        rest = self._withheld.out_of_text(text, "")
        return literal(rest, language, datatype) if len(rest.split()) > 1 else ""

    def _stand_ins(self, graph: Graph, root: Term, private: set[Term]) -> set[Term]:
        found = set()
        for subject, arcs in graph.items():
            links = {predicate for predicate, value in arcs if value in private}
            is_statement = not links.isdisjoint((SUBJECT, OBJECT, _REIFIES))
            is_role = not links.isdisjoint(self._wraps) and self._titles.isdisjoint([p for p, _ in arcs])
            parts = (member for p, value in arcs if p in self._components for member in _members(graph, value))
            is_stand_in = is_statement or is_role or not private.isdisjoint(parts)
            if subject != root and (is_stand_in or (subject[0] == "_" and not links.isdisjoint(self._stands_for))):
                found.add(subject)
        return found


def _members(graph: Graph, cell: Term) -> Iterator[Term]:
    seen = set()
    while cell in graph and cell not in seen:
        seen.add(cell)
        arcs = dict(graph[cell])
        yield arcs.get(FIRST, "")
        cell = arcs.get(REST, NIL)


def _with_lists_closed(statements: list[Triple], graph: Graph, gone: set[Term]) -> Iterator[Triple]:
    """The statements with each link to a list's cell whose member has gone led on to the next cell."""
    onward = {s: dict(graph[s]).get(REST, NIL) for s, p, o in statements if p == FIRST and o in gone}
    for subject, predicate, value in statements:
        if subject in onward:
            continue
        passed = set()
        while value in onward and value not in passed:
            passed.add(value)
            value = onward[value]
        if not passed or (value not in passed and (value != NIL or predicate == REST)):
            yield subject, predicate, value


def _renumbered(statements: list[Triple], before: Graph) -> Iterator[Triple]:
    """A sequence that has lost a member closes up too."""
    numbers = defaultdict(list)
    for subject, predicate, _ in statements:
        if (number := member_number(predicate)) is not None:
            numbers[subject].append(number)
    places = {
        subject: {number: place for place, number in enumerate(sorted(set(own)), 1)}
        for subject, own in numbers.items()
        if len(own) < sum(member_number(predicate) is not None for predicate, _ in before[subject])
    }
    for subject, predicate, value in statements:
        if subject in places and (number := member_number(predicate)) is not None:
            predicate = f"<{RDF}_{places[subject][number]}>"
        yield subject, predicate, value


def _links(statements: list[Triple], both_ways: bool) -> Mapping[Term, list[Term]]:
    described = {subject for subject, _, _ in statements}
    links = defaultdict(list)
    for subject, _, value in statements:
        if value in described:  # a shared class or literal connects nothing
            links[subject].append(value)
            if both_ways:
                links[value].append(subject)
    return links


def _reachable(starts: Iterable[Term], links: Mapping[Term, list[Term]]) -> set[Term]:
    queue = list(starts)
    seen = set(queue)
    for node in queue:
        fresh = set(links.get(node, ())) - seen
        seen |= fresh
        queue += fresh
    return seen
