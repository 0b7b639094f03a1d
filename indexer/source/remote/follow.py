"""Follow your nose: fetching linked resources that the store does not describe."""

import shutil
import time
from pathlib import Path
from urllib.parse import urldefrag

from pyoxigraph import RdfFormat, Triple, parse

from indexer import caches
from indexer.errors import RecordError
from indexer.job import Job
from indexer.source.files.finding import fetched_input
from indexer.source.files.inputs import Reading, Unreadable
from indexer.source.lift.records import record_triples
from indexer.source.reading import Reader
from indexer.source.remote.fetch import ACCEPT_RDF
from indexer.source.remote.visitor import REQUESTS_A_SECOND, HostDown, Manners, Visitor
from indexer.tally import Warnings

_SECONDS_A_REQUEST = 15
_LONGEST_PAUSE = 5
_SECONDS_A_FAULT_IS_KEPT = 3600
# A cached file is N-Triples. For a resource without data, it is one such comment.
_GONE, _FAULT = b"# gone: ", b"# fault: "


class Follower:
    def __init__(self, job: Job) -> None:
        rate = min(job.rate or REQUESTS_A_SECOND, REQUESTS_A_SECOND)
        self._visitor = Visitor(
            job, "follow", job.follow, Manners(min(job.timeout, _SECONDS_A_REQUEST), rate, _LONGEST_PAUSE)
        )
        self.wanted = self._visitor.wanted
        self._job = job
        self._folder = job.state / "follow-2"  # the number is the format's version
        shutil.rmtree(job.state / "follow-1", ignore_errors=True)
        self._reading = Reading(job, Warnings())
        self._reader = Reader(self._reading)

    def describe(self, iri: str, warnings: Warnings) -> list[Triple]:
        """The triples of the document behind the IRI. Raises RecordError if its host is down and there is no copy."""
        if not self.wanted(iri):
            return []
        content = self._document(urldefrag(iri).url, warnings)
        if content.startswith(_GONE):
            warnings.add("A linked resource does not exist at its address", f"{iri}: {content[len(_GONE) :].decode()}")
        elif content.startswith(_FAULT):
            warnings.add("A linked resource gave no usable RDF", f"{iri}: {content[len(_FAULT) :].decode()}")
        return [quad.triple for quad in parse(content, RdfFormat.N_TRIPLES)]

    def _document(self, address: str, warnings: Warnings) -> bytes:
        key = caches.name_for(address)
        file = self._folder / key[:2] / f"{key}.nt"
        kept = caches.read_checked(file)
        if kept is not None and self._is_fresh(file, kept):
            return kept
        try:
            content = self._fetch(address, warnings)
        except (HostDown, Unreadable) as problem:
            if kept is not None and not kept.startswith(_FAULT):
                warnings.add(
                    "A linked resource could not be fetched, so its old copy was used", f"{address}: {problem}"
                )
                return kept
            if isinstance(problem, HostDown):
                cause = f"The linked resource {address} cannot be fetched ({problem}). Run again when its host is back."
                raise RecordError("dump", cause) from problem
            content = _FAULT + " ".join(str(problem).split()).encode(errors="replace")
        caches.write_checked(file, content)
        return content

    def _is_fresh(self, file: Path, content: bytes) -> bool:
        life = self._job.follow_days * 86400
        age = time.time() - file.stat().st_mtime
        return -60 < age < (min(life, _SECONDS_A_FAULT_IS_KEPT) if content.startswith(b"#") else life)

    def _fetch(self, address: str, warnings: Warnings) -> bytes:
        answer = self._visitor.fetch(address, {"Accept": ACCEPT_RDF})
        if answer.status in (404, 410):
            return _GONE + f"HTTP {answer.status}".encode()
        if answer.status != 200:
            raise Unreadable(f"HTTP {answer.status}")
        self._reading.warnings = warnings
        quads = self._reader.document(fetched_input(answer.address, answer.content), answer.charset)
        if not quads:
            raise Unreadable("the answer holds no RDF.")
        return record_triples(address, quads)
