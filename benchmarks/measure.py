"""Timing one whole process, with its memory and the processor time that it cost each server."""

import json
import resource
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median_low

import psutil

from indexer.stack.process import LocalServer

LDINDEX = str(Path(sys.executable).with_name("ldindex"))


@dataclass(frozen=True)
class Timing:
    seconds: float
    report: dict[str, float]
    processor_seconds: dict[str, float]
    peak_megabytes: float  # all the indexer's processes together, with shared pages counted once

    @property
    def rate(self) -> float:
        return self.report["listed"] / self.seconds

    @property
    def shares(self) -> str:
        total = sum(self.processor_seconds.values())
        return ", ".join(f"{name} {seconds / total:.0%}" for name, seconds in self.processor_seconds.items())


def middle(timings: Sequence[Timing]) -> Timing:
    seconds = median_low(timing.seconds for timing in timings)
    return next(timing for timing in timings if timing.seconds == seconds)


def run_ldindex(arguments: Sequence[object], servers: Mapping[str, LocalServer], program: str = LDINDEX) -> Timing:
    return timed([program, *arguments, "--json"], servers)


def timed(command: Sequence[object], servers: Mapping[str, LocalServer]) -> Timing:
    before, started, peak = processor_seconds(servers), time.perf_counter(), 0
    process = subprocess.Popen([*map(str, command)], stdout=subprocess.PIPE, text=True)
    while True:
        try:
            output = process.communicate(timeout=2)[0]
            break
        except subprocess.TimeoutExpired:
            with suppress(psutil.Error):
                family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(recursive=True)]
                peak = max(peak, sum(_memory(member) for member in family))
    seconds, after = time.perf_counter() - started, processor_seconds(servers)
    if process.returncode:
        raise SystemExit(f"ldindex ended with status {process.returncode}")
    return Timing(
        seconds, json.loads(output or "{}"), {name: after[name] - before[name] for name in after}, peak / 2**20
    )


def start_up_seconds(command: Sequence[object]) -> float:
    def once() -> float:
        started = time.perf_counter()
        subprocess.run([*map(str, command)], check=True, capture_output=True)
        return time.perf_counter() - started

    return median_low(once() for _ in range(5))


def _memory(process: psutil.Process) -> int:
    memory = process.memory_full_info()
    return getattr(memory, "pss", memory.rss)


def processor_seconds(servers: Mapping[str, LocalServer]) -> dict[str, float]:
    seconds = {name: sum(psutil.Process(server.process.pid).cpu_times()[:2]) for name, server in servers.items()}
    return seconds | {"indexer": sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])}
