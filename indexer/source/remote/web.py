"""Harvesting a web site: each listed page becomes one named graph."""

from typing import Any
from urllib.parse import urldefrag

from indexer.builtin import VERSION
from indexer.errors import Outage, SetupError
from indexer.job import Web, is_url
from indexer.net import without_password
from indexer.rdf.iris import repair_iri
from indexer.source.files.finding import fetched_input
from indexer.source.files.inputs import Unreadable, Unrecognised
from indexer.source.lift.naming import digest
from indexer.source.lift.records import READING_RULES, record_triples
from indexer.source.reading import Reader
from indexer.source.remote.copy import Harvesting
from indexer.source.remote.fetch import ACCEPT_RDF, Answer, Fetcher
from indexer.source.remote.islandora import Site, as_jsonld
from indexer.source.remote.sitemap import listed_in_file, listed_in_sitemap
from indexer.text import read_bytes

_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
_OUTAGES_IN_A_ROW = 3
_PAGES_A_COMMIT = 50


class _Refused(Unreadable):
    """The page is not there for this caller."""


class WebHarvest:
    def __init__(self, settings: Web, run: Harvesting) -> None:
        job = run.reading.job
        self._run, self._sitemap = run, settings.sitemap
        self._from_file = listed_in_file(settings.iris) if settings.iris else []
        home = settings.sitemap or next(iter(self._from_file), "")
        if not is_url(home):
            raise SetupError("[web] needs sitemap, a sitemap's address, or iris, a file with one address a line.")
        self._fetcher = Fetcher(job, job.timeout, home=home, rate=job.rate)
        self._site = Site(without_password(home), settings.language_prefixes) if settings.islandora else None
        self._reader = Reader(run.reading)
        contexts = [(url, read_bytes(file)) for url, file in job.contexts.items()]
        self._recipe = digest(
            VERSION, READING_RULES, settings.islandora, settings.language_prefixes, job.encoding, contexts
        )
        self._missing: dict[str, str] = {}
        self._outages = 0

    def run(self) -> None:
        records = self._run.records
        listed = dict.fromkeys(map(self._graph, self._listing()))
        records.set_note("web", records.note("web") or {"complete": False})
        queue, reached, gone = list(listed), set(listed), list[str]()
        for number, graph in enumerate(queue, 1):  # grows as links are found
            if not self._visit(graph, is_listed=graph in listed):
                gone.append(graph)
                continue
            links = [link for link in records.get(graph)[1].get("links", []) if link not in reached]
            queue += links
            reached.update(links)
            if number % _PAGES_A_COMMIT == 0:
                self._run.save()
        self._run.save()
        if listed and not self._run.reading.unread and next(records.graphs("web"), None) is None and not gone:
            hint = "In Drupal's REST settings, allow the format jsonld for content." if self._site else ""
            raise SetupError(f"None of the {len(listed):,} listed pages gave any RDF. {hint}".strip())
        self._run.delete("web", gone)
        self._run.delete_unlisted("web", reached)
        records.set_note("web", {"complete": True, "rules": READING_RULES, "missing": self._missing})
        self._run.save()

    def _listing(self) -> list[str]:
        if self._sitemap is None:
            return self._from_file
        return [*self._from_file, *listed_in_sitemap(without_password(self._sitemap), self._fetcher, self._run.reading)]

    def _graph(self, address: str) -> str:
        plain = urldefrag(repair_iri(without_password(address))).url
        return self._site.plain(plain) if self._site else plain

    def _visit(self, graph: str, *, is_listed: bool) -> bool:
        """False if the site says that the page is gone for good. A page that fails keeps its old copy."""
        reading = self._run.reading
        before, details = self._run.records.get(graph)
        try:
            answer = self._fetch(graph, details if before is not None else {})
            if answer.status == 410:
                return False
            self._run.counts[
                "unchanged" if answer.status == 304 and before is not None else self._keep(graph, answer)
            ] += 1
        except Unreadable as problem:
            if before is None and isinstance(problem, Unrecognised):
                reading.warnings.add("A page without RDF was passed over", f"{graph}: {problem.cause}")
            elif not is_listed and isinstance(problem, _Refused):
                reading.warnings.add("A linked resource is missing or private", f"{graph}: {problem.cause}")
            else:
                reading.fail(graph, problem)
                if before is None:
                    self._missing[graph] = f"has never been harvested: {problem}"
        return True

    def _fetch(self, graph: str, details: dict[str, Any]) -> Answer:
        headers = {"Accept": ACCEPT_RDF}
        if details.get("recipe") == self._recipe and not self._run.reading.job.full:
            headers |= details["conditions"]
        try:
            answer = self._fetcher.get(as_jsonld(graph) if self._site else graph, headers)
        except SetupError as error:  # one private page does not end the harvest
            raise _Refused(str(error)) from error
        except Outage as error:
            self._outages += 1
            if self._outages == _OUTAGES_IN_A_ROW:
                self._run.save()
                raise
            raise Unreadable(f"cannot be fetched: {error.__cause__}") from error
        self._outages = 0
        return answer

    def _keep(self, graph: str, answer: Answer) -> str:
        if answer.status == 406:
            hint = " In Drupal's REST settings, allow the format jsonld for this kind of page." if self._site else ""
            raise Unrecognised(f"the site has no RDF for it (HTTP 406).{hint}")
        if answer.status != 200:
            raise (_Refused if answer.status in (401, 403, 404) else Unreadable)(f"HTTP {answer.status}")
        quads = self._reader.document(fetched_input(answer.address, answer.content), answer.charset)
        if not quads:
            raise Unrecognised("the answer holds no RDF.")
        conditions = {ask: answer.headers[told] for told, ask in _VALIDATORS.items() if told in answer.headers}
        details: dict[str, Any] = {"recipe": self._recipe, "conditions": conditions}
        if self._site:
            details["links"] = [repair_iri(link) for link in self._site.links(quads, answer)]
            quads = self._site.plain_quads(quads)
        return self._run.records.put(graph, "web", record_triples(graph, quads), details)
