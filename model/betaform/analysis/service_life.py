"""Compute a check's β in each of the coming years, with and without its observations."""

from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.updating import knowledge_of, naming_the_impossible, without_evidence
from betaform.binding.model import Model, bind
from betaform.numerics import Array
from betaform.progress import Progress, part_of
from betaform.project.types import Check, Constant
from betaform.reliability.updating.curves import Curve, Life, life_curves


@dataclass(frozen=True, eq=False)
class ServiceLifeCurves:
    """These curves give β against age. Year n ends at the age n, and is evaluated there."""

    ages: Array
    updated: Life
    prior: Life | None  # without the observations, if there are any


@dataclass(frozen=True)
class RemainingLife:
    """This counts the years before the annual β first misses its target, or is None if never."""

    years: int | None
    # By the two ends of β's 95% interval.
    least: int | None
    most: int | None


def over_years(check: Check, years: int, part: int | None) -> Model:
    """Bind one part of a check so that it is followed year by year, for so many years."""
    modes = tuple(replace(mode, target_period=None) for mode in check.modes)
    check = replace(check, modes=modes, target_period=float(years), solve_for="", method="auto")
    if not check.is_yearly:
        name = "age" + "_" * max(map(len, check.names()), default=0)  # unlike any of its names
        clock = Constant(name=name, value=0.0, kind="coefficient")
        check = replace(check, time=name, constants=(*check.constants, clock))
    return bind(check, part=part)


def service_life(model: Model, progress: Progress) -> ServiceLifeCurves:
    """Compute the curves of β over the period of a model from `over_years`."""
    knowledge, plan = knowledge_of(model), replace(model.settings.plan, target=None)
    middle, prior = 0.6 if knowledge.observations else 1.0, None
    with naming_the_impossible(model, progress):
        updated = life_curves(knowledge.problem, plan, part_of(progress, 0.0, middle))
    if knowledge.observations:
        unknown = knowledge_of(without_evidence(model)).problem
        prior = life_curves(unknown, plan, part_of(progress, middle, 1.0))
    ages = knowledge.clock.age + np.arange(1, knowledge.problem.future.count + 1)
    return ServiceLifeCurves(ages, updated, prior)


def remaining_life(annual: Curve, target: float) -> RemainingLife:
    """Count the years before the annual β first misses the target.

    A year in which no sample fails counts only if its β is known to exceed the target.
    """

    def years(betas: Array) -> int | None:
        missed = ~(betas >= target)
        return int(missed.argmax()) if missed.any() else None

    known = np.where(annual.beta == np.inf, annual.low, annual.beta)
    return RemainingLife(years(known), years(annual.low), years(annual.high))
