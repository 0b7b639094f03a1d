"""Going through a feed's records for what is joined to the catalogue and the authorities, and what might be."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from indexer.dump.authorities import MOST_NAMESAKES
from indexer.dump.model import Dump
from indexer.headings import is_bare
from indexer.matches import AUTHORITY, KINDS, Match, key_of
from indexer.pipeline.job_reader import JobReader
from indexer.pipeline.steps import Batch, Steps
from indexer.pipeline.workers import start_executor
from indexer.pipeline.worklist import Worklist
from indexer.rdf import authorities
from indexer.record.context import Context
from indexer.record.facts import Facts
from indexer.record.identity import identify
from indexer.tally import Failure, Warnings

_NAMES_AT_ONCE = 200


def find_matches(reader: JobReader) -> tuple[list[Match], list[Failure]]:
    """The rows, with the decisions that have been made, and the records that could not be looked at."""
    steps = reader.steps_for(reader.job_files, reader.index, notes_matches=True)
    rows: dict[str, Match] = {}
    records = Counter[str]()
    failures: list[Failure] = []
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        worklist = stack.enter_context(closing(Worklist(Path(folder, "spool"), None)))
        executor = stack.enter_context(closing(start_executor(steps, reader.list_into(worklist))))
        batches = (Batch([f"<{iri}>" for iri in iris]) for iris in worklist.batches(reader.job.batch_size))
        for done in executor.results(batches):
            failures += [outcome.failure for outcome in done.outcomes if outcome.failure]
            rows |= {row.key: row for row in done.matches}
            records.update(row.key for row in done.matches)
    counted = [row._replace(records=records[key]) for key, row in rows.items()]
    unlinked = [row for row in counted if not row.catalogue and is_bare(row.feed)]
    rows = {row.key: row for row in (*_with_authorities(unlinked, steps, reader.warnings), *counted) if row.catalogue}
    for key, decided in steps.job_files.needs.decisions.rows.items():
        rows[key] = rows.get(key, decided)._replace(decision=decided.decision)
    return sorted(rows.values(), key=_place), failures


def _place(row: Match) -> tuple[bool, int, int, str, str]:
    """What there is to decide comes first, and of that what touches the most records."""
    return bool(row.decision) or row.state != "doubtful", KINDS.index(row.kind), -row.records, row.feed, row.catalogue


def _with_authorities(names: list[Match], steps: Steps, warnings: Warnings) -> Iterator[Match]:
    """Each bare name with each authority that it might be."""
    dumper, finder = steps.dumper, steps.dumper.authorities
    for start in range(0, len(names) if dumper.links_headings else 0, _NAMES_AT_ONCE):
        assert finder is not None
        some = [(row, Dump("<urn:ldindex:name>")) for row in names[start : start + _NAMES_AT_ONCE]]
        keys = {row.feed: (authorities.key_of(row.feed), authorities.namesakes_key(row.feed)) for row, _ in some}
        labels = finder.spellings([(name, "") for name in keys])
        found = dumper.reader.headed([(dump.log, keys[row.feed]) for row, dump in some], labels)
        for row, dump in some:
            iris = sorted({each.authority for key in keys[row.feed] for each in found.get(key, ())})
            dump.authorities[row.feed] = iris[:MOST_NAMESAKES]
            dumper.look_around([dump], warnings)
            facts = Facts(Context(steps.job_files.job, steps.job_files.needs.vocabulary, dump))
            for iri in iris[:MOST_NAMESAKES]:
                identity = identify(facts, facts.node(iri))
                life = f" ({identity.life})" if identity.life.is_known else ""
                evidence = (
                    f"Only the name is that of {facts.label(identity.node)}{life}. The source has {len(iris)} with it."
                )
                yield row._replace(catalogue=iri[1:-1], evidence=evidence, key=key_of(AUTHORITY, row.feed, iri[1:-1]))
