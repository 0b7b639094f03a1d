"""Fetching addresses that the data names: only under the job's prefixes, and at a pace that each host can bear."""

import re
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import IO
from urllib.parse import unquote, urlsplit

from filelock import FileLock

from indexer import caches
from indexer.errors import SetupError
from indexer.job import Job, is_url
from indexer.net import Unavailable
from indexer.source.files.inputs import Unreadable
from indexer.source.remote.fetch import MOST_BYTES, Answer, Fetcher, origin_of

REQUESTS_A_SECOND = 10
_SECONDS_LEFT_ALONE = 30
_MOST_PAUSES = 3


class HostDown(Exception):
    pass


@dataclass(frozen=True, slots=True)
class Manners:
    seconds: float  # for one answer
    rate: float  # of requests to one host
    longest_pause: float  # that a host may ask for, and be waited for
    faults: int = 1  # in a row, after which a host is left alone for a while


class Visitor:
    def __init__(self, job: Job, setting: str, prefixes: Sequence[str], manners: Manners) -> None:
        for prefix in prefixes:
            if not is_url(prefix) or not origin_of(prefix).partition("://")[2]:
                raise SetupError(
                    f"{setting} takes the start of web addresses, with their host, and '{prefix}' is none."
                )
        self._setting, self._manners = setting, manners
        self._prefixes = [(origin_of(prefix), prefix[len(origin_of(prefix)) :]) for prefix in prefixes]
        self._turns = job.state / "hosts"
        self._fetcher = Fetcher(job, manners.seconds)
        self._down: dict[str, tuple[float, str]] = {}
        self._faults: Counter[str] = Counter()
        self.intervals: dict[str, float] = {}  # the seconds between requests that a host itself asks for

    def wanted(self, address: str) -> bool:
        origin = origin_of(address)
        rest = address[len(origin) :]
        if not any(origin == allowed and rest.startswith(path) for allowed, path in self._prefixes):
            return False
        return not re.search(r"(^|[/\\])\.\.?([/\\;]|$)", unquote(unquote(urlsplit(address).path)))

    def check_redirect(self, step: str) -> None:
        if not self.wanted(step):
            raise Unreadable(f"it redirects to {step}, which is not in the job's {self._setting} list.")

    def fetch(
        self,
        address: str,
        headers: Mapping[str, str],
        most_bytes: int = MOST_BYTES,
        check: Callable[[str], None] | None = None,
        *,
        method: str = "GET",
        into: IO[bytes] | None = None,
    ) -> Answer:
        """Raises HostDown or Unreadable. ``check`` sees each step in place of ``check_redirect``, and may refuse it."""
        origin = origin_of(address)
        until, reason = self._down.get(origin, (0.0, ""))
        if time.monotonic() < until:
            raise HostDown(reason)

        def before(step: str) -> None:
            if check:
                check(step)
            elif step != address:
                self.check_redirect(step)
            self._take_turn(origin_of(step))

        pauses = 0
        while True:
            try:
                answer = self._fetcher.attempt(address, headers, most_bytes, before, method=method, into=into)
            except (Unavailable, SetupError) as error:
                pause = getattr(error, "retry_after", None)
                if pause is None or pause > self._manners.longest_pause or (pauses := pauses + 1) > _MOST_PAUSES:
                    raise self._failed(origin, str(error), pause) from error
                self._take_turn(origin, pause)
                continue
            self._faults[origin] = 0
            if answer.status >= 500 and method == "GET":
                raise HostDown(f"HTTP {answer.status}")
            return answer

    def _failed(self, origin: str, reason: str, pause: float | None) -> HostDown:
        self._faults[origin] += 1
        if pause is not None or self._faults[origin] >= self._manners.faults:
            self._down[origin] = (time.monotonic() + max(pause or 0, _SECONDS_LEFT_ALONE), reason)
        return HostDown(reason)

    def _take_turn(self, origin: str, pause: float = 0) -> None:
        """The time of a host's next turn is in a file, since every worker process has to keep to it."""
        file = self._turns / caches.name_for(origin)
        file.parent.mkdir(parents=True, exist_ok=True)
        interval = max(1 / self._manners.rate, self.intervals.get(origin, 0))
        with FileLock(file.with_suffix(".lock"), poll_interval=0.005):
            try:
                wait = float(file.read_text()) - time.time()
            except (OSError, ValueError):
                wait = 0
            time.sleep(max(pause, min(wait, interval)))  # the clock may have been set back
            file.write_text(str(time.time() + interval))
