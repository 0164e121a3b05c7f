"""Ask about a number in a check's formulas that equals a factor of the code.

The combinations factor the actions, and β knows no partial factors. So `1.35*G` is factored twice,
and `f_y/1.15` lowers β. Only the user knows whether the number is such a factor.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from betaform.binding.loading import AppliedCode, Loading
from betaform.binding.multipliers import Multiplier, Spot, multipliers
from betaform.binding.scope import Scope
from betaform.codes import en1990
from betaform.codes.catalogue import CODES
from betaform.codes.combination import Action, LoadCombination
from betaform.errors import Problem
from betaform.formula.tree import Name, Number
from betaform.number_text import listed
from betaform.numerics import Array, floats
from betaform.project.types import Check

_ROUNDING = 0.004  # 0.85·1.35 is printed as 1.15
_HALF = 0.5  # it is as often half a span as a ψ, so it is asked about on its own
_GREATEST_GAMMA_M = 1.5  # of concrete, EN 1992-1-1, Table 2.1N
_PHI = (0.65, 0.75, 0.9)  # of AISC 360 and ACI 318
_FOR_STRENGTH = ("en1990-6.10ab", "asce7-22")


class Typed(NamedTuple):
    """This multiplier has the value of a code's factor."""

    at: Multiplier
    value: float
    # Its place is taken by the combinations. Otherwise it should be declared a partial factor.
    is_applied: bool


@dataclass(frozen=True)
class TypedFactors:
    """The question is whether these numbers of one formula are a code's factors."""

    found: tuple[Typed, ...]


def about_typed_factors(
    check: Check, scope: Scope, loading: Loading, constants: Mapping[str, Array]
) -> list[Problem]:
    """Give one question for the load factors of each formula, and one for each other factor."""
    groups: dict[object, dict[object, Typed]] = {}
    for applied_code in loading.applied_codes:
        for mode in applied_code.modes:
            for typed in (
                *_on_actions(check, scope, mode, loading.actions, applied_code, constants),
                *_on_materials(check, scope, mode, applied_code),
            ):
                if not _is_answered(check, at := typed.at):
                    together = typed.is_applied and typed.value != _HALF
                    group = groups.setdefault((at.spot, together or at.leaf), {})
                    group.setdefault((at.leaf, at.occurrence), typed)
    return [_question(check, tuple(group.values())) for group in groups.values()]


def _is_answered(check: Check, at: Multiplier) -> bool:
    if isinstance(at.leaf, Name):
        return any(c.kind_confirmed for c in check.constants if c.name == at.leaf.name)
    steps = (step for step in check.steps if step.name == at.spot.step)
    return at.leaf.value in next(steps, check.modes[at.spot.mode]).plain_numbers


def _on_actions(
    check: Check,
    scope: Scope,
    mode: int,
    actions: tuple[Action, ...],
    applied_code: AppliedCode,
    constants: Mapping[str, Array],
) -> Iterator[Typed]:
    named = {
        c.name
        for c in check.constants
        if c.kind in ("coefficient", "partial-factor") and not c.unit and not c.by_duration
    }
    key = check.modes[mode].code or check.code
    for at in multipliers(scope, mode, tuple(action.name for action in actions)):
        if at.divides or not (isinstance(at.leaf, Number) or at.leaf.name in named):
            continue
        value = at.leaf.value if isinstance(at.leaf, Number) else float(constants[at.leaf.name])
        if not 0 < value < 2 or value == 1:
            continue
        applied = _factors_in(applied_code.combinations) | _recommended(key, actions)
        if _is_among(value, at.on, applied):
            yield Typed(at, value, True)
        elif isinstance(at.leaf, Number) and _is_among(value, at.on, _elsewhere(key, actions)):
            yield Typed(at, value, value < 1 and not CODES[key].serviceability)


def _is_among(value: float, names: Iterable[str], factors: frozenset[tuple[str, float]]) -> bool:
    return {name for name, own in factors if abs(own - value) < _ROUNDING}.issuperset(names)


def _factors_in(combinations: Iterable[LoadCombination]) -> frozenset[tuple[str, float]]:
    """Pair each action with every factor that it gets, and with every part of such a factor."""
    found: list[tuple[str, Array]] = []
    for each in combinations:
        found += (*each.factors.items(), *each.favourable.items())
        for name, terms in each.terms.items():
            # K_FI is on every action alike, as the γ_M of an interaction formula is.
            found += ((name, value) for symbol, value in terms if symbol != "K_FI")
    return frozenset((name, float(value)) for name, value in found)


@lru_cache(maxsize=64)
def _recommended(key: str, actions: tuple[Action, ...]) -> frozenset[tuple[str, float]]:
    code = CODES[key]
    values = {name: floats(each.recommended) for name, each in code.values.items()}
    return _factors_in(code.combine([a for a in actions if a.category in code.covers], values))


@lru_cache(maxsize=64)
def _elsewhere(key: str, actions: tuple[Action, ...]) -> frozenset[tuple[str, float]]:
    """Give the factors that other combinations of the same standard have for these actions."""
    standard, found = CODES[key].standard, set[tuple[str, float]]()
    for other in (own for own in _FOR_STRENGTH if standard in ("", CODES[own].standard)):
        found |= _recommended(other, actions)
    if standard == en1990.STANDARD:
        found |= {(a.name, psi) for a in actions for psi in en1990.PSI.get(a.category, ())}
    return frozenset(pair for pair in found if pair[1] != _HALF)


def _on_materials(
    check: Check, scope: Scope, mode: int, applied_code: AppliedCode
) -> Iterator[Typed]:
    if applied_code.code.serviceability and applied_code.code.standard:
        return
    materials = tuple(item.name for item in check.inputs() if item.kind == "material")
    for at in multipliers(scope, mode, materials, through_powers=True):
        if not isinstance(at.leaf, Number):
            continue
        if at.divides:
            if 1 < at.leaf.value <= _GREATEST_GAMMA_M:
                yield Typed(at, at.leaf.value, False)
        elif at.leaf.value in _PHI and applied_code.code.standard != en1990.STANDARD:
            used = scope.used_by_modes((mode,))
            if not any(c.kind == "partial-factor" and c.name in used for c in check.constants):
                yield Typed(at, at.leaf.value, False)


def _question(check: Check, found: tuple[Typed, ...]) -> Problem:
    def words(typed: Typed) -> str:
        leaf = typed.at.leaf
        what = leaf.name if isinstance(leaf, Name) else f"{typed.value:g}"
        return f"{what} on {listed(list(typed.at.on), 3)}"

    what, one = listed(list(dict.fromkeys(map(words, found)))), len(found) == 1
    if found[0].is_applied:
        cause = f"{'Is' if one else 'Are'} {what} the code's γ or ψ?"
        hint = "It adds those itself."
    else:
        cause = f"Is {what} a factor of the code?"
        hint = "As a bare number it stays in β, where a partial factor is 1."
    spot: Spot = found[0].at.spot
    return Problem(
        cause=cause,
        hint=hint,
        step=spot.step or None,
        mode=None if spot.step else check.modes[spot.mode].name,
        field=spot.key,
        missing=True,
        question=TypedFactors(found),
    )
