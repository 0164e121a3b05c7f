"""Make variables from a sample, including the statistical uncertainty due to its size."""

import math
from dataclasses import replace

import numpy as np
from scipy import special

from betaform.analysis.periods import years_text
from betaform.binding.variables import valid_variables
from betaform.data.censored_prediction import gumbel_posterior
from betaform.data.fitting import Ranking
from betaform.data.prediction import (
    CHARACTERISTIC_PROBABILITY,
    STAND_IN_TOLERANCE,
    Predictive,
    Prior,
    contradicted,
    predictive,
)
from betaform.errors import refusal
from betaform.formula.units import parse_unit
from betaform.library.variables import prior_models
from betaform.number_text import round_toward, rounded
from betaform.numerics import Array, floats, increasing_root
from betaform.project.types import Check, Project, Variable
from betaform.studies.common.handover import tidy
from betaform.studies.common.reader import POSITIVE, Reader, Rule
from betaform.studies.test_data import MeasuredData
from betaform.studies.test_data.selection import Sample

_WORTH = Rule(lambda x: 0 <= x <= 1e4, "from 0 to 10,000")
_CUT = 0.9999  # the fractile above which a log-Student is cut off
_LEAST_MAXIMA = 5
_MATCHED = np.array([0.0, 2.5, 4.3])  # where in u a GEV meets the predictive distribution


def _prior_moments(study: MeasuredData) -> tuple[float, float, float, float] | None:
    """Return the library model's mean and std, and how many tests each is worth."""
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


def about_prior(study: MeasuredData, sample: Sample, known_cov: float | None) -> list[str]:
    """Warn if the tests contradict the prior, or if censoring prevents that comparison."""
    moments = _prior_moments(study)
    if sample.censored and (moments or known_cov):
        assumed = "the prior" if moments else "the known CoV"
        return [f"Censored tests are not checked against {assumed}. Compare it with Fits."]
    what = contradicted(sample.x, Prior(*moments), known_cov) if moments else ""
    if not what:
        return []
    return [
        f"The tests contradict the prior's {what}, so the variable that Use makes may be unsafe. "
        "Check the prior's model, xk and unit, or do without it."
    ]


def _source(study: MeasuredData, sample: Sample) -> str:
    x, noun = sample.x, "annual maxima" if study.quantity == "annual-maxima" else "tests"
    origin = study.source or study.name
    origin += "".join(f", {each.column} = {each.value}" for each in study.where)
    if sample.censored:
        return f"{len(x)} {noun}, of which {sample.censored} censored ({origin})"
    spread = f"{rounded(float(x.std(ddof=1)) if len(x) > 1 else 0.0)} {study.unit}".strip()
    return f"{len(x)} {noun} with mean {rounded(float(x.mean()))} and std {spread} ({origin})"


def of_strength(
    study: MeasuredData, sample: Sample, known_cov: float | None
) -> tuple[dict[str, Variable], list[str]]:
    """Make the next test's distributions by their labels, and say why any is not offered."""
    x, moments = sample.x, _prior_moments(study)
    made: dict[str, Variable] = {}
    lacking = []
    source = _source(study, sample)
    if moments:
        source += f", updating {study.prior}"
    base = Variable(
        name=study.variable,
        unit=study.unit,
        source=source,
        sample=study.fingerprint(),
        fractile=CHARACTERISTIC_PROBABILITY,
        description="predictive distribution",
    )
    for lognormal in (True, False) if x.min() > 0 else (False,):
        prior = Prior(*moments) if moments else None
        if prior and lognormal:
            variance = math.log1p((prior.std / prior.mean) ** 2)
            prior = prior._replace(
                mean=math.log(prior.mean) - variance / 2, std=math.sqrt(variance)
            )
        found = predictive(x, lognormal, known_cov, prior, sample.sides)
        model = "predictive lognormal" if lognormal else "predictive normal"
        if min(found.dof, found.posterior.dof) <= 2:  # the next test has no finite variance
            tests = "four tests that are not censored" if sample.censored else "four tests"
            lacking.append(f"A variable for a check needs {tests}, a known CoV or a prior.")
        elif found.stand_in_error > STAND_IN_TOLERANCE:
            lacking.append(f"Too many tests are censored to give the {model} as a variable.")
        else:
            make = _lognormal if lognormal else _normal
            made[f"{study.variable}, {model}"] = make(base, replace(found, censored=None))
    return made, list(dict.fromkeys(lacking))


def _normal(base: Variable, found: Predictive) -> Variable:
    base = replace(
        base,
        location=tidy(found.location, 8),
        scale=tidy(found.scale),
    )
    if math.isinf(found.dof):
        return replace(base, distribution="normal")
    return replace(base, distribution="student", dof=found.dof)


def _lognormal(base: Variable, found: Predictive) -> Variable:
    base = replace(base, log_mean=tidy(found.location, 8), log_std=tidy(found.scale))
    if math.isinf(found.dof):
        return replace(base, distribution="lognormal")
    # The cut gives it a mean, and raises each probability of a low strength by only 0.01%.
    cut = round_toward(found.fractile(_CUT), 1, 3)
    if not math.isfinite(cut):
        raise refusal("The values differ too much in size to be of one quantity.", field="values")
    return replace(base, distribution="log_student", dof=found.dof, truncate_above=cut)


def of_maxima(
    study: MeasuredData, ranking: Ranking, sample: Sample, period: float
) -> dict[str, Variable]:
    """Make the period's maximum of Gumbel years, as a GEV through three predictive fractiles."""
    fit = next((f for f in ranking.fits if (f.family, f.method) == ("gumbel", "likelihood")), None)
    if fit is None or len(sample.x) - sample.censored < _LEAST_MAXIMA:
        return {}
    location, scale = fit.keys["location"], fit.keys["scale"]
    z = (sample.x - location) / scale
    if sample.censored:
        fractiles = location + scale * _censored_maxima(z, sample.sides, period)
    else:
        fractiles = location + scale * _predictive_maxima(z, period)
    reduced = -np.log(-special.log_ndtr(_MATCHED))

    def unit_gev(shape: Array) -> Array:
        return floats(reduced * special.exprel(shape * reduced))

    def skew(values: Array) -> Array:
        return floats((values[2] - values[1]) / (values[1] - values[0]))

    shape = increasing_root(lambda k: skew(unit_gev(k)) - skew(fractiles), floats(-1), floats(2))
    unit = unit_gev(shape)
    spread = float((fractiles[1] - fractiles[0]) / (unit[1] - unit[0]))
    variable = Variable(
        name=study.variable,
        distribution="gev",
        location=tidy(fractiles[0] - spread * unit[0], 8),
        scale=tidy(spread),
        shape=tidy(float(shape)),
        characteristic=tidy(location - scale * math.log(-math.log(0.98))),
        period=period,
        unit=study.unit,
        description=f"largest in {years_text(period)}, with statistical uncertainty",
        source=_source(study, sample),
        sample=study.fingerprint(),
    )
    label = f"{study.variable}, predictive Gumbel for {years_text(period)}"
    return {label: variable} if math.isfinite(spread) else {}


def _censored_maxima(z: Array, sides: Array, period: float) -> Array:
    """Predict the period's maximum at `_MATCHED`, where some annual maxima are only limits."""

    def exceeded(reduced: Array) -> Array:
        return floats(-np.expm1(-period * np.exp(-reduced)))

    posterior = gumbel_posterior(z, sides)
    return floats([posterior.value_at(p, exceeded) for p in special.ndtr(-_MATCHED)])


def _predictive_maxima(z: Array, period: float) -> Array:
    """Predict the period's maximum at `_MATCHED`, from annual maxima z standardised by their fit.

    With the prior 1/scale the location integrates out, and the scale is summed over a grid.
    """
    count = len(z)
    logs = np.linspace(-6 / count**0.5, 8 / count**0.5 + 25 / (count - 1), 81)
    scales = np.exp(logs)
    log_sums = floats([special.logsumexp(-z / scale) for scale in scales])
    weights = special.softmax(-(count - 1) * logs - z.sum() / scales - count * log_sums)

    def miss(y: Array) -> Array:
        expected = period * np.exp(-y[:, None] / scales - log_sums)
        exceeded = -np.expm1(-count * np.log1p(expected)) @ weights
        return floats(-special.ndtri(np.minimum(exceeded, 1.0)) - _MATCHED)

    return increasing_root(miss, np.full(3, -10.0), np.full(3, 1000.0), halvings=10)


def outdated_in(study: MeasuredData, made: list[Variable], project: Project) -> list[Check]:
    """List the checks whose variable came from other data or settings than the study has now."""

    def holds_old(check: Check) -> bool:
        return any(
            variable.name == study.variable
            and variable.sample
            and not any(_same_model(variable, new) for new in made)
            for variable in check.variables
        )

    studies = [each for each in project.studies if isinstance(each, MeasuredData)]
    # Where several studies give this name, a check may well draw on another of them.
    alone = sum(each.variable == study.variable for each in studies) == 1
    return list(filter(holds_old, project.checks)) if alone else []


def _same_model(taken: Variable, made: Variable) -> bool:
    """Tell whether two variables agree, apart from a converted period or a response factor."""
    return replace(taken, repetitions=None, response_cov=None).entries() == made.entries()
