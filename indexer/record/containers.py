"""What a record is part of: its journal, book or series."""

import re

from indexer.record import marc_keys
from indexer.record.facts import Facts
from indexer.record.identifiers import read_identifier
from indexer.record.model import Container, Record, Series
from indexer.record.nodes import Node
from indexer.record.titles import unmarked, without_article
from indexer.text import without_thousands_marks

_TRANSCRIPTION = re.compile(r" [:/=] |\[|, \d|\bser\.|\bno\.")
_REFERENCE = ("volume", "issue", "start-page", "end-page", "pages", "citation")
_PAGES = re.compile(r"(?:pp?\.|S\.|pages?)?\s*(\w+)(?:\s*[-–—]+\s*(\w+))?")


def _climb(facts: Facts, start: Node) -> tuple[Node, str]:
    """The whole above a part, and its title. Volumes and issues on the way give their numbers."""
    node, seen, fallback = start, set(), ""
    while True:
        seen.add(node.term)
        kinds, title = facts.kinds(node), facts.text(node, "title") or facts.label(node)
        level = "volume" if "volume" in kinds else "issue" if "issue" in kinds else ""
        _note_numbers(facts, node, level)
        above = next((parent for parent in facts.get(node, "parent") if parent.term not in seen), None)
        if title and not (above and level):
            if above and "series" in facts.kinds(above):
                facts.add_text("series", facts.label(above))
            return node, title
        facts.words.append(title)
        fallback = fallback or title
        if above is None:
            return start, fallback
        node = above


def _note_numbers(facts: Facts, node: Node, level: str) -> None:
    for meaning in node.properties:
        if meaning in ("volume", "issue"):
            facts.add(meaning, facts.get(node, meaning))
        elif meaning == "sequence" and level:
            facts.add(level, facts.get(node, meaning))
        elif meaning == "date" and level:
            facts.add("date", facts.get(node, meaning), "6")
        elif meaning in ("issn", "isbn"):
            facts.add("container-identifier", facts.get(node, meaning), meaning)
        elif meaning == "publisher" and "publisher" not in facts.found:
            facts.add(meaning, facts.get(node, meaning))
        elif meaning == "identifier":  # a container's DOI is not the record's
            for scheme, value in (read_identifier(facts, identifier) for identifier in facts.get(node, meaning)):
                if scheme in ("issn", "isbn"):
                    facts.add_text("container-identifier", value, scheme)


def _series(facts: Facts, node: Node, number: str) -> Series:
    key = facts.text(node, "marc")
    from_key = marc_keys.joined(key, "abcdfpqt" if key[1:3] == "00" else "ap") if key[1:3] in ("00", "30", "40") else ""
    label = unmarked(facts.label(node))
    for holder in facts.get(node, "labelled-by")[:1]:
        label += "".join(f". {part.text}" for part in facts.get(holder, "part") if part.text not in label)
    facts.words.append(label)
    if node.properties:
        _note_numbers(facts, node, "")
    title, _, own_number = label.partition(" ; ")
    title = marc_keys.cleaned(from_key) or title.rstrip(" ;,")
    return Series(title, number=number or own_number, iri=node.iri, language=node.language, marc_key=key)


def _add_series(facts: Facts, record: Record) -> None:
    vocabulary = facts.vocabulary
    # A record that has a heading for one series would have one for the others, if they had any.
    has_heading = any(fact.detail != "transcribed" for fact in facts.found.get("series", ()))
    for kind in ("series-statement", "series"):
        for fact in facts.found.get(kind, ()):
            for node in fact.nodes:
                series = _series(facts, node, fact.qualifier)
                series.is_authorized = kind == "series"
                if fact.detail == "transcribed":
                    # An authorized title has no leading article, brackets or ISBD punctuation.
                    has_article = without_article(series.title, vocabulary.articles, vocabulary) != series.title
                    series.is_authorized &= not (has_heading or has_article or _TRANSCRIPTION.search(series.title))
                if series.title:
                    record.series.append(series)


def add_containers(facts: Facts, record: Record) -> None:
    wholes: list[Container] = []
    stated = [(node, fact.qualifier) for fact in facts.found.get("container", ()) for node in fact.nodes]
    # A journal says more than the collection that also holds its article, and the whole repository says nothing.
    stated.sort(key=lambda pair: facts.kinds(pair[0]).isdisjoint(("periodical", "volume", "issue")))
    for node, number in stated:
        if "Repository" in node.classes:
            continue
        whole, title = _climb(facts, node) if node.properties else (node, facts.label(node))
        if title and "series" in facts.kinds(whole):
            facts.add("series", [Node(title)])
            facts.found["series"][-1].qualifier = number
        elif title:
            wholes.append(Container(unmarked(title), whole.iri))
        else:
            facts.miss(node, "a journal, series or collection")
    if "series" in facts.found or "series-statement" in facts.found:
        _add_series(facts, record)
    elif not wholes and facts.placed:
        wholes = [Container(parent.title, parent.iri) for parent in facts.context.placement.parents]
    facts.words += [whole.title for whole in wholes]
    if wholes:
        record.container = wholes[0]
    if any(kind in facts.found for kind in _REFERENCE):
        record.container = _with_reference(facts, record.container or Container())
        if not wholes and len(record.series) == 1:
            record.series[0].number = record.series[0].number or record.container.volume or record.container.issue


def _with_reference(facts: Facts, container: Container) -> Container:
    volume, issue, start, end, pages, citation = map(facts.first, _REFERENCE)
    start, end = map(without_thousands_marks, (start, end))
    if not start and (span := _PAGES.fullmatch(without_thousands_marks(pages))):
        start, end = span[1], span[2] or ""
    pages = f"{start}-{end}" if start and end and end != start else start or pages
    numbers = [f"{word} {number}" for word, number in (("vol.", volume), ("no.", issue), ("p.", pages)) if number]
    citation = citation.removeprefix(container.title).lstrip(" ;,.") if container.title else ""
    return Container(container.title, container.iri, volume, issue, start, ", ".join(numbers) or citation)
