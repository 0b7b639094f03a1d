"""Files in the state folder that only spare work. One that is damaged, or another version's, is made anew."""

import sqlite3
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import NamedTemporaryFile

import pyoxigraph

from indexer.builtin import ROOT

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
_SEAL = "-seal"


@cache
def program_digest() -> str:
    """Changes with any rule of ldindex's own, also between two commits that have one version number."""
    files = [*Path(__file__).parent.rglob("*.py")]
    for folder in ("xslt", "vocabulary", "frames"):
        files += [file for file in (ROOT / folder).rglob("*") if file.is_file()]
    digest = sha256(pyoxigraph.__version__.encode())
    for file in sorted(files):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def is_damage(error: BaseException) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGE


def open_cache(file: Path, tables: str, version: str) -> sqlite3.Connection:
    """The cache, with a table ``notes``. Only its owner can read it, since it may hold what the job withholds."""
    if not is_sound(file, version):
        discard(file)
        file.touch(0o600)
    db = sqlite3.connect(file, timeout=600, check_same_thread=False)
    if not file.stat().st_size:
        create(db, tables, version)
    return db


def create(db: sqlite3.Connection, tables: str, version: str) -> None:
    notes = f"CREATE TABLE notes (name TEXT PRIMARY KEY, value); INSERT INTO notes VALUES ('version', '{version}');"
    db.executescript(f"PRAGMA page_size = 16384; BEGIN; {notes} {tables} COMMIT;")


def is_sound(file: Path, version: str) -> bool:
    """SQLite does not notice every changed byte, so a file that anything else has written to is not trusted."""
    try:
        with suppress(FileNotFoundError):
            if _beside(file, _SEAL).read_text(errors="replace") != _state(file):
                return False
        db = sqlite3.connect(f"{file.resolve().as_uri()}?mode=rw", uri=True, timeout=600)
        try:
            return bool(db.execute("SELECT value FROM notes WHERE name = 'version'").fetchone() == (version,))
        finally:
            db.close()
    except (OSError, sqlite3.DatabaseError):
        return False


def unseal(file: Path) -> None:
    """Call this before writing, and ``seal`` afterwards. After a crash in between, SQLite's journal is trusted."""
    _beside(file, _SEAL).unlink(missing_ok=True)


def seal(file: Path) -> None:
    with suppress(OSError):
        _beside(file, _SEAL).write_text(_state(file))


def discard(file: Path) -> None:
    for ending in ("", "-journal", "-wal", "-shm", _SEAL):
        _beside(file, ending).unlink(missing_ok=True)


def name_for(text: str) -> str:
    return sha256(text.encode(errors="replace")).hexdigest()[:32]


def write_checked(file: Path, content: bytes) -> None:
    """A small cache of its own, which appears whole or not at all, and ends in its digest."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with NamedTemporaryFile(dir=file.parent, delete=False) as unfinished:
        unfinished.write(content + _check_line(content))
    Path(unfinished.name).replace(file)


def read_checked(file: Path) -> bytes | None:
    """None if it is missing or damaged."""
    try:
        whole = file.read_bytes()
    except FileNotFoundError:
        return None
    content = whole[: -len(_check_line(b""))]
    return content if whole.endswith(_check_line(content)) else None


def _check_line(content: bytes) -> bytes:
    return f"\n# {sha256(content).hexdigest()[:32]}\n".encode()


def _state(file: Path) -> str:
    status = file.stat()
    return f"{status.st_size} {status.st_mtime_ns}"


def _beside(file: Path, ending: str) -> Path:
    return file.with_name(file.name + ending)
