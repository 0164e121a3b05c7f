"""Find the variables that belong together, as those of one member of a system do."""

from collections import Counter
from collections.abc import Sequence

from betaform.formula.graph import Graph

_FAMILIES = {"+": "sum", "-": "sum", "*": "product", "/": "product", "min": "min", "max": "max"}
_LEAST_MEMBERS = 4
_MOST_VARIABLES = 8  # of one member
_MOST_TERMS = 3  # of one member, such as its bending and its shear


def member_variables(graph: Graph, output: int, variables: Sequence[str]) -> list[tuple[int, ...]]:
    """Return disjoint groups of two or more variables, as indices in their order of appearance.

    A group is the variables that one term of a long sum, product, min or max has to itself:
    `min(R1 - Q1 - G, R2 - Q2 - G, ...)` gives (R1, Q1), (R2, Q2) and so on.
    """
    needed = graph.needed_for([output])
    number = {name: index for index, name in enumerate(variables)}
    uses: dict[int, dict[int, None]] = {}  # ordered sets
    for index in needed:
        node = graph.nodes[index]
        uses[index] = {number[node.name]: None} if node.name in number else {}
        for argument in node.arguments:
            uses[index] |= uses[argument]
    groups: list[tuple[int, ...]] = []
    taken: set[int] = set()
    inner: set[int] = set()
    for index in reversed(needed):
        if index not in inner and graph.nodes[index].operator in _FAMILIES:
            terms = [list(uses[term]) for term in _terms(graph, index, inner)]
            found = [group for group in _own_variables(terms) if taken.isdisjoint(group)]
            if len(found) >= _LEAST_MEMBERS:
                groups += found
                taken.update(*found)
    return groups


def _terms(graph: Graph, top: int, inner: set[int]) -> list[int]:
    """List the operands of a run of like operators, and add the run's own nodes to `inner`."""
    family = _FAMILIES[graph.nodes[top].operator]
    terms, waiting = [], [top]
    while waiting:
        index = waiting.pop()
        node = graph.nodes[index]
        if _FAMILIES.get(node.operator) == family and index not in inner:
            inner.add(index)
            waiting += reversed(node.arguments)
        else:
            terms.append(index)
    return terms


def _own_variables(terms: list[list[int]]) -> list[tuple[int, ...]]:
    """Join the terms that share a rarely used variable, and give each lot's such variables."""
    counts = Counter(variable for term in terms for variable in term)
    group_of: dict[int, tuple[int, ...]] = {}
    for term in terms:
        own = [variable for variable in term if counts[variable] <= _MOST_TERMS]
        joined = tuple(dict.fromkeys(v for each in own for v in group_of.get(each, (each,))))
        group_of |= dict.fromkeys(joined, joined)
    return [g for g in dict.fromkeys(group_of.values()) if 2 <= len(g) <= _MOST_VARIABLES]
