"""Fit normal densities to points, and mix them to sample from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from betaform.numerics import Array, floats
from betaform.reliability.updating.problem import Problem

_WIDE_SHARE = 0.3
_POINTS_IN_A_CLUSTER = 40
_BLOCK = 50_000  # coordinates at a time, which fit the cache


@dataclass(frozen=True, eq=False)
class Gaussian:
    """This is a normal density, in axes along which the measurements leave a variance of 1."""

    mean: Array
    axes: Array  # a point is mean + z @ axes
    inverse: Array
    log_volume: float
    variances: Array  # of z

    @property
    def wide(self) -> Array:
        """Return variances of at least 1, since a boundary narrows points but not their tails."""
        return floats(np.maximum(self.variances, 1.0))


def standard(size: int) -> Gaussian:
    """Return the prior itself."""
    return Gaussian(np.zeros(size), np.eye(size), np.eye(size), 0.0, np.ones(size))


def fitted(
    problem: Problem, points: Array, weights: Array, worth: float, power: float = 1.0
) -> Gaussian:
    """Fit to weighted points that are `worth` so many independent ones.

    `power` is that of the measurements' likelihood. A variance that differs from theirs by no more
    than chance (the Marchenko–Pastur range) is set to theirs, so few points serve many variables.
    """
    weights = weights / weights.sum()
    mean, size = weights @ points, problem.size
    _, sharpness, turn = np.linalg.svd(problem.slopes(mean))
    stretch = np.ones(size)
    stretch[: len(sharpness)] = np.hypot(1.0, math.sqrt(power) * sharpness)
    white = (points - mean) @ turn.T * stretch
    variances, vectors = np.linalg.eigh(white.T * weights @ white)
    chance = 1.2 * math.sqrt(size / worth)
    usual = (variances < (1 + chance) ** 2) & (variances > max(1 - chance, 0) ** 2 - 1e-9)
    variances = np.where(usual, 1.0, np.maximum(1.15 * variances, 1e-14))
    axes, inverse = vectors.T / stretch @ turn, turn.T * stretch @ vectors
    return Gaussian(mean, axes, inverse, -float(np.log(stretch).sum()), variances)


@dataclass(frozen=True, eq=False)
class Mixture:
    """A mixture holds Gaussians with their shares. Each is partly drawn with wide variances."""

    parts: tuple[Gaussian, ...]
    shares: Array

    def draw(self, random: np.random.Generator, count: int) -> Array:
        """Return independent points, as (count, variables)."""
        points = []
        for part, own in zip(self.parts, random.multinomial(count, self.shares), strict=True):
            z, wide = (
                random.standard_normal((own, len(part.mean))),
                random.binomial(own, _WIDE_SHARE),
            )
            z[:wide] *= np.sqrt(part.wide)
            z[wide:] *= np.sqrt(part.variances)
            points.append(part.mean + z @ part.axes)
        return np.concatenate(points)

    def log_density(self, points: Array) -> Array:
        """Return the log of the density, without the constant that the prior lacks too."""
        maps, curvatures, peaks = self._stacked
        count, size = points.shape
        logs, step = np.empty(count), max(_BLOCK // len(maps), 200)
        columns = np.vstack([points.T, np.ones(count)])
        for start in range(0, count, step):
            z = (maps @ columns[:, start : start + step]).reshape(len(self.parts), size, -1)
            own = (curvatures @ np.square(z, out=z)).reshape(len(peaks), -1)
            own += peaks
            own -= (top := own.max(axis=0))
            np.exp(np.maximum(own, -50.0, out=own), out=own)
            logs[start : start + step] = top + np.log(own.sum(axis=0))
        return logs

    @cached_property
    def _stacked(self) -> tuple[Array, Array, Array]:
        """Stack the parts, so that one product serves them all.

        The first array takes a point, with a 1 after it, to the z of every part. The others give
        the log density of each part from z², with its own variances and with its wide ones.
        """
        maps = [np.vstack([part.inverse, -part.mean @ part.inverse]).T for part in self.parts]
        variances = floats([(part.variances, part.wide) for part in self.parts])
        peaks = np.log(np.outer(self.shares, [1 - _WIDE_SHARE, _WIDE_SHARE]))
        peaks -= floats([[part.log_volume] for part in self.parts]) + np.log(variances).sum(2) / 2
        return np.vstack(maps), -0.5 / variances, peaks.reshape(-1, 1)


def blended(mixtures: Sequence[tuple[Mixture, float]]) -> Mixture:
    """Return one mixture of several, each with its share."""
    shares = np.concatenate([mixture.shares * share for mixture, share in mixtures])
    return Mixture(
        tuple(p for mixture, _ in mixtures for p in mixture.parts), shares / shares.sum()
    )


def covering(
    problem: Problem,
    points: Array,
    weights: Array,
    most: int,
    random: np.random.Generator,
    independence: float = 1.0,
) -> Mixture:
    """Fit a Gaussian to each of at most `most` clusters. A point is worth `independence` of one."""
    kept = weights > 1e-9 * weights.max()
    points, weights = points[kept], weights[kept] / weights[kept].sum()
    count = int(np.clip(1 / (weights @ weights) / _POINTS_IN_A_CLUSTER, 1, most))
    labels = clusters(points, weights, count, random)
    parts, shares = [], []
    for label in np.unique(labels):
        own = weights[labels == label]
        worth = max(independence * own.sum() ** 2 / (own @ own), 1.0)
        parts.append(fitted(problem, points[labels == label], own, worth))
        shares.append(own.sum() + 0.1 / count)  # a small cluster may be underrated
    return Mixture(tuple(parts), floats(shares) / sum(shares))


def clusters(points: Array, weights: Array, count: int, random: np.random.Generator) -> Array:
    """Return each point's cluster by weighted k-means, from centres that are chosen far apart."""
    centres, nearest = [], np.full(len(points), 1e6)
    for _ in range(count):
        odds = weights * nearest**2 + 1e-300
        centres.append(points[random.choice(len(points), p=odds / odds.sum())])
        nearest = np.minimum(nearest, np.square(points - centres[-1]).sum(axis=1))
    means = floats(centres)
    for _ in range(6):
        labels = (np.vecdot(means, means) - 2 * points @ means.T).argmin(axis=1)
        members = (labels == np.unique(labels)[:, None]) * weights
        means = members @ points / members.sum(axis=1, keepdims=True)
    return np.asarray(labels)
