"""Define the triangular distribution, for a quantity known by its least, likeliest and most."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.distributions.base import Distribution
from betaform.numerics import Array, floats, log_phi, quiet, u_of


@dataclass(frozen=True, eq=False)
class Triangular(Distribution):
    """This density rises straight from `lower` to `mode`, and falls straight to `upper`.

    The mode may be at either bound.
    """

    lower: Array
    mode: Array
    upper: Array
    convention = "the density rises straight from lower to mode, and falls straight to upper"

    def _flank(self, u: Array) -> tuple[Array, Array, Array]:
        """Return whether x(u) is on the rising flank, and that flank's width and run up to x."""
        width, rise, fall = self.upper - self.lower, self.mode - self.lower, self.upper - self.mode
        below, above = special.ndtr(u), special.ndtr(-u)
        rising = (fall == 0) | ((rise > 0) & (below * fall <= above * rise))
        flank = np.where(rising, rise, fall)
        return rising, flank, np.sqrt(width * flank * np.where(rising, below, above))

    @quiet
    def with_slope(self, u: Array) -> tuple[Array, Array]:
        rising, flank, inset = self._flank(u)
        x = np.where(rising, self.lower + inset, self.upper - inset)
        slope = (self.upper - self.lower) * flank * np.exp(log_phi(u)) / (2 * inset)
        return np.clip(x, self.lower, self.upper), np.where(inset > 0, slope, 0.0)

    def bend(self, u: Array) -> Array:
        side = np.where(self._flank(u)[0], 1.0, -1.0)
        return floats(-u - 0.5 * side * np.exp(log_phi(u) - special.log_ndtr(side * u)))

    @quiet
    def to_u(self, x: Array) -> Array:
        x = np.clip(x, self.lower, self.upper)
        width, rise, fall = self.upper - self.lower, self.mode - self.lower, self.upper - self.mode
        rising = (x < self.mode) | (fall == 0)
        inset = np.where(rising, x - self.lower, self.upper - x)
        flank, other = np.where(rising, rise, fall), np.where(rising, fall, rise)
        near = inset**2 / (width * flank)
        # This is 1 − near, without the loss of digits where the mode is at a bound.
        far = (other + abs(self.mode - x) * (flank + inset) / flank) / width
        return u_of(np.where(rising, near, far), np.where(rising, far, near))

    @property
    def support(self) -> tuple[Array, Array]:
        return self.lower, self.upper

    @property
    def mean(self) -> Array:
        return floats((self.lower + self.mode + self.upper) / 3)

    @property
    def std(self) -> Array:
        rise, fall = self.mode - self.lower, self.upper - self.mode
        return floats(np.sqrt((rise**2 + rise * fall + fall**2) / 18))
