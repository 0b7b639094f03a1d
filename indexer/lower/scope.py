"""What a stylesheet's extension functions may know about the job, and what they gather about the record at hand."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from lxml.etree import _Element as Element

from indexer.lower.fields import Fields
from indexer.output.authority import authority_fields
from indexer.output.biblio import biblio_fields
from indexer.record.authority import build_authority
from indexer.record.build import build_record
from indexer.record.facts import Facts
from indexer.record.model import Authority, Record
from indexer.stages import Stages
from indexer.tally import Warnings


@dataclass(slots=True)
class Request:
    """A stylesheet's call of ld:fields."""

    core: str
    replaced: list[str]  # the fields that it writes itself


@dataclass(slots=True)
class Built:
    record: Record | Authority
    fields: Fields  # the record's, before the stylesheet replaced any

    def without(self, replaced: list[str]) -> Fields:
        """The fields, less those that the stylesheet writes and the lists paired with them."""
        if not replaced:
            return self.fields
        gone = {name + ending for name in replaced for ending in ("", "_role", "_iri_str_mv")}
        if not gone.isdisjoint(("container_title", "series", "series2")):
            gone.add("container_title_str_mv")
        # What the variants' fields repeat of a replaced heading would still find the record.
        if not gone.isdisjoint(("author", "author2", "author_corporate")):
            gone.add("author_additional")
        if not gone.isdisjoint(("topic", "geographic", "genre", "era")):
            gone.add("topic_unstemmed")
        return {name: values for name, values in self.fields.items() if name not in gone}


@dataclass(slots=True)
class Scope:
    # A .properties map by file name: from the VuFind install if the job names one, else beside the stylesheet.
    translation_map: Callable[[str], Mapping[str, str] | None]
    # True if a stylesheet of the user's can look at the library's fields. Only then does ld:fields return them:
    # writing them as XML and reading them back would be a quarter of all the work on a record.
    shows_fields: bool
    facts: Facts
    source: Element | None = None  # the root of the record's RDF/XML
    request: Request | None = None
    built: Built | None = None

    @property
    def subject(self) -> str:
        return self.facts.context.subject

    @property
    def warnings(self) -> Warnings:
        return self.facts.context.warnings

    def begin(self, facts: Facts) -> None:
        """No fact outlives its record, even a failed one."""
        self.facts, self.request, self.built = facts, None, None

    def translations(self, file: str) -> Mapping[str, str]:
        return self.translation_map(file) or {}

    def build(self, request: Request, facts: Facts) -> Stages[Built]:
        if request.core == "authority":
            authority = build_authority(facts)
            return Built(authority, authority_fields(authority, self.translations))
        record = yield from build_record(facts)
        facts.context.outside.revise(record, facts.context)
        return Built(record, biblio_fields(record, self.translations))
