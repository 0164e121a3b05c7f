"""Estimate each family's parameters from a sample, and compute a sample's likelihood.

Every search works on standardised values, so that the units' magnitude does not matter.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from betaform.distributions.families import FAMILIES
from betaform.numerics import Array, floats, log_phi

Keys: TypeAlias = dict[str, float]

_GUMBEL_SKEWNESS, _SKEWNESS_SLOPE = 1.1395470994, 5.9666124


class NoFitError(Exception):
    """The family cannot describe the sample. The message says why."""


def by_moments(family: str, x: Array) -> Keys:
    """Find the native parameters that give the sample's mean and std, and a GEV's skewness."""
    given = {"shape": floats(_gev_shape(x))} if family == "gev" else {}
    return FAMILIES[family].from_moments(floats(x.mean()), floats(x.std(ddof=1)), given).native()


def by_likelihood(family: str, x: Array) -> Keys:
    """Find the native parameters that make the sample most likely. Raises NoFitError."""
    match family:
        case "normal":
            return {"location": x.mean(), "scale": x.std()}
        case "lognormal":
            return {"log_mean": np.log(x).mean(), "log_std": np.log(x).std()}
        case "gumbel" | "gumbel_min":
            side = 1 if family == "gumbel" else -1
            location, scale = _gumbel(side * x)
            return {"location": side * location, "scale": scale}
        case "frechet" | "weibull":  # their logarithms are Gumbel variables
            side = 1 if family == "frechet" else -1
            location, scale = _gumbel(side * np.log(x))
            return {"shape": 1 / scale, "scale": np.exp(side * location)}
        case "gamma":
            shape = _gamma_shape(x)
            return {"shape": shape, "scale": x.mean() / shape}
        case "uniform":
            return {"lower": x.min(), "upper": x.max()}
        case "exponential":
            return {"location": x.min(), "scale": (x - x.min()).mean()}
    return _gev(x)


def log_likelihood(family: str, keys: Keys, x: Array) -> float:
    """Return the sum of the log-densities at x, which is not finite if a value is impossible."""
    if family == "uniform":
        inside = keys["lower"] <= x.min() and x.max() <= keys["upper"]
        return -len(x) * math.log(keys["upper"] - keys["lower"]) if inside else -math.inf
    if family == "lognormal":
        z = (np.log(x) - keys["log_mean"]) / keys["log_std"]
        return float(np.sum(log_phi(z) - np.log(x * keys["log_std"])))
    if family == "gamma":
        shape = keys["shape"]
        excess = x / (shape * keys["scale"]) - 1
        constant = shape * np.log(shape) - shape - special.gammaln(shape)
        if shape > 1e4:  # Stirling's series, where those terms cancel
            constant = 0.5 * np.log(shape / (2 * np.pi)) - 1 / (12 * shape)
        log_ratio = _log_ratio(x, shape * keys["scale"])
        return float(np.sum(shape * (log_ratio - excess) - np.log(x) + constant))
    if family in ("frechet", "weibull"):
        y = (1 if family == "frechet" else -1) * keys["shape"] * np.log(x / keys["scale"])
        return float(np.sum(np.log(keys["shape"] / x) - y - np.exp(-y)))
    z = (x - keys["location"]) / keys["scale"]
    if family == "normal":
        terms = log_phi(z)
    elif family == "exponential":
        terms = np.where(z < 0, -np.inf, -z)
    else:
        shape = keys.get("shape", 0.0)
        y = _reduced(-z if family == "gumbel_min" else z, shape)
        terms = -(1 + shape) * y - np.exp(-y)
    return float(terms.sum() - len(x) * np.log(keys["scale"]))


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    try:
        return float(brentq(function, low, high, xtol=1e-14, rtol=1e-13))
    except (ValueError, RuntimeError):
        raise NoFitError("No parameters of this family match these values.") from None


def _gumbel(x: Array) -> tuple[float, float]:
    least, spread = x.min(), (x - x.min()).mean()
    z = (x - least) / spread

    def equation(scale: float) -> float:
        weights = np.exp(-z / scale)
        return float(scale - 1 + weights @ z / weights.sum())

    scale = _root(equation, 1e-9, 2.0)
    return least - spread * scale * np.log(np.exp(-z / scale).mean()), spread * scale


def _log_ratio(x: Array, mean: float) -> Array:
    return np.where(x > 0.5 * mean, np.log1p(x / mean - 1), np.log(x / mean))


def _gamma_shape(x: Array) -> float:
    """Solve ln k − ψ(k) = ln(mean) − mean(ln x), whose root lies in [1/2, 1]/gap."""
    gap = float(np.mean(x / x.mean() - 1 - _log_ratio(x, x.mean())))
    if gap < 1e-5:
        return 0.5 / gap + 1 / 6
    return _root(lambda k: float(np.log(k) - special.digamma(k) - gap), 0.49 / gap, 1.01 / gap)


def _gev_shape(x: Array) -> float:
    """Find the shape of the GEV that has the sample's skewness."""
    count, z = len(x), (x - x.mean()) / x.std(ddof=1)
    wanted = count / ((count - 1) * (count - 2)) * float(np.sum(z**3))

    def mismatch(shape: float) -> float:
        if abs(shape) < 3e-4:  # where the gamma functions cancel
            return _GUMBEL_SKEWNESS + _SKEWNESS_SLOPE * shape - wanted
        first, second, third = (math.gamma(1 - order * shape) for order in (1, 2, 3))
        central = third - 3 * first * second + 2 * first**3
        return math.copysign(1, shape) * central / math.pow(second - first**2, 1.5) - wanted

    return _root(mismatch, -3.0, 1 / 3 - 1e-6)


def _reduced(z: Array, shape: float) -> Array:
    return floats(np.log1p(shape * z) / shape) if shape else z


def _gev_cost(point: Array, x: Array) -> tuple[float, Array]:
    """Return the mean of −ln likelihood, and its gradient by location, ln scale and shape."""
    location, log_scale, shape = point
    z = (x - location) * np.exp(-log_scale)
    y, product = _reduced(z, shape), shape * z
    decay, slope = np.exp(-y), 1 / (1 + product)
    by_y = (1 + shape - decay) / len(x)
    series = z * z * (-1 / 2 + product * (2 / 3 - 0.75 * product))
    y_by_shape = np.where(abs(product) < 1e-4, series, (z * slope - y) / shape)
    gradient = (
        -(by_y @ slope) * np.exp(-log_scale),
        1 - by_y @ (z * slope),
        y.mean() + by_y @ y_by_shape,
    )
    return float(log_scale + (1 + shape) * y.mean() + decay.mean()), floats(gradient)


def _gev(x: Array) -> Keys:
    """Fit a GEV by Newton's method from the Gumbel fit. Only a true local maximum is returned."""
    origin, unit = _gumbel(x)
    z = (x - origin) / unit
    point = np.zeros(3)
    cost, gradient = _gev_cost(point, z)
    for _ in range(60):
        hessian = floats([_gev_cost(point + nudge, z)[1] - gradient for nudge in 1e-7 * np.eye(3)])
        if not np.all(np.isfinite(hessian)):
            break
        curvatures, axes = np.linalg.eigh((hessian + hessian.T) / 2e-7)
        step = -axes @ (axes.T @ gradient / np.maximum(abs(curvatures), 1e-6))
        if curvatures[0] > 1e-6 and max(abs(step).max(), abs(gradient).max()) < 1e-7:
            location, log_scale, shape = point + step
            scale = unit * np.exp(log_scale)
            return {"location": origin + unit * location, "scale": scale, "shape": shape}
        step /= max(1.0, 4 * abs(step).max())
        for halving in range(25):
            trial = point + step / 2**halving
            trial_cost, trial_gradient = _gev_cost(trial, z)
            if trial_cost <= cost + 1e-14:
                break
        else:
            break
        point, cost, gradient = trial, trial_cost, trial_gradient
        if not -1 < point[2] < 3:  # the likelihood grows without bound out there
            break
    raise NoFitError("The likelihood has no maximum for these values.")
