"""Predict the distribution of the next value, given a sample with censored tests.

The model is that of a complete sample (a flat prior on the location and on ln scale, or the
normal-gamma prior), but it has no closed form, so the posterior is summed over a grid.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from betaform.data.limits import ABOVE, BELOW, EXACT
from betaform.numerics import Array, floats, quiet

LogDensity: TypeAlias = Callable[[Array, Array], Array]  # of a location and a scale

_NEGLIGIBLE = 1e-14  # a node's weight


@dataclass(frozen=True, eq=False)
class Posterior:
    """A posterior is a set of pairs of a location and a scale, with weights that sum to one."""

    locations: Array
    scales: Array
    weights: Array

    def probability(self, value: float, standard: Callable[[Array], Array]) -> float:
        """Average the probability `standard`((value − location)/scale) over the posterior."""
        return float(self.weights @ standard((value - self.locations) / self.scales))

    @quiet
    def value_at(self, probability: float, standard: Callable[[Array], Array]) -> float:
        """Find the value at which `self.probability` equals the given probability."""
        from scipy.optimize import brentq

        heaviest = self.weights.argmax()
        centre, unit = self.locations[heaviest], self.scales[heaviest]

        def miss(t: float) -> float:
            return self.probability(centre + unit * math.sinh(t), standard) - probability

        return float(centre + unit * math.sinh(brentq(miss, -40, 40, xtol=1e-9)))


@quiet
def normal_posterior(
    y: Array,
    sides: Array,
    of_exact: tuple[float, float, float, float],
    known_std: float | None = None,
) -> Posterior:
    """Update the exact tests' normal-gamma (mean, std, n, dof) by the censored tests."""
    mean, std, count, dof = of_exact
    limits = [(side, *np.unique(y[sides == side], return_counts=True)) for side in (ABOVE, BELOW)]

    def log_density(location: Array, scale: Array) -> Array:
        total = -0.5 * count * ((location - mean) / scale) ** 2
        if known_std is None:
            total = total - (dof + 1) * np.log(scale) - 0.5 * dof * (std / scale) ** 2
        for side, values, repeats in limits:
            for value, repeat in zip(values, repeats, strict=True):
                total = total + repeat * special.log_ndtr(side * (location - value) / scale)
        return floats(total)

    return _on_grid(log_density, np.append(y, mean), count + len(y), known_std)


@quiet
def gumbel_posterior(x: Array, sides: Array) -> Posterior:
    """Compute the posterior of a Gumbel's location and scale, from values and limits."""
    exact, not_above = x[sides == EXACT], x[sides != ABOVE]
    limits, repeats = np.unique(x[sides == ABOVE], return_counts=True)

    def log_density(location: Array, scale: Array) -> Array:
        log_sums = special.logsumexp(-not_above / scale, axis=1, keepdims=True)
        total = len(exact) * ((location - exact.mean()) / scale - np.log(scale))
        total = total - np.exp(np.minimum(location / scale + log_sums, 600))
        for limit, repeat in zip(limits, repeats, strict=True):
            z = (location - limit) / scale
            total = total + repeat * np.where(z < -30, z, np.log(-np.expm1(-np.exp(z))))
        return floats(total)

    return _on_grid(log_density, x, len(x), None)


def _on_grid(log_density: LogDensity, x: Array, count: float, scale: float | None) -> Posterior:
    """Evaluate a posterior on a grid that is dense at its mode, with one scale in each row."""

    def ridge(scales: Array) -> Array:
        """Find the likeliest location at each scale by bisection, as the density has one peak."""
        low, high = x.min() - 10 * scales, x.max() + 10 * scales
        for _ in range(26):
            middle = (low + high) / 2
            pair = log_density(middle + 1e-3 * (high - low) * floats([-1, 1]), scales)
            rises = pair[:, 1:] > pair[:, :1]
            low, high = np.where(rises, middle, low), np.where(rises, high, middle)
        return floats((low + high) / 2)

    def spaced(reach: float, nodes: int) -> tuple[Array, Array]:
        """Return offsets from a mode, and the logarithms of the widths that they stand for."""
        finest = 0.5 / math.sqrt(count)
        t = np.linspace(-1, 1, nodes) * math.asinh(reach / finest)
        return finest * np.sinh(t), np.log(np.cosh(t))

    if scale is None:
        scale = float(np.ptp(x)) or abs(float(x[0]))
        for reach in (12, 0.5):
            trials = scale * np.exp(np.linspace(-reach, reach, 49))[:, None]
            scale = float(trials.flat[np.nanargmax(log_density(ridge(trials), trials))])
        offsets, row_widths = spaced(14, 161)
    else:
        offsets = row_widths = np.zeros(1)
    scales = scale * np.exp(offsets)[:, None]
    steps, widths = spaced(12, 61)
    locations = ridge(scales) + scales * steps
    logs = log_density(locations, scales) + np.log(scales) + widths + row_widths[:, None]
    weights = special.softmax(np.nan_to_num(logs, nan=-np.inf))
    kept = weights > _NEGLIGIBLE
    return Posterior(locations[kept], np.broadcast_to(scales, kept.shape)[kept], weights[kept])
