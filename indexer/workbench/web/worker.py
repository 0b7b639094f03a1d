"""A child process that works out answers, so that a runaway query or stylesheet can be stopped."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import TypeVar

import psutil

from indexer.errors import LdindexError, Outage, SetupError, Stopped
from indexer.job import Job
from indexer.source.files.finding import find_files
from indexer.source.remote.copy import harvested_since
from indexer.tally import Warnings
from indexer.workbench.sampler import Sampler

T = TypeVar("T")

_MOST_GROWTH = 2 * 2**30  # bytes, beyond what the open store takes
_ADVICE = "Look for a template that calls itself without end, or for patterns in a query that share no variable."


class Worker:
    """Its store stays open between questions.

    It asks the source afresh after ``max_age`` seconds, or later if the source is slow to answer.
    """

    def __init__(self, confined_to: Path, max_age: float) -> None:
        self._settings = confined_to, max_age
        self._turn = threading.Lock()
        self._child: tuple[BaseProcess, Connection] | None = None

    def ask(
        self,
        question: Callable[[Sampler], T],
        job: Job,
        edits: Mapping[str, str],
        seconds: float,
        groundwork: tuple[Callable[[Sampler], object], float] | None = None,
    ) -> T:
        """Loading the source has no time limit, and ``groundwork`` has its own. Both functions are pickled."""
        tasks = [*filter(None, [groundwork]), (question, seconds)]
        with self._turn:
            try:
                process, pipe = self._child if self._child and self._child[0].is_alive() else self._start()
                pipe.send(([task for task, _ in tasks], job, edits))
                pipe.recv()
                for _, limit in tasks:
                    self._watch(psutil.Process(process.pid), pipe, min(limit, job.timeout))
                    answer: T | LdindexError = pipe.recv()
            except (EOFError, OSError, psutil.Error) as error:
                self.stop()
                raise Stopped(f"The process that runs the mapping ended unexpectedly. {_ADVICE}") from error
        if isinstance(answer, LdindexError):
            raise answer
        return answer

    def stop(self) -> None:
        child, self._child = self._child, None
        if child:
            child[0].kill()
            child[0].join()

    def _start(self) -> tuple[BaseProcess, Connection]:
        context = multiprocessing.get_context("spawn")  # the server has threads, so a fork could hang
        pipe, far_end = context.Pipe()
        process = context.Process(target=_answer_questions, args=(far_end, *self._settings), daemon=True)
        process.start()
        far_end.close()
        self._child = process, pipe
        return self._child

    def _watch(self, process: psutil.Process, pipe: Connection, seconds: float) -> None:
        deadline, most_bytes = time.monotonic() + seconds, process.memory_info().rss + _MOST_GROWTH
        while not pipe.poll(0.05):
            is_late = time.monotonic() > deadline
            if is_late or process.memory_info().rss > most_bytes:
                self.stop()
                excess = f"after {seconds:g} s" if is_late else f"as it took over {_MOST_GROWTH >> 30} GB of memory"
                raise Stopped(f"The work was stopped {excess}. {_ADVICE}")


def _answer_questions(pipe: Connection, confined_to: Path, max_age: float) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server stops its workers
    threading.Thread(target=_end_with_server, daemon=True).start()
    sampler, stamp, expiry = None, None, 0.0
    with suppress(EOFError, BrokenPipeError):
        while True:
            tasks, job, edits = pipe.recv()
            sampler = sampler or Sampler(job, confined_to)
            sampler.job = job
            sampler.edit(edits)
            is_expired = time.monotonic() >= expiry
            with suppress(Exception):  # the question meets the same fault, and reports it
                stamp = _renew(sampler, stamp) if is_expired else stamp
                _ = sampler.store
            pipe.send("loaded")
            started = time.monotonic()
            for task in tasks:
                pipe.send(answer := _answered(task, sampler))
            if isinstance(answer, Outage):
                expiry = 0
            elif is_expired:
                expiry = time.monotonic() + max_age * max(time.monotonic() - started, 1)


def _answered(question: Callable[[Sampler], object], sampler: Sampler) -> object:
    try:
        return question(sampler)
    except LdindexError as error:
        return error
    except Exception as error:
        return LdindexError(f"This is a fault in ldindex: {error!r}. Please report it.")


def _renew(sampler: Sampler, stamp: object) -> object:
    """Have the index and an endpoint asked again, and files read again if they have changed."""
    job = sampler.job
    sampler.close("index")
    if job.endpoint:
        sampler.store.forget()
        return None
    try:
        files = {file: file.stat() for file in find_files(job.source, job)}
    except (SetupError, OSError):
        files = {}  # opening the source again says what is missing
    now = [(file, status.st_size, status.st_mtime_ns) for file, status in files.items()], harvested_since(job, None)[0]
    if now != stamp:
        sampler.close("store")
        sampler.warnings = Warnings()
    return now


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
