"""Running batches in this process, or in local workers. Results never depend on which."""

import gc
import multiprocessing
import os
import pickle
import queue
import sqlite3
import sys
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.pool import ThreadPool
from typing import Any

from indexer.errors import LdindexError, Stopped
from indexer.pipeline.steps import Batch, Done, Steps
from indexer.processes import serve_only
from indexer.source.endpoint import Endpoint

Pending = Callable[[], Done]  # waits for the result


class Executor:
    """Runs each batch in this process, when its result is asked for."""

    window = 1  # batches under way at once

    def __init__(self, steps: Steps) -> None:
        self._steps = steps

    def submit(self, batch: Batch) -> Pending:
        return lambda: self._steps.process(batch)

    def close(self) -> None:
        pass


def share_store(steps: Steps, workers: int) -> None:
    """Divide the job's rate of queries among its workers."""
    if isinstance(steps.store, Endpoint):
        steps.store.sharers = workers


class Processes(Executor):
    """Each worker has its own pipe. With concurrent.futures' shared one, a worker killed in mid-answer hangs all."""

    def __init__(self, steps: Steps, workers: int) -> None:
        self.window = 2 * workers + 1
        share_store(steps, workers)
        # A fork shares an in-memory store for free, but is safe only on Linux, and not after Saxon has started.
        can_fork = sys.platform == "linux" and steps.job_files.lowerer.can_fork
        context: Any = multiprocessing.get_context("fork" if can_fork else "spawn")
        self._processes: list[multiprocessing.Process] = []
        self._idle: queue.SimpleQueue[Connection] = queue.SimpleQueue()
        for _ in range(workers):
            ours, theirs = context.Pipe()
            self._processes.append(context.Process(target=_serve, args=(steps, theirs, os.getpid()), daemon=True))
            self._processes[-1].start()
            theirs.close()
            self._idle.put(ours)
        self._threads = ThreadPool(workers)

    def submit(self, batch: Batch) -> Pending:
        return self._threads.apply_async(self._hand_over, (batch,)).get

    def close(self) -> None:
        for process in self._processes:
            process.kill()
            process.join()
        self._threads.terminate()

    def _hand_over(self, batch: Batch) -> Done:
        pipe = self._idle.get()
        try:
            pipe.send_bytes(pickle.dumps(batch))
            answer: Done | Exception = pipe.recv()
        except (EOFError, OSError) as error:
            raise Stopped(
                "A worker process died, perhaps for lack of memory. Run again, with fewer --workers."
            ) from error
        finally:
            self._idle.put(pipe)
        if isinstance(answer, Exception):
            raise answer
        return answer


def _serve(steps: Steps, pipe: Connection, parent: int) -> None:
    serve_only(parent)
    # A batch is many small containers without cycles, which the collector would scan again and again.
    gc.freeze()
    gc.set_threshold(1_000_000)
    own_steps = None
    while True:
        answer: Done | Exception
        try:
            batch = pipe.recv()
            own_steps = own_steps or steps.for_worker()
            answer = own_steps.process(batch)
        except (LdindexError, OSError, sqlite3.Error) as error:
            answer = error
        except Exception as error:
            answer = RuntimeError(f"in a worker: {error!r}")
        try:
            pipe.send_bytes(pickle.dumps(answer))
        except OSError:
            return
