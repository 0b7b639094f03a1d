"""Notes and summaries."""

from indexer.record.facts import Facts
from indexer.record.languages import language_code
from indexer.record.model import Note, Record
from indexer.record.nodes import Node


def _kind_of_note(facts: Facts, node: Node, stated: str) -> str:
    by_class = facts.vocabulary.note_kind_of_class
    return next((by_class[name] for name in node.classes if name in by_class), stated or "general")


def add_notes(facts: Facts, record: Record) -> None:
    notes: dict[tuple[str, str], Note] = {}
    abstracts, descriptions = facts.literals("abstract"), facts.literals("description")
    abstracts, descriptions = ([node for node in nodes if not node.iri] for nodes in (abstracts, descriptions))
    summaries = abstracts or descriptions
    preferred = facts.preferred(summaries)
    if len(summaries) > len(preferred) and not facts.context.job.names_languages:
        own = [node for node in summaries if node.language and language_code(node.language) in record.languages[:1]]
        preferred = own + preferred
    for nodes, is_translation in ((preferred, False), (summaries, True)):
        for node in nodes:
            notes.setdefault(("summary", node.text), Note("summary", node.text, node.language, is_translation))
    # Beside an abstract, a description is a note.
    for node in descriptions if abstracts else ():
        notes.setdefault(("general", node.text), Note("general", node.text, node.language))
    for node, stated in facts.detailed("note"):
        kind = _kind_of_note(facts, node, stated)
        if kind not in ("unshown", "internal") and (label := facts.label_node(node)):
            notes.setdefault((kind, label.text), Note(kind, label.text, label.language))
    # A note that repeats a summary would stand twice on the page.
    record.notes += [note for note in notes.values() if note.kind != "general" or ("summary", note.text) not in notes]
