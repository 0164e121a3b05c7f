"""Validate a check's target, method and other options."""

import math
from dataclasses import dataclass, replace

from betaform.binding.entries import Values
from betaform.errors import Problems, not_one_of, refusal
from betaform.numerics import beta_of, pf_of
from betaform.project.entries import Entry
from betaform.project.types import COMBINE_RULES, METHODS, SYSTEMS, Check, Mode
from betaform.reliability.sampling import Plan

LARGEST_TARGET = 30.0


@dataclass(frozen=True)
class Settings:
    """The settings hold the target that a β is judged against, and how it is computed."""

    target_beta: float
    judgment_factor: float
    plan: Plan
    target_period: float | None


def read_settings(check: Check, part: int | None, entries: Values, problems: Problems) -> Settings:
    """Read the settings of the system, or of the mode `part` that has its own target.

    Faults go to `problems`, and the settings are then not to be used.
    """

    def number(
        field: str, default: float, least: float, most: float, rule: str, mode: Mode | None = None
    ) -> float:
        entry: Entry = getattr(mode or check, field)
        with problems.at(field=field, mode=mode.name if mode else None):
            value = None if entry is None else entries.of(entry)
            if value is None:
                return default
            if value.ndim:
                raise refusal("This cannot be varied.")
            if not least <= value <= most or ("whole" in rule and value % 1):
                raise refusal(f"It must be {rule}.")
            return float(value)
        return default

    choices = {"method": METHODS, "system": SYSTEMS, "units": ("label", "convert")}
    for field, known in (choices | {"combine": tuple(COMBINE_RULES)}).items():
        with problems.at(field=field):
            if getattr(check, field) not in known:
                raise not_one_of(field, getattr(check, field), known)
    with problems.at(field="periods"):
        if check.periods not in ("", "convert"):
            raise not_one_of("periods", check.periods, ["convert"])
    with problems.at(field="target_beta"):
        needs_target = not all(mode.has_target for mode in check.modes)
        if needs_target and check.target_beta is None and check.target_pf is None:
            raise refusal("Give a target: target_beta or target_pf.", missing=True)
        if check.target_beta is not None and check.target_pf is not None:
            raise refusal("Give either target_beta or target_pf, not both.")
    with problems.at(field="solve_for"):
        _check_solve_for(check)
    pf = number("target_pf", 0.5, 1e-197, 1 - 1e-15, "a probability between 0 and 1")
    target = number("target_beta", beta_of(pf), -8, LARGEST_TARGET, "between −8 and 30")
    nu = number("judgment_factor", 1.0, 1e-6, 1e6, "greater than zero, and is usually 1 or more")
    with problems.at(field="judgment_factor"):
        if nu != 1 and any(mode.g is not None for mode in check.modes):
            hint = "Give resistance and load, or put the factor into g."
            raise refusal("ν multiplies the load, and a single formula g has none.", hint)
    seed = number("seed", 1, 0, 2**53, "a whole number, zero or more")
    samples = number("max_samples", 0, 1000, 1e12, "a whole number from 1000 to 1e12")
    period = number("target_period", 0, 1e-6, 1e7, "a number of years above zero")
    for index, mode in enumerate(check.modes):
        with problems.at(mode=mode.name, field="target_beta"):
            if mode.target_period is not None and not mode.has_target:
                raise refusal("A mode with its own period needs its own target.", missing=True)
        own_target = number("target_beta", target, -8, LARGEST_TARGET, "between −8 and 30", mode)
        own_period = number(
            "target_period", period, 1e-6, 1e7, "a number of years above zero", mode
        )
        if index == part:
            chosen = own_target, own_period
    target, period = (target, period) if part is None else chosen
    return Settings(target, nu, Plan(int(seed), int(samples) or None, target), period or None)


def _check_solve_for(check: Check) -> None:
    name, constants = check.solve_for, [constant.name for constant in check.constants]
    if any(variable.name == name for variable in check.variables):
        hint = "Add a constant, use it as the variable's mean, and solve for that."
        raise refusal(f"'{name}' is a variable, and only a constant can be solved for.", hint)
    if any(step.name == name for step in check.steps if name):
        raise refusal(f"'{name}' is a step, and only a constant can be solved for.")
    if any(constant.name == name and constant.by_duration for constant in check.constants):
        raise refusal(f"'{name}' has a value for each duration, so it cannot be solved for.")
    if name and name not in constants:
        raise not_one_of("constant", name, constants)


def with_target_as(check: Check, field: str) -> Check:
    """Restate the target as `target_beta` or as `target_pf`. A formula is moved unchanged."""
    given = check.target_pf if field == "target_beta" else check.target_beta
    if given is None:
        return check
    if isinstance(given, float):
        converted = beta_of(given) if field == "target_beta" else pf_of(given)
        given = float(f"{converted:.5g}") if math.isfinite(converted) else None
    if field == "target_beta":
        return replace(check, target_beta=given, target_pf=None)
    return replace(check, target_beta=None, target_pf=given)
