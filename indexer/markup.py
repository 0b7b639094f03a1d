"""Plain text from text that carries HTML, JATS or MathML, as titles and abstracts often do.

An HTML parser would be shorter, but it takes `a <b and c> d` and `Frankfurt <Main>` for tags and loses the words.
"""

import html
import re
from html.entities import html5

_NAME = r"[A-Za-z][A-Za-z0-9_.-]*(?::[A-Za-z][A-Za-z0-9_.-]*)?"
_ATTRIBUTE = r"""\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+)"""
# An opening tag between doubled brackets is a non-filing mark: <<A>> tale.
_TAG = re.compile(
    rf"(?!(?<=<)<{_NAME}>>)<(?P<closes>/?)(?P<name>{_NAME})(?P<attributes>(?:{_ATTRIBUTE})*)\s*(?P<empty>/?)>"
)
_CLOSING_TAG = re.compile(rf"</({_NAME})\s*>")
_CDATA = re.compile(r"<!\[CDATA\[(.*?)\]\]>", re.DOTALL)
# What a browser would not show. A MathML annotation repeats its formula in TeX.
_UNSEEN = re.compile(
    r"<!--.*?-->|<\?[a-z][^<>]*\?>|<!DOCTYPE[^<>]*>|<!\[(?:if [^<>]*|endif)\]>"
    r"|<(script|style|(?:\w+:)?annotation(?:-xml)?)(?:\s[^<>]*)?>.*?</\1\s*>",
    re.DOTALL | re.IGNORECASE,
)
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9A-Fa-f]{1,6}|[A-Za-z][A-Za-z0-9]{1,31});")

# Tags that part words. All others stand within a word or a line, as in CO<sub>2</sub>.
_BLOCKS = frozenset(
    {"p", "br", "hr", "div", "li", "ul", "ol", "dl", "dt", "dd", "blockquote", "pre", "section", "article", "center"}
    | {"h1", "h2", "h3", "h4", "h5", "h6", "table", "tr", "td", "th", "caption", "figcaption", "body", "img"}
    | {"sec", "title", "subtitle", "abstract", "list", "list-item", "label", "break", "disp-formula", "disp-quote"}
    | {"para", "simple-para", "abstracttext"}
)
# Tags that are markup even when nothing closes them: by habit, or because the text was cut short.
_OFTEN_UNCLOSED = frozenset({"p", "br", "hr", "li", "i", "b", "em", "strong", "sub", "sup", "italic", "bold", "scp"})
_MOST_ESCAPINGS = 4


def without_markup(text: str) -> str:
    """The text as a reader would see it. Brackets and ampersands that are no markup stay."""
    if "<" not in text and "&" not in text:
        return text
    plain = text
    for _ in range(_MOST_ESCAPINGS):
        before = plain
        plain = _ENTITY.sub(_character, _without_tags(plain))
        if plain == before:
            break
    if plain == text:
        return text
    return " ".join(plain.split())


def _without_tags(text: str) -> str:
    if "<" not in text:
        return text
    text = _UNSEEN.sub("", _CDATA.sub(r"\1", text))
    closed = {name.lower() for name in _CLOSING_TAG.findall(text)}

    def replacement(tag: re.Match[str]) -> str:
        name = tag["name"].lower()
        prefix, _, local_name = name.rpartition(":")
        has_tag_syntax = tag["closes"] or tag["empty"] or tag["attributes"]
        if not (has_tag_syntax or name in closed or name in _OFTEN_UNCLOSED or prefix in ("jats", "mml")):
            return tag[0]
        return " " if local_name in _BLOCKS else ""

    return _TAG.sub(replacement, text)


def _character(entity: re.Match[str]) -> str:
    if entity[0].startswith("&#"):
        return html.unescape(entity[0])
    name = entity[0][1:]
    # Titles that were set in capitals have their entities in capitals too: &EACUTE;
    for spelling in (name, name.capitalize(), name.lower()):
        if spelling in html5 and (spelling == name or len(name) > 4):
            return html5[spelling]
    return entity[0]
