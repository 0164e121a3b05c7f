"""Make a distribution and its characteristic value from the numbers that a user gives."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from betaform.distributions.base import INFINITY, Distribution, Fixed
from betaform.distributions.derived import Largest, Truncated
from betaform.distributions.families import FAMILIES, Family, Values
from betaform.distributions.mixture import with_response
from betaform.errors import InputError, Problem, located, not_one_of, refusal
from betaform.number_text import listed, rounded
from betaform.numerics import Array, floats, increasing_root, quiet

InputForm: TypeAlias = Literal["mean", "characteristic", "native"]

MOMENT_KEYS = ("mean", "cov", "std")
MODIFIER_KEYS = ("truncate_below", "truncate_above", "repetitions", "response_cov")
PARAMETER_KEYS = (
    "lower", "mode", "upper", "location", "scale", "shape", "shape2", "dof", "log_mean", "log_std",
)  # fmt: skip
_POSITIVE_KEYS = ("bias", "scale", "shape", "shape2", "dof", "log_std", "repetitions")


@dataclass(frozen=True, eq=False)
class Specified:
    """This holds a variable's distribution and xk, with the input that gave them."""

    distribution: Distribution
    characteristic: Array
    single: Distribution  # before the modifiers, which is what the input describes
    family: Family
    values: Values
    share: Array | None = None  # of the reference period, for a companion load
    absent: bool = False  # an action of size zero


def family_named(name: str) -> Family:
    """Return the family with this key, or raise InputError with the nearest one."""
    if not name:
        raise refusal("Choose a distribution.", field="distribution", missing=True)
    if name not in FAMILIES:
        raise not_one_of("distribution", name, FAMILIES, field="distribution")
    return FAMILIES[name]


def input_form(family: Family, keys: Collection[str]) -> InputForm:
    """Tell from a variable's keys whether it is given by its mean, its xk or its parameters."""
    if any(key in keys for key in family.native_keys):
        return "native"
    return "characteristic" if "characteristic" in keys and "mean" not in keys else "mean"


@quiet
def specify(name: str, values: Values, is_action: bool = False) -> Specified:
    """Make the distribution of a family from a variable's numbers, or raise InputError."""
    family = family_named(name)
    _check_keys(family, values)
    _check_ranges(name, values)
    form = input_form(family, values)
    if is_action and "cov" in values and np.all(values[form] == 0):
        nothing = Fixed(floats(values[form]))
        return Specified(nothing, nothing.value, nothing, family, values, absent=True)
    if form == "native":
        single = family.from_native(values)
    elif form == "mean":
        single = _from_mean(family, values["mean"], values, "mean")
    else:
        single = _from_mean(family, _implied_mean(family, values), values, "characteristic")
    if not np.all(np.isfinite(single.from_u(floats(0.0)))):
        raise refusal(f"These numbers are beyond what a {family.label} distribution can have.")
    distribution = _modified(single, values)
    characteristic = _characteristic(distribution, single, values)
    return Specified(distribution, characteristic, single, family, values)


@quiet
def with_moments(variable: Specified, mean: Array, std: Array) -> Distribution:
    """Return the variable with another mean and std, but the same shape and modifiers."""
    values = {key: value for key, value in variable.values.items() if key != "cov"} | {"std": std}
    return _modified(_from_mean(variable.family, mean, values, "mean"), values, variable.share)


@quiet
def over_share(variable: Specified, share: Array) -> Specified:
    """Return the load's maximum over a share of its period, with the same response factor."""
    distribution = _modified(variable.single, variable.values, share)
    return replace(variable, distribution=distribution, share=share)


def _modified(
    distribution: Distribution, values: Values, share: Array | None = None
) -> Distribution:
    """Truncate, repeat and mix with a response, in that order, as far as the values ask."""
    cuts = [key for key in ("truncate_below", "truncate_above") if key in values]
    if cuts:
        below = values.get("truncate_below", -INFINITY)
        above = values.get("truncate_above", INFINITY)
        if isinstance(distribution, Fixed):
            kept = floats((below <= distribution.value) & (distribution.value <= above))
        else:
            distribution = Truncated(distribution, below, above)
            kept = distribution.kept
        if not np.all(kept > 1e-12):
            raise refusal("The truncation leaves nothing of the distribution.", field=cuts[0])
    count = floats(values.get("repetitions", 1.0) * (1.0 if share is None else share))
    if np.any(count != 1) and not isinstance(distribution, Fixed):
        distribution = Largest(distribution, count)
    with located(field="response_cov"):
        return with_response(distribution, values.get("response_cov", floats(0.0)))


def _check_keys(family: Family, keys: Collection[str]) -> None:
    for key in keys:
        own = (*family.native_keys, *family.required_keys, *family.optional_keys)
        if key in PARAMETER_KEYS and key not in own:
            hint = {
                "lower": "To cut the distribution off there, use truncate_below.",
                "upper": "To cut the distribution off there, use truncate_above.",
            }.get(key, f"Its own are {listed(list(own))}.")
            raise refusal(f"A {family.label} variable has no '{key}'.", hint, field=key)
    form = input_form(family, keys)
    rivals = [("cov", "std"), ("mean", "characteristic"), ("fractile", "bias")]
    rivals += [(native, moment) for native in family.native_keys for moment in MOMENT_KEYS]
    if form == "native":
        rivals += [("characteristic", "fractile"), ("characteristic", "bias")]
    for first, second in rivals:
        if first in keys and second in keys:
            raise refusal(f"Give either {first} or {second}, not both.", field=second)
    wanted = {key: f"Give {key}." for key in family.required_keys}
    if form == "native":
        wanted |= {key: f"Give {key}." for key in family.native_keys}
    elif form == "mean":
        wanted["mean"] = "Give a mean, or a characteristic value."
    elif "bias" not in keys:
        wanted["fractile"] = "Give the fractile, or the bias, of the characteristic value."
    if form != "native" and "std" not in keys:
        wanted["cov"] = "Give a CoV (cov), or a standard deviation (std)."
    missing = [Problem(cause=c, field=k, missing=True) for k, c in wanted.items() if k not in keys]
    if missing:
        raise InputError(*missing)


def _check_ranges(name: str, values: Values) -> None:
    for key, value in values.items():
        if key in ("cov", "std") and np.any(value < 0):
            raise refusal("A spread cannot be negative.", field=key)
        if key in _POSITIVE_KEYS and (name, key) != ("gev", "shape") and np.any(value <= 0):
            raise refusal(f"The {key} must be greater than zero.", field=key)
        if key == "fractile" and np.any((value <= 0) | (value >= 1)):
            hint = "For the 5% fractile, write 0.05 or 5%."
            raise refusal("A fractile lies between 0 and 1.", hint, field=key)
    for low, high in (("lower", "upper"), ("truncate_below", "truncate_above")):
        if low in values and high in values and np.any(values[low] >= values[high]):
            raise refusal(f"'{high}' must be greater than '{low}'.", field=high)
    if "mode" in values:
        outside = (values["mode"] < values["lower"]) | (values["mode"] > values["upper"])
        if np.any(outside):
            raise refusal("The mode must lie between lower and upper.", field="mode")


def _from_mean(family: Family, mean: Array, values: Values, field: str) -> Distribution:
    if "cov" in values and np.any((mean == 0) & (values["cov"] > 0)):
        hint = "Give the standard deviation (std). For a load that is absent, give its action."
        raise refusal("A CoV says nothing about a variable whose mean is zero.", hint, field="cov")
    std = values["std"] if "std" in values else abs(mean) * values["cov"]
    if np.all(std == 0):
        return Fixed(mean)
    spread = "std" if "std" in values else "cov"
    if np.any(std <= 1e-9 * abs(mean)):
        raise refusal("This spread is too small to compute with.", "Make it zero.", field=spread)
    if not np.all(std < 1e150):
        raise refusal("These numbers are too large to compute with.", field=field)
    lower = values.get("lower", floats(0.0))
    if family.one_sided and np.any(mean <= lower):
        bound = rounded(float(np.max(lower)))
        raise refusal(
            f"The {field} of a {family.label} variable must be greater than {bound}.",
            "For a negative quantity, put the minus sign in the formula.",
            field=field,
        )
    return family.from_moments(mean, std, values)


def _implied_mean(family: Family, values: Values) -> Array:
    """Find the mean at which the characteristic value lies at its fractile, given the scatter."""
    characteristic = values["characteristic"]
    if "bias" in values:
        return floats(values["bias"] * characteristic)
    spread = values["std"] if "std" in values else values["cov"]
    if np.all(spread == 0):
        return characteristic

    def fractile_at(mean: Array) -> Array:
        std = spread if "std" in values else abs(mean) * spread
        return family.from_moments(mean, std, values).fractile(values["fractile"])

    if family.one_sided and np.any(characteristic <= values.get("lower", 0.0)):
        return characteristic  # which _from_mean refuses with the reason
    if "lower" in values or (family.one_sided and "std" in values):
        mean = _search_mean(fractile_at, values)
    elif "std" in values:
        mean = characteristic - fractile_at(floats(0.0))
    else:
        sign = np.where(characteristic < 0, -1.0, 1.0)
        ratio = characteristic / fractile_at(sign)
        mean = np.where(ratio > 0, sign * ratio, np.nan)
    if not np.all(np.isfinite(mean)):
        raise refusal(
            f"No {family.label} distribution with this spread has that value at that fractile.",
            "Check the spread and the fractile.",
            field="characteristic",
        )
    return floats(mean)


def _search_mean(fractile_at: Callable[[Array], Array], values: Values) -> Array:
    """Find the largest mean that fits, since near a bound a wildly skewed one may fit as well."""
    characteristic, lower = values["characteristic"], values.get("lower", floats(0.0))
    shape = np.broadcast_shapes(*(np.shape(value) for value in values.values()))
    if "upper" in values:
        low, high = _beta_mean_range(values)
        shares = np.linspace(1e-6, 1 - 1e-6, 65)
    else:
        low, high = lower, lower + (characteristic - lower) + values.get("std", 0.0)
        shares = np.geomspace(1e-4, 1e4, 65)
    means = (low + (high - low) * shares.reshape(-1, *[1] * len(shape))) + np.zeros(shape)
    below = fractile_at(means) < characteristic
    rising = below[:-1] & ~below[1:]
    last = (len(rising) - 1 - np.argmax(rising[::-1], axis=0))[None]
    ends = (np.take_along_axis(means, last + step, axis=0)[0] for step in (0, 1))
    return increasing_root(lambda mean: fractile_at(mean) - characteristic, *ends)


def _beta_mean_range(values: Values) -> tuple[Array, Array]:
    """Return the range of means for which std² < (mean − lower)(upper − mean)."""
    lower, upper = values["lower"], values["upper"]
    leading = 1 + values.get("cov", floats(0.0)) ** 2
    middle = (lower + upper) / (2 * leading)
    half = np.sqrt(middle**2 - (lower * upper + values.get("std", 0.0) ** 2) / leading)
    return middle - half, middle + half


def _characteristic(distribution: Distribution, single: Distribution, values: Values) -> Array:
    if "characteristic" in values:
        return values["characteristic"]
    if "fractile" in values:
        return distribution.fractile(values["fractile"])
    mean = single.mean / values["bias"] if "bias" in values else distribution.mean
    if not np.all(np.isfinite(mean)):
        cause = "This distribution has no finite mean to serve as the characteristic value."
        raise refusal(cause, "Give a fractile.", field="fractile")
    return floats(mean)
