"""Define a requirement on a size, and close in on a size that just meets it."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from betaform.numerics import Array, floats

# Takes sizes, and the row of the batch that each belongs to. A row may come any number of times.
Margin: TypeAlias = Callable[[Array, Array], Array]
# Takes sizes (size, row) for every row of the batch, or (size, 1) where all rows have the same.
MarginTable: TypeAlias = Callable[[Array], Array]

_STEPS_TO_AN_EDGE = 24
_POLE_GROWTH = 1e3  # a margin that grows by this much as the bracket closes has a pole there


@dataclass(frozen=True)
class Requirement:
    """A requirement gives each size a margin: 0 or more if it is met, and NaN if undefined.

    A costly margin comes with a `guide`: a cheaper one, in the same unit, that is near to it.
    """

    margin: Margin
    tolerance: float = 0.0  # a margin this near to 0 counts as just met
    resolution: float = 1e-10  # sizes that differ by less than this share count as one
    guide: "Requirement | None" = None
    # Whether to scan a costly margin itself, where its guide has led to no answer.
    worth_scanning: Callable[[], bool] = lambda: True
    known: "Crossings | None" = None  # all its crossings with their tangents, if already found
    # Makes the same margin without the work of validating each size. That may raise InputError.
    unchecked: Callable[[], MarginTable | None] = lambda: None


@dataclass(frozen=True)
class Crossings:
    """Crossings are sizes that just meet a requirement. Each array has an element per size."""

    row: Array
    value: Array
    slope: Array  # of the margin: positive where a greater value meets the requirement
    jump: Array  # the margin steps over 0, and `value` is on the side that meets
    pole: Array  # the margin changes sign by way of infinity, so nothing is just met
    edge: Array  # the number of the condition that ends there, or −1 for a true crossing

    def __len__(self) -> int:
        return len(self.row)

    def __add__(self, other: "Crossings") -> "Crossings":
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self))
        return Crossings(*map(np.concatenate, pairs))

    def take(self, chosen: Array) -> "Crossings":
        """Return the crossings that a mask or a list of indices picks."""
        return Crossings(*(getattr(self, f.name)[chosen] for f in fields(self)))

    def in_order(self, resolution: float) -> "Crossings":
        """Sort the crossings by row and then by size, and drop any that was found twice."""
        own = self.take(np.lexsort((abs(self.value), self.row)))
        repeated = np.zeros(len(own), bool)
        repeated[1:] = (
            (np.diff(own.row) == 0)
            & (np.diff(np.sign(own.slope)) == 0)
            & (abs(np.diff(own.value)) <= resolution * abs(own.value[1:]))
        )
        return own.take(~repeated)

    def least(self, count: int) -> Array:
        """Return the least size in each of `count` rows, or NaN. They must be sorted already."""
        values = np.full(count, np.nan)
        rows, first = np.unique(self.row, return_index=True)
        values[rows] = self.value[first]
        return values


NONE = Crossings(*(np.empty(0, kind) for kind in (int, float, float, bool, bool, int)))


class Brackets(NamedTuple):
    """Brackets are pairs of sizes, of which one meets the requirement and the other does not."""

    row: Array
    met: Array
    at_met: Array
    unmet: Array
    at_unmet: Array

    @classmethod
    def between(cls, rows: Array, sizes: Array, margins: Array) -> "Brackets":
        """Find the brackets among neighbours, in a line of ordered sizes for each of `rows`."""
        meets = margins >= 0
        line, left = np.nonzero(meets[:, 1:] != meets[:, :-1])
        met, unmet = left + meets[line, left + 1], left + meets[line, left]
        sizes = np.broadcast_to(sizes, margins.shape)
        ends = (values[line, end] for end in (met, unmet) for values in (sizes, margins))
        return cls(rows[line], *ends)

    @classmethod
    def joined(cls, *parts: "Brackets") -> "Brackets":
        """Join several sets of brackets into one."""
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, chosen: Array) -> "Brackets":
        """Return the brackets that a mask or a list of indices picks."""
        return Brackets(*(column[chosen] for column in self))


def narrowed(requirement: Requirement, brackets: Brackets) -> Crossings:
    """Find the crossing in each bracket, by false position with Anderson and Björck's rule.

    A bracket that only closes on the edge of the sizes that have a margin gives none.
    """
    row, met, at_met, unmet, at_unmet = (column.copy() for column in brackets)
    value, slope = np.full(len(row), np.nan), np.sign(met - unmet) / abs(met - unmet)
    first_gap = at_met - at_unmet
    weights = np.ones((2, len(row)))  # of the margins at the met and the unmet end
    was_met = np.zeros(len(row), bool)
    earlier_width, earlier_nearest = np.full((2, len(row)), np.inf)
    own = np.arange(len(row))
    for step in range(200):
        width, gap = met[own] - unmet[own], at_met[own] - at_unmet[own]
        first_gap[own] = np.where(np.isfinite(first_gap[own]), first_gap[own], gap)
        # Over a very short stretch, a secant shows only noise or a jump.
        telling = np.isfinite(gap) & ((step == 0) | (gap > 30 * requirement.tolerance))
        telling &= (step == 0) | (abs(width) > 1e-3 * abs(met[own]))
        slope[own[telling]] = (gap / width)[telling]
        least_step = 0.4 * requirement.resolution * abs(met[own])
        is_open = abs(width) > 2.5 * least_step
        is_open &= ~np.isnan(at_unmet[own]) | (step < _STEPS_TO_AN_EDGE)
        own, width, least_step = own[is_open], width[is_open], least_step[is_open]
        if not len(own):
            break
        above, below = at_met[own] * weights[0, own], at_unmet[own] * weights[1, own]
        share = np.where(np.isfinite(above - below), above / (above - below), 0.5)
        nearest = np.minimum(at_met[own], -at_unmet[own])
        if step % 4 == 3:  # halve where false position makes no headway
            # It often closes in from one side, and then only the margin shows the headway.
            closing = (nearest < 0.01 * earlier_nearest[own]) & (step < _STEPS_TO_AN_EDGE)
            share = np.where((abs(width) > 0.25 * earlier_width[own]) & ~closing, 0.5, share)
        elif step % 4 == 0:
            earlier_width[own], earlier_nearest[own] = abs(width), nearest
        least_share = least_step / abs(width)
        size = met[own] - width * np.clip(share, least_share, 1 - least_share)
        margin = requirement.margin(size, row[own])
        meets = margin >= 0
        shrink = 1 - margin / np.where(meets, at_met[own], at_unmet[own])
        shrink = np.where(shrink > 0, shrink, 0.5)
        kept_end = meets.astype(int)
        weights[kept_end, own] *= np.where((meets == was_met[own]) & (step > 0), shrink, 1.0)
        weights[1 - kept_end, own], was_met[own] = 1.0, meets
        met[own[meets]], at_met[own[meets]] = size[meets], margin[meets]
        unmet[own[~meets]], at_unmet[own[~meets]] = size[~meets], margin[~meets]
        just_met = abs(margin) <= requirement.tolerance
        value[own[just_met]] = size[just_met]
        own = own[~just_met]
    closed, gap = np.isnan(value), at_met - at_unmet
    jump = closed & ~(gap < 1e-3 * first_gap)
    pole = closed & np.isfinite(gap) & (gap > _POLE_GROWTH * first_gap)
    value = floats(np.where(closed, met, value))
    found = Crossings(row, value, slope, jump, pole, np.full(len(row), -1))
    return found.take(~(closed & np.isnan(gap)))


def with_tangents(requirement: Requirement, found: Crossings) -> Crossings:
    """Give each crossing of a smooth margin its slope, from a short step to the met side."""
    step = 1e-5 * abs(found.value) * np.sign(found.slope)
    tangent = requirement.margin(found.value + step, found.row) / step
    is_sound = ~found.jump & np.isfinite(tangent) & (tangent * found.slope > 0)
    return replace(found, slope=np.where(is_sound, tangent, found.slope))


def followed(requirement: Requirement, guesses: Crossings) -> Crossings:
    """Find the crossing next to each guess by secant steps, leaving out guesses that fail."""
    row, size = guesses.row, guesses.value.copy()
    rising = np.sign(guesses.slope)
    slope = np.where(guesses.jump, np.nan, guesses.slope)
    margin = requirement.margin(size, row)
    done = np.zeros(len(row), bool)
    reach = np.full(len(row), 2e-4)  # the logarithm of a step that has no slope to go by
    own, brackets = np.arange(len(row)), []
    for _ in range(14):
        done[own] = (abs(margin[own]) <= requirement.tolerance) & np.isfinite(slope[own])
        if not len(own := own[~done[own]]):
            break
        here, at_here = size[own], margin[own]
        away_from_zero = np.where(at_here >= 0, -1, 1) * rising[own] * np.sign(here)
        newton = abs(at_here / slope[own] / here)
        step = np.fmin(np.where(np.isfinite(newton), newton, reach[own]), 0.7)
        there = here * np.exp(away_from_zero * step)
        at_there = requirement.margin(there, row[own])
        secant = (at_there - at_here) / (there - here)
        is_sound = np.isfinite(secant) & (secant * rising[own] > 0)
        # The margin may be noisy, so only a clear change overrules the guide's slope.
        is_clear = abs(at_there - at_here) > 10 * requirement.tolerance
        slope[own] = np.where(is_sound & is_clear, secant, slope[own])
        arrived = (abs(at_there) <= requirement.tolerance) & np.isfinite(slope[own])
        passed = ((at_there >= 0) != (at_here >= 0)) & ~arrived
        pairs = (np.column_stack(pair)[passed] for pair in ((here, there), (at_here, at_there)))
        brackets.append(Brackets.between(row[own[passed]], *pairs))
        strayed = abs(at_there) > abs(at_here) + 10 * requirement.tolerance
        size[own], margin[own], done[own] = there, at_there, arrived
        reach[own] *= 6
        own = own[~(passed | strayed | arrived)]
    smooth = np.zeros(len(row), bool)
    found = Crossings(row, size, slope, smooth, smooth, guesses.edge).take(done)
    return found + narrowed(requirement, Brackets.joined(*brackets)) if brackets else found
