"""Model the wind load by its speed and pressure, mixed with turbulence."""

import math
from dataclasses import replace
from functools import partial

from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.distributions.base import Distribution
from betaform.distributions.extremes import GUMBEL_STD
from betaform.distributions.families import FAMILIES
from betaform.errors import refusal
from betaform.number_text import fixed, percent, rounded
from betaform.numerics import floats
from betaform.plots.paper import paper_figure
from betaform.project.types import Variable
from betaform.studies.common import handover
from betaform.studies.common.hazards import (
    FRACTILE,
    RESPONSE,
    Design,
    cov_r_of,
    peak_load,
    pf_text,
)
from betaform.studies.common.pairs import with_unit_mean
from betaform.studies.common.reader import NOT_NEGATIVE, POSITIVE, SPREAD, Reader
from betaform.studies.results import StudyResult
from betaform.studies.wind import Wind


def default() -> Wind:
    """Make a new study, with example values."""
    return Wind(
        name="Wind",
        speed=20,
        speed_cov=0.15,
        air_density=1.25,
        peak_factor=2.5,
        turbulence=0.2,
        response_cov=0.05,
        life=50,
        cov_r=0.15,
        gamma=(1.5, 1.0),
    )


def from_check(result: CheckResult) -> Wind:
    """Make the example study, with the CoV of the check's resistance."""
    return replace(default(), cov_r=cov_r_of(result))


def _gumbel(mean: float, cov: float) -> Distribution:
    return FAMILIES["gumbel"].from_moments(floats(mean), floats(mean * cov), {})


def evaluate(study: Wind) -> StudyResult:
    """Find the distribution of the peak wind pressure in the life, and Pf for each γ."""
    read = Reader()
    design = Design.read(read, study)
    annual, annual_cov = (
        read.number(study, "speed", POSITIVE),
        read.number(study, "speed_cov", SPREAD),
    )
    air = read.number(study, "air_density", POSITIVE, 1.25)
    gust = 1 + read.number(study, "peak_factor", NOT_NEGATIVE) * read.number(
        study, "turbulence", NOT_NEGATIVE
    )
    response_cov = read.number(study, "response_cov", RESPONSE, 0.05)
    read.finish()

    growth = 1 + annual_cov / float(GUMBEL_STD) * math.log(design.life)
    speed, cov = annual * growth, annual_cov / growth
    if cov > 0.22:
        cause = "With so much scatter, a Gumbel pressure of twice the CoV is too often negative."
        raise refusal(cause, field="speed_cov")
    pressure = 0.5 * air * speed**2 / 1000
    shape = with_unit_mean("gumbel", 2 * cov)
    mixture = peak_load(shape, gust * pressure, response_cov)
    loads = {"pressure of the mean wind": peak_load(shape, pressure), "with turbulence": mixture}
    table, by_load = design.table(loads)
    pf = by_load["with turbulence"]["pf"][0]
    speeds = {
        "annual maximum": _gumbel(annual, annual_cov),
        f"largest in {years_text(design.life)}": _gumbel(speed, cov),
    }
    squared = 0.5 * air * float(_gumbel(speed, cov).fractile(floats(1 - 1e-4))) ** 2 / 1000
    shortfall = squared / float(_gumbel(pressure, 2 * cov).fractile(floats(1 - 1e-4))) - 1
    variable = Variable(
        name="wind",
        distribution="gumbel",
        mean=handover.tidy(gust * pressure),
        cov=handover.tidy(2 * cov),
        response_cov=response_cov or None,
        fractile=FRACTILE,
        unit="kN/m²",
        period=design.life,
        description=f"peak pressure in {years_text(design.life)}; the far tail is understated",
    )
    return StudyResult(
        headline=f"Pf = {pf_text(pf)} at γ = {rounded(design.gammas[0])}",
        summary=(
            f"Over {years_text(design.life)} the mean of the largest speed is {fixed(growth, 3)} "
            f"times the annual one, {rounded(speed)} m/s, with a CoV of {percent(cov)}. Turbulence "
            f"multiplies the pressure by {rounded(gust)}, which gives S_0.95 = "
            f"{rounded(by_load['with turbulence']['characteristic'])} kN/m²."
        ),
        data={
            "speed_ratio": growth,
            "speed_cov": cov,
            "gust_factor": gust,
            "gamma": design.gammas,
            "loads": by_load,
        },
        tables={"Loads, kN/m²": table},
        figures={
            "Pressure": lambda _: paper_figure(
                loads, f"largest pressure in {years_text(design.life)}, kN/m²"
            ),
            "Speed": lambda _: paper_figure(speeds, "mean wind speed, m/s"),
            "Pf(γ)": partial(design.figure, loads),
        },
        warnings=(
            "The pressure is taken as Gumbel with twice the speed's CoV, as in the paper. The "
            f"exact square of the speed is {percent(shortfall)} higher at an exceedance of 1e-4, "
            "so Pf is understated.",
        ),
        offers=tuple(design.offers(study, "with turbulence", variable, mixture)),
    )
