"""Find β for every year of a long period, from one set of samples."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress, part_of
from betaform.reliability.sampling import Plan
from betaform.reliability.updating.exploring import (
    Exploration,
    around,
    around_failure,
    around_updated,
    explore,
    failing_early,
    least_beta,
)
from betaform.reliability.updating.gaussians import Mixture, blended
from betaform.reliability.updating.problem import Problem
from betaform.reliability.updating.sampler import LEAST_SAMPLES, PRECISION, budget
from betaform.reliability.updating.weighing import Ratio, weighted

_WORK = 6e8  # elementary operations
_CELLS = 200_000  # years times samples, at a time
_SHORTER = 3  # each horizon that is explored is this many times shorter than the last


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve has each year's β and its 95% interval. It is infinite where no sample fails."""

    beta: Array
    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Life:
    """This holds each year's β given survival to its start, and that of all years up to it."""

    annual: Curve
    cumulative: Curve
    samples: int


@quiet
def life_curves(problem: Problem, plan: Plan, progress: Progress) -> Life:
    """Follow the problem's future year by year. Raises ImpossibleEvidenceError."""
    random, exploring = np.random.default_rng(plan.seed), part_of(progress, 0.1, 0.1)
    found = explore(problem, random, exploring)
    mixture, limits = _for_every_year(found, random)
    problem, years = found.problem, problem.future.count
    most = budget(plan, problem.cost + 15 * years, _WORK)
    ratio, count, batch = Ratio(years), 0, min(_CELLS // years, 5000)
    while True:
        samples = weighted(problem, mixture, batch, random)
        ratio.add(
            samples.log_weights, *problem.future.first_failures(samples.x, len(samples.u), random)
        )
        count += batch
        beta, low, high = ratio.betas()
        half = np.max((high - low)[np.isfinite(beta)], initial=0.0) / 2
        if count >= most or (count >= LEAST_SAMPLES and half <= 1.5 * PRECISION):
            break
        progress(0.2 + 0.8 * count / most)
    annual = Curve(beta, np.where(beta == math.inf, np.maximum(low, limits), low), high)
    return Life(annual, Curve(*map(_accumulated, (beta, annual.low, high))), count)


def _for_every_year(found: Exploration, random: np.random.Generator) -> tuple[Mixture, Array]:
    """Make a density that covers early failures too, and a lower limit on each year's β.

    Early failures are rare among all, and may come about in another way.
    """
    horizon = found.problem.future.count
    limits, updated = np.full(horizon, -math.inf), around_updated(found, random)
    if not found.failed:
        return updated, np.maximum(limits, least_beta(found.log_limit))
    whole, early = around_failure(found, random), []
    while horizon > 1:
        horizon = max(horizon // _SHORTER, 1)
        clouds, log_limit = failing_early(found, horizon)
        if not clouds:
            limits[:horizon] = least_beta(log_limit)
            break
        early += [around(cloud, 3, random) for cloud in clouds]
    return blended([(updated, 0.2), (whole, 0.4), *((m, 0.4 / len(early)) for m in early)]), limits


def _accumulated(annual: Array) -> Array:
    """Return the β of failing in any year so far. Once none survives, later years add nothing."""
    log_survival = np.cumsum(np.fmax(special.log_ndtr(annual), -np.inf))
    return floats(special.ndtri_exp(log_survival))
