"""Find what a variable does to a check, as far as the formulas tell without a design point."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from betaform.binding.model import Model
from betaform.formula.program import Program
from betaform.formula.recall import packed, unpacked
from betaform.numerics import Array, every, floats, quiet

# A variable may have no effect until it is much larger or smaller, as in max(W − G, 0).
_SCALES = (1.001, 1.5, 3.0, 10.0, 1000.0)


class Effects(NamedTuple):
    """These say for each row whether increasing a variable raises g, and whether it lowers g."""

    helps: Array
    harms: Array


def effects(model: Model, name: str) -> Effects:
    """Probe every mode near the characteristic values, and then ever further from them."""
    inputs = {**model.state.parameters, **model.characteristic}
    is_single = not any(value.ndim for value in inputs.values())
    helps = harms = np.asarray(False)
    for g in (mode.g.value for mode in model.modes if name in mode.g.value.input_names):
        own = _of_single(g, name, packed(g, inputs)) if is_single else _probed(g, name, inputs)
        helps, harms = helps | own.helps, harms | own.harms
    return Effects(helps, harms)


@lru_cache(maxsize=128)
def _of_single(program: Program[Array], name: str, key: bytes) -> Effects:
    return _probed(program, name, unpacked(program, key))


@quiet
def _probed(program: Program[Array], name: str, inputs: Mapping[str, Array]) -> Effects:
    helps = harms = settled = np.asarray(False)
    axes = max(value.ndim for value in inputs.values())
    for scale in _SCALES:
        # All three at once, so that what does not depend on the variable is computed once.
        by = floats([1, scale, 1 / scale]).reshape(3, *[1] * axes)
        here, more, less = program({**inputs, name: inputs[name] * by})[0]
        helps = helps | ~settled & ((less < here) | (more > here))
        harms = harms | ~settled & ((more < here) | (less > here))
        if every(settled := settled | (more != here) | (less != here)):
            break
    return Effects(helps, harms)
