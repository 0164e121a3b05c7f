"""Add exact derivatives to a graph, in one backward pass."""

import math
from collections.abc import Sequence

from betaform.formula.graph import Graph


def gradient(graph: Graph, output: int, names: Sequence[str]) -> list[int]:
    """Add ∂output/∂name for each name, and return the nodes. At a kink, one side's is taken."""
    order = graph.needed_for([output])
    dependent = graph.depending_on(set(names), order)
    # A branch that is not taken may be undefined, and 0·NaN must not spoil the result.
    branches = any(graph.nodes[index].operator in ("if", "gate") for index in order)
    zero = graph.number(0.0)
    adjoints = {output: graph.number(1.0)}
    for index in reversed(order):
        if index not in adjoints:
            continue
        for position, argument in enumerate(graph.nodes[index].arguments):
            if argument in dependent:
                part = _pull_back(graph, index, position, adjoints[index], branches)
                if part is not None:
                    adjoints[argument] = graph.apply("+", adjoints.get(argument, zero), part)
    return [adjoints.get(graph.input(name), zero) for name in names]


def _pull_back(graph: Graph, index: int, position: int, adjoint: int, gated: bool) -> int | None:
    """Return one argument's part of a node's adjoint, or None if it has no slope."""
    operator, arguments, *_ = graph.nodes[index]
    apply, zero = graph.apply, graph.number(0.0)
    match operator, position:
        case ("+", _) | ("-", 0):
            return adjoint
        case ("-", 1) | ("neg", _):
            return apply("neg", adjoint)
        case ("<" | "<=" | "==", _) | ("if", 0):
            return None
        case ("if" | "min" | "max", _):
            if operator == "if":
                condition, position = arguments[0], position - 1
            else:
                condition = apply("<=", *(arguments if operator == "min" else arguments[::-1]))
            return apply("if", condition, *((zero, adjoint) if position else (adjoint, zero)))
        case ("gate", 1):
            return apply("gate", arguments[0], adjoint)
    return apply("gate" if gated else "*", adjoint, _partial(graph, index, position))


def _partial(graph: Graph, index: int, position: int) -> int:
    operator, arguments, *_ = graph.nodes[index]
    apply, number = graph.apply, graph.number
    x, one = arguments[0], number(1.0)
    match operator, position:
        case ("*" | "gate", _):
            return arguments[1 - position]
        case ("/", 0):
            return apply("/", one, arguments[1])
        case ("/", 1):
            return apply("neg", apply("/", index, arguments[1]))
        case ("^", 0):
            return apply("gate", arguments[1], apply("^", x, apply("-", arguments[1], one)))
        case ("^", 1):
            return apply("gate", index, apply("ln", x))
        case ("square", _):
            return apply("*", number(2.0), x)
        case ("abs", _):
            return apply("if", apply("<", x, number(0.0)), number(-1.0), one)
        case ("sqrt", _):
            return apply("/", number(0.5), index)
        case ("exp", _):
            return index
        case ("ln", _):
            return apply("/", one, x)
        case ("log10", _):
            return apply("/", number(1 / math.log(10)), x)
        case ("sin", _):
            return apply("cos", x)
        case ("cos", _):
            return apply("neg", apply("sin", x))
        case ("tan", _):
            return apply("+", one, apply("square", index))
        case ("cot", _):
            return apply("-", number(-1.0), apply("square", index))
        case ("erf" | "erfc", _):
            peak = number((2 if operator == "erf" else -2) / math.sqrt(math.pi))
            return apply("*", peak, apply("exp", apply("neg", apply("square", x))))
        case ("asin" | "acos", _):
            sign = number(1.0 if operator == "asin" else -1.0)
            return apply("/", sign, apply("sqrt", apply("-", one, apply("square", x))))
        case ("atan", _):
            return apply("/", one, apply("+", one, apply("square", x)))
        case ("sinh", _):
            return apply("cosh", x)
        case ("cosh", _):
            return apply("sinh", x)
        case ("tanh", _):
            return apply("/", one, apply("square", apply("cosh", x)))
    raise NotImplementedError(operator)
