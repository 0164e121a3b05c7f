"""A check's formulas, validated and compiled."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from betaform.errors import Problems, refusal
from betaform.formula.function import Function
from betaform.formula.graph import Graph
from betaform.formula.operators import COMPARISONS
from betaform.formula.parser import parse, require_known
from betaform.formula.tree import Operation
from betaform.project.types import Check, Mode

# The spaces keep these inputs apart from users' names.
JUDGMENT_FACTOR = "judgment factor"


def scale_name(mode: int) -> str:
    return f"scale {mode}"


@dataclass(frozen=True)
class CompiledMode:
    g: Function
    by_all_names: Function  # g, differentiated by variables without spread too
    resistance: Function | None
    load: Function | None


def used_names(check: Check, problems: Problems) -> set[str]:
    """The names in the check's formulas. Faults go to `problems`."""
    used: set[str] = set()
    known = set(check.names())
    for mode in check.modes:
        with problems.at(mode=mode.name):
            if mode.g is not None and (mode.resistance is not None or mode.load is not None):
                raise refusal("Give either g, or resistance and load, not both.", field="g")
        for field in ["g"] if mode.g is not None else ["resistance", "load"]:
            with problems.at(mode=mode.name, field=field):
                used |= _names_in(getattr(mode, field) or "", known)
    return used & known


def _names_in(text: str, known: Collection[str]) -> set[str]:
    formula = parse(text)
    require_known(formula, known)
    if isinstance(formula.tree, Operation) and formula.tree.operator in COMPARISONS:
        raise refusal(
            "A comparison is only ever 0 or 1, so it cannot show failure.",
            "Write a quantity, such as R - S, which fails below zero.",
        )
    return set(formula.names)


@lru_cache(maxsize=64)
def compile_modes(
    modes: tuple[Mode, ...], series: bool, random: tuple[str, ...], others: tuple[str, ...]
) -> tuple[Function, tuple[CompiledMode, ...]]:
    """The whole check's g, and each mode's. `others` are the used names that do not vary."""
    graph = Graph()
    defined = {*random, *others}
    nodes = []
    for mode in modes:
        parts = {
            k: graph.add_tree(parse(text).tree, defined) for k, text in mode.formulas().items()
        }
        if "g" not in parts:
            demand = graph.apply("*", graph.input(JUDGMENT_FACTOR), parts["load"])
            parts["g"] = graph.apply("-", parts["resistance"], demand)
        nodes.append(parts)
    scaled = [graph.apply("*", n["g"], graph.input(scale_name(i))) for i, n in enumerate(nodes)]
    system = graph.lower("min" if series else "max", scaled)
    compiled = tuple(
        CompiledMode(
            Function(graph, parts["g"], random),
            Function(graph, parts["g"], (*random, *others)),
            *(
                Function(graph, parts[k], random) if k in parts else None
                for k in ("resistance", "load")
            ),
        )
        for parts in nodes
    )
    return (Function(graph, system, random) if len(modes) > 1 else compiled[0].g), compiled
