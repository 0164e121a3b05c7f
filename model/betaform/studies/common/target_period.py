"""Keep the target of a study of codes to the period that it was given for."""

from collections.abc import Sequence
from dataclasses import replace

from betaform.analysis.periods import years_text
from betaform.binding.model import bind
from betaform.errors import refusal
from betaform.number_text import fixed
from betaform.project.types import Check
from betaform.studies.common.handover import tidy
from betaform.studies.common.population_fields import PopulationStudy
from betaform.studies.common.reader import NOT_NEGATIVE, Reader
from betaform.studies.results import Offer


def read_period(read: Reader, study: PopulationStudy, checks: Sequence[Check]) -> float | None:
    """Return the years that the target is for, and ask if a check's β is for others."""
    given = read.optional(study, "period", NOT_NEGATIVE)
    aims = {check.name: bind(check).settings for check in checks}
    stated = [(name, own.target_period) for name, own in aims.items() if own.target_period]
    if not stated or read.problems.found:
        return given or None
    first, years = stated[0]
    with read.at("period"):
        if other := next((each for each in stated if each[1] != years), None):
            raise refusal(
                f"The β of '{first}' is for {years_text(years)}, and that of '{other[0]}' for "
                f"{years_text(other[1])}.",
                "One target cannot serve both. Give the checks the same period.",
            )
        if given is not None and given != years:
            beta = tidy(aims[first].target_beta, 4)
            changed = replace(study, target_beta=beta, period=years)
            raise refusal(
                f"The target {f'is for {years_text(given)}' if given else 'has no period'}, but "
                f"the β of '{first}' is for {years_text(years)}.",
                "Which target holds for that period?",
                missing=True,
                question=Offer(f"Take β {aim_text(beta, years)}", changed_study=changed),
            )
    return years


def aim_text(beta: float, years: float | None) -> str:
    """Write a target with its period, such as `3.80 in 50 years`."""
    return f"{fixed(beta)} {period_text(years)}"


def period_text(years: float | None) -> str:
    """Write the period that follows a β, such as `in 50 years`."""
    return f"in {years_text(years)}" if years else "(no period stated)"
