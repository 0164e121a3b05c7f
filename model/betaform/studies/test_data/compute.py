"""Fit a distribution to test results or annual maxima, and give Annex D's values."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.data import fitting
from betaform.data.fitting import Fit, Ranking
from betaform.data.prediction import AnnexD, annex_d
from betaform.data.sample import can_be_ranked, outliers
from betaform.distributions.families import FAMILIES
from betaform.errors import refusal
from betaform.number_text import listed, percent, rounded
from betaform.numerics import Array, quiet
from betaform.plots.figure import Figure
from betaform.plots.fits import histogram_figure, sample_paper_figure
from betaform.progress import Progress, unwatched
from betaform.project.types import Project
from betaform.studies.common import handover
from betaform.studies.common.reader import SPREAD, YEARS, Reader
from betaform.studies.results import Offer, StudyResult
from betaform.studies.test_data import QUANTITIES, MeasuredData, tables, variables
from betaform.studies.test_data.selection import Sample, about_filters, about_years, sample_of

_CURVES = 3


def default() -> MeasuredData:
    """Make a study without values."""
    return MeasuredData(name="Test data")


def from_check(result: CheckResult) -> MeasuredData:
    """Start a study named for the check's leading strength, avoiding one with an xk of 1."""
    names = handover.leading(result, "resistance")
    for name in sorted(names, key=lambda name: result.variables[name].characteristic == 1)[:1]:
        unit = result.model.check.variables_by_name()[name].unit
        return replace(default(), variable=name, unit=unit)
    return default()


def _settings(study: MeasuredData) -> tuple[float | None, float]:
    """Read the known CoV of a strength, and the design period of annual maxima in years."""
    read = Reader()
    maxima = read.choice(study, "quantity", QUANTITIES) == "annual-maxima"
    read.choice(study, "family", ("", *fitting.FITTED_FAMILIES))
    known_cov = None if maxima else read.optional(study, "known_cov", SPREAD)
    period = read.number(study, "period", YEARS, 50) if maxima else 1.0
    with read.at("period"):
        if period < 1:
            raise refusal("The design period is a year or more.")
    with read.at("variable"):
        handover.require_name(study.variable)
    read.finish()
    return known_cov, period


@quiet
def evaluate(study: MeasuredData, project: Project, progress: Progress = unwatched) -> StudyResult:
    """Fit the sample, and give Annex D's values or the design period's maximum."""
    known_cov, period = _settings(study)
    sample = sample_of(study)
    x, maxima = sample.x, study.quantity == "annual-maxima"
    # With a known CoV, Annex D needs no fit, and one test is enough.
    enough = len(x) >= 3 and len(x) - sample.censored >= 2
    ranking = fitting.rank_fits(x, sample.sides) if enough or not known_cov else Ranking((), ())
    likeliest = [fit for fit in ranking.fits if fit.method == "likelihood"]
    flagged = _possible_outliers(sample, maxima)

    shown, annex = {"Fits": tables.fits_table(ranking)}, None
    warnings = [*about_filters(study, sample), *about_years(sample)]
    if maxima:
        shown["Design period"] = tables.period_table(likeliest, period)
        made = variables.of_maxima(study, ranking, sample, period)
        answer = f"Their maximum over {years_text(period)} is in the table, for independent years."
        if not made:
            which = " and are not censored" if sample.censored else ""
            warnings.append(f"A variable for a check needs five years that differ{which}.")
    else:
        annex = annex_d(x, known_cov, sample.sides)
        shown["Annex D"] = tables.annex_table(annex)
        made, lacking = variables.of_strength(study, sample, known_cov)
        values = [
            f"{rounded(e.value)} if {name}" for name, e in annex.characteristic.items() if e.value
        ]
        answer = (
            f"Annex D's 5% value, with the CoV {'known' if known_cov else 'unknown'}: "
            f"{listed(values) if values else 'none'}."
        )
        warnings += [*variables.about_prior(study, sample, known_cov), *annex.notes, *lacking]
    shown["Data"] = tables.data_table(study, sample, flagged)
    offers = [
        Offer(label, into_check=handover.replace_variable_keeping_response(v))
        for label, v in made.items()
    ]
    if outdated := variables.outdated_in(study, list(made.values()), project):
        names = listed([f"'{check.name}'" for check in outdated])
        warnings.insert(
            0, f"{study.variable} in {names} is from earlier data. Choose Use to renew it."
        )
    if numbers := (flagged + 1).tolist():
        warnings.append(
            f"Possible outliers, still in use: no. {listed(list(map(str, numbers)))}. Leave a "
            "value out only for a known cause."
        )
        changed = replace(study, left_out=(*study.left_out, *map(float, numbers)))
        offers.append(Offer("Leave out the possible outliers", changed_study=changed))
    if not can_be_ranked(sample.sides):
        warnings.append("There are no plots: tests censored on both sides cannot be put in order.")
    return StudyResult(
        headline=_headline(sample),
        summary=" ".join((*_about_selection(study, sample), answer, *_about_fits(ranking, sample))),
        data={**_sample_data(sample), **_fit_data(ranking, annex), "outliers": numbers},
        tables=shown,
        figures=_figures(study, sample, likeliest),
        warnings=tuple(warnings),
        offers=tuple(offers),
    )


def _possible_outliers(sample: Sample, maxima: bool) -> Array:
    """Return the rows of possible outliers. The test cannot find any in a censored sample."""
    x = sample.x
    found = [] if sample.censored else outliers(np.log(x) if maxima and x.min() > 0 else x)
    return sample.rows[found]


def _moments(sample: Sample) -> tuple[float, float]:
    """Return the sample's mean and std, or NaN for any that it does not have."""
    if sample.censored:
        return np.nan, np.nan
    return float(sample.x.mean()), float(sample.x.std(ddof=1)) if len(sample.x) > 1 else np.nan


def _headline(sample: Sample) -> str:
    if sample.censored:
        return f"n = {len(sample.x)}, of which {sample.censored} censored"
    mean, std = _moments(sample)
    cov = percent(std / abs(mean) if mean else None)
    return f"n = {len(sample.x)}, mean {rounded(mean)}, CoV {cov}"


def _about_selection(study: MeasuredData, sample: Sample) -> Iterator[str]:
    count = len(sample.selected)
    if study.where:
        yield f"{count:,} of {len(study.values):,} rows are selected."
    if len(sample.missing):
        yield f"{len(sample.missing):,} of {count:,} values are missing."
    if len(sample.left_out):
        yield f"{len(sample.left_out):,} of {count:,} values are left out."
    if used := [year for year in sample.years if sample.is_used(year)]:
        gaps = sum(year.days < year.length for year in used)
        lacking = f", with days lacking in {gaps}" if gaps else ""
        yield f"The maxima are of {len(used)} years, {used[0].name} to {used[-1].name}{lacking}."


def _about_fits(ranking: Ranking, sample: Sample) -> Iterator[str]:
    if ranking.fits:
        # Bounds that hug a small sample win by AICc, but are no model of the next test.
        best = next((fit for fit in ranking.fits if not fit.caution), ranking.fits[0])
        which = "best fit" if best is ranking.fits[0] else "best fit that has no caution in Fits"
        yield f"By AICc, the {which} is {FAMILIES[best.family].label}."
    if sample.censored:
        yield "A censored sample has no moments, A² or outlier test."


def _figures(
    study: MeasuredData, sample: Sample, fits: list[Fit]
) -> dict[str, Callable[[Progress], Figure]]:
    if not fits or not can_be_ranked(sample.sides):
        return {}
    drawn = sorted(fits, key=lambda fit: (fit.family != study.family, bool(fit.caution)))[:_CURVES]
    quantity = f"{study.variable}, {study.unit}" if study.unit else study.variable
    makers = {"Histogram": histogram_figure, "Probability paper": sample_paper_figure}
    return {
        title: partial(make, sample.x, sample.sides, drawn, quantity)
        for title, make in makers.items()
    }


def _sample_data(sample: Sample) -> dict[str, Any]:
    mean, std = _moments(sample)
    data: dict[str, Any] = {"count": len(sample.x), "mean": mean, "std": std}
    data |= {"censored": sample.censored, "missing": len(sample.missing)}
    if sample.years:
        data["years"] = [
            {
                "year": year.name,
                "maximum": float(sample.values[year.row]),
                "censored": bool(year.side),
                "date": year.day.isoformat(),
                "days": year.days,
                "used": sample.is_used(year),
            }
            for year in sample.years
        ]
    return data


def _fit_data(ranking: Ranking, annex: AnnexD | None) -> dict[str, Any]:
    def fits(method: str) -> dict[str, Any]:
        return {
            fit.family: {"mean": fit.mean, "std": fit.std, "aicc": fit.aicc, **fit.keys}
            for fit in ranking.fits
            if fit.method == method
        }

    data = {"fits": fits("likelihood"), "moment_fits": fits("moments")}
    if annex:
        data["characteristic"] = {name: each.value for name, each in annex.characteristic.items()}
        data["design"] = {name: each.value for name, each in annex.design.items()}
    return data
