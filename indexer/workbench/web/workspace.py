"""The job's files in the editor: their unsaved texts, and saving them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import msgspec

from indexer.builtin import builtin, is_builtin
from indexer.errors import SetupError
from indexer.job import Job
from indexer.lower.sheets import Sheets
from indexer.workbench.map_as import Choice, mapped
from indexer.workbench.web.drafts import Draft, Drafts, Slot
from indexer.workbench.web.files import OnDisk, free_name, read_file, with_key, write_file
from indexer.workbench.web.merging import differing_lines, merged

# Each job key's label, language, and the name that a copy of a built-in file gets.
_KINDS = {
    "enumerate": ("Enumeration", "sparql", "enumerate.rq"),
    "dump": ("Dump", "sparql", "dump.rq"),
    "xslt": ("Stylesheet", "xml", "stylesheet.xsl"),
    "frame": ("Frame", "json", "frame.jsonld"),
    "vocabulary": ("Vocabulary", "toml", "vocabulary.toml"),
}
_OTHER_ENCODING = re.compile(r"""\A(\s*<\?xml\s[^>]*encoding\s*=\s*["'])(?!utf-8["'])[\w.:-]+""", re.IGNORECASE)
_CLASH = "Where both changed the same lines, both versions stand between <<<<<<< and >>>>>>>. Keep what you want."

Action = Literal["discard", "undo", "keep", "merge", "copy"]


class Typed(msgspec.Struct, frozen=True):
    """What one tab has in an editor."""

    text: str
    version: str  # of the file as the tab knows it
    basis: str | None = None  # the text that the tab last had from the server


@dataclass(frozen=True, slots=True)
class Part:
    key: str
    label: str
    language: str
    name: str
    is_builtin: bool
    text: str  # the file's
    version: str
    problem: str
    revision: int
    draft: str | None
    can_undo: bool
    conflict: tuple[list[int], list[int]] | None  # the file has changed under the draft: the lines that differ


class Workspace:
    def __init__(self, job: Job, job_file: Path | None) -> None:
        self.job, self.job_file = job, job_file
        self.folder = job_file.parent if job_file else Path()
        self.drafts = Drafts(job.state / f"drafts-{job_file.stem + '-' if job_file else ''}{job.name}.json")
        self._job_version = self._version_of_job_file()
        self._last_read: dict[str, str] = {}

    @property
    def paths(self) -> dict[str, Path]:
        job = self.job
        frame = {"frame": job.frame or builtin("frames/bibjson.jsonld")} if job.makes_bibjson else {}
        mapping = {"enumerate": job.enumerate_file, "dump": job.dump_file, "xslt": job.xslt_file, **frame}
        return mapping | job.vocabulary_files

    @property
    def readable_folder(self) -> Path:
        """The job's folder, unless the job keeps its stylesheet elsewhere."""
        mapping, folder = self.job.xslt_file.resolve(), self.folder.resolve()
        return folder if is_builtin(mapping) or mapping.is_relative_to(folder) else mapping.parent

    @property
    def has_drafts(self) -> bool:
        return any(slot.draft and key in self.paths for key, slot in self.drafts.read().items())

    @property
    def edits(self) -> dict[str, str]:
        """The texts to use in place of files: the drafts, and what is known of files that cannot be used."""
        parts = [part for part in self.parts() if part.draft is not None or (part.problem and part.text)]
        return {part.key: part.text if part.draft is None else part.draft for part in parts}

    @property
    def is_outdated(self) -> bool:
        return self._version_of_job_file() != self._job_version

    def parts(self) -> list[Part]:
        slots = self.drafts.read()
        return [self._part(key, slots[key]) for key in self.paths]

    def label(self, key: str) -> str:
        kind, _, number = key.partition("-")
        return f"{_KINDS[kind][0]} {number}".strip()

    def key_of(self, file: str | None) -> str | None:
        """The editor that holds a file which an error names."""
        if file == _KINDS["frame"][2] and self.job.makes_bibjson:  # the name that an unsaved frame goes by
            return "frame"
        return next((key for key, path in self.paths.items() if file and Path(file).resolve() == path.resolve()), None)

    def take(self, typed: Mapping[str, Typed], *, drops_others: bool = False) -> str:
        """Keep what a tab has typed. If another tab has typed meanwhile, both are kept. Returns what to tell her."""
        said = ""
        if not typed and not drops_others:
            return said
        with self.drafts.changing() as slots:
            for key in slots.keys() - typed.keys() if drops_others else ():
                slots[key].draft = None
            for key, (text, version, basis) in ((key, msgspec.structs.astuple(each)) for key, each in typed.items()):
                file, draft = self._file(key), slots[key].draft
                if draft is None or basis is None:
                    is_current = version == file.version or basis == file.text
                    draft = Draft(text, file.version, file.text) if is_current else Draft(text, version, basis or "")
                elif basis != draft.text:
                    text, has_clash = merged(basis, text, draft.text, "the other tab's")
                    said = f"Edits from another tab were merged with these. {_CLASH * has_clash}"
                slots[key].draft = None if text == file.text else msgspec.structs.replace(draft, text=text)
        return said

    def act(self, key: str, action: Action, seen_version: str) -> str:
        """Discard a draft or take it back, or settle its conflict with the version of the file that she has seen."""
        with self.drafts.changing() as slots:
            slot, file = slots[key], self._file(key)
            if action == "undo":
                slot.draft, slot.discarded = slot.discarded, slot.draft
                return "Your edits are back."
            if (draft := slot.draft) is None:
                return ""
            if action in ("keep", "merge") and seen_version != file.version:
                raise SetupError("has changed once more. Look at it again.", str(self.paths[key]))
            if action == "keep":
                slot.draft = Draft(draft.text, file.version, file.text)
                return "Your text stays. Save will write it over the file's."
            said = "Your edits were discarded."
            slot.draft, slot.discarded = None, draft
            if action == "merge":
                text, has_clash = merged(draft.base, draft.text, file.text, "the file's")
                slot.draft = None if text == file.text else Draft(text, file.version, file.text)
                said = f"Both sets of changes are merged, and not saved yet. {_CLASH * has_clash}"
            elif action == "copy":
                slot.draft = draft  # until it is safe
                write_file(copy := free_name(self.folder / self.paths[key].name), draft.text)
                slot.draft, said = None, f"Your text was saved as {copy}. This is the file as it is on disk."
            return said

    def map_as(self, choice: Choice) -> int:
        """Add the template to the stylesheet's draft, and return its line."""
        with self.drafts.changing() as slots:
            file = self._file("xslt")
            draft = slots["xslt"].draft or Draft(file.text, file.version, file.text)
            text, line = mapped(draft.text, Sheets.read(self.job, draft.text, self.readable_folder), choice)
            slots["xslt"].draft = msgspec.structs.replace(draft, text=text)
        return line

    def save(self) -> tuple[list[str], list[str]]:
        """Write each draft that can be. Returns what was done, and what could not be."""
        said, problems = [], []
        with self.drafts.changing() as slots:
            for key in self.paths:
                file, draft = self._file(key), slots[key].draft
                try:
                    if draft or (file.problem and file.text):
                        said.append(self._save(key, file, draft or Draft(file.text, file.version)))
                        slots[key].draft = slots[key].discarded = None
                except SetupError as error:
                    problems.append(str(error))
        return said, problems

    def _file(self, key: str) -> OnDisk:
        file = read_file(self.paths[key], is_xml=key == "xslt")
        if file.version:
            self._last_read[key] = file.text
        return file._replace(text=self._last_read.get(key, ""))

    def _part(self, key: str, slot: Slot) -> Part:
        path, file, draft = self.paths[key], self._file(key), slot.draft
        if draft and draft.text == file.text:
            draft = None
        return Part(
            key,
            self.label(key),
            _KINDS[key.partition("-")[0]][1],
            f"the built-in {path.name}" if is_builtin(path) else str(path),
            is_builtin(path),
            *file,
            slot.revision,
            draft.text if draft else None,
            slot.discarded is not None,
            differing_lines(draft.text, file.text) if draft and _is_in_conflict(draft, file) else None,
        )

    def _save(self, key: str, file: OnDisk, draft: Draft) -> str:
        path = self.paths[key]
        if _is_in_conflict(draft, file):
            raise SetupError(
                "was changed on disk after you began, so it was not saved. Choose what to keep.", str(path)
            )
        if clash := re.search("^<<<<<<< yours$", draft.text, re.MULTILINE):
            line = draft.text.count("\n", 0, clash.start()) + 1
            raise SetupError(f"was not saved. {_CLASH}", str(path), line)
        text = _OTHER_ENCODING.sub(r"\1UTF-8", draft.text) if key == "xslt" else draft.text
        if not is_builtin(path):
            write_file(path, text)
            return f"Saved {path}."
        copy = free_name(self.folder / _KINDS[key][2])
        pointed = self.job_file and with_key(self.job_file, key, copy.name)
        was_outdated = self.is_outdated
        write_file(copy, text)
        if self.job_file and pointed:
            write_file(self.job_file, pointed)
            self._job_version = self._job_version if was_outdated else self._version_of_job_file()
        self.job = msgspec.structs.replace(self.job, **{key: (copy,) if key == "vocabulary" else copy})
        advice = f"to name as '{key}' in a job file" if key == "vocabulary" else f"to use with --{key} {copy}"
        return f"Saved as {copy}, {f'which {self.job_file} now uses' if pointed else advice}."

    def _version_of_job_file(self) -> bytes | None:
        return self.job_file.read_bytes() if self.job_file and self.job_file.is_file() else None


def _is_in_conflict(draft: Draft, file: OnDisk) -> bool:
    return file.version not in ("", draft.version) and file.text not in (draft.text, draft.base)
