"""Take a formula with `if`, `min`, `max` or `abs` apart into smooth pieces.

Each branching has a *switch*, a smooth function whose sign picks the branch. Pinning every
branch by an input gives a smooth formula, valid where the switches have the pinned signs.
An *edge* is a function whose zero ends the formula's domain, or is a pole of it.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, TypeAlias

from betaform.formula.graph import Graph

# What makes a formula infinite at a pole. "power" is a negative power.
Pole: TypeAlias = Literal["divisor", "power", "tan", "cot"]


@dataclass(frozen=True)
class Pieces:
    """These are the nodes of a formula's smooth form, and of its switches and edges."""

    pinned: int  # the formula, with its branches chosen by pin inputs
    switches: list[int]  # pin 1 belongs where its switch is negative
    free_switches: list[int]  # the same, with the branches that the values choose
    edges: dict[int, Pole | None]  # None for the end of a domain; a pole has two sides


def pin_name(number: int) -> str:
    """Name the input that chooses the branch at one switch."""
    return f"pin {number}"  # the space keeps it apart from users' names


def take_apart(graph: Graph, output: int, variables: Collection[str]) -> Pieces:
    """Add to the graph the smooth form of an output, and find its switches and edges."""
    apply = graph.apply
    random = graph.depending_on(variables)
    pinned: dict[int, int] = {}
    pins: dict[int, int] = {}
    switches: list[int] = []
    edges: dict[int, Pole | None] = {}
    for index in graph.needed_for([output]):
        operator, original, *_ = graph.nodes[index]
        if index not in random or not original:
            pinned[index] = index
            continue
        arguments = [pinned[argument] for argument in original]
        if operator in ("<", "<=", "min", "max", "abs"):
            free = original[0] if operator == "abs" else apply("-", *original)
            if free not in pins:
                pins[free] = graph.input(pin_name(len(pins)))
                switches.append(arguments[0] if operator == "abs" else apply("-", *arguments))
            pinned[index] = _pinned(graph, operator, pins[free], arguments)
        else:
            pinned[index] = apply(operator, *arguments)
            varies = [argument in random for argument in original]
            for edge, pole in _edges(graph, operator, arguments, varies).items():
                edges[edge] = edges.get(edge) or pole
    return Pieces(pinned[output], switches, list(pins), edges)


def _pinned(graph: Graph, operator: str, pin: int, arguments: list[int]) -> int:
    match operator:
        case "min":
            return graph.apply("if", pin, *arguments)
        case "max":
            return graph.apply("if", pin, *reversed(arguments))
        case "abs":
            return graph.apply("if", pin, graph.apply("neg", arguments[0]), arguments[0])
    return pin


def _edges(
    graph: Graph, operator: str, arguments: list[int], varies: list[bool]
) -> dict[int, Pole | None]:
    match operator:
        case "sqrt" | "ln" | "log10":
            return {arguments[0]: None}
        case "^" if varies[0]:
            exponent = graph.value_of(arguments[1])
            if exponent is None:  # a named constant may be a negative whole number
                return {arguments[0]: None if varies[1] else "power"}
            if not exponent.is_integer():
                return {arguments[0]: None}
            return {arguments[0]: "power"} if exponent < 0 else {}
        case "/" if varies[1]:
            return {arguments[1]: "divisor"}
        case "asin" | "acos":
            return {graph.apply(sign, graph.number(1.0), arguments[0]): None for sign in "+-"}
        case "tan":
            return {graph.apply("cos", arguments[0]): "tan"}
        case "cot":
            return {graph.apply("sin", arguments[0]): "cot"}
    return {}
