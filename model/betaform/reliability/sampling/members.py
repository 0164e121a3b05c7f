"""Divide a system into members, and move points so that another member is the one to fail."""

from collections.abc import Sequence

import numpy as np

from betaform.numerics import Array
from betaform.progress import Progress
from betaform.reliability.limit_state import LimitState
from betaform.reliability.sampling.explorers import RareRegion

# Which of a point's members each exchange moves, counted from the most extreme.
_EXCHANGED_RANKS = (0, 1, 2, 0, 3, 1, 4, 0, 2, 5, 1, 0)
_MIRRORED_SHARE = 0.25  # of the exchanges, which puts a high load for a low resistance


class Members:
    """This divides the variables into members. A variable in none of `groups` is one itself.

    Any division leaves the estimate unbiased. One that matches the structure makes it quick.
    """

    def __init__(self, size: int, groups: Sequence[tuple[int, ...]] = ()) -> None:
        grouped = {variable for group in groups for variable in group}
        singles = [(variable,) for variable in range(size) if variable not in grouped]
        ordered = sorted([*groups, *singles], key=len, reverse=True)
        self.sizes = np.array([len(group) for group in ordered])
        # For each position in a member, the variable there of each member that is large enough.
        self.slots = [
            np.array([group[position] for group in ordered if len(group) > position])
            for position in range(self.sizes[0])
        ]
        self.owner = np.empty(size, int)  # each variable's member
        self.role = np.empty(size, int)  # the same for like positions in members of like size
        for position, variables in enumerate(self.slots):
            self.owner[variables] = np.arange(len(variables))
            self.role[variables] = self.sizes[: len(variables)] * len(self.slots) + position

    def total(self, values: Array) -> Array:
        """Sum `values` (variables, ...) over each member, giving (members, ...)."""
        sums = values[self.slots[0]]
        for variables in self.slots[1:]:
            sums[: len(variables)] += values[variables]
        return np.asarray(sums)

    def any_like(self, chosen: Array, random: np.random.Generator) -> Array:
        """Return, for each of the `chosen` members, a random one with as many variables."""
        first = np.searchsorted(-self.sizes, -self.sizes[chosen], "left")
        end = np.searchsorted(-self.sizes, -self.sizes[chosen], "right")
        return np.asarray(random.integers(first, end))

    def extremity(self, u: Array) -> Array:
        """Return how far out each member lies in each point of `u`, as (members, points)."""
        return np.asarray(self.total(u.T**2) - 2.0 * self.sizes[:, None])


def divisions(state: LimitState) -> list[Members]:
    """Return the division into single variables, and the formula's own if it has one."""
    groups = state.function.member_variables
    return [Members(state.size), *([Members(state.size, groups)] if groups else [])]


def exchanged(rare: RareRegion, u: Array, random: np.random.Generator, progress: Progress) -> Array:
    """Move points `u` (points, variables) of the region to other parts of it.

    An extreme member changes places with one picked at random, so that another link becomes the
    weak one. That keeps the normal density and is its own reverse. So keeping the moves that stay
    inside the region keeps the points' distribution, whether or not the members are alike.
    """
    u = np.array(u, order="F")
    for members in divisions(rare.state):
        ranked = np.argsort(-members.extremity(u).T, axis=1)[:, : max(_EXCHANGED_RANKS) + 1]
        for rank in _EXCHANGED_RANKS:
            progress(1.0)
            one = ranked[:, rank % ranked.shape[1]]
            other = members.any_like(one, random)
            sign = np.where(random.random(len(u)) < _MIRRORED_SHARE, -1.0, 1.0)
            _swap(u, members, np.ones(len(u), bool), one, other, sign)
            left = ~(rare.margin(u) < 0)
            _swap(u, members, left, one, other, sign)
            old, new = one[:, None], np.where(left, one, other)[:, None]
            ranked = np.where(ranked == old, new, np.where(ranked == new, old, ranked))
    return u


def _swap(u: Array, members: Members, chosen: Array, one: Array, other: Array, sign: Array) -> None:
    for variables in members.slots:
        (rows,) = (chosen & (one < len(variables))).nonzero()
        a, b = variables[one[rows]], variables[other[rows]]
        u[rows, a], u[rows, b] = sign[rows] * u[rows, b], sign[rows] * u[rows, a]
