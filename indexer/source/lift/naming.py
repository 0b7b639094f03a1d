"""Stable IRIs for lifted records. Record ids hang on them, so these rules never change.

That is why an entry is named from its values as the file has them, split by the fixed rules in this module, and
before `corrections` reads them with more care.
"""

import hashlib
import json
import re
import unicodedata
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

from pyoxigraph import NamedNode

from indexer.errors import SetupError
from indexer.source.files.decoding import checked_base
from indexer.source.files.inputs import Reading
from indexer.source.lift.reference import Reference, plain_doi


@dataclass(frozen=True, slots=True)
class Identity:
    doi: str | None
    key: str
    work: str  # a digest of title, authors and year
    content: str  # a digest of everything

    @property
    def path(self) -> str:
        if self.doi:
            return f"doi/{quote(self.doi.lower())}"
        return f"id/{quote(self.key, safe='')}" if self.key else f"work/{self.work}"

    @property
    def paths(self) -> list[str]:
        """The one that it wants, and those that it takes if another entry has that."""
        return [self.path, f"{self.path}/{self.work}", f"{self.path}/{self.content}"]


def digest(*parts: object) -> str:
    return hashlib.sha256("\x1f".join(map(str, parts)).encode(errors="replace")).hexdigest()[:20]


def work_digest(title: str, authors: list[str], year: str) -> str:
    parts = (unicodedata.normalize("NFC", part).casefold() for part in (title, *authors, year))
    return digest(*("".join(filter(str.isalnum, part)) for part in parts))


def lifted_base(base: str | None) -> str:
    base = checked_base(base)
    return base if base.endswith(("/", "#", ":", "=")) else base + "/"


def authority_iri(key: str, base: str) -> str:
    """The resource that a repository's authority key stands for."""
    if key.startswith(("http://", "https://")):
        return key
    if re.fullmatch(r"[\dX]{4}(-[\dX]{4}){3}", key):
        return f"https://orcid.org/{key}"
    return base + "authority/" + quote(key, safe="!*'()@")


def identity_of(given: Reference) -> Identity:
    reference = given.split(_people, _keywords)
    dois = map(plain_doi, reference.fields.get("doi", []))
    authors = [name.text for name in reference.names.get("author", [])]
    return Identity(
        doi=None if reference.first("control_number") else next(filter(None, dois), None),
        key=reference.first("control_number") or reference.first("id"),
        work=work_digest(reference.full_title, authors, _year(reference)),
        content=digest(sorted(reference.fields.items()), sorted(reference.names.items()), reference.bibjson),
    )


def _people(text: str) -> list[str]:
    if re.search(r"[;|\n]", text):
        return re.split(r"[;|\n]", text)
    parts = re.split(r"\s+(?:and|AND|&)\s+", text)
    are_people = all(" " in part.strip() for part in parts) and not re.search(r" (of|for|on) ", parts[0])
    return parts if "," in text or are_people else [text]


def _keywords(text: str) -> list[str]:
    return re.split(r"[;|\n]" if re.search("[;|]", text) else "[,\n]", text)


def _year(reference: Reference) -> str:
    written = reference.first("date") or reference.first("year")
    if year := re.search(r"(?<!\d)\d{4}(?!\d)", f"{reference.first('year')} {written}"):
        return year[0]
    return "" if written.isdecimal() and len(written) > 4 else written[:4]


@dataclass(frozen=True, slots=True)
class _Holder:
    work: str
    content: str


@dataclass(frozen=True, slots=True)
class Claim:
    iri: NamedNode
    is_repeat: bool


class Namer:
    """Gives each entry of a source an IRI of its own.

    Where entries compete for one, the state folder notes which got which, so that an IRI does not pass to a rival
    when its entry is removed or the file is sorted.
    """

    def __init__(self, reading: Reading, notes: str = "shared-names") -> None:
        self._base = lifted_base(reading.job.base)
        self._reading, self._warnings, self._notes = reading, reading.warnings, notes
        self._file = reading.job.state / f"{notes}-{reading.job.name}.json"
        self._taken: dict[str, _Holder] = {}
        self._longer: dict[str, list[str]] = {}  # by the path that was wanted

    @cached_property
    def _remembered(self) -> dict[str, _Holder]:
        return _read_holders(self._file)

    def name(self, identity: Identity, place: str) -> NamedNode | None:
        """None for an exact repeat."""
        claim = self.claim(identity, place)
        return None if claim.is_repeat else claim.iri

    def claim(self, identity: Identity, place: str) -> Claim:
        path, holder = identity.path, _Holder(identity.work, identity.content)
        self._reading.claim(f"{self._notes} {path}")
        candidates = identity.paths
        for candidate in candidates:
            if self._taken.get(candidate) == holder:
                self._warnings.add("An entry that repeats another exactly was read once", place)
                return Claim(NamedNode(self._base + candidate), is_repeat=True)
        free = [candidate for candidate in candidates if candidate not in self._taken]
        its_own = [candidate for candidate in free if self._remembered.get(candidate) == holder]
        unclaimed = [candidate for candidate in free if self._remembered.get(candidate, holder).work == holder.work]
        chosen = [*its_own, *unclaimed, candidates[-1]][0]
        if path in self._taken or path in self._longer:
            self._warnings.add(
                "Two different entries share a DOI, a key, or title, authors and year. Both were kept",
                f"{place}: {path}",
            )
        if chosen != path:
            self._longer.setdefault(path, []).append(chosen)
        self._taken[chosen] = holder
        return Claim(NamedNode(self._base + chosen), is_repeat=False)

    def withdraw(self, identity: Identity) -> list[NamedNode]:
        """Take back the IRIs of the entries so far that have this DOI or key."""
        self._reading.claim(f"{self._notes} {identity.path}")
        paths = [identity.path, *self._longer.pop(identity.path, [])]
        return [NamedNode(self._base + path) for path in paths if self._taken.pop(path, None)]

    def remember(self) -> None:
        paths = [path for wanted, longer in self._longer.items() for path in (wanted, *longer) if path in self._taken]
        holders = self._remembered | {path: self._taken[path] for path in paths}
        if holders == self._remembered:
            return
        unfinished = self._file.with_suffix(".unfinished")
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            unfinished.write_text(json.dumps({path: asdict(holder) for path, holder in holders.items()}))
            unfinished.replace(self._file)
        except OSError as error:
            self._warnings.add(
                "Which entry has which shared IRI could not be noted. Make the state folder writable",
                f"{self._base}{paths[0]}: {error.strerror}",
            )


def _read_holders(file: Path) -> dict[str, _Holder]:
    try:
        return {path: _Holder(**holder) for path, holder in json.loads(file.read_bytes()).items()}
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError, TypeError, AttributeError) as error:
        raise SetupError("cannot be read. Restore it, or remove it to name entries afresh.", str(file)) from error
