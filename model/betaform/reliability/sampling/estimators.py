"""Estimate β by importance sampling from a fitted mixture, or by plain Monte Carlo."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from betaform.numerics import Array, beta_of, floats, lengths, quiet
from betaform.progress import Progress, part_of
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Z_95, Checkpoint, Estimate
from betaform.reliability.limit_state import LimitState, fails
from betaform.reliability.sampling import survey
from betaform.reliability.sampling.coverage import Coverage, probe_coverage
from betaform.reliability.sampling.explorers import (
    Exploration,
    RareRegion,
    normals,
    subset_simulation,
    widened_search,
)
from betaform.reliability.sampling.mixture import Mixture
from betaform.reliability.sampling.proposal import (
    MANY_VARIABLES,
    STRAY_SHARE,
    STRAY_WEIGHT,
    Proposal,
)

PRECISION = 0.01  # half the 95% interval of β
_FINEST = 0.001  # sought while the interval contains the target
LEAST_SAMPLES = 40_000
LEAST_EFFECTIVE = 1000
WORK = 1.5e8  # the budget of importance sampling, in samples times their cost
_ATTEMPTS = 3
# Samples at a time: they fit the cache, and an edit waits a few milliseconds to cancel them.
_WEIGHTED_BATCH, _PLAIN_BATCH = 5000, 15_000
PATIENCE = 200_000  # samples, after which a mixture that is far from the precision is rebuilt
_MOST_ANCHORS = 32
_ENOUGH_DESIGN_POINTS = 8
_TOLERATED_GAP = 0.01  # of Pf, which is about 0.002 in β
_DISAGREEMENT = 5  # standard errors


@dataclass(frozen=True)
class Plan:
    """A plan gives a run's seed and when it stops. `precision` is half the 95% interval of β."""

    seed: int = 1
    max_samples: int | None = None
    target: float | None = None  # sampling goes on while it cannot tell β from this
    precision: float = PRECISION

    def budget(self, state: LimitState, work: float) -> int:
        """Return the most samples to draw. Unlike a time, that is the same on any machine."""
        cost = 6 + state.size + len(state.function.value) / 8
        return self.max_samples or max(int(work / cost), 5 * LEAST_SAMPLES)


def importance_sampling(
    state: LimitState, form: Form, plan: Plan, progress: Progress
) -> Estimate | None:
    """Estimate β by sampling where failure is likely, with an interval for what that may miss.

    Returns None if no method finds any point across the limit state.
    """
    return fit_and_sample(state, form, plan, progress)[0]


@quiet
def fit_and_sample(
    state: LimitState, form: Form, plan: Plan, progress: Progress
) -> tuple[Estimate | None, Mixture | None]:
    """Do as `importance_sampling`, and return the mixture that was fitted as well."""
    state = state.for_sampling()
    random = np.random.default_rng(plan.seed)
    mostly_fails = fails(state.value(normals(random, 1000, state.size))).mean() > 0.5
    rare = RareRegion(state, -1.0 if mostly_fails else 1.0)
    explorers = {"subset simulation": subset_simulation, "widened search": widened_search}
    explored = {
        name: found
        for number, (name, explore) in enumerate(explorers.items())
        if (found := explore(rare, random, part_of(progress, 0.2 * number, 0.2 * number + 0.2)))
    }
    anchors = form.points if form.origin_fails == mostly_fails else ()
    if not anchors and not explored:
        return None, None
    proposal = Proposal(rare, random)
    many = state.size >= MANY_VARIABLES or len(anchors) > _MOST_ANCHORS
    for point in anchors[: 4 if many else None]:
        proposal.add_design_point(point.u)
    # The explorers' points come from chains, and about five are worth one.
    groups = [
        group for found in explored.values() for group in proposal.cover_points(found.points, 0.2)
    ]
    known = floats([point.u for point in anchors]).reshape(-1, state.size)
    if many:
        points = np.concatenate([known[:0], *(found.points for found in explored.values())])
        proposal.cover_members(known, points, part_of(progress, 0.4, 0.4))
    budget = plan.budget(state, WORK)
    checking = part_of(progress, 0.6, 0.6)
    (probing,) = random.spawn(1)
    for attempt in range(_ATTEMPTS):
        last = attempt == _ATTEMPTS - 1
        mixture = proposal.mixture(part_of(progress, 0.4, 0.6))
        runs = (explorers[name](rare, probing, checking) for name in explored)
        coverage = probe_coverage(rare, mixture, next(filter(None, runs), None), probing, checking)
        thin = coverage.missed(LEAST_SAMPLES)
        covered = coverage.gap(coverage.log_probability, PATIENCE) <= _TOLERATED_GAP
        if covered or last:
            tally = _WeightedTally(rare, mixture, coverage, random)
            patience = budget if last and covered else min(budget, PATIENCE)
            watch = part_of(progress, 0.6, 1.0)
            estimate = sample_to_precision(
                tally.add, _WEIGHTED_BATCH, plan, budget, patience, watch
            )
            if last or estimate.reached_precision or estimate.samples >= budget or not tally.total:
                break
            thin.append(tally.heaviest)
        if len(points := np.concatenate([known[:0], *thin])):
            proposal.cover_points(points)
            if many or not covered:
                proposal.cover_members(known, points, checking)
    if not tally.total:
        return None, None
    witnesses = [group[lengths(group).argmin()] for group in groups] + tally.nearest
    surveyed = proposal.design_points
    estimate = replace(
        estimate,
        undefined_pf=tally.undefined_pf,
        uncovered=tally.gap if tally.gap > _TOLERATED_GAP else 0.0,
        design_point_distances=lengths(surveyed),
        witnesses=_new_to_form(rare, form, floats([*witnesses, *(1.01 * surveyed[:1])])),
    )
    waiting = part_of(progress, 1.0, 1.0)
    estimate = _cross_checked(
        estimate, explored, rare.side, lambda n: explorers[n](rare, random, waiting)
    )
    return estimate, mixture if form.origin_fails == mostly_fails else None


@quiet
def sample_again(
    state: LimitState, form: Form, mixture: Mixture, plan: Plan, progress: Progress
) -> Estimate | None:
    """Estimate β of a monotone problem with the mixture that was fitted to one much like it.

    The mixture must pass the tests of coverage anew. Returns None if it does not.
    """
    rare = RareRegion(state.for_sampling(), -1.0 if form.origin_fails else 1.0)
    sampling, probing = np.random.default_rng(plan.seed).spawn(2)
    checking = part_of(progress, 0.0, 0.0)
    if not (explored := subset_simulation(rare, probing, checking)):
        return None
    coverage = probe_coverage(rare, mixture, explored, probing, checking)
    log_p, known = coverage.log_probability, floats([point.u for point in form.that_matter])
    surveyed = known[:0]
    if state.size >= MANY_VARIABLES:
        starts = survey.axis_starts(state, min(float(lengths(known[0])), 6.0) + 3.0)
        known = surveyed = survey.distinct(
            np.concatenate([known, survey.descend(rare.state, starts, checking)])
        )
    unreached = mixture.log_weights(known) > log_p + math.log(STRAY_WEIGHT)
    if (
        coverage.gap(log_p, LEAST_SAMPLES) > _TOLERATED_GAP
        or survey.first_order_shares(known) @ unreached > STRAY_SHARE
        or len(Proposal(rare, probing).strays(mixture, log_p, checking))
    ):
        return None
    tally = _WeightedTally(rare, mixture, coverage, sampling)
    budget = plan.budget(state, WORK)
    estimate = sample_to_precision(tally.add, _WEIGHTED_BATCH, plan, budget, PATIENCE, progress)
    if not estimate.reached_precision:
        return None
    estimate = replace(
        estimate,
        undefined_pf=tally.undefined_pf,
        design_point_distances=lengths(surveyed),
        witnesses=_new_to_form(rare, form, floats(tally.nearest)),
    )
    estimate = _cross_checked(estimate, {"subset simulation": explored}, rare.side, lambda _: None)
    return None if estimate.disagrees else estimate


def _new_to_form(rare: RareRegion, form: Form, points: Array) -> Array | None:
    """Pick the points worth a second search: with many design points known, only nearer ones."""
    points = points[rare.margin(points) < 0]
    if len(form.that_matter) < _ENOUGH_DESIGN_POINTS:
        return points
    nearer = points[lengths(points) < abs(form.points[0].beta)]
    return nearer if len(nearer) else None


@quiet
def monte_carlo(state: LimitState, plan: Plan, progress: Progress) -> Estimate:
    """Estimate β from the share of plain random samples that fail."""
    state = state.for_sampling()
    random = np.random.Generator(np.random.SFC64(plan.seed))  # numpy's quickest
    count = failed = undefined = 0

    def add(more: int) -> tuple[Checkpoint, bool]:
        nonlocal count, failed, undefined
        g = state.draw(random, more)
        count, failed = count + more, failed + int(np.count_nonzero(fails(g)))
        undefined += int(np.count_nonzero(np.isnan(g)))
        # Clopper and Pearson's interval holds even for a handful of failures.
        most = special.betaincinv(failed + 1, count - failed, 0.975) if failed < count else 1.0
        least = special.betaincinv(failed, count - failed + 1, 0.025) if failed else 0.0
        betas = (beta_of(float(pf)) for pf in (failed / count, most, least))
        return Checkpoint(count, *betas), True

    budget = plan.budget(state, 1.2e9)
    estimate = sample_to_precision(add, _PLAIN_BATCH, plan, budget, budget, progress)
    beta = estimate.beta if 0 < failed < count else None
    return replace(estimate, method="monte-carlo", beta=beta, undefined_pf=undefined / count)


def sample_to_precision(
    add: Callable[[int], tuple[Checkpoint, bool]],
    largest_batch: int,
    plan: Plan,
    budget: int,
    patience: int,
    progress: Progress,
) -> Estimate:
    """Add batches until the interval is narrow enough or the budget ends."""
    history: list[Checkpoint] = []
    count = 0
    while True:
        now, trusted = add(min(max(count // 3, 1000), largest_batch, budget - count))
        count, half = now.samples, 0.5 * (now.high - now.low)
        undecided = plan.target is not None and now.low < plan.target < now.high
        wanted = _FINEST if undecided else plan.precision
        done = count >= budget or (trusted and half <= wanted and count >= LEAST_SAMPLES)
        done |= count >= patience and (half > 1.5 * PRECISION or not trusted)
        if done or not history or count > 1.15 * history[-1].samples:
            history.append(now)
        if done:
            precise = trusted and half <= PRECISION
            return Estimate(
                "importance-sampling", now.beta, now.low, now.high, precise,
                samples=count, history=tuple(history),
            )  # fmt: skip
        closeness = min((wanted / half) ** 2, count / LEAST_SAMPLES) if half > 0 else 0.0
        progress(min(max(count / budget, closeness), 1.0))


class _WeightedTally:
    """This keeps running sums of importance weights, over a scale that keeps them in range."""

    def __init__(
        self, rare: RareRegion, mixture: Mixture, coverage: Coverage, random: np.random.Generator
    ) -> None:
        self._coverage, self.gap = coverage, 0.0
        self._rare, self._mixture, self._random = rare, mixture, random
        self._log_scale = -math.inf
        self._count = 0
        self._squares = self._undefined = self._undefined_squares = self.total = 0.0
        self.nearest: list[Array] = []
        self.heaviest = np.empty((0, rare.state.size))
        self._heaviest_logs = np.empty(0)

    @property
    def undefined_pf(self) -> float:
        """Return the probability that g is undefined, or zero if too few samples show it."""
        if self._undefined**2 < 25 * self._undefined_squares:
            return 0.0
        return math.exp(self._log_scale) * self._undefined / self._count

    def add(self, more: int) -> tuple[Checkpoint, bool]:
        u = self._mixture.draw(self._random, more, self._rare.state.size)
        margin = self._rare.margin(u)
        self._count += more
        if np.any(inside := margin < 0):
            self._take(u[inside], margin[inside] == -np.inf)
        if not self.total:
            return Checkpoint(self._count, math.nan, -math.inf, math.inf), False
        error = Z_95 * math.sqrt(max(self._squares / self.total**2 - 1 / self._count, 0.0))
        log_p = self._log_scale + math.log(self.total / self._count)
        self.gap = self._coverage.gap(log_p, max(self._count, LEAST_SAMPLES))
        covered = self.gap <= _TOLERATED_GAP
        missed = self.gap if covered else 2 * self.gap  # a large gap is known only roughly
        logs = np.minimum(log_p + np.log(np.maximum([1, 1 + error + missed, 1 - error], 0)), 0)
        beta, *ends = (float(b) for b in -self._rare.side * special.ndtri_exp(logs))
        trusted = covered and self.total**2 / self._squares >= LEAST_EFFECTIVE
        return Checkpoint(self._count, beta, min(ends), max(ends)), trusted

    def _take(self, u: Array, undefined: Array) -> None:
        log_weights = self._mixture.log_weights(u)
        log_scale = max(self._log_scale, float(log_weights.max()))
        shrink, self._log_scale = math.exp(self._log_scale - log_scale), log_scale
        weights = np.exp(log_weights - log_scale)
        self.total = self.total * shrink + float(weights.sum())
        self._squares = self._squares * shrink**2 + float(weights @ weights)
        self._undefined = self._undefined * shrink + float(weights @ undefined)
        self._undefined_squares = self._undefined_squares * shrink**2 + float(
            weights**2 @ undefined
        )
        logs = np.concatenate([self._heaviest_logs, log_weights])
        top = np.argpartition(-logs, min(20, len(logs) - 1))[:20]
        self.heaviest, self._heaviest_logs = np.concatenate([self.heaviest, u])[top], logs[top]
        self.nearest = [min([*self.nearest, u[lengths(u).argmin()]], key=lambda p: float(p @ p))]


def _cross_checked(
    estimate: Estimate,
    explored: dict[str, Exploration],
    side: float,
    again: Callable[[str], Exploration | None],
) -> Estimate:
    """Widen the interval and flag it if the explorers' own estimates contradict the sampling.

    An explorer may miss a region, so one that finds less proves nothing while the other agrees. One
    that finds far more means that the importance sampling has missed a region.
    """
    assert estimate.beta is not None
    log_p = float(special.log_ndtr(-side * estimate.beta))
    own_error = (estimate.high - estimate.low) / (2 * Z_95) * (abs(estimate.beta) + 0.8)

    def score(found: Exploration) -> float:
        return (found.log_probability - log_p) / math.hypot(found.log_error, own_error, 0.05)

    def agreed() -> bool:
        return abs(max(map(score, explored.values()), default=0.0)) <= _DISAGREEMENT

    # A single run of chains is wild now and then; a real disagreement shows every time.
    for _ in range(3):
        for name in [] if agreed() else list(explored):
            runs = filter(None, [explored[name], again(name)])
            best = min(runs, key=lambda found: (score(found) > _DISAGREEMENT, abs(score(found))))
            explored = explored | {name: best}
    opinions = {
        name: -side * float(special.ndtri_exp(min(found.log_probability, -1e-9)))
        for name, found in explored.items()
    }
    estimate = replace(estimate, second_opinions=opinions)
    if agreed():
        return estimate
    rival = opinions[max(explored, key=lambda name: score(explored[name]))]
    low, high = min(estimate.low, rival), max(estimate.high, rival)
    return replace(estimate, low=low, high=high, disagrees=True)
