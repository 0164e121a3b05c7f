"""Write values into the inputs of a check that a study can vary, by the names that it uses."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from betaform.project.entries import Entry, Numbers
from betaform.project.types import PSI_KEYS, Check, Constant, Variable

_Input = TypeVar("_Input", Constant, Variable)


def with_inputs(check: Check, values: Mapping[str, Entry]) -> Check:
    """Return the check with these values, named like `W`, `fy.mean`, `k_mod.short` or `gamma_Q`.

    A name that the check lacks is passed over. An input goes before a national value of its name.
    """
    names = set(check.names())
    national = {key: value for key, value in values.items() if key not in names}
    return replace(
        check,
        constants=tuple(_constant(each, values) for each in check.constants),
        factors=tuple(_constant(each, values) for each in check.factors),
        variables=tuple(_with_keys(v, (*v.entries(), *PSI_KEYS), values) for v in check.variables),
        code_values=_numbers(check.code_values, "", national),
    )


def _constant(constant: Constant, values: Mapping[str, Entry]) -> Constant:
    if constant.by_duration:
        table = _numbers(constant.by_duration, f"{constant.name}.", values)
        return replace(constant, by_duration=table)
    changed = replace(constant, value=values.get(constant.name, constant.value))
    return _with_keys(changed, PSI_KEYS, values)


def _with_keys(item: _Input, keys: tuple[str, ...], values: Mapping[str, Entry]) -> _Input:
    changes: dict[str, Any] = {k: values[n] for k in keys if (n := f"{item.name}.{k}") in values}
    return replace(item, **changes) if changes else item


def _numbers(row: Numbers, prefix: str, values: Mapping[str, Entry]) -> Numbers:
    cells = ((key, values.get(prefix + key, entry)) for key, entry in row)
    return tuple((key, entry) for key, entry in cells if entry is not None)
