"""Edit a check's steps, and the order of its rows."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import TypeVar

from betaform.editing.checks import require_free_name, without_blank
from betaform.editing.lines import require_no_comma_in_name
from betaform.errors import refusal
from betaform.project.types import MAX_STEPS, Check, Step

_Row = TypeVar("_Row")
_DEFINITION = re.compile(r"\s*([^\s=\[]+)\s*(?:\[([^\]]*)\])?\s*(?::?=(?!=)(.*))?", re.DOTALL)


def read_definition(line: str) -> tuple[str, str, str]:
    """Read the name, unit and formula of a line such as `M [kNm] = q*L^2/8`, or a name alone."""
    if not (match := _DEFINITION.fullmatch(line)):
        raise refusal(f"'{line.strip()[:60]}' defines nothing.", "Write name = formula.")
    return match[1].removesuffix(":"), (match[2] or "").strip(), (match[3] or "").strip()


def with_step(check: Check, step: Step, place: int | None = None) -> Check:
    """Add a step before the one at `place`, or at the end. Its name must be free."""
    check = without_blank(check, step.name)
    require_free_name(check, step.name)
    if len(check.steps) >= MAX_STEPS:
        raise refusal(f"The limit is {MAX_STEPS:,} steps in a check.")
    place = len(check.steps) if place is None else place
    return replace(check, steps=(*check.steps[:place], step, *check.steps[place:]))


def with_step_line(check: Check, line: str, redefine: bool = False) -> Check:
    """Add the step `name = formula`. With `redefine`, a step of that name takes the formula."""
    require_no_comma_in_name(line)
    name, unit, formula = read_definition(line)
    if redefine and formula and any(step.name == name for step in check.steps):
        steps = (
            replace(step, formula=formula, unit=unit or step.unit) if step.name == name else step
            for step in check.steps
        )
        return replace(check, steps=tuple(steps))
    return with_step(check, Step(name=name, formula=formula or None, unit=unit))


def moved(rows: tuple[_Row, ...], chosen: Collection[int], by: int) -> tuple[_Row, ...]:
    """Move the chosen rows one place up (`by` = −1) or down (1), if there is room."""
    if not all(0 <= index + by < len(rows) for index in chosen):
        return rows
    found = list(rows)
    for index in sorted(chosen, reverse=by > 0):
        found[index], found[index + by] = found[index + by], found[index]
    return tuple(found)
