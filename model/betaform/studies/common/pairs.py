"""Integrate Pf exactly for a resistance of any size against a load, and invert that."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from betaform.distributions.base import Distribution, Fixed
from betaform.distributions.derived import Tabulated
from betaform.distributions.specification import specify
from betaform.errors import refusal
from betaform.numerics import Array, floats, increasing_root, quiet
from betaform.quadrature import beta_below
from betaform.studies.form import PARAMETER_MEANING

# The key that a family's one further parameter stands for. Bounds are shares of the mean.
_PARAMETER_KEYS = {
    "lognormal": "lower",
    "weibull": "lower",
    "beta": "upper",
    "gev": "shape",
    "student": "dof",
}
_ANGLES = np.linspace(0, np.pi / 2, 17)
PRECISE, ROUGH = 120, 24  # steps of the integral: for tables, and for curves


def parameter_entries(family: str, parameter: float | None, mean: float = 1.0) -> dict[str, float]:
    """Turn a family's further parameter into a variable's keys, such as `lower` or `shape`."""
    key = _PARAMETER_KEYS.get(family)
    if key is None and parameter is not None:
        raise refusal(f"A {family} distribution has no further parameter.")
    if key is None or (parameter is None and key == "lower"):
        return {}
    if parameter is None:
        raise refusal(
            f"A {family} distribution needs its parameter.", PARAMETER_MEANING, missing=True
        )
    if key in ("lower", "upper"):
        return {"lower": 0.0, key: parameter * mean}
    return {key: parameter}


def parameter_of(family: str, values: dict[str, float], mean: float) -> float | None:
    """Read a family's further parameter from a variable's keys, undoing `parameter_entries`."""
    key = _PARAMETER_KEYS.get(family)
    if key not in values or key is None:
        return None
    return values[key] / mean if key in ("lower", "upper") else values[key]


def with_unit_mean(family: str, cov: float | Array, parameter: float | None = None) -> Distribution:
    """Make the distribution of this family that has a mean of 1 and this CoV."""
    if np.ndim(cov):
        return _fitted(family, cov, parameter)
    return _fitted_once(family, float(cov), parameter)


def _fitted(family: str, cov: float | Array, parameter: float | None) -> Distribution:
    values = {"mean": 1.0, "cov": cov, **parameter_entries(family, parameter)}
    return specify(family, {key: floats(value) for key, value in values.items()}).distribution


# The same numbers give the same object, by which a Pair is known again after an edit.
_fitted_once = lru_cache(maxsize=64)(_fitted)


@lru_cache(maxsize=32)
def _quick(each: Distribution) -> Distribution:
    return Tabulated(each) if each.costly and not np.ndim(each.from_u(floats(0.0))) else each


@dataclass(frozen=True)
class Pair:
    """A pair sets a resistance, times the central safety factor θ, against a load.

    Either may be a batch, along the last axis of θ or β.
    """

    resistance: Distribution
    load: Distribution

    def quick(self) -> "Pair":
        """Return the same pair, with any slow distribution replaced by a table of it."""
        return Pair(_quick(self.resistance), _quick(self.load))

    @property
    def largest_beta(self) -> Array:
        """Return the β that no θ can exceed, since a resistance below zero always fails."""
        return floats(-self.resistance.to_u(floats(0.0)))

    @quiet
    def first_order_theta(self, beta: Array) -> Array:
        """Return FORM's θ: the worst ratio of load to resistance on the circle of radius β."""
        angles = _ANGLES.reshape(-1, *[1] * np.ndim(beta))
        resistance = self.resistance.from_u(-beta * np.cos(angles))
        ratio = np.where(
            resistance > 0, self.load.from_u(beta * np.sin(angles)) / resistance, np.inf
        )
        return floats(np.where(beta < 0, ratio.min(axis=0), ratio.max(axis=0)))

    @quiet
    def beta(self, theta: Array, steps: int = PRECISE, rough: Array | None = None) -> Array:
        """Integrate β for each θ. It is infinite where Pf is below about 1e-250."""
        resistance, load = self.resistance, self.load
        if isinstance(load, Fixed):
            return floats(-resistance.to_u(load.value / theta))
        if isinstance(resistance, Fixed):
            return load.to_u(resistance.value * theta)
        if rough is None:
            radii = np.r_[-34, -8:9, 10:35:2].reshape(-1, *[1] * np.ndim(theta)) + 0 * theta
            reached = self.first_order_theta(radii) <= theta
            rough = floats(np.where(reached, radii, -34).max(axis=0) + 1)
        beta, _ = beta_below(
            lambda p: -load.to_u(theta * resistance.from_u(p)),
            lambda q: resistance.to_u(load.from_u(-q) / theta),
            rough,
            steps,
        )
        return floats(np.where(abs(beta) > 34, np.copysign(np.inf, beta), beta))

    @quiet
    def theta(self, beta: Array, steps: int = PRECISE) -> Array:
        """Find the central factor θ that gives each β, or NaN where none does."""
        limit, tolerance = self.largest_beta, 2e-5 if steps >= PRECISE else 2e-3
        exists = beta < limit - 1e-9
        beta = np.where(exists, beta, 0.5 * np.minimum(limit, 2.0)) + 0 * self.load.from_u(
            floats(0.0)
        )

        def miss(radius: Array) -> Array:
            return floats(self.beta(self.first_order_theta(radius), steps, beta) - beta)

        # FORM's radius is nearly β itself, so the secant method on it needs only a few steps.
        most = np.minimum(limit - 1e-9, 34.0)
        radius, slope, off = beta, floats(1.0), miss(beta)
        for _ in range(5):
            if np.all(abs(off) < tolerance):
                break
            before, off_before = radius, off
            radius = np.minimum(radius - off / slope, 0.5 * (radius + most))
            off = miss(radius)
            slope = np.where(
                abs(radius - before) > 1e-7, (off - off_before) / (radius - before), slope
            )
        else:
            radius = np.where(abs(off) < tolerance, radius, increasing_root(miss, beta - 3, most))
        return floats(np.where(exists, self.first_order_theta(radius), np.nan))
