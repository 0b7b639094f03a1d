"""A record's flat description. The stylesheet has found its titles, names and numbers, however layered the model."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from indexer.lower.bibjson.conventions import identifier
from indexer.lower.bibjson.graph import Description, bare
from indexer.lower.bibjson.keys import Record
from indexer.lower.bibjson.unexpected import Names, Unexpected, one_or_more
from indexer.lower.fields import Fields
from indexer.rdf.terms import TYPE, Term, text_of
from indexer.record.model import Contribution
from indexer.vocabulary import Vocabulary

# By VuFind field: the key of its first value, and the key of all its values.
_FIRST = {
    "title": "title", "heading": "title", "publishDate": "year", "container_volume": "volume",
    "container_issue": "issue", "edition": "edition", "description": "abstract", "thumbnail": "thumbnail",
}  # fmt: skip
_ALL = {
    "publisher": "publisher", "language": "language", "series": "series", "series2": "series", "physical": "extent",
    "contents": "contents", "institution": "institution", "title_alt": "alternate", "use_for": "alternate",
    "format": "format", "topic": "keyword", "geographic": "keyword", "era": "keyword", "genre": "keyword",
}  # fmt: skip
_ALWAYS_LISTS = ("alternate", "format", "keyword")
_SCHEMES = {"doi_str_mv": "doi", "isbn": "isbn", "issn": "issn", "lccn": "lccn", "oclc_num": "oclc", "ctrlnum": "local"}
_NAME_FIELDS = ("author", "author_corporate", "author2")
_ALSO_SHOWN = ("title_short", "title_sub", "topic_facet", "geographic_facet", "genre_facet", "era_facet")
_READ = frozenset({*_FIRST, *_ALL, *_SCHEMES, *_NAME_FIELDS, "url", "container_title", "rights_str_mv", "allfields"})

_TYPES = {
    "Thesis": "thesis", "Article": "article", "Book Chapter": "incollection", "Conference Proceeding": "proceedings",
    "Book": "book", "eBook": "book", "Journal": "periodical", "Serial": "periodical", "Newspaper": "periodical",
}  # fmt: skip
_PERIODICAL = re.compile(r"(Journal|Periodical|Magazine|Newspaper|Serial)>$")
_PAGES = re.compile(r"(?:^|, )p\. (.+)")
_CREATIVE_COMMONS = re.compile(r"https?://creativecommons\.org/(?:licenses|publicdomain)/([a-z-]+)")


class _Who(NamedTuple):
    name: str
    iri: str


class Flat:
    def __init__(self, description: Description, fields: Fields, contributions: list[Contribution]) -> None:
        self._description, self._fields = description, fields
        self._contributions = contributions
        self._placed: list[tuple[Term, Record]] = []

    @property
    def type(self) -> str:
        formats = self._fields.get("format", [])
        kind = next((kind for name, kind in _TYPES.items() if name in formats), None)
        if kind == "proceedings" and "container_title" in self._fields:
            return "inproceedings"
        others = (re.sub(r"[\W_]", "", name).lower() for name in formats if name not in ("Unknown", "Text"))
        return kind or next(filter(None, others), "misc")

    def identifiers(self, has_journal: bool) -> tuple[list[Record], list[Record]]:
        """The record's, and its journal's. An ISSN is the journal's, and the record's too if it says so itself."""
        found = [identifier(kind, value) for field, kind in _SCHEMES.items() for value in self._fields.get(field, ())]
        if not has_journal:
            return found, []
        stated = " ".join(o for _, o in self._description.graph.get(self._description.record, ()) if o[0] == '"')
        own = [each for each in found if each["type"] != "issn" or each["id"] in stated]
        return own, [dict(each) for each in found if each["type"] == "issn"]

    def record(self, names: Names, own_fields: Collection[str]) -> Record:
        """``own_fields`` are those that the stylesheet writes by name."""
        fields, description = self._fields, self._description
        record: Record = {"id": text_of(description.record), "type": self.type}
        record |= {key: fields[field][0] for field, key in _FIRST.items() if field in fields}
        self._add_people(record, names)
        self._add_container(record, names)
        self._add_lists(record)
        for field in own_fields:
            if field in fields and field not in _READ and field not in record:
                record[field] = one_or_more(fields[field])
        unexpected = Unexpected(description, names, self._shown(record), (node for node, _ in self._placed))
        described: dict[Term, Record] = {}
        for node, holder in self._placed:
            if node not in described:
                described[node] = unexpected.typed(node) | unexpected.about(node, depth=1)
            holder |= described[node]
        if classes := unexpected.classes(description.record):
            record["class"] = one_or_more([{"id": name} for name in classes])
        return record | unexpected.about(description.record)

    def _add_people(self, record: Record, names: Names) -> None:
        people: dict[_Who, Record] = {}
        lists: dict[str, list[_Who]] = {}
        makers = {each.name for each in self._contributions if each.is_main}
        for field in _NAME_FIELDS:
            roles, iris = self._fields.get(f"{field}_role", []), self._fields.get(f"{field}_iri_str_mv", [])
            for number, name in enumerate(self._fields.get(field, ())):
                role, who = _at(roles, number), _Who(name, _at(iris, number))
                node = f"<{who.iri}>" if who.iri else self._description.named(name)
                if who not in people:
                    people[who] = self._person(name, node, names)
                if role and role not in people[who].setdefault("role", []):
                    people[who]["role"].append(role)
                keys = [self._list_for(field, role, node or f'"{name}"')]
                if keys == ["editor"] and name in makers:  # someone who wrote a chapter and edited its book
                    keys.insert(0, "author")
                for key in keys:
                    lists.setdefault(key, []).append(who)
        # VuFind lists bodies apart from people, and main names apart from others. The record has them in order.
        places = {each.name: place for place, each in reversed(list(enumerate(self._contributions)))}
        for key, members in lists.items():
            order = list(dict.fromkeys(members))
            if sum(field in self._fields for field in _NAME_FIELDS) > 1:
                order.sort(key=lambda who: places.get(who.name, len(places)))
            record[key] = [people[who] for who in order]

    def _list_for(self, field: str, role: str, term: Term) -> str:
        if role == "edt":
            return "editor"
        if field != "author_corporate":
            return "author" if field == "author" else "contributor"
        if role:
            return "author" if role in Vocabulary.read().main_roles else "contributor"
        arcs = self._description.graph.get(self._description.record, ())
        links = [predicate.lower() for predicate, value in arcs if text_of(value) == text_of(term)]
        return "contributor" if links and all("contributor" in link for link in links) else "author"

    def _person(self, name: str, node: Term | None, names: Names) -> Record:
        person = self._thing(name, node, names)
        if node:
            if others := [label for label in self._description.labels(node) if bare(label) != bare(name)]:
                person["alternate"] = list(dict.fromkeys(others))
            for key, job in (("firstname", "given"), ("lastname", "family")):
                if part := self._description.part(node, job):
                    person[key] = part
        return person

    def _thing(self, name: str, node: Term | None, names: Names) -> Record:
        thing: Record = {"name": name}
        if node and node != self._description.record:
            if node[0] == "<":
                thing["id"] = names.short(node)
            self._placed.append((node, thing))
        return thing

    def _add_container(self, record: Record, names: Names) -> None:
        fields = self._fields
        if pages := _PAGES.search(fields.get("container_reference", [""])[0]):
            record["pages"] = re.sub(r"(?<=\w)-(?=\w)", "--", pages[1])
        if "container_title" in fields:
            title = fields["container_title"][0]
            node = self._description.named(title)
            arcs = self._description.graph.get(node or "", ())
            if record["type"] == "article" or any(p == TYPE and _PERIODICAL.search(o) for p, o in arcs):
                record["journal"] = self._thing(title, node, names)
            else:
                record["booktitle" if record["type"] in ("incollection", "inproceedings") else "partof"] = title
        own, of_journal = self.identifiers("journal" in record)
        if own:
            record["identifier"] = own
        if of_journal:
            record["journal"]["identifier"] = of_journal

    def _add_lists(self, record: Record) -> None:
        lists: dict[str, list[str]] = {}
        for field, key in _ALL.items():
            if field in self._fields:
                lists[key] = list(dict.fromkeys(lists.get(key, []) + self._fields[field]))
        record |= {key: values if key in _ALWAYS_LISTS else one_or_more(values) for key, values in lists.items()}
        if "url" in self._fields:
            record["link"] = [{"url": url} for url in self._fields["url"]]
        if "rights_str_mv" in self._fields:
            record["license"] = [_license(terms) for terms in self._fields["rights_str_mv"]]

    def _shown(self, record: Record) -> set[str]:
        pages = record.get("pages", "")
        texts = [*pages.split("--"), pages.replace("--", "-")]
        texts += [text for field in _ALSO_SHOWN for text in self._fields.get(field, ())]
        waiting: list[Any] = [record]
        for value in waiting:
            if isinstance(value, str):
                texts.append(value)
            else:
                waiting += value.values() if isinstance(value, dict) else value
        return set(map(bare, texts))


def _at(values: list[str], number: int) -> str:
    return values[number] if number < len(values) else ""


def _license(terms: str) -> Record:
    if not re.fullmatch(r"https?://\S+", terms):
        return {"description": terms}
    return {"url": terms, "type": f"cc-{kind[1]}"} if (kind := _CREATIVE_COMMONS.match(terms)) else {"url": terms}
