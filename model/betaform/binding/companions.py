"""Decide what the other variable loads are while one of them leads."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from betaform.binding.conversion import require_positive, stated_intervals
from betaform.binding.entries import Values
from betaform.distributions.base import Fixed
from betaform.distributions.specification import Specified, over_share, specify
from betaform.errors import Problems, refusal
from betaform.numerics import Array, floats
from betaform.project.types import Check, Variable


def leaders(check: Check) -> tuple[str, ...]:
    """Name the variable loads that lead in turn, if the check combines two or more.

    The parts of a group lead together, under the name of the first.
    """
    firsts: dict[str, str] = {}
    combines = check.combine and not check.is_yearly  # year by year, the maxima add
    for variable in (each for each in check.variables if combines and each.is_variable_action):
        firsts.setdefault(
            f"group {variable.group}" if variable.group else variable.name, variable.name
        )
    return tuple(firsts.values()) if len(firsts) > 1 else ()


def at_their_maxima(check: Check, leading: str) -> set[str]:
    """Name the leading load, its other parts, and the loads that only ever act in its place."""
    loads = [variable for variable in check.variables if variable.is_variable_action]
    group = check.variables_by_name()[leading].group
    parts = [load for load in loads if load.name == leading or (group and load.group == group)]
    labels = {part.exclusive for part in parts}
    rivals = [load for load in loads if load.exclusive and labels == {load.exclusive}]
    return {load.name for load in (*parts, *rivals)}


def with_companions(
    check: Check,
    variables: Mapping[str, Specified],
    values: Values,
    leading: str,
    problems: Problems,
) -> dict[str, Specified]:
    """Reduce each companion load from its maximum over the period to its value beside the leader.

    By Turkstra a companion takes its value in one of its own intervals. By Ferry Borges and
    Castanheta it takes its maximum over one of the leader's, where those are longer.
    """
    loads = {v.name: v for v in check.variables if v.is_variable_action and v.name in variables}
    counts: dict[str, Array] = {}
    explicit: dict[str, Specified] = {}
    for name, variable in loads.items():
        with problems.at(variable=name, field="companion_mean"):
            if variable.companion_mean is not None or variable.companion_std is not None:
                explicit[name] = _explicit(variable, variables[name], values)
        with problems.at(variable=name, field="intervals"):
            needed = name not in explicit or check.combine == "ferry-borges"
            if (count := _intervals(variable, variables[name], values)) is not None:
                counts[name] = count
            elif needed and variable.companion_mean is None and variable.intervals is None:
                raise refusal(
                    "Give the number of intervals, or the companion itself.", missing=True
                )
    changed = dict(variables)
    for name in loads.keys() - at_their_maxima(check, leading):
        maximum = variables[name].distribution
        if name in explicit:
            changed[name] = explicit[name]
        elif name in counts and not isinstance(maximum, Fixed):
            count = counts[name]
            if check.combine == "ferry-borges":
                count = np.minimum(count, counts.get(leading, 1.0))
            with problems.at(variable=name):
                require_positive(variables[name])
                changed[name] = over_share(variables[name], _share(variables[name]) / count)
    return changed


def _share(load: Specified) -> Array:
    """Return the reference period over the period that the load is given for."""
    return floats(1.0) if load.share is None else load.share


def _intervals(variable: Variable, load: Specified, values: Values) -> Array | None:
    """Count the independent values that the load takes in the reference period."""
    if variable.intervals is not None:
        count = stated_intervals(variable, values)
    elif (count := load.values.get("repetitions")) is not None:
        if np.any((count < 1) | (count > 1e6)):
            raise refusal("The number of intervals must be from 1 to a million.")
    elif np.all(_share(load) > 1):
        count = floats(1.0)  # each period that it is given for is one
    return None if count is None else floats(np.maximum(count * _share(load), 1.0))


def _explicit(variable: Variable, own: Specified, values: Values) -> Specified:
    """Specify a companion by its own moments, with the load's family, response and xk."""
    mean, std = (
        values.of(entry, variable.name)
        for entry in (variable.companion_mean, variable.companion_std)
    )
    if mean is None or std is None or own.absent:
        return own
    keys = (*own.family.required_keys, *own.family.optional_keys, "response_cov")
    given = {key: value for key, value in own.values.items() if key in keys}
    companion = specify(variable.distribution, {**given, "mean": mean, "std": std})
    return replace(companion, characteristic=own.characteristic)
