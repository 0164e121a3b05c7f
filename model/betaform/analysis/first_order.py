"""Run FORM for a whole check: one limit state, or each mode and situation and their system."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from betaform.binding.formulas import CompiledMode
from betaform.binding.model import Model
from betaform.errors import refusal
from betaform.numerics import Array, beta_of, floats, lengths, pf_of
from betaform.progress import Progress, unwatched
from betaform.project.types import Check
from betaform.reliability.design_points import DesignPoint, Form
from betaform.reliability.form import analyse, follow
from betaform.reliability.integration.cells import prove_certain
from betaform.reliability.limit_state import LimitState, fails
from betaform.reliability.systems import system_bounds

_JUST_BEFORE = 1e-4  # of the way from the origin to a design point
_SAME_POINT = 1e-3


@dataclass(frozen=True)
class FirstOrder:
    """These are FORM's findings for one problem."""

    form: Form
    modes: tuple[Form, ...] = ()  # only for a system
    bounds: tuple[float, float] | None = None  # on Pf, where there are several ways to fail
    situations: tuple[tuple[Form, ...], ...] = ()  # of each mode, where there are several ways

    @property
    def beta(self) -> float | None:
        """Return FORM's β. For a system it is the safe end of its bounds."""
        if not self.situations:
            return self.form.beta
        if self.bounds is None:
            return None
        return beta_of(self.bounds[1]) if 0 < self.bounds[1] < 1 else self.form.beta

    @property
    def followed(self) -> bool:
        """Return whether any design points were only followed from those before an edit."""
        return self.form.followed or any(form.followed for own in self.situations for form in own)


def require_no_knowledge(check: Check, user: str = "FORM") -> None:
    """Raise InputError where `user` would give a β that leaves out observations or an age."""
    if check.has_knowledge:
        what = "observations" if check.observations else "age"
        raise refusal(
            f"{user} would ignore the {what} of '{check.name}'.",
            f"Use a copy of the check without {'them' if check.observations else 'it'}.",
        )


def first_order(
    model: Model,
    hints: Array | None = None,
    progress: Progress = unwatched,
    earlier: FirstOrder | None = None,
) -> list[FirstOrder]:
    """Run FORM for each row of the model.

    A single problem may have `hints`, which are points to start from. It may also have the
    `earlier` findings for the same formulas, whose design points are then followed if they can be.
    """
    require_no_knowledge(model.check)
    state = model.state
    starts = np.empty((0, state.rows, state.size)) if hints is None else hints[:, None, :]
    whole_before = [earlier.form] if earlier else []
    if not model.has_several_ways:
        return [FirstOrder(form) for form in _found(state, starts, whole_before, progress)]
    before = earlier.situations if earlier else [()] * len(model.modes)
    by_situation = [
        _by_situation(state, mode, starts, own, progress)
        for mode, own in zip(model.modes, before, strict=True)
    ]
    by_mode = [
        _in_series(own, forms, starts, progress)
        for own, forms in zip(model.mode_states, by_situation, strict=True)
    ]
    if model.check.system == "series" or not model.is_system:
        whole = _in_series(state, by_mode, starts, progress)
    else:
        whole = _found(state, _with_design_points(starts, by_mode), whole_before, progress)
    found = []
    for row, form in enumerate(whole):
        modes = tuple(forms[row] for forms in by_mode)
        situations = tuple(tuple(forms[row] for forms in own) for own in by_situation)
        bounds = _bounds(model, form, modes)
        found.append(FirstOrder(form, modes if model.is_system else (), bounds, situations))
    return found


def _found(
    state: LimitState, starts: Array, earlier: Sequence[Form], progress: Progress
) -> list[Form]:
    followed = follow(state, earlier, progress) if earlier else None
    return followed or analyse(state, starts, progress)


def _by_situation(
    state: LimitState,
    mode: CompiledMode,
    starts: Array,
    earlier: Sequence[Form],
    progress: Progress,
) -> list[list[Form]]:
    """Run FORM for a mode, as (situation, row). The situations of one problem share a search."""
    in_any, each = mode.in_any, [own.g for own in mode.situations]
    # A branch that a situation lacks would take up starts that its other branches need.
    if not in_any or state.rows > 1 or any(g.switch_count != in_any.g.switch_count for g in each):
        return [
            _found(replace(state, function=g), starts, earlier[number : number + 1], progress)
            for number, g in enumerate(each)
        ]
    batch = state.repeated(len(each))
    parameters = {**batch.parameters, **in_any.choosing(state.parameters)}
    batch = replace(batch, function=in_any.g, parameters=parameters)
    return [[form] for form in _found(batch, starts.repeat(len(each), axis=1), earlier, progress)]


def _in_series(
    state: LimitState, ways: list[list[Form]], starts: Array, progress: Progress
) -> list[Form]:
    """Run FORM for the union of several ways to fail, from the design points (way, row) of each.

    A design point of one way is one of the union, unless another way has failed before it.
    """
    if len(ways) == 1:
        return ways[0]
    forms = [form for way in ways for form in way]
    if any(not f.points or f.origin_fails or f.undefined_pf or f.past_pole_pf for f in forms):
        return analyse(state, _with_design_points(starts, ways), progress)
    points = [(row, p) for way in ways for row, form in enumerate(way) for p in form.points]
    points.sort(key=lambda pair: pair[1].beta)
    rows, u = np.array([row for row, _ in points]), floats([point.u for _, point in points])
    reached = ~fails(state.take(rows).value(u * (1 - _JUST_BEFORE)))
    kept: list[list[DesignPoint]] = [[] for _ in range(state.rows)]
    for (row, point), is_reached in zip(points, reached.tolist(), strict=True):
        is_new = all(lengths(point.u - other.u) > _SAME_POINT for other in kept[row])
        if not kept[row] or (is_reached and is_new):
            kept[row].append(point)
    return [Form(tuple(own)) for own in kept]


def _with_design_points(starts: Array, ways: list[list[Form]]) -> Array:
    origin = np.zeros(starts.shape[-1])
    own = [[form.points[0].u if form.points else origin for form in way] for way in ways]
    return np.concatenate([starts, floats(own)])


def _bounds(model: Model, whole: Form, modes: tuple[Form, ...]) -> tuple[float, float] | None:
    series = model.check.system == "series" or not model.is_system
    for state, form in zip(model.mode_states, modes, strict=True):
        # A mode without a design point can be left out only if it is certain not to count.
        if not form.points:
            certain = prove_certain(state) if state.rows == 1 else None
            if not certain or (certain.low > 0) != series:
                return None
    # In series, a mode's further design points are further ways to fail.
    points = [
        point
        for form in modes
        for point in (form.that_matter if series and not form.origin_fails else form.points[:1])
    ]
    if not points:
        return None
    if series:
        return system_bounds(points, series)
    if whole.beta is None:
        return None
    least, most = system_bounds(points, series)
    if whole.beta > 0:
        most = min(most, pf_of(whole.beta))
    return min(least, most), most
