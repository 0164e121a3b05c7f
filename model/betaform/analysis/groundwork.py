"""Prepare what the rows of a table share, before each is verified and solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from betaform.analysis.batches import Overrides, rows_of
from betaform.analysis.first_order import FirstOrder, first_order
from betaform.analysis.prepared import Prepared, prepare
from betaform.analysis.results import Size
from betaform.analysis.sizing.crossings import NONE, Crossings, followed, with_tangents
from betaform.analysis.sizing.edges import all_hold
from betaform.analysis.sizing.requirements import (
    by_size,
    code_requirement,
    condition_margins,
    ignores_poles,
    present_sizes,
    rounded_limits,
    target_requirement,
)
from betaform.analysis.sizing.search import just_meeting
from betaform.binding.model import Model, bind
from betaform.errors import InputError
from betaform.numerics import Array, floats, quiet
from betaform.progress import Progress
from betaform.project.types import Check
from betaform.reliability.form.sorm import second_order
from betaform.reliability.sampling import Reuse

_CLOSE = 2e-4  # in β; each row's own search goes on from there


@dataclass(frozen=True)
class Groundwork:
    """Groundwork is what one check's evaluation can start from. By default it is empty."""

    reuse: Reuse = field(default_factory=lambda: Reuse(shortcuts=False))
    near_target: Crossings | None = None  # first guesses, one for each of `target_guide`
    at_code: Crossings | None = None  # those of `code_requirement`
    code_sizes: tuple[Size, ...] = ()  # those of `at_code` at which the conditions hold
    prepared: Prepared | None = None  # at the present size
    prepared_by_size: Mapping[float, Prepared] = field(default_factory=dict)  # of `near_target`
    with_details: bool = True  # whether sensitivities and each mode's own β are wanted


def groundwork_of_rows(
    check: Check, overrides: Overrides, count: int, progress: Progress
) -> list[Groundwork]:
    """Search and size all `count` rows together. A row that this leaves open does its own work."""
    found = [Groundwork(Reuse()) for _ in range(count)]
    pending = [np.arange(count)]
    while pending:
        if len(chosen := pending.pop()) < 2:
            continue
        try:
            model = bind(check, rows_of(overrides, chosen))
        except InputError:  # halve until the rows bind together
            pending += np.array_split(chosen, 2)
            continue
        if model.state.rows > 1:
            each = zip(
                chosen.tolist(), _sizing(model, progress), prepare(model, progress), strict=True
            )
            for row, groundwork, prepared in each:
                found[row] = replace(groundwork, prepared=prepared)
    return found


def _sizing(model: Model, progress: Progress) -> list[Groundwork]:
    rows = range(model.state.rows)
    if not model.check.solve_for or ignores_poles(model) or _targets_vary(model):
        return [Groundwork(Reuse()) for _ in rows]
    limits, guesses = NONE, _near_target(model, progress)
    if model.check.has_code_check:
        limits = just_meeting(code_requirement(model, progress), present_sizes(model))
    near_target, at_code = _by_row(guesses), _by_row(limits)
    sizes, prepared = _code_sizes(model, limits, progress), _prepared_at(model, guesses, progress)
    return [
        Groundwork(Reuse(), near_target.get(row), at_code.get(row), sizes[row], None, prepared[row])
        for row in rows
    ]


def _prepared_at(
    model: Model, guesses: Crossings, progress: Progress
) -> list[dict[float, Prepared]]:
    found: list[dict[float, Prepared]] = [{} for _ in range(model.state.rows)]
    if len(guesses) < 2:
        return found
    inputs = rows_of(model.overrides, guesses.row) | {model.check.solve_for: guesses.value}
    try:
        each = prepare(bind(model.check, inputs), progress)
    except InputError:
        return found
    for row, size, own in zip(guesses.row.tolist(), guesses.value.tolist(), each, strict=True):
        found[row][size] = own
    return found


def _targets_vary(model: Model) -> bool:
    return any(np.ndim(part.settings.target_beta) for part in model.parts())


@quiet
def _near_target(model: Model, progress: Progress) -> Crossings:
    """Find sizes near the target: by the guide, then by FORM in each row where none is lost.

    SORM then corrects them, so that as a rule the first size to be verified is the answer.
    """
    by_form = target_requirement(model, model.settings.target_beta, progress)
    assert by_form.guide
    if not len(rough := just_meeting(by_form.guide, present_sizes(model))):
        return rough
    rough = with_tangents(by_form.guide, rough)
    close = followed(replace(by_form, tolerance=_CLOSE), rough).in_order(1e-3)
    before, after = (np.bincount(own.row, minlength=model.state.rows) for own in (rough, close))
    complete = before == after
    if model.check.method != "form" and len(close):
        margin = by_size(model, lambda sized: _sorm_margin(sized, progress), progress)
        step = margin(close.value, close.row) / close.slope
        is_small = ~close.jump & (abs(step) < 0.1 * abs(close.value))
        close = replace(close, value=close.value - np.where(is_small, step, 0.0))
    return close.take(complete[close.row]) + rough.take(~complete[rough.row])


def _sorm_margin(model: Model, progress: Progress) -> Array:
    """Return the least of β less its target, by SORM where it applies and else by FORM."""
    margins = [
        floats([_best_beta(first) for first in first_order(case, None, progress)])
        - case.settings.target_beta
        for part in model.parts()
        for case in part.cases()
    ]
    return floats(np.min(margins, axis=0))


def _best_beta(first: FirstOrder) -> float:
    beta = second_order(first.form).tvedt or first.beta
    return np.nan if beta is None else beta


def _code_sizes(model: Model, limits: Crossings, progress: Progress) -> list[tuple[Size, ...]]:
    limits = limits.take(all_hold(condition_margins(model, progress), limits.value, limits.row))
    safe = rounded_limits(model, limits, progress).tolist()
    sizes: list[tuple[Size, ...]] = [()] * model.state.rows
    for row, value, own in zip(limits.row.tolist(), limits.value.tolist(), safe, strict=True):
        sizes[row] += (Size(value=value, safe_value=own),)
    return sizes


def _by_row(found: Crossings) -> dict[int, Crossings]:
    """Split crossings by their row, and make each set look like those of a single check."""
    alone: Array = np.zeros_like(found.row)
    return {
        row: replace(found, row=alone).take(found.row == row) for row in set(found.row.tolist())
    }
