"""Find the point of u-space at which the code check is made, where there is one."""

import math
from collections.abc import Mapping, Sequence
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from betaform.analysis.code_check import ModeCheck, severity_of
from betaform.analysis.results import CheckResult
from betaform.binding.formulas import CompiledMode, plain_formulas
from betaform.binding.model import Model
from betaform.binding.scope import JUDGMENT_FACTOR
from betaform.formula.recall import recalled
from betaform.numerics import Array, floats, quiet

# A plot asks for its extent and for its marks, and again after each stage of the verification.
_KNOWN: WeakKeyDictionary[Model, Array | None] = WeakKeyDictionary()


def code_point(result: CheckResult) -> Array | None:
    """Find the u at which β's limit state has the margin of the code check, in its governing mode.

    Each partial factor must act as a factor on one material alone, or else on one model factor.
    There is no such point otherwise, or if a load without scatter is factored.
    """
    if not result.code or not result.code.modes:
        return None
    if result.model not in _KNOWN:
        _KNOWN[result.model] = _point(result.model, result.code.modes)
    return _KNOWN[result.model]


@quiet
def _point(model: Model, checked: Sequence[ModeCheck]) -> Array | None:
    deciding = max if model.check.system == "series" else min
    mode = deciding(model.modes, key=lambda each: severity_of(checked[each.number]))
    own = checked[mode.number]
    values = {name: floats(own.at.values[name]) for name in model.scope.inputs}
    for factor in model.declared.partial_factors:
        if (absorbed := _absorbed(model, mode, own, values, factor)) is None:
            return None
        values = absorbed
    space = model.state.space
    z = floats([m.to_u(values[name]) for name, m in zip(space.names, space.marginals, strict=True)])
    # A load that is absent may have no place in u-space. It needs none if g does not rest on it.
    u = space.decorrelate(np.where(np.isfinite(z), z, 0.0))
    inputs = {**model.state.parameters, **space.physical(u), JUDGMENT_FACTOR: floats(1.0)}
    return u if any(_is_margin(float(g), own, 1e-5) for g in mode.margins(inputs)) else None


def _is_margin(g: float, mode: ModeCheck, tolerance: float = 1e-9) -> bool:
    size = abs(mode.resistance or 0.0) + abs(mode.load or 0.0)
    return math.isclose(g, mode.margin, rel_tol=tolerance, abs_tol=tolerance * size)


def _absorbed(
    model: Model, mode: CompiledMode, own: ModeCheck, values: Mapping[str, Array], factor: str
) -> dict[str, Array] | None:
    """Set this factor to 1, and let the one variable that can take it up do so."""
    g = partial(recalled, plain_formulas(model.scope).differences[mode.number].value)
    without = {**values, factor: floats(1.0)}
    if _is_margin(g(without)[0], own):
        return without
    random = model.state.space.names
    for kind in ("material", "model"):
        each = (
            without | {variable.name: values[variable.name] * values[factor] ** power}
            for variable in model.check.variables
            if variable.kind == kind and variable.name in random
            for power in (-1, 1)  # γ divides, and φ multiplies
        )
        found = [changed for changed in each if _is_margin(g(changed)[0], own)]
        if len(found) == 1:
            return found[0]
    return None
