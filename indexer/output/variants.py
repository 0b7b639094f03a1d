"""Variant names and terms, in the fields that VuFind searches and never shows."""

import math
import re
from collections import Counter
from functools import lru_cache

from indexer.output.headings import name_field, subject_field, subject_text
from indexer.record.facts import unique
from indexer.record.model import Record

_WORD = re.compile(r"\w+")
# The words in the headings of a record that has many. A variant must count for less than one word among these.
_LONG_HEADINGS = 24
_MOST_REPEATS = 50


def variant_fields(record: Record) -> dict[str, list[str]]:
    contributions, subjects = record.contributions, record.subjects
    names = unique([variant.text for each in contributions for variant in each.variants])
    terms = unique([variant.text for each in subjects for variant in each.variants])
    terms += [variant.text for variant in record.retired_subjects]
    broader = [term.text for each in subjects for term in each.broader]
    fields = {}
    if names or broader:
        fields["allfields"] = unique(record.searchable + names + broader)

    # Some headings' own fields have lower boosts than the variants' field, so those headings go into that one too.
    if names:
        fields["author_additional"] = names + _outweighing(unique([each.name for each in contributions]), names)
    else:
        fields["author_additional"] = [each.name for each in contributions if each.iri and name_field(each) != "author"]
    if terms:
        fields["topic_unstemmed"] = terms + _outweighing(unique(map(subject_text, subjects)), terms)
    else:
        fields["topic_unstemmed"] = [
            subject_text(each) for each in subjects if each.iri and subject_field(each) != "topic"
        ]
    return fields


def _outweighing(headings: list[str], variants: list[str]) -> list[str]:
    """A record's own headings, repeated so that a match on one of them outranks a match on another record's variant.

    Solr scores a word by its share of the field. Without the repeats, a heading among its own many variants would
    have a smaller share than the same word as the only variant of another record's heading.
    """
    if not headings:
        return []
    own_words = sum([_measure((heading,))[0] for heading in headings])
    variant_words, commonest = _measure(tuple(variants))
    wanted = max(2 * variant_words, _LONG_HEADINGS * commonest)
    return headings * min(math.ceil(wanted / max(own_words, 1)), _MOST_REPEATS)


@lru_cache(maxsize=4096)
def _measure(texts: tuple[str, ...]) -> tuple[int, int]:
    """How many words the texts have, and how often the commonest of them comes."""
    words = _WORD.findall(" ".join(texts).lower())
    return len(words), max(Counter(words).values(), default=0)
