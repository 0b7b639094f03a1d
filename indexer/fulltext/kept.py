"""The texts in the state folder. Each record has a folder of its own, so that all that it had can be removed."""

import shutil
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

import msgspec

from indexer import caches
from indexer.job import Job


class Content(msgspec.Struct):
    """What reading a file gave."""

    text: str = ""
    leads: list[str] = []  # the files that a web page points to as its own
    is_page: bool = False
    fault: str = ""


class Kept(msgspec.Struct):
    content: Content
    fetched: float
    etag: str = ""
    modified: str = ""
    length: str = ""


class KeptTexts:
    def __init__(self, job: Job) -> None:
        self._folder = job.state / "fulltext-1" / job.name  # the number is the format's version

    def get(self, record: str, address: str) -> Kept | None:
        content = caches.read_checked(self._of(record) / caches.name_for(address))
        return msgspec.msgpack.decode(content, type=Kept) if content else None

    def put(self, record: str, address: str, kept: Kept) -> None:
        caches.write_checked(self._of(record) / caches.name_for(address), msgspec.msgpack.encode(kept))

    def keep_only(self, record: str, addresses: Collection[str]) -> None:
        if not addresses:
            self.forget([record])
            return
        names = set(map(caches.name_for, addresses))
        with suppress(FileNotFoundError):
            for file in [file for file in self._of(record).iterdir() if file.name not in names]:
                file.unlink()

    def forget(self, records: Iterable[str]) -> None:
        for record in records if self._folder.exists() else ():
            with suppress(FileNotFoundError):
                shutil.rmtree(self._of(record))

    def _of(self, record: str) -> Path:
        name = caches.name_for(record)
        return self._folder / name[:2] / name
