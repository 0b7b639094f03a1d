"""Mistakes in a stylesheet that stop only the records which reach them, found by reading it."""

from collections.abc import Iterator

from lxml import etree

from indexer.errors import RecordError, SetupError
from indexer.lower import lint, xpath
from indexer.lower.fields import NAMELESS
from indexer.lower.functions import check_fact
from indexer.lower.sheets import XSL, Sheets, shown

# These may give a field its name.
_NAMING = tuple(XSL + name for name in ("attribute", "copy-of", "copy", "call-template", "apply-templates"))


def slips(sheets: Sheets) -> Iterator[SetupError]:
    for expression in (each for each in lint.expressions(sheets) if sheets.is_own(each.file)):
        for call in (node for node in xpath.walk(expression.tree) if isinstance(node, xpath.Call)):
            prefix, _, name = call.name.rpartition(":")
            if name == "fact" and expression.element.nsmap.get(prefix) == lint.OWN:
                kind, _, detail, *_ = [*map(_text_of, call.arguments), None, None, None]
                try:
                    check_fact("text" if kind is None else kind, detail or "")
                except RecordError as error:
                    yield expression.fault(error.cause)
    for file, root in sheets.trees():
        for field in root.iter("field") if sheets.is_own(file) else ():
            if not field.get("name") and _is_written(field) and next(field.iter(*_NAMING), None) is None:
                yield SetupError(NAMELESS, shown(file), field.sourceline)


def _is_written(field: "etree._Element") -> bool:
    return next(field.iterancestors(f"{XSL}template"), None) is not None


def _text_of(argument: xpath.Node) -> str | None:
    return argument.written[1:-1] if isinstance(argument, xpath.Constant) and argument.written[0] in "'\"" else None
