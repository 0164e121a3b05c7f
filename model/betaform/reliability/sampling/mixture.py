"""Define mixtures of normal distributions, to draw importance samples from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from betaform.numerics import Array, floats
from betaform.reliability.sampling.explorers import normals

_PRIOR_SAMPLES = 8
_MOST_AXES = 12


class Density(Protocol):
    """A density is a probability density in u-space that can be a part of a mixture."""

    def widened(self) -> "Density":
        """Return a copy that is nowhere narrower than the variables, which bounds the weights."""

    def from_noise(self, noise: Array, random: np.random.Generator) -> Array:
        """Turn standard normal `noise` (points, variables) into samples of this density."""

    def log_ratio(self, u: Array, square: Array) -> Array:
        """Return ln of this density over the standard normal one; `square` is |u|² (points)."""


@dataclass(frozen=True, eq=False)
class Component:
    """A component is a normal distribution with one variance in all directions but a few axes.

    `mean` is (variables), `axes` is (variables, axes) and `axis_variances` is (axes).
    """

    mean: Array
    variance: float
    axes: Array
    axis_variances: Array

    @staticmethod
    def unit(mean: Array, variance: float = 1.0) -> "Component":
        """Return the normal distribution round `mean` with one variance in every direction."""
        return Component(mean, variance, np.empty((len(mean), 0)), np.empty(0))

    def widened(self) -> "Component":
        """Return a copy that is nowhere narrower than the variables, which bounds the weights."""
        variances = np.maximum(self.axis_variances, 1.0)
        return replace(self, variance=max(self.variance, 1.0), axis_variances=variances)

    def from_noise(self, noise: Array, random: np.random.Generator) -> Array:
        """Turn standard normal `noise` (points, variables) into samples of this density."""
        spread = np.sqrt(self.variance)
        u = spread * noise.T + self.mean[:, None]  # so that each variable's values stay contiguous
        if len(self.axis_variances):
            stretch = (self.axes * (np.sqrt(self.axis_variances) - spread)).T @ noise.T
            u += self.axes * stretch if len(stretch) == 1 else self.axes @ stretch
        return floats(u.T)

    def log_ratio(self, u: Array, square: Array) -> Array:
        """Return ln of this density over the standard normal one; `square` is |u|² (points)."""
        volume = np.log(self.axis_variances / self.variance).sum()
        volume += len(self.mean) * np.log(self.variance) + self.mean @ self.mean / self.variance
        logs = u @ (self.mean / self.variance)
        logs += (0.5 - 0.5 / self.variance) * square - 0.5 * volume
        if len(self.axis_variances):
            along = self.axes.T @ u.T - (self.mean @ self.axes)[:, None]
            logs -= np.dot(0.5 / self.axis_variances - 0.5 / self.variance, along * along)
        return floats(logs)


def effective_count(weights: Array) -> float:
    """Return how many equally weighted samples these weighted ones are worth."""
    return float(weights.sum() ** 2 / max(weights @ weights, 1e-300))


def fitted(u: Array, weights: Array, count: float) -> Component:
    """Fit a normal distribution to weighted points `u` (points, variables).

    They are worth `count` independent points, and what is only their noise is ignored.
    """
    size = u.shape[1]
    used = weights > 1e-4 * weights.max()
    u, weights = u[used], weights[used] / weights[used].sum()
    mean = weights @ u
    centred = (u - mean) * np.sqrt(weights)[:, None]
    covariance = (count * centred.T @ centred + _PRIOR_SAMPLES * np.eye(size)) / (
        count + _PRIOR_SAMPLES
    )
    values, vectors = np.linalg.eigh(covariance)
    # Noise alone spreads eigenvalues over the Marchenko–Pastur range.
    noise = np.sqrt(size / count)
    typical = np.median(values) if count > 3 * size else values.mean()
    unusual = (values > 1.2 * typical * (1 + noise) ** 2) | (
        values < typical * max(1 - noise, 0.0) ** 2 / 1.2
    )
    ranked = np.argsort(-abs(np.log(values / typical)))[: min(_MOST_AXES, size - 1)]
    own = ranked[unusual[ranked]]
    rest = float(np.delete(values, own).mean())
    # A tail beyond a limit state falls off more slowly than a normal of its variance.
    variances = np.maximum(values[own], np.minimum(2 * values[own], 1.0))
    return Component(mean, rest, vectors[:, own], variances)


def clusters(u: Array, most: int) -> list[Array]:
    """Split points `u` (points, variables) into at most so many groups, by k-means.

    It starts from points far apart, so that a small outlying group gets a cluster of its own.
    """
    square = np.vecdot(u, u)
    centres = [u.mean(axis=0)]
    nearest = np.full(len(u), np.inf)
    for _ in range(most - 1):
        nearest = np.minimum(nearest, square - 2 * u @ centres[-1] + centres[-1] @ centres[-1])
        centres.append(u[nearest.argmax()])
    groups = [u]
    for _ in range(8):
        means = floats(centres)
        label = (u @ means.T - 0.5 * np.vecdot(means, means)).argmax(axis=1)
        groups = [u[label == number] for number in np.unique(label)]
        centres = [group.mean(axis=0) for group in groups]
    return groups


@dataclass(frozen=True, eq=False)
class Mixture:
    """A mixture is a weighted sum of densities, with `weights` (components) that add up to 1."""

    components: Sequence[Density]
    weights: Array

    @staticmethod
    def even(components: Sequence[Density]) -> "Mixture":
        """Return the mixture that gives each component the same weight."""
        return Mixture(components, np.ones(len(components)) / len(components))

    @staticmethod
    def blend(*parts: tuple[float, "Mixture"]) -> "Mixture":
        """Return one mixture made of several, each given with its relative share."""
        totals: dict[Density, float] = {}
        for share, part in parts:
            for component, weight in zip(part.components, part.weights, strict=True):
                totals[component] = totals.get(component, 0.0) + share * weight
        weights = floats(list(totals.values()))
        return Mixture(list(totals), weights / weights.sum())

    def draw(self, random: np.random.Generator, count: int, size: int) -> Array:
        """Return `count` samples of `size` variables, as (points, variables)."""
        return self.from_noise(normals(random, count, size), random)

    def from_noise(self, u: Array, random: np.random.Generator) -> Array:
        """Turn standard normal points `u` (points, variables) into samples, in their place."""
        end = 0
        for component, share in zip(
            self.components, random.multinomial(len(u), self.weights), strict=True
        ):
            start, end = end, end + share
            u[start:end] = component.from_noise(u[start:end], random)
        return u

    def densities(self, u: Array) -> tuple[Array, Array]:
        """Return each component's density over the mixture's, and ln of each point's weight φ/q.

        `u` is (points, variables), and the results are (components, points) and (points).
        """
        relative, total, top = self._relative(u)
        return relative / total, -top - np.log(total)

    def log_weights(self, u: Array) -> Array:
        """Return ln of the weight φ/q (points) of each of the points `u` (points, variables)."""
        _, total, top = self._relative(u)
        return floats(-top - np.log(total))

    def _relative(self, u: Array) -> tuple[Array, Array, Array]:
        """Return each density and their mixture over the greatest, and ln of that over φ."""
        square, logs = np.einsum("pv,pv->p", u, u), np.empty((len(self.components), len(u)))
        for row, component in enumerate(self.components):
            logs[row] = component.log_ratio(u, square)
        top = logs.max(axis=0)
        logs -= top
        np.exp(logs, out=logs)
        return logs, self.weights @ logs, top
