"""Records that hold records, as a finding aid holds its components. Each part is lifted as soon as it ends, and then
emptied, so that the size of the whole does not matter."""

import copy
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import quote

from lxml import etree
from lxml.etree import _Element as Element

from indexer.source.lift.private import is_marked_private
from indexer.vocabulary import Vocabulary

_XML = Vocabulary.read().tables["xml"]
_PARTS, _CONTEXT = frozenset(_XML["parts"]), frozenset(_XML["context"])


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


@lru_cache(maxsize=4096)
def is_listed(tag: str, key: str) -> bool:
    """Whether vocabulary/xml.toml has an element of this name under the key."""
    namespace, _, name = tag.rpartition("}")
    listed = (entry.rpartition("}") for entry in _XML[key])
    return any(name == own and namespace.startswith(start) for start, _, own in listed)


def outline(whole: Element) -> Element:
    """What names a record that has parts: its own description, as far as every part will see it."""
    holders = [child for child in whole.iterchildren(etree.Element) if local_name(child) not in _CONTEXT]
    top = _bare(whole)
    top.extend(map(_bare, holders))
    return top


@dataclass(slots=True)
class _Level:
    iri: str
    members: int = 0


class Parts:
    def __init__(self, whole: Element, name_whole: Callable[[], str], take: Callable[[Element, str], None]) -> None:
        """``take`` gets each public part inside its ancestors, with its IRI, unless the whole has no name."""
        self._whole, self._name_whole, self._take = whole, name_whole, take
        self._levels: list[_Level] = []
        self._ids: set[str] = set()

    def see(self, event: str, element: Element) -> None:
        if local_name(element) not in _PARTS:
            return
        if event == "start":
            self._start(element)
            return
        iri, parent = self._levels.pop().iri, self._levels[-1]
        if self._levels[0].iri and not any(map(is_marked_private, (element, *element.iterancestors()))):
            drop_parts(element)
            part = copy.deepcopy(element)
            part.tail = None
            part.attrib.update({"lift-parent": parent.iri, "lift-position": str(parent.members)})
            self._take(self._within_ancestors(part, element), iri)
        element.clear(keep_tail=True)
        holder = element.getparent()
        while holder is not None and (before := element.getprevious()) is not None and local_name(before) in _PARTS:
            holder.remove(before)

    def see_all(self) -> None:
        """For a record that has been read whole."""
        for event, element in list(etree.iterwalk(self._whole, ("start", "end"))):
            self.see(event, element)

    def _start(self, element: Element) -> None:
        if not self._levels:
            self._levels.append(_Level(self._name_whole()))
        parent, own = self._levels[-1], element.get("id", "").strip()
        parent.members += 1
        # An id stays when parts are added. One that is a mere number could be taken for a place.
        has_id = own and not own.isdecimal() and own not in self._ids
        self._ids.add(own)
        self._levels.append(
            _Level(f"{self._levels[0].iri}/{quote(own, safe='')}" if has_id else f"{parent.iri}/{parent.members}")
        )

    def _within_ancestors(self, part: Element, element: Element) -> Element:
        for ancestor in element.iterancestors():
            outer = _bare(ancestor)
            outer.append(part)
            part = outer
            if ancestor is self._whole:
                break
        return part


def drop_parts(element: Element) -> None:
    for part in [each for each in element.iterdescendants(etree.Element) if local_name(each) in _PARTS]:
        if (holder := part.getparent()) is not None:
            holder.remove(part)


def _bare(element: Element) -> Element:
    bare = etree.Element(element.tag, element.attrib)
    for child in element.iterchildren(etree.Element):
        if local_name(child) in _PARTS:
            break
        if local_name(child) in _CONTEXT:
            bare.append(copy.deepcopy(child))
    return bare
