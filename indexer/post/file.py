"""A file as the target. It is written beside its place, and moved there only when complete."""

import os
import stat
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import msgspec
from lxml import etree

from indexer.errors import SetupError
from indexer.post.document import IRI
from indexer.post.target import Layout, Posting, Target


class JsonLines:
    """How documents are spelled in a file."""

    def opening(self) -> bytes:
        return b""

    def spell(self, body: dict[str, Any]) -> bytes:
        return msgspec.json.encode(body) + b"\n"

    def closing(self) -> bytes:
        return b""


class SolrXml(JsonLines):
    def opening(self) -> bytes:
        return b'<?xml version="1.0" encoding="UTF-8"?>\n<add>\n'

    def spell(self, body: dict[str, Any]) -> bytes:
        doc = etree.Element("doc")
        for name, values in body.items():
            for value in values if isinstance(values, list) else [values]:
                etree.SubElement(doc, "field", name=name).text = value
        return etree.tostring(doc, encoding="utf-8") + b"\n"

    def closing(self) -> bytes:
        return b"</add>\n"


class BinaryMarc(JsonLines):
    def spell(self, body: dict[str, Any]) -> bytes:
        from indexer.output.marc.writing import binary

        try:
            return binary(body.get("fullrecord", ""))
        except ValueError as error:
            raise SetupError(
                f"A .mrc file takes MARC, but the stylesheet made a document of <{body[IRI]}> whose fullrecord is not. "
                "Leave that field to ldindex, or give --out FILE.jsonl."
            ) from error


class FileTarget(Target):
    def __init__(self, path: Path, layout: Layout, spelling: JsonLines) -> None:
        self.label, self.layout, self._spelling = str(path), layout, spelling
        self._path = path.resolve()
        self._partial = self._path.with_name(f".{self._path.name}.partial")
        self._file: IO[bytes] | None = None

    def begin(self) -> None:
        try:
            if self._path.exists() and not self._path.is_file():
                raise SetupError("is not a plain file. Give --out a file's name.", self.label)
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self._partial.open("wb", buffering=0)  # a buffer would be copied into forked workers
            if self._path.exists():
                self._partial.chmod(stat.S_IMODE(self._path.stat().st_mode))
        except OSError as error:
            raise SetupError(f"cannot be written ({error.strerror}).", self.label) from error
        self._write(self._spelling.opening())

    def post(self, postings: Sequence[Posting]) -> dict[str, str]:
        self._write(b"".join([self._spelling.spell(self.layout.body(*posting)) for posting in postings]))
        return {}

    def finish(self) -> None:
        assert self._file is not None
        self._write(self._spelling.closing())
        os.fsync(self._file.fileno())
        self._partial.replace(self._path)

    def close(self) -> None:
        if self._file is not None:
            self._file.close()
            self._partial.unlink(missing_ok=True)

    def _write(self, content: bytes) -> None:
        assert self._file is not None
        while content:
            content = content[self._file.write(content) :]
