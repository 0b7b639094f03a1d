"""JSON-LD. Remote contexts are put in place here, so the parser never reaches for the network."""

import json
import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from pyoxigraph import Quad, RdfFormat, parse

from indexer.builtin import builtin
from indexer.errors import SetupError
from indexer.job import Job, is_url
from indexer.source.files.inputs import Unreadable
from indexer.source.files.order import with_order
from indexer.source.files.terms import is_absolute, record_or, repaired, syntax_cause
from indexer.tally import Warnings
from indexer.text import read_text

_BUNDLED = {
    r"http://(www\.)?schema\.org(/docs/jsonldcontext\.json(ld)?)?": "schema.org",
    r"http://w3id\.org/ro/crate/1\.\d[\w-]*/context": "ro-crate",
    r"http://iiif\.io/api/presentation/2/context\.json": "iiif-2",
    r"http://iiif\.io/api/presentation/3/context\.json": "iiif-3",
}
_IIIF = re.compile(r"https?://iiif\.io/api/presentation/")
_DEEPEST_CONTEXT = 8
_KEYWORDS = ("@context", "@id", "@graph", "@type")
# JSON-LD gives arrays no order, but publishers write these in the order of the byline and the page.
_ORDERED = re.compile(
    r"https?://(?:schema\.org/|purl\.org/(?:dc/terms/|dc/elements/1\.1/|ontology/bibo/))"
    r"(?:author|creator|editor|contributor|translator|illustrator|director|actor|composer|byArtist|publisher"
    r"|name|headline|title|description|abstract|tableOfContents|itemListElement)"
    r"|http://id\.loc\.gov/vocabulary/relators/\w+|.*[/#](?:author|creator|maker|contribution|P14_carried_out_by)"
)


@lru_cache(maxsize=4096)
def _is_ordered(predicate: str) -> bool:
    return bool(_ORDERED.fullmatch(predicate))


def is_jsonld(value: Any) -> bool:
    return isinstance(value, dict) and any(key in _KEYWORDS or re.match("https?://", key) for key in value)


def enveloped(value: Any) -> Iterator[Any]:
    """The JSON-LD documents in plain JSON, such as the answer of a search API."""
    if isinstance(value, dict) and "@context" in value:
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from enveloped(item)


def is_only_context(value: Any) -> bool:
    return isinstance(value, dict) and list(value) == ["@context"]


class Contexts:
    """The remote contexts that a job may use: mapped to a file, bundled, or else fetched if it allows that."""

    def __init__(self, job: Job, fetch: Callable[[str], str]) -> None:
        self._files = {_plain(url): file for url, file in job.contexts.items()}
        self._fetch = fetch if job.fetch_contexts else None
        self._known: dict[tuple[str, tuple[str, ...]], Any] = {}

    def without_unknown_extensions(self, value: Any, is_iiif: bool = False) -> Any:
        """IIIF has a client pass over the extensions and services that it does not know. Each names a context."""
        if is_iiif and isinstance(value, list):
            return [self.without_unknown_extensions(item, is_iiif) for item in value]
        if not isinstance(value, dict):
            return value
        stated = value.get("@context", [])
        contexts = stated if isinstance(stated, list) else [stated]
        if not is_iiif and not any(isinstance(each, str) and _IIIF.match(each) for each in contexts):
            return value
        rest = {key: self.without_unknown_extensions(item, True) for key, item in value.items() if key != "@context"}
        known = [each for each in contexts if not isinstance(each, str) or self._file_of(each)]
        return {"@context": known, **rest} if known else rest

    def inlined(self, value: Any, base: str, within: tuple[str, ...] = ()) -> Any:
        """``within`` has the remote contexts that the value is a part of."""
        if isinstance(value, list):
            return [self.inlined(item, base, within) for item in value]
        if not isinstance(value, dict) or "@value" in value:
            return value
        return {
            key: self._resolved(item, base, within, len(within))
            if key == "@context"
            else self.inlined(item, base, within)
            for key, item in value.items()
        }

    def _resolved(self, context: Any, base: str, within: tuple[str, ...], in_force: int) -> list[Any]:
        """The first ``in_force`` contexts hold this one as a term's own, and so apply wherever it does."""
        parts: list[Any] = []
        for part in context if isinstance(context, list) else [context]:
            if isinstance(part, str):
                parts += self._remote(urljoin(base, part), within, in_force)
            elif isinstance(part, dict) and isinstance(part.get("@import"), str):
                own = self.inlined({key: item for key, item in part.items() if key != "@import"}, base, within)
                imported = self._remote(urljoin(base, part["@import"]), within, in_force)
                parts.append({key: item for other in [*imported, own] for key, item in (other or {}).items()})
            else:
                parts.append(self.inlined(part, base, within))
        return parts

    def _remote(self, url: str, within: tuple[str, ...], in_force: int) -> list[Any]:
        if _plain(url) in within[:in_force]:
            return []
        if _plain(url) in within or len(within) > _DEEPEST_CONTEXT:
            raise Unreadable(f"the JSON-LD context {url} includes itself.")
        if (key := (url, within)) not in self._known:
            try:
                self._known[key] = self._resolved(self._load(url), url, (*within, _plain(url)), in_force)
            except Unreadable as problem:
                self._known[key] = problem.cause  # one try, not one a record
        if isinstance(self._known[key], str):
            raise Unreadable(self._known[key])
        return list(self._known[key])

    def _file_of(self, url: str) -> Path | None:
        name = next((name for pattern, name in _BUNDLED.items() if re.fullmatch(pattern, _plain(url))), "")
        return self._files.get(_plain(url)) or (builtin(f"frames/contexts/{name}.jsonld") if name else None)

    def _load(self, url: str) -> Any:
        file = self._file_of(url)
        if file is None and (self._fetch is None or not is_url(url)):
            raise Unreadable(
                f"it needs the JSON-LD context {url}. Save that to a file and add --context {url}=FILE, "
                "or set fetch_contexts = true in the job file."
            )
        try:
            return json.loads(self._fetch(url) if file is None and self._fetch else read_text(file))["@context"]  # type: ignore[arg-type]
        except (ValueError, KeyError, TypeError) as error:
            cause = 'is not a JSON-LD context: a JSON object with the key "@context".'
            if file is None:
                raise Unreadable(f"{url} {cause}") from error
            raise SetupError(cause, str(file), getattr(error, "lineno", None)) from error


def _plain(url: str) -> str:
    return re.sub(r"^https:", "http:", url).rstrip("/")


def jsonld_quads(value: Any, line: int, base: str, contexts: Contexts, warnings: Warnings) -> Iterator[Quad]:
    """Always lenient: the strict parser drops, without a word, every statement with a flawed IRI."""

    def mapped(quads: Iterator[Quad]) -> Iterator[Quad]:
        for quad in quads:
            if is_absolute(quad.predicate.value):
                yield quad
            else:
                example = f"{record_or(quad, f'{base}, line {line}')}: {quad.predicate.value}"
                warnings.add("A JSON-LD key that its context does not define was left out", example)

    try:
        document = json.dumps(contexts.inlined(contexts.without_unknown_extensions(value), base))
        quads = mapped(parse(document, RdfFormat.JSON_LD, base_iri=base, lenient=True))
        yield from with_order(repaired(quads, base, warnings), _is_ordered)
    except SyntaxError as error:
        raise Unreadable(f"not valid JSON-LD: {syntax_cause(error)}", line) from error
    except RecursionError as error:
        raise Unreadable("its JSON is nested too deeply.", line) from error
    except Unreadable as problem:
        raise Unreadable(problem.cause, line) from problem
