"""Language names as the MARC code list has them, from codes, tags, IRIs and names."""

import re
from functools import lru_cache

# The common languages spare a short run the loading of all of ISO 639.
_COMMON = {
    "en": ("eng", "English"),
    "de": ("ger", "German"),
    "fr": ("fre", "French"),
    "es": ("spa", "Spanish"),
    "it": ("ita", "Italian"),
}
_OWN_NAMES = {
    "deutsch": "ger", "englisch": "eng", "französisch": "fre", "français": "fre", "anglais": "eng", "español": "spa",
    "italiano": "ita", "nederlands": "dut", "português": "por", "svenska": "swe", "dansk": "dan", "norsk": "nor",
    "suomi": "fin", "polski": "pol", "русский": "rus", "greek": "gre", "latein": "lat", "farsi": "per",
    "ngerman": "ger", "naustrian": "ger", "american": "eng", "british": "eng", "brazilian": "por",  # BibLaTeX's
}  # fmt: skip
_WITHDRAWN = {
    "cam": "khm", "esp": "epo", "eth": "gez", "far": "fao", "fri": "fry", "gae": "gla", "gag": "glg", "gal": "orm",
    "gua": "grn", "int": "ina", "iri": "gle", "lan": "oci", "lap": "smi", "max": "glv", "mla": "mlg", "mol": "rum",
    "scc": "srp", "scr": "hrv", "sho": "sna", "snh": "sin", "sso": "sot", "swz": "ssw", "tag": "tgl", "taj": "tgk",
    "tar": "tat", "tsw": "tsn", "iw": "heb", "in": "ind", "ji": "yid", "mo": "rum",
}  # fmt: skip
# Where MARC's name is not ISO's.
_MARC_NAMES = {
    "ain": "Ainu", "arc": "Aramaic", "ast": "Bable", "ava": "Avaric", "ben": "Bengali", "bua": "Buriat",
    "fry": "Frisian", "gez": "Ethiopic", "gsw": "Swiss German", "hat": "Haitian French Creole",
    "ina": "Interlingua (International Auxiliary Language Association)", "kal": "Kalâtdlisut", "khm": "Khmer",
    "kir": "Kyrgyz", "lug": "Ganda", "mis": "Miscellaneous languages", "mul": "Multiple languages",
    "nbl": "Ndebele (South Africa)", "nde": "Ndebele (Zimbabwe)", "new": "Newari", "nno": "Norwegian (Nynorsk)",
    "nob": "Norwegian (Bokmål)", "nso": "Northern Sotho", "nya": "Nyanja", "oci": "Occitan (post-1500)",
    "oss": "Ossetic", "ota": "Turkish, Ottoman", "pro": "Provençal (to 1500)", "roh": "Raeto-Romance",
    "rom": "Romani", "sgn": "Sign languages", "sin": "Sinhalese", "smi": "Sami", "sot": "Sotho", "ssw": "Swazi",
    "syr": "Syriac, Modern", "ton": "Tongan", "wen": "Sorbian (Other)",
}  # fmt: skip
_TAG = re.compile(r"([a-z]{2,3})(?:[-_][a-z0-9]{1,8})*")


@lru_cache(maxsize=4096)
def language_code(text: str) -> str:
    """The MARC code of a language, or nothing if it is not known."""
    if not (key := text.strip()):
        return ""
    if "://" in key:
        key = key.rstrip("/").rpartition("/")[2].rpartition("#")[2].removesuffix(".html")
    if tag := _TAG.fullmatch(key.lower()):
        code = tag[1]
        return _COMMON[code][0] if code in _COMMON else _WITHDRAWN.get(code) or _iso_code(code)
    return _OWN_NAMES.get(key.lower()) or _iso_code(key) or _iso_code(key.title())


def _iso_code(key: str) -> str:
    if any(key == code for code, _ in _COMMON.values()):
        return key
    from iso639 import Lang, is_language

    if not is_language(key):
        return next((code for code, name in _MARC_NAMES.items() if name == key), "")
    language = Lang(key)
    wider = language.macro()
    return str(language.pt2b or (wider and wider.pt2b) or language.pt3 or language.pt5)


@lru_cache(maxsize=1024)
def is_marc_code(code: str) -> bool:
    """A language that MARC has no code for keeps that of ISO 639-3."""
    if code in _MARC_NAMES or code in dict(_COMMON.values()):
        return True
    from iso639 import is_language

    return bool(is_language(code, "pt2b"))


@lru_cache(maxsize=1024)
def language_name(code: str) -> str:
    if name := _MARC_NAMES.get(code) or dict(_COMMON.values()).get(code):
        return name
    from iso639 import Lang

    language = Lang(code)
    name = str(language.name)
    if name.endswith(" languages"):
        return name.removesuffix("languages") + "(Other)"
    if re.search(r"\(.*\d", name) or name.startswith("Old "):
        return next((str(other) for other in language.other_names() if ", " in other), name)
    return name.removesuffix(" (macrolanguage)")
