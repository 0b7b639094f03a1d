"""Reading some of a source's units, its files and harvested records, with what was noticed in each kept apart."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from hashlib import file_digest
from itertools import chain
from pathlib import Path

import msgspec
from pyoxigraph import DefaultGraph, NamedNode, RdfFormat, serialize

from indexer.rdf.iris import repair_iri
from indexer.source.files.inputs import Batch, Reading
from indexer.source.files.labels import Sample
from indexer.source.mirror.segments import Spool
from indexer.source.reading import Reader
from indexer.source.remote.copy import read_records
from indexer.tally import Failure

Stamp = tuple[int, ...]


class Unit(msgspec.Struct, omit_defaults=True):
    """What the mirror keeps about a unit, beside its statements."""

    stamp: Stamp = ()
    digest: bytes = b""
    is_chosen: bool = False
    place: int = 0  # among the files
    first_part: str = ""  # of the split dump that it is a part of
    was_read: bool = False
    members: dict[str, bool] = {}  # by what follows the file's name: whether it has statements
    warnings: list[tuple[str, int, str]] = []
    unread: list[Failure] = []
    sample: Sample | None = None


def stamp_of(file: Path) -> Stamp:
    """The change time is part of it, since copying tools keep the modification time."""
    try:
        status = file.stat()
    except OSError:
        return (0,)
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def digest_of(file: Path) -> bytes:
    try:
        with file.open("rb") as content:
            return file_digest(content, "sha256").digest()
    except OSError:
        return b""


@dataclass
class UnitReading(Reading):
    units: defaultdict[str, Unit] = field(default_factory=lambda: defaultdict(Unit))
    claims: set[tuple[str, str]] = field(default_factory=set)  # a name, and a unit that wants it
    _scope: str = ""
    _member: str | None = None

    def begin(self, unit: str, member: str | None = None, scope: str = "") -> None:
        if self.warnings.total or self.unread:
            self.units[self.unit].warnings += self.warnings.take()
            self.units[self.unit].unread += self.unread
            self.unread.clear()
        self.unit, self._member, self._scope = unit, member, scope or unit + (member or "")
        if member is not None:
            self.units[unit].members.setdefault(member, False)

    def claim(self, name: str) -> None:
        self.claims.add((name, self.unit))
        self._has_statements()

    def end_file(self) -> None:
        self.units[self.unit].was_read = True

    def read_into(
        self, spool: Spool, files: dict[Path, bool], first_parts: dict[str, str], harvested: Collection[str] | None
    ) -> None:
        """``harvested`` names the records to read. None stands for all."""
        graphs = {NamedNode(repair_iri(iri)) for iri in self.job.graph}
        for batch in chain(Reader(self).files(files, first_parts), read_records(self, harvested)):
            if not batch.is_empty:
                self._has_statements()
                spool.add(self.unit, self._scope, *_as_lines(batch, graphs))
        self.begin("")

    def _has_statements(self) -> None:
        if self._member is not None:
            self.units[self.unit].members[self._member] = True


def _as_lines(batch: Batch, graphs: set[NamedNode]) -> tuple[bytes, bytes]:
    """The union of all graphs, or of those that the job names, and the statements that are in named graphs."""
    if not batch.has_graphs:
        return b"" if graphs else batch.triples(), b""
    default, quads = DefaultGraph(), batch.unscoped_quads()
    named = [quad for quad in quads if quad.graph_name != default]
    shown = [quad.triple for quad in quads if not graphs or quad.graph_name in graphs]
    return serialize(shown, format=RdfFormat.N_TRIPLES) or b"", serialize(named, format=RdfFormat.N_QUADS) or b""
