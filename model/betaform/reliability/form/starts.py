"""Find starting points for the search, by a scan along rays out of the origin."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from betaform.numerics import Array, every, floats, lengths
from betaform.reliability.limit_state import LimitState, fails

_RADII = np.array([0, 0.7, 1.4, 2.1, 2.8, 3.5, 4.2, 5, 6, 7.5, 9.5, 12, 16, 21, 28, 37])
_BETWEEN = np.linspace(_RADII[:-1], _RADII[1:], 9)
# For the nearest crossing, the furthest that still gives a start: twice as far, and 2 more.
_FURTHEST = np.searchsorted(_RADII[1:], 2 * _RADII[np.r_[1 : len(_RADII), -1]] + 2, "right") - 1
_ON_THE_WAY = np.array([0, 0.3, 0.55, 0.8, 0.999])  # parts of a design point's distance
_IN_CACHE = 30_000  # points
_BLIND_RADIUS = 2.0
_BLIND_STARTS = 4


class Starts(NamedTuple):
    """These are the points `u` (points, variables) from which to search."""

    problem: Array  # the row of the batch that each belongs to
    u: Array
    beyond: Array  # a point next to it that is across the limit state, where one is known


def join_starts(*groups: Starts) -> Starts:
    """Return several sets of starts as one."""
    return Starts(*map(np.concatenate, zip(*groups, strict=True)))


@lru_cache(maxsize=32)
def scattered_directions(count: int, size: int) -> Array:
    """Return unit vectors (count, size) that look random but are the same at every call."""
    directions = np.random.default_rng(size).standard_normal((count, size))
    return np.asarray(directions / lengths(directions)[:, None])


@lru_cache(maxsize=32)
def _rays(size: int) -> Array:
    if size == 1:
        return np.array([[1.0], [-1.0]])
    if size == 2:
        angles = np.arange(24) * np.pi / 12 + 0.01
        return np.column_stack([np.cos(angles), np.sin(angles)])
    scattered = scattered_directions(12, size)
    return np.concatenate([scattered, -scattered, np.eye(size), -np.eye(size)])


@lru_cache(maxsize=32)
def near_origin(size: int) -> Array:
    """Return a point (size) just off the origin, where symmetry cannot hold a search on a ridge."""
    return np.asarray(1e-3 * scattered_directions(1, size)[0])


def value_at_origin(state: LimitState) -> Array:
    """Return g at the variables' medians, as (rows)."""
    origins = _origins(state.size)[:, None]
    at_medians = state.value(origins[:1])[0]
    return at_medians if every(np.isfinite(at_medians)) else _at_origin(state.value(origins))


def _at_origin(values: Array) -> Array:
    """Return g at the medians, or just beside them if it is 0/0 or infinite at that point."""
    return floats(np.where(np.isfinite(values[0]), values[0], values[1]))


@lru_cache(maxsize=32)
def _origins(size: int) -> Array:
    return np.array([np.zeros(size), near_origin(size) * 1e-3])


@lru_cache(maxsize=1)  # one only, since it is large for hundreds of variables
def _probes(size: int) -> Array:
    """Return the points to scan: the origins, and then each radius of each ray."""
    along = (_RADII[1:, None, None] * _rays(size)).reshape(-1, size)
    return np.asfortranarray(np.concatenate([_origins(size), along]))[:, None]


def _first_crossings(state: LimitState, most: int) -> tuple[Array, Array]:
    """Tell whether each row fails at the origin, and find where each (ray, row) first differs.

    The radius is an index, and the last one where the ray never crosses. A batch is scanned a few
    radii at a time, which keeps its arrays in the cache, and each row only until it has its starts.
    """
    probes, rays = _probes(state.size), len(_rays(state.size))
    stride = rays * max(_IN_CACHE // (rays * state.rows), 1)
    values = state.value(probes[: 2 + stride])
    origin_fails = fails(_at_origin(values))
    across = np.zeros((len(_RADII), rays, state.rows), bool)
    flat = across.reshape(-1, state.rows)
    flat[: len(values) - 2] = fails(values[2:]) != origin_fails
    start = stride
    while start < len(probes) - 2:
        (short,) = (across.any(axis=0).sum(axis=0) < most).nonzero()
        if not len(short):
            break
        stride = rays * max(_IN_CACHE // (rays * len(short)), 1)
        own = state if len(short) == state.rows else state.take(short)
        values = own.value(probes[2 + start : 2 + start + stride])
        flat[start : start + len(values), short] = fails(values) != origin_fails[short]
        start += stride
    across[-1] = True
    return origin_fails, across.argmax(axis=0)


def crosses_within(state: LimitState, origin_fails: Array, distance: Array) -> bool:
    """Return whether a ray from the origin crosses any row's limit state within its `distance`."""
    along = (_ON_THE_WAY[:, None, None] * _rays(state.size)).reshape(-1, 1, state.size)
    return not every(fails(state.value(along * distance[:, None])) == origin_fails)


def scan(state: LimitState, most: int) -> tuple[Array, Starts, Array]:
    """Look along rays from the origin for the limit state.

    Returns whether each row fails at the origin (rows), up to `most` starts for each, and the
    distance (rows) of the nearest point that was seen across the limit state.
    """
    origin_fails, first = _first_crossings(state, most)
    order = first.argsort(axis=0, kind="stable")[:most]
    chosen = first[order, np.arange(state.rows)]
    crossed = chosen <= _FURTHEST[chosen[0]]
    problem = crossed.nonzero()[1]
    rays = _rays(state.size).take(order[crossed], 0)
    between = _BETWEEN.take(chosen[crossed], 1)
    # Each variable's values are contiguous, as in the probes.
    values = state.take(problem).value((rays.T.copy()[:, None] * between[1:]).transpose(1, 2, 0))
    step, each = (fails(values) != origin_fails[problem]).argmax(axis=0), np.arange(len(rays))
    before, after = between[step, each], between[step + 1, each]
    witness = np.full(state.rows, np.inf)
    np.minimum.at(witness, problem, after)
    starts = Starts(problem, before[:, None] * rays, after[:, None] * rays)
    # A narrow failure region slips between the rays, but its slope may still lead there.
    if len(few := (np.bincount(problem, minlength=state.rows) < _BLIND_STARTS).nonzero()[0]):
        directions = scattered_directions(_BLIND_STARTS, state.size)
        blind = np.tile(_BLIND_RADIUS * directions, (len(few), 1))
        starts = join_starts(starts, Starts(np.repeat(few, _BLIND_STARTS), blind, blind))
    return origin_fails, starts, witness
