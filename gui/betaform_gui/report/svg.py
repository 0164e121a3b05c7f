"""Draw a figure as a vector image for print."""

from collections.abc import Collection, Iterator
from functools import partial
from xml.sax.saxutils import escape

import numpy as np

from betaform.formula.symbols import runs
from betaform.numerics import Array, floats
from betaform.plots.figure import Figure, Series, Span
from betaform_gui.inks import DASHES, rgb

_WIDTH, _PLOT_HEIGHT, _TOP, _RIGHT = 330, 150, 6, 10
_TEXT, _LETTER, _LINE = 9, 4.5, 11  # the font's size, its mean width, and a legend row
_LEFT = 52
ASPECT = (_WIDTH - _LEFT - _RIGHT) / _PLOT_HEIGHT
_SHAPES = {
    "square": "m-1 -1h2v2h-2z",
    "diamond": "m0 -1.5l1.1 1.5l-1.1 1.5l-1.1 -1.5z",
    "triangle": "m0 -1.3l1.2 2.2h-2.4z",
    "cross": "m-1 -1l2 2m0 -2l-2 2",
    "circle": "m-1 0a1 1 0 1 0 2 0a1 1 0 1 0 -2 0",
}


def with_equal_axes(x: Span, y: Span) -> tuple[Span, Span]:
    """Widen the spans to the shape of the plot, so that both axes have one scale."""
    width = max(x[1] - x[0], (y[1] - y[0]) * ASPECT)
    middle_x, middle_y = sum(x) / 2, sum(y) / 2
    return (middle_x - width / 2, middle_x + width / 2), (
        middle_y - width / ASPECT / 2,
        middle_y + width / ASPECT / 2,
    )


def draw(figure: Figure, names: Collection[str] = (), columns: int = 2) -> str:
    """Draw the figure as SVG, for one of so many columns, with these names typeset."""
    width = 2 * _WIDTH // columns
    text = partial(_text, names=names)
    x_span, y_span = (
        tuple(axis.place(np.array(axis.span)).tolist()) for axis in (figure.x, figure.y)
    )
    if figure.equal_axes:
        x_span, y_span = with_equal_axes(x_span, y_span)
    elif width < _WIDTH and any(series.kind == "text" for series in figure.series):
        more = (x_span[1] - x_span[0]) / 6  # or the numbers beside the bars would be cut off
        x_span = x_span[0] - more, x_span[1] + more
    right, bottom = width - _RIGHT, _TOP + _PLOT_HEIGHT

    across = partial(_on_page, x_span, (_LEFT, right))
    down = partial(_on_page, y_span, (bottom, _TOP))

    parts = [
        f'<clipPath id="plot"><path d="M{_LEFT} {_TOP}H{right}V{bottom}H{_LEFT}z"/></clipPath>',
        '<g clip-path="url(#plot)">',
        *(
            _series(s, across(figure.x.place(s.x)), down(figure.y.place(s.y)), names)
            for s in figure.series
        ),
        "</g>",
        _tick(f"M{_LEFT} {_TOP}V{bottom}H{right}"),
    ]
    for place, words in figure.x.marks(x_span, 7 * width // _WIDTH):
        parts += [
            _tick(f"M{across(place):.1f} {bottom}v3"),
            text(float(across(place)), bottom + 12, words, "middle"),
        ]
    for place, words in figure.y.marks(y_span, 6):
        parts += [
            _tick(f"M{_LEFT} {down(place):.1f}h-3"),
            text(_LEFT - 5, float(down(place)) + 3, words if words in names else words[:10], "end"),
        ]
    parts.append(text((_LEFT + right) / 2, bottom + 24, figure.x.label, "middle"))
    parts.append(
        f'<g transform="translate(9 {_TOP + _PLOT_HEIGHT / 2}) rotate(-90)">'
        f"{text(0, 0, figure.y.label, 'middle')}</g>"
    )
    legend = list(
        _legend([s for s in figure.legend or figure.series if s.label], bottom + 36, width, names)
    )
    height = max([bottom + 28, *(y + 5 for y, _ in legend)])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
        f'font-family="Libertinus Serif" font-size="{_TEXT}">'
        f"{''.join(parts)}{''.join(entry for _, entry in legend)}</svg>"
    )


def _on_page(span: Span, room: Span, places: Array | float) -> Array:
    share = (floats(places) - span[0]) / (span[1] - span[0])
    return floats(np.clip(room[0] + share * (room[1] - room[0]), -5e3, 5e3))


def _width(words: str) -> float:
    return _LETTER * (len(words) + 0.5 * sum(map(str.isupper, words)))


def _tick(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{rgb("muted")}" stroke-width="0.6"/>'


def _text(
    x: float,
    y: float,
    words: str,
    anchor: str = "start",
    ink: str | int = "text",
    names: Collection[str] = (),
) -> str:
    shown = ""
    for run in runs("".join(letter for letter in words if letter.isprintable()), names):
        lowered = f'<tspan baseline-shift="-2" font-size="7">{escape(run.subscript)}</tspan>'
        shown += escape(run.base) + (lowered if run.subscript else "")
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{rgb(ink)}" xml:space="preserve">{shown}</text>'


def _series(series: Series, x: Array, y: Array, names: Collection[str] = ()) -> str:
    ink, drawn = rgb(series.ink), np.isfinite(x + y)
    if not drawn.any():
        return ""
    if series.kind == "text":
        left = float(x[0]) - series.anchor[0] * _width(series.text)
        return _text(
            left,
            float(y[0]) + _TEXT * (0.85 - series.anchor[1]),
            series.text,
            ink=series.ink,
            names=names,
        )
    if series.kind == "points":
        size = 1.0 if len(x) > 60 else 2.6
        path = "".join(
            f"M{a / size:.1f} {b / size:.1f}{_SHAPES[series.symbol]}"
            for a, b in zip(x[drawn], y[drawn], strict=True)
        )
        fill = ink if series.filled else "white"
        paint = f'fill="{fill}" stroke="{ink}" stroke-width="0.35"'
        return f'<path d="{path}" transform="scale({size})" {paint}/>'
    starts = np.r_[True, ~drawn[:-1]]
    path = "".join(
        f"{'M' if new else 'L'}{a:.1f} {b:.1f}"
        for a, b, new in zip(x[drawn], y[drawn], starts[drawn], strict=True)
    )
    if series.kind == "area":
        opacity = 0.85 if series.filled else 0.14
        return f'<path d="{path}" fill="{ink}" fill-rule="evenodd" fill-opacity="{opacity}"/>'
    width = 0.6 * series.width
    dashes = " ".join(f"{width * length:.1f}" for length in DASHES.get(series.dash, ())) or "none"
    pen = f'stroke="{ink}" stroke-width="{width:.1f}" stroke-dasharray="{dashes}"'
    return f'<path d="{path}" fill="none" {pen}/>'


def _legend(
    entries: list[Series], y: float, room: float, names: Collection[str]
) -> Iterator[tuple[float, str]]:
    x = 2.0
    for series in entries:
        width = 24 + _width(series.label)
        if x > 2 and x + width > room:
            x, y = 2.0, y + _LINE
        shapes = {"points": ([8], [-3]), "area": ([2, 14, 14, 2], [-6, -6, 0, 0])}
        across, down = shapes.get(series.kind, ([0, 16], [-3, -3]))
        yield (
            y,
            _series(series, x + np.array(across), y + np.array(down))
            + _text(x + 19, y, series.label, names=names),
        )
        x += width
