"""The librarian's commands."""

from collections.abc import Iterable
from pathlib import Path

import click
import msgspec

from indexer.cli.options import JOB, job_command, one, print_json, say
from indexer.errors import need_extra
from indexer.job import Job
from indexer.workbench import cases, text
from indexer.workbench.check import check
from indexer.workbench.coverage import coverage
from indexer.workbench.diff import diff
from indexer.workbench.explain import explain
from indexer.workbench.sampler import Sampler
from indexer.workbench.values import as_json

_CHECK_PATIENCE = 3


@click.command("check")
@job_command(*JOB)
def check_job(job: Job) -> int:
    """Say whether the job, its queries, stylesheet, source and target are in order, or what to fix.

    It tries a sample of the records (--limit sets its size), and warns of mistakes that raise no error: a namespace
    that is nearly the data's, a path that matches nothing, a field that the schema lacks. Warnings alone give the exit
    status 0.

    \b
    Example:
      ldindex check catalogue.toml
    """
    if job.patience == Job().patience:  # to a check, a server that is away is a finding
        job = msgspec.structs.replace(job, patience=_CHECK_PATIENCE)
    checkup = check(Sampler(job))
    _show(job, checkup, text.check_lines(checkup))
    return checkup.status


@click.command("explain")
@job_command(*JOB, rest="IRI")
def explain_record(job: Job, arguments: tuple[str, ...]) -> int:
    """Follow one record through every step: queries, triples, XML, document, repairs, and the index.

    For a record that is missing from the index, the last line says at which step it drops out, and why.

    \b
    Example:
      ldindex explain catalogue.toml http://example.org/catalogue/book/moby-dick
    """
    answer = explain(Sampler(job), one(arguments, "IRI"))
    _show(job, answer, text.explanation_lines(answer))
    return 1 if answer.dropped and answer.dropped.is_failure else 0


@click.command("coverage")
@job_command(*JOB)
def show_coverage(job: Job) -> int:
    """Show how full each field is, its commonest values, and which properties of the data reach no field.

    The sample is spread over the listing, and --limit sets its size.

    \b
    Example:
      ldindex coverage catalogue.toml --limit 2000
    """
    answer = coverage(Sampler(job))
    _show(job, answer, text.coverage_lines(answer))
    return 1 if answer.failures else 0


@click.command("diff")
@job_command(*JOB)
def show_diff(job: Job) -> int:
    """Show what the mapping would change in the live index, by field. Nothing is written.

    Documents are compared over a sample (--limit sets its size). Records that are no longer listed are all counted.

    \b
    Example:
      ldindex diff catalogue.toml --xslt draft.xsl
    """
    answer = diff(Sampler(job))
    _show(job, answer, text.diff_lines(answer))
    return 1 if answer.failures else 0


@click.command("test")
@job_command(*JOB, rest="[DIR|FILE]...")
@click.option("--record", is_flag=True, help="Write each case's expected fields from what the mapping makes now.")
def run_tests(job: Job, paths: tuple[str, ...], record: bool) -> int:
    """Run your own mapping cases. No server is contacted.

    A case is a small RDF file, NAME.ttl, beside NAME.expected.json, which holds {"record IRI": {"field": ["value"]}}.
    Only the fields named are compared, and [] says that a field must be absent. Cases are looked for in the folder
    'cases' beside the job file.

    \b
    Example:
      ldindex test catalogue.toml --record
    """
    job_file = _job_file()
    usual = (job_file.parent if job_file else Path()) / cases.FOLDER
    results = cases.run_cases(Sampler(job), paths or [str(usual)], record)
    passed = all(case.passed for case in results)
    _show(job, {"passed": passed, "cases": results}, text.case_lines(results))
    return 0 if passed else 1


@click.command("serve")
@job_command(*JOB)
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any free port.")
def serve(job: Job, port: int) -> None:
    """Open the workbench: edit the queries and the stylesheet beside a live record, and see coverage, diff and search.

    It listens on this machine only. The address that it prints holds a token, without which it shows nothing.

    \b
    Example:
      ldindex serve catalogue.toml --port 8765
    """
    for module in ("flask", "waitress"):
        need_extra(module, "web", "The workbench")
    from indexer.workbench.web.server import serving

    with serving(job, _job_file(), port) as (address, run):
        say("Open this address in a browser. Ctrl+C stops the workbench.")
        _show(job, {"url": address}, [address])
        run()


def _job_file() -> Path | None:
    file: Path | None = click.get_current_context().meta["job_file"]
    return file


def _show(job: Job, answer: object, lines: Iterable[str]) -> None:
    if job.json:
        print_json(as_json(answer))
    else:
        click.echo(text.printable(lines))
