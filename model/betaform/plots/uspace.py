"""Plot the limit state and its design points in a plane of u-space."""

import math
from collections.abc import Iterator

import numpy as np

from betaform.analysis.code_point import code_point
from betaform.analysis.results import CheckResult
from betaform.formula.function import Function
from betaform.number_text import fixed, rounded
from betaform.numerics import Array, floats, lengths
from betaform.plots.figure import (
    DASHES,
    Axis,
    Figure,
    Series,
    Span,
    Symbol,
    area,
    line,
    points,
    target_line,
    text,
)
from betaform.plots.observations import boundaries
from betaform.plots.outlines import failure_outlines
from betaform.plots.planes import Plane
from betaform.wording import situation_text

_ANGLES = np.append(np.linspace(0, math.tau, 73), np.nan)
_COSINES, _SINES = np.cos(_ANGLES), np.sin(_ANGLES)
_LABEL_SIZE = (0.36, 0.09)  # of the β label in a small plot, over the plot's height
_MOST_MODE_CURVES = 12
_MOST_SITUATION_CURVES = 4
_MOST_IN_READOUT = 6
_FARTHEST_CODE_POINT = 8.0  # beyond it, showing the point would shrink the rest too much


def extent(result: CheckResult, plane: Plane) -> tuple[Span, Span]:
    """Choose the ranges of x and y to show. They are rounded, to keep still during small edits."""
    shown = [np.zeros(2)] + [plane.project(point.u) for point in result.form.that_matter]
    if len(shown) == 1:
        shown += [floats([-4.0, -4.0]), floats([4.0, 4.0])]
    elif (distance := math.hypot(*shown[1])) > 0.1:
        shown.append(shown[1] / distance * _radius_in(plane, min(result.target_beta, distance + 4)))
    if (u := code_point(result)) is not None:
        shown += [at] if math.hypot(*(at := plane.project(u))) < _FARTHEST_CODE_POINT else []
    places = [(x, y) for x, y in floats(shown).tolist() if not math.isnan(x + y)]
    room = 0.8 + 0.05 * max(abs(each) for place in places for each in place)
    x_span, y_span = (
        (math.floor(2 * (min(own) - room)) / 2, math.ceil(2 * (max(own) + room)) / 2)
        for own in zip(*places, strict=True)
    )
    return x_span, y_span


def uspace_figure(result: CheckResult, plane: Plane, x_span: Span, y_span: Span) -> Figure:
    """Draw the failure region and the design points, in one plane of standard normal space."""
    model, ways = result.model, _ways_to_fail(result)
    is_union = bool(ways) and len(model.modes) <= _MOST_MODE_CURVES
    is_union &= model.check.system == "series" or not model.is_system
    functions = [function for _, function in ways]
    whole, *curves = failure_outlines(model.state, functions, plane, x_span, y_span, is_union)
    outline = whole.T
    farthest = math.hypot(max(map(abs, x_span)), max(map(abs, y_span)))
    step = 1 if farthest < 16 else 5 * math.ceil(farthest / 80)
    rings = _circles(plane, np.arange(step, min(farthest, 8 * step) + 0.01, step))
    series = [
        area(outline[0], outline[1], "failure", "fail"),
        line(*rings, f"density rings, {step}σ apart", "faint", width=1),
        line([*x_span, np.nan, 0, 0], [0, 0, np.nan, *y_span], "", "muted", width=1),
    ]
    for number, ((label, _), own) in enumerate(zip(ways, curves, strict=True)):
        series.append(line(own[:, 0], own[:, 1], label, number, DASHES[number % len(DASHES)]))
    if not ways:
        series.append(line(outline[0], outline[1], "limit state", "fail"))
    if result.updating:  # β is then no distance in this space, and so neither is its target
        series += boundaries(result, plane, x_span, y_span)
    else:
        target = _circles(plane, floats([abs(result.target_beta)]))
        series.append(target_line(*target, result.target_beta))
    if result.discrepancy and result.beta is not None:
        circle = _circles(plane, floats([abs(result.beta)]))
        series.append(line(*circle, f"verified β {fixed(result.beta)}", "load", "dot"))
    series += _design_points(result, plane, farthest)
    caption = ("Marks are projected. " if model.state.size > 2 else "") + plane.caption
    if result.updating:
        caption = f"The distance to the design point is not β here. {caption}"
    if (u := code_point(result)) is not None:
        x, y = plane.project(u)
        series.append(points(x, y, "code's design point", 2, "triangle"))
    elif result.code:
        caption = f"The code's factors belong to no one point here. {caption}"
    series += _reference_points(result, plane)
    if result.form.points and not result.updating:  # with observations the distance is not β
        marked = (own for own in series if own.kind == "points")
        marks = [at for own in marked for at in zip(own.x.tolist(), own.y.tolist(), strict=True)]
        nearest, height = result.form.points[0], y_span[1] - y_span[0]
        series.append(_beta_label(nearest.beta, plane.project(nearest.u), marks, height))
    return Figure(
        Axis(plane.x_label, x_span),
        Axis(plane.y_label, y_span),
        tuple(series),
        caption.strip(),
        equal_axes=True,
    )


def _ways_to_fail(result: CheckResult) -> list[tuple[str, Function]]:
    """List the modes, or else the few situations, that get a curve each."""
    model = result.model
    if model.is_system:
        return [(mode.name, mode.g) for mode in model.modes[:_MOST_MODE_CURVES]]
    if 1 < len(situations := model.modes[0].situations) <= _MOST_SITUATION_CURVES:
        return [(situation_text(result, own.situation), own.g) for own in situations]
    return []


def readout(result: CheckResult, plane: Plane, x: float, y: float) -> str:
    """Say whether a point of the plot fails, and what the variables' values are there."""
    state = result.model.state
    u = plane.point(floats(x), floats(y))
    values, g = state.space.physical(u), float(state.value(u[None])[0])
    units = {variable.name: variable.unit for variable in result.model.check.variables}
    leading = np.sort(np.argsort(-abs(u), kind="stable")[:_MOST_IN_READOUT])
    names = [state.space.names[index] for index in leading]
    parts = [f"{name} = {rounded(float(values[name]))} {units[name]}".strip() for name in names]
    side = "undefined" if math.isnan(g) else "fails" if g < 0 else "safe"
    return f"{side} at |u| = {fixed(float(lengths(u)))}:  " + ",  ".join(parts)


def _radius_in(plane: Plane, radius: float | Array) -> Array:
    """Return the radius of the circle in which a sphere round the origin cuts the plane."""
    square = floats(radius) ** 2 - plane.base @ plane.base
    return floats(np.sqrt(np.where(square >= 0, square, np.nan)))


def _circles(plane: Plane, radii: Array) -> tuple[Array, Array]:
    own = _radius_in(plane, radii)[:, None]
    return (own * _COSINES).ravel(), (own * _SINES).ravel()


def _design_points(result: CheckResult, plane: Plane, reach: float) -> Iterator[Series]:
    if not result.form.points:
        return
    nearest = result.form.points[0]
    x, y = plane.project(nearest.u)
    normal = plane.project(nearest.alpha)
    if lengths(normal) > 1e-6 and not result.updating:
        along = floats([-normal[1], normal[0]]) / lengths(normal)
        ends = 2 * reach * floats([-1, 1])
        yield line(x + ends * along[0], y + ends * along[1], "tangent", "text", "dot", 1)
    yield line([0, x], [0, y], "to the design point" if result.updating else "FORM's β", "text")
    if result.updating:
        yield points(x, y, "design point", "fail", "diamond")
        return
    count = len(result.form.that_matter)
    each = [(point.u, plane.holds(point.u)) for point in result.form.points]
    drawn = [(u, inside) for number, (u, inside) in enumerate(each) if inside or number < count]
    for in_plane, label in ((True, "design point"), (False, "other, projected")):
        if chosen := [u for u, is_inside in drawn if is_inside == in_plane]:
            x, y = plane.project(floats(chosen)).T
            yield points(x, y, label, "fail", "diamond", filled=in_plane)


def _beta_label(beta: float, tip: Array, marks: list[tuple[float, float]], height: float) -> Series:
    """Place β's label beside its vector, where it is furthest from the other marks."""
    x, y = tip.tolist()
    length = math.copysign(max(math.hypot(x, y), 1e-9), y or 1.0)
    wide, high = (height * share for share in _LABEL_SIZE)
    sides = [(0.62 * side * y / length, -0.8 * side * x / length) for side in (1, -1)]
    places = [(along, *side) for along in (0.55, 0.75, 0.35) for side in sides]
    places += [(1.0, 0.75 * a, 1.2 * b) for a in (1, -1) for b in (-1, 1)]

    def clearance(place: tuple[float, float, float]) -> float:
        along, across, up = place
        middle, level = along * x + wide * across, along * y + high * up
        gaps = (max(abs(a - middle) - wide / 2, abs(b - level) - high / 2) for a, b in marks)
        return min([high / 2, *gaps])

    along, across, up = max(places, key=clearance)
    return text(along * x, along * y, f"β = {fixed(beta)}", "text", (0.5 - across, 0.5 + up))


def _reference_points(result: CheckResult, plane: Plane) -> Iterator[Series]:
    space = result.model.state.space
    symbols: dict[str, Symbol] = {"mean": "circle", "characteristic": "square"}
    for label, symbol in symbols.items():
        u = space.standard({n: floats(getattr(result.variables[n], label)) for n in space.names})
        if np.isfinite(u).all():
            x, y = plane.project(u)
            yield points(x, y, label, "resistance", symbol, symbol == "circle")
