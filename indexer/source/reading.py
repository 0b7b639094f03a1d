"""Reading files of any format as batches of clean quads."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain, islice
from pathlib import Path
from typing import Any

from pyoxigraph import Quad

from indexer.source.files.decoding import Text, open_text
from indexer.source.files.documents import Attempt, Blocks, read_whole, turtle_attempts
from indexer.source.files.excel import as_excel_saved_it
from indexer.source.files.finding import file_input, members_of
from indexer.source.files.html import scripts
from indexer.source.files.inputs import Batch, Input, Reading, Unreadable, Unrecognised
from indexer.source.files.json_values import is_json_lines, json_lines, json_values
from indexer.source.files.jsonld import Contexts, enveloped, is_jsonld, is_only_context, jsonld_quads
from indexer.source.files.labels import split_dumps
from indexer.source.files.lines import read_lines
from indexer.source.files.markup import root_element
from indexer.source.files.rdfxml import rdfxml_attempts
from indexer.source.files.sniffing import Format, sniff
from indexer.source.lift.bibjson import bibjson_reference, is_bibjson, is_collection
from indexer.source.lift.bibtex import read_bibtex
from indexer.source.lift.entries import Entries
from indexer.source.lift.graph import RDF
from indexer.source.lift.naming import Namer
from indexer.source.lift.reference import Reference
from indexer.source.lift.ris import read_ris
from indexer.source.lift.table import find_header, read_table
from indexer.source.lift.unnamed import unnamed_records, with_iris
from indexer.source.lift.xml_records import XmlRecords, is_record_container
from indexer.source.remote.fetch import fetch_context
from indexer.tally import Warnings

# In a folder, a file with such a name was meant as data: if it is not, it must not go missing in silence.
_DATA_NAME = re.compile(
    r"(?i)(^|[/\\])[^./\\]*$|\.(nt|nq|ttl|trig|n3|rdf|owl|xml|(nd)?json(l|ld)?|bib(tex|json)?|ris|csv|tsv|ma?rc|gz|bz2|xz"
    r"|zip|tar|tgz|zst|7z|hdt|marcxml|ntriples|nquads|turtle)$"
)
_NOT_DATA_ROOTS = ("{http://www.w3.org/1999/XSL/Transform}", "{http://www.w3.org/2001/XMLSchema}", "{}add")
_SAMPLE_BLOCKS = 4

Values = Iterable[tuple[int, Any]]


class Reader:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._contexts = Contexts(reading.job, lambda url: fetch_context(url, reading.job))
        self._namer = Namer(reading)
        self._entries = Entries(self._namer, reading)
        self._xml_records = XmlRecords(self._namer, self._entries, reading)
        self._names_blank_records = False  # those of a fetched page are named when its copy is read
        self._parts_of_dumps: set[str] = set()
        self.files_read = 0

    def files(self, files: dict[Path, bool], split: dict[str, str] | None = None) -> Iterator[Batch]:
        """``split`` is what ``split_dumps`` says of all the source's files, if these are only some of them."""
        reading, self._names_blank_records = self._reading, True
        inputs = [file_input(file, chosen) for file, chosen in files.items()]
        first_parts = split_dumps(inputs, reading) if split is None else dict(split)
        scopes: dict[str, str] = {}
        for file, source in zip(files, inputs, strict=True):
            reading.begin(unit := str(file.resolve()))
            with ExitStack() as archives:
                members = members_of(source, reading, archives)
                first_parts |= split_dumps(members, reading)
                self._parts_of_dumps.update(first_parts)
                for member in members:
                    reading.begin(unit, member.name.removeprefix(source.name), first_parts.get(member.name, ""))
                    scope = scopes.setdefault(first_parts.get(member.name, member.name), f"f{len(scopes)}")
                    is_alone = split is not None or len(inputs) == len(members) == 1  # the mirror keeps files apart
                    yield from self._file(member, "" if is_alone else scope)
        yield from self._entries.finish()
        yield from self._xml_records.finish()
        reading.afterwards.append(self._namer.remember)

    def document(self, source: Input, charset: str | None) -> list[Quad]:
        """The RDF of a fetched page. Raises Unreadable unless all of it can be read."""
        text = open_text(source, self._reading, charset)
        kind = sniff(text)
        if kind is Format.EMPTY or (kind is Format.XML and RDF not in root_element(text)[1]):
            raise Unrecognised("the answer holds no RDF.")
        failures = len(self._reading.unread)
        quads = [quad for batch in self._rdf(text, kind, "") for quad in batch.quads]
        if bad_lines := self._reading.unread[failures:]:
            del self._reading.unread[failures:]
            raise Unreadable(f"{bad_lines[0].iri.rpartition(', ')[2]}: {bad_lines[0].cause}")
        return quads

    def _file(self, source: Input, scope: str) -> Iterator[Batch]:
        try:
            yield from self._any_format(open_text(source, self._reading), scope)
            self.files_read += 1
            self._reading.end_file()
        except Unreadable as problem:
            if isinstance(problem, Unrecognised) and not source.chosen and not _DATA_NAME.search(source.name):
                self._pass_over(source)
            else:
                self._reading.fail(source.name, problem)
        except RecursionError:
            self._reading.fail(source.name, Unreadable("it is nested too deeply."))

    def _pass_over(self, source: Input) -> None:
        self._reading.warnings.add("A file that holds no bibliographic data was passed over", source.name)

    def _any_format(self, text: Text, scope: str) -> Iterable[Batch]:
        match kind := sniff(text):
            case Format.EMPTY:
                self._reading.warnings.add("A file is empty", text.name)
                return ()
            case Format.XML:
                return self._xml(text, scope)
            case Format.JSON:
                return self._json(text, scope)
            case Format.BIBTEX:
                return self._lifted(read_bibtex(text, self._reading), text)
            case Format.RIS:
                return self._lifted(read_ris(text, self._reading), text)
            case Format.MARC:
                from indexer.source.lift.marc.binary import read_marc  # pymarc is slow to load

                return self._lifted(read_marc(text.source, self._reading), text)
            case Format.TABLE:
                table = as_excel_saved_it(text, self._reading)
                if header := find_header(table):
                    return self._lifted(read_table(table, header, self._reading), table)
        return self._rdf(text, kind, scope)

    def _rdf(self, text: Text, kind: Format, scope: str) -> Iterator[Batch]:
        match kind:
            case Format.LINES:
                return self._lines(text, scope)
            case Format.TURTLE:
                return self._whole(turtle_attempts(text), text.name, scope)
            case Format.XML:
                return self._whole(rdfxml_attempts(text), text.name, scope)
            case Format.JSON:
                return self._jsonld(text, json_values(text), scope)
            case Format.HTML:
                return self._jsonld(text, scripts(text), scope)
            case Format.BINARY:
                raise Unrecognised(
                    "this is no text file. Save a spreadsheet as CSV, and unpack all but gz, bz2, xz and zip."
                )
        raise Unrecognised(
            "its format is not recognised: it is not RDF, OAI-PMH, BibJSON, BibTeX, RIS or MARC, "
            "nor a table with a header row that has a column 'title'.",
            1,
        )

    def _whole(self, attempts: list[Attempt], name: str, scope: str) -> Iterator[Batch]:
        def named(blocks: Blocks) -> Iterable[bytes]:
            return with_iris(blocks, self._namer, name) if self._names_blank_records else blocks()

        return read_whole(attempts, scope, self._reading, named)

    def _lines(self, text: Text, scope: str) -> Iterator[Batch]:
        """Naming blank records takes several passes, so a file is read that way only if it starts with some."""
        start = [block.encode(errors="replace") for _, block in islice(text.raw_blocks(), _SAMPLE_BLOCKS)]
        if text.name in self._parts_of_dumps or not unnamed_records(lambda: start):
            return read_lines(text, scope, self._reading)

        def attempt(_: Warnings) -> Iterator[Quad]:
            return (quad for batch in read_lines(text, "", self._reading) for quad in batch.quads)

        return self._whole([attempt], text.name, scope)

    def _lifted(self, references: Iterable[Reference], text: Text) -> Iterator[Batch]:
        return self._entries.read(references, text.name)

    def _xml(self, text: Text, scope: str) -> Iterator[Batch]:
        root, namespaces = root_element(text)
        if root.startswith(_NOT_DATA_ROOTS) and not text.source.chosen:
            self._pass_over(text.source)
        elif root.startswith(f"{{{RDF}}}") or (RDF in namespaces and not is_record_container(root)):
            yield from self._rdf(text, Format.XML, scope)
        else:
            yield from self._xml_records.read(text, root)

    def _json(self, text: Text, scope: str) -> Iterator[Batch]:
        by_line = is_json_lines(text)
        values = json_lines(text, self._reading) if by_line else json_values(text)
        first = list(islice(values, 20))
        samples = [value for _, value in first]
        if len(samples) == 1 and is_only_context(samples[0]):
            self._reading.warnings.add("A file that is only a JSON-LD context was passed over", text.name)
        elif not text.source.chosen and any(isinstance(value, dict) and "iri_str" in value for value in samples):
            self._pass_over(text.source)  # the Solr documents of some earlier run
        elif any(map(is_bibjson, samples)):
            if not by_line:
                for _ in values:  # a broken file is to give nothing
                    pass
                first, values = [], json_values(text)
            yield from self._lifted(self._bibjson(chain(first, values), text), text)
        elif samples and not any(map(is_jsonld, samples)):
            if not any(enveloped(samples)):
                cause = "this JSON is neither JSON-LD (no @context or @id) nor BibJSON (no title or author)."
                raise Unrecognised(cause, 1)
            within = ((line, each) for line, value in chain(first, values) for each in enveloped(value))
            yield from self._jsonld(text, within, scope)
        elif by_line:
            for line, value in chain(first, values):
                try:
                    yield from self._jsonld(text, [(line, value)], f"{scope}l{line}")
                except Unreadable as problem:
                    self._reading.fail(text.name, problem)
        else:
            yield from self._jsonld(text, chain(first, values), scope)

    def _jsonld(self, text: Text, values: Values, scope: str) -> Iterator[Batch]:
        def attempt(warnings: Warnings) -> Iterator[Quad]:
            for line, value in values:
                yield from jsonld_quads(value, line, text.base, self._contexts, warnings)

        return self._whole([attempt], text.name, scope)

    def _bibjson(self, values: Values, text: Text) -> Iterator[Reference]:
        for line, value in values:
            for number, record in enumerate(value["records"] if is_collection(value) else [value], 1):
                if isinstance(record, dict):
                    yield bibjson_reference(record, None if is_collection(value) else line, number)
                else:
                    which = f"record {number}" if is_collection(value) else "this record"
                    self._reading.fail(text.name, Unreadable(f"{which} is not a JSON object.", line))
