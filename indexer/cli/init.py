"""The command that starts a new job."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path

import click
import msgspec

from indexer.builtin import AUTHORITY_PROFILES, builtin
from indexer.catalogue.documents import USUAL_QUERY, Documents
from indexer.cli.options import OPTIONS, say
from indexer.errors import LdindexError, SetupError
from indexer.job import DEFAULT_JOB_FILE, Job, is_url
from indexer.net import without_password
from indexer.workbench.start.choosing import Choice, choose_format, choose_mapping
from indexer.workbench.start.trial import Trial

_JOB_FILE = """\
# An ldindex job. Paths count from this file, and a flag on the command line wins over its key here.

# A SPARQL endpoint, or a list of files and folders.
{source}
# Named graphs to read, where the data is not in the default graph.
{graph}

# The three files are for you to edit. They began as copies of this profile's, or as a draft.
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

# The first load dates each record by its own deposit, so that they are not all New Items.
first_indexed = "deposit"

# Fetch the files whose addresses start so, and make their text searchable.
# fulltext = ["https://repository.example.org/"]

# Which label to show when there are several. Without this: a work's own title, and English for the rest.
# languages = ["en"]
# institution = "Example University"
# building = "Main Library"
# collection = "Digital Collections"
"""
_CATALOGUE = f"""

# The core holds a MARC catalogue, whose spelling the feed's names and subjects take.
catalogue = "{USUAL_QUERY}"
# duplicates = "skip"  # leaves out the records that it has"""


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

    Given a source and no profile, it tries the profiles on a sample, or drafts a mapping if none fits. Given the
    address of an OAI-PMH repository, it tries the formats on offer. No file is overwritten.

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
    choice = _choose(job, job.profile if "profile" in settings else "islandora" if drupal else "")
    profile = choice.profile
    parts = (f"queries/{profile}/enumerate.rq", f"queries/{profile}/dump.rq", f"xslt/{profile}.xsl")
    mapping = choice.draft.texts.values() if choice.draft else [builtin(part).read_text("utf-8") for part in parts]
    texts = [_job_file(job, choice, folder), *mapping]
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
    _say_what_came_of_it(choice, ", ".join(names), folder / DEFAULT_JOB_FILE)


def _choose(job: Job, profile: str) -> Choice:
    """With a profile given, the source is only looked at to show it, and need not be there yet."""
    if not job.source:
        return Choice(profile or job.profile)
    if job.endpoint and re.search(r"(?i)oai|verb=", job.endpoint):
        with suppress(SetupError):
            return choose_format(job, job.endpoint)
    try:
        return (
            Choice(profile, Trial.of(msgspec.structs.replace(job, profile=profile))) if profile else choose_mapping(job)
        )
    except LdindexError as error:
        if job.endpoint:
            with suppress(LdindexError):
                return choose_format(msgspec.structs.replace(job, patience=0), job.endpoint)
        if not profile:
            raise
        say(without_password(str(error)))
        return Choice(profile)


def _say_what_came_of_it(choice: Choice, files: str, job_file: Path) -> None:
    if choice.draft:
        guessed = sum(bool(each.kind) for each in choice.draft.guesses)
        say(f"Wrote {files}. No profile fits, so they are a draft, with a guess for {guessed} properties.")
    else:
        harvested = f", to harvest the format {choice.metadata_prefix}" * bool(choice.metadata_prefix)
        say(f"Wrote {files} for the profile {choice.profile}{harvested}.")
    if choice.trial:
        is_all = choice.announced or not (choice.metadata_prefix or choice.trial.sample.is_from_the_start)
        count = choice.announced or choice.trial.sample.drawn_from
        for line in choice.trial.summary(f"{'' if is_all else 'At least '}{count:,} record{'s' * (count != 1)}"):
            say(line)
    elif choice.found_nothing:
        say("Nothing in the source looks like records. Start by editing enumerate.rq.")
    say(f"Next: ldindex {'harvest' if choice.metadata_prefix else 'check'} {job_file}")


def _has_catalogue(job: Job) -> bool:
    try:
        return Documents(msgspec.structs.replace(job, patience=0)).edition()[0] > 0
    except LdindexError:
        return False  # the core need not be there yet


def _job_file(job: Job, choice: Choice, folder: Path) -> str:
    profile, sources = choice.profile, () if choice.metadata_prefix else job.source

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
        target += _CATALOGUE if job.solr and core == "biblio" and _has_catalogue(job) else ""
    text = _JOB_FILE.format(
        source=f"source = {toml([*map(place, sources)])}" if sources else '# source = "http://localhost:3030/ds"',
        graph=f"graph = {toml(job.graph)}" if job.graph else '# graph = ["http://example.org/graph"]',
        profile=toml(profile),
        target=target,
        name=toml(job.name),
    )
    contexts = "".join(f"{toml(url)} = {toml(place(path))}\n" for url, path in job.contexts.items())
    if choice.metadata_prefix:
        text += f"\n[harvest]\nurl = {toml(place(job.source[0]))}\nmetadata_prefix = {toml(choice.metadata_prefix)}\n"
    return text + (f"\n[contexts]\n{contexts}" if contexts else "")
