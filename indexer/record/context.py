"""What the rules may know about the job, and about the record at hand."""

from dataclasses import dataclass, field

from indexer.dump.model import Dump
from indexer.job import Job
from indexer.matches import Decisions
from indexer.rdf.terms import Graph
from indexer.record.model import Placement, Record
from indexer.tally import Warnings
from indexer.vocabulary import Vocabulary


class Outside:
    """What shapes a record beside its dump. Here it is nothing, and a run may have more."""

    def revise(self, record: Record, context: "Context") -> None:
        """Have the last word on a record that the rules have built."""

    def text_at(self, address: str, context: "Context") -> str:
        """The text of a file that a stylesheet asks for."""
        context.warnings.once(
            "The stylesheet asks for a file's text. Name where the files are with --fulltext", address
        )
        return ""

    def fulltext(self, record: Record | None, context: "Context") -> str:
        """The text of a record's files. This comes last for every record, with None if it is to have no text."""
        return ""


@dataclass(slots=True)
class Context:
    job: Job
    vocabulary: Vocabulary
    dump: Dump = field(default_factory=lambda: Dump("<>"))
    graph: Graph = field(default_factory=dict)  # the dump's, with values in the order that the source stated
    placement: Placement = field(default_factory=Placement)
    warnings: Warnings = field(default_factory=Warnings)
    decisions: Decisions = field(default_factory=Decisions)
    outside: Outside = field(default_factory=Outside)
    files_read: set[str] = field(default_factory=set)  # their addresses
    as_spelt: set[str] = field(default_factory=set)  # the catalogue's headings that are not in Unicode's form NFC

    @property
    def subject(self) -> str:
        return self.dump.iri
