"""The command that starts a new job."""

import json
import os
from pathlib import Path

import click

from indexer.builtin import AUTHORITY_PROFILES, builtin
from indexer.cli.options import OPTIONS, say
from indexer.enumerate.survey import classes, suggest_profile
from indexer.errors import SetupError
from indexer.job import DEFAULT_JOB_FILE, Job, is_url
from indexer.net import without_password
from indexer.rdf.prefixes import shorten
from indexer.source.connect import open_store
from indexer.tally import Warnings

_JOB_FILE = """\
# An ldindex job. Paths count from this file, and a flag on the command line wins over its key here.

# A SPARQL endpoint, or a list of files and folders.
{source}
# Named graphs to read, where the data is not in the default graph.
{graph}

# The three files are copies of this profile's, for you to edit.
profile = {profile}
enumerate = "enumerate.rq"  # lists the records
dump = "dump.rq"            # fetches one record's triples
xslt = "stylesheet.xsl"     # turns them into a document
# withhold = "withhold.rq"  # lists what must stay private

# Where documents go: one of solr, elasticsearch and out.
{target}

# Starts every id, and marks which documents are this job's. Changing it later changes every id.
name = {name}

# A MARC record in each document, from which VuFind shows notes, places of publication and more.
fullrecord = true

# Which label to show when there are several. Without this: a work's own title, and English for the rest.
# languages = ["en"]
# institution = "Example University"
# building = "Main Library"
# collection = "Digital Collections"
"""


@click.command("init")
@click.argument("folder", type=click.Path(path_type=Path), default=".")
@click.option("--source", **OPTIONS["source"])
@click.option("--graph", **OPTIONS["graph"])
@click.option("--context", **OPTIONS["context"])
@click.option("--profile", **OPTIONS["profile"])
@click.option("--solr", **OPTIONS["solr"])
@click.option("--elasticsearch", **OPTIONS["elasticsearch"])
@click.option("--name", **OPTIONS["name"])
@click.option("--drupal", multiple=True, type=Path, metavar="FILE", help="A site's rdf.mapping.*.yml. Repeatable.")
def init(
    folder: Path, drupal: tuple[Path, ...], context: tuple[str, ...], **flags: str | tuple[str, ...] | None
) -> None:
    """Write a commented job file, with copies of a profile's queries and stylesheet to edit.

    Given a source and no profile, it looks at the data and picks one. No file is overwritten.

    \b
    Example:
      ldindex init my-catalogue --source catalogue.ttl
    """
    settings = {key: value for key, value in flags.items() if value}
    job = Job.load(
        None, **settings, contexts=dict(pair.rpartition("=")[::2] for pair in context), state=folder / ".ldindex"
    )
    names = (DEFAULT_JOB_FILE, "enumerate.rq", "dump.rq", "stylesheet.xsl")
    if present := [str(folder / name) for name in names if (folder / name).exists()]:
        raise SetupError(f"Nothing was written, as these exist already: {', '.join(present)}. Name another folder.")
    profile = job.profile if "profile" in settings else "islandora" if drupal else _picked_profile(job)
    parts = (f"queries/{profile}/enumerate.rq", f"queries/{profile}/dump.rq", f"xslt/{profile}.xsl")
    texts = [_job_file(job, profile, folder), *(builtin(part).read_text(encoding="utf-8") for part in parts)]
    if drupal:
        from indexer.cli.drupal import starter_stylesheet

        texts[-1], unknown = starter_stylesheet(list(drupal))
        if unknown:
            say(f"Unknown prefixes: {', '.join(unknown)}. Declare them in stylesheet.xsl, as your site does.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in zip(names, texts, strict=True):
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise SetupError(f"cannot be written ({error.strerror}).", str(folder)) from error
    say(f"Wrote {', '.join(names)} for the profile {profile}. Next: ldindex check {folder / DEFAULT_JOB_FILE}")


def _picked_profile(job: Job) -> str:
    if not job.source:
        return job.profile
    store = open_store(job, Warnings())
    if counts := classes(store).most_common(8):
        say("Classes: " + ", ".join(f"{shorten(iri)} ({count:,})" for iri, count in counts))
    if (profile := suggest_profile(store)) is None:
        say("No built-in profile finds records here. Start by editing enumerate.rq.")
    return profile or job.profile


def _job_file(job: Job, profile: str, folder: Path) -> str:
    def toml(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def place(source: str | Path) -> str:
        if is_url(str(source)):
            return without_password(str(source))
        return str(source) if Path(source).is_absolute() else os.path.relpath(source, folder)

    core = "authority" if profile in AUTHORITY_PROFILES else "biblio"
    target = f'out = "documents.jsonl"\n# solr = "http://localhost:8983/solr/{core}"'
    if url := job.solr or job.elasticsearch:
        target = f"{'solr' if job.solr else 'elasticsearch'} = {toml(place(url))}"
    text = _JOB_FILE.format(
        source=f"source = {toml([*map(place, job.source)])}" if job.source else '# source = "http://localhost:3030/ds"',
        graph=f"graph = {toml(job.graph)}" if job.graph else '# graph = ["http://example.org/graph"]',
        profile=toml(profile),
        target=target,
        name=toml(job.name),
    )
    contexts = "".join(f"{toml(url)} = {toml(place(path))}\n" for url, path in job.contexts.items())
    return text + (f"\n[contexts]\n{contexts}" if contexts else "")
