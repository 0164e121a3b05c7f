"""Find the updated β at any value of one constant, such as a test load, from one set of samples.

The problem is explored at some values, the anchors, as a single one would be. The samples come from
a density that covers what was found at them all. A value between two anchors is answered only if
both are covered and its own interval is narrow; otherwise the caller must sample it on its own.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress, part_of
from betaform.reliability.estimate import Estimate
from betaform.reliability.sampling import Plan
from betaform.reliability.updating import sampler
from betaform.reliability.updating.exploring import (
    INDEPENDENCE,
    Exploration,
    ImpossibleEvidenceError,
    explore,
)
from betaform.reliability.updating.gaussians import Mixture, blended, covering
from betaform.reliability.updating.particles import Cloud
from betaform.reliability.updating.problem import Inequality, Problem
from betaform.reliability.updating.sampler import Posterior
from betaform.reliability.updating.straightening import Straightened
from betaform.reliability.updating.weighing import Ratio, Samples, weighted
from betaform.reliability.updating.years import Values

_MOST_ANCHORS = 7
# The most by which the log of the probability of failure and evidence may differ between two
# anchors. A region of failure that matters between them is then not negligible at both.
_NEAR = 4.0
_WATCHED = 7  # further values, at which the interval must be narrow before sampling ends
_BATCH = 10_000
_MOST_SAMPLES, _MOST_VALUES = 400_000, 4e6  # the second is samples times variables
_WORK = 1.5e9  # elementary operations
_WHOLE_BATCHES = 4  # of which all is kept, for a design point
_UPDATED_SHARE = 0.35


@dataclass(frozen=True, eq=False)
class _Batch:
    """A batch keeps of its samples only what another value needs."""

    x: Values
    log_weights: Array
    failures: Array | None  # None where the value changes them

    def terms(self, problem: Problem, random: np.random.Generator) -> tuple[Array, Array]:
        """Return how often each sample fails, and whether it agrees with the evidence."""
        size = len(self.log_weights)
        if self.failures is None:
            return sampler.failure_counts(problem, self.x, size, random), np.ones(size, bool)
        holds = problem.holds(problem.inequalities[-1], self.x, size)
        return self.failures * holds, holds


@dataclass(frozen=True, eq=False)
class Sweep:
    """A sweep holds the weighted samples that serve every value between its anchors."""

    anchors: tuple[float, ...]  # in rising order
    gaps: tuple[float, ...]  # the share that the samples may lack, from each anchor to the next
    batches: tuple[_Batch, ...]
    whole: tuple[Samples, ...]  # the first batches
    shared: Problem  # whose coordinates their points are in
    seed: int

    def covers(self, value: float) -> bool:
        """Say whether the samples are known to reach all that matters at this value."""
        return self._gap(value) <= sampler.TOLERATED_GAP

    @quiet
    def estimate(self, value: float, problem: Problem, precision: float) -> Estimate | None:
        """Return β of the problem at this value, or None unless it is known to ± `precision`."""
        if not self.covers(value) or problem.future.count != self.shared.future.count:
            return None
        ratio, random = Ratio(), np.random.default_rng(self.seed)
        for batch in self.batches:
            part, whole = batch.terms(problem, random)
            ratio.add(batch.log_weights, part[None], whole[None])
        beta, low, high = (float(each[0]) for each in ratio.betas(2 * self._gap(value)))
        if not (high - low <= 2 * precision and ratio.effective.min() >= sampler.LEAST_EFFECTIVE):
            return None
        count = _BATCH * len(self.batches)
        return Estimate("importance-sampling", beta, low, high, True, samples=count)

    @quiet
    def posterior(self, problem: Problem, estimate: Estimate) -> Posterior:
        """Return the first of the samples, weighted for the problem that gave the estimate."""
        random = np.random.default_rng(self.seed)
        terms = [batch.terms(problem, random) for batch in self.batches[: len(self.whole)]]
        failures, agrees = map(np.concatenate, zip(*terms, strict=True))
        points, u, logs = (
            np.concatenate([getattr(each, key) for each in self.whole])[agrees]
            for key in ("points", "u", "log_weights")
        )
        own = replace(
            self.shared,
            parameters=problem.parameters,
            evidence=problem.evidence,
            future=problem.future,
        )
        log_evidence = float(special.logsumexp(logs)) - math.log(_BATCH * len(self.whole))
        weights = special.softmax(logs)
        return Posterior(estimate, own, points, u, weights, failures[agrees], log_evidence)

    def _gap(self, value: float) -> float:
        if not self.anchors[0] <= value <= self.anchors[-1]:
            return math.inf
        return self.gaps[max(bisect_left(self.anchors, value) - 1, 0)]


@quiet
def sweep(
    problem_at: Callable[[float], Problem],
    span: tuple[float, float],
    plan: Plan,
    progress: Progress,
    in_evidence: bool = False,
) -> Sweep | None:
    """Sample once for all the values in the span. Return None if they cannot share samples.

    The value may change only the future; or, if it is `in_evidence`, only the last evidence, which
    must be an inequality. It must leave the variables as they are.
    """
    random = np.random.default_rng(plan.seed)
    found = _explored(problem_at, span, random, part_of(progress, 0.0, 0.6))
    if len(found) < 2:
        return None
    anchors, explorations = tuple(found), list(found.values())
    shared = explorations[0].problem
    if in_evidence:
        assert isinstance(shared.evidence[-1], Inequality)
        shared = replace(shared, evidence=shared.evidence[:-1])
    clouds = [_clouds(each) for each in explorations]
    if isinstance(shared, Straightened) and not all(
        shared.reaches(cloud.u()) for own in clouds for cloud in own
    ):
        return None
    mixture = _covering(shared, explorations, random)
    watched = (*anchors, *np.linspace(*span, _WATCHED + 2)[1:-1].tolist())
    problems = [problem_at(value) for value in watched]
    if any(each.future.count != shared.future.count for each in problems):
        return None
    moved = problems[0].inequalities[-1].truth if in_evidence else shared.future.function
    needed = {*moved.value.input_names}

    most = min(sampler.budget(plan, shared.cost, _WORK), _MOST_SAMPLES, _MOST_VALUES / shared.size)
    ratio, batches, whole = Ratio(len(watched)), list[_Batch](), list[Samples]()
    while True:
        samples = weighted(shared, mixture, _BATCH, random)
        failures = None
        if in_evidence:
            failures = sampler.failure_counts(shared, samples.x, len(samples.u), random)
        x = {name: values for name, values in samples.x.items() if name in needed}
        batches.append(batch := _Batch(x, samples.log_weights, failures))
        whole += [samples] if len(whole) < _WHOLE_BATCHES else []
        parts, wholes = zip(*(batch.terms(each, random) for each in problems), strict=True)
        ratio.add(batch.log_weights, np.array(parts), np.array(wholes))
        count, (beta, low, high) = _BATCH * len(batches), ratio.betas()
        # Where failure is the rule, β is far less precise, and is seldom asked for.
        half = np.max((high - low)[beta > -1.5], initial=0.0) / 2
        if count >= most or (count >= sampler.LEAST_SAMPLES and half <= plan.precision):
            break
        progress(0.6 + 0.4 * count / most)

    gaps = []
    for row, exploration in enumerate(explorations):
        points = (shared.points_at(cloud.u()) for cloud in clouds[row])
        probes = [sampler.log_weights_at(shared, mixture, each) for each in points]
        own = Estimate("importance-sampling", beta[row], low[row], high[row], True)
        is_sound = exploration.failed and not sampler.cross_checked(own, exploration).disagrees
        gaps.append(sampler.uncovered(probes, ratio, row) if is_sound else math.inf)
    between = tuple(
        max(own) if _are_near(*pair) else math.inf
        for own, pair in zip(pairwise(gaps), pairwise(explorations), strict=True)
    )
    return Sweep(anchors, between, tuple(batches), tuple(whole), shared, plan.seed)


def _explored(
    problem_at: Callable[[float], Problem],
    span: tuple[float, float],
    random: np.random.Generator,
    progress: Progress,
) -> dict[float, Exploration]:
    """Explore the ends of the span, and then between any two anchors that are not near enough."""
    found: dict[float, Exploration] = {}
    waiting = list(span)
    while waiting and len(found) < _MOST_ANCHORS:
        share = len(found) / _MOST_ANCHORS
        try:
            own = explore(
                problem_at(value := waiting.pop()), random, part_of(progress, share, share)
            )
        except ImpossibleEvidenceError:
            return {}
        if own.problem.detections:  # their own variables are integrated out, and have no samples
            return {}
        found = dict(sorted({**found, value: own}.items()))
        if not waiting:
            apart = [(a, b) for a, b in pairwise(found) if not _are_near(found[a], found[b])]
            # Where Pf is greatest, β is likeliest to be asked for.
            apart.sort(key=lambda pair: max(_log_joint(found[end]) for end in pair))
            waiting = [sum(pair) / 2 for pair in apart[-1:]]
    return found


def _log_joint(found: Exploration) -> float:
    """Return the log of the probability of failure together with the evidence."""
    return max(found.log_pf.values(), default=-math.inf) + _clouds(found)[0].log_probability


def _are_near(first: Exploration, second: Exploration) -> bool:
    return abs(_log_joint(first) - _log_joint(second)) <= _NEAR


def _clouds(found: Exploration) -> list[Cloud]:
    """Return the likeliest updated cloud, and then the failed ones."""
    return [max(found.updated, key=lambda cloud: cloud.log_probability), *found.failed.values()]


def _covering(
    shared: Problem, found: Sequence[Exploration], random: np.random.Generator
) -> Mixture:
    """Fit a density to the clouds of all the anchors, which count alike."""

    def fitted(clouds: list[tuple[Cloud, float]], most: int) -> Mixture:
        points = np.concatenate([shared.points_at(cloud.u()) for cloud, _ in clouds])
        weights = np.concatenate([np.full(len(c.points), share) for c, share in clouds])
        return covering(shared, points, weights, most, random, INDEPENDENCE)

    updated = fitted([(cloud, 1.0) for each in found for cloud in each.updated], 6)
    failed = [
        (cloud, share + 0.15)
        for each in found
        if each.failed
        for cloud, share in zip(
            each.failed.values(), special.softmax(floats([*each.log_pf.values()])), strict=True
        )
    ]
    if not failed:
        return updated
    return blended([(updated, _UPDATED_SHARE), (fitted(failed, 16), 1 - _UPDATED_SHARE)])
