"""Sample one β of a proof load: during the test, after it, or without a resistance model."""

import math
from dataclasses import dataclass, replace

from betaform.analysis.assessment import assess_quickly, verified
from betaform.analysis.results import CheckResult, Solved, Status
from betaform.analysis.updating import knowledge_of, naming_the_impossible
from betaform.binding.model import Model, bind
from betaform.editing.checks import with_constant_value
from betaform.errors import InputError
from betaform.progress import LONG_WORK, Progress, part_of
from betaform.project.types import Check
from betaform.reliability.estimate import Estimate
from betaform.reliability.updating.problem import Inequality, Problem
from betaform.reliability.updating.sampler import update
from betaform.reliability.updating.years import Years
from betaform.studies.common.solving import solved_for_target
from betaform.studies.proof_load.inputs import LoadTest

FOR_A_PLOT = 0.04  # half the 95% interval of β


@dataclass(frozen=True)
class Beta:
    """This holds a verified β with its 95% interval. It is NaN where it is not known."""

    value: float = math.nan
    low: float = math.nan
    high: float = math.nan

    @property
    def is_negative(self) -> bool:
        """Say whether failure is likelier than not. If all samples fail, only `high` is known."""
        return self.value < 0 or self.high < 0

    @staticmethod
    def of(estimate: Estimate | None) -> "Beta":
        """Return what a verifying method found."""
        if not estimate:
            return Beta()
        return Beta(
            math.nan if estimate.beta is None else estimate.beta, estimate.low, estimate.high
        )


@dataclass(frozen=True)
class AtLoad:
    """This says what a test to one load risks and gains."""

    load: float
    during: Beta
    after: Beta
    status: Status | None  # of the check afterwards; None if the test cannot be survived
    bound: Beta


def judged(check: Check, progress: Progress, for_plot: bool = False) -> CheckResult:
    """Return the verified result of a check, without its details."""
    progress(LONG_WORK)
    model = bind(check)
    plan = replace(model.settings.plan, target=None, precision=FOR_A_PLOT) if for_plot else None
    return verified(assess_quickly(model, part_of(progress, 0.0, 0.0)), progress, plan)


def during(test: LoadTest, load: float, progress: Progress, for_plot: bool = False) -> Beta:
    """Find the β of failing in a test to this load, given the other observations."""
    progress(LONG_WORK)
    model = bind(test.survived(load))
    plan = replace(model.settings.plan, target=None)
    plan = replace(plan, precision=FOR_A_PLOT) if for_plot else plan
    with naming_the_impossible(model, progress):
        return Beta.of(update(problem_during(model), plan, progress).estimate)


def problem_during(model: Model) -> Problem:
    """Return the problem in which the model's last observation, the test, is still to come."""
    problem = knowledge_of(model).problem
    *others, own = problem.evidence
    assert isinstance(own, Inequality)
    return replace(problem, evidence=tuple(others), future=Years(own.margin, problem.parameters))


def after(
    test: LoadTest, load: float, progress: Progress, for_plot: bool = False
) -> tuple[Beta, Status | None]:
    """Find the check's β and its verdict once this load is survived, if it can be."""
    try:
        result = judged(test.survived(load), progress, for_plot)
    except InputError:  # no values of the variables survive it
        return Beta(), None
    return Beta.of(result.verification), result.status


def bound(bare: Check, name: str, load: float, progress: Progress, for_plot: bool = False) -> Beta:
    """Find the β of the check without its resistance model, with its constant `name` at `load`."""
    return Beta.of(judged(with_constant_value(bare, name, load), progress, for_plot).verification)


def least_load(check: Check, name: str, progress: Progress) -> Solved:
    """Find the least value of the constant `name` at which the check meets its target."""
    start = judged(replace(check, solve_for=name), part_of(progress, 0.0, 0.1))
    return solved_for_target(start, part_of(progress, 0.1, 1.0), rising=True)
