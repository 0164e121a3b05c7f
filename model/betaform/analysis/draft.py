"""Evaluate the steps of a check that is still being written, and so has no result."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from betaform.binding.entries import Values
from betaform.binding.formulas import plain_formulas
from betaform.binding.scope import read_scope
from betaform.binding.variables import specify_variables
from betaform.errors import InputError, Problems
from betaform.formula.operators import NAMED_NUMBERS
from betaform.formula.parser import parse
from betaform.numerics import Array, floats, quiet
from betaform.project.types import Check, Step

_MOST_STEPS = 200  # this runs between two keystrokes
_MOST_ATTEMPTS = 5


class Draft(NamedTuple):
    """A draft is a step's value in the code check or, without one, at the inputs' xk."""

    value: float
    unit: str


@quiet
def draft_steps(check: Check) -> dict[str, Draft]:
    """Evaluate the steps whose value is already certain, whatever is missing elsewhere.

    Under a code, a step that rests on an action is left out, since no combination governs yet.
    """
    names = check.names()
    if check.combinations or len(check.steps) > _MOST_STEPS or len(set(names)) < len(names):
        return {}
    values, units = _settled_inputs(check)
    steps = check.steps
    for _ in range(_MOST_ATTEMPTS):
        steps = _resting_on(values, steps, set(names))
        try:
            scope = read_scope(replace(check, steps=steps, modes=(), conditions=()), units)
        except InputError as error:
            faulty = {problem.step for problem in error.problems}
            steps = tuple(step for step in steps if step.name not in faulty)
        else:
            found = zip(scope.steps, plain_formulas(scope).steps(values), strict=True)
            return {name: Draft(float(own), scope.step_units[name].name) for name, own in found}
    return {}


def _settled_inputs(check: Check) -> tuple[dict[str, Array], dict[str, str]]:
    """Return the value and unit of each valid input that is the same in every combination."""
    problems = Problems()
    entries = Values(check, {}, problems)
    if any(problem.field == "unit" for problem in problems.found):
        return {}, {}
    variables = specify_variables(check, entries, {}, problems)
    given = entries.constants | {name: own.characteristic for name, own in variables.items()}
    values = {
        item.name: floats(1.0) if item.kind == "model" else given[item.name]
        for item in check.inputs()
        if item.name in given
        and not item.exclusive
        and (not check.has_code or (item.kind and not item.action))
    }
    return values, {name: entries.units[name] for name in values}


def _resting_on(
    inputs: Mapping[str, Array], steps: Sequence[Step], defined: Collection[str]
) -> tuple[Step, ...]:
    """Return the steps that use nothing but these inputs and one another."""
    uses = {}
    for step in steps:
        with Problems().at():
            names = parse(step.formula or "").names
            uses[step.name] = {n for n in names if n in defined or n not in NAMED_NUMBERS}
    known = set(inputs)
    while more := {name for name, used in uses.items() if name not in known and used <= known}:
        known |= more
    return tuple(step for step in steps if step.name in known)
