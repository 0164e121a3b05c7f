"""Keep degrees apart from plain numbers, which their dimensions alone do not.

Formulas compute in radians, so the 45 of tan(45 + phi/2) would be 45 radians. Each part of a
formula has a range of powers that an angle may have in it: 1 for a name in degrees, 0 for a plain
number, and 0 to 1 for radians and pi, which may serve as either.
"""

from collections.abc import Mapping, Sequence
from functools import reduce

from betaform.errors import refusal
from betaform.formula.graph import Graph
from betaform.formula.operators import COMPARISONS, LOGICAL, NAMED_NUMBERS
from betaform.formula.tree import Chain, Name, Number, Operation, Quantity, Tree, names_in, written
from betaform.formula.units import ANGLE, EITHER, PLAIN, Powers, Unit, parse_unit

HINT = (
    "Give a number of degrees its unit, as in 45[deg]. To take an angle as a number, divide it by "
    "[deg] or [rad]."
)


def unit_of(name: str, units: Mapping[str, str | Unit]) -> Unit:
    """Return a name's unit, which is given as it was typed or as it follows from a formula."""
    unit = units.get(name, "")
    return parse_unit(unit) if isinstance(unit, str) else unit


def angle_powers(tree: Tree, units: Mapping[str, str | Unit]) -> Powers:
    """Return the powers that an angle may have in a formula.

    `units` has the unit of every defined name. Raises InputError where degrees meet a plain number.
    """
    match tree:
        case Number(value):
            return PLAIN if value else EITHER
        case Quantity(_, text):
            return parse_unit(text).angle
        case Name(name):
            is_pi = name in NAMED_NUMBERS and name not in units
            return EITHER if is_pi else unit_of(name, units).angle
        case Chain(first, rest) if rest[0][0] in "+-":
            return common([first, *(operand for _, operand in rest)], units)
        case Chain(first, rest):
            factors = (angle_powers(part, units) ** (1 if s == "*" else -1) for s, part in rest)
            return reduce(Powers.__mul__, factors, angle_powers(first, units))
        case Operation(operator, arguments):
            return _of_operation(operator, arguments, units)


def common(trees: Sequence[Tree], units: Mapping[str, str | Unit]) -> Powers:
    """Return the angle powers that added or compared parts share, or raise InputError."""
    shared = angle_powers(trees[0], units)
    for tree in trees[1:]:
        if (overlap := shared & angle_powers(tree, units)) is None:
            raise refusal(
                f"Of '{written(trees[0])}' and '{written(tree)}', only one is in degrees.", HINT
            )
        shared = overlap
    return shared


def _of_operation(
    operator: str, arguments: tuple[Tree, ...], units: Mapping[str, str | Unit]
) -> Powers:
    if operator in ("neg", "abs", "min", "max"):
        return common(arguments, units)
    if operator in COMPARISONS:
        common(arguments, units)
        return PLAIN
    if operator == "pi":
        return EITHER
    if operator in (*LOGICAL, "sign"):
        for argument in arguments:
            angle_powers(argument, units)
        return PLAIN
    first = angle_powers(arguments[0], units)
    if operator == "if":
        return common(arguments[1:], units)
    if operator == "sqrt":
        return first**0.5
    if operator == "^":
        _require(PLAIN, "An exponent", arguments[1], angle_powers(arguments[1], units))
        graph, exponent = Graph(), arguments[1]
        if first != PLAIN and not names_in(exponent):
            value = graph.value_of(graph.add_tree(exponent, {}))
            if value is not None and abs(value) < 100:
                return first**value
    if operator == "radians" and first == ANGLE:
        raise refusal(f"'{written(arguments[0])}' is converted for you. Remove radians().")
    takes_angle = operator in ("sin", "cos", "tan", "cot", "degrees")
    _require(EITHER if takes_angle else PLAIN, operator, arguments[0], first)
    return EITHER if operator in ("asin", "acos", "atan", "radians") else PLAIN


def _require(wanted: Powers, user: str, tree: Tree, found: Powers) -> None:
    if found & wanted is None:
        raise refusal(f"{user} cannot take '{written(tree)}', which has degrees left in it.", HINT)
