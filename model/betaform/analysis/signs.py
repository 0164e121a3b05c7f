"""Find the signs that would make β too high. Under a code, the code check finds a negative load."""

import numpy as np

from betaform.binding.formulas import plain_formulas
from betaform.binding.model import Model
from betaform.binding.negative_loads import can_harm, leans_to_zero
from betaform.numerics import Array, floats, quiet, some

_ROUNDING = 1e-9  # of the resistance: a load that is zero but for rounding has no sign


@quiet
def negative_loads(model: Model) -> dict[int, Array]:
    """Give the load at the means, by the number of each mode whose load is negative unexplained.

    A hogging moment of −150 passes load ≤ resistance whatever the resistance is. In a batch, the
    rows that raise no question have zero.
    """
    if model.check.has_code:
        return {}
    means = {name: variable.distribution.mean for name, variable in model.variables.items()}
    values = {**model.constants, **model.state.parameters, **means}
    sides = {n: mode(values) for n, mode in enumerate(plain_formulas(model.scope).modes)}
    loads = {n: own[1] for n, own in sides.items() if len(own) > 1}
    found = {}
    for number, load in loads.items():
        is_open = load < -_ROUNDING * abs(sides[number][0])
        if model.check.modes[number].negative_is_harmless or not some(is_open):
            continue
        for other in loads.values():  # it may verify this very load with its sign turned
            is_open = is_open & ~np.isclose(other, -load, _ROUNDING, 0)
        if some(is_open):
            found[number] = floats(np.where(is_open, load, 0.0))
    return found


@quiet
def short_tails(model: Model) -> dict[str, Array]:
    """Find the negative variables whose size harms while their long tail points towards zero.

    A Gumbel of −150 in `abs(S)` or `-S` is one. Each comes with the rows in which that is so.
    """
    varying = {name: own.distribution for name, own in model.variables.items()}
    found = {}
    for variable in model.check.variables:
        name = variable.name
        if variable.tail_confirmed or not some(varying[name].from_u(floats(0.0)) < 0):
            continue
        if some(leans := leans_to_zero(varying[name])):
            inputs = {**model.constants, **model.state.parameters}
            if some(rows := leans & can_harm(name, model.scope, varying, inputs)):
                found[name] = rows
    return found
