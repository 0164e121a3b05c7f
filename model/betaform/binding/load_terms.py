"""Tell from the formulas alone which inputs stand where a load would.

A load takes from a margin in proportion to its size, or faster. A strength may harm too, as it does
through a slenderness, but it stands under a root or in a divisor there.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias

from betaform.binding.scope import Scope
from betaform.formula.tree import Chain, Name, Number, Operation, Tree

# For each input and sign, the highest power with which the input enters a term of that sign.
_Terms: TypeAlias = dict[tuple[str, int], float]


@lru_cache(maxsize=64)
def placed_as_loads(scope: Scope) -> frozenset[str]:
    """Give the inputs that scale a term which is subtracted from some mode's margin."""
    known = _of_names(scope)
    return frozenset(
        name
        for sides in scope.modes
        for key, formula in sides.items()
        for (name, sign), power in _terms(formula.tree, known).items()
        if power >= 1 and (sign > 0) == (key == "load")
    )


@lru_cache(maxsize=256)
def signs_in_margin(scope: Scope, mode: int) -> tuple[tuple[str, int], ...]:
    """Pair each input with the sign of each term that it scales in a mode's margin."""
    return tuple(
        (name, -sign if key == "load" else sign)
        for key, formula in scope.modes[mode].items()
        for name, sign in _terms(formula.tree, _of_names(scope))
    )


@lru_cache(maxsize=4)
def _of_names(scope: Scope) -> Mapping[str, _Terms]:
    known: dict[str, _Terms] = {name: {(name, 1): 1.0} for name in scope.inputs}
    for name, step in scope.steps.items():
        known[name] = _terms(step.tree, known)
    return known


def _terms(tree: Tree, known: Mapping[str, _Terms]) -> _Terms:
    def of(part: Tree, signs: tuple[int, ...] = (1,), power: float = 1.0) -> list[_Terms]:
        own = _terms(part, known).items()
        return [{(name, sign * by): p * power for (name, sign), p in own} for by in signs]

    match tree:
        case Name(name):
            return known.get(name, {})
        case Chain(first, rest):
            others = (of(part, (-1 if sign == "-" else 1,)) for sign, part in rest if sign != "/")
            return _highest([*of(first), *(terms for each in others for terms in each)])
        case Operation("neg", (operand,)):
            return _highest(of(operand, (-1,)))
        case Operation("abs", (operand,)):
            return _highest(of(operand, (1, -1)))
        case Operation("sqrt", (operand,)):
            return _highest(of(operand, power=0.5))
        case Operation("^", (base, Number(power))):
            return _highest(of(base, power=power))
        case Operation("min" | "max", results) | Operation("if", (_, *results)):
            return _highest(terms for result in results for terms in of(result))
    return {}


def _highest(each: Iterable[_Terms]) -> _Terms:
    found: _Terms = {}
    for terms in each:
        found |= {key: max(power, found.get(key, power)) for key, power in terms.items()}
    return found
