"""Edit a check's inputs: what each is declared to be, and whether it scatters."""

import re
from dataclasses import fields, replace
from functools import partial
from typing import Any

from betaform.distributions.specification import Specified
from betaform.editing.checks import with_constant, with_variable, without_blank
from betaform.editing.choices import tied_to
from betaform.errors import not_one_of
from betaform.project.entries import Entry
from betaform.project.names import without
from betaform.project.types import (
    ACTION_KEYS,
    ACTIONS,
    INPUT_KINDS,
    PERMANENT_ACTIONS,
    Check,
    Constant,
    Input,
    Variable,
)

# What an input can be declared to be. No kind has the name of an action.
MEANINGS = {**INPUT_KINDS, **ACTIONS}
_GROUPS = ("geometry", "material", "action", "model", "coefficient", "partial-factor")
# A unit starts with a letter or °. After a space it may be a reciprocal, as 1/year is.
_VALUE_AND_UNIT = re.compile(
    r"([-+−]?[\d.,]+(?:[eE][-+]?\d+)?)\s*((?:(?<=\s)1\s*/\s*\(?)?(?:[^\W\d_]|°).*)"
)


def group_of(check: Check, item: Input) -> int:
    """Return the position of the input's group on the sheet. Undeclared inputs follow the rest.

    A catalogue's constants come last of all, since they are seldom typed.
    """
    if isinstance(item, Constant) and tied_to(check, item.name):
        return len(_GROUPS) + 1
    group = "action" if item.action else item.kind
    return _GROUPS.index(group) if group in _GROUPS else len(_GROUPS)


def in_sheet_order(check: Check) -> tuple[Variable | Constant, ...]:
    """Return the variables and constants grouped by kind, or as given if the check has no code."""
    inputs: tuple[Variable | Constant, ...] = (*check.variables, *check.constants)
    return tuple(sorted(inputs, key=partial(group_of, check))) if check.has_code else inputs


def input_named(check: Check, name: str) -> Variable | Constant:
    """Return the variable, constant or factor with this name."""
    return next(item for item in check.inputs() if item.name == name)


def with_input(check: Check, item: Variable | Constant) -> Check:
    """Put an input in the place of the one with its name, whether that scatters or not."""
    name, is_variable = item.name, isinstance(item, Variable)
    if isinstance(input_named(check, name), Variable) != is_variable:
        # Only a variable has correlations, and only a constant can be solved for.
        check = replace(
            check,
            variables=tuple(v for v in check.variables if v.name != name),
            constants=tuple(c for c in check.constants if c.name != name),
            correlations=tuple(pair for pair in check.correlations if name not in pair[:2]),
            solve_for="" if check.solve_for == name else check.solve_for,
        )
    holder = "variables" if is_variable else "constants"
    rows = getattr(check, holder)
    if all(row.name != name for row in rows):
        rows = (*rows, item)
    changes: dict[str, Any] = {holder: tuple(item if row.name == name else row for row in rows)}
    return replace(check, **changes)


def declarations_of(item: Input) -> dict[str, Any]:
    """Return the fields that variables and constants have in common, by key."""
    return {field.name: getattr(item, field.name) for field in fields(Input)}


def declared(item: Variable | Constant, meaning: str) -> Variable | Constant:
    """Give the input this kind or action, and drop the details that no longer apply to it."""
    if meaning not in MEANINGS:
        raise not_one_of("kind or action", meaning, filter(None, MEANINGS))
    action = meaning if meaning in ACTIONS else ""
    changes: dict[str, Any] = {"kind": "" if action else meaning, "action": action}
    if changes["kind"] != item.kind:
        changes["kind_confirmed"] = False
    if not action or action in PERMANENT_ACTIONS:
        blank = Input(name="")
        changes |= {k: getattr(blank, k) for k in ACTION_KEYS if not (action and k == "group")}
    if isinstance(item, Variable) and changes["kind"]:
        changes["period"] = None
    return replace(item, **changes)


def as_variable(check: Check, name: str, distribution: str) -> Check:
    """Let a constant scatter. Its value becomes xk in a code check, and otherwise the mean."""
    constant = input_named(check, name)
    if isinstance(constant, Variable):
        return check
    with_variable(without(check, [name]), name)  # refuses one too many
    size: dict[str, Any] = {"characteristic" if check.has_code_check else "mean": constant.value}
    variable = Variable(**declarations_of(constant), **size, distribution=distribution)
    return with_input(check, variable)


def as_constant(check: Check, name: str, specified: Specified | None) -> Check:
    """Fix a variable at its characteristic value. `specified` is the variable, if it is valid."""
    variable = input_named(check, name)
    if isinstance(variable, Constant):
        return check
    value: Entry = variable.characteristic
    if value is None:
        differs = specified and (variable.fractile or variable.bias or variable.mean is None)
        value = float(f"{specified.characteristic:.6g}") if specified and differs else variable.mean
    constant = Constant(**declarations_of(variable), value=value)
    return with_input(check, replace(constant, source=""))  # the source was that of its scatter


def split_unit(text: str) -> tuple[str, str]:
    """Split `400 mm` into the number and the unit. Any other text has no unit."""
    match = _VALUE_AND_UNIT.fullmatch(text.strip())
    is_exponent = match and re.fullmatch(r"[eE][-+]?\d+", match[2])
    return (match[1], match[2]) if match and not is_exponent else (text.strip(), "")


def with_new_input(check: Check, name: str, value: Entry = None, unit: str = "") -> Check:
    """Add a constant. It takes the place of a variable without numbers, such as a new check's S."""
    check = without_blank(check, name)
    return with_input(with_constant(check, name), Constant(name=name, value=value, unit=unit))
