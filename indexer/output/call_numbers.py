"""Call numbers and class numbers: their facets, and keys that sort among those of MARC records."""

import re
from collections.abc import Callable, Mapping

from indexer.output.class_labels import DEWEY_DIVISIONS, LC_CLASSES
from indexer.record.facts import unique
from indexer.record.model import ClassNumber

_Translations = Callable[[str], Mapping[str, str]]

_LC = re.compile(r"([A-Z]{1,3})\s?(\d{1,4})(\.\d+)?(?!\d)(.*)")
_DEWEY = re.compile(r"(\d{3})(\.\d+)?(?!\d)(.*)")
_TOKEN = re.compile(r"(?<![A-Z])[A-Z]\d+|[A-Z]+|\d+")


def _counted(number: str) -> str:
    """A number led by its length, so that it sorts as a string."""
    number = number.lstrip("0") or "0"
    return f"{len(number)}{number}"


def _shelf_key(number: str, decimals: str | None, rest: str) -> str:
    tokens = [_counted(token) if token.isdecimal() else token for token in _TOKEN.findall(rest.upper())]
    return " ".join([_counted(number) + (decimals or "").rstrip("0").rstrip("."), *tokens])


def call_number_fields(class_numbers: list[ClassNumber], translations: _Translations) -> dict[str, list[str]]:
    numbers = [each.number for each in class_numbers if each.scheme == "lcc"]
    shelved = [number for number in numbers if " " in number]
    # Bare classes beside a whole call number are its alternatives. VuFind's MARC import shows them in one value.
    if shelved:
        shelved[0] = " ".join([shelved[0], *(number for number in numbers if " " not in number)])
    shown = unique((shelved or numbers) + [each.number for each in class_numbers if each.scheme == "local"])
    if not shown:
        return {}
    fields = {"callnumber-raw": shown, "callnumber-sort": [shown[0].upper()]}
    # Shelf marks such as "MLCS 85/21187" come as LC numbers too, but have no class.
    if numbers and numbers[0][0] in LC_CLASSES and not re.match("[A-Za-z]{4}", numbers[0]):
        letter = numbers[0][0]
        classes = translations("callnumber_map.properties")
        fields["callnumber-first"] = [classes.get(letter) or f"{letter} - {LC_CLASSES[letter]}"]
    if parts := next(filter(None, map(_LC.fullmatch, numbers)), None):
        letters, number, decimals, rest = parts.groups()
        fields["callnumber-subject"] = [translations("callnumber_subject_map.properties").get(letters, "")]
        fields["callnumber-label"] = [letters + number]  # one value, which is all that VuFind 9 and 10 take
        fields["callnumber-sort"] = [f"{letters} {_shelf_key(number, decimals, rest)}"]
    return fields


def dewey_fields(class_numbers: list[ClassNumber], translations: _Translations) -> dict[str, list[str]]:
    fields = {"dewey-raw": [each.number for each in class_numbers if each.scheme == "dewey"]}
    numbers = [parts for number in fields["dewey-raw"] if (parts := _DEWEY.fullmatch(number))]
    if not numbers:
        return fields
    own = translations("ddc23_map.properties") or translations("ddc22_map.properties")
    for level, digits in (("hundreds", 1), ("tens", 2), ("ones", 3)):
        classes = unique([parts[1][:digits].ljust(3, "0") for parts in numbers])
        built_in = {number: f"{number} - {DEWEY_DIVISIONS[int(number) // 10]}" for number in classes if digits < 3}
        fields[f"dewey-{level}"] = unique([own.get(f"{level}.{each}") or built_in.get(each, "") for each in classes])
    fields["dewey-full"] = unique([parts[0].replace(" ", "").upper() for parts in numbers])
    fields["dewey-sort"] = [_shelf_key(*numbers[0].groups())]
    return fields
