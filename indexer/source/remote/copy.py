"""The copy that harvests keep in the state folder, and the rules that OAI-PMH and web harvests share."""

import logging
import time
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing, nullcontext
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


def harvested_since(job: Job, earlier: str | None) -> tuple[str, list[str] | None]:
    """The copy's present state, and the records that have changed since an earlier one. None stands for all."""
    if not copy_file(job).exists():
        return "", None if earlier else []
    with closing(Records(copy_file(job))) as records:
        identity, version = records.note("identity"), records.version
        earlier_identity, _, earlier_version = (earlier or "").partition(" ")
        is_later = earlier_identity == identity and int(earlier_version) <= version
        return f"{identity} {version}", records.changed_graphs(int(earlier_version)) if is_later else None


def read_copy(reading: Reading) -> Iterator[Batch]:
    note_state_of_copy(reading)
    return read_records(reading, None)


def note_state_of_copy(reading: Reading) -> None:
    file = copy_file(reading.job)
    with closing(Records(file)) if file.exists() else nullcontext() as records:
        for place, cause in _gaps(reading.job, records):
            reading.fail(place, Unreadable(cause))
        if records is not None:
            _note_old_rules(records, reading)


def read_records(reading: Reading, only: Collection[str] | None) -> Iterator[Batch]:
    if (file := copy_file(reading.job)).exists():
        with closing(Records(file)) as records:
            namer = Namer(reading, "harvested-names")
            yield from records.batches(reading, namer, only=only)
            reading.afterwards.append(namer.remember)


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
