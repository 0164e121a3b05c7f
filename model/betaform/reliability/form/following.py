"""Follow the design points from before an edit to their new places, between two keystrokes.

That takes a few steps where the whole search takes hundreds. It cannot find a design point that the
edit has made, so its answer is only shown until the whole search has been made.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from betaform.numerics import floats, pf_of, quiet
from betaform.progress import Progress
from betaform.reliability.design_points import DesignPoint, Form
from betaform.reliability.form.constraints import Smooth
from betaform.reliability.form.findings import DesignPointSet
from betaform.reliability.form.solver import descend
from betaform.reliability.form.starts import Starts, crosses_within
from betaform.reliability.limit_state import LimitState

_RIVALS = 3.0  # a design point so much further than the nearest is followed too
_NEGLIGIBLE = 1e-3  # of Pf, for the formula to be undefined or past a pole
_TOLERANCE = 1e-4  # in u; the error of β is of the order of its square


@quiet
def follow(state: LimitState, earlier: Sequence[Form], progress: Progress) -> list[Form] | None:
    """Move each row's `earlier` design points to the edited problem's.

    Returns None, for the whole search to be made, if one of them is not on a smooth part of the
    limit state, if one is lost on the way, or if a nearer crossing of the limit state shows up.
    """
    rivals = [_rivals(form) for form in earlier]
    if not all(rivals):
        return None
    state, counts = state.reduced(), [len(own) for own in rivals]
    problem = np.repeat(np.arange(state.rows), counts)
    u = floats([point.u for own in rivals for point in own])
    origin_fails = np.array([form.origin_fails for form in earlier])
    found = DesignPointSet(state, origin_fails, np.full(state.rows, np.inf))
    smooth = Smooth(state.take(problem), 1.0 - 2.0 * origin_fails[problem])
    descend(smooth, Starts(problem, u, u), found, progress, _TOLERANCE)
    forms = [found.form(row) for row in range(state.rows)]
    if [len(form.points) for form in forms] != counts:
        return None
    if crosses_within(state, origin_fails, floats([abs(form.points[0].beta) for form in forms])):
        return None
    return [replace(form, followed=True) for form in forms]


def _rivals(form: Form) -> list[DesignPoint]:
    """Return the design points to follow, or none if they cannot all be followed."""
    if form.beta is None:
        return []
    distance = abs(form.beta)
    points = [point for point in form.points if abs(point.beta) < distance + _RIVALS]
    is_sound = form.undefined_pf + form.past_pole_pf <= _NEGLIGIBLE * pf_of(distance)
    return points if is_sound and all(point.kind == "smooth" for point in points) else []
