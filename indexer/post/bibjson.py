"""BibJSON records as documents, and as a collection in a file."""

from typing import Any

import msgspec

from indexer.ids import make_id
from indexer.job import Job
from indexer.lower.bibjson.frame import Frame
from indexer.lower.bibjson.keys import PLAIN, VOCABULARY, WORDS, Record, set_aside
from indexer.post.document import DIGEST, FEED, FIRST_INDEXED, IRI, LAST_INDEXED, LINKS, Document, Entry
from indexer.post.file import JsonLines
from indexer.tally import Warnings

CID = "cid"
STAMPED = (CID, IRI, FEED, DIGEST, LINKS, FIRST_INDEXED, LAST_INDEXED)


class Records:
    """The layout of records in a file. Each has its context, so that it stands alone."""

    fingerprint = b"bibjson"

    def conform(self, fields: Record, iri: str, feed: str, warnings: Warnings) -> tuple[str, Record]:
        fields.pop(WORDS, None)
        for key in STAMPED:
            if key in fields:
                set_aside(fields, key, fields.pop(key))
        if not (PLAIN in fields and isinstance(fields.get("collection"), str) and fields["collection"]):
            _collect(fields, feed)
        return make_id(feed, iri), fields

    def body(self, document: Document, entry: Entry) -> Record:
        stamps = (
            entry.id,
            entry.iri,
            entry.feed,
            entry.digest,
            document.links,
            entry.first_indexed,
            entry.last_indexed,
        )
        return document.fields | dict(zip(STAMPED, stamps, strict=True))


class Collection(JsonLines):
    """Records are streamed after the metadata, which therefore cannot count them."""

    def __init__(self, job: Job) -> None:
        self._name = job.name
        self._namespaces = {"ldindex": VOCABULARY, **Frame.read(job).prefixes}
        self._separator = b"\n"

    def opening(self) -> bytes:
        metadata = {"collection": self._name, "namespace": self._namespaces}
        return b'{"metadata":' + msgspec.json.encode(metadata) + b',"records":['

    def spell(self, body: dict[str, Any]) -> bytes:
        _collect(body, self._name)
        separator, self._separator = self._separator, b",\n"
        return separator + msgspec.json.encode(body)

    def closing(self) -> bytes:
        return b"\n]}\n"


def _collect(record: Record, name: str) -> None:
    if record.get("collection", name) != name:
        set_aside(record, "collection", record["collection"])
    record["collection"] = name
