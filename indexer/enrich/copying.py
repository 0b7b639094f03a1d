"""Taking a file's records through the workers, in their order."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import IO, Any

from indexer.dump.cache import Cache
from indexer.dump.dumper import Needs
from indexer.dump.withheld import Withheld
from indexer.enrich.headings import Addition, Authorities, Heading, heading_of
from indexer.enrich.syntaxes import MOST_BYTES, Damaged, Parsed, Syntax, TooLong, syntax_of
from indexer.errors import Outage, RecordError
from indexer.job import Job
from indexer.pipeline.executors import Executor, Processes, share_store
from indexer.pipeline.job_reader import JobReader
from indexer.pipeline.workers import count_workers
from indexer.source.store import Cut, Refused, Store
from indexer.tally import Warnings

_RECORDS_AT_ONCE = 500
_DAMAGED = "A record is damaged, so it was copied as it was"
_TOO_LONG = f"A record would pass MARC's {MOST_BYTES:,} bytes, so it was copied as it was"


@dataclass(slots=True)
class Tally:
    records: int = 0
    enriched: int = 0
    headings: Counter[str] = field(default_factory=Counter)  # by how they were linked
    warnings: Warnings = field(default_factory=Warnings)


def enrich(reader: JobReader, blocks: Iterator[bytes], name: str, output: IO[bytes], tag: str) -> Tally:
    """``name`` is that of the input, which comes in ``blocks``."""
    head = next(blocks, b"")
    syntax, job = syntax_of(head, name), reader.job
    needs = replace(reader.job_files.needs, surroundings=True)
    work = _Enricher(job, reader.store, reader.job_files.withheld(reader.store), needs, syntax, tag)
    batches = _batches(syntax.pieces(chain([head], blocks)))
    first = list(islice(batches, 16))
    workers = min(count_workers(job, len(first) * _RECORDS_AT_ONCE), len(first))
    share_store(reader.store, workers)
    total = Tally(warnings=reader.warnings)
    total.warnings.censor = work.withheld.out_of_text
    with closing(Processes(work, workers, can_fork=True) if workers > 1 else Executor(work)) as executor:
        for content, tally in executor.results(chain(first, batches)):
            output.write(content)
            total.records, total.enriched = total.records + tally.records, total.enriched + tally.enriched
            total.headings += tally.headings
            total.warnings.merge(tally.warnings)
    return total


def _batches(pieces: Iterable[bytes]) -> Iterator[list[tuple[int, bytes]]]:
    numbered = enumerate(pieces, 1)
    return iter(lambda: list(islice(numbered, _RECORDS_AT_ONCE)), [])


class _Enricher:
    def __init__(self, job: Job, store: Store, withheld: Withheld, needs: Needs, syntax: Syntax, tag: str) -> None:
        self._job, self._store, self.withheld, self._needs = job, store, withheld, needs
        self._syntax, self._tag = syntax, tag
        self._authorities = Authorities(job, store, withheld, needs)
        self._known: Cache[Addition] = Cache()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Enricher, (self._job, self._store, self.withheld, self._needs, self._syntax, self._tag)

    def for_worker(self) -> "_Enricher":
        return _Enricher(self._job, self._store.for_worker(), self.withheld, self._needs, self._syntax, self._tag)

    def process(self, batch: list[tuple[int, bytes]]) -> tuple[bytes, Tally]:
        tally = Tally()
        records = [self._parsed(number, piece, tally) for number, piece in batch]
        headings = [[*filter(None, map(heading_of, record.headings))] if record else [] for record in records]
        additions = self._additions({heading for own in headings for heading in own}, tally.warnings)
        copies = []
        for (number, piece), record, own in zip(batch, records, headings, strict=True):
            tally.headings.update(additions[heading].how for heading in own)
            # A variant that two headings share is written once.
            seen: set[tuple[str, str]] = set()
            fields = []
            for heading in own:
                if fresh := [each for each in dict.fromkeys(additions[heading].subfields) if each not in seen]:
                    fields.append(fresh)
                    seen.update(fresh)
            try:
                copies.append(self._syntax.with_fields(piece, self._tag, fields) if record else piece)
                tally.enriched += bool(fields)
            except TooLong:
                tally.warnings.add(_TOO_LONG, f"record {number}, {record.id if record else ''}")
                copies.append(piece)
        return b"".join(copies), tally

    def _parsed(self, number: int, piece: bytes, tally: Tally) -> Parsed | None:
        try:
            record = self._syntax.parse(piece)
        except Damaged as damage:
            tally.warnings.add(_DAMAGED, f"record {number}: {damage}")
            tally.records += 1
            return None
        tally.records += record is not None
        return record

    def _additions(self, headings: set[Heading], warnings: Warnings) -> dict[Heading, Addition]:
        found = {heading: known for heading in headings if (known := self._known.get(heading))}
        try:
            for heading, addition in self._authorities.additions(sorted(headings.difference(found)), warnings):
                found[heading] = addition
                self._known.keep(heading, addition, len(addition.subfields))
        except (Cut, Refused, RecordError) as error:
            raise Outage(f"The authorities could not be had from {self._store.label}: {error}") from error
        return found
