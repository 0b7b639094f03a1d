"""Values that come with a label for people in place of a property, as the metadata of a IIIF manifest do."""

import re
from html import unescape

from lxml.etree import _Element as Element

from indexer.lower.arguments import as_string
from indexer.record.facts import Fact, Facts
from indexer.record.guessing import kind_of_name
from indexer.record.nodes import literal_node
from indexer.record.scripts import key_part

_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_NEXT_VALUE = re.compile(r"(?i)<br\s*/?>|</(?:li|p)>|</a>\s*[,;|]?\s*(?=<a)")
_ADDRESS = re.compile(r"""https?://[^\s"'<>]+""")
_LISTS = ("creator", "contributor", "subject", "place", "period", "language", "type", "identifier")


def report_labelled(facts: Facts, label: str, values: list[Element | str]) -> None:
    """The values may be HTML, and may say the same in several languages."""
    kind, detail = kind_of_name(label, facts.vocabulary)
    nodes = []
    for value in values:
        text, language = as_string(value), "" if isinstance(value, str) else value.get(_LANG, "")
        if kind in ("url", "thumbnail"):
            pieces = _ADDRESS.findall(unescape(text))[:1]
        else:
            pieces = _NEXT_VALUE.split(text) if kind in _LISTS else [text]
        nodes += [node for piece in pieces if (node := literal_node(piece, language)).text]
    facts.report("text", nodes)
    nodes = facts.preferred(nodes)
    if kind == "title" and nodes:
        # The label of the whole is often its shelf mark. It stays the title if it says the same as this one.
        own, stated = key_part(nodes[0].text), facts.nodes("title")
        if facts.found.get("title", [Fact([])])[0].detail or any(
            own in key_part(x.text) or key_part(x.text) in own for x in stated
        ):
            kind = "other-title"
        else:
            facts.found["other-title"] = facts.found.pop("title", []) + facts.found.get("other-title", [])
            detail = nodes[0].language or "und"
    if kind:
        facts.report(kind, nodes, detail)
