"""Text in any script, made fit for sorting and for work keys."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")
_ASCII_SPACES = bytes(code if chr(code).isalnum() else 32 for code in range(256))
_ACCENTS = re.compile("[\u0300-\u036f\ufe20-\ufe2f]")
_SPECIAL_LATIN = re.compile("[\u00c0-\u024f\u1e00-\u1eff]")
_NOT_LATIN = re.compile("[\u0370-\u1dff\u1f00-\u1fff\u2070-\ufe1f\ufe30-\U0010ffff]+")


def is_latin(text: str) -> bool:
    return text.isascii() or not any(letter.isalpha() for run in _NOT_LATIN.findall(text) for letter in run)


def without_accents(text: str) -> str:
    """Latin letters as ASCII. Other scripts stay as they are."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    return _ACCENTS.sub("", _SPECIAL_LATIN.sub(lambda letter: _romanized(letter[0]), text))


@lru_cache(maxsize=4096)
def _romanized(text: str) -> str:
    from anyascii import anyascii

    return anyascii(text)


def sort_key(text: str) -> str:
    text = without_accents(text).lower()
    if text.isascii():
        return " ".join(text.encode().translate(_ASCII_SPACES).decode().split())
    kept = (letter if unicodedata.category(letter)[0] in "LMN" else " " for letter in text)
    return " ".join("".join(kept).split())


def letters_of(text: str) -> str:
    """Equal for two spellings of one title, but not for a title and its romanization."""
    return sort_key(text).replace(" ", "")


@lru_cache(maxsize=4096)
def key_part(text: str) -> str:
    """A name or title as it stands in a work key."""
    if text.isascii():
        return text.lower().encode().translate(_ASCII_SPACES).replace(b" ", b"").decode()[:255]
    if not _NOT_LATIN.search(text):  # ICU would give the same, ten times more slowly
        return unicodedata.normalize("NFKC", _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFD", text).lower()))[
            :255
        ]
    return _work_key_rules()(text)[:255]


@cache
def _work_key_rules() -> Callable[[str], str]:
    """The rules of VuFind's own import. Versions meet only on equal keys, so no other romanization will do."""
    from icu import Transliterator

    rules = ":: NFD; :: lower; :: Latin; :: [^[:letter:] [:number:]] Remove; :: NFKC;"
    transliterate: Callable[[str], str] = Transliterator.createFromRules("work keys", rules).transliterate
    return transliterate
