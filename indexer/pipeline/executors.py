"""Running batches in this process, or in local workers. Results never depend on which."""

import multiprocessing
import os
import pickle
import queue
import sqlite3
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.connection import Connection
from multiprocessing.pool import ThreadPool
from typing import Any, Protocol

from indexer.errors import LdindexError, Stopped
from indexer.pipeline.steps import Done
from indexer.processes import collect_seldom, serve_only
from indexer.source.endpoint import Endpoint
from indexer.source.store import Store

Pending = Callable[[], Done]  # waits for the result


class Executor:
    """Runs each batch in this process, when its result is asked for."""

    window = 1  # batches under way at once

    def __init__(self, work: "Work") -> None:
        self._work = work

    def submit(self, batch: Any) -> Callable[[], Any]:
        return lambda: self._work.process(batch)

    def results(self, batches: Iterable[Any]) -> Iterator[Any]:
        """In order, with as many under way as there is room for."""
        under_way: deque[Callable[[], Any]] = deque()
        for batch in batches:
            under_way.append(self.submit(batch))
            if len(under_way) >= self.window:
                yield under_way.popleft()()
        yield from (result() for result in under_way)

    def close(self) -> None:
        pass


def share_store(store: Store | None, workers: int) -> None:
    """Divide the job's rate of queries among its workers."""
    if isinstance(store, Endpoint):
        store.sharers = workers


class Work(Protocol):
    """What local workers can do, such as a job's steps."""

    def for_worker(self) -> "Work": ...

    def process(self, batch: Any) -> Any: ...


class Processes(Executor):
    """Each worker has its own pipe. With concurrent.futures' shared one, a worker killed in mid-answer hangs all."""

    def __init__(self, work: Work, workers: int, can_fork: bool) -> None:
        self.window = 2 * workers + 1
        # A fork shares an in-memory store for free, but is safe only on Linux, and not after Saxon has started.
        context: Any = multiprocessing.get_context("fork" if can_fork and sys.platform == "linux" else "spawn")
        self._processes: list[multiprocessing.Process] = []
        self._idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
        for _ in range(workers):
            ours, theirs = context.Pipe()
            self._processes.append(context.Process(target=_serve, args=(work, theirs, os.getpid()), daemon=True))
            self._processes[-1].start()
            theirs.close()
            self._idle.put(ours)
        self._threads = ThreadPool(workers)

    def submit(self, batch: Any) -> Callable[[], Any]:
        return self._threads.apply_async(self._hand_over, (batch,)).get

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.join()
        self._threads.terminate()

    def _hand_over(self, batch: Any) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send_bytes(pickle.dumps(batch))
            answer = pipe.recv()
        except (EOFError, OSError) as error:
            raise Stopped(
                "A worker process died, perhaps for lack of memory. Run again, with fewer --workers."
            ) from error
        finally:
            self._idle.put(pipe)
        if isinstance(answer, Exception):
            raise answer
        return answer


def _serve(work: Work, pipe: Connection, parent: int) -> None:
    serve_only(parent)
    collect_seldom()
    own_work = None
    while True:
        try:
            batch = pipe.recv()
            own_work = own_work or work.for_worker()
            answer = own_work.process(batch)
        except (LdindexError, OSError, sqlite3.Error) as error:
            answer = error
        except Exception as error:
            answer = RuntimeError(f"in a worker: {error!r}")
        try:
            pipe.send_bytes(pickle.dumps(answer))
        except OSError:
            return
