"""What a sample shows before any family is chosen."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from betaform.errors import refusal
from betaform.numerics import Array, floats

OUTLIER_TEST = "Rosner's generalised ESD test for normal data, two-sided at the 5% level"


@dataclass(frozen=True, eq=False)
class PlottingPositions:
    """The values in rising order, each with its probability and that one's 95% band."""

    values: Array
    order: Array  # each value's index in the sample
    probabilities: Array
    lower: Array
    upper: Array


def checked(values: ArrayLike, least: int = 1) -> Array:
    x = floats(values).ravel()
    if not np.all(abs(x) < 1e150):
        raise refusal("Some values are missing or too large to compute with.", "Leave them out.")
    if len(x) < least:
        raise refusal(f"This needs {least} or more values, and has {len(x)}.")
    return x


def has_scatter(x: Array) -> bool:
    return bool(x.std() > 1e-9 * abs(x.mean()))


def plotting_positions(values: ArrayLike) -> PlottingPositions:
    """F at the i-th of n values is Beta(i, n + 1 − i): its median, and its central 95%."""
    x = checked(values)
    order = np.argsort(x, kind="stable")
    ranks = np.arange(1.0, len(x) + 1)
    median, lower = (floats(special.betaincinv(ranks, ranks[::-1], p)) for p in (0.5, 0.025))
    return PlottingPositions(x[order], order, median, lower, 1 - lower[::-1])


def outliers(values: ArrayLike) -> list[int]:
    """The indices that `OUTLIER_TEST` flags: a tenth of the values at most, and ten at most.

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
