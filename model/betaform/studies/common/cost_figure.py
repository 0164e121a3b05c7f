"""Plot the expected cost against β."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from betaform.plots.figure import Axis, Figure, curve, line, points, span_of
from betaform.progress import Progress
from betaform.studies.common import targets


def cost_figure(ratios: Mapping[str, float], _: Progress) -> Figure:
    """Plot the expected cost against β, with a curve for each labelled ratio d/a."""
    optima = np.array([targets.optimal_beta(ratio) for ratio in ratios.values()])
    low, high = span_of(optima, margin=0) if len(optima) > 1 else (optima.sum(), optima.sum())
    beta = np.linspace(max(low - 1.2, 0), high + 1.5, 120)
    series = [
        curve(beta, beta + ratio * special.ndtr(-beta), label, n)
        for n, (label, ratio) in enumerate(ratios.items())
    ]
    series.append(line(beta, beta, "investment alone", "muted", "dot", 1))
    series.append(
        points(
            optima, optima + np.array([*ratios.values()]) * special.ndtr(-optima), "optimum", "text"
        )
    )
    caption = (
        "Each unit of β costs a, and a failure costs d. Too much safety costs less than too little."
    )
    y_axis = Axis("expected cost / a, above that at β = 0", (beta[0], beta[-1] + 1.5))
    return Figure(Axis("β", (beta[0], beta[-1])), y_axis, tuple(series), caption)
