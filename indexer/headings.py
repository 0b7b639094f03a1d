"""Comparing names and subject headings: what two spellings of one heading have in common, and a person's years."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_DIACRITICS = "\u0300-\u036f\ufe20-\ufe2f"
_APOSTROPHES = "'’ʹʺʻʼ"
_NACO_DROPS = re.compile(rf"[{_DIACRITICS}{_APOSTROPHES}\[\]|\u200c\u200d]")
_NACO_LETTERS = str.maketrans({"æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "đ": "d", "ı": "i", "ł": "l", "ø": "o"})
# C, C++ and C# are three things, and so are B major and B♭ major.
_SIGNS = "&+#@$£€©®℗°♭♯"
_YEARS = re.compile(
    r"(?:(?P<word>\b(?:b|born|geb|d|died|gest)\b|[*†])\.? ?)?(?:(?:ca|approximately|circa)\.? ?)?"
    r"(?:(?P<first>\d{3,4})\??)?(?P<dash> ?[-–] ?(?:(?:ca|approximately|circa)\.? ?)?(?P<last>\d{3,4})?\??)?"
    r"\)?[.,]?$"
)
_FROM_DATES = re.compile(r"\s*\(.*|,[^,]*\d.*")
_QUALIFIER = re.compile(r"\d{3}|\d\w* cent|\S \([^()]+\)")


class _Blanks(dict[int, str]):
    """For str.translate: punctuation becomes a space, and an apostrophe nothing."""

    def __missing__(self, code: int) -> str:
        sign = chr(code)
        stays = unicodedata.category(sign)[0] in "LMN" or sign in _SIGNS
        self[code] = "" if sign in _APOSTROPHES else sign if stays else " "
        return self[code]


_BLANKS = _Blanks()


class Life(NamedTuple):
    born: int | None = None
    died: int | None = None

    @property
    def is_known(self) -> bool:
        return self != (None, None)

    def agrees_with(self, other: "Life") -> bool:
        """Some year is stated by both, and none differently."""
        pairs = [(own, theirs) for own, theirs in zip(self, other, strict=True) if own and theirs]
        return bool(pairs) and all(own == theirs for own, theirs in pairs)

    def __str__(self) -> str:
        return f"{self.born or ''}-{self.died or ''}"


def words(heading: str) -> str:
    """Without case, punctuation and the differences between Unicode's normal forms. Accents count."""
    return " ".join(unicodedata.normalize("NFC", heading.casefold()).translate(_BLANKS).split())


@lru_cache(maxsize=16_384)
def naco(heading: str) -> str:
    """The form in which the Library of Congress's NACO rules compare headings.

    Case, accents and punctuation go. The first comma stays, and so do the divisions between a subject's parts.
    """
    text = heading.casefold()
    if not text.isascii():
        text = unicodedata.normalize("NFKD", text).translate(_NACO_LETTERS)
    first, *subdivisions = _NACO_DROPS.sub("", text).split("--")
    main = ", ".join(filter(None, [" ".join(each.translate(_BLANKS).split()) for each in first.split(",", 1)]))
    return "--".join([main, *(" ".join(each.translate(_BLANKS).split()) for each in subdivisions)])


@lru_cache(maxsize=8192)
def without_dates(name: str) -> str:
    return _FROM_DATES.sub("", name) or name


def is_bare(name: str) -> bool:
    """Whether it lacks the dates or the qualifier that would tell one person from a namesake."""
    return not _QUALIFIER.search(name)


def life_in(name: str) -> Life:
    """The years of birth and death that end a heading. Years of activity are neither."""
    parts = re.split(r", ?|\(|(?<=[^\W\d]{4}) (?=[-\d])", name.rstrip(" ,"))
    found = (
        _YEARS.fullmatch(parts[-1].strip()) if parts[1:] and not parts[-2].endswith(("active", "flourished")) else None
    )
    if not found:
        return Life()
    first, last = (int(year) if year else None for year in (found["first"], found["last"]))
    if found["word"] in ("d", "died", "gest", "†"):
        return Life(None, first)
    return Life(first, last) if found["word"] or found["dash"] else Life()
