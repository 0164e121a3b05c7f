"""Find the factors of a code that bring a population's β nearest to a target."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress

import numpy as np

from betaform.analysis.batches import moved_beta, rows_of, settable_inputs, with_overrides
from betaform.analysis.sizing.requirements import code_limit
from betaform.binding.model import bind
from betaform.keeping import Memo
from betaform.numerics import Array, floats
from betaform.progress import Progress, part_of
from betaform.studies.common import targets
from betaform.studies.common.population import Analysed, analyse
from betaform.studies.common.targets import Spread
from betaform.studies.common.verified_population import verified

_STEP = 1e-4
_CONVERGED = 3e-4
_LEAST_SLOPE = 1e-3
_MOST_ROUNDS = 25
_SETTLED = 0.003  # a change in β that is within the noise of sampling
_MOST_VERIFICATIONS = 4
_FLOOR_ROWS = 300  # the lowest β, which are the only ones that can reach a floor
_first_slopes = Memo(2)


@dataclass(frozen=True)
class Goal:
    """A goal holds a calibration's free factors, target β, penalty and any floor on β."""

    names: tuple[str, ...]
    start: tuple[float, ...]
    bounds: tuple[tuple[float, float], ...]
    target: float
    penalty: str
    floor: float | None

    def penalty_of(self, analysed: Analysed) -> float:
        """Return the population's weighted mean penalty, which the calibration minimises."""
        misses = targets.residuals(analysed.beta, self.target, self.penalty)
        return float(analysed.weights @ np.nan_to_num(misses) ** 2)

    def shortfall(self, analysed: Analysed) -> float:
        """Return how far the lowest β lies below the floor, or zero if it does not."""
        counted = analysed.beta[analysed.weights > 0]
        return (
            0.0 if self.floor is None else max(self.floor - float(counted.min(initial=np.inf)), 0.0)
        )


@dataclass(frozen=True)
class Version:
    """A version is the population under one set of factors."""

    label: str
    factors: dict[str, float]
    analysed: Analysed
    converged: bool = True
    idle: tuple[str, ...] = ()  # the factors that no design depends on, at these values

    @property
    def spread(self) -> Spread:
        """Return the statistics of β under these factors."""
        return Spread.of(self.analysed.beta, self.analysed.weights)


def with_factors(before: Analysed, factors: Mapping[str, float], progress: Progress) -> Analysed:
    """Design and analyse the same situations again, under other factors.

    Where β was verified before, FORM is taken to be off by as much again.
    """
    parts = [replace(part, check=with_overrides(part.check, factors)) for part in before.parts]
    after = analyse(parts, code_limit, progress)
    errors = before.by_structure(np.nan_to_num(before.form_beta - before.beta))
    pairs = zip(after.rows, errors, strict=True)
    return Analysed(parts, [replace(rows, beta=rows.beta - error) for rows, error in pairs])


def optimise_verified(before: Analysed, goal: Goal, progress: Progress) -> Version:
    """Optimise a verified population, verifying each optimum and searching again from it."""
    best = optimise(before, goal, part_of(progress, 0, 0))
    for round_ in range(_MOST_VERIFICATIONS):
        watch = part_of(progress, 1 - 0.4**round_, 1 - 0.4 ** (round_ + 1))
        now = replace(best, analysed=verified(best.analysed, watch))
        onward = replace(goal, start=tuple(now.factors.values()))
        best = optimise(now.analysed, onward, part_of(watch, 1, 1))
        change = np.nan_to_num(abs(best.analysed.beta - now.analysed.beta))
        if change @ now.analysed.weights < _SETTLED and (
            goal.shortfall(now.analysed) <= goal.shortfall(best.analysed) + 1e-3
        ):
            return now
    return replace(now, converged=False)


def optimise(before: Analysed, goal: Goal, progress: Progress) -> Version:
    """Find the factors with the least penalty, by the Gauss–Newton method.

    Each step takes β as linear in the factors, and a full analysis then checks it.
    """
    lower, upper = floats(goal.bounds).T
    x = np.clip(floats(goal.start), lower, upper)

    def named(values: Array) -> dict[str, float]:
        return dict(zip(goal.names, values.tolist(), strict=True))

    def merit(analysed: Analysed) -> tuple[int, float]:
        return int(np.isnan(analysed.beta).sum()), goal.penalty_of(analysed) + 1e3 * goal.shortfall(
            analysed
        )

    now = (
        before
        if np.array_equal(x, goal.start)
        else with_factors(before, named(x), part_of(progress, 0, 0))
    )
    for round_ in range(_MOST_ROUNDS):
        watch = part_of(progress, round_ / (round_ + 2), (round_ + 1) / (round_ + 3))
        find = partial(_slopes, now, named(x), watch)
        # Those at the present factors stay the same while the user edits the target.
        slopes = (
            _first_slopes.get((now, tuple(named(x).items())), find, watch)
            if now is before
            else find()
        )
        step = _best_step(now, slopes, goal, (lower - x, upper - x))
        shortest = _CONVERGED / 10 if goal.shortfall(now) > 1e-3 else _CONVERGED
        while abs(step).max() > shortest:
            trial = with_factors(before, named(x + step), watch)
            if merit(trial) <= merit(now):
                x, now = x + step, trial
                break
            step = step / 3
        else:
            idle = tuple(compress(goal.names, abs(slopes).max(axis=0) < _LEAST_SLOPE))
            return Version("optimised", named(x), now, converged=True, idle=idle)
    return Version("optimised", named(x), now, converged=False)


def _slopes(now: Analysed, factors: Mapping[str, float], progress: Progress) -> Array:
    """Find each situation's dβ/dfactor from how its design changes, without a new search."""
    blocks = []
    for part, rows in zip(now.parts, now.rows, strict=True):
        block = np.zeros((len(rows.beta), len(factors)))
        own = [name for name in factors if name in settable_inputs(part.check)]
        for chosen in rows.batches if own else ():
            progress(0.0)
            # One batch holds the situations as they are, and then with each factor stepped.
            each = np.tile(chosen, len(own) + 1)
            steps = _STEP * np.eye(len(own), len(own) + 1, 1).repeat(len(chosen), axis=1)
            inputs = rows_of({**part.overrides, part.check.solve_for: rows.size}, each)
            inputs |= {name: factors[name] + step for name, step in zip(own, steps, strict=True)}
            size = code_limit(bind(part.check, inputs))
            inputs[part.check.solve_for] = np.where(np.isnan(size), rows.size[each], size)
            betas = moved_beta(bind(part.check, inputs), rows.betas[each], rows.points[each])
            betas = betas.reshape(-1, len(chosen))
            block[np.ix_(chosen, np.isin(list(factors), own))] = (betas[1:] - betas[0]).T / _STEP
        blocks.append(np.nan_to_num(block, posinf=0.0, neginf=0.0))
    return np.concatenate(blocks)


def _best_step(now: Analysed, slopes: Array, goal: Goal, bounds: tuple[Array, Array]) -> Array:
    from scipy import optimize  # half a second to import, so not at start-up

    counted = now.weights > 0
    beta, weights, slopes = now.beta[counted], now.weights[counted], slopes[counted]
    scale = 1 / max(goal.penalty_of(now), 1e-6)

    def penalty(step: Array) -> tuple[float, Array]:
        moved = beta + slopes @ step
        misses = targets.residuals(moved, goal.target, goal.penalty)
        rate = (misses + 1) * abs(moved) if goal.penalty == "ditlevsen" else 1.0
        return scale * float(weights @ misses**2), floats(
            2 * scale * (weights * misses * rate) @ slopes
        )

    lowest = np.argsort(beta)[:_FLOOR_ROWS]
    floor = (
        []
        if goal.floor is None
        else [optimize.LinearConstraint(slopes[lowest], goal.floor + 1e-4 - beta[lowest])]
    )
    found = optimize.minimize(
        penalty,
        np.zeros(slopes.shape[1]),
        method="SLSQP",
        jac=True,
        bounds=optimize.Bounds(*bounds),
        constraints=floor,
        options={"ftol": 1e-12, "maxiter": 200},
    )
    return floats(np.clip(np.nan_to_num(found.x), *bounds))
