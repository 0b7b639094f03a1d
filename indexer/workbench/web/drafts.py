"""Unsaved edits, in the state folder. Every tab, and every start of the server, works on the same ones."""

import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import msgspec
from filelock import FileLock

from indexer.builtin import is_builtin


class Draft(msgspec.Struct, frozen=True):
    text: str
    version: str  # of the file that it was made from
    base: str = ""  # that file's text


class Slot(msgspec.Struct):
    """What is kept for one file."""

    revision: int = 0  # rises with every change
    draft: Draft | None = None
    discarded: Draft | None = None


class Drafts:
    def __init__(self, file: Path) -> None:
        self._file, self._turn = file, threading.RLock()
        self._in_memory: bytes | None = b"{}" if is_builtin(file) else None
        self.problem = "This job is part of ldindex, so edits last only until it stops." if self._in_memory else ""

    def read(self) -> defaultdict[str, Slot]:
        with self._turn:
            try:
                content = self._in_memory or self._file.read_bytes()
                return defaultdict(Slot, msgspec.json.decode(content, type=dict[str, Slot]))
            except (msgspec.DecodeError, UnicodeDecodeError):
                aside = self._file.with_suffix(".damaged")
                self.problem = f"Earlier unsaved edits could not be read. What is left of them is in {aside}."
                with suppress(OSError):
                    self._file.replace(aside)
            except OSError:
                pass  # there are none yet
            return defaultdict(Slot)

    @contextmanager
    def changing(self) -> Iterator[defaultdict[str, Slot]]:
        with self._turn, ExitStack() as held:
            if not self._in_memory:
                with suppress(OSError):  # writing will say so
                    self._file.parent.mkdir(parents=True, exist_ok=True)
                    held.enter_context(FileLock(self._file.with_suffix(".lock")))
            before, slots = self.read(), self.read()
            try:
                yield slots
            finally:
                if changed := [slot for key, slot in slots.items() if slot != before[key]]:
                    for slot in changed:
                        slot.revision += 1
                    self._write(msgspec.json.encode(slots))

    def _write(self, content: bytes) -> None:
        if not self._in_memory:
            try:
                (unfinished := self._file.with_suffix(".unfinished")).write_bytes(content)
                unfinished.replace(self._file)
                return
            except OSError as error:
                self.problem = f"{self._file} cannot be written ({error.strerror}). Save before you stop the workbench."
        self._in_memory = content
