"""Years and ranges of years, from EDTF, timestamps and cataloguers' strings.

The edtf library is not used: its grammar takes milliseconds for a date, and knows no other calendar or language.
"""

import re
from datetime import UTC, datetime
from functools import lru_cache
from typing import NamedTuple

from indexer.calendars import in_gregorian, is_before_common_era


class Years(NamedTuple):
    first: int
    last: int | None  # None while it goes on

    @property
    def year(self) -> str:
        return f"{self.first:04}"

    @property
    def solr_range(self) -> str:
        if self.first == self.last:
            return self.year
        return f"[{self.year} TO {'*' if self.last is None else f'{self.last:04}'}]"


# Later years are of another calendar, or no years at all.
_LATEST = 2200
_ISO = re.compile(
    r"(\d{4})(?:-\d\d-\d\d(?:[T ][\d:.]+)?(?:Z|[+-]\d\d:\d\d)?|-(?:0\d|1[0-2])[?~%]?|(?:0\d|1[0-2])[0-3]\d)?"
)
_EMPTY = re.compile(
    r"(?:-?000[0-2](?:-\d\d){0,2}|9999(?:-\d\d){0,2}|1970-01-01(?=T00:00:00)|1899-12-3[01](?=T))(?:[T ]\S*)?"
)
_CORRECTED = re.compile(r"i\.\s?e\.,?\s*(.*\d{4}.*)|(?<=\d)\D{0,12}\[([^\]]*\d{4}[^\]]*)\]")
_YEAR = re.compile(
    r"(?<![\dXxu])(\d{4}(?!\d)|\d{3}[Xxu?_](?![a-z])|\d\d[Xxu?_-]{2}|[12][Xu]{3}|(?:1[4-9]|20)\d-(?![\d-]))"
)
_MONTH_AND_DAY = re.compile(
    r"-[01X][\dX]-[0-3X][\dX](?:T[\d:.]+(?:Z|[+-]\d\d:\d\d)?)?|-[012X][\dX](?=[?~%]?(?:/|\.\.))"
)
# EDTF numbers the seasons from 21 to 24, and other parts of a year up to 41. Catalogues write 1914-21 for a span of
# years, so before 2000 it is a season only within an EDTF interval.
_SEASON = re.compile(
    r"(?<=\d{4})-[234]\d(?=[?~%]?/)|(?<=/\d{4})-[234]\d\b|(?<=^20\d\d)-(?:[23][1-9]|30|4[01])(?=[?~%]?$)"
)
_UNTIL = re.compile(r"[?~%\])>.]*\s*(?:[-–—/]|\.\.|\b(?:to|and|bis|und)\b)\s*(.*)")
_CENTURY = re.compile(r"\b(\d\d?)(?:st|nd|rd|th|\.|e|ème)?[\s-]*(?:cent|Jh|Jahrh|siècle|eeuw)", re.IGNORECASE)
_EARLY = re.compile(r"(?:c(?:a|irca)?\.?\s*|A\.?D\.?\s*)?\[?(\d{3})\??\]?\.?(?:\s*(?:A\.?D|C\.?E)\.?)?")
_ROMAN = re.compile(r"\bM[.\s]?[MDCLXVI][MDCLXVI.\s]+")
_NUMERALS = {"M": 1000, "D": 500, "C": 100, "L": 50, "X": 10, "V": 5, "I": 1}


@lru_cache(maxsize=8192)
def years(text: str) -> Years | None:
    """The years that a date stands for: ``c1999``, ``[1917?]-``, ``20uu``, ``1990-05/1992``."""
    if is_empty_date(text):
        return None
    if (iso := _ISO.fullmatch(text)) and 0 < int(iso[1]) <= _LATEST:
        return Years(int(iso[1]), int(iso[1]))
    if is_before_common_era(text):
        return None
    text = _SEASON.sub("", in_gregorian(text))
    if (corrected := _CORRECTED.search(text)) and _corrects(text, corrected):
        text = corrected[1] or corrected[2]
    text = _MONTH_AND_DAY.sub("", text)
    plain = re.sub(r"(?<=\d)\](?=\d)|(?<=\d)\[(?=\d{1,2}\])", "", text)
    for match in _YEAR.finditer(plain):
        first, last = _bounds(match[1])
        if 0 < first <= _LATEST:
            return Years(first, _end(plain[match.end() :], first, last))
    return _without_four_digits(text)


def is_empty_date(text: str) -> bool:
    """Whether it is what software makes of no date at all."""
    return bool(_EMPTY.fullmatch(text))


def _corrects(text: str, match: re.Match[str]) -> bool:
    """Whether a bracket gives the common year for another calendar's, rather than a copyright date or an end."""
    return bool(match[1]) or not re.search(r"[-–/,]|\[\s*[c©p℗]", text[match.start() : match.start(2) + 1])


def _bounds(year: str) -> tuple[int, int]:
    return int(re.sub(r"\D", "0", year)), int(re.sub(r"\D", "9", year))


def _end(rest: str, first: int, last: int) -> int | None:
    if re.match(r"'?s\b", rest) and first % 10 == 0:
        return first + 9
    until = _UNTIL.match(rest)
    if not until:
        return last
    end = until[1].lstrip("[<c© ")
    if end.strip(" .]>)") in ("", "9999", "uuuu", "open", "present"):
        return None if rest.strip(" ?~%])>") not in ("..", ".") or ".." in rest else last
    if year := _YEAR.match(end):
        found = _bounds(year[1])[1]
    elif short := re.match(r"\d\d?(?!\d|[-/.]\d)", end):
        found = int(str(first)[: -len(short[0])] + short[0])
    else:
        return last
    return found if first <= found <= _LATEST else last


def _without_four_digits(text: str) -> Years | None:
    if century := _CENTURY.search(text):
        start = (int(century[1]) - 1) * 100
        return Years(max(start, 1), start + 99) if 0 <= start < _LATEST else None
    if early := _EARLY.fullmatch(text):
        return Years(int(early[1]), int(early[1])) if int(early[1]) else None
    if roman := _ROMAN.search(text):
        digits = [_NUMERALS[letter] for letter in roman[0] if letter in _NUMERALS]
        year = sum(-digit if digit < after else digit for digit, after in zip(digits, [*digits[1:], 0], strict=True))
        return Years(year, year) if 1400 <= year <= _LATEST else None
    return None


def today() -> str:
    return datetime.now(UTC).date().isoformat()


def time_stamp(text: str) -> str:
    """An ISO 8601 date or time as Solr writes it. A year or month gives its first day, and other text nothing."""
    text = text.strip()
    if is_empty_date(text) and not text.startswith("9999"):
        return ""
    if re.fullmatch(r"\d{4}(?:-\d\d)?", text):
        text = f"{text}-01-01"[:10]
    try:
        moment = datetime.fromisoformat(re.sub(r"^(\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)$", r"\1", text))
        moment = moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        return ""
    return moment.replace(tzinfo=None).isoformat(timespec="seconds") + "Z"
