"""Giving a finished document its MARC record."""

from indexer.ids import make_id
from indexer.job import Job
from indexer.lower.fields import Fields, tidied, with_spellings
from indexer.lower.scope import Built
from indexer.output.marc.bibliographic import marc_record
from indexer.output.marc.writing import TOO_LONG, fits_binary, marcxml, parsed
from indexer.output.overrides import with_overrides
from indexer.rdf.terms import text_of
from indexer.record.context import Context
from indexer.record.model import Record
from indexer.tally import Warnings

# A character takes at most four bytes, so shorter MARCXML cannot hold a field that is too long.
_SURELY_FITS = 9_999 // 4
_LIFTED_MARC = "<urn:ldindex:lift:marc:record>"


def add_fullrecord(fields: Fields, built: Built | None, is_as_built: bool, context: Context) -> None:
    """A stylesheet that writes a fullrecord of its own keeps it. Authority documents get none."""
    record = built.record if built else Record(context.subject)
    if "fullrecord" in fields or not isinstance(record, Record) or (built is None and "heading" in fields):
        return
    kept = _lifted_marcxml(context)
    if not is_as_built:
        own = tidied(built.fields, context.subject, Warnings()) if built else {}
        own = with_spellings(own, built.fields) if built and context.as_spelt else own
        changed = {name: fields.get(name, []) for name in own | fields if own.get(name) != fields.get(name)}
        revised = with_overrides(record, changed, context.vocabulary)
        if revised != record:  # the catalogue's own record would show what the stylesheet has changed or removed
            record, kept = revised, ""
    xml = kept or marcxml(marc_record(record, _id(fields, context.job, context.subject), context.vocabulary))
    if _may_be_too_long(xml) and not fits_binary(parsed(xml)):
        context.warnings.add(TOO_LONG, context.subject)
    fields["fullrecord"] = [xml]
    if "recordtype" not in fields:
        fields.setdefault("record_format", [context.job.record_format or "ldindex"])
    if fields.get("record_format") == ["marc"] and record.title and record.title.part:
        # VuFind's MARC page adds the part to the heading itself, from 245. ldindex's own driver does not.
        subtitle = "".join(fields.pop("title_sub", [])).removesuffix(record.title.part).rstrip(" ")
        fields |= {"title_sub": [subtitle]} if subtitle else {}


def _lifted_marcxml(context: Context) -> str:
    """The public fields of the MARC record that this one was lifted from, if it was."""
    arcs = context.graph.get(context.dump.record, ())
    xml = next((text_of(value) for predicate, value in arcs if predicate == _LIFTED_MARC), "")
    return xml if xml.startswith("<record ") and xml.endswith("</record>") else ""


def _id(fields: Fields, job: Job, iri: str) -> str:
    return fields["id"][0] if "id" in fields else make_id(job.name, iri)


def _may_be_too_long(xml: str) -> bool:
    return len(xml) > 99_999 // 4 or max(map(len, xml.split("</datafield>"))) > _SURELY_FITS
