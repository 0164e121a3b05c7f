"""Ask about an input whose kind would cost the code check a factor, as a 'material' load does."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from betaform.binding.declarations import Declarations, place_of
from betaform.binding.formulas import plain_formulas
from betaform.binding.load_terms import placed_as_loads
from betaform.binding.multipliers import formula_at, is_sum, operands, spots_of
from betaform.binding.scope import Scope
from betaform.errors import InputError, Problem
from betaform.formula.tree import Name, parts_of
from betaform.formula.units import parse_unit
from betaform.numerics import Array, floats, quiet
from betaform.project.types import INPUT_KINDS, Check, Input

_UNFACTORED = ("material", "geometry", "coefficient")
# An input may have no effect until it is much larger, as in max(W − G, 0).
_SCALES = floats([1.01, 2.0, 10.0])
_MASS = 1  # its place in a dimension; every force and stress has it


@dataclass(frozen=True)
class HiddenLoad:
    """The question is whether this input is a load."""

    name: str
    swapped: int | None = None  # the number of a mode that has it as load, and the actions as not


@dataclass(frozen=True)
class DroppedFactor:
    """The question is whether this model factor is a partial factor."""

    name: str


def about_hidden_loads(
    check: Check, scope: Scope, declared: Declarations, nominal: Mapping[str, Array]
) -> list[Problem]:
    """Ask about a material or a force that only ever harms, or one that is added to an action.

    `nominal` has the characteristic value of every input.
    """
    added = _added_to(scope, tuple(action.name for action in declared.actions))
    loading = placed_as_loads(scope)
    filled = {name for choice in check.choices for name, _ in choice.fills}
    suspects = [
        item
        for item in check.inputs()
        if item.kind in _UNFACTORED and not item.kind_confirmed and item.name not in filled
        if item.name in added
        or (item.name in loading and (item.kind == "material" or _is_force(item.unit)))
    ]
    numbers = tuple((name, value.item()) for name, value in nominal.items())
    helps, harms = _effects(scope, numbers, tuple(item.name for item in suspects))
    return [
        _question(check, item, _swapped(scope, declared, item.name))
        for item, does_help, does_harm in zip(suspects, helps, harms, strict=True)
        if does_harm and (item.name in added or not does_help)
    ] + _dropped_factors(check, nominal)


def _dropped_factors(check: Check, constants: Mapping[str, Array]) -> list[Problem]:
    """Ask about a constant model factor, such as γ_Rd = 1.3, which the code check takes as 1."""
    return [
        Problem(
            cause=f"Is '{each.name}' a partial factor? The code check takes a model factor as 1, "
            "whatever its value. If it is one, choose its model.",
            constant=each.name,
            field="kind",
            missing=True,
            question=DroppedFactor(each.name),
        )
        for each in check.constants
        if each.scatter_open and each.kind == "model" and constants[each.name] != 1
    ]


def _swapped(scope: Scope, declared: Declarations, name: str) -> int | None:
    actions = {action.name for action in declared.actions}
    for number, sides in enumerate(scope.modes):
        if "g" not in sides:
            load, resistance = (scope.reached_from([sides[key]]) for key in ("load", "resistance"))
            if name in load and actions & resistance and not actions & load:
                return number
    return None


@lru_cache(maxsize=256)
def _is_force(unit: str) -> bool:
    with suppress(InputError):  # it may be only a label
        return parse_unit(unit).dimension[_MASS] > 0
    return False


@lru_cache(maxsize=64)
def _added_to(scope: Scope, actions: tuple[str, ...]) -> frozenset[str]:
    """Give the names that stand in one sum with an action, each as a term of its own."""
    found: set[str] = set()
    for spot in {spot for mode in range(len(scope.modes)) for spot in spots_of(scope, mode)}:
        for part in filter(is_sum, parts_of(formula_at(scope, spot))):
            names = {term.name for term in operands(part) if isinstance(term, Name)}
            found |= names if names.intersection(actions) else set()
    return frozenset(found)


@lru_cache(maxsize=16)
@quiet
def _effects(
    scope: Scope, numbers: tuple[tuple[str, float], ...], names: tuple[str, ...]
) -> tuple[Array, Array]:
    """Say for each name whether a larger size widens some mode's margin, and narrows some."""
    nominal = {name: floats(value) for name, value in numbers}
    helps, harms = np.zeros((2, len(names)), bool)
    # The first row has every input as it is, and each other has one of them scaled.
    own = np.eye(len(names) + 1, dtype=bool)[1:, :, None]
    scaled = {n: nominal[n] * np.where(at, _SCALES, 1.0) for n, at in zip(names, own, strict=True)}
    for mode in plain_formulas(scope).modes if names else ():
        first, *load = mode({**nominal, **scaled})
        margin = np.broadcast_to(first - sum(load), (len(names) + 1, len(_SCALES)))
        change = margin[1:] - margin[0]
        counts = abs(change) > 1e-9 * abs(margin[0])
        nearest = np.where(counts, change, 0.0)[np.arange(len(names)), counts.argmax(axis=1)]
        helps, harms = helps | (nearest > 0), harms | (nearest < 0)
    return helps, harms


def _question(check: Check, item: Input, swapped: int | None) -> Problem:
    if swapped is not None:
        return Problem(
            cause=f"Are the sides swapped? The actions stand in the resistance, and '{item.name}' "
            "in the load.",
            mode=check.modes[swapped].name,
            field="load",
            missing=True,
            question=HiddenLoad(item.name, swapped),
        )
    place = place_of(item)
    return Problem(
        cause=f"Is '{item.name}' a load? A larger value is unfavourable, but as "
        f"{INPUT_KINDS[item.kind]} it gets no load factor.",
        variable=place.get("variable"),
        constant=place.get("constant"),
        field="kind",
        missing=True,
        question=HiddenLoad(item.name),
    )
