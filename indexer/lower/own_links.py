"""Which links a librarian's own templates go through, so that the dump can bring what those lead to.

Each expression is evaluated over places in the RDF/XML in place of nodes. Where it cannot be told which of several
places is meant, all of them are.
"""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from lxml import etree
from lxml.etree import _Element as Element

from indexer.builtin import builtin
from indexer.dump.paths import ANY_PROPERTY, ANYWHERE, StylesheetLinks
from indexer.lower import lint, xpath
from indexer.lower.sheets import XSL, Sheets
from indexer.rdf.terms import RDF, Term

_MOST_LINKS = 6  # on one path. A template that calls itself has no end.
_MOST_PATHS = 2000
_LEVELS = ("root", "top", "description", "property", "description")  # each is followed by what it holds
_TEMPLATES_OF_THE_RECORD = ("fields", "facts")


class _Place(NamedTuple):
    kind: str  # one of the levels, or "about" or "resource" for those attributes
    links: tuple[Term, ...] = ()  # from the record. For a property or its "resource", the last is the property itself.


_Places = set[_Place]
_RECORD = _Place("description")


def own_links(sheets: Sheets) -> StylesheetLinks:
    tops = [
        top
        for file, root in sheets.trees()
        if sheets.is_own(file)
        for top in (root.iterchildren(f"{XSL}*", "{http://exslt.org/functions}*") if XSL in str(root.tag) else [root])
    ]
    # 'ldindex init' copies a profile's templates, and the profile's paths serve those.
    own = [top for top in tops if any(lint.expressions_in(top, "")) and _outline(top) not in _built_in_templates()]
    flow = _Flow(own, [top for top in tops if top.tag in (f"{XSL}variable", f"{XSL}param")])
    return StylesheetLinks(frozenset(flow.entered), frozenset(flow.named), bool(own))


class _Flow:
    def __init__(self, own: list[Element], variables: list[Element]) -> None:
        self.entered: set[tuple[Term, ...]] = set()
        self.named: set[Term] = set()
        # What each variable may hold, and what each mode or named template may be applied to.
        self._bound: defaultdict[tuple[str, str], _Places] = defaultdict(set)
        self._bound["mode", ""] = {_Place("property", (ANY_PROPERTY,))}
        for name in _TEMPLATES_OF_THE_RECORD:
            self._bound["template", name] = {_RECORD}
        for top in variables if own else ():
            self._instruction(top, {_Place("root")})
        self.entered.clear()
        self.named.clear()
        size = -1
        while size < (size := len(self.entered) + sum(map(len, self._bound.values()))) < _MOST_PATHS * 10:
            for top in own:
                self._instruction(top, self._context_of(top))

    def _context_of(self, top: Element) -> _Places:
        if top.tag not in (f"{XSL}template", f"{XSL}key"):
            return {_RECORD} if XSL not in str(top.tag) and top.getparent() is not None else {_Place("root")}
        places = set(self._bound["template", top.get("name", "")])
        pattern = xpath.parse(top.get("match", "."))
        for path in pattern.operands if isinstance(pattern, xpath.Operation) else [pattern] if top.get("match") else []:
            last = path.steps[-1] if isinstance(path, xpath.Path) and path.steps else None
            applied = self._bound["mode", top.get("mode", "")]
            places |= self._named_so(applied, last.test, top) if last else set()
            if not (isinstance(path, xpath.Path) and len(path.steps) == 1 and path.steps[0].test in ("*", "node()")):
                first = path.steps[0].test if isinstance(path, xpath.Path) and path.steps else ""
                level = "root" if first.endswith(":RDF") else "top" if _is_class(first) else "description"
                places |= self._value(path, {_Place(level)}, {_RECORD}, top)
        return places

    def _instruction(self, element: Element, here: _Places) -> None:
        selected: _Places = set()
        for expression in lint.expressions_of(element, ""):
            if expression.text != element.get("match"):
                found = self._value(expression.tree, here, here, element)
                selected = found if expression.text == element.get("select") else selected
        name, local_name = element.get("name", ""), str(element.tag).removeprefix(XSL)
        if local_name == "apply-templates":
            every = xpath.Step("child", "node()")
            selected = selected if element.get("select") else self._step(every, here, here, element)
            self._bound["mode", element.get("mode", "")] |= selected
        elif local_name == "call-template":
            self._bound["template", name] |= here
        elif local_name in ("variable", "param", "with-param"):
            copies = [copy.get("select", ".") for copy in element.iter(f"{XSL}copy-of")]
            for copied in copies:  # exsl:node-set() gives the root above the copies
                self._bound["variable", name] |= set(
                    map(_parent, self._value(xpath.parse(copied), here, here, element))
                )
            self._bound["variable", name] |= selected
        for child in element.iterchildren(etree.Element):
            is_inside = local_name.startswith("for-each") or child.tag == f"{XSL}sort"
            self._instruction(child, selected if is_inside else here)

    def _value(self, node: xpath.Node, here: _Places, current: _Places, element: Element) -> _Places:
        match node:
            case xpath.Path():
                places = {_Place("root")} if node.is_absolute else here
                places = self._value(node.start, here, current, element) if node.start else places
                for step in node.steps:
                    places = self._step(step, places, current, element)
                return places
            case xpath.Filtered():
                places = self._value(node.primary, here, current, element)
                for predicate in node.predicates:
                    self._value(predicate, places, current, element)
                return places
            case xpath.Variable():
                return set(self._bound["variable", node.name])
            case xpath.Call(name="current"):
                return current
            case xpath.Call(arguments=parts) | xpath.Operation(operands=parts):
                places = {place for part in parts for place in self._value(part, here, current, element)}
                # In the flat shape, a link is followed by looking its address up.
                is_key = isinstance(node, xpath.Call) and node.name == "key"
                if is_key or (isinstance(node, xpath.Operation) and any(place.kind == "about" for place in places)):
                    reached = {self._enter(place) for place in places if place.kind == "resource"}
                    return reached | {_RECORD} if is_key else places
                return set() if isinstance(node, xpath.Call) and node.name == "document" else places
            case xpath.Unparsed():
                terms = {term for name in xpath.name_tests(node) if (term := self._term(name, element))}
                self.entered.update((ANYWHERE, first, second) for first in terms for second in terms)
                return {_Place("property", (ANYWHERE, term)) for term in terms} | here
        return set()

    def _step(self, step: xpath.Step, places: _Places, current: _Places, element: Element) -> _Places:
        found: _Places
        if step.axis == "attribute":
            kind = step.test.rpartition(":")[2]
            found = {_Place(kind, place.links) for place in places} if kind in ("about", "resource") else set()
        elif step.test.endswith(")") and step.test != "node()":
            found = set()
        elif step.axis == "child":
            found = self._named_so(
                {self._child(place) for place in places if place.kind in _LEVELS}, step.test, element
            )
        elif step.axis.startswith("descendant"):
            # From the record down, that is whatever the dump holds.
            inside = {self._enter(place) for place in places if place.kind == "property"}
            found = inside | {_Place("description", (ANYWHERE,))}
            found = (
                found if step.test == "node()" else self._step(xpath.Step("child", step.test), found, current, element)
            )
        elif step.axis == "parent":
            found = set(map(_parent, places))
        elif step.axis.startswith("ancestor"):
            found = {_RECORD, _Place("top"), *map(_parent, places)}
        elif step.axis == "self":
            found = self._named_so(places, step.test, element)
        else:
            found = self._named_so({self._child(_parent(place)) for place in places}, step.test, element)
        for predicate in step.predicates:
            self._value(predicate, found, current, element)
        return found

    def _child(self, place: _Place) -> _Place:
        if place.kind == "property":
            return self._enter(place)
        kind = _LEVELS[_LEVELS.index(place.kind) + 1] if place.kind in _LEVELS else place.kind
        return _Place(kind, (*place.links, ANY_PROPERTY) if kind == "property" else place.links)

    def _enter(self, place: _Place) -> _Place:
        """The description inside a property. Two links of any kind in a row would bring in half the store."""
        links = tuple(link for link in place.links if not link.startswith(f"<{RDF}"))
        is_vague = links.count(ANY_PROPERTY) + links.count(ANYWHERE) > 1
        if len(links) > _MOST_LINKS or is_vague or len(self.entered) > _MOST_PATHS:
            return _Place("description", links[:-1])
        self.entered.update([links] if links else [])
        return _Place("description", links)

    def _named_so(self, places: _Places, test: str, element: Element) -> _Places:
        term = self._term(test, element)
        if not term:
            return places
        if _is_class(test):  # after //, the step may be to a description
            return {
                _parent(place) if place.kind == "property" and ANYWHERE in place.links else place for place in places
            }
        return {
            _Place(place.kind, (*place.links[:-1], term)) if place.kind == "property" else place
            for place in places
            if place.kind != "property" or place.links[-1] in (ANY_PROPERTY, term)
        }

    def _term(self, test: str, element: Element) -> Term:
        prefix, _, local_name = test.rpartition(":")
        if not (namespace := element.nsmap.get(prefix) if prefix else None):
            return ""
        if namespace != RDF and local_name != "*":
            self.named.add(f"<{namespace}{local_name}>")
        return f"<{namespace}{local_name}>"


def _parent(place: _Place) -> _Place:
    if place.kind == "property":
        return _Place("description", place.links[:-1])
    if place.kind in ("description", "resource"):
        return _Place("property", place.links) if place.links not in ((), (ANYWHERE,)) else _Place("top")
    return _Place("description", place.links) if place.kind == "about" else _Place("root")


def _is_class(test: str) -> bool:
    """As element names go: RDA's properties start with a capital too, but then have a number."""
    local_name = test.rpartition(":")[2]
    return local_name[:1].isupper() and not local_name[1:2].isdecimal()


def _outline(template: Element) -> str:
    return repr([(element.tag, sorted(element.items())) for element in template.iter(etree.Element)])


@cache
def _built_in_templates() -> frozenset[str]:
    roots = [etree.parse(file).getroot() for file in builtin("xslt").glob("*.xsl")]
    return frozenset(_outline(template) for root in roots for template in root.iterchildren(etree.Element))
