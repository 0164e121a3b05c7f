"""Infer whether a hand-written factor multiplies a variable, as a load's does, or divides it.

Released files have such factors on variables that are not declared, and they keep their numbers.
This is the only module that infers a variable's meaning, and no check with a code reaches it.
"""

from collections.abc import Collection, Iterator

import numpy as np

from betaform.analysis.effects import effects
from betaform.binding.model import Model
from betaform.formula.tree import Chain, Name, Number, Operation, Tree, names_in, parts_of
from betaform.numerics import Array, floats
from betaform.project.types import Variable


def multiplied(model: Model) -> dict[str, Array]:
    """Tell for each input with a factor, and each row, whether the factor multiplies it."""
    found = {name: np.asarray(True) for name in model.factors.names & model.constants.keys()}
    return found | {
        v.name: _guess(model, v.name) if _is_unmarked(v) else np.asarray(v.is_marked_load)
        for v in model.check.variables
        if v.name in model.factors.names
    }


def unsure(model: Model) -> tuple[list[str], list[str]]:
    """List the variables that are multiplied on weak grounds, and those that are so divided."""
    as_loads, as_resistances = [], []
    for name in (v.name for v in model.check.variables if _is_unmarked(v)):
        if name not in model.factors.names or name in model.factors.favourable:
            continue
        if _guess(model, name):
            if _stands_in(model, name, "resistance"):
                as_loads.append(name)
        elif least_factor(model, name) < 1 or (
            not _has_lower_fractile(model, name)
            and (_stands_in(model, name, "load") or effects(model, name).harms)
        ):
            as_resistances.append(name)
    return as_loads, as_resistances


def raised_though_helping(model: Model) -> Iterator[Variable]:
    """Yield the variables that help, but that a factor makes larger, which no code intends."""
    for variable in model.check.variables:
        if not _is_unmarked(variable) and variable.name not in model.factors.favourable:
            least = least_factor(model, variable.name)
            is_raised = least > 1 if variable.is_marked_load else least < 1
            if is_raised and effects(model, variable.name).helps:
                yield variable


def variables_on_wrong_side(model: Model, loads: Collection[str]) -> list[str]:
    """List the loads that stand in a resistance formula, and the strengths in a load formula."""

    def is_on_wrong_side(name: str) -> bool:
        if name in loads:
            return _stands_in(model, name, "resistance") and bool(effects(model, name).harms)
        helps_there = _stands_in(model, name, "load") and bool(effects(model, name).helps)
        return helps_there and not _offsets_load(model, name)

    return list(filter(is_on_wrong_side, model.variables))


def _stands_in(model: Model, name: str, side: str) -> bool:
    return name in model.scope.reached_from(m[side] for m in model.scope.modes if side in m)


def _offsets_load(model: Model, name: str) -> bool:
    """Tell whether a variable is summed with another in a load formula, as G is in W − G.

    A strength is not: it divides the load, or stands in a function such as tan.
    """
    others = model.variables.keys() - {name}

    def is_summed(tree: Tree, in_sum: bool) -> bool:
        match tree:
            case Name(own):
                return in_sum and own == name
            case Chain(first, rest) if rest[0][0] in "+-":
                terms = [first, *(term for _, term in rest)]
                alone = [term for term in terms if not names_in(term) & others]
                return any(is_summed(term, term in alone and alone != terms) for term in terms)
            case Chain(first, rest):
                factors = [first, *(factor for sign, factor in rest if sign == "*")]
                return any(is_summed(factor, in_sum) for factor in factors)
            case Operation("^", (base, Number())):
                return is_summed(base, in_sum)
            case Operation("neg" | "abs" | "min" | "max" | "sqrt" | "if", arguments):
                return any(is_summed(argument, in_sum) for argument in arguments)
        return False

    def is_divisor(tree: Tree) -> bool:
        chains = (part for part in parts_of(tree) if isinstance(part, Chain))
        return any(s == "/" and name in names_in(by) for c in chains for s, by in c.rest)

    trees = [mode["load"].tree for mode in model.scope.modes if "load" in mode]
    return any(is_summed(tree, False) for tree in trees) and not any(map(is_divisor, trees))


def _is_unmarked(variable: Variable) -> bool:
    return not variable.action and not variable.role and variable.kind != "material"


def _guess(model: Model, name: str) -> Array:
    if name in model.factors.favourable:
        return np.asarray(True)
    helps, harms = effects(model, name)
    sides = [side for side in ("resistance", "load", "g") if _stands_in(model, name, side)]
    if sides != ["load"]:
        # A strength may do harm too, as it does to ductility.
        return np.asarray(harms & ~helps & ~_has_lower_fractile(model, name))
    # A load may help, as the G of 1.5·W − 0.9·G does.
    is_upper = model.variables[name].values.get("fractile", 0.5) > 0.5
    by_effect = harms & ~(helps & _has_lower_fractile(model, name))
    return np.asarray(by_effect | is_upper | (least_factor(model, name) < 1))


def _has_lower_fractile(model: Model, name: str) -> Array:
    variable = model.variables[name]
    return np.asarray((variable.values.get("fractile", 0.5) < 0.5) & (variable.characteristic > 0))


def least_factor(model: Model, name: str) -> Array:
    """Return the least factor on a variable in any combination, where an empty cell is 1."""
    own = (factors.get(name, floats(1.0)) for factors in model.factors.combinations.values())
    return floats(np.min(np.broadcast_arrays(*own), axis=0))
