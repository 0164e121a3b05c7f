"""FORM: every design point of each problem in a batch.

A point counts only if its search converged, g really changes sign there, and no neighbour on
the limit state is nearer. If a nearer point across the limit state was seen but no design point
accounts for it, the problem stays unresolved.
"""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from scipy import special

from betaform.numerics import Array, floats, lengths, quiet
from betaform.reliability.constraints import pose
from betaform.reliability.estimate import Progress, unwatched
from betaform.reliability.limit_state import LimitState, fails
from betaform.reliability.search import Ends, search, solve_active
from betaform.reliability.starts import Starts, joined, near_origin, scan, scattered_directions

Kind: TypeAlias = Literal["smooth", "corner", "step", "undefined"]
_KINDS: tuple[Kind, ...] = ("smooth", "corner", "step", "undefined")

MATTERS = 0.01  # of the nearest design point's probability
_NUDGE = 2e-5
_SAME_POINT = 0.05
_ROUNDS = 8
_MOST_STARTS = 48
_LEAN_STARTS = 5
_LEAN_REACH = 8.0  # within which a formula must be defined, for a few starts to do


@dataclass(frozen=True, eq=False)
class DesignPoint:
    beta: float  # negative where the origin fails
    u: Array
    alpha: Array  # u = −α·β
    kind: Kind
    # Principal curvatures, positive where the surface bends away from the origin, and their
    # directions as columns. The normal is among them, with curvature zero.
    curvatures: Array = field(repr=False)
    axes: Array = field(repr=False)


@dataclass(frozen=True, eq=False)
class Form:
    """The design points of one problem, nearest first. Without any, FORM is unresolved."""

    points: tuple[DesignPoint, ...] = ()
    origin_fails: bool = False
    undefined_pf: float = 0.0  # first-order probability of the formula being undefined
    past_pole_pf: float = 0.0  # and of being past a pole, beyond which failure looks safe again

    @property
    def beta(self) -> float | None:
        return self.points[0].beta if self.points else None

    @property
    def shares(self) -> Array:
        """Each point's first-order probability, relative to the nearest one's."""
        logs = floats(special.log_ndtr([-abs(point.beta) for point in self.points]))
        return floats(np.exp(logs - logs[:1]))

    @property
    def that_matter(self) -> tuple[DesignPoint, ...]:
        return self.points[: int(np.sum(self.shares >= MATTERS))]


@quiet
def analyse(
    state: LimitState, hints: Array | None = None, progress: Progress = unwatched
) -> list[Form]:
    """FORM for each row. `hints` (point, row, variable) are further points to start from."""
    return _analyse(state, hints, progress, lean=False)


@quiet
def analyse_many(state: LimitState, progress: Progress) -> list[Form]:
    """The nearest design point of many rows: from a few starts each, where that is safe."""
    forms = [Form()] * state.rows
    easy = np.zeros(state.rows, bool)
    if state.rows > 1 and state.function.random_operators.isdisjoint({"min", "max"}):
        corner = np.full((1, state.size), _LEAN_REACH)
        (bounds,) = state.enclose(state.function.bounds, -corner, corner)
        easy |= ~bounds.partly_undefined & (not state.function.has_steps)
    for lean in (True, False):
        rows = np.flatnonzero(easy if lean else [not form.points for form in forms])
        for part in np.array_split(rows, 1 if lean else 1 + len(rows) // 100):
            found = _analyse(state.take(part), None, progress, lean) if len(part) else []
            for row, form in zip(part.tolist(), found, strict=True):
                forms[row] = form
    return forms


def _analyse(state: LimitState, hints: Array | None, progress: Progress, lean: bool) -> list[Form]:
    if not state.size:
        return [Form() for _ in range(state.rows)]
    origin_fails = fails(value_at_origin(state))
    side = np.where(origin_fails, -1.0, 1.0)
    starts, witness = scan(
        state, origin_fails, _LEAN_STARTS if lean else min(_MOST_STARTS, 4 + 10**6 // state.size**2)
    )
    if hints is not None and len(hints):
        given = hints.reshape(-1, state.size)
        problem = np.tile(np.arange(state.rows), len(hints))
        starts = joined(starts, Starts(problem, given, given * (1 + 1e-4)))
        across = fails(state.take(problem).value(given)) != origin_fails[problem]
        np.minimum.at(witness, problem[across], lengths(given[across]))
    found = _Findings(state, origin_fails, witness)
    for round_ in range(_ROUNDS):
        constraints, starts = pose(state, side, starts, round_ == 0, by_pieces=not lean)
        ends = search(constraints, starts.u, starts.problem, progress)
        starts = found.examine(ends, starts.problem[ends.start])
        if not len(starts.problem):
            break
    return [found.form(row) for row in range(state.rows)]


def value_at_origin(state: LimitState) -> Array:
    """g at the medians; or just beside them, if it is 0/0 or infinite at that very point."""
    points = np.array([np.zeros(state.size), near_origin(state.size) * 1e-3])
    at, beside = state.value(points[:, None, :])
    return floats(np.where(np.isfinite(at), at, beside))


class _Findings:
    """Sorts the ends of searches into design points, and points to search on from."""

    def __init__(self, state: LimitState, origin_fails: Array, witness: Array) -> None:
        self._state = state
        self._origin_fails = origin_fails
        self._witness = witness
        self._points: list[list[DesignPoint]] = [[] for _ in range(state.rows)]
        self._nearest = np.full(state.rows, np.inf)
        self._undefined = np.zeros(state.rows)
        self._past_pole = np.zeros(state.rows)

    def form(self, row: int) -> Form:
        distinct: list[DesignPoint] = []
        if self._nearest[row] <= self._witness[row] + 1e-3:
            # Rounding keeps the order of mirrored points from flickering between edits.
            for point in sorted(self._points[row], key=lambda p: (round(abs(p.beta), 5), -p.u[0])):
                if all(lengths(point.u - other.u) > _SAME_POINT for other in distinct):
                    distinct.append(point)
        odd = float(self._undefined[row]), float(self._past_pole[row])
        return Form(tuple(distinct), bool(self._origin_fails[row]), *odd)

    def examine(self, ends: Ends, problem: Array) -> Starts:
        keep = _without_repeats(ends.u, problem)
        if not len(keep):
            return Starts(problem, ends.u, ends.u)
        problem, u, normals = problem[keep], ends.u[keep], ends.normals[keep]
        state, origin_fails = self._state.take(problem), self._origin_fails[problem]
        on_g = abs(ends.offsets[keep, 0]) < _NUDGE / 4
        active = ends.multipliers[keep] > 1e-9
        active[:, 0] |= on_g
        smooth = on_g & (active.sum(axis=1) == 1)
        inward = -np.vecmat(solve_active(normals @ normals.mT, 1.0 * active, active), normals)
        inside, outside = state.value(np.array([u + _NUDGE * inward, u - _NUDGE * inward]))
        crosses = fails(inside) != origin_fails
        undefined = np.isnan(inside) & ~np.isnan(outside) & ~origin_fails
        distance = lengths(u)
        np.add.at(self._undefined, problem[undefined], special.ndtr(-distance[undefined]))
        on_edge = active[:, 1 + state.function.pieces.switch_count :].any(axis=1)
        healed = on_edge & (outside < 0) & (inside >= 0) & ~origin_fails
        np.maximum.at(self._past_pole, problem[healed], special.ndtr(-distance[healed]))
        np.minimum.at(self._witness, problem[crosses], distance[crosses])

        curvatures, axes = _principal_curvatures(state, u, smooth, origin_fails)
        saddle = smooth & (1 + distance * curvatures[:, 0] < -1e-4)
        nearer, beside = _nearer_neighbour(state, u, normals * active[:, :, None], ~smooth)
        nearer = (fails(nearer) != origin_fails) & ~smooth
        buried = smooth & (fails(outside) != origin_fails)
        genuine = crosses & ~saddle & ~nearer.any(axis=0) & ~buried
        kinds = np.select([smooth, undefined, on_g], [0, 3, 1], 2)
        for i in np.flatnonzero(genuine):
            side = -1.0 if origin_fails[i] else 1.0
            toward_origin = normals[i, 0] if smooth[i] else -inward[i] / lengths(inward[i])
            if not smooth[i] and distance[i] > _NUDGE:
                toward_origin = -u[i] / distance[i]
            beta = side * float(distance[i]) if distance[i] > 1e-9 else 0.0
            self._points[problem[i]].append(
                DesignPoint(
                    beta, u[i], side * toward_origin, _KINDS[kinds[i]], curvatures[i], axes[i]
                )
            )
        np.minimum.at(self._nearest, problem[genuine], distance[genuine])

        promising = crosses & (distance < self._nearest[problem] + 1e-3)
        slide = crosses & saddle & (distance < self._nearest[problem] + 2)
        onward = promising & nearer.any(axis=0)
        aside = 0.3 * axes[slide, :, 0]
        better = beside[nearer.argmax(axis=0), np.arange(len(u))][onward]
        again = np.concatenate([u[slide] + aside, u[slide] - aside, better])
        return Starts(
            np.concatenate([problem[slide], problem[slide], problem[onward]]), again, again
        )


def _without_repeats(u: Array, problem: Array) -> Array:
    order = np.lexsort((u @ scattered_directions(1, u.shape[1])[0], problem))
    new = np.ones(len(order), bool)
    new[1:] = (np.diff(problem[order]) != 0) | (lengths(np.diff(u[order], axis=0)) > 1e-3)
    return order[new]


def _principal_curvatures(
    state: LimitState, u: Array, smooth: Array, origin_fails: Array
) -> tuple[Array, Array]:
    """In rising order; zero where the surface is not smooth, NaN where they do not exist."""
    _, gradient = state.gradient(u)
    largest = abs(gradient).max(axis=1, keepdims=True)
    length = largest * lengths(gradient / largest)[:, None]
    normal = gradient / length
    tangent = np.eye(state.size) - normal[:, :, None] * normal[:, None, :]
    scale = np.where(origin_fails[:, None], -1.0, 1.0) / length
    shape = tangent @ (state.hessian(u) * scale[:, :, None]) @ tangent
    finite = np.isfinite(shape).all(axis=(1, 2))
    curvatures, axes = np.linalg.eigh(np.where((smooth & finite)[:, None, None], shape, 0.0))
    curvatures[smooth & ~finite] = np.nan
    return curvatures, axes


def _nearer_neighbour(
    state: LimitState, u: Array, normals: Array, wanted: Array
) -> tuple[Array, Array]:
    """g at points round each corner that are a little nearer to the origin, and those points."""
    if not wanted.any():
        return np.zeros((1, len(u))), u[None]
    mixes = scattered_directions(16, normals.shape[1])
    moves = np.einsum("kc,pcv->kpv", np.concatenate([mixes, -mixes]), normals)
    distance = lengths(u)[:, None]
    radial = u / np.maximum(distance, 1e-300)
    moves -= np.vecdot(moves, radial)[..., None] * radial
    length = lengths(moves)[..., None]
    probes = u + 0.01 * np.where(length > 1e-6, moves / length, 0.0)
    probes *= (distance - _NUDGE) / np.maximum(lengths(probes), 1e-300)[..., None]
    return state.value(probes), probes
