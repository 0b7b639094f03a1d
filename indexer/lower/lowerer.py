"""What a run asks of either route."""

from typing import Any, Protocol

from indexer.dump.dumper import Needs
from indexer.dump.model import Dump
from indexer.record.context import Outside
from indexer.record.model import Authority, Placement, Record
from indexer.stages import Stages
from indexer.tally import Warnings


class Lowerer(Protocol):
    """Turns dumps into documents. It can be pickled, and then needs no file."""

    fingerprint: bytes  # changes with anything, apart from a dump, that shapes a document
    can_fork: bool
    needs: Needs

    @property
    def is_repeatable(self) -> bool:
        """False once it has read something that the fingerprint does not cover."""

    def lower(
        self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings
    ) -> Stages[dict[str, Any] | None]: ...

    def record(
        self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings
    ) -> Record | Authority | None:
        """What the stylesheet's facts make, before any output."""
