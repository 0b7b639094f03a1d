"""Whether two documents describe the same edition. A wrong yes hides a book, so any conflict makes it doubtful."""

import re
from collections.abc import Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import msgspec
from stdnum import isbn

from indexer.headings import life_in, without_dates
from indexer.record.scripts import sort_key

FIELDS = (
    "id,oclc_num,lccn,isbn,doi_str_mv,title,title_short,title_sort,author,author_sort,author_corporate,publishDate,"
    "edition,physical,format,publisher,container_volume,container_start_page"
)
_SCHEMES = {"oclc_num": "OCLC number", "lccn": "LCCN", "isbn": "ISBN", "doi_str_mv": "DOI"}
_ONLINE = re.compile(r"(?i)online.?res+ource|ressource en ligne|recurso en l[ií]nea|electronic resource")
_CARRIERS = {
    "eBook": "online", "Electronic": "online", "Microfilm": "film", "Braille": "braille", "Audio": "sound",
    "CD": "sound", "Cassette": "sound", "Video": "video", "DVD": "video", "VHS": "video", "Blu-ray Disc": "video",
}  # fmt: skip
_BEYOND_EXTENT = re.compile(r"[:;+].*|\d[\d x×/.,-]*(?:cm|mm|in)\b.*")
_PARTS = {"Article", "Book Chapter"}
_ORDINALS = {
    word: str(number)
    for number, forms in enumerate(
        (
            "first erste premiere primera prima", "second zweite deuxieme seconde segunda seconda",
            "third dritte troisieme tercera terza", "fourth vierte quatrieme cuarta quarta",
            "fifth funfte cinquieme quinta", "sixth sechste", "seventh siebte", "eighth achte", "ninth", "tenth",
        ),
        1,
    )
    for word in forms.split()
}  # fmt: skip
_EDITION_WORDS = re.compile(r"\b(?:ed|edn|edition|edicion|edizione|edicao|aufl|auflage|ausg|ausgabe|izd|wyd|vyd)\b")
_VOLUME = re.compile(
    r"\d+|\b(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})\b|(?<=\bvol )[a-z]+\b|(?<=volume )[a-z]+\b|(?<=\bpart )[a-z]{1,5}\b"
)


class Edition(msgspec.Struct, array_like=True, frozen=True):
    """What is compared of a document. Each text is in a form in which equals are equal."""

    numbers: dict[str, list[str]]  # by field
    title: str
    main_title: str
    filed: str  # exactly as in the field title_sort
    name: str
    life: tuple[int | None, int | None]
    year: str
    statement: str
    extent: list[str]
    carrier: str
    publisher: str
    work_keys: list[str]
    dois_as_written: list[str]

    @classmethod
    def of(cls, fields: Mapping[str, Any]) -> "Edition":
        def values(field: str) -> list[str]:
            found = fields.get(field, [])
            return [str(value) for value in found] if isinstance(found, list) else [str(found)]

        def first(*names: str) -> str:
            return next((value for name in names for value in values(name) if value), "")

        numbers = {field: sorted({n for value in values(field) if (n := _number(field, value))}) for field in _SCHEMES}
        name, physical = first("author", "author_sort", "author_corporate"), first("physical")
        carriers = {_CARRIERS[each] for each in values("format") if each in _CARRIERS}
        carriers.update(["online"] if _ONLINE.search(physical) else [])
        in_container = [first("container_volume"), first("container_start_page")]
        return cls(
            {field: own for field, own in numbers.items() if own},
            sort_key(first("title", "title_short")),
            sort_key(re.split(" [:=;/]", first("title_short", "title"))[0]),
            first("title_sort"),
            sort_key(without_dates(name)),
            tuple(life_in(name)),  # type: ignore[arg-type]
            first("publishDate")[:4],
            _statement(first("edition")),
            re.findall(r"\d+", _BEYOND_EXTENT.sub("", physical)) or (in_container if all(in_container) else []),
            # An article is the same one in print and online.
            "part" if _PARTS.intersection(values("format")) else " ".join(sorted(carriers)),
            sort_key(first("publisher")),
            [key for key in values("work_keys_str_mv") if key.startswith("AT ")][:1],
            values("doi_str_mv"),
        )


class Verdict(NamedTuple):
    is_sure: bool
    evidence: str


def compare(ours: Edition, theirs: Edition) -> Verdict | None:
    """None if nothing speaks for it."""
    shared = {
        field: sorted(set(own).intersection(theirs.numbers.get(field, ()))) for field, own in ours.numbers.items()
    }
    if same := [f"{_SCHEMES[field]} {numbers[0]}" for field, numbers in shared.items() if numbers]:
        doubts = _doubts_despite_number(
            ours, theirs, is_unique=bool(shared.get("oclc_num") or shared.get("doi_str_mv"))
        )
        return Verdict(not doubts, f"The same {' and '.join(same)}" + _but(doubts))
    is_same_title = ours.title == theirs.title or (bool(ours.filed) and ours.filed == theirs.filed)
    if not ours.title or not is_same_title or ours.name != theirs.name or not ours.year or ours.year != theirs.year:
        return None
    doubts = _conflicts(ours, theirs)
    doubts += [f"another {_SCHEMES[field]}" for field in ours.numbers if field in theirs.numbers]
    doubts += ["an edition statement in one only"] * (bool(ours.statement) != bool(theirs.statement))
    if not ours.extent or ours.extent != theirs.extent:
        doubts.append("another extent" if ours.extent and theirs.extent else "no extent to compare")
    if any(own and other and own != other for own, other in zip(ours.life, theirs.life, strict=True)):
        doubts.append("an author with other years")
    if not ours.name and (not ours.publisher or ours.publisher.split()[:1] != theirs.publisher.split()[:1]):
        doubts.append("no name, and not the same publisher")
    return Verdict(
        not doubts, "The same title, first name and year" + (_but(doubts) if doubts else ", edition and extent")
    )


def _but(doubts: list[str]) -> str:
    return f", but {' and '.join(doubts)}" if doubts else ""


def _doubts_despite_number(ours: Edition, theirs: Edition, is_unique: bool) -> list[str]:
    """A set's volumes share its ISBN and LCCN, an e-book's record has the printed book's, and publishers reuse them."""
    doubts = _conflicts(ours, theirs)
    short, long = sorted((ours.title, theirs.title), key=len)
    is_same_title = short == long or (bool(ours.filed) and ours.filed == theirs.filed)
    # One of them may lack the subtitle. It may also be the set, and the other its volume.
    is_start = (
        bool(short) and f"{long} ".startswith(f"{short} ") and (is_unique or ours.main_title == theirs.main_title)
    )
    is_alike = (
        SequenceMatcher(None, short[:300], long[:300], autojunk=False).ratio() >= 0.95 if not is_same_title else True
    )
    if not short or not (is_same_title or is_start or is_alike or (is_unique and ours.main_title == theirs.main_title)):
        doubts.append("another title")
    elif not is_same_title and _VOLUME.findall(short) != _VOLUME.findall(long):
        doubts.append("another number in the title")
    if not is_unique and ours.year and theirs.year and ours.year != theirs.year:
        doubts.append("another year")
    if not is_unique and ours.extent and theirs.extent and set(ours.extent).isdisjoint(theirs.extent):
        doubts.append("another extent")
    return doubts


def _conflicts(ours: Edition, theirs: Edition) -> list[str]:
    doubts = ["another edition"] * bool(ours.statement and theirs.statement and ours.statement != theirs.statement)
    return doubts + ["another medium"] * (ours.carrier != theirs.carrier)


def _statement(edition: str) -> str:
    """'2' for a second edition, however it is spelt. Without a number, the starts of its words."""
    found = [
        _ORDINALS.get(word, word) for word in _EDITION_WORDS.sub("", sort_key(edition.partition(" / ")[0])).split()
    ]
    numbers = re.findall(r"\d+", " ".join(found))
    return " ".join(numbers or [word[:3] for word in found])


def _number(field: str, value: str) -> str:
    if field == "isbn":
        with suppress(ValueError, IndexError):
            return str(isbn.validate(value.split()[0], convert=True))
        return ""
    if field == "lccn":
        start, hyphen, serial = "".join(value.partition("/")[0].split()).lower().partition("-")
        return start + serial.zfill(6) * bool(hyphen)
    return re.sub(r"\D", "", value).lstrip("0") if field == "oclc_num" else value.strip().lower()


def spellings(field: str, number: str) -> set[str]:
    """The terms that Solr's index may hold for a number."""
    if field == "isbn" and number.startswith("978"):
        return {number, isbn.to_isbn10(number).lower()}
    if field == "lccn" and (parts := re.fullmatch(r"([a-z]*)(\d\d|\d{4})(\d{6})", number)):
        letters, year, serial = parts.groups()
        padded = letters.ljust(3 if len(year) == 2 else 2) + year + serial
        return {number, padded.strip(), padded, f"{padded} ", f"{letters}{year}-{serial.lstrip('0')}"}
    return {number, number.zfill(8)} if field == "oclc_num" else {number, number.upper()}
