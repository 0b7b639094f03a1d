"""From what has changed to the records that have read it. The mirror, the change log and ``update`` all come here."""

from collections.abc import Collection, Iterable

from indexer.dump.impact import Impact, Touched
from indexer.dump.log import EVERYTHING
from indexer.dump.reader import open_backend
from indexer.dump.spellings import spellings
from indexer.pipeline.ledger import Ledger
from indexer.pipeline.steps import Steps
from indexer.post.target import Target
from indexer.rdf.changes import ANY, Change
from indexer.rdf.terms import Term
from indexer.rdf.tokens import spell
from indexer.source.store import Cut, Refused

MOST_TRACED = 50_000  # resources. With more, every record is looked at.


class Tracer:
    """A record's log is in two places: with its document, and in the ledger for what the index cannot hold."""

    def __init__(self, steps: Steps, target: Target, ledger: Ledger) -> None:
        assert steps.store is not None
        self._steps, self._target, self._ledger = steps, target, ledger
        files, omitted = steps.job_files, steps.dumper.omitted
        # What a dump query selects comes whole, with its list of members.
        unread = omitted.everywhere if spell(files.dump.where.items).strip() else omitted.from_linked
        self._impact = Impact(open_backend(steps.store, files.dump, files.job), files.needs.vocabulary, unread)
        self._endings = omitted.endings

    def touched(self, changes: Collection[Change] | None) -> Touched | None:
        """None if it may be anything."""
        if changes is None:
            return None
        files = self._steps.job_files
        try:
            touched = self._impact.of(changes, files.enumeration, self._steps.listing.variable, files.dump)
        except (Cut, Refused):
            return None
        if files.enumeration.is_unsteady:
            touched.to_list = None
        return touched

    def changes_in(self, iris: Collection[Term]) -> set[Change] | None:
        """For resources that are said to have changed: what they say now, and whatever they may have said before."""
        try:
            changes = self._impact.as_they_are(iris)
        except (Cut, Refused):
            return None
        earlier = self._target.links_of([iri[1:-1] for iri in iris])
        return changes.union(Change(f"<{iri}>", ANY, f"<{link}>") for iri, links in earlier.items() for link in links)

    def records(self, touched: Touched | None, flipped: Collection[Term] | None) -> set[Term] | None:
        """The records that are to be done again, among other IRIs. ``flipped`` have joined or left the listing."""
        if touched is None or flipped is None or touched.to_solve is None:
            return None
        resources = self._spelt(touched.resources.union(flipped))
        others = self._spelt(touched.linked_to | touched.to_solve)
        if self._steps.job_files.needs.lineage:  # what is asked about a record is asked again for those below it
            resources.update(f"<{entry.iri}>" for entry in self._target.entries_of(_plain(others)))
            resources.update(self._ledger.listed_among(others))
        if len(resources) > MOST_TRACED:
            return None
        readers = self.readers(resources) | self._ledger.readers(touched.headings)
        return resources | others | self._spelt(touched.joined) | readers

    def readers(self, resources: Collection[Term]) -> set[Term]:
        if not resources:
            return set()
        posted = {f"<{entry.iri}>" for entry in self._target.entries_linking_to(_plain(resources)) if entry.iri}
        return posted | self._ledger.readers([EVERYTHING, *map(self._steps.withheld.key, resources)])

    def _spelt(self, iris: set[Term]) -> set[Term]:
        return {each for iri in iris for each in (iri, *spellings(iri, self._endings))} if self._endings else iris


def _plain(iris: Iterable[Term]) -> list[str]:
    return sorted(iri[1:-1] for iri in iris)
