"""Decide whether two short loads meet often enough to be combined."""

import math
from dataclasses import replace

import numpy as np

from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.number_text import probability
from betaform.numerics import Array, floats, pf_of
from betaform.plots.figure import Axis, Figure, line, points
from betaform.progress import Progress
from betaform.project.types import Check, Mode, Variable
from betaform.studies.coincidence import Coincidence
from betaform.studies.common import handover
from betaform.studies.common.reader import BETA, POSITIVE, YEARS, Reader
from betaform.studies.results import Offer, StudyResult
from betaform.table import Column, Table

_MINUTES_A_YEAR = 365 * 24 * 60
_NEGLIGIBLE = 0.01  # of the accepted Pf


def default() -> Coincidence:
    """Make a new study, with example values."""
    return Coincidence(
        name="Coincidence of two loads",
        first_duration=1,
        first_return_period=1000,
        second_duration=1,
        second_return_period=2,
        life=50,
        target_beta=3.8,
    )


def from_check(result: CheckResult) -> Coincidence:
    """Make the example study, with the check's target β."""
    return replace(default(), target_beta=handover.tidy(result.target_beta, 4))


def evaluate(study: Coincidence) -> StudyResult:
    """Find how likely the two loads are to meet, and whether they must be combined."""
    read = Reader()
    first, second = (
        read.number(study, key, POSITIVE) / _MINUTES_A_YEAR
        for key in ("first_duration", "second_duration")
    )
    first_years, second_years, life = (
        read.number(study, key, YEARS)
        for key in ("first_return_period", "second_return_period", "life")
    )
    target = read.number(study, "target_beta", BETA)
    read.finish()

    def in_life(years: Array) -> Array:
        """Return the probability that two independent Poisson pulses meet within the life."""
        return floats(-np.expm1(life / first_years * np.expm1(-(first + second) / years)))

    at_peak, overlap = (
        -math.expm1(-second / second_years),
        -math.expm1(-(first + second) / second_years),
    )
    ever, accepted = float(in_life(floats(second_years))), pf_of(target)
    combine = ever > _NEGLIGIBLE * accepted
    comparison = (
        f"That is {'more' if combine else 'less'} than 1% of the accepted Pf, "
        f"{probability(accepted)}."
    )
    advice = (
        "Check them together as well as each alone."
        if combine
        else "Check each alone. Ferry Borges and Castanheta then give the permanent load a "
        "factor of 1."
    )

    def figure(_: Progress) -> Figure:
        years = np.geomspace(min(second_years / 10, 0.01), max(second_years * 10, 100), 50)
        series = (
            line(years, in_life(years), "they meet", "resistance"),
            line(
                years[[0, -1]], _NEGLIGIBLE * accepted, "1% of the accepted Pf", "pass", "dash", 1.5
            ),
            points(second_years, ever, "as given", "text"),
        )
        values = np.r_[series[0].y, _NEGLIGIBLE * accepted]
        x_axis = Axis("return period of the second load, years", (years[0], years[-1]), "log")
        y_axis = Axis(
            f"probability in {years_text(life)}", (values.min() / 2, values.max() * 2), "log"
        )
        return Figure(
            x_axis, y_axis, series, "Weaker loads come more often: try a shorter return period too."
        )

    rows = [
        ["The second load acts at the peak of the first", probability(at_peak)],
        ["The second overlaps the first at all", probability(overlap)],
        [f"They overlap at some time in {years_text(life)}", probability(ever)],
    ]
    return StudyResult(
        headline="Combine them" if combine else "They need not be combined",
        summary=f"If independent, they meet in {years_text(life)} with a probability of "
        f"{probability(ever)}. {comparison} {advice}",
        data={"at_peak": at_peak, "overlap": overlap, "in_life": ever, "combine": combine},
        tables={
            "Probabilities": Table([Column("Event", numeric=False), Column("Probability")], rows)
        },
        figures={"Probability": figure},
        offers=(Offer("The load cases, to fill in", _as_check(study, combine, target)),),
    )


def _as_check(study: Coincidence, combine: bool, target: float) -> Check:
    loads = {"First alone": "G + Q1", "Second alone": "G + Q2"}
    families = {"R": "lognormal", "G": "normal", "Q1": "gumbel", "Q2": "gumbel"}
    notes = {"Q1": "first load, largest in the life", "Q2": "second load, largest in the life"}
    if combine:
        loads["Together"] = "G + Q1 + Q2c"
        families["Q2c"], notes["Q2c"] = "gumbel", "second load, while the first acts"
    return Check(
        name="Two short loads",
        description=f"From '{study.name}'.",
        modes=tuple(Mode(name=name, resistance="R", load=load) for name, load in loads.items()),
        target_beta=target,
        variables=tuple(
            Variable(name=n, distribution=f, description=notes.get(n, ""))
            for n, f in families.items()
        ),
    )
