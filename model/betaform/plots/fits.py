"""Plot a sample beside the distributions that were fitted to it."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from betaform.data.fitting import Fit
from betaform.data.limits import ABOVE, BELOW
from betaform.data.sample import plotting_positions
from betaform.distributions.families import FAMILIES
from betaform.numerics import Array
from betaform.plots.densities import density_curve
from betaform.plots.figure import Axis, Figure, Series, curve, histogram, line, points, span_of
from betaform.progress import Progress

_MOST_POINTS = 400


def histogram_figure(
    x: Array, sides: Array, fits: Sequence[Fit], quantity: str, _: Progress
) -> Figure:
    """Plot the sample's histogram and the fitted densities, with censored tests at their limits."""
    at = plotting_positions(x, sides)
    counted = histogram(at.values, at.shares, "", "faint")
    width = (counted.x[1] - counted.x[0]) / 0.92  # of a bin: a bar leaves a gap at each side
    bars = histogram(at.values, at.shares / width, "the data", "faint")
    curves = [
        curve(*density_curve(f.distribution), FAMILIES[f.family].label, n)
        for n, f in enumerate(fits)
    ]
    top = 1.3 * float(np.nanmax(bars.y))
    axes = Axis(quantity, span_of(x, margin=0.25)), Axis("probability density", (0, top))
    caption = "The curves are fitted by maximum likelihood."
    if sides.any():
        caption += " The bars lack the share of the tests that lies beyond the last exact value."
    return Figure(*axes, (bars, *curves, *_limits(x, sides, 0.03 * top)), caption)


def _limits(x: Array, sides: Array, height: float) -> list[Series]:
    """Mark the censored tests, in a row near the axis."""
    return [
        points(np.unique(x[sides == side]), height, f"censored: {words} this", "text", "triangle")
        for side, words in ((ABOVE, "above"), (BELOW, "below"))
        if side in sides
    ]


def sample_paper_figure(
    x: Array, sides: Array, fits: Sequence[Fit], quantity: str, _: Progress
) -> Figure:
    """Plot the sample and the fitted distributions on normal probability paper."""
    at = plotting_positions(x, sides)
    count = len(at.values)
    # Of a large sample, keep points evenly spaced on the paper, and so both tails.
    places = special.ndtri(at.probabilities)
    kept = np.unique(
        np.searchsorted(places, np.linspace(places[0], places[-1], _MOST_POINTS)).clip(0, count - 1)
    )
    kept = kept if count > _MOST_POINTS else np.arange(count)
    u, values = np.linspace(-1, 1, 80) * (abs(places).max() + 1), at.values[kept]
    series = (
        line(values, 1 - at.lower[kept], "95% band", "muted", "dot", 1.2),
        line(values, 1 - at.upper[kept], "", "muted", "dot", 1.2),
        *(
            curve(f.distribution.from_u(u), special.ndtr(-u), FAMILIES[f.family].label, n)
            for n, f in enumerate(fits)
        ),
        points(values, 1 - at.probabilities[kept], "the data", "text", filled=False),
        *_limits(x, sides, float(special.ndtr(0.94 * u[-1]))),
    )
    y_axis = Axis(
        "probability of exceedance",
        (float(special.ndtr(u[-1])), float(special.ndtr(u[0]))),
        "probability",
    )
    caption = (
        "Normal paper. At each value, the true distribution lies in the band with 95% confidence."
    )
    if sides.any():
        caption = "Normal paper. The ranks allow for censored tests, so the band is approximate."
    return Figure(Axis(quantity, span_of(x, margin=0.2)), y_axis, series, caption)
