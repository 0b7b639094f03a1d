"""Finding the authorities that a record's unlinked headings may stand for. The record's rules choose among them."""

import unicodedata
from collections.abc import Collection, Iterator

from indexer.dump.model import Dump
from indexer.dump.reader import Reader
from indexer.headings import life_in, without_dates
from indexer.job import Job
from indexer.matches import AUTHORITY, Decisions
from indexer.rdf.authorities import AUTHORISED, is_authority, key_of
from indexer.rdf.authority_numbers import linked_iri
from indexer.rdf.iris import is_iri
from indexer.rdf.terms import FIRST, RDF, Term, literal, split_literal, text_of
from indexer.vocabulary import LABELS, Vocabulary

MOST_NAMESAKES = 20  # with more under one key, none is looked at
_LONGEST_HEADING = 500
_MEMBER = f"<{RDF}_"


def linked_authority(value: Term, vocabulary: Vocabulary) -> list[Term]:
    """The IRI for a heading's link, and the same with http for https or the other way round: catalogues have both."""
    iri = value[1:-1] if value[0] == "<" else linked_iri(text_of(value), vocabulary) if value[0] == '"' else ""
    scheme, _, rest = iri.partition("://")
    other = {"http": "https", "https": "http"}.get(scheme)
    return [f"<{iri}>", f"<{other}://{rest}>"] if other else [f"<{iri}>"] if iri else []


def chosen_key(name: str) -> str:
    """Under this key a dump has the authority that the librarian has chosen for a name."""
    return f"={name}"


def searched_forms(heading: str) -> list[str]:
    """The heading, and those shorter forms of it that an authority may have as its label."""
    if "--" in heading:
        return [heading, heading.partition("--")[0].strip()]
    return [heading, without_dates(heading)] if life_in(heading).is_known else [heading]


class AuthorityFinder:
    def __init__(
        self, job: Job, vocabulary: Vocabulary, own: frozenset[Term], decisions: Decisions, reader: Reader
    ) -> None:
        """``own`` are the properties that the librarian's stylesheet names."""
        self._reader, self._decisions, self._is_live = reader, decisions, job.endpoint is not None
        self._stating = vocabulary.terms("headings", "stated-by") | own | {FIRST}
        self._labels, self._to_equals = vocabulary.predicates(*LABELS), vocabulary.predicates("same-as")
        self._vocabulary, self._to_authorities = vocabulary, vocabulary.predicates("authority")
        self._telling = self._to_equals | self._to_authorities | AUTHORISED  # that a heading needs no search
        self._languages = {"", "en", *(language.lower() for language in job.languages)}

    def find(self, dumps: Collection[Dump]) -> None:
        if not self._reader.has_authorities:
            return
        headings = {dump.record: set(self._headings(dump)) for dump in dumps}
        forms = {
            record: {(form, tag) for text, tag in own for form in searched_forms(text)}
            for record, own in headings.items()
        }
        labels = {record: self.spellings(own) for record, own in forms.items()}
        keys = {record: {key_of(form) for form, _ in own} for record, own in forms.items()}
        found = self._reader.headed([(dump.log, keys[dump.record]) for dump in dumps], set().union(*labels.values()))
        for dump in dumps:
            for key in sorted(keys[dump.record].intersection(found)):
                iris = {each.authority for each in found[key] if not each.label or each.label in labels[dump.record]}
                if 0 < len(iris) <= MOST_NAMESAKES:
                    dump.authorities[key] = sorted(iris)
            for text, _ in sorted(headings[dump.record]) if self._decisions.rows else ():
                if is_iri(iri := self._decisions.chosen(AUTHORITY, text)):
                    dump.authorities[chosen_key(text)] = [f"<{iri}>"]

    def spellings(self, headings: Collection[tuple[str, str]]) -> set[Term]:
        """The literals to ask a server for."""
        found: set[Term] = set()
        for text, language in headings if self._is_live else ():
            plain = "--".join(part.strip() for part in text.split("--"))
            texts = {
                unicodedata.normalize(form, each) for each in (plain, plain.rstrip(".,")) for form in ("NFC", "NFD")
            }
            found.update(literal(each, tag or None) for each in texts for tag in {language, *self._languages})
        return found

    def _is_link(self, predicate: Term, value: Term) -> bool:
        return predicate in self._to_authorities and bool(linked_authority(value, self._vocabulary))

    def _headings(self, dump: Dump) -> Iterator[tuple[str, str]]:
        graph = dump.graph
        stating = self._stating
        values = {value for arcs in graph.values() for p, value in arcs if p in stating or p.startswith(_MEMBER)}
        for value in values - {dump.record}:
            arcs = graph.get(value, [])
            telling = [(p, o) for p, o in arcs if p in self._telling]
            if any(p in self._to_equals or self._is_link(p, o) or is_authority(value, p, o) for p, o in telling):
                continue
            for label in [value] if value[0] == '"' else [o for p, o in arcs if p in self._labels and o[0] == '"']:
                text, language, _ = split_literal(label)
                for each in {text, *text.split(";")}:
                    if 0 < len(each := unicodedata.normalize("NFC", " ".join(each.split()))) <= _LONGEST_HEADING:
                        yield each, language or ""
