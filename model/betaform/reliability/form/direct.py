"""Search cheaply in the everyday problem, whose smooth limit state has one design point.

It takes plain HL-RF steps. A problem is settled only if the steps from all of its starts shrink
steadily and lead to one point, toward which each of them set out. The others go to the careful
search, from the same starts.
"""

import numpy as np

from betaform.numerics import Array, every, floats, lengths
from betaform.progress import Progress
from betaform.reliability.form.constraints import Smooth
from betaform.reliability.form.search import Ends

_MAX_STEPS = 40  # more than shrinking steps can need
_SHRINKING = 0.5  # each step over the one before, at most; the second need only be shorter
_ARRIVED = 5e-3  # a step so short that a start ends within another such
_LEAST_COSINE = 0.5  # between a start's first normal and the design point's
# Their squares, as arrays, which numpy takes more quickly than plain floats.
_SHRINKING_2, _ARRIVED_2 = floats(_SHRINKING**2), floats(_ARRIVED**2)


def settle(
    smooth: Smooth, starts: Array, problem: Array, progress: Progress, tolerance: float
) -> tuple[Ends, Array]:
    """Return one end for each problem that HL-RF settles, and the indices of the others' starts.

    `problem` (points) is the row of the batch that each of `starts` (points, variables) belongs to.
    The caller must silence numpy's warnings.
    """
    u, own, tolerance_2 = starts, problem, floats(tolerance**2)
    longest = floats(np.inf)  # the square of each start's next step, at most
    settled = np.bincount(problem) > 0
    for number in range(_MAX_STEPS):
        progress(0.0)
        g, gradient = smooth.state.gradient(u)
        along = (np.vecdot(gradient, u) - g) / np.vecdot(gradient, gradient)
        target = gradient * along[:, None]
        step = target - u
        square = np.vecdot(step, step)
        if not number:
            aim = target
        if not every(steady := square < longest):
            settled[own[~steady]] = False
            kept = settled[own].nonzero()[0]
            smooth = smooth.take(kept)
            own, along, target, square, aim = (
                part.take(kept, 0) for part in (own, along, target, square, aim)
            )
        if every(square < _ARRIVED_2):
            # Any one start that has converged stands for its problem.
            distance = lengths(target)
            converged = (square < tolerance_2 * np.square(1 + distance)).nonzero()[0]
            best = np.full(len(settled), -1)
            best[own[converged]] = converged
            if every((leader := best[own]) >= 0):
                break
        u, longest = target, (_SHRINKING_2 * square if number else square) + tolerance_2
    else:
        return Ends.none(starts.shape[1], 1), np.arange(len(starts))

    end = target.take(leader, 0)
    good = (lengths(target - end) < 2 * _ARRIVED) & (along * smooth.side < 0)
    good &= np.vecdot(aim, end) > _LEAST_COSINE * lengths(aim) * distance
    if not every(good):
        settled[own[~good]] = False
    best = best[settled]
    # The last step lands on the limit state but for its own square, along the normal.
    u, distance = target.take(best, 0), distance[best][:, None]
    ends = Ends(own[best], u, np.zeros(distance.shape), (-u / distance)[:, None], distance)
    return ends, (~settled[problem]).nonzero()[0]
