"""The literals and resources of a dump, as the rules want to see them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from types import MappingProxyType

from indexer.markup import without_markup
from indexer.rdf.order import member_number
from indexer.rdf.terms import NIL, RDF, Arc, Graph, Term, literal, split_literal
from indexer.record.context import Context
from indexer.record.languages import language_code
from indexer.vocabulary import LABELS, TWO_WAY

Properties = Mapping[str, list[Term]]  # values by what their property means, as vocabulary/properties.toml says

_NOTHING: Properties = MappingProxyType({})
_MEMBER = f"<{RDF}_"
_MERGED_LISTS = (
    "A list was left out, as one of its cells has several members. The source may use one blank node label for many"
)
_IRI = re.compile(r"(?:https?|ftp)://\S+")
_DOI = re.compile(r"10\.\d{4,9}/\S+$")
_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


class Node:
    """A literal, which has text, or a resource, which has a term and may have an IRI and properties."""

    __slots__ = ("classes", "iri", "language", "listed", "properties", "term", "text")

    def __init__(
        self,
        text: str = "",
        language: str = "",
        iri: str = "",
        term: Term = "",
        properties: Properties = _NOTHING,
        classes: tuple[str, ...] = (),
        listed: bool = False,
    ) -> None:
        self.text, self.language, self.iri, self.term, self.properties = text, language, iri, term, properties
        self.classes = classes  # their local names
        self.listed = listed  # whether the data states its place in a list

    def as_listed(self) -> "Node":
        return Node(self.text, self.language, self.iri, self.term, self.properties, self.classes, listed=True)


def tidy(text: str) -> str:
    if not text.isprintable():
        text = _NOT_XML.sub(" ", text)
    # Old DOIs hold angle brackets, and addresses hold what looks like an entity.
    if ("<" in text or "&" in text) and not _DOI.search(text) and not _IRI.fullmatch(text.strip()):
        text = without_markup(text)
    text = " ".join(text.split())
    return text if text.isascii() else unicodedata.normalize("NFC", text)


@lru_cache(maxsize=4096)
def literal_node(text: str, language: str = "") -> Node:
    """Text that is an address counts as a link too."""
    text = tidy(text)
    return Node(text, language, text if "://" in text and _IRI.fullmatch(text) else "")


@lru_cache(maxsize=16_384)
def _literal(term: Term) -> Node:
    if term[-1] == '"' and "\\" not in term:
        return literal_node(term[1:-1])
    text, language, _ = split_literal(term)
    return literal_node(text, language or "")


@lru_cache(maxsize=4096)
def local_name(iri: str) -> str:
    """The last segment of an IRI, with or without angle brackets."""
    return iri.rstrip("/#>").rpartition("/")[2].rpartition("#")[2]


class Reader:
    """Reads the nodes of one record, and chooses among languages."""

    def __init__(self, context: Context) -> None:
        self.context, self.vocabulary = context, context.vocabulary
        self._graph, self._surroundings = context.graph, context.dump.surroundings
        self._languages = context.job.languages
        self._meanings = context.vocabulary.meaning_of_property
        self._resources: dict[Term, Node] = {}

    def node(self, term: Term) -> Node:
        return _literal(term) if term[0] == '"' else self._resources.get(term) or self._resource(term)

    def learn(self, graph: Graph) -> None:
        """Take descriptions that are not the dump's. They count before the dump's own."""
        self._graph = self.context.graph = self._graph | graph
        for term in graph:
            self._resources.pop(term, None)

    def read(self, terms: Iterable[Term]) -> list[Node]:
        """The values of a property. A list or sequence gives its members, in order."""
        found: list[Node] = []
        for term in terms:
            node = self.node(term)
            properties = node.properties
            if properties and ("first" in properties or "member" in properties or "list-item" in properties):
                found += self._members(node)
            elif term != NIL:
                found.append(node)
        return found

    def get(self, node: Node, meaning: str) -> list[Node]:
        return self.read(node.properties[meaning]) if meaning in node.properties else []

    def arcs(self, node: Node) -> list[Arc]:
        """All that is said of a resource, whether it is understood or not."""
        return self._graph.get(node.term) or self._looked_up(node.term, is_in_dump=False) or []

    def kinds(self, node: Node) -> frozenset[str]:
        """What it is, by the keys of [classes] in vocabulary/classes.toml."""
        return self.vocabulary.kinds_of(node.classes)

    def text(self, node: Node, meaning: str) -> str:
        found = self._best(node.properties[meaning]) if meaning in node.properties else None
        return found.text if found else ""

    def label(self, node: Node) -> str:
        """What a patron may be shown for a node: never an IRI."""
        if not node.properties:
            return "" if node.iri else node.text
        found = self.label_node(node)
        return found.text if found else ""

    def label_node(self, node: Node) -> Node | None:
        """The label with its language."""
        properties = node.properties
        if not properties:
            return node if node.text and not node.iri else None
        for meaning in LABELS:
            if meaning in properties and (found := self._best(properties[meaning])):
                return found
        if "notation" in properties and (found := self._best(properties["notation"])) and found.language:
            return found  # a code has no language
        return self.held_label(node)

    def held_label(self, node: Node) -> Node | None:
        """A label or title that is a resource of its own, as in SKOS-XL and BIBFRAME."""
        if "labelled-by" not in node.properties:
            return None
        holders = sorted(self.get(node, "labelled-by"), key=lambda holder: "other-label" in self.kinds(holder))
        texts = [text for holder in holders for text in self.all_labels(holder)]
        return self.preferred(texts)[0] if texts else None

    def all_labels(self, node: Node) -> list[Node]:
        properties = node.properties
        terms = [term for meaning in LABELS if meaning in properties for term in properties[meaning]]
        return [label for term in terms if term[0] == '"' and (label := _literal(term)).text]

    def preferred(self, nodes: list[Node]) -> list[Node]:
        """Those in the best language: the job's languages in their order, then no language, then any one."""
        if len(nodes) < 2:
            return nodes
        best = min({node.language for node in nodes}, key=lambda tag: language_rank(tag, self._languages))
        return [node for node in nodes if node.language == best]

    def _best(self, terms: list[Term]) -> Node | None:
        if len(terms) == 1 and terms[0][0] == '"':  # by far the commonest case
            only = _literal(terms[0])
            return only if only.text and not only.iri else None
        found = self.preferred([value for value in self.read(terms) if value.text and not value.iri])
        return found[0] if found else None

    def _resource(self, term: Term) -> Node:
        arcs = self._graph.get(term)
        properties = self._by_meaning(arcs) if arcs else {}
        if self._surroundings and (stored := self._looked_up(term, is_in_dump=bool(arcs))) and stored is not arcs:
            # The dump's own word counts first: a CONSTRUCT may have chosen or changed a label.
            has_label = any(meaning in properties for meaning in LABELS)
            for meaning, values in self._by_meaning(stored).items():
                if not (has_label and meaning in LABELS):
                    properties.setdefault(meaning, values)
        if (label := self.vocabulary.label_of.get(term[1:-1])) and properties.keys().isdisjoint(LABELS):
            properties["label"] = [literal(label)]
        classes = sum(map(self.vocabulary.class_names, properties["type"]), ()) if "type" in properties else ()
        node = self._resources[term] = Node("", "", term[1:-1] if term[0] == "<" else "", term, properties, classes)
        return node

    def _looked_up(self, term: Term, is_in_dump: bool) -> list[Arc] | None:
        if own := self._surroundings.get(term):
            return own.graph.get(term)
        if is_in_dump and term[0] == "_":
            return None
        return self._around.get(term)

    @cached_property
    def _around(self) -> Graph:
        return {term: arcs for each in reversed(self._surroundings.values()) for term, arcs in each.graph.items()}

    @cached_property
    def linked_from(self) -> dict[Term, list[Arc]]:
        """The predicates and subjects of the links that also say something of their objects, by those."""
        dump = self.context.dump
        found = {term: [*arcs] for each in self._surroundings.values() for term, arcs in each.linked_from.items()}
        backwards = self.vocabulary.predicates(*TWO_WAY) if dump.is_constructed else ()
        for subject, arcs in dump.graph.items() if backwards else ():
            for predicate, value in arcs:
                if predicate in backwards and subject[0] == "<" and subject != dump.record:
                    found.setdefault(value, []).append((predicate, subject))
        return found

    def _by_meaning(self, arcs: list[Arc]) -> dict[str, list[Term]]:
        properties: dict[str, list[Term]] = {}
        meanings = self._meanings
        for predicate, value in arcs:
            if meaning := meanings.get(predicate):
                if meaning in properties:
                    properties[meaning].append(value)
                else:
                    properties[meaning] = [value]
            elif "member" not in properties and predicate.startswith(_MEMBER):
                members = [(number, member) for link, member in arcs if (number := member_number(link))]
                properties["member"] = [member for _, member in sorted(members)]
        return properties

    def _members(self, container: Node) -> list[Node]:
        members = [self.node(term) for term in container.properties.get("member", ())]
        members += self._list_items(container)
        cell, seen = container, set()
        while cell.term not in seen and "first" in cell.properties:
            if len(cell.properties["first"]) > 1:
                self.context.warnings.add(_MERGED_LISTS, self.context.subject)
                return []
            seen.add(cell.term)
            members.append(self.node(cell.properties["first"][0]))
            cell = self.node(cell.properties.get("rest", [NIL])[0])
        return [member.as_listed() for member in members if member.term != NIL]

    def _list_items(self, container: Node) -> list[Node]:
        """A schema.org ItemList holds its members, or ListItems that hold them and state their positions."""
        entries = [self.node(term) for term in container.properties.get("list-item", ())]
        if all("position" in entry.properties for entry in entries):
            entries.sort(key=lambda entry: self.text(entry, "position").zfill(9))
        return [self.node(entry.properties["item"][0]) if "item" in entry.properties else entry for entry in entries]


@lru_cache(maxsize=1024)
def language_rank(tag: str, languages: tuple[str, ...]) -> tuple[int, int, str]:
    """Lower is better. Wikidata tags a label that holds in every language as 'mul'."""
    if tag:
        for place, wanted in enumerate(languages):
            if tag == wanted.lower():
                return place, 0, tag
            if (code := language_code(tag)) and code == language_code(wanted):
                return place, 1, tag
    return len(languages), {"": 0, "mul": 1}.get(tag, 2), tag
