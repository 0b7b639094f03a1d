"""The PHP functions that stylesheets written for VuFind's own XSLT import call."""

import copy
import re
import string
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

from lxml import etree

from indexer.errors import RecordError
from indexer.lower.arguments import as_list, as_string, translation_map
from indexer.lower.scope import Scope
from indexer.record import marc_keys
from indexer.record.access import is_closed
from indexer.record.scripts import key_part, without_accents

_PUNCTUATION = re.compile(rf"[{re.escape(string.punctuation)}\s]+")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]+")
_SUFFIX = re.compile(r",\s*(?:jr|sr|dr|mrs|ii|iii|iv)\.?\s*$", re.IGNORECASE)
_SIDES = ("westlimit", "eastlimit", "northlimit", "southlimit")


def php_functions(scope: Scope) -> dict[str, Callable[..., Any]]:
    def map_string(text: Any, file: Any) -> str:
        return translation_map(scope, as_string(file)).get(as_string(text), as_string(text))

    def file_text(address: Any, *_: Any) -> str:
        context, wanted = scope.facts.context, as_string(address).strip()
        return context.outside.text_at(wanted, context) if wanted and not is_closed(scope.facts) else ""

    return {
        "VuFind::harvestTextFile": file_text,
        "VuFind::harvestWithParser": file_text,
        "VuFind::mapString": map_string,
        "VuFind::stripArticles": lambda text: re.sub(r"^(?:a|an|the) ", "", as_string(text).strip().lower()),
        "VuFind::stripAccents": lambda text: _latin_to_ascii(as_string(text)),
        "VuFind::stripPunctuation": lambda text: _PUNCTUATION.sub(" ", as_string(text)),
        "VuFind::removeOuterBrackets": lambda text: marc_keys.without_outer_brackets(as_string(text)),
        "VuFind::solrMarcStyleCleanData": lambda text: marc_keys.cleaned(as_string(text)),
        "VuFind::titleSortLower": _title_sort_lower,
        "VuFind::stripBadChars": lambda text: _NOT_XML.sub(" ", as_string(text)),
        "VuFind::explode": _explode,
        "VuFind::implode": lambda glue, nodes: as_string(glue).join(_texts(nodes)),
        "VuFind::xmlAsText": _xml_as_text,
        "VuFind::removeTagAndReturnXMLasText": _xml_as_text,
        "VuFind::extractEarliestYear": _earliest_year,
        "VuFind::extractBestDateOrRange": _best_date_or_range,
        "VuFind::isInvertedName": lambda name: _is_inverted(as_string(name)),
        "VuFind::invertName": lambda name: _inverted(as_string(name)),
        "VuFind::invertNames": _invert_names,
        # With no value from the stylesheet, the indexer's own dates apply, which it keeps in the index.
        "VuFind::getFirstIndexed": lambda *_: "",
        "VuFind::getLastIndexed": lambda *_: "",
        "VuFindWorkKeys::getWorkKeys": _work_keys,
        "VuFindGeo::getAllCoordinatesFromCoverage": lambda box: _coordinates(box, "ENVELOPE({},{},{},{})"),
        "VuFindGeo::getDisplayCoordinatesFromCoverage": lambda box: _coordinates(box, "{} {} {} {}"),
        "VuFindGeo::getLabelFromCoverage": lambda box: _box(box).get("name", ""),
    }


def _texts(nodes: Any) -> list[str]:
    return [as_string(node).strip() for node in as_list(nodes)]


def _document(tag: str, texts: Iterable[str]) -> etree._Element:
    """PHP returns a document, so stylesheets go on with a step such as ``/part``."""
    root = etree.Element("result")
    for text in texts:
        etree.SubElement(root, tag).text = text
    return root


def _latin_to_ascii(text: str) -> str:
    if text.isascii():
        return text
    from anyascii import anyascii

    return re.sub("[\u00a0«»\u2010-\u2015\u2018-\u201f\u2026]", lambda sign: anyascii(sign[0]), without_accents(text))


def _title_sort_lower(text: Any) -> str:
    return marc_keys.cleaned(_PUNCTUATION.sub(" ", _latin_to_ascii(as_string(text)))).lower()


def _explode(separator: Any, text: Any) -> etree._Element:
    if not as_string(separator):
        raise RecordError("lower", "VuFind::explode was given an empty separator.")
    return _document("part", as_string(text).split(as_string(separator)))


def _xml_as_text(nodes: Any, without: Any = "") -> str:
    pieces = []
    for node in as_list(nodes):
        if isinstance(node, str):
            pieces.append(node)
            continue
        if name := as_string(without):
            node = copy.deepcopy(node)
            for child in node.iterchildren("{*}*"):
                if name in (local := etree.QName(child).localname, f"{child.prefix}:{local}"):
                    node.remove(child)
        pieces.append(etree.tostring(node, encoding="unicode", with_tail=False))
    return "".join(pieces)


def _earliest_year(nodes: Any) -> str:
    runs = [run for text in _texts(nodes) for run in re.findall(r"\d{1,4}", text)]
    likely = [run for run in runs if len(run) == 4 and run[0] in "12"]
    return min(likely) if likely else max(runs, key=len, default="")


def _best_date_or_range(nodes: Any, strict: Any = False) -> str:
    texts = _texts(nodes)
    is_strict = as_string(strict) not in ("", "0", "false")
    for text in texts:
        if years := re.fullmatch(r"(\d{4})(?:-(\d{4}))?", text):
            return f"[{years[1]} TO {years[2]}]" if is_strict and years[2] else text
    if is_strict:
        year = re.search(r"\d{4}", " ".join(texts))
        return year[0] if year else ""
    return texts[0] if texts else ""


def _is_inverted(name: str) -> bool:
    return "," in _SUFFIX.sub("", name)


def _inverted(name: str) -> str:
    *given, family = name.split() or [""]
    return f"{family}, {' '.join(given)}" if given else name


def _invert_names(nodes: Any) -> etree._Element:
    return _document("name", (name if _is_inverted(name) else _inverted(name) for name in _texts(nodes)))


def _php_pattern(pattern: str) -> re.Pattern[str] | None:
    if not pattern:
        return None
    body, _, flags = pattern[1:].rpartition(pattern[0])
    try:
        return re.compile(body, re.IGNORECASE if "i" in flags else 0)
    except re.error as error:
        raise RecordError(
            "lower", f"VuFindWorkKeys::getWorkKeys cannot use the pattern {pattern} ({error}). Simplify it."
        ) from error


def _work_keys(
    uniform: Any, titles: Any, trimmed: Any, authors: Any, include: Any = "", exclude: Any = "", rules: Any = ""
) -> etree._Element:
    """Any transliteration rules are taken to be VuFind's stock ones."""
    keep, drop = _php_pattern(as_string(include)), _php_pattern(as_string(exclude))

    def parts(nodes: Any) -> list[str]:
        found = []
        for text in _texts(nodes):
            text = key_part(text) if as_string(rules) else unicodedata.normalize("NFKC", text).lower()
            text = "".join(match[0] for match in keep.finditer(text)) if keep else text
            found.append((drop.sub("", text) if drop else text)[:255])
        return [text for text in found if text]

    keys = [f"UT {title}" for title in parts(uniform)]
    keys += [f"AT {author} {title}" for title in parts(titles) + parts(trimmed) for author in parts(authors)]
    return _document("workKey", dict.fromkeys(keys))


def _box(coverage: Any) -> dict[str, str]:
    """The parts of a DCMI Box, such as ``name=Nantucket; westlimit=-70.3; ...``."""
    pairs = (part.partition("=") for part in as_string(coverage).split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs}


def _coordinates(coverage: Any, form: str) -> str:
    sides = [_box(coverage).get(side, "") for side in _SIDES]
    try:
        west, east, north, south = map(float, sides)
    except ValueError:
        return ""
    return form.format(*sides) if -180 <= west <= 180 and -180 <= east <= 180 and -90 <= south <= north <= 90 else ""
