"""Plot how a sampled β settled."""

import numpy as np

from betaform.analysis.results import CheckResult
from betaform.numerics import floats
from betaform.plots.figure import Axis, Figure, area, line, span_of, target_line
from betaform.wording import METHOD_NAMES


def convergence_figure(result: CheckResult) -> Figure | None:
    """Plot the sampled β and its interval against the number of samples, if there were any."""
    estimate = result.verification
    rows = floats(
        [[c.samples, c.beta, c.low, c.high] for c in estimate.history] if estimate else []
    )
    if not estimate or not len(rows) or not len(rows := rows[np.isfinite(rows).all(axis=1)]):
        return None
    samples, beta, low, high = rows.T
    across = (0.9 * samples[0], 1.1 * samples[-1])
    series = [
        area(np.r_[samples, samples[::-1]], np.r_[low, high[::-1]], "95% interval", "resistance"),
        line(samples, beta, METHOD_NAMES[estimate.method], "resistance"),
    ]
    span = span_of(low, high, margin=0.3)
    near = 3 * (span[1] - span[0])
    if result.form_beta is not None and abs(result.form_beta - beta[-1]) < near:
        series.append(line(across, result.form_beta, "FORM", "text", "dot", 1.5))
    if abs(result.target_beta - beta[-1]) < near:
        series.append(target_line(across, result.target_beta, result.target_beta))
    caption = f"Seed {result.model.settings.plan.seed}: the same inputs give the same samples."
    y_axis = Axis("β", span_of(*(s.y for s in series), margin=0.15))
    return Figure(Axis("samples", across, "log"), y_axis, tuple(series), caption)
