"""The commands that run one step and print its result."""

import json
import tempfile
from contextlib import closing
from pathlib import Path

import click
import msgspec
from lxml import etree

from indexer.cli.options import JOB, job_command, one, print_json, say
from indexer.cli.progress import failure_line, say_warnings
from indexer.errors import RecordError
from indexer.job import Job
from indexer.lower.rdfxml import rdfxml
from indexer.pipeline.job_reader import JobReader, fetch_one
from indexer.pipeline.state import now
from indexer.pipeline.worklist import Worklist
from indexer.rdf.terms import ntriples


@click.command("enumerate")
@job_command(*JOB)
def enumerate_records(job: Job) -> int:
    """Print the IRI of each record, one a line.

    \b
    Example:
      ldindex enumerate --source catalogue.ttl --limit 10
    """
    reader = JobReader(job)
    withheld = reader.job_files.for_source(reader.store).withheld(reader.store)
    with tempfile.TemporaryDirectory() as folder, closing(Worklist(Path(folder, "spool"), None)) as worklist:
        reader.list_into(worklist)
        for iris in worklist.all_listed(10_000):
            lines = (json.dumps(iri) if job.json else iri for iri in iris if f"<{iri}>" not in withheld)
            click.echo("".join(f"{line}\n" for line in lines), nl=False)
    return _closing_words(reader)


@click.command("dump")
@job_command(*JOB, rest="IRI")
@click.option("--format", "syntax", type=click.Choice(["rdfxml", "ntriples"]), default="rdfxml", show_default=True)
def dump(job: Job, arguments: tuple[str, ...], syntax: str) -> int:
    """Print one record's dump: the RDF/XML that the stylesheet sees, or its triples.

    \b
    Example:
      ldindex dump http://example.org/catalogue/book/emma --source catalogue.ttl --shape flat
    """
    reader = JobReader(job)
    steps = reader.steps_for(reader.job_files, None)
    record = reader.term(one(arguments, "IRI"))
    try:
        found = fetch_one(steps, record, reader.warnings)
    except RecordError as error:
        raise RecordError(error.step, f"{record} has no dump: {error}") from error
    if syntax == "ntriples":
        click.echo(ntriples(found.graph), nl=False)
    else:
        xml = rdfxml(reader.steps.job_files.stylesheet.understood(found.graph), record, job.shape, reader.warnings)
        root = etree.fromstring(xml, etree.XMLParser(huge_tree=True))
        click.echo(etree.tostring(root, encoding="unicode", pretty_print=True), nl=False)
    return _closing_words(reader)


@click.command("lower")
@job_command(*JOB, rest="IRI")
@click.option("--record", "as_record", is_flag=True, help="Print the record that the document is made from.")
def lower(job: Job, arguments: tuple[str, ...], as_record: bool) -> int:
    """Print one record's document, as JSON, as it would be posted.

    \b
    Example:
      ldindex lower http://example.org/catalogue/book/emma --source catalogue.ttl
    """
    reader = JobReader(job, fetches_files=True)
    steps = reader.steps
    record = reader.term(one(arguments, "IRI"))
    try:
        fetched = fetch_one(steps, record, reader.warnings)
        if as_record:
            result = msgspec.to_builtins(steps.record(fetched, reader.warnings))
        elif document := steps.make(fetched, reader.warnings):
            result = steps.layout.body(document, document.entry(job.name, now(), None))
        else:
            result = None
    except RecordError as error:
        raise RecordError(error.step, f"{record} has no document: {error}") from error
    if result is None and as_record:
        say(f"The stylesheet reports no facts about {record}, so there is no record. It writes any fields itself.")
    elif result is None:
        say(f"The stylesheet makes no document of {record}, so a run would skip it.")
    elif job.json:
        print_json(result)
    else:
        click.echo(json.dumps(result, ensure_ascii=False, indent=2))
    return _closing_words(reader)


def _closing_words(reader: JobReader) -> int:
    say_warnings(reader.warnings)
    for failure in reader.store.unread:
        say(failure_line(failure))
    return 1 if reader.store.unread else 0
