"""A job's queries and stylesheet or frame, read and checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

import msgspec

from indexer.caches import program_digest
from indexer.dump import dumper
from indexer.dump.reader import open_backend
from indexer.dump.withheld import Withheld, find_withheld
from indexer.enumerate.listing import Listing
from indexer.enumerate.ontology import read_ontology
from indexer.errors import Outage, SetupError
from indexer.job import Job
from indexer.lower.lowerer import Lowerer
from indexer.lower.sheets import Sheets
from indexer.lower.stylesheet import Stylesheet
from indexer.rdf.names import query_names
from indexer.rdf.naming import with_every_step_named
from indexer.rdf.query import Query
from indexer.rdf.widening import widened
from indexer.source.store import Cut, Refused, Store
from indexer.synonyms import Synonyms
from indexer.vocabulary import Vocabulary


@dataclass(frozen=True)
class JobFiles:
    """All that turns a store's records into documents. It can be pickled, and then needs no file."""

    job: Job
    enumeration: Query
    dump: Query
    withhold: Query | None
    stylesheet: Stylesheet
    lowerer: Lowerer
    frame_text: str | None = None  # while it is unsaved
    is_for_run: bool = False  # nobody looks at the dumps, so they need hold only what shapes a document

    @classmethod
    def read(cls, job: Job, edits: Mapping[str, str] | None = None, confined_to: Path | None = None) -> "JobFiles":
        """``edits`` holds unsaved text for the keys enumerate, dump, xslt, frame or vocabulary.

        With ``confined_to``, the stylesheet can read no file outside that folder.
        """
        texts = edits or {}
        vocabularies = {file: texts[key] for key, file in job.vocabulary_files.items() if key in texts}
        if vocabularies:
            job = msgspec.structs.replace(job, vocabulary=tuple(job.vocabulary_files.values()))

        def query(key: str, path: Path, forms: Sequence[str]) -> Query:
            found = Query.parse(texts[key], str(path), forms) if key in texts else Query.read(path, forms)
            if found.syntax_error and not job.endpoint:
                raise found.syntax_error
            return found

        enumeration, dump = (
            query("enumerate", job.enumerate_file, ["SELECT"]),
            query("dump", job.dump_file, dumper.FORMS),
        )
        stylesheet = Stylesheet(
            job, Sheets.read(job, texts.get("xslt"), confined_to), Vocabulary.read(job.vocabulary, vocabularies)
        )
        return cls(
            job,
            enumeration,
            with_every_step_named(dump) if job.withhold and dump.form == "CONSTRUCT" else dump,
            query("withhold", job.withhold, ["SELECT"]) if job.withhold else None,
            stylesheet,
            _lowerer(job, stylesheet, texts.get("frame")),
            texts.get("frame"),
        )

    def for_source(self, store: Store) -> "JobFiles":
        """With the terms that the source's own ontology, or the job's vocabulary, says are to be read as known ones."""
        stylesheet, lowerer, vocabulary = self.stylesheet, self.lowerer, self.stylesheet.vocabulary
        if not stylesheet.reports_facts:
            return self
        listed = {name.iri for query in (self.enumeration, self.dump) for name in query_names(query)}
        if additions := read_ontology(store, self.enumeration, vocabulary, stylesheet.terms, listed):
            vocabulary = vocabulary.extended(additions)
            stylesheet = Stylesheet(self.job, stylesheet.sheets, vocabulary)
            lowerer = _lowerer(self.job, stylesheet, self.frame_text)
        elif not self.job.vocabulary:
            return self
        # The built-in queries name the built-in synonyms that they need.
        built_in = set(Vocabulary.read().pairs("read-as", all_keys=False))
        others = Synonyms(pair for pair in vocabulary.pairs("read-as", all_keys=False) if pair not in built_in).others
        dump = widened(self.dump, others) if self.dump.form == "DESCRIBE" else self.dump
        return replace(
            self, enumeration=widened(self.enumeration, others), dump=dump, stylesheet=stylesheet, lowerer=lowerer
        )

    @property
    def needs(self) -> dumper.Needs:
        # A BibJSON record carries its whole dump.
        return replace(self.lowerer.needs, skips_unread=self.is_for_run and not self.job.makes_bibjson)

    @property
    def fingerprint(self) -> bytes:
        """Changes with anything, apart from the data, that shapes a listed record's document."""
        job = self.job
        queries = [query and query.text for query in (self.dump, self.withhold)]
        settings = (
            program_digest(),
            job.name,
            job.base,
            job.profile,
            job.graph,
            job.incoming_cap,
            job.follow,
            (job.catalogue, job.duplicates, job.fulltext),
            queries,
            self.lowerer.fingerprint,
        )
        return sha256(repr(settings).encode()).digest()

    def withheld(self, store: Store) -> Withheld:
        """The resources that must stay private. Raises unless the answer is whole."""
        if self.withhold is None:
            return Withheld()
        if self.withhold.uses_date:
            raise SetupError(
                "a withhold query must list everything each time. Use NOW() for <date>.", self.withhold.file
            )
        if store.unread:
            unread = store.unread[0]
            raise SetupError(
                f"its answer cannot be known to be whole, as some input was not read ({unread.iri}: {unread.cause}). "
                "Nothing is posted until that is mended.",
                self.withhold.file,
            )
        backend = open_backend(store, self.dump, self.job)
        try:
            return find_withheld(
                Listing(self.withhold, store), Listing(self.enumeration, store), backend, self.needs.vocabulary
            )
        except (Cut, Refused) as error:
            raise Outage(
                f"What belongs to the withheld records could not be had from {store.label}: {error}."
            ) from error


def _lowerer(job: Job, stylesheet: Stylesheet, frame_text: str | None) -> Lowerer:
    if not job.makes_bibjson:
        return stylesheet
    from indexer.lower.bibjson.frame import Frame
    from indexer.lower.bibjson.lowerer import BibJson

    return BibJson(job, stylesheet, Frame.read(job, frame_text))
