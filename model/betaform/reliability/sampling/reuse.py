"""Spare a verification the search for its failure region, where that is proved safe to do."""

from dataclasses import dataclass, field, replace

from betaform.formula.function import Function
from betaform.numerics import Array, floats, lengths, pf_of
from betaform.progress import Progress
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate
from betaform.reliability.limit_state import LimitState
from betaform.reliability.monotone import is_monotone
from betaform.reliability.sampling.estimators import Plan, fit_and_sample, sample_again
from betaform.reliability.sampling.mixture import Mixture
from betaform.reliability.sampling.pool import MOST_VARIABLES, Pool, pool_for

_EXEMPT = 0.001  # of Pf: what the proof may leave out
_LARGEST_BETA = 20.0  # beyond it, the squares of a pool's weights leave the range of a float
# How far the design points may have moved, for the same samples to serve.
_NEAR_A_POOL, _NEAR_A_MIXTURE = 0.35, 0.8


@dataclass(frozen=True, eq=False)
class Reuse:
    """This keeps the samples that the verifications of one check have used, at any size.

    Keeping to them makes the verified β a smooth function of the size. Without `shortcuts` they
    are only recorded.
    """

    shortcuts: bool = True
    _pools: list[tuple[Function, Array, Pool]] = field(default_factory=list)
    _mixtures: list[tuple[Function, Form, Mixture]] = field(default_factory=list)
    _unproved: list[Function] = field(default_factory=list)

    def with_shortcuts(self) -> "Reuse":
        """Return the same record, for verifications that may now draw on it."""
        return replace(self, shortcuts=True)

    def sample(
        self, state: LimitState, form: Form, plan: Plan, progress: Progress
    ) -> Estimate | None:
        """Do as `importance_sampling`, which is the fallback wherever no shortcut is sound."""
        if self.shortcuts and self._is_proved(state, form, plan):
            for shortcut in (self._from_pool, self._from_mixture):
                if estimate := shortcut(state, form, plan, progress):
                    return estimate
        estimate, mixture = fit_and_sample(state, form, plan, progress)
        if estimate and mixture and estimate.reached_precision and not estimate.disagrees:
            self._mixtures.append((state.function, form, mixture))
        return estimate

    def _is_proved(self, state: LimitState, form: Form, plan: Plan) -> bool:
        if form.beta is None or abs(form.beta) > _LARGEST_BETA or plan.max_samples:
            return False
        if self._unproved.count(state.function) >= 2:  # a proof that fails takes longest
            return False
        if not (proved := is_monotone(state, _EXEMPT * pf_of(abs(form.beta)))):
            self._unproved.append(state.function)
        return proved

    def _from_pool(
        self, state: LimitState, form: Form, plan: Plan, progress: Progress
    ) -> Estimate | None:
        if state.size > MOST_VARIABLES:
            return None
        points = floats([point.u for point in form.that_matter])
        for function, centres, used in self._pools:
            if function is state.function and _furthest(points, centres) < _NEAR_A_POOL:
                if estimate := used.estimate(state, form, plan, progress):
                    return estimate
                break
        pool = pool_for(form, plan.seed)
        if pool and (estimate := pool.estimate(state, form, plan, progress)):
            self._pools.insert(0, (state.function, points, pool))
            return estimate
        return None

    def _from_mixture(
        self, state: LimitState, form: Form, plan: Plan, progress: Progress
    ) -> Estimate | None:
        for function, fitted_to, mixture in reversed(self._mixtures):
            moved = abs((form.beta or 0.0) - (fitted_to.beta or 0.0))
            if function is state.function and fitted_to.points and moved < _NEAR_A_MIXTURE:
                return sample_again(state, form, mixture, plan, progress)
        return None


def _furthest(points: Array, centres: Array) -> float:
    """Return the greatest distance from one of `points` to the centre that is nearest to it."""
    return float(lengths(points[:, None] - centres).min(axis=1).max())
