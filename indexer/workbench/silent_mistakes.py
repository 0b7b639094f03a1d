"""Mistakes that raise no error and only leave fields empty.

A profile names many properties that any one dataset lacks, so what a file has from a built-in one is not judged.
"""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path

from lxml import etree

from indexer.builtin import PROFILES, builtin, is_builtin
from indexer.enumerate.survey import classes, tally
from indexer.errors import SetupError
from indexer.job import Job
from indexer.lower.bibjson.frame import Frame
from indexer.lower.lint import Expression, expressions
from indexer.lower.rdfxml import rdfxml
from indexer.lower.sheets import XSL, Sheets, on_disk, shown
from indexer.rdf.iris import is_iri
from indexer.rdf.names import Name, query_names
from indexer.rdf.prefixes import shorten, split_iri
from indexer.rdf.query import Query
from indexer.rdf.terms import RDF, TYPE, triples
from indexer.source.store import Cut, Refused
from indexer.tally import Warnings
from indexer.workbench.names import frame_names, xpath_names
from indexer.workbench.paths import Location, locations
from indexer.workbench.sampler import Made, Sampler

_Key = tuple[str, str]  # a name or path as it is written, and its namespaces
_OTHER_TREES = ("node-set", "document", "doc", "tokenize", "split", "match", "function", "fields")  # functions


class SilentMistakes:
    """Each finding is a SetupError that is not raised, as that has a file and a line."""

    def __init__(self, sampler: Sampler, records: list[Made]) -> None:
        self._sampler, self._records = sampler, records
        dumped = (triple for record in records for triple in triples(record.dump.graph))
        self._dumped = {term[1:-1] for _, p, o in dumped for term in ((p, o) if p == TYPE else (p,)) if term[0] == "<"}
        self._known = {*self._dumped, *classes(sampler.store), *tally(sampler.store, "?s ?kind ?o")}
        self._namespaces = {split_iri(iri)[0] for iri in self._known}

    def in_query(self, query: Query, part: str) -> Iterator[SetupError]:
        names = list(query_names(query))
        inherited = _inherited(set(map(_name_key, names)), _built_in_queries(part)) if self._records else set()
        absent = [name for name in names if _name_key(name) not in inherited and not self._has(name)]
        misses = self._near_misses(absent, names)
        yield from _said(misses, query.text, query.file)
        # Today's data may have nothing to withhold, and other graphs and endpoints have other words.
        if self._records and part != "withhold" and not query.keywords & {"GRAPH", "SERVICE"}:
            for name in {name.iri: name for name in absent if name.namespace not in misses}.values():
                problem = f"{shorten(name.iri)} occurs nowhere in the data.{self._likelier(name)}"
                yield SetupError(problem, query.file, name.line)

    def in_frame(self, text: str, file: str) -> Iterator[SetupError]:
        names = list(frame_names(text))
        inherited = set(map(_name_key, frame_names(Frame.built_in().text)))
        absent = [name for name in names if _name_key(name) not in inherited and not self._has(name)]
        yield from _said(self._near_misses(absent, names), text, file)

    def in_stylesheet(self, sheets: Sheets) -> Iterator[SetupError]:
        yield from _never_called(sheets)
        own = [each for each in expressions(sheets) if not is_builtin(on_disk(each.file)) or each.file == sheets.main]
        has_other_trees = any(name in _OTHER_TREES for each in own for _, name in each.calls())
        for file in dict.fromkeys(each.file for each in own):
            written = [each for each in own if each.file == file]
            inherited = _inherited({key for each in written for key in _keys(each)}, _built_in_sheets())
            names = [name for each in written for name in xpath_names(each)]
            absent = [name for name in names if _name_key(name) not in inherited and not self._has(name)]
            misses = self._near_misses(absent, names)
            yield from _said(misses, sheets.files[file].decode(), shown(file))
            for expression in written:
                for location in locations(expression):
                    namespaces = {name.namespace for name in _resolved(location, expression)}
                    is_of_the_data = bool(namespaces & {RDF, *self._namespaces})
                    may_be_elsewhere = has_other_trees or (location.is_rooted_elsewhere and not namespaces)
                    is_judged = location.names and (is_of_the_data or not may_be_elsewhere)
                    if is_judged and _key(location, expression) not in inherited and namespaces.isdisjoint(misses):
                        yield from self._unmatched(location, expression)

    @cached_property
    def _trees(self) -> "list[etree._ElementTree]":
        shape, parser = self._sampler.job.shape, etree.XMLParser(huge_tree=True)
        understood = self._sampler.steps.job_files.stylesheet.understood
        texts = (rdfxml(understood(each.dump.graph), each.dump.record, shape, Warnings()) for each in self._records)
        return [etree.fromstring(text, parser).getroottree() for text in texts]

    def _unmatched(self, location: Location, expression: Expression) -> Iterator[SetupError]:
        trees = self._trees
        prefixes = {prefix: iri for prefix, iri in expression.element.nsmap.items() if prefix}

        def matches(xpath: str) -> bool:
            with suppress(etree.XPathError):
                return any(map(etree.XPath(f"boolean({xpath})", namespaces=prefixes), trees))
            return True  # it is later XPath, and cannot be judged here

        is_reached = location.text.startswith("/") or matches(" | ".join(location.contexts))
        if not is_reached or matches(location.xpath):
            return
        names = _resolved(location, expression)
        stepped = re.sub(r"(?<=\w)/(?=\w+:)", "/*/", location.text)
        if missing := next((name for name in names if name.iri not in self._dumped and name.namespace != RDF), None):
            in_source = f" The source has {shorten(missing.iri)}: it is rare, or the dump query does not fetch it."
            hint = in_source if self._has(missing) and missing.local != "*" else self._likelier(missing)
        elif matches(f"//{location.text.lstrip('/')}"):
            hint = " It does match from another place in the XML."
        elif matches(f"//{stepped.lstrip('/')}"):
            hint = f" A resource stands between two properties: {stepped}."
        else:
            hint = ""
        yield expression.fault(f"the path {location.text} matches in none of {len(trees):,} sampled records.{hint}")

    def _has(self, name: Name) -> bool:
        if name.local == "*" or name.iri in self._known or name.namespace == RDF:
            return name.namespace in (RDF, *self._namespaces) or name.iri in self._known
        if not is_iri(name.iri):
            return True  # relative to a BASE
        term = f"<{name.iri}>"
        pattern = f"{{ ?x {term} ?y }} UNION {{ ?x ?y {term} }} UNION {{ {term} ?x ?y }}"
        try:
            return bool(
                self._sampler.store.answer(self._sampler.job_files.dump.select("?x", pattern, "LIMIT 1"), ["?x"])
            )
        except (Cut, Refused):
            return True

    def _near_misses(self, absent: list[Name], beside: list[Name]) -> dict[str, str]:
        """Each namespace that is meant for one of the data's, with that one. A file may well cater for both."""
        written = {name.iri for name in beside}
        misses = {}
        for name in absent:
            for other in sorted(self._namespaces):
                if _is_near(name.namespace, other) and other + name.local not in written:
                    has_twin = other + name.local in self._known
                    is_unused = all(each.namespace != other for each in beside)
                    if has_twin or (is_unused and name.namespace not in self._namespaces):
                        misses[name.namespace] = other
        return misses

    def _likelier(self, name: Name) -> str:
        alike = sorted(iri for iri in self._known if split_iri(iri)[1] == name.local)
        siblings = [split_iri(iri)[1] for iri in self._known if split_iri(iri)[0] == name.namespace]
        alike += [name.namespace + local for local in difflib.get_close_matches(name.local, siblings, 1, 0.7)]
        return f" The data has {shorten(alike[0])}." if alike else ""


def _never_called(sheets: Sheets) -> Iterator[SetupError]:
    trees = list(sheets.trees())
    called = sorted({call.get("name", "") for _, root in trees for call in root.iter(f"{XSL}call-template")})
    for file, root in trees:
        for template in root.iter(f"{XSL}template") if file == sheets.main else ():
            if (name := template.get("name")) and name not in called and template.get("match") is None:
                hint = "".join(f" Did you mean '{near}'?" for near in difflib.get_close_matches(name, called, 1))
                yield SetupError(f"nothing calls the template '{name}'.{hint}", shown(file), template.sourceline)


def _is_near(one: str, other: str) -> bool:
    if one == other:
        return False
    one, other = (re.sub(r"^https?://(www\.)?", "", each) for each in (one, other))
    return one.rstrip("/#") == other.rstrip("/#") or bool({one, one[:-1]} & {other, other[:-1]})


def _said(misses: dict[str, str], text: str, file: str) -> Iterator[SetupError]:
    lines = list(enumerate(text.split("\n"), 1))
    for wrong, right in misses.items():
        patterns = (re.escape(wrong) + "[\"'>]", re.escape(wrong))
        line = next((number for pattern in patterns for number, each in lines if re.search(pattern, each)), None)
        problem = f"the namespace <{wrong}> is not the data's, which is <{right}>. Nothing in it can match."
        yield SetupError(problem, file, line)


def _inherited(keys: set[_Key], originals: Iterable[set[_Key]]) -> set[_Key]:
    """What a file shares with the built-in files that it is mostly a copy of, even if with a wrong namespace."""
    written = {text for text, _ in keys}
    copied = (each for each in originals if sum(text in written for text, _ in each) * 2 > len(each))
    return {key for each in copied for key in each}


def _name_key(name: Name) -> _Key:
    return name.local, name.namespace


def _resolved(location: Location, expression: Expression) -> list[Name]:
    parts, namespaces = (name.rpartition(":") for name in location.names), expression.element.nsmap
    return [Name(namespaces[prefix], local, None) for prefix, _, local in parts if prefix and prefix in namespaces]


def _key(location: Location, expression: Expression) -> _Key:
    namespaces = " ".join(name.namespace for name in _resolved(location, expression))
    return f"{expression.element.tag!s} {location.text}", namespaces


def _keys(expression: Expression) -> Iterator[_Key]:
    yield from (_key(location, expression) for location in locations(expression) if location.names)
    yield from map(_name_key, xpath_names(expression))


@cache
def _built_in_sheets() -> list[set[_Key]]:
    found: dict[Path, set[_Key]] = {}
    for profile in PROFILES:
        for expression in expressions(Sheets.read(Job(profile=profile))):
            found.setdefault(on_disk(expression.file), set()).update(_keys(expression))
    return list(found.values())


@cache
def _built_in_queries(part: str) -> list[set[_Key]]:
    files = builtin("queries").glob(f"*/{part}.rq")
    return [set(map(_name_key, query_names(Query.read(file, ["SELECT", "DESCRIBE", "CONSTRUCT"])))) for file in files]
