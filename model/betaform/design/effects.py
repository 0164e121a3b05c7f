"""What a variable does to a check, as far as the formulas tell without a design point."""

from typing import NamedTuple

import numpy as np

from betaform.design.binding import Model
from betaform.formula.parser import parse
from betaform.numerics import Array, every, quiet

# A variable may have no effect until it is much larger or smaller, as in max(W − G, 0).
_SCALES = (1.001, 1.5, 3.0, 10.0, 1000.0)


class Effects(NamedTuple):
    """Of its size, near the characteristic values, in any mode. For each row of a batch."""

    helps: Array
    harms: Array


@quiet
def effects(model: Model, name: str) -> Effects:
    inputs = {**model.state.parameters, **{n: v.characteristic for n, v in model.variables.items()}}
    helps = harms = np.asarray(False)
    for mode in model.modes:
        (here,), settled = mode.g.value(inputs), np.asarray(False)
        for scale in _SCALES:
            more, less = (
                mode.g.value({**inputs, name: inputs[name] * by})[0] for by in (scale, 1 / scale)
            )
            helps = helps | ~settled & ((less < here) | (more > here))
            harms = harms | ~settled & ((more < here) | (less > here))
            if every(settled := settled | (more != here) | (less != here)):
                break
    return Effects(helps, harms)


def stands_in(model: Model, name: str, side: str) -> bool:
    formulas = (mode.formulas() for mode in model.check.modes)
    return any(side in own and name in parse(own[side]).names for own in formulas)


def stands_only_in(model: Model, name: str, side: str) -> bool:
    sides = ("resistance", "load", "g")
    return [each for each in sides if stands_in(model, name, each)] == [side]
