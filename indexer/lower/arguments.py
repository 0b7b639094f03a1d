"""The arguments of extension functions, as XPath hands them over."""

from collections.abc import Mapping
from typing import Any

from lxml.etree import _Element as Element

from indexer.errors import RecordError
from indexer.lower.scope import Scope


def as_string(value: Any) -> str:
    """XPath's string(): of a node-set, the text of its first node."""
    if isinstance(value, list):
        return as_string(value[0]) if value else ""
    if isinstance(value, Element):
        return "".join(map(str, value.itertext()))
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return str(value)


def as_list(value: Any) -> list[Element | str]:
    return value if isinstance(value, list) else [as_string(value)]


def translation_map(scope: Scope, file: str) -> Mapping[str, str]:
    found = scope.translation_map(file)
    if found is None:
        raise RecordError(
            "lower",
            f"The translation map {file} was not found. Put it beside the stylesheet, "
            "or name the VuFind install that has it with --vufind-home.",
        )
    return found
