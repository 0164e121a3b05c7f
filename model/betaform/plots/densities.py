"""Plot the density of one variable, and those of a check's resistance and load."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.distributions.base import Distribution, Fixed
from betaform.distributions.specification import Specified
from betaform.formula.function import Function
from betaform.number_text import rounded
from betaform.numerics import Array, floats, log_phi, quiet
from betaform.plots.figure import Axis, Figure, Ink, Series, Span, area, line, points, span_of
from betaform.reliability.limit_state import LimitState
from betaform.wording import situation_text

_BINS = 200
_SAMPLE_WORK = 120_000  # samples times variables


@dataclass(frozen=True, eq=False)
class Sketch:
    """A sketch is the shape of one variable's density, for a small picture beside its inputs."""

    x: Array
    density: Array  # with a peak of 1
    span: Span
    characteristic: float


def sketch(variable: Specified) -> Sketch:
    """Sketch a variable's density. A fixed value is drawn as a spike."""
    characteristic = float(variable.characteristic)
    if isinstance(variable.distribution, Fixed):
        x, density = np.full(3, variable.distribution.value), floats([0, 1, 0])
    else:
        x, density = density_curve(variable.distribution)
    return Sketch(x, density / density.max(), span_of(x, characteristic, margin=0), characteristic)


@quiet
def density_curve(distribution: Distribution, reach: float = 3.3) -> tuple[Array, Array]:
    """Return x and the density for u within ±reach, closed down to zero at both ends."""
    u = np.linspace(-reach, reach, 121)
    x, slope = distribution.with_slope(u)
    density = np.exp(log_phi(u)) / slope
    # A density may be infinite at a bound, and a heavy tail would squeeze the rest flat.
    density = np.fmin(density, 6 * density[50:71].max())
    quartile_range = x[72] - x[48]
    near = abs(x - x[60]) <= 9 * quartile_range
    x, density = x[near], density[near]
    return np.r_[x[0], x, x[-1]], np.r_[0.0, density, 0.0]


@quiet
def sides_figure(result: CheckResult) -> Figure:
    """Plot the densities of resistance and load, or of g, in the weakest mode and situation."""
    model = result.model
    forms = result.first_order.situations or ((result.form,),)
    mode, acting, form = min(
        (
            (mode, acting, form)
            for mode, own in zip(model.modes, forms, strict=True)
            for acting, form in zip(mode.situations, own, strict=True)
        ),
        key=lambda way: np.inf if way[2].beta is None else way[2].beta,
    )
    state = model.state
    if result.updating and result.form.points:  # the samples give one point, for all the ways
        form, u = result.form, result.form.points[0].u
        mode, acting = min(
            ((mode, acting) for mode in model.modes for acting in mode.situations),
            key=lambda way: abs(float(replace(state, function=way[1].g).value(u))),
        )
    marks = {"characteristic": model.characteristic}
    if form.points:
        marks["design"] = state.space.physical(form.points[0].u)
    sides: list[tuple[str, Function, Ink]] = [("g", acting.g, "resistance")]
    if acting.resistance and acting.load:
        sides = [("R", acting.resistance, "resistance"), ("S", acting.load, "load")]
    series: list[Series] = []
    sampled = []
    for name, function, ink in sides:
        x, y, exact = _density(state, function)
        sampled += [] if exact else [name]
        label = {"R": "resistance R", "S": "load S"}.get(name, name)
        series += [area(x, y, "", ink), line(x, y, label, ink, "dash" if name == "S" else "solid")]
    top = max(float(s.y.max()) for s in series)
    of_design = "sampled" if result.updating else "FORM's"
    for name, function, ink in sides:
        series += _marks(name, function, ink, state, marks, top, of_design)
    if len(sides) == 1:
        series.append(line(0, [0, 1.1 * top], "fails below 0", "fail", width=1.5))
    notes = [f"Mode '{mode.name}'."] if len(model.check.modes) > 1 else []
    if len(mode.situations) > 1 or acting.situation.absent:
        notes.append(f"Situation: {situation_text(result, acting.situation)}.")
    if model.check.observations:
        notes.append("The curves are those before the observations.")
    if model.check.is_yearly:
        notes.append("They are for the last year of the period.")
    if sampled:
        notes.append("The curves are smoothed from samples; β does not rest on them.")
    quantity = "g" if len(sides) == 1 else "resistance and load"
    quantity += f", {mode.unit}" if mode.unit else ""
    x_axis = Axis(quantity, span_of(*(s.x for s in series), margin=0.03))
    return Figure(
        x_axis, Axis("probability density", (0, 1.12 * top)), tuple(series), " ".join(notes)
    )


def _marks(
    name: str,
    function: Function,
    ink: Ink,
    state: LimitState,
    marks: Mapping[str, Mapping[str, Array]],
    top: float,
    of_design: str,
) -> Iterator[Series]:
    for kind, values in marks.items():
        x = float(function.value({**state.parameters, **values})[0])
        design = kind == "design"
        if np.isfinite(x) and not (design and name == "g"):
            height = top * ((0.62 if name == "S" else 0.72) if design else 0.4)
            yield line(x, [0, height], "", ink, "solid" if design else "dot", 1)
            symbol = f"{name}{'*' if design else 'k'} = {rounded(x)}"
            label = f"{of_design} {symbol}" if design else f"{kind} {symbol}"
            yield points(x, height, label, ink, "diamond" if design else "square", design)


@lru_cache(maxsize=4)
def _normals(size: int) -> Array:
    count = max(_SAMPLE_WORK // max(size, 4), 2000)
    half = np.random.default_rng(0).standard_normal((count // 2, size))
    return np.concatenate([half, -half])


def _density(state: LimitState, function: Function) -> tuple[Array, Array, bool]:
    """Return the values and the density of a formula, and whether that density is exact."""
    names = state.space.names
    used = [index for index, name in enumerate(names) if name in function.value.input_names]
    if len(used) == 1 and function.is_linear:
        zeros = dict.fromkeys(names, floats(0.0))
        offset, *slopes = function.with_gradient({**state.parameters, **zeros})
        if slope := float(slopes[used[0]]):
            x, y = density_curve(state.space.marginals[used[0]], reach=4.0)
            return offset + slope * x, y / abs(slope), True
    (values,) = state.for_sampling().run(function.value, _normals(state.size))
    finite = values[np.isfinite(values)]
    least, first, middle, third, most = np.quantile(finite, [1e-4, 0.25, 0.5, 0.75, 1 - 1e-4])
    spread = (third - first) or 0.1 * (most - least)
    if spread <= 1e-12 * abs(middle):
        return floats([middle, middle]), floats([0.0, 1 / (abs(middle) or 1.0)]), True
    low, high = max(least, middle - 9 * spread), min(most, middle + 9 * spread)
    counts, edges = np.histogram(finite, _BINS, (low - 0.3 * spread, high + 0.3 * spread))
    width = edges[1] - edges[0]
    kernel = np.exp(log_phi(np.arange(-30, 31) * width / (0.13 * spread)))
    density = np.convolve(counts, kernel / kernel.sum(), "same") / (len(values) * width)
    x = edges[:-1] + 0.5 * width
    return np.r_[x[0], x, x[-1]], np.r_[0.0, density, 0.0], False
