"""Define what `solve_for` is sized to meet: the code check, or a target for FORM's β."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from betaform.analysis.batches import form_beta, rows_of
from betaform.analysis.code_check import code_margin
from betaform.analysis.conditions import holding
from betaform.analysis.design_values import trials
from betaform.analysis.sizing.crossings import Crossings, Margin, Requirement
from betaform.analysis.sizing.edges import within_conditions
from betaform.analysis.sizing.resizing import unchecked_code_margin
from betaform.analysis.sizing.search import just_meeting
from betaform.binding.model import Model, bind
from betaform.errors import InputError
from betaform.formula.poles import before_poles
from betaform.number_text import round_toward
from betaform.numerics import Array, floats, lengths, quiet
from betaform.progress import Progress, unwatched
from betaform.reliability.limit_state import LimitState

_BETA_TOLERANCE = 1e-6
_NUMBERS_AT_ONCE = 100_000  # sizes times variables, which bounds the memory


@lru_cache(maxsize=2)  # the code, the guide and each condition ask for the same sizes in turn
def _sized(model: Model, sizes: bytes, rows: bytes) -> Model:
    check = model.check
    own = rows_of({check.solve_for: np.frombuffer(sizes)}, slice(None))
    chosen = np.frombuffer(rows, np.int64)
    if model.state.rows == 1 or np.array_equal(chosen, np.arange(model.state.rows)):
        return model.resized(own[check.solve_for])
    overrides = rows_of(model.overrides, chosen) | own
    return bind(check, overrides, model.leading, model.part)


def by_size(model: Model, margin_of: Callable[[Model], Array], progress: Progress) -> Margin:
    """Return the model's margin as a function of its size, which is NaN for invalid sizes."""

    def bound(sizes: Array, rows: Array) -> Array | None:
        progress(0.0)
        try:
            sized = _sized(model, floats(sizes).tobytes(), rows.astype(np.int64).tobytes())
            return floats(np.broadcast_to(margin_of(sized), len(sizes)))
        except InputError:
            return None

    def halved(sizes: Array, rows: Array) -> Array:
        """Halve a batch that does not bind, until the invalid sizes stand apart."""
        if (margins := bound(sizes, rows)) is not None:
            return margins
        order = np.argsort(sizes, kind="stable")
        margins = np.full(len(sizes), np.nan)
        if len(sizes) == 1:
            return margins
        # Where many rows have one size, a sample tells that it is invalid for all of them.
        if len(sizes) > 16 and np.ptp(sizes) == 0:
            sample = np.linspace(0, len(sizes) - 1, 6).astype(int)[:, None]
            if all(bound(sizes[one], rows[one]) is None for one in sample):
                return margins
        changes = np.flatnonzero(np.diff(sizes[order])) + 1
        middle = changes[len(changes) // 2] if len(changes) else len(sizes) // 2
        for half in (order[:middle], order[middle:]):
            margins[half] = halved(sizes[half], rows[half])
        return margins

    @quiet
    def margin(sizes: Array, rows: Array) -> Array:
        count = 1 + len(sizes) * len(model.variables) // _NUMBERS_AT_ONCE
        parts = zip(np.array_split(sizes, count), np.array_split(rows, count), strict=True)
        return np.concatenate([halved(*part) for part in parts])

    return margin


def present_sizes(model: Model) -> Array:
    """Return the value that `solve_for` has now, for each row."""
    return np.broadcast_to(model.constants[model.check.solve_for], model.state.rows)


def condition_margins(model: Model, progress: Progress, for_beta: bool = False) -> list[Margin]:
    """Give each condition a margin that is 1 at the sizes where it holds, and −1 where not.

    With `for_beta`, a condition that β does not rest on holds at every size.
    """

    def margin(number: int, sized: Model) -> Array:
        if for_beta and sized.check.conditions[number].apart_from_beta:
            return floats(1.0)
        each = (np.broadcast_to(holding(sized, t.inputs)[number], t.shape) for t in trials(sized))
        return floats(np.where(np.all([own.all(axis=0) for own in each], axis=0), 1.0, -1.0))

    numbers = range(len(model.check.conditions))
    return [by_size(model, partial(margin, number), progress) for number in numbers]


def sizes_meeting(
    model: Model, requirement: Requirement, progress: Progress, for_beta: bool = False
) -> Crossings:
    """Find the sizes that just meet a requirement within the conditions, or else their edge."""
    present, conditions = present_sizes(model), condition_margins(model, progress, for_beta)
    found = just_meeting(requirement, present)
    return within_conditions(found, conditions, present, requirement.margin)


def meet_code(model: Model, sizes: Array, rows: Array, progress: Progress) -> Array:
    """Tell for each size whether the code check is met and the conditions hold."""
    margins = [code_requirement(model, progress).margin, *condition_margins(model, progress)]
    return np.asarray(np.all([margin(sizes, rows) >= 0 for margin in margins], axis=0))


def rounded_limits(model: Model, found: Crossings, progress: Progress) -> Array:
    """Round each limit of the code to five digits, if that is seen to meet the code."""
    if not len(found):
        return found.value
    pairs = list(zip(found.value.tolist(), found.slope.tolist(), strict=True))
    # A limit of 24.000000001 is 24, if that meets the code.
    near = floats([round_toward(float(f"{value:.9g}"), slope, 5) for value, slope in pairs])
    safe = floats([round_toward(value, slope, 5) for value, slope in pairs])
    meets = meet_code(model, np.concatenate([near, safe]), np.tile(found.row, 2), progress)
    return np.select(np.split(meets, 2), [near, safe], found.value)


def _has_poles(model: Model) -> bool:
    return any(before_poles(mode.g) is not mode.g for part in model.parts() for mode in part.modes)


def _guarded(model: Model) -> Model:
    """Make the model's g undefined past its poles, as for a strut beyond its buckling load."""
    return replace(model, modes=tuple(replace(m, g=before_poles(m.g)) for m in model.modes))


def _keeps_before_poles(model: Model) -> bool:
    """Tell whether to rule out sizes past a pole. If all sizes are past one, none is."""

    def at_medians(sized: Model) -> Array:
        states = [state for part in sized.parts() for state in _guarded(part).mode_states]
        return floats(np.min([s.value(np.zeros((s.rows, s.size))) for s in states], axis=0))

    if not _has_poles(model):
        return False
    sizes = np.copysign(np.logspace(-9, 16, 76), present_sizes(model)[0])
    return bool(np.isfinite(by_size(model, at_medians, unwatched)(sizes, np.zeros(76, int))).any())


def ignores_poles(model: Model) -> bool:
    """Tell whether the formulas have poles, and the requirements let a size lie past one."""
    return _has_poles(model) and not _keeps_before_poles(model)


def code_requirement(model: Model, progress: Progress = unwatched) -> Requirement:
    """Require that every mode meets the code. `sizes_meeting` adds the conditions."""
    guard = _keeps_before_poles(model)
    margin = by_size(model, lambda sized: code_margin(sized, guard), progress)
    return Requirement(margin, unchecked=partial(unchecked_code_margin, model, guard, progress))


def _with_targets(model: Model, target: float, leading_only: bool) -> list[tuple[Model, float]]:
    """Pair each case with its target. `target` is the model's own, and other parts keep theirs."""
    if leading_only:
        return [(model, target)]
    return [
        (case, target if part is model else part.settings.target_beta)
        for part in model.parts()
        for case in part.cases()
    ]


def target_requirement(
    model: Model, target: float, progress: Progress, leading_only: bool = False
) -> Requirement:
    """Require that FORM's β reaches the target, in every load case or in the model's own."""

    def margin(sized: Model) -> Array:
        cases = _with_targets(sized, target, leading_only)
        return floats(np.min([form_beta(case, progress) - own for case, own in cases], axis=0))

    guide = target_guide(model, target, progress, leading_only)
    in_form = by_size(model, margin, progress)
    return Requirement(clear_of_poles(model, in_form, guide), _BETA_TOLERANCE, guide=guide)


def clear_of_poles(model: Model, margin: Margin, guide: Requirement) -> Margin:
    """Make the margin in β NaN wherever a size meets the target only by lying past a pole."""

    def cleared(sizes: Array, rows: Array) -> Array:
        margins = margin(sizes, rows)
        return np.where((margins >= 0) & np.isnan(guide.margin(sizes, rows)), np.nan, margins)

    return cleared if _has_poles(model) else margin


def target_guide(
    model: Model, target: float, progress: Progress, leading_only: bool = False
) -> Requirement:
    """Require that g is positive up to `target` from the origin, as a cheap stand-in for FORM."""
    deciding = np.min if model.check.system == "series" else np.max
    guard = _keeps_before_poles(model)

    def margin(sized: Model) -> Array:
        each = [
            deciding(
                [_rough_margin(s, own) for s in (_guarded(c) if guard else c).mode_states], axis=0
            )
            for c, own in _with_targets(sized, target, leading_only)
        ]
        return floats(np.min(each, axis=0))

    return Requirement(by_size(model, margin, progress), resolution=1e-8)


def _rough_margin(state: LimitState, target: float) -> Array:
    """Estimate β less the target, as the least g found down the gradient over its slope."""
    u = np.zeros((state.rows, state.size))
    if not state.size:
        return state.value(u)
    least, slope = np.full(state.rows, np.inf), np.ones(state.rows)
    for _ in range(3):
        g, gradient = state.gradient(u)
        length = lengths(gradient)
        slope = np.where((g < least) & (length > 0) & np.isfinite(length), length, slope)
        least = np.minimum(least, g)
        u = np.nan_to_num(-target * gradient / length[:, None], posinf=0, neginf=0)
    return floats(least / slope)


def code_limits(model: Model, progress: Progress = unwatched) -> Crossings:
    """Find every value of `solve_for` that just meets the code check, for each row."""
    return sizes_meeting(model, code_requirement(model, progress), progress)


def code_limit(model: Model) -> Array:
    """Find each row's least `solve_for` that just meets the code check, or NaN if none does."""
    rows = model.state.rows
    return code_limits(model).least(rows).reshape((rows,) if rows > 1 else ())


def to_target(target: float, progress: Progress) -> Callable[[Model], Array]:
    """Return a function that sizes each row of a batch so that FORM's β just meets the target."""

    def size(model: Model) -> Array:
        found = sizes_meeting(
            model, target_requirement(model, target, progress), progress, for_beta=True
        )
        return found.least(model.state.rows)

    return size
