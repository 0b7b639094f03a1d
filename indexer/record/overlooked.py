"""Noticing that a record lacks a title, a name or a year which its data seems to have."""

from collections.abc import Collection

from indexer.rdf.prefixes import shorten
from indexer.rdf.terms import Term, text_of
from indexer.record.context import Context
from indexer.record.guessing import guess
from indexer.record.model import Record
from indexer.record.nodes import local_name

MOST_LACK = "Most records lack"
_WHAT = {"title": "a title", "creator": "a name", "contributor": "a name", "date": "a year"}


def note_overlooked(record: Record, context: Context, read: Collection[str]) -> None:
    """``read`` has the IRIs that the stylesheet names. It becomes a warning if most of a run's records agree."""
    has = {"a title": record.title, "a name": record.contributions, "a year": record.years}
    if all(has.values()):
        return
    unread: dict[Term, Term] = {}
    for predicate, value in context.graph.get(context.dump.record, ()):
        if predicate[1:-1] not in read:
            unread.setdefault(predicate, value)
    for predicate, value in unread.items():
        name = local_name(predicate).rpartition(":")[2]
        kind, _ = guess([name], [text_of(value) if value[0] == '"' else "a link"], context.vocabulary)
        if kind in _WHAT and not has[_WHAT[kind]]:
            context.warnings.suspect(
                f"{MOST_LACK} {_WHAT[kind]}, although {shorten(predicate[1:-1])} looks like one. "
                f"Give the stylesheet a template that reports it with ld:fact('{kind}', .)",
                record.iri,
            )
