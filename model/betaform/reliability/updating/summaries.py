"""Find what the samples tell besides β: the design point, and how likely the evidence was."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, lengths, quiet
from betaform.progress import Progress
from betaform.reliability.design_points import DesignPoint
from betaform.reliability.limit_state import LimitState, fails
from betaform.reliability.updating.exploring import around, observed
from betaform.reliability.updating.gaussians import clusters
from betaform.reliability.updating.problem import Evidence, Problem
from betaform.reliability.updating.sampler import Posterior
from betaform.reliability.updating.weighing import weighted

_SAMPLES, _BATCH = 40_000, 5000
_LEAST_FAILURES = 100  # effective samples, for a design point


@quiet
def design_point(posterior: Posterior, state: LimitState) -> DesignPoint | None:
    """Return where the line from the updated mean to the mean of failure meets the limit state.

    α is each variable's shift along it, over its updated standard deviation. For a plane and normal
    variables these are FORM's point and α. Of several failure regions, the likeliest is taken.
    """
    estimate, failing = posterior.estimate, posterior.weights * posterior.failures
    if not estimate or estimate.beta is None:
        return None
    if not failing.sum() ** 2 > _LEAST_FAILURES * (failing @ failing):
        return None
    problem, weights = posterior.problem, posterior.weights
    start = weights @ posterior.points
    end = _centre_of_failure(problem, posterior.points[failing > 0], failing[failing > 0])
    if not _is_plausible(problem, start, posterior.points, weights):
        start = _centre_near(problem, end, posterior.points, weights)
    if (u := _crossing(problem, state, start, end)) is None:
        return None
    spread = np.sqrt(weights @ np.square(posterior.u - weights @ posterior.u))
    ends = problem.completed(problem.locate(floats([start, end]))[0])
    shift = np.nan_to_num((ends[0] - ends[1]) / spread, posinf=0, neginf=0)
    size = problem.size
    return DesignPoint(
        estimate.beta, u, shift / lengths(shift), "smooth", (np.zeros(size), np.eye(size))
    )


def _is_plausible(problem: Problem, point: Array, points: Array, weights: Array) -> bool:
    """Tell whether a mean is like its samples, as one between two regions is not."""
    u = problem.locate(np.vstack([point, points[np.argsort(-weights)[: len(points) // 2 : 20]]]))[0]
    x = problem.space.physical(u)
    logs = problem.log_likelihood(x, len(u))
    if logs[0] < np.min(logs[1:], initial=0.0) - 2:
        return False
    return all(problem.holds(each, x, len(u))[0] for each in problem.inequalities)


def _centre_of_failure(problem: Problem, points: Array, weights: Array) -> Array:
    random = np.random.default_rng(0)
    for count in (1, 2, 3, 5, 8, 13):
        labels = clusters(points, weights / weights.sum(), count, random)
        own = weights * (labels == np.bincount(labels, weights).argmax())
        centre = floats(own @ points / own.sum())
        x = problem.space.physical(problem.locate(centre[None])[0])
        if problem.safety(x, 1)[0] == 0 and _is_plausible(problem, centre, points, weights):
            break
    return centre


def _centre_near(problem: Problem, end: Array, points: Array, weights: Array) -> Array:
    """Return the mean of that one of several updated regions in which `end` lies."""
    random = np.random.default_rng(0)
    for count in (2, 3, 5, 8):
        labels = clusters(points, weights, count, random)
        own = weights * (labels == labels[lengths(points - end).argmin()])
        centre = floats(own @ points / own.sum())
        if _is_plausible(problem, centre, points, weights):
            break
    return centre


def _crossing(problem: Problem, state: LimitState, start: Array, end: Array) -> Array | None:
    """Find the u nearest to `end` at which the line passes from safe to failed."""
    direction, steps = (end - start) / lengths(end - start), np.linspace(-12.0, 3.0, 151)
    for _ in range(5):
        u = problem.locate(end + steps[:, None] * direction)[0]
        failed = fails(state.value(u))
        if not len(changes := np.flatnonzero(failed[1:] & ~failed[:-1])):
            return None
        at = changes[abs(steps[changes]).argmin()]
        steps = np.linspace(steps[at], steps[at + 1], 33)
    return floats(problem.completed(u)[at])


@quiet
def probability(problem: Problem, event: Evidence, seed: int, progress: Progress) -> float:
    """Return the probability of one event, before any evidence. Raises ImpossibleEvidenceError."""
    alone, random, held = replace(problem, evidence=(event,)), np.random.default_rng(seed), 0
    for _ in range(_SAMPLES // _BATCH):
        progress(0.0)
        held += int(np.sum(alone.violation(alone.space.draw(random, _BATCH), _BATCH, random) == 0))
    if held > 0.1 * _SAMPLES:
        return held / _SAMPLES
    mixture = around(observed(alone, random, progress), 4, random)
    logs = weighted(alone, mixture, 2 * _BATCH, random).log_weights
    return math.exp(special.logsumexp(logs)) / (2 * _BATCH) if len(logs) else held / _SAMPLES


@quiet
def surprises(problem: Problem, seed: int) -> Array:
    """Return for each measurement the chance, before any evidence, of a reading as far out."""
    x = problem.space.draw(np.random.default_rng(seed), _SAMPLES // 2)
    residuals = problem.residuals(x, _SAMPLES // 2)
    tails = [np.nan_to_num(special.ndtr(side * residuals)).mean(axis=0) for side in (1, -1)]
    return floats(2 * np.minimum(*tails))
