"""Which properties a librarian's own templates read, so that the dump can bring what those link to."""

import re
from functools import cache

from lxml import etree
from lxml.etree import _Element as Element

from indexer.builtin import builtin, is_builtin
from indexer.dump.paths import StylesheetLinks
from indexer.lower import lint
from indexer.lower.sheets import XSL, Sheets, on_disk
from indexer.rdf.terms import RDF, Term

# A prefixed name that is no function, variable or attribute, with what stands before and after it.
_NAME = re.compile(
    r"(?P<is_further>[\w*\]]\s*/\s*)?(?<![\w$@.-])(?P<prefix>[A-Za-z_][\w.-]*):(?P<local>[A-Za-z_][\w.-]*+)(?!\s*\()"
    r"(?=(?P<is_entered>(?:\[[^\]]*\])*\s*/+\s*(?:\*|\w+:\w)|\s*\[\s*\*)?)"
)
# In a template for a property, these go into the description of its value.
_GOES_IN = re.compile(r"(?:^|[\s(|,])(?:\*|rdf:Description|\./+\*|\.//)(?![\w-])")


def own_links(sheets: Sheets) -> StylesheetLinks:
    entered, entered_further, named = set[Term](), set[Term](), set[Term]()
    is_own: dict[Element, bool] = {}
    for expression in lint.expressions(sheets):
        if is_builtin(on_disk(expression.file)):
            continue
        top = next(iter([expression.element, *expression.element.iterancestors()][-2:-1]), expression.element)
        if top not in is_own:
            is_own[top] = _outline(top) not in _built_in_templates()
        if not is_own[top]:
            continue  # 'ldindex init' copies a profile's templates, and the profile's paths serve those
        is_pattern = expression.element.get("match") == expression.text
        is_loop = expression.element.tag == f"{XSL}for-each"
        for name in _NAME.finditer(expression.code):
            namespace = expression.element.nsmap.get(name["prefix"])
            if not namespace or namespace == RDF:
                continue
            predicate = f"<{namespace}{name['local']}>"
            named.add(predicate)
            if name["is_entered"] or ((is_pattern or is_loop) and _goes_in(expression.element)):
                (entered_further if name["is_further"] else entered).add(predicate)
    return StylesheetLinks(frozenset(entered), frozenset(entered_further), frozenset(named), any(is_own.values()))


def _goes_in(holder: Element) -> bool:
    for element in holder.iterdescendants(etree.Element):
        if element.tag == f"{XSL}apply-templates" and element.get("select") is None:
            return True
        if any(_GOES_IN.search(element.get(attribute, "")) for attribute in ("select", "test")):
            return True
    return False


def _outline(template: Element) -> str:
    return repr([(element.tag, sorted(element.items())) for element in template.iter(etree.Element)])


@cache
def _built_in_templates() -> frozenset[str]:
    roots = [etree.parse(file).getroot() for file in builtin("xslt").glob("*.xsl")]
    return frozenset(_outline(template) for root in roots for template in root.iterchildren(etree.Element))
