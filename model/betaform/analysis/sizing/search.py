"""Find every size that just meets a requirement, for each row of a batch.

The search runs over a fixed ladder of sizes, so the present size gives it no more than its sign.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from betaform.analysis.sizing.crossings import (
    NONE,
    Brackets,
    Crossings,
    MarginTable,
    Requirement,
    followed,
    narrowed,
    with_tangents,
)
from betaform.errors import InputError
from betaform.numerics import Array, quiet

_DECADES = (-9, 16)  # from a second moment of area in m⁴ to a stiffness in Nmm²
_RUNGS_PER_DECADE = 2  # a costly margin gets one
_MOST = 6  # crossings of one row, since a periodic formula has no end of them
_FARTHEST = 1e6  # times the least crossing; beyond it, rounding makes crossings up
_GOLDEN = (3 - math.sqrt(5)) / 2


@quiet
def just_meeting(requirement: Requirement, present: Array) -> Crossings:
    """Return the sizes that just meet the requirement, by row and with the least in size first.

    `present` has a size for each row. The answers have its sign, or are positive if it is 0.
    """
    return _search(requirement, np.arange(len(present)), present)


def _search(requirement: Requirement, rows: Array, present: Array) -> Crossings:
    if requirement.known is not None:
        return requirement.known
    if table := requirement.unchecked():
        found = _scanned_unchecked(requirement, table, rows, present)
        if len(left := np.setdiff1d(rows, found.row)):
            found += scanned(requirement, left, present, _RUNGS_PER_DECADE)
        return found.in_order(0.0) if len(left) else found
    if not requirement.guide:
        return scanned(requirement, rows, present, _RUNGS_PER_DECADE)
    guesses, found = _search(requirement.guide, rows, present), NONE
    if len(guesses):
        if requirement.guide.known is None:
            guesses = with_tangents(requirement.guide, guesses)
        found = followed(requirement, guesses).in_order(1e-3)
    # Had the lower end of a range got lost, its upper end would pass for the least size.
    lost = _first_sense(found, len(present)) != _first_sense(guesses, len(present))
    unsettled = rows[lost[rows] | ~np.isin(rows, found.row)]
    found = found.take(~lost[found.row])
    if len(unsettled) and requirement.worth_scanning():
        found += scanned(requirement, unsettled, present, 1)
    return found.in_order(1e-3)


def _scanned_unchecked(
    requirement: Requirement, table: MarginTable, rows: Array, present: Array
) -> Crossings:
    """Scan the unchecked margin, and keep the rows whose crossings all hold for the true one."""
    quick = replace(requirement, margin=partial(_by_row, table, present))
    signs = np.where(present < 0, -1.0, 1.0)
    sizes = _ladder(present, _RUNGS_PER_DECADE)[:, None] * (signs if np.ptp(signs) else signs[0])
    try:
        margins = table(sizes)
        found = _crossings(
            quick, rows, np.broadcast_to(sizes, margins.shape).T[rows], margins.T[rows]
        )
    except InputError:
        return NONE
    if not len(found):
        return found
    margins = requirement.margin(found.value, found.row)
    holds = np.where(
        found.jump, margins >= 0, abs(margins) <= 1e-6 * abs(found.slope * found.value)
    )
    return found.take(~np.isin(found.row, found.row[~holds]))


def _by_row(table: MarginTable, present: Array, sizes: Array, rows: Array) -> Array:
    """Look up a `Margin` in a table, in which the rows that are not asked for keep their size."""
    order = np.argsort(rows, kind="stable")
    line = np.empty(len(rows), int)
    line[order] = _places(rows[order])
    filled = np.tile(present, (line.max() + 1, 1))
    filled[line, rows] = sizes
    return np.asarray(table(filled)[line, rows])


def _places(rows: Array) -> Array:
    """Number the elements of each row from 0. The rows must be in order."""
    return np.asarray(np.arange(len(rows)) - np.searchsorted(rows, rows))


def _first_sense(found: Crossings, count: int) -> Array:
    """Return the sign of the slope at the least crossing of each row, or 0 without one."""
    senses = np.zeros(count)
    rows, first = np.unique(found.row, return_index=True)
    senses[rows] = np.sign(found.slope[first])
    return senses


def scanned(requirement: Requirement, rows: Array, present: Array, per_decade: int) -> Crossings:
    """Find the crossings of these rows, from a ladder with so many sizes to a decade."""
    sizes = np.where(present[rows] < 0, -1.0, 1.0)[:, None] * _ladder(present, per_decade)
    # Rung by rung, since absurd sizes are slow to judge and would hold up every part of a batch.
    margins = requirement.margin(sizes.T.ravel(), np.tile(rows, sizes.shape[1]))
    return _crossings(requirement, rows, sizes, margins.reshape(sizes.T.shape).T)


def _crossings(requirement: Requirement, rows: Array, sizes: Array, margins: Array) -> Crossings:
    """Find the least few crossings that a line of ever larger sizes shows, for each of `rows`."""
    brackets = Brackets.joined(
        Brackets.between(rows, sizes, margins), _between_rungs(requirement, rows, sizes, margins)
    )
    found = narrowed(requirement, brackets.take(_least_few(brackets.row, brackets.met)))
    found = _without_poles(found.in_order(1e-6))
    return found.take(abs(found.value) <= _FARTHEST * abs(found.least(rows.max() + 1)[found.row]))


def _ladder(present: Array, per_decade: int) -> Array:
    """Return sizes in equal ratios. They avoid round numbers, where formulas have their poles."""
    decades = np.log10(abs(present[present != 0]))
    low = math.floor(decades.min(initial=_DECADES[0] + 1)) - 1
    high = math.ceil(decades.max(initial=_DECADES[1] - 1)) + 1
    return np.asarray(1.0371 * np.logspace(low, high, (high - low) * per_decade + 1))


def _least_few(rows: Array, sizes: Array) -> Array:
    """Return the indices of the least sizes of each row."""
    order = np.lexsort((abs(sizes), rows))
    return np.asarray(order[_places(rows[order]) < _MOST])


def _between_rungs(requirement: Requirement, rows: Array, sizes: Array, margins: Array) -> Brackets:
    """Bracket narrow ranges, by golden section wherever the margin turns back short of 0."""
    middle = margins[:, 1:-1]
    side = np.where(middle >= 0, 1.0, -1.0)
    rises = [side * (neighbour - middle) for neighbour in (margins[:, :-2], margins[:, 2:])]
    noise = 10 * requirement.tolerance + 1e-9 * abs(middle)
    turns = ~(rises[0] < 0) & ~(rises[1] < 0) & (np.fmax(*rises) > noise)
    line, rung = np.nonzero(turns)
    kept = _least_few(line, sizes[line, rung])
    line, rung = line[kept], rung[kept]
    three = (line[:, None], rung[:, None] + np.arange(3))
    row, side, x, y = rows[line], side[line, rung], sizes[three], margins[three]
    brackets = [Brackets.between(row[:0], x[:0], y[:0])]
    for _ in range(20):
        if not len(row):
            break
        left, right = (np.log(x[:, end] / x[:, 1]) for end in (0, 2))
        size = x[:, 1] * np.exp(_GOLDEN * np.where(-left > right, left, right))
        x, y = np.column_stack([x, size]), np.column_stack([y, requirement.margin(size, row)])
        crossed = ~np.isnan(y[:, 3]) & ((y[:, 3] >= 0) != (side > 0))
        is_nearer = side * y[:, 3] < side * y[:, 1]
        order = np.argsort(abs(x), axis=1)
        x, y = np.take_along_axis(x, order, 1), np.take_along_axis(y, order, 1)
        brackets.append(Brackets.between(row[crossed], x[crossed], y[crossed]))
        around = (is_nearer != (-left > right))[:, None] + np.arange(3)
        x, y = np.take_along_axis(x, around, 1), np.take_along_axis(y, around, 1)
        row, side, x, y = row[~crossed], side[~crossed], x[~crossed], y[~crossed]
    return Brackets.joined(*brackets)


def _without_poles(found: Crossings) -> Crossings:
    """Leave out the poles, and the far end of a range that is met only by reaching up to one.

    Such a range lies past the pole, as where a buckling load is exceeded and an amplified moment
    turns negative. Its end stays only if the row has no other crossing.
    """
    index = np.arange(len(found))
    other_end = np.clip(index + np.sign(found.slope * found.value).astype(int), 0, len(found) - 1)
    sound = ~found.pole & ~(found.pole[other_end] & (found.row[other_end] == found.row))
    return found.take(sound | ~found.pole & ~np.isin(found.row, found.row[sound]))
