"""The copy that harvests keep in the state folder, and the rules that OAI-PMH and web harvests share."""

import logging
import time
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from indexer.errors import GuardStop
from indexer.job import Job
from indexer.source.files.inputs import Batch, Reading, Unreadable
from indexer.source.lift.naming import Namer
from indexer.source.lift.records import READING_RULES, Records

log = logging.getLogger("ldindex")

ORIGINS = ("oai", "web")
_OLD_RULES = "An earlier version of ldindex harvested these records. Run 'ldindex harvest' to have them read afresh"
_FEW = 10
_SECONDS_BETWEEN_REPORTS = 10


def copy_file(job: Job) -> Path:
    return job.state / f"harvest-{job.name}.sqlite"


def _gaps(job: Job, records: Records | None) -> Iterator[tuple[str, str]]:
    """What the copy has never held. An index made from it must not take that for deleted."""
    for origin, wanted in zip(ORIGINS, (job.harvest, job.web), strict=True):
        state = (records and records.note(origin)) or {}
        if (wanted or state) and not state.get("complete"):
            yield str(copy_file(job)), "no harvest has run to its end yet. Run: ldindex harvest"
        yield from state.get("missing", {}).items()


def copy_stamp(job: Job) -> object:
    """Changes whenever ``read_copy`` would give something else, or files would be read differently."""
    if not copy_file(job).exists():
        return READING_RULES, list(_gaps(job, None))
    with closing(Records(copy_file(job))) as records:
        return READING_RULES, records.note("identity"), records.version, list(_gaps(job, records))


def read_copy(reading: Reading) -> Iterator[Batch]:
    file = copy_file(reading.job)
    records = Records(file) if file.exists() else None
    for place, cause in _gaps(reading.job, records):
        reading.fail(place, Unreadable(cause))
    if records is not None:
        with closing(records):
            _note_old_rules(records, reading)
            namer = Namer(reading, "harvested-names")
            yield from records.batches(namer)
            namer.remember()


def _note_old_rules(records: Records, reading: Reading) -> None:
    for origin in ORIGINS:
        state = records.note(origin) or {}
        if state.get("complete") and state.get("rules") != READING_RULES:
            for example in islice(records.graphs(origin), 1):
                reading.warnings.once(_OLD_RULES, example)


@dataclass
class Harvesting:
    """One run of ``ldindex harvest``."""

    reading: Reading
    records: Records
    counts: Counter[str] = field(default_factory=Counter)
    _reported: float = field(default_factory=time.monotonic)

    def save(self) -> None:
        self.records.commit()
        if time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            log.info("Harvested %s records", f"{self.counts.total():,}")

    def delete(self, origin: str, graphs: Collection[str]) -> None:
        for graph in graphs:
            if self.records.get(graph)[0] is not None:
                self.counts[self.records.put(graph, origin, None)] += 1

    def delete_unlisted(self, origin: str, listed: Collection[str]) -> None:
        """Only for a listing that came whole. Even that can be wrong, while a site rebuilds its own index."""
        held = list(self.records.graphs(origin))
        gone = [graph for graph in held if graph not in listed]
        is_much = gone and (not listed or (len(gone) > _FEW and len(gone) > len(held) / 2))
        if is_much and not self.reading.job.allow_deletes:
            raise GuardStop(
                f"The source no longer lists {len(gone):,} of the {len(held):,} harvested records, such as {gone[0]}. "
                "None was deleted. If they are really gone, run again with --allow-deletes. "
                "A second repository needs a --name of its own."
            )
        self.delete(origin, gone)
