"""Which statements give an authority its authorised label, and the keys under which such a label is found."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from indexer.headings import naco, without_dates
from indexer.rdf.terms import Term, Triple, text_of
from indexer.vocabulary import Vocabulary

# Stands for the predicate where a key is noted as a link to its authority, or as a change.
HEADED = "<urn:ldindex:heading>"
MADS_LABEL = "<http://www.loc.gov/mads/rdf/v1#authoritativeLabel>"
_SKOS_LABEL = "<http://www.w3.org/2004/02/skos/core#prefLabel>"
_VARIANT_LABEL = "<http://www.loc.gov/mads/rdf/v1#variantLabel>"
AUTHORISED = Vocabulary.read().predicates("heading") - {_VARIANT_LABEL} | {_SKOS_LABEL}

# A converter from MARC makes a resource of each field, such as record#Topic650-20. That is a heading, and no authority.
_OF_A_FIELD = re.compile(r"#[A-Za-z]+\d{3}-\d+>")
_SIGNS = ("#authoritativeLabel> ", "#prefLabel> ", "gnd#preferredName", "rdaregistry.info/Elements/a/")
_LONGEST = 500


class Headed(NamedTuple):
    key: str
    authority: Term
    label: Term = ""  # only where it was asked for by its exact spelling


def is_authority(node: Term, predicate: Term, label: Term) -> bool:
    return predicate in AUTHORISED and node[0] == "<" and label[0] == '"' and not _OF_A_FIELD.search(node)


def key_of(heading: str) -> str:
    return f'"{naco(heading)}'


def namesakes_key(name: str) -> str:
    """The key of the authorities that have this name, with dates or a qualifier after it."""
    return f'"~{naco(without_dates(name))}'


def keys_of(label: Term) -> list[str]:
    text = text_of(label)[:_LONGEST]
    is_qualified_name = "," in text and "--" not in text and without_dates(text) != text
    return [key_of(text), namesakes_key(text)] if is_qualified_name else [key_of(text)]


def headed_by(statements: Iterable[Triple]) -> list[Headed]:
    found = ((node, label) for node, predicate, label in statements if is_authority(node, predicate, label))
    return [Headed(key, node, label) for node, label in found for key in keys_of(label)]


def keys_in(ntriples: str) -> Iterator[tuple[str, Term]]:
    """Each key with its authority. Text that has none costs one search for each sign."""
    for sign in _SIGNS:
        end = 0
        while (at := ntriples.find(sign, end)) >= 0:
            start, end = ntriples.rfind("\n", 0, at) + 1, ntriples.index("\n", at)
            node, predicate, label = ntriples[start : end - 2].split(" ", 2)
            if is_authority(node, predicate, label):
                yield from ((key, node) for key in keys_of(label))
