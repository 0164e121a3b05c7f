"""Hold formulas as a graph of elementary operations, in which equal parts are shared."""

import math
from collections.abc import Collection, Iterable, Mapping
from functools import reduce
from typing import NamedTuple

from betaform.formula.operators import IMPLEMENTATIONS, NAMED_NUMBERS
from betaform.formula.tree import Chain, Name, Number, Operation, Quantity, Tree
from betaform.formula.units import parse_unit
from betaform.numerics import floats, quiet


class Node(NamedTuple):
    """A node is one number, input or elementary operation of a graph."""

    operator: str  # "number", "input" or a key of IMPLEMENTATIONS
    arguments: tuple[int, ...] = ()
    value: float = 0.0
    name: str = ""


class Graph:
    """A graph stores each elementary operation once, and knows it by its index.

    A node's arguments always come before it, so the list is in order of evaluation.
    """

    def __init__(self, nodes: Iterable[Node] = ()) -> None:
        self.nodes = list(nodes)
        self._index = {node: index for index, node in enumerate(self.nodes)}

    def copy(self) -> "Graph":
        """Return a graph with the same nodes, which can grow without changing this one."""
        return Graph(self.nodes)

    def number(self, value: float) -> int:
        """Return the node of a number."""
        return self._intern(Node("number", value=value))

    def input(self, name: str) -> int:
        """Return the node of a named input."""
        return self._intern(Node("input", name=name))

    def value_of(self, index: int) -> float | None:
        """Return a node's value if it is a number, and otherwise None."""
        node = self.nodes[index]
        return node.value if node.operator == "number" else None

    def apply(self, operator: str, *arguments: int) -> int:
        """Return the node of an elementary operation, simplified where numbers allow it."""
        values = [self.value_of(argument) for argument in arguments]
        if None not in values:
            return self.number(_fold(operator, [v for v in values if v is not None]))
        match operator, values:
            case ("*" | "/" | "^" | "gate", [_, 1.0]) | ("+" | "-", [_, 0.0]):
                return arguments[0]
            case ("*" | "gate", [1.0, _]) | ("+", [0.0, _]):
                return arguments[1]
            case ("^", [_, 2.0]):
                return self.apply("square", arguments[0])
        return self._intern(Node(operator, arguments))

    def in_si(self, node: int, unit: str) -> int:
        """Return the node of a quantity in SI units, from its node in this unit."""
        return self.apply("*", node, self.number(parse_unit(unit).factor))

    def add_tree(self, tree: Tree, defined: Mapping[str, int]) -> int:
        """Add a parsed formula. `defined` has the node of each name, and wins over pi."""
        match tree:
            case Number(value):
                return self.number(value)
            case Name(name):
                return defined[name] if name in defined else self.number(NAMED_NUMBERS[name])
            case Quantity(value, unit):
                return self.number(value * parse_unit(unit).factor)
            case Chain(first, rest):
                result = self.add_tree(first, defined)
                for operator, operand in rest:
                    result = self.apply(operator, result, self.add_tree(operand, defined))
                return result
            case Operation(operator, arguments):
                return self.lower(operator, [self.add_tree(a, defined) for a in arguments])

    def lower(self, operator: str, arguments: list[int]) -> int:
        """Apply an operator of the language, in terms of the elementary ones."""
        match operator:
            case "min" | "max":
                return reduce(lambda left, right: self.apply(operator, left, right), arguments)
            case ">" | ">=":
                return self.apply(operator.replace(">", "<"), *reversed(arguments))
            case "!=":
                return self.apply("-", self.number(1.0), self.apply("==", *arguments))
            case "not":
                return self.apply("==", arguments[0], self.number(0.0))
            case "and":
                holds = (self.lower("!=", [each, self.number(0.0)]) for each in arguments)
                return reduce(lambda left, right: self.apply("*", left, right), holds)
            case "or":
                none_holds = self.lower("and", [self.lower("not", [each]) for each in arguments])
                return self.lower("not", [none_holds])
            case "sign":
                with_zero = [arguments[0], self.number(0.0)]
                negative, nonzero = self.lower("<", with_zero), self.lower("!=", with_zero)
                return self.apply("if", negative, self.number(-1.0), nonzero)
            case "pi":
                return self.number(math.pi)
            case "radians":
                return self.apply("*", arguments[0], self.number(math.pi / 180))
            case "degrees":
                return self.apply("*", arguments[0], self.number(180 / math.pi))
        return self.apply(operator, *arguments)

    def needed_for(self, outputs: Iterable[int]) -> list[int]:
        """List the outputs and the nodes that they depend on, in order of evaluation."""
        needed = set(outputs)
        waiting = list(needed)
        while waiting:
            for argument in self.nodes[waiting.pop()].arguments:
                if argument not in needed:
                    needed.add(argument)
                    waiting.append(argument)
        return sorted(needed)

    def depending_on(self, names: Collection[str], among: Iterable[int] | None = None) -> set[int]:
        """Return the nodes whose value depends on any of the named inputs.

        `among` limits that to the nodes that `needed_for` has given.
        """
        dependent: set[int] = set()
        for index in range(len(self.nodes)) if among is None else among:
            node = self.nodes[index]
            if node.name in names or not dependent.isdisjoint(node.arguments):
                dependent.add(index)
        return dependent

    def _intern(self, node: Node) -> int:
        index = self._index.setdefault(node, len(self.nodes))
        if index == len(self.nodes):
            self.nodes.append(node)
        return index


@quiet
def _fold(operator: str, values: list[float]) -> float:
    return float(IMPLEMENTATIONS[operator](*map(floats, values)))
