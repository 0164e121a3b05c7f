"""Compute design values, partial factors and safety factors."""

import math
from collections.abc import Mapping

import numpy as np

from betaform.analysis.conditions import worst_situation
from betaform.analysis.effects import effects
from betaform.analysis.results import SafetyFactors, VariableResult
from betaform.binding.formulas import CompiledMode
from betaform.binding.model import Model
from betaform.formula.recall import recalled
from betaform.numerics import Array, floats, quiet
from betaform.reliability.design_points import Form

_SAMPLED_ALPHA = 0.1  # the sign of a smaller one may be noise, so the slope of g decides
_MOST_PROBED = 20  # variables, since each takes several evaluations


def safety_factors(model: Model, mode: CompiledMode) -> SafetyFactors:
    """Find a mode's resistance over its load, at the means and at the characteristic values.

    Each is the least of the mode's situations, which need not be the one with the least margin.
    """

    def ratio(values: Mapping[str, Array]) -> float | None:
        found = recalled(mode.sides, {**model.state.parameters, **values})
        sides = zip(found[::2], found[1::2], strict=True)
        return min((r / s for r, s in sides if 0 < s < math.inf and math.isfinite(r)), default=None)

    variables = model.variables.items()
    return SafetyFactors(
        central=ratio({name: v.distribution.mean for name, v in variables}),
        characteristic=ratio(model.characteristic),
    )


@quiet
def variable_results(model: Model, form: Form) -> dict[str, VariableResult]:
    """Describe each variable at the nearest design point. An action that is absent there is 0."""
    space = model.state.space
    point = form.points[0] if form.points else None
    at_point = space.physical(point.u if point else np.zeros(space.size))
    alphas = dict(zip(space.names, point.alpha.tolist(), strict=True)) if point else {}
    if point and any(own.situation.absent for mode in model.modes for own in mode.situations):
        at_point |= dict.fromkeys(worst_situation(model, at_point).absent, floats(0.0))
    natural = natural_roles(model, form)
    results = {}
    for variable in model.check.variables:
        name, specified = variable.name, model.variables[variable.name]
        distribution, characteristic = specified.distribution, float(specified.characteristic)
        role = variable.role or natural.get(name)
        design_value = partial_factor = None
        if point:
            at = at_point[name] if name in at_point else distribution.from_u(floats(0.0))
            design_value = float(at)
            acts = abs(alphas[name]) > 1e-7 if name in alphas else name in model.used
            if role and acts and design_value * characteristic > 0:
                ratio = design_value / characteristic
                partial_factor = ratio if role == "load" else 1 / ratio
        results[name] = VariableResult(
            mean=float(distribution.mean),
            std=float(distribution.std),
            characteristic=characteristic,
            role=role,
            alpha=alphas.get(name, 0.0) + 0.0 if point else None,
            design_value=design_value,
            partial_factor=partial_factor,
        )
    return results


@quiet
def natural_roles(model: Model, form: Form) -> dict[str, str]:
    """Call a variable a resistance where more of it raises g, and a load where it lowers g."""
    space = model.state.space
    point = form.points[0] if form.points else None
    u = point.u if point else np.zeros(space.size)
    slopes: dict[str, float] = {}
    if point:  # this also serves at a step, where g has no slope
        pull = space.decorrelate(point.alpha)
        least = _SAMPLED_ALPHA if model.knowledge else 1e-6
        slopes = {n: s for n, s in zip(space.names, pull.tolist(), strict=True) if abs(s) > least}
    for mode in model.modes:
        function = mode.by_all_names
        if (model.variables.keys() - slopes.keys()).isdisjoint(function.value.input_names):
            continue
        inputs = {**model.state.parameters, **space.physical(u)}
        for name, slope in zip(function.variables, function.with_gradient(inputs)[1:], strict=True):
            if abs(slope) > 0:
                slopes.setdefault(name, float(slope))
    # One in the other branch of a min or a max has no slope here.
    level = [name for name in model.variables if name in model.used and name not in slopes]
    for name in level[:_MOST_PROBED]:
        helps, harms = effects(model, name)
        if helps != harms:
            slopes[name] = float(model.variables[name].characteristic) * (1 if helps else -1)
    return {name: "resistance" if slope > 0 else "load" for name, slope in slopes.items()}
