"""Explain why the verified β differs from FORM's."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from betaform.binding.model import Model
from betaform.formula.pieces import Pole
from betaform.number_text import fixed
from betaform.numerics import Array, beta_of, floats, pf_of
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Estimate

Cause: TypeAlias = Literal[
    "curvature", "design points", "step", "corner", "undefined", "pole", "modes", "situations"
]
NOTABLE = 0.05  # a difference in β that is worth a sentence
_SURELY_ALL = 8  # with more design points than this, the searches may not have found each
_REASONS: dict[Cause, str] = {
    "curvature": "the limit state is curved, and FORM takes it for a plane",
    "design points": "there is a second design point, and FORM counts only the nearest",
    "step": "a step in the formula bounds the failure region, and FORM takes it for a plane",
    "corner": "the design point is a corner of the failure region, not part of a plane",
    "undefined": "the formula is undefined in a region that FORM does not fully count",
    "pole": "the formula counts as safe again after {pole}",
    "modes": "the failure modes act together, and FORM sees only the nearest design point",
    "situations": "it can fail in several load situations, and FORM sees only the worst",
}

POLES: dict[Pole, str] = {
    "divisor": "a divisor changes sign",
    "power": "the base of a negative power changes sign",
    "tan": "the angle of a tan passes ±90°",
    "cot": "the angle of a cot passes 0° or 180°",
}


@dataclass(frozen=True, kw_only=True)
class Discrepancy:
    """This says why the verified β is not FORM's, as a cause in code and as a sentence."""

    cause: Cause
    sentence: str


def discrepancy(model: Model, form: Form, estimate: Estimate | None) -> Discrepancy | None:
    """Find the main cause of the difference, or return None if the two β agree."""
    if not estimate or estimate.beta is None or form.beta is None:
        return None
    if abs(estimate.beta - form.beta) <= NOTABLE or estimate.low <= form.beta <= estimate.high:
        return None
    cause = _cause(model, form, estimate, estimate.beta)
    if cause == "modes" and not model.is_system:
        cause = "situations"
    side = "lower" if estimate.beta < form.beta else "higher"
    difference = f"β is {fixed(estimate.beta)}, {side} than FORM's {fixed(form.beta)}"
    reason = _reason(cause, form, estimate)
    return Discrepancy(cause=cause, sentence=f"{difference}, because {reason}.")


def design_point_shares(form: Form, estimate: Estimate | None) -> Array:
    """Return each known design point's first-order probability over the nearest one's.

    Of a large system FORM lists only some, and the sampler has found more.
    """
    if estimate and len(estimate.design_point_distances) > len(form.points) > 1:
        logs = special.log_ndtr(-estimate.design_point_distances)
        return floats(np.exp(logs - logs[0]))
    return form.shares


def _reason(cause: Cause, form: Form, estimate: Estimate) -> str:
    if cause == "design points":
        count = int((design_point_shares(form, estimate) >= 0.01).sum())
        if count > 2:
            number = f"at least {count}" if count > _SURELY_ALL else str(count)
            return f"there are {number} design points, and FORM counts only one"
    return _REASONS[cause].format(pole=POLES[form.pole])


def _cause(model: Model, form: Form, estimate: Estimate, beta: float) -> Cause:
    nearest, points = form.points[0], form.that_matter
    side = -1.0 if form.origin_fails else 1.0
    gap = abs(nearest.beta) - side * beta  # positive where FORM misses part of the far side
    together = min(pf_of(abs(nearest.beta)) * float(design_point_shares(form, estimate).sum()), 1.0)
    ring = any(1 + abs(p.beta) * p.curvatures[0] < 1e-3 for p in points)
    if form.past_pole_pf > 0.3 * (pf_of(nearest.beta) - pf_of(beta)) > 0:
        return "pole"
    if gap > 0 and estimate.undefined_pf > 0.5 * (pf_of(beta) - pf_of(nearest.beta)) > 0:
        return "undefined"
    if gap > 0 and not ring and abs(nearest.beta) - beta_of(together) > 0.4 * gap:
        return "modes" if model.has_several_ways else "design points"
    if nearest.kind != "smooth":
        return "modes" if model.has_several_ways and nearest.kind == "corner" else nearest.kind
    flat = float(np.abs(nearest.curvatures).sum()) < 0.1 * abs(gap)
    if flat and model.has_several_ways:
        return "modes"
    if flat and model.state.function.has_branches:
        return "step" if model.state.function.has_steps else "corner"
    return "curvature"
