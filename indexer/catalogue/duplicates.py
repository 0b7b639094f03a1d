"""Finding, for a batch of a feed's records, the catalogue's documents that may be the same."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from indexer.catalogue.documents import Documents
from indexer.catalogue.editions import FIELDS, Edition, Verdict, compare, spellings
from indexer.matches import DUPLICATE, Decisions
from indexer.post.solr import one_of


class Candidate(NamedTuple):
    id: str
    title: str
    verdict: Verdict


def candidates(
    records: Sequence[tuple[str, Edition]], documents: Documents, decisions: Decisions
) -> list[list[Candidate]]:
    """For each IRI and edition, the documents that something speaks for."""
    found = _Found()
    wanted = defaultdict[str, set[str]](set)
    for iri, edition in records:
        for field, numbers in edition.numbers.items():
            wanted[field].update(spelling for number in numbers for spelling in spellings(field, number))
        wanted["doi_str_mv"].update(edition.dois_as_written)
        wanted["id"].update(filter(None, [decisions.chosen(DUPLICATE, iri)]))
    for field, values in wanted.items():
        found.add(documents.having(field, values, FIELDS))
    dated = [edition for _, edition in records if edition.year]
    for in_those_years in one_of("publishDate", sorted({edition.year for edition in dated})):
        # A work key spares fetching every book called Poems.
        keys = {key for edition in dated for key in edition.work_keys}
        found.add(documents.having("work_keys_str_mv", keys, FIELDS, in_those_years))
        titles = {
            edition.filed for edition in dated if edition.filed and (not edition.work_keys or " " in edition.filed)
        }
        found.add(documents.having("title_sort", titles, FIELDS, in_those_years))
    return [found.candidates(edition, decisions.chosen(DUPLICATE, iri)) for iri, edition in records]


def is_duplicate(iri: str, found: list[Candidate], decisions: Decisions) -> bool:
    decided = [(decisions.on(DUPLICATE, iri, each.id), each) for each in found]
    return any(each.verdict.is_sure if decision is None else decision for decision, each in decided)


class _Found:
    def __init__(self) -> None:
        self._documents: dict[str, tuple[Edition, str]] = {}
        self._ids = defaultdict[tuple[str, str], set[str]](set)  # by what they can be found by

    def add(self, documents: Iterable[Mapping[str, Any]]) -> None:
        for document in documents:
            if document["id"] not in self._documents:
                edition = Edition.of(document)
                self._documents[document["id"]] = edition, str(document.get("title", "")).rstrip(" /")
                for handle in _handles(edition):
                    self._ids[handle].add(document["id"])

    def candidates(self, ours: Edition, chosen: str) -> list[Candidate]:
        ids = {id for handle in _handles(ours) for id in self._ids.get(handle, ())} | (
            self._documents.keys() & [chosen]
        )
        found = []
        for id in sorted(ids):
            theirs, title = self._documents[id]
            if verdict := compare(ours, theirs) or (Verdict(False, "Only the decision") if id == chosen else None):
                found.append(Candidate(id, title, verdict))
        return found


def _handles(edition: Edition) -> list[tuple[str, str]]:
    numbers = [(field, number) for field, own in edition.numbers.items() for number in own]
    return [*numbers, *((edition.year, title) for title in (edition.title, edition.filed) if title and edition.year)]
