"""Find where the updated variables lie and where they fail, and make a density that covers both."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array, floats
from betaform.progress import Progress
from betaform.reliability.updating.gaussians import Mixture, blended, covering
from betaform.reliability.updating.particles import Cloud
from betaform.reliability.updating.problem import Problem, Widened
from betaform.reliability.updating.straightening import straightened

_POINTS, _MOVES = 1000, 6
_ROUGH_POINTS, _ROUGH_MOVES = 300, 4
_WIDTH = 2.5  # of the wider prior, under which 1 point in 120 lies beyond a β of 6
INDEPENDENCE = 0.25  # of the points of a chain
_NEGLIGIBLE = -8.0  # the log of the share of Pf, below which a region is left out
_LEAST_LIMIT, _LARGEST_LIMIT = 5.0, 8.0  # on β


class ImpossibleEvidenceError(Exception):
    """No values of the variables were found that agree with all the evidence."""


@dataclass(frozen=True, eq=False)
class Exploration:
    """This is what the clouds found. Its `problem` may have other coordinates than the given."""

    problem: Problem
    updated: tuple[Cloud, ...]
    wide: Cloud | None  # given the evidence, under the wider prior
    failed: dict[str, Cloud]  # by the way in which each was found
    log_pf: dict[str, float]  # by each of those
    # Without any failure: the log of the probability of the nearest that it was approached.
    log_limit: float


def rough_log_pf(problem: Problem, seed: int, progress: Progress) -> float | None:
    """Return the log of Pf from small clouds alone. It is usually good to about 0.3 in β.

    It is −∞ if they do not reach failure, and None if they do not reach the evidence.
    """
    try:
        found = explore(problem, np.random.default_rng(seed), progress, roughly=True)
    except ImpossibleEvidenceError:
        return None
    return max(found.log_pf.values(), default=-math.inf)


def observed(
    problem: Problem,
    random: np.random.Generator,
    progress: Progress,
    points: int = _POINTS,
    moves: int = _MOVES,
) -> Cloud:
    """Return a cloud that has taken in the evidence. Raises ImpossibleEvidenceError."""
    for count in (points, 4 * points):
        if (cloud := Cloud(problem, count, moves, random, progress)).observe():
            return cloud
    raise ImpossibleEvidenceError


def explore(
    problem: Problem, random: np.random.Generator, progress: Progress, roughly: bool = False
) -> Exploration:
    """Seek failure among the updated variables, before the evidence, and under a wider prior.

    The second finds a region that the evidence makes rare, but in which failure is likely. The
    third finds one that a step, or a gentler slope toward another, hides from the first two.
    """
    points, moves = (_ROUGH_POINTS, _ROUGH_MOVES) if roughly else (_POINTS, _MOVES)
    try:
        updated = [observed(problem.with_detections(), random, progress, points, moves)]
    except ImpossibleEvidenceError:  # a likelihood that is zero all round leads nowhere
        updated = [observed(problem, random, progress, points, moves)]
    problem, others = updated[0].problem, {}
    if (cloud := Cloud(problem, points, moves, random, progress)).fail() and cloud.observe():
        others["failure first"] = cloud
    wide = None if roughly else _widened(problem, random, progress)
    if wide and updated[0].stages > 1:  # in one stage, plain points have seen all that has weight
        updated = _weighty([*updated, wide.narrowed()])
    straight = straightened(problem, np.concatenate([each.points for each in updated]))
    first = updated[0].branch(straight)
    if straight and not roughly:
        wide = first.widened(_WIDTH)
    if wide and (cloud := wide.branch()).fail():
        others["widened"] = cloud.narrowed()
    if arrived := first.fail():
        others = {key: cloud for key, cloud in others.items() if _counts(cloud, beside=first)}
    if straight and not all(straight.reaches(cloud.u()) for cloud in others.values()):
        straight, first = None, updated[0].branch()
        arrived = first.fail()
    failed = {"evidence first": first} if arrived else {}
    failed |= {key: cloud.branch(straight or problem) for key, cloud in others.items()}
    log_evidence = max(cloud.log_probability for cloud in updated)
    return Exploration(
        problem=straight or problem,
        updated=tuple(cloud.branch(straight) for cloud in updated),
        wide=wide,
        failed=failed,
        log_pf={key: _log_failures(own, random) - log_evidence for key, own in failed.items()},
        log_limit=first.log_probability - updated[0].log_probability,
    )


def _widened(problem: Problem, random: np.random.Generator, progress: Progress) -> Cloud | None:
    cloud = Cloud(Widened.of(problem, _WIDTH), _POINTS, _ROUGH_MOVES, random, progress)
    return cloud if cloud.observe() else None


def _counts(cloud: Cloud, beside: Cloud) -> bool:
    """Tell whether a cloud's region is more than negligible beside another's, in one event."""
    return cloud.log_probability - beside.log_probability > _NEGLIGIBLE


def _weighty(clouds: list[Cloud]) -> list[Cloud]:
    return [cloud for cloud in clouds if all(_counts(cloud, other) for other in clouds)]


def failing_early(found: Exploration, horizon: int) -> tuple[list[Cloud], float]:
    """Return clouds that fail within so many years, and the `log_limit` in case there are none."""
    first, clouds = found.updated[0].branch(), []
    if first.fail(horizon):
        clouds.append(first)
    if found.wide and (cloud := found.wide.branch()).fail(horizon):
        clouds.append(cloud.narrowed().branch(found.problem))
    return _weighty(clouds), first.log_probability - found.updated[0].log_probability


def least_beta(log_limit: float) -> float:
    """Return what β exceeds, if a cloud came to so rare a region without failing; else −∞."""
    beta = min(math.floor(-special.ndtri_exp(min(log_limit, -1.0))) - 1, _LARGEST_LIMIT)
    return beta if beta >= _LEAST_LIMIT else -math.inf


def _log_failures(cloud: Cloud, random: np.random.Generator) -> float:
    """Return a cloud's ln Pf, counting each point once for each year that it can fail first in."""
    first, _ = cloud.problem.future.first_failures(cloud.values(), len(cloud.points), random)
    return cloud.log_probability + math.log(max(first.sum(axis=0).mean(), 1 / first.shape[1]))


def around(cloud: Cloud, most: int, random: np.random.Generator) -> Mixture:
    """Return a mixture of at most so many Gaussians that covers a cloud."""
    weights = np.ones(len(cloud.points))
    return covering(cloud.problem, cloud.points, weights, most, random, INDEPENDENCE)


def around_updated(found: Exploration, random: np.random.Generator) -> Mixture:
    """Return a mixture that covers the updated variables."""
    return blended([(around(cloud, 4, random), 1.0) for cloud in found.updated])


def around_failure(found: Exploration, random: np.random.Generator) -> Mixture:
    """Return a mixture that covers the failed clouds, each by about what it found."""
    shares: Array = special.softmax(floats(list(found.log_pf.values()))) + 0.15
    mixtures = [around(cloud, 6, random) for cloud in found.failed.values()]
    return blended(list(zip(mixtures, shares.tolist(), strict=True)))
