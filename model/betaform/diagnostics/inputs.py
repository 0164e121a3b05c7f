"""Warn about a check's inputs: their sources, spreads, roles and periods."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from betaform.analysis import periods
from betaform.analysis.diagnostic import Diagnostic, Fix, Place, Severity
from betaform.analysis.factors import natural_roles
from betaform.analysis.results import CheckResult, VariableResult
from betaform.analysis.slips import biases_in_per_cent, ratios
from betaform.binding.model import Model
from betaform.editing.inputs import with_input
from betaform.errors import InputError
from betaform.formula.parser import parse
from betaform.number_text import listed, percent, rounded
from betaform.project.edits import replaced
from betaform.project.types import Variable

_IMPLAUSIBLE_COV = 2.0


def about_sources(model: Model) -> Iterator[Diagnostic]:
    """Warn of variables that no longer match their source, or whose sources disagree."""
    check = model.check
    if old := check.superseded:
        text = f"The test data of {listed(old)} have changed. Choose Use in their study again."
        kept = (replace(v, sample_kept=True) if v.name in old else v for v in check.variables)
        fix = Fix("Keep the old", replace(check, variables=tuple(kept)))
        yield Diagnostic("old-test-data", text, Place(name=old[0]), "verdict", fix)
    if old := [v.name for v in check.variables if v.sample_outdated and v.sample_kept]:
        text = f"The test data of {listed(old)} have changed, and the old ones are kept."
        yield Diagnostic("old-test-data-kept", text, Place(name=old[0]))
    for variable in model.check.variables:
        if not isinstance(made_for := variable.bias_holds_for, int | float):
            continue
        now = float(model.variables[variable.name].characteristic)
        if not math.isclose(made_for, now):
            yield Diagnostic(
                "bias-for-other-xk",
                f"The bias of '{variable.name}' holds for an xk of {rounded(made_for)} only. "
                f"Take it from the library again, for {rounded(now)}.",
                Place(name=variable.name, field="bias"),
            )
    sets: dict[str, list[str]] = {}
    for variable in model.check.variables:
        if variable.source_set and variable.name in model.used:
            sets.setdefault(variable.source_set, []).append(variable.name)
    if len(sets) > 1:
        origins = "; ".join(f"{listed(names)} from {own}" for own, names in sorted(sets.items()))
        yield Diagnostic(
            "mixed-sets",
            f"The variables come from sets that disagree with each other: {origins}. Keep to one.",
        )


def about_spreads(model: Model) -> Iterator[Diagnostic]:
    """Warn of a CoV so large that it was surely meant in per cent."""
    check = model.check
    for name, specified in model.variables.items():
        if (cov := float(specified.values.get("cov", 0.0))) >= _IMPLAUSIBLE_COV:
            meant = float(f"{cov / 100:.12g}")
            variables = (replace(v, cov=meant) if v.name == name else v for v in check.variables)
            yield Diagnostic(
                "implausible-cov",
                f"The CoV of '{name}' is {percent(cov)}. Was {rounded(cov)}% meant?",
                Place(name=name, field="cov"),
                fix=Fix(f"Make it {rounded(cov)}%", replace(check, variables=tuple(variables))),
            )


def about_biases(model: Model) -> Iterator[Diagnostic]:
    """Ask about a bias so large that it was surely meant in per cent."""
    for name in biases_in_per_cent(model):
        bias = float(model.variables[name].values["bias"])
        meant = replace(model.check.variables_by_name()[name], bias=float(f"{bias / 100:.12g}"))
        yield Diagnostic(
            "implausible-bias",
            f"The bias of '{name}' makes its mean {rounded(bias)} times xk. Was {rounded(bias)}% "
            "meant? If not, give it by its mean.",
            Place(name=name, field="bias"),
            "verdict",
            Fix(f"Make it {rounded(bias / 100)}", with_input(model.check, meant)),
        )


def about_ratios(model: Model) -> Iterator[Diagnostic]:
    """Ask whether a g that is a plain ratio is a safety factor or a utilisation."""
    check = model.check
    for number in ratios(model):
        mode = check.modes[number]
        readings = (
            replace(mode, g=None, resistance=mode.g, load="1"),
            replace(mode, g=None, resistance="1", load=mode.g),
        )
        below, above = (
            replace(check, modes=replaced(check.modes, number, each)) for each in readings
        )
        yield Diagnostic(
            "ratio-as-g",
            f"g fails below zero, but {mode.g} is a ratio of positive values. Where does it fail? "
            "If it is at zero, give it as the resistance, with a load of 0.",
            Place(mode=mode.name, field="g"),
            "verdict",
            Fix("Below 1", below),
            Fix("Above 1", above),
        )


def about_periods(model: Model) -> Iterator[Diagnostic]:
    """Warn of loads that are given for another period than the target's."""
    if not (others := periods.mismatched(model)):
        return
    loads = listed([f"'{name}' is for {periods.years_text(n)}" for name, n in others.items()])
    place, target = Place(name=next(iter(others)), field="period"), model.settings.target_period
    if not target:
        yield Diagnostic(
            "no-target-period",
            f"The loads' periods do not match: {loads}, unlike the first. Give the target its "
            "period.",
            Place(field="target_period"),
        )
        return
    text = f"The periods do not match: the target is for {periods.years_text(target)}, but {loads}."
    fix = Fix("Convert the loads", replace(model.check, periods="convert"))
    convertible = periods.can_convert(model)
    if not convertible:
        text += " To convert a negative load, give its size and put the minus in the formula."
    severity: Severity = "verdict" if periods.any_too_short(model) else "warning"
    yield Diagnostic("periods-differ", text, place, severity, fix if convertible else None)


def _used_by_set_aside(model: Model) -> set[str]:
    formulas = []
    for observation in model.check.set_aside:
        with suppress(InputError):  # it need not be valid
            formulas.append(parse(observation.holds or observation.measured or ""))
    return model.scope.reached_from(formulas)


def about_variables(result: CheckResult) -> Iterator[Diagnostic]:
    """Warn of variables that no formula uses, or that do not act as their input says."""
    model, results = result.model, result.variables
    used = {*model.used, *_used_by_set_aside(model)}
    if unused := [name for name in model.variables if name not in used]:
        names = listed([f"'{name}'" for name in unused])
        yield Diagnostic("unused", f"No formula uses {names}.", Place(name=unused[0]))
    natural: dict[str, str | None] = {name: found.role for name, found in results.items()}
    if any(variable.role for variable in model.check.variables):
        natural = dict(natural_roles(model, result.form))
    for variable in model.check.variables:
        name, found = variable.name, results[variable.name]
        for code, text in _about_role(model, variable, found, natural.get(name)):
            yield Diagnostic(code, text, Place(name=name))
        if found.design_value is not None and found.design_value < 0 < found.mean - found.std:
            yield Diagnostic(
                "negative-design-value",
                f"The design value of '{name}' is negative. If it cannot be, choose a distribution "
                "that stays positive.",
                Place(name=name, field="distribution"),
            )


def about_settings(model: Model) -> Iterator[Diagnostic]:
    """Warn of a target or a judgment factor that is unlikely to be meant."""
    if model.check.target_beta is not None and 0 < model.settings.target_beta <= 0.1:
        text = f"The target β is {rounded(model.settings.target_beta)}. Was that meant as a Pf?"
        yield Diagnostic("tiny-target", text, Place(field="target_beta"))
    if model.settings.judgment_factor < 1:
        text = "The judgment factor ν is below 1, so it lightens the load."
        yield Diagnostic("judgment-below-1", text, Place(field="judgment_factor"))


def _about_role(
    model: Model, variable: Variable, result: VariableResult, natural: str | None
) -> Iterator[tuple[str, str]]:
    name, role, values = variable.name, result.role, model.variables[variable.name].values
    fractile = float(values.get("fractile", 0.5))
    if model.check.has_code:  # an action that helps is taken as absent, and needs no role
        role = "load" if variable.is_variable_action else "resistance" if natural else None
        if variable.is_variable_action or (variable.kind == "material" and natural == role):
            yield from _about_fractile(name, role, fractile) if result.characteristic > 0 else ()
        return
    is_maximum = (
        variable.is_variable_action
        or variable.period is not None
        or (values.get("repetitions", 1.0) > 1 and result.characteristic < 0)
    )
    if is_maximum and natural == "resistance" and name in model.used:
        if variable.companion_mean is None:
            yield (
                "maximum-helps",
                (
                    f"A larger '{name}' helps here, but it is given as a maximum over time, "
                    "which cannot be counted on. Leave it out; or if it is negative, give its size."
                ),
            )
    elif result.characteristic < 0:
        if not variable.role and result.partial_factor is not None:
            yield (
                "role-by-sign",
                (
                    f"'{name}' is negative, so it counts as a {role} by its sign. If its size is "
                    "what you think of, set the other role, which turns its partial factor over."
                ),
            )
    elif variable.role and natural not in (None, role):
        yield "wrong-role", f"'{name}' is marked as a {role}, but it acts as a {natural}."
    else:
        yield from _about_fractile(name, role, fractile)


def _about_fractile(name: str, role: str | None, fractile: float) -> Iterator[tuple[str, str]]:
    if (role == "resistance" and fractile > 0.5) or (role == "load" and fractile < 0.5):
        yield (
            "fractile-on-wrong-side",
            (
                f"'{name}' is a {role}, but its fractile is {percent(fractile)}. Was "
                f"{percent(1 - fractile)} meant?"
            ),
        )
