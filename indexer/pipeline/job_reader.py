"""A job opened for looking: at single records, a sample or the index. No index is written."""

from contextlib import closing, suppress
from functools import cached_property

import msgspec

from indexer.dump.model import Dump
from indexer.enumerate.listing import Listing
from indexer.enumerate.survey import explain_no_records
from indexer.errors import Stopped
from indexer.job import Job
from indexer.pipeline.job_files import JobFiles
from indexer.pipeline.outside import JobOutside, open_texts
from indexer.pipeline.privacy import open_source, remember_filled
from indexer.pipeline.selection import parse_since
from indexer.pipeline.state import History
from indexer.pipeline.steps import Steps
from indexer.pipeline.worklist import Worklist
from indexer.post.connect import default_layout, open_target
from indexer.post.target import Target
from indexer.rdf.iris import repair_iri
from indexer.rdf.terms import Term
from indexer.source.store import Store
from indexer.tally import Warnings


class JobReader:
    """Each part is opened when first used."""

    def __init__(self, job: Job, *, fetches_files: bool = False, publishes: bool = False) -> None:
        """Without ``fetches_files``, full texts are those that the last run kept."""
        self.job, self._fetches_files, self._publishes = job, fetches_files, publishes
        self.warnings = Warnings()

    @cached_property
    def job_files(self) -> JobFiles:
        return JobFiles.read(self.job)

    @cached_property
    def store(self) -> Store:
        with closing(History(msgspec.structs.replace(self.job, dry_run=True))) as history:  # it only looks
            store = open_source(self.job, history, self.warnings)
        if self._publishes and self.job.withhold and store.has_statements:
            # A job that is never indexed must know an emptied file of flags too. Its state folder may be read-only.
            with suppress(OSError, Stopped):
                self.job.state.mkdir(parents=True, exist_ok=True)
                with closing(History(self.job)) as history:
                    remember_filled(store, history)
        return store

    @cached_property
    def index(self) -> Target | None:
        """The job's Solr or Elasticsearch, if it has one."""
        return open_target(self.job) if self.job.solr or self.job.elasticsearch else None

    @cached_property
    def steps(self) -> Steps:
        """The steps that make documents as the job's target would get them."""
        return self.steps_for(self.job_files, self.index)

    def steps_for(self, job_files: JobFiles, index: Target | None, notes_matches: bool = False) -> Steps:
        layout = index.layout if index else default_layout(self.job)
        job_files = job_files.for_source(self.store)
        withheld = job_files.withheld(self.store)
        texts = open_texts(self.job, withheld, fetches=self._fetches_files)
        outside = JobOutside(self.job if index else None, job_files.needs.decisions, texts, notes_matches)
        outside.open(self.warnings)
        steps = Steps(job_files, self.store, layout, withheld, outside)
        steps.dumper.check()
        self.warnings.censor = steps.withheld.out_of_text
        return steps

    def list_into(self, worklist: Worklist) -> int:
        """List the records, and return their number. None at all is a wrong setup, unless --since explains it."""
        job, query = self.job, self.job_files.for_source(self.store).enumeration
        listing = Listing(query.at(parse_since(job.since)) if job.since else query, self.store)
        total = worklist.add_records(listing.first(job.limit)) if job.limit else listing.spool(worklist.add_records)
        if not total and not (job.since and query.uses_date):
            raise explain_no_records(self.store, query, None if job.enumerate else job.profile)
        return total

    def term(self, iri: str) -> Term:
        """The record that a user means by this text, with or without angle brackets."""
        written = iri.strip().removeprefix("<").removesuffix(">")
        record = f"<{repair_iri(written)}>"
        if record[1:-1] != written and self.job.endpoint:
            self.store.spellings[record] = written
        return record


def fetch_one(steps: Steps, record: Term, warnings: Warnings) -> Dump:
    (dump,) = steps.fetch([record], warnings)
    if dump.refusal:
        raise dump.refusal
    return dump
