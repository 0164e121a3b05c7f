"""Define the extreme-value distributions, each as a function of the reduced Gumbel variate y."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from betaform.distributions.base import INFINITY, Distribution
from betaform.numerics import Array, floats, log_phi, quiet

GUMBEL_STD = np.pi / np.sqrt(6)
_ORDERS = np.arange(2, 26)
_LOG_GAMMA_SERIES = special.zeta(floats(_ORDERS)) / _ORDERS


@quiet
def gev_moments(shape: Array) -> tuple[Array, Array]:
    """Return the mean and std of a GEV of location 0 and scale 1, smooth through shape = 0."""
    small = abs(shape) < 0.05
    powers = np.where(small, shape, 0.0)[..., None] ** (_ORDERS - 2)
    # ln Γ(1 − ξ)/ξ and ln(Γ(1 − 2ξ)/Γ(1 − ξ)²)/ξ², by their series where the logarithms cancel.
    first = np.where(
        small,
        np.euler_gamma + shape * (powers @ _LOG_GAMMA_SERIES),
        special.gammaln(1 - shape) / shape,
    )
    second = np.where(
        small,
        powers @ (_LOG_GAMMA_SERIES * (2.0**_ORDERS - 2)),
        (special.gammaln(1 - 2 * shape) - 2 * shape * first) / shape**2,
    )
    mean = first * special.exprel(shape * first)
    std = np.exp(shape * first) * np.sqrt(second * special.exprel(shape**2 * second))
    return np.where(shape < 1, mean, np.inf), np.where(shape < 0.5, std, np.inf)


@dataclass(frozen=True, eq=False)
class _Extreme(Distribution):
    # +1 for maxima. −1 for minima, whose y is the mirrored one, −y(−u).
    side: ClassVar[int] = 1

    @abstractmethod
    def _of_reduced(self, y: Array) -> tuple[Array, Array]:
        """Return x and dx/dy at the reduced variate y."""

    @abstractmethod
    def _reduced(self, x: Array) -> Array: ...

    @property
    def _growth(self) -> Array:
        """Return (d²x/dy²)/(dx/dy), which is the same for every y."""
        return floats(0.0)

    def from_u(self, u: Array) -> Array:
        return self._of_exponential(-special.log_ndtr(u if self.side > 0 else -u))

    def draw(self, random: np.random.Generator, count: int) -> Array:
        return self._of_exponential(random.standard_exponential(count))

    def _of_exponential(self, exceedances: Array) -> Array:
        log = np.log(exceedances)
        return self._of_reduced(-log if self.side > 0 else log)[0]

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        log_p = special.log_ndtr(u if self.side > 0 else -u)
        y = -np.log(-log_p)
        x, rate = self._of_reduced(y if self.side > 0 else -y)
        return x, rate * np.exp(log_phi(u) - log_p + y)

    def bend(self, u: Array) -> Array:
        log_p = special.log_ndtr(self.side * u)
        hazard = np.exp(log_phi(u) - log_p)
        y_slope = hazard / -log_p
        return floats(-u + self.side * (y_slope - hazard) + self._growth * y_slope)

    @quiet
    def to_u(self, x: Array) -> Array:
        return floats(self.side * special.ndtri_exp(-np.exp(-self.side * self._reduced(x))))


@dataclass(frozen=True, eq=False)
class Gumbel(_Extreme):
    """The Gumbel is the type I distribution of largest values."""

    location: Array
    scale: Array
    convention = "F(x) = exp(−exp(−(x − location)/scale))"

    def _of_reduced(self, y: Array) -> tuple[Array, Array]:
        return self.location + self.scale * y, self.scale

    def _reduced(self, x: Array) -> Array:
        return floats((x - self.location) / self.scale)

    @property
    def support(self) -> tuple[Array, Array]:
        return -INFINITY, INFINITY

    @property
    def mean(self) -> Array:
        return floats(self.location + self.side * np.euler_gamma * self.scale)

    @property
    def std(self) -> Array:
        return floats(GUMBEL_STD * self.scale)


@dataclass(frozen=True, eq=False)
class GumbelMin(Gumbel):
    """This mirrored Gumbel is the type I distribution of smallest values."""

    side = -1
    convention = "F(x) = 1 − exp(−exp((x − location)/scale))"


@dataclass(frozen=True, eq=False)
class Weibull(_Extreme):
    """The Weibull is the type III distribution of smallest values. It starts at `lower`."""

    shape: Array
    scale: Array
    lower: Array
    side = -1
    convention = "F(x) = 1 − exp(−((x − lower)/scale)^shape)"

    def _of_reduced(self, y: Array) -> tuple[Array, Array]:
        excess = self.scale * np.exp(y / self.shape)
        return self.lower + excess, excess / self.shape

    def _reduced(self, x: Array) -> Array:
        return floats(self.shape * np.log(np.maximum(x - self.lower, 0.0) / self.scale))

    @property
    def _growth(self) -> Array:
        return floats(1 / self.shape)

    @property
    def support(self) -> tuple[Array, Array]:
        return self.lower, INFINITY

    @property
    def mean(self) -> Array:
        power = self.side / self.shape
        return np.where(power < 1, self.lower + self.scale * special.gamma(1 - power), np.inf)

    @property
    def std(self) -> Array:
        return floats(self.scale / self.shape * gev_moments(floats(self.side / self.shape))[1])


@dataclass(frozen=True, eq=False)
class Frechet(Weibull):
    """The Fréchet is the type II distribution of largest values. Its upper tail is a power law."""

    side = 1
    convention = "F(x) = exp(−(x/scale)^−shape)"

    def native(self) -> dict[str, float]:
        return {"shape": float(self.shape), "scale": float(self.scale)}


@dataclass(frozen=True, eq=False)
class Exponential(Weibull):
    """The exponential is a Weibull of shape 1. Users know its `lower` as the location."""

    convention = "F(x) = 1 − exp(−(x − location)/scale)"

    def native(self) -> dict[str, float]:
        return {"location": float(self.lower), "scale": float(self.scale)}


@dataclass(frozen=True, eq=False)
class GeneralisedExtreme(_Extreme):
    """This is the generalised extreme value distribution (GEV) of largest values."""

    location: Array
    scale: Array
    shape: Array
    convention = (
        "F(x) = exp(−(1 + shape·(x − location)/scale)^(−1/shape)), so a positive shape has the "
        "heavy upper tail"
    )

    def _of_reduced(self, y: Array) -> tuple[Array, Array]:
        x = self.location + self.scale * y * special.exprel(self.shape * y)
        return x, self.scale * np.exp(self.shape * y)

    def _reduced(self, x: Array) -> Array:
        z = (x - self.location) / self.scale
        curved = np.log1p(np.maximum(self.shape * z, -1.0)) / self.shape
        return floats(np.where(self.shape == 0, z, curved))

    @property
    def _growth(self) -> Array:
        return self.shape

    @property
    @quiet
    def support(self) -> tuple[Array, Array]:
        end = self.location - self.scale / self.shape
        return np.where(self.shape > 0, end, -np.inf), np.where(self.shape < 0, end, np.inf)

    @property
    def mean(self) -> Array:
        return floats(self.location + self.scale * gev_moments(self.shape)[0])

    @property
    def std(self) -> Array:
        return floats(self.scale * gev_moments(self.shape)[1])
