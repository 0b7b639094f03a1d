"""Following the change log for as long as the process lives."""

import gc
import logging
import time
from collections.abc import Callable
from pathlib import Path

from indexer.errors import Interrupted, LdindexError, SetupError
from indexer.net import without_password
from indexer.pipeline.report import Report
from indexer.source.patches import patch_files

log = logging.getLogger("ldindex")

_SECONDS_BETWEEN_LOOKS = 0.05
# Without a patch there is still a run this often: embargoes end, mappings are edited, and the metrics age.
SECONDS_BETWEEN_RUNS = 60
_FIRST_PAUSE, _LONGEST_PAUSE = 1, 30


def watch(folder: Path, run: Callable[[], Report]) -> Report:
    """Run after each patch, until Ctrl-C or SIGTERM. Only the first run's wrong setup ends it."""
    pause, is_first = _FIRST_PAUSE, True
    try:
        while True:
            try:
                seen = _Log(folder)
                run()
                pause, is_first = _FIRST_PAUSE, False
                gc.collect()  # now, while nobody waits
                seen.wait(SECONDS_BETWEEN_RUNS)
            except Interrupted:
                return Report()
            except LdindexError as error:
                if is_first and isinstance(error, SetupError):
                    raise
                log.warning("ldindex: %s Trying again in %s s.", without_password(str(error)), pause)
                time.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE)
    except KeyboardInterrupt:
        return Report()


class _Log:
    """The change log as it was before a run."""

    def __init__(self, folder: Path) -> None:
        self._paths = [folder, *patch_files(folder)[-1:]]  # the last patch may not be whole yet
        self._before = self._state()

    def wait(self, most_seconds: float) -> None:
        deadline = time.monotonic() + most_seconds
        # A patch may have come between the listing and the look at the folder, or within one tick of its clock.
        if patch_files(self._paths[0])[-1:] != self._paths[1:]:
            return
        while self._state() == self._before and time.monotonic() < deadline:
            time.sleep(_SECONDS_BETWEEN_LOOKS)

    def _state(self) -> list[tuple[int, int]]:
        try:
            return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, self._paths)]
        except OSError:
            return []
