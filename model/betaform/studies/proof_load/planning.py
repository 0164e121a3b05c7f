"""Find the loads that a test needs, and keep the samples that answer for any other load."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from betaform.analysis.assessment import judged_by
from betaform.analysis.code_check import code_check
from betaform.analysis.conditions import broken_conditions
from betaform.analysis.results import CheckResult, Solved, Status
from betaform.analysis.updating import knowledge_of, rough_beta, with_probabilities
from betaform.binding.model import Model, bind
from betaform.editing.checks import with_constant_value
from betaform.errors import InputError
from betaform.keeping import kept
from betaform.number_text import round_toward
from betaform.progress import LONG_WORK, Progress, part_of
from betaform.project.types import Check
from betaform.reliability.estimate import Estimate
from betaform.reliability.updating.problem import Problem
from betaform.reliability.updating.sampler import PRECISION
from betaform.reliability.updating.summaries import design_point
from betaform.reliability.updating.sweep import Sweep, sweep
from betaform.studies.common.one_check import faults_of
from betaform.studies.proof_load import betas
from betaform.studies.proof_load.betas import AtLoad, Beta, judged, least_load
from betaform.studies.proof_load.bound import without_resistance
from betaform.studies.proof_load.inputs import LoadTest, left_out, moves_variables

_BELOW, _ABOVE = 0.55, 1.15  # the plot's span, as factors on the least and the greatest load
_ROUGH_FACTORS = (1.4, 2.0, 4.0, 16.0, 64.0)  # on the first value, in the search for the span
# Of β above the target at the load that is needed. The check, sampled anew, is then in no doubt.
_MARGINS = (2 * PRECISION, 4 * PRECISION)


@dataclass(frozen=True, eq=False)
class Curve:
    """A curve gives one of the three β against the load, where shared samples can."""

    check: Check  # with the test load at its first value
    name: str  # of the test load
    problem_of: Callable[[Model], Problem]
    shared: Sweep | None = None

    def model_at(self, load: float) -> Model:
        """Bind the check at this load."""
        return bind(with_constant_value(self.check, self.name, load))

    def estimate(self, load: float, precision: float = PRECISION) -> Estimate | None:
        """Return β at this load, or None if the shared samples do not give it so precisely."""
        if not (self.shared and self.shared.covers(load)):
            return None
        return self.shared.estimate(load, self.problem_of(self.model_at(load)), precision)


@dataclass(frozen=True, eq=False)
class Planned:
    """This holds all of the study that its other loads do not change."""

    before: CheckResult  # without the test
    solved: Solved
    by_bound: float | str | None  # the load that the bound needs, or why there is no bound
    lacking: list[str]  # what the test's formula leaves out
    span: tuple[float, float]  # of the loads that are worth a plot
    during: Curve
    after: Curve
    bound: Curve | None


@kept(2)
def planned(test: LoadTest, progress: Progress) -> Planned:
    """Find the loads that the target needs, with and without a resistance model."""
    progress(LONG_WORK)
    before = _before(test.untested, part_of(progress, 0.0, 0.1))
    tested, bare = test.survived(test.start), without_resistance(test)
    during = Curve(tested, test.load, betas.problem_during)
    after = Curve(tested, test.load, _own_problem)
    bound = None if isinstance(bare, str) else Curve(bare, test.load, _bare_problem)

    searching, sampled_bound = part_of(progress, 0.1, 0.1), bound and bound.check.has_knowledge
    needs_test, by_bound = before.status != "pass", None
    if bound and not sampled_bound:  # FORM and its verifying are quick enough
        by_bound = least_load(bound.check, test.load, searching).safe_value
    loads = [
        _roughly_needed(after, test.start, searching) if needs_test else None,
        _roughly_needed(bound, test.start, searching) if bound and sampled_bound else by_bound,
    ]
    loads.append(test.start if test.is_recorded or not loads[0] else None)
    known = [load for load in loads if load]
    span = (_BELOW * min(known), _ABOVE * max(known))

    if not (before.cases or moves_variables(test)):
        after = _swept(after, span, 0.5, part_of(progress, 0.15, 0.45), in_evidence=True)
        during = _swept(during, span, 0.8, part_of(progress, 0.45, 0.7))
        if bound and sampled_bound:
            bound = _swept(bound, span, 0.8, part_of(progress, 0.7, 0.85))
    solved = Solved(constant=test.load)
    if needs_test:
        solved = _needed(after, before.target_beta, part_of(progress, 0.85, 0.95))
    if bound and sampled_bound:
        by_bound = _needed(bound, before.target_beta, part_of(progress, 0.95, 1.0)).safe_value
    reason = bare if isinstance(bare, str) else None
    return Planned(before, solved, reason or by_bound, left_out(test), span, during, after, bound)


@kept(2)
def _before(check: Check, progress: Progress) -> CheckResult:
    """Judge the check without the test, with how likely each of its observations was."""
    with faults_of(check):
        result = judged(check, part_of(progress, 0.0, 0.8))
        if not result.updating:
            return result
        found = with_probabilities(result.model, result.updating, part_of(progress, 0.8, 0.8))
    return replace(result, updating=found)


def _own_problem(model: Model) -> Problem:
    return knowledge_of(model).problem


def _bare_problem(model: Model) -> Problem:
    return _own_problem(model).in_worst_year()


def _roughly_needed(curve: Curve, start: float, progress: Progress) -> float | None:
    """Return about the load at which β meets the target. It only says where to sample."""

    def miss(load: float) -> float:
        try:
            model = curve.model_at(load)
        except InputError:
            return math.inf
        beta = rough_beta(model, progress)  # None if the load cannot be survived
        return math.inf if beta is None else beta - model.settings.target_beta

    misses = {start: miss(start)}
    is_short = misses[start] < 0
    for factor in _ROUGH_FACTORS:
        load = start * factor if is_short else start / factor
        misses[load] = miss(load)
        if (misses[load] < 0) != is_short:
            break
    else:
        return None
    low, high = sorted([*misses][-2:])
    while high > 1.45 * low:
        middle = math.sqrt(low * high)
        misses[middle] = miss(middle)
        low, high = (middle, high) if misses[middle] < 0 else (low, middle)
    rise = misses[high] - misses[low]
    return low + (high - low) * (-misses[low] / rise if math.isfinite(rise) else 0.5)


def _swept(
    curve: Curve,
    span: tuple[float, float],
    width: float,
    progress: Progress,
    in_evidence: bool = False,
) -> Curve:
    """Give the curve its shared samples. `width` is their interval over that of a single β."""

    def problem_at(load: float) -> Problem:
        return curve.problem_of(curve.model_at(load))

    try:
        plan = replace(curve.model_at(span[0]).settings.plan, precision=width * PRECISION)
        return replace(curve, shared=sweep(problem_at, span, plan, progress, in_evidence))
    except InputError:  # the check is not valid at some of these loads
        return curve


def _needed(curve: Curve, target: float, progress: Progress) -> Solved:
    """Find the least load at which the check, sampled on its own, passes."""
    for margin in _MARGINS:
        if (load := _crossing(curve, target + margin, partial(progress, 0.0))) is None:
            break
        loaded = with_constant_value(curve.check, curve.name, load)
        if judged(loaded, progress).status == "pass":
            return Solved(constant=curve.name, value=load, safe_value=load)
    return least_load(curve.check, curve.name, progress)


def _crossing(curve: Curve, beta: float, waiting: Callable[[], None]) -> float | None:
    """Return the load, rounded up, at which the shared samples give this β, if they do."""

    def miss(load: float) -> float:
        waiting()
        found = curve.estimate(load, math.inf)
        return found.beta - beta if found and found.beta is not None else math.nan

    misses = {load: miss(load) for load in (curve.shared.anchors if curve.shared else ())}
    brackets = [(low, high) for low, high in pairwise(misses) if misses[low] < 0 <= misses[high]]
    if not brackets:
        return None
    low, high = brackets[0]
    while high - low > 2e-4 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if miss(middle) >= 0 else (middle, high)
    load = round_toward(high, 1.0, 4)
    return load if curve.estimate(load) else None


@kept(64)
def at_load(test: LoadTest, load: float, progress: Progress) -> AtLoad:
    """Find the three β of a test to this load, and the check's verdict once it is survived.

    A β that the shared samples do not give is sampled on its own.
    """
    plan = planned(test, progress)
    during = _beta(plan.during, load) or betas.during(test, load, part_of(progress, 0.0, 0.3))
    after = _judged(plan, load) or betas.after(test, load, part_of(progress, 0.3, 0.8))
    bound = Beta()
    if plan.bound:
        share, bare = part_of(progress, 0.8, 1.0), plan.bound.check
        bound = _beta(plan.bound, load) or betas.bound(bare, test.load, load, share)
    return AtLoad(load, during, *after, bound)


def _beta(curve: Curve, load: float) -> Beta | None:
    return Beta.of(found) if (found := curve.estimate(load)) else None


def _judged(plan: Planned, load: float) -> tuple[Beta, Status] | None:
    """Return β after the test with its verdict, if the shared samples settle both."""
    if not ((shared := plan.after.shared) and shared.covers(load)):
        return None
    model = plan.after.model_at(load)
    problem, target = _own_problem(model), model.settings.target_beta
    if not (found := shared.estimate(load, problem, PRECISION)) or found.low < target <= found.high:
        return None
    form = replace(plan.before.form, points=())  # the test does not move a pole
    if model.scope.conditions and found.low >= target:  # they must hold at the design point
        if not (point := design_point(shared.posterior(problem, found), model.state)):
            return None
        form = replace(form, points=(point,))
    result = judged_by(model, form, found)
    result = replace(result, code=code_check(model), broken_conditions=broken_conditions(model))
    return Beta.of(found), result.status
