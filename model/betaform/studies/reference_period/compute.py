"""Change the reference period of a load and of a β, and relate fractiles to return periods."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from betaform.analysis.periods import over_longer, years_text
from betaform.analysis.results import CheckResult
from betaform.binding.model import bind
from betaform.distributions.base import Distribution
from betaform.distributions.derived import Largest
from betaform.distributions.families import BY_MOMENTS
from betaform.distributions.specification import specify
from betaform.errors import InputError, refusal
from betaform.library.variables import with_variables
from betaform.number_text import fixed, percent, probability, rounded
from betaform.numerics import Array, floats, pf_of, quiet
from betaform.plots.figure import Axis, Figure, line, points, span_of
from betaform.plots.paper import paper_figure
from betaform.progress import Progress
from betaform.project.types import PERMANENT_ACTIONS, Check, Variable
from betaform.studies.common import handover
from betaform.studies.common.pairs import parameter_entries, parameter_of
from betaform.studies.common.reader import (
    ANY,
    BETA,
    POSITIVE,
    PROBABILITY,
    SPREAD,
    YEARS,
    Reader,
)
from betaform.studies.common.return_periods import RETURN_PERIOD, return_period
from betaform.studies.reference_period import ReferencePeriod
from betaform.studies.results import Offer, StudyResult
from betaform.table import Column, Table

_MOST_SHRINKING = 1000


def beta_for_period(beta: float, ratio: float | Array) -> Array:
    """Convert β to a period `ratio` times as long, by Φ(β_n) = Φ(β_1)^n.

    This takes failures in different periods as independent.
    """
    return floats(special.ndtri_exp(ratio * special.log_ndtr(beta)))


@quiet
def return_value(maximum: Distribution, period: float, years: Array) -> Array:
    """Return the value that the annual maximum exceeds with probability 1/years."""
    return maximum.from_u(floats(special.ndtri_exp(period * np.log1p(-1 / years))))


def default() -> ReferencePeriod:
    """Make a new study, with example values."""
    return ReferencePeriod(
        name="Reference period",
        mean=1.0,
        cov=0.15,
        period=1,
        new_period=50,
        fractile=0.95,
        beta=4.7,
        return_periods=(10, 50, 100, 1000),
    )


def from_check(result: CheckResult) -> ReferencePeriod:
    """Start a study from the check's leading variable load and its target β."""
    declared = result.model.check.variables_by_name()
    loads = handover.leading(result, "load")
    for name in [name for name in loads if declared[name].action not in PERMANENT_ACTIONS][:1]:
        variable = result.model.variables[name]
        given = handover.given_numbers(variable)
        if given.keys() & {"truncate_below", "truncate_above", "response_cov"}:
            raise refusal(f"'{name}' is truncated or mixed. Change its 'Largest of' in the check.")
        own = result.model.check.variables_by_name()[name]
        family = own.distribution
        mean, repetitions = float(variable.single.mean), given.get("repetitions", 1)
        whole = result.model.settings.target_period or 50
        period = result.model.periods.get(name, whole / repetitions)
        return replace(
            default(),
            description="A period that the check does not give is taken to be 50 years.",
            variable=name,
            unit=own.unit,
            distribution=family,
            mean=handover.tidy(mean),
            cov=handover.tidy(float(variable.single.std) / mean),
            parameter=parameter_of(family, given, mean),
            period=period,
            new_period=whole if period != whole else 50 if whole == 1 else 1,
            beta=handover.tidy(float(beta_for_period(result.target_beta, period / whole)), 4),
        )
    raise refusal("This study needs a check with a random load that varies in time.")


@quiet
def evaluate(study: ReferencePeriod) -> StudyResult:
    """Convert the load and the β to the new period, and find the load's return values."""
    read = Reader()
    family = read.choice(study, "distribution", BY_MOMENTS)
    entries = {
        "mean": read.number(study, "mean", POSITIVE),
        "cov": read.number(study, "cov", SPREAD),
    }
    period, new_period = (
        read.number(study, "period", YEARS),
        read.number(study, "new_period", YEARS),
    )
    fractile, beta = (
        read.number(study, "fractile", PROBABILITY, 0.95),
        read.optional(study, "beta", BETA),
    )
    returns = floats(read.numbers(study, "return_periods", RETURN_PERIOD, [50]))
    parameter = read.optional(study, "parameter", ANY)
    with read.at("variable"):
        handover.require_name(study.variable)
    with read.at("new_period"):
        if period > _MOST_SHRINKING * new_period:
            raise refusal(f"A period cannot be shortened more than {_MOST_SHRINKING} times.")
    read.finish()
    with read.at("parameter"):
        entries |= parameter_entries(family, parameter, entries["mean"])
        try:
            given = specify(
                family, {key: floats(value) for key, value in entries.items()}
            ).distribution
        except InputError as error:
            raise refusal(error.problems[0].message) from None
    read.finish()

    periods = sorted(
        {period, new_period, *(t for t in (1, 5, 50, 100) if t * _MOST_SHRINKING >= period)}
    )
    maxima = {t: Largest(given, floats(t / period)) if t != period else given for t in periods}
    betas = {t: float(beta_for_period(beta, t / period)) if beta else math.nan for t in periods}
    new = maxima[new_period]
    mean, std, characteristic = (
        float(new.mean),
        float(new.std),
        float(new.fractile(floats(fractile))),
    )
    recurrence, values = return_period(fractile, new_period), return_value(given, period, returns)
    spread = f"CoV {percent(std / mean)}" if mean > 0 else f"std {rounded(std)}"
    summary = (
        f"The {percent(fractile)} fractile, {rounded(characteristic)}, has a return period of "
        f"{years_text(recurrence)}."
    )
    if beta:
        summary += (
            f" β = {fixed(beta)} over {years_text(period)} is {fixed(betas[new_period])} over "
            f"{years_text(new_period)}, if failures in different years are independent."
        )
    variable = replace(
        Variable(name=study.variable, distribution=family, fractile=fractile, unit=study.unit),
        repetitions=None if new_period == period else handover.tidy(new_period / period, 8),
        period=period,
        description=f"largest in {years_text(new_period)}",
        **dict[str, Any](entries),
    )
    offers = [
        Offer(
            f"The load {study.variable} for {years_text(new_period)}",
            into_check=partial(_into_check, variable, entries, (period, new_period)),
        )
    ]
    figures = {
        "Probability paper": partial(
            _paper, {t: maxima[t] for t in (period, new_period)}, study.variable
        )
    }
    if beta:
        offers.append(
            Offer(
                f"The target β for {years_text(new_period)}",
                into_check=handover.set_target(betas[new_period], new_period),
            )
        )
        figures["β by period"] = partial(_beta_figure, beta, period, new_period)
    figures["Return period"] = partial(_return_figure, given, period, study.variable, returns)
    columns = [
        Column("Return period, years", "One over the annual probability of exceedance."),
        Column("Value"),
    ]
    return StudyResult(
        headline=f"Over {years_text(new_period)}: mean {rounded(mean)}, {spread}",
        summary=summary,
        data={
            "mean": mean,
            "std": std,
            "characteristic": characteristic,
            "return_period": recurrence,
            "beta": betas[new_period],
            "return_periods": returns.tolist(),
            "return_values": values.tolist(),
        },
        tables={
            "Periods": _periods_table(maxima, betas, fractile),
            "Return periods": Table(
                columns,
                [
                    [rounded(t), rounded(x, zeros=True)]
                    for t, x in zip(returns, values, strict=True)
                ],
            ),
        },
        figures=figures,
        warnings=("The shorter period's distribution is often negative, which a load may not be.",)
        if new.to_u(floats(0.0)) > -2
        else (),
        offers=tuple(offers),
    )


def _into_check(
    variable: Variable, entries: dict[str, float], periods: tuple[float, float], check: Check
) -> Check:
    """Hand the load to a check. Its own load changes only its period, and keeps its xk."""
    old, (period, new_period) = check.variables_by_name().get(variable.name), periods
    if handover.derives_periods(check):
        return _into_sheet(replace(variable, repetitions=None, description=""), entries, check)
    if old and check.target_period is None:  # so that the check warns if the two now differ
        check = replace(check, target_period=handover.years_of(old, check))
    if old is None or not _is_same(old, variable, entries, check):
        return handover.replace_variable_keeping_response(variable)(check)
    model = bind(check)
    longer = new_period / (period * float(model.variables[old.name].values.get("repetitions", 1.0)))
    changed = replace(over_longer(model, old, longer), period=period)
    return with_variables(check, [replace(changed, description=variable.description)])


def _is_same(old: Variable, new: Variable, entries: dict[str, float], check: Check) -> bool:
    if old.distribution != new.distribution or old.unit != new.unit:
        return False
    own = bind(check).variables[old.name].single
    moments = [float(own.mean), float(own.std / own.mean)]
    return np.allclose(moments, [entries["mean"], entries["cov"]], rtol=1e-5, atol=0)


def _into_sheet(variable: Variable, entries: dict[str, float], check: Check) -> Check:
    """Hand the load, with its own period, to a check that converts periods itself."""
    old, converting = (
        check.variables_by_name().get(variable.name),
        replace(check, periods="convert"),
    )
    if old is None or old.period != variable.period or not _is_same(old, variable, entries, check):
        variable = replace(variable, description=old.description if old else "")
        return handover.replace_variable_keeping_response(variable)(converting)
    if check.periods == "convert":
        raise refusal(
            f"'{check.name}' has this load already, and converts it to its target's period itself.",
            "To judge it over another period, use the target β for that period.",
        )
    return converting


def _periods_table(
    maxima: dict[float, Distribution], betas: dict[float, float], fractile: float
) -> Table:
    columns = [
        Column("Years"),
        Column("Mean", "Of the largest value in that period."),
        Column("CoV"),
        Column(f"{percent(fractile)} fractile"),
        Column("β", "The same reliability, over that period."),
        Column("Pf"),
    ]
    rows = []
    for years, maximum in maxima.items():
        mean, value = float(maximum.mean), float(maximum.fractile(floats(fractile)))
        cov = percent(float(maximum.std) / mean if mean > 0 else None)
        load = [rounded(mean, zeros=True), cov, rounded(value, zeros=True)]
        rows.append(
            [rounded(years), *load, fixed(betas[years], 3), probability(pf_of(betas[years]))]
        )
    return Table(columns, rows)


def _paper(maxima: dict[float, Distribution], name: str, _: Progress) -> Figure:
    return paper_figure({f"largest in {years_text(t)}": each for t, each in maxima.items()}, name)


def _beta_figure(beta: float, period: float, new_period: float, _: Progress) -> Figure:
    years = np.geomspace(min(period, new_period, 1), max(period, new_period, 100), 60)
    marked = floats([period, new_period])
    series = (
        line(years, beta_for_period(beta, years / period), "independent years", "resistance"),
        line(years[[0, -1]], beta, "fully dependent years", "muted", "dash", 1.5),
        points(marked, beta_for_period(beta, marked / period), "the two periods", "text"),
    )
    caption = "A real structure keeps its resistance from year to year, and lies between the two."
    x_axis = Axis("reference period, years", (0.9 * years[0], 1.1 * years[-1]), "log")
    return Figure(x_axis, Axis("β", span_of(series[0].y)), series, caption)


def _return_figure(
    given: Distribution, period: float, name: str, marked: Array, _: Progress
) -> Figure:
    years = np.geomspace(min(2, marked.min()), max(1e4, marked.max()), 60)
    series = (
        line(years, return_value(given, period, years), "return value", "load"),
        points(marked, return_value(given, period, marked), "in the table", "text"),
    )
    return Figure(
        Axis("return period, years", (years[0], years[-1]), "log"),
        Axis(name, span_of(series[0].y)),
        series,
    )
