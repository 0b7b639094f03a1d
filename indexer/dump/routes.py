"""Asking an endpoint about blank nodes.

A blank node's label holds for one answer only, so no later query can name it. A query can only say how the node is
reached: "from these records, forward, and forward again". That is its route. One query has a UNION arm for each route.
"""

from collections.abc import Collection, Iterator
from enum import StrEnum, auto
from typing import NamedTuple

from indexer.rdf.terms import OBJECT, REST, SUBJECT

MOST_DEPTH = 100
MOST_DEPTH_ON_VIRTUOSO = 10  # its compiler runs out of memory a little deeper
S, P, O = "?ldx_s", "?ldx_p", "?ldx_o"  # noqa: E741
NODE = "?ldx_node"
# Past this many steps, a step forward or back also keeps the nodes that it starts from. One arm then serves a whole
# chain. A step along a list does so at any depth, since that costs the store nothing more.
_SHALLOW = 5


class Start(StrEnum):
    ROOT = auto()  # the records, and the IRIs that are described with them
    SELECTED = auto()  # the blank nodes that the dump query selects
    SOURCE = auto()  # the blank nodes that point at a record


class Step(StrEnum):
    FORWARD = "{here} {predicate} {there} FILTER(isBlank({there}))"
    BACK = "{there} {predicate} {here} FILTER(isBlank({there}))"
    ALONG_LIST = f"{{here}} {REST}{{times}} {{there}} FILTER(isBlank({{there}}))"
    BACK_ALONG_LIST = f"{{here}} ^{REST}+ {{there}} FILTER(isBlank({{there}}))"
    REIFIER_OF_SUBJECT = f"{{there}} {SUBJECT} {{here}}"
    REIFIER_OF_OBJECT = f"{{there}} {OBJECT} {{here}}"


class Side(StrEnum):
    """Which arcs of the nodes at a route's end are wanted."""

    OUT = auto()
    IN = auto()


class Route(NamedTuple):
    start: Start
    steps: tuple[Step, ...] = ()

    def then(self, step: Step) -> "Route":
        """A whole list is one step."""
        if step in (Step.ALONG_LIST, Step.BACK_ALONG_LIST) and self.steps[-1:] == (step,):
            return self
        return Route(self.start, (*self.steps, step))

    def keeps_nodes(self, at: int) -> bool:
        return at >= _SHALLOW and self.steps[at] in (Step.FORWARD, Step.BACK)


class Arm(NamedTuple):
    route: Route
    side: Side

    def with_likely_sequels(self) -> Iterator["Arm"]:
        """In a long chain, this arm and the next ones, so that depth takes few rounds."""
        start, steps = self.route
        is_chain = bool(steps) and self.route.keeps_nodes(len(steps) - 1)
        further = min(len(steps) + 1, MOST_DEPTH - len(steps)) if is_chain else 0
        for extra in range(further + 1):
            yield Arm(Route(start, steps + steps[-1:] * extra), self.side)


def patterns(arms: Collection[Arm], starts: dict[Start, str], merge_chains: bool) -> list[str]:
    """``starts`` has a pattern for each start, with NODE standing for the node. Arms without one are left out."""
    covered = set()
    for route, side in arms if merge_chains else ():
        for at, step in enumerate(route.steps):
            if route.keeps_nodes(at) or step is Step.ALONG_LIST:
                covered.add(Arm(Route(route.start, route.steps[:at] + route.steps[at + 1 :]), side))
    return [
        f"{{ {_reach(route, S if side is Side.OUT else O, starts, merge_chains)} {S} {P} {O} }}"
        for route, side in sorted(set(arms) - covered)
        if route.start in starts
    ]


def _reach(route: Route, variable: str, starts: dict[Start, str], merge_chains: bool) -> str:
    nodes = [f"?ldx_n{depth}" for depth in range(len(route.steps))] + [variable]
    pattern = starts[route.start].replace(NODE, nodes[0])
    for at, step in enumerate(route.steps):
        here, there, predicate = nodes[at], nodes[at + 1], f"?ldx_p{at}"
        if merge_chains and route.keeps_nodes(at):
            onward = step.format(here=here, predicate=predicate, there=f"?ldx_x{at}")
            # Any arc will do to keep a node: Jena looks an arm up by index only if it has the variable in a triple.
            stay = f"{{ {here} ?ldx_q{at} ?ldx_y{at} }} UNION {{ ?ldx_y{at} ?ldx_q{at} {here} }}"
            arc = f"{{ {onward} }} UNION {stay} BIND(COALESCE(?ldx_x{at}, {here}) AS {there})"
        else:
            arc = step.format(here=here, predicate=predicate, there=there, times="*" if merge_chains else "+")
        pattern = distinct(there, f"{pattern} {arc}")
    return pattern


def distinct(variable: str, pattern: str) -> str:
    """Without DISTINCT at each step, shared and cyclic nodes would multiply the rows.

    No answer within our limits reaches the LIMIT. It keeps Oxigraph's estimate low, or it would scan the whole store.
    """
    return f"{{ SELECT DISTINCT {variable} WHERE {{ {pattern} }} LIMIT 1000000 }}"
