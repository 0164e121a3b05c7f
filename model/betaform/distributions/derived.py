"""Make a distribution from another one, by taking maxima, truncating or tabulating."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from betaform.distributions.base import Distribution
from betaform.number_text import rounded
from betaform.numerics import Array, floats, log_phi, normal_mass, quiet, u_of


@dataclass(frozen=True, eq=False)
class Derived(Distribution):
    """This distribution is made from a parent, as x(u) = parent.x(v(u)) for an increasing v."""

    parent: Distribution

    @abstractmethod
    def _inner(self, u: Array) -> tuple[Array, Array, Array]:
        """Return v(u), its slope dv/du, and its second derivative over that slope."""

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        v, v_slope, _ = self._inner(u)
        x, slope = self.parent.with_slope(v)
        return np.clip(x, *self.support), slope * v_slope

    def bend(self, u: Array) -> Array:
        v, v_slope, v_bend = self._inner(u)
        return floats(self.parent.bend(v) * v_slope + v_bend)

    @property
    def support(self) -> tuple[Array, Array]:
        return self.parent.support

    @property
    def costly(self) -> bool:
        return True

    def native(self) -> dict[str, float]:
        return self.parent.native()


@dataclass(frozen=True, eq=False)
class Largest(Derived):
    """The largest of `count` independent repetitions has the distribution F(x)^count."""

    count: Array

    def _inner(self, u: Array) -> tuple[Array, Array, Array]:
        log_p = special.log_ndtr(u)
        v = floats(special.ndtri_exp(log_p / self.count))
        power = 1 / self.count - 1
        slope = np.exp(log_phi(u) - log_phi(v) + power * log_p) / self.count
        return v, slope, -u + v * slope + power * np.exp(log_phi(u) - log_p)

    def to_u(self, x: Array) -> Array:
        return floats(special.ndtri_exp(self.count * special.log_ndtr(self.parent.to_u(x))))

    def describe(self) -> str:
        return f"{self.parent.describe()}; the largest of {rounded(float(self.count), 6)} of these"


@dataclass(frozen=True, eq=False)
class Truncated(Derived):
    """This is the parent, cut off below and above and scaled back to a probability of 1."""

    below: Array
    above: Array

    @cached_property
    def _cuts(self) -> tuple[Array, Array]:
        start, end = self.support
        return (
            np.where(
                np.isinf(start), -np.inf, self.parent.to_u(np.where(np.isinf(start), 0, start))
            ),
            np.where(np.isinf(end), np.inf, self.parent.to_u(np.where(np.isinf(end), 0, end))),
        )

    @cached_property
    def kept(self) -> Array:
        """Return the parent's probability between the two cuts."""
        return normal_mass(*self._cuts)

    def _inner(self, u: Array) -> tuple[Array, Array, Array]:
        start, end = self._cuts
        v = u_of(
            special.ndtr(start) + special.ndtr(u) * self.kept,
            special.ndtr(-end) + special.ndtr(-u) * self.kept,
        )
        slope = self.kept * np.exp(log_phi(u) - log_phi(v))
        return v, slope, -u + v * slope

    def to_u(self, x: Array) -> Array:
        start, end = self._cuts
        v = np.clip(self.parent.to_u(x), start, end)
        return u_of(normal_mass(start, v) / self.kept, normal_mass(v, end) / self.kept)

    @property
    def support(self) -> tuple[Array, Array]:
        start, end = self.parent.support
        return np.maximum(start, self.below), np.minimum(end, self.above)

    def describe(self) -> str:
        cuts = (("below", float(self.below)), ("above", float(self.above)))
        words = " and ".join(f"{side} {rounded(at, 6)}" for side, at in cuts if np.isfinite(at))
        return f"{self.parent.describe()}; cut {words}"


_TABLE_REACH = 10.0
_TABLE_STEP = 1 / 64


@dataclass(frozen=True, eq=False)
class Tabulated(Derived):
    """This cubic table of x(u) speeds up sampling. It is true to about 1e-6 in u, for one row."""

    @cached_property
    @quiet
    def _cubics(self) -> Array:
        u = np.arange(-_TABLE_REACH, _TABLE_REACH + 1.5 * _TABLE_STEP, _TABLE_STEP)
        x, slope = np.broadcast_arrays(*self.parent.with_slope(u))
        rise, left, right = np.diff(x), slope[:-1] * _TABLE_STEP, slope[1:] * _TABLE_STEP
        # Limited slopes keep each cubic monotone, and so inside the support.
        left, right = np.fmin(left, 3 * rise), np.fmin(right, 3 * rise)
        return np.array([x[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])

    def from_u(self, u: Array) -> Array:
        place = (np.clip(u, -_TABLE_REACH, _TABLE_REACH) + _TABLE_REACH) / _TABLE_STEP
        cell = place.astype(int)
        t = place - cell
        a, b, c, d = self._cubics.take(cell, axis=1, mode="clip")
        x = floats(a + t * (b + t * (c + t * d)))
        far = abs(u) > _TABLE_REACH
        if far.any():
            x[far] = self.parent.from_u(u[far])
        return x

    def _inner(self, u: Array) -> tuple[Array, Array, Array]:
        return u, floats(1.0), floats(0.0)

    def to_u(self, x: Array) -> Array:
        return self.parent.to_u(x)

    @property
    def costly(self) -> bool:
        return False
