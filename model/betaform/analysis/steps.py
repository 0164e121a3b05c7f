"""Evaluate each step of a check, in the code check and at the design point."""

from dataclasses import dataclass

from betaform.analysis.code_check import ModeCheck, severity_of
from betaform.analysis.conditions import Evaluated, evaluated, inputs_at, picked
from betaform.analysis.design_values import trials
from betaform.analysis.results import CheckResult


@dataclass(frozen=True)
class StepResult:
    """This holds a step's two values, in its own unit."""

    unit: str
    code: float  # in the governing combination; without a code check, at the characteristic values
    design_point: float | None  # at FORM's, where partial factors are 1
    # The most critical of the modes that use the step. Its own combination may be another.
    mode: ModeCheck | None = None


def in_code_check(result: CheckResult) -> Evaluated:
    """Evaluate every input and step in the governing combination, or else at the inputs' xk."""
    if result.code and result.code.mode:
        return result.code.mode.at
    return evaluated(result.model, picked(next(trials(result.model)).inputs, 0))


def at_design_point(result: CheckResult) -> Evaluated | None:
    """Evaluate every input and step at the nearest design point, if FORM found one."""
    if not result.form.points:
        return None
    return evaluated(result.model, inputs_at(result.model, result.form.points[0].u))


def step_results(result: CheckResult) -> dict[str, StepResult]:
    """Return each step's values, in the order of the check's own steps."""
    scope = result.model.scope
    if not scope.steps:
        return {}
    by_code, by_form = in_code_check(result), at_design_point(result)
    users: dict[str, ModeCheck] = {}
    modes = enumerate(result.code.modes if result.code else ())
    for number, mode in sorted(modes, key=lambda pair: severity_of(pair[1])):
        users |= dict.fromkeys(scope.used_by_modes([number]), mode)
    return {
        step.name: StepResult(
            scope.step_units[step.name].name,
            by_code.values[step.name],
            by_form.values[step.name] if by_form else None,
            users.get(step.name),
        )
        for step in result.model.check.steps
    }
