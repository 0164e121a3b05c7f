"""Validate a check that is followed year by year: its age, and which loads are drawn anew."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from betaform.binding.conversion import stated_intervals
from betaform.binding.entries import Values, following, names_used
from betaform.binding.space import Pair
from betaform.distributions.base import Fixed
from betaform.distributions.specification import Specified
from betaform.errors import Problems, located, not_one_of, refusal
from betaform.formula.units import parse_unit
from betaform.numerics import Array, floats
from betaform.project.types import Check, Variable

MOST_YEARS = 1000
_MOST_SPANS = 4


@dataclass(frozen=True)
class Clock:
    """The clock is the constant that holds the structure's age. Without one, ages start now."""

    name: str = ""
    age: float = 0.0  # in years
    per_year: float = 1.0  # of the constant's own unit

    def at(self, ages: float | Array) -> dict[str, Array]:
        """Return the constant's value at these ages in years, by its name, if there is one."""
        return {self.name: floats(ages) * self.per_year} if self.name else {}


def read_clock(check: Check, entries: Values, used: Collection[str]) -> Clock:
    """Read the structure's present age, from the constant that `time` names.

    Raises InputError unless that is a plain constant that only formulas follow.
    """
    if not (name := check.time):
        return Clock()
    constants = {constant.name: constant for constant in check.constants}
    with located(field="time"):
        if name in check.names() and name not in constants:
            raise refusal(f"'{name}' is no constant, so it cannot be the present age.")
        if name not in constants:
            raise not_one_of("constant", name, constants)
    own = constants[name]
    with located(constant=name):
        if own.action or own.by_duration or own.kind in ("model", "partial-factor"):
            hint = "Make it a coefficient."
            raise refusal("The age is neither an action nor a factor.", hint, field="kind")
        per_year = _per_year(own.unit, check.units == "convert")
        ages = entries.constants.get(name, floats(0.0)) / per_year
        if np.any(ages < 0):
            raise refusal("An age cannot be negative.")
    _require_only_formulas_follow(check, used)
    return Clock(name, float(np.max(ages)), per_year)


def _per_year(unit: str, converts: bool) -> float:
    year, own = parse_unit("year"), None
    with Problems().at():  # a label may be any text
        own = parse_unit(unit) if unit.strip() else None
    is_time = own is not None and own.dimension == year.dimension
    if own and converts and not is_time:
        raise refusal(f"An age is a time, and cannot be in {unit}.", field="unit")
    return year.factor / own.factor if own and is_time else 1.0


def _require_only_formulas_follow(check: Check, used: Collection[str]) -> None:
    """Refuse a constant or a distribution that uses the age, since it is computed only once."""
    aging = following(check, check.time)
    cause = f"This uses the age '{check.time}', but would keep its present value in every year."
    for constant in check.constants + check.factors:
        entries = (constant.value, *(entry for _, entry in constant.by_duration))
        if constant.name in used and any(names_used(entry) & aging for entry in entries):
            raise refusal(cause, "Make it a step.", constant=constant.name)
    for variable in (each for each in check.variables if each.name in used):
        for key, entry in variable.entries().items():
            if names_used(entry) & aging:
                hint = "Put the change with age into a step or into the limit state."
                raise refusal(cause, hint, variable=variable.name, field=key)


def period_in_years(check: Check, part: int | None, years: float | None) -> int:
    """Return the target's period of a check or its mode `part`, which must be whole years."""
    own = None if part is None or check.modes[part].target_period is None else check.modes[part]
    return whole_years(years, "target_period", own.name if own else None)


def whole_years(years: float | None, field: str | None = None, mode: str | None = None) -> int:
    """Return a period that is followed year by year. Raises InputError unless it is whole."""
    if years is None:
        cause = "Give the target's period: with an age or years survived, β is for the next years."
        raise refusal(cause, missing=True, field=field, mode=mode)
    if abs(years - round(years)) > 1e-9 or not 1 <= round(years) <= MOST_YEARS:
        cause = f"This is followed year by year, so it must be whole years, from 1 to {MOST_YEARS}."
        raise refusal(cause, field=field, mode=mode)
    return round(years)


def comes_anew(variable: Variable, specified: Specified) -> bool:
    """Tell whether this is a random load whose future values are not those of the past."""
    in_time = variable.is_variable_action or (not variable.action and variable.period is not None)
    return in_time and not isinstance(specified.distribution, Fixed)


def held_spans(
    loads: Mapping[Variable, Specified], periods: Mapping[str, float], entries: Values
) -> dict[str, float]:
    """Return the years for which each load keeps one value, where that is more than one."""
    spans = {}
    for variable, specified in loads.items():
        with located(variable=variable.name):
            if specified.values.get("response_cov", 0.0):
                raise refusal(
                    "Year by year, it is not known whether the response scatters anew or stays.",
                    "Multiply the load by a variable of its own: a model factor if it stays.",
                    field="response_cov",
                )
            if (count := stated_intervals(variable, entries)) is not None:
                years = periods[variable.name] * specified.values.get("repetitions", 1.0)
                if (span := float(years / count)) > 1 + 1e-9:
                    spans[variable.name] = span
    if len(set(spans.values())) > _MOST_SPANS:
        cause = f"The loads have more than {_MOST_SPANS} different intervals of over a year."
        raise refusal(cause, variable=next(iter(spans)), field="intervals")
    return spans


def require_like_times(
    pairs: Collection[Pair],
    tied: Collection[tuple[str, ...]],
    renewed: Mapping[str, float | None],
) -> None:
    """Refuse a correlation or a group of variables that take new values at different times.

    `renewed` has the years between a variable's values, or None if it never changes.
    """
    links = [pair[:2] for pair in pairs] + [(group[0], n) for group in tied for n in group[1:]]
    for first, second in links:
        if first in renewed and second in renewed and renewed[first] != renewed[second]:
            raise refusal(
                f"'{first}' and '{second}' go together, but they are not drawn anew at the same "
                "times.",
                "Give what they share a variable of its own, and use it in the formula.",
                field="correlations",
                between=(first, second),
            )
