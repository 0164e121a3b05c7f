"""Find the updated β: explore, fit a density to what was found, and sample it without bias."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress, part_of
from betaform.reliability.estimate import Checkpoint, Estimate
from betaform.reliability.limit_state import fails
from betaform.reliability.sampling import Plan
from betaform.reliability.updating.exploring import (
    Exploration,
    around_failure,
    around_updated,
    explore,
    least_beta,
)
from betaform.reliability.updating.gaussians import Mixture, blended, covering, standard
from betaform.reliability.updating.particles import Cloud
from betaform.reliability.updating.problem import Problem
from betaform.reliability.updating.weighing import Ratio, Samples, weighted
from betaform.reliability.updating.years import Values, chosen

PRECISION = 0.01  # half the 95% interval of β
_ACCEPTED = 0.02  # the half-width that still counts as verified, if the budget ends first
_FINEST = 0.002  # sought while the interval contains the target
LEAST_SAMPLES = 40_000
_BATCH, _KEPT_SAMPLES = 5000, 200_000
LEAST_EFFECTIVE = 500
_WORK = 1e9  # elementary operations, which take a second or two
_REFITS = 4
_UPDATED_SHARE = 0.4  # of the samples; the others are drawn where it fails
TOLERATED_GAP = 0.01


@dataclass(frozen=True, eq=False)
class Posterior:
    """This holds the updated β, with weighted samples of the updated variables."""

    estimate: Estimate | None
    problem: Problem  # whose coordinates the points are in
    points: Array  # (samples, variables)
    u: Array
    weights: Array  # they sum to 1
    failures: Array  # each sample's weight times this is its part of Pf
    log_evidence: float


@quiet
def update(problem: Problem, plan: Plan, progress: Progress, plain: bool = False) -> Posterior:
    """Estimate β given the evidence; if `plain`, from the prior's own samples.

    Raises ImpossibleEvidenceError.
    """
    random = np.random.default_rng(plan.seed)
    found = explore(problem, random, part_of(progress, 0.1, 0.1))
    watch = part_of(progress, 0.4, 1.0)
    if plain:
        run = _Run(problem, Mixture((standard(problem.size),), np.ones(1)), random)
        estimate = run.until_precise(plan, budget(plan, problem.cost, 4 * _WORK), watch)
        return run.posterior(replace(estimate, method="monte-carlo"))
    updated = around_updated(found, random)
    if not found.failed:
        run = _Run(found.problem, updated, random)
        estimate = run.until_precise(plan, LEAST_SAMPLES, watch)
        return run.posterior(estimate if estimate.beta is not None else _limit(found, estimate))
    mixture = _refitted(found, updated, random, part_of(progress, 0.3, 0.3))
    likeliest = max(found.updated, key=lambda cloud: cloud.log_probability)
    run = _Run(found.problem, mixture, random, (likeliest, *found.failed.values()))
    estimate = run.until_precise(plan, budget(plan, found.problem.cost, _WORK), watch)
    return run.posterior(cross_checked(estimate, found))


def budget(plan: Plan, cost: float, work: float) -> int:
    """Return the most samples to draw. Unlike a time, that is the same on any machine."""
    return plan.max_samples or max(int(work / cost), 2 * LEAST_SAMPLES)


def failure_counts(problem: Problem, x: Values, size: int, random: np.random.Generator) -> Array:
    """Return the number of years in which each sample is a first failure."""
    counts = floats(fails(problem.future.least_margin(x, size)))
    if problem.future.count > 1:
        rows = np.flatnonzero(counts)
        first, _ = problem.future.first_failures(chosen(x, rows), len(rows), random)
        counts[rows] = first.sum(axis=0)
    return counts


def log_weights_at(problem: Problem, mixture: Mixture, points: Array) -> Array:
    """Return the log of the weight that a sample from the mixture would have at each point."""
    u, logs = problem.locate(points)
    logs = logs + problem.log_likelihood(problem.space.physical(u), len(u))
    return logs - mixture.log_density(points)


def uncovered(probes: Sequence[Array], ratio: Ratio, row: int = 0) -> float:
    """Return the greatest share of a cloud that lies where the samples so far would hardly come.

    `probes` are the log weights at the updated cloud's points, and then at each failed one's.
    """
    part, whole = ratio.log_sums[:, row]
    sums = [whole, *[part] * len(probes)]
    shares = (np.mean(own > total - 2) for own, total in zip(probes, sums, strict=False))
    return float(max(shares, default=0.0))


def _refitted(
    found: Exploration, updated: Mixture, random: np.random.Generator, progress: Progress
) -> Mixture:
    """Fit again to weighted samples, which unlike the clouds are independent and unbiased."""
    problem = found.problem
    first = [updated, around_failure(found, random)]
    now, shares = list(first), (_UPDATED_SHARE, 1 - _UPDATED_SHARE)
    for _ in range(_REFITS):
        progress(0.0)
        count = 2 * _BATCH
        samples = weighted(problem, blended(list(zip(now, shares, strict=True))), count, random)
        weights = np.exp(samples.log_weights - samples.log_weights.max(initial=-np.inf))
        settled = True
        failures = failure_counts(problem, samples.x, len(weights), random)
        for side, own in enumerate((weights, weights * failures)):
            if own.any() and own.sum() ** 2 / (own @ own) < 0.2 * shares[side] * count:
                # No few samples may outweigh the rest, or the fit would shrink onto them.
                own = np.minimum(own, np.sort(own[own > 0])[-20:][0])
                better = covering(problem, samples.points, own, 8, random)
                now[side], settled = blended([(better, 0.7), (first[side], 0.3)]), False
        if settled:
            break
    return blended(list(zip(now, shares, strict=True)))


class _Run:
    """A run samples from one mixture. `probes` are the updated cloud and then failed ones."""

    def __init__(
        self,
        problem: Problem,
        mixture: Mixture,
        random: np.random.Generator,
        probes: tuple[Cloud, ...] = (),
    ) -> None:
        self._problem, self._mixture, self._random = problem, mixture, random
        self._ratio, self._count = Ratio(), 0
        self._kept: list[tuple[Samples, Array]] = []
        self._undefined = Ratio()
        self._probes = [log_weights_at(problem, mixture, cloud.points) for cloud in probes]

    def until_precise(self, plan: Plan, most: int, progress: Progress) -> Estimate:
        history: list[Checkpoint] = []
        while True:
            self._add(min(_BATCH, most - self._count))
            count, gap = self._count, uncovered(self._probes, self._ratio)
            now = Checkpoint(count, *(float(each[0]) for each in self._ratio.betas(2 * gap)))
            half = 0.5 * (now.high - now.low)
            if now.beta == -math.inf:  # every sample fails, so the interval has one end
                half = 0.0
            trusted = self._ratio.effective.min() >= LEAST_EFFECTIVE and gap <= TOLERATED_GAP
            undecided = plan.target is not None and now.low < plan.target < now.high
            wanted = _FINEST if undecided else plan.precision
            done = count >= most or (trusted and half <= wanted and count >= LEAST_SAMPLES)
            if done or not history or count > 1.15 * history[-1].samples:
                history.append(now)
            if done:
                return Estimate(
                    "importance-sampling",
                    now.beta if math.isfinite(now.beta) else None,
                    now.low,
                    now.high,
                    bool(trusted and half <= _ACCEPTED),
                    undefined_pf=float(np.nan_to_num(self._undefined.value[0])),
                    samples=count,
                    history=tuple(history),
                    uncovered=gap if gap > TOLERATED_GAP else 0.0,
                )
            closeness = min((wanted / half) ** 2, count / LEAST_SAMPLES) if half > 0 else 0.0
            progress(min(max(count / most, closeness), 1.0))

    def posterior(self, estimate: Estimate | None) -> Posterior:
        samples, failures = zip(*self._kept, strict=True)
        logs = np.concatenate([each.log_weights for each in samples])
        return Posterior(
            estimate,
            self._problem,
            np.concatenate([each.points for each in samples]),
            self._problem.completed(np.concatenate([each.u for each in samples])),
            special.softmax(logs) if len(logs) else logs,
            np.concatenate(failures),
            float(self._ratio.log_sums[1, 0]) - math.log(self._count),
        )

    def _add(self, count: int) -> None:
        problem = self._problem
        samples = weighted(problem, self._mixture, count, self._random)
        failures = failure_counts(problem, samples.x, len(samples.u), self._random)
        whole = np.ones((1, len(failures)))
        self._ratio.add(samples.log_weights, failures[None], whole)
        if self._count * problem.size < 10 * _KEPT_SAMPLES and self._count < _KEPT_SAMPLES:
            self._kept.append((samples, failures))
        if self._count < LEAST_SAMPLES:
            undefined = np.isnan(problem.future.least_margin(samples.x, len(samples.u)))
            self._undefined.add(samples.log_weights, (failures * undefined)[None], whole)
        self._count += count


def _limit(found: Exploration, estimate: Estimate) -> Estimate | None:
    """Return the estimate where no point fails, or None if the clouds gave up too soon."""
    low = least_beta(found.log_limit)
    return replace(estimate, low=low, reached_precision=True, history=()) if low > 0 else None


def cross_checked(estimate: Estimate, found: Exploration) -> Estimate:
    """Add the clouds' own estimates, and flag the result if one finds far more failure."""
    opinions = {
        f"sequential Monte Carlo, {key}": -float(special.ndtri_exp(min(log_pf, -1e-9)))
        for key, log_pf in found.log_pf.items()
    }
    estimate = replace(estimate, second_opinions=opinions)
    if estimate.beta is None:
        return estimate if estimate.high < math.inf else replace(estimate, low=-math.inf)
    log_pf = float(special.log_ndtr(-estimate.low))
    for key, cloud in found.failed.items():
        error = 0.2 * math.sqrt(cloud.stages + found.updated[0].stages + 1)
        if found.log_pf[key] - log_pf > 5 * error:
            return replace(estimate, low=min(opinions.values()), disagrees=True)
    return estimate
