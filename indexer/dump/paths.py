"""Which links are followed from a record: the paths of vocabulary/links.toml, and those of the job's stylesheet."""

from dataclasses import dataclass
from typing import NamedTuple

from indexer.rdf.order import member_number
from indexer.rdf.terms import TYPE, Term
from indexer.vocabulary import Vocabulary

ANY_PROPERTY = "<*>"  # as <http://example.org/*> is any property of one namespace
ANYWHERE = "//"  # at the start of a path: from the record, or from where one of the profile's paths ends


@dataclass(frozen=True, slots=True)
class StylesheetLinks:
    """The properties that a librarian's own templates name."""

    # The paths to the descriptions that they read, as ex:printer/*/foaf:name reads that behind ex:printer.
    entered: frozenset[tuple[Term, ...]] = frozenset()
    named: frozenset[Term] = frozenset()  # all of them. ld:fact and ld:label need their values' labels.
    has_templates: bool = False  # without any, the profile's own are all that read a dump


class _Link(NamedTuple):
    """One step of a path."""

    predicates: frozenset[Term]
    namespaces: tuple[str, ...] = ()
    repeats: bool = False

    def takes(self, predicate: Term) -> bool:
        return predicate in self.predicates or (predicate.startswith(self.namespaces) and predicate != TYPE)


_Path = tuple[_Link, ...]


def _own_link(term: Term) -> _Link:
    return _Link(frozenset(), (term[:-2],)) if term.endswith("*>") else _Link(frozenset([term]))


class Stage(dict[Term, "Stage | None"]):
    """The paths that go on from some node. For each predicate it gives the stage after that link, or None."""

    def __init__(self, paths: frozenset[_Path], all_paths: "Paths") -> None:
        super().__init__()
        self._paths, self._all_paths = paths, all_paths

    def __missing__(self, predicate: Term) -> "Stage | None":
        if predicate in self._all_paths.list_links or member_number(predicate):
            self[predicate] = self
            return self
        rests = set()
        for path in self._paths:
            for at, link in enumerate(path):
                if link.takes(predicate):
                    rests.add(path[at:] if link.repeats else path[at + 1 :])
                if not link.repeats:
                    break
        self[predicate] = self._all_paths.stage(frozenset(rests)) if rests else None
        return self[predicate]


class Paths:
    def __init__(self, vocabulary: Vocabulary, profile: str, own: StylesheetLinks, skips_unread: bool) -> None:
        self._vocabulary, self._stages = vocabulary, dict[frozenset[_Path], Stage]()
        tables = vocabulary.tables
        self.list_links = vocabulary.predicates("first", "rest", "list-item", "item")
        self.named = own.named
        self.endings = tuple(tables["endings"].get(profile, ()))
        self.omitted = vocabulary.terms("left-out", profile)
        if skips_unread and not own.has_templates:
            self.omitted |= vocabulary.terms("unread", profile)
        self.members = vocabulary.terms("link-limits", "members") - own.named
        self.other_records = vocabulary.terms("link-limits", "other-records")
        self.parts_pointing_in = vocabulary.terms("parts-pointing-in", profile)

        paths = [self._path(text) for text in tables["links"].get(profile, ())]
        of_profile = [(), *paths]
        for links in own.entered:
            path = tuple(_own_link(link) for link in links if link != ANYWHERE)
            paths += [(*start, *path) for start in of_profile] if links[0] == ANYWHERE else [path]
        to_parts = _Link(vocabulary.terms("parts", profile), repeats=True)
        self.start = self.stage(frozenset((to_parts, *path) for path in paths or [()]))

    def stage(self, paths: frozenset[_Path]) -> Stage:
        if paths not in self._stages:
            self._stages[paths] = Stage(paths, self)
        return self._stages[paths]

    def _terms(self, names: list[str]) -> frozenset[Term]:
        return frozenset(f"<{iri}>" for name in names for iri in self._vocabulary.expand(name))

    def _path(self, text: str) -> _Path:
        links = []
        for step in text.split(" / "):
            names = [name.strip() for name in step.strip().removesuffix(" *").split("|")]
            namespaces = [
                f"<{iri[:-1]}" for name in names if name.endswith(":*") for iri in self._vocabulary.expand(name)
            ]
            links.append(_Link(self._terms(names), tuple(namespaces), step.strip().endswith(" *")))
        return tuple(links)
