"""A change in the source, whoever noticed it: the mirror, a store's change log, or the user of ``update``."""

from collections.abc import Iterable
from typing import NamedTuple

from indexer.rdf.authorities import HEADED, is_authority, keys_of
from indexer.rdf.terms import Term, Triple

ANY = ""  # in a change, what is not known
LITERAL, BLANK = '""', "_:"  # all that a change says of such a value

# Beyond this many, working out what they touch takes longer than looking at every record.
MOST_CHANGES = 200_000


class Change(NamedTuple):
    """A statement that was added or removed."""

    owner: Term  # the IRI whose description has it, perhaps inside a blank node. BLANK if there is none.
    predicate: Term
    value: Term


def change(owner: Term, predicate: Term, value: Term) -> Change:
    return Change(
        owner if owner[0] == "<" else BLANK,
        predicate,
        value if value[0] == "<" else BLANK if value[0] == "_" else LITERAL,
    )


def with_headings(statements: Iterable[Triple]) -> set[Change]:
    """The changes that these statements are, and those that they make to the keys of authorities."""
    changes = set()
    for triple in statements:
        changes.add(change(*triple))
        if is_authority(*triple):
            changes.update(Change(triple[0], HEADED, key) for key in keys_of(triple[2]))
    return changes
