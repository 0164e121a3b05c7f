"""Turn a check's variables, as they were typed, into distributions."""

from collections.abc import Mapping
from functools import lru_cache

from betaform.binding.entries import Values
from betaform.distributions.specification import Specified, specify
from betaform.errors import Problems, not_one_of, refusal
from betaform.numerics import Array, floats
from betaform.project.types import KEYS_WITH_UNIT, ROLES, Check, Variable


def specify_variables(
    check: Check, entries: Values, overrides: Mapping[str, Array], problems: Problems
) -> dict[str, Specified]:
    """Specify the variables that are valid. The faults of the others go to `problems`."""
    specified = {}
    for variable in check.variables:
        with problems.at(variable=variable.name):
            if found := _specify(variable, entries, overrides):
                specified[variable.name] = found
    return specified


def valid_variables(check: Check) -> dict[str, Specified]:
    """Specify the variables that can be shown, whatever else is wrong with the check."""
    ignored = Problems()
    return specify_variables(check, Values(check, {}, ignored), {}, ignored)


def _specify(
    variable: Variable, entries: Values, overrides: Mapping[str, Array]
) -> Specified | None:
    problems = Problems()
    given = variable.entries()
    values = {}
    for key, entry in given.items():
        with problems.at(field=key):
            if key == "std" and str(entry).endswith("%") and not _is_in_percent(variable):
                raise refusal("A spread in per cent is a CoV.", "Give it as cov, in place of std.")
            value = overrides.get(f"{variable.name}.{key}")
            like = variable.name if key in KEYS_WITH_UNIT else ""
            if value is not None or (value := entries.of(entry, like)) is not None:
                values[key] = value
    with problems.at(field="role"):
        if variable.role and variable.role not in ROLES:
            raise not_one_of("role", variable.role, ROLES)
    problems.raise_any()
    if len(values) < len(given):
        return None
    if any(value.ndim for value in values.values()):
        return specify(variable.distribution, values, variable.is_marked_load)
    numbers = tuple((key, float(value)) for key, value in values.items())
    return _specify_numbers(variable.distribution, numbers, variable.is_marked_load)


def _is_in_percent(variable: Variable) -> bool:
    return any(
        str(e).endswith("%") for e in (variable.unit, variable.mean, variable.characteristic)
    )


@lru_cache(maxsize=1024)
def _specify_numbers(
    family: str, values: tuple[tuple[str, float], ...], is_action: bool
) -> Specified:
    """Specify a variable and cache it, since fitting can be slow and an edit changes only one."""
    return specify(family, {key: floats(value) for key, value in values}, is_action)
