"""Which link brought each value that the record itself does not state."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from indexer.output.headings import subject_text
from indexer.record.model import Record, Variant


@dataclass(frozen=True, slots=True)
class LinkValue:
    kind: str
    value: str
    source: str  # the IRI of the resource that has the value, or "" for a blank node
    heading: str = ""  # the name or subject that it belongs to


def link_values(record: Record) -> Iterator[LinkValue]:
    for name in record.contributions:
        if name.iri:
            yield LinkValue("name", name.name, name.iri)
        yield from _each("variant name", name.variants, name.name)
    for subject in record.subjects:
        heading = subject_text(subject)
        if subject.iri:
            yield LinkValue("subject", heading, subject.iri)
        yield from _each("variant term", subject.variants, heading)
        yield from _each("broader term", subject.broader, heading)
    yield from _each("deprecated term", record.retired_subjects, "")
    for place in record.places:
        box = place.box
        corners = dict.fromkeys([f"{box.south}, {box.west}", f"{box.north}, {box.east}"])
        yield LinkValue("coordinates", " to ".join(corners), place.iri, place.name)
    for iri in record.work.iris if record.work else ():
        yield LinkValue("work key", iri, iri)
    for rights in record.rights:
        if rights.has_usual_name:
            yield LinkValue("rights", rights.name, rights.iri)


def _each(kind: str, variants: Iterable[Variant], heading: str) -> Iterator[LinkValue]:
    return (LinkValue(kind, variant.text, variant.source, heading) for variant in variants)
