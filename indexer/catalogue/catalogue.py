"""The catalogue as a run asks it. Each answer goes into the log of the record that asked, and can be asked again."""

import os
from collections.abc import Callable, Sequence
from hashlib import blake2b

import msgspec

from indexer.catalogue import headings
from indexer.catalogue.documents import Documents
from indexer.catalogue.duplicates import candidates, is_duplicate
from indexer.catalogue.editions import Edition
from indexer.catalogue.spelling import Speller
from indexer.dump.log import Log
from indexer.job import Job
from indexer.matches import DUPLICATE, HEADING, Decisions, Match, key_of
from indexer.post.document import Document
from indexer.record.context import Context
from indexer.record.model import Record
from indexer.tally import Warnings


class Catalogue:
    def __init__(self, job: Job, decisions: Decisions) -> None:
        self._job, self._decisions = job, decisions
        self._headings = headings.Headings(headings.headings_file(job))
        self._connections: dict[int, Documents] = {}  # by process, as one does not survive a fork

    @property
    def _documents(self) -> Documents:
        if os.getpid() not in self._connections:
            self._connections[os.getpid()] = Documents(self._job)
            self._connections[os.getpid()].core.ask("select", q="*:*", rows=0)
        return self._connections[os.getpid()]

    @property
    def questions(self) -> dict[str, Callable[[list[str]], list[str]]]:
        """For each kind of question in the records' logs, what answers it now."""
        return {HEADING: self._about_headings, DUPLICATE: self._about_duplicates}

    def open(self, warnings: Warnings, *, up_to_date: bool) -> str:
        """Get ready for look-ups. Returns a text that changes whenever the catalogue does."""
        edition = self._documents.edition()
        if not edition[0]:
            warnings.once("The catalogue's query finds no document in the core", str(self._job.catalogue))
        headings.refresh(headings.headings_file(self._job), self._documents, edition, up_to_date)
        return repr(edition)

    def respell(self, record: Record, context: Context, matches: list[Match] | None) -> None:
        def look_up(field: str, heading: str) -> list[str]:
            spellings = self._headings.spellings(field, letters := headings.stem(heading))
            context.dump.log.note_answer(HEADING, f"{field} {letters.decode()}", _digest(spellings))
            return spellings

        Speller(look_up, context, matches).respell(record)

    def duplicates(self, made: Sequence[tuple[Document, Log]], matches: list[Match] | None) -> dict[str, str]:
        """The IRIs of the records that the catalogue has, each with the id of a document that may be its own."""
        # A tree hangs on its collections, so those stay.
        made = [(document, log) for document, log in made if "is_hierarchy_id" not in document.fields]
        records = [(document.iri, Edition.of(document.fields)) for document, _ in made]
        duplicates = {}
        for record, (document, log), found in zip(
            records, made, candidates(records, self._documents, self._decisions), strict=True
        ):
            if is_duplicate(document.iri, found, self._decisions):
                duplicates[document.iri] = max(found, key=lambda each: each.verdict.is_sure).id
            log.note_answer(DUPLICATE, msgspec.json.encode(record).decode(), str(document.iri in duplicates))
            for each in found if matches is not None else ():
                assert matches is not None
                evidence = (
                    f"{each.verdict.evidence}. Feed: {document.fields.get('title', '')} | Catalogue: {each.title}"
                )
                state, key = "joined" if each.verdict.is_sure else "doubtful", key_of(DUPLICATE, document.iri, each.id)
                matches.append(Match("", state, DUPLICATE, document.iri, each.id, evidence, 1, key))
        return duplicates

    def _about_headings(self, questions: list[str]) -> list[str]:
        asked = (question.partition(" ") for question in questions)
        return [_digest(self._headings.spellings(field, letters.encode())) for field, _, letters in asked]

    def _about_duplicates(self, questions: list[str]) -> list[str]:
        records = [msgspec.json.decode(question, type=tuple[str, Edition]) for question in questions]
        found = zip(records, candidates(records, self._documents, self._decisions), strict=True)
        return [str(is_duplicate(iri, own, self._decisions)) for (iri, _), own in found]


def _digest(spellings: list[str]) -> str:
    return blake2b("\n".join(spellings).encode(errors="replace"), digest_size=6).hexdigest() if spellings else ""
