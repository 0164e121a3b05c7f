"""Compile a check's formulas: for β in each situation, and as written for the code check."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial, reduce

from betaform.binding.loading import duration_name
from betaform.binding.scope import Scope, limit_state_node
from betaform.binding.situations import Situation
from betaform.formula.function import Function
from betaform.formula.graph import Graph
from betaform.formula.program import Program, on_arrays
from betaform.numerics import Array, floats


def scale_name(mode: int) -> str:
    """Name the input that brings a mode's g to about unit spread, within a system."""
    return f"scale {mode}"


def _presence_name(action: str) -> str:
    return f"present {action}"


@dataclass(frozen=True)
class InAnySituation:
    """This is a mode's g whose situation is chosen by inputs, so each can be a batch's row."""

    g: Function
    situations: tuple[Situation, ...]
    by_duration: tuple[str, ...]

    def choosing(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """Make the inputs that choose each situation in turn, from those of a single problem."""
        inputs = {
            _presence_name(name): floats([name not in each.absent for each in self.situations])
            for name in _ever_absent(self.situations)
        }
        for name in self.by_duration:
            own = [parameters[duration_name(name, each.duration)] for each in self.situations]
            inputs[name] = floats(own).reshape(-1)
        return inputs


@dataclass(frozen=True)
class InSituation:
    """These are a mode's functions in one situation."""

    situation: Situation
    g: Function
    resistance: Function | None
    load: Function | None


@dataclass(frozen=True)
class CompiledMode:
    """These are a mode's functions of the variables, at each point in its worst situation."""

    number: int  # its place among the check's modes
    name: str
    g: Function
    by_all_names: Function  # g, differentiated by variables without spread too
    resistance: Function | None
    load: Function | None
    unit: str  # of all three, where units are converted
    situations: tuple[InSituation, ...]
    in_any: InAnySituation | None  # only where there are several
    # The situations share most of their steps, so these two give all of them in one run.
    margins: Program[Array]  # g in each situation
    sides: Program[Array]  # the resistance and the load in each, in turn; nothing for a single g


@lru_cache(maxsize=64)
def compile_modes(
    scope: Scope,
    modes: tuple[tuple[int, str], ...],
    situations: tuple[tuple[Situation, ...], ...],
    series: bool,
    random: tuple[str, ...],
    others: tuple[str, ...],
    by_duration: tuple[str, ...],
) -> tuple[Function, tuple[CompiledMode, ...]]:
    """Compile the g of each mode, given by its number and name, and the g of their system.

    `others` are the used inputs that do not vary. Modes in parallel have the same situations.
    """
    graph = Graph()
    distinct = dict.fromkeys(situation for own in situations for situation in own)
    nodes = {each: scope.nodes(graph, _replaced(graph, each, by_duration)) for each in distinct}

    def functions(parts: Mapping[str, int]) -> list[Function | None]:
        keys = ("g", "resistance", "load")
        return [Function(graph, parts[key], random) if key in parts else None for key in keys]

    compiled, scaled = [], []
    for (number, name), own in zip(modes, situations, strict=True):
        each = [_sides(graph, scope, number, nodes[situation]) for situation in own]
        for parts in each:
            parts["g"] = limit_state_node(graph, *parts.values())
        worst = _worst(graph, each)
        scale = graph.input(scale_name(number))
        scaled.append([graph.apply("*", parts["g"], scale) for parts in each])
        g, resistance, load = functions(worst)
        assert g
        in_each, in_any = [InSituation(own[0], g, resistance, load)], None
        if len(own) > 1:
            in_any = InAnySituation(_in_any(scope, number, own, random), own, by_duration)
            in_each = [
                InSituation(situation, Function(graph, parts["g"], random), *functions(parts)[1:])
                for situation, parts in zip(own, each, strict=True)
            ]
        by_all_names = Function(graph, worst["g"], (*random, *others))
        unit = scope.mode_units[number].name
        compiled.append(
            CompiledMode(
                number, name, g, by_all_names, resistance, load, unit, tuple(in_each), in_any,
                on_arrays(graph, [parts["g"] for parts in each]),
                on_arrays(graph, [parts[key] for parts in each for key in parts if key != "g"]),
            )
        )  # fmt: skip
    if len(compiled) == 1:
        return compiled[0].g, tuple(compiled)
    if series:
        ways = [node for own_nodes in scaled for node in own_nodes]
    else:
        ways = [graph.lower("max", list(together)) for together in zip(*scaled, strict=True)]
    return Function(graph, graph.lower("min", ways), random), tuple(compiled)


def _replaced(graph: Graph, situation: Situation, by_duration: Iterable[str]) -> dict[str, int]:
    replaced = {name: graph.input(duration_name(name, situation.duration)) for name in by_duration}
    return replaced | {name: graph.number(0.0) for name in sorted(situation.absent)}


def _ever_absent(situations: Iterable[Situation]) -> list[str]:
    return sorted({name for each in situations for name in each.absent})


def _in_any(
    scope: Scope, mode: int, situations: Iterable[Situation], random: tuple[str, ...]
) -> Function:
    graph = Graph()
    replaced = {
        name: graph.apply("*", graph.input(name), graph.input(_presence_name(name)))
        for name in _ever_absent(situations)
    }
    sides = _sides(graph, scope, mode, scope.nodes(graph, replaced))
    return Function(graph, limit_state_node(graph, *sides.values()), random)


def _sides(graph: Graph, scope: Scope, mode: int, nodes: Mapping[str, int]) -> dict[str, int]:
    """Add a mode's formulas to the graph, in the unit that its results are shown in."""
    size = graph.number(scope.mode_units[mode].size)
    return {
        key: graph.apply("/", graph.add_tree(formula.tree, nodes), size)
        for key, formula in scope.modes[mode].items()
    }


def _worst(graph: Graph, situations: Sequence[Mapping[str, int]]) -> dict[str, int]:
    """Add nodes for the least g of several situations, and for its resistance and load."""
    worst = dict(situations[0])
    for other in situations[1:]:
        stays = graph.apply("<=", worst["g"], other["g"])
        least = graph.apply("min", worst["g"], other["g"])
        worst = {key: graph.apply("if", stays, node, other[key]) for key, node in worst.items()}
        worst["g"] = least
    return worst


@dataclass(frozen=True)
class Plain:
    """These are a check's formulas as written. Every input must be given, in its own unit."""

    modes: tuple[Program[Array], ...]  # each gives the resistance and the load, or g
    differences: tuple[Function, ...]  # the resistance less the load, or g, of each mode
    conditions: Program[Array]
    steps: Program[Array]  # in the order of `Scope.steps`, each in the unit that it is shown in


@lru_cache(maxsize=64)
def plain_formulas(scope: Scope) -> Plain:
    """Compile the programs that evaluate a check at given values, such as design values."""
    graph = Graph()
    nodes = scope.nodes(graph)
    modes = [list(_sides(graph, scope, n, nodes).values()) for n in range(len(scope.modes))]
    conditions = [graph.add_tree(formula.tree, nodes) for formula in scope.conditions]
    sizes = (graph.number(scope.step_units[name].size) for name in scope.steps)
    steps = [graph.apply("/", nodes[n], size) for n, size in zip(scope.steps, sizes, strict=True)]
    return Plain(
        tuple(on_arrays(graph, outputs) for outputs in modes),
        tuple(Function(graph, reduce(partial(graph.apply, "-"), own), ()) for own in modes),
        on_arrays(graph, conditions),
        on_arrays(graph, steps),
    )
