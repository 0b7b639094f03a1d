"""From a dump to one BibJSON record."""

from hashlib import sha256
from typing import Any

from indexer.dump.model import Dump
from indexer.job import Job
from indexer.lower.bibjson import conventions
from indexer.lower.bibjson.flat import Flat
from indexer.lower.bibjson.frame import Frame, line_of
from indexer.lower.bibjson.framing import Framing
from indexer.lower.bibjson.graph import Description, whole_dump
from indexer.lower.bibjson.keys import CONTEXT, DUMP, ORIGINAL, PLAIN, WORDS, Record, set_aside
from indexer.lower.bibjson.plain import lifted_record
from indexer.lower.bibjson.unexpected import Names
from indexer.lower.stylesheet import Stylesheet
from indexer.output.biblio import known_rights_text, rights_text
from indexer.rdf.order import in_stated_order
from indexer.record import model
from indexer.record.context import Outside
from indexer.record.facts import unique
from indexer.record.model import Placement
from indexer.stages import Stages
from indexer.tally import Warnings


class BibJson:
    """The flat description is written in the built-in frame's shape, so only a frame that differs needs PyLD."""

    def __init__(self, job: Job, stylesheet: Stylesheet, frame: Frame) -> None:
        self._job, self.stylesheet, self.frame = job, stylesheet, frame
        self.record, self.needs = stylesheet.record, stylesheet.needs
        self._built_in, self._generic = Frame.built_in(), Frame.built_in("generic")
        self._framing = None if frame == self._built_in else Framing(frame)
        wanted = self._framing.predicates if self._framing else ()
        self._names = Names(stylesheet.sheets, self._built_in.prefixes, wanted)
        written = {field.get("name", "") for _, root in stylesheet.sheets.trees() for field in root.iter("field")}
        self._own_fields = sorted(name for name in written if name[:1].isalpha())
        self.can_fork = stylesheet.can_fork
        frames = (frame.context, frame.pattern, self._built_in.text, self._generic.text, self._framing is None)
        self.fingerprint = sha256(stylesheet.fingerprint + repr(frames).encode()).digest()

    def __reduce__(self) -> tuple[Any, ...]:
        return BibJson, (self._job, self.stylesheet, self.frame)

    @property
    def is_repeatable(self) -> bool:
        return self.stylesheet.is_repeatable

    def lower(self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings) -> Stages[Record | None]:
        # What the stylesheet misses in a dump is of no concern to a frame that reads the dump itself.
        fields, built = yield from self.stylesheet.lower_with_record(
            dump, placement, outside, warnings if self.frame.is_flat else Warnings()
        )
        if fields is None:
            return None
        yield
        if isinstance(built, model.Record) and built.rights:
            fields["rights_str_mv"] = _licences(built.rights, fields.get("rights_str_mv", []))
        description = Description(in_stated_order(dump.graph), dump.record, self._job.languages)
        flat = Flat(description, fields, built.contributions if isinstance(built, model.Record) else [])
        if self._framing:
            record = self._framed(self._framing, flat, description, warnings)
        elif (lifted := lifted_record(dump)) is not None:
            record = self._plain(lifted, flat, fields.get("publishDate"))
        else:
            record = {CONTEXT: self.frame.context, **flat.record(self._names, self._own_fields)}
        if WORDS in record:
            set_aside(record, WORDS, record[WORDS])
        record[WORDS] = unique(fields.get("allfields", []) + fields.get("topic_unstemmed", []))
        if not self.frame.is_flat:
            record[WORDS] = []
        record[DUMP] = whole_dump(dump.graph)
        return record

    def _plain(self, record: Record, flat: Flat, years: list[str] | None) -> Record:
        conventions.remove_markup(record)
        conventions.conform(record)
        record["type"] = record.get("type") or flat.type
        if years and not record.get("year"):
            record["year"] = years[0]
        return {CONTEXT: self._generic.context, **record, PLAIN: True}

    def _framed(self, framing: Framing, flat: Flat, description: Description, warnings: Warnings) -> Record:
        for key in framing.undefined_keys():
            place = f"{self.frame.file}, line {line_of(self.frame.text, [key]) or 1}"
            warnings.once(f"The frame has the key '{key}', which its context does not define", place)
        if self.frame.is_flat:
            record = framing.of_flat(flat.record(self._names, self._own_fields), self._built_in.context)
        else:
            record = framing.of_dump(description)
        for key in (DUMP, ORIGINAL, PLAIN):
            record.pop(key, None)
        classes = record.get("type")
        kinds = [kind for kind in conventions.texts(classes) if ":" not in kind]
        record["type"] = kinds[0] if kinds else flat.type
        if classes and conventions.items(classes) != [record["type"]]:
            set_aside(record, "type", classes)
        conventions.conform(record)
        if not self.frame.is_flat:
            own, of_journal = flat.identifiers("journal" in record)
            conventions.add_identifiers(record, [each for each in own if each["type"] in ("doi", "isbn", "issn")])
            conventions.add_identifiers(record.get("journal", {}), of_journal)
        return {CONTEXT: self.frame.context, **record}


def _licences(rights: list[model.Rights], in_facet: list[str]) -> list[str]:
    """BibJSON names a licence by its address, where a facet shows its short name, and takes free text too."""
    addresses = {each.name: each.iri for each in rights if each.has_usual_name}
    is_as_built = in_facet == unique(map(known_rights_text, rights))
    return [addresses.get(name) or name for name in (unique(map(rights_text, rights)) if is_as_built else in_facet)]
