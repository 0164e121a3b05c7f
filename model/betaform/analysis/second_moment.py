"""Compute the mean and std of a check's formulas, linearised at the variables' means."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from betaform.binding.model import Model
from betaform.errors import refusal
from betaform.formula.function import Function
from betaform.numerics import floats, quiet


@dataclass(frozen=True)
class Moments:
    """These are the mean and standard deviation of a formula, to first order."""

    mean: float
    std: float
    parts: dict[str, float]  # each variable's slope times its std

    @property
    def cov(self) -> float:
        """Return the coefficient of variation, with the sign of the mean."""
        return self.std / self.mean


@quiet
def linearised(model: Model, function: Function) -> Moments:
    """Compute a formula's moments from its value and its slopes at the variables' means."""
    space = model.state.space
    means = {
        name: marginal.mean for name, marginal in zip(space.names, space.marginals, strict=True)
    }
    value, *slopes = function.with_gradient({**model.state.parameters, **means})
    parts = {
        name: float(slope * marginal.std)
        for name, marginal, slope in zip(space.names, space.marginals, slopes, strict=True)
        if slope
    }
    variance = np.square(floats(list(parts.values()))).sum()
    # The parts of a group take the same fractile, which to this order is full correlation.
    tied = ((a, b, 1.0) for group in model.tied for a, b in combinations(group, 2))
    pairs = (*model.correlations, *tied)
    variance += sum(2 * rho * parts.get(a, 0.0) * parts.get(b, 0.0) for a, b, rho in pairs)
    return Moments(float(value), float(np.sqrt(variance)), parts)


def second_moment_beta(model: Model) -> float | None:
    """Return Cornell's index, the mean of g over its std. It depends on how g is written."""
    if model.is_system or not model.state.size or model.knowledge:
        return None
    g = linearised(model, model.state.function)
    return g.mean / g.std if 0 < g.std < math.inf and math.isfinite(g.mean) else None


def side_moments(model: Model) -> tuple[Moments, Moments]:
    """Return the moments of the resistance and of the load, or raise InputError without them."""
    mode = model.modes[0]
    if model.is_system or not mode.resistance or not mode.load:
        raise refusal("This study needs a check with one resistance and one load.")
    sides = linearised(model, mode.resistance), linearised(model, mode.load)
    if not all(side.mean > 0 and math.isfinite(side.std) for side in sides):
        raise refusal(
            "This study needs a resistance and a load with positive means and finite spreads."
        )
    return sides
