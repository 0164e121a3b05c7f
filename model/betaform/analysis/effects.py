"""Find what a variable does to a check, as far as the formulas tell without a design point."""

from typing import NamedTuple

import numpy as np

from betaform.binding.model import Model
from betaform.numerics import Array, every, floats, quiet

# A variable may have no effect until it is much larger or smaller, as in max(W − G, 0).
_SCALES = (1.001, 1.5, 3.0, 10.0, 1000.0)


class Effects(NamedTuple):
    """These say for each row whether increasing a variable raises g, and whether it lowers g."""

    helps: Array
    harms: Array


@quiet
def effects(model: Model, name: str) -> Effects:
    """Probe every mode near the characteristic values, and then ever further from them."""
    inputs = {**model.state.parameters, **model.characteristic}
    helps = harms = np.asarray(False)
    axes = max(value.ndim for value in inputs.values())
    for mode in model.modes:
        settled = np.asarray(False)
        for scale in _SCALES:
            # All three at once, so that what does not depend on the variable is computed once.
            by = floats([1, scale, 1 / scale]).reshape(3, *[1] * axes)
            (g,) = mode.g.value({**inputs, name: inputs[name] * by})
            here, more, less = g if g.ndim > axes else (g, g, g)
            helps = helps | ~settled & ((less < here) | (more > here))
            harms = harms | ~settled & ((more < here) | (less > here))
            if every(settled := settled | (more != here) | (less != here)):
                break
    return Effects(helps, harms)
