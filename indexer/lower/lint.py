"""Mistakes that libxslt would report only while it runs, and then without a name or a line."""

import difflib
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from lxml import etree

from indexer.errors import SetupError
from indexer.lower import xpath
from indexer.lower.sheets import XSL, Sheets, shown
from indexer.text import CURLY_QUOTES, STRAIGHT_QUOTES

OWN = "urn:ldindex:xslt"
PHP = "http://php.net/xsl"

_STANDARD_NAMES = """last position count id local-name namespace-uri name string concat starts-with contains
    substring-before substring-after substring string-length normalize-space translate boolean not true false lang
    number sum floor ceiling round document key format-number current unparsed-entity-uri generate-id system-property
    element-available function-available"""
_STANDARD = _STANDARD_NAMES.split()
_INSTRUCTION_NAMES = """apply-imports apply-templates attribute attribute-set call-template choose comment copy copy-of
    decimal-format document element fallback for-each if import include key message namespace-alias number otherwise
    output param preserve-space processing-instruction sort strip-space stylesheet template text transform value-of
    variable when with-param"""
_INSTRUCTIONS = _INSTRUCTION_NAMES.split()
_ENGINE_NAMESPACES = (
    "http://exslt.org/",
    "http://xmlsoft.org/XSLT/",
    "http://icl.com/saxon",
    "http://www.jclark.com/xt",
)
_EXPRESSIONS = ("select", "test", "match", "use", "count", "from", "value")
_TEMPLATE_PART = re.compile(r"""\{\{|\{((?:[^}'"]|'[^']*'|"[^"]*")+)\}""")


@dataclass(frozen=True, slots=True)
class Expression:
    text: str
    file: str
    element: "etree._Element"

    @property
    def tree(self) -> xpath.Node:
        return xpath.parse(self.text)

    def calls(self) -> Iterator[tuple[str | None, str]]:
        for call in (node for node in xpath.walk(self.tree) if isinstance(node, xpath.Call)):
            prefix, _, name = call.name.rpartition(":")
            yield (self.element.nsmap.get(prefix) if prefix else None), name

    def terms(self) -> Iterator[str]:
        """The IRIs of the elements that it names. A whole namespace ends in a star."""
        for name in xpath.name_tests(self.tree):
            prefix, _, local = name.rpartition(":")
            if prefix and (namespace := self.element.nsmap.get(prefix)):
                yield namespace + local

    def fault(self, problem: str) -> SetupError:
        return SetupError(problem, shown(self.file), self.element.sourceline)


def expressions(sheets: Sheets) -> Iterator[Expression]:
    """Every XPath expression and pattern."""
    for file, root in sheets.trees():
        is_stylesheet = str(root.tag).startswith(XSL)
        for top in root if is_stylesheet else [root]:
            if is_stylesheet and not str(top.tag).startswith((XSL, "{http://exslt.org/functions}")):
                continue  # data, or a comment
            yield from expressions_in(top, file)


def expressions_in(top: "etree._Element", file: str) -> Iterator[Expression]:
    return (expression for element in top.iter(etree.Element) for expression in expressions_of(element, file))


def expressions_of(element: "etree._Element", file: str) -> Iterator[Expression]:
    is_instruction = str(element.tag).startswith((XSL, "{http://exslt.org/"))
    for attribute, value in element.items():
        if is_instruction and attribute in _EXPRESSIONS:
            yield Expression(value, file, element)
        elif "{" in value:
            yield from (Expression(part, file, element) for part in _TEMPLATE_PART.findall(value) if part)


def check(sheets: Sheets, own_functions: Collection[str], php_functions: Collection[str]) -> None:
    roots = list(sheets.trees())

    def declared(*tags: str) -> set[str]:
        return {element.get("name", "").rpartition(":")[2] for _, root in roots for element in root.iter(*tags)}

    variables, templates = declared(f"{XSL}variable", f"{XSL}param"), declared(f"{XSL}template")
    defined = declared("{http://exslt.org/functions}function")
    for file, root in roots:
        for element in root.iter(f"{XSL}*"):
            if (name := etree.QName(element).localname) not in _INSTRUCTIONS:
                hint = f'{_hint(name, _INSTRUCTIONS)} For XSLT 2 or 3, set version="2.0".'
                raise SetupError(f"xsl:{name} is not XSLT 1.0.{hint}", shown(file), element.sourceline)
        for call in root.iter(f"{XSL}call-template"):
            if (name := call.get("name", "").rpartition(":")[2]) not in templates:
                raise SetupError(
                    f"no template is named '{name}'.{_hint(name, templates)}", shown(file), call.sourceline
                )
    own_files = {file for file in sheets.stylesheets if sheets.is_own(file)}
    for expression in (each for each in expressions(sheets) if each.file in own_files):
        _check_names(expression, variables)
        for namespace, name in expression.calls():
            if namespace == PHP:
                _check_php(expression, php_functions)
            elif namespace is None and name not in _STANDARD and not _is_guarded(expression):
                raise expression.fault(f"XSLT 1.0 has no function {name}().{_hint(name, _STANDARD)}")
            elif namespace and not namespace.startswith(_ENGINE_NAMESPACES) and name not in defined:
                if namespace != OWN and difflib.get_close_matches(namespace, [OWN], 1, 0.75):
                    lines = sheets.files[expression.file].decode().split("\n")
                    line = next((number for number, text in enumerate(lines, 1) if namespace in text), None)
                    raise SetupError(f"the namespace of ldindex's functions is {OWN}.", shown(expression.file), line)
                known = own_functions if namespace == OWN else ()
                if name not in known and not _is_guarded(expression):
                    raise expression.fault(f"there is no function {name}() in {namespace}.{_hint(name, known)}")


def _check_names(expression: Expression, variables: Collection[str]) -> None:
    try:
        etree.XPath(expression.text)
    except etree.XPathSyntaxError as error:
        if curly := next((mark for mark in expression.text if mark in CURLY_QUOTES), None):
            raise expression.fault(STRAIGHT_QUOTES.format(curly)) from error
        raise expression.fault(f"this is not valid XPath 1.0 ({error}): {shown(expression.text)}") from error
    nodes = list(xpath.walk(expression.tree))
    functions = [node.name for node in nodes if isinstance(node, xpath.Call)]
    for prefix in (name.rpartition(":")[0] for name in (*functions, *xpath.name_tests(expression.tree))):
        if prefix not in ("", "xml") and prefix not in expression.element.nsmap:
            raise expression.fault(f'the prefix {prefix} is not declared. Add xmlns:{prefix}="..." to the stylesheet.')
    for name in (node.name.rpartition(":")[2] for node in nodes if isinstance(node, xpath.Variable)):
        if name not in variables:
            raise expression.fault(f"${name} is not declared by any xsl:param or xsl:variable.{_hint(name, variables)}")


def _check_php(expression: Expression, supported: Collection[str]) -> None:
    calls = (node for node in xpath.walk(expression.tree) if isinstance(node, xpath.Call) and ":function" in node.name)
    for name in (
        first.written[1:-1] for call in calls for first in call.arguments[:1] if isinstance(first, xpath.Constant)
    ):
        if php_name(name) not in supported:
            raise expression.fault(
                f"the PHP function {name} is not supported, as ldindex runs no PHP. "
                f"Remove the call, or use one of: {', '.join(sorted(supported))}."
            )


def php_name(name: str) -> str:
    """A PHP function's name without the namespace of its class."""
    return name.rpartition("\\")[2]


def _is_guarded(expression: Expression) -> bool:
    outer = [expression.element, *expression.element.iterancestors()]
    tests = [*outer, *(earlier for each in outer for earlier in each.itersiblings(f"{XSL}when", preceding=True))]
    return any("function-available" in element.get("test", "") for element in tests)


def _hint(name: str, known: Collection[str]) -> str:
    near = difflib.get_close_matches(name, list(known), 1)
    return f" Did you mean {near[0]}?" if near else ""
