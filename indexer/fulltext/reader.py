"""Reading files in a process of their own, so that one that hangs, crashes or takes all memory costs only its text."""

import os
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import msgspec

from indexer.errors import SetupError
from indexer.fulltext.kept import Content
from indexer.processes import serve_only

MOST_MEMORY = 2 * 2**30
_NO_MEMORY = f"reading it needs more than {MOST_MEMORY >> 30} GB of memory, or crashes the reader."
# The working directory is left off the module path, since a job's folder may hold anything.
_START = "import sys; sys.path[:] = sys.argv[1:]; from indexer.fulltext.reader import serve; serve()"


class FileReader:
    def __init__(self, seconds: float) -> None:
        if find_spec("pypdfium2") is None:
            raise SetupError("--fulltext needs an extra. Run: pip install 'ldindex[fulltext]'")
        self._seconds = seconds
        self._process: subprocess.Popen[bytes] | None = None
        self._owner = 0

    def read(self, file: Path, charset: str | None) -> Content:
        process = self._running()
        assert process.stdin and process.stdout
        timer = threading.Timer(self._seconds, process.kill)
        timer.start()
        try:
            process.stdin.write(msgspec.json.encode([str(file), charset]) + b"\n")
            process.stdin.flush()
            return msgspec.json.decode(process.stdout.readline(), type=Content)
        except (OSError, msgspec.DecodeError):
            _end(process, self._owner)
            timer.join(0.1)
            return Content(fault=_NO_MEMORY if timer.is_alive() else f"reading it takes over {self._seconds:g} s.")
        finally:
            timer.cancel()

    def _running(self) -> "subprocess.Popen[bytes]":
        if self._process is None or self._owner != os.getpid() or self._process.poll() is not None:
            command = [sys.executable, "-c", _START, *filter(None, sys.path)]
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            self._owner = os.getpid()
            weakref.finalize(self, _end, self._process, self._owner)
        return self._process


def _end(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        with suppress(OSError, ValueError):
            process.communicate()


def serve() -> None:
    from indexer.fulltext.formats import read_file

    serve_only(os.getppid())
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # the limit is lower already
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    for line in sys.stdin.buffer:
        name, charset = msgspec.json.decode(line)
        try:
            content = read_file(Path(name), charset)
        except MemoryError:
            content = Content(fault=_NO_MEMORY)
        except Exception as error:  # parsers of damaged files raise what they like
            content = Content(fault=f"it is damaged ({type(error).__name__}).")
        sys.stdout.buffer.write(msgspec.json.encode(content) + b"\n")
        sys.stdout.buffer.flush()
