"""From the elements that a stylesheet selects to the literals and resources that they stand for."""

from typing import Any

from lxml.etree import _Element as Element

from indexer.lower.context import Context
from indexer.lower.xpath import as_list
from indexer.rdf.terms import FIRST, NIL, RDF, REST, Graph, Term, literal
from indexer.record.nodes import Node, literal_node

_DESCRIPTION, _ABOUT, _RESOURCE, _NODE_ID, _PARSE_TYPE = (
    f"{{{RDF}}}{name}" for name in ("Description", "about", "resource", "nodeID", "parseType")
)
_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def nodes_of(selected: Any, context: Context) -> list[Node]:
    """An element may be a property or a description. A list gives its members, in order."""
    facts = context.facts
    found: list[Node] = []
    for value in selected if isinstance(selected, list) else as_list(selected):
        if isinstance(value, str):
            found.append(literal_node(value))
        elif not len(value):
            if text := value.text:
                found.append(literal_node(text, value.get(_LANG, "")))
            elif term := _name_of(value):
                found += facts.read([term])
        elif value.tag == _DESCRIPTION:
            found.append(facts.node(_described(value, context)))
        elif (syntax := value.get(_PARSE_TYPE)) is None:
            found += facts.read([_described(value[0], context)])
        elif syntax == "Collection":
            found += [facts.node(_described(member, context)).as_listed() for member in value]
        else:
            found.append(literal_node("".join(map(str, value.itertext()))))
    return found


def _name_of(element: Element) -> Term:
    if iri := element.get(_ABOUT) or element.get(_RESOURCE):
        return f"<{iri}>"
    label = element.get(_NODE_ID)
    return f"_:{label}" if label else ""


def _described(description: Element, context: Context) -> Term:
    if description.getroottree().getroot() is context.source:
        return _name_of(description)
    # The stylesheet made this one, or read it from a file of its own, so the dump knows nothing of it.
    graph: Graph = {}
    term = _read_into(graph, description, f"_:own{len(context.facts.context.graph)}-")
    context.facts.learn(graph)
    return term


def _read_into(graph: Graph, description: Element, prefix: str) -> Term:
    subject = _name_of(description) or f"{prefix}{len(graph)}"
    if len(description) or subject[0] == "_":
        graph.setdefault(subject, [])
    for child in description.iterchildren("{*}*"):
        value = _name_of(child) or literal("".join(map(str, child.itertext())), child.get(_LANG))
        members = [] if child.get(_PARSE_TYPE) == "Literal" else list(child.iterchildren("{*}*"))
        if child.get(_PARSE_TYPE) == "Collection":
            value = NIL
            for member in reversed([_read_into(graph, member, prefix) for member in members]):
                cell = f"{prefix}{len(graph)}"
                graph[cell], value = [(FIRST, member), (REST, value)], cell
        elif members:
            value = _read_into(graph, members[0], prefix)
        graph[subject].append(("<" + str(child.tag).replace("{", "").replace("}", "") + ">", value))
    return subject
