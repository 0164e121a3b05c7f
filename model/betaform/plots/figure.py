"""Describe a plot as data, which the window draws and exports."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from betaform.number_text import fixed, rounded
from betaform.numerics import Array, floats, pf_of, quiet
from betaform.plots.ticks import probability_ticks, ticks

Span: TypeAlias = tuple[float, float]
Scale: TypeAlias = Literal["linear", "log", "probability"]  # the last is normal paper
Dash: TypeAlias = Literal["solid", "dash", "dot", "dashdot"]
Symbol: TypeAlias = Literal["circle", "square", "diamond", "triangle", "cross"]
# A colour by its meaning; a number picks from the colours that tell curves apart.
Ink: TypeAlias = (
    Literal["text", "base", "muted", "faint", "resistance", "load", "fail", "pass"] | int
)

DASHES: tuple[Dash, ...] = ("solid", "dash", "dot", "dashdot")


@dataclass(frozen=True, eq=False)
class Series:
    """A series is one line, area, set of points or text in a figure.

    NaN breaks a line, or parts the outlines of an area. Without a label it is not in the legend.
    """

    kind: Literal["line", "area", "points", "text"]
    x: Array
    y: Array
    label: str = ""
    ink: Ink = "text"
    dash: Dash = "solid"
    width: float = 2.0
    symbol: Symbol = "circle"
    filled: bool = True
    text: str = ""
    picks: Array | None = None  # for points that a click chooses: what each stands for
    anchor: tuple[float, float] = (0.0, 0.5)  # the part of the text that sits on the point


@dataclass(frozen=True)
class Axis:
    """An axis has a label, a range of values in view, and a scale."""

    label: str
    span: Span
    scale: Scale = "linear"
    names: tuple[tuple[float, str], ...] = ()  # of categories, in place of numbers

    @quiet
    def place(self, values: Array) -> Array:
        """Convert values to places on the axis: themselves, their log10, or u on normal paper."""
        if self.scale == "linear":
            return values
        positive = np.where(values > 0, values, np.nan)
        return floats(np.log10(positive) if self.scale == "log" else -special.ndtri(positive))

    def value(self, place: float) -> float:
        """Convert a place on the axis back to its value."""
        if self.scale == "probability":
            return pf_of(place)
        return float(10 ** min(place, 300)) if self.scale == "log" else place

    def words(self, value: float) -> str:
        """Write a value as text: rounded, or as the name of the nearest category."""
        if self.names:
            return min(self.names, key=lambda name: abs(name[0] - value))[1]
        return rounded(value)

    def marks(self, places: Span, most: int) -> list[tuple[float, str]]:
        """Return the ticks for the part of the axis that is in view."""
        if self.scale == "probability":
            return probability_ticks(places)
        return list(self.names) or ticks(places, self.scale == "log", most)


@dataclass(frozen=True, eq=False)
class Figure:
    """A figure is a plot as plain arrays, which the window and the report both draw."""

    x: Axis
    y: Axis
    series: tuple[Series, ...]
    caption: str = ""
    equal_axes: bool = False
    handle: tuple[float, float] | None = None  # a point that the user can drag
    legend: tuple[Series, ...] = ()  # in place of the series' own, where those are too many
    mouse_hint: str = ""  # what a click or a drag does; shown in the window, and not on paper


def line(
    x: ArrayLike, y: ArrayLike, label: str, ink: Ink, dash: Dash = "solid", width: float = 2.0
) -> Series:
    """Make a line through the points. A single x or y stands for all of them."""
    xs, ys = np.broadcast_arrays(floats(x), floats(y))
    return Series("line", xs, ys, label, ink, dash, width)


def curve(x: ArrayLike, y: ArrayLike, label: str, number: int) -> Series:
    """Make one of several lines, which differs from the others by colour and by dash."""
    return line(x, y, label, number, DASHES[number % len(DASHES)])


def target_line(x: ArrayLike, y: ArrayLike, beta: float) -> Series:
    """Make the dashed line that marks a target β."""
    return line(x, y, f"target β {fixed(beta)}", "pass", "dash", 1.5)


def area(x: ArrayLike, y: ArrayLike, label: str, ink: Ink, solid: bool = False) -> Series:
    """Make a closed outline, which is either shaded or solid."""
    return Series("area", floats(x), floats(y), label, ink, filled=solid)


def points(
    x: ArrayLike, y: ArrayLike, label: str, ink: Ink, symbol: Symbol = "circle", filled: bool = True
) -> Series:
    """Make a series with a marker at each point."""
    xs, ys = np.broadcast_arrays(np.atleast_1d(floats(x)), np.atleast_1d(floats(y)))
    return Series("points", xs, ys, label, ink, symbol=symbol, filled=filled)


def text(x: float, y: float, words: str, ink: Ink, anchor: tuple[float, float]) -> Series:
    """Place words at one point of a figure."""
    return Series("text", floats([x]), floats([y]), "", ink, text=words, anchor=anchor)


def boxes(
    left: ArrayLike, right: ArrayLike, bottom: ArrayLike, top: ArrayLike, label: str, ink: Ink
) -> Series:
    """Make solid rectangles, for a bar chart."""
    x0, x1, y0, y1 = np.broadcast_arrays(
        *map(np.atleast_1d, map(floats, (left, right, bottom, top)))
    )
    gap = np.full(x0.shape, np.nan)
    x, y = np.column_stack([x0, x1, x1, x0, x0, gap]), np.column_stack([y0, y0, y1, y1, y0, gap])
    return area(x.ravel(), y.ravel(), label, ink, solid=True)


def histogram(values: Array, weights: Array, label: str, ink: Ink) -> Series:
    """Make the bars of a weighted histogram, with more bins for more values."""
    bins = int(np.clip(np.sqrt(len(values)) * 1.3, 4, 40))
    heights, edges = np.histogram(values, bins, span_of(values, margin=1e-6), weights=weights)
    gap = 0.04 * (edges[1] - edges[0])
    return boxes(edges[:-1] + gap, edges[1:] - gap, 0, heights, label, ink)


def span_of(*values: ArrayLike, margin: float = 0.06) -> Span:
    """Return a range that holds all the finite values, with a margin."""
    every = np.concatenate([floats(value).ravel() for value in values])
    every = every[np.isfinite(every)]
    if not len(every):
        return 0.0, 1.0
    low, high = float(every.min()), float(every.max())
    room = margin * (high - low) if high - low > 1e-9 * abs(high) else 0.1 * (abs(high) or 1.0)
    return low - room, high + room


def data_rows(figure: Figure) -> list[list[str | float]]:
    """List the plotted numbers, for a spreadsheet."""
    rows: list[list[str | float]] = [["series", figure.x.label, figure.y.label]]
    for series in figure.series:
        if series.label:
            drawn = np.isfinite(series.x) & np.isfinite(series.y)
            pairs = zip(series.x[drawn].tolist(), series.y[drawn].tolist(), strict=True)
            rows += [[series.label, x, y] for x, y in pairs]
    return rows
