"""One entry of a reference file, whatever its format, with its fields under BibTeX-like names."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from urllib.parse import unquote

from stdnum import issn

from indexer.source.lift.marc.record import MarcRecord

# What exports call the same field. Names are compared in lower case, without spaces and punctuation.
# IRIs hang on this table, so further headings go into `corrections`.
_ALIASES = {
    "id": "key citekey citationkey bibtexkey cid recordid",
    "type": "itemtype documenttype referencetype publicationtype entrytype resourcetype",
    "title": "articletitle documenttitle itemtitle primarytitle maintitle titel titre titulo titolo",
    "subtitle": "untertitel soustitre",
    "alternative": "titlealternative alternativetitle",
    "author": "authors creator creators authorname authornames contributorauthor autor autoren auteur auteurs autores",
    "editor": "editors contributoreditor herausgeber",
    "translator": "translators",
    "contributor": "contributors",
    "year": "publicationyear pubyear yearpublished yearofpublication jahr erscheinungsjahr annee ano anno",
    "date": "issued dateissued publicationdate datepublished published datum",
    "journal": "journaltitle journalname sourcetitle publicationtitle containertitle zeitschrift revue",
    "booktitle": "",
    "series": "seriestitle relationispartofseries",
    "volume": "vol band",
    "issue": "issuenumber heft",
    "pages": "page pagerange seiten",
    "firstpage": "startpage pagestart",
    "lastpage": "endpage pageend",
    "doi": "identifierdoi",
    "isbn": "isbn10 isbn13 isbns identifierisbn",
    "issn": "eissn issns identifierissn",
    "pmid": "pubmedid",
    "url": "uri link links identifieruri",
    "identifier": "identifiers",
    "keyword": "keywords subject subjects tags manualtags automatictags authorkeywords schlagworter",
    "abstract": "abstractnote descriptionabstract summary",
    "description": "",
    "publisher": "verlag",
    "address": "place placeofpublication publisherplace ort",
    "language": "lang langid languageiso sprache",
    "edition": "auflage",
    "numpages": "numberofpages pagetotal",
    "callnumber": "shelfmark signatur",
    "license": "licence",
    "rights": "copyright",
}
FIELDS = {alias: name for name, aliases in _ALIASES.items() for alias in (name, *aliases.split())}
ROUNDED_ISBN = "rounded_isbn"
ROLES = ("author", "editor", "translator", "contributor")

_DOI = re.compile(r"(?i)(?:doi:?\s*|info:doi/|(?:https?://)?(?:dx\.|www\.)?doi\.org/)?(10\.\d{4,9}/\S+)")
_CONTROLS = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\ufeff\ud800-\udfff]")


Splitter = Callable[[str], list[str]]


@dataclass(frozen=True, slots=True)
class Name:
    text: str
    corporate: bool = False
    authority: str = field(default="", repr=False)  # some IRIs hold a digest of the repr


@dataclass(frozen=True, slots=True)
class Values:
    fields: dict[str, list[str]]
    names: dict[str, list[Name]]
    lists: dict[str, list[str]]


@dataclass(frozen=True, slots=True)
class Inheritance:
    """A BibTeX entry with and without what it takes from its crossref, in case that is withheld."""

    parent: list[str]  # the IRIs that the other entry may have
    whole: Values
    own: Values


class Origin(Enum):
    TABLE = auto()
    DSPACE_TABLE = auto()
    OTHER = auto()


@dataclass
class Reference:
    line: int | None
    fields: dict[str, list[str]] = field(default_factory=dict)
    names: dict[str, list[Name]] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)  # cells of names or keywords, still to be split
    reworded: dict[str, str] = field(default_factory=dict)  # for such a cell, a form that splits as it is meant to
    title_languages: dict[str, str] = field(default_factory=dict)  # by title, where a column's heading names one
    bibjson: str | None = None
    marc: MarcRecord | None = None
    origin: Origin = Origin.OTHER
    number: int | None = None  # its place in a file without lines
    is_deleted: bool = False
    inheritance: "Inheritance | None" = None

    @classmethod
    def of(cls, values: "Values") -> "Reference":
        return cls(None, values.fields, values.names, values.lists)

    @property
    def values(self) -> "Values":
        return Values(self.fields, self.names, self.lists)

    def place(self, file: str) -> str:
        return f"{file}, record {self.number}" if self.line is None else f"{file}, line {self.line}"

    @property
    def full_title(self) -> str:
        title, subtitle = self.first("title"), self.first("subtitle")
        return f"{title}: {subtitle}" if title and subtitle else title

    def split(self, people: Splitter, keywords: Splitter) -> "Reference":
        """A copy in which each list has become its names or keywords."""
        fields = {name: list(values) for name, values in self.fields.items()}
        copy = replace(self, fields=fields, names={role: list(names) for role, names in self.names.items()}, lists={})
        for name, cells in self.lists.items():
            for cell in cells:
                if name == "keyword":
                    copy.add(name, *keywords(cell))
                else:
                    for person in people(cell):
                        copy.add_name(name, person)
        return copy

    def add(self, name: str, *values: str) -> None:
        for value in filter(None, map(tidy, values)):
            if value not in self.fields.setdefault(name, []):
                self.fields[name].append(value)

    def add_name(self, role: str, text: str, corporate: bool = False) -> None:
        if text := tidy(text):
            self.names.setdefault(role, []).append(Name(text, corporate))

    def add_written(self, name: str, text: str) -> None:
        """Add a value as typed into one cell or field, where several may share it."""
        if name in ROLES or name == "keyword":
            self.lists.setdefault(name, []).append(text)
        elif name == "isbn" and re.search(r"(?i)\dE\+\d", text):
            self.add(ROUNDED_ISBN, text)
        elif name in ("isbn", "issn", "language"):
            self.add(name, *re.split(r"[;,|]|(?<=[\dX]{4})\s+(?=\d[\d-]{7})|(?<=-[\dX])\s+(?=\d[\d-]{7})", text))
        elif name == "url":
            self.add(name, *re.split(r"[\s;,|]+(?=https?://)", text))
        else:
            self.add(name, text)

    def first(self, name: str) -> str:
        return self.fields.get(name, [""])[0]


def field_name(written: str) -> str:
    """The common name for a key or a column heading, or else its own in lower case."""
    bare = re.sub(r"^dc(terms)?[.:_]|\[[\w-]*\]$", "", written.strip().lower())
    plain = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", bare))
    return FIELDS.get(plain) or "_".join(tidy(written).lower().split())


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(_CONTROLS.sub("", text).split()))


def plain_doi(text: str) -> str | None:
    match = _DOI.fullmatch(unquote(text) if "doi.org/" in text else text)
    return match[1] if match else None


def is_issn(text: str) -> bool:
    return len(issn.compact(text.partition("(")[0])) == 8
