"""A stylesheet with every file that it names, read once.

Holding the contents lets a run notice any change to them, and lets workers on other machines do without the disk.
"""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote, urlsplit

from lxml import etree

from indexer.builtin import builtin, is_builtin
from indexer.errors import SetupError
from indexer.job import Job
from indexer.text import read_bytes
from indexer.xml import as_utf8, parse_utf8, xml_text

XSL = "{http://www.w3.org/1999/XSL/Transform}"
# libxslt's sandbox takes any other scheme for the network, so ldindex: is turned into a path that no disk has.
_BUILT_IN = "/ldindex-built-in/"
_SCHEME = re.compile(r"""(?<=["'])ldindex:(?=[\w-]+[/.])""")
_FILE_NAME = re.compile(r"""['"]([^'"\n]{1,200}\.[A-Za-z]\w{1,9})['"]""")


@dataclass(slots=True)
class Sheets:
    main: str
    vufind_home: Path | None
    confined_to: Path | None = None
    files: dict[str, bytes] = field(default_factory=dict)
    stylesheets: list[str] = field(default_factory=list)
    is_edited: bool = False

    @classmethod
    def read(cls, job: Job, text: str | None = None, confined_to: Path | None = None) -> "Sheets":
        """``text`` stands in for the main file's; ``confined_to`` is the only folder whose files may be named."""
        if job.vufind_home and not _map_folders(job.vufind_home):
            raise SetupError(
                "has no import/translation_maps. Name the folder of a VuFind install.", str(job.vufind_home)
            )
        sheets = cls(os.path.abspath(job.xslt_file), job.vufind_home, confined_to)  # noqa: PTH100
        sheets.is_edited = text is not None
        sheets._add_stylesheet(
            sheets.main, read_bytes(job.xslt_file) if text is None else b"\xef\xbb\xbf" + text.encode()
        )
        for value in job.parameters.values():
            sheets._add_if_a_file(value, sheets.main)
        for folder in _map_folders(job.vufind_home):
            sheets.files.update({str(path): read_bytes(path) for path in sorted(folder.glob("*.properties"))})
        return sheets

    def is_own(self, name: str) -> bool:
        """Whether the user has written it, or is writing it."""
        return not is_builtin(on_disk(name)) or (self.is_edited and name == self.main)

    def trees(self) -> Iterator[tuple[str, "etree._Element"]]:
        for name in self.stylesheets:
            yield name, parse_utf8(self.files[name], name).getroot()

    def locate(self, reference: str, beside: str = "") -> str | None:
        """The name that a local file goes by here, or None if the reference is to the network."""
        parts = urlsplit(reference) if re.match(r"[A-Za-z][\w+.-]+:", reference) else None
        if parts and (parts.scheme != "file" or parts.netloc not in ("", "localhost")):
            return None
        return os.path.normpath(Path(beside or self.main).parent / unquote(parts.path if parts else reference))

    def from_disk(self, name: str) -> bytes | None:
        path = on_disk(name)
        if self.confined_to and not is_builtin(path) and not path.resolve().is_relative_to(self.confined_to):
            return None
        try:
            return path.read_bytes() if path.is_file() else None
        except OSError:
            return None

    def map_names(self, name: str) -> list[str]:
        """Where a translation map may be, best first."""
        folders = [] if self.vufind_home is None else [self.vufind_home / folder for folder in _MAP_FOLDERS]
        for sheet in self.stylesheets:
            if not sheet.startswith(_BUILT_IN):
                here = Path(sheet).parent
                folders += [here, here / "translation_maps", here.parent / "translation_maps"]
        return [os.path.abspath(folder / name) for folder in folders]  # noqa: PTH100

    def _add_stylesheet(self, name: str, content: bytes) -> None:
        text = _SCHEME.sub(_BUILT_IN, xml_text(content, shown(name)))
        self.files[name] = as_utf8(text)
        self.stylesheets.append(name)
        for link in parse_utf8(self.files[name], shown(name)).getroot().iter(f"{XSL}import", f"{XSL}include"):
            href = link.get("href", "")
            other = self.locate(href, name)
            if other is None:
                problem = f"a stylesheet cannot reach the network. Save {href} beside it, and import that."
                raise SetupError(problem, shown(name), link.sourceline)
            if other not in self.stylesheets:
                if (found := self.from_disk(other)) is None:
                    raise SetupError(f"{shown(other)} cannot be read. Check the href.", shown(name), link.sourceline)
                self._add_stylesheet(other, found)
        for reference in set(_FILE_NAME.findall(text)):
            self._add_if_a_file(reference, name)

    def _add_if_a_file(self, reference: str, beside: str) -> None:
        is_map = reference.endswith(".properties")
        for name in self.map_names(reference) if is_map else [self.locate(reference, beside)]:
            if name and name not in self.files and (content := self.from_disk(name)) is not None:
                self.files[name] = content


_MAP_FOLDERS = ("local/import/translation_maps", "import/translation_maps")


def _map_folders(vufind_home: Path | None) -> list[Path]:
    folders = [] if vufind_home is None else [Path(os.path.abspath(vufind_home / f)) for f in _MAP_FOLDERS]  # noqa: PTH100
    return [folder for folder in folders if folder.is_dir()]


def on_disk(name: str) -> Path:
    return builtin(f"xslt/{name.removeprefix(_BUILT_IN)}") if name.startswith(_BUILT_IN) else Path(name)


def shown(text: str) -> str:
    """Text with its file names as the user knows them."""
    return unquote(text).replace(_BUILT_IN, "ldindex:").replace(f"{Path.cwd()}{os.sep}", "")


def parse_properties(text: str) -> Mapping[str, str]:
    """A translation map as VuFind's XSLT importer reads it: no escapes, and the last of two equal keys wins."""
    pairs = (line.partition("=") for line in text.split("\n") if not line.lstrip().startswith("#"))
    return {key.strip(): value.strip() for key, equals, value in pairs if equals}
