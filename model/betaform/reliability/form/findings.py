"""Sort the ends of searches into design points, and points to search on from.

A point counts only if its search converged, g really changes sign there, and no neighbour on
the limit state is nearer. If a nearer point across the limit state was seen but no design point
accounts for it, the problem stays unresolved.
"""

from functools import lru_cache, partial

import numpy as np
from scipy import special

from betaform.formula.pieces import Pole
from betaform.numerics import Array, every, identity, lengths, quiet, some
from betaform.reliability.design_points import Bending, DesignPoint, Form, Kind
from betaform.reliability.form.search import Ends, solve_active
from betaform.reliability.form.starts import Starts, scattered_directions
from betaform.reliability.limit_state import LimitState, fails

_NUDGE = 2e-5
_BOTH_SIDES = np.array([_NUDGE, -_NUDGE])[:, None, None]
_SAME_POINT = 0.05
_GENTLE = 0.9  # β times the curvature; a saddle needs more than 1


class DesignPointSet:
    """This collects the design points found so far for each row of a batch.

    `witness` (rows) is the distance of the nearest point seen across the limit state.
    """

    def __init__(self, state: LimitState, origin_fails: Array, witness: Array) -> None:
        self._state = state
        self._origin_fails = origin_fails
        self._witness = witness
        self._points: list[list[DesignPoint]] = [[] for _ in range(state.rows)]
        self._nearest = np.full(state.rows, np.inf)
        self._undefined = np.zeros(state.rows)
        self._past_pole: list[tuple[float, Pole]] = [(0.0, "divisor")] * state.rows

    def form(self, row: int) -> Form:
        """Return one row's result, without design points if a nearer crossing is unexplained."""
        points = self._points[row] if self._nearest[row] <= self._witness[row] + 1e-3 else []
        origin_fails, undefined_pf = bool(self._origin_fails[row]), float(self._undefined[row])
        return Form(_distinct(points), origin_fails, undefined_pf, *self._past_pole[row])

    def keep_if_plain(self, ends: Ends) -> bool:
        """Keep the one smooth end of each row, if one look around them shows all to be sound.

        g must change sign there, and its normal must turn too slowly for a saddle: the turn along
        all axes together bounds every curvature. Otherwise nothing is kept, and `examine` decides.
        The caller must silence numpy's warnings.
        """
        problem, u = ends.problem, ends.u
        count, size = u.shape
        side, distance = np.where(self._origin_fails[problem], -1.0, 1.0), lengths(u)
        alphas = side[:, None] * ends.normals[:, 0]
        probes = np.concatenate([u + _BOTH_SIDES * alphas, u + _along_axes(size)])
        state = self._state.take(np.concatenate([problem] * len(probes)))
        g, gradient = state.gradient(probes.reshape(-1, size))
        crosses = (g[:count] > 0) & (g[count : 2 * count] < 0)
        normals = (gradient / lengths(gradient)[:, None]).reshape(probes.shape)
        turns = normals[3:] - normals[2]
        gentle = np.sqrt(np.vecdot(turns, turns).sum(axis=0)) * distance < _GENTLE * _NUDGE
        if not every(crosses & gentle & (distance > _NUDGE)):
            return False
        self._nearest[problem], betas = distance, (side * distance).tolist()
        for i, row in enumerate(problem.tolist()):
            bending = partial(_bending_at, self._state, row, u[i], betas[i] < 0)
            self._points[row].append(DesignPoint(betas[i], u[i], alphas[i], "smooth", bending))
        return True

    def examine(self, ends: Ends) -> Starts:
        """Keep the ends that are design points, and return starts that lead on from the others."""
        ends = _without_repeats(ends)
        problem, u = ends.problem, ends.u
        if not len(problem):
            return Starts(problem, u, u)
        state, origin_fails = self._state.take(problem), self._origin_fails[problem]
        on_g = abs(ends.offsets[:, 0]) < _NUDGE / 4
        active = ends.multipliers > 1e-9
        active[:, 0] |= on_g
        smooth = on_g if active.shape[1] == 1 else on_g & (active.sum(axis=1) == 1)
        inward = _inward(ends.normals, active, smooth)
        inside, outside = state.value(u + _BOTH_SIDES * inward)
        crosses = fails(inside) != origin_fails
        distance = lengths(u)
        np.minimum.at(self._witness, problem[crosses], distance[crosses])

        undefined = np.isnan(inside) & ~np.isnan(outside) & ~origin_fails
        if some(undefined):
            np.add.at(self._undefined, problem[undefined], special.ndtr(-distance[undefined]))
        if (pieces := state.function.pieces).edge_count:
            safe_again = (outside < 0) & (inside >= 0) & ~origin_fails
            on_edge = active[:, 1 + pieces.switch_count :] & safe_again[:, None]
            for i, edge in np.argwhere(on_edge).tolist():
                if pole := pieces.pole_kinds[edge]:
                    found = float(special.ndtr(-distance[i])), pole
                    self._past_pole[problem[i]] = max(self._past_pole[problem[i]], found)

        shapes = _shape_operators(state, u, smooth, origin_fails)
        saddle = _saddles(shapes, distance)
        beaten, better = _nearer_neighbours(state, ends, active, ~smooth, origin_fails)
        buried = smooth & (fails(outside) != origin_fails)
        genuine = crosses & ~(saddle | beaten | buried)
        side = np.where(origin_fails, -1.0, 1.0)
        betas = np.where(distance > 1e-9, side * distance, 0.0).tolist()
        alphas = side[:, None] * ends.normals[:, 0]
        for i in genuine.nonzero()[0].tolist():
            kind: Kind = "smooth"
            if not smooth[i]:
                kind = "undefined" if undefined[i] else "corner" if on_g[i] else "step"
                away = u[i] if distance[i] > _NUDGE else inward[i]
                alphas[i] = -side[i] * away / lengths(away)
            point = DesignPoint(betas[i], u[i], alphas[i], kind, partial(_bending, shapes[i]))
            self._points[problem[i]].append(point)
        np.minimum.at(self._nearest, problem[genuine], distance[genuine])
        if every(genuine):
            return Starts(problem[:0], u[:0], u[:0])

        slide = crosses & saddle & (distance < self._nearest[problem] + 2)
        onward = crosses & beaten & (distance < self._nearest[problem] + 1e-3)
        aside = 0.3 * np.linalg.eigh(shapes[slide]).eigenvectors[:, :, 0]
        again = np.concatenate([u[slide] + aside, u[slide] - aside, better[onward]])
        return Starts(
            np.concatenate([problem[slide], problem[slide], problem[onward]]), again, again
        )


def _distinct(points: list[DesignPoint]) -> tuple[DesignPoint, ...]:
    if len(points) < 2:
        return tuple(points)
    distinct: list[DesignPoint] = []
    # Rounding keeps the order of mirrored points from flickering between edits.
    for point in sorted(points, key=lambda point: (round(abs(point.beta), 5), -point.u[0])):
        if all(lengths(point.u - other.u) > _SAME_POINT for other in distinct):
            distinct.append(point)
    return tuple(distinct)


def _without_repeats(ends: Ends) -> Ends:
    if len(ends.u) < 2:
        return ends
    order = np.lexsort((ends.u @ scattered_directions(1, ends.u.shape[1])[0], ends.problem))
    new = np.ones(len(order), bool)
    new[1:] = (np.diff(ends.problem[order]) != 0) | (lengths(np.diff(ends.u[order], axis=0)) > 1e-3)
    return Ends(*(part[order[new]] for part in ends))


def _inward(normals: Array, active: Array, smooth: Array) -> Array:
    """Return the step that goes one unit across each active constraint."""
    if every(smooth):
        return -normals[:, 0]
    return np.asarray(-np.vecmat(solve_active(normals @ normals.mT, 1.0 * active, active), normals))


@lru_cache(maxsize=8)
def _along_axes(size: int) -> Array:
    """Return steps (probes, 1, variables): none, and then a nudge along each axis."""
    return np.concatenate([np.zeros((1, size)), _NUDGE * identity(size)])[:, None]


@quiet
def _bending_at(state: LimitState, row: int, u: Array, origin_fails: bool) -> Bending:
    own, smooth = state.take(np.array([row])), np.array([True])
    return _bending(_shape_operators(own, u[None], smooth, np.array([origin_fails]))[0])


def _bending(shape: Array) -> Bending:
    """Return the principal curvatures in rising order, or NaN where none exist, and their axes."""
    if every(np.isfinite(shape)):
        return np.linalg.eigh(shape)
    return np.full(len(shape), np.nan), np.eye(len(shape))


def _shape_operators(state: LimitState, u: Array, smooth: Array, origin_fails: Array) -> Array:
    """Return the matrices whose eigenvalues are the curvatures; zero where g is not smooth."""
    gradient, hessian = state.derivatives(u)
    length = np.hypot.reduce(gradient, axis=1, keepdims=True, initial=0.0)
    normal = gradient / length
    tangent = identity(state.size) - normal[:, :, None] * normal[:, None, :]
    if some(origin_fails):
        length[origin_fails] *= -1
    shapes = np.asarray(tangent @ np.divide(hessian, length[:, :, None], order="C") @ tangent)
    shapes[~smooth] = 0.0
    return shapes


def _saddles(shapes: Array, distance: Array) -> Array:
    """Tell where the surface bends toward the origin more than the sphere through the point."""
    stiffness = distance[:, None, None] * shapes + (1 + 1e-4) * identity(shapes.shape[1])
    stiffness[~np.isfinite(stiffness).all(axis=(1, 2))] = identity(shapes.shape[1])
    try:  # far quicker than the eigenvalues, and as a rule there is no saddle
        np.linalg.cholesky(stiffness)
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.eigvalsh(stiffness)[:, 0] < 0)
    return np.zeros(len(shapes), bool)


def _nearer_neighbours(
    state: LimitState, ends: Ends, active: Array, wanted: Array, origin_fails: Array
) -> tuple[Array, Array]:
    """Tell whether a nearer point round each corner is across the limit state, and return it."""
    u = ends.u
    if not some(wanted):
        return wanted, u
    normals = ends.normals * active[:, :, None]
    mixes = scattered_directions(16, normals.shape[1])
    moves = np.einsum("kc,pcv->kpv", np.concatenate([mixes, -mixes]), normals)
    distance = lengths(u)[:, None]
    radial = u / np.maximum(distance, 1e-300)
    moves -= np.vecdot(moves, radial)[..., None] * radial
    length = lengths(moves)[..., None]
    probes = u + 0.01 * np.where(length > 1e-6, moves / length, 0.0)
    probes *= (distance - _NUDGE) / np.maximum(lengths(probes), 1e-300)[..., None]
    across = (fails(state.value(probes)) != origin_fails) & wanted
    return across.any(axis=0), probes[across.argmax(axis=0), np.arange(len(u))]
