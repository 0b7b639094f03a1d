"""What a field holds, going by its name and its values: for labelled values, for drafts, and for warnings."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache

from indexer.dates import years
from indexer.record.identifiers import recognize
from indexer.record.languages import is_marc_code, language_code
from indexer.vocabulary import Vocabulary

_WORD = re.compile(r"[A-Z]{2,}(?![a-z])|[^\W\d_][^\WA-Z\d_]*")
_NOTHING = "other"  # the kind of the names that only look like another kind, such as "date modified"
_SHORTEST_DESCRIPTION = 200
# Where a name has words of several kinds, as "publication date" and "publisher's place" have, the first counts.
_STRONGEST = (_NOTHING, "date", "language", "imprint-place", "identifier", "other-title", "subtitle", "container")


def words_of(name: str) -> str:
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return " ".join(_WORD.findall(plain.replace("(s)", ""))).lower()


@lru_cache(maxsize=4096)
def kind_of_name(name: str, vocabulary: Vocabulary) -> tuple[str, str]:
    """The kind of fact and its detail, or nothing."""
    words = re.sub(r"^(?:has|is|had|p|hat) ", "", words_of(name))
    phrases = _phrases(vocabulary)
    role = vocabulary.role_code(words)
    role = role if role != words and role in vocabulary.tables["roles"] else ""
    kind = phrases.get(words) or phrases.get(f"={words}") or phrases.get(words.removesuffix("s"))
    if not kind and role:
        kind = "creator" if role in vocabulary.maker_roles else "contributor"
    if not kind:
        within = [phrase for phrase in phrases if re.search(rf"\b{phrase}s?\b", words)]
        kinds = [phrases[phrase] for phrase in sorted(within, key=lambda phrase: -words.rfind(phrase) - len(phrase))]
        kind = next((kind for kind in _STRONGEST if kind in kinds), kinds[0] if kinds else "")
    detail = role if kind in ("creator", "contributor") and role not in ("cre", "ctb") else ""
    return ("text" if kind == _NOTHING else kind), "genre" if kind == "type" else detail


@lru_cache(maxsize=8)
def _phrases(vocabulary: Vocabulary) -> dict[str, str]:
    table = vocabulary.tables["field-names"]
    return {"=" * phrase.startswith("=") + words_of(phrase): kind for kind in table for phrase in table[kind]}


def guess(names: Sequence[str], values: Sequence[str], vocabulary: Vocabulary) -> tuple[str, str]:
    """``names`` are a property's own name and its labels. A name counts only if most values could be of its kind."""

    def most(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(value)) for value in values) > len(values)

    for name in names:
        kind, detail = kind_of_name(name, vocabulary)
        if kind and most(_TESTS.get(kind, _has_words)):
            return kind, detail
    if most(lambda value: recognize(value)[0] in ("isbn", "issn", "doi")):
        return "identifier", ""
    if most(lambda value: re.fullmatch(r"(1[4-9]|20)\d\d(-\d\d){0,2}", value)):
        return "date", ""
    if most(_is_known_language):
        return "language", ""
    return ("description", "") if most(lambda value: len(value) > _SHORTEST_DESCRIPTION) else ("", "")


def _has_words(value: str) -> bool:
    return "://" not in value and any(map(str.isalpha, value)) and value not in ("true", "false")


def _is_known_language(value: str) -> bool:
    """Nearly any three letters are the code of some language in ISO 639-3."""
    code = language_code(value) if len(value) > 1 and value.lower() not in ("no", "na", "yes") else ""
    return bool(code) and is_marc_code(code)


def _is_address(value: str) -> bool:
    return value.startswith(("http://", "https://"))


_TESTS: dict[str, Callable[[str], object]] = {
    "date": years,
    "language": language_code,
    "url": _is_address,
    "thumbnail": _is_address,
    **dict.fromkeys(
        ("text", "identifier", "call-number", "rights", "extent", "edition", "volume", "issue", "pages", "period"), bool
    ),
}
