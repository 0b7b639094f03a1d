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
from indexer.enumerate.namespaces import at_declarations, misspelt
from indexer.errors import LdindexError, SetupError
from indexer.job import Job
from indexer.lower.bibjson.frame import Frame
from indexer.lower.lint import Expression, expressions
from indexer.lower.rdfxml import rdfxml
from indexer.lower.sheets import XSL, Sheets, on_disk, shown
from indexer.pipeline.job_files import JobFiles
from indexer.rdf.iris import is_iri
from indexer.rdf.names import Name, query_names
from indexer.rdf.prefixes import shorten, split_iri
from indexer.rdf.query import Query
from indexer.rdf.terms import RDF, TYPE, Graph, Term, triples
from indexer.source.store import Cut, Refused
from indexer.tally import Warnings
from indexer.workbench.names import frame_names, xpath_names
from indexer.workbench.paths import Location, locations
from indexer.workbench.sampler import Made, Sampler

# A link has one or the other, by whether the dump describes what it leads to.
_ADDRESSES = frozenset({"rdf:about", "rdf:resource"})
_TRIED = 20  # records, to see whether a template runs
_Key = tuple[str, str]  # a name or path as it is written, and its namespaces
_OTHER_TREES = ("node-set", "document", "doc", "tokenize", "split", "match", "function", "fields")  # functions


class SilentMistakes:
    """Each finding is a SetupError that is not raised, as that has a file and a line."""

    def __init__(self, sampler: Sampler, records: list[Made]) -> None:
        self._sampler, self._records = sampler, records
        dumped = (triple for record in records for triple in triples(record.dump.graph))
        self._dumped = {term[1:-1] for _, p, o in dumped for term in ((p, o) if p == TYPE else (p,)) if term[0] == "<"}
        self._known = self._dumped.union(
            *sampler.store.terms, [f"{RDF}{name}" for name in ("RDF", "about", "resource")]
        )
        self._namespaces = {split_iri(iri)[0] for iri in self._known}

    def namespaces(self) -> Iterator[SetupError]:
        """The misspelt ones in the queries and the stylesheet. This is quick enough to follow her typing."""
        files = self._sampler.job_files
        for part, query in (("enumerate", files.enumeration), ("dump", files.dump)):
            yield from at_declarations(self._of_query(query, part)[1], query.text, query.file)
        for file, written in _own_expressions(files.stylesheet.sheets).items():
            text = files.stylesheet.sheets.files[file].decode()
            yield from at_declarations(self._of_sheet(written)[1], text, shown(file))

    def in_query(self, query: Query, part: str) -> Iterator[SetupError]:
        own, misses = self._of_query(query, part)
        yield from at_declarations(misses, query.text, query.file)
        # Today's data may have nothing to withhold, and other graphs and endpoints have other words.
        if self._records and part != "withhold" and not query.keywords & {"GRAPH", "SERVICE"}:
            for name in {name.iri: name for name in own if name.namespace not in misses}.values():
                if not self._has(name):
                    problem = f"{shorten(name.iri)} occurs nowhere in the data.{self._likelier(name)}"
                    yield SetupError(problem, query.file, name.line)

    def in_frame(self, text: str, file: str) -> Iterator[SetupError]:
        names = list(frame_names(text))
        inherited = set(map(_name_key, frame_names(Frame.built_in().text)))
        own = [name for name in names if _name_key(name) not in inherited]
        yield from at_declarations(misspelt(own, names, self._known), text, file)

    def in_stylesheet(self, sheets: Sheets) -> Iterator[SetupError]:
        yield from _never_called(sheets)
        yield from (idle := list(self.idle_templates(sheets)))
        idle_places = {(each.file, each.line) for each in idle}
        own = _own_expressions(sheets)
        calls = {name for written in own.values() for each in written for _, name in each.calls()}
        for file, written in own.items():
            inherited, misses = self._of_sheet(written)
            yield from at_declarations(misses, sheets.files[file].decode(), shown(file))
            for expression in (each for each in written if (shown(file), each.element.sourceline) not in idle_places):
                for location in locations(expression):
                    namespaces = {name.namespace for name in _resolved(location, expression)}
                    is_of_the_data = bool(namespaces & self._namespaces)
                    may_be_elsewhere = not calls.isdisjoint(_OTHER_TREES) or (
                        location.is_rooted_elsewhere and not namespaces
                    )
                    is_judged = not _ADDRESSES.issuperset(location.names) and (is_of_the_data or not may_be_elsewhere)
                    if is_judged and _key(location, expression) not in inherited and namespaces.isdisjoint(misses):
                        yield from self._unmatched(location, expression)

    def idle_templates(self, sheets: Sheets) -> Iterator[SetupError]:
        """Those whose pattern matches only inside a linked resource, where no template is applied."""
        written = _own_expressions(sheets).get(sheets.main, [])
        inherited, _ = self._of_sheet(written)
        for pattern in written:
            template = pattern.element
            if template.tag != f"{XSL}template" or pattern.text != template.get("match") or template.get("name"):
                continue
            paths = [each for each in locations(pattern) if each.names and _key(each, pattern) not in inherited]
            xpath = " | ".join(each.xpath for each in paths)
            found = [self._found(xpath, template, tree) for tree in self._wider_trees] if paths else []
            holders = [record for record, nodes in zip(self._records, found, strict=False) if nodes]
            is_offered = any(_is_of_the_record(node) for nodes in found for node in nodes)
            if holders and not is_offered and not self._fires(template, holders[:_TRIED]):
                yield pattern.fault(
                    f"the template for {pattern.text} never runs, as templates are offered only the record's own "
                    "properties, and this matches a resource or something inside one. Match the link to it, and give "
                    "a path from there, such as */foaf:name."
                )

    @staticmethod
    def _found(xpath: str, template: "etree._Element", tree: "etree._ElementTree") -> "list[etree._Element]":
        with suppress(etree.XPathError):
            nodes = tree.xpath(xpath, namespaces={prefix: iri for prefix, iri in template.nsmap.items() if prefix})
            return [node for node in nodes if isinstance(node, etree._Element)]
        return []

    def _fires(self, template: "etree._Element", records: list[Made]) -> bool:
        """It is made to stop the stylesheet, which is then tried."""
        sampler, stop = self._sampler, etree.SubElement(template, f"{XSL}message", terminate="yes")
        text = etree.tostring(template.getroottree(), encoding="unicode")
        template.remove(stop)
        try:
            steps = sampler.steps_for(
                JobFiles.read(sampler.job, {**sampler.edits, "xslt": text}, sampler.confined_to), None
            )
            for each in records:
                steps.lower(each.dump, Warnings())
        except LdindexError:
            return True
        return False

    def _of_query(self, query: Query, part: str) -> tuple[list[Name], dict[str, str]]:
        """The names that are her own, and the misspelt namespaces."""
        names = list(query_names(query))
        inherited = _inherited(set(map(_name_key, names)), _built_in_queries(part)) if self._records else set()
        own = [name for name in names if _name_key(name) not in inherited]
        return own, misspelt(own, names, self._known)

    def _of_sheet(self, written: list[Expression]) -> tuple[set[_Key], dict[str, str]]:
        """What it has from a built-in file, and the misspelt namespaces."""
        inherited = _inherited({key for each in written for key in _keys(each)}, _built_in_sheets())
        names = [name for each in written for name in xpath_names(each)]
        return inherited, misspelt([name for name in names if _name_key(name) not in inherited], names, self._known)

    @cached_property
    def _trees(self) -> "list[etree._ElementTree]":
        return [self._tree(each.dump.graph, each.dump.record) for each in self._records]

    @cached_property
    def _wider_trees(self) -> "list[etree._ElementTree]":
        """With the linked resources whose labels the rules read, and which the stylesheet does not get."""
        return [self._tree(each.dump.of_linked() | each.dump.graph, each.dump.record) for each in self._records]

    def _tree(self, graph: Graph, record: Term) -> "etree._ElementTree":
        understood = self._sampler.steps.job_files.stylesheet.understood(graph)
        text = rdfxml(understood, record, self._sampler.job.shape, Warnings())
        return etree.fromstring(text, etree.XMLParser(huge_tree=True)).getroottree()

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


def _own_expressions(sheets: Sheets) -> dict[str, list[Expression]]:
    found: dict[str, list[Expression]] = {}
    for each in expressions(sheets):
        if not is_builtin(on_disk(each.file)) or each.file == sheets.main:
            found.setdefault(each.file, []).append(each)
    return found


def _is_of_the_record(node: "etree._Element") -> bool:
    """Whether it is the root, or one of the record's own properties."""
    root = node.getroottree().getroot()
    return node is root or node.getparent() is root[0]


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
