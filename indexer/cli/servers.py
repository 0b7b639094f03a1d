"""The commands that run real servers on this machine: stack and demo."""

import shlex
from pathlib import Path

import click

from indexer.cli.options import say
from indexer.cli.progress import run_and_show
from indexer.cli.search import show
from indexer.job import Job
from indexer.search import search
from indexer.stack import background, demo
from indexer.stack.fuseki import CHANGES

_PORT = click.IntRange(1, 65535)
_SEARCHES: list[tuple[str, dict[str, list[str]]]] = [
    ("darwin", {}),
    ("miserables", {}),
    ("physics", {"language": ["German"]}),
    ("Currer Bell", {}),  # a pen name, and a subject in German: only the linked resources have these words
    ("Walfang", {}),
]


@click.command(name="demo")
@click.option("--keep", is_flag=True, help="Leave the servers running, until 'ldindex stack down'.")
def run_demo(keep: bool) -> int:
    """Index a sample catalogue from a real Fuseki into a real Solr, and search it.

    The servers need neither Java nor Docker. Their jars are downloaded once.

    \b
    Example:
      ldindex demo --keep
    """
    say("Starting Fuseki and Solr.")
    with demo.servers(keep) as (fuseki, solr):
        say(f"Loading {demo.CATALOGUE.name} into {fuseki.url}")
        fuseki.load(demo.CATALOGUE.read_bytes())
        job = Job.load(demo.JOB, source=fuseki.url, solr=solr.core("biblio"), state=solr.folder.parent / "state")
        say(f"Indexing it into {job.solr}")
        status = run_and_show(job)
        for words, filters in _SEARCHES:
            narrowed = "".join(f", {facet}: {value}" for facet, values in filters.items() for value in values)
            click.echo(f"\nSearch for '{words}'{narrowed}")
            show(search(job, words, filters))
    job_file = shlex.quote(str(demo.write_job()))
    if keep:
        say("\nThe servers are still running. Stop them with: ldindex stack down")
        say(f"Search some more:\n  ldindex search {job_file} whale")
    else:
        say("\nThe servers have stopped. To keep them: ldindex demo --keep")
    say(f"Open the workbench on this catalogue:\n  ldindex serve {job_file}")
    return status


@click.group(name="stack")
def stack() -> None:
    """Run Fuseki, Solr and OpenSearch on this machine, for trying things out.

    They listen on loopback only, and need neither Java nor Docker. Their jars are downloaded once.

    \b
    Example:
      ldindex stack up
    """


@stack.command()
@click.option(
    "--solr-conf",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="Run a copy of these cores' configuration, such as a VuFind install's solr/vufind. Its index is not touched.",
)
@click.option("--opensearch", is_flag=True, help="Run OpenSearch too.")
@click.option("--fuseki-port", type=_PORT, default=3030, metavar="N", help="Default: 3030.")
@click.option("--solr-port", type=_PORT, default=8983, metavar="N", help="Default: 8983.")
@click.option("--opensearch-port", type=_PORT, metavar="N", help="Implies --opensearch. Default: 9200.")
def up(solr_conf: Path | None, opensearch: bool, fuseki_port: int, solr_port: int, opensearch_port: int | None) -> None:
    """Start the servers, with the data they last had, and leave them running.

    \b
    Example:
      ldindex stack up --solr-conf /usr/local/vufind/solr/vufind
    """
    background.up(fuseki_port, solr_port, opensearch_port or (9200 if opensearch else None), solr_conf)
    _list(background.running("stack"))
    say("Stop them with: ldindex stack down")


@stack.command()
def down() -> None:
    """Stop the servers that 'stack up' or 'demo --keep' started. Their data is kept.

    \b
    Example:
      ldindex stack down
    """
    stopped = background.down()
    for server in stopped:
        demo.forget(server)
        say(f"Stopped {server.name} at {server.url}. Its data is in {server.folder}")
    if not stopped:
        say("No server is running.")


@stack.command()
def status() -> int:
    """List the servers that are running. The exit status is 1 if there are none.

    \b
    Example:
      ldindex stack status
    """
    servers = background.running()
    _list(servers)
    if not servers:
        say("No server is running. Start them with: ldindex stack up")
    return 0 if servers else 1


def _list(servers: list[background.BackgroundServer]) -> None:
    for server in servers:
        click.echo(f"{server.name} ({server.group}), process {server.pid}, log {server.log}")
        for url in server.targets:
            click.echo(f"  {url}")
        if (changes := Path(server.folder, CHANGES)).is_dir():
            click.echo(f"  Its change log, for --changes: {changes}")
