"""A change in the source, whoever noticed it: the mirror, a store's change log, or the user of ``update``."""

from typing import NamedTuple

from indexer.rdf.terms import Term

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
