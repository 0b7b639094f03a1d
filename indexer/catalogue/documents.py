"""Asking Solr about the catalogue's documents. None of them is ever changed."""

from collections.abc import Collection, Iterator
from typing import Any

import msgspec
import requests

from indexer.errors import SetupError
from indexer.job import Job
from indexer.net import Unavailable
from indexer.post.document import FEED
from indexer.post.solr import Core, one_of

USUAL_QUERY = "record_format:marc"
_BUCKET = b'{"val":'


class _Bucket(msgspec.Struct, gc=False):
    val: str
    count: int


_BUCKETS = msgspec.json.Decoder(list[_Bucket])


class Documents:
    def __init__(self, job: Job) -> None:
        self.core, self._query = Core(job), job.catalogue or USUAL_QUERY
        # A feed with record_format = "marc" must not be taken for its own catalogue.
        self._filters = [self._query, f'-{FEED}:"{job.name}"']

    def edition(self) -> tuple[int, int]:
        """How many there are, and the version of the latest. Any change to them changes one or the other."""
        self.core.ask("select", q="*:*", rows=0)
        try:
            found = self.core.ask("select", q="*:*", fq=self._filters, rows=1, fl="_version_", sort="_version_ desc")
        except SetupError as error:
            raise SetupError(f"The catalogue's query, {self._query}, cannot be used. {error}") from error
        return found["response"]["numFound"], sum(doc.get("_version_", 0) for doc in found["response"]["docs"])

    def having(self, field: str, values: Collection[str], fields: str, *others: str) -> Iterator[dict[str, Any]]:
        """Those that have one of the values, and pass the other filters."""
        for condition in one_of(field, sorted(values)):
            yield from self.core.documents([*self._filters, *others, condition], fields)

    def values(self, field: str) -> Iterator[list[_Bucket]]:
        """All of a field's values, each with its number of documents. Raises Unavailable if the answer breaks off.

        Solr streams them from its index, where an ordinary facet would first build them all in its memory.
        """
        facet = {
            "all": {
                "type": "terms",
                "field": field,
                "limit": -1,
                "method": "stream",
                "sort": "index asc",
                "cacheDf": -1,
            }
        }
        asked = {"q": "*:*", "fq": self._filters, "rows": 0, "json.facet": msgspec.json.encode(facet).decode()}
        data = {**asked, "wt": "json", "indent": "off", "omitHeader": "true", "expandMacros": "false"}
        held = b""
        with self.core.server.attempt("POST", f"{self.core.url}/select", data=data, stream=True) as response:
            if response.status_code != 200:
                raise SetupError(f"{self.core.server.label} does not list {field}: {self.core.server.reason(response)}")
            try:
                for piece in response.iter_content(1 << 20):
                    held += piece
                    first, last = held.find(_BUCKET), held.rfind(_BUCKET)
                    if last > first:
                        yield _BUCKETS.decode(b"[" + held[first:last].rstrip(b", \n") + b"]")
                        held = held[:first] + held[last:]
                facets = msgspec.json.decode(held)["facets"]
            except (requests.RequestException, msgspec.DecodeError, KeyError) as error:
                raise Unavailable("its list of headings broke off") from error
        yield msgspec.convert(facets.get("all", {}).get("buckets", []), list[_Bucket])
