"""Standard numbers and links, told apart by their stated scheme or else by their form."""

import re
from urllib.parse import unquote

from indexer.record.facts import Facts
from indexer.record.links import add_links, stated_links, web_address
from indexer.record.model import Identifier, Record
from indexer.record.nodes import Node, local_name

_SCHEMES = {
    "isbn": "isbn", "isbn10": "isbn", "isbn13": "isbn", "issn": "issn", "eissn": "issn", "doi": "doi",
    "lccn": "lccn", "oclc": "oclc", "oclcnum": "oclc", "oclcnumber": "oclc", "ocolc": "oclc", "url": "url",
    "uri": "url", "pissn": "issn",
}  # fmt: skip
_PREFIXED = re.compile(
    r"\(?(?:urn:|info:(?:eu-repo/semantics/altIdentifier/)?|https?://(?:www\.)?(?:worldcat\.org|portal\.issn\.org/resource|identifiers\.org)/)?"
    r"(?:e-?|p-?)?(isbn|issn|lccn|oclcnum|ocolc|oclc)(?:-?1[03](?=\W))?[\s:/)]*(\S.*)"
    r"|https?://(lccn)\.loc\.gov/(\w+)",
    re.IGNORECASE,
)
_DOI = re.compile(
    r"(?:https?://(?:dx\.|www\.)?doi\.org/|(?:urn:|info:(?:eu-repo/semantics/altIdentifier/)?)?doi\s*[:/\s]\s*)?(10\.\d{4,9}/\S+)",
    re.IGNORECASE,
)
_ISBN = re.compile(r"(?<!\d)(?:97[89][- ]?(?:\d[- ]?){9}\d|(?:\d[- ]?){9}[\dXx])(?!\d)")
_ISSN = re.compile(r"(?<!\d)(\d{4})[- ]?(\d{3}[\dXx])(?!\d)")
# OJS leaves %p or %x in a DOI if it has nothing to put there.
_UNFILLED = re.compile(r"%(?![\dA-Fa-f]{2})[a-zA-Z]|(?i:[/.]x{4,}$)|^10\.0+/")
_DASHES = str.maketrans("‐‑‒–—−", "------")
_REVISION_MARKS = re.compile(r"(?<=\d) /[\w/]+$")
_WITHDRAWN = re.compile("invalid|cancel|incorrect")


def recognize(text: str, scheme: str = "") -> tuple[str, str]:
    """The scheme of an identifier and its bare value. One that fits no scheme comes back as it is."""
    if doi := _DOI.fullmatch(text):
        return ("", "") if _UNFILLED.search(doi[1]) else ("doi", unquote(doi[1]) if "://" in text else doi[1])
    value = text = text if text.isascii() else text.translate(_DASHES)
    if prefixed := _PREFIXED.fullmatch(text):
        scheme, value = _SCHEMES[(prefixed[1] or prefixed[3]).lower()], prefixed[2] or prefixed[4]
    elif "://" in text and scheme in ("isbn", "issn"):
        value = text.rstrip("/").rpartition("/")[2]
    elif "://" in text:
        return ("url" if web_address(Node(text)) else ""), text
    scheme = scheme or _scheme_by_check_digit(text)
    if scheme == "isbn" and (number := _ISBN.search(value) or re.match(r"\d[\dXx-]{6,}", value)):
        return scheme, re.sub("[- ]", "", number[0]).upper()
    if scheme == "issn" and (number := _ISSN.search(value)):
        return scheme, f"{number[1]}-{number[2].upper()}"
    if scheme == "oclc" and (number := re.fullmatch(r"(?:oc[mnl]7?|on)?\s*0*([1-9]\d*)(?: \d*)?", value)):
        return scheme, number[1]
    if scheme == "lccn" and (number := re.match(r"([a-z]{0,3}\d+)(?:-(\d+))?", value.replace(" ", ""))):
        return scheme, number[1] + (number[2].zfill(6) if number[2] else "")
    return "", text


def _scheme_by_check_digit(text: str) -> str:
    if (number := _ISBN.match(text)) and text[number.end() :][:1] in ("", " "):
        from stdnum import isbn

        return "isbn" if isbn.is_valid(number[0]) else ""
    if len(text) == 9 and text[4] == "-" and _ISSN.match(text):
        from stdnum import issn

        return "issn" if issn.is_valid(text) else ""
    return ""


def read_identifier(facts: Facts, node: Node, scheme: str = "") -> tuple[str, str]:
    """As `recognize`, for a literal, a link, or a resource that holds a value and names its scheme."""
    text = node.text or facts.text(node, "value") or node.iri
    if not node.properties:
        return recognize(text, scheme)
    for status in facts.get(node, "status"):
        if local_name(status.iri) in ("cancinv", "incorrect") or _WITHDRAWN.search(facts.label(status)):
            facts.words.append(text)
            return "", ""
    stated = [*node.classes, *(local_name(x.iri) or facts.label(x) for x in facts.get(node, "scheme"))]
    return recognize(text, next((_SCHEMES[name.lower()] for name in stated if name.lower() in _SCHEMES), scheme))


def add_identifiers(facts: Facts, record: Record) -> None:
    """Fill the record's identifiers, links and thumbnail."""
    identifiers: dict[tuple[str, str], Identifier] = {}
    for kind in ("identifier", "container-identifier"):
        for node, stated in facts.detailed(kind):
            scheme, value = read_identifier(facts, node, _SCHEMES.get(stated, ""))
            # A link that is no standard number names a resource: it is neither a page to visit nor a local number.
            if not value or (scheme in ("", "url") and node.iri and not node.text and "value" not in node.properties):
                continue
            facts.words.append(value)
            if scheme == "url":
                facts.add_text("url", value)
            else:
                marks = scheme == "lccn" and _REVISION_MARKS.search(node.text or facts.text(node, "value"))
                identifier = Identifier(scheme, value, kind != "identifier", marks[0] if marks else "")
                identifiers.setdefault((scheme, value), identifier)
    links = {link.url: link for link in stated_links(facts)}
    for address in [*links, record.iri]:
        if "doi.org/" in address and (doi := recognize(address))[0] == "doi":
            identifiers.setdefault(doi, Identifier(*doi))
            facts.words.append(doi[1])
        elif "doi.org/" in address and not doi[1]:
            links.pop(address, None)
    record.identifiers, record.links = [*identifiers.values()], [*links.values()]
    add_links(facts, record)
