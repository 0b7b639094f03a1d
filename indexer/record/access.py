"""What may be done with a work, who may read it, and since when the repository has had it."""

import re
from collections.abc import Iterable, Iterator

from indexer import dates
from indexer.record.facts import Facts
from indexer.record.model import Record, Rights
from indexer.record.nodes import Node

OPEN, RESTRICTED, EMBARGOED = "Open access", "Restricted", "Embargoed"
_METADATA_ONLY = "Metadata only access"
# For the keys of [access] in vocabulary/rights.toml. A record that has several gets the first of them.
_ACCESS = {
    "Embargoed access": EMBARGOED,
    "Restricted access": RESTRICTED,
    "Closed access": RESTRICTED,
    _METADATA_ONLY: RESTRICTED,
    "Open access": OPEN,
}
_ADDRESS = re.compile(r"""(?:https?://|info:eu-repo/)[^\s<>"')\]]*[^\s<>"')\].,;]""")
_UNTIL = re.compile(r"\b(?:embargo|restricted).{0,20}\buntil\W+(\d{4}-\d\d-\d\d)", re.IGNORECASE)


def add_rights(facts: Facts, record: Record) -> None:
    names = set()
    found: dict[str, Rights] = {}
    for node, stated in facts.detailed("rights"):
        for rights, name in _rights(facts, node, stated):
            found.setdefault((name if rights.has_usual_name else "") or rights.iri or rights.name, rights)
            names.add(name)
    record.rights = [*found.values()]
    record.access = _access(facts, names)
    record.is_online = _is_online(facts, record, names)
    record.deposited = _deposited(facts)


def is_closed(facts: Facts) -> bool:
    """For a stylesheet that asks for a file before the record is built, and that may report no facts at all."""
    own = facts.read(value for _, value in facts.arcs(facts.node(facts.context.dump.record)))
    names = {facts.vocabulary.rights_name(node.iri or node.text, "access") for node in own}
    names.update(name for node, stated in facts.detailed("rights") for _, name in _rights(facts, node, stated))
    return _access(facts, names) in (RESTRICTED, EMBARGOED)


def _rights(facts: Facts, node: Node, stated: str) -> Iterator[tuple[Rights, str]]:
    """A statement as it stands, and any known one whose address is within its words. Each with its usual name."""
    label = facts.label(node)
    is_access = stated == "access" or "AccessPolicy" in node.classes
    known = _known(facts, node.iri or facts.text(node, "value"), label, node.iri)
    if known or label or node.iri:
        yield known or (Rights("access" if is_access else "use", label, node.iri), "")
    if not known:
        yield from filter(None, (_known(facts, address, "", address) for address in _ADDRESS.findall(label)))


def _known(facts: Facts, address: str, label: str, iri: str) -> tuple[Rights, str] | None:
    name_of = facts.vocabulary.rights_name
    access = name_of(address, "access") or name_of(label, "access")
    if not (usual := access or name_of(address) or name_of(label)):
        return None
    is_named = facts.context.job.links
    return Rights("access" if access else "use", usual if is_named else label, iri, is_named, is_known=True), usual


def _access(facts: Facts, names: set[str]) -> str:
    stated = next((access for name, access in _ACCESS.items() if name in names), "")
    # A day on which a work "becomes available" ends an embargo only if there is one, or if it is yet to come.
    ends, available = _days(facts, "embargo", ""), _days(facts, "embargo", "available")
    ends += [day for node, _ in facts.detailed("rights") for day in _UNTIL.findall(node.text) if dates.time_stamp(day)]
    opens, today = max(ends + available, default=""), dates.today()
    if opens > today:
        facts.context.dump.log.expires = opens
        return EMBARGOED
    if stated == EMBARGOED and (ends or opens > max(_days(facts, "deposited", ""), default="")):
        return OPEN  # repositories also give the day of deposit as that of availability, which ends nothing
    return stated or (OPEN if ends or any(map(facts.vocabulary.is_open_licence, names)) else "")


def _days(facts: Facts, kind: str, detail: str) -> list[str]:
    return [moment[:10] for moment in _moments(node for node, stated in facts.detailed(kind) if stated == detail)]


def _moments(nodes: Iterable[Node]) -> list[str]:
    return [moment for node in nodes if (moment := dates.time_stamp(node.text))]


def _deposited(facts: Facts) -> str:
    """A datestamp moves with every edit, so it counts only where nothing else does."""
    stated = facts.detailed("deposited")
    return min(
        _moments(node for node, detail in stated if detail != "datestamp") or _moments(node for node, _ in stated),
        default="",
    )


def _is_online(facts: Facts, record: Record, names: set[str]) -> bool:
    """A record's own address shows a description, unless the stylesheet says that the work is there."""
    links = [link for link in record.links if not link.is_related]
    if any(link.is_file for link in links):
        return True
    if _METADATA_ONLY in names or not links:
        return False
    return any(link.url != record.iri for link in links) or any(use == "page" for _, use in facts.detailed("url"))
