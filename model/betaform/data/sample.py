"""Describe a sample before any family is chosen: its ranks and its outliers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from betaform.data.limits import ABOVE, BELOW, EXACT
from betaform.errors import refusal
from betaform.numerics import Array, floats

OUTLIER_TEST = "Rosner's generalised ESD test for normal data, two-sided at the 5% level"


@dataclass(frozen=True, eq=False)
class PlottingPositions:
    """These are the exact values in rising order, each with its probability and a 95% band."""

    values: Array
    order: Array  # each value's index in the sample
    probabilities: Array
    lower: Array
    upper: Array
    shares: Array  # of the whole sample that each value stands for


def checked(values: ArrayLike, least: int = 1) -> Array:
    """Return the values as a flat array. Refuses fewer than `least`, and any that is not finite."""
    x = floats(values).ravel()
    if not np.all(abs(x) < 1e150):
        raise refusal("Some values are missing or too large to compute with.", "Leave them out.")
    if len(x) < least:
        raise refusal(f"This needs {least} or more values, and has {len(x)}.")
    return x


def sides_of(x: Array, sides: ArrayLike | None) -> Array:
    """Return each test's side, as `limits` defines them. Without `sides`, all are exact."""
    return np.zeros(len(x)) if sides is None else floats(sides).ravel()


def has_scatter(x: Array) -> bool:
    """Tell whether the values differ by more than rounding."""
    return bool(x.std() > 1e-9 * abs(x.mean()))


def can_be_ranked(sides: Array) -> bool:
    """Tell whether a sample has plotting positions, which needs all its limits on one side."""
    return not (ABOVE in sides and BELOW in sides)


def plotting_positions(values: ArrayLike, sides: ArrayLike | None = None) -> PlottingPositions:
    """Give the i-th of n values the median and the central 95% of Beta(i, n + 1 − i) as its F.

    Among censored tests, i is a value's mean rank over the orders that they leave possible, and
    its share is the step of the Kaplan–Meier estimate. The sample must pass `can_be_ranked`.
    """
    x = checked(values)
    side, count = sides_of(x, sides), len(x)
    if BELOW in side:
        at = plotting_positions(-x, -side)
        mirrored = (-at.values, at.order, 1 - at.probabilities, 1 - at.upper, 1 - at.lower)
        return PlottingPositions(*(each[::-1] for each in (*mirrored, at.shares)))
    order = np.lexsort((side, x))
    exact = side[order] == EXACT
    remaining = np.arange(count, 0, -1)[exact]
    ranks = (count + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    shares = -np.diff(np.cumprod(1 - 1 / remaining), prepend=1)
    median, lower, upper = (
        floats(special.betaincinv(ranks, count + 1 - ranks, p)) for p in (0.5, 0.025, 0.975)
    )
    return PlottingPositions(x[order[exact]], order[exact], median, lower, upper, shares)


def outliers(values: ArrayLike) -> list[int]:
    """Return the indices that `OUTLIER_TEST` flags: at most a tenth of the values, or ten.

    For data that are skewed by nature, pass the logarithms.
    """
    x = checked(values, 0)
    remaining, suspects, flagged = np.arange(len(x)), [], 0
    for _ in range(min(10, max(1, len(x) // 10))):
        rest, count = x[remaining], len(remaining)
        if count < 4 or not has_scatter(rest):
            break
        deviations = abs(rest - rest.mean()) / rest.std(ddof=1)
        furthest = int(deviations.argmax())
        suspects.append(int(remaining[furthest]))
        t = -special.stdtrit(count - 2, 0.025 / count)
        if deviations[furthest] > (count - 1) * t / np.sqrt(count * (count - 2 + t * t)):
            flagged = len(suspects)
        remaining = np.delete(remaining, furthest)
    return sorted(suspects[:flagged])
