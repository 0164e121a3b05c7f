"""Compare the member templates with what other programs and publications give for the same cases.

The cases are in `tables/members`. The scripts in `tests/validation/members` make them.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from betaform.analysis.code_check import code_check
from betaform.analysis.design_values import trials
from betaform.binding.formulas import plain_formulas
from betaform.binding.model import Model, bind
from betaform.numerics import Array, floats, quiet
from betaform.opening import load
from betaform.project.types import Check
from betaform_resources import member_cases_paths, templates_folder


@dataclass(frozen=True)
class Cases:
    """These are inputs for one template, with the results that an outside source gives for them."""

    template: str  # such as steel/column
    sources: list[str]
    inputs: Mapping[str, Array]  # a constant's value or a variable's xk, for each case
    expected: Mapping[str, Array]  # a step's value or a mode's utilisation; NaN where there is none
    tolerance: float  # relative
    bands: Mapping[str, list[float]]  # the range of ours over theirs, where the methods differ

    def check(self) -> Check:
        """Load the template without its sections and grades, since the cases give the numbers."""
        check = load(templates_folder() / f"{self.template}.betaform").checks[0]
        return replace(check, choices=(), solve_for="")

    def model(self, check: Check) -> Model:
        """Bind all the cases into one model, with a row for each."""
        variables = {each.name for each in check.variables}
        keys = (f"{name}.characteristic" if name in variables else name for name in self.inputs)
        return bind(check, dict(zip(keys, self.inputs.values(), strict=True)))


def all_cases() -> Iterator[Cases]:
    """Yield the cases of every template. A template may have them from several sources."""
    for path in member_cases_paths():
        kept = json.loads(path.read_text(encoding="utf-8"))
        for side in ("inputs", "expected"):
            kept[side] = {name: np.array(values, float) for name, values in kept[side].items()}
        yield Cases(**kept)


@quiet
def governing_inputs(model: Model, mode: int) -> dict[str, Array]:
    """Return each row's design values in the arrangement that gives a mode's worst utilisation."""
    own = [trial for trial in trials(model) if mode in trial.modes]
    inputs = {
        name: np.concatenate([np.broadcast_to(trial.inputs[name], trial.shape) for trial in own])
        for name in own[0].inputs
    }
    resistance, effect = plain_formulas(model.scope).modes[mode](inputs)
    worst = (effect / resistance).argmax(axis=0)[None]
    return {name: np.take_along_axis(each, worst, axis=0)[0] for name, each in inputs.items()}


def computed(cases: Cases, check: Check) -> dict[str, Array]:
    """Compute each mode's utilisation, and each step in the first mode's governing arrangement."""
    model = cases.model(check)
    steps = plain_formulas(model.scope).steps(governing_inputs(model, 0))
    found = dict(zip(model.scope.steps, steps, strict=True))
    for mode in check.modes:
        code = code_check(cases.model(replace(check, modes=(mode,))))
        assert code
        found[mode.name] = floats(code.utilisation)
    return found


@quiet
def agreement(cases: Cases, check: Check) -> dict[str, Array]:
    """Tell for each expected quantity whether the check agrees, in each case that gives a value."""
    found, agrees = computed(cases, check), {}
    for name, expected in cases.expected.items():
        low, high = cases.bands.get(name, (1 - cases.tolerance, 1 + cases.tolerance))
        ratio = (found[name] / expected)[~np.isnan(expected)]
        agrees[name] = (low <= ratio) & (ratio <= high)
    return agrees
