"""Ask about an input whose declaration contradicts what the formulas do with it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, TypeVar

import numpy as np

from betaform.binding.declarations import place_of
from betaform.binding.entries import names_used
from betaform.binding.formulas import plain_formulas
from betaform.binding.load_terms import signs_in_margin
from betaform.binding.multipliers import formula_at, multipliers, spots_of
from betaform.binding.scope import Scope
from betaform.codes import en1990
from betaform.codes.catalogue import CODES
from betaform.errors import InputError, Problem
from betaform.formula.parser import parse
from betaform.formula.program import Program
from betaform.formula.recall import packed, unpacked
from betaform.formula.tree import Name, parts_of
from betaform.number_text import listed
from betaform.numerics import Array, floats, quiet
from betaform.project.types import Check, Constant, Input, Variable

_FACTORED = 1.5  # a load may relieve at its xk, and reverse the load effect at its design value
_ROUNDING = 1e-9
KINDS_OF_SIZE = ("geometry", "material")
_Input = TypeVar("_Input", Variable, Constant)


@dataclass(frozen=True)
class Contradiction:
    """The question is whether this is meant. If so, `finding` becomes the input's `meant`."""

    name: str
    finding: Literal["unused", "relieves", "helps", "swapped", "negative", "reduces"]
    modes: tuple[int, ...] = ()  # those that a factor helps, or the one whose sides are swapped


def about_contradictions(check: Check, scope: Scope, nominal: Mapping[str, Array]) -> list[Problem]:
    """Give the questions that are still open. `nominal` has every input's characteristic value."""
    if not check.has_code:
        return [*_negative(check, scope, nominal), *_swapped(check, scope, nominal)]
    used = scope.used_by_modes(range(len(scope.modes)))
    return [
        *_unused(check, scope, used, nominal),
        *_relieving(check, scope, used, nominal),
        *_negative(check, scope, nominal),
        *_helping(check, scope, nominal),
        *_reducing(check, scope, nominal),
    ]


def as_derived(before: Check, after: Check) -> Check:
    """Record that a partial factor may help or a size be negative, where a study made it so."""

    def marked(old: Constant, new: Constant) -> Constant:
        if new.kind != "partial-factor" or new.value == old.value or new.meant:
            return new
        sizes = [own - 1 for own in (old.value, new.value) if isinstance(own, int | float)]
        return new if len(sizes) == 2 and sizes[0] * sizes[1] > 0 else replace(new, meant="helps")

    def signed(old: _Input, new: _Input) -> _Input:
        if new.kind not in KINDS_OF_SIZE or new.meant or new == old:
            return new
        sizes = (new.value,) if isinstance(new, Constant) else (new.mean, new.characteristic)
        is_negative = any(isinstance(own, int | float) and own < 0 for own in sizes)
        return replace(new, meant="negative") if is_negative else new

    constants = map(signed, before.constants, map(marked, before.constants, after.constants))
    variables = map(signed, before.variables, after.variables)
    return replace(after, constants=tuple(constants), variables=tuple(variables))


def _ask(item: Input, question: Contradiction, cause: str, hint: str = "") -> Problem:
    place = place_of(item)
    return Problem(
        cause=cause,
        hint=hint,
        variable=place.get("variable"),
        constant=place.get("constant"),
        field="kind",
        missing=True,
        question=question,
    )


def _unused(
    check: Check, scope: Scope, used: set[str], nominal: Mapping[str, Array]
) -> Iterator[Problem]:
    """Ask about a load other than 0, or a partial factor other than 1, that no mode uses."""
    for item in check.inputs():
        name = item.name
        if name in used or item.meant == "unused":
            continue
        if item.action or item.kind == "partial-factor":
            is_idle = nominal[name] == (0 if item.action else 1)
            if not is_idle and name not in _used_otherwise(check, scope, used):
                what = "load" if item.action else "partial factor"
                cause = f"No failure mode uses the {what} '{name}'. Is that meant?"
                yield _ask(
                    item, Contradiction(name, "unused"), cause, "If not, put it in a formula."
                )


def _used_otherwise(check: Check, scope: Scope, used: set[str]) -> set[str]:
    """Name what the observations use, such as a test load, and what used inputs are made of."""
    found = used | scope.observed
    for observation in check.set_aside:
        with suppress(InputError):  # it need not be valid
            found |= scope.reached_from([parse(observation.holds or observation.measured or "")])
    parts = [(key.partition(".")[0], names_used(own)) for key, own in check.input_entries().items()]
    while more := {name for whole, names in parts if whole in found for name in names} - found:
        found |= more
    return found


def _relieving(
    check: Check, scope: Scope, used: set[str], nominal: Mapping[str, Array]
) -> Iterator[Problem]:
    """Ask about a negative load that is unfavourable in no mode."""
    loads = [item for item in check.inputs() if item.action and item.name in used]
    if all(nominal[item.name] <= 0 for item in loads) and _has_negative_effect(scope, nominal):
        return  # the whole load effect has that sign, which the code check asks about
    for item in loads:
        if nominal[name := item.name] < 0 and item.meant != "relieves":
            variable = [each.name for each in loads if each.is_variable_action]
            if not _is_unfavourable(name, scope, variable, nominal):
                effect = "is left out" if item.is_variable_action else "lightens the other loads"
                cause = f"'{name}' is negative, so it is favourable and {effect}. Is that meant?"
                yield _ask(item, Contradiction(name, "relieves"), cause)


@quiet
def _has_negative_effect(scope: Scope, nominal: Mapping[str, Array]) -> bool:
    return any(load < 0 for mode in plain_formulas(scope).modes for load in mode(nominal)[1:])


@quiet
def _is_unfavourable(
    name: str, scope: Scope, variable_loads: list[str], nominal: Mapping[str, Array]
) -> bool:
    """Tell whether a load narrows some mode's margin, with the variable loads or without."""
    inputs = {**nominal, **{n: nominal[n] * floats([[1.0], [0.0]]) for n in variable_loads}}
    inputs[name] = nominal[name] * floats([0.0, 1.0, _FACTORED])
    for mode in plain_formulas(scope).modes:
        first, *load = mode(inputs)
        margin = np.broadcast_to(first - sum(load), (2, 3))
        if (margin[:, 1:] < margin[:, :1] - _ROUNDING * abs(margin[:, :1])).any():
            return True
    return False


def _negative(check: Check, scope: Scope, nominal: Mapping[str, Array]) -> Iterator[Problem]:
    """Ask about a dimension or a material's property that is below zero."""
    for item in check.inputs():
        name = item.name
        is_size = item.kind in KINDS_OF_SIZE and item.meant != "negative"
        if is_size and name in scope.used and nominal[name] < 0:
            what = "dimension" if item.kind == "geometry" else "material property"
            cause = f"The {what} '{name}' is negative. Is that meant, as for a coordinate?"
            yield _ask(item, Contradiction(name, "negative"), cause)


def _reducing(check: Check, scope: Scope, nominal: Mapping[str, Array]) -> Iterator[Problem]:
    """Ask about a partial factor below 1 that reduces a resistance under EN 1990, as k_mod does."""
    factors = {
        each.name: each
        for each in check.constants
        if each.kind == "partial-factor" and not each.meant and nominal[each.name] < 1
    }
    materials = tuple(item.name for item in check.inputs() if item.kind == "material")
    for number, mode in enumerate(plain_formulas(scope).modes if factors else ()):
        code = CODES.get(check.modes[number].code or check.code)
        if not code or code.standard != en1990.STANDARD:
            continue
        # A calibrated γ below 1 divides, and may harm where more strength does.
        if names := _not_on_materials(scope, number, tuple((n, True) for n in factors), materials):
            for name in _widening(mode, names, packed(mode, nominal), sense=-1):
                yield _ask(
                    factors.pop(name),
                    Contradiction(name, "reduces"),
                    f"β leaves out the partial factor '{name}', but EN 1990 has none that "
                    "multiplies by less than 1. Is it a coefficient, which counts in β?",
                )


def _helping(check: Check, scope: Scope, nominal: Mapping[str, Array]) -> Iterator[Problem]:
    """Ask about a partial factor that makes a mode easier to meet, as a γ_M that multiplies."""
    factors = {
        each.name: each
        for each in check.constants
        if each.kind == "partial-factor" and each.meant != "helps" and nominal[each.name] != 1
    }
    helped: dict[str, tuple[int, ...]] = {}
    materials = tuple(item.name for item in check.inputs() if item.kind == "material")
    above_one = tuple((name, bool(nominal[name] > 1)) for name in factors)
    for number, mode in enumerate(plain_formulas(scope).modes if factors else ()):
        if names := _not_on_materials(scope, number, above_one, materials):
            for name in _widening(mode, names, packed(mode, nominal)):
                helped[name] = (*helped.get(name, ()), number)
    for name, modes in helped.items():
        where = listed([f"'{own}'" for n in modes if (own := check.modes[n].name)] or ["the code"])
        yield _ask(
            factors[name],
            Contradiction(name, "helps", modes),
            f"The partial factor '{name}' makes {where} easier to meet. Is that meant?",
            "A γ divides a resistance, and a φ multiplies it.",
        )


@lru_cache(maxsize=256)
def _not_on_materials(
    scope: Scope, mode: int, above_one: tuple[tuple[str, bool], ...], materials: tuple[str, ...]
) -> tuple[str, ...]:
    """Name the factors that stand somewhere in a mode without reducing a material.

    One that does reduce it is right even where it helps, as γ_s does in an over-reinforced beam.
    """
    parts = [part for spot in spots_of(scope, mode) for part in parts_of(formula_at(scope, spot))]
    on_materials = multipliers(scope, mode, materials, through_powers=True)
    return tuple(
        name
        for name, divides in above_one
        if parts.count(Name(name))
        > sum(at.leaf == Name(name) and at.divides == divides for at in on_materials)
    )


@lru_cache(maxsize=64)
@quiet
def _widening(
    mode: Program[Array], names: tuple[str, ...], key: bytes, sense: int = 1
) -> list[str]:
    """List the factors that widen a mode's margin at the `packed` inputs, or for −1 narrow it."""
    inputs = unpacked(mode, key)
    # The first column has the factors as given, and each other has one of them at 1.
    at_one = zip(names, np.eye(len(names) + 1, dtype=bool)[1:], strict=True)
    inputs |= {name: np.where(own, 1.0, inputs[name]) for name, own in at_one}
    first, *load = mode(inputs)
    if load and (first <= 0).any():  # a factor turns its sense there, and the mode fails anyway
        return []
    given, *without = np.broadcast_to(sense * (first - sum(load)), len(names) + 1).tolist()
    return [n for n, g in zip(names, without, strict=True) if g < given - _ROUNDING * abs(given)]


def _swapped(check: Check, scope: Scope, nominal: Mapping[str, Array]) -> Iterator[Problem]:
    """Ask about a mode in which the declared loads only help, and the resistances only harm."""
    sides = {item.name: side for item in check.inputs() if (side := _declared_side(item))}
    if len(set(sides.values())) < 2:
        return
    for number, mode in enumerate(check.modes):
        signs = [(name, sign) for name, sign in signs_in_margin(scope, number) if name in sides]
        if any(sides[name] == sign or not nominal[name] > 0 for name, sign in signs):
            continue
        loads, strengths = ([n for n, _ in signs if sides[n] == side] for side in (-1, 1))
        answered = {item.name for item in check.inputs() if item.meant == "swapped"}
        if loads and strengths and not answered.intersection(strengths):
            yield Problem(
                cause=f"Are the sides swapped? The load '{loads[0]}' resists, and the resistance "
                f"'{strengths[0]}' loads.",
                mode=mode.name,
                field="load" if mode.g is None else "g",
                missing=True,
                question=Contradiction(strengths[0], "swapped", (number,)),
            )


def _declared_side(item: Variable | Constant) -> int:
    """Give 1 for what is declared as a resistance, −1 for a load, and otherwise 0."""
    role, fractile = (item.role, item.fractile) if isinstance(item, Variable) else ("", None)
    if item.action or role == "load":
        return -1
    if item.kind == "material" or role == "resistance":
        return 1
    return int(fractile < 0.5) - int(fractile > 0.5) if isinstance(fractile, float) else 0
