"""Compute the annual and cumulative β against age, and the life that remains."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from betaform.analysis.assessment import updated
from betaform.analysis.conditions import broken_conditions
from betaform.analysis.diagnostic import Diagnostic
from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.analysis.service_life import (
    RemainingLife,
    ServiceLifeCurves,
    over_years,
    remaining_life,
    service_life,
)
from betaform.analysis.updating import knowledge_of, with_probabilities
from betaform.binding.ages import MOST_YEARS
from betaform.binding.model import Model, bind
from betaform.diagnostics.method import about_method
from betaform.diagnostics.observations import about_observations
from betaform.diagnostics.sheets import about_conditions
from betaform.errors import refusal
from betaform.keeping import kept
from betaform.number_text import fixed, listed, rounded
from betaform.progress import LONG_WORK, Progress, part_of
from betaform.project.notes import without_notes
from betaform.project.types import Check, Project
from betaform.reliability.updating.curves import Life
from betaform.studies.common.one_check import check_named, faults_of
from betaform.studies.common.reader import BETA, YEARS, Reader
from betaform.studies.results import StudyResult
from betaform.studies.service_life import ServiceLife, views

_WIDE = 0.1  # half the 95% interval of an annual β that is worth a warning
_OF_ANY_TARGET = ("pole", "undefined", "methods-disagree", "not-covered")  # on the method
_FAR = 2.0  # above the target, where the precision of β matters to nobody
_NO_SURVIVAL = (
    "No years survived reach the present age. So the first year counts structures that would have "
    "failed by now, and the remaining life may be far too short. Add the years that it has "
    "survived as an observation."
)


def default() -> ServiceLife:
    """Return a new study, which is still to be given its check."""
    return ServiceLife(name="Service life", until=100, annual_target=4.2)


def from_check(result: CheckResult) -> ServiceLife:
    """Start a study of the check's next 50 years. A target that is annual already is kept."""
    model = result.model
    age = model.knowledge.clock.age if model.knowledge else 0.0
    return ServiceLife(
        name="Service life",
        check=result.name,
        until=float(math.ceil(age) + 50),
        annual_target=result.target_beta if model.settings.target_period == 1 else None,
    )


def evaluate(study: ServiceLife, project: Project, progress: Progress) -> StudyResult:
    """Follow the check year by year, with and without its observations."""
    read = Reader()
    until, target = read.number(study, "until", YEARS), read.number(study, "annual_target", BETA)
    with read.at("check"):
        check = check_named(study.check, project)
    read.finish()
    model, curves, found = _followed(without_notes(check), study.mode, until, progress)
    life = remaining_life(curves.updated.annual, target)
    before = remaining_life(curves.prior.annual, target) if curves.prior else None
    data = {"years": curves.ages.tolist(), "annual_target": target, **_data(curves.updated, life)}
    data["prior"] = curves.prior and before and _data(curves.prior, before)
    length = _life_text(life.years, curves)
    axis = "Age, years" if check.time else "Years from now"
    drawn = [each.text for each in found if each.code == "year-by-year"]
    doubts = [each.text for each in found if each.severity != "note"]
    if not knowledge_of(model).survival_is_counted:
        doubts.append(_NO_SURVIVAL)
    return StudyResult(
        headline=f"Remaining life: {length} at an annual β of {fixed(target)}",
        summary=" ".join([*_summary(check, model, curves, life, before), *drawn]),
        data=data,
        tables={"β of each year": views.table(curves, axis)},
        figures={
            "Annual β": lambda _: views.annual_figure(curves, axis, target, life),
            "Cumulative β": lambda _: views.cumulative_figure(curves, axis),
        },
        warnings=(*doubts, *_imprecision(curves, target)),
    )


@kept(4)
def _followed(
    check: Check, mode: str, until: float, progress: Progress
) -> tuple[Model, ServiceLifeCurves, list[Diagnostic]]:
    """Do all the sampling, none of which depends on the annual target."""
    model = _model(check, mode, until)
    progress(LONG_WORK)
    curves = service_life(model, part_of(progress, 0.0, 0.8))
    return model, curves, _diagnostics(model, part_of(progress, 0.8, 1.0))


def _model(check: Check, mode: str, until: float) -> Model:
    apart = {each.name: number for number, each in enumerate(check.modes) if each.has_target}
    if mode and mode not in apart:
        hint = f"Those that have are {listed(list(apart))}." if apart else "Leave this empty."
        raise refusal(f"'{mode}' is no mode with its own target.", hint, field="mode")
    if not mode and len(apart) == len(check.modes) > 1:
        raise refusal(
            f"Name the mode to follow: {listed(list(apart))}.", field="mode", missing=True
        )
    with faults_of(check):
        knowledge = bind(check).knowledge
        age = knowledge.clock.age if knowledge else 0.0
        if 1 <= (years := math.floor(until - age + 1e-9)) <= MOST_YEARS:
            return over_years(check, years, apart.get(mode))
    cause = f"It must be from 1 to {MOST_YEARS} years after the present age of {rounded(age)}."
    raise refusal(cause, field="until")


def _data(curves: Life, life: RemainingLife) -> dict[str, Any]:
    return {
        "beta_annual": curves.annual.beta.tolist(),
        "beta_annual_interval": np.column_stack([curves.annual.low, curves.annual.high]).tolist(),
        "beta_cumulative": curves.cumulative.beta.tolist(),
        "remaining_life": life.years,
        "remaining_life_interval": [life.least, life.most],
    }


def _life_text(years: int | None, curves: ServiceLifeCurves) -> str:
    if years is None:
        return f"at least {years_text(len(curves.ages))}"
    return years_text(years) if years else "none"


def _summary(
    check: Check,
    model: Model,
    curves: ServiceLifeCurves,
    life: RemainingLife,
    before: RemainingLife | None,
) -> list[str]:
    words = []
    if life.least != life.most:
        ends = (_life_text(years, curves) for years in (life.least, life.most))
        words.append(f"Within the 95% interval of β it is from {' to '.join(ends)}.")
    if before:
        left = "no life" if before.years == 0 else _life_text(before.years, curves)
        words.append(f"Without the observations, {left} would remain.")
    if before and knowledge_of(model).clock.age:
        words.append("The first year then counts structures that would have failed by now.")
    words.append(
        "The annual β is given survival to that year's start, and the cumulative β is from now."
    )
    if len(model.modes) < len(check.modes):
        words.append(f"They are those of {listed([repr(mode.name) for mode in model.modes])}.")
    if not check.time:
        words.append("The check has no age, so years count from now and nothing deteriorates.")
    return words


def _diagnostics(model: Model, progress: Progress) -> list[Diagnostic]:
    """Return what the check itself would say over these years, such as a condition that fails."""
    plan = replace(model.settings.plan, target=None, precision=0.05)
    result = updated(model, plan, progress)
    assert result.updating
    updating = with_probabilities(model, result.updating, progress)
    result = replace(result, updating=updating, broken_conditions=broken_conditions(model))
    method = (each for each in about_method(result) if each.code in _OF_ANY_TARGET)
    return [*about_conditions(result), *about_observations(result), *method]


def _imprecision(curves: ServiceLifeCurves, target: float) -> list[str]:
    annual = curves.updated.annual
    wide = ~(annual.high - annual.low <= 2 * _WIDE) & (annual.low < target + _FAR)
    wide &= (annual.high > 0) & ~((annual.beta == np.inf) & (annual.low > target))
    if not wide.any():
        return []
    return [
        f"In {years_text(int(wide.sum()))}, from year {rounded(curves.ages[wide][0])}, the annual "
        f"β is not known to ±{_WIDE}: see its interval. A larger sample limit (max_samples) in "
        "the check narrows it."
    ]
