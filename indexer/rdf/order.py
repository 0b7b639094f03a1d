"""The order of a property's values. RDF has none, so a source that has one states it beside the values:

<book> ld:order [ ld:property dct:title ; rdf:_1 "First" ; rdf:_2 "Second" ] .
"""

from indexer.rdf.terms import RDF, Arc, Graph, Term

ORDER, PROPERTY = "<urn:ldindex:order>", "<urn:ldindex:property>"
_MEMBER = f"<{RDF}_"


def member_number(predicate: Term) -> int | None:
    """3 for rdf:_3, and None for any other kind of predicate."""
    digits = predicate[len(_MEMBER) : -1]
    return int(digits) if predicate.startswith(_MEMBER) and digits.isdecimal() else None


def in_stated_order(graph: Graph) -> Graph:
    """The graph with its values in the stated order, and without the statements of that order."""
    # Arcs are sorted, so only a description that ends in a URN can have one.
    candidates = [subject for subject, arcs in graph.items() if arcs and arcs[-1][0] >= ORDER]
    if not candidates:
        return graph
    ordered = dict(graph)
    for subject in candidates:
        places: dict[Arc, int] = {}
        for predicate, statement in graph[subject]:
            if predicate == ORDER:
                ordered.pop(statement, None)
                places |= _places(graph.get(statement, []))
        arcs = [arc for arc in graph[subject] if arc[0] != ORDER]
        ordered[subject] = sorted(arcs, key=lambda arc: (arc[0], arc not in places, places.get(arc, 0)))
    return ordered


def _places(statement: list[Arc]) -> dict[Arc, int]:
    ordered_property = next((value for predicate, value in statement if predicate == PROPERTY), "")
    numbered = [(number, value) for predicate, value in statement if (number := member_number(predicate))]
    return {(ordered_property, value): number for number, value in sorted(numbered, reverse=True)}
