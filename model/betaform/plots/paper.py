"""Plot distributions on normal probability paper."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from betaform.distributions.base import Distribution
from betaform.numerics import quiet
from betaform.plots.figure import Axis, Figure, Scale, curve, span_of

_U = np.linspace(-2.4, 4.3, 68)


@quiet
def paper_figure(
    distributions: Mapping[str, Distribution], quantity: str, scale: Scale = "linear"
) -> Figure:
    """Plot distributions on normal paper, or on lognormal paper if the scale is 'log'."""
    series = tuple(
        curve(each.from_u(_U), special.ndtr(-_U), label, number)
        for number, (label, each) in enumerate(distributions.items())
    )
    values = np.concatenate([each.x for each in series])
    positive = values[values > 0]
    span = (
        (0.9 * positive.min(), 1.1 * positive.max())
        if scale == "log"
        else span_of(values, margin=0.02)
    )
    y_axis = Axis("probability of exceedance", (0.99, 1e-5), "probability")
    straight = "lognormal" if scale == "log" else "normal"
    return Figure(
        Axis(quantity, span, scale),
        y_axis,
        series,
        f"A {straight} distribution would be a straight line.",
    )
