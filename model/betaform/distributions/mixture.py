"""Multiply a load by a Gumbel factor of mean 1, for the scatter of the peak response to it.

That is the mixture P(δ < x) = ∫ F_Gumbel(x | a) dF(a) of Ferry Borges and Castanheta.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from betaform.distributions.base import INFINITY, Distribution, Fixed
from betaform.distributions.derived import Truncated
from betaform.distributions.extremes import GUMBEL_STD, Gumbel
from betaform.errors import refusal
from betaform.number_text import percent
from betaform.numerics import REACH, Array, floats, quiet
from betaform.quadrature import beta_below

_MOST_NEGATIVE = 1e-4
_LARGEST_COV = 0.45  # beyond this the factor itself is negative too often
_ANGLES = np.linspace(0, np.pi / 2, 13)[:, None]


def with_response(parent: Distribution, cov: Array, reach: float = REACH) -> Distribution:
    """Return the distribution of the parent times a Gumbel factor of mean 1 and this CoV.

    The result is tabulated for u within ±`reach`. A shorter reach is quicker to make.
    """
    if np.all(cov == 0):
        return parent
    if np.ndim(cov) or np.ndim(parent.from_u(floats(0.0))):
        raise refusal("A mixture is worked out for one set of inputs at a time.")
    if not 0.001 <= cov <= _LARGEST_COV:
        raise refusal(f"The response's CoV must be zero, or from 0.1% to {percent(_LARGEST_COV)}.")
    if special.ndtr(parent.to_u(floats(0.0))) > _MOST_NEGATIVE:
        hint = "Choose a positive distribution, or cut it below at 0."
        raise refusal("Only a variable that stays positive can have a scattered response.", hint)
    level = parent.value if isinstance(parent, Fixed) else floats(1.0)
    scale = level * cov / GUMBEL_STD
    factor = Gumbel(level - np.euler_gamma * scale, scale)
    return factor if isinstance(parent, Fixed) else Product(parent, factor, reach)


def _positive(distribution: Distribution) -> Distribution:
    negligible = distribution.to_u(floats(0.0)) < -REACH
    return distribution if negligible else Truncated(distribution, floats(0.0), INFINITY)


@dataclass(frozen=True, eq=False)
class Product(Distribution):
    """This is the distribution of the product of two independent positive variables.

    Its ln x is a cubic spline in u, through points that are found by integration.
    """

    parent: Distribution
    factor: Distribution
    reach: float

    @cached_property
    @quiet
    def _spline(self) -> tuple[Array, Array]:
        first, second = _positive(self.parent), _positive(self.factor)
        outer = np.arange(9.0, self.reach + 0.9)
        rough = np.concatenate([-outer[::-1], np.arange(-8.4, 8.5, 0.3), outer])
        products = first.from_u(rough * np.cos(_ANGLES)) * second.from_u(rough * np.sin(_ANGLES))
        x = np.where(rough < 0, products.min(axis=0), products.max(axis=0))
        usable = (x > 1e-12 * x[len(x) // 2]) & (x < np.inf)
        x, rough = x[usable], rough[usable]
        below, _ = beta_below(
            lambda p: second.to_u(x / first.from_u(p)),
            lambda q: first.to_u(x / second.from_u(q)),
            -rough,
            40,
        )
        u = -below
        rising = np.r_[True, u[1:] > np.fmax.accumulate(u)[:-1] + 0.01] & np.isfinite(u)
        return u[rising], _natural_spline(u[rising], np.log(x[rising]))

    def _logarithm(self, u: Array) -> tuple[Array, Array, Array]:
        """Return ln x and its first two derivatives by u. Beyond the table it goes straight on."""
        knots, cubics = self._spline
        inside = np.clip(u, knots[0], knots[-1])
        cell = np.clip(np.searchsorted(knots, inside) - 1, 0, len(knots) - 2)
        t = inside - knots[cell]
        a, b, c, d = cubics[:, cell]
        slope = b + t * (2 * c + 3 * t * d)
        return a + t * (b + t * (c + t * d)) + slope * (u - inside), slope, 2 * c + 6 * t * d

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        logarithm, slope, _ = self._logarithm(u)
        x = np.exp(logarithm)
        return x, x * slope

    def bend(self, u: Array) -> Array:
        _, slope, curvature = self._logarithm(u)
        return floats(slope + curvature / slope)

    @quiet
    def to_u(self, x: Array) -> Array:
        knots, cubics = self._spline
        wanted = np.log(np.maximum(x, 0.0))
        finite = np.where(np.isfinite(wanted), wanted, 0.0)
        u = floats(np.interp(finite, cubics[0], knots[:-1]))
        for _ in range(3):
            logarithm, slope, _ = self._logarithm(u)
            u = u + (finite - logarithm) / slope
        return floats(np.where(np.isfinite(wanted), u, wanted))

    @property
    def support(self) -> tuple[Array, Array]:
        return floats(0.0), INFINITY

    @property
    def mean(self) -> Array:
        return self.parent.mean

    @property
    def std(self) -> Array:
        spread = self.factor.std
        return floats(np.hypot(self.parent.std * np.hypot(1, spread), self.parent.mean * spread))

    def native(self) -> dict[str, float]:
        return self.parent.native()

    def describe(self) -> str:
        spread = percent(float(self.factor.std))
        return f"{self.parent.describe()}; times a Gumbel response of mean 1 and CoV {spread}"


def _natural_spline(x: Array, y: Array) -> Array:
    """Return a natural spline's coefficients of 1, t, t² and t³ for each interval.

    scipy.interpolate is too slow to import.
    """
    width, slope = np.diff(x), np.diff(y) / np.diff(x)
    matrix = (
        np.diag(2 * (width[:-1] + width[1:])) + np.diag(width[1:-1], 1) + np.diag(width[1:-1], -1)
    )
    half = np.r_[0.0, np.linalg.solve(matrix, 3 * np.diff(slope)), 0.0]
    linear = slope - width * (2 * half[:-1] + half[1:]) / 3
    return floats([y[:-1], linear, half[:-1], np.diff(half) / (3 * width)])
