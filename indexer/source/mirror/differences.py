"""What a refresh changes: the statements that differ once blank node labels, order and repeats are disregarded."""

import json
from collections import Counter
from collections.abc import Collection, Iterator

from indexer.errors import RecordError
from indexer.rdf.canonical import canonical
from indexer.rdf.changes import MOST_CHANGES, Change, change, with_headings
from indexer.rdf.terms import Graph, Term, Triple, triples
from indexer.source.mirror.tables import SEGMENT_BITS, Mirror

# Comparing more than this many descriptions takes about as long as dumping the records.
_MOST_SUBJECTS = 50_000
_ROWS = f"""SELECT subject, hash FROM json_each({{}}) CROSS JOIN rows
    WHERE row BETWEEN value << {SEGMENT_BITS} AND ((value + 1) << {SEGMENT_BITS}) - 1"""
_UNLIKE = f"""SELECT subject FROM ({_ROWS.format("?1")} EXCEPT {_ROWS.format("?2")})
    UNION SELECT subject FROM ({_ROWS.format("?2")} EXCEPT {_ROWS.format("?1")}) LIMIT {_MOST_SUBJECTS + 1}"""


def differences(mirror: Mirror, old: list[int], new: list[int]) -> list[Change] | None:
    """The mirror holds the old segments and the new. None if too much has changed."""
    subjects = [subject for (subject,) in mirror.db.execute(_UNLIKE, (json.dumps(old), json.dumps(new)))]
    if len(subjects) > _MOST_SUBJECTS:
        return None
    before, after = set(new), set(old)  # what is hidden to see each state
    named: set[Term] = set()
    unowned: Counter[frozenset[Triple]] = Counter()  # what hangs from no IRI is known by its shape alone
    for mirror.hidden, sign in ((before, -1), (after, 1)):
        for owner in mirror.owners(subjects):
            if owner[0] == "<":
                named.add(owner)
            else:
                unowned[_statements(mirror, owner, mirror.hidden)] += sign
    changes = _moved_between_graphs(mirror, old, new)
    for owner in named:
        was, now = (_statements(mirror, owner, hidden) for hidden in (before, after))
        changes |= with_headings((owner, predicate, value) for _, predicate, value in was ^ now)
        if len(changes) > MOST_CHANGES:
            return None
    changes.update([change(*triple) for graph, surplus in unowned.items() if surplus for triple in graph])
    return sorted(changes)


def _statements(mirror: Mirror, owner: Term, hidden: Collection[int]) -> frozenset[Triple]:
    mirror.hidden = hidden
    graph: Graph
    graph, is_canonical = mirror.described([owner])
    try:
        return frozenset(triples(graph if is_canonical and owner[0] == "<" else canonical(graph)))
    except RecordError:  # with the labels that it has, it may only seem to have changed
        return frozenset(triples(graph))


def _moved_between_graphs(mirror: Mirror, old: list[int], new: list[int]) -> set[Change]:
    """Rows hold the union of the graphs, but a query may read one of them."""

    def quads(segments: list[int]) -> Iterator[str]:
        for segment in segments:
            (text,) = mirror.db.execute("SELECT quads FROM segments WHERE segment = ?", (segment,)).fetchone()
            yield from (line for line in text.split(" .\n") if line[:1] == "<" and "> _:" not in line)

    parted = (line.rpartition(" ")[0].split(" ", 2) for line in set(quads(old)) ^ set(quads(new)))
    return {change(*triple) for triple in parted}
