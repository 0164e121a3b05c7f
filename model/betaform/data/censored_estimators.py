"""Fit a sample by maximum likelihood when some of its tests are censored.

A test that is known exactly counts by its density, and a censored one by the probability of lying
beyond its limit. That holds if the limit was set without regard to the specimen's own value.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from betaform.data.estimators import Keys, NoFitError, by_likelihood, log_likelihood
from betaform.data.limits import EXACT
from betaform.distributions.families import FAMILIES
from betaform.numerics import Array, floats

_NO_MAXIMUM = "The likelihood has no maximum for these values."
_GEV_SHAPES = (-0.98, 2.9)  # beyond them its likelihood grows without bound


def censored_log_likelihood(family: str, keys: Keys, x: Array, sides: Array) -> float:
    """Return the log-likelihood of values and limits x. It is not finite if one is impossible."""
    exact = sides == EXACT
    distribution = FAMILIES[family].from_native({key: floats(keys[key]) for key in keys})
    beyond = special.log_ndtr(-sides[~exact] * distribution.to_u(x[~exact]))
    return log_likelihood(family, keys, x[exact]) + float(beyond.sum())


def by_censored_likelihood(family: str, x: Array, sides: Array) -> Keys:
    """Find the native parameters that make the values and limits most likely."""
    from scipy.optimize import minimize

    keys_at, point = _search_space(family, x, sides)

    def cost(point: Array) -> float:
        keys = keys_at(point)
        if family == "gev" and not -1 < keys["shape"] < 3:
            return math.inf
        found = censored_log_likelihood(family, keys, x, sides)
        return -found / len(x) if math.isfinite(found) else math.inf

    if math.isinf(cost(point)):
        raise NoFitError("Some of the values would be impossible under this fit.")
    for step in (0.3, 0.01):  # a second start frees a simplex that has collapsed too early
        simplex = point + step * np.vstack([np.zeros(len(point)), np.eye(len(point))])
        options: Any = {
            "initial_simplex": simplex,
            "xatol": step * 1e-4,
            "fatol": 1e-9,
            "maxfev": 900,
        }
        found = minimize(cost, point, method="Nelder-Mead", options=options)
        point = found.x
    keys = keys_at(point)
    if not found.success or (family == "gev" and not _GEV_SHAPES[0] < point[2] < _GEV_SHAPES[1]):
        raise NoFitError(_NO_MAXIMUM)
    return keys


def _search_space(family: str, x: Array, sides: Array) -> tuple[Callable[[Array], Keys], Array]:
    """Return a map from search points to parameters, and the point to start at.

    A step of 1 in the search moves a parameter by about one std of the sample.
    """
    exact = x[sides == EXACT]
    if family in ("uniform", "exponential"):
        # Squares keep the bounds outside the exact values, and let them touch those.
        low, high, span = exact.min(), exact.max(), np.ptp(x)
        if family == "uniform":
            return lambda p: {
                "lower": low - span * p[0] ** 2,
                "upper": high + span * p[1] ** 2,
            }, np.full(2, 1.1)
        return lambda p: {
            "location": low - span * p[0] ** 2,
            "scale": span * np.exp(p[1]),
        }, floats([1.1, 0])
    if family == "gev":
        first = by_censored_likelihood("gumbel", x, sides)
    else:  # as if the limits were values
        first = by_likelihood(family, x[x > 0] if FAMILIES[family].one_sided else x)

    def keys_at(p: Array) -> Keys:
        wider = np.exp(p[1])
        if family == "lognormal":
            spread = first["log_std"]
            return {"log_mean": first["log_mean"] + spread * p[0], "log_std": spread * wider}
        if family == "gamma":
            moved = np.exp(p[0] / np.sqrt(first["shape"]))
            return {"shape": first["shape"] / wider**2, "scale": first["scale"] * moved * wider**2}
        if family in ("frechet", "weibull"):
            moved = np.exp(p[0] / first["shape"])
            return {"shape": first["shape"] / wider, "scale": first["scale"] * moved}
        spread = first["scale"]
        keys = {"location": first["location"] + spread * p[0], "scale": spread * wider}
        return keys | {"shape": p[2]} if family == "gev" else keys

    return keys_at, np.zeros(3 if family == "gev" else 2)
