"""What a stylesheet has reported about one record: values by kind, such as 'title' or 'creator'."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from indexer.rdf.prefixes import shorten
from indexer.rdf.terms import text_of
from indexer.record.context import Context
from indexer.record.model import Text
from indexer.record.nodes import Node, Reader, literal_node

_WORD, _LABEL = re.compile(r"[^\W\d]{2}"), re.compile(r"(?i)(name|label|title|term)[^/#]*>")
_NOT_WORDS = re.compile(r"\b(?:(?:https?|ftp|file)://|urn:|info:\w+/|mailto:)\S+")
# A fact of one of these kinds says more about the one that was reported just before it.
_QUALIFIERS = {
    "series-number": ("series", "series-statement", "container"),
    "link-label": ("url",),
    "media-type": ("url",),
}
_MAY_BE_PLACEHOLDERS = frozenset(
    {
        "publisher",
        "subject",
        "place",
        "period",
        "genre",
        "abstract",
        "description",
        "identifier",
        "container",
        "language",
    }
)
_ALSO_TEXT = frozenset({"note", "imprint-place", "imprint-name", "imprint-statement", "related-title"})


def unique(values: Iterable[str]) -> list[str]:
    return [*dict.fromkeys(filter(None, values))]


@dataclass(slots=True)
class Fact:
    nodes: list[Node]
    detail: str = ""
    qualifier: str = ""  # a series' number, or a link's label
    media_type: str = ""


class Facts(Reader):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.found: dict[str, list[Fact]] = {}
        self.words: list[str] = []  # whatever should find the record
        self.unlabelled: list[str] = []
        self.placed = False
        self.latest: tuple[str, Fact] | None = None

    def copy(self) -> "Facts":
        """Building a record adds facts, so a stylesheet that asks for its fields midway gets them from a copy."""
        twin = Facts(self.context)
        twin.found, twin.placed = {kind: [*facts] for kind, facts in self.found.items()}, self.placed
        return twin

    def report(self, kind: str, nodes: list[Node], detail: str = "") -> None:
        """Take a fact from the stylesheet."""
        if kind in _QUALIFIERS:
            fact = self.latest[1] if self.latest and self.latest[0] in _QUALIFIERS[kind] else Fact([])
            if kind == "media-type":
                fact.media_type = " ".join(node.iri or self.text(node, "value") or self.label(node) for node in nodes)
            elif not fact.qualifier:
                fact.qualifier = " ".join(unique(map(self.label, self.preferred(nodes))))
            return
        if kind in _MAY_BE_PLACEHOLDERS:
            nodes = [node for node in nodes if not (node.text and self.vocabulary.is_placeholder(node.text))]
        self.latest = kind, self.add(kind, nodes, detail)
        if kind in _ALSO_TEXT:
            self.add("text", nodes)

    def report_none(self, kind: str) -> None:
        """A label that was meant for this fact must not go to the one before."""
        if kind not in _QUALIFIERS:
            self.latest = None

    def add(self, kind: str, nodes: list[Node], detail: str = "") -> Fact:
        fact = Fact(nodes, detail)
        self.found.setdefault(kind, []).append(fact)
        return fact

    def add_text(self, kind: str, text: str, detail: str = "") -> None:
        self.add(kind, [literal_node(text)], detail)

    def detailed(self, kind: str) -> list[tuple[Node, str]]:
        """Each value of one kind, with the detail that it was reported with."""
        return [(node, fact.detail) for fact in self.found[kind] for node in fact.nodes] if kind in self.found else []

    def nodes(self, kind: str) -> list[Node]:
        return [node for fact in self.found[kind] for node in fact.nodes] if kind in self.found else []

    def texts(self, kind: str) -> list[str]:
        """The labels of one kind of fact. They become searchable."""
        if kind not in self.found:
            return []
        texts = unique([self.label(node) for node in self.nodes(kind)])
        self.words += texts
        return texts

    def values(self, kind: str) -> list[Text]:
        """As `texts`, with each one's language and IRI."""
        if kind not in self.found:
            return []
        values = self.labelled(self.nodes(kind))
        self.words += [value.text for value in values]
        return values

    def labelled(self, nodes: Iterable[Node]) -> list[Text]:
        """The labels of those nodes that have one, each once."""
        values: dict[str, Text] = {}
        for node in nodes:
            if (label := self.label_node(node)) and label.text not in values:
                values[label.text] = Text(label.text, label.language, node.iri)
        return [*values.values()]

    def first(self, kind: str) -> str:
        return texts[0] if kind in self.found and (texts := self.texts(kind)) else ""

    def literals(self, kind: str) -> list[Node]:
        """Literals with their languages, a linked resource giving its label. They become searchable."""
        if kind not in self.found:
            return []
        nodes = [node if node.text else Node(self.label(node)) for node in self.nodes(kind)]
        nodes = [node for node in nodes if node.text]
        self.words += [node.text for node in nodes]
        return nodes

    def miss(self, node: Node, what: str) -> None:
        """Count a link that cannot be shown."""
        if not (node.iri or node.term) or node.iri in self.unlabelled:
            return
        if node.iri:
            self.unlabelled.append(node.iri)
        known = self.vocabulary.meaning_of_property
        worded = [link for link, value in self.arcs(node) if value[0] == '"' and _WORD.search(text_of(value))]
        unknown = sorted((link for link in worded if link not in known), key=lambda link: not _LABEL.search(link))
        kind = (
            f"A link to {what} has no label that ldindex knows, so it is not shown. If {shorten(unknown[0][1:-1])} "
            "is its label, list that as a 'name' under [properties] in a vocabulary file"
            if unknown
            else f"A link to {what} has no label in the record's dump, so it is not shown. "
            "Add the data that describes it to the source"
        )
        self.warn(kind, node.iri or "a blank node")

    def warn(self, kind: str, example: str = "") -> None:
        subject = self.context.subject
        self.context.warnings.add(kind, f"{example} in {subject}" if example else subject)

    def searchable(self) -> list[str]:
        """The words, less the addresses in them."""
        words = unique(self.words)
        if ":" in "".join(words):
            return unique([_NOT_WORDS.sub("", text).strip() if ":" in text else text for text in words])
        return words
