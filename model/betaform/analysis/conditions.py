"""Evaluate a check's conditions and steps at given values of the inputs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from betaform.analysis.design_values import Nominal, Trial, nominal_of, trials
from betaform.binding.formulas import plain_formulas, scale_name
from betaform.binding.loading import duration_name
from betaform.binding.model import Model
from betaform.binding.situations import Situation
from betaform.formula.recall import recalled
from betaform.numerics import Array, floats, quiet
from betaform.reliability.design_points import Form


@dataclass(frozen=True)
class Evaluated:
    """This holds the value of every input and step in one state, each in its own unit."""

    values: Mapping[str, float]
    combination: str = ""  # that it belongs to, if any


@quiet
def evaluated(model: Model, inputs: Mapping[str, Array], combination: str = "") -> Evaluated:
    """Compute the steps of a single check, at these values of all its inputs."""
    steps = plain_formulas(model.scope).steps(inputs)
    values = {name: float(inputs[name]) for name in model.scope.inputs}
    return Evaluated(
        values | dict(zip(model.scope.steps, map(float, steps), strict=True)), combination
    )


def picked(values: Mapping[str, Array], arrangement: int) -> dict[str, Array]:
    """Pick some of a trial's values, in one arrangement of a single check."""
    return {
        name: floats(value.flat[arrangement if value.size > 1 else 0])
        for name, value in values.items()
    }


@quiet
def holding(model: Model, inputs: Mapping[str, Array]) -> list[Array]:
    """Tell whether each condition is true at these values. One that is undefined is not."""
    return [np.asarray(value > 0) for value in plain_formulas(model.scope).conditions(inputs)]


def _holding_for_beta(model: Model, inputs: Mapping[str, Array]) -> list[Array]:
    """Tell whether each condition holds at a design point, passing those of the code alone."""
    each = zip(holding(model, inputs), model.check.conditions, strict=True)
    return [holds | condition.code_only | condition.apart_from_beta for holds, condition in each]


def conditions_hold(
    model: Model, tried: Iterable[Trial] | None = None, for_beta: bool = False
) -> Array:
    """Tell for each row if every condition, or each that β rests on, holds in all combinations."""
    holds = np.asarray(True)
    if model.scope.conditions:
        for trial in trials(model) if tried is None else tried:
            for own, rule in zip(holding(model, trial.inputs), model.check.conditions, strict=True):
                if not (for_beta and rule.apart_from_beta):
                    holds = holds & np.broadcast_to(own, trial.shape).all(axis=0)
    return holds if holds.ndim else np.ones(model.state.rows, bool)


def broken_conditions(model: Model) -> dict[int, Evaluated]:
    """Find the conditions of a single check that fail, by number, each with a state that fails."""
    if not model.scope.conditions:
        return {}
    return dict(_broken_in(nominal)) if (nominal := nominal_of(model)) else _broken(model)


@lru_cache(maxsize=4)
def _broken_in(nominal: Nominal) -> dict[int, Evaluated]:
    return _broken(nominal.model)


def _broken(model: Model) -> dict[int, Evaluated]:
    broken: dict[int, Evaluated] = {}
    for trial in trials(model):
        for number, holds in enumerate(holding(model, trial.inputs)):
            if number not in broken and not holds.all():
                inputs = picked(trial.inputs, int(holds.argmin()))
                broken[number] = evaluated(model, inputs, trial.combination)
    return broken


def broken_at_design_points(model: Model, form: Form) -> frozenset[int]:
    """Find the numbers of the conditions that do not hold at a design point that matters."""
    broken: set[int] = set()
    for point in form.that_matter if model.scope.conditions else ():
        holds = _holding_for_beta(model, inputs_at(model, point.u))
        broken.update(number for number, own in enumerate(holds) if not own)
    return frozenset(broken)


@quiet
def hold_at_points(model: Model, u: Array) -> Array:
    """Tell for each row of a batch whether every condition holds at its point u (row, variable)."""
    point = u if model.state.rows > 1 else u[0]
    medians = {name: v.distribution.from_u(floats(0.0)) for name, v in model.variables.items()}
    inputs = {**medians, **model.state.parameters, **model.state.space.physical(point)}
    least, holds = np.full(len(u), np.inf), np.ones(len(u), bool)
    for mode in model.modes:
        for own in mode.situations:
            g = own.g.value(inputs)[0] * inputs.get(scale_name(mode.number), 1.0)
            each = _holding_for_beta(model, _in_situation(model, inputs, own.situation))
            holds = np.where(g < least, np.all(np.broadcast_arrays(*each), axis=0), holds)
            least = np.fmin(least, g)
    return holds


def _in_situation(
    model: Model, inputs: Mapping[str, Array], situation: Situation
) -> dict[str, Array]:
    by_duration = model.declared.by_duration
    lasting = {name: inputs[duration_name(name, situation.duration)] for name in by_duration}
    return {**inputs, **dict.fromkeys(situation.absent, floats(0.0)), **lasting}


@quiet
def inputs_at(model: Model, u: Array) -> dict[str, Array]:
    """Give every input of a single check at a point of u-space, in the worst situation there."""
    inputs = {**model.state.parameters, **model.state.space.physical(u)}
    unused = (name for name in model.variables if name not in inputs)
    inputs |= {name: model.variables[name].distribution.from_u(floats(0.0)) for name in unused}
    return _in_situation(model, inputs, worst_situation(model, inputs))


def worst_situation(model: Model, values: Mapping[str, Array]) -> Situation:
    """Find the situation in which a single check is nearest to failure, at these variables."""
    situations = [own.situation for mode in model.modes for own in mode.situations]
    if len(set(situations)) == 1:
        return situations[0]
    margins: dict[Situation, list[float]] = {}
    inputs = {**model.state.parameters, **values}
    for mode in model.modes:
        scale = float(inputs.get(scale_name(mode.number), 1.0))
        for own, g in zip(mode.situations, recalled(mode.margins, inputs), strict=True):
            margins.setdefault(own.situation, []).append(-math.inf if math.isnan(g) else g * scale)
    deciding = min if model.check.system == "series" else max
    return min(margins, key=lambda situation: deciding(margins[situation]))
