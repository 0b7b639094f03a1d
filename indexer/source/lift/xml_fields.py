"""The functions with which a lifting stylesheet turns the elements of a structured format into fields."""

import re
from typing import Any

from lxml import etree
from lxml.etree import _Element as Element

from indexer.rdf.authority_numbers import linked_iri
from indexer.vocabulary import Vocabulary

_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_WITHIN_A_LINE = frozenset({"i", "b", "em", "emph", "italic", "bold", "sub", "sup", "sc", "underline", "span", "title"})
_CLASSES = {"Person": "pers", "Organization": "corp|organi|conference|body|group|institution"}
_SCHEME_ATTRIBUTE = re.compile("(?i)scheme$|type$|source|authority$")
_ORCID = re.compile(r"(?:.*orcid.org/)?((?:\d{4}-){3}\d{3}[\dX])")


def fields(_: object, name: str, nodes: Any, *details: Any) -> list[Element]:
    """A field for each node that has text. The details are the names and values of its attributes, in turn.

    A value "@x" stands for each node's own attribute x, and "name()" for the node's name. The detail "text"
    replaces the node's text, and "scheme" says what kind of identifier it is.
    """
    made = []
    for node in nodes:
        given = {str(key): _detail(node, value) for key, value in zip(details[::2], details[1::2], strict=True)}
        text = given.pop("text") if "text" in given else _text(node)
        if text:
            made.append(
                field := etree.Element("field", {key: value for key, value in given.items() if value}, name=name)
            )
            field.text = _with_scheme(text, field.attrib.pop("scheme", "").lower())
            language = "" if isinstance(node, str) else node.get(_LANG) or node.get("lang")
            if language and re.fullmatch(r"[A-Za-z]{2,3}([_-]\w+)*", language):
                field.set(_LANG, language.replace("_", "-"))
    return made


def name(_: object, field: str, text: Any, kind: Any, roles: Any, links: Any) -> list[Element]:
    """``field`` is creator or contributor. If it is empty the roles decide, and a name without any is a creator's."""
    vocabulary = Vocabulary.read()
    words = [word for word in map(_text, roles) if word]
    codes = list(dict.fromkeys(filter(None, map(role_code, words))))
    is_creator = not words or not vocabulary.maker_roles.isdisjoint(codes)
    if field == "creator" and codes and vocabulary.unshown_roles.issuperset(codes):
        field = "contributor"
    classes = [each for each, marks in _CLASSES.items() if re.search(marks, _text(kind), re.IGNORECASE)]
    authority = next((each.get("authority") for each in link(_, links)), "")
    details = ("role", " ".join(codes), "class", "".join(classes[:1]), "authority", authority)
    if "pbl" in codes and not is_creator:
        return fields(_, "publisher", [_text(text).rstrip(",")])
    return fields(_, field or ("creator" if is_creator else "contributor"), [_text(text).rstrip(",")], *details)


def link(_: object, nodes: Any, scheme: str = "") -> list[Element]:
    """The first of these identifiers that names a resource, as the attribute ``authority`` of an element."""
    for node in nodes:
        value, own = _text(node), {} if isinstance(node, str) else node.attrib
        schemes = [scheme, *(stated for key, stated in own.items() if _SCHEME_ATTRIBUTE.search(str(key)))]
        is_isni = "isni" in " ".join(schemes).lower()
        if (orcid := _ORCID.fullmatch(value)) and not is_isni:
            value = f"https://orcid.org/{orcid[1]}"
        for written in (value, *(f"({each}){value}" for each in schemes if each)):
            # An address that ends in a slash is that of the whole authority file.
            if (iri := linked_iri(written, Vocabulary.read())).startswith("http") and not iri.endswith("/"):
                return [etree.Element("link", authority=iri)]
    return []


def joined(_: object, separator: str, *values: Any) -> str:
    texts = [_text(each) for value in values for each in (value if isinstance(value, list) else [value])]
    texts = [text for text in texts if text]
    marks = " " + separator.strip()
    return str(separator).join([*(text.rstrip(marks) for text in texts[:-1]), *texts[-1:]])


def role_code(word: str) -> str:
    code = Vocabulary.read().role_code(str(word))
    return code if re.fullmatch("[a-z]{3}", code) else ""


def _detail(node: Element | str, value: Any) -> str:
    if value == "name()":
        return str(getattr(node, "attrname", ""))
    if isinstance(value, str) and re.fullmatch(r"@\w+", value) and not isinstance(node, str):
        return node.get(value[1:], "")
    return _text(value)


def _with_scheme(value: str, scheme: str) -> str:
    """As the rules for identifiers will know it."""
    if "://" in value:
        return value
    if scheme in ("hdl", "handle"):
        return "https://hdl.handle.net/" + value.removeprefix("hdl:")
    known = next((each for each in ("isbn", "issn", "lccn", "oclc") if each in scheme), "")
    return f"{known} {value}" if known and value[0].isdecimal() else value


def _text(node: Any) -> str:
    """With a space between paragraphs and other blocks."""
    if isinstance(node, list):
        return _text(node[0]) if node else ""
    return " ".join((node if isinstance(node, str) else _spaced(node)).split())


def _spaced(element: Element) -> str:
    pieces = [element.text or ""]
    for child in element.iterchildren(etree.Element):
        is_inline = child.tag in _WITHIN_A_LINE and not (child.tag == "title" and element.tag == "sec")
        gap = "" if is_inline or (child.tail or " ")[0] in ",.;:)" else " "
        pieces += ["" if is_inline else " ", _spaced(child), gap, child.tail or ""]
    return "".join(pieces)
