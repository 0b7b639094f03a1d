"""What ldindex knows about vocabularies: the files in vocabulary/, and a job's additions to them."""

import difflib
import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from indexer.builtin import PROFILES, builtin
from indexer.errors import SetupError
from indexer.synonyms import Synonyms
from indexer.text import read_text

Table = dict[str, list[str]]

# The keys of these tables are names that the rules know. The other tables take new keys as well.
_FIXED_TABLES = frozenset(
    {
        "properties",
        "classes",
        "notes",
        "words",
        "role-groups",
        "format-hints",
        "link-limits",
        "belongings",
        "hierarchy",
        "headings",
        "field-names",
        "xml",
    }
)
_TABLES_OF_PROPERTIES = (
    "properties",
    "links",
    "parts",
    "parts-pointing-in",
    "link-limits",
    "left-out",
    "unread",
    "belongings",
    "hierarchy",
    "headings",
    "read-as",
    "narrower",
    "labels",
)
_TABLES_BY_PROFILE = ("links", "parts", "parts-pointing-in", "left-out", "unread", "endings", "marks")
# A link with one of these meanings also says something of the resource that it points to.
TWO_WAY = ("same-as", "replaces", "focus")
# Where a resource's label is sought, best first.
LABELS = ("heading", "preferred", "label", "name", "title", "value")
_MEDIA_TYPES = {"image": "image file", "audio": "Audio", "video": "Video"}
_CREATIVE_COMMONS = re.compile(r"creativecommons\.org/licenses/(by[a-z-]*)/(?:(\d\.\d)/(?:([a-z]{2}|igo)/)?)?")
# As the whole text, or as the last step of an address, such as SPDX's CC-BY-SA-4.0 and the EU's CC_BYSA_4_0.
_CREATIVE_COMMONS_CODE = re.compile(
    r"(?i)(?:^|^\S*/)cc[ _-]?(?P<terms>by(?:[ _-]?(?:nc|nd|sa))*)(?:[ _/-]+(?P<version>\d[._]?\d))?(?:\.html)?/+$"
)


class Vocabulary:
    """Where a job's file and a built-in one disagree about a term, the job's counts, because it comes later."""

    def __init__(self, tables: dict[str, Table]) -> None:
        self.tables = tables
        self.synonyms = Synonyms(self.pairs("read-as", all_keys=False), self.pairs("narrower"))
        stated = [(iri, meaning) for meaning, names in tables["properties"].items() for iri in self._iris(names)]
        through_others = [(other, meaning) for iri, meaning in stated for other in self.synonyms.others(iri)]
        self.meaning_of_property = {f"<{iri}>": meaning for iri, meaning in (*through_others, *stated)}
        self.label_of = {iri: label for label, names in tables["labels"].items() for iri in self._iris(names)}
        self.classes = {kind: frozenset(names) for kind, names in tables["classes"].items()}
        self.note_kind_of_class = _inverted(tables["notes"])
        self.articles = {language: frozenset(map(str.lower, words)) for language, words in tables["articles"].items()}
        self.form_subdivisions = frozenset(map(str.lower, tables["words"]["form-subdivisions"]))
        self.main_roles = frozenset(tables["role-groups"]["main"])
        self.maker_roles = self.main_roles.union(tables["role-groups"]["makers"])
        self.unshown_roles = frozenset(tables["role-groups"]["unshown"])
        self._placeholders = frozenset(map(_letters, tables["words"]["placeholders"]))
        self.secondary_role_words = frozenset(tables["role-groups"]["secondary"])
        self._role_of_word = {word.lower().strip(" .,"): code for word, code in _inverted(tables["roles"]).items()}
        format_of_term = _inverted(tables["format-hints"]) | _inverted(tables["formats"])
        self._format_of_term = {
            "/".join(_segments(term)[-2:]): name for term, name in format_of_term.items() if "*" not in term
        }
        self._format_of_part = {term.strip("*"): name for term, name in format_of_term.items() if "*" in term}
        corporate = "|".join(re.escape(word).replace(r"\*", r"\w*") for word in tables["words"]["corporate"])
        self._corporate_word = re.compile(rf"(?<![^\W\d])(?:{corporate})(?!\w)", re.IGNORECASE)
        # The same few terms come again in record after record.
        self.role_code = lru_cache(maxsize=2048)(self._role_code)
        self.format_of = lru_cache(maxsize=4096)(self._format_of)
        self.is_music = lru_cache(maxsize=4096)(self._is_music)
        self.sounds_corporate = lru_cache(maxsize=8192)(self._sounds_corporate)
        self.rights_name = lru_cache(maxsize=1024)(self._rights_name)
        self.class_names = lru_cache(maxsize=4096)(self._class_names)
        self.kinds_of = lru_cache(maxsize=4096)(self._kinds_of)

    def __reduce__(self) -> tuple[Any, ...]:
        return Vocabulary, (self.tables,)

    @classmethod
    def read(cls, additions: Sequence[Path] = (), unsaved: Mapping[Path, str] | None = None) -> "Vocabulary":
        if not additions:
            return _built_in()
        tables = {name: dict(table) for name, table in _built_in().tables.items()}
        for file in additions:
            _extend(tables, file, unsaved[file] if unsaved and file in unsaved else read_text(file))
        return cls(tables)

    def expand(self, name: str) -> list[str]:
        """The IRIs for a prefixed name, or for an IRI that is written out, with those that are read as them."""
        iris = self._iris([name])
        return iris + [other for iri in iris for other in self.synonyms.others(iri)]

    def extended(self, additions: dict[str, Table]) -> "Vocabulary":
        tables = {name: dict(table) for name, table in self.tables.items()}
        for name, table in additions.items():
            for key, terms in table.items():
                _add(tables[name], key, terms, may_repeat=True)
        return Vocabulary(tables)

    def pairs(self, table: str, *, all_keys: bool = True) -> list[tuple[str, str]]:
        """Each key of a table with each of its terms, as IRIs. Without ``all_keys``, a key has one namespace."""
        return [
            (key, iri)
            for name, terms in self.tables[table].items()
            for key in self._iris([name])[: None if all_keys else 1]
            for iri in self._iris(terms)
            if iri != key
        ]

    def is_placeholder(self, text: str) -> bool:
        """Whether it only says that there is no value, as "N/A, N/A" does."""
        return len(text) < 40 and all(_letters(part) in self._placeholders for part in text.split(",") if part)

    def _iris(self, names: Iterable[str]) -> list[str]:
        return [iri for name in names for iri in _expanded(name, self.tables["prefixes"])]

    def _class_names(self, term: str) -> tuple[str, ...]:
        """The local names of a class, and of those that it is read as."""
        iris = (term[1:-1], *self.synonyms.read_as(term[1:-1]))
        return tuple(iri.rstrip("/#").rpartition("/")[2].rpartition("#")[2] for iri in iris)

    def predicates(self, *meanings: str) -> frozenset[str]:
        """The properties with one of these meanings, in angle brackets."""
        return frozenset(term for term, meaning in self.meaning_of_property.items() if meaning in meanings)

    def terms(self, table: str, key: str) -> frozenset[str]:
        """The properties or classes that a table lists under a key, in angle brackets."""
        return frozenset(f"<{iri}>" for name in self.tables[table].get(key, ()) for iri in self.expand(name))

    def role_word(self, role: str) -> str:
        """The term for a relator code. Any other role is its own term."""
        words = self.tables["roles"].get(role)
        return words[0] if words else role if len(role) != 3 else ""

    def _rights_name(self, address: str, table: str = "rights") -> str:
        """The short name of a licence, a rights statement or, in the table 'access', a kind of access."""
        bare = re.sub(r"^https?://(www\.)?", "", address.rstrip(". ")) + "/"
        for name, starts in reversed(self.tables[table].items()):
            if bare.lower().startswith(tuple(re.sub(r"^https?://(www\.)?", "", start).lower() for start in starts)):
                return name
        if table == "rights" and (licence := _CREATIVE_COMMONS.match(bare)):
            return " ".join(["CC", *(part.upper() for part in licence.groups() if part)])
        if table == "rights" and (licence := _CREATIVE_COMMONS_CODE.search(bare)):
            terms = re.sub("[^A-Z]", "", licence["terms"].upper())
            version = licence["version"] and re.sub(r"(\d)\D?(\d)", r" \1.\2", licence["version"])
            return f"CC {'-'.join(re.findall('..', terms))}{version or ''}"
        return ""

    def is_open_licence(self, name: str) -> bool:
        """Whether a licence of this usual name lets anyone read the work."""
        return name.startswith("CC BY") or name in self.tables["words"]["open-licences"]

    def is_about_a_work(self, label: str) -> bool:
        """Whether a link with this label leads to something about the work, and not to the work."""
        return label.lower().lstrip("[( ").startswith(tuple(self.tables["words"]["links-about"]))

    def _kinds_of(self, classes: tuple[str, ...]) -> frozenset[str]:
        """What a resource of these classes is: a person, a place, a series and so on."""
        return frozenset(kind for kind, names in self.classes.items() if not names.isdisjoint(classes))

    def _role_code(self, role: str) -> str:
        """The code for a relator IRI, code or word. An unknown word stays as it is; an unknown IRI gives nothing."""
        is_iri = "://" in role
        word = re.split("[/#]", role.rstrip("/"))[-1].removesuffix(".html") if is_iri else role
        key = word.lower().strip(" .,")
        if code := self._role_of_word.get(role.lower()) or self._role_of_word.get(key):
            return code
        if len(key) == 3 and key.isalpha() and (not is_iri or "relators" in role):
            return key
        return "" if is_iri else role.strip(" ,")

    def _format_of(self, term: str) -> str:
        """The format or the hint that a class, label or media type stands for."""
        segments = _segments(term)
        if len(segments) == 2 and segments[0] in _MEDIA_TYPES:
            return _MEDIA_TYPES[segments[0]]
        known, last = self._format_of_term, segments[-1]
        return known.get("/".join(segments[-2:])) or known.get(last) or known.get(last.removesuffix("s"), "")

    def _is_music(self, term: str) -> bool:
        segments, known = _segments(term), self.tables["words"]["music"]
        return segments[-1] in known or "/".join(segments[-2:]) in known

    def format_within(self, label: str) -> str:
        """The format that some part of a longer label points to."""
        letters = _letters(label)
        return next((name for part, name in self._format_of_part.items() if part in letters), "")

    def _sounds_corporate(self, name: str) -> bool:
        return bool(self._corporate_word.search(name))


def _expanded(name: str, prefixes: Table) -> list[str]:
    prefix, _, local = name.partition(":")
    namespaces = prefixes.get(prefix) if local else None
    return [namespace + local for namespace in namespaces] if namespaces else [name.strip("<>")]


def _segments(term: str) -> list[str]:
    segments = re.split("[/#]", term.lower().rstrip("/").removesuffix(".html"))
    return [re.sub(r"[\W_]", "", segment) for segment in segments]


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))


def _inverted(table: Table) -> dict[str, str]:
    return {term: key for key, terms in table.items() for term in terms}


@cache
def _built_in() -> Vocabulary:
    tables: dict[str, Table] = {}
    for file in sorted(builtin("vocabulary").glob("*.toml")):
        tables |= tomllib.loads(file.read_text(encoding="utf-8"))
    return Vocabulary(tables)


def _extend(tables: dict[str, Table], file: Path, text: str) -> None:
    def fault(problem: str, near: str) -> SetupError:
        lines = enumerate(text.split("\n"), 1)
        line = next((number for number, line in lines if near in line.partition("# ")[0]), None)
        return SetupError(problem, str(file), line)

    try:
        additions = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        problem = f"not valid TOML: {error}. Text goes between straight quotes."
        raise SetupError(problem, str(file), int(place[1]) if place else None) from error
    for name, table in sorted(additions.items(), key=lambda item: item[0] != "prefixes"):
        if name not in tables or not isinstance(table, dict):
            raise fault(f"a vocabulary file has no table [{name}]. {_choices(name, tables)}", name)
        for key, given in table.items():
            terms = given if isinstance(given, list) else [given]
            if not all(isinstance(term, str) and term.strip() for term in terms):
                raise fault(f"'{key}' takes a list of texts in quotes.", key)
            if name in _FIXED_TABLES and key not in tables[name]:
                raise fault(f"[{name}] has no key '{key}'. {_choices(key, tables[name])}", key)
            if name in _TABLES_BY_PROFILE and key not in PROFILES:
                raise fault(f"there is no profile '{key}'. {_choices(key, PROFILES)}", key)
            keys = [key] if name in ("read-as", "narrower") else []
            for term in (*keys, *terms) if name in _TABLES_OF_PROPERTIES else ():
                if prefix := _undeclared_prefix(term, tables["prefixes"]):
                    raise fault(f"the prefix '{prefix}' is not declared. Add it under [prefixes].", term)
            if name in ("classes", "notes"):
                terms = [re.split("[/#:]", term.strip("<>"))[-1] for term in terms]
            elif name in ("formats", "format-hints", "roles", "rights", "access"):
                terms = [iri for term in terms for iri in _expanded(term, tables["prefixes"])]
            _add(
                tables[name],
                key,
                terms,
                may_repeat=name in ("prefixes", "articles", "classes", "narrower", *_TABLES_BY_PROFILE),
            )


def _add(table: Table, key: str, terms: list[str], may_repeat: bool) -> None:
    """Where a term can have only one meaning, it loses the one that it had."""
    if not may_repeat:
        taken = {term.lower() for term in terms}
        for other, known in table.items():
            table[other] = [term for term in known if term.lower() not in taken]
    table[key] = [*table.get(key, []), *terms]


def _undeclared_prefix(term: str, prefixes: Table) -> str:
    if re.match(r"<|https?://|urn:", term):
        return ""
    used = (name.partition(":")[0] for name in re.split(r"[\s|/]+", term) if name not in ("", "*"))
    return next((prefix for prefix in used if prefix not in prefixes), "")


def _choices(written: str, known: Iterable[str]) -> str:
    near = difflib.get_close_matches(written, list(known), 1)
    return f"Did you mean '{near[0]}'?" if near else f"Choose from: {', '.join(sorted(known))}."
