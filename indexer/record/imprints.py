"""Who published a work, where and when."""

import re
from typing import NamedTuple, get_args

from indexer.dates import is_empty_date, years
from indexer.record.facts import Facts
from indexer.record.identity import identify
from indexer.record.model import Imprint, ImprintKind, Record, Text, Years
from indexer.record.nodes import Node, local_name
from indexer.record.scripts import is_latin

IMPRINT_KINDS: tuple[ImprintKind, ...] = get_args(ImprintKind)
_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\dT")
_IMPRINT = re.compile(r"(?P<place>[^:]{2,60}?) ?: (?P<name>[^;:]+?)(?: ; .+?)?, (?P<date>[^,]{0,12}\d{4}.{0,16}?)\.?")
_ONLY_A_DATE = re.compile(r"[ :]*,\W*\d{4}\W*")  # of an imprint without place and name
_YEAR = re.compile(r"\d{3}[\d-]")
_CODED_DATE = re.compile(r"(\d{4})(?:-[\dX]{2}){0,2}(?:T\S*|Z|[+-]\d\d:\d\d)?(?:/(\d{4}|\.\.|)\S*)?")
# A Hijri year is about 580 less than the common one, and a Persian year about 620.
_OTHER_CALENDAR = range(570, 660)


class _Date(NamedTuple):
    """Dates sort with the one that counts first."""

    rank: str
    is_timestamp: bool  # more likely a repository's than the publisher's
    first: int
    shortness: int
    last: int | None
    text: str


def _take_apart(facts: Facts, node: Node) -> Node:
    """The publisher, where a whole imprint stands in its place: "Leith : Reed, [1878]"."""
    if not (parts := _IMPRINT.fullmatch(node.text)):
        return Node(node.text.rstrip(" ,;:"), node.language) if node.text.endswith((",", ";", ":")) else node
    facts.add_text("imprint-place", parts["place"])
    facts.add_text("date", parts["date"], "3")
    facts.words.append(parts["place"])
    return Node(parts["name"], node.language)


def add_publishers(facts: Facts, record: Record) -> None:
    """One imprint for each publisher, or for each group of those that share a date."""
    if "publisher" not in facts.found and "date" not in facts.found:
        facts.add("publisher", [node for node in facts.nodes("imprint-statement") if _IMPRINT.fullmatch(node.text)])
    groups: list[list[Text]] = []
    waiting: list[Text] = []
    for fact in facts.found.get("publisher", ()):
        names = []
        for stated in fact.nodes:
            if _ONLY_A_DATE.fullmatch(stated.text):
                facts.add_text("date", stated.text, "6")
                continue
            node = identify(facts, stated).node if stated.term or fact.detail else _take_apart(facts, stated)
            if label := facts.label_node(node):
                names.append(Text(label.text, label.language, node.iri))
            else:
                facts.miss(stated, "a person or body")
        if fact.detail == "joint":
            waiting += names
        else:
            groups += [names] if fact.detail == "together" and names else [[name] for name in names]
    facts.words += [name.text for names in (waiting, *groups) for name in names]
    if waiting:
        groups[:1] = [waiting + (groups[0] if groups else [])]
    statement = _whole_statement(facts)
    seen: set[str] = set()
    for group in groups:
        if new := _in_order_of(statement, [*{name.text: name for name in group if name.text not in seen}.values()]):
            record.imprints.append(Imprint(names=new))
            seen.update([name.text for name in new])


def _whole_statement(facts: Facts) -> str:
    """An imprint that names several publishers may come in pieces. Its date stands in the last."""
    pieces = [node.text for node in facts.nodes("imprint-statement")]
    return " ".join(sorted(pieces, key=lambda piece: bool(_YEAR.search(piece))))


def _in_order_of(statement: str, values: list[Text]) -> list[Text]:
    """RDF keeps no order among places and publishers, but the statement on the item has it."""
    if len(values) < 2 or not statement:
        return values
    return sorted(values, key=lambda value: statement.find(value.text.strip("[]")) % (len(statement) + 1))


def _date_text(facts: Facts, node: Node) -> str:
    label = facts.label(node)
    if label and (years(label) or not node.term):
        return label
    if "begin" in node.properties or "end" in node.properties:
        begin, end = facts.text(node, "begin"), facts.text(node, "end")
        return f"{begin}/{end}" if begin and end else begin or end
    return label or (local_name(node.iri) if "/year/" in node.iri else "")


def add_years(facts: Facts, record: Record) -> str:
    """Fill the record's years. Return the date that gave them, as a patron should see it."""
    dates, unread = [], ""
    for node, rank in facts.detailed("date"):
        text = _date_text(facts, node)
        if span := years(text):
            is_timestamp = bool(_TIMESTAMP.match(text))
            dates.append(_Date(rank or "1", is_timestamp, span.first, -(span.last or 9999), span.last, text))
        elif re.search(r"\d", text) and not is_empty_date(text):
            unread = text
    if not dates:
        if unread:
            facts.words.append(unread)
            kind = "No year could be read from a record's date, so it is missing from date sorts and filters"
            facts.warn(kind, f'"{unread}"')
        return unread
    dates.sort()
    best = dates[0]
    if 1200 < best.first < 1500:
        same_day = (date for date in dates if date.first - best.first in _OTHER_CALENDAR and not date.is_timestamp)
        best = next((date for date in same_day if date.rank <= "2"), best)
    record.years = Years(best.first, best.last)
    facts.words.append(f"{best.first:04}")
    return _for_patrons(best.text)


def _for_patrons(date: str) -> str:
    """A coded date as the years of an imprint. A cataloguer's date stays as it is."""
    if not (coded := _CODED_DATE.fullmatch(date)):
        return date
    first, last = coded.groups()
    return first if last in (None, first) else f"{first}-{last.strip('.')}"


def add_imprint_statements(facts: Facts, record: Record, date: str) -> None:
    """Give the first publisher its places and dates, and add the printers and distributors."""
    statement = _whole_statement(facts)
    stated: dict[str, dict[str, list[Node]]] = {"publication": {}}
    for part in ("imprint-place", "imprint-name", "imprint-date"):
        for node, kind in facts.detailed(part):
            stated.setdefault(kind or "publication", {}).setdefault(part, []).append(node)
    for kind in (kind for kind in IMPRINT_KINDS if kind in stated):
        places, names, dates = (
            _in_order_of(statement, facts.labelled(stated[kind].get(part, ())))
            for part in ("imprint-place", "imprint-name", "imprint-date")
        )
        if kind != "publication":
            record.imprints += [Imprint(kind, places, names, dates)] if places or names or dates else []
        else:
            _add_publication(record, places, dates or ([Text(date)] if date else []))


def _add_publication(record: Record, places: list[Text], dates: list[Text]) -> None:
    """A catalogue may give an imprint twice: romanized, and in its own script."""
    texts = [value.text for value in places] + [name.text for each in record.imprints for name in each.names]
    if is_latin("".join(texts)) or not any(map(is_latin, texts)):
        record.imprints = record.imprints or ([Imprint()] if places or dates else [])
        for first in record.imprints[:1]:
            first.places, first.dates = places, dates
        return
    for imprint in record.imprints:
        imprint.is_other_script = not is_latin(imprint.names[0].text)
    for is_other in (False, True):
        own_places = [place for place in places if is_latin(place.text) != is_other]
        own = next((imprint for imprint in record.imprints if imprint.is_other_script == is_other), None)
        if own is None:
            record.imprints.append(own := Imprint(is_other_script=is_other))
        own.places = own_places
        own.dates = [date for date in dates if is_latin(date.text) != is_other] or dates[:1]
