"""Make the table and the figures of the study 'Service life'."""

import numpy as np

from betaform.analysis.service_life import RemainingLife, ServiceLifeCurves
from betaform.number_text import fixed, rounded
from betaform.numerics import Array
from betaform.plots.figure import Axis, Figure, Series, line, points, span_of, target_line
from betaform.reliability.updating.curves import Curve
from betaform.table import Column, Table


def table(curves: ServiceLifeCurves, axis: str) -> Table:
    """Tabulate β for each year, with and without the observations."""
    annual, prior = curves.updated.annual, curves.prior
    columns = [
        Column(axis, "The end of the year, at which it is evaluated."),
        Column("Annual β", "Of failing in this year, given survival to its start."),
        Column("95% from", "The lower end of the annual β's sampling interval."),
        Column("to", "The upper end of the annual β's sampling interval."),
        Column("Cumulative β", "Of failing at any time from now to the end of this year."),
    ]
    betas = [annual.beta, annual.low, annual.high, curves.updated.cumulative.beta]
    if prior:
        columns += [
            Column("Annual β before", "The annual β without the observations."),
            Column("Cumulative β before", "The cumulative β without the observations."),
        ]
        betas += [prior.annual.beta, prior.cumulative.beta]
    rows = [
        [rounded(age), *(fixed(beta if np.isfinite(beta) else None) for beta in own)]
        for age, *own in np.column_stack([curves.ages, *betas]).tolist()
    ]
    return Table(columns, rows)


def annual_figure(
    curves: ServiceLifeCurves, axis: str, target: float, life: RemainingLife
) -> Figure:
    """Plot the annual β against age, with its target and the end of the remaining life."""
    ages, annual = curves.ages, curves.updated.annual
    series = _lines(ages, annual, curves.prior.annual if curves.prior else None, "annual β")
    ends = np.concatenate([_drawn(annual.low), [np.nan], _drawn(annual.high)])
    series.append(line([*ages, np.nan, *ages], ends, "95% interval", "muted", "dot", 1))
    series.append(target_line(ages[[0, -1]], target, target))
    if life.years:
        series.append(points(ages[life.years - 1], target, "end of life", "fail", "diamond"))
    caption = "Each year's β is given that the structure stands at the start of that year."
    betas = span_of(target, *(each.y for each in series[: 2 if curves.prior else 1]))
    return Figure(_ages(ages, axis), Axis("Annual β", betas), tuple(series), caption)


def cumulative_figure(curves: ServiceLifeCurves, axis: str) -> Figure:
    """Plot the cumulative β against age."""
    prior = curves.prior.cumulative if curves.prior else None
    series = _lines(curves.ages, curves.updated.cumulative, prior, "cumulative β")
    betas = Axis("Cumulative β, from now", span_of(*(each.y for each in series)))
    caption = "The β of failing at any time from now on. An annual target does not apply to it."
    return Figure(_ages(curves.ages, axis), betas, tuple(series), caption)


def _lines(ages: Array, updated: Curve, prior: Curve | None, label: str) -> list[Series]:
    if not prior:
        return [line(ages, _drawn(updated.beta), label, "resistance")]
    return [
        line(ages, _drawn(updated.beta), f"{label}, with the observations", "resistance"),
        line(ages, _drawn(prior.beta), "without them", "load", "dashdot", 1.5),
    ]


def _ages(ages: Array, label: str) -> Axis:
    return Axis(label, span_of(ages, margin=0.02))


def _drawn(betas: Array) -> Array:
    return np.where(np.isfinite(betas), betas, np.nan)
