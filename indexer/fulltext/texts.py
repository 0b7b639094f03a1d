"""Which of a record's files are read, and what becomes of each."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from indexer.dump.withheld import Withheld
from indexer.fulltext.downloads import Downloads
from indexer.fulltext.formats import MOST_CHARACTERS
from indexer.fulltext.kept import Content, KeptTexts
from indexer.job import Job
from indexer.record.access import EMBARGOED, RESTRICTED
from indexer.record.context import Context
from indexer.record.model import Link, Record
from indexer.source.files.inputs import Unreadable
from indexer.source.remote.visitor import HostDown

_MOST_TEXT_BYTES = 20_000_000  # a document may have 32 MB
_MOST_LEADS = 10
_READABLE = re.compile(r"|.*(?:pdf|epub\+zip|html|[/+]xml|text/plain|octet-stream)")
_OJS_VIEWER = re.compile(r"(/(?:article|preprint)/)view(?:File)?(/[^/]+/[^/].*)")
_NO_TEXT = "A file gave no text"
_OLD_TEXT = "A file could not be fetched, so its old text was kept"
_NO_PREFIX = "A record's files are not under a prefix of --fulltext, so they were not read"


class Texts:
    def __init__(self, job: Job, withheld: Withheld, fetches: bool) -> None:
        """Without ``fetches``, nothing is asked of any host, and nothing is written."""
        self._job, self._withheld, self._fetches = job, withheld, fetches
        self._downloads = Downloads(job, self._is_withheld)
        self._wanted = self._downloads.visitor.wanted
        self._kept = KeptTexts(job)

    def __reduce__(self) -> tuple[Any, ...]:
        return Texts, (self._job, self._withheld, self._fetches)

    def take_downloads(self) -> Counter[str]:
        taken, self._downloads.counts = self._downloads.counts, Counter()
        return taken

    def of(self, record: Record | None, context: Context) -> str:
        """The text of its files. What is kept for it of other files is removed."""
        is_open = record is not None and record.access not in (EMBARGOED, RESTRICTED)
        text = _within_limits(self._texts(record, context), context) if record and is_open else ""
        if self._fetches:
            self._kept.keep_only(context.subject, context.files_read)
        return text

    def at(self, address: str, context: Context) -> str:
        if not self._wanted(address):
            context.warnings.add(_NO_PREFIX, f"{address} of {context.subject}")
            return ""
        context.files_read.discard(address)  # a stylesheet may ask twice
        return _within_limits(self._from_file(Link(address), context), context)

    def _texts(self, record: Record, context: Context) -> Iterator[str]:
        files = [link for link in record.files if _READABLE.fullmatch(link.media_type)]
        pages = [link for link in record.links if not link.is_file and not link.is_related]
        if wanted := [link for link in files if self._wanted(link.url) or self._wanted(_download_of(link.url))]:
            for link in wanted:
                yield from self._from_file(link, context)
        elif wanted := [link for link in pages if self._wanted(link.url)]:
            for link in wanted:
                yield from self._from_page(link.url, context)
        elif files:
            context.warnings.suspect(_NO_PREFIX, f"{files[0].url} of {context.subject}")

    def _from_file(self, link: Link, context: Context) -> Iterator[str]:
        download = _download_of(link.url)
        has_viewer = download != link.url and self._wanted(link.url)
        address = download if self._wanted(download) else link.url
        content = self._content(address, context, is_guess=has_viewer and address == download)
        if content is None and has_viewer and address == download:
            content = self._content(address := link.url, context)
        if content is None:
            return
        if content.leads:
            yield from self._from_leads(content, context)
        elif (
            content.is_page
            and link.media_type not in ("", "text/html", "text/vnd.hocr+html")
            and "xml" not in link.media_type
        ):
            self._warn(address, "the site sent a web page in its place, such as one to log in.", context)
        else:
            yield content.text

    def _from_page(self, address: str, context: Context) -> Iterator[str]:
        """A landing page's own words are the site's menus and the metadata again."""
        if (content := self._content(address, context)) is None:
            return
        if content.leads:
            yield from self._from_leads(content, context)
        elif content.is_page:
            self._warn(address, "this page names no file in citation_pdf_url.", context)
        else:
            yield content.text

    def _from_leads(self, page: Content, context: Context) -> Iterator[str]:
        for lead in page.leads[:_MOST_LEADS]:
            address = _download_of(lead)
            context.dump.log.unposted.add(self._withheld.key(f"<{address}>"))
            if self._is_withheld(address):
                continue
            if not self._wanted(address):
                context.warnings.add(_NO_PREFIX, f"{address} of {context.subject}")
            elif (content := self._content(address, context)) and content.is_page:
                self._warn(address, "the site sent a web page in its place, such as one to log in.", context)
            elif content:
                yield content.text

    def _content(self, address: str, context: Context, *, is_guess: bool = False) -> Content | None:
        """None if it is not there. Any other fault gives a warning and no text."""
        if address in context.files_read:
            return Content()
        context.files_read.add(address)
        context.dump.log.is_live = True
        before = kept = self._kept.get(context.subject, address)
        try:
            kept = self._downloads.latest(address, before) if self._fetches else before
            if kept and kept is not before:
                self._kept.put(context.subject, address, kept)
        except HostDown as problem:
            if not before:
                self._warn(address, f"it could not be fetched ({problem}). The next run tries again.", context)
                return Content()
            context.warnings.add(_OLD_TEXT, f"{address}: {problem}")
        except Unreadable as problem:
            context.files_read.discard(address)
            if is_guess and problem.cause == "HTTP 404":
                return None
            self._warn(address, problem.cause, context)
            return Content()
        if kept and kept.content.fault:
            self._warn(address, kept.content.fault, context)
        return kept.content if kept else None

    def _is_withheld(self, address: str) -> bool:
        return f"<{address}>" in self._withheld

    def _warn(self, address: str, cause: str, context: Context) -> None:
        """A warning for each cause, as each has its own cure. What varies in a cause goes with the example."""
        kind = re.sub(r"https?://\S+[^\s,]", "another address", re.sub(r" \(.*\)", "", cause))
        context.warnings.add(
            f"{_NO_TEXT}: {kind}", f"{address} of {context.subject}" + (f": {cause}" if kind != cause else "")
        )


def _download_of(address: str) -> str:
    """OJS links to a page that shows the file. The file itself has the same address but for one word."""
    return _OJS_VIEWER.sub(r"\1download\2", address)


def _within_limits(texts: Iterator[str], context: Context) -> str:
    taken, room = [], MOST_CHARACTERS
    for text in filter(None, texts):
        taken.append(text)
        if (room := room - len(text)) < 0:
            break
    whole = "\n\n".join(taken)
    if len(whole) > _MOST_TEXT_BYTES // 4:
        cut = whole[:MOST_CHARACTERS].encode()[:_MOST_TEXT_BYTES].decode(errors="ignore")
        if len(cut) < len(whole):
            context.warnings.add(
                "A record's text is over ten million characters or 20 MB, so its end was left out", context.subject
            )
        return cut
    return whole
