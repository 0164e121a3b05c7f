"""Edit a variable so that its input stays consistent, and derive the values that follow."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from scipy import special

from betaform.distributions.base import Fixed
from betaform.distributions.families import FAMILIES, Family
from betaform.distributions.specification import (
    MODIFIER_KEYS,
    MOMENT_KEYS,
    PARAMETER_KEYS,
    InputForm,
    Specified,
    input_form,
)
from betaform.number_text import percent, rounded
from betaform.project.types import VARIABLE_NUMBER_KEYS, Variable

_RIVALS = {"cov": "std", "std": "cov", "fractile": "bias", "bias": "fractile"}
_SPELLINGS = {
    "n": "normal",
    "ln": "lognormal",
    "gu": "gumbel",
    "gumbelmax": "gumbel",
    "t": "student",
}


def family_of(variable: Variable) -> Family:
    """Return the family of a variable's distribution. An unknown one counts as normal."""
    return FAMILIES.get(variable.distribution, FAMILIES["normal"])


def family_key(text: str) -> str:
    """Return the key of a family however it is spelled, or the text itself if it names none."""

    def plain(words: str) -> str:
        return "".join(filter(str.isalnum, words.casefold()))

    known = {plain(word): key for key, f in FAMILIES.items() for word in (key, f.label)}
    return (known | _SPELLINGS).get(plain(text), text)


def form_of(variable: Variable, otherwise: InputForm = "mean") -> InputForm:
    """Tell whether the variable is given by its mean, xk or parameters, or return `otherwise`."""
    form = input_form(family_of(variable), variable.entries())
    return otherwise if form == "mean" and variable.mean is None else form


def keys_of(variable: Variable, form: InputForm) -> list[str]:
    """List the numeric keys that belong to a form, and then any others that are given."""
    family = family_of(variable)
    keys = [*family.native_keys] if form == "native" else [form, "cov", "std"]
    keys += [*family.required_keys, *family.optional_keys, "fractile", "bias", *MODIFIER_KEYS]
    return keys + [key for key in variable.entries() if key not in keys]


@lru_cache(maxsize=512)
def implied_values(specified: Specified) -> Mapping[str, float]:
    """Compute the value of every key, whether or not the user gave it."""
    single = specified.single
    mean, std, characteristic = (
        float(single.mean),
        float(single.std),
        float(specified.characteristic),
    )
    values = {"mean": mean, "std": std, "characteristic": characteristic}
    if mean:
        values["cov"] = std / abs(mean)
    if characteristic:
        values["bias"] = mean / characteristic
    if not isinstance(single, Fixed):
        # A fractile that is given with xk is of the variable before it is cut or repeated.
        by_xk = input_form(specified.family, specified.values) == "characteristic"
        whose = single if by_xk else specified.distribution
        values["fractile"] = float(special.ndtr(whose.to_u(specified.characteristic)))
        values |= single.native()
    return {key: value for key, value in values.items() if math.isfinite(value)}


def echo(specified: Specified) -> str:
    """Describe the native parameters, and the moments after any truncation or repetition."""
    distribution = specified.distribution
    words = distribution.describe()
    if distribution is not specified.single:
        mean, std = float(distribution.mean), float(distribution.std)
        spread = f"CoV {percent(std / abs(mean))}" if mean else f"std {rounded(std)}"
        words += f". The result has mean {rounded(mean)} and {spread}"
    return words


def edited(variable: Variable, changes: Mapping[str, Any], specified: Specified | None) -> Variable:
    """Apply changes, and drop the entries they replace. `specified` is the variable as it was."""
    implied = _tidied(implied_values(specified)) if specified else {}
    given = {key for key, value in changes.items() if value is not None}
    native = form_of(variable) == "native"
    new_family = changes.get("distribution", variable.distribution) != variable.distribution
    follow: dict[str, Any] = {}
    if native and (new_family or (given & {*MOMENT_KEYS} and not _is_skewed_triangle(variable))):
        follow |= _as_moments(variable, implied, "mean")
    if new_family and (family := FAMILIES.get(changes["distribution"])):
        kept = {*family.optional_keys, *family.required_keys} & {"lower", "upper"}
        follow |= {key: None for key in PARAMETER_KEYS if key not in kept}
    follow |= {rival: None for key, rival in _RIVALS.items() if key in given}
    if "mean" in given:
        follow["characteristic"] = None
    if "characteristic" in given:
        follow |= {"fractile": None, "bias": None} if native else {"mean": None}
    other_centre = "mean" if form_of(variable) == "characteristic" else "characteristic"
    is_modified = specified and specified.distribution is not specified.single
    if is_modified and not native and other_centre in given and "fractile" not in given:
        follow |= {"fractile": None, "bias": variable.bias or implied.get("bias")}
    if native and given & {"fractile", "bias"}:
        follow["characteristic"] = None
    modelled = {"distribution", *VARIABLE_NUMBER_KEYS} - {
        "characteristic",
        "repetitions",
        "response_cov",
    }
    if variable.source and modelled & changes.keys():
        follow["source_edited"] = True
    centre = {"bias", "fractile", "mean", "unit"}
    if any(changes[key] != getattr(variable, key) for key in centre & changes.keys()):
        follow["bias_shift"] = None
    if changes.get("source", variable.source) != variable.source:
        follow["source_edited"] = False
        if not changes["source"]:  # without a source the variable is the user's own
            follow |= {"bias_holds_for": None, "bias_shift": None}
            follow |= {"sample": "", "sample_outdated": False, "sample_kept": False}
    return replace(variable, **(follow | dict(changes)))


def in_form(variable: Variable, form: InputForm, specified: Specified | None) -> Variable:
    """Return the same distribution, given another way. Formulas of constants become their values.

    A skewed triangle has no other form, and stays as it is.
    """
    implied = _tidied(implied_values(specified)) if specified else {}
    if form == form_of(variable, form) or _is_skewed_triangle(variable):
        return variable
    changes: dict[str, Any] = dict.fromkeys((*MOMENT_KEYS, "characteristic"))
    if form == "native":
        changes |= {key: implied.get(key) for key in family_of(variable).native_keys}
    elif form_of(variable) == "native":
        changes |= _as_moments(variable, implied, form)
    else:
        changes |= {form: implied.get(form), "cov": variable.cov, "std": variable.std}
    # The fractile ties the forms together only for a variable that is not truncated or repeated.
    tied = (
        variable.fractile is not None and specified and specified.distribution is specified.single
    )
    if specified and not tied and (form == "characteristic" or variable.characteristic is not None):
        changes |= {"fractile": None, "bias": variable.bias or implied.get("bias")}
    return replace(variable, **changes)


def _is_skewed_triangle(variable: Variable) -> bool:
    """Tell whether it may be a skewed triangle, which a mean and a spread cannot describe."""
    lower, mode, upper = variable.lower, variable.mode, variable.upper
    if lower is None or mode is None or upper is None:
        return False
    if isinstance(lower, str) or isinstance(mode, str) or isinstance(upper, str):
        return True
    return not math.isclose(mode - lower, upper - mode, rel_tol=1e-5)


def _as_moments(variable: Variable, implied: Mapping[str, float], centre: str) -> dict[str, Any]:
    spread = "cov" if "cov" in implied else "std"
    changes: dict[str, Any] = dict.fromkeys((*family_of(variable).native_keys, "characteristic"))
    if variable.characteristic is not None:
        changes["bias"] = implied.get("bias")
    return changes | {key: implied.get(key) for key in (centre, spread)}


def _tidied(values: Mapping[str, float]) -> dict[str, float]:
    return {key: float(f"{value:.8g}") for key, value in values.items()}
