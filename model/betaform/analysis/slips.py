"""Find two slips that make β enormous: a ratio given as g, and a bias given in per cent."""

import numpy as np

from betaform.binding.model import Model
from betaform.numerics import Array, floats, some

_IN_PER_CENT = 20.0  # no mean is so many times its characteristic value


def ratios(model: Model) -> list[int]:
    """Return the numbers of the modes whose g is a ratio of positive values, as R/S is.

    Such a g fails at 1 in the user's mind, but here only where an input changes its sign.
    """
    found = []
    for mode in model.modes:
        g = mode.situations[0].g
        if mode.load or not g.is_plain_ratio:
            continue
        inputs = {
            **model.state.parameters,
            **model.state.space.physical(floats([0.0] * model.state.size)),
        }
        if all(np.all(inputs[name] > 0) for name in g.value.input_names):
            found.append(mode.number)
    return found


def biases_in_per_cent(model: Model) -> dict[str, Array]:
    """Find the variables whose bias is too large to be one, each with the rows where it is so."""
    biases = {name: own.values.get("bias", floats(0.0)) for name, own in model.variables.items()}
    return {name: rows for name, bias in biases.items() if some(rows := bias >= _IN_PER_CENT)}
