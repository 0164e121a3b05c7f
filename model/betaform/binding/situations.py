"""List the situations that β must cover: which variable actions act together, and how long."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Literal, TypeAlias

import numpy as np

from betaform.binding.loading import Loading
from betaform.binding.scope import Scope, limit_state_node
from betaform.codes.combination import Action, alternatives
from betaform.distributions.base import Distribution
from betaform.errors import refusal
from betaform.formula.derivative import gradient
from betaform.formula.graph import Graph
from betaform.formula.intervals import Interval, on_intervals, point
from betaform.formula.operators import COMPARISONS
from betaform.formula.program import Program
from betaform.numerics import Array, every, floats, quiet, some
from betaform.project.types import DURATIONS

MOST_SITUATIONS = 64  # of one mode
Effect: TypeAlias = Literal["harms", "helps", "either"]

_REACH = 8.0  # standard deviations within which an action's effect is proved
_SIGN_REACH = 3.0  # and within which it must keep its sign
_PRESENT: dict[Effect, tuple[bool, ...]] = {
    "harms": (True,),
    "helps": (False,),
    "either": (True, False),
}


@dataclass(frozen=True)
class Situation:
    """A situation is one state of loading. Variable actions that are not absent act as given."""

    absent: frozenset[str] = frozenset()
    duration: str = ""  # of the shortest action present, where a constant goes by it


def effects_of_actions(
    scope: Scope,
    modes: tuple[int, ...],
    loading: Loading,
    distributions: Mapping[str, Distribution],
    parameters: Mapping[str, Array],
) -> list[dict[str, Effect]]:
    """Try to prove, for each mode, that each variable action only harms or only helps.

    The proof bounds the slope of g by interval arithmetic. Without one, the effect is "either".
    """
    names = tuple(action.name for action in loading.actions if not action.is_permanent)
    if not names:
        return [{} for _ in modes]
    program, jumps = _slopes(scope, modes, names)
    box, signs = _box({*program.input_names, *names}, names, loading, distributions, parameters)
    slopes = iter(program(box))
    return [
        {name: _effect(next(slopes), *signs[name], (mode, name) in jumps) for name in names}
        for mode in modes
    ]


def _effect(slope: Interval, positive: Array, negative: Array, jumps: bool) -> Effect:
    falls, rises = slope.high <= 0, slope.low >= 0
    is_zero = positive & negative
    if jumps or some(slope.partly_undefined):
        return "harms" if every(is_zero) else "either"
    if every((falls & positive) | (rises & negative) | (falls & rises) | is_zero):
        return "harms"
    return "helps" if every((rises & positive) | (falls & negative)) else "either"


@quiet
def _box(
    needed: Collection[str],
    actions: Collection[str],
    loading: Loading,
    distributions: Mapping[str, Distribution],
    parameters: Mapping[str, Array],
) -> tuple[dict[str, Interval], dict[str, tuple[Array, Array]]]:
    """Return each input's range, and whether each action is never negative or never positive."""
    box, signs = {}, {}
    reach = floats([-_REACH, _REACH, -_SIGN_REACH, _SIGN_REACH])[:, None]
    for name in needed:
        if name in loading.by_duration:
            values = np.broadcast_arrays(*loading.by_duration[name].values())
            box[name] = Interval(np.min(values, axis=0), np.max(values, axis=0))
        elif name in distributions:
            ends = distributions[name].from_u(reach)
            low, high, *usual = ends if ends.shape[1] > 1 else ends[:, 0]  # scalars are quicker
            box[name] = Interval(low, high)
        else:
            box[name], usual = point(parameters[name]), [parameters[name]] * 2
        if name in actions:
            signs[name] = positive, negative = usual[0] >= 0, usual[1] <= 0
            low, high = np.minimum(box[name].low, 0.0), np.maximum(box[name].high, 0.0)
            box[name] = Interval(np.where(positive, 0.0, low), np.where(negative, 0.0, high))
    return box, signs


@lru_cache(maxsize=64)
def _slopes(
    scope: Scope, modes: tuple[int, ...], actions: tuple[str, ...]
) -> tuple[Program[Interval], set[tuple[int, str]]]:
    """Compile bounds on ∂g/∂action for each mode and action, and list where g may jump."""
    graph, outputs, jumps = Graph(), [], set()
    nodes = scope.nodes(graph)
    for mode in modes:
        sides = [graph.add_tree(formula.tree, nodes) for formula in scope.modes[mode].values()]
        g = limit_state_node(graph, *sides)
        switches = {i for i in graph.needed_for([g]) if graph.nodes[i].operator in COMPARISONS}
        jumps |= {(mode, name) for name in actions if switches & graph.depending_on({name})}
        for name, slope in zip(actions, gradient(graph, g, actions), strict=True):
            outputs.append(
                graph.number(0.0) if (mode, name) in jumps else slope
            )  # it proves nothing
    return on_intervals(graph, outputs), jumps


def situations_of(loading: Loading, effects: Mapping[str, Effect]) -> tuple[Situation, ...]:
    """List the situations that can arise, except those that are proved milder than another.

    An action without an entry in `effects` is present whenever it can be.
    """
    variable = tuple(action for action in loading.actions if not action.is_permanent)
    own = tuple(effects.get(action.name, "harms") for action in variable)
    return _situations(variable, own, bool(loading.by_duration))


@lru_cache(maxsize=256)
def _situations(
    variable: tuple[Action, ...], effects: tuple[Effect, ...], durations_count: bool
) -> tuple[Situation, ...]:
    options = {a.name: _PRESENT[effect] for a, effect in zip(variable, effects, strict=True)}
    found: dict[Situation, None] = {}
    for situation in _each(variable, options, durations_count):
        found[situation] = None
        if len(found) > MOST_SITUATIONS:
            raise refusal(
                f"The variable actions make more than {MOST_SITUATIONS} situations, since each of "
                "them may help or harm.",
                "Check the member for each direction of loading on its own.",
            )
    return tuple(found)


def _each(
    variable: Sequence[Action], options: Mapping[str, tuple[bool, ...]], durations_count: bool
) -> Iterator[Situation]:
    names = frozenset(options)
    if not durations_count:
        for present in _acting_together(variable, names, options):
            yield Situation(names - present)
        return
    order = list(DURATIONS)
    # For a duration to count, one action of that duration must be present, even if it helps.
    for shortest in sorted(variable, key=lambda action: -order.index(action.duration)):
        rank = order.index(shortest.duration)
        lasting = {action.name for action in variable if order.index(action.duration) <= rank}
        for present in _acting_together(variable, lasting, {**options, shortest.name: (True,)}):
            if shortest.name in present:
                yield Situation(names - present, shortest.duration)
    lasting = {action.name for action in variable if action.duration == "permanent"}
    for present in _acting_together(variable, lasting, options):
        yield Situation(names - present, "permanent")


def _acting_together(
    actions: Sequence[Action], among: Collection[str], options: Mapping[str, tuple[bool, ...]]
) -> Iterator[frozenset[str]]:
    """Yield each set of the actions in `among` that may be present together."""
    free = [action.name for action in actions if action.name in among and not action.exclusive]
    for chosen in product(*alternatives(actions, among)):
        names = [*free, *(name for parts in chosen for name in parts)]
        for flags in product(*(options[name] for name in names)):
            yield frozenset(
                name for name, is_present in zip(names, flags, strict=True) if is_present
            )
