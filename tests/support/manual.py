"""Following a page of the manual as a reader would.

A block marked ``file=NAME`` is written to that file, or applied to it if it is a diff. In a ``console`` block each
``$ ldindex`` command is run, and must print the lines shown, in their order; ``...`` stands for any text. It must exit
with 0, unless ``$ echo $?`` follows and shows another status.
"""

import os
import re
import shlex
from pathlib import Path
from typing import NamedTuple

from indexer.builtin import ROOT

SOLR = "http://localhost:8983/solr/biblio"
_BLOCK = re.compile(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    language: str
    file: str
    text: str


def blocks_of(page):
    return [Block(*parts) for parts in _BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))]


def follow(page, cli, addresses=None):
    """``addresses`` maps those on the page to those of the test's servers. Returns the names of the commands run."""
    ran = []
    for language, file, text in blocks_of(page):
        for shown, real in (addresses or {}).items():
            text = text.replace(shown, real)
        if file:
            edit(Path(file), language, text)
        elif language == "console":
            ran += [_run(cli, step) for step in re.split(r"(?m)^\$ (?!echo)", text)[1:]]
    return ran


def edit(path, language, text):
    if language == "diff":
        old, new = ("".join(re.findall(rf"(?m)^[ {sign}](.*\n)", text)) for sign in "-+")
        assert old in path.read_text(encoding="utf-8")
        text = path.read_text(encoding="utf-8").replace(old, new)
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, encoding="utf-8")


def _run(cli, step):
    step, _, status = step.partition("$ echo $?\n")
    command, *shown = step.splitlines()
    program, name, *arguments = shlex.split(command)
    if program == "cd":
        os.chdir(name)
        return program
    assert program == "ldindex"
    result = cli(name, *arguments)
    printed = result.err + result.out
    assert result.status == int(status or 0), f"{command}\n{printed}"
    remaining = iter(printed.splitlines())
    for line in shown:
        pattern = ".*".join(map(re.escape, line.split("...")))
        is_printed = line.strip() == "..." or any(re.fullmatch(pattern, each) for each in remaining)
        assert is_printed, f"{command} did not print\n{line}\nbut\n{printed}"
    return name
