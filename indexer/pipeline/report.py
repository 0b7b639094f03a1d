"""What a run did."""

from collections import Counter
from dataclasses import dataclass, field

from indexer.tally import Failure, Warnings

MOST_FAILURES_KEPT = 100


@dataclass
class Report:
    """``listed`` is the sum of indexed, unchanged, skipped and failed. In a dry run, the counts are what would be."""

    indexed: int = 0
    unchanged: int = 0
    skipped: int = 0
    failed: int = 0
    deleted: int = 0
    seconds: float = 0.0
    # The first failed records, and the input that could not be read. 'ldindex status' has all.
    failures: list[Failure] = field(default_factory=list)

    # The rest is internal.
    total: int = 0  # records in the listing
    added: int = 0
    unread: int = 0
    downloads: Counter[str] = field(default_factory=Counter)  # files and bytes
    notes: Warnings = field(default_factory=Warnings)
    busy_seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(("store", "indexer", "target"), 0.0))
    waited_seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(("workers", "target"), 0.0))

    @property
    def listed(self) -> int:
        return self.indexed + self.unchanged + self.skipped + self.failed

    @property
    def warnings(self) -> int:
        return self.notes.total

    @property
    def exit_status(self) -> int:
        return 1 if self.failed or self.unread else 0

    @property
    def bottleneck(self) -> str:
        """Which of store, indexer and target held the run back most."""
        if self.waited_seconds["target"] > self.waited_seconds["workers"]:
            return "target"
        return max(("store", "indexer"), key=self.busy_seconds.__getitem__)

    def counts(self) -> dict[str, float]:
        names = ("listed", "indexed", "unchanged", "skipped", "failed", "deleted", "warnings")
        return {name: getattr(self, name) for name in names} | {"seconds": round(self.seconds, 3)}

    def keep(self, failure: Failure) -> None:
        if len(self.failures) < MOST_FAILURES_KEPT:
            self.failures.append(failure)


class Observer:
    """Hears of a run as it goes."""

    def progress(self, report: Report) -> None:
        pass

    def planned(self, action: str, id: str, iri: str) -> None:
        """A dry run would add, change or delete this document."""

    def ended(self, report: Report) -> None:
        """The run is over, whether done or stopped."""
