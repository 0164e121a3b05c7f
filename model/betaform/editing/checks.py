"""Make the edits of a check that touch more than one field."""

import contextlib
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from betaform.codes import en1990
from betaform.errors import InputError, refusal
from betaform.formula.operators import NAMED_NUMBERS
from betaform.formula.parser import parse
from betaform.formula.tokens import is_name, rename
from betaform.project.edits import changed_record, replaced, unused_name
from betaform.project.entries import Entry, Numbers
from betaform.project.names import formulas_in, renamed_in, without
from betaform.project.types import (
    FORMULA_KEYS,
    MAX_VARIABLES,
    Check,
    Constant,
    Mode,
    Variable,
)


def new_check(name: str) -> Check:
    """Make a check of R against S, whose numbers are still to be typed."""
    return Check(
        name=name,
        modes=(Mode(resistance="R", load="S"),),
        target_beta=3.8,
        target_for=en1990.STANDARD,
        units="convert",
        variables=(
            Variable(name="R", distribution="lognormal", fractile=0.05),
            Variable(name="S", distribution="gumbel", fractile=0.98),
        ),
    )


def require_free_name(check: Check, name: str) -> None:
    """Raise InputError unless this is a valid name that the check does not use yet."""
    if not is_name(name):
        hint = "Use letters, digits and underscores, and start with a letter."
        raise refusal(f"'{name[:60]}' cannot be a name.", hint)
    if name in NAMED_NUMBERS:
        raise refusal(f"'{name}' stands for 3.14159… in a formula, so it cannot be a name.")
    if name in check.names():
        raise refusal(f"The name '{name}' is already in use.")


def with_variable(check: Check, name: str) -> Check:
    """Add a normal variable without numbers."""
    require_free_name(check, name)
    if len(check.variables) >= MAX_VARIABLES:
        raise refusal(f"The limit is {MAX_VARIABLES} variables in a check.")
    return replace(check, variables=(*check.variables, Variable(name=name, distribution="normal")))


def with_constant(check: Check, name: str, holder: str = "constants") -> Check:
    """Add a constant without a value to `holder`, which is 'constants' or 'factors'."""
    require_free_name(check, name)
    return changed_record(check, {holder: (*getattr(check, holder), Constant(name=name))})


def with_constant_value(check: Check, name: str, value: Entry) -> Check:
    """Give a constant or a code factor another value."""

    def changed(constants: tuple[Constant, ...]) -> tuple[Constant, ...]:
        return tuple(replace(c, value=value) if c.name == name else c for c in constants)

    return replace(check, constants=changed(check.constants), factors=changed(check.factors))


def sizing_keys(check: Check) -> dict[str, str]:
    """Map each variable whose mean or xk is a plain number to the key that holds it."""
    return {
        variable.name: key
        for variable in check.variables
        for key in ("characteristic", "mean")
        if isinstance(getattr(variable, key), int | float)
        and (key == "mean" or variable.mean is None)
        and (variable.cov is not None or variable.std is not None)
    }


def solving_for_variable(check: Check, name: str) -> Check:
    """Make a variable's mean or characteristic value a constant, and solve for that."""
    key, index = sizing_keys(check)[name], [v.name for v in check.variables].index(name)
    variable = check.variables[index]
    constant = Constant(
        name=unused_name(f"{name}_{'mean' if key == 'mean' else 'k'}", check.names(), ""),
        value=getattr(variable, key),
        unit=variable.unit,
        kind="coefficient" if check.has_code else "",
        description=f"{'mean' if key == 'mean' else 'xk'} of {name}",
    )
    return replace(
        check,
        variables=replaced(check.variables, index, changed_record(variable, {key: constant.name})),
        constants=(*check.constants, constant),
        solve_for=constant.name,
    )


def without_names(check: Check, names: Collection[str]) -> Check:
    """Remove inputs or steps. Formulas keep the names, and so show what is missing."""
    return without(check, names)


def _names_in_formulas(check: Check) -> list[str]:
    names: list[str] = []
    for row in (*check.modes, *check.steps, *check.conditions, *check.observations):
        for text in formulas_in(row):
            with contextlib.suppress(InputError):  # it is unfinished, and marked as such
                names += parse(text).names
    return list(dict.fromkeys(names))


def _is_blank(variable: Variable) -> bool:
    return variable.entries().keys() <= {"fractile"} and not variable.description


def names_to_define(check: Check) -> list[str]:
    """List the names in the formulas that are unknown, or belong to a variable without numbers."""
    defined = {*check.names(), *NAMED_NUMBERS} - {v.name for v in check.variables if _is_blank(v)}
    return [name for name in _names_in_formulas(check) if name not in defined]


def without_blanks(check: Check) -> Check:
    """Drop the variables without numbers that no formula uses, such as a new check's R and S."""
    used = _names_in_formulas(check)
    return without_names(check, {v.name for v in check.variables if _is_blank(v)} - {*used})


def without_blank(check: Check, name: str) -> Check:
    """Remove the variable of this name if it has no numbers, as a new check's R and S have none."""
    variable = check.variables_by_name().get(name)
    return without_names(check, [name]) if variable and _is_blank(variable) else check


def with_uses_replaced(check: Check, name: str, text: str) -> Check:
    """Write `text` in place of a name in the steps, conditions and limit states."""

    def rewritten(rows: tuple[Any, ...], *keys: str) -> tuple[Any, ...]:
        return tuple(
            replace(row, **{k: rename(v, name, text) for k in keys if (v := getattr(row, k))})
            for row in rows
        )

    return replace(
        check,
        steps=rewritten(check.steps, "formula"),
        conditions=rewritten(check.conditions, "holds"),
        modes=rewritten(check.modes, *FORMULA_KEYS),
    )


def unknown_names(check: Check) -> list[str]:
    """List the names in the formulas that are neither inputs nor steps, in the order of use."""
    known = {*check.names(), *NAMED_NUMBERS}
    return [name for name in _names_in_formulas(check) if name not in known]


def renamed(check: Check, old: str, new: str) -> Check:
    """Rename an input or a step, wherever it is used."""
    if new == old:
        return check
    require_free_name(check, new)
    return renamed_in(check, old, new)


def is_used(check: Check, name: str) -> bool:
    """Tell whether any formula, entry or combination of the check refers to this constant."""
    rest = without_names(check, [name])
    return renamed(rest, name, unused_name("other", check.names(), "")) != rest


def with_factor(row: Numbers, variable: str, entry: Entry) -> Numbers:
    """Set a variable's factor in a row of factors. None removes it."""
    cells = {**dict(row), variable: entry}
    return tuple((name, value) for name, value in cells.items() if value is not None)


def with_correlation(check: Check, first: str, second: str, value: Entry) -> Check:
    """Set the correlation of two variables. Zero or None removes it."""
    others = tuple(pair for pair in check.correlations if {*pair[:2]} != {first, second})
    groups = {v.group for v in check.variables if v.name in (first, second)}
    # Between the parts of a group a zero counts, since they move together without it.
    kept = value is not None and (value != 0 or (len(groups) == 1 and "" not in groups))
    return replace(check, correlations=(*others, (first, second, value or 0.0)) if kept else others)


def with_new_mode(check: Check) -> Check:
    """Add an empty failure mode, and name the first one if it has no name."""
    modes = tuple(replace(mode, name=mode.name or "Mode 1") for mode in check.modes)
    taken = [mode.name for mode in modes]
    name = unused_name("Mode", ["Mode", *taken])
    blank = Mode(name=name, g="") if modes[-1].g is not None else Mode(name=name)
    return replace(check, modes=(*modes, blank))
