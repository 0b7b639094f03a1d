"""Evidence that a document in the index is what its record would give, so that it need not be made again.

A proof has up to three parts. The first holds while the record's dump is the same, and spares the stylesheet. The
second holds while the source's statements are the same, and spares the dump as well. For a snapshot that is not enough:
its queries went to the store, which may have changed during the run and changed back since. So the third part holds
while the dump query has the same solutions, and a record that needed other queries has only the first.
"""

from hashlib import sha256

import msgspec

from indexer.dump.model import Dump
from indexer.pipeline.job_files import JobFiles
from indexer.post.target import Layout
from indexer.rdf.terms import Term
from indexer.record.model import Placement
from indexer.source.results import Row
from indexer.source.store import Store

_PART = 16  # bytes
# With one of these, a query can give another answer for the same statements.
_UNSTEADY = frozenset({"NOW", "RAND", "UUID", "STRUUID", "SERVICE"})


class Proofs:
    def __init__(self, job_files: JobFiles, layout: Layout, store: Store | None, withheld: frozenset[Term]) -> None:
        stamp = store.stamp if store else None
        self.needs_solutions = store is not None and store.snapshot is not None
        self._mapping = job_files.fingerprint + layout.fingerprint
        self._source = b""
        keywords = job_files.enumeration.keywords | job_files.dump.keywords
        if stamp and not job_files.job.follow and _UNSTEADY.isdisjoint(keywords):
            # The enumeration decides which of a record's parents are in the index.
            source = repr((stamp, job_files.enumeration.text, sorted(withheld)))
            self._source = sha256(self._mapping + source.encode()).digest()

    def inputs(self, dump: Dump, placement: Placement) -> bytes:
        """A digest of all that shapes one record's document."""
        surroundings = [(iri, around.digest, sorted(around.iris)) for iri, around in dump.surroundings.items()]
        content = msgspec.msgpack.encode((dump.graph, sorted(dump.also_used), surroundings, placement))
        return sha256(self._mapping + content).digest()

    def proof(self, inputs: bytes, digest: str, dump: Dump) -> bytes:
        if not self._source or (self.needs_solutions and dump.rests_on_queries):
            return _part(inputs, digest)
        of_solutions = _part(msgspec.msgpack.encode(dump.solutions), digest) if self.needs_solutions else b""
        return _part(inputs, digest) + _part(self._source, digest) + of_solutions

    def has_same_inputs(self, proof: bytes | None, inputs: bytes, digest: str) -> bool:
        return proof is not None and proof[:_PART] == _part(inputs, digest)

    def has_same_source(self, proof: bytes | None, digest: str) -> bool:
        return bool(self._source) and proof is not None and proof[_PART : 2 * _PART] == _part(self._source, digest)

    def has_same_solutions(self, proof: bytes | None, solutions: list[Row] | None, digest: str) -> bool:
        """``solutions`` is None if they are not known."""
        return proof is not None and proof[2 * _PART :] == _part(msgspec.msgpack.encode(solutions), digest)


def _part(evidence: bytes, digest: str) -> bytes:
    return sha256(evidence + digest.encode()).digest()[:_PART]
