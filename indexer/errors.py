"""The three kinds of failure: a wrong setup, a bad record, and a stop that running again gets past."""

from importlib import import_module
from types import ModuleType


class LdindexError(Exception):
    """Base of every error that ldindex raises on purpose. Its text is written for the user."""

    exit_status = 2


class SetupError(LdindexError):
    """The job, a query, the stylesheet or a server's configuration is wrong."""

    def __init__(self, problem: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(problem, file, line)
        self.problem, self.file, self.line = problem, file, line

    def __str__(self) -> str:
        if self.file is None:
            return self.problem
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.problem}"


class RecordError(LdindexError):
    """One record cannot be indexed. A run notes it and goes on."""

    exit_status = 1

    def __init__(self, step: str, cause: str) -> None:
        super().__init__(step, cause)
        self.step, self.cause = step, cause

    def __str__(self) -> str:
        return self.cause


class CutDump(RecordError):
    """The store gave no whole dump of a record, so nothing is known of what the record holds."""


class Stopped(LdindexError):
    """A run ended early and lost nothing: running it again continues."""

    exit_status = 3


class Outage(Stopped):
    """A server stayed away, or kept answering in part, for longer than the job waits."""


class Interrupted(Stopped):
    """Ctrl-C or SIGTERM."""


class GuardStop(Stopped):
    """A run would have deleted too much, or nearly all its records failed."""


def need_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise SetupError(
            f"{purpose} needs the package {module.partition('.')[0]}, which is in ldindex's '{extra}' extra. "
            f'Install it from a checkout of ldindex with: pip install ".[{extra}]"'
        ) from error
