"""The functions that a lifting stylesheet can call, for the work that XSLT 1.0 does badly."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from lxml import etree

from indexer.markup import without_markup
from indexer.source.lift import xml_fields
from indexer.source.lift.authority_keys import split_key
from indexer.source.lift.dates import date_of_issue
from indexer.source.lift.lists import filing_form, listed_values, names_with_initials
from indexer.source.lift.naming import authority_iri
from indexer.source.lift.reference import tidy
from indexer.text import without_thousands_marks
from indexer.vocabulary import Vocabulary

_NAMESPACE = "urn:ldindex:lift:function"

_NUMBER = r"(?:\d[\w/–-]*|[IVXLC]+\b)"
_VOLUME_WORDS = (
    "vol|volume|volumen|volum|v|bd|band|jg|jahrg|jahrgang|t|tom|tome|tomo|том|т|cilt|årg|vuosikerta|vsk|évf|roč|ročník"
    "|let|letn|letnik|god|sv|svezak|köt|jilid|tập|τόμ|τομ|τόμος|año|ano|anno|مجلد|المجلد|دوره|جلد|ปีที่"
)
_ISSUE_WORDS = (
    "no|nr|n|nº|n°|num|núm|número|numero|numéro|nummer|number|nro|nomor|bil|isu|blg|fasc|fascículo|zeszyt|nummar|hefte|häfte|issue|iss|heft|h|№|вып|вип|випуск|бр|брой|sayı"
    "|sz|szám|č|číslo|št|br|broj|z|số|αρ|τεύχ|τεύχος|عدد|العدد|شماره|ฉบับที่"
)
_VOLUME = re.compile(rf"(?<!\w)(?i:{_VOLUME_WORDS})(?:\.\s*|\s+|(?=\d))({_NUMBER})")
_ISSUE = re.compile(rf"(?<!\w)(?i:{_ISSUE_WORDS})(?:\.\s*[º°o]?\s*|\s+|(?=\d))({_NUMBER})")
# Hungarian, Chinese, Japanese and Korean put the number first.
_VOLUME_AFTER = re.compile(r"(\d+)\.?\s*(?:évf|köt|[卷巻권])")
_ISSUE_AFTER = re.compile(r"(\d+)\.?\s*(?:sz\b|szám|[期号號호])")
_YEAR_OF_ISSUE = re.compile(r"\(\d{4}\)|^\d{4}(?::|$)")
_PAGE_RANGE = re.compile(r"\d{1,3}[-–]\d{1,3}")
_PAGES = re.compile(r"(?:pp?\.\s*|[SС]\.\s*)?([A-Za-z]?\d+|[ivxlc]+)(?:\s*[-–—]+\s*([A-Za-z]?\d+|[ivxlc]+))?\.?")


_CITING_TERMS = {
    "publicationName": "journal(?:title|name)?|jtitle|ispartofjournal|citation[.]?title|source[.]title|booktitle"
    "|publicationname",
    "volume": "volume|vol|publicationvolume",
    "pageRange": "pagerange",
    "number": "issue|issuenumber",
    "startingPage": "spage|startpage|firstpage|pagestart|startingpage|initialpage",
    "endingPage": "epage|endpage|lastpage|pageend|endingpage|finalpage",
}
_NO_NAME = re.compile(
    r"(?i)affiliat|department|institut|orcid|identifier|id$|funder|sponsor|school|faculty|unit|lattes"
)
_CITED_NUMBERS = re.compile(r"(?i)[,.;]?\s+(?:\(?\d|(?:vol|v|no|n|bd|pp)\.|volume\b).*|\s*\[[^\]]*ISSN.*")


def _names(text: str) -> list[str]:
    values = listed_values(text)
    if len(values) == 1:
        values = names_with_initials(values[0]) or values
    elif Vocabulary.read().sounds_corporate(values[0] if values else ""):
        values = values[:1] if " ; " in text else values  # HAL lists a laboratory's parent bodies after it
    else:  # older OJS writes "name; affiliation"
        values = [value for value in values if not Vocabulary.read().sounds_corporate(value)]
    return [filing_form(value) for value in values]


@lru_cache(maxsize=1024)
def _citing_term(name: str) -> str:
    """The PRISM property for a field such as citation.spage or oaire.citation.volume."""
    terms = (term for term, names in _CITING_TERMS.items() if re.fullmatch(rf"(?i)(?:.*\.|citation)?(?:{names})", name))
    return next(terms, "")


def _journal(source: str) -> str:
    """The title at the start of a citation."""
    title = _CITED_NUMBERS.sub("", source).strip(" ,.;:")
    return (
        title
        if len(title) > 3 and not re.search(r"://|ISSN|ISBN|^\w+:\S|^(?:reponame|instname|instacron):", title)
        else ""
    )


def _citation(text: str) -> list[etree._Element]:
    """OJS writes "Journal; Vol. 3 No. 2 (1901); 10-20", with the words in the journal's language."""
    journal, *parts = without_markup(text).split("; ")
    if not parts:
        return []
    numbering = re.split(r"\(\d{4}\)|:", parts[0])[0]
    volume, issue = _VOLUME_AFTER.search(numbering), _ISSUE_AFTER.search(numbering)
    if not re.match(r"第?\s*\d", numbering) or not (volume or issue):
        volume, issue = _VOLUME.search(numbering), _ISSUE.search(numbering)
    pages = (
        _PAGES.fullmatch(without_thousands_marks(parts[-1]))
        if len(parts) > 1 or _PAGE_RANGE.fullmatch(parts[0])
        else None
    )
    if not (volume or issue or (pages and (len(parts) == 1 or _YEAR_OF_ISSUE.search(parts[0])))):
        return []
    found = {
        "journal": journal,
        "volume": volume and volume[1],
        "issue": issue and issue[1],
        "start": pages and pages[1],
        "end": pages and pages[2],
    }
    return [etree.Element("citation", {name: value for name, value in found.items() if value})]


def _values(_context: object, element: str, text: str, has_authority: bool) -> list[etree._Element]:
    """The values that one field lists. An authority key shows that there is only one."""
    if not has_authority and element in ("creator", "contributor"):
        values = [tidy(name) for name in _names(text)]
    elif not has_authority and element in ("subject", "language", "type"):
        values = [tidy(value) for value in listed_values(text)]
    else:
        return [etree.Element("value", text=text)] if text else []
    made: list[etree._Element] = []
    for value, key in map(split_key, values):
        if made and re.fullmatch(r"(?:\d{4}-){3}\d{3}[\dX]", value):  # the ORCID of the name before it
            made[-1].set("authority", value)
        elif value:
            made.append(etree.Element("value", text=value, authority=key))
    return made


FUNCTIONS: dict[tuple[str, str], Callable[..., Any]] = {
    (_NAMESPACE, "fields"): xml_fields.fields,
    (_NAMESPACE, "name"): xml_fields.name,
    (_NAMESPACE, "link"): xml_fields.link,
    (_NAMESPACE, "joined"): xml_fields.joined,
    (_NAMESPACE, "role"): lambda _, word: xml_fields.role_code(word),
    (_NAMESPACE, "lower"): lambda _, text: text.lower(),
    (_NAMESPACE, "is-no-name"): lambda _, qualifier: bool(_NO_NAME.search(qualifier)),
    (_NAMESPACE, "citing-term"): lambda _, name: _citing_term(str(name)),
    (_NAMESPACE, "journal"): lambda _, source: _journal(source),
    (_NAMESPACE, "values"): _values,
    (_NAMESPACE, "citation"): lambda _, text: _citation(text),
    (_NAMESPACE, "date-of-issue"): lambda _, fields: date_of_issue([field.text or "" for field in fields]),
    (_NAMESPACE, "authority"): lambda _, key, base: authority_iri(key, base),
}
