"""What a run asks of the place where documents go."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from indexer.post.document import IRI, LINKS, Document, Entry
from indexer.tally import Warnings


class Posting(NamedTuple):
    """A document, with the bookkeeping that is stored beside its fields."""

    document: Document
    entry: Entry


class Layout(Protocol):
    """The shape that a target wants its documents in. It can be pickled."""

    fingerprint: bytes

    def conform(self, fields: dict[str, Any], iri: str, feed: str, warnings: Warnings) -> tuple[str, dict[str, Any]]:
        """The document's id, and its fields as the target will accept them."""

    def body(self, document: Document, entry: Entry) -> dict[str, Any]:
        """The document as it is posted."""


class Target(ABC):
    """One feed's view of a target. The defaults are those of a target that starts empty in every run."""

    label: str
    layout: Layout
    keeps_documents = False
    posts_at_once = 1
    shows_within = 0  # seconds from a post until searches find the document, where readers go by its time stamp

    def begin(self) -> None:  # noqa: B027
        """Get ready for writes. Opening a target writes nothing."""

    @abstractmethod
    def post(self, postings: Sequence[Posting]) -> dict[str, str]:
        """Write documents, and return the reason for each id that was refused."""

    def finish(self) -> None:  # noqa: B027
        """Called when a run has done all its work."""

    def close(self) -> None:  # noqa: B027
        """Stop waiting for the server, and drop whatever is unfinished."""

    def commit(self) -> None:  # noqa: B027
        """Make all writes visible."""

    def delete(self, ids: Sequence[str]) -> None:  # noqa: B027
        """Remove documents by id."""

    def count(self) -> int:
        """How many documents the feed has."""
        return 0

    def entries(self) -> Iterator[Entry]:
        """All of the feed's entries."""
        return iter(())

    def entries_of(self, iris: Sequence[str]) -> Iterator[Entry]:
        """The feed's entries for these records."""
        return iter(())

    def entries_linking_to(self, iris: Sequence[str]) -> Iterator[Entry]:
        """The feed's entries whose dump held one of these IRIs."""
        return iter(())

    def links_of(self, iris: Sequence[str]) -> dict[str, list[str]]:
        """The IRIs that the documents of these records depend on."""
        documents = self.stored([entry.id for entry in self.entries_of(iris)]).values()
        return {document[IRI]: document.get(LINKS, []) for document in documents}

    def owners(self, ids: Sequence[str]) -> dict[str, Entry]:
        """The entries with these ids, whoever wrote them, committed or not."""
        return {}

    def stored(self, ids: Sequence[str]) -> dict[str, dict[str, Any]]:
        """The documents with these ids, as far as the target keeps them."""
        return {}
