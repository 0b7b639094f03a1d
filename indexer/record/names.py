"""People and bodies: their headings, their roles and their order."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from indexer.headings import without_dates
from indexer.rdf.prefixes import expand
from indexer.rdf.terms import literal
from indexer.record import marc_keys
from indexer.record.bylines import Named, names_in
from indexer.record.facts import Facts, unique
from indexer.record.languages import language_code
from indexer.record.linking import linked
from indexer.record.model import Contribution, NameKind, Record
from indexer.record.nodes import Node, Reader
from indexer.record.scripts import is_latin

# The subfields that VuFind's MARC import takes for a name's heading, for its work keys, and for sorting.
_SUBFIELDS = {"00": ("abcqd", "ab", "abcd"), "10": ("ab",) * 3, "11": ("ab", "ac", "ab"), "111": ("abc", "ac", "abc")}
# marc2bibframe2 numbers its agents by the place of their fields in the record.
_FIELD_NUMBER = re.compile(r"#Agent\d{3}-(\d+)$")
_UNSPECIFIC = ("", "cre", "ctb")
_ONE_BY_ONE = {"creator": {expand("dct:creator")}, "contributor": {expand("dct:contributor"), expand("bibo:editor")}}


@dataclass(slots=True)
class _Credit:
    """One statement of a contribution. Data often states the same one twice."""

    contribution: Contribution
    listed: bool


def heading(reader: Reader, agent: Node) -> str:
    """A name as a catalogue files it. It is inverted only where the data says which part is the surname."""
    label = marc_keys.without_final_stop(reader.label(agent))
    if "," in label or "heading" in agent.properties or "family" not in agent.properties:
        return label or reader.text(agent, "given")
    family = reader.text(agent, "family")
    if not family or reader.kinds(agent) & {"body", "meeting"}:
        return label or family
    forenames = sorted((node.text for node in reader.get(agent, "given")), key=lambda x: (x not in label, -len(x)))
    before_family = label.removesuffix(family).strip() if label.endswith(family) else ""
    given = forenames[0] if forenames else before_family
    life = f", {reader.text(agent, 'lifespan')}" if "lifespan" in agent.properties else ""
    return f"{family}, {given}{life}" if given else label or family


def name_kind(reader: Reader, agent: Node, name: str) -> NameKind:
    kinds = reader.kinds(agent)
    if "family" in kinds:
        return "family"
    if "person" in kinds:
        return "person"
    if "meeting" in kinds:
        return "meeting"
    if "body" in kinds or "jurisdiction" in kinds:
        return "body"
    return "body" if "family" not in agent.properties and reader.vocabulary.sounds_corporate(name) else "person"


@lru_cache(maxsize=8192)
def _from_marc(key: str) -> list[str]:
    """The heading, the name for work keys and the name for sorting, as VuFind's MARC import takes them."""
    field = key.partition("$t")[0]
    names = [marc_keys.joined(field, codes) for codes in _SUBFIELDS.get(key[:3]) or _SUBFIELDS.get(key[1:3]) or ()]
    return [marc_keys.cleaned(name.removesuffix(")") if name.count(")") > name.count("(") else name) for name in names]


def _contribution(facts: Facts, stated: Node, languages: list[str]) -> Contribution | None:
    may_be_linked = facts.context.dump.authorities or "authority" in stated.properties
    identity = linked(facts, stated, name_kind(facts, stated, facts.label(stated)) if may_be_linked else "")
    agent = identity.node
    if not (name := heading(facts, agent)):
        facts.miss(stated, "a person or body")
        return None
    if "marc" not in agent.properties and facts.vocabulary.is_placeholder(name):
        return None
    labels = facts.all_labels(agent) if agent.properties else [agent]
    facts.words += [name, *(label.text for label in labels if agent.properties)]
    kind = name_kind(facts, agent, name)
    found = Contribution(name, kind, iri=agent.iri or identity.authority, sort_name=name)
    found.authority, found.life = identity.authority, identity.life
    found.name_without_dates = without_dates(name) if kind in ("person", "family") else name
    if labels:
        found.language = facts.preferred(labels)[0].language
    if identity.variants:
        found.variants = tuple([variant for variant in identity.variants if not _is_same_name(variant.text, name)])
    if len(labels) > 1:
        found.other_script = _in_other_script(labels, name, languages)
    if "marc" in agent.properties and (from_marc := _from_marc(key := facts.text(agent, "marc"))) and from_marc[0]:
        found.name, found.name_without_dates, found.sort_name = from_marc
        found.marc_key = key
    return found


def _is_same_name(variant: str, name: str) -> bool:
    """'Herman Melville' finds nothing that 'Melville, Herman' does not."""
    family, _, given = name.partition(", ")
    return variant.rstrip(".,") in (name.rstrip("."), f"{given} {family}".rstrip("."))


def _in_other_script(labels: list[Node], name: str, languages: list[str]) -> str:
    """Of a name in many scripts, only the form in the work's own language belongs beside the heading."""
    others = [label for label in labels if is_latin(label.text) != is_latin(name)]
    own = [label for label in others if language_code(label.language) in languages]
    return (own or others)[0].text if own or len(others) == 1 else ""


def _chained(facts: Facts, nodes: list[tuple[Node, str]]) -> list[tuple[Node, str]]:
    """Roles in the order of their links to the next one, or of their stated positions."""
    if len(nodes) < 2:
        return nodes
    if any("position" in node.properties for node, _ in nodes):
        return sorted(
            nodes,
            key=lambda pair: facts.text(pair[0], "position").zfill(9) if "position" in pair[0].properties else "~",
        )
    following = {node.term: node.properties["next"][0] for node, _ in nodes if "next" in node.properties}
    if not following:
        return nodes
    place: dict[str, int] = {}
    later = set(following.values())
    for term in [term for term in following if term not in later] + list(following):
        while term and term not in place:
            place[term] = len(place)
            term = following.get(term, "")
    return sorted(nodes, key=lambda pair: place.get(pair[0].term, len(place)))


def _role_words(facts: Facts, contribution: Node) -> list[str]:
    """Each role of a contribution, by its IRI if that gives a code, else by its code or label."""
    code = facts.vocabulary.role_code
    roles = facts.get(contribution, "role")
    return unique(role.iri if code(role.iri) else facts.text(role, "notation") or facts.label(role) for role in roles)


def _people(facts: Facts, node: Node) -> list[tuple[Node, str]]:
    """A plain text may hold several names, and their roles. So may an agent that is nothing but a name."""
    is_only_named = not node.iri and node.properties.keys() <= {"name", "type"} and not facts.kinds(node)
    text = facts.label(node) if node.text or is_only_named else ""
    found = names_in(text, facts.vocabulary) if text else []
    if not text or found == [Named(text)]:
        return [(node, "")]
    facts.words.append(text)
    is_statement = any(each.is_from_statement for each in found)
    if is_statement and node.text and any(other.term for other in facts.nodes("creator")):
        return []  # the names are there as such
    return [(Node(each.name, node.language), each.role) for each in found]


def _agents(facts: Facts, contribution: Node) -> list[Node]:
    """An agent that the source does not describe goes by the name that the contribution gives it."""
    agents = facts.get(contribution, "agent")
    if "credit" not in contribution.properties or any(heading(facts, agent) or not agent.term for agent in agents):
        return agents
    name = names_in(facts.text(contribution, "credit"), facts.vocabulary)[0].name
    iri = agents[0].iri if agents else ""
    return [Node("", "", iri, "", {"name": [literal(name)]})]


def _as_the_templates_say(facts: Facts, kind: str) -> list[tuple[Node, str]]:
    """A list gives only the order of those that the record also names one by one, whose template may be overridden."""
    stated = facts.detailed(kind)
    if not any(node.listed for node, _ in stated):
        return stated
    arcs = facts.context.graph.get(facts.context.dump.record, ())
    kinds = ("creator",) if kind == "creator" else ("creator", "contributor")
    reported = {node.term for each in kinds for node in facts.nodes(each) if not node.listed}
    overridden = {value for predicate, value in arcs if predicate in _ONE_BY_ONE[kind]} - reported
    return [(node, detail) for node, detail in stated if not (node.listed and node.term in overridden)]


def _credits(facts: Facts, kind: str, languages: list[str]) -> list[_Credit]:
    vocabulary = facts.vocabulary
    credits = []
    for node, stated in _chained(facts, _as_the_templates_say(facts, kind)):
        is_main_entry = False
        if "credit" in node.properties or (
            "agent" in node.properties and ("role" in node.properties or not facts.label(node))
        ):
            agents, words = _agents(facts, node), _role_words(facts, node) or [stated]
            is_main_entry = "PrimaryContribution" in node.classes
            if "Contribution" not in node.classes and unique(map(vocabulary.role_code, words)) == ["pbl"]:
                facts.add("publisher", agents)
                continue
            named = list(product(agents, words))
        else:
            named = [(person, role or stated) for person, role in _people(facts, node)]
        for agent, word in named:
            if (contribution := _contribution(facts, agent, languages)) is None:
                continue
            role = vocabulary.role_code(word)
            makes_the_work = role in vocabulary.main_roles and word.lower() not in vocabulary.secondary_role_words
            is_vague = role in _UNSPECIFIC or len(role) != 3
            # A byline may name a translator where the data has only one property for names.
            is_creator = kind == "creator" and (word == stated or not node.text or role in vocabulary.maker_roles)
            contribution.is_main = is_creator or makes_the_work or (is_main_entry and is_vague)
            # Converters write "contributor" for a main entry that states no role.
            contribution.role = "" if is_main_entry and role == "ctb" else role
            contribution.is_main_entry, contribution.is_unshown = is_main_entry, role in vocabulary.unshown_roles
            credits.append(_Credit(contribution, node.listed))
    return credits


def _place(credit: _Credit) -> tuple[bool, bool, int]:
    field = _FIELD_NUMBER.search(credit.contribution.iri)
    return not credit.contribution.is_main_entry, not credit.listed, int(field[1]) if field else 0


def _is_another(new: Contribution, same_name: list[_Credit]) -> bool:
    """Two people may share a name, but only a list that has both can show that they are two."""
    listed = (credit.contribution for credit in same_name if credit.listed)
    return any(other.iri != new.iri or (not other.iri and other.role == new.role) for other in listed)


def _without_respellings(credits: list[_Credit]) -> list[_Credit]:
    """Aggregators give a name both as text and as a link, the one as "Ann Reed" and the other as "Reed, Ann, 1850-"."""
    if len(credits) < 2 or all(credit.contribution.iri for credit in credits):
        return credits
    linked = [credit.contribution for credit in credits if credit.contribution.iri]
    names = {_words(text): each.name for each in linked for text in (*(v.text for v in each.variants), each.name)}
    for each in (credit.contribution for credit in credits if names and not credit.listed):
        if not each.iri and not each.marc_key and (name := names.get(_words(each.name))):
            each.name = each.sort_name = name
    return credits


@lru_cache(maxsize=8192)
def _words(name: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W\d]+", name.casefold()))


def _merged(credits: list[_Credit]) -> list[Contribution]:
    """One entry for each name and role. A name that is stated twice takes its place from the list that it is in."""
    if len(credits) < 2:
        return [credit.contribution for credit in credits]
    by_agent: dict[tuple[str, int], list[_Credit]] = {}
    iris = {credit.contribution.name: credit.contribution.iri for credit in credits if credit.contribution.iri}
    for credit in sorted(credits, key=_place):
        new = credit.contribution
        new.iri = new.iri or iris.get(new.name, "")
        is_namesake = credit.listed and _is_another(new, by_agent.get((new.name, 0), []))
        by_agent.setdefault((new.name, len(by_agent) if is_namesake else 0), []).append(credit)
    merged = []
    for group in by_agent.values():
        same = [credit.contribution for credit in group]
        is_main = any(each.is_main for each in same)
        variants = tuple(dict.fromkeys([variant for each in same for variant in each.variants]))
        for role in unique(each.role for each in same if each.role not in _UNSPECIFIC) or [same[0].role]:
            kept = next(each for each in same if each.role == role)
            kept.is_main, kept.variants = is_main, variants
            merged.append(kept)
    return merged


def add_contributions(facts: Facts, record: Record) -> None:
    languages = record.languages
    credits = _credits(facts, "creator", languages) + _credits(facts, "contributor", languages)
    for holder in map(facts.label, facts.nodes("institution")):
        for credit in credits:
            each = credit.contribution
            each.is_unshown |= each.name == holder and not each.is_main and not each.role
    record.contributions = _merged(_without_respellings(credits))
