"""Fixing a variable to a batch of values, so that a pattern answers as if it were run once for each."""

from indexer.rdf.tokens import Group, Item, Items, flatten, parts

_HERE = "\0"
_BUILT_IN_SERVICES = ("wikibase:", "<http://wikiba.se/ontology#", "<http://www.bigdata.com/")


class Bound:
    """A pattern with a VALUES block wherever one is needed for its meaning or its speed.

    SPARQL evaluates inner groups first, so a VALUES at the top alone would be invisible to an inner FILTER or BIND,
    and Jena would run a UNION arm over the whole store.
    """

    def __init__(self, pattern: Group, variable: str) -> None:
        self._variable = variable
        self._pieces = self._group(pattern, "TOP").split(_HERE)

    def to(self, values: str) -> str:
        return f" VALUES {self._variable} {{ {values} }} ".join(self._pieces)

    def _mentions(self, item: Item) -> bool:
        return any(token.text == self._variable for token in flatten((item,)))

    def _group(self, group: Group, role: str) -> str:
        if role != "TOP" and (role in ("EXISTS", "BUILT-IN") or not self._mentions(group)):
            return str(group)
        items = group.items
        if items and items[0].keyword == "SELECT":
            inner = next((index for index, item in enumerate(items) if _is_where(items, index)), None)
            texts = [
                self._group(i, "TOP") if n == inner and isinstance(i, Group) else str(i) for n, i in enumerate(items)
            ]
            return f"{{ {_HERE} {{{''.join(texts)} }} }}"
        texts = [
            self._group(item, _role(items, index)) if isinstance(item, Group) else str(item)
            for index, item in enumerate(items)
        ]
        inherits = role == "OPTIONAL" and self._inherits(items)
        return f" {{{'' if inherits or self._opens_with_bound_arms(items) else _HERE}{''.join(texts)} }}"

    def _inherits(self, items: Items) -> bool:
        """Whether the join with the enclosing group is enough: so if a triple pattern is the first to use it."""
        for part in parts(items):
            if part[0].keyword != "FILTER" and any(map(self._mentions, part)):
                return not part[0].keyword and not isinstance(part[-1], Group)
        return True  # its own FILTER sees the enclosing group

    def _opens_with_bound_arms(self, items: Items) -> bool:
        for index in range(0, len(items), 2):
            if not isinstance(items[index], Group) or not self._mentions(items[index]):
                return False
            if index + 1 == len(items) or items[index + 1].keyword != "UNION":
                return True
        return False


def is_built_in_service(before: Items, group: Group) -> bool:
    """Whether a group, after these items, calls a service inside the store, such as Wikibase's for labels.

    Such a service is no endpoint. It takes triple patterns alone, and works on the solutions of the query around it.
    """
    if not any(item.keyword == "SERVICE" for item in before[-3:-1]):
        return False
    has_parameters = any("serviceParam" in token.text for token in flatten(group.items))
    return has_parameters or before[-1].text.startswith(_BUILT_IN_SERVICES)


def _role(items: Items, index: int) -> str:
    """What the group at this place is for: mostly the keyword before it."""
    group = items[index]
    if isinstance(group, Group) and is_built_in_service(items[:index], group):
        return "BUILT-IN"
    return items[index - 1].keyword if index else ""


def _is_where(items: Items, index: int) -> bool:
    return isinstance(items[index], Group) and items[index - 1].keyword != "EXISTS"


def always_binds(group: Group, variable: str) -> bool:
    """Whether every solution has the variable: by a triple pattern of the group, or of each arm of a UNION in it."""
    for part in parts(group.items):
        if part[0].keyword == "UNION":
            continue
        if isinstance(last := part[-1], Group) and part[0].keyword in ("", "GRAPH"):
            at = next(index for index, item in enumerate(group.items) if item is last)
            arms = [last]
            while [item.keyword for item in group.items[at + 1 : at + 2]] == ["UNION"]:
                at += 2
                arms += [arm for arm in group.items[at : at + 1] if isinstance(arm, Group)]
            if all(always_binds(arm, variable) for arm in arms):
                return True
        elif not part[0].keyword and any(item.text == variable for item in part):
            return True
    return False
