"""Find design points by the hundred, roughly, as centres to sample round.

FORM follows a few dozen starts to six digits. A chain has a design point for each link, and the
sampler needs all of them, though only to a tenth of a standard deviation.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, identity, lengths
from betaform.progress import Progress
from betaform.reliability.limit_state import LimitState

_STEPS = 24
_FULL_STEPS = 10  # later ones are halved, which ends an oscillation
_LONGEST_STEP = 6.0
_ARRIVED = 0.03
_SAME_POINT = 0.4
_NEGLIGIBLE = 1e-5  # of the first-order probability of all points together
_MOST_POINTS = 1500
_EVEN_SHARE = 0.1  # of the samples, since first-order shares misjudge curved parts
_CORNER_COSINE = 0.8


def axis_starts(state: LimitState, radius: float) -> Array:
    """Return the points (2·variables, variables) at which one variable alone is extreme."""
    axes = state.space.correlate(identity(state.size))
    return floats(radius * np.concatenate([axes, -axes]))


def descend(state: LimitState, starts: Array, progress: Progress) -> Array:
    """Take HL-RF steps from `starts` (points, variables), and return the ends that converged.

    Where two parts must both fail, plain steps would jump between them. So a step that ends short
    of the limit state, on another part, keeps the plane that it left as a second constraint.
    """
    u, ends = starts, [starts[:0]]
    last = other = np.full(u.shape, np.nan)  # planes, each as its point nearest to the origin
    for number in range(_STEPS):
        if not len(u):
            break
        progress(0.0)
        g, gradient = state.gradient(u)
        at_origin = g - np.vecdot(gradient, u)
        plane = gradient * (-at_origin / np.vecdot(gradient, gradient))[:, None]
        turned = np.vecdot(plane, last) < _CORNER_COSINE * lengths(plane) * lengths(last)
        other = np.where(
            turned[:, None], np.where((g * at_origin > 0)[:, None], last, np.nan), other
        )
        step = _beyond_both(plane, other) - u
        length = lengths(step)
        share = np.minimum(1.0 if number < _FULL_STEPS else 0.5, _LONGEST_STEP / length)
        u = u + share[:, None] * step
        ends.append(u[length < _ARRIVED])
        going = (length >= _ARRIVED) & np.isfinite(length)
        u, last, other = u[going], plane[going], other[going]
    return np.concatenate(ends)


def _beyond_both(plane: Array, other: Array) -> Array:
    """Return the corner of two planes if both constrain it, or else the first's nearest point."""
    aa, ab, bb = np.vecdot(plane, plane), np.vecdot(plane, other), np.vecdot(other, other)
    a, b = (floats([bb * (aa - ab), aa * (bb - ab)]) / (aa * bb - ab**2))[:, :, None]
    return np.where((a > 0) & (b > 0) & (a + b < 10), a * plane + b * other, plane)


def first_order_shares(points: Array) -> Array:
    """Return each point's Φ(−β) as a share of the sum over all `points` (points, variables)."""
    return np.asarray(special.softmax(special.log_ndtr(-lengths(points))))


def distinct(points: Array) -> Array:
    """Return `points` (points, variables) nearest first, without repeats or negligible ones."""
    if not len(points):
        return points
    points = points[np.argsort(lengths(points), kind="stable")]
    square = np.vecdot(points, points)
    close = square[:, None] + square - 2 * points @ points.T < _SAME_POINT**2
    kept = np.ones(len(points), bool)
    for index in range(len(points)):
        if kept[index]:
            kept[index + 1 :] &= ~close[index, index + 1 :]
    points = points[kept][:_MOST_POINTS]
    return np.asarray(points[first_order_shares(points) > _NEGLIGIBLE])


@dataclass(frozen=True, eq=False)
class DesignPointCloud:
    """This is a unit normal distribution round each of many `centres` (points, variables)."""

    centres: Array
    shares: Array

    @staticmethod
    def around(centres: Array) -> "DesignPointCloud":
        """Share the samples among the centres by their first-order probabilities."""
        shares = first_order_shares(centres)
        flatter = np.sqrt(shares) / np.sqrt(shares).sum()
        return DesignPointCloud(centres, (1 - _EVEN_SHARE) * shares + _EVEN_SHARE * flatter)

    def widened(self) -> "DesignPointCloud":
        """Return the cloud itself, which is nowhere narrower than the variables."""
        return self

    def from_noise(self, noise: Array, random: np.random.Generator) -> Array:
        """Turn standard normal `noise` (points, variables) into samples of this density."""
        return floats(
            noise + self.centres[random.choice(len(self.shares), len(noise), p=self.shares)]
        )

    def log_ratio(self, u: Array, square: Array) -> Array:
        """Return ln of this density over the standard normal one, for each point of `u`."""
        logs = self.centres @ u.T
        logs += (np.log(self.shares) - 0.5 * np.vecdot(self.centres, self.centres))[:, None]
        top = logs.max(axis=0)
        logs -= top
        return floats(
            top + np.log(np.exp(np.maximum(logs, -50, dtype=np.float32)).sum(axis=0, dtype=float))
        )
