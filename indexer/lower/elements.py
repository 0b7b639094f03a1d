"""From the elements that a stylesheet selects to the literals and resources that they stand for."""

from typing import Any

from lxml.etree import _Element as Element

from indexer.lower.arguments import as_list
from indexer.lower.scope import Scope
from indexer.rdf.terms import FIRST, NIL, RDF, REST, TYPE, Graph, Term, literal
from indexer.record.nodes import Node, literal_node

_DESCRIPTION, _ABOUT, _RESOURCE, _NODE_ID, _PARSE_TYPE = (
    f"{{{RDF}}}{name}" for name in ("Description", "about", "resource", "nodeID", "parseType")
)
_SYNTAX = (f"{{{RDF}}}", "{http://www.w3.org/XML/1998/namespace}")
_LANG = "{http://www.w3.org/XML/1998/namespace}lang"


def nodes_of(selected: Any, scope: Scope) -> list[Node]:
    """An element may be a property or a description. A list gives its members, in order."""
    facts = scope.facts
    found: list[Node] = []
    for value in selected if isinstance(selected, list) else as_list(selected):
        if isinstance(value, str):
            found.append(literal_node(value))
        elif not len(value):
            if text := value.text:
                found.append(literal_node(text, value.get(_LANG, "")))
            elif value.tag == _DESCRIPTION:
                found += facts.read([_described(value, scope)])
            elif term := _name_of(value):
                found += facts.read([term])
        elif _is_description(value):
            found += facts.read([_described(value, scope)])
        elif (syntax := value.get(_PARSE_TYPE)) is None:
            found += facts.read([_described(each, scope) for each in value.iterchildren("{*}*")])
        elif syntax == "Collection":
            found += [facts.node(_described(member, scope)).as_listed() for member in value]
        elif syntax == "Resource":
            found += facts.read([_described(value, scope)])
        else:
            found.append(literal_node("".join(map(str, value.itertext()))))
    return found


def _name_of(element: Element) -> Term:
    if iri := element.get(_ABOUT) or element.get(_RESOURCE):
        return f"<{iri}>"
    label = element.get(_NODE_ID)
    return f"_:{label}" if label else ""


def _is_description(element: Element) -> bool:
    """Outside the typed shape, only a stylesheet's own description is named after its class."""
    if element.tag == _DESCRIPTION or element.get(_ABOUT) or element.get(_NODE_ID):
        return True
    name = str(element.tag).rpartition("}")[2]
    return name[:1].isupper() and not name[1:2].isdecimal() and element[0].tag != _DESCRIPTION


def _described(description: Element, scope: Scope) -> Term:
    # lxml hands over a node of another tree as a copy without a parent, which it says is of this one.
    top = description
    while (parent := top.getparent()) is not None:
        top = parent
    if top is scope.source:
        return _name_of(description)
    # The stylesheet made this one, or read it from a file of its own, so the dump knows nothing of it.
    graph: Graph = {}
    term = _read_into(graph, description, f"_:own{len(scope.facts.context.graph)}-")
    scope.facts.learn(graph)
    return term


def _read_into(graph: Graph, description: Element, prefix: str) -> Term:
    subject = _name_of(description) or f"{prefix}{len(graph)}"
    arcs = [
        (_term(name), literal(text))
        for name, text in description.items()
        if name.startswith("{") and not name.startswith(_SYNTAX)
    ]
    if description.tag != _DESCRIPTION and description.get(_PARSE_TYPE) is None:
        arcs.append((TYPE, _term(description.tag)))
    if arcs or len(description) or subject[0] == "_":
        graph.setdefault(subject, []).extend(arcs)
    for child in description.iterchildren("{*}*"):
        value = _name_of(child) or literal("".join(map(str, child.itertext())), child.get(_LANG))
        members = [] if child.get(_PARSE_TYPE) == "Literal" else list(child.iterchildren("{*}*"))
        if child.get(_PARSE_TYPE) == "Collection":
            value = NIL
            for member in reversed([_read_into(graph, member, prefix) for member in members]):
                cell = f"{prefix}{len(graph)}"
                graph[cell], value = [(FIRST, member), (REST, value)], cell
        elif child.get(_PARSE_TYPE) == "Resource":
            value = _read_into(graph, child, prefix)
        elif members:
            value = _read_into(graph, members[0], prefix)
        graph[subject].append((_term(child.tag), value))
    return subject


def _term(name: object) -> Term:
    return "<" + str(name).replace("{", "").replace("}", "") + ">"
