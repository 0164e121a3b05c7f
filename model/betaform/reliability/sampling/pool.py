"""Draw and weigh importance samples once, to serve every problem near them.

Design points are rounded to a grid, and the pool follows from the rounded points and the seed
alone. So the result of a table's row does not depend on which other rows the table has.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from betaform.numerics import REACH, Array, every, floats, identity, lengths, quiet, some
from betaform.progress import Progress
from betaform.reliability.design_points import Form
from betaform.reliability.estimate import Z_95, Checkpoint, Estimate
from betaform.reliability.limit_state import LimitState, fails
from betaform.reliability.sampling.estimators import (
    LEAST_EFFECTIVE,
    PATIENCE,
    WORK,
    Plan,
    sample_to_precision,
)
from betaform.reliability.sampling.explorers import normals
from betaform.reliability.sampling.mixture import Component, Mixture
from betaform.reliability.sampling.proposal import STRAY_SHARE, STRAY_WEIGHT

MOST_VARIABLES = 19
_MOST_CENTRES = 8
_LEAST_SHARE = 2e-4  # of the nearest design point's probability, for another to get samples
_GRID = 0.5
_SAMPLES = 60_000  # which gives the interval of a mixture that is fitted to the problem
_SCOUTS = 24_000
_AT_ONCE = 10_000  # points, so that the arrays fit the cache
_SHAPE_PROBES = np.linspace(-9.0, 9.0, 13)
_MEMORY = 120_000_000  # bytes, of all pools together

_Centres = tuple[tuple[tuple[float, ...], float], ...]  # each with its share of the samples


class _Points:
    """These are fixed points `u` (points, variables), with the variables' values at them.

    A variable that has only been moved or scaled since, as a load of another size has, costs one
    multiplication.
    """

    def __init__(self, u: Array) -> None:
        self.u = u.astype(np.float32)  # which moves them by 1e-7, and saves memory
        self._kept: dict[int, tuple[bytes, Array, Array]] = {}

    def value(self, state: LimitState, shapes: Array) -> Array:
        """Return g (points). `shapes` has each variable's values at _SHAPE_PROBES."""
        columns = [self._column(state, index, shape) for index, shape in enumerate(shapes)]
        g, inputs = np.empty(len(self.u)), dict(state.parameters)
        for start in range(0, len(g), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            for name, (x, scale, shift) in zip(state.space.names, columns, strict=True):
                inputs[name] = x[part] if (scale, shift) == (1, 0) else x[part] * scale + shift
            g[part] = state.function.value.run(inputs)[0]
        return g

    def _column(self, state: LimitState, index: int, shape: Array) -> tuple[Array, float, float]:
        root = state.space.root
        mixing = b"" if root is None else root[index].tobytes()
        if (kept := self._kept.get(index)) and kept[0] == mixing:
            _, old, x = kept
            if shape.tobytes() == old.tobytes():
                return x, 1.0, 0.0
            scale = float((shape[7] - shape[5]) / (old[7] - old[5]))
            shift = float(shape[6] - scale * old[6])
            # Each tail is judged by its own steps, which are tiny near a bound.
            if every(abs(old * scale + shift - shape)[1:] <= 1e-7 * (shape[1:] - shape[:-1])):
                return x, scale, shift
        z = floats(self.u[:, index]) if root is None else self.u @ root[index]
        x = state.for_sampling().space.marginals[index].from_u(np.clip(z, -REACH, REACH))
        self._kept[index] = mixing, shape, x
        return x, 1.0, 0.0


@dataclass(frozen=True, eq=False)
class _Samples:
    points: _Points
    weights: Array  # φ/q
    squares: Array  # |u|²


@lru_cache(maxsize=4)
def _scouts(size: int, seed: int) -> _Samples:
    """Draw points with no regard to any design point: widely, and along each variable's axis."""
    wide = Mixture.even([Component.unit(np.zeros(size), s**2) for s in (1.35, 1.8, 2.5)])
    ends = np.concatenate([identity(size), -identity(size)])
    axial = Mixture.even([Component(3.5 * e, 1.2, e[:, None], floats([2.25])) for e in ends])
    return _drawn(Mixture.blend((2.0, wide), (1.0, axial)), _SCOUTS, size, (seed, 0))


@lru_cache(maxsize=4)
def _noise(count: int, size: int, seed: tuple[int, int]) -> Array:
    return normals(np.random.Generator(np.random.SFC64(seed)), count, size)


def _drawn(mixture: Mixture, count: int, size: int, seed: tuple[int, int]) -> _Samples:
    noise = _noise(count, size, seed).copy(order="F")
    u = mixture.from_noise(noise, np.random.default_rng([*seed, 1]))
    squares = np.einsum("pv,pv->p", u, u).astype(np.float32)
    return _Samples(_Points(u), np.exp(_log_weights(mixture, u)), squares)


def _log_weights(mixture: Mixture, u: Array) -> Array:
    parts = np.array_split(floats(u), 1 + len(u) // _AT_ONCE)
    return np.concatenate([mixture.log_weights(part) for part in parts])


class Pool:
    """A pool holds samples round some design points, and scouts to test that they suffice."""

    def __init__(self, centres: _Centres, seed: int) -> None:
        self._seed, self._size = seed, len(centres[0][0])
        self._mixture = Mixture.blend(*((share, _around(floats(u))) for u, share in centres))
        self._first, self._scouts = self._block(1), _scouts(self._size, seed)
        self._scout_logs = _log_weights(self._mixture, self._scouts.points.u)

    @property
    def memory(self) -> int:
        """Return how many bytes the pool keeps."""
        return 12 * _SAMPLES * (self._size + 1) + 8 * _SCOUTS

    def _block(self, number: int) -> _Samples:
        return _drawn(self._mixture, _SAMPLES, self._size, (self._seed, number))

    @quiet
    def estimate(
        self, state: LimitState, form: Form, plan: Plan, progress: Progress
    ) -> Estimate | None:
        """Estimate β of a problem that is proved monotone. Returns None if the pool does not fit.

        It does not fit if a sample is undefined or nearer than FORM's design point, if the scouts
        find failures that it would hardly ever draw, or if it does not reach the precision.
        """
        shapes = floats([marginal.from_u(_SHAPE_PROBES) for marginal in state.space.marginals])
        nearest = max(abs(form.points[0].beta) - 1e-3, 0.0) ** 2
        side = -1.0 if form.origin_fails else 1.0
        count, total, squares, fits = 0, 0.0, 0.0, True

        def add(_: int) -> tuple[Checkpoint, bool]:
            nonlocal count, total, squares, fits
            samples = self._block(1 + count // _SAMPLES) if count else self._first
            g = samples.points.value(state, shapes)
            inside = fails(g) != form.origin_fails
            fits = fits and not some(np.isnan(g) | (inside & (samples.squares < nearest)))
            weights = samples.weights * inside
            count, total = count + len(g), total + float(weights.sum())
            squares += float(weights @ weights)
            if not (fits and squares):
                return Checkpoint(PATIENCE + count, math.nan, -math.inf, math.inf), False
            error = Z_95 * math.sqrt(max(squares / total**2 - 1 / count, 0.0))
            chances = np.clip(floats([1, 1 + error, 1 - error]) * total / count, 0.0, 1.0)
            beta, *ends = (-side * special.ndtri(chances)).tolist()
            trusted = total**2 / squares >= LEAST_EFFECTIVE
            return Checkpoint(count, beta, min(ends), max(ends)), trusted

        budget = plan.budget(state, WORK)
        found = sample_to_precision(add, _SAMPLES, plan, budget, PATIENCE, progress)
        if not found.reached_precision:
            return None
        inside = fails(self._scouts.points.value(state, shapes)) != form.origin_fails
        (hits,) = inside.nonzero()
        shares = self._scouts.weights[hits] / (_SCOUTS * total / count)
        stray = self._scout_logs[hits] > math.log(STRAY_WEIGHT * total / count)
        if shares @ stray >= STRAY_SHARE or some(self._scouts.squares[hits] < nearest):
            return None
        if (ratio := float(shares.sum())) ** 2 <= 10 * float(shares @ shares):
            return found  # too few scouts count for an opinion of their own
        opinion = -side * float(special.ndtri(min(ratio * total / count, 1 - 1e-9)))
        return replace(found, second_opinions={"widened search": opinion})


def _around(centre: Array) -> Mixture:
    """Make a density that is mostly a slab along the limit state, with wider parts for curves."""
    unit, wide = Component.unit(centre), Component.unit(centre, 1.5**2)
    if (distance := float(lengths(centre))) < 1.5:
        return Mixture([unit, wide], floats([0.85, 0.15]))
    normal = centre / distance
    slab = Component(centre + 0.15 * normal, 1.0, normal[:, None], floats([0.1]))
    return Mixture([slab, unit, wide], floats([0.75, 0.15, 0.1]))


_pools: dict[tuple[_Centres, int], Pool] = {}  # the one that was used last is last


def pool_for(form: Form, seed: int) -> Pool | None:
    """Return the pool for these design points, or None if they are too many for one."""
    shares = form.shares[form.shares >= _LEAST_SHARE]
    if len(shares) > _MOST_CENTRES:
        return None
    centres = (
        (tuple((np.round(point.u / _GRID) * _GRID).tolist()), 4.0 ** round(math.log(share, 4)))
        for point, share in zip(form.points, np.maximum(shares, 0.02).tolist(), strict=False)
    )
    key = tuple(sorted(centres)), seed
    _pools[key] = pool = _pools.pop(key, None) or Pool(*key)
    for old in list(_pools)[: -max(_MEMORY // pool.memory, 1)]:
        _pools.pop(old, None)
    return pool
