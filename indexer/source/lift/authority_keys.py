"""DSpace appends an authority key and a confidence to a value: "Hall, I.::3f2a::600"."""

import re
from typing import NamedTuple

_KEYED = re.compile(r"(?P<value>.+?)::(?P<key>.*?)(?:::(?P<confidence>-?\d+))?")
_WITH_CONFIDENCE = re.compile(r".+::.*::-?\d+")


class Keyed(NamedTuple):
    value: str
    key: str


def split_key(text: str, *, needs_confidence: bool = True) -> Keyed:
    """Subject schemes write "Science::Physics", so outside a column of names only a confidence marks a key."""
    match = _KEYED.fullmatch(text)
    if match is None or (needs_confidence and not _WITH_CONFIDENCE.fullmatch(text)):
        return Keyed(text, "")
    # DSpace rates a key that is known to be wrong from 0 to 200.
    is_wrong = 0 <= int(match["confidence"] or 600) <= 200 or match["key"].startswith(("will be ", "virtual::"))
    return Keyed(match["value"].strip(), "" if is_wrong else match["key"])
