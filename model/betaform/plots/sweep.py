"""Plot β against one input."""

from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from betaform import wording
from betaform.analysis.assessment import updated
from betaform.analysis.conditions import conditions_hold
from betaform.analysis.first_order import FirstOrder, first_order
from betaform.analysis.results import CheckResult
from betaform.binding.loading import duration_name
from betaform.binding.model import Model, bind
from betaform.binding.scope import JUDGMENT_FACTOR
from betaform.errors import InputError
from betaform.numerics import Array, floats
from betaform.plots.figure import DASHES, Axis, Figure, Span, line, points, span_of, target_line
from betaform.progress import Progress, part_of
from betaform.project.types import DURATIONS
from betaform.reliability.design_points import Form

Found: TypeAlias = FirstOrder | CheckResult  # at one value
_POINTS, _UPDATED_POINTS = 41, 9
_UPDATED_PRECISION = 0.05
_KEY_LABELS = {"cov": "CoV", "characteristic": "characteristic value"}


def sweep_inputs(model: Model) -> dict[str, str]:
    """Map each input that can be varied, named as `bind` takes it, to its label."""
    check = model.check
    inputs = {}
    for constant in (each for each in check.constants if each.kind != "partial-factor"):  # 1 for β
        unit = f", {constant.unit}" if constant.unit else ""
        table = model.loading.by_duration.get(constant.name, {})
        for duration in table:
            label = f"{constant.name}, {DURATIONS[duration]}{unit}"
            inputs[duration_name(constant.name, duration)] = label
        if not table:
            inputs[constant.name] = constant.name + unit
    for variable in check.variables:
        given = variable.entries()
        for key in given if variable.name in model.used else ():
            if key not in ("fractile", "bias") or "characteristic" in given:
                inputs[f"{variable.name}.{key}"] = f"{_KEY_LABELS.get(key, key)} of {variable.name}"
    if all(mode.g is None for mode in check.modes):
        inputs[JUDGMENT_FACTOR] = "judgment factor ν"
    return inputs


def present_value(model: Model, key: str) -> float:
    """Return the value that an input of `sweep_inputs` has in the check as it is."""
    if key == JUDGMENT_FACTOR:
        return model.settings.judgment_factor
    name, _, field = key.partition(".")
    if name in model.loading.by_duration:
        return float(model.loading.by_duration[name][field])
    return float(model.variables[name].values[field] if field else model.constants[name])


def usual_span(model: Model, key: str) -> Span:
    """Return the range over which an input is varied until the user chooses another."""
    value = present_value(model, key)
    if key.endswith((".cov", ".std")):
        return (0.2 * value, 2 * value) if value else (0.01, 0.3)
    if key.endswith(".fractile"):
        return 0.5 * value, 0.5 * (1 + value)
    return (value - 0.5 * abs(value), value + 0.5 * abs(value)) if value else (-1.0, 1.0)


def sweep(model: Model, key: str, span: Span, progress: Progress) -> tuple[Array, list[Found]]:
    """Vary one input over a range, and return its values with FORM's result at each.

    With observations or an age there are fewer values, and each result is sampled.
    """
    if model.knowledge:
        return _sampled(model, key, np.linspace(*span, _UPDATED_POINTS), progress)
    values = np.linspace(*span, _POINTS)
    try:
        if model.state.size * len(model.modes) <= 40:  # beyond that a batch only costs memory
            return values, _governing(bind(model.check, {key: values}, None, model.part), progress)
    except InputError:
        pass  # some value is not valid, so take them one at a time
    found: list[Found] = []
    for value in values:
        progress(len(found) / _POINTS)
        try:
            found += _governing(bind(model.check, {key: floats(value)}, None, model.part), progress)
        except InputError:
            found.append(FirstOrder(Form()))
    return values, found


def _sampled(
    model: Model, key: str, values: Array, progress: Progress
) -> tuple[Array, list[Found]]:
    plan = replace(model.settings.plan, target=None, precision=_UPDATED_PRECISION)
    found: list[Found] = [FirstOrder(Form())] * len(values)
    for number, value in enumerate(values):
        share = part_of(progress, number / len(values), (number + 1) / len(values))
        with suppress(InputError):  # the value is not valid, or an observation cannot hold there
            changed = bind(model.check, {key: floats(value)}, None, model.part)
            if conditions_hold(changed, for_beta=True).all():
                cases = [updated(case, plan, share) for case in changed.cases()]
                found[number] = max(cases, key=lambda case: case.pf or 0.0)
    return values, found


def _governing(model: Model, progress: Progress) -> list[Found]:
    """Run FORM on each row, and keep its worst load case. A broken condition gives no result."""
    by_case = [first_order(case, progress=progress) for case in model.cases()]
    rows = zip(conditions_hold(model, for_beta=True), zip(*by_case, strict=True), strict=True)
    return [
        min(row, key=lambda first: -np.inf if first.beta is None else first.beta)
        if holds
        else FirstOrder(Form())
        for holds, row in rows
    ]


def sweep_figure(result: CheckResult, key: str, values: Array, found: list[Found]) -> Figure:
    """Plot β against the input that was varied."""
    model = result.model
    betas = floats([np.nan if first.beta is None else first.beta for first in found])
    label = "system, first-order bound" if model.has_several_ways else "FORM"
    label = wording.measure(result) or label
    series = [line(values, betas, label, "resistance" if not model.is_system else "text")]
    for number, mode in enumerate(() if result.updating else result.modes[:8]):
        own = [first.modes[number].beta if first.modes else None for first in found]
        curve = [np.nan if beta is None else beta for beta in own]
        series.append(line(values, curve, mode.name, number, DASHES[1 + number % 3], 1.5))
    target = result.target_beta
    series.append(target_line(values[[0, -1]], target, target))
    if result.beta is not None:
        how = "now" if result.verification is None else "now, verified"
        series.append(points(present_value(model, key), result.beta, how, "text"))
    if (solved := result.solved) and solved.constant == key and solved.design:
        there = solved.design.of_part(model.part).beta  # above the target if another part governs
        if there is not None and solved.value is not None:
            series.append(points(solved.value, there, "solved", "pass", "diamond"))
    limit = result.code.limit if result.code and model.check.solve_for == key else None
    if limit is not None and values[0] <= limit <= values[-1]:
        ends = floats(span_of(*(each.y for each in series), margin=0))
        series.append(line(limit, ends, "limit of the code", 2, "dot", 1.5))
    notes = ["The curve is first-order, and is not verified."]
    if result.discrepancy:
        notes = ["FORM is off for this check, so read the curve only as a trend."]
    if result.updating:
        notes = [f"The curve joins {len(values)} sampled values."]
        if model.check.observations:
            notes.append("The input changes in the observations too, as if it had always been so.")
    if np.isnan(betas).any():
        cause = "a condition does not hold, " if model.check.conditions else ""
        lacking = "no β was found" if result.updating else "there is no design point"
        notes.append(f"It has gaps where {cause}the input is invalid or {lacking}.")
    x_axis = Axis(sweep_inputs(model)[key], span_of(values, margin=0.02))
    return Figure(
        x_axis, Axis("β", span_of(*(s.y for s in series))), tuple(series), " ".join(notes)
    )
