"""List the families that a variable can have, and make each from moments or parameters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special

from betaform.distributions.base import Distribution
from betaform.distributions.classical import (
    Beta,
    Gamma,
    Lognormal,
    LogStudent,
    Normal,
    Student,
    Uniform,
)
from betaform.distributions.extremes import (
    GUMBEL_STD,
    Exponential,
    Frechet,
    GeneralisedExtreme,
    Gumbel,
    GumbelMin,
    Weibull,
    gev_moments,
)
from betaform.distributions.triangular import Triangular
from betaform.errors import refusal
from betaform.number_text import rounded
from betaform.numerics import Array, floats, increasing_root

Values: TypeAlias = Mapping[str, Array]
_ZERO, _ONE = floats(0.0), floats(1.0)


@dataclass(frozen=True)
class Family:
    """A family is a kind of distribution, with its name, its keys and the ways to make it."""

    label: str
    summary: str
    # Keys that stand in place of a mean and a spread.
    native_keys: tuple[str, ...]
    from_native: Callable[[Values], Distribution]
    from_moments: Callable[[Array, Array, Values], Distribution]
    # Keys that are needed, and keys that may be given, with either form.
    required_keys: tuple[str, ...] = ()
    optional_keys: tuple[str, ...] = ()
    # Whether it lives above `lower`, which is zero unless given.
    one_sided: bool = False


def _lower(values: Values) -> Array:
    return values.get("lower", _ZERO)


def _lognormal(mean: Array, std: Array, values: Values) -> Distribution:
    excess = mean - _lower(values)
    variance = np.log1p((std / excess) ** 2)
    return Lognormal(np.log(excess) - 0.5 * variance, np.sqrt(variance), _lower(values))


def _gumbel(kind: type[Gumbel]) -> Callable[[Array, Array, Values], Distribution]:
    def make(mean: Array, std: Array, _: Values) -> Distribution:
        scale = std / GUMBEL_STD
        return kind(mean - kind.side * np.euler_gamma * scale, scale)

    return make


def _power_law(kind: type[Weibull]) -> Callable[[Array, Array, Values], Distribution]:
    def make(mean: Array, std: Array, values: Values) -> Distribution:
        excess = mean - _lower(values)
        cov = floats(std / excess)

        def mismatch(log_power: Array) -> Array:
            power = floats(kind.side * np.exp(log_power))
            spread = abs(power) * gev_moments(power)[1] / special.gamma(1 - power)
            return floats(np.log(spread / cov))

        # 1/shape is near cov·√6/π for a small CoV, and smaller than the CoV's logarithm allows.
        most = np.minimum(1.6 * cov, 0.5 - 1e-13 if kind.side > 0 else 40.0)
        least = np.minimum(0.4 * cov, 0.2)
        power = np.exp(increasing_root(mismatch, np.log(least), np.log(most)))
        return kind(1 / power, excess / special.gamma(1 - kind.side * power), _lower(values))

    return make


def _beta(mean: Array, std: Array, values: Values) -> Distribution:
    lower, upper = values["lower"], values["upper"]
    if np.any((mean <= lower) | (mean >= upper)):
        raise refusal("The mean must lie between lower and upper.", field="mean")
    widest = np.sqrt((mean - lower) * (upper - mean))
    if np.any(std >= widest):
        raise refusal(
            "No beta distribution between these bounds has so much spread.",
            f"Keep the standard deviation below {rounded(float(np.min(widest)))}.",
            field="cov" if "cov" in values else "std",
        )
    total, share = (widest / std) ** 2 - 1, (mean - lower) / (upper - lower)
    return Beta(total * share, total * (1 - share), lower, upper)


def _triangular(mean: Array, std: Array, values: Values) -> Distribution:
    """Make a triangle with this mean and std, in the proportions of `values` or else symmetric."""
    corners = [
        values.get(key, floats(at)) for key, at in (("lower", -1), ("mode", 0), ("upper", 1))
    ]
    pattern = Triangular(*corners)
    return Triangular(*(mean + (corner - pattern.mean) * std / pattern.std for corner in corners))


def _gev(mean: Array, std: Array, values: Values) -> Distribution:
    if np.any(values["shape"] >= 0.5):
        hint = "Give location and scale instead."
        raise refusal("With a shape of 0.5 or more the spread is infinite.", hint, field="shape")
    unit_mean, unit_std = gev_moments(values["shape"])
    return GeneralisedExtreme(mean - unit_mean * std / unit_std, std / unit_std, values["shape"])


def _student(mean: Array, std: Array, values: Values) -> Distribution:
    dof = values["dof"]
    if np.any(dof <= 2):
        hint = "Give location and scale instead."
        raise refusal("With a dof of 2 or less the spread is infinite.", hint, field="dof")
    return Student(mean, std * np.sqrt((dof - 2) / dof), dof)


def _without_moments(mean: Array, std: Array, values: Values) -> Distribution:
    hint = "Give it by its parameters."
    raise refusal("A log-Student distribution has no finite mean.", hint, field="distribution")


_LOCATION_SCALE = ("location", "scale")

FAMILIES = {
    "normal": Family(
        "normal",
        "Symmetric; usual for permanent loads and dimensions.",
        _LOCATION_SCALE,
        lambda v: Normal(v["location"], v["scale"]),
        lambda mean, std, _: Normal(mean, std),
    ),
    "lognormal": Family(
        "lognormal",
        "Positive and skewed; usual for strengths and model factors.",
        ("log_mean", "log_std"),
        lambda v: Lognormal(v["log_mean"], v["log_std"], _lower(v)),
        _lognormal,
        optional_keys=("lower",),
        one_sided=True,
    ),
    "gumbel": Family(
        "Gumbel",
        "Largest values; usual for imposed, snow and wind loads.",
        _LOCATION_SCALE,
        lambda v: Gumbel(v["location"], v["scale"]),
        _gumbel(Gumbel),
    ),
    "gumbel_min": Family(
        "Gumbel (min)",
        "Smallest values, without a lower bound.",
        _LOCATION_SCALE,
        lambda v: GumbelMin(v["location"], v["scale"]),
        _gumbel(GumbelMin),
    ),
    "frechet": Family(
        "Fréchet",
        "Largest values with a heavy tail, such as earthquakes.",
        ("shape", "scale"),
        lambda v: Frechet(v["shape"], v["scale"], _ZERO),
        _power_law(Frechet),
        one_sided=True,
    ),
    "weibull": Family(
        "Weibull",
        "Smallest values above a bound; usual for brittle strength.",
        ("shape", "scale"),
        lambda v: Weibull(v["shape"], v["scale"], _lower(v)),
        _power_law(Weibull),
        optional_keys=("lower",),
        one_sided=True,
    ),
    "gamma": Family(
        "gamma",
        "Positive; usual for sustained imposed loads.",
        ("shape", "scale"),
        lambda v: Gamma(v["shape"], v["scale"]),
        lambda mean, std, _: Gamma((mean / std) ** 2, std * (std / mean)),
        one_sided=True,
    ),
    "uniform": Family(
        "uniform",
        "Equally likely anywhere between two bounds.",
        ("lower", "upper"),
        lambda v: Uniform(v["lower"], v["upper"]),
        lambda mean, std, _: Uniform(mean - np.sqrt(3) * std, mean + np.sqrt(3) * std),
    ),
    "triangular": Family(
        "triangular",
        "From a least, a likeliest and a greatest value. Given by its mean, it is symmetric.",
        ("lower", "mode", "upper"),
        lambda v: Triangular(v["lower"], v["mode"], v["upper"]),
        _triangular,
    ),
    "exponential": Family(
        "exponential",
        "Starts at mean − std and decays from there.",
        _LOCATION_SCALE,
        lambda v: Exponential(_ONE, v["scale"], v["location"]),
        lambda mean, std, _: Exponential(_ONE, std, mean - std),
    ),
    "beta": Family(
        "beta",
        "Any skew between two bounds.",
        ("shape", "shape2"),
        lambda v: Beta(v["shape"], v["shape2"], v["lower"], v["upper"]),
        _beta,
        required_keys=("lower", "upper"),
    ),
    "gev": Family(
        "GEV",
        "Generalised extreme value: shape 0 is Gumbel, above 0 is heavier.",
        _LOCATION_SCALE,
        lambda v: GeneralisedExtreme(v["location"], v["scale"], v["shape"]),
        _gev,
        required_keys=("shape",),
    ),
    "student": Family(
        "Student",
        "Like normal with heavier tails; arises from few tests.",
        _LOCATION_SCALE,
        lambda v: Student(v["location"], v["scale"], v["dof"]),
        _student,
        required_keys=("dof",),
    ),
    "log_student": Family(
        "log-Student",
        "Like lognormal with heavier tails; arises from few tests.",
        ("log_mean", "log_std"),
        lambda v: LogStudent(v["log_mean"], v["log_std"], v["dof"]),
        _without_moments,
        required_keys=("dof",),
    ),
}
# The families that studies offer, which give a mean and a spread. Those would lose a triangle's
# skew, and a log-Student has neither.
BY_MOMENTS = tuple(key for key in FAMILIES if key not in ("triangular", "log_student"))
