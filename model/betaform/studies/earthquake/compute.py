"""Model the earthquake load by Fréchet seismicity, mixed with an oscillator's response."""

import math
from dataclasses import replace
from functools import lru_cache, partial

from betaform.analysis.periods import years_text
from betaform.analysis.results import CheckResult
from betaform.distributions.base import INFINITY, Distribution, Fixed
from betaform.distributions.derived import Truncated
from betaform.distributions.extremes import Frechet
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
from betaform.studies.common.reader import POSITIVE, Reader, Rule
from betaform.studies.common.return_periods import RETURN_PERIOD, return_period
from betaform.studies.earthquake import Earthquake
from betaform.studies.results import StudyResult

_EXPONENT = Rule(lambda x: 1 <= x <= 50, "from 1 to 50")
_DAMPING = Rule(lambda x: 1e-4 <= x < 1, "a share of critical damping: type 5% or 0.05")
_CERTAIN = Fixed(floats(1.0))
_PEAK_PER_ROOT_DENSITY = 7.0  # gal for each √(gal²/Hz)


def default() -> Earthquake:
    """Make a new study, with example values."""
    return Earthquake(
        name="Earthquake",
        acceleration=100,
        return_period=1000,
        exponent=3,
        damping=0.05,
        frequency=1,
        response_cov=(0.2, 0.4),
        life=50,
        cov_r=0.15,
        gamma=(1.5, 1.0),
    )


def from_check(result: CheckResult) -> Earthquake:
    """Make the example study, with the CoV of the check's resistance."""
    return replace(default(), cov_r=cov_r_of(result))


@lru_cache(maxsize=8)
def _seismicity(exponent: float, cut: float | None) -> Distribution:
    """Make the Fréchet distribution of scale 1, which may be cut off above."""
    whole = Frechet(floats(exponent), floats(1.0), floats(0.0))
    if cut is None:
        return whole
    truncated = Truncated(whole, -INFINITY, floats(cut))
    if not truncated.kept > 1e-3:
        raise refusal("The truncation cuts off nearly every earthquake.", field="truncation")
    return truncated


def evaluate(study: Earthquake) -> StudyResult:
    """Find the distribution of the peak displacement in the life, and Pf for each γ."""
    read = Reader()
    design = Design.read(read, study)
    with read.at("spectral_density"):
        if study.acceleration is not None and study.spectral_density is not None:
            raise refusal("Give either the acceleration or the spectral density, not both.")
    density = read.optional(study, "spectral_density", POSITIVE)
    acceleration = (
        _PEAK_PER_ROOT_DENSITY * math.sqrt(density)
        if density
        else read.number(study, "acceleration", POSITIVE)
    )
    years, exponent = (
        read.number(study, "return_period", RETURN_PERIOD),
        read.number(study, "exponent", _EXPONENT, 3),
    )
    damping, frequency = (
        read.number(study, "damping", _DAMPING),
        read.number(study, "frequency", POSITIVE),
    )
    cut, known = (
        read.optional(study, key, POSITIVE) for key in ("truncation", "fixed_acceleration")
    )
    covs = read.numbers(study, "response_cov", RESPONSE, [0.0])
    read.finish()

    annual_k = (-math.log1p(-1 / years)) ** (-1 / exponent) / acceleration
    k = annual_k / design.life ** (1 / exponent)
    per_gal = 0.01 / math.sqrt(damping) / frequency**1.5  # cm of mean peak displacement
    seismicity = _seismicity(exponent, cut * k if cut else None)
    labels = {
        cov: f"response CoV {percent(cov)}" if cov else "deterministic response"
        for cov in (0.0, *covs)
    }
    loads = {label: peak_load(seismicity, per_gal / k, cov) for cov, label in labels.items()}
    for cov in filter(None, covs) if known else ():
        loads[f"fixed a, CoV {percent(cov)}"] = peak_load(_CERTAIN, per_gal * (known or 0), cov)
    table, by_load = design.table(loads)
    plain, first = by_load[labels[0.0]]["characteristic"], by_load[labels[covs[0]]]
    offers = []
    for cov in covs:
        variable = Variable(
            name="quake",
            distribution="frechet",
            shape=exponent,
            scale=handover.tidy(per_gal / k),
            truncate_above=handover.tidy(per_gal * cut) if cut else None,
            response_cov=cov or None,
            fractile=FRACTILE,
            unit="cm",
            period=design.life,
            description=f"peak displacement in {years_text(design.life)}",
        )
        offers += design.offers(study, labels[cov], variable, loads[labels[cov]])
    return StudyResult(
        headline=f"Pf = {pf_text(first['pf'][0])} at γ = {rounded(design.gammas[0])}",
        summary=(
            f"The characteristic ground acceleration, {rounded(plain / per_gal)} gal, is exceeded "
            f"once in {years_text(return_period(FRACTILE, design.life))}. The response's scatter "
            f"makes the characteristic displacement {fixed(first['characteristic'] / plain, 3)} "
            f"times as large: {rounded(first['characteristic'])} cm."
        ),
        data={
            "k_annual": annual_k,
            "k_life": k,
            "displacement_per_gal": per_gal,
            "gamma": design.gammas,
            "loads": by_load,
        },
        tables={"Loads, cm": table},
        figures={
            "Probability paper": lambda _: paper_figure(
                loads, f"peak displacement in {years_text(design.life)}, cm", "log"
            ),
            "Pf(γ)": partial(design.figure, loads),
        },
        offers=tuple(offers),
    )
