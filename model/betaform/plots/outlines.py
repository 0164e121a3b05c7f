"""Trace the outline of the failure region in a plane."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp

from betaform.formula.function import Function
from betaform.numerics import Array, floats, quiet
from betaform.plots.figure import Span
from betaform.plots.planes import Plane
from betaform.reliability.limit_state import LimitState, fails

_CELLS = 44
_REFINEMENT = np.linspace(0, 1, 7)[:, None, None]
_GAP = np.full((1, 2), np.nan)


@quiet
def failure_outlines(
    state: LimitState,
    ways: Sequence[Function],
    plane: Plane,
    x_span: Span,
    y_span: Span,
    is_union: bool = False,
) -> list[Array]:
    """Trace the failure region of the state, and then that of each way to fail.

    With `is_union` the state fails just where one of the ways does, which saves evaluating it.
    """
    x, y = _grid(plane, x_span, y_span)
    inputs = {**state.parameters, **state.space.physical(plane.point(x[None, :], y[:, None]))}
    functions = [state.function, *ways]
    failed = np.zeros((len(functions), len(y), len(x)), bool)
    for number, function in enumerate(functions):
        if number or not is_union:
            failed[number] = fails(function.value(inputs)[0])
    if is_union:
        failed[0] = failed.any(axis=0)
    return [
        _traced(replace(state, function=function).value, plane, x, y, own)
        for function, own in zip(functions, failed, strict=True)
    ]


@quiet
def outline_below_zero(
    function: Callable[[Array], Array], plane: Plane, x_span: Span, y_span: Span
) -> Array:
    """Outline where a function of u is negative, as rows of x and y parted by NaN.

    They close outside the spans.
    """
    x, y = _grid(plane, x_span, y_span)
    return _traced(function, plane, x, y, fails(function(plane.point(x[None, :], y[:, None]))))


def _grid(plane: Plane, x_span: Span, y_span: Span) -> tuple[Array, Array]:
    cells = _CELLS if len(plane.base) <= 40 else _CELLS // 2
    steps = np.arange(-2, cells + 3) / cells
    x, y = (low + (high - low) * steps for low, high in (x_span, y_span))
    return x, y


def _traced(
    function: Callable[[Array], Array], plane: Plane, x: Array, y: Array, failed: Array
) -> Array:
    """Trace the outline of the failed grid points, refining each crossing along its grid line.

    Contouring g itself would misplace a step.
    """
    (vertices,), (offsets,) = _contours(failed)
    if vertices is None or offsets is None:
        return np.empty((0, 2))
    origin, cell = floats([x[0], y[0]]), floats([x[1] - x[0], y[1] - y[0]])
    start, end = np.floor(vertices + 1e-9), np.ceil(vertices - 1e-9)
    along = origin + cell * (start + (end - start) * _REFINEMENT)
    g = function(plane.point(along[..., 0], along[..., 1]))
    crossed = fails(g[1:]) != fails(g[0])
    part, each = crossed.argmax(axis=0), np.arange(len(vertices))
    # Where rounding hides the crossing, the grid's own node lies on the limit state.
    part = np.where(~crossed[part, each] & (abs(g[-1]) < abs(g[0])), len(g) - 2, part)
    before = g[part, each]
    share = before / (before - g[part + 1, each])
    share = np.where(np.isnan(share), 0.5, np.minimum(np.maximum(share, 0.0), 1.0))[:, None]
    placed = along[part, each] * (1 - share) + along[part + 1, each] * share
    rings = (placed[first:last] for first, last in pairwise(offsets.tolist()))
    return np.concatenate([rows for ring in rings for rows in (ring, _GAP)])


def _contours(failed: Array) -> tuple[list[Array | None], ...]:
    """Give the vertices round the nodes that fail, as indices, and where each ring starts."""
    # `contour_generator` would take several times as long to check its arguments.
    rows, columns = np.indices(failed.shape, float)
    generator = SerialContourGenerator(
        columns,
        rows,
        floats(failed),
        np.zeros_like(failed),
        corner_mask=False,
        line_type=LineType.Separate,
        fill_type=FillType.ChunkCombinedOffset,
        quad_as_tri=False,
        z_interp=ZInterp.Linear,
    )
    return cast("tuple[list[Array | None], ...]", generator.filled(0.5, 2.0))
