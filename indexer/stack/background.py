"""Servers that outlive the command that started them, and the user's record of them."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import msgspec
import platformdirs
import psutil
from filelock import FileLock

from indexer.errors import SetupError
from indexer.stack.fuseki import Fuseki
from indexer.stack.opensearch import OpenSearch
from indexer.stack.process import JavaServer, end, started
from indexer.stack.solr import Solr

_FORMAT = 1


class BackgroundServer(msgspec.Struct, frozen=True):
    group: str  # the command that started it: stack or demo
    name: str
    url: str
    targets: tuple[str, ...]
    folder: str
    log: str
    pid: int
    created: float
    booted: float

    def process(self) -> psutil.Process | None:
        """The recorded process if it still runs, and never another that was given its number."""
        with suppress(psutil.Error):
            process = psutil.Process(self.pid)
            moved = process.create_time() - self.created
            # Linux counts from the time of boot, which shifts when the clock is set.
            same_start = abs(moved) < 0.005 or abs(moved - (psutil.boot_time() - self.booted)) < 0.005
            if same_start and process.status() != psutil.STATUS_ZOMBIE:
                return process
        return None


class _Record(msgspec.Struct):
    format: int
    servers: list[BackgroundServer]


def home() -> Path:
    return platformdirs.user_data_path("ldindex")


def up(fuseki_port: int, solr_port: int, opensearch_port: int | None, solr_conf: Path | None) -> None:
    """Start those of the stack's servers that are not running."""
    ports = [port for port in (fuseki_port, solr_port, opensearch_port) if port]
    if len(set(ports)) < len(ports):
        raise SetupError("Two servers were given the same port. Give each its own.")
    folder = home() / "stack"
    # An index may not load under another schema, so each configuration has its own.
    suffix = f"-{hashlib.sha256(bytes(solr_conf.resolve())).hexdigest()[:8]}" if solr_conf else ""
    wanted: list[JavaServer] = [
        Fuseki(folder / "fuseki", persistent=True, logged=True, port=fuseki_port, detached=True),
        Solr(folder / f"solr{suffix}", solr_conf, port=solr_port, detached=True),
    ]
    if opensearch_port:
        wanted.append(OpenSearch(folder / "opensearch", port=opensearch_port, detached=True))
    with _lock():
        already = {server.name: server for server in running("stack")}
        for server in wanted:
            if (old := already.get(server.name)) and (old.url, old.folder) != (server.url, str(server.folder)):
                raise SetupError(f"{old.name} runs at {old.url} with other settings. Run 'ldindex stack down' first.")
        with keeping("stack", [server for server in wanted if server.name not in already]):
            pass


@contextmanager
def keeping(group: str, servers: Sequence[JavaServer]) -> Iterator[None]:
    """Start and record detached servers. They stay up only if the block ends well."""
    with _lock(), started(servers, keep=True, on_launch=lambda server: _record(group, server)):
        yield


def running(group: str | None = None) -> list[BackgroundServer]:
    file = home() / "servers.json"
    if not file.exists():
        return []
    try:
        record = msgspec.json.decode(file.read_bytes(), type=_Record)
    except msgspec.DecodeError:
        record = None
    if record is None or record.format != _FORMAT:
        raise SetupError(
            "is damaged, or from a later ldindex. End the servers that it lists, and delete it.", str(file)
        )
    return [server for server in record.servers if group in (None, server.group) and server.process()]


def down(group: str | None = None) -> list[BackgroundServer]:
    """End the recorded servers, and return them. Their data stays."""
    if not running(group):
        return []
    with _lock():
        servers = running(group)
        end([process for server in servers if (process := server.process())])
        _write(running())
    return servers


def _lock() -> FileLock:
    home().mkdir(parents=True, exist_ok=True)
    return FileLock(home() / "servers.lock", is_singleton=True)


def _record(group: str, server: JavaServer) -> None:
    assert server.process is not None
    process = psutil.Process(server.process.pid)
    targets = tuple(map(server.core, server.cores)) if isinstance(server, Solr) else (server.url,)
    places = (server.url, targets, str(server.folder), str(server.log))
    _write(
        [
            *running(),
            BackgroundServer(group, server.name, *places, process.pid, process.create_time(), psutil.boot_time()),
        ]
    )


def _write(servers: list[BackgroundServer]) -> None:
    part = home() / "servers.part"
    part.write_bytes(msgspec.json.format(msgspec.json.encode(_Record(_FORMAT, servers))))
    part.replace(home() / "servers.json")
