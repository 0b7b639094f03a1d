"""Evidence that a document in the index is what its record would give, so that it need not be made again.

A proof has two halves. The first holds while the record's dump is the same, and spares the stylesheet. The second
holds while the source files are the same, and spares the dump as well.
"""

from hashlib import sha256

import msgspec

from indexer.dump.model import Dump
from indexer.pipeline.job_files import JobFiles
from indexer.post.target import Layout
from indexer.rdf.terms import Term
from indexer.record.model import Placement

_HALF = 16  # bytes
# With one of these, a query can give another answer for the same files.
_UNSTEADY = frozenset({"NOW", "RAND", "UUID", "STRUUID", "SERVICE"})


class Proofs:
    def __init__(self, job_files: JobFiles, layout: Layout, stamp: str | None, withheld: frozenset[Term]) -> None:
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

    def proof(self, inputs: bytes, digest: str) -> bytes:
        return _half(inputs, digest) + (_half(self._source, digest) if self._source else b"")

    def has_same_inputs(self, proof: bytes | None, inputs: bytes, digest: str) -> bool:
        return proof is not None and proof[:_HALF] == _half(inputs, digest)

    def has_same_source(self, proof: bytes | None, digest: str) -> bool:
        return bool(self._source) and proof is not None and proof[_HALF:] == _half(self._source, digest)


def _half(evidence: bytes, digest: str) -> bytes:
    return sha256(evidence + digest.encode()).digest()[:_HALF]
