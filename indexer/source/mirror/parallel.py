"""Sharing the work on a large source's segments among the cores."""

import multiprocessing
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from indexer.errors import Stopped
from indexer.processes import collect_seldom, cores, serve_only

_MOST_PROCESSES = 4

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


def in_parallel(work: Callable[[_Task], _Result], tasks: Iterable[_Task]) -> Iterator[_Result]:
    """The results in order, from forked processes where there can be any."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon or cores() == 1:
        yield from map(work, tasks)
        return
    count, context = min(cores(), _MOST_PROCESSES), multiprocessing.get_context("fork")
    under_way: deque[Future[_Result]] = deque()
    with ProcessPoolExecutor(count, context, _start, (os.getpid(),)) as pool:
        try:
            for task in tasks:
                under_way.append(pool.submit(work, task))
                if len(under_way) > 2 * count:
                    yield under_way.popleft().result()
            while under_way:
                yield under_way.popleft().result()
        except BrokenProcessPool as error:
            raise Stopped("A process that read the source died, perhaps for lack of memory. Run again.") from error


def _start(parent: int) -> None:
    serve_only(parent)
    collect_seldom()
