"""Give the operators for single floats, with the very results of those for arrays.

numpy takes ten times as long for an operation on one number as Python does.
"""

import math
import operator
from collections.abc import Callable

from betaform.formula.operators import IMPLEMENTATIONS, ROUNDING
from betaform.numerics import floats


def _by_numpy(name: str) -> Callable[..., float]:
    return lambda *values: float(IMPLEMENTATIONS[name](*map(floats, values)))


def _divide(left: float, right: float) -> float:
    return left / right if right else _by_numpy("/")(left, right)


def _compare(below: float, equal: float, above: float) -> Callable[[float, float], float]:
    """Make a comparison that has these results, with rounding counted as equality."""

    def compare(left: float, right: float) -> float:
        difference = left - right
        if difference == 0 or abs(difference) < ROUNDING * abs(left):
            return equal
        return below if difference < 0 else above if difference > 0 else math.nan

    return compare


_exceeds, _reaches = _compare(0.0, 0.0, 1.0), _compare(0.0, 1.0, 1.0)

ON_FLOATS: dict[str, Callable[..., float]] = {name: _by_numpy(name) for name in IMPLEMENTATIONS} | {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "neg": operator.neg,
    "square": lambda x: x * x,
    "<": lambda left, right: _exceeds(right, left),
    "<=": lambda left, right: _reaches(right, left),
    "==": _compare(0.0, 1.0, 0.0),
    "if": lambda condition, a, b: math.nan if math.isnan(condition) else a if condition else b,
    "gate": lambda gate, factor: gate * factor if gate else 0.0,
    "min": lambda a, b: a if a < b or math.isnan(a) else b,
    "max": lambda a, b: a if a > b or math.isnan(a) else b,
    "abs": abs,
    "sqrt": lambda x: math.sqrt(x) if x >= 0 else math.nan,
}
