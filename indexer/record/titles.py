"""Titles: which one is the title, its parts, the words that do not sort, and the titles of the work behind it."""

import re
import unicodedata
from collections.abc import Iterable

from indexer.record import marc_keys
from indexer.record.facts import Facts, unique
from indexer.record.languages import language_code
from indexer.record.linking import linked
from indexer.record.model import OtherTitle, Record, Title, Work
from indexer.record.nodes import Node
from indexer.record.scripts import is_latin, letters_of
from indexer.vocabulary import Vocabulary

_FIRST_WORD = re.compile(r"""[\[("“„«¿¡.\s]*('?[^\W\d_]{1,5})(?:(['’-])|\]?\s+)(?=\S)""")
_BUILT_IN_ARTICLES = frozenset.union(*Vocabulary.read().articles.values())
_ANY_ARTICLE = "|".join(sorted({*_BUILT_IN_ARTICLES, "den", "dem", "des", "einer", "eines"}))
# German catalogues put @ before the first word that files; MARC and MAB enclose the words that do not.
_AT_MARK = re.compile(rf"((?:\b(?:{_ANY_ARTICLE})|\.\.\.)\W{{0,3}})@(?=\S)", re.IGNORECASE)
_CONVERTED = re.compile(r"#(?:Work|Hub)(?:\d{3}-\d+)?$")
_ENCLOSED = re.compile(r"<<(.{1,30}?)>>|¬(.{1,30}?)¬|[\x88\x98](.*?)[\x89\x9c]")


def unmarked(title: str) -> str:
    """A title without its non-filing marks."""
    if "@" in title:
        title = _AT_MARK.sub(r"\1", title)
    if "<<" in title or not title.isascii():
        title = _ENCLOSED.sub(lambda words: words[1] or words[2] or words[3] or "", title)
    return title


def _after_marks(title: str) -> str:
    """What sorts, if the title starts with words that are marked as not sorting."""
    if "@" in title and (mark := _AT_MARK.search(title)) and not title[: mark.start()].strip('["„( '):
        return unmarked(title[mark.end() :])
    mark = _ENCLOSED.match(title)
    return unmarked(title[mark.end() :]).lstrip() if mark else ""


def without_article(title: str, languages: Iterable[str], vocabulary: Vocabulary) -> str:
    if first := _FIRST_WORD.match(title):
        word = (first[1] + (first[2] or "")).lower().replace("’", "'")
        if word == "the" or any(word in vocabulary.articles.get(language, ()) for language in languages):
            return title[first.end() :]
    return title


def add_titles(facts: Facts, record: Record) -> None:
    titles, subtitles = facts.literals("title"), facts.literals("subtitle")
    variants = [OtherTitle("variant", unmarked(each.text), each.language) for each in facts.values("variant-title")]
    others = _titles_of_works(facts)
    titles = titles or [Node(other.text, other.language) for other in (variants or others)[:1]]
    if not titles:
        facts.warn("A record has no title")
        return
    chosen = _main_title(facts, titles, record.languages)
    parts, statements = facts.literals("title-part"), facts.literals("responsibility")

    def whole(node: Node, filed: str, is_alone: bool) -> Title:
        main = unmarked(node.text)
        subtitle = " : ".join(_beside(facts, subtitles, node, is_alone))
        part = ". ".join(_beside(facts, parts, node, is_alone))
        is_parallel = main.endswith(" =") and bool(subtitle)
        main = main.rstrip(" :=") if subtitle else main.rstrip(".") if part else main.removesuffix(" =")
        statement = " ; ".join(_beside(facts, statements, node, is_alone))
        return Title(main, subtitle, part, statement, filed, node.language, is_parallel=is_parallel)

    record.title = whole(chosen, _filed(facts, chosen, record.languages), is_alone=True)
    record.title.is_bare = any(detail == "bare" for _, detail in facts.detailed("subtitle"))
    parallel = [node for node in titles if node is not chosen]
    if twin := next((node for node in parallel if is_latin(node.text) != is_latin(chosen.text)), None):
        record.title_in_other_script = whole(twin, unmarked(twin.text), is_alone=False)
    other_titles = [OtherTitle("parallel", unmarked(node.text), node.language) for node in parallel] + variants + others
    if other_titles:
        title = record.title
        same = {letters_of(text) for text in (title_text(title), title.main, f"{title.main} {title.subtitle}")}
        record.other_titles = [
            each for each in other_titles if is_of_a_work(each) or (each.text and letters_of(each.text) not in same)
        ]
    record.work = Work(titles=[title_text(record.title), filed_text(record.title), *(each.text for each in variants)])
    if record.title.main != chosen.text or any("@" in node.text for node in (chosen, *subtitles)):
        facts.words = [unmarked(text) for text in facts.words]


def is_of_a_work(title: OtherTitle) -> bool:
    """A cataloguer's heading for a work stands, even where it is spelt as the title is."""
    return title.kind == "related" or bool(title.marc_key)


def title_text(title: Title) -> str:
    return title.main + _after_main(title)


def filed_text(title: Title) -> str:
    return title.filed + _after_main(title)


def _after_main(title: Title) -> str:
    return (f" {'=' if title.is_parallel else ':'} {title.subtitle}" if title.subtitle else "") + (
        f". {title.part}" if title.part else ""
    )


def _main_title(facts: Facts, titles: list[Node], languages: list[str]) -> Node:
    """Unless the job names its languages, a work is listed under its own title and not under a translation."""
    if len(titles) > 1 and languages and "eng" not in languages and not facts.context.job.names_languages:
        untagged = [node for node in titles if not node.language]
        own = [node for node in titles if node.language and language_code(node.language) in languages]
        titles = untagged or own or titles
    return facts.preferred(titles)[0]


def _filed(facts: Facts, title: Node, of_record: list[str]) -> str:
    if filed := _after_marks(title.text):
        return filed
    text, skip = unmarked(title.text), facts.nodes("non-filing")
    if skip and skip[0].text.isdecimal():  # MARC counts an accent as a character
        return unicodedata.normalize("NFC", unicodedata.normalize("NFD", text)[int(skip[0].text) :]) or text
    # Both languages count, since editors tag titles with the language of their own interface.
    languages = ([language_code(title.language)] if title.language else []) + of_record[:1]
    assumed = facts.found["title"][0].detail if "title" in facts.found else ""
    return without_article(text, languages or [language_code(assumed) or "eng"], facts.vocabulary)


def _beside(facts: Facts, nodes: list[Node], title: Node, is_alone: bool) -> list[str]:
    """The subtitles or statements that go with a title: those in its language and script, if there are any."""
    if not nodes:
        return []
    if not is_alone:
        nodes = [node for node in nodes if is_latin(node.text) == is_latin(title.text)]
    matching = [node for node in nodes if node.language == title.language] or facts.preferred(nodes)
    if len(matching) > 1:  # a romanization carries the tag of its original
        matching = [node for node in matching if is_latin(node.text) == is_latin(title.text)] or matching
    return unique([unmarked(node.text) for node in matching])


def _titles_of_works(facts: Facts) -> list[OtherTitle]:
    titles = []
    for work in facts.nodes("uniform-title"):
        titles.append(OtherTitle("uniform", _of_work(facts, work, ""), "", work.iri, facts.text(work, "marc")))
    for work in facts.nodes("other-title"):
        key = facts.text(work, "marc")
        titles.append(
            OtherTitle("related" if work.term else "other", _of_work(facts, work, ""), work.language, work.iri, key)
        )
    return [title for title in titles if title.text]


def _of_work(facts: Facts, work: Node, codes: str) -> str:
    """A work's title without the language, date and version that a heading adds, where a MARC key tells them apart."""
    label = facts.label(work)
    facts.words.append(label)
    if not work.properties:
        return unmarked(label)
    key = facts.text(work, "marc")
    if "$t" in key:
        return marc_keys.cleaned(marc_keys.joined(key[key.index("$t") :], "t" + codes))
    if key and codes:
        return marc_keys.cleaned(marc_keys.joined(key, "a" + codes))
    held = facts.held_label(work)
    return unmarked(held.text if held else label)


def add_work(facts: Facts, record: Record) -> None:
    """A uniform title stands alone for a work that has no author, and beside the names for one that has."""
    work = record.work = record.work or Work()
    for node in facts.nodes("uniform-title"):
        key = facts.text(node, "marc")
        if "$t" in key if key else record.contributions:
            work.titles.append(_of_work(facts, node, "npmr"))
        else:
            work.uniform_titles.append(_of_work(facts, node, "np"))
    work.titles += facts.texts("work-title")
    if "work" in facts.found and facts.context.job.links:
        shared = [node for node in facts.nodes("work") if node.iri and not _is_records_own(node, record.iri)]
        authorities = [linked(facts, node) for node in facts.nodes("work") if "authority" in node.properties]
        work.iris = unique([node.iri for node in shared] + [each.authority for each in authorities])
        facts.words += [variant.text for each in authorities for variant in each.variants]
        # Such a work may be another record's own. That record has no key for the IRI, but has one for the title.
        work.titles += [_of_work(facts, node, "npmr") for node in shared if "#" in node.iri]


def _is_records_own(work: Node, record: str) -> bool:
    """A converter from MARC makes a work for each record, as record#Work. A key for that would group nothing."""
    document = work.iri.partition("#")[0]
    editions = work.properties.get("has-edition", ())
    is_alone = all(edition[0] == "_" or edition.startswith(f"<{document}#") for edition in editions)
    return record.startswith(f"{document}#") and is_alone and _CONVERTED.search(work.iri) is not None
