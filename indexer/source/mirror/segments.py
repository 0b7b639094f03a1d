"""Cutting statements into segments, and finding the blank nodes that several of them have.

A segment ends where its own text says so, not after a fixed length. So an edit alters one segment of a large file, and
the others are known again by their digests.
"""

import os
import re
import zlib
from array import array
from bisect import bisect_left
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from tempfile import SpooledTemporaryFile

FEWEST_BYTES = 2 * 2**20
_LAST_LINES = 2048  # one line in this many can end a segment
_SPOOL_IN_MEMORY = 2**20
_LABELS_AT_ONCE = 2_000_000
_LABEL = re.compile(rb'_:[^\s"]+')


@dataclass(slots=True)
class Segment:
    unit: str  # the file, harvested record or store that it is a part of
    scope: str  # where its blank node labels hold
    digest: bytes
    labels: bytes = b""  # their hashes, sorted
    start: int = 0  # in the spool
    size: int = 0
    quads_size: int = 0  # the statements of named graphs follow in the spool


@dataclass(slots=True)
class _Open:
    unit: str
    scope: str
    triples: bytearray = field(default_factory=bytearray)
    quads: bytearray = field(default_factory=bytearray)
    searched: int = 0  # for the segment's end


class Spool:
    """Statements on disk, in segments."""

    def __init__(self, folder: Path | None) -> None:
        self.segments: list[Segment] = []
        self._file = SpooledTemporaryFile(_SPOOL_IN_MEMORY, dir=str(folder) if folder else None)  # noqa: SIM115
        self._open = _Open("", "")
        self._size = 0
        self._is_shared = False

    def add(self, unit: str, scope: str, triples: bytes, quads: bytes = b"") -> None:
        """Whole lines of N-Triples, and of N-Quads for those that are in named graphs."""
        if (unit, scope) != (self._open.unit, self._open.scope):
            self.finish()
            self._open = _Open(unit, scope)
        self._open.triples += triples
        self._open.quads += quads
        if self._open.quads and len(self._open.triples) + len(self._open.quads) > 2 * FEWEST_BYTES:
            self.finish()
        while not self._open.quads and (end := self._end()):
            self._write(end)

    def finish(self) -> None:
        if self._open.triples or self._open.quads:
            self._write(len(self._open.triples))

    def share(self) -> None:
        """Let forked processes read it."""
        self._file.rollover()
        self._file.flush()
        self._is_shared = True

    def text(self, segment: Segment) -> bytes:
        return self._read(segment.start, segment.size)

    def quads(self, segment: Segment) -> bytes:
        return self._read(segment.start + segment.size, segment.quads_size) if segment.quads_size else b""

    def close(self) -> None:
        self._file.close()

    def _read(self, start: int, size: int) -> bytes:
        if self._is_shared:
            return os.pread(self._file.fileno(), size, start)
        self._file.seek(start)
        return self._file.read(size)

    def _end(self) -> int:
        text = self._open.triples
        start = text.find(b"\n", max(self._open.searched, FEWEST_BYTES) - 1) + 1
        while start and (end := text.find(b"\n", start) + 1):
            if zlib.crc32(text[start:end]) % _LAST_LINES == 0 or end > 4 * FEWEST_BYTES:
                return end
            start = self._open.searched = end
        return 0

    def _write(self, end: int) -> None:
        pending = self._open
        content = pending.triples[:end] + pending.quads
        digest = sha256(content).digest()
        self.segments.append(Segment(pending.unit, pending.scope, digest, b"", self._size, end, len(pending.quads)))
        self._size += self._file.write(content)
        self._open = _Open(pending.unit, pending.scope, pending.triples[end:])


def hashed_labels(text: bytes) -> dict[bytes, int]:
    """A label within a literal, or two with one hash, only make a node count as shared that is not."""
    return {label: (zlib.crc32(label) << 32) + zlib.adler32(label) - 2**63 for label in set(_LABEL.findall(text))}


def label_hashes(text: bytes) -> bytes:
    return array("q", sorted(hashed_labels(text).values())).tobytes()


def shared_labels(segments: list[bytes], most: int) -> set[int] | None:
    """The hashes that more than one of these segments' labels have, or None if there are more than ``most``."""
    arrays = [memoryview(labels).cast("q") for labels in segments]
    rounds = sum(map(len, arrays)) // _LABELS_AT_ONCE + 1
    bounds = [-(2**63) + 2**64 * number // rounds for number in range(rounds + 1)]
    shared: set[int] = set()
    for number in range(rounds):
        seen: set[int] = set()
        for hashes in arrays:
            some = hashes[bisect_left(hashes, bounds[number]) : bisect_left(hashes, bounds[number + 1])].tolist()
            shared |= seen.intersection(some)
            seen.update(some)
            if len(shared) > most:
                return None
    return shared
