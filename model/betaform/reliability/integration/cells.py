"""Prove and integrate over boxes, in which interval arithmetic decides whether g can fail."""

import math
from itertools import product

import numpy as np
from scipy import special

from betaform.numerics import REACH, Array, beta_of, floats, lengths, normal_mass, quiet, u_of
from betaform.progress import Progress
from betaform.reliability.estimate import Z_95, Estimate
from betaform.reliability.form.starts import value_at_origin
from betaform.reliability.limit_state import LimitState, fails

_EDGES = np.array([*range(9), 10, 12, 15, 19, 24, 30, REACH])
_MOST_SPLITS = 4000  # in a round
_POINTS_PER_CELL = 4
_PROOF_REACHES = (37.0, 25.0, 17.0, 12.0, 9.0, 7.0)


def _classify(state: LimitState, low: Array, high: Array) -> tuple[Array, Array, Array]:
    """Flag the boxes of z that are wholly safe, that wholly fail, and that may be undefined."""
    (g,) = state.enclose(state.function.bounds, low, high)
    safe = (g.low >= 0) & ~g.partly_undefined
    failed = (g.high < 0) | g.wholly_undefined
    if not state.function.has_branches and np.all(value_at_origin(state) < 0):
        failed = failed | (g.high == 0)  # a smooth g that is not all zero is zero almost nowhere
    shape = low.shape[:-1]
    safe, failed, undefined = (
        np.broadcast_to(a, shape) for a in (safe, failed, g.partly_undefined)
    )
    return safe, failed, undefined


@quiet
def _alike_throughout(state: LimitState, reach: float, most_boxes: int) -> bool:
    """Tell whether all of the box |z| ≤ reach is proved to be on the origin's side."""
    origin_fails = bool(fails(value_at_origin(state))[0])
    low = np.full((1, state.size), -reach)
    high = -low
    for split in range(60):
        safe, failed, _ = _classify(state, low, high)
        alike, unlike = (failed, safe) if origin_fails else (safe, failed)
        low, high = low[~alike], high[~alike]
        if not len(low):
            return True
        if unlike.any() or 2 * len(low) > most_boxes or not state.size:
            break
        axis = split % state.size
        middle = 0.5 * (low[:, axis] + high[:, axis])
        if math.isinf(reach):
            middle = _inside(low[:, axis], high[:, axis], floats(0.5))
        low, high = np.tile(low, (2, 1)), np.tile(high, (2, 1))
        high[: len(middle), axis] = low[len(middle) :, axis] = middle
    return False


def prove_certain(state: LimitState, most_boxes: int = 2000) -> Estimate | None:
    """Return a Pf of exactly 0 or 1 if the variables' bounds prove it, and otherwise None."""
    if not _alike_throughout(state, math.inf, most_boxes):
        return None
    beta = -math.inf if fails(value_at_origin(state))[0] else math.inf
    return Estimate("bounds", beta, beta, beta)


def prove_beta_limit(state: LimitState) -> Estimate | None:
    """Return a proved limit on β for a limit state that is too far away to find, or None."""
    for reach in _PROOF_REACHES:
        if _alike_throughout(state, reach, most_boxes=200):
            limit = math.floor(beta_of(2 * state.size * float(special.ndtr(-reach))))
            if fails(value_at_origin(state))[0]:
                return Estimate("bounds", None, high=-limit)
            return Estimate("bounds", None, low=limit)
    return None


@quiet
def integrate(state: LimitState, progress: Progress) -> Estimate | None:
    """Integrate Pf over one or two variables. Returns None if β cannot be had to 0.001.

    Cells that the limit state may cross are split until they hold 2% of Pf at most, so no failure
    region of any weight can hide. Random points then tell their failing share.
    """
    edges = np.concatenate([-_EDGES[:0:-1], _EDGES])
    low, high = (floats(list(product(e, repeat=state.size))) for e in (edges[:-1], edges[1:]))
    parts, wanted = (16, 1e-9) if state.size == 1 else (2, 0.02)
    corners = floats(list(product(range(parts), repeat=state.size)))
    open_cells = _Cells.none(state.size)
    undefined_cells = [open_cells]
    safe_mass = failed_mass = 0.0
    for round_ in range(50):
        progress(min(round_ / 20, 0.9))
        middle, half = state.space.correlate(0.5 * (low + high)), 0.5 * (high - low)
        half = half if state.space.root is None else half @ abs(state.space.root)
        safe, failed, undefined = _classify(state, middle - half, middle + half)
        cells = _Cells(low, high, normal_mass(low, high).prod(axis=1))
        safe_mass += cells.mass[safe].sum()
        failed_mass += cells.mass[failed].sum()
        undefined_cells.append(cells[failed & undefined])
        open_cells += cells[~safe & ~failed]
        mass = open_cells.mass
        if mass.sum() <= max(wanted * min(safe_mass, failed_mass), 1e-290) or round_ == 49:
            break
        heavy = mass >= max(mass.max() / 200, np.sort(mass)[-_MOST_SPLITS:][0])
        split, open_cells = open_cells[heavy], open_cells[~heavy]
        width = (split.high - split.low)[:, None, :] / parts
        low = (split.low[:, None, :] + width * corners).reshape(-1, state.size)
        high = (split.low[:, None, :] + width * (corners + 1)).reshape(-1, state.size)

    points, g = open_cells.sample(state)
    share = fails(g).mean(axis=0)
    failed_mass += open_cells.mass @ share
    safe_mass += open_cells.mass @ (1 - share)
    rare = min(failed_mass, safe_mass)
    if not rare > 1e-280:
        return None
    # A share varies by 1/2 at most, which also covers slivers that no point has hit.
    error = Z_95 * 0.5 * float(lengths(open_cells.mass / rare)) / math.sqrt(_POINTS_PER_CELL) * rare
    beta, least, most = (
        float(u_of(floats(safe_mass - shift), floats(failed_mass + shift)))
        for shift in (0.0, error, -error)
    )
    if not most - least <= 0.002:
        return None
    doubtful = sum(undefined_cells[1:], undefined_cells[0])
    undefined_pf = open_cells.mass @ np.isnan(g).mean(axis=0)
    undefined_pf += doubtful.mass @ np.isnan(doubtful.sample(state, 64)[1]).mean(axis=0)
    across = points[fails(g) != fails(value_at_origin(state))]
    witnesses = across[np.argsort(lengths(across))[:1]]
    return Estimate(
        "integration", beta, least, most, undefined_pf=float(undefined_pf), witnesses=witnesses
    )


class _Cells:
    def __init__(self, low: Array, high: Array, mass: Array) -> None:
        self.low, self.high, self.mass = low, high, mass

    @staticmethod
    def none(size: int) -> "_Cells":
        return _Cells(np.empty((0, size)), np.empty((0, size)), np.empty(0))

    def __getitem__(self, chosen: Array) -> "_Cells":
        return _Cells(self.low[chosen], self.high[chosen], self.mass[chosen])

    def __add__(self, other: "_Cells") -> "_Cells":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return _Cells(*(np.concatenate(pair) for pair in pairs))

    def sample(self, state: LimitState, count: int = _POINTS_PER_CELL) -> tuple[Array, Array]:
        shares = np.random.default_rng(0).random((count, *self.low.shape))
        points = _inside(self.low, self.high, shares)
        return points, state.value(points)


def _inside(low: Array, high: Array, share: Array) -> Array:
    """Return the point that has this share of an interval's probability on its outer side."""
    mirror = np.where(low >= 0, -1.0, 1.0)
    outer = np.where(low >= 0, -high, low)
    return floats(mirror * special.ndtri(special.ndtr(outer) + share * normal_mass(low, high)))
