"""The functions that stylesheets call in the namespace urn:ldindex:xslt. docs/profiles.md describes them."""

import difflib
from collections.abc import Callable, Iterable
from typing import Any, get_args

from lxml import etree

from indexer.dates import years
from indexer.errors import RecordError
from indexer.lower.arguments import as_list, as_string, translation_map
from indexer.lower.elements import nodes_of
from indexer.lower.fields import Fields
from indexer.lower.labelled import report_labelled
from indexer.lower.scope import Request, Scope
from indexer.output.biblio import language_names
from indexer.record import authority, build
from indexer.record.languages import language_code
from indexer.record.model import NOTE_KINDS, ImprintKind
from indexer.record.names import heading
from indexer.stages import finish

KINDS = build.KINDS | authority.KINDS | {"labelled"}
# lxml passes strings of a subclass of its own, which as keys would slow every later look-up.
_PLAIN_KINDS = {kind: kind for kind in KINDS}
# The kinds of fact whose third argument must be one of a few words.
_DETAILS = {"note": frozenset(NOTE_KINDS)} | dict.fromkeys(
    ("imprint-place", "imprint-name", "imprint-date"), frozenset(get_args(ImprintKind))
)


def functions(scope: Scope) -> dict[str, Callable[..., Any]]:
    parser = etree.XMLParser(huge_tree=True)

    def fact(_: Any, kind: Any, values: Any, detail: Any = "") -> str:
        if not isinstance(kind, str) or kind not in KINDS:
            check_fact(kind := as_string(kind), "")
        if values or isinstance(values, float):
            kind = _PLAIN_KINDS[kind]
            if detail != "":
                check_fact(kind, detail := as_string(detail))
            if kind == "labelled":
                report_labelled(scope.facts, detail, as_list(values))
            else:
                scope.facts.report(kind, nodes_of(values, scope), detail)
        else:
            scope.facts.report_none(kind)
        return ""

    def hierarchy(_: Any) -> str:
        scope.facts.placed = True
        return ""

    def fields(_: Any, core: Any, replaced: Any = ()) -> etree._Element | list[str]:
        if as_string(core) not in ("biblio", "authority"):
            raise RecordError("lower", f"ld:fields knows the cores 'biblio' and 'authority', not '{as_string(core)}'.")
        request = Request(as_string(core), [as_string(name) for name in as_list(replaced)] if replaced else [])
        if not scope.shows_fields:
            scope.request = request
            return []
        scope.built = finish(scope.build(request, scope.facts.copy()))
        return etree.fromstring(_as_xml(scope.built.without(request.replaced)), parser)

    def label(_: Any, values: Any) -> str:
        nodes = scope.facts.preferred(nodes_of(values, scope))
        return next(filter(None, (heading(scope.facts, node) for node in nodes)), "")

    def year(_: Any, values: Any) -> str:
        spans = [span for node in nodes_of(values, scope) if (span := years(scope.facts.label(node)))]
        return min(spans, key=lambda span: span.first).year if spans else ""

    def language(_: Any, values: Any) -> str:
        codes = [code for node in nodes_of(values, scope) if (code := language_code(node.iri or node.text))]
        return "".join(language_names(codes[:1], [], scope.translations))

    def translate(_: Any, value: Any, file: Any) -> str:
        return translation_map(scope, as_string(file)).get(as_string(value), as_string(value))

    return {
        "fact": fact,
        "hierarchy": hierarchy,
        "fields": fields,
        "label": label,
        "year": year,
        "language": language,
        "map": translate,
    }


def check_fact(kind: str, detail: str) -> None:
    if kind not in KINDS:
        raise _unknown("kind of fact", kind, KINDS)
    if detail and kind in _DETAILS and detail not in _DETAILS[kind]:
        raise _unknown(f"kind of {kind.partition('-')[0]}", detail, _DETAILS[kind])


def _unknown(what: str, written: str, known: Iterable[str]) -> RecordError:
    close = difflib.get_close_matches(written, sorted(known), 1)
    advice = f"Did you mean '{close[0]}'?" if close else "The kinds are listed in docs/profiles.md."
    return RecordError("lower", f"ld:fact knows no {what} called '{written}'. {advice}")


def _as_xml(fields: Fields) -> str:
    """One string to escape and parse is several times quicker than an element made for each value.

    Control characters stand in for the markup until the text is escaped: a record's texts hold none.
    """
    pieces = []
    for name, values in fields.items():
        if any(values):
            start = f"\1{name}\2"
            pieces.append(start + f"\3{start}".join(values) + "\3")
    text = "".join(pieces).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return "<doc>" + text.replace("\1", '<field name="').replace("\2", '">').replace("\3", "</field>") + "</doc>"
