"""The ordinary partial-factor check of a code, and design to its limit. It works on batches."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from betaform.design.binding import Model, specify_variables
from betaform.design.combinations import Factors, read_factors
from betaform.design.entries import Values
from betaform.design.formulas import JUDGMENT_FACTOR
from betaform.errors import InputError, Problems
from betaform.numerics import Array, floats, increasing_root, quiet

_LADDER = (0.25, -0.25, 0.7, -0.7, 1.6, -1.6, 3.5, -3.5, 7, -7, 14, -14)  # logarithms


@dataclass(frozen=True)
class Combined:
    """One combination of factors, applied."""

    name: str
    values: Mapping[str, Array]  # the variables' design values
    margin: Array  # g at those values, without ν
    utilisation: Array  # load over resistance; NaN for a single formula g


@dataclass(frozen=True)
class CodeCheck:
    combinations: tuple[Combined, ...]
    limit: float | None = None  # the value of `solve_for` at which the code is just met

    @property
    def governing(self) -> Combined:
        def severity(each: Combined) -> float:
            used = float(each.utilisation)
            return used if np.isfinite(used) else -float(np.fmax(each.margin, -np.inf))

        return max(self.combinations, key=severity)

    @property
    def met(self) -> bool:
        return all(each.margin >= 0 or each.utilisation <= 1 + 1e-9 for each in self.combinations)


@quiet
def code_check(model: Model) -> CodeCheck | None:
    if not model.check.combinations:
        return None
    characteristic = {name: v.characteristic for name, v in model.variables.items()}
    fixed = _fixed_inputs(model, model.constants)
    applied = _combine(model, fixed, characteristic, model.factors, _multiplied(model))
    return CodeCheck(
        tuple(
            Combined(name, values, margin, utilisation(model, {**fixed, **values}))
            for name, (values, margin) in applied.items()
        )
    )


@quiet
def code_limit(model: Model) -> Array:
    """The value of `solve_for` at which the worst combination is just met; NaN where none is.

    It keeps the sign of the present value, and is the nearest to it.
    """
    name, rows = model.check.solve_for, model.state.rows
    start = np.broadcast_to(model.constants[name], (rows,) if rows > 1 else ())
    start = np.where(start == 0, 1.0, start)
    loads = _multiplied(model)

    def margin(log: Array) -> Array:
        overrides = {**model.overrides, name: start * np.exp(log)}
        problems = Problems()
        values = Values(model.check, overrides, problems)
        variables = specify_variables(model.check, values, overrides, problems)
        factors = read_factors(model.check, values, problems)
        problems.raise_any()
        characteristic = {key: variable.characteristic for key, variable in variables.items()}
        fixed = _fixed_inputs(model, values.constants)
        applied = _combine(model, fixed, characteristic, factors, loads).values()
        worst = reduce(np.minimum, (margin for _, margin in applied), np.full(log.shape, np.inf))
        return floats(np.fmax(worst, -1e300))

    here = np.zeros(start.shape)
    safe, other = margin(here) >= 0, np.full(start.shape, np.nan)
    for step in _LADDER:
        try:
            other = np.where(np.isnan(other) & ((margin(here + step) >= 0) != safe), step, other)
        except InputError:
            continue  # the constant cannot go that far
        if not np.isnan(other).any():
            break
    far = np.nan_to_num(other)
    rising = np.where(safe == (far < 0), 1.0, -1.0)
    root = increasing_root(
        lambda log: rising * margin(log), np.minimum(far, 0), np.maximum(far, 0), 1e-10, halvings=1
    )
    return floats(np.where(np.isnan(other), np.nan, start * np.exp(root)))


def _fixed_inputs(model: Model, constants: Mapping[str, Array]) -> dict[str, Array]:
    return {**model.state.parameters, **constants, JUDGMENT_FACTOR: floats(1.0)}


def _combine(
    model: Model,
    fixed: Mapping[str, Array],
    characteristic: Mapping[str, Array],
    factors: Factors,
    loads: set[str],
) -> dict[str, tuple[dict[str, Array], Array]]:
    """The design values of each combination, and g at them."""

    def margin(values: Mapping[str, Array]) -> Array:
        return model.state.function.value({**fixed, **values})[0]

    applied = {}
    for name, own in factors.combinations.items():
        values = dict(characteristic)
        for key, factor in own.items():
            values[key] = (
                characteristic[key] * factor if key in loads else characteristic[key] / factor
            )
        worst = margin(values)
        # A load that helps takes its favourable factor: whichever of the two is worse.
        for key, favourable in factors.favourable.items():
            relieved = characteristic[key] * np.minimum(favourable, own.get(key, 1.0))
            other = margin({**values, key: relieved})
            values[key], worst = (
                np.where(other < worst, relieved, values[key]),
                np.minimum(other, worst),
            )
        applied[name] = values, worst
    return applied


def _multiplied(model: Model) -> set[str]:
    """The variables that a factor multiplies. It divides the others."""
    inputs = {**model.state.parameters, **{n: v.characteristic for n, v in model.variables.items()}}
    loads = {v.name for v in model.check.variables if v.action or v.role == "load"}
    unmarked = {v.name for v in model.check.variables if not v.action and not v.role}
    for mode in model.modes if unmarked & model.factors.names else ():
        function = mode.by_all_names
        slopes = zip(function.variables, function.with_gradient(inputs)[1:], strict=True)
        loads |= {
            name for name, slope in slopes if name in unmarked and np.nansum(np.sign(slope)) < 0
        }
    return loads


def utilisation(model: Model, inputs: Mapping[str, Array]) -> Array:
    ratios = []
    for mode in model.modes:
        if not mode.resistance or not mode.load:
            return floats(np.nan)
        resistance, load = mode.resistance.value(inputs)[0], mode.load.value(inputs)[0]
        ratios.append(np.where(resistance > 0, load / resistance, np.nan))
    together = np.broadcast_arrays(*ratios)
    return floats(
        np.max(together, axis=0) if model.check.system == "series" else np.min(together, axis=0)
    )
