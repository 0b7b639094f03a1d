"""Reading and writing the job's files for the editor."""

import json
import os
import re
import shutil
import tempfile
import tomllib
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import NamedTuple

from indexer.builtin import is_builtin
from indexer.errors import SetupError
from indexer.text import decode, read_text
from indexer.xml import xml_text


class OnDisk(NamedTuple):
    text: str
    version: str  # empty if the file cannot be read
    problem: str = ""  # why a run cannot use it as it is


def read_file(path: Path, is_xml: bool) -> OnDisk:
    try:
        content = path.read_bytes()
    except OSError as error:
        advice = "Save writes the text here to it again. If it has a new name, put that in the job file."
        return OnDisk("", "", f"cannot be read ({error.strerror}). {advice}")
    version = sha256(content).hexdigest()
    try:
        return OnDisk((xml_text if is_xml else decode)(content, str(path)), version)
    except SetupError:
        text = decode(content.decode("cp1252", errors="replace").encode(), str(path))
        return OnDisk(
            text, version, "is not in UTF-8, and is shown as Windows-1252. Check its accents, then press Save."
        )


def free_name(usual: Path) -> Path:
    if is_builtin(usual):
        raise SetupError("This job is part of ldindex, which is never written to. Make your own: ldindex init")
    names = (usual.with_stem(f"{usual.stem}-{number}") if number > 1 else usual for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def with_key(job_file: Path, key: str, name: str) -> str:
    """The job file's text with one more key, and its comments as they were."""
    text = read_text(job_file)
    settings = _settings(text)
    if key in settings and not is_builtin(job_file.parent / str(settings[key])):
        raise SetupError(f"names another {key} file than the workbench has. Nothing was saved.", str(job_file))
    line = f"{key} = {json.dumps(name)}\n"
    replaced = re.sub(rf"(?m)^[ \t]*{key}[ \t]*=.*\n?", line, text, count=1)
    beside_profile = re.sub(r"(?m)^[ \t]*profile[ \t]*=.*\n", lambda found: found[0] + line, text, count=1)
    for candidate in (replaced, beside_profile, line + text):
        if settings and _settings(candidate) == {**settings, key: name}:
            return candidate
    if not settings and _settings(line + text):
        return line + text
    raise SetupError(f"could not be given the line {line.strip()}. Nothing was saved.", str(job_file))


def _settings(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return {}


def write_file(path: Path, text: str) -> None:
    """Write all of a file or none of it, keeping its line ends and permissions, since cron may read it meanwhile."""
    real = path.resolve()
    try:
        if real.exists() and not os.access(real, os.W_OK):
            raise PermissionError(0, "it is read-only")
        newline = "\r\n" if real.exists() and b"\r\n" in real.read_bytes() else "\n"
        with tempfile.TemporaryDirectory(dir=real.parent, prefix=".ldindex-") as folder:
            partial = Path(folder, real.name)
            partial.write_text(text, encoding="utf-8", newline=newline)
            if real.exists():
                shutil.copymode(real, partial)
            partial.replace(real)
    except OSError as error:
        raise SetupError(f"cannot be written ({error.strerror}).", str(path)) from error
