"""The workbench's pages."""

import json
import re
from collections import OrderedDict
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict
from functools import partial
from itertools import count
from typing import Any

import msgspec
from flask import Flask, abort, render_template, request, url_for
from werkzeug.exceptions import HTTPException

from indexer.errors import LdindexError, SetupError
from indexer.job import Job, is_url
from indexer.net import without_password
from indexer.pipeline.state import History
from indexer.rdf.prefixes import shorten
from indexer.rdf.terms import Term, split_literal
from indexer.search import search
from indexer.workbench import cases, text
from indexer.workbench.diff import diff
from indexer.workbench.sampler import Sampler
from indexer.workbench.values import Records, flat
from indexer.workbench.web import patron, questions
from indexer.workbench.web.worker import Worker
from indexer.workbench.web.workspace import Draft, Workspace

_PREVIEW_SECONDS = 10
_LISTING_SECONDS = 60  # a large store may need that long for a sound query
_PREVIEW_MAX_AGE = 20
_MOST_LISTS = 10_000
_HITS, _RUNS, _FAILURES = 20, 30, 500
_PLACE = re.compile(r"(.+?), line (\d+): ")


class _Editing(msgspec.Struct):
    iri: str = ""
    drafts: dict[str, Draft] = {}
    versions: dict[str, str] = {}  # of the files as the page has them


class Pages:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        # Two workers, so that a slow report does not hold up the editor.
        self._previews = Worker(workspace.readable_folder, _PREVIEW_MAX_AGE)
        self._reports = Worker(workspace.readable_folder, 0)
        self._lists: OrderedDict[int, tuple[str, Records]] = OrderedDict()
        self._numbers = count()

    def close(self) -> None:
        self._previews.stop()
        self._reports.stop()

    def app(self) -> Flask:
        app = Flask(__name__)
        app.config["MAX_CONTENT_LENGTH"] = 16 * 2**20
        app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
        app.jinja_env.globals.update(workspace=self._workspace, behind=self._behind, verdict=text.verdict)
        app.jinja_env.tests["url"] = is_url
        app.jinja_env.filters.update(
            number="{:,}".format,
            some=text.some,
            percent=text.percent,
            term=_term,
            flat=flat,
            card=patron.card,
            facet_label=patron.facet_label,
            pretty=partial(json.dumps, ensure_ascii=False, indent=2),
        )
        app.get("/")(self.editor)
        app.post("/drafts")(self.drafts)
        app.post("/preview")(self.preview)
        app.post("/save")(self.save)
        app.get("/<any(check, coverage, diff):name>")(self.report)
        app.get("/<any(check, coverage, diff):name>/answer")(self.answer)
        app.get("/records/<int:number>")(self.records)
        app.get("/search")(self.search)
        app.get("/runs")(self.runs)
        app.register_error_handler(Exception, _trouble)
        return app

    def editor(self) -> str:
        parts = self._workspace.parts()
        state = {"parts": list(map(asdict, parts)), "drafts": msgspec.to_builtins(self._workspace.drafts)}
        return render_template("editor.html", parts=parts, state=state)

    def drafts(self) -> dict[str, Any]:
        """The server keeps unsaved edits, so that every page works on them and none loses them."""
        self._workspace.drafts = self._editing().drafts
        return {}

    def preview(self) -> dict[str, Any]:
        editing, workspace = self._editing(), self._workspace
        workspace.drafts = editing.drafts
        changed = [asdict(part) for part in workspace.parts() if editing.versions.get(part.key) != part.version]
        question, edits = partial(questions.preview, editing.iri.strip()), workspace.edits
        listing = questions.list_records, _PREVIEW_SECONDS if "enumerate" in edits else _LISTING_SECONDS
        try:
            found = self._previews.ask(question, self._job, edits, _PREVIEW_SECONDS, listing)
        except LdindexError as error:
            return {"parts": changed, "error": self._placed(error)}
        record, dropped = found.explanation, found.explanation.dropped
        is_broken = dropped and dropped.is_failure and dropped.step != "post"
        return {
            "parts": changed,
            "error": self._placed(LdindexError(dropped.reason)) if dropped and is_broken else None,
            "record": {"iri": record.iri, "previous": found.previous, "next": found.next},
            "position": _position(found),
            "html": render_template("record.html", record=record, preview=found, is_broken=is_broken),
        }

    def save(self) -> dict[str, Any]:
        said, saved, problems = [], [], []
        for key, draft in self._editing().drafts.items():
            try:
                said.append(self._workspace.save(key, draft))
                saved.append(asdict(self._workspace.part(key)))
            except SetupError as error:
                problems.append(str(error))
        return {"parts": saved, "message": " ".join(problems + said), "failed": bool(problems)}

    def report(self, name: str) -> str:
        return render_template("report.html", name=name)

    def answer(self, name: str) -> str:
        asked: dict[str, Callable[[Sampler], object]] = {
            "check": partial(questions.check_with_cases, self._workspace.folder / cases.FOLDER),
            "coverage": questions.coverage_in_any_case,
            "diff": diff,
        }
        try:
            answer = self._reports.ask(asked[name], self._job, self._workspace.edits, self._job.timeout)
        except LdindexError as error:
            return render_template("problem.html", problem=self._placed(error))
        return render_template(f"{name}.html", answer=answer)

    def records(self, number: int) -> str:
        if number not in self._lists:
            abort(404, "This list is no longer kept. Open the page that it came from again.")
        title, records = self._lists[number]
        return render_template("records.html", title=title, records=records)

    def search(self) -> str:
        words, page = request.args.get("q", ""), min(max(request.args.get("page", 1, int), 1), 500)
        chosen = list(dict.fromkeys(request.args.getlist("f")))
        filters: dict[str, list[str]] = {}
        for facet, _, value in (pair.partition("=") for pair in chosen):
            filters.setdefault(facet, []).append(value)
        shown = {"words": words, "chosen": chosen, "page": page, "size": _HITS}
        try:
            results = search(self._job, words, filters, (page - 1) * _HITS, _HITS)
        except LdindexError as error:
            return render_template("search.html", problem=self._placed(error), **shown)
        return render_template("search.html", results=results, **shown)

    def runs(self) -> str:
        with closing(History(msgspec.structs.replace(self._job, dry_run=True))) as history:
            runs, failures = history.runs(_RUNS), history.failures(_FAILURES + 1)
        return render_template("runs.html", runs=runs, failures=failures[:_FAILURES], more=len(failures) > _FAILURES)

    @property
    def _job(self) -> Job:
        """Someone is watching, so a server that is away is reported and not waited for."""
        return msgspec.structs.replace(self._workspace.job, patience=0)

    def _editing(self) -> _Editing:
        try:
            editing = msgspec.json.decode(request.get_data(), type=_Editing)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            abort(400, f"The request cannot be read: {error}.")
        if not editing.drafts.keys() <= self._workspace.paths.keys():
            abort(400, f"Only these can be edited: {', '.join(self._workspace.paths)}.")
        return editing

    def _placed(self, error: LdindexError) -> dict[str, Any]:
        """An error with the editor and the line that it is about, if any."""
        message = without_password(str(error))
        place = _PLACE.match(message)
        file, line = (place[1], int(place[2])) if place else (getattr(error, "file", None), None)
        if key := self._workspace.key_of(file):
            message = self._workspace.part(key).label + message.removeprefix(str(file))
        if re.search("Check the href|asks for .* which cannot be read", message):
            message += f" In the workbench, a stylesheet reads only files under {self._workspace.readable_folder}."
        return {"message": message, "key": key, "line": line}

    def _behind(self, records: Records, title: str) -> str:
        """The address of a page that lists these records."""
        self._lists[number := next(self._numbers)] = title, records
        if len(self._lists) > _MOST_LISTS:
            self._lists.popitem(last=False)
        return url_for("records", number=number)


def _position(preview: questions.Preview) -> str:
    total = f"{preview.total:,}{'+' * (preview.total == questions.STEPPED_THROUGH)}"
    return f"{preview.position or '–'} of {total}"


def _term(term: Term) -> tuple[str, str]:
    """A term's text, and its language or datatype."""
    if term[0] != '"':
        return (shorten(term[1:-1]).strip("<>") if term[0] == "<" else term[:10]), ""
    value, language, datatype = split_literal(term)
    return value, f"@{language}" if language else shorten(datatype) if datatype else ""


def _trouble(error: Exception) -> tuple[str | dict[str, Any], int]:
    if isinstance(error, HTTPException):
        message, status = str(error.description), error.code or 500
    elif isinstance(error, LdindexError):
        message, status = without_password(str(error)), 409
    else:
        message, status = f"This is a fault in ldindex: {error!r}. Please report it.", 500
    if request.method == "POST":
        return {"error": {"message": message}}, status
    return render_template("refused.html" if status == 403 else "trouble.html", problem={"message": message}), status
