"""Warnings that a formula converts a unit a second time, or gives degrees for radians."""

import math
from collections.abc import Iterator, Mapping

from betaform.design.binding import Model
from betaform.design.entries import declared_units
from betaform.errors import Problems
from betaform.formula.graph import Graph
from betaform.formula.operators import NAMED_NUMBERS
from betaform.formula.parser import parse
from betaform.formula.program import on_arrays
from betaform.formula.tree import Chain, Formula, Number, Operation, Tree, parts_of, written
from betaform.formula.units import ANGLE, parse_unit
from betaform.number_text import read_number, rounded
from betaform.numerics import quiet
from betaform.project.types import KEYS_WITH_UNIT, Check

_CONVERSIONS = frozenset((1e-9, 1e-6, 1e-3, 1e3, 1e4, 1e6, 1e9, 144.0, 1728.0))
_DEGREES_IN_A_RADIAN = 180 / math.pi
_INVERSES = ("asin", "acos", "atan")


def about_units(model: Model) -> Iterator[str]:
    check = model.check
    units = declared_units(check, Problems())
    found: list[str] = []
    for where, text, unit in _formulas(check):
        formula = parse(text)
        found += _about_conversions(where, formula, units, unit if check.units == "convert" else "")
        if any(function in text for function in ("sin", "cos", "tan")):
            found += _about_radians(model, formula.tree, units)
    return iter(dict.fromkeys(found))


def _formulas(check: Check) -> Iterator[tuple[str, str, str]]:
    """Where each stands, its text, and the unit of its field."""
    for mode in check.modes:
        yield from (("the formula", text, "") for text in mode.formulas().values())
    entries = [(c.name, c.value, c.unit) for c in check.constants]
    entries += [(v.name, getattr(v, k), v.unit) for v in check.variables for k in KEYS_WITH_UNIT]
    for name, entry, unit in entries:
        if isinstance(entry, str) and not read_number(entry):
            yield f"the formula of '{name}'", entry, unit


def _about_conversions(
    where: str, formula: Formula, units: Mapping[str, str], of_field: str
) -> Iterator[str]:
    own = [units[name].strip() for name in formula.names if units.get(name)]
    if not own:
        return
    suspects = formula.numbers & _CONVERSIONS
    if "%" in (*own, of_field.strip()):
        suspects |= formula.numbers & {100.0, 0.01}
    for number in sorted(suspects)[:1]:
        yield (
            f"Units are converted for you. If the {rounded(number)} in {where} converts one, "
            "remove it."
        )
    has_pi = any(name in NAMED_NUMBERS for name in formula.names) or _has(formula, math.pi)
    if any(parse_unit(unit).angle == ANGLE for unit in own) and (
        (180 in formula.numbers and has_pi)
        or _has(formula, _DEGREES_IN_A_RADIAN)
        or _has(formula, 1 / _DEGREES_IN_A_RADIAN)
    ):
        yield f"Degrees are converted for you, so {where} must not convert them again."


def _has(formula: Formula, value: float) -> bool:
    return any(abs(number / value - 1) < 0.006 for number in formula.numbers)


@quiet
def _about_radians(model: Model, tree: Tree, units: Mapping[str, str]) -> list[str]:
    """An angle of more than a full turn is far more likely to be a number of degrees."""
    values = {**model.constants, **{n: v.characteristic for n, v in model.variables.items()}}
    factors = {name: parse_unit(unit).factor for name, unit in units.items()}
    found = []
    for part in parts_of(tree):
        if isinstance(part, Operation) and part.operator in ("sin", "cos", "tan"):
            graph = Graph()
            (angle,) = on_arrays(graph, [graph.add_tree(part.arguments[0], factors)])(values)
            if angle.size == 1 and abs(float(angle)) > math.tau:
                found.append(
                    f"'{written(part)}' is taken of {rounded(float(angle), 3)} radians. If those "
                    "are degrees, put radians(…) round them."
                )
        elif isinstance(part, Chain) and part.rest[0][0] in "+-":
            terms = [part.first, *(term for _, term in part.rest)]
            is_large = any(isinstance(term, Number) and term.value > math.tau for term in terms)
            if is_large and any(map(_is_inverse, terms)):
                found.append(
                    f"In '{written(part)}' the angle is in radians. If the number is in degrees, "
                    "put degrees(…) round the angle."
                )
    return found


def _is_inverse(tree: Tree) -> bool:
    """An inverse trigonometric function, perhaps divided by a number."""
    if isinstance(tree, Chain) and len(tree.rest) == 1 and isinstance(tree.rest[0][1], Number):
        tree = tree.first if tree.rest[0][0] == "/" else tree
    return isinstance(tree, Operation) and tree.operator in _INVERSES
