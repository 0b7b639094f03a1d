"""MARC's punctuation, and the MARC fields that BIBFRAME keeps beside its headings."""

import re
from functools import lru_cache

_FINAL_PERIOD = re.compile(r"(?:\w\w|[^\w\s.])\.$")
_CLOSING_STOP = re.compile(r"(?:\w{5}|[\d)])\.$")


@lru_cache(maxsize=4096)
def subfields(key: str) -> tuple[tuple[str, str], ...]:
    """The codes and values of a key such as ``1001 $aMelville, Herman,$d1819-1891``."""
    return tuple((part[0], part[1:].strip()) for part in key.split("$")[1:] if part)


def joined(key: str, codes: str) -> str:
    return " ".join([value for code, value in subfields(key) if code in codes])


def without_outer_brackets(text: str) -> str:
    text = text.strip()
    opens, closes = text.startswith("["), text.endswith("]")
    if opens and closes and "[" not in text[1:] and "]" not in text[:-1]:
        return text[1:-1].strip()
    if opens and "]" not in text:
        return text[1:].strip()
    if closes and "[" not in text:
        return text[:-1].strip()
    return text


def without_final_stop(heading: str) -> str:
    """A heading less the comma or full stop that ended its field. A short word's stop may be an abbreviation's."""
    if not heading.endswith((".", ",")):
        return heading
    heading = heading.rstrip(", ") or heading
    return heading[:-1] if _CLOSING_STOP.search(heading[-6:]) else heading


def cleaned(text: str) -> str:
    """Text less the punctuation that only led to the next subfield."""
    before = None
    while text != before:
        before, text = text, text.strip()
        if text.endswith((",", "/", ";", ":")):
            text = text[:-1].rstrip()
        if text.endswith(".") and _FINAL_PERIOD.search(text[-3:]) and not text.endswith(("Jr.", "Sr.")):
            text = text[:-1]
        text = without_outer_brackets(text)
    return text
