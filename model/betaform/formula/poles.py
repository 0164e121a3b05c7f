"""Tell the side of a pole on which a formula makes sense."""

from functools import lru_cache

from betaform.formula.function import Function
from betaform.formula.graph import Graph


@lru_cache(maxsize=64)
def before_poles(function: Function) -> Function:
    """Return the same formula, but undefined where a sum that it divides by is negative.

    Such a divisor is 1 − N/Ncr, or a depth less its cover. Past its zero a stress turns negative,
    and failure looks safe. A formula without such a divisor is returned as it is.
    """
    graph, output = function._graph.copy(), function._output
    sums = _sums_in_divisors(graph, output)
    for divisor in sums:
        root = graph.apply("sqrt", divisor)
        output = graph.apply("+", output, graph.apply("-", root, root))
    return Function(graph, output, function.variables) if sums else function


def _sums_in_divisors(graph: Graph, output: int) -> list[int]:
    """List the sums that are factors of a divisor, except within an `if`, which may skip them."""
    sums, reached, dividing = [], {output}, set()
    for index in range(output, -1, -1):
        node = graph.nodes[index]
        if index not in reached or node.operator == "if":
            continue
        reached.update(node.arguments)
        if node.operator == "/":
            dividing.add(node.arguments[1])
        if node.operator == "^" and (graph.value_of(node.arguments[1]) or 0.0) < 0:
            dividing.add(node.arguments[0])
        if index in dividing and node.operator in ("+", "-"):
            sums.append(index)
        elif index in dividing and node.operator in ("*", "/", "^", "square"):
            dividing.add(node.arguments[0])
            dividing.update(node.arguments[1:] if node.operator == "*" else ())
    return sums
