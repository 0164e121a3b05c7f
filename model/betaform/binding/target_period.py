"""Ask whether a target that was given for one period is meant for another."""

from dataclasses import dataclass

from betaform.errors import Problem
from betaform.number_text import rounded
from betaform.project.entries import Entry
from betaform.project.types import Check, Mode


@dataclass(frozen=True)
class OtherPeriod:
    """The question is whether the target holds for its new period too."""

    mode: int | None = None  # the one with its own target, or None for the check's


def period_of(check: Check, holder: Check | Mode) -> Entry:
    """Give the period of a check's or a mode's target. A mode without one has the check's."""
    return check.target_period if holder.target_period is None else holder.target_period


def about_period(check: Check) -> list[Problem]:
    """Ask about each target that was given for another period than it has now."""
    holders: list[tuple[int | None, Check | Mode]] = [(None, check), *enumerate(check.modes)]
    return [
        Problem(
            cause=f"The target was given for {_years(own.target_given_for)}. Is it meant for "
            f"{_years(period_of(check, own))}?",
            mode=None if number is None else own.name,
            field="target_period",
            missing=True,
            question=OtherPeriod(number),
        )
        for number, own in holders
        if own.target_given_for not in (None, period_of(check, own))
    ]


def _years(period: Entry) -> str:
    if period is None:
        return "any period"
    count = period if isinstance(period, str) else rounded(period)
    return f"{count} year{'' if period == 1 else 's'}"
