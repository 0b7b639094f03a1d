"""Batches on a Dask distributed cluster. Workers fetch and lower; ids are checked, and documents posted, from here."""

import logging
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from typing import Any

from indexer.builtin import VERSION
from indexer.errors import LdindexError, Outage, SetupError, need_extra
from indexer.pipeline.executors import Executor, Pending, share_store
from indexer.pipeline.steps import Batch, Done, Steps
from indexer.tally import Warnings

_thread = threading.local()


class Cluster(Executor):
    def __init__(self, steps: Steps) -> None:
        distributed = need_extra("distributed", "cluster", "--scheduler")
        for name in [*logging.root.manager.loggerDict]:
            if name.startswith(("distributed", "tornado", "asyncio")):  # they log a traceback for a lost connection
                logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self._steps, self._job = steps, steps.job_files.job
        self._label = f"the Dask cluster at {self._job.scheduler}"
        try:
            self._client = distributed.Client(self._job.scheduler, timeout=10, set_as_default=False)
        except ValueError as error:
            raise SetupError(f"--scheduler takes an address such as tcp://host:8786 ({error}).") from error
        except OSError as error:
            raise Outage(f"No answer came from {self._label}. Check the address, and run again.") from error
        try:
            self._prepare(steps)
        except BaseException:
            self.close()
            raise

    def _prepare(self, steps: Steps) -> None:
        self._guarded(lambda: self._client.wait_for_workers(1, timeout=max(self._job.patience, 1)))
        try:
            versions = set(self._client.run(_version).values())
        except Exception as error:
            raise SetupError(f"Install ldindex {VERSION} on every worker of {self._label} ({error}).") from error
        if versions != {VERSION}:
            raise SetupError(f"Install ldindex {VERSION} on every worker of {self._label}; some have another version.")
        threads = sum(self._client.nthreads().values())
        self.window = self._job.workers or 2 * threads
        share_store(steps.store, min(threads, self.window))
        # Files and the cache of followed links are on this machine alone, so such dumps are fetched here.
        self._fetches_here = not self._job.endpoint or bool(self._job.follow)
        theirs = steps.reading(None if self._fetches_here else steps.store)
        packed = pickle.dumps(theirs)
        self._token = sha256(packed).hexdigest() + self._client.id
        # A task, unlike scattered data, is computed again when the worker that held it dies.
        self._packed = self._client.submit(bytes, packed, pure=False)

    def submit(self, batch: Batch) -> Pending:
        warnings = Warnings()
        if self._fetches_here:
            batch.fetched = self._steps.fetch(batch.records, warnings)
        arguments = (self._token, self._packed, pickle.dumps(batch))
        future = self._guarded(lambda: self._client.submit(_process, *arguments, pure=False))

        def result() -> Done:
            done: Done | LdindexError = pickle.loads(self._guarded(lambda: self._await(future)))
            if isinstance(done, LdindexError):
                raise done
            done.warnings.merge(warnings)
            return done

        return result

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=2)

    def _await(self, future: Any) -> Any:
        while True:
            try:
                return future.result(timeout=5)
            except TimeoutError:
                self._client.wait_for_workers(1, timeout=max(self._job.patience, 1))

    def _guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except Exception as error:
            reason = str(error).rstrip(".") or "the connection broke"
            raise Outage(f"Gave up on {self._label}: {reason}. Check it, then run again to continue.") from error


def _version() -> str:
    return VERSION


def _process(token: str, packed: bytes, batch: bytes) -> bytes:
    try:
        if getattr(_thread, "token", None) != token:
            _thread.steps, _thread.token = pickle.loads(packed), token
        return pickle.dumps(_thread.steps.process(pickle.loads(batch)))
    except LdindexError as error:
        return pickle.dumps(error)
