"""Requests to a cluster, with every answer checked."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import msgspec

from indexer.errors import SetupError, Stopped
from indexer.job import Job
from indexer.net import Server, Unavailable, excerpt
from indexer.net.reasons import error_reason

Json = dict[str, Any]

_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,119}")
_MOST_BULK_BYTES = 10 * 2**20
_ITEM_PARTS = "items.*.status,items.*.error,error"


class Action(NamedTuple):
    """One document's part of a bulk request."""

    id: str
    lines: bytes


class Refusal(SetupError):
    """The cluster understood a request and will not do it."""

    def __init__(self, label: str, status: int, reason: str) -> None:
        super().__init__(f"{label} refuses a request (HTTP {status}): {reason}")
        self.status, self.reason = status, reason


def checked_name(name: str, what: str) -> str:
    if not _NAME.fullmatch(name):
        raise SetupError(
            f"'{name}' cannot be {what}. Use up to 120 lower-case letters, digits, '.', '_' and '-', "
            "beginning with a letter or digit."
        )
    return name


class Cluster:
    """``name`` is the last step of the job's address. What comes before it may include a proxy's path."""

    def __init__(self, job: Job) -> None:
        assert job.elasticsearch is not None
        self.server = Server(
            job.elasticsearch, "Elasticsearch", "ELASTICSEARCH", timeout=job.timeout, patience=job.patience
        )
        self.server.refuse_redirects()
        self.label = self.server.label
        url = self.server.url.rstrip("/").removesuffix("/_search")
        if not urlsplit(url).path:
            raise SetupError(f"--elasticsearch takes an address that ends in an index's name, such as {url}/books.")
        self._root, _, name = url.rpartition("/")
        self.name = checked_name(name, "an index's name")
        self._is_known = False

    def ask(
        self, method: str, path: str, body: Any = None, check: Callable[[Json], None] | None = None, **parameters: Any
    ) -> Json:
        """``check`` raises Unavailable for an answer that is not whole."""

        def attempt() -> Json:
            answer = self._attempt(method, path, body and msgspec.json.encode(body), "json", parameters)
            if check:
                check(answer)
            return answer

        return self.server.persist(attempt)

    def search(self, path: str, body: Json, **parameters: Any) -> Json:
        return self.ask("POST", path, body, check=whole, **parameters)

    def indices(self, pattern: str) -> dict[str, Json]:
        """The concrete indices behind a name, alias or wildcard, each with its aliases, mappings and settings."""
        try:
            return self.ask("GET", pattern, expand_wildcards="all", flat_settings="true")
        except Refusal as refusal:
            if "no such index" in refusal.reason:
                return {}
            raise

    def bulk(self, index: str, actions: Sequence[Action], **parameters: Any) -> dict[str, str]:
        """Return the reason for each id that was refused. Only the items that met a busy node are sent again."""
        if len(actions) > 1 and sum(len(lines) for _, lines in actions) > _MOST_BULK_BYTES:
            return self._in_halves(index, actions, parameters)
        waiting, refused = list(actions), {}

        def attempt() -> None:
            content = b"".join([lines for _, lines in waiting])
            answer = self._attempt(
                "POST", f"{index}/_bulk", content, "x-ndjson", {"filter_path": _ITEM_PARTS, **parameters}
            )
            if len(answer.get("items", ())) != len(waiting):
                raise Unavailable("its answer does not account for every document")
            again, trouble = [], ""
            for action, (kind, item) in zip(waiting, _outcomes(answer), strict=True):
                status, error = item.get("status", 500), item.get("error")
                if error is None and (status in (200, 201) or (kind, status) == ("delete", 404)):
                    continue
                if self._is_passing(status, error):
                    again.append(action)
                    trouble = f"HTTP {status} {error_reason(error)}"
                else:
                    refused[action.id] = error_reason(error)
            waiting[:] = again
            if again:
                raise Unavailable(trouble)

        try:
            if waiting:
                self.server.persist(attempt)
        except Refusal as refusal:
            if refusal.status not in (400, 413):
                raise
            if len(waiting) == 1:
                return refused | {waiting[0].id: f"HTTP {refusal.status} {refusal.reason}"}
            refused |= self._in_halves(index, waiting, parameters)
        return refused

    def _in_halves(self, index: str, actions: Sequence[Action], parameters: Json) -> dict[str, str]:
        half = len(actions) // 2
        return self.bulk(index, actions[:half], **parameters) | self.bulk(index, actions[half:], **parameters)

    def _is_passing(self, status: int, error: Any) -> bool:
        """Whether waiting may cure an item's error. Raises for one that is neither that nor the document's fault."""
        kind = error.get("type") if isinstance(error, dict) else None
        if status == 429 or status >= 500 or str(kind).endswith(("block_exception", "index_closed_exception")):
            return True
        if status in (401, 403):
            raise SetupError(f"{self.label} does not let these credentials write: {error_reason(error)}")
        if status == 404:
            raise Stopped(f"{self.label} lost its index during the run. Run again to fill a new one.")
        return False

    def _attempt(self, method: str, path: str, content: bytes | None, syntax: str, parameters: Json) -> Json:
        headers = {"Content-Type": f"application/{syntax}", "Accept": "application/json"}
        response = self.server.attempt(method, f"{self._root}/{path}", data=content, headers=headers, params=parameters)
        status = response.status_code
        try:
            answer: Json = msgspec.json.decode(response.content, type=dict)
        except msgspec.DecodeError:
            if status == 413:
                raise Refusal(self.label, status, "the request is too large") from None
            if self._is_known:
                raise Unavailable(f"HTTP {status} {excerpt(response.text)[:200]}") from None
            raise SetupError(
                f"There is no Elasticsearch or OpenSearch at {self._root} (HTTP {status}, "
                f"{excerpt(response.text)[:100]}). Give an address such as http://localhost:9200/books."
            ) from None
        self._is_known = True
        if status >= 300:
            raise Refusal(self.label, status, error_reason(answer.get("error", answer)))
        return answer


def whole(answer: Json) -> None:
    shards = answer.get("_shards", {})
    if answer.get("timed_out") or answer.get("terminated_early"):
        raise Unavailable("a search timed out and gave partial results")
    if not shards or shards.get("failed") or shards.get("successful") != shards.get("total"):
        raise Unavailable("some shards did not answer")


def action(kind: str, id: str, body: Any = None, **details: str) -> Action:
    lines = [{kind: {"_id": id, **details}}] + ([] if body is None else [body])
    return Action(id, b"".join([msgspec.json.encode(line) + b"\n" for line in lines]))


def _outcomes(answer: Json) -> Iterator[tuple[str, Json]]:
    return (next(iter(item.items()), ("", {})) for item in answer["items"])
