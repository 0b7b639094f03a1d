"""Giving a record's names and subjects the catalogue's spelling, so that a facet or a browse list has one row."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from indexer.catalogue.headings import NAMES, NAMESAKES, SUBJECTS
from indexer.headings import Life, is_bare, life_in, without_dates, words
from indexer.matches import HEADING, Match, key_of
from indexer.output.headings import BETWEEN_PARTS, browse_text, facet_field, subject_field
from indexer.record.context import Context
from indexer.record.model import Contribution, Record, Subject, SubjectPart
from indexer.record.subjects import NAME_KINDS, subdivision

# Takes a field and a heading, and gives the catalogue's headings with the same letters.
LookUp = Callable[[str, str], list[str]]
_MOST_SUGGESTED = 10


class Speller:
    def __init__(self, look_up: LookUp, context: Context, matches: list[Match] | None) -> None:
        """What is joined, and what is doubtful, is added to ``matches``."""
        self._look_up, self._context, self._matches = look_up, context, matches

    def respell(self, record: Record) -> None:
        for contribution in record.contributions:
            self._respell_name(contribution)
        for subject in record.subjects:
            self._respell_subject(subject)

    def _respell_name(self, each: Contribution) -> None:
        name = self._person(each.name, each.life) if each.kind == "person" else self._spelling(NAMES, each.name)
        if name and name != each.name:
            if each.sort_name == each.name or life_in(name) != life_in(each.name):
                each.sort_name = name
            each.name, each.marc_key = self._taken(name), ""

    def _respell_subject(self, subject: Subject) -> None:
        first = before = subject.parts[0]
        if first.kind == "person" and subject.life.is_known and is_bare(first.text):
            first = SubjectPart(self._person(first.text, subject.life) or first.text, "person")
        subject.parts = (first, *subject.parts[1:])
        if subject_field(subject) == "topic" and (row := self._spelling(SUBJECTS, browse_text(subject))):
            subject.browsed_as, subject.parts = self._taken(row), self._divided(row, subject.parts)
        else:
            subject.parts = tuple(map(self._part, subject.parts))
        if subject.parts[0].text.rstrip(".,") != before.text.rstrip(".,"):
            subject.marc_key = ""

    def _part(self, part: SubjectPart) -> SubjectPart:
        spelling = self._spelling(NAMES if part.kind in NAME_KINDS else facet_field(part), part.text)
        return SubjectPart(self._taken(spelling), part.kind) if spelling else part

    def _divided(self, row: str, own: tuple[SubjectPart, ...]) -> tuple[SubjectPart, ...]:
        """The catalogue's text in the record's own parts, since their kinds are known, or else in the catalogue's."""
        pieces = [piece.strip() for piece in row.split(BETWEEN_PARTS)]
        if own[0].kind not in NAME_KINDS and len(pieces) > len(own):
            return SubjectPart(pieces[0], own[0].kind), *map(self._subdivision, pieces[1:])
        parts, rest = [], row.split()
        for part in own:
            ends = [end for end in range(1, len(rest) + 1) if words(" ".join(rest[:end])) == words(part.text)]
            if not ends:
                return tuple(map(self._part, own))
            parts.append(SubjectPart(" ".join(rest[: ends[-1]]), part.kind))
            del rest[: ends[-1]]
        return tuple(parts)

    def _subdivision(self, text: str) -> SubjectPart:
        """The catalogue's facets tell a place from a topic."""
        part, place = (
            subdivision(text.rstrip("."), self._context.vocabulary.form_subdivisions),
            SubjectPart(text, "place"),
        )
        is_place = (
            part.kind == "topic"
            and self._spelling(facet_field(place), text)
            and not self._spelling(facet_field(part), text)
        )
        return place if is_place else SubjectPart(text, part.kind)

    def _spelling(self, field: str, text: str) -> str:
        """The catalogue's heading that differs at most in punctuation, case, normal form or the division into parts."""
        if text in (spellings := self._look_up(field, text)):
            return text
        return next((each for each in spellings if words(each) == words(text) and _is_same(field, each, text)), "")

    def _person(self, name: str, life: Life) -> str:
        decide = self._context.decisions.on
        spelling = self._spelling(NAMES, name)
        # Two people in the feed may share a name, and a decision about the bare name is none about either.
        person = f"{name} ({life})" if life.is_known and not life_in(name).is_known else name
        life = life_in(name) if life_in(name).is_known else life
        has_decision = bool(self._context.decisions.chosen(HEADING, person))
        is_settled = bool(spelling) and life_in(spelling).is_known
        if is_settled or not (life.is_known or has_decision or self._matches is not None):
            return spelling if decide(HEADING, name, spelling) is not False else ""
        namesakes = self._namesakes(name)
        agreeing = [each for each in namesakes if life.agrees_with(life_in(each))]
        for each in (agreeing if life.is_known else namesakes)[:_MOST_SUGGESTED] if self._matches is not None else ():
            self._note(person, each, life, len(agreeing), len(namesakes))
        possible = agreeing if life.is_known else namesakes
        if chosen := [each for each in possible if decide(HEADING, person, each)]:
            return chosen[0]
        return agreeing[0] if len(agreeing) == 1 and decide(HEADING, person, agreeing[0]) is None else spelling

    def _namesakes(self, name: str) -> list[str]:
        """The catalogue's headings with this name and some dates, each in its commonest spelling."""
        found: dict[tuple[str, Life], str] = {}
        for form in _filed_forms(without_dates(name)):
            for heading in self._look_up(NAMESAKES, form):
                if _name_parts(form) in _names_in(heading):
                    found.setdefault((words(heading), life_in(heading)), heading)
        return list(found.values())

    def _note(self, name: str, heading: str, life: Life, agreeing: int, namesakes: int) -> None:
        assert self._matches is not None
        evidence = f"Only the name is the same. The catalogue has {namesakes} with it."
        if life.is_known:
            evidence = f"The feed gives the years {life}, which agree with {agreeing} of the catalogue's headings."
        state = "joined" if agreeing == 1 else "doubtful"
        self._matches.append(Match("", state, HEADING, name, heading, evidence, 1, key_of(HEADING, name, heading)))

    def _taken(self, spelling: str) -> str:
        if not unicodedata.is_normalized("NFC", spelling):
            self._context.as_spelt.add(spelling)
        return spelling


def _is_same(field: str, theirs: str, ours: str) -> bool:
    """Some punctuation counts in a name: Henry James is not Henry, James, and 1900- is not -1900."""
    if field != NAMES:
        return True
    if life_in(theirs).is_known and life_in(ours).is_known:
        return life_in(theirs) == life_in(ours)
    return len(words(ours).split()) != 2 or _name_parts(theirs)[0] == _name_parts(ours)[0] or not is_bare(ours)


def _filed_forms(name: str) -> list[str]:
    """A name in direct order may have its surname start at any word."""
    if "," in name or len(parts := name.split()) not in range(2, 6):
        return [name]
    return [name, *(f"{' '.join(parts[cut:])}, {' '.join(parts[:cut])}" for cut in range(1, len(parts)))]


@lru_cache(maxsize=16_384)
def _name_parts(name: str) -> tuple[str, ...]:
    return tuple(filter(None, map(words, name.split(","))))


@lru_cache(maxsize=16_384)
def _names_in(heading: str) -> set[tuple[str, ...]]:
    """A heading's name with and without a title such as Sir."""
    parts = _name_parts(re.sub(r"\s*\([^()]*\)|,[^,]*\d.*", "", heading))
    return {parts, parts[:2]}
