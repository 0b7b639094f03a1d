"""A record's formats, from classes, type vocabularies and the words that repositories use for them."""

from functools import lru_cache

from indexer.record.facts import Facts
from indexer.record.model import Record
from indexer.vocabulary import Vocabulary

# These say something about a publication, but not what it is.
_ASPECTS = frozenset({"Thesis", "Conference Proceeding", "Government Document", "Reference Material", "Microfilm"})
_CARRIERS = (
    ("Audio", "audio disc", "CD"),
    ("Audio", "audio cassette", "Cassette"),
    ("Video", "video disc", "DVD"),
    ("Video", "video cassette", "VHS"),
)
# Formats that only hints give. They come after those of vocabulary/formats.toml.
_GENERAL = ("Serial", "Image", "Collection", "Text", "Electronic")
# Where nothing else says what a record is, the first of these hints that it has does.
_LAST_RESORTS = {
    "collection": "Collection",
    "in journal": "Article",
    "isbn": "Book",
    "object": "Physical Object",
    "text": "Text",
    "image file": "Image",
    "document": "Text",
    "online": "Electronic",
    "electronic": "Electronic",
    "members": "Collection",
}


@lru_cache(maxsize=1024)
def _formats(meanings: frozenset[str], vocabulary: Vocabulary) -> tuple[str, ...]:
    order = [*vocabulary.tables["formats"], *_GENERAL]
    found = {meaning for meaning in meanings if meaning in order}
    found |= {carrier for content, hint, carrier in _CARRIERS if content in found and hint in meanings}
    if not found - _ASPECTS and (general := _general_format(meanings, bool(found))):
        found.add(general)
    if "Newspaper" in found:
        found.discard("Journal")
    if found & {"Thesis", "Book", "Book Chapter"}:
        found.discard("Article")  # EPrints calls everything an article as well
    if "Book" in found and ("online" in meanings or "eBook" in found):
        found = found - {"Book"} | {"eBook"}
    return tuple(sorted(found, key=lambda name: (name not in _ASPECTS, order.index(name)))) or ("Unknown",)


def _general_format(hints: frozenset[str], has_aspect: bool) -> str:
    if "serial" in hints:
        return "Serial"
    if "image" in hints and not {"text", "monograph"} <= hints:
        return "Image"
    if "monograph" in hints and "collection" not in hints:
        return "Book"
    if has_aspect:
        return ""
    return next((name for hint, name in _LAST_RESORTS.items() if hint in hints), "")


def add_formats(facts: Facts, record: Record) -> None:
    format_of = facts.vocabulary.format_of
    meanings = set()
    for node, use in facts.detailed("type"):
        meaning = format_of(node.iri or node.text)
        label = "" if meaning and use != "genre" else facts.label(node)
        meanings.add(meaning or format_of(label) or (facts.vocabulary.format_within(label) if use == "genre" else ""))
        record.is_music |= facts.vocabulary.is_music(node.iri or node.text)
        # A type that says more than its format does is worth showing.
        if use == "genre" and label and label.lower() != format_of(label).lower() and "/" not in label:
            facts.words.append(label)
            if not format_of(label):
                facts.add_text("genre", label)
    if any(identifier.scheme == "isbn" for identifier in record.identifiers):
        meanings.add("isbn")
    if record.container and record.container.title and ("volume" in facts.found or "issue" in facts.found):
        meanings.add("in journal")
    if facts.placed and facts.context.placement.has_members:
        meanings.add("members")
    record.formats = [*_formats(frozenset(meanings - {""}), facts.vocabulary)]
