"""Telling apart the names or keywords that one cell or element holds."""

import re

from indexer.markup import without_markup

_SUFFIX = r"(?:[JS]r\.?|II|III|IV|2nd|3rd)"
_IS_SUFFIX = re.compile(_SUFFIX)
_INITIAL = r"[^\W\d_]"
_DOTTED_INITIALS = re.compile(rf"(?:{_INITIAL}\.[ -]*|{_INITIAL}-)*{_INITIAL}\.?")
_ENDS_IN_INITIALS = re.compile(rf"(?P<family>.*\S) (?P<initials>(?:{_INITIAL}\.?-?){{1,4}})(?P<suffix> {_SUFFIX})?")
_BODY = re.compile(
    r"(?i)\b(?:of|for|on|the|für|universi\w+|institut\w*|department|dept|ministry|ministerio|college|school|council"
    r"|society|association|organi[sz]ation|committee|commission|cent(?:er|re)|agency|office|library|museum|company"
    r"|co|sons|inc|ltd|llc|gmbh|press|group|service|services|division|foundation|faculty|laboratory|board)\b"
)
_CONJUNCTION = re.compile(r",?\s+(?:and|AND|&)\s+")
_NOBODY = re.compile(r"(?i)\[no author name available\]|et\.? al\.?|others")
_AND_OTHERS = re.compile(r",?\s+(?:et\.? al\.?|and others)$")
_DATES = re.compile(r"(?:ca?\. ?|[bd]\. ?|fl\. ?)?\d{3,4}\??(?:\s*[-–]\s*(?:\d{2,4}\??)?)?\.?|\d\d?\w\w century\.?")
_NAME_WITH_LIFETIME = re.compile(r"[^\W\d]+, [^\W\d]+(?: [^\W\d]\.)*, \d{4}-(?:\d{4})?\.?")
_BRACKETED = r"\([^()]*\)|\[[^\[\]]*\]"


def split_at(separators: str, text: str) -> list[str]:
    """The parts between separators. One that stands within brackets separates nothing."""
    parts, start = [], 0
    for mark in re.finditer(rf"{_BRACKETED}|(?P<separator>[{separators}])", text):
        if mark["separator"]:
            parts.append(text[start : mark.start()])
            start = mark.end()
    parts.append(text[start:])
    return [part.strip() for part in parts if part.strip()]


def listed_values(text: str) -> list[str]:
    """The values of a list with semicolons, bars or line breaks. Entities go first, since they end in a semicolon."""
    return [value for line in text.split("\n") for value in split_at(";|；", without_markup(line))]


def keywords(text: str) -> list[str]:
    """Commas separate keywords only where nothing else does, and never a heading from its dates."""
    values = listed_values(text)
    if len(values) != 1 or re.search(r"[;|]|\s--\s|\w--\w", without_markup(text)):
        return values
    if _NAME_WITH_LIFETIME.fullmatch(values[0]):
        return values
    found: list[str] = []
    for part in split_at(",，", values[0]):
        continues_number = bool(found) and found[-1][-1].isdigit() and f"{found[-1]},{part}" in values[0]
        if continues_number and part[0].isdigit():  # 2,4-D
            found[-1] += f",{part}"
        elif found and _DATES.fullmatch(part):
            found[-1] += f", {part}"
        else:
            found.append(part)
    return found


def people(text: str) -> list[str]:
    """The names in a cell that a person typed, or that a citation database wrote."""
    values = listed_values(text)
    if len(values) == 1:
        values = _names_in_byline(_AND_OTHERS.sub("", values[0]))
    return [value.removeprefix("and ").removeprefix("& ") for value in values if not _NOBODY.fullmatch(value)]


def names_with_initials(text: str) -> list[str] | None:
    """The names of "Tamblyn, R.J., Achebe, N." or "Tamblyn RJ, Achebe N". None for text of any other form."""
    parts = split_at(",", _CONJUNCTION.sub(", ", text))
    uninverted = [part for part in parts if _ends_in_initials(part)]
    if len(uninverted) > max(1, len(parts) / 2) and all(" " in part for part in parts):
        # PubMed closes its list with a full stop.
        return [re.sub(r"(?<= [^\W\d_]{2})\.$", "", part) for part in parts]
    names: list[str] = []
    with_initials = 0
    for part in parts:
        if names and _IS_SUFFIX.fullmatch(part):
            names[-1] += f", {part}"
        elif _DOTTED_INITIALS.fullmatch(part) and part.isupper():
            if not names or "," in _IS_SUFFIX.sub("", names[-1]).rstrip(", "):
                return None
            names[-1] += f", {part}"
            with_initials += 1
        else:
            names.append(part)
    # A group may stand among the people. Any other leftover shows that the guess is wrong.
    are_names = all("," in name or (" " in name and not re.search(r"\d{3}", name)) for name in names)
    return names if with_initials > 1 and are_names else None


def filing_form(name: str) -> str:
    """BibTeX and some exports write "Last, Jr., First". A catalogue writes "Last, First, Jr."."""
    parts = name.split(", ")
    if len(parts) == 3 and _IS_SUFFIX.fullmatch(parts[1]) and parts[2][:1].isalpha():
        return f"{parts[0]}, {parts[2]}, {parts[1]}"
    if len(parts) == 2 and _IS_SUFFIX.fullmatch(parts[0]) and " " in parts[1]:  # BibTeX took it for the surname
        given, _, family = parts[1].rpartition(" ")
        return f"{family}, {given}, {parts[0]}"
    return name


def _names_in_byline(text: str) -> list[str]:
    if names := names_with_initials(text):
        return names
    parts = _CONJUNCTION.split(text)
    # "Food and Agriculture Organization" is one name, and so is "Department of Health and Social Care".
    if not all(" " in part or "," in part for part in parts) and not all("," in part for part in parts[:-1]):
        return [text]
    if _BODY.search(parts[0]) or (len(parts) > 1 and "," not in text and " " not in parts[0]):
        return [text]
    pieces = [piece for part in parts for piece in split_at(",", part)]
    if len(pieces) > 2 and all(map(_is_whole_name, pieces)) and not all(part.count(",") == 1 for part in parts):
        return pieces
    if len(pieces) == 2 and all(re.match(rf"{_INITIAL}\. ?\S", piece) and _is_whole_name(piece) for piece in pieces):
        return pieces
    return parts


def _is_whole_name(text: str) -> bool:
    is_one_word = " " not in text
    return not (is_one_word or _DOTTED_INITIALS.fullmatch(text) or _BODY.search(text) or re.search(r"\d", text))


def _ends_in_initials(name: str) -> bool:
    match = _ENDS_IN_INITIALS.fullmatch(name)
    return bool(match and match["initials"].isupper() and not _DOTTED_INITIALS.fullmatch(match["family"]))
