"""A copy of the catalogue's headings in the state folder, by their letters. Solr can only be asked for exact ones."""

import logging
import os
import re
import sqlite3
import unicodedata
from contextlib import closing
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from filelock import FileLock

from indexer import caches
from indexer.catalogue.documents import Documents
from indexer.job import Job

log = logging.getLogger("ldindex")

NAMES, SUBJECTS = "author_browse", "topic_browse"
FIELDS = (NAMES, SUBJECTS, "topic_facet", "geographic_facet", "genre_facet", "era_facet")
NAMESAKES = "namesakes"  # in place of a field: the names that start so, and have a number further on

_VERSION = "1"
_TABLES = "".join(
    f"CREATE TABLE {field} (stem BLOB, spelling TEXT, documents INTEGER, PRIMARY KEY (stem, spelling)) WITHOUT ROWID;"
    for field in FIELDS
)
_LOWER = bytes(range(256)).lower()
_PUNCTUATION = bytes(code for code in range(128) if not chr(code).isalnum())
_NO_LETTERS = re.compile(r"[\W_ʹʺʻʼ]+")
_WORTH_SAYING = 100_000  # documents


def stem(heading: str) -> bytes:
    """Its letters and digits, without accents. Headings that may be joined have the same, and so do a few others."""
    if heading.isascii():
        return heading.encode().translate(_LOWER, _PUNCTUATION)
    return _NO_LETTERS.sub("", unicodedata.normalize("NFD", heading.casefold())).encode(errors="replace")


def headings_file(job: Job) -> Path:
    return job.state / f"{job.name}-{sha256(repr((job.solr, job.catalogue)).encode()).hexdigest()[:12]}.headings"


def refresh(file: Path, documents: Documents, edition: tuple[int, int], even_if_old: bool) -> None:
    """Make sure that there is a copy, and with ``even_if_old`` that it is one of this edition."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(file.with_suffix(".headings-lock")):
        if caches.is_sound(file, _VERSION):
            with closing(sqlite3.connect(file)) as db:
                is_current = db.execute("SELECT 1 FROM notes WHERE value = ?", (repr(edition),)).fetchone()
            if is_current or not even_if_old:
                return
        if edition[0] >= _WORTH_SAYING:
            log.info("Reading the headings of the catalogue's %s documents.", f"{edition[0]:,}")
        # Another command may be reading the old copy.
        unfinished = file.with_suffix(".unfinished")
        documents.core.server.persist(lambda: _copy(unfinished, documents, edition))
        caches.unseal(file)
        unfinished.replace(file)
        caches.seal(file)


def _copy(file: Path, documents: Documents, edition: tuple[int, int]) -> None:
    caches.discard(file)
    with closing(caches.open_cache(file, _TABLES, _VERSION)) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -64000;")
        for field in FIELDS:
            for values in documents.values(field):
                rows = [(stem(each.val), each.val, each.count) for each in values]
                db.executemany(f"INSERT OR IGNORE INTO {field} VALUES (?, ?, ?)", rows)
        db.execute("INSERT INTO notes VALUES ('edition', ?)", (repr(edition),))
        db.commit()


class Headings:
    def __init__(self, file: Path) -> None:
        self._file = file
        self._connections: dict[int, sqlite3.Connection] = {}  # by process, as one does not survive a fork
        self.spellings = lru_cache(maxsize=32_768)(self._spellings)

    def _spellings(self, field: str, letters: bytes) -> list[str]:
        """The catalogue's headings with this stem, the commonest first."""
        if os.getpid() not in self._connections:
            address = f"{self._file.resolve().as_uri()}?mode=ro&immutable=1"
            self._connections[os.getpid()] = sqlite3.connect(address, uri=True, check_same_thread=False)
        among = f"{field} WHERE stem = ?1"
        if field == NAMESAKES:
            among = f"{NAMES} WHERE stem > ?1 AND stem < ?2 AND spelling GLOB '*[0-9]*'"
        values = (letters, letters + b"\xff") if field == NAMESAKES else (letters,)
        sql = f"SELECT spelling FROM {among} ORDER BY documents DESC, spelling"
        return [spelling for (spelling,) in self._connections[os.getpid()].execute(sql, values)] if letters else []
