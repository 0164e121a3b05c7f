"""A formula of some variables, with the programs that solvers need, each built on first use."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from betaform.formula.derivative import gradient
from betaform.formula.graph import Graph
from betaform.formula.intervals import Interval, on_intervals
from betaform.formula.pieces import Pieces, take_apart
from betaform.formula.program import Program, on_arrays
from betaform.numerics import Array


def direction_name(variable: str) -> str:
    return f"along {variable}"


@dataclass(frozen=True)
class PiecePrograms:
    switch_count: int
    poles: tuple[bool, ...]  # for each edge
    free_switches: Program[Array]
    edge_bounds: Program[Interval]
    # The pinned formula, each switch and each edge, every one followed by its gradient.
    with_gradients: Program[Array]

    @property
    def edge_count(self) -> int:
        return len(self.poles)


class Function:
    """Each program extends its own copy of the graph, so threads can share a Function."""

    def __init__(self, graph: Graph, output: int, variables: Sequence[str]) -> None:
        self._graph = graph
        self._output = output
        self.variables = tuple(variables)
        self.value = on_arrays(graph, [output])

    @cached_property
    def with_gradient(self) -> Program[Array]:
        graph = self._graph.copy()
        return on_arrays(graph, [self._output, *gradient(graph, self._output, self.variables)])

    @cached_property
    def hessian_product(self) -> Program[Array]:
        """The Hessian times a direction, whose inputs are named by `direction_name`."""
        graph = self._graph.copy()
        along = graph.number(0.0)
        slopes = gradient(graph, self._output, self.variables)
        for name, slope in zip(self.variables, slopes, strict=True):
            term = graph.apply("*", slope, graph.input(direction_name(name)))
            along = graph.apply("+", along, term)
        return on_arrays(graph, gradient(graph, along, self.variables))

    @cached_property
    def bounds(self) -> Program[Interval]:
        return on_intervals(self._graph, [self._output])

    @cached_property
    def pieces(self) -> PiecePrograms:
        graph = self._graph.copy()
        parts = take_apart(graph, self._output, self.variables)
        functions = [parts.pinned, *parts.switches, *parts.edges]
        # Beyond this the gradients would take long to build; the starts alone must serve.
        if len(functions) * (len(self.value) + len(self.variables)) > 30_000:
            parts = Pieces(self._output, [], [], {})
            functions = [self._output]
        outputs = [n for f in functions for n in (f, *gradient(graph, f, self.variables))]
        return PiecePrograms(
            len(parts.switches),
            tuple(parts.edges.values()),
            on_arrays(graph, parts.free_switches),
            on_intervals(graph, list(parts.edges)),
            on_arrays(graph, outputs),
        )

    @cached_property
    def random_operators(self) -> frozenset[str]:
        """The operators that act on a variable."""
        random = self._graph.depending_on(self.variables)
        needed = self._graph.needed_for([self._output])
        return frozenset(self._graph.nodes[i].operator for i in needed if i in random)

    @property
    def has_steps(self) -> bool:
        return not self.random_operators.isdisjoint({"<", "<=", "==", "if"})

    @property
    def has_branches(self) -> bool:
        return self.has_steps or not self.random_operators.isdisjoint({"min", "max", "abs"})

    @cached_property
    def is_linear(self) -> bool:
        graph = self._graph.copy()
        slopes = gradient(graph, self._output, self.variables)
        return not self.has_branches and graph.depending_on(self.variables).isdisjoint(slopes)
