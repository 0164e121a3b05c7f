"""Put a test load in the place of a load of the check, and derive what must then hold."""

from collections.abc import Collection
from dataclasses import replace
from typing import TypeVar

from betaform.binding.model import Model
from betaform.formula.tokens import is_name, rename, without_equals_sign
from betaform.project.edits import unused_name
from betaform.project.types import DURATIONS, Check, Constant, Mode, Step

_LONGEST = 200  # characters of a step that is written out
_Row = TypeVar("_Row", bound=Constant | Step)


def with_test_load(model: Model, action: str) -> tuple[Check, str]:
    """Add a constant for a test load in the action's unit, and return its name too."""
    check = model.check
    others = [*check.variables_by_name(), *(step.name for step in check.steps)]
    name = unused_name(f"{action}_test", others, "")
    if name in check.names():
        return check, name
    variable = model.variables.get(action)
    constant = Constant(
        name=name,
        value=float(variable.characteristic if variable else model.constants[action]),
        unit=next(each.unit for each in check.inputs() if each.name == action),
        kind="coefficient" if check.has_code else "",
        description=f"test load, in place of {action}",
    )
    return replace(check, constants=(*check.constants, constant)), name


def with_test_duration(check: Check, duration: str) -> tuple[Check, dict[str, str]]:
    """For each constant that goes by duration, add one that has its value in the test.

    Also returns a map from the old constants' names to the new ones.
    """
    names = {}
    for each in (c for c in check.constants + check.factors if c.by_duration):
        own = Constant(
            name=f"{each.name}_test",
            value=dict(each.by_duration)[duration],
            unit=each.unit,
            kind=each.kind,
            description=f"{each.name} in the test, which is {DURATIONS[duration]}",
        )
        constants, names[each.name] = _with_row(check.constants, own, check.names())
        check = replace(check, constants=constants)
    return check, names


def what_must_hold(
    check: Check, model: Model, modes: tuple[Mode, ...], in_test: dict[str, str]
) -> tuple[Check, str]:
    """Write the formula which says that these modes stand, with the inputs of `in_test`.

    Each step that depends on those inputs is written out, since the step itself describes the
    future. A long one becomes a new step, in the check that is returned.
    """
    texts, steps = dict(in_test), {step.name: step for step in check.steps}

    def written(formula: str | None) -> str:
        text = without_equals_sign(formula or "").strip()
        for name, own in texts.items():
            text = rename(text, name, own)
        return text

    needed = model.scope.used_by_modes(map(model.check.modes.index, modes))
    for name, step in model.scope.steps.items():
        if name in needed and texts.keys() & step.names:
            if len(text := written(step.text)) > _LONGEST:
                about = f"{name} in the test"
                own = replace(steps[name], name=f"{name}_test", formula=text, description=about)
                rows, text = _with_row(check.steps, own, check.names())
                check = replace(check, steps=rows)
            texts[name] = text if is_name(text) else f"({text})"
    each = [
        f"{written(mode.resistance)} >= {written(mode.load)}"
        if mode.g is None
        else f"{written(mode.g)} >= 0"
        for mode in modes
    ]
    joined = "and" if model.check.system == "series" else "or"
    return check, each[0] if len(each) == 1 else f"{joined}({', '.join(each)})"


def _with_row(
    rows: tuple[_Row, ...], new: _Row, taken: Collection[str]
) -> tuple[tuple[_Row, ...], str]:
    """Add the row under a free name, unless a recorded test has added it already."""
    for row in rows:
        if replace(new, name=row.name) == row:
            return rows, row.name
    new = replace(new, name=unused_name(new.name, taken, ""))
    return (*rows, new), new.name
