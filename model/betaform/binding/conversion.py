"""Bring each load to the period that the target refers to."""

from collections.abc import Collection, Mapping

import numpy as np

from betaform.binding.entries import Values
from betaform.distributions.base import Fixed
from betaform.distributions.specification import Specified, over_share
from betaform.errors import Problems, refusal
from betaform.numerics import Array, floats
from betaform.project.types import Check, Variable


def read_periods(check: Check, entries: Values, problems: Problems) -> dict[str, float]:
    """Read the years of one repetition of each load that states them."""
    periods = {}
    for variable in (variable for variable in check.variables if variable.period is not None):
        with problems.at(variable=variable.name, field="period"):
            if (years := entries.of(variable.period)) is not None:
                if years.ndim or not 1e-6 <= years <= 1e7:
                    raise refusal("The period must be a number of years above zero.")
                periods[variable.name] = float(years)
    return periods


def stated_intervals(variable: Variable, entries: Values) -> Array | None:
    """Read how many independent values a load takes in the period that it is given for."""
    count = None if variable.intervals is None else entries.of(variable.intervals)
    if count is not None and np.any((count < 1) | (count > 1e6)):
        raise refusal("The number of intervals must be from 1 to a million.", field="intervals")
    return count


def converted_loads(
    check: Check,
    variables: Mapping[str, Specified],
    periods: Mapping[str, float],
    years: float,
    used: Collection[str],
    entries: Values,
    problems: Problems,
) -> dict[str, Specified]:
    """Convert each random load that varies in time to its maximum in `years`. Its xk stays."""
    converted = {}
    for variable in check.variables:
        name, given = variable.name, variables.get(variable.name)
        varies = variable.is_variable_action or (not variable.action and name in periods)
        if not varies or name not in used or not given or isinstance(given.distribution, Fixed):
            continue
        with problems.at(variable=name, field="period"):
            if variable.period is None:
                raise refusal(
                    f"Give the period of '{name}': the years that it is the maximum of.",
                    "That is 1 for annual maxima, and 50 for a 50-year maximum.",
                    missing=True,
                )
            if name in periods:
                share = years / (periods[name] * given.values.get("repetitions", floats(1.0)))
                if (intervals := stated_intervals(variable, entries)) is not None:
                    share = np.maximum(share, 1 / intervals)  # a value holds for its interval
                converted[name] = _over(given, floats(share))
    return converted


def require_positive(load: Specified) -> None:
    """Refuse a negative load, whose maximum over time would be its mildest value."""
    if np.any(load.distribution.from_u(floats(0.0)) < 0):
        cause = "A load over time is a maximum, and that of a negative load is its mildest."
        raise refusal(cause, "Give its size, and put the minus sign in the formula.")


def _over(load: Specified, share: Array) -> Specified:
    if np.all(abs(share - 1) < 1e-9):
        return load
    require_positive(load)
    return over_share(load, share)
