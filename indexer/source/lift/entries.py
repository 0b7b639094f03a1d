"""From the references of all files to named and described records."""

from collections.abc import Iterable, Iterator
from functools import cached_property

from indexer.source.files.inputs import Batch, Reading, Unreadable
from indexer.source.lift.describing import describe
from indexer.source.lift.naming import Namer, identity_of
from indexer.source.lift.records import Records, as_ntriples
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
                try:
                    triples = as_ntriples(describe(subject, reference, place, self._reading))
                except Unreadable as problem:
                    self._reading.fail(place, problem)
                    continue
                if has_number:
                    self._waiting.put(subject.value, self._reading.unit, triples)
                else:
                    yield Batch(triples)

    def finish(self) -> Iterator[Batch]:
        if "_waiting" in vars(self):
            try:
                yield from self._waiting.batches(self._reading, in_graphs=False)
            finally:
                self._waiting.close()
