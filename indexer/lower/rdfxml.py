"""The RDF/XML that stylesheets see: valid, sorted, and the same bytes for the same graph."""

import re
from collections import Counter
from functools import lru_cache
from hashlib import blake2b

from indexer.rdf.prefixes import PREFIX_OF, expand
from indexer.rdf.terms import FIRST, NIL, RDF, REST, TYPE, Graph, Term, split_literal
from indexer.tally import Warnings

CONTROL_CHARACTERS = "Control characters were replaced by spaces"
_UNWRITABLE = "Statements were left out of the XML, as their predicate cannot be an element name"

_MOST_NESTING = 100  # resources; libxml2 and libxslt recurse
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_NAME_START = "A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_LOCAL_NAME = re.compile(f"[{_NAME_START}][{_NAME_START}0-9.\u00b7\u0300-\u036f-]*$")
_SYNTAX_NAMES = "RDF ID about bagID parseType resource nodeID li aboutEach aboutEachPrefix datatype Description"
_RESERVED = {f"<{RDF}{name}>" for name in _SYNTAX_NAMES.split()}
_MEMBER = f"<{RDF}_"
_VAGUE_CLASSES = {
    expand(name) for name in ("owl:Thing", "owl:NamedIndividual", "rdfs:Resource", "foaf:Agent", "dct:Agent")
}

Value = Term | tuple[Term, ...]  # a tuple is a list's members
Tree = dict[Term, list[tuple[Term, Value]]]
Home = tuple[Term, Term, Value] | None  # the arc under which a resource is described in full; None: the top level


def rdfxml(graph: Graph, record: Term, shape: str, warnings: Warnings) -> str:
    """The graph in one of the three shapes, with the record first."""
    if shape == "flat":
        return _Writer(graph, record, shape, "never", warnings).document()
    # A resource linked from several places is repeated at each, unless that makes the document grow too much.
    for repeats in ("whole", "literals"):
        try:
            return _Writer(graph, record, shape, repeats, warnings).document()
        except _TooLarge:
            continue
    return _Writer(graph, record, shape, "never", warnings).document()


class _TooLarge(Exception):
    pass


@lru_cache(maxsize=8192)
def element_name(iri: Term) -> tuple[str, str] | None:
    """The qualified name for a predicate or class, and its namespace's declaration."""
    local = _LOCAL_NAME.search(iri[1:-1])
    if local is None or iri in _RESERVED:
        return None
    namespace = iri[1 : 1 + local.start()]
    if not namespace.isascii() or namespace == "http://www.w3.org/2000/xmlns/":
        return None  # libxml2 takes only URIs as namespaces
    prefix = PREFIX_OF.get(namespace) or "n" + blake2b(namespace.encode(), digest_size=5).hexdigest()
    return f"{prefix}:{local[0]}", f' xmlns:{prefix}="{namespace.replace("&", "&amp;")}"'


def _reference(node: Term, attribute: str) -> str:
    if node[0] == "_":
        return f' rdf:nodeID="{node[2:]}"'
    return f' rdf:{attribute}="{node[1:-1].replace("&", "&amp;")}"'


@lru_cache(maxsize=4096)
def _link(name: str, node: Term) -> str:
    return f"<{name}{_reference(node, 'resource')}/>"


class _Writer:
    def __init__(self, graph: Graph, record: Term, shape: str, repeats: str, warnings: Warnings) -> None:
        self._record, self._shape, self._repeats, self._final_warnings = record, shape, repeats, warnings
        self._warnings = Warnings()
        predicates = {predicate for arcs in graph.values() for predicate, _ in arcs}
        self._names: dict[Term, str] = {}
        self._declarations = {f' xmlns:rdf="{RDF}"'}
        for predicate in predicates:
            if name := element_name(predicate):
                self._names[predicate] = name[0]
                self._declarations.add(name[1])
        if len(self._names) < len(predicates):
            graph = self._writable(graph)
        if f"{_MEMBER}10>" in predicates:
            graph = {subject: sorted(arcs, key=_member_order) for subject, arcs in graph.items()}
        self._tree: Tree = _with_lists(graph) if FIRST in predicates and shape != "flat" else graph  # type: ignore[assignment]
        self._homes: dict[Term, Home] = {}
        self._parts: list[str] = []
        self._open = {record}
        self._allowance = 2000 + 2 * sum(map(len, graph.values()))

    def document(self) -> str:
        for node in self._top_level():
            self._describe(node, True)
        self._final_warnings.merge(self._warnings)
        return f"<rdf:RDF{''.join(sorted(self._declarations))}>{''.join(self._parts)}</rdf:RDF>"

    def _writable(self, graph: Graph) -> Graph:
        for subject, arcs in graph.items():
            for predicate in (predicate for predicate, _ in arcs if predicate not in self._names):
                self._warnings.add(_UNWRITABLE, f"{predicate} of {subject}")
        return {subject: [arc for arc in arcs if arc[0] in self._names] for subject, arcs in graph.items()}

    def _top_level(self) -> list[Term]:
        """Give each resource its home, as near to the record as can be."""
        tree, homes = self._tree, self._homes
        if self._shape == "flat":
            return [self._record, *(node for node in tree if node != self._record)]
        tops = self._settle(self._record)
        if len(homes) < len(tree) + (self._record not in tree):
            linked = {node for arcs in tree.values() for _, value in arcs for node in _nodes(value)}
            for node in sorted(tree, key=linked.__contains__):
                if node not in homes:
                    tops += self._settle(node)
        return tops

    def _settle(self, root: Term) -> list[Term]:
        tree, homes = self._tree, self._homes
        homes[root] = None
        tops, queue = [root], [(root, 0)]
        for parent, depth in queue:
            for predicate, value in tree.get(parent, ()):
                if value not in tree and value.__class__ is str:
                    continue
                for node in (value,) if isinstance(value, str) else value:
                    if node in homes or node not in tree:
                        continue
                    if depth < _MOST_NESTING:
                        homes[node] = parent, predicate, value
                        queue.append((node, depth + 1))
                    else:
                        homes[node] = None
                        queue.append((node, 0))
                        tops.append(node)
        return tops

    def _describe(self, node: Term, at_home: bool) -> None:
        write, names, tree = self._parts.append, self._names, self._tree
        arcs = tree.get(node, [])
        if not at_home:
            # A list written twice would be read back as two lists.
            only_literals = self._repeats == "literals"
            arcs = [arc for arc in arcs if isinstance(arc[1], str) and (not only_literals or _is_label(arc[0], arc[1]))]
            self._allowance -= len(arcs) + 1 + sum(len(value) >> 10 for _, value in arcs)
            if self._allowance < 0:
                raise _TooLarge
        element = "rdf:Description"
        if self._shape == "typed":
            element, arcs, names = self._abbreviated(arcs)
        write(f"<{element}{_reference(node, 'about')}>")
        self._open.add(node)
        for predicate, value in arcs:
            name = names[predicate]
            if isinstance(value, tuple):
                self._list(name, value, (node, predicate, value))
            elif value[0] == '"':
                if "&" in value or "<" in value or ">" in value or "\\" in value or not value.isprintable():
                    write(self._literal(name, value, node))
                elif value[-1] == '"':
                    write(f"<{name}>{value[1:-1]}</{name}>")
                else:
                    text, _, language = value[1:].rpartition('"@')
                    write(f'<{name} xml:lang="{language}">{text}</{name}>')
            elif value in tree and self._shape != "flat":
                is_home = at_home and self._homes[value] == (node, predicate, value)
                if is_home or self._may_repeat(value):
                    write(f"<{name}>")
                    self._describe(value, is_home)
                    write(f"</{name}>")
                else:
                    write(_link(name, value))
            else:
                write(_link(name, value))
        if node != self._record:
            self._open.discard(node)
        write(f"</{element}>")

    def _may_repeat(self, node: Term) -> bool:
        return self._repeats != "never" and node not in self._open and len(self._open) < _MOST_NESTING

    def _list(self, name: str, members: tuple[Term, ...], arc: Home) -> None:
        self._parts.append(f'<{name} rdf:parseType="Collection">')
        written = set()
        for member in members:
            is_home = member not in written and self._homes.get(member) == arc
            written.add(member)
            if is_home or (member in self._tree and self._may_repeat(member)):
                self._describe(member, is_home)
            else:
                self._parts.append(f"<rdf:Description{_reference(member, 'about')}/>")
        self._parts.append(f"</{name}>")

    def _literal(self, name: str, term: Term, owner: Term) -> str:
        text, language, datatype = split_literal(term)
        if _ILLEGAL.search(text):
            text = _ILLEGAL.sub(" ", text)
            self._warnings.add(CONTROL_CHARACTERS, f"{name} of {owner}")
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
        about = f' xml:lang="{language}"' if language else _reference(f"<{datatype}>", "datatype") if datatype else ""
        return f"<{name}{about}>{text}</{name}>"

    def _abbreviated(self, arcs: list[tuple[Term, Value]]) -> tuple[str, list[tuple[Term, Value]], dict[Term, str]]:
        """Jena's abbreviations: a class as the element's name, and rdf:li for a container's members."""
        names = self._names
        members = [predicate for predicate, _ in arcs if predicate.startswith(_MEMBER)]
        if members and members == [f"{_MEMBER}{number}>" for number in range(1, len(members) + 1)]:
            names = names | dict.fromkeys(members, "rdf:li")
        classes = [o for p, o in arcs if p == TYPE and isinstance(o, str) and o[0] == "<" and o not in self._tree]
        for kind in sorted(classes, key=_VAGUE_CLASSES.__contains__):
            if name := element_name(kind):
                self._declarations.add(name[1])
                return name[0], [arc for arc in arcs if arc != (TYPE, kind)], names
        return "rdf:Description", arcs, names


def _is_label(predicate: Term, value: Term) -> bool:
    return value[0] == '"' or (predicate == TYPE and value[0] == "<")


def _nodes(value: Value) -> tuple[Term, ...]:
    return value if isinstance(value, tuple) else (value,)


def _member_order(arc: tuple[Term, Term]) -> tuple[Term, int]:
    number = arc[0][len(_MEMBER) : -1]
    return (_MEMBER, int(number)) if arc[0].startswith(_MEMBER) and number.isdecimal() else (arc[0], 0)


def _with_lists(graph: Graph) -> Tree:
    """The graph with each list that parseType="Collection" can spell folded into a tuple."""
    plain_cells = {node for node, arcs in graph.items() if len(arcs) == 2 and (arcs[0][0], arcs[1][0]) == (FIRST, REST)}
    to_cells = [(node, arc) for node, arcs in graph.items() for arc in arcs if arc[1] in plain_cells]
    links = Counter([cell for _, (_, cell) in to_cells if cell[0] == "_"])
    tree: Tree = dict(graph)  # type: ignore[arg-type]
    for subject, (predicate, head) in to_cells:
        if predicate in (FIRST, REST):
            continue
        cells: dict[Term, Term] = {}
        cell = head
        while links[cell] == 1 and cell not in cells:
            cells[cell], cell = graph[cell][0][1], graph[cell][1][1]
        if cell == NIL and cells and all(member[0] != '"' for member in cells.values()):
            folded = (predicate, tuple(cells.values()))
            tree[subject] = [folded if arc == (predicate, head) else arc for arc in tree[subject]]
            for cell in cells:
                del tree[cell]
    return tree
