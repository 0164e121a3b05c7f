"""Define the normal, lognormal, uniform, gamma, beta, Student and log-Student distributions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from betaform.distributions.base import INFINITY, Distribution
from betaform.numerics import Array, floats, log_phi, quiet, u_of


@dataclass(frozen=True, eq=False)
class Normal(Distribution):
    """The normal distribution has its mean as `location`, and its std as `scale`."""

    location: Array
    scale: Array
    convention = "F(x) = Φ((x − location)/scale)"

    def from_u(self, u: Array) -> Array:
        return floats(self.location + self.scale * u)

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        return self.location + self.scale * u, self.scale

    def bend(self, u: Array) -> Array:
        return 0 * u

    def to_u(self, x: Array) -> Array:
        return floats((x - self.location) / self.scale)

    @property
    def support(self) -> tuple[Array, Array]:
        return -INFINITY, INFINITY

    @property
    def mean(self) -> Array:
        return self.location

    @property
    def std(self) -> Array:
        return self.scale


@dataclass(frozen=True, eq=False)
class Lognormal(Distribution):
    """The logarithm of this quantity's excess over `lower` is normal."""

    log_mean: Array
    log_std: Array
    lower: Array
    convention = "F(x) = Φ((ln(x − lower) − log_mean)/log_std)"

    def from_u(self, u: Array) -> Array:
        excess = np.exp(self.log_mean + self.log_std * u)
        return floats(self.lower + excess if self._is_shifted else excess)

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        excess = np.exp(self.log_mean + self.log_std * u)
        return self.lower + excess if self._is_shifted else excess, self.log_std * excess

    @cached_property
    def _is_shifted(self) -> bool:
        return bool(np.ndim(self.lower) or self.lower)

    def bend(self, u: Array) -> Array:
        return floats(self.log_std + 0 * u)

    @quiet
    def to_u(self, x: Array) -> Array:
        return floats((np.log(np.maximum(x - self.lower, 0.0)) - self.log_mean) / self.log_std)

    @property
    def support(self) -> tuple[Array, Array]:
        return self.lower, INFINITY

    @property
    def mean(self) -> Array:
        return floats(self.lower + np.exp(self.log_mean + 0.5 * self.log_std**2))

    @property
    def std(self) -> Array:
        variance = self.log_std**2
        return floats(np.exp(self.log_mean + 0.5 * variance) * np.sqrt(np.expm1(variance)))


@dataclass(frozen=True, eq=False)
class Uniform(Distribution):
    """This quantity is equally likely anywhere between two bounds."""

    lower: Array
    upper: Array
    convention = "F(x) = (x − lower)/(upper − lower)"

    def from_u(self, u: Array) -> Array:
        inset = (self.upper - self.lower) * special.ndtr(-abs(u))
        return floats(np.where(u < 0, self.lower + inset, self.upper - inset))

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        return self.from_u(u), (self.upper - self.lower) * np.exp(log_phi(u))

    def bend(self, u: Array) -> Array:
        return -u

    def to_u(self, x: Array) -> Array:
        return u_of(*_shares_of_range(x, self.lower, self.upper))

    @property
    def support(self) -> tuple[Array, Array]:
        return self.lower, self.upper

    @property
    def mean(self) -> Array:
        return floats(0.5 * (self.lower + self.upper))

    @property
    def std(self) -> Array:
        return floats((self.upper - self.lower) / np.sqrt(12))


@dataclass(frozen=True, eq=False)
class Gamma(Distribution):
    """The gamma distribution starts at zero, and has a shape and a scale."""

    shape: Array
    scale: Array
    convention = "density ∝ x^(shape − 1)·exp(−x/scale)"
    iterative = True

    def _reduced(self, u: Array) -> tuple[Array, Array]:
        """Return x/scale at u, and the slope of its logarithm."""
        shape, u = np.broadcast_arrays(self.shape, u)
        tail, low = floats(special.ndtr(-abs(u))), u < 0
        y = np.empty(u.shape)
        y[low] = special.gammaincinv(shape[low], tail[low])
        y[~low] = special.gammainccinv(shape[~low], tail[~low])
        rate = np.exp(log_phi(u) + y - special.xlogy(shape, y) + special.gammaln(shape))
        return y, np.where(y > 0, rate, 0.0)

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        y, rate = self._reduced(u)
        return self.scale * y, self.scale * y * rate

    def bend(self, u: Array) -> Array:
        y, rate = self._reduced(u)
        return floats(-u + rate * (y + 1 - self.shape))

    def to_u(self, x: Array) -> Array:
        y = np.maximum(x / self.scale, 0.0)
        return u_of(special.gammainc(self.shape, y), special.gammaincc(self.shape, y))

    @property
    def support(self) -> tuple[Array, Array]:
        return floats(0.0), INFINITY

    @property
    def mean(self) -> Array:
        return floats(self.shape * self.scale)

    @property
    def std(self) -> Array:
        return floats(np.sqrt(self.shape) * self.scale)


@dataclass(frozen=True, eq=False)
class Beta(Distribution):
    """The beta distribution is stretched between two bounds."""

    shape: Array
    shape2: Array
    lower: Array
    upper: Array
    convention = "density ∝ (x − lower)^(shape − 1)·(upper − x)^(shape2 − 1)"
    iterative = True

    def _reduced(self, u: Array) -> tuple[Array, Array, Array]:
        """Return the shares of the range below and above x(u), and the slope of the first."""
        low = u < 0
        a, b = np.where(low, self.shape, self.shape2), np.where(low, self.shape2, self.shape)
        near = _inverse_beta(a, b, special.log_ndtr(-abs(u)))
        log_density = special.xlogy(a - 1, near) + special.xlog1py(b - 1, -near)
        slope = np.exp(log_phi(u) - log_density + special.betaln(a, b))
        slope = np.where(near > 0, slope, 0.0)
        return np.where(low, near, 1 - near), np.where(low, 1 - near, near), slope

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        below, above, slope = self._reduced(u)
        width = self.upper - self.lower
        x = np.where(below < above, self.lower + width * below, self.upper - width * above)
        return x, width * slope

    def bend(self, u: Array) -> Array:
        below, above, slope = self._reduced(u)
        return floats(-u - (self.shape - 1) * (slope / below) + (self.shape2 - 1) * (slope / above))

    def to_u(self, x: Array) -> Array:
        below, above = _shares_of_range(x, self.lower, self.upper)
        a, b = self.shape, self.shape2
        return u_of(special.betainc(a, b, below), special.betainc(b, a, above))

    @property
    def support(self) -> tuple[Array, Array]:
        return self.lower, self.upper

    @property
    def mean(self) -> Array:
        share = self.shape / (self.shape + self.shape2)
        return floats(self.lower + (self.upper - self.lower) * share)

    @property
    def std(self) -> Array:
        total = self.shape + self.shape2
        spread = np.sqrt(self.shape * self.shape2 / (total + 1)) / total
        return floats((self.upper - self.lower) * spread)


@dataclass(frozen=True, eq=False)
class Student(Distribution):
    """Student's t distribution is shifted by `location` and stretched by `scale`."""

    location: Array
    scale: Array
    dof: Array
    convention = "(x − location)/scale has Student's t distribution with dof degrees of freedom"
    iterative = True

    def _reduced(self, u: Array) -> tuple[Array, Array]:
        dof = self.dof
        share = _inverse_beta(dof / 2, floats(0.5), np.log(2) + special.log_ndtr(-abs(u)))
        far = np.sqrt(dof * (1 - share)) / np.sqrt(share)
        # The beta form loses digits where its share is near 1, and stdtrit far in the tails.
        t = np.sign(u) * np.where(share < 0.1, far, -special.stdtrit(dof, special.ndtr(-abs(u))))
        log_density = -(dof + 1) * np.log(np.hypot(1, t / np.sqrt(dof)))
        log_density = log_density - 0.5 * np.log(dof) - special.betaln(dof / 2, 0.5)
        return t, np.exp(log_phi(u) - log_density)

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        t, slope = self._reduced(u)
        return self.location + self.scale * t, self.scale * slope

    def bend(self, u: Array) -> Array:
        t, slope = self._reduced(u)
        return floats(-u + slope * (self.dof + 1) / (self.dof / t + t))

    def to_u(self, x: Array) -> Array:
        t = (x - self.location) / self.scale
        return u_of(special.stdtr(self.dof, t), special.stdtr(self.dof, -t))

    @property
    def support(self) -> tuple[Array, Array]:
        return -INFINITY, INFINITY

    @property
    def mean(self) -> Array:
        return np.where(self.dof > 1, self.location, np.inf)

    @property
    @quiet
    def std(self) -> Array:
        return np.where(self.dof > 2, self.scale * np.sqrt(self.dof / (self.dof - 2)), np.inf)


@dataclass(frozen=True, eq=False)
class LogStudent(Distribution):
    """The log-Student predicts a lognormal quantity from few tests. Its mean is infinite."""

    log_mean: Array
    log_std: Array
    dof: Array
    convention = "(ln x − log_mean)/log_std has Student's t distribution"
    iterative = True

    @property
    def _log(self) -> Student:
        return Student(self.log_mean, self.log_std, self.dof)

    @quiet
    def with_slope(self, u: Array) -> tuple[Array, Array]:
        log, slope = self._log.with_slope(u)
        x = np.exp(log)
        return x, np.where(x > 0, x * slope, 0.0)

    def bend(self, u: Array) -> Array:
        return floats(self._log.bend(u) + self._log.with_slope(u)[1])

    @quiet
    def to_u(self, x: Array) -> Array:
        return self._log.to_u(np.log(np.maximum(x, 0.0)))

    @property
    def support(self) -> tuple[Array, Array]:
        return floats(0.0), INFINITY

    @property
    def mean(self) -> Array:
        return floats(INFINITY + self.log_mean)

    @property
    def std(self) -> Array:
        return self.mean


def _shares_of_range(x: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    width = upper - lower
    return np.clip((x - lower) / width, 0, 1), np.clip((upper - x) / width, 0, 1)


def _inverse_beta(a: Array, b: Array, log_p: Array) -> Array:
    """Return the fractile of a beta distribution, given the logarithm of its probability.

    betaincinv can fail far out in the tail, so I(y) → y^a/(a·B(a, b)) is used there.
    """
    first_term = np.exp((log_p + np.log(a) + special.betaln(a, b)) / a)
    far = first_term * (1 + b) < 1e-8
    inverse = special.betaincinv(a, b, np.where(far, 0.5, np.exp(log_p)))
    return np.where(far, first_term * (1 + first_term * (b - 1) / (a + 1)), inverse)
