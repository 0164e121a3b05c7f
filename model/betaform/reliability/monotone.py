"""Prove that g only rises or only falls with each variable, wherever it is near zero.

Then a point that fails takes with it every point at which each variable is as bad or worse. So the
failure region has no pocket, band or pole that samples could step over.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from betaform.formula.function import Function
from betaform.formula.intervals import Interval
from betaform.numerics import Array, every, floats, lengths, quiet, some
from betaform.reliability.limit_state import LimitState

_MOST_WAYS = 64
_MOST_ROUNDS = 24
_MOST_WORK = 4e7  # boxes times operations, about a tenth of a second
_MOST_DIVIDED = 20  # variables
_NARROW = 0.1  # in u; until then, a variable that the formula repeats is the first to be halved
# For each formula, the least and greatest inputs (2, inputs) between which it is proved already.
_proved: WeakKeyDictionary[Function, Array] = WeakKeyDictionary()


@quiet
def is_monotone(state: LimitState, exempt: float) -> bool:
    """Return whether one problem is proved monotone, but for tails of probability `exempt`.

    Each of several ways to fail may have directions of its own. False means only "not proved".
    """
    reach = -float(special.ndtri(exempt / (4 * state.size)))
    if _in_one_box(state, state.function, reach):
        return True
    ways = state.function.ways
    return len(ways) <= _MOST_WAYS and all(
        _in_one_box(state, way, reach) or _by_halving(state, way, reach, exempt / (2 * len(ways)))
        for way in ways
    )


def _in_one_box(state: LimitState, function: Function, reach: float) -> bool:
    """Prove g monotone in one box, which grows with each problem so a table needs few proofs."""
    names, ends = function.slope_bounds.input_names, floats([-reach, reach])
    marginals = dict(zip(state.space.names, state.space.marginals, strict=True))
    own = np.empty((2, len(names)))
    for column, name in enumerate(names):
        own[:, column] = (
            marginals[name].from_u(ends) if name in marginals else state.parameters[name]
        )
    known = _proved.get(function, own[:, :0])
    if known.size and every((known[0] <= own[0]) & (own[1] <= known[1])):
        return True
    joined = (
        floats([np.minimum(known[0], own[0]), np.maximum(known[1], own[1])]) if known.size else own
    )
    for box in (joined, own) if known.size and every(np.isfinite(own)) else (own,):
        inputs = {name: Interval(*box[:, column, None]) for column, name in enumerate(names)}
        if not _judged(function.slope_bounds(inputs), state.size, 1).is_open[0]:
            _proved[function] = box
            return True
    return False


class _Boxes(NamedTuple):
    is_open: Array  # g may be undefined in it, or may be zero where there is doubt
    doubt: Array  # 0 if g has no jump and its slopes keep their signs; else how far off that is
    raising: Array  # (variables, boxes): it is settled, and there the variable may raise g
    lowering: Array


def _judged(bounds: list[Interval], size: int, boxes: int) -> _Boxes:
    low, high, undefined = np.empty((3, len(bounds), boxes))
    for row, bound in enumerate(bounds):
        low[row], high[row], undefined[row] = bound[:3]
    has_zero = (low[0] <= 0) & (high[0] >= 0)
    least, most = low[1 : 1 + size], high[1 : 1 + size]
    unbounded = ~np.isfinite(most - least) | (undefined[1 : 1 + size] > 0)
    wrong_side = np.where((least < 0) & (most > 0), np.minimum(-least, most) / (most - least), 0.0)
    may_jump = low[1 + size :] != high[1 + size :]
    doubt = np.where(unbounded, 1.0, wrong_side).sum(axis=0) + may_jump.sum(axis=0)
    doubt += undefined[0]
    is_open, counts = (undefined[0] > 0) | (has_zero & (doubt != 0)), has_zero & (doubt == 0)
    return _Boxes(is_open, doubt, counts & (most > 0), counts & (least < 0))


def _by_halving(state: LimitState, function: Function, reach: float, exempt: float) -> bool:
    """Halve each doubtful box along the variable that helps most, which tightens its bounds."""
    size, program = state.size, function.slope_bounds
    used = np.flatnonzero([name in program.input_names for name in state.space.names])
    if not 0 < len(used) <= _MOST_DIVIDED:
        return False
    low, high = np.full((1, size), -reach), np.full((1, size), reach)
    rises, falls, work = np.zeros(size, bool), np.zeros(size, bool), 0.0
    cut = np.eye(size, dtype=bool)[used][:, None, :]
    repeated = np.array([state.space.names[i] in function.repeated_variables for i in used])
    radius = float(np.sqrt(special.chdtri(len(used), exempt)))
    for _ in range(_MOST_ROUNDS):
        middle = 0.5 * (low + high)
        # These are (half, variable that is halved, box, variables).
        lows = floats([np.where(cut, low, low), np.where(cut, middle, low)])
        highs = floats([np.where(cut, middle, high), np.where(cut, high, high)])
        shape, count = lows.shape[:3], lows.size // size
        if (work := work + 15 * len(program) * (count + 500)) > _MOST_WORK:
            return False
        bounds = state.enclose(program, lows.reshape(count, size), highs.reshape(count, size))
        halves = _judged(bounds, size, count)
        rises, falls = rises | halves.raising.any(axis=1), falls | halves.lowering.any(axis=1)
        if some(rises & falls):
            return False
        is_open, widths = halves.is_open.reshape(shape), (high - low).T[used]
        left = halves.doubt.reshape(shape).sum(axis=0) * is_open.any(axis=0) * (1 - 0.01 * widths)
        best = np.where(repeated[:, None] & (widths > _NARROW), 0.4 * left, left).argmin(axis=0)
        boxes = np.arange(len(low))
        is_open = is_open[:, best, boxes]
        low, high = lows[:, best, boxes][is_open], highs[:, best, boxes][is_open]
        if state.space.root is None:
            # Only far boxes are spared. A thin one has little probability too, but may hide a jump.
            near = lengths(np.clip(0.0, low, high)) < radius
            low, high = low[near], high[near]
        if not len(low):
            return True
    return False
