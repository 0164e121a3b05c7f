"""Plot what the observations did to a variable's density, and to standard normal space."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.analysis.updating import TAIL, tails_of
from betaform.binding.knowledge import Observed
from betaform.number_text import rounded
from betaform.numerics import Array, floats, quiet
from betaform.plots.densities import density_curve
from betaform.plots.figure import Axis, Figure, Series, Span, area, line, points, span_of
from betaform.plots.outlines import outline_below_zero
from betaform.plots.planes import Plane

_MOST_NAMED = 3  # observations in the legend
_MOST_DRAWN = 24
_BAND = 2.0  # standard deviations of a measuring error
_INKS = (3, 2, 4, 5)


def most_changed_first(result: CheckResult) -> list[str]:
    """List the random variables, ordered by how much the observations moved or narrowed them."""
    found = result.updating.variables if result.updating else {}

    def change(name: str) -> float:
        before, after = result.variables[name], found.get(name)
        if not after or not after.changed or not 0 < before.std < np.inf:
            return 0.0
        return float(np.hypot(after.mean - before.mean, after.std - before.std) / before.std)

    return sorted(result.model.state.space.names, key=change, reverse=True)


def density_figure(result: CheckResult, name: str) -> Figure | None:
    """Plot a variable's density before and after the observations, once β is verified."""
    after = result.updating.variables.get(name) if result.updating else None
    if after is None:
        return None
    before, unit = result.variables[name], result.model.check.variables_by_name()[name].unit
    x, y = density_curve(result.model.variables[name].distribution)
    label = f"before: mean {rounded(before.mean)}, std {rounded(before.std, 3)}"
    series = [area(x, y, "", "muted"), line(x, y, label, "muted", "dash")]
    caption = f"The observations say nothing about {name}."
    if after.changed:
        label = f"after: mean {rounded(after.mean)}, std {rounded(after.std, 3)}"
        series += [
            area(after.x, after.density, "", "resistance"),
            line(after.x, after.density, label, "resistance"),
        ]
        side = int(before.role == "load")
        was = tails_of(result.model.variables[name].distribution)[side]
        tail = f"{rounded(100 * TAIL)}% {('below', 'above')[side]}"
        series += [
            points(was, 0.0, f"before: {tail} {rounded(was, 3)}", "muted", "square"),
            points(
                after.tails[side],
                0.0,
                f"after: {tail} {rounded(after.tails[side], 3)}",
                "resistance",
                "square",
            ),
        ]
        caption = "The curve after is smoothed from samples; β does not rest on its shape."
    top = 1.08 * max(float(each.y.max()) for each in series)
    if result.form.points:
        design = float(result.model.state.space.physical(result.form.points[0].u)[name])
        series.append(points(design, 0.0, f"x* = {rounded(design)}", "fail", "diamond"))
    across = Axis(f"{name}, {unit}" if unit else name, span_of(*(s.x for s in series), margin=0.03))
    return Figure(across, Axis("probability density", (-0.04 * top, top)), tuple(series), caption)


def boundaries(result: CheckResult, plane: Plane, x_span: Span, y_span: Span) -> Iterator[Series]:
    """Draw each observation's boundary in a plane of u-space, and shade the side it rules out.

    A measurement has a band instead. Many observations share one entry in the legend.
    """
    knowledge = result.model.knowledge
    observations = knowledge.observations[:_MOST_DRAWN] if knowledge else ()
    outline = partial(outline_below_zero, plane=plane, x_span=x_span, y_span=y_span)
    events = [each for each in observations if each.given.measured is None]
    readings = [each for each in observations if each.given.measured is not None]
    for number, group in enumerate(_groups(events)):
        x, y = outline(partial(_least, group)).T
        # The loads of the past were random, so survival cuts nothing off sharply.
        is_soft = any(each.given.survived is not None for each in group)
        label = f"{'unlikely after' if is_soft else 'ruled out by'} {_names(group, 'observations')}"
        if np.isfinite(x).any():
            yield area(x, y, label, _INKS[number])
            yield line(x, y, "", _INKS[number], "dashdot", 1.5)
        else:
            yield _not_in_view(_names(group, "observations"))
    for number, group in enumerate(_groups(readings), start=len(_groups(events))):
        edges = (outline(partial(_beyond, each, side)) for each in group for side in (1, -1))
        x, y = np.concatenate(list(edges)).T
        if np.isfinite(x).any():
            label = f"{_names(group, 'measurements')} ± {_BAND:.0f} std"
            yield line(x, y, label, _INKS[number % len(_INKS)], "dash", 1.5)
        else:
            yield _not_in_view(_names(group, "measurements"))


def _not_in_view(names: str) -> Series:
    """Make a legend entry for observations whose boundary is outside the view."""
    return line([np.nan], [np.nan], f"{names}: no boundary in view", "faint", "dash", 1.5)


def _groups(observations: Sequence[Observed]) -> list[Sequence[Observed]]:
    return [[each] for each in observations] if len(observations) <= _MOST_NAMED else [observations]


def _names(group: Sequence[Observed], plural: str) -> str:
    return f"'{group[0].given.name[:30]}'" if len(group) == 1 else f"{len(group)} {plural}"


@quiet
def _least(group: Sequence[Observed], u: Array) -> Array:
    return floats(np.min([np.broadcast_to(o.boundary(u), u.shape[:-1]) for o in group], axis=0))


def _beyond(reading: Observed, side: int, u: Array) -> Array:
    return floats(np.broadcast_to(_BAND - side * reading.boundary(u), u.shape[:-1]))
