"""The manual says what the code does."""

import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import click
import msgspec
import pytest

import indexer
from indexer.builtin import ROOT, builtin
from indexer.cli import GROUPS, ldindex
from indexer.cli.options import OPTIONS
from indexer.job import Job
from indexer.rdf.query import Query
from tests.support.feeds import PREFIXES
from tests.support.manual import blocks_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
REFERENCE = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
COMMANDS = [name for commands in GROUPS.values() for name in commands]
CATALOGUE = builtin("examples/demo/catalogue.ttl")


def blocks(language, *pages):
    """Those that are only shown. test_recipes.py runs the ones that name a file."""
    found = (block for page in pages or PAGES for block in blocks_of(page))
    return [block.text for block in found if block.language == language and not block.file]


def command_lines(text):
    return [shlex.split(line, comments=True) for line in re.findall(r"(?m)^ *(?:\S+/)?ldindex ([^>;|\n]*)", text)]


def flags(command):
    own = {option for parameter in command.params for option in parameter.opts if option.startswith("--")}
    return own.union(*map(flags, getattr(command, "commands", {}).values()))


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_an_example_and_its_options_in_the_reference(name):
    command = ldindex.get_command(None, name)
    assert re.search(rf"Example:\s+ldindex {name}", command.help)
    (row,) = re.findall(rf"(?m)^\| `{name}\b.*\|([^|]*)\|$", REFERENCE.partition("## Job keys")[0])
    assert set(re.findall(r"--[\w-]+", row)) == flags(command) - {"--base", *(f"--{flag}" for flag in OPTIONS)}


def test_the_reference_has_every_job_key_with_its_flag_and_default():
    rows = re.findall(r"(?m)^\| `(\w+)` \|(.*?)\|(.*?)\|", REFERENCE.partition("## Job keys")[2].partition("\n## ")[0])
    assert [key for key, _, _ in rows] == list(Job.__struct_fields__)
    assert {flag.strip(" `") for _, flag, _ in rows} == {"", "--base", *(f"--{flag}" for flag in OPTIONS)}
    defaults = json.loads(msgspec.json.encode(Job(), enc_hook=str))
    for key, _, default in rows:
        assert json.loads(default.strip(" `") or "null") == (defaults[key] if defaults[key] not in ([], {}) else None)


def test_every_command_line_shown_is_one_that_ldindex_takes():
    helps = [ldindex.get_command(None, name).help.partition("Example:")[2] for name in COMMANDS]
    lines = command_lines("\n".join([*blocks(""), *blocks("sh"), *helps]))
    assert len(lines) > 30
    for name, *arguments in lines:
        command = ldindex.get_command(None, name)
        if isinstance(command, click.Group):
            command = command.commands[arguments.pop(0)]
        assert {word for word in arguments if word.startswith("--")} <= flags(command), (name, arguments)


def test_the_queries_and_job_files_shown_are_valid():
    for text in blocks("sparql"):
        assert Query.parse(text, "example", ["SELECT", "CONSTRUCT", "DESCRIBE"]).syntax_error is None
    for text in blocks("toml"):
        Path("example.toml").write_text(text, encoding="utf-8")
        assert Job.load("example.toml") != Job.load()


def test_no_key_of_an_ini_file_has_a_quotation_mark_which_would_take_vufind_down():
    lines = [line for text in blocks("ini") for line in text.splitlines()]
    assert lines and not [line for line in lines if '"' in line.partition("=")[0]]


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8")) if anchor else [""]
            assert anchor in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in headings]


def test_the_python_example_runs(capsys):
    shutil.copy(CATALOGUE, "catalogue.ttl")
    exec(blocks("python", "docs/reference.md")[0], {})
    assert capsys.readouterr().out == "63 []\n"
    assert all(name in REFERENCE and getattr(indexer, name) for name in indexer.__all__)


def test_the_quick_updates_of_the_operators_page(cli, solr):
    changed, withhold = blocks("sparql", "docs/operator.md")
    Path("changed.rq").write_text(changed)
    Path("withhold.rq").write_text(withhold)
    Path("ldindex.toml").write_text(
        f"source = '{CATALOGUE}'\nsolr = '{solr.url}'\nwithhold = 'withhold.rq'\njson = true"
    )
    reports = [cli(*line).json for line in command_lines(blocks("", "docs/operator.md")[1])]
    assert [report["indexed"] for report in reports] == [0, 63, 0] and reports[2]["unchanged"] > 0


def test_the_operators_queries_compare_dates_of_every_type(cli):
    forms = ('"{}"', '"{}"^^xsd:date', '"{}T00:00:00Z"^^xsd:dateTime')
    dates = [form.format(day) for day in ("2999-01-01", "1999-01-01") for form in forms]
    Path("data.ttl").write_text(
        PREFIXES + "".join(f':r{n} dct:title "T"; dct:modified {d}; dct:available {d} .' for n, d in enumerate(dates))
    )
    for query in blocks("sparql", "docs/operator.md"):
        Path("query.rq").write_text(query)
        listed = cli("enumerate", "--source", "data.ttl", "--enumerate", "query.rq", "--since", "2020-01-01").out
        assert sorted(listed.split()) == [f"http://e/r{n}" for n in range(3)]


def test_the_architecture_page_has_the_layers_that_lint_checks():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").partition("## The packages")[2]
    rows = re.findall(r"(?m)^\| (`.*?) \|", table.partition("\n## ")[0])
    assert [" | ".join(re.findall(r"`(\w+)`", row)) for row in reversed(rows)] == contracts[0]["layers"][:-1]


def test_the_architecture_page_names_real_modules_and_quotes_a_real_template():
    text = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    for name in re.findall(r"`([a-z_/]+\.py)`", text):
        assert (ROOT / name).exists() or any((ROOT / "indexer").rglob(name)), name
    (template,) = blocks("xml", "docs/architecture.md")
    assert " ".join(template.split()) in " ".join(builtin("xslt/dcterms.xsl").read_text(encoding="utf-8").split())
