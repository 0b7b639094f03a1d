"""The options that name a job's settings, shared by every command that works on a job."""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from indexer.builtin import PROFILES
from indexer.errors import SetupError
from indexer.job import DEFAULT_JOB_FILE, Job

_FILE: dict[str, Any] = {"metavar": "FILE"}
_FLAG: dict[str, Any] = {"is_flag": True}
_PAIRS = {"param": "parameters", "context": "contexts"}
_PROFILE_UNUSED = (
    "Warning: the job names its own queries and stylesheet, so --profile replaces none of them. "
    "To start from another profile, run 'ldindex init NEW-FOLDER --profile NAME'."
)

OPTIONS: dict[str, dict[str, Any]] = {
    "source": {"multiple": True, "metavar": "URL|PATH", "help": "A SPARQL endpoint, or a file or folder. Repeatable."},
    "graph": {"multiple": True, "metavar": "IRI", "help": "Read this named graph. Repeatable."},
    "encoding": {"metavar": "NAME", "help": "The encoding of files that are not UTF-8 and declare none."},
    "context": {"multiple": True, "metavar": "URL=FILE", "help": "Read a remote JSON-LD context from a local file."},
    "profile": {"metavar": "NAME", "help": f"Built-in queries and stylesheet: {', '.join(PROFILES)}."},
    "enumerate": {**_FILE, "help": "The SELECT query that lists the records."},
    "dump": {**_FILE, "help": "The CONSTRUCT or DESCRIBE query that fetches one record."},
    "withhold": {**_FILE, "help": "A SELECT query for the resources that must stay private."},
    "xslt": {**_FILE, "help": "The stylesheet that turns a record into a document."},
    "frame": {**_FILE, "help": "The JSON-LD frame that turns a record into BibJSON."},
    "shape": {"type": click.Choice(["nested", "typed", "flat"]), "help": "The RDF/XML that the stylesheet sees."},
    "param": {"multiple": True, "metavar": "NAME=VALUE", "help": "A stylesheet parameter, such as institution."},
    "vufind-home": {"metavar": "DIR", "help": "A VuFind install whose translation maps are used."},
    "fullrecord": {**_FLAG, "help": "Put a MARC record in each document, for VuFind's full record page."},
    "record-format": {"metavar": "NAME", "help": "VuFind's record driver: ldindex (the default), or marc."},
    "broader": {"type": int, "metavar": "N", "help": "Let N levels of broader terms find a record. Default: 0."},
    "fulltext": {"multiple": True, "metavar": "PREFIX", "help": "Index the text of files whose addresses start so."},
    "solr": {"metavar": "CORE_URL", "help": "A Solr core, collection or alias."},
    "elasticsearch": {"metavar": "INDEX_URL", "help": "An Elasticsearch or OpenSearch index."},
    "out": {**_FILE, "help": "A file of documents: .jsonl, .xml, .mrc for MARC, or .json for BibJSON."},
    "catalogue": {
        "metavar": "QUERY",
        "help": "The catalogue's documents in the same core, such as record_format:marc.",
    },
    "duplicates": {"type": click.Choice(["keep", "skip"]), "help": "Records that the catalogue has. Default: keep."},
    "bibjson": {**_FLAG, "help": "Make BibJSON instead of Solr documents."},
    "name": {"metavar": "NAME", "help": "The feed's name: prefixes its ids and scopes its deletes. Default: ld."},
    "state": {"metavar": "DIR", "help": "Where the job keeps its own files. Default: .ldindex."},
    "limit": {"type": int, "metavar": "N", "help": "Only the first N records. Deletes nothing."},
    "since": {"metavar": "DATE", "help": "The value of <date> in the enumeration query."},
    "changes": {"metavar": "FOLDER", "help": "Do only the records that the store's RDF Patch files there touch."},
    "watch": {**_FLAG, "help": "With --changes, keep running, and follow each patch as it comes."},
    "full": {**_FLAG, "help": "Post every document, changed or not."},
    "dry-run": {**_FLAG, "help": "Say what would be added, changed and deleted, and write nothing."},
    "allow-deletes": {**_FLAG, "help": "Delete even a large share of the feed."},
    "release-withheld": {**_FLAG, "help": "Confirm that the job no longer needs its withhold query."},
    "metrics": {**_FILE, "help": "Write the run's outcome here, in Prometheus's text format."},
    "adopt": {**_FLAG, "help": "Take over documents with the same id that belong to no feed."},
    "workers": {"type": int, "metavar": "N", "help": "Processes that fetch and lower. Default: one a core, up to 8."},
    "scheduler": {"metavar": "ADDRESS", "help": "Run the batches on this Dask cluster."},
    "rate": {"type": float, "metavar": "N", "help": "At most N queries a second to the store."},
    "patience": {"type": float, "metavar": "SECONDS", "help": "How long to wait for a server. Default: 60."},
    "json": {**_FLAG, "help": "Print the result as JSON."},
}

SOURCE = ("source", "graph", "encoding", "context", "state", "rate", "patience")
QUERIES = ("profile", "enumerate", "dump", "withhold")
MAPPING = (
    "xslt",
    "frame",
    "shape",
    "param",
    "vufind-home",
    "fullrecord",
    "record-format",
    "broader",
    "bibjson",
    "name",
)
TARGET = ("solr", "elasticsearch", "out")
# Every command that looks at records takes all of these, so that one line of flags serves them all.
JOB = (*SOURCE, *QUERIES, *MAPPING, *TARGET, "catalogue", "duplicates", "fulltext", "limit", "since", "workers", "json")

Command = Callable[..., int | None]


def job_command(*options: str, rest: str | None = None) -> Callable[[Command], Command]:
    """Give a command ``[JOB.toml]`` and these options. It is called with the Job first.

    With ``rest``, other arguments may follow the job file (shown under that name), and the command gets them as
    a tuple after the Job. The job file's path is in ``click.get_current_context().meta["job_file"]``.
    """
    names = list(dict.fromkeys(options))

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_job(arguments: tuple[str, ...], **values: Any) -> int | None:
            file, others = _split(arguments, rest)
            click.get_current_context().meta["job_file"] = file
            settings = _settings({name: values.pop(name.replace("-", "_")) for name in names})
            try:
                job = Job.load(file, **settings)
            except SetupError:
                if "metrics" in names and not settings.get("dry-run"):
                    _report_wrong_job(file, settings)
                raise
            if "profile" in settings and job.enumerate and job.dump and job.xslt:
                say(_PROFILE_UNUSED)
            return command(job, others, **values) if rest else command(job, **values)

        decorated: Command = with_job
        for name in reversed(names):
            decorated = click.option(f"--{name}", **OPTIONS[name])(decorated)
        return click.argument("arguments", nargs=-1, metavar=f"[JOB.toml] {rest or ''}".strip())(decorated)

    return decorate


def _report_wrong_job(file: Path | None, settings: dict[str, Any]) -> None:
    """A mistake in the job file is a bad night too, so its metrics key is looked for even then."""
    from indexer.pipeline.metrics import metrics_file_in, write_metrics
    from indexer.pipeline.report import Report

    metrics = Path(settings["metrics"]) if "metrics" in settings else file and metrics_file_in(file)
    if metrics:
        write_metrics(metrics, settings.get("name"), Report(), SetupError.exit_status)


def _split(arguments: tuple[str, ...], rest: str | None) -> tuple[Path | None, tuple[str, ...]]:
    files = [text for text in arguments if rest is None or (text.lower().endswith(".toml") and "://" not in text)]
    if len(files) > 1:
        raise click.UsageError(f"Give one job file, not {len(files)}. Repeat --source for each file of data.")
    default = Path(DEFAULT_JOB_FILE) if Path(DEFAULT_JOB_FILE).is_file() else None
    return Path(files[0]) if files else default, tuple(text for text in arguments if text not in files)


def _settings(flags: dict[str, Any]) -> dict[str, Any]:
    settings = {name: value for name, value in flags.items() if value is not False and value not in (None, ())}
    for flag, key in _PAIRS.items():
        if pairs := settings.pop(flag, None):
            if not all("=" in pair for pair in pairs):
                raise click.UsageError(f"--{flag} takes {OPTIONS[flag]['metavar']}.")
            # A context's URL may hold '=', and so may a parameter's value.
            settings[key] = dict(pair.rsplit("=", 1) if flag == "context" else pair.split("=", 1) for pair in pairs)
    return settings


def one(arguments: tuple[str, ...], what: str) -> str:
    if len(arguments) != 1:
        raise click.UsageError(f"Give one {what}.")
    return arguments[0]


def say(message: str) -> None:
    click.echo(message, err=True)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))
