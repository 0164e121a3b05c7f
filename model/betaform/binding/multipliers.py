"""Find the numbers and constants that multiply or divide certain inputs in a mode's formulas."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from betaform.binding.scope import Scope
from betaform.formula.tree import Chain, Name, Number, Operation, Tree, parts_of

# What these give grows with their arguments' size, so a factor on it is a factor on them.
_SCALING = ("neg", "abs", "min", "max")
_GROWING = (*_SCALING, "sqrt", "^")


class Spot(NamedTuple):
    """A formula stands either in a step, or under one key of a mode."""

    step: str = ""
    mode: int = 0
    key: str = "formula"


class Multiplier(NamedTuple):
    """This number or name stands in a product with some of the inputs that were asked about."""

    spot: Spot
    leaf: Number | Name
    occurrence: int  # among the equal leaves of its formula, from zero
    divides: bool
    on: tuple[str, ...]  # those inputs


def formula_at(scope: Scope, spot: Spot) -> Tree:
    """Give the parsed formula that stands at a spot."""
    return (scope.steps[spot.step] if spot.step else scope.modes[spot.mode][spot.key]).tree


def spots_of(scope: Scope, mode: int) -> list[Spot]:
    """List the formulas that a mode rests on: its steps, and then its own."""
    used = scope.used_by_modes((mode,))
    own = [Spot(mode=mode, key=key) for key in scope.modes[mode]]
    return [Spot(step=name) for name in scope.steps if name in used] + own


@lru_cache(maxsize=256)
def multipliers(
    scope: Scope, mode: int, inputs: tuple[str, ...], through_powers: bool = False
) -> tuple[Multiplier, ...]:
    """Find what scales these inputs in one mode, directly or through steps."""
    passing = _GROWING if through_powers else _SCALING
    carried = {name: frozenset((name,)) for name in inputs}
    for name, step in scope.steps.items():
        carried[name] = _carried(step.tree, carried, passing)
    found = []
    for spot in spots_of(scope, mode):
        for product in _products(formula_at(scope, spot)):
            each = [_carried(own, carried, passing) for divides, own in product if not divides]
            if not (scaled := frozenset().union(*each)):
                continue
            on = tuple(name for name in inputs if name in scaled)
            for divides, operand in product:
                if leaf := _leaf(scope, spot, operand):
                    found.append(Multiplier(*leaf, divides, on))
    return tuple(found)


def _leaf(scope: Scope, spot: Spot, operand: Tree) -> tuple[Spot, Number | Name, int] | None:
    """Locate the number or name that an operand stands for, seeing through a plain step."""
    if isinstance(operand, Name) and operand.name in scope.steps:
        spot = Spot(step=operand.name)
        operand = formula_at(scope, spot)
        return (spot, operand, 0) if isinstance(operand, Number) else None
    if not isinstance(operand, Number | Name):
        return None
    equal = [part for part in parts_of(formula_at(scope, spot)) if part == operand]
    return spot, operand, next(n for n, part in enumerate(equal) if part is operand)


def is_sum(tree: Tree) -> bool:
    """Say whether the tree adds or subtracts."""
    return isinstance(tree, Chain) and tree.rest[0][0] in "+-"


def operands(tree: Tree) -> list[Tree]:
    """List what a sum, a product or a function is made of."""
    if isinstance(tree, Chain):
        return [tree.first, *(operand for _, operand in tree.rest)]
    return list(tree.arguments) if isinstance(tree, Operation) else []


def _factors(tree: Tree, divides: bool = False) -> Iterator[tuple[bool, Tree]]:
    """Yield the factors of a product, without its brackets and signs, and whether each divides."""
    if isinstance(tree, Operation) and tree.operator == "neg":
        yield from _factors(tree.arguments[0], divides)
    elif isinstance(tree, Chain) and not is_sum(tree):
        for sign, operand in (("*", tree.first), *tree.rest):
            yield from _factors(operand, divides != (sign == "/"))
    else:
        yield divides, tree


def _products(tree: Tree) -> Iterator[list[tuple[bool, Tree]]]:
    if len(factors := list(_factors(tree))) > 1:
        yield factors
    for _, factor in factors:
        for operand in operands(factor):
            yield from _products(operand)


def _carried(
    tree: Tree, known: Mapping[str, frozenset[str]], passing: tuple[str, ...]
) -> frozenset[str]:
    """Give the inputs that the tree's size goes with. Each term of a sum must have some."""
    found: set[str] = set()
    for factor in (own for divides, own in _factors(tree) if not divides):
        if isinstance(factor, Name):
            found |= known.get(factor.name, frozenset())
        elif is_sum(factor) or (isinstance(factor, Operation) and factor.operator in passing):
            each = [_carried(operand, known, passing) for operand in operands(factor)]
            if all(each) or not is_sum(factor):
                found = found.union(*each)
    return frozenset(found)
