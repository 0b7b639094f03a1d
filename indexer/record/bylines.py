"""The names in a text that is more than one name: a list, a role, an affiliation or a statement of responsibility."""

import re
from typing import NamedTuple

from indexer.source.lift.lists import people
from indexer.vocabulary import Vocabulary

_MAY_SAY_MORE = re.compile(r"[;(\[:／\u3040-\u9fff]| ,|, [a-z]\S+$|,.*,| 0\d{3}$|\b(?:by|von|par|and)\b| & ")
_ROLE_AFTER = re.compile(r"(?P<name>.+?)\s*(?:[(\[](?P<bracketed>[^()\[\]]+)[)\]]|, (?P<word>[a-z][^,]*))\.?")
_ROLE_BEFORE = re.compile(r"(?P<word>[^:,]+): (?P<name>.+)")
_BY = re.compile(r"\[?(?:(?P<word>[a-z]+\.?) )?(?:by|(?<=\. )von|(?<=en )von|par)\]? (?P<names>[A-ZÀ-Þ].+)")
# Japanese and Chinese statements put the role right after the name.
_MARKS = {
    **dict.fromkeys(("著", "編著", "共著", "作", "撰"), "aut"),
    **dict.fromkeys(("編", "編集", "共編", "主编", "编", "監修"), "edt"),
    **dict.fromkeys(("訳", "共訳", "監訳", "译"), "trl"),
    **dict.fromkeys(("絵", "画"), "ill"),
}
# 作 also ends many forenames, so it counts only after a space or in brackets.
_MARKED = re.compile(
    rf"(?P<names>.{{2,}}?)\s*(?:\[?(?:ほか|他)\]?\s*)?\[?(?P<mark>{'|'.join(_MARKS)})\]?(?<![^\s\[]作)"
)
_NAMESAKE_NUMBER = re.compile(r" 0\d{3}$")


class Named(NamedTuple):
    name: str
    role: str = ""
    is_from_statement: bool = False


def names_in(text: str, vocabulary: Vocabulary) -> list[Named]:
    if not _MAY_SAY_MORE.search(text):
        return [Named(text)]
    parts = [part.strip() for part in re.split(r"[;；](?![^()]*\))", text.replace(" ,", ",")) if part.strip()]
    if len(parts) > 1 and not vocabulary.sounds_corporate(parts[0]):
        parts = [part for part in parts if not vocabulary.sounds_corporate(part)]  # their affiliations
    elif len(parts) > 1:
        parts = [text]
    return [named for part in parts for named in _one(part, vocabulary)]


def _one(text: str, vocabulary: Vocabulary) -> list[Named]:
    def role(word: str | None) -> str:
        code = vocabulary.role_code(word or "")
        return code if code in vocabulary.tables["roles"] else ""

    if marked := _MARKED.fullmatch(text):
        return [
            Named(name, _MARKS[marked["mark"]], True) for name in re.split(r"\s*[,、，]\s*", marked["names"]) if name
        ]
    if by := _BY.fullmatch(text):
        names = (
            [by["names"]] if vocabulary.sounds_corporate(text) else re.split(r",? (?:and|und|et|&) |, ", by["names"])
        )
        return [Named(name.rstrip("."), role(by["word"]), True) for name in names]
    if (after := _ROLE_AFTER.fullmatch(text)) and (code := role(after["bracketed"] or after["word"])):
        return [Named(after["name"].rstrip(" ,"), code)]
    if after and vocabulary.sounds_corporate(after["bracketed"] or "") and "," in after["name"]:
        return [Named(text if vocabulary.sounds_corporate(after["name"]) else after["name"])]
    if (before := _ROLE_BEFORE.fullmatch(text)) and (code := role(before["word"])):
        return [Named(before["name"], code)]
    names = [text] if vocabulary.sounds_corporate(text) else people(text)
    return [Named(_NAMESAKE_NUMBER.sub("", name)) for name in names]
