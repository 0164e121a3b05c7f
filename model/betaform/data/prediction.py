"""Predict the next test from a few, by the predictive distribution and EN 1990, Annex D."""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from betaform.data.censored_prediction import Posterior, normal_posterior
from betaform.data.limits import EXACT
from betaform.data.sample import checked, has_scatter, sides_of
from betaform.errors import InputError, refusal
from betaform.number_text import percent
from betaform.numerics import Array

CHARACTERISTIC_PROBABILITY = 0.05
# Table D2 follows 0.001. Φ(−0.8·3.8) would give factors below the table's, on the unsafe side.
DESIGN_PROBABILITY = 0.001
STAND_IN_TOLERANCE = 0.05  # in β, between a censored sample's predictive and the t that stands in
_MATCHED = special.ndtr([-1.1, -2.5, -4.1])  # the probabilities at which those two meet
_COMPARED = np.linspace(-4.5, -1, 8)  # where in u they are compared


class Prior(NamedTuple):
    """A prior has the normal-gamma parameters of x, or of ln x for a lognormal variable."""

    mean: float
    std: float
    n: float  # the number of tests that the mean is worth
    dof: float  # and the degrees of freedom that the std is worth


@dataclass(frozen=True)
class Predictive:
    """The next test's x, or ln x, is location + scale·t, where t is Student's.

    It is normal if `dof` is infinite. With censored tests the true distribution is `censored`, and
    the t approximates its lower tail.
    """

    location: float
    scale: float
    dof: float
    lognormal: bool
    posterior: Prior  # from the tests that are not censored
    censored: Posterior | None = None

    @property
    def stand_in_error(self) -> float:
        """Return the t's greatest error in β, for β from 1 to 4.5, or 0 without censored tests."""
        if self.censored is None:
            return 0.0
        values = (
            self.location + self.scale * _quantile(special.ndtr(u), self.dof) for u in _COMPARED
        )
        true = special.ndtri([self.censored.probability(value, special.ndtr) for value in values])
        return float(abs(true - _COMPARED).max())

    def fractile(self, probability: float) -> float:
        """Return the value that the next test falls below with this probability."""
        if self.censored:
            value = self.censored.value_at(probability, special.ndtr)
        else:
            value = self.location + self.scale * _quantile(probability, self.dof)
        if not self.lognormal:
            return value
        return math.exp(value) if value < 700 else math.inf


@dataclass(frozen=True)
class LowerValue:
    """This is a characteristic or design value, or the reason why the sample gives none."""

    value: float | None
    reason: str = ""  # why there is no value


@dataclass(frozen=True)
class AnnexD:
    """These are Annex D's lower values of a resistance, without the conversion factor η_d."""

    count: int
    cov: float | None  # as known, or else of a sample without censored tests
    k_n: float | None
    k_dn: float | None
    characteristic: dict[str, LowerValue]  # by "normal" and "lognormal"
    design: dict[str, LowerValue]
    notes: tuple[str, ...]


def predictive(
    values: ArrayLike,
    lognormal: bool = False,
    known_cov: float | None = None,
    prior: tuple[float, float, float, float] | None = None,
    sides: ArrayLike | None = None,
) -> Predictive:
    """Update a prior as in the JCSS Probabilistic Model Code; with none, this is Annex D's model.

    Where the CoV is known, the prior's std and dof play no part. `sides` marks censored tests.
    """
    x = checked(values)
    if (side := sides_of(x, sides)).any():
        return _censored_predictive(x, side, lognormal, known_cov, prior)
    _check_cov(known_cov)
    before = Prior(*(prior or (0.0, 0.0, 0.0, 0.0)))
    if not all(map(math.isfinite, before)) or min(before[1:]) < 0:
        raise refusal("A prior's std, n and dof must be finite and not negative.", field="prior")
    if lognormal and x.min() <= 0:
        raise refusal("A lognormal variable cannot have values of zero or less.")
    y = np.log(x) if lognormal else x
    count, sample_mean = len(y), float(y.mean())
    n = before.n + count
    mean = (before.n * before.mean + count * sample_mean) / n
    if known_cov is not None:
        dof = math.inf
        std = math.sqrt(math.log1p(known_cov**2)) if lognormal else known_cov * abs(mean)
    else:
        dof = before.dof + count - (0 if before.n > 0 else 1)
        if dof <= 0:
            raise refusal("One value says nothing of the scatter.", "Give a known CoV or a prior.")
        squares = float(np.sum((y - sample_mean) ** 2)) if has_scatter(x) else 0.0
        shift = before.n * count / n * (sample_mean - before.mean) ** 2
        std = math.sqrt((before.dof * before.std**2 + squares + shift) / dof)
    if std == 0:
        raise refusal("The values show no scatter.", "Give a known CoV, or more digits.")
    return Predictive(mean, std * math.sqrt(1 + 1 / n), dof, lognormal, Prior(mean, std, n, dof))


def _censored_predictive(
    x: Array,
    sides: Array,
    lognormal: bool,
    known_cov: float | None,
    prior: tuple[float, float, float, float] | None,
) -> Predictive:
    if sides.all():
        raise refusal("Every test is censored.", "At least one must have reached its value.")
    if lognormal and x.min() <= 0:
        raise refusal("A lognormal variable cannot have values of zero or less.")
    of_exact = predictive(x[sides == EXACT], lognormal, known_cov, prior)
    y, known_std = np.log(x) if lognormal else x, of_exact.posterior.std if known_cov else None
    found = normal_posterior(y, sides, of_exact.posterior, known_std)
    if known_cov and not lognormal:  # the std follows the mean, which the censored tests move
        for _ in range(6):
            known_std = known_cov * abs(float(found.weights @ found.locations))
            found = normal_posterior(y, sides, of_exact.posterior, known_std)
    near, middle, far = (found.value_at(p, special.ndtr) for p in _MATCHED)
    dof = math.inf if known_cov else _dof_with_tail((far - middle) / (middle - near))
    scale = (far - middle) / (_quantile(_MATCHED[2], dof) - _quantile(_MATCHED[1], dof))
    location = middle - scale * _quantile(_MATCHED[1], dof)
    return replace(of_exact, location=location, scale=scale, dof=dof, censored=found)


def _dof_with_tail(ratio: float) -> float:
    """Find the dof of the t whose two gaps between the `_MATCHED` fractiles have this ratio."""
    dofs = np.geomspace(1e4, 0.5, 400)
    near, middle, far = (special.stdtrit(dofs, p) for p in _MATCHED)
    logs = np.log((far - middle) / (middle - near))
    return float(f"{np.interp(math.log(ratio), logs, dofs):.4g}")


def contradicted(values: ArrayLike, prior: Prior, known_cov: float | None = None) -> str:
    """Test the prior at 5% by t and F, and return what is rejected: "mean", "scatter" or ""."""
    x = checked(values)
    count, mean, squares = len(x), float(x.mean()), float(np.sum((x - x.mean()) ** 2))
    if known_cov is None:
        dof = prior.dof + count - 1
        std = math.sqrt((prior.dof * prior.std**2 + squares) / dof) if dof else 0.0
    else:
        dof, std = math.inf, known_cov * abs(prior.mean)
    if prior.n and std:
        allowed = _quantile(0.975, dof) * std * math.sqrt(1 / count + 1 / prior.n)
        if abs(mean - prior.mean) > allowed:
            return "mean"
    if known_cov is None and prior.dof and prior.std and count > 1:
        ratio = squares / (count - 1) / prior.std**2
        if special.fdtrc(count - 1, prior.dof, ratio) < 0.05:
            return "scatter"
    return ""


def annex_d(
    values: ArrayLike, known_cov: float | None = None, sides: ArrayLike | None = None
) -> AnnexD:
    """Compute the characteristic and design values of EN 1990:2002, D7.2 and D7.3.

    It uses the prediction formulas behind Tables D1 and D2.

    With censored tests the values are the same fractiles of the same model, but no k applies.
    """
    x = checked(values)
    _check_cov(known_cov)
    side = sides_of(x, sides)
    count, known, censored = int(np.sum(side == EXACT)), known_cov is not None, bool(side.any())

    @cache
    def next_test(family: str) -> Predictive:
        return predictive(x, family == "lognormal", known_cov, sides=side)

    def factor(probability: float, least: int) -> float | None:
        if censored or (not known and count < least):
            return None
        return -_quantile(probability, math.inf if known else count - 1) * math.sqrt(1 + 1 / count)

    def estimate(family: str, probability: float, least: int) -> LowerValue:
        if not known and count < least:
            tests = f"{least} tests that are not censored" if censored else f"{least} tests"
            return LowerValue(None, f"With the CoV unknown, Annex D needs at least {tests}.")
        try:
            value = next_test(family).fractile(probability)
        except InputError as error:
            return LowerValue(None, error.problems[0].message)
        if value <= 0:
            return LowerValue(None, "The result is zero or negative, which no strength can be.")
        return LowerValue(value)

    cov, notes = known_cov, []
    if censored:
        notes.append(
            "Annex D's tables do not cover censored tests. These values are the 5% and 0.1% "
            "fractiles of its statistical model, with the censored tests in the likelihood."
        )
    elif count > 1 and x.mean() > 0:
        seen = float(x.std(ddof=1) / x.mean())
        cov = known_cov or seen
        if known and special.chdtrc(count - 1, (count - 1) * (seen / cov) ** 2) < 0.05:
            notes.append(
                f"The sample's CoV of {percent(seen)} is too large for a known CoV of "
                f"{percent(cov)}, by a χ² test at 5%. If the sample is right, these values are "
                "unsafe: take the CoV as unknown."
            )
        if not known and cov < 0.1:
            notes.append(
                f"The sample's CoV of {percent(cov)} was used. Check whether your edition of Annex "
                "D asks for at least 10% where it is unknown."
            )
    families = ("normal", "lognormal")
    return AnnexD(
        count,
        cov,
        factor(CHARACTERISTIC_PROBABILITY, 3),
        factor(DESIGN_PROBABILITY, 4),
        {family: estimate(family, CHARACTERISTIC_PROBABILITY, 3) for family in families},
        {family: estimate(family, DESIGN_PROBABILITY, 4) for family in families},
        tuple(notes),
    )


def _check_cov(known_cov: float | None) -> None:
    if known_cov is not None and not 0 < known_cov < 1e3:
        hint = "For 10%, write 0.1."
        raise refusal("A known CoV must be a fraction above zero.", hint, field="known_cov")


def _quantile(probability: float, dof: float) -> float:
    if math.isinf(dof):
        return float(special.ndtri(probability))
    return float(special.stdtrit(dof, probability))
