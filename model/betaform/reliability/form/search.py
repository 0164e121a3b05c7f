"""Find the nearest point to the origin that meets some constraints c(u) ≤ 0, for a whole batch.

This is sequential quadratic programming. Its first step is that of HL-RF; a BFGS estimate of the
curvature and a limit on the step then make it converge where HL-RF oscillates. Constraints are
divided by the length of their gradient, so every test is a distance in u-space.
"""

from typing import NamedTuple

import numpy as np

from betaform.numerics import Array, every, floats, identity, quiet, some
from betaform.progress import Progress
from betaform.reliability.form.spectral import Constraints, advanced, merit
from betaform.reliability.form.stacks import (
    add_both_outers,
    best_order,
    dots,
    norms,
    products,
    taken,
)

TOLERANCE = 1e-6
_MAX_STEPS = 150
_FIRST_REACH = 5.0
_FEW_CONSTRAINTS = 8
_MANY_STARTS = 500  # for which cheaper steps pay, before the careful ones
_SAME_END = 0.02  # a start that has come this near to an end, and stays, would only find it again
_LOST = 20.0  # beyond the nearest design point


class Ends(NamedTuple):
    """These are the points `u` (points, variables) at which searches converged.

    `offsets` and `multipliers` are (points, constraints), and `normals` has the variables as a
    third axis. `problem` (points) is each point's row of the batch.
    """

    problem: Array
    u: Array
    offsets: Array  # each constraint, as a signed distance
    normals: Array
    multipliers: Array

    @staticmethod
    def none(size: int, constraints: int) -> "Ends":
        """Return no ends, in arrays shaped for `size` variables and so many constraints."""
        each = np.empty((0, constraints))
        normals = np.empty((0, constraints, size))
        return Ends(np.empty(0, int), np.empty((0, size)), each, normals, each)


@quiet
def search(constraints: Constraints, starts: Array, problem: Array, progress: Progress) -> Ends:
    """Go from each of `starts` (points, variables) to the nearest point that meets the constraints.

    `problem` (points) tells which starts belong together, so that hopeless ones can be given up.
    """
    if len(starts) > _MANY_STARTS and _is_single(constraints, starts):
        needed, starts = advanced(constraints, starts, problem, TOLERANCE / 2, progress)
        constraints, problem = constraints.take(needed), problem[needed]
    count, size = starts.shape
    values, gradients = constraints.evaluate(starts)
    order = best_order(count, size) if values.shape[1] == 1 else "C"
    u, gradients = np.asarray(starts, order=order), np.asarray(gradients, order=order)
    inverse = np.empty((count, size, size), order=order)
    inverse[:] = identity(size)
    reach = np.full(count, _FIRST_REACH)
    nearest = np.full(problem.max(initial=0) + 1, np.inf)
    last_end = np.full((len(nearest), size), np.nan, order=order)
    ends = [Ends.none(size, values.shape[1])]
    multipliers = np.zeros(values.shape)
    for number in range(_MAX_STEPS):
        progress(0.0)
        scale, offsets, normals = _normalised(values, gradients)
        bent = products(normals, inverse)
        excess = offsets - products(bent, u[:, :, None])[:, :, 0]
        multipliers = _multipliers(products(bent, normals.mT), excess, multipliers > 0)
        residual = u + _weighted(multipliers, normals)
        step = -products(residual[:, None], inverse)[:, 0]  # it is symmetric
        violation = np.where(multipliers > 0, abs(offsets), offsets).max(axis=1)
        distance, length = norms(u), norms(step)
        done = (violation < TOLERANCE) & (norms(residual) < TOLERANCE * (1 + distance))
        if some(done):
            at = done.nonzero()[0]
            ends.append(end := Ends(*(a[at] for a in (problem, u, offsets, normals, multipliers))))
            np.minimum.at(nearest, end.problem, distance[at])
            last_end[end.problem] = end.u
        going = ~done & (reach > 1e-9) & (length < np.inf)
        # With several constraints, the starts of a problem may be on different pieces of g.
        if len(ends) > 1 and values.shape[1] == 1:
            going &= ~(norms(u - taken(last_end, problem)) + length < _SAME_END)
        if number >= 8:
            going &= ~_cannot_matter(number, distance, violation, reach, nearest[problem])
        if not every(going):
            if not some(going):
                break
            kept = np.flatnonzero(going)
            constraints = constraints.take(kept)
            problem, u, values, gradients, inverse, reach = (
                taken(a, kept) for a in (problem, u, values, gradients, inverse, reach)
            )
            scale, offsets, normals, multipliers, step, length = (
                taken(a, kept) for a in (scale, offsets, normals, multipliers, step, length)
            )
        step *= np.minimum(1.0, reach / length)[:, None]
        length = np.minimum(length, reach)
        trial = u + step
        new_values, new_gradients = constraints.evaluate(trial)
        new_gradients = np.asarray(new_gradients, order=order)
        gain = merit(u, offsets, multipliers) - merit(trial, new_values * scale, multipliers)
        # Below this step the gain drowns in rounding, and the model is exact anyway.
        accepted = ((gain > 0) | (length < 1e-5)) & np.isfinite(gain)
        accepted &= np.isfinite(np.einsum("pcv->p", new_gradients))
        turn = step + _weighted(multipliers, new_gradients * scale[:, :, None] - normals)
        near_surface = accepted & (abs(offsets * (multipliers > 0)).max(axis=1) < 0.3)
        _update(inverse, step, turn, near_surface)
        reach = np.where(accepted, np.minimum(np.maximum(2.5 * length, reach), 12.0), 0.3 * length)
        if len(back := (~accepted).nonzero()[0]):
            trial[back], new_values[back] = u[back], values[back]
            new_gradients[back] = gradients[back]
        u, values, gradients = trial, new_values, new_gradients
    return Ends(*(np.concatenate(parts) for parts in zip(*ends, strict=True)))


def _is_single(constraints: Constraints, starts: Array) -> bool:
    values, _ = constraints.take(np.arange(2)).evaluate(starts[:2])
    return len(values[0]) == 1


def _normalised(values: Array, gradients: Array) -> tuple[Array, Array, Array]:
    size = norms(gradients)
    if every((size > 1e-100) & (size < 1e100)):
        return 1 / size, values / size, gradients / size[:, :, None]
    # Dividing by the largest part first keeps the squares in range, whatever the units.
    largest = abs(gradients).max(axis=2)
    scale = 1 / (largest * norms(gradients / largest[:, :, None]))
    idle = (largest == 0) & (values <= 0)
    scale[idle] = 0.0
    return scale, np.where(idle, -1.0, values * scale), gradients * scale[:, :, None]


def _weighted(multipliers: Array, vectors: Array) -> Array:
    return floats(np.einsum("pc,pcv->pv", multipliers, vectors))


def solve_active(gram: Array, right: Array, active: Array) -> Array:
    """Solve gram·x = right for the active constraints, and return zero for the others.

    `gram` is (points, constraints, constraints). The other arrays are (points, constraints).
    """
    if gram.shape[1] > _FEW_CONSTRAINTS:
        # Of a long min or max, only a few switches are ever active together.
        most = max(int(active.sum(axis=1).max(initial=0)), 1)
        points = np.arange(len(gram))[:, None]
        own = np.argsort(~active, axis=1, kind="stable")[:, :most]
        small = gram[points[:, :, None], own[:, :, None], own[:, None, :]]
        solution = np.zeros(right.shape)
        solution[points, own] = _solve_masked(small, right[points, own], active[points, own])
        return solution
    return _solve_masked(gram, right, active)


def _solve_masked(gram: Array, right: Array, active: Array) -> Array:
    unit = identity(gram.shape[1])
    both = active[:, :, None] & active[:, None, :] & np.isfinite(gram)
    # The ridge lets constraints that repeat or contradict each other through.
    matrix = np.where(both, gram * (1 + 1e-11 * unit), unit) + 1e-300 * unit
    return floats(np.linalg.solve(matrix, np.where(active, right, 0.0)[:, :, None])[:, :, 0])


def _multipliers(gram: Array, excess: Array, active: Array) -> Array:
    """Find the λ ≥ 0 of the quadratic subproblem, by exchanging one constraint at a time."""
    if excess.shape[1] == 1:
        return np.where(excess <= 0, 0.0, excess / gram[:, 0])
    found, left, undefined = np.empty(excess.shape), np.arange(len(excess)), np.isnan(excess)
    remaining = 2 * excess.shape[1] + 4
    seen: dict[bytes, int] = {}
    while remaining:
        remaining -= 1
        points = np.arange(len(left))
        found[left] = multipliers = solve_active(gram, excess, active)
        negative = (multipliers < 0).any(axis=1, keepdims=True)
        fault = np.where(negative, -multipliers, (excess - np.matvec(gram, multipliers)) * ~active)
        worst = fault.argmax(axis=1)
        wrong = fault[points, worst] > 1e-12
        if not some(wrong):
            break
        active[points, worst] ^= wrong
        if excess.shape[1] > _FEW_CONSTRAINTS and np.count_nonzero(wrong) < 0.7 * len(wrong):
            left, gram, excess, active = left[wrong], gram[wrong], excess[wrong], active[wrong]
        # Constraints that contradict each other are exchanged in a circle: skip its whole laps.
        if (choice := active.tobytes()) in seen:
            remaining %= seen[choice] - remaining
        seen[choice] = remaining
    return np.where(undefined, np.nan, np.maximum(found, 0.0))


def _update(inverse: Array, step: Array, turn: Array, wanted: Array) -> None:
    """Update the inverse Hessian by BFGS, damped so that it stays positive definite."""
    if not some(wanted):
        return
    expected = products(turn[:, None], inverse)[:, 0]
    square, product = dots(turn, expected), dots(step, turn)
    usable = wanted & (product > 1e-3 * dots(step, step)) & (square < np.inf)
    # Where the surface curves like a saddle, keep what is known and go on downhill.
    weight = np.where(usable, 1 / product, 0.0)
    half = (0.5 * weight * (1 + weight * square))[:, None] * step - weight[:, None] * expected
    half[~usable] = 0.0
    add_both_outers(inverse, half, step)


def _cannot_matter(
    number: int, distance: Array, violation: Array, reach: Array, best: Array
) -> Array:
    """Tell which slow starts can no longer matter, given a design point already found at `best`."""
    far = (distance > best + 3) & ((number >= 20) | (violation < 0.1))
    stuck = (violation > 0.01) & (best < np.inf) & ((number >= 30) | (reach < 1e-3))
    # A piece of g that never fails sends its start outward, until it is pressed against REACH.
    lost = distance > best + _LOST
    return np.asarray(far | stuck | lost)
