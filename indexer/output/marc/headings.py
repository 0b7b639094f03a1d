"""MARC's access points: names, subjects, uniform titles and series."""

import re

from indexer.output.marc.fields import FieldList, Subfields, punctuated
from indexer.record import marc_keys
from indexer.record.model import Contribution, OtherTitle, Record, Series, Subject
from indexer.vocabulary import Vocabulary

# The last two digits of a heading's tag, and its first indicator.
_FORMS = {
    "person": ("00", "1"), "family": ("00", "3"), "body": ("10", "2"), "meeting": ("11", "2"), "work": ("30", "0"),
    "period": ("48", " "), "topic": ("50", " "), "place": ("51", " "), "genre": ("55", " "),
}  # fmt: skip
_SUBDIVISION_CODES = {"genre": "v", "period": "y", "place": "z"}
_PERSON = re.compile(r"(?P<a>.+?)(?: (?P<q>\([^()\d]+\)))?, (?P<d>(?:[a-z]+\.? ){0,2}-?\d{3,4}[^,]*)")
# The second indicator of a subject from one of the thesauri that have their own.
_THESAURI = {
    "subjects": "0",
    "lcsh": "0",
    "names": "0",
    "naf": "0",
    "childrenssubjects": "1",
    "lcshac": "1",
    "mesh": "2",
}
# MARC's source codes, by the step in an address that names the thesaurus.
_SOURCES = {
    "genreforms": "lcgft", "graphicmaterials": "lctgm", "demographicterms": "lcdgt", "performancemediums": "lcmpt",
    "ethnographicterms": "afset", "rbmscv": "rbmscv", "fast": "fast", "gnd": "gnd", "aat": "aat", "tgn": "tgn",
    "ulan": "ulan",
}  # fmt: skip
_LISTED_CODE = re.compile(
    r"(?:.*id\.loc\.gov/vocabulary/(?:subject|genreForm)Schemes/)?([a-z][a-z0-9]+(?:/[a-z]{3})?)/?"
)
_AUTHORITY = re.compile(
    r"//(?:id\.loc\.gov/(?:authorities|vocabulary)|id\.worldcat\.org|d-nb\.info|vocab\.getty\.edu)/(\w+)/"
)


def main_entry(record: Record) -> Contribution | None:
    candidates = [each for each in record.contributions if each.is_main_entry]
    return next(iter(candidates or [each for each in record.contributions if each.is_main]), None)


def _from_key(key: str, left_out: str) -> Subfields:
    return [(code, value) for code, value in marc_keys.subfields(key) if code not in left_out and not code.isdigit()]


def _indicator(key: str) -> str:
    return key[3] if key[3:4].isdigit() else " "


def _heading(text: str, kind: str) -> tuple[str, str, Subfields]:
    """The end of the tag, the first indicator and the subfields, for a heading that comes as one text."""
    ending, indicator = _FORMS[kind]
    if kind != "person":
        return ending, indicator, [("a", text)]
    parts = _PERSON.fullmatch(text)
    subfields = [(code, parts[code] or "") for code in "aqd"] if parts else [("a", text)]
    return ending, "1" if "," in subfields[0][1] else "0", punctuated(subfields, {"d": ","})


def add_names(fields: FieldList, record: Record, vocabulary: Vocabulary) -> None:
    main = main_entry(record)
    by_agent: dict[tuple[str, str], list[Contribution]] = {}
    for contribution in record.contributions:
        by_agent.setdefault((contribution.name, contribution.iri), []).append(contribution)
    for same in by_agent.values():
        first = same[0]
        ending, indicator, name = _heading(first.name, first.kind)
        if first.marc_key[1:3] in ("00", "10", "11"):
            ending, indicator = first.marc_key[1:3], _indicator(first.marc_key)
            name = _from_key(first.marc_key.partition("$t")[0], "ijvxyz" if ending == "11" else "eivxyz")
        term_code = "j" if ending == "11" else "e"
        roles = [each.role for each in same if each.role]
        terms = [(term_code, vocabulary.role_word(role)) for role in roles]
        codes = [("4", role) for role in roles if len(role) == 3]
        tag = ("1" if any(each is main for each in same) else "7") + ending
        field = fields.add(
            tag, indicator + " ", [*punctuated(name + terms, {term_code: ","}), *codes, ("0", first.iri)]
        )
        if first.other_script:
            fields.add_other_script(field, indicator + " ", _heading(first.other_script, first.kind)[2])


def add_subjects(fields: FieldList, record: Record) -> None:
    seen = set()
    for subject in record.subjects:
        # Two vocabularies often have one heading in different capitals, and the page would show it twice.
        if (spelling := tuple([(part.kind, part.text.casefold()) for part in subject.parts])) in seen:
            continue
        seen.add(spelling)
        first, key = subject.parts[0], subject.marc_key
        ending, indicator, heading = _heading(first.text, first.kind)
        if key[1:3] in ("00", "10", "11", "30") and (from_key := _from_key(key, "evxyz")):
            ending, indicator, heading = key[1:3], "0" if key[1:3] == "30" else _indicator(key), from_key
        heading += [(_SUBDIVISION_CODES.get(part.kind, "x"), part.text) for part in subject.parts[1:]]
        thesaurus, source = _thesaurus(subject)
        fields.add("6" + ending, indicator + thesaurus, [*heading, ("2", source), ("0", subject.iri)])


def _thesaurus(subject: Subject) -> tuple[str, str]:
    """The second indicator, and the source code that goes with a 7."""
    if "://" in subject.scheme and "id.loc.gov/" in subject.scheme:
        name = subject.scheme.rstrip("/").rpartition("/")[2]
    elif subject.scheme and "://" not in subject.scheme:
        name = subject.scheme
    else:
        authority = _AUTHORITY.search(subject.iri)
        name = authority[1] if authority else ""
    name = name.lower()
    if name in _THESAURI:
        return _THESAURI[name], ""
    listed = _LISTED_CODE.fullmatch(subject.scheme)
    code = _SOURCES.get(name) or (listed and listed[1])
    return ("7", code) if code else ("4", "")


def add_titles_of_works(fields: FieldList, titles: list[OtherTitle], has_main_name: bool) -> bool:
    """Return whether one of them became the main entry."""
    has_uniform_title = False
    for title in titles:
        key = title.marc_key
        is_own = title.kind == "uniform" and not has_uniform_title and not key.startswith("7")
        has_uniform_title |= is_own
        if is_own:
            own = _from_key(key[key.index("$t") :].replace("$t", "$a", 1) if "$t" in key else key, "")
            tag, indicators = ("240", "10") if has_main_name else ("130", "0 ")
            fields.add(tag, indicators, own or [("a", title.text)])
        elif "$t" in key and key[1:3] in ("00", "10", "11"):
            fields.add("7" + key[1:3], _indicator(key) + ("2" if key[4:5] == "2" else " "), _from_key(key, ""))
        elif title.kind == "uniform":
            fields.add("730", "0 ", _from_key(key, "") or [("a", title.text)])
        else:
            fields.add("740", "0 ", [("a", title.text)])
    return has_uniform_title and not has_main_name


def add_series(fields: FieldList, series: list[Series], issn: str) -> None:
    is_traced = any(each.is_authorized for each in series)
    seen = set()
    for each in series:
        if (identity := (each.title, each.number, each.is_authorized)) in seen:
            continue
        seen.add(identity)
        tag, indicators, title = "490", "1 " if is_traced else "0 ", [("a", each.title)]
        if each.is_authorized:
            key = each.marc_key
            tag, indicators = ("8" + key[1:3], _indicator(key) + " ") if "$t" in key else ("830", " 0")
            title = _from_key(key, "vwx") or title
        subfields = punctuated([*title, ("x", issn), ("v", each.number)], {"x": ",", "v": " ;"})
        fields.add(tag, indicators, [*subfields, ("0", each.iri if each.is_authorized else "")])
