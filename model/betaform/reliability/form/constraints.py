"""Describe the region across the limit state as smooth constraints for the search to follow."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from betaform.formula.intervals import Interval
from betaform.formula.pieces import pin_name
from betaform.numerics import Array, floats, some
from betaform.reliability.form.starts import Starts, join_starts, near_origin
from betaform.reliability.limit_state import LimitState

_ALL_PATTERNS_UP_TO = 4  # switches
_EDGE_REACH = 12.0
_MOST_EDGE_STARTS = 96
_BEYOND_NEAREST = 4.0  # a design point so much further has under 1/10,000 of the probability
_SLICES = np.linspace(-1.0, 1.0, 9)
_MOST_SLICED = 20  # variables


@dataclass(frozen=True)
class Smooth:
    """This is the one constraint side·g ≤ 0. `side` (points) is −1 if the origin fails, or 1."""

    state: LimitState
    side: Array

    def evaluate(self, u: Array) -> tuple[Array, Array]:
        """Return the values (points, 1) and gradients (points, 1, variables) at `u`."""
        g, gradient = self.state.gradient(u)
        return (g * self.side)[:, None], (gradient * self.side[:, None])[:, None]

    def take(self, points: Array) -> "Smooth":
        """Return the constraint for the points with these indices."""
        return Smooth(self.state.take(points), self.side[points])


@dataclass(frozen=True)
class Piecewise:
    """These constraints hold each point to one smooth piece of g, or one edge of its domain.

    `pins` (points, switches) picks the branches, and `signs` is (points, constraints).
    """

    state: LimitState
    pins: Array
    signs: Array  # for g, each switch and each edge; 0 leaves that one out

    def evaluate(self, u: Array) -> tuple[Array, Array]:
        """Return values (points, constraints) and gradients (points, constraints, variables)."""
        pins = {pin_name(number): pin for number, pin in enumerate(self.pins.T)}
        values, gradients = self.state.gradients(self.state.function.pieces.with_gradients, u, pins)
        used = self.signs != 0
        return (
            np.where(used, values * self.signs, -1.0),
            np.where(used[:, :, None], gradients * self.signs[:, :, None], 0.0),
        )

    def take(self, points: Array) -> "Piecewise":
        """Return the constraints for the points with these indices."""
        return Piecewise(self.state.take(points), self.pins[points], self.signs[points])


def constraints_for(
    state: LimitState,
    side: Array,
    starts: Starts,
    witness: Array,
    from_origin: bool,
    by_pieces: bool,
) -> tuple[Smooth | Piecewise, Starts]:
    """Return the constraints to search under, and the starts that they belong to.

    `side` is (rows), and so is `witness`, the distance of the nearest point seen across the limit
    state. `from_origin` adds a start at the origin for each piece and each edge.
    """
    pieces = state.function.pieces
    edges = _reachable_edges(state) if from_origin and by_pieces else []
    turning = np.ones(pieces.switch_count, bool)
    # An edge counts however far it is, and so does every piece that could lead to one.
    if from_origin and by_pieces and pieces.switch_count and not edges:
        turning = _turning_switches(state, witness.max() + _BEYOND_NEAREST)
    rows = np.arange(state.rows)
    origin = near_origin(state.size)[None].repeat(state.rows, axis=0)
    at_origin = Starts(rows, origin, origin)
    if not by_pieces or not (some(turning) or edges):
        starts = join_starts(at_origin, starts) if from_origin else starts
        return Smooth(state.take(starts.problem), side[starts.problem]), starts

    def piece(problem: Array, pins: Array) -> tuple[Array, Array]:
        unused = np.zeros((len(problem), pieces.edge_count))
        return pins, np.column_stack([side[problem], 2 * pins - 1, unused])

    groups = [piece(starts.problem, _pins_at(state.take(starts.problem), starts.beyond))]
    if from_origin:
        own = _pins_at(state, origin)
        groups += [piece(rows, abs(own - flip)) for flip in _flips(turning)]
        groups += _toward_edges(state, groups[1:], edges) if edges else []
        starts = join_starts(starts, *[at_origin] * (len(groups) - 1))
    pins, signs = (np.concatenate(parts) for parts in zip(*groups, strict=True))
    return Piecewise(state.take(starts.problem), pins, signs), starts


def _toward_edges(
    state: LimitState, groups: list[tuple[Array, Array]], edges: list[int]
) -> list[tuple[Array, Array]]:
    """List each piece's pins and signs, with each edge in turn to be crossed in place of g."""
    pieces, groups = state.function.pieces, groups[: -(-_MOST_EDGE_STARTS // len(edges))]
    every_pin, every_sign = (np.concatenate(parts) for parts in zip(*groups, strict=True))
    together = state.take(np.tile(np.arange(state.rows), len(groups)))
    origin = np.tile(near_origin(state.size), (len(every_pin), 1))
    values, _ = Piecewise(together, every_pin, np.ones(every_sign.shape)).evaluate(origin)
    found = []
    for (pins, signs), own in zip(groups, np.split(values, len(groups)), strict=True):
        for edge in edges:
            column, crossing = 1 + pieces.switch_count + edge, signs.copy()
            crossing[:, 0] = 0.0
            crossing[:, column] = np.where(pieces.poles[edge] & (own[:, column] < 0), -1, 1)
            found.append((pins, crossing))
    return found[:_MOST_EDGE_STARTS]


def _pins_at(state: LimitState, u: Array) -> Array:
    switches = state.run(state.function.pieces.free_switches, u)
    return floats([switch < 0 for switch in switches]).reshape(len(switches), len(u)).T


def _flips(turning: Array) -> Array:
    """List which branches to change from the origin's: every choice, or else one at a time."""
    if (count := int(turning.sum())) <= _ALL_PATTERNS_UP_TO:
        patterns = floats(list(product((0, 1), repeat=count)))
    else:
        patterns = np.concatenate([np.zeros((1, count)), np.eye(count)])
    flips = np.zeros((len(patterns), len(turning)))
    flips[:, turning] = patterns
    return flips


def _turning_switches(state: LimitState, reach: float) -> Array:
    """Tell for each switch whether it may change sign within `reach` of the origin, in any row.

    Bounds over the whole box are too wide, so it is cut into slices along one variable at a time.
    A switch cannot turn if it has one sign in all the slices of any variable.
    """
    pieces = state.function.pieces
    inputs = set(pieces.switch_bounds.input_names)
    sliced = [i for i, name in enumerate(state.space.names) if name in inputs]
    if reach == np.inf or not 0 < len(sliced) <= _MOST_SLICED:
        return np.ones(pieces.switch_count, bool)
    high = np.full((len(sliced), len(_SLICES) - 1, 1, state.size), reach)
    low, each = -high, np.arange(len(sliced))
    low[each, :, 0, sliced], high[each, :, 0, sliced] = reach * _SLICES[:-1], reach * _SLICES[1:]
    shape, turning = (*high.shape[:2], state.rows), []
    for bound in state.enclose(pieces.switch_bounds, low, high):
        defined = np.broadcast_to(~bound.partly_undefined, shape)
        above, below = ((defined & own).all(axis=1) for own in (bound.low > 0, bound.high < 0))
        turning.append(not (above | below).any(axis=0).all())
    return np.array(turning)


def _reachable_edges(state: LimitState) -> list[int]:
    pieces = state.function.pieces
    if not pieces.edge_count:
        return []
    either = {pin_name(n): Interval(floats(0.0), floats(1.0)) for n in range(pieces.switch_count)}
    corner = np.full((1, state.size), _EDGE_REACH)
    bounds = state.enclose(pieces.edge_bounds, -corner, corner, either)
    return [i for i, bound in enumerate(bounds) if np.any((bound.low < 0) & (bound.high > 0))]
