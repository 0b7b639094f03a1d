"""One identity, one heading: which of several resources speaks for a person or concept, and what else it is called."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from indexer.dump.model import MOST_EQUALS
from indexer.headings import Life
from indexer.rdf.terms import Term
from indexer.record.coordinates import box_of
from indexer.record.facts import Facts
from indexer.record.model import Box, Variant
from indexer.record.nodes import Node
from indexer.vocabulary import LABELS

MOST_VARIANTS = 2000
_TOO_MANY_EQUALS = (
    f"More than {MOST_EQUALS} resources are said to be the same thing, so each keeps its own heading. "
    "Look for a wrong owl:sameAs, skos:exactMatch or schema:sameAs"
)
_TOO_MANY_VARIANTS = f"A name or subject has more than {MOST_VARIANTS:,} variants, and only that many can be searched"
_LEADS_FURTHER = frozenset(
    {"same-as", "replaced-by", "deprecated", "variant", "focus", "broader", "labelled-by"}
    | {"geometry", "latitude", "shape", "box", "born", "died"}
)
_UNKNOWN = Life()


@dataclass(slots=True)
class Identity:
    node: Node  # the resource whose label is the heading
    variants: tuple[Variant, ...] = ()
    broader: tuple[Variant, ...] = ()
    box: Box | None = None
    is_retired: bool = False  # deprecated, with nothing to take its place
    warnings: tuple[str, ...] = ()
    life: Life = _UNKNOWN
    authority: str = ""  # the IRI of one that the heading is linked to, and does not take its text from


def identify(facts: Facts, node: Node) -> Identity:
    if not node.term:
        return Identity(node)
    dump = facts.context.dump
    surroundings = dump.surroundings.get(node.term)
    if not facts.context.job.links:
        return Identity(with_class_of_focus(facts, node, []), is_retired=is_deprecated(facts, node))
    if surroundings is None and not dump.is_constructed and _LEADS_FURTHER.isdisjoint(node.properties):
        labels = facts.all_labels(node)  # the commonest case: a resource that has labels and nothing else
        variants = tuple([Variant(label.text, node.iri, label.language) for label in labels]) if labels[1:] else ()
        return Identity(node, variants[:MOST_VARIANTS], is_retired="deprecated" in facts.kinds(node))
    if surroundings is None or dump.is_constructed:
        identity = _Finder(facts).identity(node)
    else:
        identity = surroundings.worked_out = surroundings.worked_out or _Finder(facts).identity(node)
    for kind in identity.warnings:
        facts.warn(kind, node.iri or "a blank node")
    return identity


def is_deprecated(facts: Facts, node: Node) -> bool:
    is_marked = "deprecated" in node.properties and facts.text(node, "deprecated").lower() in ("true", "1")
    return is_marked or "deprecated" in facts.kinds(node)


def with_class_of_focus(facts: Facts, node: Node, equals: list[Node]) -> Node:
    """A concept whose focus is a person is a name. A resource of no telling class takes its equals'."""
    if facts.kinds(node) - {"term"}:
        return node
    others = [*facts.get(node, "focus"), *equals]
    lender = next((other for other in others if facts.kinds(other) - {"deprecated", "term"}), None)
    if lender is None:
        return node
    return Node(node.text, node.language, node.iri, node.term, node.properties, node.classes + lender.classes)


class _Finder:
    def __init__(self, facts: Facts) -> None:
        self._facts, self._job = facts, facts.context.job
        self._warnings: list[str] = []

    def identity(self, start: Node) -> Identity:
        facts = self._facts
        equals, former = self._equals(start), list[Node]()
        while (replacement := self._replacement(equals)) and replacement.term not in {node.term for node in former}:
            former += equals
            equals = self._equals(replacement)
        # A heading and the person behind it lend each other their names. They are no equals, since one person may
        # have several headings.
        things = [thing for node in equals for thing in facts.get(node, "focus")]
        things += [facts.node(term) for node in equals for term in self._sources(node, "focus")]
        chosen = min(self._labelled(equals) or self._labelled(things) or equals[:1], key=self._rank)
        everyone = [chosen, *(node for node in equals if node is not chosen), *things, *former]
        variants = list({variant.text: variant for variant in reversed([*self._variants(everyone)])}.values())[::-1]
        if len(variants) > MOST_VARIANTS:
            self._warnings.append(_TOO_MANY_VARIANTS)
        return Identity(
            node=with_class_of_focus(facts, chosen, everyone),
            variants=tuple(variants[:MOST_VARIANTS]),
            broader=tuple(self._broader(equals)),
            box=next(filter(None, (box_of(facts, node) for node in everyone)), None),
            is_retired=is_deprecated(facts, chosen),
            warnings=tuple(dict.fromkeys(self._warnings)),
            life=Life(self._year(everyone, "born"), self._year(everyone, "died")),
        )

    def _year(self, nodes: list[Node], meaning: str) -> int | None:
        """The year that they all state, if any do."""
        texts = (self._facts.label(date) for node in nodes for date in self._facts.get(node, meaning))
        found = {int(year[1]) for text in texts if (year := re.match(r"\+?(\d{3,4})(?!\w)", text))}
        return found.pop() if len(found) == 1 else None

    def _labelled(self, nodes: list[Node]) -> list[Node]:
        return [node for node in nodes if self._facts.label(node) or "family" in node.properties]

    def _sources(self, node: Node, meaning: str) -> list[Term]:
        """The resources that link to this one by a property with this meaning."""
        meanings = self._facts.vocabulary.meaning_of_property
        arcs = self._facts.linked_from.get(node.term, ())
        return [subject for predicate, subject in arcs if meanings.get(predicate) == meaning]

    def _equals(self, start: Node) -> list[Node]:
        """The whole cluster, in an order that does not depend on where it was entered."""
        around = self._facts.context.dump.surroundings.get(start.term)
        if around and around.is_too_large:
            self._warnings.append(_TOO_MANY_EQUALS)
            return [start]
        cluster = {start.term: start}
        queue = [start]
        for node in queue:
            for term in (*node.properties.get("same-as", ()), *self._sources(node, "same-as")):
                if term[0] == "<" and term not in cluster:
                    cluster[term] = self._facts.node(term)
                    queue.append(cluster[term])
            if len(cluster) > MOST_EQUALS:
                self._warnings.append(_TOO_MANY_EQUALS)
                return [start]
        return [cluster[term] for term in sorted(cluster)]

    def _replacement(self, equals: list[Node]) -> Node | None:
        """A heading that was split has several successors, and nothing says which of them a record is about."""
        facts = self._facts
        successors = {
            term
            for node in equals
            for term in (*node.properties.get("replaced-by", ()), *self._sources(node, "replaces"))
            if term[0] == "<"
        } - {node.term for node in equals}
        if len(successors) != 1:
            return None
        successor = facts.node(successors.pop())
        leads_to_label = "replaced-by" in successor.properties or any(map(facts.label, self._equals(successor)))
        return successor if leads_to_label else None

    def _rank(self, node: Node) -> tuple[bool, int, bool, int, bool, str]:
        """Lower is better. Nothing here depends on the record, so all records agree on the heading."""
        authorities = self._job.authorities
        is_outdated = is_deprecated(self._facts, node) or "replaced-by" in node.properties
        authority = next((n for n, prefix in enumerate(authorities) if node.iri.startswith(prefix)), len(authorities))
        kind_of_label = next((n for n, meaning in enumerate(LABELS) if meaning in node.properties), 1)
        # Local records link to national ones, and seldom the other way round.
        links_onward = "same-as" in node.properties and not self._sources(node, "same-as")
        return is_outdated, authority, not node.iri, kind_of_label, links_onward, node.iri

    def _variants(self, nodes: list[Node]) -> Iterator[Variant]:
        facts = self._facts
        for node in nodes:
            labels = facts.all_labels(node)
            for value in (*facts.get(node, "labelled-by"), *facts.get(node, "variant")):
                labels += facts.all_labels(value) if value.term else [value]
            yield from (
                Variant(label.text, node.iri, label.language) for label in labels if label.text and not label.iri
            )

    def _broader(self, equals: list[Node]) -> Iterator[Variant]:
        facts = self._facts
        level, seen = equals, {node.term for node in equals}
        for _ in range(self._job.broader):
            above = {parent.term: parent for node in level for parent in facts.get(node, "broader") if parent.term}
            level = [parent for term, parent in above.items() if term not in seen]
            seen.update(above)
            for parent in level:
                held = [label for holder in facts.get(parent, "labelled-by") for label in facts.all_labels(holder)]
                yield from (Variant(x.text, parent.iri, x.language) for x in facts.all_labels(parent) + held)
