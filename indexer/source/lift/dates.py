"""A record's date of issue: as much of it as is certain."""

import calendar
import re
from datetime import date, timedelta

from indexer.calendars import is_before_common_era, is_other_calendar, is_same_year
from indexer.dates import years
from indexer.source.lift.reference import Reference

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_FORMS = [
    re.compile(form.replace("Y", r"(?P<year>\d{4})").replace("D", r"(?P<day>\d\d?)(?!\d)"))
    for form in (
        r"Y[-/](?P<month>\d\d?)(?!\d)(?:[-/]D)?",
        r"D\. ?(?P<month>\d\d?)\. ?Y",
        r"D[a-z]{0,2}[ .-]+(?P<month>[a-z]{3,})[ .,-]+Y",
        r"(?P<month>[a-z]{3,})[ .]+(?:D[a-z]{0,2}[ ,]+)?Y",
    )
]
_EITHER_ORDER = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})")
_TIME_STAMP = re.compile(r"\d{4}-\d\d-\d\dT")
_SERIAL = re.compile(r"([1-5]\d{4})(?:[.,]\d+)?")
_DAY_ZERO = date(1899, 12, 30)


def issued(reference: Reference) -> str:
    """ISO 8601 where the first number is the year, or else the text as it stands."""
    written = reference.first("date") or reference.first("year")
    with_year = reference.first("year") if _YEAR.search(reference.first("year")) else written
    year = _YEAR.search(with_year)
    if year is None:
        return "" if _is_long_number(written) else written
    meant = years(with_year)
    if meant is None or meant.first != int(year[0]):
        return with_year
    stated_year, month, day = _parts(written.lower())
    if stated_year != year[0]:
        month, day = reference.first("month").lower(), reference.first("day")
    return _iso(meant.year, month, day)


def is_ambiguous(reference: Reference) -> bool:
    written = reference.first("date") or reference.first("year")
    return bool(_EITHER_ORDER.match(written) and not _parts(written)[0]) or _is_long_number(written)


def _is_long_number(written: str) -> bool:
    return bool(re.fullmatch(r"\d{5,}(\.\d+)?", written)) and years(written) is None


def spreadsheet_date(written: str) -> date | None:
    """The day that Excel means by a number. One of four digits is taken for a year."""
    serial = _SERIAL.fullmatch(written)
    return _DAY_ZERO + timedelta(days=int(serial[1])) if serial else None


def date_of_issue(dates: list[str]) -> str:
    """Of a record's unqualified dates, the earliest. Time stamps are the repository's own events, and come last."""
    dates = [text for text in dates if not text.startswith("info:")]
    if ancient := next(filter(is_before_common_era, dates), None):
        return ancient
    first_years = {text: span.first for text in dates if (span := years(text))}

    def is_restated(text: str) -> bool:
        others = [year for other, year in first_years.items() if not is_other_calendar(other)]
        if is_other_calendar(text):
            return any(abs(first_years[text] - year) <= 1 for year in others)
        return any(is_same_year(first_years[text], year) for year in others)

    def rank(text: str) -> tuple[bool, bool, int, str]:
        return bool(_TIME_STAMP.match(text)), is_restated(text), first_years[text], text

    chosen = min(first_years, key=rank, default="")
    undated = [text for text in dates if text not in first_years and not _TIME_STAMP.match(text)]
    # The day of deposit is no date for a work that is said to have none.
    return undated[0] if undated and (not chosen or _TIME_STAMP.match(chosen)) else chosen


def _parts(written: str) -> tuple[str, str, str]:
    for form in _FORMS:
        if match := form.match(written):
            return match["year"], match["month"], match["day"] or ""
    if match := _EITHER_ORDER.match(written):
        month, day = sorted(match.group(1, 2), key=int)
        if int(day) > 12 or int(day) == int(month):
            return match[3], month, day
    return "", "", ""


def _iso(year: str, month: str, day: str) -> str:
    number = MONTHS.index(month[:3]) + 1 if month[:3] in MONTHS else int(month) if re.fullmatch(r"\d\d?", month) else 0
    if not 1 <= number <= 12:
        return year
    if re.fullmatch(r"\d\d?", day) and 1 <= int(day) <= calendar.monthrange(int(year), number)[1]:
        return f"{year}-{number:02}-{int(day):02}"
    return f"{year}-{number:02}"
