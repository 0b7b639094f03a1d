"""What shapes a job's documents beside its source: the catalogue in the same core, and the records' files."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from indexer.dump.log import Log
from indexer.dump.withheld import Withheld
from indexer.job import Job
from indexer.matches import AUTHORITY, Decisions, Match, key_of
from indexer.pipeline.ledger import Ledger
from indexer.post.document import Document
from indexer.record.context import Context, Outside
from indexer.record.model import Record
from indexer.tally import Warnings

if TYPE_CHECKING:
    from indexer.catalogue.catalogue import Catalogue
    from indexer.fulltext.texts import Texts

_CATALOGUE = "catalogue"  # the ledger's note of the edition for which the records' answers hold


def open_texts(job: Job, withheld: Withheld, *, fetches: bool) -> "Texts | None":
    if not job.fulltext:
        return None
    from indexer.fulltext.texts import Texts

    return Texts(job, withheld, fetches)


class JobOutside(Outside):
    def __init__(
        self,
        job: Job | None = None,
        decisions: Decisions | None = None,
        texts: "Texts | None" = None,
        notes_matches: bool = False,
    ) -> None:
        """Without a job, there is no catalogue."""
        self._job, self._decisions, self._texts = job, decisions, texts
        self.matches: list[Match] | None = [] if notes_matches else None
        self.catalogue: Catalogue | None = None
        if job and job.catalogue and job.solr:
            from indexer.catalogue import catalogue

            self.catalogue = catalogue.Catalogue(job, decisions or Decisions())

    def __reduce__(self) -> tuple[Any, ...]:
        return JobOutside, (self._job, self._decisions, self._texts, self.matches is not None)

    def __bool__(self) -> bool:
        return self.catalogue is not None or self._texts is not None

    def open(self, warnings: Warnings, *, up_to_date: bool = True) -> str:
        if self._job and self._job.catalogue and not self.catalogue:
            warnings.once(
                "The catalogue is in a Solr core, so with this target it is not looked at", self._job.catalogue
            )
        return self.catalogue.open(warnings, up_to_date=up_to_date) if self.catalogue else ""

    def mark_due(self, ledger: Ledger, warnings: Warnings, is_complete: bool) -> None:
        """A complete run does again the records that would now get other answers."""
        edition = self.open(warnings, up_to_date=is_complete)
        if self.catalogue and is_complete and ledger.note(_CATALOGUE) != edition:
            for kind, ask in self.catalogue.questions.items():
                ledger.mark_answered_otherwise(kind, ask)
        ledger.set_note(_CATALOGUE, edition if is_complete else "")

    def revise(self, record: Record, context: Context) -> None:
        if self.matches is not None:
            self.matches += _names_and_authorities(record, context)
        if self.catalogue:
            self.catalogue.respell(record, context, self.matches)

    def text_at(self, address: str, context: Context) -> str:
        return self._texts.at(address, context) if self._texts else super().text_at(address, context)

    def fulltext(self, record: Record | None, context: Context) -> str:
        return self._texts.of(record, context) if self._texts else ""

    def take_downloads(self) -> Counter[str]:
        return self._texts.take_downloads() if self._texts else Counter()

    def duplicates(self, made: Sequence[tuple[Document, Log]]) -> dict[str, str]:
        """The records that are skipped because the catalogue has them, each with the catalogue's id."""
        skips = self._job is not None and self._job.duplicates == "skip"
        return (
            self.catalogue.duplicates(made, self.matches)
            if self.catalogue and (skips or self.matches is not None)
            else {}
        )

    def take_matches(self) -> list[Match]:
        taken, self.matches = self.matches or [], None if self.matches is None else []
        return taken


def _names_and_authorities(record: Record, context: Context) -> list[Match]:
    """The people who were linked by their text, and those for whom an authority is yet to be sought."""
    found = []
    by_label = {iri[1:-1] for iris in context.dump.authorities.values() for iri in iris}
    for each in (each for each in record.contributions if each.kind == "person"):
        if each.authority in by_label:
            name, evidence = each.name, "The name and its dates or qualifier are those of one authority."
            found.append(
                Match(
                    "", "joined", AUTHORITY, name, each.authority, evidence, 1, key_of(AUTHORITY, name, each.authority)
                )
            )
        elif not each.authority and not each.life.is_known and not each.variants:
            found.append(Match("", "doubtful", AUTHORITY, each.name, "", "", 1, key_of(AUTHORITY, each.name, "")))
    return found
