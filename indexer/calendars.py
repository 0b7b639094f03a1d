"""Years of other calendars, and years before the common era, as catalogues write them."""

import re
from collections.abc import Callable
from typing import NamedTuple

_BEFORE = (
    r"B\.?\s?C\b|BCE\b|bce?\b|b\.\s?c\.|[Bb]efore Christ|v(?:\.|or|oor)?\s?Chr|v\.\s?(?:u\.\s?Z|d\.\s?Z|C\b)"
    r"|av(?:\.|ant)?\s?(?:J\.?[-\s]?C|Jésus|notre ère|n\.\s?è)|a\.?\s?(?:de\s)?(?:J\.\s?)?C\b|a\.\s?n\.\s?e\b|A\.\s?C\."
    r"|a(?:ntes de|vanti) Cristo|до\s?(?:н\.?\s?[эе]|Р\.\s?Х)|пр\.\s?(?:н\.\s?е|Хр)"
    r"|p\.\s?n\.\s?e|p[řr]\.\s?(?:n\.\s?l|Kr)"
    r"|f\.?\s?Kr|f\.v\.t|eKr\b|eaa\b|î\.\s?(?:Hr|e\.\s?n)|π\.\s?Χ|M\.?Ö\b|ق\.?\s?م|לפנה[\"״]ס"
)
_COUNTED = r"\d(?:st|nd|rd|th|e|er|ème|\.|º)?|\b[IVX]+e?"
_BEFORE_COMMON_ERA = re.compile(
    r"^-\d{4}-\d\d|^-0\d{3}|^-\d{1,3}$|^Y-\d"
    rf"|(?:{_COUNTED})[\s?\])]*(?:[^\W\d]+\.?\s+)?(?:{_BEFORE})"
    r"|^\W*(?:ca?\.\s*)?(?:B\.?\s?C\.?(?:E\.?)?|M\.?Ö\.?|İ\.?Ö\.?|Kr\.\s?e\.)\s*\d|(?:公元|紀元|纪元|西元|^)前\s*\d|기원전"
)


def _from_hijri(year: int) -> int:
    """The Gregorian year that most of it falls in."""
    return int(622.54 + (year - 0.5) * 0.970225)


class _Calendar(NamedTuple):
    pattern: re.Pattern[str]
    to_gregorian: Callable[[int], int]


def _marked(number: str, before: str, after: str, to_gregorian: Callable[[int], int]) -> _Calendar:
    """A year or a span of years, with the calendar's mark before or after it."""
    span = rf"(?<!\d)(?:{number})(?:\s*[-–/]\s*(?:{number}|\d\d))?(?!\d)"
    forms = [rf"{span}\s*[(\[]?(?i:{after})(?![^\W\d])\.?", rf"(?<![^\W\d])(?i:{before})\.?\s*{span}"]
    return _Calendar(re.compile("|".join(forms)), to_gregorian)


def _era(names: str, first_year: int) -> _Calendar:
    pattern = rf"(?<![A-Za-z])(?i:{names})\s*(?:\d{{1,3}}(?!\d)|元|gannen)(?:\s*年(?:\s*\d+\s*月)?(?:\s*\d+\s*日)?)?"
    return _Calendar(re.compile(pattern), lambda year: first_year + year - 1)


_UP_TO_1499 = r"1[0-4]\d\d|[1-9]\d\d"
_CALENDARS = (
    _marked(
        _UP_TO_1499,
        r"S\.?H|A\.?P",
        r"(?:A\.?\s?)?H\.?\s?Sh?|S\.?H|A\.?P|shamsi|(?:هـ?\.?\s?)?ش|(?:هجری )?(?:شمسی|خورشیدی)",
        lambda year: year + 621,
    ),
    _marked(
        _UP_TO_1499,
        r"A\.?\s?H|H|hi[jc]r[iī]",
        r"A\.?\s?H|H(?:\.?\s?Q)?|hi[jc]r[iīa]h?|h[eé]gire|d\.\s?H|هـ?(?:\.?\s?ق)?|ق|هجري[ةه]?|(?:هجری )?قمری",
        _from_hijri,
    ),
    _marked(r"5[2-8]\d\d", r"A\.?\s?M", r"A\.?\s?M", lambda year: year - 3760),
    _marked(r"2[2-6]\d\d", r"B\.?\s?E|พ\.?\s?ศ", r"B\.?\s?E|พ\.?\s?ศ", lambda year: year - 543),
    _marked(r"1[5-9]\d\d|2[01]\d\d", r"V\.?\s?S|(?:vikram )?sa[mṃ]vat", r"V\.?\s?S|B\.?\s?S", lambda year: year - 57),
    _marked(r"1[5-9]\d\d", r"[SŚ]h?aka", r"[SŚ]h?aka", lambda year: year + 78),
    _era("Meiji|明治", 1868),
    _era("Taish(?:ō|o\u0304?)|大正", 1912),
    _era("Sh(?:ō|o\u0304?)wa|昭和", 1926),
    _era("Heisei|平成", 1989),
    _era("Reiwa|令和", 2019),
    _era("Min ?guo|Min[ -]kuo|民[國国]", 1912),
)
_REPUBLICAN_YEARS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV")
_REPUBLICAN = re.compile(r"\b[Aa]n ([IVX]{1,4}|\d\d?)\b")
_HEBREW_LETTERS = dict(
    zip("אבגדהוזחטיכלמנסעפצקרשת", [*range(1, 10), *range(10, 100, 10), 100, 200, 300, 400], strict=True)
) | {"ך": 20, "ם": 40, "ן": 50, "ף": 80, "ץ": 90}
_HEBREW = re.compile(r"(?<![א-ת])(?:ה['׳]?)?([שת][א-ת]{0,3}[\"״][א-ת])(?![א-ת])")
_TWO_YEARS = re.compile(r"(?<!\d)(\d{4})(?:[-/]\d\d?(?!\d))?\s*[/=(\[,;]?\s*(\d{4})(?!\d)")
_A_YEAR = re.compile(r"(?<!\d)(?:1\d|20)[\dXu?-]{2}(?!\d)")


def is_before_common_era(text: str) -> bool:
    return bool(_BEFORE_COMMON_ERA.search(text))


def is_same_year(other: int, gregorian: int) -> bool:
    """Whether an unmarked number is that year by the lunar or the solar Hijri calendar."""
    return 1200 <= other < 1500 and (abs(_from_hijri(other) - gregorian) <= 1 or gregorian - other in (621, 622))


def is_other_calendar(text: str) -> bool:
    return in_gregorian(text) != text


def in_gregorian(text: str) -> str:
    """The text less its years of other calendars. If it has no Gregorian year, they are converted instead."""
    rest, converted = text, ""
    for calendar in _CALENDARS:
        if match := calendar.pattern.search(rest):
            converted = converted or _converted(match[0], calendar)
            rest = calendar.pattern.sub(" ", rest)
    converted = converted or _written_in_letters(text)
    if converted and not _A_YEAR.search(rest):
        return converted
    return _TWO_YEARS.sub(_gregorian_of_two, rest)


def _converted(written: str, calendar: _Calendar) -> str:
    span = re.search(r"(\d+)(?:\s*[-–/]\s*(\d+))?", written.replace("元", "1"))
    if span is None:
        return str(calendar.to_gregorian(1))
    numbers = [span[1], span[1][: -len(span[2])] + span[2]] if span[2] else [span[1]]
    return "-".join(f"{calendar.to_gregorian(int(number)):04}" for number in numbers)


def _written_in_letters(text: str) -> str:
    if republican := _REPUBLICAN.search(text):
        number = republican[1]
        year = _REPUBLICAN_YEARS.index(number) + 1 if number in _REPUBLICAN_YEARS else 0
        year = int(number) if number.isdecimal() else year
        return str(1792 + year) if 1 <= year <= len(_REPUBLICAN_YEARS) else ""
    if hebrew := _HEBREW.search(text):
        return str(1240 + sum(_HEBREW_LETTERS.get(letter, 0) for letter in hebrew[1]))
    return ""


def _gregorian_of_two(pair: re.Match[str]) -> str:
    if is_same_year(int(pair[1]), int(pair[2])):
        return pair[2]
    return pair[1] if is_same_year(int(pair[2]), int(pair[1])) else pair[0]
