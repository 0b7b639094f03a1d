"""The workbench's pages."""

import json
from collections import OrderedDict
from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import count
from typing import Any

import msgspec
from flask import Flask, abort, redirect, render_template, request, url_for
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from indexer.errors import LdindexError, SetupError
from indexer.job import is_url
from indexer.net import without_password
from indexer.pipeline.state import History
from indexer.rdf.prefixes import shorten
from indexer.rdf.terms import Term, split_literal
from indexer.search import search
from indexer.workbench import cases, text
from indexer.workbench.diff import diff
from indexer.workbench.sampler import Sampler
from indexer.workbench.values import Records, flat, marc_lines
from indexer.workbench.web import patron, questions
from indexer.workbench.web.editing import Editing, placed, without_patience
from indexer.workbench.web.merging import differing_words
from indexer.workbench.web.worker import Worker
from indexer.workbench.web.workspace import Workspace

_MOST_LISTS = 10_000
_HITS, _RUNS, _FAILURES = 20, 30, 500
_FACET_VALUES, _MOST_FACET_VALUES = 10, 1000


class Pages:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._editing = Editing(workspace)
        # A worker of their own, so that a slow report does not hold up the editor.
        self._reports = Worker(workspace.readable_folder, 0)
        self._lists: OrderedDict[int, tuple[str, Records]] = OrderedDict()
        self._numbers = count()

    def close(self) -> None:
        self._editing.close()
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
            marc_lines=lambda values, field: marc_lines(field, values),
            differing_words=differing_words,
            card=patron.card,
            facet_label=patron.facet_label,
            pretty=partial(json.dumps, ensure_ascii=False, indent=2),
        )
        self._editing.add_to(app)
        app.get("/<any(check, coverage, diff):name>")(self.report)
        app.get("/<any(check, coverage, diff):name>/answer")(self.answer)
        app.get("/records/<int:number>")(self.records)
        app.get("/search")(self.search)
        app.get("/runs")(self.runs)
        app.register_error_handler(Exception, _trouble)
        return app

    def report(self, name: str) -> str:
        return render_template("report.html", name=name)

    def answer(self, name: str) -> str:
        job, parts = without_patience(self._workspace), self._workspace.parts()
        unusable = [SetupError(part.problem, part.name) for part in parts if part.problem and (part.text or part.draft)]
        asked: dict[str, Callable[[Sampler], object]] = {
            "check": partial(questions.check_with_cases, self._workspace.folder / cases.FOLDER, unusable),
            "coverage": questions.coverage_in_any_case,
            "diff": diff,
        }
        try:
            answer = self._reports.ask(asked[name], job, self._workspace.edits, job.timeout)
        except LdindexError as error:
            return render_template("problem.html", problem=placed(self._workspace, error))
        return render_template(f"{name}.html", answer=answer)

    def records(self, number: int) -> str:
        if number not in self._lists:
            abort(404, "This list is no longer kept. Open the page that it came from again.")
        title, records = self._lists[number]
        return render_template("records.html", title=title, records=records)

    def search(self) -> str | Response:
        words, page = request.args.get("q", ""), min(max(request.args.get("page", 1, int), 1), 500)
        chosen = list(dict.fromkeys(request.args.getlist("f")))
        filters: dict[str, list[str]] = {}
        for facet, _, value in (pair.partition("=") for pair in chosen):
            filters.setdefault(facet, []).append(value)
        opened = request.args.get("more")  # the facet whose values are all to be shown
        limits = {"size": _HITS, "few": _FACET_VALUES, "many": _MOST_FACET_VALUES}
        shown = {"words": words, "chosen": chosen, "page": page, "opened": opened, **limits}
        values = (_MOST_FACET_VALUES if opened else _FACET_VALUES) + 1
        try:
            results = search(without_patience(self._workspace), words, filters, (page - 1) * _HITS, _HITS, values)
        except LdindexError as error:
            return render_template("search.html", problem=placed(self._workspace, error), **shown)
        if results.total and not results.hits:
            return redirect(url_for("search", q=words, f=chosen, page=(results.total - 1) // _HITS + 1))
        return render_template("search.html", results=results, **shown)

    def runs(self) -> str:
        with closing(History(msgspec.structs.replace(without_patience(self._workspace), dry_run=True))) as history:
            runs, failures = history.runs(_RUNS), history.failures(_FAILURES + 1)
        return render_template("runs.html", runs=runs, failures=failures[:_FAILURES], more=len(failures) > _FAILURES)

    def _behind(self, records: Records, title: str) -> str:
        """The address of a page that lists these records."""
        self._lists[number := next(self._numbers)] = title, records
        if len(self._lists) > _MOST_LISTS:
            self._lists.popitem(last=False)
        return url_for("records", number=number)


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
    if request.method == "POST" or request.endpoint == "words":
        return {"error": {"message": message}}, status
    return render_template("refused.html" if status == 403 else "trouble.html", problem={"message": message}), status
