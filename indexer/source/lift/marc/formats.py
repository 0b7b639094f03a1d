"""A MARC record's formats under VuFind's names, from its leader and its fields 007 and 008."""

from indexer.source.lift.marc.record import MarcRecord

# By the first two characters of 007, or else by the first.
_CARRIERS = {
    "a": "Map", "d": "Globe", "f": "Braille", "g": "Slide", "h": "Microfilm", "k": "Photo", "kk": "Poster",
    "kp": "Postcard", "m": "Video", "o": "Kit", "q": "Musical Score", "s": "Audio", "sd": "CD", "ss": "Cassette",
    "v": "Video", "vd": "DVD", "vf": "VHS",
}  # fmt: skip
# By the leader's type of record.
_TYPES = {
    "c": "Musical Score", "d": "Musical Score", "e": "Map", "f": "Map", "i": "Audio", "j": "Audio", "k": "Image",
    "o": "Kit", "p": "Archival Material", "r": "Physical Object", "t": "Manuscript",
}  # fmt: skip
_COMPUTER_FILES = {"a": "Data Set", "b": "Software", "e": "Data Set", "f": "Software", "g": "Video Game"}
_SERIALS = {"n": "Newspaper", "p": "Journal"}
_INTEGRATING = {"d": "Database", "h": "Website", "w": "Website"}
_ELECTRONIC_FORMS = ("o", "q", "s")
_BY_FIELD = {
    "086": "Government Document",
    "502": "Thesis",
    "111": "Conference Proceeding",
    "711": "Conference Proceeding",
}


def formats(record: MarcRecord) -> list[str]:
    found = [_BY_FIELD[field.tag] for field in record.tagged(*_BY_FIELD)]
    found += [_carrier(field.value.lower()) for field in record.control_fields if field.tag == "007"]
    found += [_of_type(record), _of_level(record)]
    return list(dict.fromkeys(filter(None, found)))


def _carrier(codes: str) -> str:
    if codes.startswith("vd") and codes[4:5] == "s":
        return "Blu-ray Disc"
    if codes.startswith("sd") and codes[3:4] in tuple("abcde"):  # the speeds of gramophone records
        return "Audio"
    return _CARRIERS.get(codes[:2]) or _CARRIERS.get(codes[:1], "")


def _of_type(record: MarcRecord) -> str:
    kind, fixed = record.leader[6:7], record.control("008")
    if kind == "g":
        return "Slide" if fixed[33:34] in ("f", "s", "t") else "Video"
    if kind == "m":
        return _COMPUTER_FILES.get(fixed[26:27], "Electronic")
    if kind in ("e", "f") and fixed[25:26] == "d":
        return "Globe"
    return _TYPES.get(kind, "")


def _of_level(record: MarcRecord) -> str:
    kind, level, fixed = record.leader[6:7], record.leader[7:8], record.control("008")
    is_text = kind in ("a", "t") or (kind == "m" and fixed[26:27] == "d")
    if level == "s":
        return _SERIALS.get(fixed[21:22], "Serial") if kind == "a" else "Serial"
    if not is_text:
        return ""
    if level == "m":
        return "eBook" if kind == "m" or fixed[23:24] in _ELECTRONIC_FORMS else "Book"
    if level in ("a", "b"):
        has_serial_host = record.values("773", "x") or any(codes[3:4] == "s" for codes in record.values("773", "7"))
        return "Article" if level == "b" or has_serial_host else "Book Chapter"
    if level == "i":
        return _INTEGRATING.get(fixed[21:22], "Text")
    return "Collection" if level == "c" else "Text"
