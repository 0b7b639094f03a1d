"""The command line: a thin layer that prints, and chooses the exit status."""

import logging
import os
import signal
import sys
from importlib import import_module

import click

from indexer.builtin import VERSION
from indexer.errors import LdindexError
from indexer.processes import collect_seldom

# Each command's module and summary. A module is imported only when its command runs, so that --help is instant.
GROUPS = {
    "Getting started": {
        "demo": ("servers", "Index a sample catalogue from a real Fuseki into a real Solr."),
        "init": ("init", "Write a job file, with a profile's queries and stylesheet to edit."),
        "stack": ("servers", "Run Fuseki, Solr and OpenSearch on this machine."),
    },
    "For operators": {
        "index": ("runs", "Bring the index in step with the source."),
        "update": ("runs", "Refresh some records, and the records that link to them."),
        "retry": ("runs", "Run only the records that failed."),
        "status": ("status", "Show recent runs and their failures."),
        "harvest": ("harvest", "Fetch what is new in an OAI-PMH repository or on a web site."),
        "load": ("load", "Stream files, cleaned, into a triple store."),
        "lift": ("load", "Write any source as RDF."),
    },
    "For VuFind admins": {
        "search": ("search", "Search the index, and show hits and facets."),
        "enrich": ("enrich", "Add the variants of their headings to MARC records."),
        "match": ("match", "List duplicates and doubtful headings, for a librarian to decide."),
        "purge": ("runs", "Remove one feed from the index."),
    },
    "For metadata librarians": {
        "enumerate": ("steps", "List the records."),
        "dump": ("steps", "Show one record's triples."),
        "lower": ("steps", "Show one record's document."),
        "check": ("workbench", "Say whether the job is in order, or what to fix."),
        "explain": ("workbench", "Follow one record through every step."),
        "coverage": ("workbench", "Show how full each field is, and which properties reach none."),
        "diff": ("workbench", "Show what the mapping would change in the index."),
        "test": ("workbench", "Run your own mapping cases."),
        "serve": ("workbench", "Open the workbench, a local web page."),
    },
    "Publishing": {
        "export": ("publish", "Write the public copy of the feed's data."),
        "publish": ("publish", "Serve the public copy as Linked Data and SPARQL."),
    },
}
_MODULES = {name: module for commands in GROUPS.values() for name, (module, _) in commands.items()}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"indexer.cli.{_MODULES[cmd_name]}")
        found = (value for value in vars(module).values() if isinstance(value, click.Command))
        return next(command for command in found if command.name == cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for title, commands in GROUPS.items():
            with formatter.section(title):
                formatter.write_dl([(name, summary) for name, (_, summary) in commands.items()])


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="ldindex")
def ldindex() -> None:
    """Index Linked Data into VuFind's Solr, Elasticsearch and OpenSearch."""


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(record.getMessage(), file=sys.stderr, flush=True)


def execute(arguments: list[str]) -> int:
    """Run a command and return its exit status. A command returns its status, or None for 0."""
    log = logging.getLogger("ldindex")
    log.handlers, log.propagate = [_ToStandardError()], False
    log.setLevel(logging.INFO)
    try:
        status = ldindex.main(arguments, "ldindex", standalone_mode=False)
        sys.stdout.flush()
        return int(status or 0)
    except click.ClickException as error:
        error.show()
        return 2
    except LdindexError as error:
        return _fail(str(error), error.exit_status)
    except (click.Abort, KeyboardInterrupt):
        return _fail("Interrupted. Run the command again to continue.", 3)
    except Exception as error:
        if os.environ.get("LDINDEX_DEBUG"):
            raise
        if isinstance(error, OSError):
            return _fail(f"{error}. Mend that, and run the command again.", 3)
        return _fail(f"This is a fault in ldindex: {error!r}. Please report it, as run with LDINDEX_DEBUG=1.", 3)


def _fail(message: str, status: int) -> int:
    from indexer.net import without_password

    print(f"ldindex: {without_password(message)}", file=sys.stderr)
    return status


def main() -> None:
    collect_seldom(after_objects=50_000)  # some commands run for months
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        # cron's locale may be ASCII, and results are UTF-8 by their formats' rules.
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(execute(sys.argv[1:]))
