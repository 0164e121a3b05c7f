"""Bring thousands of starts to their design points cheaply, before the careful search has them.

The steps are those of HL-RF, but the part along the limit state is stretched or shortened by
Barzilai and Borwein's rule. That needs one number for each start, where BFGS needs a matrix.
Nothing here decides that a point is a design point: it only moves starts, and drops repeats.
"""

from typing import NamedTuple, Protocol, Self

import numpy as np

from betaform.numerics import Array, floats
from betaform.progress import Progress
from betaform.reliability.form.stacks import dots, norms, taken

_MAX_STEPS = 40
_LEAST_STRETCH, _MOST_STRETCH = 0.2, 300.0  # of the step along the limit state, over HL-RF's
_LONGEST_STRETCHED = 1.0  # so that no stretched step leaps over a design point's surroundings
_NEAR_SURFACE = 0.5  # only there is a step stretched
_FAR_FROM_SURFACE = 12.0
_PENALTY = 4.0
_SETBACK = 0.5  # in the merit, which these steps need not lower every time
_SAME_WAY = 0.05  # two starts that have come this near to each other go on as one


class Constraints(Protocol):
    """Constraints are the functions of u that a search must bring to zero or below."""

    def evaluate(self, u: Array) -> tuple[Array, Array]:
        """Return values (points, constraints) and gradients (points, constraints, variables)."""

    def take(self, points: Array) -> Self:
        """Return the constraints for the points with these indices."""


def merit(u: Array, offsets: Array, multipliers: Array) -> Array:
    """Return the augmented Lagrangian, which unlike a plain penalty allows steps along a curve."""
    bounded = np.maximum(offsets, -multipliers / _PENALTY)
    return floats(0.5 * dots(u, u) + dots(multipliers + 0.5 * _PENALTY * bounded, bounded))


class _Plane(NamedTuple):
    """This is the constraint as a plane, seen from each of the points `u` (points, variables)."""

    u: Array
    slope: Array
    offset: Array  # the distance still to go to the plane
    normal: Array
    aside: Array  # the part of u along the plane, which is zero at a design point
    multiplier: Array  # the plane's distance from the origin; negative if the origin is across it

    @staticmethod
    def at(u: Array, constraint: Constraints) -> "_Plane":
        values, gradients = constraint.evaluate(u)
        slope = norms(gradients[:, 0])
        offset, normal = values[:, 0] / slope, gradients[:, 0] / slope[:, None]
        along = dots(normal, u)
        return _Plane(u, slope, offset, normal, u - along[:, None] * normal, offset - along)


def advanced(
    constraint: Constraints, starts: Array, problem: Array, tolerance: float, progress: Progress
) -> tuple[Array, Array]:
    """Return the indices of the starts that are still needed, and the points to go on from.

    There must be one constraint. A start stops where it converges, or before a step that does
    harm. The caller must silence numpy's warnings.
    """
    points, needed = starts.copy(), np.ones(len(starts), bool)
    index, stretch = np.arange(len(starts)), np.ones(len(starts))
    leaders = _Leaders(problem.max() + 1, starts.shape[1])
    here = _Plane.at(np.asfortranarray(starts), constraint)
    going = _is_sound(here)
    for _ in range(_MAX_STEPS):
        progress(0.0)
        if not len(kept := np.flatnonzero(going)):
            return np.flatnonzero(needed), points[needed]
        if len(kept) < len(going):
            constraint, here = constraint.take(kept), _Plane(*(taken(a, kept) for a in here))
            index, problem, stretch = index[kept], problem[kept], stretch[kept]
        step = here.offset[:, None] * here.normal + stretch[:, None] * here.aside
        there = _Plane.at(here.u - step, constraint)
        accepted, gap = _is_sound(there) & _does_no_harm(here, there), norms(there.aside)
        miss = np.maximum(abs(there.offset), gap / (1 + there.multiplier))
        repeats = leaders.are_joined(index, problem, there.u, np.where(accepted, miss, np.inf))
        converged = accepted & (miss < tolerance)
        points[index[~accepted]] = here.u[~accepted]
        points[index[converged]] = there.u[converged]
        needed[index[repeats & accepted]] = False
        going = accepted & ~converged & ~repeats
        here, stretch = there, _next_stretch(stretch, here, there, gap)
    points[index[going]] = here.u[going]
    return np.flatnonzero(needed), points[needed]


def _is_sound(plane: _Plane) -> Array:
    """Tell where the plane is near and faces the origin, so that a step to it makes sense."""
    return np.asarray((plane.multiplier > 0) & (abs(plane.offset) < _FAR_FROM_SURFACE))


def _does_no_harm(here: _Plane, there: _Plane) -> Array:
    offset, multiplier = there.offset * there.slope / here.slope, here.multiplier[:, None]
    before = merit(here.u, here.offset[:, None], multiplier)
    return np.asarray(merit(there.u, offset[:, None], multiplier) < before + _SETBACK)


def _next_stretch(stretch: Array, here: _Plane, there: _Plane, gap: Array) -> Array:
    """Scale the stretch by how much the last step has changed the part of u along the surface."""
    change = here.aside - there.aside
    gain = dots(here.aside, change)
    # Without a gain the point is sliding off a saddle, where HL-RF would take many short steps.
    wanted = np.where(gain > 0, stretch * gain / dots(change, change), np.inf)
    most = np.minimum(np.maximum(_LONGEST_STRETCHED / gap, 1.0), _MOST_STRETCH)
    near = np.maximum(abs(here.offset), abs(there.offset)) < _NEAR_SURFACE
    return np.where(near, np.minimum(np.maximum(wanted, _LEAST_STRETCH), most), 1.0)


class _Leaders:
    """This keeps, for each problem, the point that has come nearest to converging."""

    def __init__(self, problems: int, size: int) -> None:
        self._index, self._miss = np.full(problems, -1), np.full(problems, np.inf)
        self._u = np.full((problems, size), np.nan, order="F")

    def are_joined(self, index: Array, problem: Array, u: Array, miss: Array) -> Array:
        """Take in the new points of the starts `index`, and tell which have joined another."""
        np.minimum.at(self._miss, problem, miss)
        new = np.flatnonzero((miss == self._miss[problem]) & (miss < np.inf))
        self._index[problem[new]], self._u[problem[new]] = index[new], u[new]
        joined = norms(u - taken(self._u, problem)) < _SAME_WAY
        return np.asarray(joined & (index != self._index[problem]))
