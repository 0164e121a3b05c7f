"""Take values from checks into studies, and hand results back."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from betaform.analysis.results import CheckResult
from betaform.binding.variables import valid_variables
from betaform.distributions.specification import Specified
from betaform.editing.choices import released
from betaform.errors import refusal
from betaform.formula.tokens import is_name
from betaform.formula.units import parse_unit
from betaform.library.variables import with_variables
from betaform.project.entries import Entry
from betaform.project.types import ACTION_KEYS, PERMANENT_ACTIONS, Check, Constant, Mode, Variable

# What the user says that a variable is, as against how it is distributed.
DECLARED_KEYS = ("role", "kind", "action", *ACTION_KEYS)


def tidy(value: float, digits: int = 6) -> float:
    """Round to significant digits, so that a computed input reads like a typed one."""
    return float(f"{value:.{digits}g}")


def leading(result: CheckResult, role: str) -> list[str]:
    """List the random variables of one role by name, starting with the largest α.

    Model factors are left out, unless there is nothing else.
    """
    names = [
        name for name, v in result.variables.items() if v.role == role and v.std > 0 and v.mean > 0
    ]
    given = result.model.check.variables_by_name()
    names = [name for name in names if given[name].kind != "model"] or names
    # Where nothing is declared, a quantity with a unit is the likelier start than a bare factor.
    names = [name for name in names if given[name].unit or given[name].action] or names
    names = [name for name in names if bool(given[name].action) == (role == "load")] or names
    return sorted(names, key=lambda name: -abs(result.variables[name].alpha or 0.0))


def given_numbers(variable: Specified) -> dict[str, float]:
    """Return the values of the keys that define a variable, such as its mean and CoV."""
    return {key: float(value) for key, value in variable.values.items()}


def r_and_s_check(
    name: str,
    description: str,
    resistance: Variable,
    load: Variable,
    size: float,
    target_beta: float,
) -> Check:
    """Make a check whose resistance is `size` times the variable R, and solve for that size."""
    return Check(
        name=name,
        description=description,
        modes=(Mode(resistance=f"size*{resistance.name}", load=load.name),),
        target_beta=target_beta,
        solve_for="size",
        constants=(Constant(name="size", value=tidy(size), description="scales R"),),
        variables=(resistance, load),
    )


def years_of(variable: Variable, check: Check) -> float:
    """Return the years that a load is the maximum over: its own, the target's, or else 50."""
    period, count, target = variable.period, variable.repetitions or 1, check.target_period
    if isinstance(period, int | float) and isinstance(count, int | float) and period * count > 0:
        return period * count
    return target if isinstance(target, int | float) and target > 0 else 50.0


def derives_periods(check: Check) -> bool:
    """Tell whether the check converts its loads' periods, as any with a code is meant to."""
    return check.has_code or check.periods == "convert"


def _intervals(old: Variable, new: Variable, check: Check) -> Entry:
    """Rescale a load's intervals to its new period, within which they are counted.

    If the check does not convert periods they never grow, which errs on the safe side.
    """
    share = years_of(new, check) / years_of(old, check)
    if old.intervals is None or share == 1 or (share > 1 and not derives_periods(check)):
        return old.intervals
    if isinstance(old.intervals, str):
        return f"max(1, ({old.intervals})*{share:.10g})"
    return max(1.0, tidy(old.intervals * share, 10))


def _with_meaning_of_xk(new: Variable, old: Variable, check: Check) -> Variable:
    """Give the new variable the xk that the code check means, if the check has a code.

    A material keeps its fractile, or its mean if that was its xk. Anything else keeps its value,
    unless the new variable brings one.
    """
    given = valid_variables(check).get(old.name)
    if not check.has_code or not given or new.characteristic is not None:
        return new
    if old.kind == "material":
        if old.fractile is not None:
            return replace(new, fractile=old.fractile, bias=None)
        is_mean = math.isclose(float(given.characteristic), float(given.distribution.mean))
        return replace(new, fractile=None, bias=1.0) if is_mean else new
    xk = float(given.characteristic)
    if check.units == "convert":
        xk *= parse_unit(old.unit).factor / parse_unit(new.unit).factor
    if not xk:
        return new
    bias = tidy(new.mean / xk, 10) if isinstance(new.mean, int | float) else None
    return replace(new, characteristic=tidy(xk, 10), bias=bias, mean=None, fractile=None)


def add_or_replace_variable(variable: Variable) -> Callable[[Check], Check]:
    """Return an edit that adds the variable, or replaces the distribution of one so named.

    All that was declared of the old one stays: its role, kind, action, group, duration and ψ.
    """

    def put(check: Check) -> Check:
        if not (old := check.variables_by_name().get(variable.name)):
            return with_variables(check, [variable])
        if old.companion_mean is not None:
            hint = "Empty it first, and then give one that suits the new load."
            raise refusal(
                f"'{old.name}' has a companion of its own, which may no longer hold.", hint
            )
        lasts = old.kind or (check.has_code and old.action in PERMANENT_ACTIONS)
        if lasts and variable.period is not None:
            cause = f"'{old.name}' is no variable action, but this is a maximum over time."
            raise refusal(cause, "Give the study's variable another name.")
        declared: dict[str, Any] = {key: getattr(old, key) for key in DECLARED_KEYS}
        new = replace(variable, unit=variable.unit or old.unit, **declared)
        new = replace(_with_meaning_of_xk(new, old, check), intervals=_intervals(old, new, check))
        return with_variables(check, [new])

    return put


def replace_variable_keeping_response(variable: Variable) -> Callable[[Check], Check]:
    """Return an edit like `add_or_replace_variable` that keeps the old response factor too.

    The variable is released from any grade that filled it.
    """

    def put(check: Check) -> Check:
        old = check.variables_by_name().get(variable.name, variable)
        new = replace(variable, response_cov=old.response_cov)
        return released(add_or_replace_variable(new)(check), variable.name)

    return put


def set_target(beta: float, period: float | None = None) -> Callable[[Check], Check]:
    """Return an edit that gives a check this target β and, if given, this period in years."""

    def put(check: Check) -> Check:
        modes = tuple(  # one with its own target keeps the period that this refers to
            replace(mode, target_period=check.target_period)
            if period and mode.has_target and mode.target_period is None
            else mode
            for mode in check.modes
        )
        return replace(
            check,
            modes=modes,
            target_beta=tidy(beta, 4),
            target_pf=None,
            target_source="",
            target_class="",
            target_for="",
            target_given_for=None,
            target_period=period or check.target_period,
        )

    return put


def require_name(name: str) -> None:
    """Raise InputError unless a formula could use this as a variable's name."""
    if not is_name(name):
        raise refusal("This cannot be a variable's name.", "Use letters, digits and underscores.")
