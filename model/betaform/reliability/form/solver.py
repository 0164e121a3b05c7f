"""Find every design point of each problem in a batch, by FORM."""

import numpy as np

from betaform.numerics import Array, lengths, quiet
from betaform.progress import Progress, unwatched
from betaform.reliability.design_points import Form
from betaform.reliability.form.constraints import Smooth, constraints_for
from betaform.reliability.form.direct import settle
from betaform.reliability.form.findings import DesignPointSet
from betaform.reliability.form.search import TOLERANCE, Ends, search
from betaform.reliability.form.starts import Starts, join_starts, scan
from betaform.reliability.limit_state import LimitState, fails

_ROUNDS = 8
_MOST_STARTS = 48
_LEAN_STARTS = 5
_LEAN_REACH = 8.0  # within which a formula must be defined and finite, for a few starts to do


@quiet
def analyse(
    state: LimitState, hints: Array | None = None, progress: Progress = unwatched
) -> list[Form]:
    """Find the design points of each row. `hints` (points, rows, variables) are further starts."""
    return _analyse(state.reduced(), hints, progress, lean=False)


@quiet
def analyse_many(state: LimitState, progress: Progress) -> list[Form]:
    """Find the nearest design point of each of many rows, from few starts where that is safe."""
    forms, state = [Form()] * state.rows, state.reduced()
    easy = np.zeros(state.rows, bool)
    if state.rows > 1 and state.function.random_operators.isdisjoint({"min", "max"}):
        corner = np.full((1, state.size), _LEAN_REACH)
        (bounds,) = state.enclose(state.function.bounds, -corner, corner)
        bounded = np.isfinite(bounds.low) & np.isfinite(bounds.high)  # or else a pole is near
        easy |= ~bounds.partly_undefined & bounded & (not state.function.has_steps)
    for lean in (True, False):
        rows = np.flatnonzero(easy if lean else [not form.points for form in forms])
        for part in np.array_split(rows, 1 if lean else 1 + len(rows) // 100):
            found = _analyse(state.take(part), None, progress, lean) if len(part) else []
            for row, form in zip(part.tolist(), found, strict=True):
                forms[row] = form
    return forms


def _analyse(state: LimitState, hints: Array | None, progress: Progress, lean: bool) -> list[Form]:
    if not state.size:
        return [Form() for _ in range(state.rows)]
    most = _LEAN_STARTS if lean else min(_MOST_STARTS, 4 + 10**6 // state.size**2)
    origin_fails, starts, witness = scan(state, most)
    side = 1.0 - 2.0 * origin_fails
    if hints is not None and len(hints):
        given = hints.reshape(-1, state.size)
        problem = np.tile(np.arange(state.rows), len(hints))
        starts = join_starts(starts, Starts(problem, given, given * (1 + 1e-4)))
        across = fails(state.take(problem).value(given)) != origin_fails[problem]
        np.minimum.at(witness, problem[across], lengths(given[across]))
    found = DesignPointSet(state, origin_fails, witness)
    for round_ in range(_ROUNDS):
        constraints, starts = constraints_for(
            state, side, starts, witness, from_origin=round_ == 0, by_pieces=not lean
        )
        if isinstance(constraints, Smooth) and round_ == 0:
            starts = descend(constraints, starts, found, progress)
        else:
            starts = found.examine(search(constraints, starts.u, starts.problem, progress))
        if not len(starts.problem):
            break
    return [found.form(row) for row in range(state.rows)]


def descend(
    smooth: Smooth,
    starts: Starts,
    found: DesignPointSet,
    progress: Progress,
    tolerance: float = TOLERANCE,
) -> Starts:
    """Add to `found` the design points that the starts lead to, and return the starts to try next.

    The cheap search serves where it can, to the `tolerance` in u, and the careful one elsewhere.
    """
    ends, left = settle(smooth, starts.u, starts.problem, progress, tolerance)
    if len(left):
        more = search(smooth.take(left), starts.u[left], starts.problem[left], progress)
        ends = Ends(*map(np.concatenate, zip(ends, more, strict=True)))
    elif found.keep_if_plain(ends):
        return Starts(*(part[:0] for part in starts))
    return found.examine(ends)
