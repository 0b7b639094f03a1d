"""What the editor's script asks of the server."""

import re
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any, TypeVar

import msgspec
from flask import Flask, abort, render_template, request

from indexer.errors import LdindexError
from indexer.job import Job
from indexer.net import without_password
from indexer.workbench import cases
from indexer.workbench.map_as import Choice
from indexer.workbench.sampler import Sampler
from indexer.workbench.web import questions
from indexer.workbench.web.worker import Worker
from indexer.workbench.web.workspace import Action, Typed, Workspace

T = TypeVar("T")

_PREVIEW_SECONDS = 10
_LISTING_SECONDS = 60  # a large store may need that long for a sound query
_PREVIEW_MAX_AGE = 20
_PLACE = re.compile(r"(.+?), line (\d+): ")


class _Request(msgspec.Struct):
    drafts: dict[str, Typed] = {}
    # What the tab has of each file. A request without revisions states all the drafts that there are to be.
    versions: dict[str, str] = {}
    revisions: dict[str, int] | None = None
    iri: str = ""
    must_be_listed: bool = False
    action: tuple[str, Action] | None = None
    choice: Choice | None = None


class Editing:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._worker = Worker(workspace.readable_folder, _PREVIEW_MAX_AGE)

    def close(self) -> None:
        self._worker.stop()

    def add_to(self, app: Flask) -> None:
        app.get("/")(self.editor)
        app.get("/words")(self.words)
        for answer in (self.drafts, self.preview, self.advice, self.save, self.case):
            app.post(f"/{answer.__name__}")(answer)

    def editor(self) -> str:
        parts = self._workspace.parts()
        return render_template("editor.html", parts=parts, state={"parts": list(map(asdict, parts))})

    def words(self) -> dict[str, object]:
        return self._worker.ask(questions.words, without_patience(self._workspace), {}, _LISTING_SECONDS)

    def drafts(self) -> dict[str, Any]:
        """Take what was typed, do what is asked with it, and give the tab what it lacks."""
        asked, said = self._taken()
        line = None
        try:
            if asked.action:
                said = self._workspace.act(*asked.action, asked.versions.get(asked.action[0], ""))
            if asked.choice:
                line, said = self._workspace.map_as(asked.choice), "The template is written, and not saved yet."
        except LdindexError as error:
            return {"parts": self._news(asked), "message": placed(self._workspace, error)["message"], "failed": True}
        return {"parts": self._news(asked), "message": self._workspace.drafts.problem or said, "line": line}

    def save(self) -> dict[str, Any]:
        asked, _ = self._taken()
        said, problems = self._workspace.save()
        return {"parts": self._news(asked), "message": " ".join(problems + said), "failed": bool(problems)}

    def preview(self) -> dict[str, Any]:
        asked, _ = self._taken()
        news = {"parts": self._news(asked)}
        try:
            found = self._ask(partial(questions.preview, asked.iri.strip(), asked.must_be_listed))
        except LdindexError as error:
            return news | {"error": placed(self._workspace, error)}
        record, dropped = found.explanation, found.explanation.dropped
        is_broken = dropped and dropped.is_failure and dropped.step != "post"
        total = f"{found.total:,}{'+' * (found.total == questions.STEPPED_THROUGH)}"
        return news | {
            "error": placed(self._workspace, LdindexError(dropped.reason)) if dropped and is_broken else None,
            "hints": [placed(self._workspace, hint) for hint in found.hints],
            "record": {"iri": record.iri, "previous": found.previous, "next": found.next, "isListed": record.listed},
            "position": f"{found.position or '–'} of {total}",
            "html": render_template("record.html", record=record, preview=found, is_broken=is_broken),
        }

    def advice(self) -> dict[str, Any]:
        asked, _ = self._taken()
        unmapped, hints = self._ask(partial(questions.advice, asked.iri))
        html = render_template("unmapped.html", unmapped=unmapped, iri=asked.iri)
        return {"html": html, "hints": [placed(self._workspace, hint) for hint in hints]}

    def case(self) -> dict[str, Any]:
        asked, _ = self._taken()
        kept = self._ask(partial(cases.keep_as_case, asked.iri, self._workspace.folder / cases.FOLDER))
        return {"message": f"Kept as {kept.file}. It expects the fields that are on show now."}

    def _ask(self, question: Callable[[Sampler], T]) -> T:
        edits = self._workspace.edits
        listing = questions.list_records, _PREVIEW_SECONDS if "enumerate" in edits else _LISTING_SECONDS
        return self._worker.ask(question, without_patience(self._workspace), edits, _PREVIEW_SECONDS, listing)

    def _taken(self) -> tuple[_Request, str]:
        try:
            asked = msgspec.json.decode(request.get_data(), type=_Request)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            abort(400, f"The request cannot be read: {error}.")
        if not {*asked.drafts, *(asked.action or ())[:1]} <= self._workspace.paths.keys():
            abort(400, f"Only these can be edited: {', '.join(self._workspace.paths)}.")
        return asked, self._workspace.take(asked.drafts, drops_others=asked.revisions is None)

    def _news(self, asked: _Request) -> list[dict[str, Any]]:
        known = {key: (version, (asked.revisions or {}).get(key)) for key, version in asked.versions.items()}
        parts = self._workspace.parts()
        return [asdict(part) for part in parts if known.get(part.key) != (part.version, part.revision)]


def without_patience(workspace: Workspace) -> Job:
    """Someone is watching, so a server that is away is reported and not waited for."""
    return msgspec.structs.replace(workspace.job, patience=0)


def placed(workspace: Workspace, error: LdindexError) -> dict[str, Any]:
    """An error with the editor and the line that it is about, if any."""
    message = without_password(str(error))
    place = _PLACE.match(message)
    file, line = (place[1], int(place[2])) if place else (getattr(error, "file", None), None)
    if key := workspace.key_of(file):
        message = workspace.label(key) + message.removeprefix(str(file))
    if re.search("Check the href|asks for .* which cannot be read", message):
        message += f" In the workbench, a stylesheet reads only files under {workspace.readable_folder}."
    return {"message": message, "key": key, "line": line}
