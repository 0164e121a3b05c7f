"""Start points for the search, from a scan along rays out of the origin."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from betaform.numerics import Array, lengths, quiet
from betaform.reliability.limit_state import LimitState, fails

_RADII = np.array([0, 0.7, 1.4, 2.1, 2.8, 3.5, 4.2, 5, 6, 7.5, 9.5, 12, 16, 21, 28, 37])
_SUBDIVISIONS = np.linspace(0, 1, 9)
_BLIND_RADIUS = 2.0
_BLIND_STARTS = 4


@dataclass(frozen=True)
class Starts:
    problem: Array  # the row of the batch that each belongs to
    u: Array
    beyond: Array  # a point next to it that is across the limit state, where one is known


def joined(*groups: Starts) -> Starts:
    return Starts(*(np.concatenate([getattr(g, k) for g in groups]) for k in vars(groups[0])))


@lru_cache(maxsize=32)
def scattered_directions(count: int, size: int) -> Array:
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


def near_origin(size: int) -> Array:
    """Just off the origin, where symmetry cannot hold a search on a ridge."""
    return np.asarray(1e-3 * scattered_directions(1, size)[0])


@quiet
def scan(state: LimitState, origin_fails: Array, most: int) -> tuple[Starts, Array]:
    """Up to `most` starts for each row, and how near a point across the limit state was seen."""
    rays = _rays(state.size)
    points = _RADII[1:, None, None, None] * rays[None, :, None, :]
    across = fails(state.value(points)) != origin_fails  # radius, ray, row
    first = across.argmax(axis=0)
    radius = np.where(across.any(axis=0), _RADII[first + 1], np.inf)
    order = np.argsort(radius, axis=0, kind="stable")[:most]
    chosen = np.take_along_axis(radius, order, axis=0)
    crossed = chosen <= np.minimum(2 * chosen[0] + 2, _RADII[-1])
    rank, problem = np.nonzero(crossed)
    ray = order[rank, problem]
    inner, outer = _RADII[first[ray, problem]], _RADII[first[ray, problem] + 1]
    between = inner + (outer - inner) * _SUBDIVISIONS[:, None]
    values = state.take(problem).value(between[1:, :, None] * rays[ray])
    step, each = (fails(values) != origin_fails[problem]).argmax(axis=0), np.arange(len(ray))
    before, after = between[step, each], between[step + 1, each]
    witness = np.full(state.rows, np.inf)
    np.minimum.at(witness, problem, after)
    found = Starts(problem, before[:, None] * rays[ray], after[:, None] * rays[ray])
    # A narrow failure region slips between the rays, but its slope may still lead there.
    few = np.flatnonzero(crossed.sum(axis=0) < _BLIND_STARTS)
    blind = np.tile(_BLIND_RADIUS * scattered_directions(_BLIND_STARTS, state.size), (len(few), 1))
    return joined(found, Starts(np.repeat(few, _BLIND_STARTS), blind, blind)), witness
