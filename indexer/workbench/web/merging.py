"""Comparing and joining two versions of a text."""

import re
from difflib import SequenceMatcher, get_close_matches

_LONGEST_COMPARED = 2000  # characters, since comparing takes their square

_Edit = tuple[int, int, list[str]]  # the lines of the base from here to there give way to these


def merged(base: str, mine: str, theirs: str, their_name: str) -> tuple[str, bool]:
    """Both sets of changes, and whether they clash. Where they do, both versions stand between marks."""
    lines = _lines(base)
    edits = sorted([(edit, side) for side, text in enumerate((mine, theirs)) for edit in _edits(lines, _lines(text))])
    result, done, has_clash = list[str](), 0, False
    while edits:
        start, end, _ = edits[0][0]
        overlapping = [edits.pop(0)]
        while edits and (edits[0][0][0] < end or edits[0][0][0] == start):
            end = max(end, edits[0][0][1])
            overlapping.append(edits.pop(0))
        own, other = (_applied(lines, start, end, [e for e, side in overlapping if side == each]) for each in (0, 1))
        result += lines[done:start]
        if own == other or lines[start:end] in (own, other):
            result += other if own == lines[start:end] else own
        else:
            result += ["<<<<<<< yours", *own, "=======", *other, f">>>>>>> {their_name}"]
            has_clash = True
        done = end
    return "\n".join(result + lines[done:]), has_clash


def differing_lines(one: str, other: str) -> tuple[list[int], list[int]]:
    """Their numbers in each text."""
    changes = [each for each in _matcher(_lines(one), _lines(other)).get_opcodes() if each[0] != "equal"]
    return (
        [number + 1 for _, start, end, _, _ in changes for number in range(start, end)],
        [number + 1 for _, _, _, start, end in changes for number in range(start, end)],
    )


def differing_words(text: str, others: list[str]) -> list[tuple[str, bool]]:
    """The text in pieces, each with whether the most similar of the others lacks it."""
    if text in others or not others:
        return [(text, False)]
    short = [other for other in others[:50] if len(other) < _LONGEST_COMPARED > len(text)]
    if not (nearest := get_close_matches(text, short, 1, 0.5)):
        return [(text, True)]
    words, their_words = (re.findall(r"\w+|\W", each) for each in (text, nearest[0]))
    pieces = _matcher(words, their_words).get_opcodes()
    return [("".join(words[start:end]), kind != "equal") for kind, start, end, _, _ in pieces if end > start]


def _lines(text: str) -> list[str]:
    return text.split("\n")


def _matcher(one: list[str], other: list[str]) -> SequenceMatcher[str]:
    return SequenceMatcher(None, one, other, autojunk=False)


def _edits(base: list[str], changed: list[str]) -> list[_Edit]:
    changes = _matcher(base, changed).get_opcodes()
    return [(start, end, changed[first:last]) for kind, start, end, first, last in changes if kind != "equal"]


def _applied(base: list[str], start: int, end: int, edits: list[_Edit]) -> list[str]:
    result: list[str] = []
    for first, last, lines in edits:
        result += base[start:first] + lines
        start = last
    return result + base[start:end]
