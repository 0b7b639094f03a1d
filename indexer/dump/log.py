"""What one record has read. It is all that the record's document depends on."""

from collections.abc import Collection
from dataclasses import dataclass, field

from indexer.rdf.terms import NIL, Term

# In ``unposted``: the record is to be done again after any change at all.
EVERYTHING = "*"
# There too, before a kind of question that is put to something other than the source, the question and its answer.
ANSWERED = "?"


@dataclass(slots=True)
class Log:
    # Those whose arcs out, arcs in or membership of the listing were asked for, whether or not any were found.
    asked: set[Term] = field(default_factory=set)
    # Those that an answer named. Were one withheld, the answer would be another.
    named: set[Term] = field(default_factory=set)
    # What the index may not or cannot note: withheld IRIs, IRIs within texts, and the headings that were looked up.
    unposted: set[str] = field(default_factory=set)
    # Some answer came from a server as it was just then, and not from the mirror.
    is_live: bool = False
    # The day on which the document changes by itself, as when an embargo ends.
    expires: str | None = None

    def replay(self, other: "Log", *, names: bool = True, but: Collection[Term] = ()) -> None:
        """Read again what something else has read. Without ``names``, its answers are used but not passed on."""
        self.asked |= other.asked.difference(but) if but else other.asked
        if names:
            self.named |= other.named
        if other.unposted:
            self.unposted |= other.unposted
        self.is_live = self.is_live or other.is_live

    def note_answer(self, kind: str, question: str, answer: str) -> None:
        self.unposted.add(f"{ANSWERED}{kind}\t{question}\t{answer}")

    def iris(self) -> set[Term]:
        """The part that is posted with the document."""
        found = self.asked | self.named
        found.discard(NIL)
        return found
