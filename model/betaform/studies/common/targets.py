"""Derive one target from a population's spread of β, and the cost behind it (Ditlevsen)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array, beta_of, floats

_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def cost_ratio(beta: float) -> float:
    """Return the d/a for which this β is optimal, where failure costs d and a unit of β a."""
    return _ROOT_TWO_PI * math.exp(min(beta * beta / 2, 700))


def optimal_beta(ratio: float) -> float:
    """Return the β with the least expected cost for this d/a, or NaN if safety does not pay."""
    return math.sqrt(2 * math.log(ratio / _ROOT_TWO_PI)) if ratio >= _ROOT_TWO_PI else math.nan


def class_beta_if_normal(mean: float, std: float) -> float:
    """Return the β of the mean Pf of designs whose β is normally distributed."""
    return mean / math.hypot(1, std)


def optimal_beta_if_normal(mean: float, std: float) -> float:
    """Return the optimal β for the mean cost of failure that a normally distributed β implies.

    It is NaN unless the std is below 1, since that cost is then infinite.
    """
    return math.sqrt(mean**2 / (1 - std**2) - math.log1p(-(std**2))) if std < 1 else math.nan


def residuals(beta: Array, target: float, penalty: str) -> Array:
    """Return each β's miss of the target. The penalty is the weighted mean of their squares."""
    if penalty == "ditlevsen":
        return floats(np.expm1(np.minimum((beta * abs(beta) - target**2) / 2, 100)))
    return beta - target


@dataclass(frozen=True)
class Spread:
    """A spread holds the statistics of weighted values of β."""

    mean: float
    std: float
    least: float
    greatest: float
    class_beta: float
    optimal: float

    @staticmethod
    def of(beta: Array, weights: Array) -> "Spread":
        """Compute the statistics of the finite values of β that have any weight."""
        counted = (weights > 0) & np.isfinite(beta)
        if not counted.any():
            return Spread(*[math.nan] * 6)
        beta, weights = beta[counted], weights[counted] / weights[counted].sum()
        mean = float(weights @ beta)
        return Spread(
            mean,
            math.sqrt(weights @ (beta - mean) ** 2),
            float(beta.min()),
            float(beta.max()),
            beta_of(float(weights @ special.ndtr(-beta))),
            math.sqrt(2 * max(float(special.logsumexp(beta**2 / 2, b=weights)), 0.0)),
        )


def weighted_fractile(beta: Array, weights: Array, share: float) -> float:
    """Return the lowest β at or below which lies this share of the total weight."""
    order = np.argsort(beta)[: int(np.isfinite(beta).sum())]
    reached = np.searchsorted(np.cumsum(weights[order]), share * weights.sum())
    return float(beta[order[min(reached, len(order) - 1)]]) if len(order) else math.nan
