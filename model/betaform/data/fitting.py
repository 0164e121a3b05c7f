"""Fit distributions to test data, and rank them."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from betaform.data.censored_estimators import by_censored_likelihood, censored_log_likelihood
from betaform.data.estimators import Keys, NoFitError, by_likelihood, by_moments, log_likelihood
from betaform.data.limits import ABOVE, EXACT
from betaform.data.sample import checked, has_scatter, sides_of
from betaform.distributions.base import Distribution
from betaform.distributions.families import FAMILIES
from betaform.errors import refusal
from betaform.number_text import rounded
from betaform.numerics import Array, floats, quiet

Method: TypeAlias = Literal["likelihood", "moments"]

METHODS: tuple[Method, ...] = ("likelihood", "moments")
FITTED_FAMILIES = (
    "normal", "lognormal", "gumbel", "gumbel_min", "frechet", "weibull", "gamma", "uniform",
    "exponential", "gev",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Fit:
    """A fit is one family as estimated by one method, with measures of how well it fits."""

    family: str
    method: Method
    keys: Keys  # the native keys of a variable in a project file
    distribution: Distribution
    mean: float  # infinite, like the std, where the tail is too heavy
    std: float
    log_likelihood: float
    aicc: float  # infinite for three values
    anderson_darling: float  # infinite where a value lies on a bound; NaN if any is censored
    caution: str = ""  # why a good rank may mislead


@dataclass(frozen=True)
class Unfitted:
    """This names a family that one method could not fit, and says why."""

    family: str
    method: Method
    reason: str


@dataclass(frozen=True)
class Ranking:
    """A ranking lists every fit of a sample, the best first, and the fits that failed."""

    fits: tuple[Fit, ...]  # by rising AICc
    unfitted: tuple[Unfitted, ...]


@quiet
def rank_fits(values: ArrayLike, sides: ArrayLike | None = None) -> Ranking:
    """Fit every family by both methods. Refuses fewer than three values, or equal ones.

    `sides` marks the censored tests, as in `limits`. With any, there is no fit by moments.
    """
    x = checked(values, 3)
    x, side = np.sort(x), sides_of(x, sides)[np.argsort(x)]
    if side.any() and (side.all() or not has_scatter(x[side == EXACT])):
        raise refusal("A fit needs two or more tests that differ and are not censored.")
    if not has_scatter(x):
        raise refusal("The values are all the same, so no distribution can be fitted.")
    fits, unfitted = [], []
    for family in FITTED_FAMILIES:
        for method in METHODS[:1] if side.any() else METHODS:
            try:
                fits.append(_fit(family, method, x, side))
            except NoFitError as error:
                unfitted.append(Unfitted(family, method, str(error)))
    fits.sort(key=lambda fit: (fit.aicc, -fit.log_likelihood))
    return Ranking(tuple(fits), tuple(unfitted))


def _fit(name: str, method: Method, x: Array, sides: Array) -> Fit:
    family, count, censored = FAMILIES[name], len(x), bool(sides.any())
    if family.one_sided and x[sides != ABOVE][0] <= 0:
        raise NoFitError(f"A {family.label} variable cannot have values of zero or less.")
    if name == "gev" and np.sum(sides == EXACT) < 5:
        which = " that are not censored" if censored else ""
        raise NoFitError(f"Three parameters need at least five values{which}.")
    if censored:
        found = by_censored_likelihood(name, x, sides)
    else:
        found = by_likelihood(name, x) if method == "likelihood" else by_moments(name, x)
    keys = {key: float(found[key]) for key in (*family.native_keys, *family.required_keys)}
    if not all(map(math.isfinite, keys.values())):
        raise NoFitError("No parameters of this family match these values.")
    if censored:
        likelihood = censored_log_likelihood(name, keys, x, sides)
    else:
        likelihood = log_likelihood(name, keys, x)
    if not math.isfinite(likelihood):
        raise NoFitError("Some of the values would be impossible under this fit.")
    distribution = family.from_native({key: floats(value) for key, value in keys.items()})
    spare = count - len(keys) - 1
    return Fit(
        name,
        method,
        keys,
        distribution,
        float(distribution.mean),
        float(distribution.std),
        likelihood,
        2 * len(keys) * count / spare - 2 * likelihood if spare > 0 else math.inf,
        math.nan if censored else _anderson_darling(distribution, x),
        _caution(name, distribution),
    )


def _anderson_darling(distribution: Distribution, ordered: Array) -> float:
    u, count = distribution.to_u(ordered), len(ordered)
    logs = special.log_ndtr(u) + special.log_ndtr(-u[::-1])
    return float(-count - np.sum(np.arange(1, 2 * count, 2) * logs) / count)


def _caution(name: str, distribution: Distribution) -> str:
    if not np.isfinite(distribution.std):
        return "The upper tail is so heavy that the standard deviation is infinite."
    ends = zip(("below", "above"), map(float, distribution.support), strict=True)
    bounds = [f"{side} {rounded(end)}" for side, end in ends if math.isfinite(end)]
    if bounds and not FAMILIES[name].one_sided:
        return f"This fit rules out values {' and '.join(bounds)}, which tests cannot establish."
    return ""
