"""From the references of all files to named and described records."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from pyoxigraph import RdfFormat, serialize

from indexer.source.files.inputs import Batch, Reading
from indexer.source.lift.describing import describe
from indexer.source.lift.naming import Namer, identity_of
from indexer.source.lift.records import Records
from indexer.source.lift.reference import Reference

DELETED = "A record that is marked as deleted was left out"


class Entries:
    """A MARC record waits here until all files are read, since a later file may delete it by its number."""

    def __init__(self, namer: Namer, reading: Reading) -> None:
        self._namer, self._reading = namer, reading

    @cached_property
    def _waiting(self) -> Records:
        return Records()

    def read(self, references: Iterable[Reference], file: str) -> Iterator[Batch]:
        for reference in references:
            place, identity = reference.place(file), identity_of(reference)
            has_number = bool(reference.first("control_number"))
            if reference.is_deleted:
                self._reading.warnings.add(DELETED, place)
                for earlier in self._namer.withdraw(identity) if has_number else ():
                    self._waiting.put(earlier.value, self._reading.unit, None)
            elif (subject := self._namer.name(identity, place)) is not None:
                quads = describe(subject, reference, place, self._reading)
                if has_number:
                    self._waiting.put(subject.value, self._reading.unit, serialize(quads, format=RdfFormat.N_TRIPLES))
                else:
                    yield Batch(quads)

    def finish(self) -> Iterator[Batch]:
        if "_waiting" in vars(self):
            try:
                yield from self._waiting.batches(self._reading, in_graphs=False)
            finally:
                self._waiting.close()
