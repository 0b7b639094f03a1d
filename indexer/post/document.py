"""A document, and the bookkeeping that lets the index itself be the state."""

from hashlib import sha256
from typing import Any

import msgspec

from indexer.errors import RecordError

# Stored in users' indexes, so these names never change. All fit VuFind's stock dynamic fields.
IRI, FEED, LINKS, DIGEST = "iri_str", "feed_str", "ld_links_str_mv", "ld_digest_str"
FIRST_INDEXED, LAST_INDEXED = "first_indexed", "last_indexed"
OURS_ALONE = (IRI, FEED, LINKS, DIGEST)
BOOKKEEPING = ("id", *OURS_ALONE, FIRST_INDEXED, LAST_INDEXED)

MOST_BYTES = 32 * 2**20
_LONGEST_LINK = 8000  # characters, so that it fits one index term whatever they are


class Entry(msgspec.Struct, array_like=True, gc=False):
    """What the index says of a document that it holds."""

    id: str
    iri: str | None
    feed: str | None
    digest: str | None
    first_indexed: str | None
    last_indexed: str | None


class Document(msgspec.Struct, gc=False):
    id: str
    iri: str
    fields: dict[str, Any]
    links: list[str]
    digest: str  # of the fields, a dot, and of the links
    size: int
    deposited: str = ""

    @classmethod
    def of(cls, id: str, iri: str, fields: dict[str, Any], links: list[str], deposited: str = "") -> "Document":
        content = msgspec.json.encode([id, sorted(fields.items())])
        if len(content) > MOST_BYTES:
            raise RecordError("lower", f"its document is larger than {MOST_BYTES >> 20} MB, which is the limit.")
        links = sorted([link for link in links if len(link) <= _LONGEST_LINK and link != iri])
        linked = " ".join([iri, *links]).encode()
        digest = f"{sha256(content).hexdigest()[:32]}.{sha256(linked).hexdigest()[:16]}"
        return cls(id, iri, fields, links, digest, len(content) + len(linked), deposited)

    def entry(self, feed: str, now: str, before: Entry | None, *, backdated: bool = False) -> Entry:
        """Its entry once posted. Only a change that a patron could see moves last_indexed."""
        if before is None:
            first = min(self.deposited, now) if backdated and self.deposited else now
            return Entry(self.id, self.iri, feed, self.digest, first, now)
        is_same = (before.digest or "").partition(".")[0] == self.digest.partition(".")[0]
        last_indexed = before.last_indexed if is_same and before.last_indexed else now
        return Entry(self.id, self.iri, feed, self.digest, before.first_indexed or now, last_indexed)
