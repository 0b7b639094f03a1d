"""What the rules may know about the job, and about the record at hand."""

from dataclasses import dataclass, field

from indexer.dump.model import Dump
from indexer.job import Job
from indexer.rdf.terms import Graph
from indexer.record.model import Placement
from indexer.tally import Warnings
from indexer.vocabulary import Vocabulary


@dataclass(slots=True)
class Context:
    job: Job
    vocabulary: Vocabulary
    dump: Dump = field(default_factory=lambda: Dump("<>"))
    graph: Graph = field(default_factory=dict)  # the dump's, with values in the order that the source stated
    placement: Placement = field(default_factory=Placement)
    warnings: Warnings = field(default_factory=Warnings)

    @property
    def subject(self) -> str:
        return self.dump.iri
