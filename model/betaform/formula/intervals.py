"""Bound a formula by interval arithmetic, for every value in a box of inputs."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy import special

from betaform.formula.graph import Graph
from betaform.formula.operators import IMPLEMENTATIONS
from betaform.formula.program import Program
from betaform.numerics import Array, every, floats, some

_NO = np.asarray(False)
_LEAST, _GREATEST = floats(-np.inf), floats(np.inf)  # quicker than plain floats


class Interval(NamedTuple):
    """An interval bounds the values that are defined, and says if some or all are not."""

    low: Array
    high: Array
    partly_undefined: Array = _NO
    wholly_undefined: Array = _NO


def point(value: float | Array) -> Interval:
    """Return the interval that holds just one value, or an undefined one for NaN."""
    number = floats(value)
    if not some(undefined := np.isnan(number)):
        return Interval(number, number)
    return _cleaned(Interval(number, number, undefined, undefined))


def on_intervals(graph: Graph, outputs: Sequence[int]) -> Program[Interval]:
    """Return a program that bounds the outputs, given an interval for each input."""
    return Program(graph, outputs, _ARITHMETIC, point)


def _cleaned(x: Interval) -> Interval:
    """Widen any bound that came out as NaN, as from ∞ − ∞, to no bound at all."""
    if isinstance(x.low, float) and isinstance(x.high, float) and x.low <= x.high:
        return x
    return Interval(np.fmax(x.low, _LEAST), np.fmin(x.high, _GREATEST), *x[2:])


def _inheriting(operation: Callable[..., Interval]) -> Callable[..., Interval]:
    def inherit(*arguments: Interval) -> Interval:
        low, high, partly, wholly = _cleaned(operation(*arguments))
        for argument in arguments:
            if argument.partly_undefined is not _NO:
                partly = partly | argument.partly_undefined
                wholly = wholly | argument.wholly_undefined
        return Interval(low, high, partly, wholly)

    return inherit


def _quick_on_points(
    plain: Callable[..., Array], operation: Callable[..., Interval]
) -> Callable[..., Interval]:
    """Take plain arithmetic for a step that no variable enters, as most steps of a check are."""

    def bound(*arguments: Interval) -> Interval:
        for argument in arguments:
            if argument.low is not argument.high or argument.partly_undefined is not _NO:
                return operation(*arguments)
        value = plain(*[argument.low for argument in arguments])
        return Interval(value, value) if every(np.isfinite(value)) else operation(*arguments)

    return bound


def _hull(values: list[Array]) -> Interval:
    # For a single box, Python is several times as quick as numpy.
    if all(isinstance(value, float) and not math.isnan(value) for value in values):
        return Interval(min(values), max(values))
    return Interval(reduce(np.minimum, values), reduce(np.maximum, values))


def _ends(x: Interval) -> tuple[Array, ...]:
    return x[:1] if x.low is x.high else x[:2]


def _multiply(a: Interval, b: Interval) -> Interval:
    products = [x * y for x in _ends(a) for y in _ends(b)]
    if not some(np.isnan((plain := _hull(products)).low)):
        return plain
    return _hull([np.where(np.isnan(product), 0.0, product) for product in products])


def _reciprocal(x: Interval) -> Interval:
    if every(x.low > 0):
        low = 1 / x.high
        return Interval(low, low if x.low is x.high else 1 / x.low)
    crosses = (x.low < 0) & (x.high > 0)
    only_zero = (x.low == 0) & (x.high == 0)
    low = np.where(crosses | (x.high == 0), -np.inf, 1 / x.high)
    high = np.where(crosses | (x.low == 0), np.inf, 1 / x.low)
    return Interval(low, high, only_zero if only_zero.any() else _NO)


def _divide(a: Interval, b: Interval) -> Interval:
    reciprocal = _reciprocal(b)
    return _multiply(a, reciprocal)._replace(partly_undefined=reciprocal.partly_undefined)


def _absolute(x: Interval) -> Interval:
    return Interval(np.maximum(np.maximum(x.low, -x.high), 0.0), np.maximum(-x.low, x.high))


def _even(function: Callable[[Array], Array]) -> Callable[[Interval], Interval]:
    return lambda x: Interval(*map(function, _absolute(x)[:2]))


def _monotone(
    function: Callable[[Array], Array], start: float = -math.inf, end: float = math.inf
) -> Callable[[Interval], Interval]:
    def bound(x: Interval) -> Interval:
        low, high, *_ = _hull([function(np.clip(value, start, end)) for value in x[:2]])
        if math.isinf(start):
            return Interval(low, high)
        partly, wholly = (x.low < start) | (x.high > end), (x.high < start) | (x.low > end)
        return Interval(low, high, partly, wholly)

    return bound


def _power(base: Interval, exponent: Interval) -> Interval:
    single = exponent.low == exponent.high
    whole = single & (exponent.low % 1 == 0)
    size = _absolute(base)
    smallest = np.where(whole | ~single, size.low, np.maximum(base.low, 0.0))
    largest = np.where(whole | ~single, size.high, np.maximum(base.high, 0.0))
    low, high, *_ = _hull([x**y for x in (smallest, largest) for y in exponent[:2]])
    negative = base.low < 0
    signed = negative & ((whole & (exponent.low % 2 == 1)) | ~single)
    ends = _hull([base.low**exponent.low, base.high**exponent.low])
    steady = whole & ((exponent.low > 0) | (base.high < 0))
    return Interval(
        np.where(signed, np.where(steady, ends.low, -high), low),
        np.where(signed & steady, ends.high, high),
        negative & ~whole,
        (base.high < 0) & single & ~whole,
    )


def _contains_phase(x: Interval, phase: float, period: float) -> Array:
    return np.asarray(np.floor((x.high - phase) / period) >= np.ceil((x.low - phase) / period))


def _wave(function: Callable[[Array], Array], crest: float) -> Callable[[Interval], Interval]:
    def bound(x: Interval) -> Interval:
        ends = _hull([function(x.low), function(x.high)])
        return Interval(
            np.where(_contains_phase(x, crest + math.pi, math.tau), -1.0, ends.low),
            np.where(_contains_phase(x, crest, math.tau), 1.0, ends.high),
        )

    return bound


def _tangent(x: Interval) -> Interval:
    pole = _contains_phase(x, math.pi / 2, math.pi)
    return Interval(np.where(pole, -np.inf, np.tan(x.low)), np.where(pole, np.inf, np.tan(x.high)))


def _cotangent(x: Interval) -> Interval:
    pole = _contains_phase(x, 0.0, math.pi)
    low, high = 1 / np.tan(x.high), 1 / np.tan(x.low)
    return Interval(np.where(pole, -np.inf, low), np.where(pole, np.inf, high))


def _compared(operator: str) -> Callable[[Interval, Interval], Interval]:
    """Return the bounds of < or <=: the lower says if it must hold, the upper if it may."""
    holds = IMPLEMENTATIONS[operator]
    return lambda a, b: Interval(
        floats(holds(a.high, b.low) == 1), floats(holds(a.low, b.high) != 0)
    )


def _equal(a: Interval, b: Interval) -> Interval:
    at_most = _compared("<=")
    below, above = at_most(a, b), at_most(b, a)
    return Interval(below.low * above.low, below.high * above.high)


def _choose(condition: Interval, a: Interval, b: Interval) -> Interval:
    may_a = (condition.low != 0) | (condition.high != 0)
    may_b = (condition.low <= 0) & (condition.high >= 0)
    return Interval(
        np.minimum(np.where(may_a, a.low, np.inf), np.where(may_b, b.low, np.inf)),
        np.maximum(np.where(may_a, a.high, -np.inf), np.where(may_b, b.high, -np.inf)),
        condition.partly_undefined | (may_a & a.partly_undefined) | (may_b & b.partly_undefined),
        condition.wholly_undefined
        | ((~may_a | a.wholly_undefined) & (~may_b | b.wholly_undefined)),
    )


_OPERATIONS: dict[str, Callable[..., Interval]] = {
    "+": lambda a, b: Interval(a.low + b.low, a.high + b.high),
    "-": lambda a, b: Interval(a.low - b.high, a.high - b.low),
    "*": _multiply,
    "gate": _multiply,
    "/": _divide,
    "^": _power,
    "neg": lambda x: Interval(-x.high, -x.low),
    "square": _even(np.square),
    "<": _compared("<"),
    "<=": _compared("<="),
    "==": _equal,
    "min": lambda a, b: Interval(np.minimum(a.low, b.low), np.minimum(a.high, b.high)),
    "max": lambda a, b: Interval(np.maximum(a.low, b.low), np.maximum(a.high, b.high)),
    "abs": _absolute,
    "sqrt": _monotone(np.sqrt, 0.0),
    "exp": _monotone(np.exp),
    "ln": _monotone(np.log, 0.0),
    "log10": _monotone(np.log10, 0.0),
    "erf": _monotone(special.erf),
    "erfc": _monotone(special.erfc),
    "sin": _wave(np.sin, math.pi / 2),
    "cos": _wave(np.cos, 0.0),
    "tan": _tangent,
    "cot": _cotangent,
    "asin": _monotone(np.arcsin, -1.0, 1.0),
    "acos": _monotone(np.arccos, -1.0, 1.0),
    "atan": _monotone(np.arctan),
    "sinh": _monotone(np.sinh),
    "cosh": _even(np.cosh),
    "tanh": _monotone(np.tanh),
}
_IN_FULL = {name: _inheriting(f) for name, f in _OPERATIONS.items()} | {"if": _choose}
_ARITHMETIC = {name: _quick_on_points(IMPLEMENTATIONS[name], f) for name, f in _IN_FULL.items()}
