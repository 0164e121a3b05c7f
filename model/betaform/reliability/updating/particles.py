"""Lead a cloud of points by small steps from the prior into an event or under measurements.

This is sequential Monte Carlo. It needs no gradient, and finds regions that lie apart.
"""

import copy
import math
from collections.abc import Callable

import numpy as np

from betaform.numerics import Array
from betaform.progress import Progress
from betaform.reliability.updating.gaussians import Gaussian, fitted
from betaform.reliability.updating.problem import Problem, Widened
from betaform.reliability.updating.years import Values, chosen

Score = Callable[[Values, int], Array]  # zero inside an event, and larger the further outside
DEEPEST = -70.0  # the log of the least probability that is followed up: β is then 11.6
_KEPT = 0.15  # of the points, at each level
_MOST_STAGES = 120
_MOST_STALLS = 4


def _is_even(weights: Array, count: int) -> bool:
    """Tell whether these weights are worth at least a third of so many equal ones."""
    return bool(weights.sum() ** 2 >= count / 3 * (weights @ weights))


class Cloud:
    """A cloud's points follow the prior, given the events and measurements taken in so far."""

    def __init__(
        self,
        problem: Problem,
        count: int,
        moves: int,
        random: np.random.Generator,
        progress: Progress,
    ) -> None:
        self.problem, self._moves, self._random, self._progress = problem, moves, random, progress
        self.points = random.standard_normal((count, problem.size))
        self.log_probability = 0.0  # of all that was taken in
        self.stages = 0
        self._power = 0.0  # of the measurements' likelihood
        self._events: dict[str, tuple[Score, float]] = {}  # each with the level that it is below
        self._steps = (0.8, 1.0 / math.sqrt(problem.size))

    def branch(self, problem: Problem | None = None) -> "Cloud":
        """Return a copy that can go on alone, if wanted in another problem's coordinates."""
        other = copy.copy(self)
        other._events, other.problem = dict(self._events), problem or self.problem
        if other.problem is not self.problem:
            other.points = other.problem.points_at(self.u())
            for _ in range(3):  # here they can move as they could not before
                other._spread(np.zeros(len(other.points)))
        return other

    def observe(self) -> bool:
        """Take in all the evidence. Returns False if no point agrees with it."""
        problem, random = self.problem, self._random
        if problem.events and not self._enter("seen", lambda x, n: problem.violation(x, n, random)):
            return False
        return not (problem.measurements or problem.detections) or self._temper()

    def fail(self, horizon: int | None = None) -> bool:
        """Move to where it fails within so many years. Returns False if that is not reached."""
        problem = self.problem
        return self._enter("failure", lambda x, n: problem.safety(x, n, horizon))

    def widened(self, width: float) -> "Cloud":
        """Return a copy that has spread out under a prior so many times as wide."""
        other = self.branch(Widened.of(self.problem, width))
        # It got there unweighted, so its probability is the one that narrows back to this one's.
        other.log_probability += self.log_probability - other.narrowed().log_probability
        return other

    def narrowed(self) -> "Cloud":
        """Return a copy of a widened cloud that has shrunk, step by step, to the true prior."""
        other, count = self.branch(), len(self.points)
        while isinstance(wide := other.problem, Widened):
            u, shrink = wide.locate(other.points)[0] / wide.width, wide.width
            while True:
                logs = wide.size * math.log(shrink) - 0.5 * np.vecdot(u, u) * (shrink**2 - 1)
                if _is_even(weights := np.exp(logs - logs.max()), count):
                    break
                shrink **= 0.7
            other.log_probability += float(logs.max())
            other._resample(weights)
            other.points, width = other.points * shrink, wide.width / shrink
            other.problem = wide.inner if width == 1 else Widened.of(wide.inner, width)
            other._spread(np.zeros(count))
        return other

    def u(self) -> Array:
        """Return the points in u-space, as (points, variables)."""
        return self.problem.locate(self.points)[0]

    def values(self) -> dict[str, Array]:
        """Return each variable's value at the points."""
        return self.problem.space.physical(self.u())

    def _enter(self, key: str, score: Score) -> bool:
        """Enter an event by subset simulation: keep the lowest scores, and let them spread."""
        count, start, stalls = len(self.points), self.log_probability, 0
        scores = score(self.values(), count)
        while self.log_probability - start > DEEPEST and stalls < _MOST_STALLS:
            level = float(np.sort(scores)[int(_KEPT * count)])
            if level > 0 and level == scores.max():  # a plateau
                lower = scores[scores < level]
                level, stalls = (float(lower.max()), stalls) if len(lower) else (level, stalls + 1)
            self._events.pop(key, None)
            self._events[key] = (score, level)
            if level == 0 and not scores.any():
                return True
            scores = self._spread(scores[self._resample(1.0 * (scores <= level))])
            if level == 0:
                return True
        return False

    def _temper(self) -> bool:
        """Raise the likelihood's power to 1, in steps that each keep a third of the points."""
        count = len(self.points)
        for _ in range(_MOST_STAGES):
            logs = self.problem.log_likelihood(self.values(), count)
            if not np.isfinite(top := logs.max()):
                return False
            step, possible = 1 - self._power, int(np.isfinite(logs).sum())
            while not _is_even(weights := np.exp(step * (logs - top)), possible):
                step *= 0.7
            self._power = 1.0 if step == 1 - self._power else self._power + step
            self.log_probability += step * top
            self._resample(weights)
            self._spread(np.zeros(count))
            if self._power == 1:
                return True
        return False

    def _resample(self, weights: Array) -> Array:
        count = len(weights)
        self.log_probability += math.log(weights.mean())
        self.stages += 1
        marks = (np.arange(count) + self._random.random()) / count * weights.sum()
        rows = np.minimum(np.searchsorted(weights.cumsum(), marks), np.flatnonzero(weights)[-1])
        self.points = self.points[rows]
        return np.asarray(rows)

    def _spread(self, scores: Array) -> Array:
        """Spread the points by Metropolis moves, and update their `scores` in the newest event."""
        count = len(self.points)
        shape = fitted(self.problem, self.points, np.ones(count), 0.5 * _KEPT * count, self._power)
        logs, steps = self._log_density(self.points)[0], list(self._steps)
        for move in range(self._moves):
            self._progress(0.0)
            kind = int(move % 3 == 2)
            sizes = steps[kind] * np.exp(self._random.normal(0, 0.6, (count, 1)))
            tried, log_odds = self._by_differences(sizes) if kind else self._about(shape, sizes)
            new_logs, x = self._log_density(tried)
            rows = np.flatnonzero(
                new_logs - logs + log_odds > -self._random.exponential(size=count)
            )
            new_scores = np.zeros(len(rows))
            for score, level in self._events.values():
                new_scores = score(chosen(x, rows), len(rows))
                rows, new_scores = rows[new_scores <= level], new_scores[new_scores <= level]
            self.points[rows], logs[rows], scores[rows] = tried[rows], new_logs[rows], new_scores
            steps[kind] = min(max(steps[kind] * math.exp(2 * (len(rows) / count - 0.3)), 0.02), 1.5)
        self._steps = (steps[0], steps[1])
        return scores

    def _about(self, shape: Gaussian, sizes: Array) -> tuple[Array, Array]:
        """Propose a Crank–Nicolson step, which keeps the Gaussian in any number of variables."""
        spread, sizes = np.sqrt(shape.wide), np.minimum(sizes, 1.0)
        z = (self.points - shape.mean) @ shape.inverse / spread
        new = np.sqrt(1 - sizes**2) * z + sizes * self._random.standard_normal(z.shape)
        return shape.mean + new * spread @ shape.axes, (np.vecdot(new, new) - np.vecdot(z, z)) / 2

    def _by_differences(self, sizes: Array) -> tuple[Array, Array]:
        """Propose a step along the difference of two other points, which suits narrow shapes."""
        first, second = self.points[self._random.integers(len(sizes), size=(2, len(sizes)))]
        return self.points + sizes * (first - second), np.zeros(len(sizes))

    def _log_density(self, points: Array) -> tuple[Array, dict[str, Array]]:
        u, logs = self.problem.locate(points)
        x = self.problem.space.physical(u)
        if self._power:
            logs = logs + self._power * self.problem.log_likelihood(x, len(u))
        return logs, x
