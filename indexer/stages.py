"""Taking several records through the same work, one stage at a time.

Lowering a record runs through more code than a processor keeps at hand. Doing each stage for fifty records before the
next stage begins saves about a sixth of the time. So such work is written as a generator that pauses between stages.
"""

from collections.abc import Generator, Sequence
from typing import TypeVar

from indexer.errors import RecordError

Result = TypeVar("Result")
Stages = Generator[None, None, Result]

_SIDE_BY_SIDE = 50


def finish(work: Stages[Result]) -> Result:
    """Go through all the stages for one record."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        result: Result = end.value
        return result


def finish_all(works: Sequence[Stages[Result]]) -> list[Result | RecordError]:
    """The result of each, or why it has none, in order."""
    results: dict[Stages[Result], Result | RecordError] = {}
    for start in range(0, len(works), _SIDE_BY_SIDE):
        unfinished = works[start : start + _SIDE_BY_SIDE]
        while unfinished:
            for work in unfinished:
                try:
                    next(work)
                except StopIteration as end:
                    results[work] = end.value
                except RecordError as error:
                    results[work] = error
            unfinished = [work for work in unfinished if work not in results]
    return [results[work] for work in works]
