"""A Solr core, collection or alias as the target."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import msgspec
import pysolr
import requests

from indexer.builtin import AUTHORITY_PROFILES
from indexer.errors import SetupError
from indexer.job import Job
from indexer.net import BUSY, Server, Unavailable
from indexer.post.document import BOOKKEEPING, DIGEST, FEED, FIRST_INDEXED, IRI, LAST_INDEXED, LINKS, Entry
from indexer.post.schema import Schema, wrong_core
from indexer.post.target import Posting, Target

_ENTRY_FIELDS = ("id", IRI, FEED, DIGEST, FIRST_INDEXED, LAST_INDEXED)
_ENTRY = ",".join(_ENTRY_FIELDS)
_SEPARATOR = "\x7f"  # in no IRI and no field's value
_PAGE = 10_000
_AT_ONCE = 1000
_ABOUT_A_DOCUMENT = re.compile(r"Error adding field|possible analysis error|\[doc=")


class Rejected(Exception):
    """Solr refuses something in this request."""


class Core:
    """Requests to one core, with every answer checked."""

    def __init__(self, job: Job) -> None:
        assert job.solr is not None
        # The address of Solr's admin page is the one that people copy.
        url = re.sub(r"/#/([^/]+).*", r"/\1", job.solr).rstrip("/").removesuffix("/update").removesuffix("/select")
        self.server = Server(url, "Solr", "SOLR", timeout=job.timeout, patience=job.patience)
        self.server.refuse_redirects()
        self.url = self.server.url
        self._is_known = False

    def ask(self, handler: str, **parameters: Any) -> dict[str, Any]:
        data = {"wt": "json", "expandMacros": "false", **parameters}  # or Solr would expand ${...} in a value
        if handler == "schema":
            return self._send("GET", f"{self.url}/{handler}", params=data)[1]
        try:
            return self._send("POST", f"{self.url}/{handler}", data=data)[1]
        except Rejected as error:
            raise SetupError(f"{self.server.label} refuses a query: {error}") from error

    def documents(self, filters: list[str], fields: str) -> Iterator[dict[str, Any]]:
        asked = {"q": "*:*", "fq": filters, "sort": "id asc"}
        mark, seen = "*", 0
        while True:
            page = self.ask("select", **asked, fl=fields, rows=_PAGE, cursorMark=mark)
            yield from page["response"]["docs"]
            seen += len(page["response"]["docs"])
            if page["nextCursorMark"] == mark or (mark == "*" and seen == page["response"]["numFound"]):
                return
            mark = page["nextCursorMark"]

    def post(self, url: str, data: bytes, headers: dict[str, str], **_: Any) -> requests.Response:
        """Stands in for pysolr's session, whose errors would lose the status and Solr's reason."""
        return self._send("POST", url, data=data, headers=headers, params={"wt": "json"})[0]

    def _send(self, method: str, url: str, **options: Any) -> tuple[requests.Response, dict[str, Any]]:
        def attempt() -> tuple[requests.Response, dict[str, Any]]:
            response = self.server.attempt(method, url, busy=BUSY - {500}, **options)
            return response, self._checked(response)

        return self.server.persist(attempt)

    def _checked(self, response: requests.Response) -> dict[str, Any]:
        try:
            answer: dict[str, Any] = msgspec.json.decode(response.content, type=dict)
        except msgspec.DecodeError:
            answer = {}
        status, header = response.status_code, answer.get("responseHeader", {})
        if status == 200 and answer.keys() & {"responseHeader", "response", "schema", "doc"}:
            if header.get("partialResults"):
                raise Unavailable("it gave partial results")
            if header.get("errors"):  # the tolerant update processor's
                raise Rejected("; ".join(str(error.get("message")) for error in header["errors"]))
            self._is_known = True
            return answer
        reason = self.server.reason(response)
        if self._is_known and (status in (400, 409, 413) or (status == 500 and _ABOUT_A_DOCUMENT.search(reason))):
            raise Rejected(reason)
        if self._is_known or status >= 500:
            raise Unavailable(f"HTTP {status} {reason}")
        raise SetupError(
            f"There is no Solr core at {self.url} (HTTP {status}, {reason[:100]}). "
            "Give the address with the core's name, such as http://localhost:8983/solr/biblio."
        )


class _Encoder:
    @staticmethod
    def encode(documents: object) -> str:
        return msgspec.json.encode(documents).decode()


class SolrTarget(Target):
    keeps_documents = True
    posts_at_once = 2
    shows_within = 15

    def __init__(self, job: Job) -> None:
        self.core = Core(job)
        self.label = self.core.server.label
        self._feed = f"{{!term f={FEED}}}{job.name}"
        self._writer = pysolr.Solr(self.core.url, session=self.core, encoder=_Encoder())
        self.layout = self.schema = Schema(self.core.ask("schema")["schema"], self.label)
        lacking = [name for name in BOOKKEEPING if not ((rule := self.schema.rule(name)) and rule.is_stored)]
        if lacking or self.schema.unique_key != "id":
            raise SetupError(
                f"{self.label} cannot store {', '.join(lacking) or 'id as its unique key'}. ldindex needs the fields "
                "of VuFind's biblio or authority core: id, first_indexed, last_indexed, *_str and *_str_mv."
            )
        needed = "authority" if job.profile in AUTHORITY_PROFILES else "biblio"
        if job.xslt is None and self.schema.kind not in (needed, None):
            raise wrong_core(self.label, str(self.schema.kind), needed)

    def post(self, postings: Sequence[Posting]) -> dict[str, str]:
        try:
            self._writer.add(
                [self.layout.body(*posting) for posting in postings], commitWithin=self.shows_within * 1000
            )
        except Rejected as rejection:
            if len(postings) == 1:
                return {postings[0].document.id: f"Solr refused its document: {rejection}"}
            # Solr stops at the first bad document. Sending the earlier ones again does no harm.
            half = len(postings) // 2
            return self.post(postings[:half]) | self.post(postings[half:])
        return {}

    def delete(self, ids: Sequence[str]) -> None:
        for start in range(0, len(ids), _AT_ONCE):
            self._update(lambda start=start: self._writer.delete(id=list(ids[start : start + _AT_ONCE])))

    def commit(self) -> None:
        self._update(self._writer.commit)

    def close(self) -> None:
        self.core.server.close()

    def count(self) -> int:
        return int(self.core.ask("select", q="*:*", fq=self._feed, rows=0)["response"]["numFound"])

    def entries(self) -> Iterator[Entry]:
        return map(_entry, self.core.documents([self._feed], _ENTRY))

    def entries_of(self, iris: Sequence[str]) -> Iterator[Entry]:
        return map(_entry, self._docs_with(IRI, iris, _ENTRY))

    def entries_linking_to(self, iris: Sequence[str]) -> Iterator[Entry]:
        return map(_entry, self._docs_with(LINKS, iris, _ENTRY))

    def owners(self, ids: Sequence[str]) -> dict[str, Entry]:
        found = []
        for start in range(0, len(ids), _AT_ONCE):
            listed = ",".join(re.sub(r"[\\,]", r"\\\g<0>", id) for id in ids[start : start + _AT_ONCE])
            found += self.core.ask("get", ids=listed, fl=_ENTRY)["response"]["docs"]
        return {doc["id"]: _entry(doc) for doc in found}

    def stored(self, ids: Sequence[str]) -> dict[str, dict[str, Any]]:
        # By a search, since a real-time get leaves out the fields that Solr copies values into.
        return {doc["id"]: doc for doc in self._docs_with("id", ids, "*")}

    def _update(self, request: Any) -> None:
        try:
            request()
        except Rejected as error:
            raise SetupError(f"{self.label} refuses an update: {error}") from error

    def _docs_with(self, field: str, values: Sequence[str], fields: str) -> Iterator[dict[str, Any]]:
        for condition in one_of(field, values):
            yield from self.core.documents([self._feed, condition], fields)


def one_of(field: str, values: Sequence[str]) -> Iterator[str]:
    """Filters that together find the documents with one of these values, each of which stays plain text."""
    for start in range(0, len(values), _AT_ONCE):
        listed = _SEPARATOR.join(values[start : start + _AT_ONCE])
        yield f"{{!terms f={field} separator='{_SEPARATOR}' cache=false}}{listed}"


def _entry(doc: dict[str, Any]) -> Entry:
    return Entry(doc["id"], *(_first(doc.get(name)) for name in _ENTRY_FIELDS[1:]))


def _first(value: Any) -> Any:
    return value[0] if isinstance(value, list) else value
