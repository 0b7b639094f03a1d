"""Finding the data files under the paths of a source, and unpacking them."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

from indexer.errors import SetupError
from indexer.job import Job, is_url
from indexer.source.files.inputs import Input, Opener, Reading, Unreadable

DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)

_PACKED: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DEEPEST_PACKING = 3
_NOT_DATA = re.compile(
    r"(?i)(readme|licen[cs]e|copying|notice|changelog|makefile|_success|(md5|sha\d+)sums?)(\.(txt|html?))?"
    r"|.*\.(md|rst|toml|rq|sparql|xslt?|ya?ml|properties|py|sh|md5|sha\d+)|thumbs\.db|desktop\.ini"
)


def damaged(error: Exception, line: int | None = None) -> Unreadable:
    if isinstance(error, OSError) and error.strerror:
        return Unreadable(f"cannot be read ({error.strerror})", line)
    return Unreadable(f"the packed file is cut off or damaged ({error}). Fetch it again.", line)


def find_files(paths: Sequence[str], job: Job) -> dict[Path, bool]:
    """Each file once, in a fixed order, with whether the user named it."""
    own = (job.state, job.out, job.frame, job.mapping, job.matches, job.web and job.web.iris, *job.contexts.values())
    excluded = {path.resolve() for path in own if path}
    found: dict[Path, tuple[Path, bool]] = {}
    for path in map(Path, paths):
        if path.is_dir():
            for file in _walk(path, excluded):
                found.setdefault(file.resolve(), (file, False))
        elif path.is_file():
            found[path.resolve()] = (path, True)
        elif path.exists():
            raise SetupError("is a pipe or device, and a source is read more than once. Save it as a file.", str(path))
        elif any(map(is_url, paths)):
            raise SetupError("This command reads files and folders, not addresses. Download the file first.")
        else:
            raise SetupError("there is no such file or folder. Check the path.", str(path))
    return dict(found.values())


def _walk(folder: Path, excluded: set[Path]) -> Iterator[Path]:
    excluded.add(folder.resolve())  # links may lead in a circle
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder  # opening it fails in turn, and is noted as unread input
        return
    for entry in entries:
        if _is_passed_over(entry.name) or Path(os.path.realpath(entry)) in excluded:
            continue
        if entry.is_dir():
            yield from _walk(entry, excluded)
        elif entry.is_file() or not entry.exists():
            yield entry


def _is_passed_over(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX")) or name.endswith("~") or bool(_NOT_DATA.fullmatch(name))


def file_input(file: Path, chosen: bool) -> Input:
    return Input(str(file), partial(_unpacked, lambda: file.open("rb")), chosen)


def members_of(source: Input, reading: Reading, archives: ExitStack, depth: int = 0) -> list[Input]:
    """The input itself, or the members of a zip file, which stays open as long as ``archives``."""
    try:
        with source.open() as stream:
            if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06") or depth == _DEEPEST_PACKING:
                return [source]
        archive = archives.enter_context(zipfile.ZipFile(archives.enter_context(source.open())))
    except DAMAGE as error:
        reading.fail(source.name, damaged(error))
        return []
    names = sorted(archive.namelist())
    if {"[Content_Types].xml", "mimetype"} & set(names):
        return [source]  # an office document
    members = []
    for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
        if not entry.is_dir() and not any(_is_passed_over(part) for part in Path(entry.filename).parts):
            opener = partial(_unpacked, partial(_open_member, archive, entry))
            members += members_of(Input(f"{source.name}/{entry.filename}", opener, False), reading, archives, depth + 1)
    return members


def _open_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> IO[bytes]:
    try:
        return archive.open(entry)
    except RuntimeError as error:
        raise OSError(0, "it is encrypted, or packed by an unusual method; unpack it first") from error


@contextmanager
def _unpacked(opener: Opener) -> Iterator[IO[bytes]]:
    with ExitStack() as stack:
        stream = stack.enter_context(opener())
        for _ in range(_DEEPEST_PACKING):
            start = stream.read(10)
            stream.seek(0)
            unpack = next((unpack for magic, unpack in _PACKED.items() if re.match(magic, start)), None)
            if unpack is None:
                break
            stream = stack.enter_context(unpack(stream))
        yield stream


def fetched_input(address: str, content: bytes) -> Input:
    return Input(address, partial(_unpacked, partial(io.BytesIO, content)), address=address)
