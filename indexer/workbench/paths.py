"""The location paths in a stylesheet, each as an XPath that finds whether it can match in a record's XML."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lxml import etree

from indexer.lower import xpath
from indexer.lower.lint import Expression
from indexer.lower.sheets import XSL

_ONLY_IN_XSLT = ("current", "key", "document", "generate-id", "format-number")
_LATER_LOOPS = tuple(XSL + name for name in ("for-each-group", "iterate", "merge", "source-document"))
_RECORD = "/*/*[1]"
_ANYWHERE = "/descendant-or-self::node()"


@dataclass(frozen=True, slots=True)
class Location:
    text: str  # as written, less the predicates that only a running stylesheet can judge
    names: tuple[str, ...]  # of the elements and attributes on its way
    is_rooted_elsewhere: bool  # it starts from a variable or a function, and so perhaps in another document
    contexts: tuple[str, ...]

    @property
    def xpath(self) -> str:
        return _joined(self.contexts, self.text)


def locations(expression: Expression) -> Iterator[Location]:
    element = expression.element
    if element.xpath("ancestor-or-self::*/@xpath-default-namespace"):
        return iter(())
    is_pattern = expression.text in (element.get("match"), element.get("count"), element.get("from"))
    return _scan(expression.tree, (_ANYWHERE,) if is_pattern else _contexts(element))


def _scan(node: xpath.Node, contexts: tuple[str, ...]) -> Iterator[Location]:
    match node:
        case xpath.Path():
            yield from _scan(node.start, contexts) if node.start else ()
            for predicate in (each for step in node.steps for each in step.predicates if not _stands_alone(each)):
                yield from _scan(predicate, (_ANYWHERE,))
            steps = [replace(step, predicates=tuple(filter(_stands_alone, step.predicates))) for step in node.steps]
            path = xpath.Path(
                None, node.is_absolute, tuple(steps[1:] if node.start and not steps[0].written else steps)
            )
            names = tuple(xpath.name_tests(path))
            yield Location(xpath.spell(path), names, bool(node.start), (_ANYWHERE,) if node.start else contexts)
        case xpath.Filtered():
            yield from _scan(node.primary, contexts)
            for predicate in node.predicates:
                yield from _scan(predicate, (_ANYWHERE,))
        case xpath.Call(arguments=parts) | xpath.Operation(operands=parts):
            for part in parts:
                yield from _scan(part, contexts)
        case xpath.Unparsed():
            for part in node.parts:
                yield from _scan(part, (_ANYWHERE,))


def _stands_alone(node: xpath.Node) -> bool:
    """Whether plain XPath can judge it: so if it has no variable and no function of XSLT or of an extension."""
    return not any(
        isinstance(each, xpath.Variable | xpath.Unparsed)
        or (isinstance(each, xpath.Call) and (":" in each.name or each.name in _ONLY_IN_XSLT))
        for each in xpath.walk(node)
    )


def _joined(contexts: tuple[str, ...], path: str) -> str:
    if path.startswith("/"):
        return path
    return " | ".join(f"{context.removesuffix('/')}/{path}" for context in contexts)


def _is_called_by_library(template: "etree._Element") -> bool:
    name, calls = template.get("name"), template.getroottree().iter(f"{XSL}call-template")
    return name in ("fields", "facts") and all(call.get("name") != name for call in calls)


def _contexts(element: "etree._Element") -> tuple[str, ...]:
    """Where the current node can be. In most named templates and in a function, that is anywhere."""
    for outer in element.iterancestors():
        if outer.tag == f"{XSL}for-each":
            text, starts = outer.get("select", ""), _contexts(outer)
        elif outer.tag == f"{XSL}template" and outer.get("name") is None:
            text, starts = outer.get("match", ""), (_ANYWHERE,)
        elif outer.tag == f"{XSL}template" and _is_called_by_library(outer):
            return (_RECORD,)
        elif outer.tag in _LATER_LOOPS:
            break
        else:
            continue
        tree = xpath.parse(text)
        paths = tree.operands if isinstance(tree, xpath.Operation) and tree.operator == "|" else (tree,)
        is_sorting = element.tag == f"{XSL}sort" and element.getparent() is not outer
        if is_sorting or not all(
            isinstance(path, xpath.Path) and not path.start and _stands_alone(path) for path in paths
        ):
            break
        return tuple(_joined((start,), xpath.spell(path)) for start in starts for path in paths)
    return (_ANYWHERE,)
