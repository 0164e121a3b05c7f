"""A sample beside the distributions fitted to it."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from betaform.data.fitting import Fit
from betaform.data.sample import plotting_positions
from betaform.distributions.families import FAMILIES
from betaform.numerics import Array
from betaform.plots.densities import density_curve
from betaform.plots.figure import Axis, Figure, curve, histogram, line, points, span_of
from betaform.progress import Progress

_MOST_POINTS = 400


def histogram_figure(x: Array, fits: Sequence[Fit], quantity: str, _: Progress) -> Figure:
    counted = histogram(x, np.ones(len(x)), "", "faint")
    width = (counted.x[1] - counted.x[0]) / 0.92  # of a bin: a bar leaves a gap at each side
    bars = histogram(x, np.full(len(x), 1 / (len(x) * width)), "the data", "faint")
    curves = [
        curve(*density_curve(f.distribution), FAMILIES[f.family].label, n)
        for n, f in enumerate(fits)
    ]
    top = 1.3 * float(np.nanmax(bars.y))
    axes = Axis(quantity, span_of(x, margin=0.25)), Axis("probability density", (0, top))
    return Figure(*axes, (bars, *curves), "The curves are fitted by maximum likelihood.")


def sample_paper_figure(x: Array, fits: Sequence[Fit], quantity: str, _: Progress) -> Figure:
    at = plotting_positions(x)
    # Of a large sample, keep points evenly spaced on the paper, and so both tails.
    places = special.ndtri(at.probabilities)
    kept = np.unique(
        np.searchsorted(places, np.linspace(places[0], places[-1], _MOST_POINTS)).clip(
            0, len(x) - 1
        )
    )
    kept = kept if len(x) > _MOST_POINTS else np.arange(len(x))
    u, values = np.linspace(-1, 1, 80) * (places[-1] + 1), at.values[kept]
    series = (
        line(values, 1 - at.lower[kept], "95% band", "muted", "dot", 1.2),
        line(values, 1 - at.upper[kept], "", "muted", "dot", 1.2),
        *(
            curve(f.distribution.from_u(u), special.ndtr(-u), FAMILIES[f.family].label, n)
            for n, f in enumerate(fits)
        ),
        points(values, 1 - at.probabilities[kept], "the data", "text", filled=False),
    )
    y_axis = Axis(
        "probability of exceedance",
        (float(special.ndtr(u[-1])), float(special.ndtr(u[0]))),
        "probability",
    )
    caption = (
        "Normal paper. At each value, the true distribution lies in the band with 95% confidence."
    )
    return Figure(Axis(quantity, span_of(x, margin=0.2)), y_axis, series, caption)
