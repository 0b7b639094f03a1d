"""The public web site: IRIs that redirect, their pages and RDF, and /sparql."""

import logging
import re
from base64 import b64encode
from contextlib import closing
from hashlib import sha256
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from flask import Flask, Response, render_template, request
from markupsafe import Markup, escape
from werkzeug.exceptions import HTTPException

from indexer.job import Job, is_url
from indexer.publish.addresses import Base, normal, with_options
from indexer.publish.blanks import closure
from indexer.publish.copy import Copy
from indexer.publish.engine import Busy, Engine
from indexer.publish.page import Page, rdfa
from indexer.publish.protocol import read_question
from indexer.publish.syntax import GRAPHS, HTML, Offers, Refusal, disposition, named, negotiate, serialized
from indexer.publish.table import table_of
from indexer.rdf.terms import Term

log = logging.getLogger("ldindex")

MOST_REQUEST_BYTES = 4 * 2**20
_PAGE_SIZE = 50
_DOCUMENTS: Offers = {HTML: ("html", "application/xhtml+xml"), **GRAPHS}
_SYNTAX_NAMES = {"turtle": "Turtle", "rdfxml": "RDF/XML", "ntriples": "N-Triples", "jsonld": "JSON-LD"}
# Only at the end, since an IRI may have a query of its own.
_OPTIONS = re.compile(r"(.*?)(?:[?&]_format=(?P<format>[^&]*))?(?:[?&]_page=(?P<page>[1-9][0-9]{0,8}))?")
_STYLE = Path(__file__).with_name("templates").joinpath("style.css").read_text(encoding="utf-8")
_STYLE_DIGEST = b64encode(sha256(_STYLE.encode()).digest()).decode()
_HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; style-src 'sha256-{_STYLE_DIGEST}'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Allow-Headers": "Accept, Content-Type",
    "Access-Control-Expose-Headers": "Link, Location, Retry-After",
    "Vary": "Accept",
}


class Site:
    def __init__(self, job: Job, base: Base, copy_file: Path, engine: Engine) -> None:
        self._job, self._base, self._copy_file, self._engine = job, base, copy_file, engine
        self.app = app = Flask(__name__, static_folder=None)
        app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
        # An HTML parser turns a bare carriage return into a line feed.
        app.jinja_env.filters["exact"] = lambda text: Markup(str(escape(text)).replace("\r", "&#13;"))
        # Flask's routing sees only the decoded path, in which different IRIs look the same.
        app.before_request(self._respond)

    def _respond(self) -> Response:
        target = normal(re.sub(r"^https?://[^/]*", "", request.environ["REQUEST_URI"]).encode("latin-1"))
        is_endpoint = target.partition("?")[0] in ("/sparql", f"{self._base.home}sparql")
        methods = ["GET", "HEAD", "OPTIONS", *["POST"] * is_endpoint]
        try:
            if request.method not in methods:
                raise Refusal(405, f"This copy is read-only. Use {', '.join(methods)}.")
            if request.method == "OPTIONS":
                response = Response(status=204)
            elif is_endpoint:
                response = self._sparql()
            else:
                with closing(Copy(self._copy_file)) as copy:
                    response = self._look_up(copy, target)
        except Exception as error:
            response = self._error(error, may_be_page=not is_endpoint)
        response.headers.update(_HEADERS)
        response.headers["Allow"] = response.headers["Access-Control-Allow-Methods"] = ", ".join(methods)
        return response

    def _error(self, error: Exception, may_be_page: bool) -> Response:
        if isinstance(error, Busy):
            reason = "Too many queries are under way. Try again shortly.\n"
            return Response(reason, 503, {"Retry-After": "2"}, "text/plain")
        if isinstance(error, HTTPException):
            error = Refusal(error.code or 400, error.description or error.name)
        if not isinstance(error, Refusal):
            log.error("This is a fault in ldindex: %r, for %r. Please report it.", error, request.path)
            error = Refusal(500, "The server failed. Its log says why.")
        if may_be_page and HTML in request.headers.get("Accept", ""):
            return self._html("error.html", error.status, reason=error.reason)
        return Response(error.reason + "\n", error.status, mimetype="text/plain")

    def _sparql(self) -> Response:
        is_person = HTML in request.headers.get("Accept", "")
        if is_person and request.method != "POST" and "query" not in request.args:
            return self._form()
        try:
            question = read_question(request, self._base.iri, self._job.graph)
            media_type, body = self._engine.ask(question)
        except Refusal as refusal:
            if not is_person or not request.values.get("query"):
                raise
            return self._form(refusal.status, problem=refusal.reason)
        if question.is_for_table:
            with closing(Copy(self._copy_file)) as copy:
                return self._form(table=table_of(media_type, body, Page(copy, self._base, self._job.languages)))
        kind = "attachment" if is_person and "format" in request.values else "inline"
        return Response(
            body, headers={"Content-Disposition": disposition(kind, "answer", media_type)}, mimetype=media_type
        )

    def _form(self, status: int = 200, **shown: object) -> Response:
        return self._html("sparql.html", status, limits=self._engine.limits, asked=request.values, **shown)

    def _look_up(self, copy: Copy, target: str) -> Response:
        if target.partition("?")[0] == self._base.home.removesuffix("/") and not self._resources(copy, target):
            return Response(f"See {self._base.home}\n", 301, {"Location": self._base.home}, "text/plain")
        target = self._without_foreign_parameters(copy, target)
        options = _OPTIONS.fullmatch(target)
        assert options is not None
        name, number = options["format"], int(options["page"] or 1)
        is_front = options[1] in ("/", self._base.home)
        found = self._resources(copy, options[1])
        if found is None and (found := self._resources(copy, target)):
            name, number = None, 1
        # Where the base is itself a resource, the front page still has its numbered pages.
        if is_front and (found is None or (options["page"] and name is None)):
            return self._html("front.html", **self._listing(copy, None, self._base.home, number, {}))
        if found is None:
            raise Refusal(404, "Nothing is published at this address.")
        address, resources = found
        media_type = (
            negotiate(request.accept_mimetypes, _DOCUMENTS) if name is None else named(unquote(name), _DOCUMENTS)
        )
        if media_type is None:
            choices = ", ".join(f"{each} (?_format={names[0]})" for each, names in _DOCUMENTS.items())
            raise Refusal(406, f"This resource comes as {choices}.")
        if name is None:
            location = with_options(
                address, format=_DOCUMENTS[media_type][0], **({"page": number} if number > 1 else {})
            )
            return Response(f"See {location}\n", 303, {"Location": location}, "text/plain")
        return self._document(copy, address, resources, media_type, number)

    def _without_foreign_parameters(self, copy: Copy, target: str) -> str:
        """Mail programs and social networks add parameters of their own to a link."""
        path, _, query = target.partition("?")
        if not query or self._resources(copy, target):
            return target
        known = {"_format", "_page", "_iri"}.union(*map(copy.parameters_at, self._base.meanings(path)))
        kept = [pair for pair in query.split("&") if pair.partition("=")[0] in known]
        return f"{path}?{'&'.join(kept)}" if kept else path

    def _resources(self, copy: Copy, target: str) -> tuple[str, list[Term]] | None:
        for address in self._base.meanings(target):
            if resources := copy.at(address):
                return address, resources
            if address.startswith(start := f"{self._base.home}?_iri="):
                iri = f"<{unquote(address.removeprefix(start))}>"
                is_named = copy.has(iri) or iri in copy.at(self._base.address(iri) or "")
                return (address, [iri]) if is_named else None
        return None

    def _document(self, copy: Copy, address: str, resources: list[Term], media_type: str, number: int) -> Response:
        """The resources' descriptions, and the arcs to them from one page of their records."""
        listing = self._listing(copy, resources, address, number, {"format": _DOCUMENTS[media_type][0]})
        graph = closure(resources, copy.arcs)
        for record in listing["iris"]:
            graph.setdefault(record, [arc for arc in copy.arcs(record) if arc[1] in resources])
        if media_type == HTML:
            page = Page(copy, self._base, self._job.languages)
            described = [iri for iri in resources if copy.describes(iri)]
            sections = [_section(page, iri, self._base) for iri in described or resources]
            formats = [
                (_SYNTAX_NAMES[name], each, with_options(address, format=name, page=number).removesuffix("&_page=1"))
                for each, (name, *_) in GRAPHS.items()
            ]
            response = self._html("resource.html", sections=sections, formats=formats, rdfa=rdfa(graph), **listing)
        else:
            response = Response(serialized(graph, media_type), mimetype=media_type)
            name = re.sub(r"[^A-Za-z0-9-]+", "_", unquote(address).rstrip("/").rpartition("/")[2]).strip("_")
            response.headers["Content-Disposition"] = disposition("inline", name[-60:] or "resource", media_type)
        if listing["next"]:
            response.headers["Link"] = f'<{listing["next"]}>; rel="next"'
        return response

    def _listing(
        self, copy: Copy, targets: list[Term] | None, address: str, number: int, options: dict[str, str]
    ) -> dict[str, Any]:
        start = (number - 1) * _PAGE_SIZE
        counts, found = copy.records(targets, start, _PAGE_SIZE)
        total, iris = sum(counts.values()), [iri for _, iri in found]
        if number > 1 and not iris:
            raise Refusal(404, "The list has no such page.")
        page = Page(copy, self._base, self._job.languages)
        return {
            "total": total,
            "start": start + 1,
            "iris": iris,
            "groups": (
                (relation, counts[relation], [(page.link(iri), page.kinds(iri)) for _, iri in group])
                for relation, group in groupby(found, itemgetter(0))
            ),
            "previous": number > 1 and with_options(address, **options, page=number - 1),
            "next": start + _PAGE_SIZE < total and with_options(address, **options, page=number + 1),
        }

    def _html(self, template: str, status: int = 200, **values: Any) -> Response:
        site = self._job.parameters.get("institution") or "Catalogue"
        text = render_template(template, site=site, base=self._base, style=Markup(_STYLE), status=status, **values)
        return Response(text, status, mimetype=HTML)


def _section(page: Page, iri: Term, base: Base) -> dict[str, Any]:
    return {
        "name": page.name(iri) or iri[1:-1],
        "iri": iri[1:-1],
        "is_elsewhere": is_url(iri[1:-1]) and base.address(iri) is None,
        "kinds": page.kinds(iri),
        "rows": page.rows(iri),
        "further": page.further_links(iri),
    }
