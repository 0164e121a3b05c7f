"""Variables from a sample, with the statistical uncertainty of its size."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from betaform.data.fitting import Predictive, Prior, Ranking, predictive
from betaform.data.prediction import CHARACTERISTIC_PROBABILITY, DESIGN_PROBABILITY
from betaform.design.binding import valid_variables
from betaform.design.periods import years_text
from betaform.errors import refusal
from betaform.formula.units import parse_unit
from betaform.library.variables import VariableModel, standard_models
from betaform.numerics import Array
from betaform.project.studies import MeasuredData
from betaform.project.types import Check, Variable
from betaform.studies.handover import tidy
from betaform.studies.inputs import POSITIVE, Reader, Rule

_WORTH = Rule(lambda x: 0 <= x <= 1e4, "from 0 to 10,000")
# n/scale² times the asymptotic covariance of the Gumbel's maximum-likelihood location and scale.
_OF_SCALE = 6 / math.pi**2
_OF_BOTH = _OF_SCALE * (1 - np.euler_gamma)
_OF_LOCATION = 1 + _OF_SCALE * (1 - np.euler_gamma) ** 2


def prior_models() -> dict[str, VariableModel]:
    return {f"{m.title} ({m.set})": m for m in standard_models() if not m.action and not m.partner}


def _prior_moments(study: MeasuredData) -> tuple[float, float, float, float] | None:
    """The library model's mean and std, and what each is worth in tests."""
    if not study.prior:
        return None
    read, models = Reader(), prior_models()
    read.choice(study, "prior", models)
    characteristic = read.number(study, "prior_characteristic", POSITIVE)
    worth = read.number(study, "prior_tests", _WORTH), read.number(study, "prior_dof", _WORTH)
    read.finish()
    model = models[study.prior]
    with read.at("unit"):
        if model.unit_is_fixed and parse_unit(study.unit) != parse_unit(model.unit):
            raise refusal(f"This prior needs values in {model.unit}.")
    read.finish()
    check = Check(name="", variables=(model.variable("X", characteristic, ""),))
    found = valid_variables(check)["X"].distribution
    return float(found.mean), float(found.std), *worth


def of_strength(study: MeasuredData, x: Array, known_cov: float | None) -> dict[str, Variable]:
    moments, made = _prior_moments(study), {}
    source = f"{len(x)} tests ({study.source or study.name})" + f", updating {study.prior}" * bool(
        moments
    )
    base = Variable(
        name=study.variable, unit=study.unit, source=source, fractile=CHARACTERISTIC_PROBABILITY
    )
    for lognormal in (True, False) if x.min() > 0 else (False,):
        prior = Prior(*moments) if moments else None
        if prior and lognormal:
            variance = math.log1p((prior.std / prior.mean) ** 2)
            prior = prior._replace(
                mean=math.log(prior.mean) - variance / 2, std=math.sqrt(variance)
            )
        found = predictive(x, lognormal, known_cov, prior)
        if found.dof > 2:  # with fewer, the next test has no finite variance
            label = f"{study.variable}, predictive {'lognormal' if lognormal else 'normal'}"
            made[label] = _lognormal(base, found) if lognormal else _normal(base, found)
    return made


def _normal(base: Variable, found: Predictive) -> Variable:
    base = replace(
        base,
        location=tidy(found.location, 8),
        scale=tidy(found.scale),
        description="predictive distribution",
    )
    if math.isinf(found.dof):
        return replace(base, distribution="normal")
    return replace(base, distribution="student", dof=found.dof)


def _lognormal(base: Variable, found: Predictive) -> Variable:
    """The log-Student has no mean, so a lognormal stands for it, with the same three fractiles."""

    def below_median(probability: float) -> float:
        return math.log(found.fractile(probability)) - found.location

    log_std = below_median(DESIGN_PROBABILITY) / float(special.ndtri(DESIGN_PROBABILITY))
    return replace(
        base,
        distribution="lognormal",
        log_mean=tidy(found.location, 8),
        log_std=tidy(log_std),
        fractile=tidy(float(special.ndtr(below_median(CHARACTERISTIC_PROBABILITY) / log_std))),
        description="matches the predictive median, xk and 0.1% value",
    )


def of_maxima(
    study: MeasuredData, ranking: Ranking, count: int, period: float
) -> dict[str, Variable]:
    """A Gumbel with the predictive mean and variance of the period's maximum."""
    fit = next((f for f in ranking.fits if (f.family, f.method) == ("gumbel", "likelihood")), None)
    if fit is None:
        return {}
    location, scale = fit.keys["location"], fit.keys["scale"]
    reduced, own = math.log(period) + np.euler_gamma, math.pi**2 / 6
    statistical = (_OF_LOCATION + 2 * _OF_BOTH * reduced + _OF_SCALE * (reduced**2 + own)) / count
    mean, characteristic = location + scale * reduced, location - scale * math.log(-math.log(0.98))
    variable = Variable(
        name=study.variable,
        distribution="gumbel",
        mean=tidy(mean),
        std=tidy(scale * math.sqrt(own + statistical)),
        bias=tidy(mean / characteristic) if mean * characteristic > 0 else None,
        period=period,
        unit=study.unit,
        description=f"largest in {years_text(period)}, with statistical uncertainty",
        source=f"{count} annual maxima ({study.source or study.name})",
    )
    return {f"{study.variable}, Gumbel for {years_text(period)}": variable}
