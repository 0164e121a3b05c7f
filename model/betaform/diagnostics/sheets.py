"""Warn about conditions, and about a code check whose combinations come from a code."""

import math
from collections.abc import Iterator
from dataclasses import replace

from betaform.analysis.diagnostic import Diagnostic, Fix, Place, Severity
from betaform.analysis.results import CheckResult
from betaform.analysis.signs import negative_loads, short_tails
from betaform.binding.model import Model
from betaform.binding.negative_loads import leans_to_zero
from betaform.codes.en1990 import K_FI
from betaform.distributions.base import Fixed
from betaform.editing.answers import as_exact, by_its_size
from betaform.editing.checks import with_constant_value, with_factor
from betaform.editing.inputs import with_input
from betaform.formula.lines import as_printed
from betaform.formula.tokens import without_equals_sign
from betaform.number_text import listed, rounded
from betaform.numerics import some
from betaform.project.edits import replaced
from betaform.project.types import Check


def about_conditions(result: CheckResult) -> Iterator[Diagnostic]:
    """Warn of conditions that fail in the code check, or at a design point that matters."""
    for number, condition in enumerate(result.model.check.conditions):
        message = f"{condition.message.strip()} " if condition.message.strip() else ""
        place, test = Place(condition=number), f"The condition {as_printed(condition.holds or '')}"
        if broken := result.broken_conditions.get(number):
            where = (
                f"in {broken.combination}" if broken.combination else "at the characteristic values"
            )
            text = f"{message}{test} does not hold {where}."
            fix = None
            if condition.code_only and not condition.apart_from_beta:
                check, own = result.model.check, replace(condition, apart_from_beta=True)
                rows = replaced(check.conditions, number, own)
                fix = Fix("β does not rest on it", replace(check, conditions=rows))
            yield Diagnostic("condition", text, place, "verdict", fix)
        elif number in result.broken_at_design_point:
            text = (
                f"{message}{test} does not hold at the design point, so β rests on formulas that "
                "do not apply there."
            )
            severity: Severity = "verdict" if result.beta_status == "pass" else "warning"
            yield Diagnostic("condition-at-design-point", text, place, severity)


def about_code_check(result: CheckResult) -> Iterator[Diagnostic]:
    """Explain why a mode has no utilisation, and where the code check lacks a value."""
    model = result.model
    for number, mode in enumerate(result.code.modes if result.code else ()):
        place = Place(mode=mode.name)
        where = f"{f'of {mode.name!r} ' if mode.name else ''}"
        if mode.sign_is_open:
            yield _question_on_sign(model, number, f"reaches {rounded(mode.load)}")
        elif math.isnan(mode.margin):
            text = (
                f"A formula {where}is undefined in {mode.at.combination}, so the code is not met. "
                "Look for a division by zero, or a root of a negative number."
            )
            yield Diagnostic("undefined-in-code", text, place, "verdict")
        elif math.isinf(mode.utilisation) and mode.resistance is not None and mode.resistance <= 0:
            text = (
                f"The design resistance {where}is {rounded(mode.resistance)} in "
                f"{mode.at.combination}. It must be positive for the code to be met."
            )
            yield Diagnostic("no-resistance", text, place, "verdict")
    yield from _about_reliability_class(model)
    if model.check.has_code:
        yield from _about_missing_models(model.check)
        yield from _about_missing_xk(model)


def about_signs(model: Model) -> Iterator[Diagnostic]:
    """Ask about a load that is negative at the means, and about a tail that points to zero."""
    for number, load in negative_loads(model).items():
        yield _question_on_sign(model, number, f"at the means is {rounded(float(load))}")
    for name in short_tails(model):
        check, variable = model.check, model.check.variables_by_name()[name]
        text = (
            f"'{name}' is negative, so the long tail of its distribution points towards zero, "
            "while its size is unfavourable. β is too high unless that is meant. Give its size, "
            "and put the minus sign in the formula."
        )
        answers = [Fix("Give its size", sized)] if (sized := by_its_size(check, variable)) else []
        meant = with_input(check, replace(variable, tail_confirmed=True))
        answers.append(Fix("It is meant", meant))
        yield Diagnostic("short-tail", text, Place(name=name), "verdict", *answers)


def _question_on_sign(model: Model, number: int, amount: str) -> Diagnostic:
    name, unit = model.check.modes[number].name, model.scope.mode_units[number].name
    text = f"The load {f'of {name!r} ' if name else ''}{amount} {unit}".strip()
    text += ", which any resistance would pass. "
    answers: tuple[Fix, ...] = _answers_on_sign(model.check, number)
    # The size of such a variable would have its short tail towards failure.
    turned = [n for n, v in model.variables.items() if some(leans_to_zero(v.distribution))]
    if turned and not model.check.has_code:
        text += f"If its size counts, give {listed(turned)} as positive. Or is it harmless here?"
        answers = answers[1:]
    else:
        text += "Does its size count, or is a negative load harmless here?"
    return Diagnostic("negative-load", text, Place(mode=name), "verdict", *answers)


def _answers_on_sign(check: Check, number: int) -> tuple[Fix, Fix]:
    mode = check.modes[number]
    sized = replace(mode, load=f"abs({without_equals_sign(mode.load or '').strip()})")
    harmless = replace(mode, negative_is_harmless=True)
    return (
        Fix("Check its size", replace(check, modes=replaced(check.modes, number, sized))),
        Fix("It is harmless", replace(check, modes=replaced(check.modes, number, harmless))),
    )


def _about_missing_models(check: Check) -> Iterator[Diagnostic]:
    for name in check.loads_without_model:
        yield Diagnostic(
            "load-without-model",
            f"The load '{name}' has no scatter yet, so β is too high. Choose a model in its row, "
            "or say that it is exact.",
            Place(name=name, field="distribution"),
            "verdict",
            Fix(f"{name} is exact", as_exact(check, name)),
        )


def _about_missing_xk(model: Model) -> Iterator[Diagnostic]:
    for variable in model.check.variables:
        name, specified = variable.name, model.variables[variable.name]
        is_given = specified.values.keys() & {"characteristic", "fractile", "bias"}
        needs_xk = variable.kind == "material" or variable.is_variable_action
        scatters = not isinstance(specified.distribution, Fixed)
        if needs_xk and scatters and not is_given and name in model.used:
            yield Diagnostic(
                "mean-as-xk",
                f"The code check takes the mean of '{name}' as its characteristic value. Give its "
                "fractile, or a bias of 1 if the code does use the mean.",
                Place(name=name, field="fractile"),
            )


def _about_reliability_class(model: Model) -> Iterator[Diagnostic]:
    check, usual = model.check, K_FI.get(model.check.target_class)
    given = [own.values["K_FI"] for own in model.loading.applied_codes if "K_FI" in own.values]
    fixed = replace(check, code_values=with_factor(check.code_values, "K_FI", usual))
    if check.combinations and "K_FI" in model.constants:
        given, fixed = [model.constants["K_FI"]], with_constant_value(check, "K_FI", usual)
    if usual and given and float(given[0]) != usual:
        yield Diagnostic(
            "k-fi-differs",
            f"K_FI is {rounded(float(given[0]))}, but the target is for {check.target_class}, with "
            f"{usual:g}.",
            Place(field="code_values"),
            fix=Fix(f"Make K_FI {usual:g}", fixed),
        )


def about_combining(result: CheckResult) -> Iterator[Diagnostic]:
    """Say that the maxima of variable actions are added, where no rule combines them."""
    model = result.model
    if not model.check.has_code or model.check.combine or model.check.is_yearly:
        return
    random = [
        v
        for v in model.check.variables
        if v.is_variable_action and v.name in model.state.space.names
    ]
    for own in (each.situation for mode in model.modes for each in mode.situations):
        together = {v.group or v.name: None for v in random if v.name not in own.absent}
        if len(together) > 1:
            yield Diagnostic(
                "maxima-added",
                f"For β the maxima of {listed(list(together))} act together, which is on the safe "
                "side. A rule for combining them gives a higher β.",
                Place(field="combine"),
                "note",
            )
            return
