"""Namespaces that a query or stylesheet has misspelt. Such a mistake raises no error: nothing matches."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from difflib import SequenceMatcher

from indexer.errors import SetupError
from indexer.rdf.names import Name
from indexer.rdf.prefixes import PREFIX_OF, split_iri
from indexer.vocabulary import Vocabulary


def misspelt(suspects: list[Name], beside: list[Name], terms: Collection[str]) -> dict[str, str]:
    """Each namespace that is meant for one of the data's, with that one. A file may well cater for both.

    ``beside`` are all the file's names, and ``terms`` the data's classes and properties.
    """
    theirs = {split_iri(term)[0] for term in terms}
    written, used = {name.iri for name in beside}, {name.namespace for name in beside}
    real = {*PREFIX_OF, *(each for some in Vocabulary.read().tables["prefixes"].values() for each in some)}
    absent: defaultdict[str, set[str]] = defaultdict(set)
    for name in (name for name in suspects if name.iri not in terms):
        absent[name.namespace].add(name.local)
    misses = {}
    for namespace, names in absent.items():
        for likeness, other in sorted((SequenceMatcher(None, namespace, each).ratio(), each) for each in theirs):
            twins = {local for local in names if other + local in terms and other + local not in written}
            is_alone = other not in used and namespace not in theirs
            is_slip = _differ_at_the_ends(namespace, other) or (likeness > 0.93 and namespace not in real)
            is_garbled = likeness > 0.8 and namespace not in real and namespace not in theirs
            is_confused = likeness > 0.6 and is_alone and 2 * len(twins) > max(len(names), 2)
            if namespace != other and ((is_slip and is_alone) or (twins and (is_slip or is_garbled or is_confused))):
                misses[namespace] = other
    return misses


def at_declarations(misses: dict[str, str], text: str, file: str) -> Iterator[SetupError]:
    lines = list(enumerate(text.split("\n"), 1))
    for wrong, right in misses.items():
        patterns = (re.escape(wrong) + "[\"'>]", re.escape(wrong))
        line = next((number for pattern in patterns for number, each in lines if re.search(pattern, each)), None)
        problem = f"the namespace <{wrong}> is not the data's, which is <{right}>. Nothing in it can match."
        yield SetupError(problem, file, line)


def _differ_at_the_ends(one: str, other: str) -> bool:
    one, other = (re.sub(r"^https?://(www\.)?", "", each) for each in (one, other))
    return one.rstrip("/#") == other.rstrip("/#") or bool({one, one[:-1]} & {other, other[:-1]})
