"""Compile the formulas of a check's observations as functions of its variables."""

from collections.abc import Mapping
from functools import lru_cache

from betaform.binding.scope import Scope
from betaform.formula.function import Function
from betaform.formula.graph import Graph
from betaform.formula.tree import Name, Operation, Tree
from betaform.reliability.updating.problem import Inequality, Measurement


def own_input(key: str, row: int) -> str:
    """Name an observation's `at`, `value` or `std`, in a way that no user's name can equal."""
    return f"{key} of observation {row}"


@lru_cache(maxsize=1024)
def compile_observation(
    scope: Scope, row: int, is_measured: bool, time: str, random: tuple[str, ...]
) -> Inequality | Measurement:
    """Compile the observation in this row, with `time` at the age when it was made."""
    graph, formula = Graph(), scope.observations[row]
    assert formula
    nodes = scope.nodes(graph, {time: graph.input(own_input("at", row))})
    node = graph.add_tree(formula.tree, nodes)
    if not is_measured:
        margin = _margin(graph, formula.tree, scope, nodes)
        return Inequality(Function(graph, node, random), Function(graph, margin, random))
    shown = graph.apply("/", node, graph.number(scope.observation_units[row].size))
    error = graph.apply("-", shown, graph.input(own_input("value", row)))
    residual = graph.apply("/", error, graph.input(own_input("std", row)))
    return Measurement(Function(graph, residual, random))


def _margin(graph: Graph, tree: Tree, scope: Scope, nodes: Mapping[str, int]) -> int:
    """Add a node that is positive where the tree is true, and is as smooth as can be."""

    def of(part: Tree) -> int:
        return _margin(graph, part, scope, nodes)

    match tree:
        case Name(name) if name in scope.steps:
            return of(scope.steps[name].tree)
        case Operation("<" | "<=", (less, more)) | Operation(">" | ">=", (more, less)):
            return graph.apply("-", graph.add_tree(more, nodes), graph.add_tree(less, nodes))
        case Operation("and" | "or" as operator, parts):
            return graph.lower("min" if operator == "and" else "max", list(map(of, parts)))
        case Operation("not", (part,)):
            return graph.apply("neg", of(part))
        case Operation("if", (test, first, second)):
            return graph.apply("if", graph.add_tree(test, nodes), of(first), of(second))
    is_true = graph.lower("!=", [graph.add_tree(tree, nodes), graph.number(0.0)])
    return graph.apply("-", is_true, graph.number(0.5))
