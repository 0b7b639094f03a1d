"""A job: everything that says what to index, how, and where to."""

import codecs
import difflib
import os
import re
import tomllib
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from indexer.builtin import AUTHORITY_PROFILES, PROFILES, builtin
from indexer.errors import SetupError
from indexer.text import read_text

DEFAULT_JOB_FILE = "ldindex.toml"
_BATCH_WITH_FULLTEXT = 10

Count = Annotated[int, Meta(ge=1)]
Positive = Annotated[float, Meta(gt=0)]


class _Unnamed(tuple[str, ...]):
    """The languages of a job that names none."""


class Harvest(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The ``[harvest]`` table: an OAI-PMH repository."""

    url: str
    sets: tuple[str, ...] = ()
    metadata_prefix: str | None = None


class Web(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    """The ``[web]`` table: resources that are fetched one by one."""

    sitemap: str | None = None
    iris: Path | None = None
    islandora: bool = False
    language_prefixes: tuple[str, ...] = ()


class Job(msgspec.Struct, frozen=True, kw_only=True):
    """The settings of one feed. Each is a key of the job file; docs/reference.md describes them."""

    source: tuple[str, ...] = ()
    graph: tuple[str, ...] = ()
    encoding: str | None = None
    contexts: dict[str, Path] = {}
    fetch_contexts: bool = False
    base: str | None = None
    lift_xslt: Path | None = None
    harvest: Harvest | None = None
    web: Web | None = None
    follow: tuple[str, ...] = ()
    fulltext: tuple[str, ...] = ()
    follow_days: Annotated[float, Meta(ge=0)] = 30

    profile: str = "dcterms"
    enumerate: Path | None = None
    dump: Path | None = None
    xslt: Path | None = None
    frame: Path | None = None
    withhold: Path | None = None
    shape: Literal["nested", "typed", "flat"] = "nested"
    incoming_cap: Annotated[int, Meta(ge=0)] = 1000
    languages: tuple[str, ...] = _Unnamed(["en"])
    vocabulary: tuple[Path, ...] = ()
    links: bool = True
    authorities: tuple[str, ...] = ()
    broader: Annotated[int, Meta(ge=0, le=20)] = 0
    fullrecord: bool = False
    record_format: str | None = None
    parameters: dict[str, str] = {}
    vufind_home: Path | None = None

    solr: str | None = None
    elasticsearch: str | None = None
    out: Path | None = None
    bibjson: bool = False
    alias: str = "ldindex"
    catalogue: str | None = None
    duplicates: Literal["keep", "skip"] = "keep"
    matches: Path | None = None
    mapping: Path | None = None

    name: str = "ld"
    state: Path = Path(".ldindex")
    first_indexed: Literal["arrival", "deposit"] = "arrival"
    limit: Count | None = None
    since: str | None = None
    changes: Path | None = None
    watch: bool = False
    full: bool = False
    dry_run: bool = False
    allow_deletes: bool = False
    release_withheld: bool = False
    adopt: bool = False
    json: bool = False
    metrics: Path | None = None

    workers: Count | None = None
    scheduler: str | None = None
    batch_size: Annotated[int, Meta(ge=1, le=1000)] = 200
    snapshot: bool = True
    rate: Positive | None = None
    timeout: Positive = 300
    patience: Annotated[float, Meta(ge=0)] = 60

    def __post_init__(self) -> None:
        _accept_plain_values(self)
        _check(self)

    @classmethod
    def load(cls, file: Path | str | None = None, **settings: Any) -> "Job":
        """Read a job file. Keyword settings win over its keys, and their paths count from the working directory."""
        from_file = _read_job_file(Path(file)) if file is not None else {}
        if any(settings.get(target) for target in _TARGETS):
            from_file = {key: value for key, value in from_file.items() if key not in _TARGETS}
        if "profile" in settings and _are_for_different_cores(settings["profile"], from_file.get("profile")):
            others = (*_OF_ONE_CORE, *(("harvest", "web") if settings.get("source") else ()))
            from_file = {key: value for key, value in from_file.items() if key not in others}
        given = _convert(settings, Path(), None)
        for table in ("parameters", "contexts"):
            given[table] = {**from_file.get(table, {}), **given.get(table, {})}
        return cls(**{**from_file, **given})

    @property
    def endpoint(self) -> str | None:
        return self.source[0] if self.source and is_url(self.source[0]) else None

    @property
    def makes_bibjson(self) -> bool:
        return self.bibjson or self.elasticsearch is not None or (self.frame is not None and self.solr is None)

    @property
    def makes_marc(self) -> bool:
        is_marc_file = self.out is not None and self.out.suffix.lower() == ".mrc"
        return (self.fullrecord or self.record_format == "marc" or is_marc_file) and not self.makes_bibjson

    @property
    def records_a_batch(self) -> int:
        """A batch's documents are in memory together, and with their files' texts they are large."""
        return min(self.batch_size, _BATCH_WITH_FULLTEXT) if self.fulltext else self.batch_size

    @property
    def names_languages(self) -> bool:
        return not isinstance(self.languages, _Unnamed)

    @property
    def enumerate_file(self) -> Path:
        return self.enumerate or builtin(f"queries/{self.profile}/enumerate.rq")

    @property
    def dump_file(self) -> Path:
        return self.dump or builtin(f"queries/{self.profile}/dump.rq")

    @property
    def vocabulary_files(self) -> dict[str, Path]:
        """By the names under which they are edited. A job that has none is offered an empty one."""
        files = self.vocabulary or (builtin("examples/vocabulary.toml"),)
        return {f"vocabulary{f'-{number}' * (number > 1)}": file for number, file in enumerate(files, 1)}

    @property
    def xslt_file(self) -> Path:
        return self.xslt or builtin(f"xslt/{self.profile}.xsl")


_TARGETS = ("solr", "elasticsearch", "out")
# Keys that cannot serve a run for VuFind's other core.
_OF_ONE_CORE = ("enumerate", "dump", "xslt", "fullrecord", "record_format", "catalogue", "duplicates", "fulltext")
_FIELDS = {field.name: field.type for field in msgspec.structs.fields(Job)}
_LISTS = ("source", "graph", "follow", "fulltext", "languages", "authorities", "vocabulary")
_PATHS = tuple(name for name, kind in _FIELDS.items() if kind in (Path, Path | None))
_SHORT_PARAMETERS = ("institution", "building", "collection")
# Job keys that a stylesheet may want as parameters. Job files that are older than a key may use its name for one.
_NEWER_KEYS = (
    "vocabulary",
    "links",
    "authorities",
    "broader",
    "fullrecord",
    "record_format",
    "metrics",
    "changes",
    "watch",
    "catalogue",
    "duplicates",
    "matches",
    "fulltext",
    "first_indexed",
)
_LIKELY_PARAMETERS = ("name", "source", "base", "languages", "alias", "mapping", *_NEWER_KEYS)


def is_url(text: str) -> bool:
    return text.lower().startswith(("http://", "https://"))


def _are_for_different_cores(profile: str, other: str | None) -> bool:
    return other is not None and (profile in AUTHORITY_PROFILES) != (other in AUTHORITY_PROFILES)


def _accept_plain_values(job: Job) -> None:
    """Let Python callers pass a string for a path, and one value for a list."""
    for key in _LISTS:
        value = getattr(job, key)
        values = [value] if isinstance(value, str | os.PathLike) else value
        if not isinstance(values, _Unnamed):
            msgspec.structs.force_setattr(job, key, tuple(map(Path if key == "vocabulary" else str, values)))
    for key in _PATHS:
        if isinstance(value := getattr(job, key), str):
            msgspec.structs.force_setattr(job, key, Path(value))


def _check(job: Job) -> None:
    if job.profile not in PROFILES:
        raise SetupError(f"There is no profile '{job.profile}'. Choose one of: {', '.join(PROFILES)}.")
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9._-]{0,59}", job.name):
        raise SetupError(
            f"The name '{job.name}' cannot start record ids. Use up to 60 letters, digits, '.', '_' and '-', "
            "beginning with a letter or digit."
        )
    if len(targets := [key for key in _TARGETS if getattr(job, key)]) > 1:
        raise SetupError(f"A job has one target, but this one has {' and '.join(targets)}. Keep one.")
    if job.bibjson and job.solr:
        raise SetupError("BibJSON goes to --out or --elasticsearch, not to Solr. Leave out --bibjson or --solr.")
    for key in ("solr", "elasticsearch"):
        if (url := getattr(job, key)) and not is_url(url):
            raise SetupError(f"--{key} takes an address that starts with http:// or https://.")
    if len(job.source) > 1 and any(map(is_url, job.source)):
        raise SetupError("A job reads one SPARQL endpoint, or files and folders. Give the endpoint as its only source.")
    if job.changes and job.source and not job.endpoint:
        raise SetupError("--changes follows a store's change log. Changes in files are found without it.")
    if job.watch and not job.changes:
        raise SetupError("--watch follows a store's change log. Name its folder with --changes.")
    if job.duplicates == "skip" and not job.catalogue:
        raise SetupError("--duplicates skip needs --catalogue, a query such as record_format:marc.")
    if job.scheduler and (job.catalogue or job.matches or job.fulltext):
        raise SetupError(
            "A cluster's workers cannot read the state folder, as 'catalogue', 'matches' and 'fulltext' need. "
            "Use --workers."
        )
    if job.fulltext and job.makes_bibjson:
        raise SetupError("--fulltext fills a field of VuFind's, which BibJSON does not have. Leave it out.")
    if job.record_format is not None and not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", job.record_format):
        raise SetupError(f"'{job.record_format}' names no record driver of VuFind's. Give ldindex or marc.")
    if job.encoding:
        try:
            codecs.lookup(job.encoding)
        except LookupError as error:
            raise SetupError(f"'{job.encoding}' is no known encoding. Try utf-8, cp1252 or iso-8859-1.") from error


def _read_job_file(file: Path) -> dict[str, Any]:
    try:
        table = tomllib.loads(read_text(file))
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        hint = "Text goes between straight quotes, and a Windows path between single ones."
        if re.search("overwrite|twice", str(error)):
            hint = "This line's key or table is set above as well. Keep one."
        raise SetupError(f"not valid TOML: {error}. {hint}", str(file), int(line[1]) if line else None) from error
    for heading in ("parameters", "contexts"):
        for key in table[heading] if isinstance(table.get(heading), dict) else ():
            if key.replace("-", "_") in _FIELDS.keys() - _LIKELY_PARAMETERS:
                raise _key_error(
                    f"'{key}' is a job key, but stands in [{heading}]. Move it above that line.", key, file
                )
    folder = file.parent
    return {"state": folder / ".ldindex", **_convert(table, folder, file)}


def _convert(table: Mapping[str, Any], folder: Path, file: Path | None) -> dict[str, Any]:
    """Check each setting's type, and anchor its paths at the folder."""

    def anchored(kind: type, value: object) -> Path:
        if not isinstance(value, str | Path):
            raise TypeError("Expected a path in quotes")
        return folder / Path(value).expanduser()

    settings: dict[str, Any] = {}
    short: dict[str, str] = {}
    for written, value in table.items():
        key = written.replace("-", "_")
        try:
            if key in _SHORT_PARAMETERS:
                short[key] = msgspec.convert(value, str)
            elif key in _FIELDS:
                settings[key] = msgspec.convert(_loosen(key, value), _FIELDS[key], dec_hook=anchored)
            else:
                near = difflib.get_close_matches(key, [*_FIELDS, *_SHORT_PARAMETERS], 1)
                hint = f"Did you mean '{near[0]}'?" if near else "The reference lists the keys."
                raise _key_error(f"'{written}' is not a job key. {hint}", written, file)
        except msgspec.ValidationError as error:
            stray = re.match(r"Object contains unknown field `(\w+)`", str(error))
            if stray and stray[1] in (*_FIELDS, *_SHORT_PARAMETERS):
                problem = f"'{stray[1]}' stands below [{written}], which has no such key. Move it above that line."
                raise _key_error(problem, stray[1], file) from error
            raise _key_error(f"'{written}' has a wrong value: {error}.", written, file) from error
    if short:
        settings["parameters"] = {**settings.get("parameters", {}), **short}
    if "source" in settings:
        settings["source"] = tuple(
            source if is_url(source) else str(anchored(Path, source)) for source in settings["source"]
        )
    return settings


def _loosen(key: str, value: Any) -> Any:
    if key in _LISTS:
        values = value if isinstance(value, list | tuple) else [value]
        return [str(item) if isinstance(item, Path) else item for item in values]
    if key in ("harvest", "web") and isinstance(value, dict):
        return {name.replace("-", "_"): item for name, item in value.items()}
    if key == "parameters" and isinstance(value, dict):
        return {name: str(item) if type(item) in (int, float) else item for name, item in value.items()}
    return value.isoformat() if isinstance(value, date) else value


def _key_error(problem: str, key: str, file: Path | None) -> SetupError:
    if file is None:
        return SetupError(problem)
    lines = enumerate(read_text(file).split("\n"), 1)
    line = next((number for number, text in lines if re.match(rf"[\s\[\"]*{re.escape(key)}\b", text)), None)
    return SetupError(problem, str(file), line)
