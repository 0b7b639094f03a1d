"""The Solr route's lowering: dump, RDF/XML, stylesheet, fields."""

import re
from collections.abc import Mapping
from functools import cache, cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from indexer.builtin import builtin
from indexer.dump.dumper import Needs
from indexer.dump.model import Dump
from indexer.errors import RecordError, SetupError
from indexer.job import Job
from indexer.lower import lint
from indexer.lower.fields import Fields, tidied, with_spellings, written_fields
from indexer.lower.libxslt import Libxslt
from indexer.lower.own_links import own_links
from indexer.lower.rdfxml import rdfxml
from indexer.lower.scope import Scope
from indexer.lower.sheets import XSL, Sheets, on_disk, parse_properties, shown
from indexer.lower.understood import Understanding
from indexer.matches import Decisions
from indexer.record.context import Context, Outside
from indexer.record.facts import Facts
from indexer.record.model import Authority, Placement, Record
from indexer.record.overlooked import note_overlooked
from indexer.stages import Stages, finish
from indexer.synonyms import Synonyms
from indexer.tally import Warnings
from indexer.text import decode
from indexer.vocabulary import Vocabulary

if TYPE_CHECKING:
    from indexer.lower.saxon import Saxon

_CHECKED = frozenset({"title", "author", "publishDate"})  # whoever writes these has other sources for them
_DATES = "http://exslt.org/dates-and-times"


class Stylesheet:
    def __init__(self, job: Job, sheets: Sheets, vocabulary: Vocabulary) -> None:
        self._job, self.sheets, self.vocabulary = job, sheets, vocabulary
        no_facts = Facts(Context(job, vocabulary))
        self._scope = Scope(cache(self._translation_map), _may_see_library_fields(sheets), no_facts)
        self.is_repeatable = True
        parameters = {"name": job.name, **job.parameters}
        self._engine: Libxslt | Saxon
        if _needs_saxon(sheets):
            from indexer.lower import saxon

            self._engine = saxon.Saxon(sheets, parameters, self._scope)
            self.is_repeatable = False  # Saxon reads files by itself
        else:
            self._engine = Libxslt(sheets, parameters, self._scope, self._read)
        self.can_fork = isinstance(self._engine, Libxslt)
        expressions = list(lint.expressions(sheets))
        calls = {call for expression in expressions for call in expression.calls()}
        reads_labels = not calls.isdisjoint([(lint.OWN, "fact"), (lint.OWN, "label")])
        makes_authorities = any(on_disk(name) == builtin("xslt/vufind/authority.xsl") for name in sheets.stylesheets)
        links = own_links(sheets)
        self.reports_facts = (lint.OWN, "fact") in calls
        self.terms = frozenset(term for expression in expressions for term in expression.terms())
        # A stylesheet that writes every field itself gets the data's own terms.
        synonyms = vocabulary.synonyms if self.reports_facts else Synonyms(())
        self.understood = Understanding(synonyms, links.named, vocabulary.predicates("title")).of
        self.needs = Needs(
            vocabulary,
            links,
            surroundings=reads_labels and not makes_authorities,
            lineage=(lint.OWN, "hierarchy") in calls,
            decisions=Decisions.read(job),
        )
        if any(namespace == _DATES or name == "random" for namespace, name in calls):
            self.is_repeatable = False  # it may look at the clock
        settings = (
            (sorted(sheets.files.items()), sorted(parameters.items()), job.shape, vocabulary.tables),
            (job.languages, job.names_languages, job.links, job.authorities, job.broader),
            (job.makes_marc, job.record_format, self.needs.decisions.fingerprint),
        )
        self.fingerprint = sha256(repr(settings).encode()).digest()

    def __reduce__(self) -> tuple[Any, ...]:
        return Stylesheet, (self._job, self.sheets, self.vocabulary)

    def lower(self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings) -> Stages[Fields | None]:
        fields, _ = yield from self.lower_with_record(dump, placement, outside, warnings)
        return fields

    def record(
        self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings
    ) -> Record | Authority | None:
        """None if the stylesheet writes every field itself."""
        _, record = finish(self.lower_with_record(dump, placement, outside, warnings))
        return record

    def lower_with_record(
        self, dump: Dump, placement: Placement, outside: Outside, warnings: Warnings
    ) -> Stages[tuple[Fields | None, Record | Authority | None]]:
        job, scope = self._job, self._scope
        graph, decisions = self.understood(dump.graph), self.needs.decisions
        context = Context(job, self.vocabulary, dump, graph, placement, warnings, decisions, outside)
        xml = rdfxml(context.graph, dump.record, job.shape, warnings)
        yield
        scope.begin(facts := Facts(context))
        try:
            written = written_fields(self._engine.transform(xml))
        except RecordError as error:
            raise RecordError(error.step, self._with_place.get(error.cause, error.cause)) from error
        request, built = scope.request, scope.built  # the scope goes on to the next record
        yield
        made: Fields = {}
        if request:
            built = yield from scope.build(request, facts)
            made = built.without(request.replaced)
            if isinstance(built.record, Record) and _CHECKED.isdisjoint(written):
                note_overlooked(built.record, context, self.terms)
        fields = tidied(made | written, dump.iri, warnings)
        if context.as_spelt and built:
            fields = with_spellings(fields, built.fields)
        if fields and job.makes_marc:
            from indexer.lower.fullrecord import add_fullrecord

            yield
            add_fullrecord(fields, built, not written, context)
        elif fields and job.record_format and not job.makes_bibjson:
            fields.setdefault("record_format", [job.record_format])
        record = built.record if built and isinstance(built.record, Record) and fields else None
        dump.deposited = record.deposited if record else ""
        if text := outside.fulltext(None if "fulltext" in written else record, context):
            fields["fulltext"] = [text]
        yield
        return fields or None, built.record if built else None

    @cached_property
    def _with_place(self) -> dict[str, str]:
        """The engine does not say where one of our functions was called, or where a field was written."""
        from indexer.lower.slips import slips

        return {slip.problem: str(slip) for slip in reversed([*slips(self.sheets)])}

    def _read(self, name: str) -> bytes | None:
        if name in self.sheets.files:
            return self.sheets.files[name]
        content = self.sheets.from_disk(name)  # a name that the stylesheet computed
        self.is_repeatable = self.is_repeatable and content is None
        return content

    def _translation_map(self, name: str) -> Mapping[str, str] | None:
        for candidate in self.sheets.map_names(name):
            if (content := self._read(candidate)) is not None:
                return parse_properties(decode(content, shown(candidate)))
        return None


def _may_see_library_fields(sheets: Sheets) -> bool:
    """XSLT 1.0 can look at what a template wrote only by capturing it, or by asking for the fields itself."""
    own = (sheets.files[name] for name in sheets.stylesheets if sheets.is_own(name))
    return any(re.search(rb"""apply-imports|:fields\s*\(|["'](document|/)["']""", text) for text in own)


def _needs_saxon(sheets: Sheets) -> bool:
    versions = []
    for name, root in sheets.trees():
        version = root.get("version") if str(root.tag).startswith(XSL) else root.get(f"{XSL}version")
        if not re.fullmatch(r"\s*\d+(\.\d*)?\s*", version or ""):
            problem = f'not a stylesheet. Its root must be <xsl:stylesheet version="1.0" xmlns:xsl="{XSL[1:-1]}">.'
            before, declaration, _ = sheets.files[name].partition(b"xmlns:xsl")
            raise SetupError(problem, shown(name), before.count(b"\n") + 1 if declaration else root.sourceline)
        versions.append(float(version or 1))
    return max(versions) >= 2
