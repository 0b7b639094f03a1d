"""The headings of a MARC record, and what their authorities have to add to them."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from indexer.dump.dumper import Dumper, Needs
from indexer.dump.model import Dump
from indexer.dump.withheld import Withheld
from indexer.job import Job
from indexer.rdf.query import Query
from indexer.rdf.terms import TYPE, graph_of, literal
from indexer.record.context import Context
from indexer.record.facts import Facts
from indexer.record.linking import linked
from indexer.record.nodes import tidy
from indexer.source.lift.marc.access import MARC
from indexer.source.lift.marc.description import unpunctuated
from indexer.source.lift.marc.record import DataField
from indexer.source.store import Store
from indexer.tally import Warnings

TAGS = re.compile(r"1(?:00|1[01]|30)|240|6(?:00|1[01]|30|4[78]|5[0156]|89)|7(?:00|1[01]|30|51)|8(?:00|1[01]|30)")
# The subfields of the added field.
NAME, SUBJECT, BROADER, TITLE = "a", "b", "c", "t"
BY_LINK, BY_TEXT, LINK_UNKNOWN, UNLINKED = "by link", "by text", "link unknown", "unlinked"

_KINDS = {"00": "person", "10": "body", "11": "meeting"}
_NOT_OF_THE_HEADING = "eijuvwxyz"
_RECORD, _NODE = "<urn:ldindex:record>", "_:heading"
_LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"
_QUERY = Query.parse("DESCRIBE ?subject", "enrich", ["DESCRIBE"])


class Heading(NamedTuple):
    text: str
    links: tuple[str, ...]
    kind: str  # a name's
    code: str  # of the subfield for its variants


class Addition(NamedTuple):
    how: str
    subfields: list[tuple[str, str]]


def heading_of(field: DataField) -> Heading | None:
    tag, is_subject = field.tag, field.tag[0] == "6"
    is_work = tag[1:] in ("30", "40") or bool(field.values("t"))
    left_out = _NOT_OF_THE_HEADING.replace("e", "") if tag[1:] == "11" else _NOT_OF_THE_HEADING
    main = " ".join(value for code, value in field.subfields if code.isalpha() and code not in left_out)
    if tag == "689":  # one link of a German chain, whose other subfields are codes
        main = field.text("acdgt")
    parts = [main, *(field.values("vxyz") if is_subject else ())]
    text, links = "--".join(filter(None, map(unpunctuated, parts))), tuple(field.values("01"))
    if not text:
        return None
    code = SUBJECT if is_subject or tag == "751" else TITLE if is_work else NAME
    # A title under a name is that author's work, and not whatever else is called so.
    return Heading("" if tag == "240" else text, links, "" if is_work else _KINDS.get(tag[1:], ""), code)


class Authorities:
    """Headings go through the same reader and the same rules as those of a feed's records."""

    def __init__(self, job: Job, store: Store, withheld: Withheld, needs: Needs) -> None:
        self._job, self._needs = job, needs
        self.dumper = Dumper(_QUERY, store, job, withheld, needs)

    def additions(self, headings: Collection[Heading], warnings: Warnings) -> Iterator[tuple[Heading, Addition]]:
        dumps = {heading: _as_dump(heading, number) for number, heading in enumerate(headings)}
        self.dumper.look_around(list(dumps.values()), warnings)
        for heading, dump in dumps.items():
            if not dump.surroundings:
                yield heading, Addition(LINK_UNKNOWN if heading.links else UNLINKED, [])
                continue
            facts = Facts(
                Context(
                    self._job,
                    self._needs.vocabulary,
                    dump,
                    dump.graph,
                    warnings=warnings,
                    decisions=self._needs.decisions,
                )
            )
            identity = linked(facts, facts.node(_NODE), heading.kind)
            own = {tidy(part).casefold() for part in (heading.text, *heading.text.split("--"))}
            subfields = [(heading.code, each.text) for each in identity.variants if each.text.casefold() not in own]
            subfields += [(BROADER, each.text) for each in identity.broader if heading.code == SUBJECT]
            how = (
                BY_LINK
                if heading.links
                else BY_TEXT
                if identity.variants or identity.authority or subfields
                else UNLINKED
            )
            yield heading, Addition(how, subfields)


def _as_dump(heading: Heading, number: int) -> Dump:
    record = f"{_RECORD[:-1]}:{number}>"
    arcs = [(f"<{MARC}authority>", literal(link)) for link in heading.links]
    arcs += [(_LABEL, literal(heading.text))] if heading.text else []
    arcs += [(TYPE, "<http://xmlns.com/foaf/0.1/Person>")] if heading.kind == "person" else []
    graph = graph_of([(record, f"<{MARC}heading>", _NODE), *((_NODE, *arc) for arc in arcs)])
    return Dump(record, graph)
