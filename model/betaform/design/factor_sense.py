"""Whether a partial factor multiplies a variable, as a load's does, or divides it."""

from collections.abc import Iterator, Mapping

import numpy as np

from betaform.design.binding import Model
from betaform.formula.parser import parse
from betaform.number_text import listed
from betaform.numerics import Array, floats, quiet, some
from betaform.project.types import Variable

# A variable may have no effect until it is much larger or smaller, as in max(W − G, 0).
_SCALES = (1.001, 2.0, 10.0, 1000.0)


@quiet
def multiplied(model: Model) -> dict[str, Array]:
    """For each variable that has a factor, and each row of a batch."""
    return {
        v.name: np.asarray(bool(v.action or v.role == "load"))
        if v.action or v.role
        else _guess(model, v)
        for v in model.check.variables
        if v.name in model.factors.names
    }


def doubts(model: Model) -> Iterator[str]:
    """Of one problem: the variables whose factor divides them by a guess, or perhaps by a slip."""
    divided = [name for name, is_load in multiplied(model).items() if not is_load]
    unmarked = {v.name for v in model.check.variables if not v.role}
    guessed = [
        f"'{name}'"
        for name in divided
        if name in unmarked
        and (
            some(_least_factor(model, name) < 1)
            or (_stands_in(model, name, "load") and not _fractile(model, name) < 0.5)
        )
    ]
    if guessed:
        yield (
            f"The code check divides {listed(guessed)} by the factor, as for a resistance. If that "
            "is right, set the role; if it is a load, give its action. For a φ, write 1/φ."
        )


def _guess(model: Model, variable: Variable) -> Array:
    name = variable.name
    if name in model.factors.favourable:
        return np.asarray(True)
    is_load = _harms(model, name)
    if _stands_in(model, name, "load") and not _stands_in(model, name, "resistance"):
        # A load that helps, as the G of 1.5·W − 0.9·G does.
        fractile = _fractile(model, name)
        is_load = (
            is_load | (fractile > 0.5) | ((_least_factor(model, name) < 1) & (fractile == 0.5))
        )
    return is_load


def _harms(model: Model, name: str) -> Array:
    """Whether a larger size lowers g in some mode, at the characteristic values."""
    inputs = {**model.state.parameters, **{n: v.characteristic for n, v in model.variables.items()}}
    harms = np.asarray(False)
    for mode in model.modes:
        trend = floats(0.0)
        for scale in _SCALES:
            more, less = (
                mode.g.value({**inputs, name: inputs[name] * by})[0] for by in (scale, 1 / scale)
            )
            trend = np.where(trend == 0, np.nan_to_num(more - less), trend)
            if not some(trend == 0):
                break
        harms = harms | (trend < 0)
    return harms


def _stands_in(model: Model, name: str, side: str) -> bool:
    formulas: Iterator[Mapping[str, str]] = (mode.formulas() for mode in model.check.modes)
    return any(side in own and name in parse(own[side]).names for own in formulas)


def _fractile(model: Model, name: str) -> Array:
    return model.variables[name].values.get("fractile", floats(0.5))


def _least_factor(model: Model, name: str) -> Array:
    own = (factors.get(name, floats(1.0)) for factors in model.factors.combinations.values())
    return floats(np.min(np.broadcast_arrays(*own), axis=0))
