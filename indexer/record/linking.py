"""Linking a heading to an authority, by its stated link or by its text. The heading stays, and gains the variants."""

from dataclasses import replace

from indexer.dump.authorities import chosen_key, linked_authority, searched_forms
from indexer.headings import is_bare, life_in, naco
from indexer.matches import AUTHORITY
from indexer.rdf.authorities import is_authority, key_of
from indexer.rdf.terms import Term, split_literal
from indexer.record.facts import Facts
from indexer.record.identity import Identity, identify
from indexer.record.nodes import Node

_PEOPLE = frozenset({"person", "family"})
_AGENTS = _PEOPLE | {"body", "meeting", "jurisdiction"}
_NO_AGENTS = frozenset(
    {"Topic", "Temporal", "GenreForm", "SubjectHeading", "SubjectHeadingSensoStricto", "Work", "Title"}
)


def linked(facts: Facts, stated: Node, kind: str = "") -> Identity:
    """A heading's identity, with what its authorities lend it. ``kind`` is a name's, where it is known to be one."""
    own = identify(facts, stated)
    if not facts.context.job.links or not (facts.context.dump.authorities or "authority" in stated.properties):
        return own
    links = [
        terms
        for value in stated.properties.get("authority", ())
        if (terms := linked_authority(value, facts.vocabulary))
    ]
    lenders = [lender for terms in links if (lender := _described(facts, terms))]
    if links:
        return _with(own, lenders, lenders[0].node.iri if lenders else links[0][0][1:-1])
    if own.node.term != stated.term or "same-as" in stated.properties or not (label := facts.label_node(stated)):
        return own
    if any(is_authority(stated.term, *arc) for arc in facts.arcs(stated)):
        return own
    for term in facts.context.dump.authorities.get(chosen_key(label.text), ()):
        return _with(own, [identify(facts, facts.node(term))], term[1:-1])
    for form in searched_forms(label.text):
        if lender := _by_label(facts, label, form, kind or ("person" if facts.kinds(stated) & _PEOPLE else "")):
            is_whole = form == label.text or "--" not in label.text
            return _with(own, [lender], lender.node.iri if is_whole else "")
    return own


def _described(facts: Facts, spellings: list[Term]) -> Identity | None:
    identities = (identify(facts, facts.node(term)) for term in spellings)
    return next((each for each in identities if each.node.properties), None)


def _with(own: Identity, lenders: list[Identity], iri: str) -> Identity:
    everyone = [own, *lenders]
    return replace(
        own,
        variants=tuple(dict.fromkeys(variant for each in everyone for variant in each.variants)),
        broader=tuple(dict.fromkeys(term for each in everyone for term in each.broader)),
        box=next((each.box for each in everyone if each.box), None),
        life=next((each.life for each in everyone if each.life.is_known), own.life),
        authority=iri,
    )


def _by_label(facts: Facts, heading: Node, form: str, kind: str) -> Identity | None:
    """The one authority that has this form of the heading as its authorised label."""
    found: dict[Term, Identity] = {}
    name = heading.text.partition("--")[0].strip()
    for term in facts.context.dump.authorities.get(key_of(form), ()):
        node = facts.node(term)
        identity = identify(facts, node)
        # Some authority files keep a person's years apart from the label.
        has_other_years = life_in(name).is_known and not life_in(form).is_known and "--" not in form
        if has_other_years and not identity.life.agrees_with(life_in(name)):
            continue
        is_refused = facts.context.decisions.on(AUTHORITY, heading.text, node.iri) is False
        if not is_refused and _has_label(facts, node, form, heading.language):
            found.setdefault(identity.node.term, identity)  # equals are one
    if len(found) != 1:
        return None
    (only,) = found.values()
    kinds = facts.kinds(only.node)
    if (kind in _PEOPLE or kinds & _PEOPLE) and is_bare(name):
        return None
    is_no_agent = kinds.isdisjoint(_AGENTS) and (kinds - {"term"} or not _NO_AGENTS.isdisjoint(only.node.classes))
    return None if kind and is_no_agent else only


def _has_label(facts: Facts, authority: Node, form: str, language: str) -> bool:
    """A German Gift is no English gift. Nor was one who was born in 1900 the one who died then."""
    labels = (split_literal(o) for p, o in facts.arcs(authority) if is_authority(authority.term, p, o))
    return any(
        naco(text) == naco(form)
        and life_in(text) == life_in(form)
        and (not tag or not language or tag.partition("-")[0] == language.partition("-")[0])
        for text, tag, _ in labels
    )
