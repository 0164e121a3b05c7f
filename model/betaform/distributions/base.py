"""Define what every distribution offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from betaform.number_text import rounded
from betaform.numerics import Array, floats, log_phi, quiet, standard_normals

INFINITY = floats(np.inf)


@dataclass(frozen=True, eq=False)
class Distribution(ABC):
    """A distribution is the increasing map x(u) = F⁻¹(Φ(u)) from a standard normal u.

    Solvers work with u rather than with F, so neither tail ever meets 1 − F. Parameters are arrays:
    without dimensions for one problem, or with one element for each row of a batch.
    """

    # How F is written in terms of the native parameters.
    convention: ClassVar[str] = ""
    # Whether x(u) needs an iteration, so that sampling should use a table of it.
    iterative: ClassVar[bool] = False

    def __post_init__(self) -> None:
        # numpy's scalars are twice as slow in an operation as arrays without dimensions.
        vars(self).update({k: floats(v) for k, v in vars(self).items() if type(v) is np.float64})

    @abstractmethod
    def with_slope(self, u: Array) -> tuple[Array, Array]:
        """Return x(u) and its slope dx/du."""

    @abstractmethod
    def bend(self, u: Array) -> Array:
        """Return the second derivative of x(u) over its first, which curvatures need."""

    @abstractmethod
    def to_u(self, x: Array) -> Array:
        """Return u = Φ⁻¹(F(x)), which is infinite outside the support."""

    @property
    @abstractmethod
    def support(self) -> tuple[Array, Array]:
        """Return the least and the greatest value that x can take. Either may be infinite."""

    def from_u(self, u: Array) -> Array:
        """Return the value x that has the same fractile as the standard normal value u."""
        return self.with_slope(u)[0]

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Return `count` independent random values."""
        return self.from_u(standard_normals(random, count))

    @property
    def mean(self) -> Array:
        """Return the mean, which is infinite where it does not exist."""
        return self._integrated_moments[0]

    @property
    def std(self) -> Array:
        """Return the standard deviation, which is infinite where it does not exist."""
        return self._integrated_moments[1]

    @property
    def costly(self) -> bool:
        """Tell whether x(u) is so slow that sampling should use a table of it."""
        return self.iterative

    @quiet
    def fractile(self, probability: Array) -> Array:
        """Return the value that is not exceeded with this probability."""
        return self.from_u(floats(special.ndtri(probability)))

    @quiet
    def density(self, x: Array) -> Array:
        """Return the probability density at x."""
        u = self.to_u(x)
        inside = np.isfinite(u)
        u = np.where(inside, u, 0.0)
        density = np.exp(log_phi(u)) / self.with_slope(u)[1]
        return np.where(inside & np.isfinite(density), density, 0.0)

    def native(self) -> dict[str, float]:
        """Return the native parameters, by their keys in a project file."""
        return {field.name: float(getattr(self, field.name)) for field in fields(self)}

    def describe(self) -> str:
        """Write the native parameters, and the convention that they follow."""
        parameters = ", ".join(f"{key} = {rounded(v, 5)}" for key, v in self.native().items())
        return f"{parameters}; {self.convention}"

    def take(self, rows: Array) -> Self:
        """Return the distribution of some rows of a batch."""
        changes: dict[str, Any] = {}
        for name in self.__dataclass_fields__:
            value = getattr(self, name)
            if isinstance(value, Distribution):
                changes[name] = value.take(rows)
            elif getattr(value, "ndim", 0):
                changes[name] = value[rows]
        return replace(self, **changes) if changes else self

    @cached_property
    @quiet
    def _integrated_moments(self) -> tuple[Array, Array]:
        # The trapezoid rule converges geometrically on smooth integrands that decay like these.
        step = 0.125
        batch = np.ndim(self.from_u(floats(0.0)))
        u = np.arange(-37.0, 37.01, step).reshape(-1, *[1] * batch)
        x, weight = self.from_u(u), step * np.exp(log_phi(u))

        def integral(terms: Array) -> Array:
            diverges = np.maximum(abs(terms[0]), abs(terms[-1])) > 1e-7 * abs(terms).sum(axis=0)
            return np.where(diverges, np.inf, terms.sum(axis=0))

        mean = integral(x * weight)
        variance = integral(((x - mean) * np.sqrt(weight)) ** 2)
        return mean, np.where(np.isfinite(variance), np.sqrt(variance), np.inf)


@dataclass(frozen=True, eq=False)
class Fixed(Distribution):
    """This stands for a variable that has no scatter."""

    value: Array
    convention = "no spread, so it acts as a constant"

    def with_slope(self, u: Array) -> tuple[Array, Array]:
        return self.value + 0 * u, 0 * u

    def bend(self, u: Array) -> Array:
        return 0 * u

    def to_u(self, x: Array) -> Array:
        return np.where(x < self.value, -np.inf, np.inf)

    @property
    def support(self) -> tuple[Array, Array]:
        return self.value, self.value

    @property
    def mean(self) -> Array:
        return self.value

    @property
    def std(self) -> Array:
        return 0 * abs(self.value)
