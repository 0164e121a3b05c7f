"""Run part of a graph on arrays. It is interpreted: a user's text never becomes Python code."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from betaform.formula.graph import Graph
from betaform.formula.on_floats import ON_FLOATS
from betaform.formula.operators import IMPLEMENTATIONS
from betaform.numerics import Array, floats, quiet

Value = TypeVar("Value")

_LONG = 50  # steps; a shorter program gains less than the conversion to floats takes
_FEW_POINTS = 4


class Program(Generic[Value]):
    """A program computes some outputs, in any arithmetic that has the graph's operators."""

    def __init__(
        self,
        graph: Graph,
        outputs: Sequence[int],
        arithmetic: Mapping[str, Callable[..., Value]],
        number: Callable[[float], Value],
    ) -> None:
        order = graph.needed_for(outputs)
        last_use = {a: index for index in order for a in graph.nodes[index].arguments}
        last_use.update(dict.fromkeys(outputs, -1))
        self._registers: list[Any] = []
        self._inputs: list[tuple[int, str]] = []
        # Each has its target's register and its arguments', with None for those that it lacks.
        self._steps: list[tuple[Callable[..., Value], int, int, int | None, int | None]] = []
        register_of: dict[int, int] = {}
        free: list[int] = []  # reusing registers keeps a long formula's memory small
        for index in order:
            node = graph.nodes[index]
            free += [register_of[a] for a in set(node.arguments) if last_use[a] == index]
            if node.arguments and free:
                register = free.pop()
            else:
                register = len(self._registers)
                self._registers.append(number(node.value) if node.operator == "number" else None)
            register_of[index] = register
            if node.operator == "input":
                self._inputs.append((register, node.name))
            elif node.arguments:
                first, *others = (register_of[argument] for argument in node.arguments)
                second, third = [*others, None, None][:2]
                self._steps.append((arithmetic[node.operator], register, first, second, third))
        self._outputs = [register_of[output] for output in outputs]

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def input_names(self) -> list[str]:
        """List the names that the program needs values for."""
        return [name for _, name in self._inputs]

    @quiet
    def __call__(self, inputs: Mapping[str, Value]) -> list[Value]:
        return self.run(inputs)

    def run(self, inputs: Mapping[str, Value]) -> list[Value]:
        """Compute the outputs, for an inner loop that has silenced numpy's warnings already."""
        registers = self._registers.copy()
        for register, name in self._inputs:
            registers[register] = inputs[name]
        for function, target, first, second, third in self._steps:
            if second is None:
                registers[target] = function(registers[first])
            elif third is None:
                registers[target] = function(registers[first], registers[second])
            else:
                registers[target] = function(registers[first], registers[second], registers[third])
        return [registers[output] for output in self._outputs]


class _OnArrays(Program[Array]):
    """This program takes a few points one by one as plain floats, which is quicker than numpy."""

    def __init__(self, graph: Graph, outputs: Sequence[int]) -> None:
        super().__init__(graph, outputs, IMPLEMENTATIONS, np.asarray)
        self._graph, self._nodes = graph, list(outputs)
        self._varying: dict[tuple[str, ...], list[bool]] = {}

    @cached_property
    def _on_floats(self) -> Program[float]:
        return Program(self._graph, self._nodes, ON_FLOATS, float)

    def run(self, inputs: Mapping[str, Array]) -> list[Array]:
        if len(self._steps) < _LONG:
            return super().run(inputs)
        arrays = {name: value for _, name in self._inputs if np.ndim(value := inputs[name])}
        shape, *others = {value.shape for value in arrays.values()} or {()}
        if others or not 0 < (count := math.prod(shape)) <= _FEW_POINTS:
            return super().run(inputs)
        fixed = {name: float(inputs[name]) for _, name in self._inputs if name not in arrays}
        columns = {name: floats(value).ravel().tolist() for name, value in arrays.items()}
        points = ({name: own[i] for name, own in columns.items()} for i in range(count))
        table = floats([self._on_floats.run(fixed | point) for point in points]).T.copy()
        varying = zip(table, self._rest_on(tuple(arrays)), strict=True)
        return [row.reshape(shape) if varies else row[0] for row, varies in varying]

    def _rest_on(self, names: tuple[str, ...]) -> list[bool]:
        """Return whether each output rests on any of these inputs, and so takes their shape."""
        if names not in self._varying:
            dependent = self._graph.depending_on(names, self._graph.needed_for(self._nodes))
            self._varying[names] = [node in dependent for node in self._nodes]
        return self._varying[names]


def on_arrays(graph: Graph, outputs: Sequence[int]) -> Program[Array]:
    """Return a program that computes the outputs from an array for each input."""
    return _OnArrays(graph, outputs)
