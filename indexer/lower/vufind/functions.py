"""The functions that stylesheets call in the namespace urn:ldindex:xslt. docs/profiles.md describes them."""

import difflib
from collections.abc import Callable
from typing import Any

from lxml import etree

from indexer.dates import years
from indexer.errors import RecordError
from indexer.lower.context import Context
from indexer.lower.vufind import authority, biblio
from indexer.lower.vufind.facts import Facts, Fields
from indexer.lower.vufind.languages import language_code, language_name
from indexer.lower.vufind.names import heading
from indexer.lower.vufind.xpath import as_list, as_string, translation_map

_KINDS = biblio.KINDS | authority.KINDS
_CORES = {"biblio": biblio.biblio_fields, "authority": authority.authority_fields}


def functions(context: Context) -> dict[str, Callable[..., Any]]:
    parser = etree.XMLParser(huge_tree=True)

    def facts_of(call: Any) -> Facts:
        # lxml keeps this dictionary for one transformation, so no fact outlives its record, even a failed one.
        store = call.eval_context
        facts: Facts = store.get("facts") or store.setdefault("facts", Facts(context))
        return facts

    def fact(call: Any, kind: Any, values: Any, detail: Any = "") -> str:
        if not isinstance(kind, str) or kind not in _KINDS:
            raise _unknown_kind(as_string(kind))
        if values or isinstance(values, float):
            detail = detail if isinstance(detail, str) else as_string(detail)
            facts_of(call).add(kind, values if isinstance(values, list) else as_list(values), detail)
        return ""

    def hierarchy(call: Any) -> str:
        facts_of(call).placed = True
        return ""

    def fields(call: Any, core: Any, replaced: Any = ()) -> etree._Element | list[str]:
        if (make := _CORES.get(as_string(core))) is None:
            raise RecordError("lower", f"ld:fields knows the cores 'biblio' and 'authority', not '{as_string(core)}'.")
        made = make(facts_of(call))
        for name in as_list(replaced) if replaced else ():
            _drop(made, as_string(name))
        if context.hands_over:
            context.made = made
            return []
        return etree.fromstring(_as_xml(made), parser)

    def label(call: Any, values: Any) -> str:
        facts = facts_of(call)
        nodes = facts.preferred(facts.read(as_list(values)))
        return next(filter(None, (heading(facts, node) for node in nodes)), "")

    def year(call: Any, values: Any) -> str:
        facts = facts_of(call)
        spans = (years(facts.label(node)) for node in facts.read(as_list(values)))
        return min((span.year for span in spans if span), default="")

    def language(call: Any, values: Any) -> str:
        codes = (language_code(node.iri or node.text) for node in facts_of(call).read(as_list(values)))
        code = next(filter(None, codes), "")
        return code and (facts_of(call).translations("language_map.properties").get(code) or language_name(code))

    def translate(_: Any, value: Any, file: Any) -> str:
        return translation_map(context, as_string(file)).get(as_string(value), as_string(value))

    return {
        "fact": fact,
        "hierarchy": hierarchy,
        "fields": fields,
        "label": label,
        "year": year,
        "language": language,
        "map": translate,
    }


def _unknown_kind(kind: str) -> RecordError:
    close = difflib.get_close_matches(kind, sorted(_KINDS), 1)
    advice = f"Did you mean '{close[0]}'?" if close else "The kinds are listed in docs/profiles.md."
    return RecordError("lower", f"ld:fact knows no kind of fact called '{kind}'. {advice}")


def _drop(fields: Fields, name: str) -> None:
    """Leave out a field, and with it the lists that were paired with its values."""
    for field in (name, f"{name}_role", f"{name}_iri_str_mv"):
        fields.pop(field, None)


def _as_xml(fields: Fields) -> str:
    """One string to escape and parse is several times quicker than an element made for each value.

    Control characters stand in for the markup until the text is escaped: no value from XML can hold them.
    """
    pieces = []
    for name, values in fields.items():
        if any(values):
            start = f"\1{name}\2"
            pieces.append(start + f"\3{start}".join(values) + "\3")
    text = "".join(pieces).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return "<doc>" + text.replace("\1", '<field name="').replace("\2", '">').replace("\3", "</field>") + "</doc>"
