"""Weigh importance samples under evidence, and estimate ratios of their sums."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array, floats
from betaform.reliability.estimate import Z_95
from betaform.reliability.updating.gaussians import Mixture
from betaform.reliability.updating.problem import Problem
from betaform.reliability.updating.years import chosen

_FEW = 100  # effective samples, below which their own variance is not to be trusted


@dataclass(frozen=True, eq=False)
class Samples:
    """These are the samples that agree with the evidence, weighted so that they follow it."""

    points: Array  # (samples, variables), in the problem's coordinates
    u: Array
    x: dict[str, Array]
    log_weights: Array


def weighted(
    problem: Problem, mixture: Mixture, count: int, random: np.random.Generator
) -> Samples:
    """Draw `count` points from the mixture, and weigh those that agree with the evidence."""
    points = mixture.draw(random, count)
    u, logs = problem.locate(points)
    x = problem.space.physical(u)
    logs = logs + problem.log_likelihood(x, count)
    rows = np.flatnonzero(np.isfinite(logs) & (problem.violation(x, count, random) == 0))
    log_weights = logs[rows] - mixture.log_density(points[rows])
    return Samples(points[rows], u[rows], chosen(x, rows), log_weights)


class Ratio:
    """This keeps running estimates of probabilities, each as Σ weight·part/Σ weight·whole."""

    def __init__(self, count: int = 1) -> None:
        self._log_scale = -math.inf
        self._sums = np.zeros((2, count))  # of the parts, and of the wholes
        self._squares = np.zeros((3, count))  # part², part·whole and whole²

    def add(self, log_weights: Array, part: Array, whole: Array) -> None:
        """Take in samples. `part` and `whole` are (probabilities, samples)."""
        if not len(log_weights):
            return
        log_scale = max(self._log_scale, float(log_weights.max()))
        shrink, self._log_scale = math.exp(self._log_scale - log_scale), log_scale
        weights = np.exp(log_weights - log_scale)
        part, whole = part * weights, whole * weights
        self._sums = self._sums * shrink + [part.sum(axis=1), whole.sum(axis=1)]
        pairs = ((part, part), (part, whole), (whole, whole))
        self._squares = self._squares * shrink**2 + [np.vecdot(*pair) for pair in pairs]

    @property
    def value(self) -> Array:
        """Return each probability, or NaN where its whole has no sample."""
        return floats(np.minimum(self._sums[0] / self._sums[1], 1.0))

    @property
    def log_sums(self) -> Array:
        """Return the logs of the summed weights, as (part or whole, probabilities)."""
        return floats(np.log(self._sums) + self._log_scale)

    @property
    def effective(self) -> Array:
        """Return how many equal samples the part and the whole are worth, as (2, probabilities)."""
        return floats(np.nan_to_num(self._sums**2 / self._squares[::2]))

    def betas(self, missed: float = 0.0) -> tuple[Array, Array, Array]:
        """Return each β with its 95% interval. `missed` is a share that the samples may lack.

        Where no sample or every sample fails, β is infinite, and one end is that of plain sampling.
        """
        pf, (part, both, whole) = self.value, self._squares
        error = np.sqrt(np.maximum(part - 2 * pf * both + pf**2 * whole, 0)) / self._sums[1]
        # On the scale of the log of the odds, an interval stays within 0 and 1.
        half = Z_95 * error / (pf * (1 - pf)) * (1 + np.sqrt(_FEW) / self.effective.min(0) ** 0.75)
        half = np.where(self.effective[1] < _FEW, np.inf, half) + math.log1p(missed)
        odds, unseen = special.logit(pf), np.minimum(3.7 / self.effective[1], 1.0)
        most = np.where(pf == 0, unseen, np.where(pf == 1, 1.0, special.expit(odds + half)))
        least = np.where(pf == 1, 1 - unseen, np.where(pf == 0, 0.0, special.expit(odds - half)))
        beta, low, high = (-special.ndtri(each) for each in (pf, most, least))
        return beta, np.fmax(low, -np.inf), np.fmin(high, np.inf)
