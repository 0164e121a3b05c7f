"""Hold a formula of some variables, and build the programs that solvers need on first use."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from betaform.formula.derivative import gradient
from betaform.formula.graph import Graph
from betaform.formula.intervals import Interval, on_intervals
from betaform.formula.members import member_variables
from betaform.formula.pieces import Pieces, Pole, take_apart
from betaform.formula.program import Program, on_arrays
from betaform.numerics import Array

# These make no negative value from positive ones.
_KEEP_SIGN = frozenset(
    ("number", "input", "+", "*", "/", "^", "square", "sqrt", "exp", "abs", "min", "max")
)


def direction_name(variable: str) -> str:
    """Name the input that holds a variable's part of the direction in `hessian_product`."""
    return f"along {variable}"


@dataclass(frozen=True)
class PiecePrograms:
    """These programs let a search follow one smooth piece of a formula, or one of its edges."""

    switch_count: int
    pole_kinds: tuple[Pole | None, ...]  # for each edge; None where it is no pole
    free_switches: Program[Array]
    switch_bounds: Program[Interval]  # of the free switches
    edge_bounds: Program[Interval]
    # The pinned formula, each switch and each edge, every one followed by its gradient.
    with_gradients: Program[Array]

    @property
    def edge_count(self) -> int:
        """Count the poles and the ends of domains that the formula has."""
        return len(self.pole_kinds)

    @cached_property
    def poles(self) -> tuple[bool, ...]:
        """Tell for each edge whether it is a pole, and not the end of a function's domain."""
        return tuple(kind is not None for kind in self.pole_kinds)


class Reduced(NamedTuple):
    """This is a formula of its variables and fixed parts, with the program for those parts."""

    function: "Function"
    names: tuple[str, ...]
    parts: Program[Array]


class Function:
    """A function is a compiled formula, with its value, derivatives and bounds as programs.

    Each program extends its own copy of the graph, so threads can share a Function.
    """

    def __init__(self, graph: Graph, output: int, variables: Sequence[str]) -> None:
        self._graph = graph
        self._output = output
        self.variables = tuple(variables)
        self.value = on_arrays(graph, [output])
        self._narrowed: dict[tuple[str, ...], Function] = {}

    @cached_property
    def with_gradient(self) -> Program[Array]:
        """Build the program that gives the value, and then the derivative by each variable."""
        graph = self._graph.copy()
        return on_arrays(graph, [self._output, *gradient(graph, self._output, self.variables)])

    @cached_property
    def hessian_product(self) -> Program[Array]:
        """Build the program for the Hessian times a direction, named by `direction_name`."""
        graph = self._graph.copy()
        along = graph.number(0.0)
        slopes = gradient(graph, self._output, self.variables)
        for name, slope in zip(self.variables, slopes, strict=True):
            term = graph.apply("*", slope, graph.input(direction_name(name)))
            along = graph.apply("+", along, term)
        return on_arrays(graph, gradient(graph, along, self.variables))

    @cached_property
    def bounds(self) -> Program[Interval]:
        """Build the program that bounds the value over intervals of the inputs."""
        return on_intervals(self._graph, [self._output])

    @cached_property
    def slope_bounds(self) -> Program[Interval]:
        """Build the program that bounds the value, each derivative and each comparison."""
        graph = self._graph.copy()
        random = graph.depending_on(self.variables).intersection(graph.needed_for([self._output]))
        jumps = [i for i in sorted(random) if graph.nodes[i].operator in ("<", "<=", "==")]
        slopes = gradient(graph, self._output, self.variables)
        return on_intervals(graph, [self._output, *slopes, *jumps])

    @cached_property
    def repeated_variables(self) -> frozenset[str]:
        """Name the variables that reach the value by several paths, which loosens its bounds."""
        paths = Counter({self._output: 1})
        for index in reversed(self._graph.needed_for([self._output])):
            for argument in self._graph.nodes[index].arguments:
                paths[argument] += paths[index]
        names = (self._graph.nodes[index].name for index, count in paths.items() if count > 1)
        return frozenset(names).intersection(self.variables)

    @cached_property
    def ways(self) -> "tuple[Function, ...]":
        """Split the formula into those that it is the least of. It fails where any one does."""
        found, waiting = [], [self._output]
        while waiting:
            node = self._graph.nodes[index := waiting.pop()]
            if node.operator == "min":
                waiting += node.arguments
            else:
                found.append(index)
        return tuple(Function(self._graph, i, self.variables) for i in dict.fromkeys(found))

    @cached_property
    def switch_count(self) -> int:
        """Count the places at which a variable decides which branch is taken."""
        reduced = self.reduced.function
        return len(take_apart(reduced._graph.copy(), reduced._output, self.variables).switches)

    @cached_property
    def pieces(self) -> PiecePrograms:
        """Build the programs for the formula's smooth pieces and edges."""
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
            on_intervals(graph, parts.free_switches),
            on_intervals(graph, list(parts.edges)),
            on_arrays(graph, outputs),
        )

    @cached_property
    def reduced(self) -> "Reduced":
        """Rebuild the formula so that each part which no variable enters is one input."""
        old, new = self._graph, Graph()
        order = old.needed_for([self._output])
        random = old.depending_on(self.variables, order)
        parts: dict[str, int] = {}
        moved: dict[int, int] = {}

        def node_for(index: int) -> int:
            if index in moved:
                return moved[index]
            if (value := old.value_of(index)) is not None:
                return new.number(value)
            parts[name := f"part {index}"] = index
            return new.input(name)

        for index in sorted(random):
            operator, arguments, _, name = old.nodes[index]
            moved[index] = (
                new.input(name) if name else new.apply(operator, *map(node_for, arguments))
            )
        function = Function(new, node_for(self._output), self.variables)
        return Reduced(function, tuple(parts), on_arrays(old, list(parts.values())))

    def of_only(self, variables: Sequence[str]) -> "Function":
        """Return the same formula as a function of these variables alone."""
        if (names := tuple(variables)) not in self._narrowed:
            self._narrowed[names] = Function(self._graph, self._output, names)
        return self._narrowed[names]

    @cached_property
    def member_variables(self) -> list[tuple[int, ...]]:
        """Group the indexes of the variables that each belong to one member of a system."""
        return member_variables(self._graph, self._output, self.variables)

    @cached_property
    def random_operators(self) -> frozenset[str]:
        """Name the operators that act on a variable."""
        random = self._graph.depending_on(self.variables)
        needed = self._graph.needed_for([self._output])
        return frozenset(self._graph.nodes[i].operator for i in needed if i in random)

    @cached_property
    def is_plain_ratio(self) -> bool:
        """Tell whether the formula divides by a variable, and is positive if all its inputs are."""
        nodes = [self._graph.nodes[index] for index in self._graph.needed_for([self._output])]
        random = self._graph.depending_on(self.variables)
        divides = any(node.operator == "/" and node.arguments[1] in random for node in nodes)
        return divides and all(node.operator in _KEEP_SIGN and node.value >= 0 for node in nodes)

    @property
    def has_steps(self) -> bool:
        """Tell whether the value can jump as a variable changes, by a comparison or an `if`."""
        return not self.random_operators.isdisjoint({"<", "<=", "==", "if"})

    @property
    def has_branches(self) -> bool:
        """Tell whether a variable meets a step, or a kink from `min`, `max` or `abs`."""
        return self.has_steps or not self.random_operators.isdisjoint({"min", "max", "abs"})

    @cached_property
    def is_linear(self) -> bool:
        """Tell whether the formula is linear in the variables."""
        graph = self._graph.copy()
        slopes = gradient(graph, self._output, self.variables)
        return not self.has_branches and graph.depending_on(self.variables).isdisjoint(slopes)
